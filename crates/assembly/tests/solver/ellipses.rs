//! Elliptical pores: reference values, exact solutions, symmetries and refusals.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use poreflux_assembly::{BlockSystem, Method, Options, SolveError, solve};
use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
use poreflux_geometry::{Ellipse, Lattice, Pore, PoreSet, Surface};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::cases;
use crate::support::{Checks, LOCAL, METHODS, Problem, largest_difference, pair, relative, to};

fn on_plane(ellipses: impl IntoIterator<Item = Ellipse>) -> PoreSet {
    PoreSet::of_ellipses(Surface::Plane, ellipses.into_iter().collect()).unwrap()
}

fn slit(minor: f64) -> PoreSet {
    on_plane([Ellipse::new([0.0; 2], [1.0, minor], 0.0)])
}

/// ∫ ds/√((1 + s)(b² + s)s) from λ up: the potential of an ellipse, on its confocal ellipsoid λ.
fn confocal_potential(minor: f64, lambda: f64) -> f64 {
    // With s = λ + e^u, the trapezoidal rule converges geometrically.
    let term = |step: i32| {
        let rise = (0.25 * f64::from(step)).exp();
        let s = lambda + rise;
        0.25 * rise / ((1.0 + s) * (minor * minor + s) * s).sqrt()
    };
    (-400..400).map(term).sum()
}

#[test]
fn both_methods_give_every_case() {
    let cases = cases::elliptical();
    assert_eq!(cases.len(), 13);
    cases::check(&cases);
}

#[test]
fn a_lone_ellipse_has_its_exact_flux_and_potential() {
    let mut checks = Checks::default();
    for minor in [0.999, 0.5, 0.2, 0.05, 0.02] {
        // Points on confocal ellipsoids: over the middle, beside the flank, past the tip, and just off the rim.
        let places = [
            (0.3, [0.0, 0.0]),
            (1e-2, [FRAC_PI_2, 1.2]),
            (0.5, [FRAC_PI_2, 0.0]),
            (1e-9, [1.5, 0.4]),
            (1e-7, [FRAC_PI_2, 2.5]),
            (30.0, [0.7, 4.0]),
        ];
        let point = |(lambda, [down, around]): (f64, [f64; 2])| {
            let height = if down == FRAC_PI_2 {
                0.0
            } else {
                lambda.sqrt() * down.cos()
            };
            [
                (1.0 + lambda).sqrt() * down.sin() * around.cos(),
                (minor * minor + lambda).sqrt() * down.sin() * around.sin(),
                height,
            ]
        };
        let whole = confocal_potential(minor, 0.0);
        let exact = places.map(|(lambda, _)| confocal_potential(minor, lambda) / whole);
        for method in METHODS {
            let options = to(1e-12).method(method).points(places.map(point).to_vec());
            let capture = solve(&slit(minor), &options.source(point(places[1]))).unwrap();
            checks.at_most(minor, relative(capture.flux(), 2.0 * TAU / whole), 1e-12);
            checks.at_most(
                minor,
                largest_difference(capture.capture_probability(), &exact),
                LOCAL * 1e-12,
            );
            checks.at_most(
                minor,
                (capture.hit_probability().unwrap()[0] - exact[1]).abs(),
                LOCAL * 1e-12,
            );
        }
    }
}

#[test]
fn an_aspect_of_one_gives_the_discs_and_is_reached_smoothly() {
    let discs = pair(0.6, 0.3);
    let points = vec![
        [0.3, 0.2, 0.0],
        [1.1, 0.1, 0.0],
        [1.7, -0.3, 0.02],
        [-0.7, 0.7, 0.01],
    ];
    let plain = to(1e-9).points(points).source([1.2, 0.4, 0.1]);
    for options in [
        plain.clone(),
        plain.clone().reactivity(8.0),
        plain.depth(0.3),
    ] {
        let truth = solve(&discs, &options).unwrap();
        for aspect in [1.0, 1.0 + 1e-10] {
            let ellipses = on_plane(
                discs
                    .pores()
                    .iter()
                    .map(|&disc| Ellipse::of_area(disc, aspect, 0.7)),
            );
            let found = solve(&ellipses, &options).unwrap();
            let bound = if aspect == 1.0 { 0.0 } else { 2e-9 };
            assert!(relative(found.flux(), truth.flux()) <= bound);
            assert!(
                largest_difference(found.capture_probability(), truth.capture_probability())
                    <= LOCAL * bound
            );
            assert!(
                largest_difference(
                    found.hit_probability().unwrap(),
                    truth.hit_probability().unwrap()
                ) <= LOCAL * bound
            );
        }
    }
}

