//! Results in time.

use std::f64::consts::PI;

use poreflux_assembly::{Cancellation, Curve, Options, SolveError, escape, lattice, solve};
use poreflux_geometry::{Lattice, Pore, PoreSet};
use serde_json::{Value, from_value};

use crate::cases;
use crate::support::{Checks, Problem, cap, largest_difference, pair, relative};

fn at(times: &[f64], tolerance: f64) -> Options {
    Options::default()
        .times(times.to_vec())
        .time_tolerance(tolerance)
}

/// From 10^`first` to 10^`last`, ten to a decade.
fn decades(first: i32, last: i32) -> Vec<f64> {
    (10 * first..=10 * last)
        .map(|k| 10_f64.powf(f64::from(k) / 10.0))
        .collect()
}

/// The largest relative error. It is NaN if any entry is.
fn worst_ratio(values: &[f64], truths: &[f64]) -> f64 {
    assert_eq!(values.len(), truths.len());
    let ratios: Vec<f64> = values.iter().zip(truths).map(|(a, b)| a / b).collect();
    largest_difference(&ratios, &vec![1.0; ratios.len()])
}

/// How many tolerances a chance's step over two times may miss its density's integral by. Each end
/// may err by one, and the time times the density by ten, over 0.46 in the time's logarithm.
const STEP_ERROR: f64 = 7.0;

/// The most that a chance's steps differ from Simpson's rule on its density, for ten times to a
/// decade. The solver forces a chance to be monotone, but finds the density apart from it.
fn worst_step(times: &[f64], chances: &[f64], density: &[f64]) -> f64 {
    let steps: Vec<f64> = chances.windows(3).map(|c| (c[2] - c[0]).abs()).collect();
    let simpson = |(t, d): (&[f64], &[f64])| integral(t, &[d[0], 4.0 * d[1], d[2]]) / 3.0;
    let integrals = times.windows(3).zip(density.windows(3)).map(simpson);
    largest_difference(&steps, &integrals.collect::<Vec<_>>())
}

/// Over all times, by the trapezoidal rule in their logarithm, for ten to a decade.
fn integral(times: &[f64], values: &[f64]) -> f64 {
    0.1 * 10_f64.ln()
        * times
            .iter()
            .zip(values)
            .map(|(time, value)| time * value)
            .sum::<f64>()
}

#[test]
fn the_reference_cases_hold_at_both_tolerances() {
    let cases = cases::unsteady("times");
    assert_eq!(cases.len(), 8);
    check(&cases, [1e-3, 1e-5]);
}

#[test]
fn the_recessed_reference_cases_hold_at_the_default_tolerance_and_the_tightest() {
    let cases = cases::recessed();
    assert_eq!(cases.len(), 7);
    check(&cases, [1e-4, 1e-5]);
}

