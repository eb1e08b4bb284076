//! What loads and decay rates share must not change their results.

use std::f64::consts::FRAC_PI_2;

use poreflux_assembly::{Options, SolveError, solve};
use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
use poreflux_geometry::{Pore, PoreSet};

use crate::support::{Checks, Problem, Values, largest_difference, polar, relative, to};

fn random(surface: SurfaceKind, count: usize) -> PoreSet {
    let layout = Layout::new(Kind::Random).surface(surface).count(count);
    let layout = layout.area_fraction(0.05).radius_spread(0.5);
    layout.generate().unwrap()
}

fn conductances(pores: &PoreSet, options: Options, set: impl Fn(usize) -> usize) -> Vec<Vec<f64>> {
    let result = solve(pores, &options.sets((0..pores.len()).map(set).collect())).unwrap();
    assert!(result.diagnostics().converged());
    result.by_set().unwrap().conductance().to_vec()
}

/// Eleven sets make two unequal blocks. Their sizes differ a thousandfold, and so do their loads.
#[test]
fn blocks_of_sets_under_the_tree_equal_a_few_sets_under_direct_sums() {
    let mut checks = Checks::default();
    let set = |pore: usize| (pore + 1).trailing_zeros() as usize;
    for surface in [SurfaceKind::Plane, SurfaceKind::Sphere] {
        let pores = random(surface, 2000);
        let all = conductances(&pores, to(1e-7), set);
        assert_eq!(all.len(), 11);
        for chosen in [[1, 7], [10, 4]] {
            let among = |pore| chosen.iter().position(|own| *own == set(pore)).unwrap_or(2);
            let few = conductances(&pores, to(1e-9).direct_sums(), among);
            for (k, l) in [(0, 0), (0, 1), (1, 1)] {
                let error = (all[chosen[k]][chosen[l]] - few[k][l]).abs() / all[0][0];
                checks.at_most(format!("{surface}, {chosen:?}, {k} and {l}"), error, 1e-7);
            }
        }
    }
}

/// Under ever less memory, until the solve is refused.
fn squeezed<T>(from: u64, solve: impl Fn(u64) -> Result<Option<T>, SolveError>) -> Vec<T> {
    let results = (0..).map_while(|step| match solve(from >> step) {
        Err(SolveError::OutOfMemory { .. }) => None,
        other => other.unwrap(),
    });
    let results: Vec<T> = results.collect();
    assert!(results.len() >= 3, "only {} fit", results.len());
    results
}

#[test]
fn less_memory_makes_smaller_blocks_and_the_same_conductances() {
    let pores = random(SurfaceKind::Plane, 100);
    let options = to(1e-7).sets((0..100).map(|pore| pore % 9).collect());
    let all = squeezed(16 << 20, |bytes| {
        let result = solve(&pores, &options.clone().memory_limit(bytes))?;
        let matrix = result.by_set().unwrap().conductance().concat();
        Ok(result.diagnostics().converged().then_some(matrix))
    });
    for matrix in &all {
        assert!(largest_difference(matrix, &all[0]) < 1e-7 * all[0][0]);
    }
}

#[test]
fn a_curve_of_totals_equals_the_sum_of_each_pores_curve() {
    let mut checks = Checks::default();
    for (surface, count) in [(SurfaceKind::Plane, 1600), (SurfaceKind::Sphere, 40)] {
        let pores = random(surface, count);
        let area = pores.pores()[0].radius.powi(2);
        let options = Options::default().times(vec![100.0 * area, 300.0 * area]);
        let [totals, each] = [
            options.clone().totals_in_time(),
            options.time_tolerance(2e-5),
        ]
        .map(|options| {
            solve(&pores, &options)
                .unwrap()
                .transient()
                .unwrap()
                .clone()
        });
        checks.that(totals.curve().converged(), "converged");
        checks.that(totals.pore_flux(0).is_none(), "no pore has a curve");
        for (time, total) in totals.flux().into_iter().enumerate() {
            let sum = (0..count).map(|pore| each.pore_flux(pore).unwrap()[time]);
            checks.at_most(surface, relative(total, sum.sum()), 1e-4);
        }
    }
}

/// Decay parts all but the first two. Among the rest their radii are interpolated, and alone they are not.
#[test]
fn caps_of_many_radii_capture_what_each_does_alone() {
    let cap = |k: usize, longitude: f64| {
        let radius = 0.006 + 0.0006 * k as f64;
        Pore::new(polar(1.0, FRAC_PI_2, longitude), radius)
    };
    let mut groups = vec![vec![cap(0, 0.0), cap(13, 0.0202)]];
    groups.extend((1..13).map(|k| vec![cap(k, 0.48 * k as f64)]));
    let values = |pores: Vec<Pore>, tolerance: f64| {
        let pores = PoreSet::sphere(1.0, pores).unwrap();
        Problem::Capture.values(&pores, &to(tolerance).decay_rate(1e4))
    };
    let together = values(groups.concat(), 1e-9);
    let alone = groups.into_iter().map(|group| values(group, 1e-11).parts);
    let parts: Vec<f64> = alone.flatten().collect();
    let total = parts.iter().sum();
    Checks::default().agree("the caps", &together, &Values { total, parts }, 1e-9);
}