#[test]
fn on_a_slow_slit_capture_has_the_chance_that_a_uniform_density_gives() {
    // Its potential is K/2π times the integral of the distance to the rim, over a turn.
    let minor = 0.125;
    let to_rim = |[x, y]: [f64; 2], step: i32| {
        let (sine, cosine) = (TAU * f64::from(step) / 4000.0).sin_cos();
        let (y, sine) = (y / minor, sine / minor);
        let (square, mixed) = (cosine * cosine + sine * sine, x * cosine + y * sine);
        ((mixed * mixed + square * (1.0 - x * x - y * y)).sqrt() - mixed) / square
    };
    let feet = [[0.0, 0.0], [0.9, 0.02], [-0.3, 0.1]];
    let exact =
        feet.map(|foot| 1e-6 * (0..4000).map(|step| to_rim(foot, step)).sum::<f64>() / 4000.0);
    let options = to(1e-10)
        .reactivity(1e-6)
        .points(feet.map(|[x, y]| [x, y, 0.0]).to_vec());
    let capture = solve(&slit(minor), &options).unwrap();
    assert!(largest_difference(capture.capture_probability(), &exact) < 2e-13);
    assert!(relative(capture.flux(), PI * minor * 1e-6) < 1e-6);
}

#[test]
fn many_slits_with_their_own_aspects_and_depths_each_get_their_own_flux() {
    // So far apart that each is alone, and so many that their own problems are interpolated.
    let spread = |k: usize, prime: f64| (k as f64 * prime.sqrt()).fract();
    let ellipse = |k: usize| {
        Ellipse::new(
            [1e13 * k as f64, 0.0],
            [1.0, 0.2 + 0.1 * spread(k, 2.0)],
            0.0,
        )
    };
    let depths: Vec<f64> = (0..300).map(|k| 0.2 + 0.3 * spread(k, 3.0)).collect();
    let all = Problem::Capture.values(
        &on_plane((0..300).map(ellipse)),
        &to(1e-8).depth(depths.clone()),
    );
    for k in [0, 1, 2, 299] {
        let alone = Problem::Capture.values(&on_plane([ellipse(k)]), &to(1e-9).depth(depths[k]));
        assert!(relative(all.parts[k], alone.total) < 1e-8, "{k}");
    }
}

#[test]
fn the_tree_agrees_with_direct_sums_and_multipoles_with_the_matrix() {
    let layout = |count| {
        Layout::new(Kind::Random)
            .count(count)
            .area_fraction(0.03)
            .radius_spread(0.4)
            .aspect(6.0)
    };
    let mut checks = Checks::default();
    for (pores, truth) in [
        (layout(2500), to(1e-9).direct_sums()),
        (layout(30), to(1e-9).method(Method::Dense)),
        (layout(30).rotation(0.0), to(1e-9).method(Method::Dense)),
    ] {
        let pores = pores.generate().unwrap();
        let truth = Problem::Capture.values(&pores, &truth);
        for tolerance in [1e-3, 1e-7] {
            let found = Problem::Capture.values(&pores, &to(tolerance).method(Method::Iterative));
            checks.agree(
                format!("{} to {tolerance:e}", pores.len()),
                &found,
                &truth,
                tolerance,
            );
        }
    }
}

