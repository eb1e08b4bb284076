//! The plane's kernel, e^(−zμ)/μ.

use pulp::Simd;

use super::FADED;
use crate::kernel::Sealed;
use crate::lanes::{self, Derivatives, OfDistance};
use crate::{Ewald, Kernel, Mixture, OwnBlock, Precision, Side, Wide};

/// The Green's function above a plane, with a decay rate s: g = e^(−√s μ)/μ.
///
/// ```
/// use poreflux_kernels::{DecayingPlane, Kernel};
///
/// let kernel = DecayingPlane::new(9.0).expect("the rate is above zero");
/// assert!((kernel.on_surface(2.0) - 0.5 * f64::exp(-6.0)).abs() < 1e-17);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct DecayingPlane {
    z: f64,
}

impl DecayingPlane {
    /// `None` unless the rate is finite and above zero.
    pub fn new(decay_rate: f64) -> Option<Self> {
        (decay_rate > 0.0 && decay_rate.is_finite()).then(|| Self {
            z: decay_rate.sqrt(),
        })
    }

    /// zμ, but at most [`FADED`], and 1/μ or else 0.
    #[inline(always)]
    fn parts<S: Simd, P: Precision>(self, mu: Wide<S, P>) -> [Wide<S, P>; 2] {
        let x = mu * self.z;
        let most = mu.all(FADED);
        [x.min(most), x.at_most(most) / mu]
    }
}

impl Sealed for DecayingPlane {}

impl Kernel for DecayingPlane {
    fn side(&self) -> Side {
        Side::Above
    }

    fn on_surface(&self, mu: f64) -> f64 {
        (-self.z * mu).exp() / mu
    }

    fn evaluate(&self, _: f64, squares: &mut [f64]) {
        lanes::map::<true, _>(*self, squares);
    }

    fn regular_part(&self, _: f64, distances: &mut [f64]) {
        lanes::map::<false, _>(Regular(self.z), distances);
    }

    fn derivatives(&self, squares: &[f64], rows: &mut [f64]) {
        lanes::tabulate(*self, squares, rows);
    }

    fn evaluate_single(&self, squares: &mut [f32]) {
        lanes::map::<true, _>(*self, squares);
    }

    fn derivatives_single(&self, squares: &[f32], rows: &mut [f32]) {
        lanes::tabulate(*self, squares, rows);
    }

    fn own_block(&self) -> OwnBlock {
        OwnBlock::Screened
    }

    fn mixture(&self) -> Option<Mixture> {
        Some(Mixture::Plane {
            decay_rate: self.decay_rate(),
        })
    }

    fn name(&self) -> Option<&'static str> {
        None
    }

    fn decay_rate(&self) -> f64 {
        self.z * self.z
    }

    fn fading(&self) -> f64 {
        self.z
    }

    fn at_height(&self, _: f64, _: bool) -> Option<Box<dyn Kernel>> {
        None
    }

    fn logarithm(&self) -> f64 {
        0.0
    }

    fn uniform_potential(&self) -> Option<f64> {
        None
    }

    fn lattice_sum(&self, vectors: [[f64; 2]; 2]) -> Option<Ewald> {
        Ewald::fading(vectors, self.z)
    }
}

impl OfDistance for DecayingPlane {
    #[inline(always)]
    fn begin<S: Simd, P: Precision>(self, mu: Wide<S, P>) -> [Wide<S, P>; 2] {
        self.parts(mu)
    }

    #[inline(always)]
    fn end<S: Simd, P: Precision>(self, [x, inverse]: [Wide<S, P>; 2]) -> Wide<S, P> {
        (-x).exp() * inverse
    }
}

/// The kernel less 1/μ, for this z.
#[derive(Clone, Copy)]
struct Regular(f64);

impl OfDistance for Regular {
    #[inline(always)]
    fn begin<S: Simd, P: Precision>(self, mu: Wide<S, P>) -> [Wide<S, P>; 2] {
        [(mu * self.0).min(mu.all(FADED)), mu.recip()]
    }

    #[inline(always)]
    fn end<S: Simd, P: Precision>(self, [x, inverse]: [Wide<S, P>; 2]) -> Wide<S, P> {
        ((-x).exp() - 1.0) * inverse
    }
}

impl Derivatives for DecayingPlane {
    /// The m-th is (−½)ᵐ g times the reverse Bessel polynomial of zμ.
    #[inline(always)]
    fn at<S: Simd, P: Precision, const N: usize>(self, mu: Wide<S, P>) -> [Wide<S, P>; N] {
        let [x, inverse] = self.parts(mu);
        let mut jet = [self.end([x, inverse]); N];
        let quarter = x * x * 0.25;
        for m in 1..N {
            jet[m] = match m {
                1 => jet[0] * (x + 1.0) * -0.5,
                _ => quarter.mul_add(jet[m - 2], jet[m - 1] * (0.5 - m as f64)),
            };
        }
        jet
    }
}
