//! The true error, against the tolerance asked for and the error estimated.

use poreflux_assembly::{Method, Shortfall};
use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
use poreflux_geometry::{Pore, PoreSet};

use crate::cases::{self, Case};
use crate::support::{Checks, METHODS, Problem, Values, arc, pair, polar, relative, to};

/// An estimate may understate the true error by this factor at most.
const UNDERSTATEMENT: f64 = 2.0;

/// Asks for 1e-2, 1e-3 and so on, down to 10^−`last`. Down to 10^−`owed` it must be reached.
fn sweep(checks: &mut Checks, case: &Case, owed: i32, last: i32) {
    for (digits, method) in (2..=last).flat_map(|digits| METHODS.map(|method| (digits, method))) {
        let tolerance = 10f64.powi(-digits);
        let what = format!("{}, {method}, {tolerance:.0e}", case.name);
        let (values, diagnostics) = case.problem.run(&case.pores, &to(tolerance).method(method));
        let estimate = diagnostics.error_estimate().expect("a tolerance was given");
        if digits <= owed {
            checks.converged(&what, &diagnostics);
        }
        if diagnostics.converged() {
            checks.agree(&what, &values, &case.truth, tolerance + case.accuracy);
            checks.at_most(format!("{what}: estimate"), estimate, tolerance);
        }
        checks.at_most(
            format!("{what}: error, against an estimate of {estimate:.1e}"),
            relative(values.total, case.truth.total),
            UNDERSTATEMENT * estimate + case.accuracy,
        );
    }
}

/// A layout with no outside reference. The truth is a solve to 10^−`digits`.
fn against_itself(name: &str, problem: Problem, pores: PoreSet, digits: i32) -> Case {
    let accuracy = 10f64.powi(-digits);
    Case {
        name: name.into(),
        problem,
        truth: problem.values(&pores, &to(accuracy)),
        pores,
        accuracy,
        source: None,
    }
}

#[test]
fn easy_layouts_reach_every_tolerance() {
    let mut checks = Checks::default();
    for name in [
        "one disc",
        "two discs, d = 4",
        "two discs, d = 2.5",
        "square, radius 1",
        "one cap, chord 0.1",
        "one cap, chord 1",
        "antipodal, d = 0.75",
        "Fibonacci 21, chord 0.1",
        "escape, one cap, chord 0.1",
        "square lattice, area fraction 0.1",
        "hexagonal lattice, area fraction 0.5",
    ] {
        sweep(&mut checks, &cases::named(name), 12, 12);
    }
}

#[test]
fn nearly_touching_layouts_never_claim_too_much() {
    let mut checks = Checks::default();
    for name in [
        "two discs, d = 2.1",
        "two discs, d = 2.01",
        "radii 1 and 0.1, gap 0.2",
        "ten unequal discs",
        "antipodal, d = 0.15",
        "square lattice, area fraction 0.5",
    ] {
        sweep(&mut checks, &cases::named(name), 10, 12);
    }
}

#[test]
fn close_unequal_caps_never_claim_too_much() {
    let mut checks = Checks::default();
    let apart = arc(0.6) + arc(0.15) + 0.02;
    let caps = vec![
        Pore::new([0.0, 0.0, 1.0], 0.6),
        Pore::new(polar(1.0, apart, 1.0), 0.15),
    ];
    let pores = PoreSet::sphere(1.0, caps).unwrap();
    for problem in [Problem::Capture, Problem::Escape] {
        let case = against_itself(&format!("{problem:?}"), problem, pores.clone(), 10);
        sweep(&mut checks, &case, 8, 8);
    }
}

#[test]
fn crowded_layouts_never_claim_too_much() {
    let mut checks = Checks::default();
    for (problem, surface) in [
        (Problem::Capture, SurfaceKind::Plane),
        (Problem::Capture, SurfaceKind::Sphere),
        (Problem::Lattice, SurfaceKind::Periodic),
    ] {
        let layout = Layout::new(Kind::Random).surface(surface).count(8);
        let pores = layout.area_fraction(0.4).radius_spread(0.6).min_gap(0.05);
        let case = against_itself(&surface.to_string(), problem, pores.generate().unwrap(), 9);
        sweep(&mut checks, &case, 7, 7);
    }
}

/// Whether a distant pair gets a stored block or a multipole turns on the tolerance, and its two
/// pores may decide differently. Small steps visit each such choice.
#[test]
fn scattered_pores_keep_the_promise_between_the_powers_of_ten() {
    let mut checks = Checks::default();
    for (problem, surface, kind, count) in [
        (Problem::Capture, SurfaceKind::Sphere, Kind::Clustered, 10),
        (Problem::Escape, SurfaceKind::Sphere, Kind::Random, 30),
        (Problem::Capture, SurfaceKind::Plane, Kind::Random, 30),
        (Problem::Lattice, SurfaceKind::Periodic, Kind::Random, 15),
    ] {
        let layout = Layout::new(kind).surface(surface).count(count);
        let pores = layout
            .area_fraction(0.01)
            .radius_spread(0.5)
            .generate()
            .unwrap();
        let truth = problem.values(&pores, &to(1e-11).method(Method::Dense));
        for step in 0..12 {
            let tolerance = 1e-7 * 10f64.powf(-0.2 * f64::from(step));
            let values = problem.values(&pores, &to(tolerance).method(Method::Iterative));
            let what = format!("{problem:?}, {surface}, {tolerance:.1e}");
            checks.agree(what, &values, &truth, tolerance + 1e-11);
        }
    }
}

