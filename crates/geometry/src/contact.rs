//! Whether two pores overlap, and how.

use nalgebra::Vector3;

use crate::{GeometryError, OverlapKind, Pore, Surface};

/// Two pores, measured along the surface.
pub(crate) struct Contact {
    distance: f64,
    radii: [f64; 2],
    /// How far rounding of the input can move the rims.
    slack: f64,
    /// The lattice steps to the second pore's nearest image.
    steps: [f64; 2],
}

fn largest_coordinate(pore: &Pore) -> f64 {
    Vector3::from(pore.centre).amax()
}

impl Contact {
    pub(crate) fn between(surface: &Surface, a: &Pore, b: &Pore) -> Self {
        let (p, q) = (Vector3::from(a.centre), Vector3::from(b.centre));
        let offset = q - p;
        let radii = [a.radius, b.radius];
        let size = largest_coordinate(a) + largest_coordinate(b) + a.radius + b.radius;
        match surface {
            Surface::Plane => Self::new(offset.norm(), radii, size, [0.0; 2]),
            Surface::Periodic(lattice) => {
                let steps = lattice.steps_to_nearest([offset.x, offset.y]);
                let [x, y] = lattice.translate([offset.x, offset.y], steps);
                let size = size + lattice.given_length();
                Self::new((x * x + y * y).sqrt(), radii, size, steps)
            }
            Surface::Sphere { radius } => {
                // Half angles from both their sine and cosine lose nothing near 0 or π.
                let diameter = 2.0 * radius;
                let distance = diameter * libm::atan2(offset.norm(), (p + q).norm());
                let cosines = radii.map(|chord| ((diameter - chord) * (diameter + chord)).sqrt());
                let arcs = [0, 1].map(|k| diameter * libm::atan2(radii[k], cosines[k]));
                // A chord near the diameter fixes its rim only loosely.
                let loose = diameter * (radii[0] / cosines[0] + radii[1] / cosines[1]);
                Self::new(distance, arcs, size + loose, [0.0; 2])
            }
        }
    }

    fn new(distance: f64, radii: [f64; 2], size: f64, steps: [f64; 2]) -> Self {
        Self {
            distance,
            radii,
            // The cap keeps pores smaller than their coordinates' rounding from hiding in it.
            slack: (4.0 * f64::EPSILON * size).min(1e-3 * radii[0].min(radii[1])),
            steps,
        }
    }

    /// The distance from rim to rim; negative if they cross.
    pub(crate) fn gap(&self) -> f64 {
        self.distance - (self.radii[0] + self.radii[1])
    }

    /// The distance between the centres, and the two radii, along the surface.
    pub(crate) fn lengths(&self) -> (f64, [f64; 2]) {
        (self.distance, self.radii)
    }

    /// Whether one pore lies within the other, or on it.
    pub(crate) fn is_nested(&self) -> bool {
        self.distance <= (self.radii[0] - self.radii[1]).abs() + self.slack
    }

    /// The contact of two of `pores`, or of one with its own image.
    pub(crate) fn among(surface: &Surface, pores: &[Pore], [first, second]: [usize; 2]) -> Self {
        Self::with_own_image(surface, &pores[first])
            .filter(|_| first == second)
            .unwrap_or_else(|| Self::between(surface, &pores[first], &pores[second]))
    }

    pub(crate) fn overlaps(&self) -> bool {
        self.gap() < -self.slack
    }

    /// The contact of a pore with its own nearest image, on a surface that has images.
    pub(crate) fn with_own_image(surface: &Surface, pore: &Pore) -> Option<Self> {
        let Surface::Periodic(lattice) = surface else {
            return None;
        };
        let [x, y] = lattice.vectors()[0];
        let size = lattice.given_length() + 2.0 * pore.radius;
        Some(Self::new(x.hypot(y), [pore.radius; 2], size, [1.0, 0.0]))
    }

    pub(crate) fn into_error(
        self,
        surface: &Surface,
        first: usize,
        second: usize,
    ) -> GeometryError {
        if let Surface::Periodic(lattice) = surface
            && self.steps != [0.0; 2]
        {
            return GeometryError::ImageOverlap {
                first,
                second,
                image: lattice.in_given_basis(self.steps),
                shift: lattice.translate([0.0; 2], self.steps),
            };
        }
        let difference = (self.radii[0] - self.radii[1]).abs();
        let kind = if self.distance + difference <= self.slack {
            OverlapKind::Duplicate
        } else if self.is_nested() {
            OverlapKind::Nested
        } else {
            OverlapKind::Overlapping
        };
        GeometryError::Overlap {
            first,
            second,
            kind,
            distance: self.distance,
            needed: self.radii[0] + self.radii[1],
        }
    }
}
