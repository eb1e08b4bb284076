//! The surfaces that carry pores, and frames on them.

use std::f64::consts::PI;

use nalgebra::Vector3;

use crate::{GeometryError, LONGEST, Lattice, Pore, is_length};

/// Beyond this many cells from the origin, a coordinate no longer says where in its cell it is.
const FARTHEST_CELL: f64 = 1e12;

/// The reflecting surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Surface {
    /// The plane z = 0.
    Plane,
    /// A sphere centred on the origin.
    Sphere {
        /// Its radius.
        radius: f64,
    },
    /// The plane z = 0, with the pores repeated in every cell of a lattice.
    Periodic(Lattice),
}

impl Surface {
    /// The area of the sphere or of one cell.
    pub(crate) fn area(&self) -> Option<f64> {
        match self {
            Self::Plane => None,
            Self::Sphere { radius } => Some(4.0 * PI * radius * radius),
            Self::Periodic(lattice) => Some(lattice.area()),
        }
    }

    /// Checks each pore by itself, and puts centres on the sphere.
    pub(crate) fn admit(&self, pores: &mut [Pore]) -> Result<(), GeometryError> {
        if let Self::Sphere { radius } = *self
            && !is_length(radius)
        {
            return Err(GeometryError::BadSphere { radius });
        }
        if pores.is_empty() {
            return Err(GeometryError::Empty);
        }
        for (index, pore) in pores.iter_mut().enumerate() {
            let Pore { centre, radius } = *pore;
            if !is_length(radius) {
                return Err(GeometryError::BadRadius { index, radius });
            }
            pore.centre = self
                .place(centre)
                .map_err(|reason| GeometryError::BadCentre {
                    index,
                    centre,
                    reason,
                })?;
            if let Self::Sphere {
                radius: sphere_radius,
            } = *self
                && radius >= 2.0 * sphere_radius
            {
                return Err(GeometryError::ChordTooLong {
                    index,
                    chord: radius,
                    sphere_radius,
                });
            }
        }
        Ok(())
    }

    /// The point of the surface that `centre` stands for, or why there is none.
    pub(crate) fn place(&self, centre: [f64; 3]) -> Result<[f64; 3], &'static str> {
        if !centre.iter().all(|c| c.abs() <= LONGEST) {
            return Err("coordinates must be finite and at most 1e50 in size");
        }
        let [x, y, z] = centre;
        match self {
            Self::Sphere { radius } => {
                let distance = (x * x + y * y + z * z).sqrt();
                if distance < 1e-100 {
                    Err("it is the sphere's own centre; give a point on the sphere")
                } else if (distance - radius).abs() <= 4.0 * f64::EPSILON * radius {
                    // Projected points land in this band, so a set survives being rebuilt.
                    Ok(centre)
                } else {
                    Ok(centre.map(|c| c / distance * radius))
                }
            }
            _ if z != 0.0 => Err("on a plane, z must be 0"),
            Self::Periodic(lattice)
                if (lattice.coordinates([x, y]).iter()).any(|c| c.abs() > FARTHEST_CELL) =>
            {
                Err("it is over 1e12 cells away; give the cell and the pores in the same unit")
            }
            _ => Ok(centre),
        }
    }
}

/// Two unit tangents `[u, v]` with `u × v = normal`, for a unit `normal`.
///
/// The frame is accurate everywhere, both poles included, and is the x and y axes for `[0, 0, 1]`.
pub fn tangent_frame(normal: [f64; 3]) -> [[f64; 3]; 2] {
    // Reflect the axes in the plane that swaps the normal with the farther pole:
    // the divisor is then at least 1.
    let sign = 1.0_f64.copysign(normal[2]);
    let mirror = Vector3::from(normal) + Vector3::z() * sign;
    let reflect = |axis: Vector3<f64>, along: f64| axis - mirror * (along / mirror.z.abs());
    [
        reflect(Vector3::x(), mirror.x).into(),
        (reflect(Vector3::y(), mirror.y) * sign).into(),
    ]
}
