//! The dilute expansion of a periodic plane's trapping rate, and its lattice sums.

use std::f64::consts::{PI, TAU};

use poreflux_geometry::Lattice;

use crate::error::apart;
use crate::estimate::truncate;
use crate::{Estimate, FormulaError, Terms};

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
const ZETA_3: f64 = 1.202_056_903_159_594_2;
const ZETA_5: f64 = 1.036_927_755_143_37;

/// The trapping rate of a plane with one small pore at each point of a Bravais lattice:
///
/// κ = (4σ/πa) / (1 − c√σ + bσ^(3/2)).
///
/// This is not in the paper. The denominator is the energy of the flux that each pore would have
/// alone. With Z(s) = Σ |R|^(−s) over the other points of the lattice scaled to unit cell area,
/// continued analytically to s = 1, c = −2Z(1)/π^(3/2) and b = 2Z(3)/(3π^(5/2)).
///
/// ```
/// use poreflux_asymptotics::{DiluteLattice, Terms};
/// use poreflux_geometry::Lattice;
///
/// let square = DiluteLattice::new(&Lattice::square(1.0)?);
/// assert!((square.c() - 1.400875).abs() < 1e-6);
/// assert!(square.kappa(0.2, Terms::Three)?.in_range());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DiluteLattice {
    /// The distance between nearest neighbours.
    spacing: f64,
    /// The distance between rows of nearest neighbours, in units of the spacing.
    row_distance: f64,
    /// Z(1), Z(3) and Z(5) at unit spacing.
    sums: [f64; 3],
}

impl DiluteLattice {
    /// Computes the lattice sums, in a time that does not depend on the cell's shape.
    pub fn new(lattice: &Lattice) -> Self {
        let [first, second] = lattice.vectors();
        let spacing = first[0].hypot(first[1]);
        let [u, v] = [first, second].map(|vector| vector.map(|x| x / spacing));
        let row_shift = u[0] * v[0] + u[1] * v[1];
        let row_distance = (u[0] * v[1] - u[1] * v[0]).abs();
        Self {
            spacing,
            row_distance,
            sums: lattice_sums(row_shift, row_distance),
        }
    }

    /// The constant c, which is negative for cells much longer than they are wide.
    pub fn c(&self) -> f64 {
        -2.0 * self.sums[0] * self.row_distance.sqrt() / PI.powf(1.5)
    }

    /// The constant b.
    pub fn b(&self) -> f64 {
        2.0 * self.sums[1] * self.row_distance.powf(1.5) / (3.0 * PI.powf(2.5))
    }

    /// κ for pores of the given radius, with one, two or three terms of the denominator.
    ///
    /// The relative errors are of order σ^(1/2), σ^(3/2) and σ^(5/2). It is in range while the
    /// next term is small. On the square and hexagonal lattices two terms have a pole at σ ≈ 0.5.
    pub fn kappa(&self, radius: f64, terms: Terms) -> Result<Estimate, FormulaError> {
        apart(radius, self.spacing)?;
        let (a, [z1, z3, z5]) = (radius / self.spacing, self.sums);
        // Between two charged discs, the mean of 1/μ is 1/d + a²/(3d³) + 2a⁴/(5d⁵) + …
        let [first, third, fifth] =
            [a * z1, a.powi(3) * z3 / 3.0, 0.4 * a.powi(5) * z5].map(|term| 2.0 / PI * term);
        let series = [1.0, first, third, fifth];
        let (denominator, _) = truncate(series, terms);
        // The first sum vanishes for one shape of cell, so the next term alone is no safe guide.
        let omitted: f64 = series[terms as usize..].iter().sum();
        let kappa = 4.0 * a / (self.spacing * self.row_distance * denominator);
        Ok(Estimate::new(kappa).omitting(omitted / denominator))
    }
}

/// Z(1), Z(3) and Z(5) for the lattice spanned by (1, 0) and (x, y), by Poisson summation along
/// each row (the Chowla–Selberg formula).
fn lattice_sums(x: f64, y: f64) -> [f64; 3] {
    // A reduced basis has y ≥ √3/2, so terms with mn > 9 are below rounding.
    let ripple = |order: i32| -> f64 {
        let pairs = (1..=9).flat_map(|m| (1..=9 / m).map(move |n| (f64::from(m), f64::from(n))));
        let term = |(m, n): (f64, f64)| {
            (m / (n * y)).powi(order) * bessel_k(order, TAU * m * n * y) * (TAU * m * n * x).cos()
        };
        pairs.map(term).sum()
    };
    [
        2.0 * (EULER_GAMMA + (y / (4.0 * PI)).ln()) + 8.0 * ripple(0),
        2.0 * ZETA_3 + 2.0 / 3.0 * (PI / y).powi(2) + 16.0 * PI * ripple(1),
        2.0 * ZETA_5 + 4.0 / 135.0 * (PI / y).powi(4) + 32.0 / 3.0 * PI * PI * ripple(2),
    ]
}

/// K_n(z) = ∫ exp(−z cosh t) cosh nt dt over t > 0, for z > 5, where the trapezoid rule reaches
/// rounding in 24 steps.
fn bessel_k(order: i32, z: f64) -> f64 {
    let step = 0.125;
    let integrand = |t: f64| (-z * t.cosh()).exp() * (f64::from(order) * t).cosh();
    step * (0.5 * integrand(0.0)
        + (1..=24)
            .map(|i| integrand(step * f64::from(i)))
            .sum::<f64>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn convergent_sums_match_direct_summation_on_an_oblique_lattice() {
        let x = 0.31;
        let y = 1.17;
        let reach = 300.0;
        for (power, sum) in [3, 5].into_iter().zip(&lattice_sums(x, y)[1..]) {
            // Points within reach, and the rest as a continuum.
            let mut direct = TAU / (y * f64::from(power - 2) * f64::powi(reach, power - 2));
            for (m, n) in (-400..=400).flat_map(|m| (-300..=300).map(move |n| (m, n))) {
                let distance = (f64::from(m) + x * f64::from(n)).hypot(y * f64::from(n));
                if distance > 0.0 && distance <= reach {
                    direct += distance.powi(-power);
                }
            }
            assert!(
                (sum / direct - 1.0).abs() < 1e-6,
                "Z({power}) = {sum}, not {direct}"
            );
        }
    }

    /// The rows of a lattice can be taken along either vector: (x, y) → (−x, y)/(x² + y²).
    #[test]
    fn sums_do_not_depend_on_the_direction_of_the_rows() {
        let (x, y) = (0.2, 1.05_f64);
        let length = y.hypot(x);
        let turned = lattice_sums(-x / (length * length), y / (length * length));
        for ((power, sum), turned) in [1, 3, 5].into_iter().zip(lattice_sums(x, y)).zip(turned) {
            assert!(
                (sum * length.powi(power) / turned - 1.0).abs() < 1e-14,
                "Z({power})"
            );
        }
    }
}
