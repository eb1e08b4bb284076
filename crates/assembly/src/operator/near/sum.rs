//! One pore's local expansion, from all the chunks near it.

use num_complex::Complex64;
use poreflux_basis::modes::slots;
use poreflux_kernels::{Kernel, MOST_DERIVATIVES, Precision, Wide};
use pulp::{Simd, WithSimd};

use super::chunks::{Chunks, Viewpoint};
use super::moments::{HIGHEST, MOMENTS};
use super::multipole::{Offsets, Receiver, interact};
use crate::sites::Site;
use crate::surface::Curvature;

/// The number of even orders.
pub const ORDERS: usize = HIGHEST / 2 + 1;

/// What a chunk's sites carry.
pub struct Content {
    /// Their highest degree.
    pub degree: u8,
    /// For each even order P, their highest self-potential to the power 2/(P + 1). The order's error is a
    /// power of this times the closeness.
    pub strengths: [f32; ORDERS - 1],
}

/// What the pores of one leaf feel.
pub struct Sources<'a, P> {
    pub kernel: &'a dyn Kernel,
    pub curvature: Curvature,
    pub chunks: &'a Chunks<P>,
    pub near: &'a [usize],
    /// For each chunk and slot, a vector of cosine moments and one of sine moments.
    pub moments: &'a [P],
    pub contents: &'a [Content],
    /// The highest order of the moments.
    pub top: usize,
    /// The greatest product of closeness and strength that each even order serves.
    pub bounds: [f32; ORDERS - 1],
    /// Half the highest order that the leaf needs.
    pub highest: usize,
    /// Whether the potential of the charges at the centres is left out.
    pub without_charges: bool,
}

/// Sets `locals` up to the leaf's highest order.
pub struct Sum<'a, P> {
    pub site: &'a Site,
    pub degree: usize,
    /// Sites above this closeness are left out.
    pub limit: f64,
    pub sources: &'a Sources<'a, P>,
    pub scratch: &'a mut Scratch<P>,
    pub locals: &'a mut [Complex64; MOMENTS],
}

#[derive(Default)]
pub struct Scratch<P> {
    /// For each near chunk, its sight and half the order that it needs.
    all_offsets: Vec<P>,
    classes: Vec<u8>,
    /// For the chunks of one order: their places, their squared distances, and the kernel's derivatives.
    places: Vec<u32>,
    squares: Vec<P>,
    derivatives: Vec<P>,
    locals: Vec<P>,
}

impl<P: Precision> Scratch<P> {
    /// Makes room for a leaf with this many chunks near it, which have this many lanes.
    pub fn prepare(&mut self, chunks: usize, lanes: usize) {
        if self.places.len() <= chunks {
            let vectors = |count: usize| vec![P::default(); count * lanes];
            *self = Self {
                all_offsets: vectors(6 * 2 * chunks),
                classes: vec![0; 2 * chunks],
                places: vec![0; 2 * chunks + 1],
                squares: vectors(2 * chunks),
                derivatives: vectors(MOST_DERIVATIVES * 2 * chunks),
                locals: vectors(2 * MOMENTS),
            };
        }
    }
}

impl<P: Precision> WithSimd for Sum<'_, P> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (sources, scratch, zero) = (self.sources, self.scratch, Wide::<S, P>::splat(simd, 0.0));
        let (chunks, near, lanes) = (sources.chunks, sources.near, Wide::<S, P>::LANES);
        let target = Receiver {
            viewpoint: Viewpoint::new(simd, &chunks.pack(self.site), self.limit),
            degree: self.degree,
            is_round: sources.curvature.is_round(),
            curvature: zero.all(sources.curvature.value() * chunks.unit * chunks.unit),
            nudge: zero.all(1e-18 * sources.curvature.value() * chunks.unit),
        };
        let all_offsets: &mut [Offsets<S, P>] =
            &mut Wide::<S, P>::registers_mut(&mut scratch.all_offsets)
                .as_chunks_mut()
                .0[..near.len()];
        let classes = &mut scratch.classes[..near.len()];
        // Short loops overlap better than one long chain. The inverses first hold the reaches.
        for (offsets, &index) in all_offsets.iter_mut().zip(near) {
            let view = chunks.get(simd, index).view(&target.viewpoint);
            *offsets = [
                view.offset[0].1,
                view.offset[1].1,
                view.offset[2].1,
                view.summed.1,
                view.square.1,
                view.reach.1,
            ];
        }
        // Charges alone need no inverse.
        if sources.highest > 0 {
            for ((offsets, class), &index) in all_offsets.iter_mut().zip(&mut *classes).zip(near) {
                let inverse = zero.with(offsets[4]).recip();
                let closeness = (zero.with(offsets[5]) * inverse).largest() as f32;
                let strengths = &sources.contents[index].strengths;
                let mut needed = 0;
                for (strength, bound) in strengths.iter().zip(&sources.bounds) {
                    needed += u8::from(closeness * strength > *bound);
                }
                (offsets[5], *class) = (inverse.1, needed.min(sources.highest as u8));
            }
        } else {
            classes.fill(0);
        }

        let size = slots(sources.top);
        let used = slots(2 * sources.highest);
        let locals = Wide::<S, P>::registers_mut(&mut scratch.locals)
            .as_chunks_mut()
            .0;
        let locals: &mut [_; MOMENTS] = locals.first_chunk_mut().expect("the scratch was prepared");
        locals[..used].fill([zero.1; 2]);
        let (moments, area) = (
            Wide::<S, P>::registers(sources.moments).as_chunks().0,
            zero.all(chunks.unit * chunks.unit),
        );
        // The chunks go order by order, which spares the branch predictor.
        macro_rules! each_class {
            ($($class:literal)*) => {$(if (usize::from(sources.without_charges)..=sources.highest).contains(&$class) {
                let mut count = 0;
                for (&class, place) in classes.iter().zip(0..) {
                    scratch.places[count] = place;
                    count += usize::from(class == $class);
                }
                let places = &scratch.places[..count];
                let squares = &mut scratch.squares[..count * lanes];
                for (square, &place) in Wide::<S, P>::registers_mut(squares).iter_mut().zip(places) {
                    *square = (zero.with(all_offsets[place as usize][4]) * area).1;
                }
                let rows = if $class == 0 {
                    P::evaluate(sources.kernel, squares);
                    &*squares
                } else {
                    let rows = &mut scratch.derivatives[..(2 * $class + 1) * squares.len()];
                    P::derivatives(sources.kernel, squares, rows);
                    &*rows
                };
                let rows = Wide::<S, P>::registers(rows);
                for (column, &place) in places.iter().enumerate() {
                    let mut jet = [zero; 2 * $class + 1];
                    for (m, derivative) in jet.iter_mut().enumerate() {
                        derivative.1 = rows[m * count + column];
                    }
                    if sources.without_charges {
                        jet[0] = zero;
                    }
                    let index = near[place as usize];
                    interact::<S, P, { 2 * $class + 1 }>(
                        &target,
                        chunks.get(simd, index),
                        (&all_offsets[place as usize], jet),
                        (&moments[index * size..][..slots(2 * $class)], sources.contents[index].degree.into()),
                        locals,
                    );
                }
            })*};
        }
        each_class!(0 1 2 3 4 5);
        for (sum, &[cosines, sines]) in self.locals.iter_mut().zip(&locals[..used]) {
            *sum = Complex64::new(zero.with(cosines).sum(), zero.with(sines).sum());
        }
    }
}
