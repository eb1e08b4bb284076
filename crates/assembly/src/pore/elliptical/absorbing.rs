//! An ellipse's own block under 1/μ: the round pore's, times an integral over the angle.

use std::f64::consts::PI;

use num_complex::Complex64;
use poreflux_basis::modes::{at_rim, shell};
use poreflux_geometry::Ellipse;

use super::lower::{Class, Pattern};
use crate::SolveError;
use crate::linear::Cholesky;

/// The means of cos(2nθ)/√(β² cos²θ + sin²θ), for the ratio of axes β.
pub struct Angular(Vec<f64>);

impl Angular {
    /// For the energies between orders up to `highest`.
    pub fn new(axis_ratio: f64, highest: usize) -> Self {
        // They are toroidal functions Q_(n−½), which fall by `rate` with each n. Their ratios are
        // stable downward, where an error shrinks by the square of that.
        let rate = (1.0 - axis_ratio) / (1.0 + axis_ratio);
        let lead = (0.5 * f64::EPSILON.ln() / rate.ln()) as usize + 1;
        let mut means = vec![0.0; highest + 1];
        let mut ratio = rate;
        for n in (1..highest + lead + 1).rev() {
            let degree = n as f64;
            ratio = (degree - 0.5) * rate
                / (degree * (1.0 + rate * rate) - (degree + 0.5) * rate * ratio);
            means[n.min(highest)] = ratio;
        }
        means[0] = Ellipse::new([0.0; 2], [1.0, axis_ratio], 0.0)
            .capture_radius()
            .recip();
        (1..=highest).for_each(|n| means[n] *= means[n - 1]);
        Self(means)
    }

    /// The energy between two orders of a class, over the integral of the product of their shadows.
    pub fn factor(&self, class: Class, [i, j]: [usize; 2]) -> f64 {
        let sign = if class.is_sine { -1.0 } else { 1.0 };
        0.25 * (self.0[i.abs_diff(j) / 2] + sign * self.0[(i + j) / 2])
    }
}

/// The L of an ellipse that absorbs. Shadows of different degrees are orthogonal, so each stands alone.
pub fn lower(axis_ratio: f64, degree: usize) -> Result<Vec<Complex64>, SolveError> {
    let angular = Angular::new(axis_ratio, degree);
    let mut entries = Vec::with_capacity(Pattern::ByDegree.entries(degree));
    let mut column = Vec::new();
    for l in 0..=degree {
        let start = entries.len();
        let count = shell(l).len();
        entries.resize(start + count * (count + 1) / 2, Complex64::ZERO);
        for class in Class::ALL
            .into_iter()
            .filter(|class| class.first % 2 == l % 2)
        {
            // With the orders reversed, the inverse of the block's factor is the factor of its inverse.
            let size = class.orders(l).count();
            let order = |place: usize| l - 2 * place;
            let entry = |index: usize| {
                let places = [index / size, index % size];
                let rims = places.map(|place| PI * at_rim(order(place), place));
                rims[0] * rims[1] * angular.factor(class, places.map(order)) / (l as f64 + 0.5)
            };
            let factor = Cholesky::new((0..size * size).map(entry).collect(), size)
                .ok_or(SolveError::Breakdown)?;
            for place in 0..size {
                column.clear();
                column.extend((0..size).map(|other| f64::from(other == place)));
                factor.backward(&mut column);
                for (other, value) in column[..=place].iter().enumerate() {
                    let row = order(other) / 2;
                    *class.part(&mut entries[start + row * (row + 1) / 2 + order(place) / 2]) =
                        *value;
                }
            }
        }
    }
    Ok(entries)
}
