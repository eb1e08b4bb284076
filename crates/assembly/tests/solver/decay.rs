//! Decay in the bulk.

use std::f64::consts::PI;

use poreflux_assembly::{Method, Options, SolveError, escape, solve};
use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};

use crate::cases;
use crate::support::{Checks, METHODS, Problem, cap, largest_difference, pair, relative, to};

#[test]
fn the_reference_cases_hold_by_both_methods() {
    let mut checks = Checks::default();
    let cases = cases::unsteady("decay_rate");
    assert_eq!(cases.len(), 2);
    for line in cases {
        let case = cases::read(&line);
        for (tolerance, method) in [1e-3, 1e-6, 1e-9]
            .into_iter()
            .flat_map(|tolerance| METHODS.map(|method| (tolerance, method)))
        {
            let options = to(tolerance)
                .method(method)
                .decay_rate(line["decay_rate"].as_f64().unwrap());
            let (values, diagnostics) = case.problem.run(&case.pores, &options);
            checks.converged(&case.name, &diagnostics);
            checks.agree(
                format!("{} to {tolerance}", case.name),
                &values,
                &case.truth,
                tolerance + case.accuracy,
            );
        }
    }
}

#[test]
fn a_cap_that_covers_the_sphere_has_the_exact_flux_and_field() {
    let mut checks = Checks::default();
    let whole = cap(2.0, 4.0 - 1e-9);
    for z in [1e-3, 0.7, 20.0] {
        let source = [0.0, 1.2, 1.7];
        let points = vec![[2.05, 0.0, 0.0], [0.0, 0.0, 3.0]];
        let chance = |r: f64| 2.0 / r * f64::exp(-z * (r - 2.0));
        let capture = solve(
            &whole,
            &to(1e-8).decay_rate(z * z).source(source).points(points),
        )
        .unwrap();
        // With or without decay, the estimate cannot vouch for points beside so small a hole.
        let alone = solve(&whole, &to(1e-8).decay_rate(z * z)).unwrap();
        checks.converged(z, alone.diagnostics());
        checks.at_most(
            z,
            relative(capture.flux(), 8.0 * PI * (1.0 + 2.0 * z)),
            1e-8,
        );
        let chances = [
            capture.hit_probability().unwrap(),
            capture.capture_probability(),
        ]
        .concat();
        checks.at_most(
            z,
            largest_difference(&chances, &[1.2_f64.hypot(1.7), 2.05, 3.0].map(chance)),
            1e-6,
        );
        checks.that(capture.kappa().is_none(), "no trapping rate");
    }
}

#[test]
fn with_fast_decay_each_pore_passes_its_area_and_half_its_perimeter() {
    let z = 3000.0;
    let flux = solve(&pair(1.0, 0.1), &to(1e-9).decay_rate(z * z))
        .unwrap()
        .flux();
    // The next term is π/4z for each disc, and Laplace's transform of 1/√(πt) is z/s.
    assert!(
        relative(flux, 2.0 * (PI * z + PI + 0.25 * PI / z)) < 1e-9,
        "{flux}"
    );
}

#[test]
fn the_tree_keeps_the_promise_against_direct_sums() {
    let mut checks = Checks::default();
    for surface in [SurfaceKind::Plane, SurfaceKind::Sphere] {
        let pores = Layout::new(Kind::Random)
            .surface(surface)
            .count(2000)
            .area_fraction(0.03)
            .generate()
            .unwrap();
        for az in [0.003, 0.2, 3.0] {
            let rate = (az / pores.pores()[0].radius).powi(2);
            let truth = Problem::Capture.values(&pores, &to(1e-9).decay_rate(rate).direct_sums());
            let values = Problem::Capture.values(&pores, &to(1e-7).decay_rate(rate));
            checks.agree(format!("{surface}, {az}"), &values, &truth, 1e-7);
        }
    }
}

#[test]
fn no_decay_is_the_steady_state_and_bad_rates_are_refused() {
    let discs = pair(1.0, 2.0);
    let ball = cap(1.0, 0.3);
    let with = |rate: f64| Options::default().decay_rate(rate);
    for pores in [&discs, &ball] {
        let steady = solve(pores, &Options::default()).unwrap().flux();
        for rate in [0.0, 1e-320, 1e-150, 1e-20] {
            assert!(relative(solve(pores, &with(rate)).unwrap().flux(), steady) < 1e-8);
        }
    }
    for rate in [-1.0, f64::NAN, f64::INFINITY, 2e7] {
        assert_eq!(
            solve(&discs, &with(rate)).err(),
            Some(SolveError::BadDecayRate)
        );
    }
    for (options, name) in [
        (with(1.0).thickness(0.0), "thickness"),
        (with(1.0).method(Method::Paper), "paper"),
        (with(1.0).times(vec![1.0]), "times"),
    ] {
        assert!(
            solve(&discs, &options)
                .unwrap_err()
                .to_string()
                .contains(name)
        );
    }
    assert!(matches!(
        escape(&ball, &with(1.0)),
        Err(SolveError::UnusedOption { .. })
    ));
}
