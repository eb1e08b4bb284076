//! Debye's expansions of the modified Bessel functions, for a large complex order or a large argument.

use std::sync::LazyLock;

use num_complex::Complex64;

/// The least of the order or the argument from which they reach rounding.
pub const LEAST: usize = 48;
const TERMS: usize = 13;

/// `[k][j]` is the factor of t^(k + 2j) in Debye's polynomial U_k(t).
static POLYNOMIALS: LazyLock<[[f64; TERMS]; TERMS]> = LazyLock::new(|| {
    let mut all = [[0.0; TERMS]; TERMS];
    all[0][0] = 1.0;
    for k in 1..TERMS {
        for j in 0..k {
            let power = (k - 1 + 2 * j) as f64;
            let factor = all[k - 1][j];
            all[k][j] += factor * (0.5 * power + 0.125 / (power + 1.0));
            all[k][j + 1] -= factor * (0.5 * power + 0.625 / (power + 3.0));
        }
    }
    all
});

/// I_ν(x) for the sign +1, or K_ν(x) for −1.
pub struct Debye {
    sign: f64,
    order: Complex64,
    x: f64,
    /// √(ν² + x²), and the sum of the series.
    root: Complex64,
    series: Complex64,
    /// The derivative of its logarithm with respect to log x.
    pub slope: Complex64,
}

impl Debye {
    pub fn new(sign: f64, order: Complex64, x: f64) -> Self {
        let square = order * order + x * x;
        let root = square.sqrt();
        let of_order = order * order / square;
        let mut series = Complex64::ZERO;
        let mut moment = Complex64::ZERO;
        for (k, factors) in POLYNOMIALS.iter().enumerate().rev() {
            let mut term = Complex64::ZERO;
            let mut weighted = Complex64::ZERO;
            for (j, factor) in factors[..=k].iter().enumerate().rev() {
                (term, weighted) = (
                    term * of_order + factor,
                    weighted * of_order + factor * (k + 2 * j) as f64,
                );
            }
            (series, moment) = (series * sign / root + term, moment * sign / root + weighted);
        }
        let slope = sign * root - x * x / square * (0.5 + moment / series);
        Self {
            sign,
            order,
            x,
            root,
            series,
            slope,
        }
    }

    /// The function at (1 + `step`) times its argument, over its value here.
    pub fn ratio(&self, step: f64) -> Complex64 {
        let other = Self::new(self.sign, self.order, self.x * (1.0 + step));
        let rise = self.x * step * (self.x + other.x) / (self.root + other.root);
        // The logarithm of a number near 1, with the digits of its small part.
        let small = rise / (self.order + self.root);
        let logarithm = Complex64::new(
            0.5 * (small.re * (2.0 + small.re) + small.im * small.im).ln_1p(),
            (1.0 + small).arg(),
        );
        let exponent = self.sign * (rise + self.order * (step.ln_1p() - logarithm));
        exponent.exp() * (self.root / other.root).sqrt() * other.series / self.series
    }
}
