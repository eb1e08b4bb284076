//! The sphere through a cloud of points.

use nalgebra::{Matrix3, Matrix4, Vector3, Vector4};

/// A sphere, and how well the points lie on it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SphereFit {
    /// The sphere's centre.
    pub centre: [f64; 3],
    /// Its radius.
    pub radius: f64,
    /// The rms distance of the points from the sphere.
    pub scatter: f64,
    /// The rms distance of the points from their centroid.
    pub size: f64,
    /// The rms distance of the points from the plane that fits them best.
    pub thickness: f64,
}

impl SphereFit {
    /// Measures `points` against a centre, and against their mean distance from it unless a
    /// radius is given.
    pub fn about(points: &[[f64; 3]], centre: [f64; 3], radius: Option<f64>) -> Self {
        let distance = |point: &[f64; 3]| (Vector3::from(*point) - Vector3::from(centre)).norm();
        let radius = radius.unwrap_or_else(|| mean(points.iter().map(distance)));
        let (centroid, size) = centroid_and_size(points);
        let offsets = points.iter().map(|point| Vector3::from(*point) - centroid);
        let moments: Matrix3<f64> = offsets.map(|offset| offset * offset.transpose()).sum();
        Self {
            centre,
            radius,
            scatter: mean(
                points
                    .iter()
                    .map(|point| (distance(point) - radius).powi(2)),
            )
            .sqrt(),
            size,
            thickness: (least_eigenvalue(moments).max(0.0) / points.len() as f64).sqrt(),
        }
    }

    /// The sphere nearest to `points` in the least-squares sense, with its radius free or given.
    /// Points on one plane, as any three are, determine none.
    pub fn through(points: &[[f64; 3]], radius: Option<f64>) -> Option<Self> {
        let (centroid, size) = centroid_and_size(points);
        let cloud: Vec<_> = points
            .iter()
            .map(|p| (Vector3::from(*p) - centroid) / size)
            .collect();
        let moments: Matrix3<f64> = cloud.iter().map(|p| p * p.transpose()).sum();
        let determined =
            size > 0.0 && size.is_finite() && least_eigenvalue(moments) > 1e-14 * moments.trace();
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
        let mut normal = Matrix4::<f64>::zeros();
        let mut gradient = Vector4::<f64>::zeros();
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

fn centroid_and_size(points: &[[f64; 3]]) -> (Vector3<f64>, f64) {
    let centroid = Vector3::from_fn(|axis, _| mean(points.iter().map(|p| p[axis])));
    let square = |point: &[f64; 3]| (Vector3::from(*point) - centroid).norm_squared();
    (centroid, mean(points.iter().map(square)).sqrt())
}

/// NaN unless the entries are finite: the iteration would not end.
fn least_eigenvalue(moments: Matrix3<f64>) -> f64 {
    let eigen = moments.try_symmetric_eigen(f64::EPSILON, 1000);
    eigen.map_or(f64::NAN, |eigen| eigen.eigenvalues.min())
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
        let spiral = crate::layout::fibonacci(400, 1e-3).unwrap();
        let cap = spiral.pores().iter().filter(|pore| pore.centre[2] > 0.7);
        let centre = [1e3, -40.0, 7.0];
        let points: Vec<_> = cap
            .map(|pore| [0, 1, 2].map(|k| centre[k] + 2.5 * pore.centre[k]))
            .collect();
        for radius in [None, Some(2.5)] {
            let fit = SphereFit::through(&points, radius).unwrap();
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
        let fit = SphereFit::through(&points, None).unwrap();
        assert!((fit.radius - (6.0 + 8.0 * 1.2) / 14.0).abs() < 1e-12);
        assert!((fit.thickness - fit.size / 3_f64.sqrt()).abs() < 1e-12);
    }

    #[test]
    fn points_on_a_plane_determine_no_sphere() {
        let tilted = [
            [0.0, 0.0, 0.0],
            [1.0, 0.0, 1.0],
            [0.0, 1.0, 1.0],
            [1.0, 1.0, 2.0],
        ];
        assert!(SphereFit::through(&tilted, None).is_none());
        assert!(SphereFit::through(&tilted[..1], None).is_none());
    }
}
