//! A pair's block for pores that touch, or nearly so.
//!
//! Each mode of the larger pore has the potential F(θ) trig(jt). F is found through the ring
//! kernels and interpolated, and the smaller pore tests it with a rule graded toward the contact.

use std::f64::consts::{FRAC_PI_2, PI};

use ndarray::{Array2, Array3, s};
use num_complex::Complex64;
use poreflux_basis::Chebyshev;
use poreflux_basis::matrix::{Times, from_rows};
use poreflux_basis::modes::{self, radials, slot, slots};
use poreflux_basis::rule::graded;
use poreflux_kernels::{Kernel, RingRule};
use rayon::prelude::*;

use super::Parities;
use crate::SolveError;
use crate::calibration::blocks::{CUSP, PANEL_RATE};
use crate::monitor::Monitor;
use crate::sites::Span;

/// Chebyshev panels in v, the root of the distance from the larger pore's rim. F is analytic in v.
struct Panels {
    ends: Vec<f64>,
    grid: Chebyshev,
}

/// A point of the smaller pore.
struct Point {
    /// Its angle on its own pore, and on the larger one.
    angles: [f64; 2],
    weight: f64,
    /// The first of the panel's nodes, and their Lagrange polynomials here.
    first_node: usize,
    lagrange: Vec<f64>,
}

