//! From an ellipse's modes to its multipole moments, and back.
//!
//! Its moment of xᵖyᵠ, along its own axes, is the unit disc's times aᵖbᵠ. So a mode of degree l has
//! moments of every order from l up, and of all orders in the angle. Even q belongs to the cosines.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use num_complex::Complex64;

use crate::space::by_parts;
use poreflux_basis::modes::{self, shell, slots, turn};
use poreflux_basis::rule;

use super::moments::{HIGHEST, MOMENTS};
use crate::sites::Axes;

/// The powers y^(2i) and y^(2i+1) of one total order, as the two parts of a number.
const PAIRS: usize = HIGHEST / 2 + 1;
type Row = [Complex64; PAIRS];

struct Tables {
    /// For each total order and each slot, those moments of the unit disc's mode.
    of_modes: [[Row; MOMENTS]; HIGHEST + 1],
    /// For each multipole moment, its factors on those of its total order.
    to_multipoles: [Row; MOMENTS],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let mut tables = Tables {
        of_modes: [[Row::default(); MOMENTS]; HIGHEST + 1],
        to_multipoles: [Row::default(); MOMENTS],
    };
    let angles = 2 * HIGHEST + 2;
    for (slot, (order, radial)) in modes::each(HIGHEST).enumerate() {
        let degree = order + 2 * radial;
        for (eta, weight) in rule::rings(HIGHEST) {
            let point = modes::at_height(eta);
            let amount =
                modes::tabulate(degree, order, &[point])[radial] * weight * TAU / angles as f64;
            for phase in (0..angles).map(|step| Complex64::cis(TAU * step as f64 / angles as f64)) {
                let Complex64 { re: x, im: y } = point[1] * phase;
                let mode = amount * phase.powu(order as u32);
                for total in (degree..=HIGHEST).step_by(2) {
                    for q in 0..=total {
                        let part = if q % 2 == 0 {
                            mode.re.into()
                        } else {
                            mode.im * Complex64::I
                        };
                        tables.of_modes[total][slot][q / 2] +=
                            part * x.powi((total - q) as i32) * y.powi(q as i32);
                    }
                }
            }
        }
        // The moment multiplies ∂ʲΔⁿ, and is that of zʲ|z|²ⁿ/(4ⁿ n! (j + n)!), or half of it for j = 0.
        let factorial = |n: usize| (1..=n).product::<usize>() as f64;
        let divisor = 4_f64.powi(radial as i32) * factorial(radial) * factorial(order + radial);
        let mut powers = vec![Complex64::from(
            if order == 0 { 0.5 } else { 1.0 } / divisor,
        )];
        for factor in 0..degree {
            let step = if factor < radial {
                -Complex64::I
            } else {
                Complex64::I
            };
            powers.push(Complex64::ZERO);
            for q in (1..powers.len()).rev() {
                powers[q] = powers[q] + step * powers[q - 1];
            }
        }
        for (q, power) in powers.into_iter().enumerate() {
            tables.to_multipoles[slot][q / 2] += power;
        }
    }
    tables
});

/// Calls `work` with each total order up to `top`, and √a aᵖbᵠ for its powers.
#[inline(always)]
fn each_order(axes: Axes, top: usize, mut work: impl FnMut(usize, &Row)) {
    let ratio = axes.minor / axes.major;
    let mut scales = Row::default();
    let mut scale = Complex64::new(1.0, ratio) * axes.major.sqrt();
    for entry in &mut scales {
        *entry = scale;
        scale *= ratio * ratio;
    }
    for total in 0..top + 1 {
        work(total, &scales);
        scales = scales.map(|scale| scale * axes.major);
    }
}

/// The slots up to `degree` that have moments of a total order.
#[inline(always)]
fn slots_in(total: usize, degree: usize) -> impl Iterator<Item = usize> {
    (total % 2..total.min(degree) + 1)
        .step_by(2)
        .flat_map(shell)
}

/// Sets the moments up to order `top`, of the modes up to `degree`.
pub fn gather(
    axes: Axes,
    degree: usize,
    modes: &[Complex64],
    top: usize,
    moments: &mut [Complex64; MOMENTS],
) {
    let tables = &*TABLES;
    each_order(axes, top, |total, scales| {
        let mut powers = Row::default();
        slots_in(total, degree).for_each(|slot| {
            for (sum, entry) in powers.iter_mut().zip(tables.of_modes[total][slot]) {
                *sum += by_parts(entry, modes[slot]);
            }
        });
        let powers: Row = std::array::from_fn(|i| by_parts(powers[i], scales[i]));
        for slot in shell(total) {
            let terms = tables.to_multipoles[slot].iter().zip(powers);
            moments[slot] = terms.map(|(factor, power)| by_parts(*factor, power)).sum();
        }
    });
    turn(&mut moments[..slots(top)], top, axes.direction);
}

/// The transpose of [`gather`], added to `tested`. It leaves `locals` turned.
pub fn scatter(
    axes: Axes,
    degree: usize,
    tested: &mut [Complex64],
    top: usize,
    locals: &mut [Complex64; MOMENTS],
) {
    let tables = &*TABLES;
    turn(&mut locals[..slots(top)], top, axes.direction.conj());
    each_order(axes, top, |total, scales| {
        let mut powers = Row::default();
        for slot in shell(total) {
            for (sum, factor) in powers.iter_mut().zip(tables.to_multipoles[slot]) {
                *sum += by_parts(factor, locals[slot]);
            }
        }
        let powers: Row = std::array::from_fn(|i| by_parts(powers[i], scales[i]));
        slots_in(total, degree).for_each(|slot| {
            let terms = tables.of_modes[total][slot].iter().zip(powers);
            tested[slot] += terms
                .map(|(entry, power)| by_parts(*entry, power))
                .sum::<Complex64>();
        });
    });
}
