//! What must hold for any layout, on seeded random ones.

use std::f64::consts::{PI, TAU};

use poreflux_assembly::{Method, Options};
use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
use poreflux_geometry::{Pore, PoreSet, Surface};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::{Checks, METHODS, Problem, Values, moved, on_threads, to, turned};

const TOLERANCE: f64 = 1e-8;
const BOTH: &[SurfaceKind] = &[SurfaceKind::Plane, SurfaceKind::Sphere];

/// From 2 to 8 unequal pores, on one of `surfaces`, and a method for them.
fn problems(surfaces: &'static [SurfaceKind]) -> impl Strategy<Value = (PoreSet, Method)> {
    let recipe = (select(surfaces), 2..=8_usize, 0.005..0.2, any::<u64>());
    let pores = recipe.prop_map(|(surface, count, share, seed)| {
        let layout = Layout::new(Kind::Random)
            .surface(surface)
            .count(count)
            .seed(seed);
        layout
            .area_fraction(share)
            .radius_spread(0.7)
            .min_gap(0.2)
            .generate()
            .unwrap()
    });
    (pores, select(&METHODS[..]))
}

fn capture(pores: &PoreSet, method: Method) -> Values {
    Problem::Capture.values(pores, &to(TOLERANCE).method(method))
}

fn edited(pores: &PoreSet, edit: impl FnOnce(&mut Vec<Pore>)) -> PoreSet {
    let mut list = pores.pores().to_vec();
    edit(&mut list);
    PoreSet::new(pores.surface(), list).unwrap()
}

fn scaled(pores: &PoreSet, scale: f64) -> PoreSet {
    let surface = match pores.surface() {
        Surface::Sphere { radius } => Surface::Sphere {
            radius: scale * radius,
        },
        plane => plane,
    };
    let grow = |p: &Pore| Pore::new(p.centre.map(|c| scale * c), scale * p.radius);
    PoreSet::new(surface, pores.pores().iter().map(grow).collect()).unwrap()
}

