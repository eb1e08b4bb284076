//! The radial variable in which a pore's density is smooth up to the rim.

use std::f64::consts::FRAC_PI_2;

use poreflux_basis::Radial;

/// A root t of 1 − r². Densities are r^j P(t)/t for polynomials P, and rings are named by ψ, where
/// t = sin²ψ. In ψ, every such polynomial oscillates evenly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rim {
    /// t = η, for a density that grows as the inverse square root of the distance from the rim.
    Square,
    /// t³ = η², for its inverse cube root, and for a bounded density with a thin layer.
    Cubic,
}

impl Rim {
    pub fn power(self) -> usize {
        match self {
            Self::Square => 2,
            Self::Cubic => 3,
        }
    }

    pub fn family(self, order: usize, count: usize) -> Radial {
        match self {
            Self::Square => Radial::complete(order, count),
            Self::Cubic => Radial::cubic(order, count),
        }
    }

    /// (tᵖ − uᵖ)/(t − u), for the power p.
    fn quotient(self, t: f64, u: f64) -> f64 {
        match self {
            Self::Square => t + u,
            Self::Cubic => t * t + t * u + u * u,
        }
    }

    /// The point [t, r], and the area over t for each step in t: r dr/(t dt), without its sign.
    pub fn at(self, t: f64) -> ([f64; 2], f64) {
        let area = match self {
            Self::Square => 1.0,
            Self::Cubic => 1.5 * t,
        };
        ([t, ((1.0 - t) * self.quotient(1.0, t)).sqrt()], area)
    }

    /// The same for each step in ψ.
    pub fn ring(self, psi: f64) -> ([f64; 2], f64) {
        let (sine, cosine) = psi.clamp(0.0, FRAC_PI_2).sin_cos();
        let t = sine * sine;
        let r = cosine * self.quotient(1.0, t).sqrt();
        ([t, r.min(1.0)], 2.0 * sine * cosine * self.at(t).1)
    }

    /// ψ and [t, r] for the ring of radius `r`.
    pub fn ring_of(self, r: f64) -> (f64, [f64; 2]) {
        let t = ((1.0 - r) * (1.0 + r)).powf((self.power() as f64).recip());
        (t.sqrt().atan2(r / self.quotient(1.0, t).sqrt()), [t, r])
    }

    /// How far the ring `to`, at `psi` + `step`, lies inside the ring `from` at `psi`. It keeps the
    /// digits that a difference of their radii would lose.
    pub fn inward(self, psi: f64, step: f64, from: [f64; 2], to: [f64; 2]) -> f64 {
        let rise = step.sin() * (2.0 * psi + step).sin();
        rise * self.quotient(from[0], to[0]) / (from[1] + to[1]).max(f64::MIN_POSITIVE)
    }

    /// The ψ of the ring at about this share of the radius from the rim.
    pub fn depth(self, share: f64) -> f64 {
        share.powf(0.5 / self.power() as f64)
    }
}