/// Here the flux barely moves from one degree to the next while it is still far off. Every
/// degree gives a lower bound, so what a high one adds is error for certain.
#[test]
fn a_tiny_pore_at_a_large_rim_is_not_mistaken_for_converged() {
    let mut checks = Checks::default();
    let pores = pair(0.01, 0.001);
    let (best, diagnostics) = Problem::Capture.run(&pores, &to(1e-12));
    match diagnostics.shortfall() {
        Some(&Shortfall::ClosePair { first, second, .. }) => assert_eq!(first + second, 1),
        other => panic!("expected the pair to be named, not {other:?}"),
    }
    for tolerance in [1e-3, 1e-4, 1e-5, 3e-6, 1e-6] {
        let (values, diagnostics) = Problem::Capture.run(&pores, &to(tolerance));
        let error = best.total / values.total - 1.0;
        if diagnostics.converged() {
            checks.at_most(format!("{tolerance:e}"), error, tolerance);
        }
        let estimate = diagnostics.error_estimate().unwrap();
        checks.at_most(
            format!("{tolerance:e}: estimate"),
            error,
            UNDERSTATEMENT * estimate,
        );
    }
}

#[test]
fn touching_pores_give_their_best_and_say_what_it_is_worth() {
    let mut checks = Checks::default();
    let pores = pair(0.5, 0.0);
    let (best, diagnostics) = Problem::Capture.run(&pores, &to(1e-12));
    assert!(matches!(
        diagnostics.shortfall(),
        Some(Shortfall::ClosePair { .. })
    ));
    let accuracy = diagnostics.error_estimate().unwrap();
    checks.at_most("the best result's estimate", accuracy, 1e-8);
    let case = Case {
        name: "touching".into(),
        problem: Problem::Capture,
        pores,
        accuracy,
        truth: best,
        source: None,
    };
    sweep(&mut checks, &case, 6, 7);
}

#[test]
fn a_tolerance_below_rounding_is_not_claimed() {
    let case = cases::named("two discs, d = 4");
    for method in METHODS {
        let (values, diagnostics) = case.problem.run(&case.pores, &to(1e-20).method(method));
        assert!(matches!(diagnostics.shortfall(), Some(Shortfall::Rounding)));
        Checks::default().agree(method, &values, &case.truth, 1e-12);
    }
}

#[test]
fn equal_touching_pores_reach_the_default_tolerance_and_share_alike() {
    let pores = pair(1.0, 0.0);
    let (values, diagnostics) = Problem::Capture.run(&pores, &to(1e-8));
    assert!(
        diagnostics.converged() && diagnostics.max_degree() < 60,
        "{diagnostics:?}"
    );
    assert!(relative(values.parts[0], values.parts[1]) < 1e-6);
}

/// Mirror images share alike at any degree, but the middle pore of three does not.
#[test]
fn three_equal_touching_pores_keep_the_promise_on_each() {
    let discs = [0.0, 2.0, 4.0].map(|x| Pore::new([x, 0.0, 0.0], 1.0));
    let pores = PoreSet::plane(discs.to_vec()).unwrap();
    // From a separate solver's Bessel integrals at degrees 48, 68 and 96, extrapolated.
    let truth = Values {
        total: 7.781_512_030_06,
        parts: vec![2.808_178_306_9, 2.165_155_416_3, 2.808_178_306_9],
    };
    let mut checks = Checks::default();
    for tolerance in [1e-5, 1e-7, 1e-8] {
        let values = Problem::Capture.values(&pores, &to(tolerance));
        checks.agree(tolerance, &values, &truth, tolerance);
    }
}

#[test]
fn a_lack_of_memory_is_not_blamed_on_the_pores() {
    let pores = pair(0.5, 0.02);
    let options = to(1e-11);
    let (_, cramped) = Problem::Capture.run(&pores, &options.clone().memory_limit(60_000));
    assert_eq!(cramped.shortfall(), Some(&Shortfall::Memory));
    assert!(Problem::Capture.run(&pores, &options).1.converged());
}

/// The estimate barely falls over the first degrees here, which must not end the search.
#[test]
fn a_pore_in_the_hole_of_a_cap_reaches_a_loose_tolerance() {
    let caps = vec![
        Pore::new([0.0, 0.0, 1.0], 1.9975),
        Pore::new([0.0, 0.0, -1.0], 0.05),
    ];
    let values = Problem::Escape.values(&PoreSet::sphere(1.0, caps).unwrap(), &to(0.5));
    assert!(relative(values.total, 1.0 / 15.0) < 0.5);
}