/// Each of the two may be off by the tolerance.
fn assert_same(first: &Values, second: &Values) {
    Checks::default().agree("the copy", first, second, 2.0 * TOLERANCE);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 10,
        rng_seed: RngSeed::Fixed(2018),
        failure_persistence: None,
        max_shrink_iters: 16,
        ..ProptestConfig::default()
    })]

    #[test]
    fn order_does_not_matter((pores, method) in problems(BOTH), cut in any::<Index>()) {
        fn reorder<T>(list: &mut [T], cut: Index) {
            list.rotate_left(cut.index(list.len()));
            list.swap(0, 1);
        }
        let mut expected = capture(&pores, method);
        reorder(&mut expected.parts, cut);
        assert_same(&capture(&edited(&pores, |list| reorder(list, cut)), method), &expected);
    }

    #[test]
    fn rotation_does_not_matter(
        (pores, method) in problems(BOTH),
        mut angles in [0.0..TAU, 0.0..PI, 0.0..TAU],
    ) {
        if pores.surface() == Surface::Plane {
            angles[1] = 0.0;
        }
        let copy = moved(&pores, |centre| turned(centre, angles));
        assert_same(&capture(&copy, method), &capture(&pores, method));
    }

    #[test]
    fn a_far_translation_does_not_matter(
        (pores, method) in problems(&[SurfaceKind::Plane]),
        shift in [-1e10..1e10, -1e10..1e10],
    ) {
        // Going there rounds the centres. Coming back is exact, so the two layouts are the same.
        let far = moved(&pores, |[x, y, z]| [x + shift[0], y + shift[1], z]);
        let near = moved(&far, |[x, y, z]| [x - shift[0], y - shift[1], z]);
        assert_same(&capture(&far, method), &capture(&near, method));
    }

    #[test]
    fn flux_scales_with_length((pores, method) in problems(BOTH), power in -9.0..9.0) {
        let unit = capture(&pores, method);
        for scale in [1e-9, 10f64.powf(power), 1e9] {
            let copy = scaled(&pores, scale);
            let expected = Values {
                total: scale * unit.total,
                parts: unit.parts.iter().map(|flux| scale * flux).collect(),
            };
            assert_same(&capture(&copy, method), &expected);
        }
    }

    #[test]
    fn flux_rises_with_the_degree_to_its_limit((pores, method) in problems(BOTH)) {
        let at = |degree| {
            let options = Options::default().degree(degree).method(method);
            Problem::Capture.values(&pores, &options).total
        };
        let fluxes = [0, 1, 2, 3, 5, 8].map(at);
        prop_assert!(fluxes[2] > fluxes[0], "{fluxes:?}");
        prop_assert!(fluxes.is_sorted_by(|low, high| *low <= high * (1.0 + 1e-11)), "{fluxes:?}");
        prop_assert!(fluxes[5] <= capture(&pores, method).total * (1.0 + TOLERANCE));
    }

    #[test]
    fn a_new_or_larger_pore_adds_flux_and_takes_from_the_others(
        (pores, method) in problems(BOTH),
        shrink in 0.3..0.95,
    ) {
        let last = pores.len() - 1;
        let without = capture(&edited(&pores, |list| list.truncate(last)), method);
        let smaller = capture(&edited(&pores, |list| list[last].radius *= shrink), method);
        let whole = capture(&pores, method);
        prop_assert!(without.total < smaller.total && smaller.total < whole.total);
        for k in 0..last {
            prop_assert!(without.parts[k] > smaller.parts[k] && smaller.parts[k] > whole.parts[k]);
        }
    }

    #[test]
    fn flux_stays_below_the_absorbing_sphere((pores, method) in problems(&[SurfaceKind::Sphere])) {
        let values = capture(&pores, method);
        // The fully absorbing sphere's flux through the pores alone is a lower bound.
        let least = 4.0 * PI * pores.area_fraction().unwrap();
        prop_assert!(least < values.total && values.total < 4.0 * PI);
    }

    #[test]
    fn flux_rises_with_reactivity_and_falls_with_depth_and_both_scale(
        (pores, method) in problems(BOTH),
        powers in [-2.0..3.0, -3.0..1.0, -6.0..6.0],
    ) {
        let [reactivity, depth, scale] = powers.map(|power| 10_f64.powf(power));
        let flux = |pores: &PoreSet, reactivity: f64, depth: f64| {
            let options = to(TOLERANCE).method(method).reactivity(reactivity).depth(depth);
            Problem::Capture.values(pores, &options).total
        };
        let both = flux(&pores, reactivity, depth);
        prop_assert!(flux(&pores, reactivity, 2.0 * depth) < both && both < flux(&pores, reactivity, 0.0));
        prop_assert!(flux(&pores, 0.5 * reactivity, depth) < both && both < flux(&pores, f64::INFINITY, depth));
        let copy = flux(&scaled(&pores, scale), reactivity / scale, depth * scale);
        prop_assert!((copy / (scale * both) - 1.0).abs() < 2.0 * TOLERANCE);
    }

    #[test]
    fn the_field_is_the_sum_of_the_hits_from_that_point(
        (pores, method) in problems(BOTH),
        offset in 0.0..2.0,
        height in select(&[0.0, 0.01, 1.0][..]),
    ) {
        let Pore { centre, radius } = pores.pores()[0];
        let normal = if pores.surface() == Surface::Plane { [0.0, 0.0, 1.0] } else { centre };
        let along = poreflux_geometry::tangent_frame(normal)[0];
        let mut point = [0, 1, 2].map(|i| centre[i] + radius * (offset * along[i] + height * normal[i]));
        if pores.surface() != Surface::Plane {
            point = point.map(|x| x * (1.0 + height * radius) / (1.0 + height * radius).hypot(offset * radius));
        }
        let depths = (0..pores.len()).map(|k| radius * (k % 2) as f64).collect::<Vec<_>>();
        let options = to(1e-7).method(method).reactivity(3.0 / radius).depth(depths);
        let field = poreflux_assembly::solve(&pores, &options.clone().points(vec![point])).unwrap();
        let source = poreflux_assembly::solve(&pores, &options.source(point)).unwrap();
        let chance = field.capture_probability()[0];
        let hits = source.hit_probability().unwrap();
        prop_assert!(field.diagnostics().converged() && source.diagnostics().converged());
        prop_assert!(chance < 0.99 && (hits.iter().sum::<f64>() - chance).abs() < 1e-5);
    }

    /// The source has a right-hand side and a solve of its own, which no rescaling touches.
    #[test]
    fn each_flux_is_the_chance_of_a_hit_from_afar((pores, method) in problems(BOTH)) {
        let distance = 1e12;
        let options = to(TOLERANCE).method(Method::Dense).source([0.0, 0.0, distance]);
        let hits = poreflux_assembly::solve(&pores, &options).unwrap();
        let solid_angle = if pores.surface() == Surface::Plane { TAU } else { 2.0 * TAU };
        let chances = hits.hit_probability().unwrap().iter();
        let parts: Vec<f64> = chances.map(|chance| solid_angle * distance * chance).collect();
        assert_same(&capture(&pores, method), &Values { total: parts.iter().sum(), parts });
    }
}

#[test]
fn one_thread_and_two_agree_to_rounding() {
    let mut checks = Checks::default();
    for (problem, surface, count, method) in [
        (Problem::Capture, SurfaceKind::Sphere, 40, Method::Dense),
        (Problem::Capture, SurfaceKind::Plane, 200, Method::Iterative),
        (Problem::Capture, SurfaceKind::Sphere, 4000, Method::Auto),
        (Problem::Escape, SurfaceKind::Sphere, 200, Method::Auto),
        (Problem::Lattice, SurfaceKind::Periodic, 40, Method::Auto),
    ] {
        let layout = Layout::new(Kind::Random).surface(surface).count(count);
        let pores = layout
            .area_fraction(0.05)
            .radius_spread(0.5)
            .generate()
            .unwrap();
        // A loose tolerance leaves room for a different path to show.
        let run = || problem.values(&pores, &to(1e-5).method(method));
        let what = format!("{problem:?}, {count} pores, {surface}");
        checks.agree(what, &on_threads(1, run), &on_threads(2, run), 1e-12);
    }
}
