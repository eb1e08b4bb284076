//! A pair's block by a smooth rule on each pore, for pores with room between them.

use std::f64::consts::{PI, TAU};

use multiversion::multiversion;
use ndarray::{Array2, ArrayView2, ArrayViewMut2, s};
use num_complex::Complex64;
use poreflux_basis::matrix::multiply;
use poreflux_basis::modes::{self, radials, slot, slots};
use poreflux_basis::rule;
use poreflux_kernels::Kernel;

use super::Parities;
use crate::calibration::blocks::{
    CROSS_ERROR_POWER, HEAD_START, LARGE_CAP, LARGE_CAP_E_FOLDS, LEAST_DIGITS,
};
use crate::sites::Span;
use crate::surface::series_falloff;

/// Falloffs are rounded up to one of this many in each octave of their logarithm.
const GRADES: f64 = 6.0;

/// What fixes a rule. Pairs that agree in it share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RuleSize {
    degree: usize,
    grade: i32,
    /// The natural logarithm of 1/accuracy.
    e_folds: u8,
}

/// Points on the upper half of the unit disc, with each mode's weight there.
pub struct DiscRule {
    pub points: Vec<Complex64>,
    /// For cosines and for sines, a row of points for each slot.
    pub weights: [Array2<f64>; 2],
}

fn grade(falloff: f64) -> i32 {
    (GRADES * (-falloff.ln()).clamp(1e-9, 30.0).log2()).floor() as i32
}

impl RuleSize {
    /// The rule for the second pore, when the first one's potentials are exact.
    pub fn against_table(span: &Span, degrees: [usize; 2], e_folds: u8) -> Self {
        // The first pore's highest order turns this often across the second.
        let turns = (degrees[0] as f64 * span.radii[1] / span.radii[0]).ceil();
        let rate = -span.rim_falloff(1).ln();
        let e_folds =
            f64::from(e_folds) + HEAD_START + (0.5 * degrees[1] as f64 + turns) * rate.min(1.0);
        Self {
            degree: degrees[1],
            grade: grade(span.rim_falloff(1)),
            e_folds: e_folds as u8,
        }
    }

    pub fn new(span: &Span, side: usize, degree: usize, e_folds: u8) -> Self {
        // One rule's errors cancel over the other pore. What is left of both rules' errors at once
        // falls at the rim's rate, from a far smaller start.
        let falloff = span.falloffs()[side]
            .falloff
            .max(span.rim_falloff(side).powf(CROSS_ERROR_POWER));
        // Large caps are few, and on them that start is not so small.
        let e_folds = e_folds
            + if span.curvature.value() * span.radii[0].max(span.radii[1]) > LARGE_CAP {
                LARGE_CAP_E_FOLDS
            } else {
                0
            };
        Self {
            degree,
            grade: grade(falloff),
            e_folds,
        }
    }

    /// The degree that must be integrated exactly, if the integrand falls by e^`rate` a degree.
    fn exactness(self, rate: f64) -> f64 {
        // Higher modes carry less, and the errors start well below the first entry.
        let degree = self.degree as f64;
        let e_folds = f64::from(self.e_folds);
        (0.5 * degree + (e_folds - HEAD_START).max(LEAST_DIGITS * e_folds) / rate)
            .max(2.0 * degree + 1.0)
    }

    fn rate(self) -> f64 {
        (f64::from(self.grade) / GRADES).exp2()
    }

    fn rings(self) -> f64 {
        (0.25 * self.exactness(-series_falloff((-self.rate()).exp()).ln())).ceil()
    }

    /// The points on half of the ring of radius `r`.
    fn angles(self, r: f64) -> f64 {
        (0.5 * self.exactness(self.rate() - r.ln())).ceil()
    }

    /// About how many points the rule has.
    pub fn points(self) -> f64 {
        let ring = |i: i32| self.angles((PI * (f64::from(i) + 0.5) / 32.0).cos());
        self.rings() * (0..16).map(ring).sum::<f64>() / 16.0
    }

    pub fn bytes(self) -> f64 {
        self.points() * (slots(self.degree) * size_of::<Complex64>()) as f64
    }
}

impl DiscRule {
    pub fn new(size: RuleSize) -> Self {
        let rings = rule::rings(size.rings() as usize);
        let heights: Vec<_> = rings
            .iter()
            .map(|&(eta, _)| modes::at_height(eta))
            .collect();
        // Each point's ring, direction and weight.
        let mut nodes = Vec::new();
        for (ring, [_, r]) in heights.iter().enumerate() {
            let count = size.angles(*r);
            nodes.extend((0..count as usize).map(|i| {
                (
                    ring,
                    Complex64::cis(PI * (i as f64 + 0.5) / count),
                    rings[ring].1 * PI / count,
                )
            }));
        }
        let mut weights = [0, 1].map(|_| Array2::zeros((slots(size.degree), nodes.len())));
        let mut powers = vec![Complex64::ONE; nodes.len()];
        for order in 0..=size.degree {
            let table = modes::tabulate(size.degree, order, &heights);
            for (point, (&(ring, phase, weight), power)) in
                nodes.iter().zip(&mut powers).enumerate()
            {
                for radial in 0..radials(size.degree, order) {
                    let value = weight * table[radial * rings.len() + ring];
                    (0..2).for_each(|half| {
                        weights[half][(slot(order, radial), point)] =
                            value * [power.re, power.im][half]
                    });
                }
                *power *= phase;
            }
        }
        let points = nodes
            .iter()
            .map(|&(ring, phase, _)| phase * heights[ring][1])
            .collect();
        Self { points, weights }
    }

