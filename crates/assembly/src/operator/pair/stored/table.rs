//! The potentials of one pore's modes around it, which serve all its smaller neighbours.
//!
//! Each mode has the potential F(θ) trig(jt). F is found through the ring kernels, and interpolated
//! on Chebyshev panels in v, the root of the distance from the rim, in which it is analytic.

use std::f64::consts::{FRAC_PI_2, PI};

use ndarray::{Array2, s};
use num_complex::Complex64;
use poreflux_basis::Chebyshev;
use poreflux_basis::matrix::{Times, from_rows};
use poreflux_basis::modes::{self, slot, slots};
use poreflux_basis::rule::graded;
use poreflux_kernels::{Kernel, RingRule};
use rayon::prelude::*;

use super::Parities;
use super::product::DiscRule;
use crate::SolveError;
use crate::calibration::blocks::PANEL_RATE;
use crate::monitor::Monitor;
use crate::sites::Span;
use crate::surface::Curvature;

pub struct Table {
    ends: Vec<f64>,
    grid: Chebyshev,
    /// F in each slot, a row for each node.
    pub values: Array2<f64>,
}

/// A point of a neighbour, as the table's pore sees it.
pub struct Seen {
    pub angle: f64,
    /// The first of the panel's nodes, and their Lagrange polynomials here.
    pub first_node: usize,
    pub lagrange: Vec<f64>,
}

impl Table {
    /// For the first pore of all these spans, as far as their second pores reach.
    pub fn new(
        kernel: &dyn Kernel,
        spans: &[Span],
        degree: usize,
        accuracy: f64,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let curvature = spans[0].curvature;
        let radius = spans[0].radii[0];
        let nearest = spans.iter().map(Span::gap).fold(f64::INFINITY, f64::min);
        let far_rims = spans
            .iter()
            .map(|span| span.gap() + 2.0 * curvature.arc(span.radii[1]));
        let mut farthest = far_rims.fold(0.0, f64::max);
        if curvature.is_round() {
            farthest = farthest.min(PI - curvature.arc(radius));
        }
        let mut end = nearest.sqrt();
        let last = farthest.sqrt();
        // Near the rim, a mode of degree l falls as exp(−l v √(2/a)).
        let least = (1.5 * radius.sqrt() / (degree as f64 + 3.0)).min(0.4 * last);
        let mut ends = vec![end];
        while end < last || ends.len() < 2 {
            end = (2.0 * end)
                .max(end + least)
                .min(last.max(end * (1.0 + 1e-9)));
            ends.push(end);
        }
        let grid = Chebyshev::new((2.0 - accuracy.ln() / PANEL_RATE.ln()).ceil() as usize);
        let panel = |ends: &[f64]| {
            let from = ends[0];
            let half = 0.5 * (ends[1] - ends[0]);
            grid.nodes().iter().map(move |x| from + half * (1.0 + x))
        };
        let (nodes, rule): (Vec<f64>, _) = (
            ends.windows(2).flat_map(panel).collect(),
            RingRule::new(degree),
        );
        let row = |v: f64| {
            monitor.check()?;
            potentials(kernel, (curvature, radius), degree, &rule, v * v, accuracy)
        };
        let rows: Vec<Vec<f64>> = nodes.into_par_iter().map(row).collect::<Result<_, _>>()?;
        Ok(Self {
            ends,
            grid,
            values: from_rows(rows.concat(), slots(degree)),
        })
    }

