//! Zernike polynomials, by the three-term recurrence of their Jacobi factor.

use std::f64::consts::PI;

/// One of the Zernike polynomials Z_mj, which are orthonormal on the unit disc.
///
/// As Bernoff and Lindsay define them, a positive order j goes with sin jt and a negative one
/// with cos jt. Evaluation is stable to degree 128 and beyond.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Zernike {
    degree: usize,
    order: isize,
}

impl Zernike {
    /// Z_mj for m = `degree` and j = `order`, or `None` unless m − |j| is even and not negative.
    pub fn new(degree: usize, order: isize) -> Option<Self> {
        let excess = degree.checked_sub(order.unsigned_abs())?;
        excess.is_multiple_of(2).then_some(Self { degree, order })
    }

    /// All (M + 1)(M + 2)/2 polynomials of degree at most M, by degree and then by order.
    pub fn up_to(max_degree: usize) -> impl Iterator<Item = Self> {
        (0..=max_degree).flat_map(|degree| {
            let orders = (-(degree as isize)..=degree as isize).step_by(2);
            orders.map(move |order| Self { degree, order })
        })
    }

    /// The degree m.
    pub fn degree(self) -> usize {
        self.degree
    }

    /// The signed angular order j.
    pub fn order(self) -> isize {
        self.order
    }

    /// The value at the polar coordinates `r` and `angle`.
    pub fn value(self, r: f64, angle: f64) -> f64 {
        let phase = self.order as f64 * angle;
        self.radial(r)
            * if self.order > 0 {
                phase.sin()
            } else {
                phase.cos()
            }
    }

    /// The radial factor, with the normalisation: a multiple of r^|j| P_k^(0,|j|)(2r² − 1), where
    /// k = (m − |j|)/2.
    pub fn radial(self, r: f64) -> f64 {
        let order = self.order.unsigned_abs();
        let (j, x) = (order as f64, 2.0 * r * r - 1.0);
        let mut below = 0.0;
        let mut jacobi = 1.0;
        for k in (1..=(self.degree - order) / 2).map(|k| k as f64) {
            let m = 2.0 * k + j;
            let next = if k == 1.0 {
                0.5 * (m * x - j)
            } else {
                let this = (m - 1.0) * (m * (m - 2.0) * x - j * j);
                let last = 2.0 * (k - 1.0) * (k + j - 1.0) * m;
                (this * jacobi - last * below) / (2.0 * k * (k + j) * (m - 2.0))
            };
            (below, jacobi) = (jacobi, next);
        }
        let angular_norm = if order == 0 { PI } else { 0.5 * PI };
        ((self.degree as f64 + 1.0) / angular_norm).sqrt() * r.powi(order as i32) * jacobi
    }
}
