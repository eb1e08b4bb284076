//! All orders of a ring kernel at once, by a fixed graded rule.

use std::f64::consts::PI;
use std::ops::Range;

use pulp::{Arch, Simd, WithSimd};

use crate::gsl::gauss_legendre_16;
use crate::ring::Distances;
use crate::{Kernel, Ring, RingError, Wide};

/// Each panel is this much narrower than the last, which 16 Gauss points resolve to rounding.
const GRADING: f64 = 4.0;
/// Enough panels to come within 1e-16 of τ = 0; the bounded integrand has no weight below that.
const LEVELS: usize = 28;
/// The most that the phase jτ may turn under 16 Gauss points.
const MAX_PHASE: f64 = 12.0;
/// Where the phase turns further, g alone is interpolated in this many Chebyshev points, which reach
/// rounding on a panel, and the cosines are integrated against its polynomials.
const INTERPOLATED: usize = 32;
/// The nodes whose kernel values are held at once. Every vector width divides a piece of 16.
const NODES_PER_RUN: usize = 128;

/// A fixed rule that gives H_0 to H_J of a [`Ring`] in one pass, as accurately as
/// [`Ring::harmonic`] gives each.
///
/// ```
/// use poreflux_kernels::{Green, Ring, RingRule};
///
/// let ring = Ring::new(Green::Exterior, 0.3, 0.31)?;
/// let mut kernels = [0.0; 9];
/// RingRule::new(8).harmonics(&ring, &mut kernels);
/// assert!((kernels[5] - ring.harmonic(5)?.value).abs() < 1e-12);
/// # Ok::<(), poreflux_kernels::RingError>(())
/// ```
#[derive(Clone, Debug)]
pub struct RingRule {
    orders: usize,
    /// The bands from τ = π down: level k covers π/4^(k+1) to π/4^k.
    bands: Nodes,
    /// Level k covers τ from 0 to π/4^k.
    cores: Nodes,
}

/// The nodes of all levels, one after another.
#[derive(Clone, Debug)]
struct Nodes {
    /// Where each level starts.
    starts: Vec<usize>,
    /// sin²(τ/2).
    haversines: Vec<f64>,
    weights: Vec<f64>,
    /// The weight for cos jτ − 1 over the plain weight, a row of nodes for each order from 1.
    cosines_less_one: Vec<f64>,
}

/// The angles of one panel, each with its weight for 1, and then those for cos jτ − 1 from j = 1.
fn panel([low, high]: [f64; 2], orders: usize) -> Vec<(f64, Vec<f64>)> {
    let gauss = |pieces: usize| {
        let width = (high - low) / pieces as f64;
        let node = move |piece: usize, (x, weight): (f64, f64)| {
            let angle = low + width * (piece as f64 + x);
            let weight = weight * width;
            let less_one =
                (1..orders).map(|j| -2.0 * weight * (0.5 * j as f64 * angle).sin().powi(2));
            (
                angle,
                std::iter::once(weight).chain(less_one).collect::<Vec<_>>(),
            )
        };
        (0..pieces).flat_map(move |piece| {
            gauss_legendre_16()
                .into_iter()
                .map(move |point| node(piece, point))
        })
    };
    let pieces = ((high - low) * orders as f64 / MAX_PHASE).ceil() as usize;
    if 16 * pieces <= 2 * INTERPOLATED {
        return gauss(pieces).collect();
    }
    let turn = |k: usize| PI * (k as f64 + 0.5) / INTERPOLATED as f64;
    let place = |k: usize| low + (high - low) * (0.5 * turn(k)).sin().powi(2);
    let mut nodes: Vec<_> = (0..INTERPOLATED)
        .map(|k| (place(k), vec![0.0; orders]))
        .collect();
    let barycentric: [f64; INTERPOLATED] =
        std::array::from_fn(|k| turn(k).sin() * (-1_f64).powi(k as i32));
    // The polynomials oscillate too.
    for (angle, weights) in gauss(pieces + INTERPOLATED / 4) {
        let terms: [f64; INTERPOLATED] =
            std::array::from_fn(|k| barycentric[k] / (angle - nodes[k].0));
        let total: f64 = terms.iter().sum();
        for ((_, sums), term) in nodes.iter_mut().zip(terms) {
            let share = term / total;
            sums.iter_mut()
                .zip(&weights)
                .for_each(|(sum, weight)| *sum += share * weight);
        }
    }
    nodes
}

impl Nodes {
    /// Each level reaches down to the share `bottom` of its top.
    fn new(bottom: f64, orders: usize) -> Self {
        let level = |level: usize| {
            let top = PI / GRADING.powi(level as i32);
            panel([bottom * top, top], orders)
        };
        let mut starts = vec![0];
        let mut all = Vec::new();
        for nodes in (0..=LEVELS).map(level) {
            all.extend(nodes);
            starts.push(all.len());
        }
        let row = |order: usize| {
            all.iter()
                .map(move |(_, weights)| weights[order] / weights[0])
        };
        Self {
            starts,
            haversines: all
                .iter()
                .map(|(angle, _)| (0.5 * angle).sin().powi(2))
                .collect(),
            weights: all.iter().map(|(_, weights)| weights[0] / PI).collect(),
            cosines_less_one: (1..orders).flat_map(row).collect(),
        }
    }

