//! The Green's functions against their series and limits.

use std::f64::consts::TAU;

use poreflux_kernels::Green;

const POLE: [f64; 3] = [0.0, 0.0, 1.0];

/// Σ coefficient(n) P_n(x) over the first 400 degrees.
fn legendre_series(x: f64, coefficient: impl Fn(f64) -> f64) -> f64 {
    let mut below = 0.0;
    let mut legendre = 1.0;
    let mut sum = 0.0;
    for n in (0..400).map(f64::from) {
        sum += coefficient(n) * legendre;
        (below, legendre) = (
            legendre,
            ((2.0 * n + 1.0) * x * legendre - n * below) / (n + 1.0),
        );
    }
    sum
}

#[test]
fn spheres_match_their_expansions_in_harmonics() {
    for angle in [0.0, 0.4, 1.7, 3.1_f64] {
        let at = |r: f64| [r * angle.sin(), 0.0, r * angle.cos()];
        for r in [1.2, 3.0, 1e4, 1e12, 1e200_f64] {
            let term = |n: f64| (2.0 * n + 1.0) / (n + 1.0) * r.powf(-n - 1.0);
            let exact = legendre_series(angle.cos(), term) / (2.0 * TAU);
            let error = Green::Exterior.off_surface(at(r), POLE) / exact - 1.0;
            assert!(error.abs() < 1e-14, "outside, r = {r}: {error:e}");
        }
        for r in [0.0, 1e-9, 0.3, 0.85_f64] {
            // The radial part has a uniform Laplacian and no mean over the ball.
            let radial = 0.5 * r * r - 0.3;
            let term = |n: f64| {
                if n == 0.0 {
                    radial
                } else {
                    (2.0 + 1.0 / n) * r.powf(n)
                }
            };
            let exact = legendre_series(angle.cos(), term) / (2.0 * TAU);
            let error = Green::Interior.off_surface(at(r), POLE) - exact;
            assert!(error.abs() < 1e-14, "inside, r = {r}: {error:e}");
        }
    }
}

#[test]
fn values_off_the_surface_meet_those_on_it() {
    for green in [Green::Plane, Green::Exterior, Green::Interior] {
        for mu in [1e-9, 1e-5, 0.1, 1.3, 2.0_f64] {
            let (x, y) = match green {
                Green::Plane => ([0.0, mu, 0.0], [0.0; 3]),
                _ => (
                    [mu * (1.0 - 0.25 * mu * mu).sqrt(), 0.0, 1.0 - 0.5 * mu * mu],
                    POLE,
                ),
            };
            let error = TAU * green.off_surface(x, y) / green.on_surface(mu) - 1.0;
            assert!(error.abs() < 5e-15, "{green:?} at {mu}: {error:e}");
        }
    }
}

#[test]
fn logarithms_keep_their_digits_at_tiny_distances() {
    let mu = 1e-9_f64;
    let outside = 0.5 * (0.5 * mu).ln() - 0.25 * mu;
    let inside = -0.5 * (0.5 * mu).ln() - 0.25 * mu - 0.9;
    assert!((Green::Exterior.curvature_term(0.0, mu) - outside).abs() < 4e-15);
    assert!((Green::Interior.curvature_term(0.0, mu) - inside).abs() < 4e-15);
}

#[test]
fn a_point_that_is_not_a_number_gives_none() {
    for green in [Green::Plane, Green::Exterior, Green::Interior] {
        assert!(green.off_surface([f64::NAN, 0.0, 1.0], POLE).is_nan());
    }
}
