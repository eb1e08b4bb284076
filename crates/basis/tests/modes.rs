//! The flux modes and the rules, against orthogonality and exact integrals.

use std::f64::consts::PI;

use poreflux_basis::{Radial, eigenvalue, rule};

fn worst_orthonormality_error(family: &Radial) -> f64 {
    let rule = rule::gauss(300);
    let points: Vec<_> = rule
        .iter()
        .map(|&(e, _)| [e, ((1.0 - e) * (1.0 + e)).sqrt()])
        .collect();
    let table = family.tabulate(&points);
    let rows: Vec<_> = table.chunks(points.len()).collect();
    assert_eq!(rows.len(), family.count());
    let mut worst: f64 = 0.0;
    for (m, p) in rows.iter().enumerate() {
        for (n, q) in rows.iter().enumerate() {
            let product: f64 = (0..rule.len()).map(|i| rule[i].1 * p[i] * q[i]).sum();
            assert!(product.is_finite());
            worst = worst.max((product - f64::from(m == n)).abs());
        }
    }
    worst
}

#[test]
fn both_families_stay_orthonormal_to_degree_128() {
    for order in [0, 1, 7, 64, 128] {
        let even = Radial::legendre(order, (128 - order) / 2 + 1);
        assert!(worst_orthonormality_error(&even) < 1e-12, "order {order}");
        let complete = Radial::complete(order, 133 - order);
        assert!(
            worst_orthonormality_error(&complete) < 1e-11,
            "order {order}"
        );
    }
}

#[test]
fn eigenvalues_match_the_gamma_functions() {
    assert!((eigenvalue(0, 0) - PI / 2.0).abs() < 1e-15);
    assert!((eigenvalue(1, 0) - PI / 4.0).abs() < 1e-15);
    assert!((eigenvalue(0, 1) - PI / 8.0).abs() < 1e-15);
    assert!((eigenvalue(2, 0) - 3.0 * PI / 16.0).abs() < 1e-15);
}

#[test]
fn ring_rules_reach_their_degree() {
    for rings in 0..14 {
        let rules = [
            (rule::rings(rings), 4 * rings),
            (rule::rings_and_centre(rings), 4 * rings + 2),
        ];
        for (rule, limit) in rules {
            for power in (0..limit as i32).step_by(2) {
                let sum: f64 = rule.iter().map(|(eta, w)| w * eta.powi(power)).sum();
                assert!(
                    (sum - 1.0 / f64::from(power + 1)).abs() < 1e-14,
                    "{rings} {power}"
                );
            }
        }
    }
}

#[test]
fn graded_rule_resolves_a_near_singularity_and_a_wave() {
    for scale in [1e-9, 1e-3, 1.0] {
        let rule = rule::graded(2.0, scale, 90.0, 1e-14);
        let f = |x: f64| x.hypot(scale) + (90.0 * x).cos();
        let sum: f64 = rule.iter().map(|&(x, w)| w * f(x)).sum();
        let root = 2f64.hypot(scale) + 0.5 * scale * scale * (2.0 / scale).asinh();
        assert!((sum - root - 180f64.sin() / 90.0).abs() < 1e-13, "{scale}");
    }
}