#[test]
fn a_slit_longer_than_its_cell_has_the_rate_of_any_larger_cell() {
    let ellipse = |[x, y]: [f64; 2]| Ellipse::new([x, y], [0.8, 0.05], 0.45);
    let rate = |[a, b]: [[f64; 2]; 2], centres: &[[f64; 2]]| {
        let surface = Surface::Periodic(Lattice::new(a, b).unwrap());
        let pores = PoreSet::of_ellipses(surface, centres.iter().copied().map(ellipse).collect());
        Problem::Lattice.values(&pores.unwrap(), &to(1e-8)).total
    };
    // The long cell is turned inside the solver.
    let long = rate(
        [[1.0, 0.0], [0.0, 4.0]],
        &[0.0, 1.0, 2.0, 3.0].map(|y| [0.0, y]),
    );
    assert!(relative(long, rate([[1.0, 0.0], [0.0, 1.0]], &[[0.0; 2]])) < 2e-8);
}

#[test]
fn what_serves_only_discs_is_refused_by_name() {
    for (options, name) in [
        (Options::default().times(vec![1.0]), "times"),
        (Options::default().decay_rate(1.0), "a decay rate"),
        (
            Options::default().method(Method::Paper),
            "the paper's scheme",
        ),
    ] {
        let error = solve(&slit(0.5), &options).unwrap_err();
        assert!(matches!(error, SolveError::NotForEllipses { other, .. } if other == name));
    }
    assert!(matches!(
        BlockSystem::capture(&slit(0.5), 2),
        Err(SolveError::NotForEllipses { .. })
    ));
    let error = solve(&slit(0.5), &Options::default().depth(1.0).degree(49)).unwrap_err();
    assert!(matches!(error, SolveError::BadDegree { highest: 48, .. }));
}

/// From 2 to 6 unequal ellipses, of which the first is a disc.
fn layouts(min_gap: f64) -> impl Strategy<Value = Vec<Ellipse>> {
    (2..=6_usize, 1.0..9.0, any::<u64>()).prop_map(move |(count, aspect, seed)| {
        let layout = Layout::new(Kind::Random)
            .surface(SurfaceKind::Plane)
            .count(count)
            .seed(seed);
        let layout = layout
            .area_fraction(0.3 / (1.0 + min_gap).powi(2))
            .radius_spread(0.5)
            .min_gap(min_gap)
            .aspect(aspect);
        let mut ellipses = layout.generate().unwrap().ellipses().unwrap().to_vec();
        ellipses[0].semi_major = ellipses[0].semi_minor;
        ellipses
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 10,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn turning_or_mirroring_the_layout_changes_nothing(
        ellipses in layouts(0.3),
        angle in 0.0..TAU,
        mirror in select(&[1.0, -1.0][..]),
        depth in select(&[0.0, 0.0, 0.05][..]),
    ) {
        let (sine, cosine) = angle.sin_cos();
        let moved = ellipses.iter().map(|own| {
            let [x, y] = [own.centre[0], mirror * own.centre[1]];
            let centre = [cosine * x - sine * y, sine * x + cosine * y];
            Ellipse::new(centre, [own.semi_major, own.semi_minor], mirror * own.rotation + angle)
        });
        let options = to(1e-7).depth(depth);
        let copy = Problem::Capture.values(&on_plane(moved), &options);
        Checks::default().agree("the copy", &copy, &Problem::Capture.values(&on_plane(ellipses), &options), 2e-7);
    }

    #[test]
    fn the_flux_lies_between_those_of_the_inscribed_and_the_covering_discs(
        ellipses in layouts(6.5),
        depth in select(&[0.0, 0.01][..]),
    ) {
        let flux = |pores: PoreSet| Problem::Capture.values(&pores, &to(1e-6).depth(depth)).total;
        let discs = |radius: fn(&Ellipse) -> f64| {
            let discs = ellipses.iter().map(|own| Pore::new(own.disc().centre, radius(own)));
            flux(PoreSet::plane(discs.collect()).unwrap())
        };
        let found = flux(on_plane(ellipses.clone()));
        prop_assert!(discs(|own| own.semi_minor) < found && found < discs(|own| own.semi_major));
    }
}
