//! The shortcuts that a kernel declares. A solver takes no other.

/// How a pore's block with itself can be found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OwnBlock {
    /// g is 1/μ on a plane, under which a disc's modes are orthonormal at any radius.
    Identity,
    /// g is e^(−zμ)/μ on a plane, with z² the decay rate. The block has a closed form in az.
    Screened,
    /// By quadrature, which serves any kernel.
    Quadrature,
}

/// A kernel as a mixture of its surface's resolvents R, by which close pairs need no stored block.
///
/// With τ² = s + u², it is g = (2/π) ∫ w(u) R(τ) du over u > 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mixture {
    /// e^(−√s μ)/μ, for which w = 1.
    Plane {
        /// s, which may be 0.
        decay_rate: f64,
    },
    /// The steady kernel outside the unit sphere, less a multiple of log(μ/2) + 9/10. Here s = 0 and
    /// w = u²/(u² + ¼), which gives the multiplier 1/(n + 1).
    Sphere {
        /// That multiple: 0 outside, and 1 inside.
        logarithm: f64,
    },
    /// A kernel on the unit sphere whose w is to be fitted to its values, over short distances.
    Fitted,
}
