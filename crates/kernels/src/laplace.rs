//! Laplace's three Green's functions as kernels, for many distances at once.

use pulp::Simd;

use crate::kernel::Sealed;
use crate::lanes::{self, Derivatives, OfDistance};
use crate::{Ewald, Green, Kernel, MOST_DERIVATIVES, Mixture, OwnBlock, Precision, Side, Wide};

impl Sealed for Green {}

impl Kernel for Green {
    fn side(&self) -> Side {
        match self {
            Self::Plane => Side::Above,
            Self::Exterior => Side::Outside,
            Self::Interior => Side::Inside,
        }
    }

    fn on_surface(&self, mu: f64) -> f64 {
        Green::on_surface(*self, mu)
    }

    fn evaluate(&self, height: f64, squares: &mut [f64]) {
        lanes::map::<true, _>(AtHeight::<true>(*self, height), squares);
    }

    fn regular_part(&self, height: f64, distances: &mut [f64]) {
        lanes::map::<false, _>(AtHeight::<false>(*self, height), distances);
    }

    fn derivatives(&self, squares: &[f64], rows: &mut [f64]) {
        lanes::tabulate(*self, squares, rows);
    }

    fn evaluate_single(&self, squares: &mut [f32]) {
        lanes::map::<true, _>(AtHeight::<true>(*self, 0.0), squares);
    }

    fn derivatives_single(&self, squares: &[f32], rows: &mut [f32]) {
        lanes::tabulate(*self, squares, rows);
    }

    fn own_block(&self) -> OwnBlock {
        match self {
            Self::Plane => OwnBlock::Identity,
            Self::Exterior | Self::Interior => OwnBlock::Quadrature,
        }
    }

    fn mixture(&self) -> Option<Mixture> {
        Some(match self {
            Self::Plane => Mixture::Plane { decay_rate: 0.0 },
            Self::Exterior => Mixture::Sphere { logarithm: 0.0 },
            Self::Interior => Mixture::Sphere { logarithm: 1.0 },
        })
    }

    fn name(&self) -> Option<&'static str> {
        Some(match self {
            Self::Plane => "plane",
            Self::Exterior => "exterior",
            Self::Interior => "interior",
        })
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
        match self {
            Self::Plane => 0.0,
            Self::Exterior => 0.5,
            Self::Interior => -0.5,
        }
    }

    fn uniform_potential(&self) -> Option<f64> {
        match self {
            Self::Plane => None,
            Self::Exterior => Some(1.0),
            Self::Interior => Some(0.2),
        }
    }

    fn lattice_sum(&self, vectors: [[f64; 2]; 2]) -> Option<Ewald> {
        match self {
            Self::Plane => Ewald::new(vectors),
            Self::Exterior | Self::Interior => None,
        }
    }
}

/// g at a height, with or without its 1/μ. It is a plain term, less half a logarithm.
#[derive(Clone, Copy)]
struct AtHeight<const WHOLE: bool>(Green, f64);

impl<const WHOLE: bool> AtHeight<WHOLE> {
    /// The plain term and the logarithm's argument. The caller already has 1/μ.
    #[inline(always)]
    fn parts<S: Simd, P: Precision>(self, mu: Wide<S, P>, inverse: Wide<S, P>) -> [Wide<S, P>; 2] {
        let Self(green, height) = self;
        let singular = if WHOLE { inverse } else { mu.all(-0.0) };
        match green {
            Green::Plane => [singular; 2],
            Green::Exterior if height == 0.0 => [singular, inverse + inverse + 1.0],
            Green::Exterior => {
                // Far away, 1 + x rounds off the digits that matter, so they are put back.
                let x = mu.all(2.0) / (mu + height);
                let sum = x + 1.0;
                [singular - (x - (sum - 1.0)) / (sum + sum), sum]
            }
            Green::Interior => {
                let s = height * (2.0 - height);
                [singular - (0.25 * s + 0.9), (mu * (mu + 2.0) + s) * 0.25]
            }
        }
    }
}

impl<const WHOLE: bool> OfDistance for AtHeight<WHOLE> {
    #[inline(always)]
    fn begin<S: Simd, P: Precision>(self, mu: Wide<S, P>) -> [Wide<S, P>; 2] {
        self.parts(mu, mu.recip())
    }

    #[inline(always)]
    fn end<S: Simd, P: Precision>(self, [plain, argument]: [Wide<S, P>; 2]) -> Wide<S, P> {
        match self.0 {
            Green::Plane => plain,
            Green::Exterior | Green::Interior => argument.ln().mul_add(plain.all(-0.5), plain),
        }
    }
}