    /// Adds the integrals of (cos jτ − 1) g to `kernels[j]` from j = 1, and that of g − 1/μ to the first.
    #[inline(always)]
    fn add<S: Simd>(
        &self,
        simd: S,
        nodes: Range<usize>,
        (kernel, ring): (&dyn Kernel, &Distances),
        kernels: &mut [f64],
    ) {
        let zero = Wide::<S>::splat(simd, 0.0);
        let mut values = [0.0; NODES_PER_RUN];
        let mut regular = [0.0; NODES_PER_RUN];
        for start in nodes.clone().step_by(NODES_PER_RUN) {
            let run = start..nodes.end.min(start + NODES_PER_RUN);
            let values = &mut values[..run.len()];
            let regular = &mut regular[..run.len()];
            for (mu, haversine) in values.iter_mut().zip(&self.haversines[run.clone()]) {
                *mu = (haversine * (ring.spread * ring.spread) + ring.near * ring.near).sqrt()
                    * ring.far;
            }
            regular.copy_from_slice(values);
            kernel.regular_part(ring.height, regular);
            let values = S::as_mut_simd_f64s(values).0;
            let regular = S::as_simd_f64s(regular).0;
            let weights = S::as_simd_f64s(&self.weights[run.clone()]).0;
            let mut mean = zero;
            for ((value, &regular), &weight) in values.iter_mut().zip(regular).zip(weights) {
                let regular = Wide::<S>(simd, regular);
                let weight = Wide::<S>(simd, weight);
                mean = weight.mul_add(regular, mean);
                *value = (weight * (Wide::<S>(simd, *value).recip() + regular)).1;
            }
            kernels[0] += mean.sum();
            for (kernel, row) in kernels[1..]
                .iter_mut()
                .zip(self.cosines_less_one.chunks_exact(self.weights.len()))
            {
                let row = S::as_simd_f64s(&row[run.clone()]).0;
                let mut sums = [zero; 2];
                for (a, b) in row.as_chunks::<2>().0.iter().zip(values.as_chunks::<2>().0) {
                    sums[0] = Wide::<S>(simd, a[0]).mul_add(Wide::<S>(simd, b[0]), sums[0]);
                    sums[1] = Wide::<S>(simd, a[1]).mul_add(Wide::<S>(simd, b[1]), sums[1]);
                }
                *kernel += (sums[0] + sums[1]).sum();
            }
        }
    }
}

impl RingRule {
    /// The rule for the orders 0 to `max_order`. Its size grows with that order.
    pub fn new(max_order: usize) -> Self {
        let orders = max_order + 1;
        Self {
            orders,
            bands: Nodes::new(1.0 / GRADING, orders),
            cores: Nodes::new(0.0, orders),
        }
    }

    /// Writes H_j to `kernels[j]`. Entries past the rule's highest order become NaN.
    pub fn harmonics(&self, ring: &Ring, kernels: &mut [f64]) {
        self.integrate(&ring.green, &ring.distances, 0.0, kernels);
    }

    /// The same for any kernel, with the ring placed as by [`Ring::with_gap`]. The rule resolves
    /// no angle below `finest`, and then errs by a small share of that times the size of g − 1/μ.
    #[doc(hidden)]
    pub fn harmonics_of(
        &self,
        kernel: &dyn Kernel,
        [point, gap, height]: [f64; 3],
        finest: f64,
        kernels: &mut [f64],
    ) -> Result<(), RingError> {
        let distances = Distances::new(kernel.side(), [point, point + gap], gap, height)?;
        self.integrate(kernel, &distances, finest, kernels);
        Ok(())
    }

    fn integrate(&self, kernel: &dyn Kernel, ring: &Distances, finest: f64, kernels: &mut [f64]) {
        let (kernels, beyond) = kernels.split_at_mut(self.orders.min(kernels.len()));
        beyond.fill(f64::NAN);
        kernels.fill(0.0);
        if !kernels.is_empty() {
            let depth = (PI / ring.peak_width().max(finest)).log(GRADING).ceil() as usize;
            Arch::new().dispatch(Harmonics(self, (kernel, ring), depth.min(LEVELS), kernels));
        }
    }
}

/// The rule, the integrand, the number of bands, and the results.
struct Harmonics<'a>(
    &'a RingRule,
    (&'a dyn Kernel, &'a Distances),
    usize,
    &'a mut [f64],
);

impl WithSimd for Harmonics<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(RingRule { bands, cores, .. }, (kernel, ring), depth, kernels) = self;
        bands.add(simd, 0..bands.starts[depth], (kernel, ring), kernels);
        cores.add(
            simd,
            cores.starts[depth]..cores.starts[depth + 1],
            (kernel, ring),
            kernels,
        );
        let mean = std::mem::take(&mut kernels[0]) + ring.mean_inverse_distance();
        kernels.iter_mut().for_each(|kernel| *kernel += mean);
    }
}
