//! Judging a cloud of points: whether it is a sphere, and how much of it.

use poreflux_geometry::SphereFit;

use super::remarks::NOTABLE;
use super::spread::{deviation, mean, range};

/// Points on a cylinder scatter about a sphere by 15% of the cloud's size, and others by more.
const HOLLOW: f64 = 0.12;

/// The pores of real nuclei scatter by 14 to 20%, and points that fill a ball by 25%.
const SOLID: f64 = 0.22;

/// A cloud is no sphere with scatter past this share of its size.
const HOPELESS: f64 = 0.30;

/// A sphere past this multiple of the cloud's size is mostly extrapolated.
const RUNAWAY: f64 = 3.0;

/// The scatter as a share of the cloud's size, or of the radius for a lone point.
pub fn relative_scatter(fit: &SphereFit) -> f64 {
    fit.scatter / if fit.size > 0.0 { fit.size } else { fit.radius }
}

/// Whether the result deserves a warning, and few digits.
pub fn is_poor(fit: &SphereFit) -> bool {
    relative_scatter(fit) > NOTABLE
}

/// Whether the points lie no closer to the sphere than points in a volume would.
pub fn is_solid(fit: &SphereFit) -> bool {
    relative_scatter(fit) > SOLID
}

/// Whether the points cover only a small part of the sphere.
pub fn is_extrapolated(fit: &SphereFit) -> bool {
    fit.radius > RUNAWAY * fit.size
}

/// Whether the cloud is no sphere at all.
pub fn is_hopeless(fit: &SphereFit) -> bool {
    relative_scatter(fit) > HOPELESS || is_poor(fit) && is_extrapolated(fit)
}

/// Whether the points are still solid when each axis is scaled to one width, so that no wrong
/// voxel size explains it.
pub fn fills_a_volume(points: &[[f64; 3]]) -> bool {
    SphereFit::through(&rounded(points), None).is_some_and(|fit| is_solid(&fit))
}

fn rounded(points: &[[f64; 3]]) -> Vec<[f64; 3]> {
    let widths = deviations(points);
    points
        .iter()
        .map(|p| [0, 1, 2].map(|k| p[k] / widths[k]))
        .collect()
}

/// The rough relative error, up to 1, of the curvature that was fitted to `count` points: their
/// scatter, for the freedom that four parameters leave, against their bulge out of a plane.
pub fn curvature_error(fit: &SphereFit, count: usize) -> f64 {
    let inflation = (count as f64 / (count as f64 - 4.0)).sqrt();
    // Four points give infinity times 0, and `min` passes over that NaN.
    (3.0 * inflation * fit.scatter / fit.thickness).min(1.0)
}

/// The distance of all points from the origin, if they share it to this relative tolerance.
/// A round number within their spread is taken for the one meant.
pub fn common_distance(points: &[[f64; 3]], tolerance: f64) -> Option<f64> {
    let distances: Vec<_> = points.iter().map(|point| norm(*point)).collect();
    let (lowest, highest) = range(&distances);
    let usual = lowest + mean(distances.iter().map(|distance| distance - lowest));
    let shared = usual > 0.0 && (highest - usual).max(usual - lowest) <= tolerance * usual;
    let round: f64 = format!("{usual:.3e}").parse().ok()?;
    let within = (round - usual).abs() <= highest - lowest + 4.0 * f64::EPSILON * usual;
    shared.then_some(if within { round } else { usual })
}

/// Whether there are enough points, close enough to one sphere, to rule out chance.
pub fn is_clearly_a_sphere(points: &[[f64; 3]]) -> bool {
    points.len() >= 8
        && SphereFit::through(points, None)
            .is_some_and(|fit| !is_poor(&fit) && !is_extrapolated(&fit))
}

/// Whether a third column makes a sphere with x and y, as it is or in a unit of its own.
pub fn could_be_a_sphere(axes: [&[f64]; 3]) -> bool {
    let points: Vec<_> = points(axes)
        .into_iter()
        .step_by(axes[0].len().div_ceil(64))
        .collect();
    let mut heights: Vec<_> = points.iter().map(|point| point[2]).collect();
    heights.sort_by(f64::total_cmp);
    heights.dedup();
    let is_closed =
        |fit: SphereFit| relative_scatter(&fit) < HOLLOW && fit.thickness > 0.5 * fit.radius;
    // Any two rings about one axis lie on a sphere.
    heights.len() > 4
        && (is_clearly_a_sphere(&points)
            || points.len() >= 20
                && SphereFit::through(&rounded(&points), None).is_some_and(is_closed))
}

/// The rows of three columns.
pub fn points(axes: [&[f64]; 3]) -> Vec<[f64; 3]> {
    (0..axes[0].len())
        .map(|row| axes.map(|axis| axis[row]))
        .collect()
}

/// The axis along which the cloud's spread is most unlike the other two, and the ratio.
pub fn stretch(points: &[[f64; 3]]) -> Option<(usize, f64)> {
    let spread = deviations(points);
    let ratio =
        |axis: usize| spread[axis] / (spread[(axis + 1) % 3] * spread[(axis + 2) % 3]).sqrt();
    let axis = (0..3).max_by(|&a, &b| ratio(a).ln().abs().total_cmp(&ratio(b).ln().abs()))?;
    (ratio(axis).is_normal() && !(0.8..1.25).contains(&ratio(axis))).then(|| (axis, ratio(axis)))
}

fn deviations(points: &[[f64; 3]]) -> [f64; 3] {
    [0, 1, 2].map(|axis| deviation(points.iter().map(|point| point[axis])))
}

pub fn norm([x, y, z]: [f64; 3]) -> f64 {
    (x * x + y * y + z * z).sqrt()
}
