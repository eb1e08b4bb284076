use std::f64::consts::PI;

use poreflux_basis::rule::graded;

use super::{DecayingPlane, DecayingSphere};
use crate::{Green, Kernel, MOST_DERIVATIVES, Side};

fn spheres(decay_rate: f64) -> [DecayingSphere; 2] {
    [DecayingSphere::outside, DecayingSphere::inside].map(|new| new(decay_rate).unwrap())
}

fn at(kernel: &dyn Kernel, height: f64, chord: f64) -> (f64, f64) {
    let r = if kernel.side() == Side::Inside {
        1.0 - height
    } else {
        1.0 + height
    };
    let mut values = [height * height + r * chord * chord];
    let mu = values[0].sqrt();
    kernel.evaluate(height, &mut values);
    (mu, values[0])
}

#[test]
fn with_almost_no_decay_the_spheres_have_the_steady_kernels() {
    for (sphere, green) in spheres(1e-40)
        .iter()
        .zip([Green::Exterior, Green::Interior])
    {
        for (height, is_one_of_many) in [
            (0.0, false),
            (1e-9, true),
            (0.03, false),
            (0.6, true),
            (1.0, false),
            (1.0, true),
        ] {
            let ready = sphere.at_height(height, is_one_of_many);
            for chord in (0..300).map(|i| 2.0 * 0.92_f64.powi(i)) {
                let (mu, value) = at(ready.as_deref().unwrap_or(sphere), height, chord);
                let error = mu * (value - green.curvature_term(height, mu)) - 1.0;
                assert!(error.abs() < 4e-14, "{green:?} {height} {chord}: {error:e}");
            }
        }
    }
}

/// The potentials of the densities 1 and cos θ, against the Bessel functions of orders 0 and 1.
#[test]
fn the_spheres_have_the_exact_potentials_of_two_harmonics() {
    for z in [0.5_f64, 3.9, 4.1, 47.0, 60.0, 1e3, 1e8] {
        let fading = (-2.0 * z).exp();
        for sphere in spheres(z * z) {
            for (height, is_one_of_many) in [(0.0, false), (0.2 / z, false), (0.45 / z, true)] {
                let ready = sphere.at_height(height, is_one_of_many);
                let fall = (-z * height).exp();
                let exact = if sphere.side() == Side::Outside {
                    let r = 1.0 + height;
                    [
                        fall / (r * (1.0 + z)),
                        fall * (1.0 + z * r) / (r * r * (z * z + 2.0 * z + 2.0)),
                    ]
                } else {
                    let (r, x) = (1.0 - height, z * (1.0 - height));
                    let sinh = 1.0 - fading;
                    let cosh = 1.0 + fading;
                    let [sinh_x, cosh_x] =
                        [-1.0, 1.0].map(|sign| fall * (1.0 + sign * (-2.0 * x).exp()));
                    let uniform = if DecayingSphere::leaves_out_the_uniform(z * z) {
                        3.0 / (z * z)
                    } else {
                        0.0
                    };
                    [
                        sinh_x / (r * (z * cosh - sinh)) - uniform,
                        (x * cosh_x - sinh_x) / (r * r * ((z * z + 2.0) * sinh - 2.0 * z * cosh)),
                    ]
                };
                let mut sums = [0.0; 2];
                for (angle, weight) in graded(PI.min(60.0 / z), 1e-16 / z, 10.0, 1e-17) {
                    let value = at(
                        ready.as_deref().unwrap_or(&sphere),
                        height,
                        2.0 * (0.5 * angle).sin(),
                    )
                    .1;
                    sums = [0, 1].map(|n| {
                        sums[n] + weight * value * angle.sin() * angle.cos().powi(n as i32)
                    });
                }
                for (sum, exact) in sums.into_iter().zip(exact) {
                    let error = (sum - exact) * (1.0 + z);
                    assert!(
                        error.abs() < 1e-12,
                        "{:?} {z} {height}: {error:e}",
                        sphere.side()
                    );
                }
            }
        }
    }
}

#[test]
fn derivatives_sum_to_the_kernel_nearby_in_both_precisions() {
    for (rate, mu) in [
        (1e-6, 1e-10),
        (1e-6, 1.0),
        (9.0, 0.3),
        (9.0, 1.9),
        (1e4, 0.0625),
        (1e10, 2e-5),
        (1e10, 0.1),
    ] {
        let plane = DecayingPlane::new(rate).unwrap();
        let [outside, inside] = spheres(rate);
        for kernel in [&plane as &dyn Kernel, &outside, &inside] {
            let mut rows = [0.0; 9 * MOST_DERIVATIVES];
            let mut single = [0.0; 9 * MOST_DERIVATIVES];
            kernel.derivatives(&[mu * mu; 9], &mut rows);
            kernel.derivatives_single(&[(mu * mu) as f32; 9], &mut single);
            // At μ = 1 the step leaves its octave, where the last of 20 Chebyshev terms is 270 times its rounding error.
            for (rows, step, allowed) in [(rows, -0.05, 1e-13), (single.map(f64::from), -0.2, 1e-6)]
            {
                let taylor = (0..11).rev().fold(0.0, |sum, m| {
                    rows[9 * m + m % 9] + sum * step / (m + 1) as f64
                });
                let error = mu * (taylor - kernel.on_surface(mu * f64::sqrt(1.0 + step)));
                assert!(
                    error.abs() < allowed,
                    "{:?} {rate} {mu}: {error:e}",
                    kernel.side()
                );
            }
            let mut value = [mu * mu; 9];
            let mut regular = [mu; 9];
            let mut rough = [(mu * mu) as f32; 9];
            kernel.evaluate(0.0, &mut value);
            kernel.regular_part(0.0, &mut regular);
            kernel.evaluate_single(&mut rough);
            let misses = |other: f64| mu * (other - kernel.on_surface(mu)).abs();
            assert!(
                misses(value[0]) < 1e-15
                    && misses(regular[0] + mu.recip()) < 1e-15
                    && misses(rough[0].into()) < 4e-7
            );
        }
    }
}

#[test]
fn rates_out_of_range_are_refused() {
    for rate in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(DecayingPlane::new(rate).is_none() && DecayingSphere::inside(rate).is_none());
    }
}
