//! Lengths and directions on the plane and on the unit sphere.

use num_complex::Complex64;
use poreflux_kernels::Side;

pub type Vector = nalgebra::Vector3<f64>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curvature {
    Flat,
    /// The unit sphere's.
    Round,
}

impl Curvature {
    pub fn of(side: Side) -> Self {
        match side {
            Side::Above => Self::Flat,
            Side::Outside | Side::Inside => Self::Round,
        }
    }

    #[inline(always)]
    pub fn is_round(self) -> bool {
        self == Self::Round
    }

    #[inline(always)]
    pub fn value(self) -> f64 {
        f64::from(self.is_round())
    }

    /// The distance along the surface that a chord spans.
    pub fn arc(self, chord: f64) -> f64 {
        match self {
            Self::Flat => chord,
            Self::Round => 2.0 * (0.5 * chord).asin(),
        }
    }

    pub fn chord(self, arc: f64) -> f64 {
        2.0 * self.sin_cos(0.5 * arc).0
    }

    /// The sine and cosine of an arc, or their limits on the plane.
    pub fn sin_cos(self, arc: f64) -> (f64, f64) {
        match self {
            Self::Flat => (arc, 1.0),
            Self::Round => arc.sin_cos(),
        }
    }

    /// Where a point of a pore lies, given its chord and direction from the centre as one number:
    /// along the two tangents there, and below them.
    #[inline(always)]
    pub fn embed(self, point: Complex64) -> (Complex64, f64) {
        let depth = 0.5 * self.value() * point.norm_sqr();
        (point * (1.0 - 0.5 * depth).sqrt(), depth)
    }
}

/// e^(−α), where cosh α = 1/`secant`: the factor by which the terms of a Fourier or Legendre series
/// fall, if its function is singular at the imaginary angle α.
pub fn series_falloff(secant: f64) -> f64 {
    let secant = secant.min(1.0);
    secant / (1.0 + ((1.0 - secant) * (1.0 + secant)).sqrt())
}

/// The unit number in the direction of `z`, or 1 if it has none.
pub fn direction(z: Complex64) -> Complex64 {
    let square = z.norm_sqr();
    let size = if square.is_normal() {
        square.sqrt()
    } else {
        z.norm()
    };
    if size > 0.0 { z / size } else { Complex64::ONE }
}