impl Derivatives for Green {
    #[inline(always)]
    fn at<S: Simd, P: Precision, const N: usize>(self, mu: Wide<S, P>) -> [Wide<S, P>; N] {
        let inverse = mu.recip();
        let whole = AtHeight::<true>(self, 0.0);
        let known = [mu, inverse, whole.end(whole.parts(mu, inverse))];
        match self {
            Self::Plane => on_a_plane(known),
            Self::Exterior => on_a_sphere(0.0, known),
            Self::Interior => on_a_sphere(1.0, known),
        }
    }
}

/// For each m: the m-th falling powers of −½ and of m, and the binomial coefficient of ½.
const FACTORS: [[f64; 3]; MOST_DERIVATIVES] = {
    let mut factors = [[1.0; 3]; MOST_DERIVATIVES];
    let mut m = 1;
    while m < factors.len() {
        let [root, factorial, binomial] = factors[m - 1];
        let x = m as f64;
        factors[m] = [root * (0.5 - x), factorial * x, binomial * (1.5 - x) / x];
        m += 1;
    }
    factors
};

/// s^m d^m g/ds^m for m below `N`, where s = μ². The caller already has μ, 1/μ and g.
#[inline(always)]
fn on_a_plane<S: Simd, P: Precision, const N: usize>(
    [_, inverse, value]: [Wide<S, P>; 3],
) -> [Wide<S, P>; N] {
    let mut jet = [value; N];
    for m in 1..N {
        jet[m] = inverse * FACTORS[m][0];
    }
    jet
}

/// The same for a mean of the sphere's two kernels, with this share of the inner one.
#[inline(always)]
pub(crate) fn on_a_sphere<S: Simd, P: Precision, const N: usize>(
    share: f64,
    known: [Wide<S, P>; 3],
) -> [Wide<S, P>; N] {
    let mut jet = on_a_plane(known);
    let mu = known[0];
    let inside = 0.5 * share;
    // With s → s(1 + ε), the logarithm's slope is (y − inside)/(1 + ε), y = ½/(2 + μ√(1 + ε)).
    let mut y = [mu.all(0.5) / (mu + 2.0); N];
    let ratio = mu * y[0] * -2.0;
    let mut slope = mu.all(inside);
    for n in 0..N - 1 {
        if n > 0 {
            let mut sum = y[0] * FACTORS[n][2];
            for i in 1..n {
                sum = y[i].mul_add(mu.all(FACTORS[n - i][2]), sum);
            }
            y[n] = sum * ratio;
        }
        slope = y[n] - slope;
        jet[n + 1] = slope.mul_add(mu.all(FACTORS[n][1]), jet[n + 1]);
    }
    jet
}

#[cfg(test)]
mod tests {
    use super::*;

    const KERNELS: [Green; 3] = [Green::Plane, Green::Exterior, Green::Interior];

    #[test]
    fn batches_match_the_closed_forms() {
        let distances: Vec<f64> = (0..901).map(|i| 2.0 * 0.977f64.powi(i)).collect();
        for (green, height) in KERNELS.into_iter().flat_map(|g| [(g, 0.0), (g, 0.3)]) {
            let mut values: Vec<f64> = distances.iter().map(|mu| mu * mu).collect();
            green.evaluate(height, &mut values);
            for (mu, value) in distances.iter().zip(values) {
                let exact = 1.0 / mu + green.curvature_term(height, *mu);
                assert!(
                    (value - exact).abs() < 1e-15 * (1.0 + 1.0 / mu),
                    "{green:?} {mu}"
                );
            }
        }
    }

    #[test]
    fn single_precision_has_six_digits() {
        let squares: Vec<f32> = (0..301).map(|i| 4.0 * 0.9f32.powi(i)).collect();
        for green in KERNELS {
            let mut values = squares.clone();
            green.evaluate_single(&mut values);
            for (square, value) in squares.iter().zip(values) {
                let mu = f64::from(*square).sqrt();
                assert!(
                    (f64::from(value) - green.on_surface(mu)).abs() < 3e-7 * (1.0 + 1.0 / mu),
                    "{green:?} {mu}"
                );
            }
        }
    }

    #[test]
    fn derivatives_sum_to_the_kernel_nearby() {
        for (green, mu) in KERNELS.into_iter().flat_map(|g| [(g, 0.01), (g, 1.7)]) {
            let mut rows = [0.0; 9 * MOST_DERIVATIVES];
            green.derivatives(&[mu * mu; 9], &mut rows);
            let step: f64 = 0.05;
            let taylor = (0..11).rev().fold(0.0, |sum, m| {
                rows[9 * m + m % 9] + sum * step / (m + 1) as f64
            });
            let exact = green.on_surface(mu * (1.0 + step).sqrt());
            assert!((taylor - exact).abs() < 1e-14 / mu, "{green:?} {mu}");
        }
    }
}