    /// The second pore's point at the arc `ring` from its centre, and at `angle` from the first pore.
    pub fn see(&self, span: &Span, ring: f64, angle: f64) -> Seen {
        let (sine, cosine) = span.curvature.sin_cos(span.distance);
        let (across, along) = span.curvature.sin_cos(ring);
        let (u, v) = (across * angle.cos(), across * angle.sin());
        let seen = Complex64::new(sine * along - u * cosine, -v);
        let mut distance = seen.norm();
        if span.curvature.is_round() {
            distance = distance.atan2(cosine * along + u * sine);
        }
        let root = (distance - span.curvature.arc(span.radii[0]))
            .max(0.0)
            .sqrt();
        let panel = self
            .ends
            .partition_point(|&end| end <= root)
            .clamp(1, self.ends.len() - 1)
            - 1;
        let from = self.ends[panel];
        let to = self.ends[panel + 1];
        let x = (2.0 * (root - from) / (to - from) - 1.0).clamp(-1.0, 1.0);
        Seen {
            angle: seen.arg(),
            first_node: panel * self.grid.order(),
            lagrange: self.grid.lagrange_at(x).collect(),
        }
    }

    /// The block up to `degree` on the table's pore, by a smooth rule on the other.
    pub fn block(&self, span: &Span, degree: usize, rule: &DiscRule) -> Vec<Parities> {
        let see = |point: &Complex64| {
            self.see(
                span,
                span.curvature.arc(span.radii[1] * point.norm()),
                point.arg(),
            )
        };
        let points: Vec<Seen> = rule.points.iter().map(see).collect();
        let firsts = || points.iter().map(|point| point.first_node);
        let nodes = firsts().min().unwrap_or(0)..firsts().max().unwrap_or(0) + self.grid.order();
        let mut lagrange = Array2::zeros((points.len(), nodes.len()));
        for (mut row, point) in lagrange.rows_mut().into_iter().zip(&points) {
            let row = row.iter_mut().skip(point.first_node - nodes.start);
            row.zip(&point.lagrange)
                .for_each(|(to, value)| *to = *value);
        }
        let felt = lagrange.times(&self.values.slice(s![nodes, ..slots(degree)]));
        let orders: Vec<usize> = modes::each(degree).map(|(order, _)| order).collect();
        let [even, odd] = [0, 1].map(|half| {
            let mut turned = Vec::with_capacity(felt.len());
            for (row, point) in felt.rows().into_iter().zip(&points) {
                let powers = modes::phases(Complex64::cis(point.angle)).take(degree + 1);
                let trig: Vec<f64> = powers
                    .map(|power| 2.0 * span.radii[1].sqrt() * [power.re, power.im][half])
                    .collect();
                turned.extend(
                    row.iter()
                        .zip(&orders)
                        .map(|(value, &order)| value * trig[order]),
                );
            }
            from_rows(turned, orders.len())
                .t()
                .times(&rule.weights[half].t())
                .into_raw_vec_and_offset()
                .0
        });
        even.into_iter()
            .zip(odd)
            .map(|(even, odd)| Parities { even, odd })
            .collect()
    }
}

/// F for each slot of a pore, at a distance `beyond` from its rim.
fn potentials(
    kernel: &dyn Kernel,
    (curvature, radius): (Curvature, f64),
    degree: usize,
    rule: &RingRule,
    beyond: f64,
    accuracy: f64,
) -> Result<Vec<f64>, SolveError> {
    let middle = curvature
        .sin_cos(0.5 * curvature.arc(radius) + 0.25 * beyond)
        .1;
    let excess = 2.0 * middle * curvature.chord(0.5 * beyond);
    let point = if curvature.is_round() {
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
        rule.harmonics_of(kernel, [point, -gap.min(point), 0.0], 0.0, row)?;
        let factor = radius.sqrt() * weight * phi.cos();
        row.iter_mut().for_each(|h| *h *= factor);
    }
    let heights: Vec<[f64; 2]> = nodes.iter().map(|(phi, _)| phi.sin_cos().into()).collect();
    let kernels = from_rows(kernels, degree + 1);
    let mut values = vec![0.0; slots(degree)];
    for order in 0..=degree {
        let sums = from_rows(modes::tabulate(degree, order, &heights), heights.len())
            .times_vector(&kernels.column(order));
        sums.iter()
            .enumerate()
            .for_each(|(n, sum)| values[slot(order, n)] = *sum);
    }
    Ok(values)
}
