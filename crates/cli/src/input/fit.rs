//! The sphere through a cloud of points.

use nalgebra::{Matrix3, Matrix4, Vector3, Vector4};

/// Scatter past this share of the cloud's size makes a poor fit.
const POOR: f64 = 0.02;

/// A cloud is no sphere with scatter past this share of its size.
const HOPELESS: f64 = 0.30;

/// A sphere past this multiple of the cloud's size is mostly extrapolated.
const RUNAWAY: f64 = 3.0;

/// A sphere, and how well the points lie on it.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub centre: [f64; 3],
    pub radius: f64,
    /// The rms distance of the points from the sphere.
    pub scatter: f64,
    /// The rms distance of the points from their centroid.
    pub size: f64,
}

impl Fit {
    /// Measures `points` against a centre, and against their mean distance from it unless a
    /// radius is given.
    pub fn about(points: &[[f64; 3]], centre: [f64; 3], radius: Option<f64>) -> Self {
        let distance = |point: &[f64; 3]| (Vector3::from(*point) - Vector3::from(centre)).norm();
        let radius = radius.unwrap_or_else(|| mean(points.iter().map(distance)));
        Self {
            centre,
            radius,
            scatter: mean(
                points
                    .iter()
                    .map(|point| (distance(point) - radius).powi(2)),
            )
            .sqrt(),
            size: spreads(points).1.norm(),
        }
    }

    /// The sphere nearest to `points` in the least-squares sense, with its radius free or given.
    /// Points on one plane, as any three are, determine none.
    pub fn through(points: &[[f64; 3]], radius: Option<f64>) -> Option<Self> {
        let (centroid, spread) = spreads(points);
        let size = spread.norm();
        let cloud: Vec<_> = points
            .iter()
            .map(|p| (Vector3::from(*p) - centroid) / size)
            .collect();
        let moments: Matrix3<f64> = cloud.iter().map(|p| p * p.transpose()).sum();
        let determined = size > 0.0
            && size.is_finite()
            && moments.symmetric_eigenvalues().min() > 1e-14 * moments.trace();
        if !determined {
            return None;
        }
        // |p|² = 2 c·p + const is linear in c, and starts the geometric fit close by.
        let weighted: Vector3<f64> = cloud.iter().map(|p| p * p.norm_squared()).sum();
        let centre = 0.5 * moments.try_inverse()? * weighted;
        let start = radius.map_or_else(
            || mean(cloud.iter().map(|p| (p - centre).norm())),
            |r| r / size,
        );
        let sphere = refine(&cloud, centre.push(start), radius.is_some());
        let centre = centroid + sphere.xyz() * size;
        Some(Self::about(points, centre.into(), radius))
    }

    /// Whether the result deserves a warning, and few digits.
    pub fn is_poor(&self) -> bool {
        self.relative_scatter() > POOR
    }

    /// Whether the points cover only a small part of the sphere.
    pub fn is_extrapolated(&self) -> bool {
        self.radius > RUNAWAY * self.size
    }

    /// Whether the cloud is no sphere at all.
    pub fn is_hopeless(&self) -> bool {
        self.relative_scatter() > HOPELESS || self.is_poor() && self.is_extrapolated()
    }

    /// The scatter as a share of the cloud's size, or of the radius for a lone point.
    pub fn relative_scatter(&self) -> f64 {
        self.scatter
            / if self.size > 0.0 {
                self.size
            } else {
                self.radius
            }
    }
}

/// Levenberg–Marquardt on the distances from the sphere, whose centre and radius are `sphere`.
fn refine(cloud: &[Vector3<f64>], mut sphere: Vector4<f64>, radius_fixed: bool) -> Vector4<f64> {
    let misfit = |s: &Vector4<f64>| {
        cloud
            .iter()
            .map(|p| ((p - s.xyz()).norm() - s.w).powi(2))
            .sum::<f64>()
    };
    let mut least = misfit(&sphere);
    let mut damping = 1e-6;
    for _ in 0..300 {
        let (mut normal, mut gradient) = (Matrix4::<f64>::zeros(), Vector4::<f64>::zeros());
        for point in cloud {
            let offset = point - sphere.xyz();
            let distance = offset.norm();
            let slope = (offset / distance.max(f64::MIN_POSITIVE)).push(f64::from(!radius_fixed));
            normal += slope * slope.transpose();
            gradient += slope * (distance - sphere.w);
        }
        normal += Matrix4::identity() * (damping * cloud.len() as f64);
        let Some(step) = normal.try_inverse().map(|inverse| inverse * gradient) else {
            break;
        };
        let trial = misfit(&(sphere + step));
        if trial < least {
            (sphere, least, damping) = (sphere + step, trial, damping / 10.0);
        } else {
            damping *= 10.0;
        }
        // A cloud that is no sphere may send the radius off without end.
        if step.norm() < 1e-13 * sphere.w || damping > 1e6 || sphere.w > 1e4 && !radius_fixed {
            break;
        }
    }
    sphere
}

