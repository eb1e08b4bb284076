//! The kernel of a sphere whose pores open to both sides.

use pulp::Simd;

use crate::kernel::Sealed;
use crate::lanes::{self, Derivatives, OfDistance};
use crate::laplace::on_a_sphere;
use crate::{Ewald, Kernel, Mixture, OwnBlock, Precision, Side, Wide};

/// The mean of [`Green::Exterior`](crate::Green::Exterior) and [`Green::Interior`](crate::Green::Interior)
/// on the unit sphere, in which their logarithms cancel: 1/μ − ½ log(1 + μ/2) − 9/20.
///
/// It gives half the difference between the potentials on the two sides, for a density that enters
/// on one and leaves on the other. Off the surface it has no meaning, and is NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TwoSidedSphere;

const CONSTANT: f64 = -0.45;

/// Its share of the inner kernel.
const INSIDE: f64 = 0.5;

/// g, with or without its 1/μ.
#[derive(Clone, Copy)]
struct OnSurface<const WHOLE: bool>;

impl<const WHOLE: bool> OfDistance for OnSurface<WHOLE> {
    #[inline(always)]
    fn begin<S: Simd, P: Precision>(self, mu: Wide<S, P>) -> [Wide<S, P>; 2] {
        let singular = if WHOLE { mu.recip() } else { mu.all(0.0) };
        [singular + CONSTANT, mu * 0.5 + 1.0]
    }

    #[inline(always)]
    fn end<S: Simd, P: Precision>(self, [plain, argument]: [Wide<S, P>; 2]) -> Wide<S, P> {
        argument.ln().mul_add(plain.all(-0.5), plain)
    }
}

impl Derivatives for TwoSidedSphere {
    #[inline(always)]
    fn at<S: Simd, P: Precision, const N: usize>(self, mu: Wide<S, P>) -> [Wide<S, P>; N] {
        let inverse = mu.recip();
        let value = OnSurface::<true>.end([inverse + CONSTANT, mu * 0.5 + 1.0]);
        on_a_sphere(INSIDE, [mu, inverse, value])
    }
}

impl Sealed for TwoSidedSphere {}

impl Kernel for TwoSidedSphere {
    fn side(&self) -> Side {
        Side::Outside
    }

    fn on_surface(&self, mu: f64) -> f64 {
        mu.recip() - 0.5 * (0.5 * mu).ln_1p() + CONSTANT
    }

    fn evaluate(&self, height: f64, squares: &mut [f64]) {
        match height == 0.0 {
            true => lanes::map::<true, _>(OnSurface::<true>, squares),
            false => squares.fill(f64::NAN),
        }
    }

    fn regular_part(&self, height: f64, distances: &mut [f64]) {
        match height == 0.0 {
            true => lanes::map::<false, _>(OnSurface::<false>, distances),
            false => distances.fill(f64::NAN),
        }
    }

    fn derivatives(&self, squares: &[f64], rows: &mut [f64]) {
        lanes::tabulate(*self, squares, rows);
    }

    fn evaluate_single(&self, squares: &mut [f32]) {
        lanes::map::<true, _>(OnSurface::<true>, squares);
    }

    fn derivatives_single(&self, squares: &[f32], rows: &mut [f32]) {
        lanes::tabulate(*self, squares, rows);
    }

    fn own_block(&self) -> OwnBlock {
        OwnBlock::Quadrature
    }

    fn mixture(&self) -> Option<Mixture> {
        Some(Mixture::Sphere { logarithm: INSIDE })
    }

    fn name(&self) -> Option<&'static str> {
        Some("two-sided")
    }

    fn decay_rate(&self) -> f64 {
        0.0
    }

    fn fading(&self) -> f64 {
        0.0
    }

    fn at_height(&self, _: f64, _: bool) -> Option<Box<dyn Kernel>> {
        None
    }

    fn logarithm(&self) -> f64 {
        0.0
    }

    fn uniform_potential(&self) -> Option<f64> {
        Some(0.6)
    }

    fn lattice_sum(&self, _: [[f64; 2]; 2]) -> Option<Ewald> {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Green, MOST_DERIVATIVES};

    #[test]
    fn it_and_its_derivatives_are_the_mean_of_the_two_sides() {
        let squares: Vec<f64> = (0..40).map(|step| 4.0 * 0.6_f64.powi(step)).collect();
        let kernels: [&dyn Kernel; 3] = [&TwoSidedSphere, &Green::Exterior, &Green::Interior];
        let [mean, outside, inside] = kernels.map(|kernel| {
            let mut rows = vec![0.0; MOST_DERIVATIVES * squares.len()];
            kernel.derivatives(&squares, &mut rows);
            let mut values = squares.clone();
            kernel.evaluate(0.0, &mut values);
            rows.extend(values);
            rows.extend(
                squares
                    .iter()
                    .map(|square| kernel.on_surface(square.sqrt())),
            );
            rows
        });
        for ((mean, outside), inside) in mean.iter().zip(outside).zip(inside) {
            assert!(
                (2.0 * mean - outside - inside).abs()
                    < 1e-14 * (1.0 + outside.abs() + inside.abs())
            );
        }
    }
}
