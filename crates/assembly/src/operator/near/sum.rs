//! The local expansions of a chunk of pores, from all the sites near it.

use poreflux_basis::Aligned;
use poreflux_basis::modes::slots;
use poreflux_kernels::{Kernel, Precision, Wide};
use pulp::{Simd, WithSimd};

use super::chunks::Chunks;
use super::moments::MOMENTS;
use super::multipole::{Locals, Receivers, factors, prepare, translate};
use super::orders::{Allowed, Orders, Place};
use crate::surface::Curvature;

/// Sites go through each stage in batches whose factors fill about this many registers, which stay in the first cache.
const BATCH: usize = 256;

/// What the pores of one leaf feel.
pub struct Sources<'a, P> {
    pub kernel: &'a dyn Kernel,
    pub curvature: Curvature,
    pub chunks: &'a Chunks<P>,
    pub near: &'a [usize],
    /// For each site, load and slot up to the order `top`, the cosine moment and the sine moment.
    pub moments: &'a [[P; 2]],
    pub loads: usize,
    pub top: usize,
    /// Packed like the chunks: each site's highest order in the angle, and its strength as [`Orders`] takes it.
    pub degrees: &'a [u8],
    pub strengths: &'a [P],
    pub allowed: Allowed,
    /// Whether the potential of the charges at the centres is left out.
    pub without_charges: bool,
}

/// Sets the scratch's locals, and gives the highest order among them. `None` if nothing is felt.
pub struct Sum<'a, P> {
    pub chunk: usize,
    /// For each lane, the closeness above which sites are left out.
    pub limits: &'a [P],
    pub sources: &'a Sources<'a, P>,
    pub scratch: &'a mut Scratch<P>,
}

#[derive(Default)]
pub struct Scratch<P> {
    orders: Orders<P>,
    batch: Batch<P>,
    /// For each load and each of [`MOMENTS`] slots, a vector of cosines and one of sines.
    pub locals: Aligned<P>,
}

/// For some sites of one order: their offsets, their squared distances, the kernel's derivatives, and
/// what every load's translation needs.
#[derive(Default)]
struct Batch<P> {
    offsets: Aligned<P>,
    squares: Aligned<P>,
    derivatives: Aligned<P>,
    factors: Aligned<P>,
}

/// Room for `count` registers, whatever they hold.
#[inline(always)]
fn registers<S: Simd, P: Precision>(
    memory: &mut Aligned<P>,
    count: usize,
) -> &mut [P::Register<S>] {
    Wide::<S, P>::registers_mut(memory.room(count * Wide::<S, P>::LANES))
}

impl<P: Precision> WithSimd for Sum<'_, P> {
    type Output = Option<usize>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Option<usize> {
        let sources = self.sources;
        let chunks = sources.chunks;
        let Scratch {
            orders,
            batch,
            locals,
        } = self.scratch;
        let limits = Wide::<S, P>(simd, Wide::<S, P>::registers(self.limits)[0]);
        orders.sort(
            (chunks, sources.near),
            (self.chunk, limits),
            (sources.strengths, sources.kernel.fading()),
            sources.allowed,
        );
        let top = orders.top()?;
        let locals = registers::<S, P>(locals, 2 * MOMENTS * sources.loads)
            .as_chunks_mut()
            .0;
        let locals = locals.as_chunks_mut::<MOMENTS>().0;
        for locals in &mut *locals {
            locals[..slots(top)].fill([limits.all(0.0).1; 2]);
        }
        let degrees = &sources.degrees[self.chunk * chunks.width..][..chunks.width];
        let receivers = Receivers {
            chunk: chunks.get(simd, self.chunk),
            limits,
            degree: degrees.iter().copied().max().unwrap_or(0).into(),
            is_round: sources.curvature.is_round(),
            curvature: limits.all(sources.curvature.value() * chunks.unit * chunks.unit),
            nudge: limits.all(1e-18 * sources.curvature.value() * chunks.unit),
        };
        macro_rules! each_class {
            ($($class:literal)*) => {$(if !(sources.without_charges && $class == 0) {
                const N: usize = 2 * $class + 1;
                for places in orders.of($class).chunks(BATCH / (factors(N) + 3)) {
                    batch.add::<S, N>(&receivers, sources, places, locals);
                }
            })*};
        }
        each_class!(0 1 2 3 4 5);
        Some(top)
    }
}

impl<P: Precision> Batch<P> {
    /// Adds the sites' potential to each load's locals, with all terms of total order below `N`.
    /// Short loops overlap better than one long chain.
    #[inline(always)]
    fn add<S: Simd, const N: usize>(
        &mut self,
        receivers: &Receivers<S, P>,
        sources: &Sources<P>,
        places: &[Place],
        locals: &mut [Locals<S, P>],
    ) {
        let chunks = sources.chunks;
        let zero = receivers.limits.all(0.0);
        let count = places.len();
        let lanes = Wide::<S, P>::LANES;
        let area = zero.all(chunks.unit * chunks.unit);
        let offsets = registers::<S, P>(&mut self.offsets, 5 * count)
            .as_chunks_mut()
            .0;
        let squares = registers::<S, P>(&mut self.squares, count);
        for ((offsets, square), &place) in offsets.iter_mut().zip(squares).zip(places) {
            let view = (receivers.chunk).view(&chunks.viewpoint(zero.0, place), receivers.limits);
            *square = (view.square * area).1;
            if N == 1 {
                offsets[3] = view.summed.1;
            } else {
                let [x, y, z] = view.offset;
                *offsets = [x.1, y.1, z.1, view.summed.1, view.square.1];
            }
        }
        let squares = &mut self.squares[..count * lanes];
        let rows = if N == 1 {
            P::evaluate(sources.kernel, squares);
            &*squares
        } else {
            let rows = self.derivatives.room(N * count * lanes);
            P::derivatives(sources.kernel, squares, rows);
            &*rows
        };
        let rows = Wide::<S, P>::registers(rows);
        let all = registers::<S, P>(&mut self.factors, factors(N) * count);
        let each = all.chunks_exact_mut(factors(N)).zip(&*offsets).zip(places);
        for (column, ((factors, offsets), &place)) in each.enumerate() {
            let mut jet = [zero; N];
            for (m, derivative) in jet.iter_mut().enumerate() {
                derivative.1 = rows[m * count + column];
            }
            if sources.without_charges {
                jet[0] = zero;
            }
            prepare::<S, P, N>(
                receivers,
                &chunks.frame(zero.0, place),
                (offsets, jet),
                factors,
            );
        }
        let stride = slots(sources.top);
        for (load, locals) in locals.iter_mut().enumerate() {
            let mut sums = [[zero.1; 2]; MOMENTS];
            sums[..slots(N - 1)].copy_from_slice(&locals[..slots(N - 1)]);
            for (factors, &[chunk, lane]) in all.chunks_exact(factors(N)).zip(places) {
                let site = chunks.sites[chunk as usize].start + lane as usize;
                let moments =
                    &sources.moments[(site * sources.loads + load) * stride..][..slots(N - 1)];
                // Low orders lose more by a mispredicted branch than they gain.
                let degrees = match N > 5 {
                    true => [
                        receivers.degree,
                        sources.degrees[chunk as usize * lanes + lane as usize].into(),
                    ],
                    false => [N; 2],
                };
                translate::<S, P, N>(zero, factors, (moments, degrees), &mut sums);
            }
            locals[..slots(N - 1)].copy_from_slice(&sums[..slots(N - 1)]);
        }
    }
}
