//! Ring kernels against exact potentials, and the fixed rule against the adaptive one.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, PI, TAU};

use poreflux_kernels::quadrature::{Accuracy, qagp};
use poreflux_kernels::{Green, Ring, RingError, RingRule};

const ALL: [Green; 3] = [Green::Plane, Green::Exterior, Green::Interior];
const ACCURACY: Accuracy = Accuracy::new(1e-12, 1e-12);

fn kernel(green: Green, order: usize, point: f64, ring: f64) -> f64 {
    Ring::new(green, point, ring)
        .unwrap()
        .harmonic(order)
        .unwrap()
        .value
}

#[test]
fn the_charged_disc_has_its_exact_potential() {
    for point in [0.2, 0.9, 1.5, 40.0_f64] {
        let integrand = |s: f64| FRAC_2_PI * s.sin() * kernel(Green::Plane, 0, point, s.sin());
        let potential = qagp(
            integrand,
            &[0.0, point.min(1.0).asin(), FRAC_PI_2],
            ACCURACY,
        );
        let exact = FRAC_2_PI * point.recip().min(1.0).asin();
        assert!(
            (potential.unwrap().value - exact).abs() < 1e-12,
            "at {point}"
        );
    }
}

#[test]
fn spherical_harmonics_have_their_multipliers() {
    // sin^j θ cos^k θ cos jφ is a harmonic of degree j + k when k is 0 or 1.
    for (order, k) in [(0, 0), (0, 1), (1, 0), (2, 1), (7, 1)] {
        let harmonic = |chord: f64| {
            let z = 1.0 - 0.5 * chord * chord;
            (1.0 - z * z).sqrt().powi(order) * z.powi(k)
        };
        let degree = f64::from(order + k);
        let inside = if degree == 0.0 { 0.2 } else { 1.0 / degree };
        for (green, factor) in [
            (Green::Exterior, 1.0 / (degree + 1.0)),
            (Green::Interior, inside),
        ] {
            for point in [0.5, 1.7] {
                let integrand =
                    |eta| harmonic(eta) * kernel(green, order as usize, point, eta) * eta;
                let potential = qagp(integrand, &[0.0, point, 2.0], ACCURACY).unwrap().value;
                let error = potential - factor * harmonic(point);
                assert!(error.abs() < 1e-12, "{green:?}, degree {degree}: {error:e}");
            }
        }
    }
}

#[test]
fn a_point_off_the_surface_matches_the_sum_around_the_ring() {
    let point = 0.7;
    let radius = 1.1;
    let height = 0.25;
    let order = 3;
    for green in ALL {
        let place = |chord: f64, azimuth: f64, height: f64| {
            let across = chord * (1.0 - 0.25 * chord * chord).sqrt();
            let z = 1.0 - 0.5 * chord * chord;
            let (across, z) = match green {
                Green::Plane => (chord, height),
                Green::Exterior => (across * (1.0 + height), z * (1.0 + height)),
                _ => (across * (1.0 - height), z * (1.0 - height)),
            };
            [across * azimuth.cos(), across * azimuth.sin(), z]
        };
        let step = TAU / 400.0;
        let term = |tau: f64| {
            let g = green.off_surface(place(point, 0.0, height), place(radius, tau, 0.0));
            step * g * (order as f64 * tau).cos()
        };
        let sum: f64 = (0..400).map(|i| term(step * f64::from(i))).sum();
        let ring = Ring::with_gap(green, point, radius - point, height).unwrap();
        assert!(
            (ring.harmonic(order).unwrap().value - sum).abs() < 1e-14,
            "{green:?}"
        );
    }
}

#[test]
fn the_logarithmic_limit_holds_for_gaps_below_rounding_at_any_scale() {
    for (radius, closeness) in [(1.0, 1e-10), (1e-150, 1e-30), (1e150, 1e-100_f64)] {
        let ring = Ring::with_gap(Green::Plane, radius, closeness * radius, 0.0).unwrap();
        // H_0 → log(8r/gap)/(πr), and H_0 − H_1 → 2/(πr).
        let limit = (8.0 / closeness).ln();
        for (order, exact) in [(0, limit), (1, limit - 2.0)] {
            let scaled = PI * radius * ring.harmonic(order).unwrap().value;
            assert!(
                (scaled / exact - 1.0).abs() < 1e-13 + closeness,
                "{scaled} for {exact}"
            );
        }
    }
}

#[test]
fn the_fixed_rule_matches_the_adaptive_one() {
    for max_order in [0, 5, 128] {
        let rule = RingRule::new(max_order);
        let mut kernels = vec![0.0; max_order + 2];
        for green in ALL {
            for point in [1e-9, 0.03, 1.0, 1.999] {
                for closeness in [-1.0, -0.6, -0.1, -3e-3, 1e-4, 1e-8, -1e-13, 1e-25] {
                    let ring = Ring::with_gap(green, point, closeness * point, 0.0).unwrap();
                    rule.harmonics(&ring, &mut kernels);
                    let scale = kernels[0].abs().max(1.0);
                    for order in [0, max_order / 3, max_order] {
                        let error = (kernels[order] - ring.harmonic(order).unwrap().value) / scale;
                        assert!(error.abs() < 2e-14, "{ring:?}, order {order}: {error:e}");
                    }
                    assert!(kernels[max_order + 1].is_nan());
                }
            }
        }
    }
}

#[test]
fn the_poles_are_ordinary_points() {
    for (point, ring) in [(0.0, 2.0), (2.0, 0.0)] {
        let error = kernel(Green::Exterior, 0, point, ring) - Green::Exterior.on_surface(2.0);
        assert!(error.abs() < 1e-15);
    }
}

#[test]
fn impossible_rings_are_errors() {
    for radius in [0.0, 0.5, 2.0] {
        assert_eq!(
            Ring::new(Green::Exterior, radius, radius).unwrap_err(),
            RingError::OnRing
        );
    }
    let cases = [
        (-1.0, 2.0, 0.0),
        (1.0, 1.5, 0.0),
        (f64::NAN, 0.1, 0.0),
        (1.0, 0.1, 1.5),
    ];
    for (point, gap, height) in cases {
        let outcome = Ring::with_gap(Green::Interior, point, gap, height);
        assert!(matches!(outcome, Err(RingError::OutOfRange { .. })));
    }
}
