//! How an ellipse compares with the disc of its area.

/// The share by which a flat, absorbing ellipse with this ratio of axes captures more than that disc.
///
/// It captures as a disc whose radius is the arithmetic–geometric mean of its semi-axes.
#[doc(hidden)]
pub fn ellipse_gain(aspect: f64) -> f64 {
    // The mean doubles its digits with each step, once the two are of a size.
    let step = |(a, b): (f64, f64), _| (0.5 * (a + b), (a * b).sqrt());
    (0..16).fold((aspect, 1.0), step).0 / aspect.sqrt() - 1.0
}
