//! A reactive or deep ellipse's ideal densities in full, for points close to it.

use ndarray::{Array1, Array2, ArrayView2};
use num_complex::Complex64;
use poreflux_basis::matrix::Times;

use super::lower::Class;
use super::orders::shadows;
use super::response::{Response, series_factor};
use crate::SolveError;
use crate::pore::LonePore;

pub struct SlitDensities {
    degree: usize,
    classes: Vec<OfClass>,
}

struct OfClass {
    class: Class,
    /// Each order, with its functions' shadows.
    orders: Vec<(usize, ArrayView2<'static, f64>)>,
    /// A row of coefficients in those functions for each ideal density.
    ideal: Array2<f64>,
}

impl SlitDensities {
    pub(super) fn new(
        classes: &[Response],
        lone: LonePore,
        degree: usize,
    ) -> Result<Self, SolveError> {
        let of_class = |response: &Response| {
            let class = response.class;
            let solved = response
                .at(lone.axis_ratio, !lone.kind.is_local())?
                .solve(lone.kind, degree)?;
            let mut ideal = solved.ideal_densities();
            if class.first == 0 {
                let factor = series_factor(lone, solved.lower.entry(0, 0));
                ideal.row_mut(0).map_inplace(|entry| *entry *= factor);
            }
            let orders = (class.first..).step_by(2).zip(&response.densities);
            Ok(OfClass {
                class,
                orders: orders
                    .map(|(order, &count)| (order, shadows(order, count)))
                    .collect(),
                ideal,
            })
        };
        let classes = classes
            .iter()
            .filter(|response| response.class.first <= degree);
        Ok(Self {
            degree,
            classes: classes.map(of_class).collect::<Result<_, SolveError>>()?,
        })
    }

    /// For each order, the number of Chebyshev terms in its shadows. A shadow at the distance p from the
    /// centre is a sum of √t T_k(2t − 1), with t = ∛(1 − p²), times p for an odd order.
    pub fn terms(&self) -> Vec<usize> {
        let mut terms = Vec::new();
        for (order, shadows) in self.classes.iter().flat_map(|class| &class.orders) {
            terms.resize(terms.len().max(order + 1), 0);
            terms[*order] = terms[*order].max(shadows.ncols());
        }
        terms
    }

    /// Sets `tested` to the value of a linear functional on each ideal density, from its `values` on
    /// each order's terms, as cosines and as sines.
    pub fn test(&self, values: &[[Vec<f64>; 2]], tested: &mut [Complex64]) {
        for OfClass {
            class,
            orders,
            ideal,
        } in &self.classes
        {
            let of_order = |(order, shadows): &(usize, ArrayView2<f64>)| -> Vec<f64> {
                let terms = &values[*order][usize::from(class.is_sine)];
                let rows = shadows.rows().into_iter();
                rows.map(|row| row.iter().zip(terms).map(|(a, b)| a * b).sum())
                    .collect()
            };
            let on_functions: Array1<f64> = orders.iter().flat_map(of_order).collect();
            for (value, (slot, ..)) in ideal
                .times_vector(&on_functions)
                .into_iter()
                .zip(class.modes(self.degree))
            {
                *class.part(&mut tested[slot]) = value;
            }
        }
    }
}
