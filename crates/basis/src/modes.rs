//! How a pore's flux modes are numbered, normalised and turned.
//!
//! On a pore of radius a, the mode of order j and radial index n is the density
//! a^(−3/2) N R(η) trig(jt)/η, of degree j + 2n, with R from [`Radial::legendre`]. N gives it unit
//! energy on the plane, so the mode (0, 0) carries the flux 2√a. A cosine mode and its sine share
//! a *slot*, as the real and imaginary parts of one number. Slots go by degree, and then by order.
//!
//! ```
//! use poreflux_basis::modes;
//!
//! assert!(modes::each(2).eq([(0, 0), (1, 0), (0, 1), (2, 0)]));
//! assert_eq!((modes::slot(2, 0), modes::slots(2)), (3, 4));
//! ```

use std::f64::consts::PI;
use std::ops::Range;

use num_complex::Complex64;

use crate::{Radial, eigenvalue};

/// The number of slots up to a degree.
#[inline]
pub const fn slots(degree: usize) -> usize {
    (degree + 2) * (degree + 2) / 4
}

/// The slots of one degree.
#[inline]
pub const fn shell(degree: usize) -> Range<usize> {
    (degree + 1) * (degree + 1) / 4..slots(degree)
}

/// The slot of an order and a radial index.
#[inline]
pub const fn slot(order: usize, radial: usize) -> usize {
    shell(order + 2 * radial).start + order / 2
}

/// The number of radial indices that an order has, up to a degree.
#[inline]
pub const fn radials(degree: usize, order: usize) -> usize {
    (degree + 2).saturating_sub(order) / 2
}

/// The order and radial index of each slot.
pub fn each(degree: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=degree).flat_map(|l| (l % 2..=l).step_by(2).map(move |j| (j, (l - j) / 2)))
}

/// The integral of cos²(jt) over a turn.
pub fn angular_norm(order: usize) -> f64 {
    if order == 0 { 2.0 * PI } else { PI }
}

/// The factor N.
pub fn norm(order: usize, radial: usize) -> f64 {
    (eigenvalue(order, radial) * angular_norm(order))
        .sqrt()
        .recip()
}

/// N R at the rim. The mode's integral along a chord is π times this, times P_l of the chord's
/// distance from the centre, times its angular factor at the chord's normal.
#[doc(hidden)]
pub fn at_rim(order: usize, radial: usize) -> f64 {
    let size =
        (2 * (order + 2 * radial) + 1) as f64 / (std::f64::consts::FRAC_PI_2 * angular_norm(order));
    size.sqrt() * (-1_f64).powi(radial as i32)
}

/// The point [η, r] of a given η.
pub fn at_height(eta: f64) -> [f64; 2] {
    [eta, ((1.0 - eta) * (1.0 + eta)).sqrt()]
}

/// N R at the points [η, r], a row for each radial index of one order.
pub fn tabulate(degree: usize, order: usize, points: &[[f64; 2]]) -> Vec<f64> {
    let mut table = Radial::legendre(order, radials(degree, order)).tabulate(points);
    for (radial, row) in table.chunks_exact_mut(points.len().max(1)).enumerate() {
        let norm = norm(order, radial);
        row.iter_mut().for_each(|value| *value *= norm);
    }
    table
}

/// The factors 1, z, z², … by which a turn through the unit number z multiplies each order.
pub fn phases(z: Complex64) -> impl Iterator<Item = Complex64> {
    std::iter::successors(Some(Complex64::ONE), move |power| Some(power * z))
}

/// Turns the slots up to `degree` by the angle of the unit number `phase`.
///
/// # Panics
///
/// If there are fewer.
#[inline]
pub fn turn(values: &mut [Complex64], degree: usize, phase: Complex64) {
    let mut power = phase;
    for order in 1..degree + 1 {
        // The next radial index is two degrees on.
        let mut index = slot(order, 0);
        let mut step = order + 2;
        for _ in 0..radials(degree, order) {
            values[index] *= power;
            (index, step) = (index + step, step + 2);
        }
        power *= phase;
    }
}
