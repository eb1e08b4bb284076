//! A formula that says it is in range is close to the solver, and one that is exact to 1% mostly
//! says so.

use poreflux_assembly::{Options, solve};
use poreflux_asymptotics::*;
use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
use poreflux_geometry::{Lattice, PoreSet};

use crate::{cap, flux, kappa, mean_time, pair};

const ROUGH: f64 = 1e-4;

/// A range ends where the error is expected to pass 5%, and the expectation is itself rough.
const WORST_IN_RANGE: f64 = 0.07;

#[derive(Default)]
struct Verdicts(Vec<(String, bool, f64)>);

impl Verdicts {
    fn add(&mut self, case: String, estimate: Estimate, exact: f64) {
        let error = (estimate.value() / exact - 1.0).abs();
        assert!(!error.is_nan(), "{case}: {estimate:?} against {exact}");
        self.0.push((case, estimate.in_range(), error));
    }

    fn survey(&mut self, case: &str, pores: &PoreSet) {
        let exact = flux(pores, ROUGH);
        for entry in Survey::of_pores(pores, PairSums::Always).unwrap().entries() {
            self.add(format!("{}, {case}", entry.name), entry.estimate, exact);
        }
    }

    #[track_caller]
    fn assert_sound(&self) {
        let verdicts = || self.0.iter();
        let wrong = verdicts().filter(|&&(_, in_range, error)| in_range && error > WORST_IN_RANGE);
        assert_eq!(
            wrong.collect::<Vec<_>>(),
            Vec::<&(String, bool, f64)>::new()
        );
        let accurate = || verdicts().filter(|verdict| verdict.2 < 0.01);
        let all = accurate().count();
        let trusted = accurate().filter(|v| v.1).count();
        assert!(10 * trusted > 7 * all, "{trusted} of {all} are in range");
        assert!(verdicts().any(|verdict| verdict.2 > WORST_IN_RANGE));
    }
}

/// Regular, random and clustered layouts, from sparse to crowded.
fn recipes(regular: Kind) -> Vec<Layout> {
    let mut recipes = Vec::new();
    for count in [4, 12, 100] {
        for sigma in [1e-5, 1e-3, 0.01, 0.05, 0.25] {
            let sized = |kind| Layout::new(kind).count(count).area_fraction(sigma);
            recipes.extend([sized(regular), sized(Kind::Random)]);
            recipes.push(sized(Kind::Random).radius_spread(0.5));
            if sigma <= 0.01 {
                recipes.push(sized(Kind::Clustered).clusters(2));
            }
        }
    }
    recipes
}

#[test]
fn verdicts_hold_on_the_plane() {
    let mut verdicts = Verdicts::default();
    for recipe in recipes(Kind::Grid) {
        let plane = recipe.surface(SurfaceKind::Plane);
        verdicts.survey(&format!("{plane:?}"), &plane.generate().unwrap());
    }
    for distance in [2.01, 2.5, 4.0, 10.0, 30.0] {
        verdicts.survey(&format!("d = {distance}"), &pair(distance));
    }
    verdicts.assert_sound();
}

#[test]
fn verdicts_hold_outside_and_inside_the_sphere() {
    let dense = [(12, 0.5), (100, 0.5)].map(|(count, sigma)| {
        Layout::new(Kind::Fibonacci)
            .count(count)
            .area_fraction(sigma)
    });
    let many = (recipes(Kind::Fibonacci).into_iter().chain(dense))
        .map(|recipe| (format!("{recipe:?}"), recipe.generate().unwrap()));
    let single = [0.01, 0.05, 0.3, 0.6, 1.0, 1.5].map(|a| (format!("chord {a}"), cap(a)));
    let mut outside = Verdicts::default();
    let mut inside = Verdicts::default();
    for (case, pores) in many.chain(single) {
        outside.survey(&case, &pores);
        inside.add(case, escape_time(&pores).unwrap(), mean_time(&pores, ROUGH));
    }
    outside.assert_sound();
    inside.assert_sound();
}

#[test]
fn verdicts_hold_on_lattices() {
    let mut verdicts = Verdicts::default();
    for second in [[0.0, 1.0], [0.5, 0.75_f64.sqrt()], [0.3, 2.0], [0.0, 7.0]] {
        let cell = Lattice::new([1.0, 0.0], second).unwrap();
        for radius in [0.01, 0.05, 0.1, 0.2, 0.3, 0.35, 0.4, 0.45] {
            let exact = kappa(cell, radius, ROUGH);
            for terms in [Terms::One, Terms::Two, Terms::Three] {
                let estimate = DiluteLattice::new(&cell).kappa(radius, terms).unwrap();
                verdicts.add(format!("{second:?}, {radius}, {terms:?}"), estimate, exact);
            }
        }
    }
    verdicts.assert_sound();
}

#[test]
fn verdicts_hold_for_reactive_and_deep_pores() {
    let mut verdicts = Verdicts::default();
    for (regular, surface) in [
        (Kind::Grid, SurfaceKind::Plane),
        (Kind::Fibonacci, SurfaceKind::Sphere),
    ] {
        for recipe in recipes(regular).into_iter().step_by(2) {
            let pores = recipe.clone().surface(surface).generate().unwrap();
            let radius = pores.pores()[0].radius;
            for [reactivity, depth] in [[0.02, 0.0], [3.0, 0.0], [f64::INFINITY, 0.3], [1.0, 30.0]]
            {
                let kind = [reactivity / radius, depth * radius];
                let options = Options::default()
                    .tolerance(ROUGH)
                    .reactivity(kind[0])
                    .depth(kind[1]);
                let exact = solve(&pores, &options).unwrap().flux();
                for entry in Survey::of_real_pores(&pores, |_| kind).unwrap().entries() {
                    verdicts.add(
                        format!("{}, {reactivity}, {depth}, {recipe:?}", entry.name),
                        entry.estimate,
                        exact,
                    );
                }
            }
        }
    }
    verdicts.assert_sound();
}

#[test]
fn ellipses_on_a_plane() {
    let mut verdicts = Verdicts::default();
    for (count, sigma, aspect) in [
        (2, 1e-3, 20.0),
        (4, 0.02, 20.0),
        (4, 0.1, 4.0),
        (12, 1e-5, 50.0),
        (12, 1e-3, 4.0),
        (12, 0.01, 9.0),
    ] {
        let layout = |kind| {
            Layout::new(kind)
                .count(count)
                .area_fraction(sigma)
                .aspect(aspect)
        };
        for recipe in [layout(Kind::Random), layout(Kind::Grid).rotation(0.0)] {
            verdicts.survey(&format!("{recipe:?}"), &recipe.generate().unwrap());
        }
    }
    verdicts.assert_sound();
}
