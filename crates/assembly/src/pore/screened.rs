//! A flat disc's own block under e^(−zμ)/μ, in closed form.
//!
//! Between the modes of degrees l ≥ l′ and any one order, it is ±√((2l + 1)(2l′ + 1)) times the mean
//! of I_(l+½)(x) K_(l′+½)(x) over x = az sin θ.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use ndarray::Array2;
use poreflux_basis::{modes, rule};

/// For each order, the energies between as many of [`poreflux_basis::Radial::legendre`] as `counts` says.
pub fn blocks(counts: &[usize], az: f64, accuracy: f64) -> Vec<Array2<f64>> {
    let highest = counts
        .iter()
        .enumerate()
        .map(|(order, count)| order + 2 * count)
        .max()
        .unwrap_or(0);
    // A row for each l′, with l = l′, l′ + 2, ….
    let mut means = Array2::<f64>::zeros((highest, highest / 2 + 1));
    let mut ratios = vec![0.0; highest + 2];
    for (angle, weight) in rule::graded(FRAC_PI_2, (0.5 / az).min(0.25), 8.0, 0.1 * accuracy) {
        let x = az * angle.sin();
        let mut ratio = 0.0;
        // I_(l+3/2)/I_(l+½) downward, and x K_(l+3/2)/K_(l+½) upward. The Wronskian gives the product.
        for l in (0..highest + 20 + (40.0 * x).sqrt() as usize).rev() {
            ratio = x / ((2 * l + 3) as f64 + x * ratio);
            ratios[l.min(highest + 1)] = ratio;
        }
        let mut rise = 1.0 + x;
        for (l, mut row) in means.rows_mut().into_iter().enumerate() {
            let mut product = FRAC_2_PI * weight / (rise + x * ratios[l]);
            for (mean, [first, second]) in row.iter_mut().zip(ratios[l..].as_chunks().0) {
                *mean += product;
                product = if product > 1e-100 {
                    product * first * second
                } else {
                    0.0
                };
            }
            rise = x * x / rise + (2 * l + 3) as f64;
        }
    }
    let block = |(order, &count): (usize, &usize)| {
        let scale = |n: usize| {
            (-1_f64).powi(n as i32) * ((2 * (order + 2 * n) + 1) as f64).sqrt()
                / modes::norm(order, n)
        };
        let scales: Vec<f64> = (0..count).map(scale).collect();
        Array2::from_shape_fn((count, count), |(m, n)| {
            scales[m] * scales[n] * means[(order + 2 * m.min(n), m.abs_diff(n))]
        })
    };
    counts.iter().enumerate().map(block).collect()
}
