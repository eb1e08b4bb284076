//! Sets, gradients, and both sides of a sphere.

use std::f64::consts::PI;

use poreflux_assembly::{Method, Options, SolveError, escape, solve};
use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
use poreflux_geometry::{Pore, PoreSet, Surface};
use serde_json::from_value;

use crate::cases;
use crate::support::{Checks, largest_difference, pair, relative, to};

const TOLERANCE: f64 = 1e-8;

#[test]
fn the_reference_cases_hold_by_both_methods() {
    let mut checks = Checks::default();
    let cases = cases::lines(include_str!("sets.jsonl"));
    assert_eq!(cases.len(), 10);
    for (case, method) in cases
        .iter()
        .flat_map(|case| [(case, Method::Dense), (case, Method::Iterative)])
    {
        let what = format!("{} by {method}", case["name"]);
        let list = |key: &str| from_value::<Vec<f64>>(case[key].clone()).ok();
        let pores = cases::posed(case).1;
        let allowed = |tolerance: f64| tolerance + case["accuracy"].as_f64().unwrap();
        let mut options = Options::default().method(method).tolerance(TOLERANCE);
        if let Some(start) = list("start") {
            let options = options
                .sets(vec![0, 1, 2])
                .points(vec![start.try_into().unwrap()]);
            let exits = escape(&pores, &options)
                .unwrap()
                .by_set()
                .unwrap()
                .probability()
                .concat();
            checks.at_most(
                &what,
                largest_difference(&exits, &list("exit_probability").unwrap()),
                allowed(100.0 * TOLERANCE),
            );
            checks.at_most(&what, (exits.iter().sum::<f64>() - 1.0).abs(), 1e-15);
            continue;
        }
        if let Ok(names) = from_value::<Vec<String>>(case["sets"].clone()) {
            let sets = names
                .iter()
                .map(|name| names.iter().position(|own| own == name).unwrap());
            let options = options
                .sets(sets.collect())
                .depth(case["depth"].as_f64().unwrap_or(0.0));
            let capture = solve(&pores, &options).unwrap();
            let matrix = capture.by_set().unwrap().conductance();
            let truth = from_value::<Vec<Vec<f64>>>(case["conductance"].clone())
                .unwrap()
                .concat();
            checks.at_most(
                &what,
                largest_difference(&matrix.concat(), &truth) / truth[0],
                allowed(TOLERANCE),
            );
            checks.at_most(
                &what,
                relative(matrix.concat().iter().sum(), capture.flux()),
                1e-14,
            );
            assert!(
                capture.diagnostics().converged() && matrix[0][1] == matrix[1][0],
                "{what}"
            );
            continue;
        }
        options = match list("gradient") {
            Some(gradient) => {
                options.gradient([0, 1, 2].map(|axis| gradient.get(axis).copied().unwrap_or(0.0)))
            }
            None => options.envelope(case["thickness"].as_f64().unwrap()),
        };
        let capture = solve(&pores, &options).unwrap();
        let flux = case["flux"].as_f64().unwrap();
        assert!(capture.diagnostics().converged(), "{what}");
        checks.at_most(&what, relative(capture.flux(), flux), allowed(TOLERANCE));
        let mean = flux / pores.len() as f64;
        checks.at_most(
            &what,
            largest_difference(capture.pore_flux(), &list("pore_flux").unwrap()) / mean,
            allowed(100.0 * TOLERANCE),
        );
    }
}

fn scattered(surface: SurfaceKind, aspect: Option<f64>) -> PoreSet {
    let layout = Layout::new(Kind::Random)
        .surface(surface)
        .count(7)
        .area_fraction(0.1)
        .radius_spread(0.5);
    aspect
        .into_iter()
        .fold(layout, Layout::aspect)
        .generate()
        .unwrap()
}

