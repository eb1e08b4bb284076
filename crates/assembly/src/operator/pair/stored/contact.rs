//! A pair's block for pores that touch, or nearly so.
//!
//! The smaller pore tests the larger one's potentials with a rule graded toward the contact.

use std::f64::consts::{FRAC_PI_2, PI};

use ndarray::{Array2, Array3, s};
use poreflux_basis::matrix::{Times, from_rows};
use poreflux_basis::modes::{self, radials, slot, slots};
use poreflux_basis::rule::graded;
use rayon::prelude::*;

use super::Parities;
use super::table::{Seen, Table};
use crate::SolveError;
use crate::calibration::blocks::CUSP;
use crate::monitor::Monitor;
use crate::sites::Span;

/// The cosine and sine entries, with a row for each slot of the first pore, which is the table's.
pub fn block(
    table: &Table,
    span: &Span,
    degrees: [usize; 2],
    accuracy: f64,
    monitor: &Monitor,
) -> Result<Vec<Parities>, SolveError> {
    // The finest feature that matters: the integrand is bounded, with a root's cusp at the contact.
    let finest = CUSP * accuracy.cbrt();
    let frequency = degrees[1] as f64 + degrees[0] as f64 * span.radii[1] / span.radii[0];
    let scale = (span.rim_falloff(1).powi(-2) - 1.0).sqrt().max(finest);
    let rings = graded(FRAC_PI_2, scale, frequency + 1.0, accuracy);
    let heights: Vec<[f64; 2]> = rings.iter().map(|(phi, _)| phi.sin_cos().into()).collect();
    let ring = |(&(_, weight), &[_, r]): (&(f64, f64), &[f64; 2])| {
        let ring = span.curvature.arc(span.radii[1] * r);
        let angles = graded(
            PI,
            span.crossing(1, ring).clamp(finest, 0.8),
            frequency + 1.0,
            accuracy,
        );
        let scale = 2.0 * span.radii[1].sqrt() * weight * r;
        let tests = [f64::cos, f64::sin].map(|trig| {
            let test = |(j, i): (usize, usize)| scale * angles[i].1 * trig(j as f64 * angles[i].0);
            Array2::from_shape_fn((degrees[1] + 1, angles.len()), test)
        });
        let points: Vec<Seen> = angles
            .iter()
            .map(|&(angle, _)| table.see(span, ring, angle))
            .collect();
        (points, tests)
    };
    let rings: Vec<_> = rings.par_iter().zip(&heights).map(ring).collect();
    let radial_tests: Vec<_> = (0..=degrees[1])
        .map(|j| from_rows(modes::tabulate(degrees[1], j, &heights), heights.len()))
        .collect();

    let rows_of = |order: usize| -> [Array2<f64>; 2] {
        let count = radials(degrees[0], order);
        let at_nodes = Array2::from_shape_fn((table.values.nrows(), count), |(node, n)| {
            table.values[(node, slot(order, n))]
        });
        let at_nodes = at_nodes.as_slice().expect("a new array is contiguous");
        let mut harmonics = [0, 1].map(|_| Array3::zeros((degrees[1] + 1, rings.len(), count)));
        for (index, (points, tests)) in rings.iter().enumerate() {
            let mut felt = [0, 1].map(|_| Vec::with_capacity(points.len() * count));
            let mut values = vec![0.0; count];
            for point in points {
                values.fill(0.0);
                let rows = at_nodes[point.first_node * count..].chunks_exact(count);
                for (factor, row) in point.lagrange.iter().zip(rows) {
                    values
                        .iter_mut()
                        .zip(row)
                        .for_each(|(sum, f)| *sum += factor * f);
                }
                let (sine, cosine) = (order as f64 * point.angle).sin_cos();
                felt[0].extend(values.iter().map(|f| f * cosine));
                felt[1].extend(values.iter().map(|f| f * sine));
            }
            for (half, felt) in felt.into_iter().enumerate() {
                harmonics[half]
                    .slice_mut(s![.., index, ..])
                    .assign(&tests[half].times(&from_rows(felt, count)));
            }
        }
        harmonics.map(|harmonics| {
            let mut rows = Array2::zeros((count, slots(degrees[1])));
            for (j, (tests, felt)) in radial_tests.iter().zip(harmonics.outer_iter()).enumerate() {
                for ((m, n), entry) in tests.times(&felt).indexed_iter() {
                    rows[(n, slot(j, m))] = *entry;
                }
            }
            rows
        })
    };
    let by_order = (0..=degrees[0])
        .into_par_iter()
        .map(|order| monitor.check().map(|()| rows_of(order)));
    let by_order: Vec<_> = by_order.collect::<Result<_, _>>()?;
    let mut entries = Vec::with_capacity(slots(degrees[0]) * slots(degrees[1]));
    for (order, radial) in modes::each(degrees[0]) {
        let [cosines, sines] = by_order[order].each_ref().map(|half| half.row(radial));
        entries.extend(
            cosines
                .iter()
                .zip(sines)
                .map(|(&even, &odd)| Parities { even, odd }),
        );
    }
    Ok(entries)
}
