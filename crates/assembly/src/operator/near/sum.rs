//! One pore's local expansion, from all the chunks near it.

use num_complex::Complex64;
use poreflux_basis::modes::slots;
use poreflux_kernels::{Kernel, Wide};
use pulp::{Simd, WithSimd};

use super::chunks::Chunks;
use super::moments::{HIGHEST, MOMENTS};
use super::multipole::{Receiver, interact};

/// The number of even orders.
pub const ORDERS: usize = HIGHEST / 2 + 1;

/// What the pores of one leaf feel.
pub struct Sources<'a> {
    pub kernel: &'a dyn Kernel,
    pub chunks: &'a Chunks,
    pub near: &'a [usize],
    /// For each chunk and slot, a vector of cosine moments and one of sine moments.
    pub moments: &'a [f64],
    /// The highest order of the moments.
    pub top: usize,
    /// The greatest closeness that each even order serves.
    pub bounds: [f64; ORDERS],
    /// Half the highest order that the leaf needs.
    pub highest: usize,
}

pub struct Sum<'a> {
    pub target: &'a Receiver<'a>,
    pub sources: &'a Sources<'a>,
    pub scratch: &'a mut Scratch,
}

#[derive(Default)]
pub struct Scratch {
    /// For each near chunk: the squared distances, their inverses, and half the order that it needs.
    squares: Vec<f64>,
    inverses: Vec<f64>,
    classes: Vec<u8>,
    /// The places of the near chunks, sorted by class, which spares the branch predictor.
    lists: Vec<u32>,
    /// For the chunks of one class: the squared distances, and the kernel's derivatives.
    gathered: Vec<f64>,
    derivatives: Vec<f64>,
}

impl Scratch {
    /// Measures the near chunks, lists them by class, and gives each list's length.
    #[inline(always)]
    fn classify<S: Simd>(
        &mut self,
        simd: S,
        target: &Receiver,
        sources: &Sources,
    ) -> [usize; ORDERS] {
        let stride = sources.near.len();
        self.lists.resize(ORDERS * stride, 0);
        self.classes.resize(stride, 0);
        self.squares.resize(stride * S::F64_LANES, 0.0);
        self.inverses.resize(stride * S::F64_LANES, 0.0);
        let squares = S::as_mut_simd_f64s(&mut self.squares).0;
        let inverses = S::as_mut_simd_f64s(&mut self.inverses).0;
        // Short loops overlap better than one long chain. The inverses first hold the reaches.
        for ((square, reach), &index) in squares.iter_mut().zip(&mut *inverses).zip(sources.near) {
            let view = sources
                .chunks
                .get(simd, index)
                .view(target.site, target.limit);
            (*square, *reach) = (view.square.1, view.reach.1);
        }
        let mut counts = [0; ORDERS];
        if sources.highest == 0 {
            // Charges alone need no inverse.
            self.lists[..stride]
                .iter_mut()
                .zip(0..)
                .for_each(|(to, place)| *to = place);
            counts[0] = stride;
            return counts;
        }
        let mut bounds = [f64::INFINITY; ORDERS - 1];
        bounds[..sources.highest].copy_from_slice(&sources.bounds[..sources.highest]);
        for ((square, entry), class) in squares.iter().zip(inverses).zip(&mut self.classes) {
            let inverse = Wide(simd, *square).recip();
            let closeness = (Wide(simd, *entry) * inverse).largest();
            *entry = inverse.1;
            *class = bounds
                .iter()
                .map(|&bound| u8::from(closeness > bound))
                .sum();
        }
        for (&class, place) in self.classes.iter().zip(0..) {
            let class = usize::from(class);
            self.lists[class * stride + counts[class]] = place;
            counts[class] += 1;
        }
        counts
    }
}

impl WithSimd for Sum<'_> {
    type Output = [Complex64; MOMENTS];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self {
            target,
            sources,
            scratch,
        } = self;
        let (stride, lanes) = (sources.near.len(), S::F64_LANES);
        let counts = scratch.classify(simd, target, sources);
        let Scratch {
            squares,
            inverses,
            lists,
            gathered,
            derivatives,
            ..
        } = scratch;
        let (squares, inverses) = (S::as_simd_f64s(squares).0, S::as_simd_f64s(inverses).0);
        gathered.resize(stride * lanes, 0.0);

        let (mut locals, size) = ([[Wide::splat(simd, 0.0); 2]; MOMENTS], slots(sources.top));
        let moments = S::as_simd_f64s(sources.moments).0.as_chunks().0;
        macro_rules! each_class {
            ($($class:literal)*) => {$(if counts[$class] > 0 {
                let list = &lists[$class * stride..][..counts[$class]];
                let own = &mut gathered[..list.len() * lanes];
                for (square, &place) in S::as_mut_simd_f64s(own).0.iter_mut().zip(list) {
                    *square = squares[place as usize];
                }
                let rows = if $class == 0 {
                    sources.kernel.evaluate(0.0, own);
                    &*own
                } else {
                    let length = (2 * $class + 1) * own.len();
                    derivatives.resize(derivatives.len().max(length), 0.0);
                    sources.kernel.derivatives(own, &mut derivatives[..length]);
                    &derivatives[..length]
                };
                let rows = S::as_simd_f64s(rows).0;
                for (column, &place) in list.iter().enumerate() {
                    let mut jet = [Wide::splat(simd, 0.0); 2 * $class + 1];
                    for (m, derivative) in jet.iter_mut().enumerate() {
                        derivative.1 = rows[m * list.len() + column];
                    }
                    let index = sources.near[place as usize];
                    interact::<S, { 2 * $class + 1 }>(
                        target,
                        sources.chunks.get(simd, index),
                        (Wide(simd, inverses[place as usize]), jet),
                        &moments[index * size..][..slots(2 * $class)],
                        &mut locals,
                    );
                }
            })*};
        }
        each_class!(0 1 2 3 4 5);
        let mut sums = [Complex64::ZERO; MOMENTS];
        for (sum, [cosines, sines]) in sums.iter_mut().zip(&locals[..size]) {
            *sum = Complex64::new(cosines.sum(), sines.sum());
        }
        sums
    }
}