/// A source at a distance R makes the concentration (1 + x·e/R)/R nearby, so two opposite ones leave a gradient.
#[test]
fn a_gradient_is_the_field_of_a_distant_source() {
    let distance = 3e3;
    for (pores, options) in [
        (scattered(SurfaceKind::Plane, Some(4.0)), Options::default()),
        (
            scattered(SurfaceKind::Plane, Some(2.0)),
            Options::default().reactivity(9.0),
        ),
        (
            scattered(SurfaceKind::Sphere, None),
            Options::default().depth(0.1).reactivity(4.0),
        ),
    ] {
        let solid_angle = if pores.surface() == Surface::Plane {
            2.0 * PI
        } else {
            4.0 * PI
        };
        let options = options.tolerance(1e-9);
        let [ahead, behind] = [distance, -distance].map(|own| {
            solve(&pores, &options.clone().source([0.6 * own, 0.8 * own, 0.0])).unwrap()
        });
        let hits = ahead
            .hit_probability()
            .unwrap()
            .iter()
            .zip(behind.hit_probability().unwrap());
        let slopes = hits.map(|(a, b)| 0.5 * (a - b) * solid_angle * distance * distance);
        let expected: Vec<f64> = slopes
            .zip(ahead.pore_flux())
            .map(|(slope, flux)| flux + 0.5 * slope)
            .collect();
        let capture = solve(&pores, &options.gradient([0.3, 0.4, 0.0])).unwrap();
        assert!(
            largest_difference(capture.pore_flux(), &expected) < 1e-4 * expected[0],
            "{:?} {expected:?}",
            capture.pore_flux()
        );
    }
}

#[test]
fn the_field_of_a_set_is_the_chance_of_ending_in_it() {
    let point = [0.3, 0.4, 1.02];
    let sets = vec![0, 1, 2, 0, 1, 2, 0];
    for (surface, options) in [
        (SurfaceKind::Plane, Options::default().thickness(0.1)),
        (SurfaceKind::Sphere, Options::default().reactivity(3.0)),
    ] {
        let options = options.sets(sets.clone()).points(vec![point]).source(point);
        let capture = solve(&scattered(surface, None), &options).unwrap();
        let mut sums = [0.0; 3];
        sets.iter()
            .zip(capture.hit_probability().unwrap())
            .for_each(|(&set, hit)| sums[set] += hit);
        assert!(
            largest_difference(&capture.by_set().unwrap().probability().concat(), &sums) < 2e-6
        );
    }
}

/// With the tree, close pairs and a table of own problems.
#[test]
fn an_envelope_lies_just_below_its_two_halves_in_series() {
    let pores = Layout::new(Kind::Random)
        .count(3000)
        .area_fraction(0.05)
        .radius_spread(0.3)
        .generate()
        .unwrap();
    for thickness in [0.0, 0.02] {
        let options = Options::default().tolerance(1e-7);
        let flux = solve(&pores, &options.clone().envelope(thickness))
            .unwrap()
            .flux();
        let half = options.depth(0.5 * thickness);
        let inside = escape(&pores, &half).unwrap().mean_time() / (4.0 / 3.0 * PI);
        let at_most = (solve(&pores, &half).unwrap().flux().recip() + inside).recip();
        assert!(
            (-2e-7..1e-4).contains(&(at_most / flux - 1.0)),
            "{flux} {at_most}"
        );
    }
}

#[test]
fn bad_sets_and_gradients_are_refused() {
    let refusal = |options: Options| solve(&pair(0.5, 1.0), &options).unwrap_err();
    assert_eq!(
        refusal(Options::default().sets(vec![0, 2])),
        SolveError::BadSets
    );
    assert_eq!(
        refusal(Options::default().gradient([f64::NAN, 0.0, 0.0])),
        SolveError::BadGradient
    );
    assert!(matches!(
        refusal(Options::default().sets(vec![0])),
        SolveError::WrongCount { .. }
    ));
    assert!(matches!(
        refusal(Options::default().gradient([0.0, 1.1, 0.0])),
        SolveError::NegativeConcentration { .. }
    ));
    assert!(matches!(
        refusal(Options::default().sets(vec![0, 1]).decay_rate(1.0)),
        SolveError::NotInTime { .. }
    ));
}

/// Their residuals add up in phase in every third degree. The degrees have half of the tolerance.
#[test]
fn three_sets_that_take_turns_on_a_hexagonal_array_keep_their_share_of_the_tolerance() {
    let places = || (0..15_u32).flat_map(|i| (0..15).map(move |j| (i, j)));
    let disc = |(i, j): (u32, u32)| {
        let [x, y] = [i, j].map(f64::from);
        Pore::new([x + 0.5 * y, 0.75_f64.sqrt() * y, 0.0], 0.41)
    };
    let pores = PoreSet::plane(places().map(disc).collect()).unwrap();
    let sets: Vec<_> = places().map(|(i, j)| (i + 2 * j) as usize % 3).collect();
    let tolerance = 5.6e-9;
    let [rough, fine] = [tolerance, 1e-11].map(|tolerance| {
        let result = solve(&pores, &to(tolerance).sets(sets.clone())).unwrap();
        result.by_set().unwrap().conductance().concat()
    });
    let error = largest_difference(&rough, &fine) / fine.iter().copied().fold(0.0, f64::max);
    assert!(error < 0.5 * tolerance, "{error:e}");
}