fn check(cases: &[Value], tolerances: [f64; 2]) {
    let mut checks = Checks::default();
    let trials = tolerances
        .into_iter()
        .flat_map(|own| [(own, true), (own, false)]);
    for (case, (tolerance, has_pore_curves)) in cases
        .iter()
        .flat_map(|case| trials.clone().map(move |own| (case, own)))
    {
        // Only one case is less accurate than the tightest tolerance.
        let slack = case["accuracy"]
            .as_f64()
            .filter(|accuracy| *accuracy > 1e-6)
            .unwrap_or(0.0);
        let list = |key: &str| from_value::<Vec<f64>>(case[key].clone()).ok();
        let (problem, pores) = cases::posed(case);
        let times = list("times").unwrap();
        let mut options = cases::options(case)
            .times(times.clone())
            .time_tolerance(tolerance);
        if !has_pore_curves {
            options = options.totals_in_time();
        }
        if let Some(source) = list("source") {
            options = options.source([source[0], source[1], source[2]]);
        }
        let of_pore = |key: &str, pore: usize| -> Vec<f64> {
            (0..times.len())
                .map(|time| case[key][time][pore].as_f64().unwrap())
                .collect()
        };
        let what = format!("{} to {tolerance}", case["name"]);
        let (curve, error): (Curve, f64) = match problem {
            Problem::Capture => {
                let capture = solve(&pores, &options).unwrap();
                let transient = capture.transient().unwrap();
                for pore in (0..pores.len()).filter(|_| has_pore_curves) {
                    let error = match transient.pore_captured_by(pore) {
                        Some(chances) => {
                            largest_difference(&chances, &of_pore("pore_captured_by", pore))
                        }
                        None => worst_ratio(
                            &transient.pore_flux(pore).unwrap(),
                            &of_pore("pore_flux", pore),
                        ),
                    };
                    checks.at_most(format!("{what}: pore {pore}"), error, tolerance + slack);
                }
                let error = match transient.captured_by() {
                    Some(chances) => largest_difference(&chances, &list("captured_by").unwrap()),
                    None => worst_ratio(&transient.flux(), &list("flux").unwrap()),
                };
                (transient.curve().clone(), error)
            }
            Problem::Escape => {
                let transient = escape(&pores, &options)
                    .unwrap()
                    .transient()
                    .unwrap()
                    .clone();
                (
                    transient.curve().clone(),
                    largest_difference(&transient.survival(), &list("survival").unwrap()),
                )
            }
            Problem::Lattice => {
                let transient = lattice(&pores, &options)
                    .unwrap()
                    .transient()
                    .unwrap()
                    .clone();
                (
                    transient.curve().clone(),
                    worst_ratio(&transient.flux_per_area(), &list("flux_per_area").unwrap()),
                )
            }
        };
        checks.that(
            curve.converged(),
            format!(
                "{what} converges: {:e}, {:?}",
                curve.error_estimate(),
                curve.shortfall()
            ),
        );
        checks.at_most(&what, error, tolerance + slack);
        checks.at_most(
            format!("{what}: estimate"),
            error,
            curve.error_estimate() + slack,
        );
    }
}

#[test]
fn a_flux_runs_from_the_area_and_perimeter_to_the_capacitances_law() {
    let discs = PoreSet::plane(vec![
        Pore::new([0.0; 3], 1.0),
        Pore::new([2.0, 0.5, 0.0], 0.5),
    ])
    .unwrap();
    let capture = solve(&discs, &at(&[1e5, 1e-4, 1e200], 1e-5)).unwrap();
    let transient = capture.transient().unwrap();
    let steady = capture.flux();
    // The next term early on is √(πt)/2 for each disc.
    let early = 1.25 * PI / (PI * 1e-4).sqrt() + 1.5 * PI + (PI * 1e-4).sqrt();
    let late = steady * (1.0 + capture.capacitance() / (PI * 1e5).sqrt());
    assert!(transient.curve().converged() && transient.curve().solves() < 250);
    assert!(worst_ratio(&transient.flux(), &[late, early, steady]) < 1e-5);

    let settled = transient.settling_time().unwrap();
    let there = solve(&discs, &at(&[settled], 1e-5))
        .unwrap()
        .transient()
        .unwrap()
        .flux()[0];
    assert!(relative(there, 1.1 * steady) < 2e-5);
}

#[test]
fn a_lattice_runs_from_its_pores_over_a_plateau_to_the_whole_wall() {
    let radius = 1e-3;
    let times = [1e-10, 1e-2, 1e14];
    let array = PoreSet::periodic(
        Lattice::square(1.0).unwrap(),
        vec![Pore::new([0.0; 3], radius)],
    )
    .unwrap();
    let trapping = lattice(&array, &at(&times, 1e-5)).unwrap();
    let fluxes = trapping.transient().unwrap().flux_per_area();
    let early =
        PI * radius * radius / (PI * times[0]).sqrt() + PI * radius + 0.5 * (PI * times[0]).sqrt();
    // Until the particles' reach nears the spacing, each disc is alone.
    let plateau = 4.0 * radius * (1.0 + 2.0 / PI * radius / (PI * times[1]).sqrt());
    assert!(
        worst_ratio(&fluxes, &[early, plateau, (PI * times[2]).sqrt().recip()]) < 1e-5,
        "{fluxes:?}"
    );
}