/// The cosine and sine entries, with a row for each slot of the first pore, which is the larger.
pub fn block(
    kernel: &dyn Kernel,
    span: &Span,
    degrees: [usize; 2],
    accuracy: f64,
    monitor: &Monitor,
) -> Result<Vec<Parities>, SolveError> {
    let panels = Panels::new(span, degrees[0], accuracy);
    let ring_rule = RingRule::new(degrees[0]);
    let potentials_at = |v: f64| {
        monitor.check()?;
        potentials(kernel, span, degrees[0], &ring_rule, v * v, accuracy)
    };
    let table: Vec<Vec<f64>> = panels
        .all_nodes()
        .into_par_iter()
        .map(potentials_at)
        .collect::<Result<_, _>>()?;

    // The finest feature that matters: the integrand is bounded, with a root's cusp at the contact.
    let finest = CUSP * accuracy.cbrt();
    let frequency = degrees[1] as f64 + degrees[0] as f64 * span.radii[1] / span.radii[0];
    let scale = (span.rim_decay(1).powi(-2) - 1.0).sqrt().max(finest);
    let rings = graded(FRAC_PI_2, scale, frequency + 1.0, accuracy);
    let heights: Vec<[f64; 2]> = rings.iter().map(|(phi, _)| phi.sin_cos().into()).collect();
    let ring = |(&(_, weight), &[_, r]): (&(f64, f64), &[f64; 2])| {
        let points = ring_points(span, &panels, r, finest, frequency, accuracy);
        let scale = 2.0 * span.radii[1].sqrt() * weight * r;
        let tests = [f64::cos, f64::sin].map(|trig| {
            let test = |(j, i): (usize, usize)| {
                scale * points[i].weight * trig(j as f64 * points[i].angles[1])
            };
            Array2::from_shape_fn((degrees[1] + 1, points.len()), test)
        });
        (points, tests)
    };
    let rings: Vec<_> = rings.par_iter().zip(&heights).map(ring).collect();
    let radial_tests: Vec<_> = (0..=degrees[1])
        .map(|j| from_rows(modes::tabulate(degrees[1], j, &heights), heights.len()))
        .collect();

    let rows_of = |order: usize| -> [Array2<f64>; 2] {
        let count = radials(degrees[0], order);
        let at_nodes = Array2::from_shape_fn((table.len(), count), |(node, n)| {
            table[node][slot(order, n)]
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
                let (sine, cosine) = (order as f64 * point.angles[0]).sin_cos();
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

/// F for each slot of the larger pore, at a distance `beyond` from its rim.
fn potentials(
    kernel: &dyn Kernel,
    span: &Span,
    degree: usize,
    rule: &RingRule,
    beyond: f64,
    accuracy: f64,
) -> Result<Vec<f64>, SolveError> {
    let radius = span.radii[0];
    let middle = span
        .curvature
        .sin_cos(0.5 * span.curvature.arc(radius) + 0.25 * beyond)
        .1;
    let excess = 2.0 * middle * span.curvature.chord(0.5 * beyond);
    let point = if span.curvature.is_round() {
        (radius + excess).min(2.0)
    } else {
        radius + excess
    };
    let nodes = graded(
        FRAC_PI_2,
        (2.0 * excess / radius).sqrt(),
        1.4 * degree as f64 + 1.0,
        accuracy,
    );
    let mut kernels = vec![0.0; nodes.len() * (degree + 1)];
    for (&(phi, weight), row) in nodes.iter().zip(kernels.chunks_exact_mut(degree + 1)) {
        let gap = excess + 2.0 * radius * (0.5 * phi).sin().powi(2);
        rule.harmonics_of(kernel, [point, -gap.min(point), 0.0], row)?;
        let factor = radius.sqrt() * weight * phi.cos();
        row.iter_mut().for_each(|h| *h *= factor);
    }
    let heights: Vec<[f64; 2]> = nodes.iter().map(|(phi, _)| phi.sin_cos().into()).collect();
    let (kernels, mut values) = (from_rows(kernels, degree + 1), vec![0.0; slots(degree)]);
    for order in 0..=degree {
        let sums = from_rows(modes::tabulate(degree, order, &heights), heights.len())
            .times_vector(&kernels.column(order));
        sums.iter()
            .enumerate()
            .for_each(|(n, sum)| values[slot(order, n)] = *sum);
    }
    Ok(values)
}

/// The points on half of the smaller pore's ring of relative radius `r`.
fn ring_points(
    span: &Span,
    panels: &Panels,
    r: f64,
    finest: f64,
    frequency: f64,
    accuracy: f64,
) -> Vec<Point> {
    let (rim, ring) = (
        span.curvature.arc(span.radii[0]),
        span.curvature.arc(span.radii[1] * r),
    );
    let ((sine, cosine), (across, along)) = (
        span.curvature.sin_cos(span.distance),
        span.curvature.sin_cos(ring),
    );
    let scale = span.crossing(1, ring);
    let point = |(angle, weight): (f64, f64)| {
        let (u, v) = (across * angle.cos(), across * angle.sin());
        let seen = Complex64::new(sine * along - u * cosine, -v);
        let mut distance = seen.norm();
        if span.curvature.is_round() {
            distance = distance.atan2(cosine * along + u * sine);
        }
        let (first_node, lagrange) = panels.lagrange((distance - rim).max(0.0).sqrt());
        Point {
            angles: [seen.arg(), angle],
            weight,
            first_node,
            lagrange,
        }
    };
    graded(PI, scale.clamp(finest, 0.8), frequency + 1.0, accuracy)
        .into_iter()
        .map(point)
        .collect()
}

impl Panels {
    fn new(span: &Span, degree: usize, accuracy: f64) -> Self {
        let mut farthest = span.gap() + 2.0 * span.curvature.arc(span.radii[1]);
        if span.curvature.is_round() {
            farthest = farthest.min(PI - span.curvature.arc(span.radii[0]));
        }
        let (mut end, last) = (span.gap().sqrt(), farthest.sqrt());
        // Near the rim, a mode of degree l falls as exp(−l v √(2/a)).
        let least = (1.5 * span.radii[0].sqrt() / (degree as f64 + 3.0)).min(0.4 * last);
        let mut ends = vec![end];
        while end < last || ends.len() < 2 {
            end = (2.0 * end)
                .max(end + least)
                .min(last.max(end * (1.0 + 1e-9)));
            ends.push(end);
        }
        let count = (2.0 - accuracy.ln() / PANEL_RATE.ln()).ceil();
        Self {
            ends,
            grid: Chebyshev::new(count as usize),
        }
    }

    fn all_nodes(&self) -> Vec<f64> {
        let panel = |[from, to]: [f64; 2]| {
            self.grid
                .nodes()
                .iter()
                .map(move |x| from + 0.5 * (to - from) * (1.0 + x))
        };
        self.ends
            .windows(2)
            .flat_map(|ends| panel([ends[0], ends[1]]))
            .collect()
    }

    fn lagrange(&self, v: f64) -> (usize, Vec<f64>) {
        let panel = self
            .ends
            .partition_point(|&end| end <= v)
            .clamp(1, self.ends.len() - 1)
            - 1;
        let (from, to) = (self.ends[panel], self.ends[panel + 1]);
        let x = (2.0 * (v - from) / (to - from) - 1.0).clamp(-1.0, 1.0);
        (
            panel * self.grid.order(),
            self.grid.lagrange_at(x).collect(),
        )
    }
}
