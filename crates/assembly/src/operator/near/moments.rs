//! From a pore's modes to its multipole moments, and back.
//!
//! The moment (j, n) multiplies ∂^j Δ^n of the kernel at the pore's centre, where ∂ is the complex
//! derivative along the surface and Δ is the surface's Laplacian. Moments are numbered like modes.

use std::sync::LazyLock;

use num_complex::Complex64;
use poreflux_basis::modes::{self, angular_norm, radials, slot, slots};
use poreflux_basis::rule;

use crate::surface::Curvature;
use crate::unrolled::each_order;

/// The highest order of a multipole expansion.
pub const HIGHEST: usize = 10;
pub const MOMENTS: usize = slots(HIGHEST);
const RADIALS: usize = radials(HIGHEST, 0);

type Square = [[f64; RADIALS]; RADIALS];

pub struct Moments {
    /// `[j][k][n]`: the integral of r^(j+2k) cos(jt) against the mode (j, n) of the unit pore.
    integrals: [Square; HIGHEST + 1],
    /// `[j][k][n]`: the factor of ∂^j Δ^n f in the term ρ^(j+2k) cos(jt) of f at the chord ρ.
    taylor: [Square; HIGHEST + 1],
}

impl Moments {
    pub fn of(curvature: Curvature) -> &'static Self {
        static TABLES: LazyLock<[Moments; 2]> = LazyLock::new(|| [0.0, 1.0].map(Moments::new));
        &TABLES[usize::from(curvature.is_round())]
    }

    fn new(curvature: f64) -> Self {
        let rings = rule::rings(HIGHEST);
        let points: Vec<_> = rings
            .iter()
            .map(|&(eta, _)| modes::at_height(eta))
            .collect();
        let integrals = |order: usize| {
            let mut square = Square::default();
            for (n, row) in modes::tabulate(HIGHEST, order, &points)
                .chunks(points.len())
                .enumerate()
            {
                for (k, integrals) in square.iter_mut().enumerate().skip(n) {
                    let term =
                        |i: usize| rings[i].1 * row[i] * points[i][1].powi((order + 2 * k) as i32);
                    integrals[n] = angular_norm(order) * (0..points.len()).map(term).sum::<f64>();
                }
            }
            square
        };
        Self {
            integrals: std::array::from_fn(integrals),
            taylor: std::array::from_fn(|order| taylor(curvature, order)),
        }
    }

    /// Sets the moments of the `modes` up to the even order `top`.
    pub fn gather(
        &self,
        radius: f64,
        modes: &[Complex64],
        top: usize,
        moments: &mut [Complex64; MOMENTS],
    ) {
        let powers = powers(radius);
        each_order!(J below HIGHEST + 1, {
            if top.checked_sub(J).is_none() {
                return;
            }
            let mut own = [Complex64::ZERO; RADIALS];
            let mut sums = own;
            each_order!(K below radials(HIGHEST, J), among [0 1 2 3 4 5], {
                if top.checked_sub(J + 2 * K).is_some() {
                    own[K] = modes.get(slot(J, K)).copied().unwrap_or_default();
                    let mut raw = self.integrals[J][K][0] * own[0];
                    for (integral, mode) in self.integrals[J][K][1..][..K].iter().zip(&own[1..]) {
                        raw += integral * mode;
                    }
                    add_all(&mut sums[..K + 1], &self.taylor[J][K], raw * powers[J..][2 * K]);
                }
            });
            for n in 0..radials(HIGHEST, J) {
                moments[slot(J, n)] = sums[n];
            }
        });
    }

    /// The transpose of [`gather`](Self::gather), added to `tested`.
    pub fn scatter(
        &self,
        radius: f64,
        tested: &mut [Complex64],
        top: usize,
        locals: &[Complex64; MOMENTS],
    ) {
        let powers = powers(radius);
        each_order!(J below HIGHEST + 1, {
            if top.checked_sub(J).is_none() || slot(J, 0) >= tested.len() {
                return;
            }
            let mut sums = [Complex64::ZERO; RADIALS];
            each_order!(K below radials(HIGHEST, J), among [0 1 2 3 4 5], {
                if top.checked_sub(J + 2 * K).is_some() {
                    let mut raw = self.taylor[J][K][0] * locals[slot(J, 0)];
                    for (n, factor) in self.taylor[J][K][1..][..K].iter().enumerate() {
                        raw += factor * locals[slot(J, n + 1)];
                    }
                    add_all(&mut sums[..K + 1], &self.integrals[J][K], raw * powers[J..][2 * K]);
                }
            });
            each_order!(K below radials(HIGHEST, J), among [0 1 2 3 4 5], {
                if let Some(tested) = tested.get_mut(slot(J, K)) {
                    *tested += sums[K];
                }
            });
        });
    }
}

#[inline(always)]
fn add_all(sums: &mut [Complex64], factors: &[f64], value: Complex64) {
    for (sum, factor) in sums.iter_mut().zip(factors) {
        *sum += factor * value;
    }
}

/// a^(l + ½), for each order l.
#[inline(always)]
fn powers(radius: f64) -> [f64; HIGHEST + 1] {
    let mut powers = [radius.sqrt(); HIGHEST + 1];
    powers[1] *= radius;
    for l in 2..HIGHEST + 1 {
        powers[l] = powers[l - 2] * (radius * radius);
    }
    powers
}

/// An eigenfunction of Δ of order j is ρ^j (1 − κρ²/4)^(j/2) times a hypergeometric series in ρ²,
/// whose term i is Π_(t<i) (Δ + κ(j+t)(j+t+1)) / (4^i i! (j+1)_i).
fn taylor(curvature: f64, order: usize) -> Square {
    let j = order as f64;
    let mut square = Square::default();
    let mut term = [0.0; RADIALS];
    term[0] = if order == 0 {
        0.5
    } else {
        (1..=order).map(|i| 1.0 / i as f64).product()
    };
    for i in 0..RADIALS {
        let mut binomial = 1.0;
        for (step, row) in square[i..].iter_mut().enumerate() {
            row.iter_mut()
                .zip(term)
                .for_each(|(sum, term)| *sum += binomial * term);
            binomial *= -0.25 * curvature * (0.5 * j - step as f64) / (step as f64 + 1.0);
        }
        let t = i as f64;
        let shift = curvature * (j + t) * (j + t + 1.0);
        let divisor = 4.0 * (t + 1.0) * (j + t + 1.0);
        term = std::array::from_fn(|n| {
            (shift * term[n] + n.checked_sub(1).map_or(0.0, |n| term[n])) / divisor
        });
    }
    square
}