#[test]
fn a_reactive_disc_starts_at_its_area_times_its_reactivity() {
    let disc = PoreSet::plane(vec![Pore::new([0.0; 3], 1.0)]).unwrap();
    let time = 1e-4;
    let flux = solve(&disc, &at(&[time], 1e-5).reactivity(0.5))
        .unwrap()
        .transient()
        .unwrap()
        .flux()[0];
    // A wall's first terms in K√t, and the rim's, which is K²t/π for each length.
    let x = 0.5 * f64::sqrt(time);
    let law = 0.5 * PI * (1.0 - 2.0 * x / PI.sqrt() + x * x) + 2.0 * x * x;
    assert!(relative(flux, law) < 1e-5, "{flux} {law}");
}

#[test]
fn capture_tends_to_its_steady_chance_and_never_runs_backward() {
    let mut checks = Checks::default();
    let times = decades(-3, 12);
    for (pores, source) in [
        (pair(1.0, 1.0), [0.5, 0.3, 1.0]),
        (cap(1.0, 0.5), [0.0, 1.0, 1.0]),
    ] {
        let capture = solve(&pores, &at(&times, 1e-4).source(source).reactivity(3.0)).unwrap();
        let transient = capture.transient().unwrap();
        let ever = capture.hit_probability().unwrap().iter().sum::<f64>();
        let chances = transient.captured_by().unwrap();
        let density = transient.capture_density().unwrap();
        checks.that(transient.curve().converged(), "converged");
        checks.that(chances.is_sorted(), "it never falls");
        checks.at_most("at first", chances[0].abs(), 1e-4);
        checks.at_most(
            "its steps",
            worst_step(&times, &chances, &density),
            STEP_ERROR * 1e-4,
        );
        checks.at_most("in the end", (chances[times.len() - 1] - ever).abs(), 1e-4);
        checks.at_most(
            "the density's integral",
            (integral(&times, &density) - ever).abs(),
            1e-3,
        );
        let median = transient.median_time().unwrap();
        let before = times.partition_point(|&time| time < median);
        checks.that(
            chances[before - 1] < 0.5 * ever && chances[before] > 0.5 * ever,
            "the median",
        );
    }
}

#[test]
fn a_source_just_over_a_pore_sees_a_whole_wall_at_the_earliest_times() {
    let times = [1e-4, 3e-4, 1e-3];
    for height in [0.002, 0.015] {
        let options = at(&times, 1e-4).source([0.5, 0.0, height]);
        let capture = solve(&pair(1.0, 1.0), &options).unwrap();
        let transient = capture.transient().unwrap();
        assert!(transient.curve().converged(), "{height}");
        for (time, chance) in times.iter().zip(transient.captured_by().unwrap()) {
            let exact = libm::erfc(0.5 * height / time.sqrt());
            assert!((chance - exact).abs() < 1e-4, "{height}, {time}: {chance}");
        }
    }
}

