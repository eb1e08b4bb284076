//! Agreement with a separate solver, and with exact limits.

use std::f64::consts::PI;

use poreflux_assembly::{Method, Options, solve};
use poreflux_geometry::layout;

use crate::cases;
use crate::support::{Checks, LOCAL, METHODS, Problem, cap, largest_difference, relative, to};

fn every_case(method: Method) {
    let mut checks = Checks::default();
    let cases = cases::all();
    assert_eq!(cases.len(), 34);
    for case in cases {
        let name = &case.name;
        let tolerance = 1e-10;
        let options = to(tolerance).method(method);
        let bound = tolerance + case.accuracy;
        let diagnostics = match case.source {
            Some(source) => {
                let capture = solve(&case.pores, &options.source(source)).unwrap();
                let hits = capture.hit_probability().unwrap();
                checks.at_most(
                    name,
                    largest_difference(hits, &case.truth.parts),
                    LOCAL * bound,
                );
                capture.diagnostics().clone()
            }
            None => {
                let (values, diagnostics) = case.problem.run(&case.pores, &options);
                checks.agree(name, &values, &case.truth, bound);
                diagnostics
            }
        };
        checks.converged(name, &diagnostics);
        assert_eq!(diagnostics.method(), method, "{name}");
    }
}

#[test]
fn dense_gives_every_case() {
    every_case(Method::Dense);
}

#[test]
fn iterative_gives_every_case() {
    every_case(Method::Iterative);
}

#[test]
fn the_24_fibonacci_coverings_of_the_paper() {
    let mut checks = Checks::default();
    let rows: Vec<_> = include_str!("fibonacci.csv").lines().skip(1).collect();
    assert_eq!(rows.len(), 24);
    for row in rows {
        let cells: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
        let pores = layout::fibonacci(cells[1] as usize, cells[2]).unwrap();
        let (values, diagnostics) = Problem::Capture.run(&pores, &Options::default());
        checks.converged(row, &diagnostics);
        checks.at_most(row, relative(values.total, cells[3]), 1e-8);
    }
}

#[test]
fn a_tiny_cap_follows_its_expansion() {
    let mut checks = Checks::default();
    for chord in [1e-8_f64, 1e-7, 1e-6] {
        // The terms left out are of relative size chord².
        let expansion = 4.0 * chord / (1.0 + chord / PI * ((2.0 * chord).ln() - 1.5));
        for method in METHODS {
            let values = Problem::Capture.values(&cap(1.0, chord), &to(1e-12).method(method));
            let error = relative(values.total, expansion);
            checks.at_most(
                format!("chord {chord}, {method}"),
                error,
                1e-12 + chord * chord,
            );
        }
    }
}

#[test]
fn a_cap_that_nearly_covers_the_sphere_loses_what_its_hole_reflects() {
    let mut checks = Checks::default();
    for hole in [0.2_f64, 0.1, 0.05] {
        // A small reflecting disc of radius b in an absorbing wall costs 4b³/3 at unit gradient.
        let pores = cap(1.0, (4.0 - hole * hole).sqrt());
        let lost = 4.0 * PI - Problem::Capture.values(&pores, &to(1e-8)).total;
        let error = relative(lost, 4.0 / 3.0 * hole.powi(3));
        checks.at_most(format!("hole {hole}"), error, hole / 2.0);
    }
    for (problem, whole) in [(Problem::Capture, 4.0 * PI), (Problem::Escape, 1.0 / 15.0)] {
        for tolerance in [1e-8, 1e-10, 1e-12] {
            let nearly_all = problem.values(&cap(1.0, 2.0 - 1e-10), &to(tolerance));
            checks.at_most(
                format!("{problem:?}, no hole to speak of"),
                relative(nearly_all.total, whole),
                tolerance,
            );
        }
    }
}