    /// The points of one side, about the middle of the pair and mirrored for the second side.
    fn place(&self, span: &Span, side: usize, placed: &mut [Vec<f64>; 3]) {
        let radius = span.radii[side];
        let kappa = span.curvature.value();
        let (sine, cosine) = span.curvature.sin_cos(0.5 * span.distance);
        let sign = if side == 0 { 1.0 } else { -1.0 };
        placed.iter_mut().for_each(Vec::clear);
        for point in &self.points {
            let (along, depth) = span.curvature.embed(radius * point);
            placed[0].push(sign * (along.re * cosine - sine * (1.0 - depth)));
            placed[1].push(sign * along.im);
            placed[2].push(kappa * along.re * sine - depth * cosine);
        }
    }
}

/// Memory that serves block after block.
#[derive(Default)]
pub struct Scratch {
    places: [[Vec<f64>; 3]; 2],
    kernels: Vec<f64>,
    potentials: Vec<f64>,
    halves: Vec<f64>,
}

/// The cosine and sine entries, with a row for each slot of the first pore.
pub fn block(
    kernel: &dyn Kernel,
    span: &Span,
    [a, b]: [&DiscRule; 2],
    scratch: &mut Scratch,
) -> Vec<Parities> {
    /// The first pore's points are taken in runs that keep the kernel values in the cache.
    const POINTS_PER_RUN: usize = 96;
    const SIZED: &str = "the memory was sized for this";
    let Scratch {
        places: [here, there],
        kernels,
        potentials,
        halves,
    } = scratch;
    a.place(span, 0, here);
    b.place(span, 1, there);
    let (rows, columns) = (a.weights[0].nrows(), b.weights[0].nrows());
    potentials.resize(POINTS_PER_RUN.min(a.points.len()) * columns, 0.0);
    halves.clear();
    halves.resize(2 * rows * columns, 0.0);
    let scale = 2.0 * span.radii[0].sqrt() * span.radii[1].sqrt() / TAU;
    for start in (0..a.points.len()).step_by(POINTS_PER_RUN) {
        let run = start..a.points.len().min(start + POINTS_PER_RUN);
        even_and_odd(
            kernel,
            here.each_ref().map(|axis| &axis[run.clone()]),
            there,
            kernels,
        );
        let kernels = kernels.chunks_exact(run.len() * b.points.len());
        for (half, (values, sums)) in kernels
            .zip(halves.chunks_exact_mut(rows * columns))
            .enumerate()
        {
            let values = ArrayView2::from_shape((run.len(), b.points.len()), values).expect(SIZED);
            let mut potentials =
                ArrayViewMut2::from_shape((run.len(), columns), potentials).expect(SIZED);
            let mut sums = ArrayViewMut2::from_shape((rows, columns), sums).expect(SIZED);
            multiply(1.0, &values, &b.weights[half].t(), 0.0, &mut potentials);
            multiply(
                scale,
                &a.weights[half].slice(s![.., run.clone()]),
                &potentials,
                1.0,
                &mut sums,
            );
        }
    }
    let (cosines, sines) = halves.split_at(rows * columns);
    cosines
        .iter()
        .zip(sines)
        .map(|(&even, &odd)| Parities { even, odd })
        .collect()
}

/// The kernel to each source plus that to its mirror image, and then their differences.
#[multiversion(targets("x86_64+avx2"))]
fn even_and_odd(
    kernel: &dyn Kernel,
    here: [&[f64]; 3],
    there: &[Vec<f64>; 3],
    kernels: &mut Vec<f64>,
) {
    let [x, y, z] = there;
    let count = here[0].len() * there[0].len();
    kernels.clear();
    for mirror in [1.0, -1.0] {
        for ((a, b), c) in here[0].iter().zip(here[1]).zip(here[2]) {
            let b = mirror * b;
            let square = |((x, y), z): ((&f64, &f64), &f64)| {
                (x - a) * (x - a) + (y - b) * (y - b) + (z - c) * (z - c)
            };
            kernels.extend(x.iter().zip(y).zip(z).map(square));
        }
    }
    kernel.evaluate(0.0, kernels);
    let (direct, mirrored) = kernels.split_at_mut(count);
    for (even, odd) in direct.iter_mut().zip(mirrored) {
        (*even, *odd) = (*even + *odd, *even - *odd);
    }
}