/// The distance of all points from the origin, if they share it to this relative tolerance.
/// A round number within their spread is taken for the one meant.
pub fn common_distance(points: &[[f64; 3]], tolerance: f64) -> Option<f64> {
    let distances: Vec<_> = points
        .iter()
        .map(|point| Vector3::from(*point).norm())
        .collect();
    let (lowest, highest) = super::range(&distances);
    let usual = lowest + mean(distances.iter().map(|distance| distance - lowest));
    let shared = usual > 0.0 && (highest - usual).max(usual - lowest) <= tolerance * usual;
    let round: f64 = format!("{usual:.3e}").parse().ok()?;
    let within = (round - usual).abs() <= highest - lowest + 4.0 * f64::EPSILON * usual;
    shared.then_some(if within { round } else { usual })
}

/// Whether there are enough points, close enough to one sphere, to rule out chance.
pub fn is_clearly_a_sphere(points: &[[f64; 3]]) -> bool {
    points.len() >= 8
        && Fit::through(points, None).is_some_and(|fit| !fit.is_poor() && !fit.is_extrapolated())
}

/// The axis along which the cloud's spread is most unlike the other two, and the ratio.
pub fn stretch(points: &[[f64; 3]]) -> Option<(usize, f64)> {
    let (_, spread) = spreads(points);
    let ratio =
        |axis: usize| spread[axis] / (spread[(axis + 1) % 3] * spread[(axis + 2) % 3]).sqrt();
    let axis = (0..3).max_by(|&a, &b| ratio(a).ln().abs().total_cmp(&ratio(b).ln().abs()))?;
    (ratio(axis).is_normal() && !(0.8..1.25).contains(&ratio(axis))).then(|| (axis, ratio(axis)))
}

/// The centroid, and the rms distance from it along each axis.
fn spreads(points: &[[f64; 3]]) -> (Vector3<f64>, Vector3<f64>) {
    let centroid = Vector3::from_fn(|axis, _| mean(points.iter().map(|p| p[axis])));
    let spread = Vector3::from_fn(|axis, _| {
        mean(points.iter().map(|p| (p[axis] - centroid[axis]).powi(2))).sqrt()
    });
    (centroid, spread)
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cap_far_from_the_origin_gives_back_its_sphere() {
        let spiral = poreflux_geometry::layout::fibonacci(400, 1e-3).unwrap();
        let cap = spiral.pores().iter().filter(|pore| pore.centre[2] > 0.7);
        let centre = [1e3, -40.0, 7.0];
        let points: Vec<_> = cap
            .map(|pore| [0, 1, 2].map(|k| centre[k] + 2.5 * pore.centre[k]))
            .collect();
        for radius in [None, Some(2.5)] {
            let fit = Fit::through(&points, radius).unwrap();
            assert!(
                (fit.radius - 2.5).abs() < 1e-10 && fit.scatter < 1e-11,
                "{fit:?}"
            );
            assert!(
                (0..3).all(|k| (fit.centre[k] - centre[k]).abs() < 1e-10),
                "{fit:?}"
            );
        }
    }

    #[test]
    fn the_fit_minimises_distances_not_their_squares() {
        // An octahedron at distance 1 and a cube at 1.2: by symmetry the radius is their mean.
        let mut points = Vec::new();
        for sign in [-1.0, 1.0] {
            points.extend([[sign, 0.0, 0.0], [0.0, sign, 0.0], [0.0, 0.0, sign]]);
            for [y, z] in [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]] {
                points.push([sign, y, z].map(|c| c * 1.2 / 3_f64.sqrt()));
            }
        }
        let fit = Fit::through(&points, None).unwrap();
        assert!((fit.radius - (6.0 + 8.0 * 1.2) / 14.0).abs() < 1e-12);
        assert!(fit.is_poor() && !fit.is_hopeless());
    }

    #[test]
    fn points_on_a_plane_determine_no_sphere() {
        let tilted = [
            [0.0, 0.0, 0.0],
            [1.0, 0.0, 1.0],
            [0.0, 1.0, 1.0],
            [1.0, 1.0, 2.0],
        ];
        assert!(Fit::through(&tilted, None).is_none());
        assert!(Fit::through(&tilted[..1], None).is_none());
    }
}
