//! What a solver needs to know of a Green's function.

use std::fmt::Debug;

use crate::{Ewald, Mixture, OwnBlock};

/// The most derivatives that [`Kernel::derivatives`] gives, the value included.
pub const MOST_DERIVATIVES: usize = 11;

/// Where the particles are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Above the plane z = 0.
    Above,
    /// Outside the unit sphere.
    Outside,
    /// Inside it.
    Inside,
}

/// Only these crates add kernels, so that [`Kernel`] can gain methods.
pub trait Sealed {}

/// A Green's function G(x, y) for a source y on the surface, which depends only on the distance
/// μ = |x − y| and the height of x, and is singular like 1/(2πμ). Every method gives g = 2πG.
///
/// No method has a default, so a new kernel must answer each.
///
/// ```
/// use poreflux_kernels::{Green, Kernel};
///
/// let mut values = [4.0, 25.0];
/// Green::Plane.evaluate(0.0, &mut values);
/// assert_eq!(values, [0.5, 0.2]);
/// ```
pub trait Kernel: Sealed + Debug + Send + Sync {
    /// Where the particles are.
    fn side(&self) -> Side;

    /// The value between two points of the surface that are `mu` apart.
    fn on_surface(&self, mu: f64) -> f64;

    /// Replaces each squared distance by g, for a point at `height` from the surface.
    fn evaluate(&self, height: f64, squares: &mut [f64]);

    /// Replaces each distance by g − 1/μ, to the rounding of 1/μ or better.
    fn regular_part(&self, height: f64, distances: &mut [f64]);

    /// Fills `rows` with sᵐ dᵐg/dsᵐ on the surface, a row for each m from 0, at the squared
    /// distances s. Rows past [`MOST_DERIVATIVES`] become NaN.
    fn derivatives(&self, squares: &[f64], rows: &mut [f64]);

    /// [`evaluate`](Self::evaluate) on the surface, in single precision.
    #[doc(hidden)]
    fn evaluate_single(&self, squares: &mut [f32]);

    /// [`derivatives`](Self::derivatives) in single precision.
    #[doc(hidden)]
    fn derivatives_single(&self, squares: &[f32], rows: &mut [f32]);

    /// How a pore's block with itself can be found. [`OwnBlock::Quadrature`] is always right.
    #[doc(hidden)]
    fn own_block(&self) -> OwnBlock;

    /// Its form for the factored sum between close pores. `None` is always right: they then get
    /// stored blocks, by quadrature.
    #[doc(hidden)]
    fn mixture(&self) -> Option<Mixture>;

    /// A name that stands for its values alone, under which a process may keep what it has integrated.
    /// `None` is always right.
    #[doc(hidden)]
    fn name(&self) -> Option<&'static str>;

    /// The rate s at which particles are lost in the bulk, so that ΔG = sG there.
    fn decay_rate(&self) -> f64;

    /// A rate z at which g fades with the distance, so that e^(−zμ)/μ is a measure of its size.
    #[doc(hidden)]
    fn fading(&self) -> f64;

    /// The same kernel, made ready for many calls at one `height`. `None` if it needs no such work.
    /// Say so if the height is one of many, and they will share most of it.
    #[doc(hidden)]
    fn at_height(&self, height: f64, is_one_of_many: bool) -> Option<Box<dyn Kernel>>;

    /// The factor of log μ in g at small μ.
    #[doc(hidden)]
    fn logarithm(&self) -> f64;

    /// The potential that a uniform density of 1 makes on the sphere. `None` on the plane.
    #[doc(hidden)]
    fn uniform_potential(&self) -> Option<f64>;

    /// Its sum over a lattice, without the uniform wave. `None` on a sphere, or for a cell that
    /// [`Ewald::new`] refuses.
    fn lattice_sum(&self, vectors: [[f64; 2]; 2]) -> Option<Ewald>;
}