#[test]
fn survival_integrates_to_the_mean_escape_time() {
    let mut checks = Checks::default();
    let times = decades(-5, 2);
    let caps = PoreSet::sphere(
        1.0,
        vec![
            Pore::new([0.0, 0.0, 1.0], 0.3),
            Pore::new([1.0, 0.0, 0.0], 0.25),
        ],
    )
    .unwrap();
    // At first, each area of the caps takes from the ball what a whole wall's would. Absorbing
    // rims add t/2 for each length.
    let first = times[0];
    let area = PI * (0.3 * 0.3 + 0.25 * 0.25);
    let rims = 2.0 * PI * 0.55;
    for (reactivity, taken) in [
        (
            f64::INFINITY,
            area * 2.0 * (first / PI).sqrt() + rims * first / 2.0,
        ),
        (10.0, area * 10.0 * first),
    ] {
        let result = escape(
            &caps,
            &at(&times, 1e-5)
                .reactivity(reactivity)
                .points(vec![[0.0, 0.1, 0.8]]),
        )
        .unwrap();
        let transient = result.transient().unwrap();
        let mean = result.mean_time();
        checks.that(
            transient.curve().converged(),
            format!("converged: {:e}", transient.curve().error_estimate()),
        );
        for (survival, mean) in [
            (transient.survival(), mean),
            (
                transient.survival_from_point(0).unwrap(),
                result.time_from_points()[0],
            ),
        ] {
            checks.that(survival.iter().rev().is_sorted(), "it never rises");
            checks.at_most(
                "the mean",
                relative(integral(&times, &survival), mean),
                2e-4,
            );
        }
        let survival = transient.survival();
        let density = transient.escape_density();
        checks.at_most(
            "at first",
            (1.0 - survival[0] - taken / (4.0 / 3.0 * PI)).abs(),
            1e-5,
        );
        checks.at_most(
            "its steps",
            worst_step(&times, &survival, &density),
            STEP_ERROR * 1e-5,
        );
        checks.at_most(
            "the density's integral",
            (integral(&times, &density) - 1.0).abs(),
            1e-3,
        );
    }
}

#[test]
fn escape_from_the_centre_of_an_open_ball_is_its_series() {
    let times = [0.02, 0.05, 0.1, 0.3, 1.0];
    let result = escape(
        &cap(1.0, 2.0 - 1e-10),
        &at(&times, 1e-4).points(vec![[0.0; 3]]),
    )
    .unwrap();
    let series = |factor: fn(f64) -> f64| {
        times.map(|time| {
            (1..40)
                .map(f64::from)
                .map(|n| factor(n) * (-n * n * PI * PI * time).exp())
                .sum::<f64>()
        })
    };
    let transient = result.transient().unwrap();
    assert!(largest_difference(&transient.survival(), &series(|n| 6.0 / (n * PI).powi(2))) < 1e-4);
    assert!(
        largest_difference(
            &transient.survival_from_point(0).unwrap(),
            &series(|n| -2.0 * (n * PI).cos())
        ) < 1e-4
    );
}

#[test]
fn a_tolerance_out_of_reach_is_reported() {
    let capture = solve(&pair(1.0, 2.0), &at(&[1.0], 1e-9)).unwrap();
    let curve = capture.transient().unwrap().curve();
    assert!(!curve.converged() && (1e-9..1e-5).contains(&curve.error_estimate()));
}

#[test]
fn bad_times_are_refused() {
    let refusal = |options: Options| solve(&pair(2.0, 2.0), &options).unwrap_err();
    for time in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            refusal(at(&[1.0, time], 1e-4)),
            SolveError::BadTime { index: 1, .. }
        ));
    }
    assert!(matches!(
        refusal(at(&[1.0, 3e-4], 1e-4)),
        SolveError::EarlyTime {
            index: 1,
            earliest: 4e-4,
            ..
        }
    ));
    for count in [0, 1_000_000] {
        assert!(matches!(
            refusal(at(&vec![1.0; count], 1e-4)),
            SolveError::TimeCount { .. }
        ));
    }
    assert!(matches!(
        refusal(at(&[1.0], 0.0)),
        SolveError::BadTolerance { .. }
    ));
    for (options, name) in [
        (at(&[1.0], 1e-4).thickness(1.0), "thickness"),
        (at(&[1.0], 1e-4).degree(4), "degree"),
    ] {
        assert!(refusal(options).to_string().contains(name));
    }
}

#[test]
fn a_curve_reports_its_progress_and_can_be_cancelled() {
    let switch = Cancellation::default();
    let stop = switch.clone();
    let options = at(&[1.0], 1e-3)
        .cancellation(&switch)
        .progress(move |progress| {
            if progress.phase().contains("time") && progress.fraction() > 0.2 {
                stop.cancel();
            }
        });
    assert_eq!(
        solve(&pair(1.0, 2.0), &options).err(),
        Some(SolveError::Cancelled)
    );
}
