//! The kernels for many distances at once, in vector instructions chosen at run time.
//!
//! This module serves the solver and is not part of the crate's stable interface.

mod wide;

use pulp::{Arch, Scalar, Simd, WithSimd};

pub use wide::Wide;

use crate::Green;

/// Replaces each squared distance by 2πG, for a point at `height` from the surface.
pub fn evaluate(green: Green, height: f64, squares: &mut [f64]) {
    struct Batch<'a>(Green, f64, &'a mut [f64]);
    impl WithSimd for Batch<'_> {
        type Output = ();
        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let (vectors, rest) = S::as_mut_simd_f64s(self.2);
            evaluate_vectors(simd, self.0, self.1, vectors);
            evaluate_vectors(Scalar::new(), self.0, self.1, rest);
        }
    }
    Arch::new().dispatch(Batch(green, height, squares));
}

#[inline(always)]
fn evaluate_vectors<S: Simd>(simd: S, green: Green, height: f64, squares: &mut [S::f64s]) {
    // Short loops overlap better than one long chain of roots, divisions and logarithms.
    for run in squares.chunks_mut(64) {
        for square in &mut *run {
            *square = Wide(simd, *square).sqrt().1;
        }
        for distance in run {
            let (mu, inverse) = (Wide(simd, *distance), Wide(simd, *distance).recip());
            *distance = (inverse + curvature_term(green, height, mu, inverse)).1;
        }
    }
}

/// [`Green::curvature_term`] in each lane. The caller already has μ and 1/μ.
#[inline(always)]
pub fn curvature_term<S: Simd>(
    green: Green,
    height: f64,
    mu: Wide<S>,
    inverse: Wide<S>,
) -> Wide<S> {
    match green {
        Green::Plane => mu.all(-0.0),
        Green::Exterior if height == 0.0 => (inverse + inverse + 1.0).ln() * -0.5,
        Green::Exterior => {
            // Far away, 1 + x rounds off the digits that matter, so they are put back.
            let x = mu.all(2.0) / (mu + height);
            let sum = x + 1.0;
            (sum.ln() + (x - (sum - 1.0)) / sum) * -0.5
        }
        Green::Interior => {
            let s = height * (2.0 - height);
            ((mu * (mu + 2.0) + s) * 0.25).ln() * -0.5 - (0.25 * s + 0.9)
        }
    }
}

/// The factor of log μ in the kernel at small μ.
pub fn logarithm_factor(green: Green) -> f64 {
    match green {
        Green::Plane => 0.0,
        Green::Exterior => 0.5,
        Green::Interior => -0.5,
    }
}

/// For each m: the m-th falling powers of −½ and of m, and the binomial coefficient of ½.
const FACTORS: [[f64; 3]; 16] = {
    let (mut factors, mut m) = ([[1.0; 3]; 16], 1);
    while m < factors.len() {
        let ([root, factorial, binomial], x) = (factors[m - 1], m as f64);
        factors[m] = [root * (0.5 - x), factorial * x, binomial * (1.5 - x) / x];
        m += 1;
    }
    factors
};

/// s^m d^m g/ds^m for m below `N`, where s = μ². The caller already has μ, 1/μ and g.
#[inline(always)]
pub fn derivatives<S: Simd, const N: usize>(
    green: Green,
    [mu, inverse, value]: [Wide<S>; 3],
) -> [Wide<S>; N] {
    let mut jet = [value; N];
    for m in 1..N {
        jet[m] = inverse * FACTORS[m][0];
    }
    let inside = match green {
        Green::Plane => return jet,
        Green::Exterior => 0.0,
        Green::Interior => 0.5,
    };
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
            evaluate(green, height, &mut values);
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
    fn derivatives_sum_to_the_kernel_nearby() {
        for (green, mu) in KERNELS.into_iter().flat_map(|g| [(g, 0.01), (g, 1.7)]) {
            let wide = Wide::splat(Scalar::new(), mu);
            let jet =
                derivatives::<_, 11>(green, [wide, wide.recip(), wide.all(green.on_surface(mu))]);
            let step: f64 = 0.05;
            let taylor = (0..11)
                .rev()
                .fold(0.0, |sum, m| jet[m].1 + sum * step / (m + 1) as f64);
            let exact = green.on_surface(mu * (1.0 + step).sqrt());
            assert!((taylor - exact).abs() < 1e-14 / mu, "{green:?} {mu}");
        }
    }
}
