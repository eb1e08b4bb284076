//! The direction in which the shadows of two ellipses lie farthest apart.
//!
//! On the line along e, an ellipse's shadow has the half-width |Mᵀe|, where M holds its semi-axes.
//! Two convex outlines are apart if and only if some two shadows are.

use nalgebra::Vector2;

/// An ellipse's two semi-axes, as vectors.
pub type Axes = [[f64; 2]; 2];

/// Newton's steps end long before this, which bisection alone would need.
const MOST_STEPS: usize = 60;

/// Half the width of a shadow on the line along `direction`, times that vector's length.
pub fn half_width(axes: &Axes, direction: [f64; 2]) -> f64 {
    image(axes, direction.into()).norm()
}

fn image(axes: &Axes, direction: Vector2<f64>) -> Vector2<f64> {
    axes.map(|axis| direction.dot(&Vector2::from(axis))).into()
}

/// The unit vector e on which the `offset` between two centres is the largest multiple of the sum of
/// the half-widths. It is the normal where two ellipses would touch, if both grew by one factor.
///
/// A disc as a third outline asks for a gap of its radius.
pub fn parting_normal<const N: usize>(offset: [f64; 2], outlines: &[Axes; N]) -> [f64; 2] {
    let along = Vector2::from(offset)
        .try_normalize(0.0)
        .unwrap_or(Vector2::x());
    let across = Vector2::new(-along.y, along.x);
    // With e = along + t·across, the offset's shadow is fixed, and the sum is convex in t.
    let lines = outlines.map(|axes| (image(&axes, along), image(&axes, across)));
    let least = lines.map(|(start, step)| -start.dot(&step) / step.norm_squared());
    let mut low = least.into_iter().fold(f64::INFINITY, f64::min);
    let mut high = least.into_iter().fold(f64::NEG_INFINITY, f64::max);
    let mut t = 0.5 * (low + high);
    for _ in 0..MOST_STEPS {
        let mut slope = 0.0;
        let mut curvature = 0.0;
        for (start, step) in &lines {
            let point = start + t * step;
            let inverse = point.norm().recip();
            slope += point.dot(step) * inverse;
            curvature += (start.perp(step) * inverse).powi(2) * inverse;
        }
        let step = slope / curvature;
        if step.abs() <= 1e-9 {
            t -= step;
            break;
        }
        *(if slope > 0.0 { &mut high } else { &mut low }) = t;
        t = Some(t - step)
            .filter(|next| (low..=high).contains(next))
            .unwrap_or(0.5 * (low + high));
    }
    (along + t * across).normalize().into()
}
