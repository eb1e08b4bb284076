//! The trials: one for each seed, and the large ones that test the tree.

use anyhow::Result;
use poreflux_assembly::{Method, Options};
use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
use poreflux_geometry::{PoreSet, Surface};

use super::dice::Dice;
use super::layouts::{self, Pattern, arc, step};
use super::trial::{Problem, TIGHTER, Trial};

pub const PROBLEMS: [Problem; 4] = [
    Problem::Plane,
    Problem::Outside,
    Problem::Inside,
    Problem::Lattice,
];

pub fn surface(problem: Problem) -> SurfaceKind {
    match problem {
        Problem::Plane => SurfaceKind::Plane,
        Problem::Outside | Problem::Inside => SurfaceKind::Sphere,
        Problem::Lattice => SurfaceKind::Periodic,
    }
}

/// The same layouts and points with decay in the bulk, on a plane or outside a sphere.
pub fn decaying(seed: u64) -> Trial {
    trial(seed, PROBLEMS[seed as usize % 2], true)
}

pub fn odd(seed: u64) -> Trial {
    trial(seed, PROBLEMS[seed as usize % PROBLEMS.len()], false)
}

fn trial(seed: u64, problem: Problem, decays: bool) -> Trial {
    let dice = &mut Dice::new(seed);
    // The least tolerances, for absorbing pores and for real ones. Below them, a tighter solve is
    // often out of reach, and takes a minute to say so.
    let (pattern, least) = match dice.below(10) {
        0..4 => (Pattern::Scattered, [1e-10, 1e-10]),
        4..7 => (Pattern::Heaped, [1e-10, 1e-8]),
        7..9 => (Pattern::Satellites, [1e-9, 1e-7]),
        _ => (Pattern::Touching, [1e-5, 1e-4]),
    };
    let pores = layouts::generate(surface(problem), pattern, dice);
    let mut options = Options::default();
    if problem != Problem::Lattice && dice.one_in(3) {
        options = options.points((0..4).map(|_| point(problem, &pores, dice)).collect());
        if problem != Problem::Inside && dice.one_in(2) {
            options = options.source(point(problem, &pores, dice));
        }
    }
    let is_real = seed % 8 >= 4;
    if is_real {
        options = with_kinds(options, &pores, dice);
    }
    let mut decay = String::new();
    if decays {
        let largest = pores
            .pores()
            .iter()
            .map(|pore| pore.radius)
            .fold(0.0, f64::max);
        let screening = if dice.one_in(4) {
            dice.decades(1e-4, 3e3)
        } else {
            dice.decades(0.03, 100.0)
        };
        options = options.decay_rate((screening / largest).powi(2));
        decay = format!(", az = {screening:.1e}");
    }
    let least = least[usize::from(is_real)];
    let tolerances: Vec<f64> = (0..2).map(|_| dice.decades(least, 1e-2)).collect();
    let truth = options
        .clone()
        .tolerance(TIGHTER * tolerances[0].min(tolerances[1]));
    if dice.one_in(2) {
        options = options.method(Method::Iterative);
    }
    let name = format!(
        "seed {seed}: {problem:?}, {pattern:?}, {} {}pores{decay}",
        pores.len(),
        if is_real { "real " } else { "" }
    );
    Trial {
        name,
        problem,
        pores,
        options,
        tolerances,
        truth,
    }
}

/// Reactivities and depths: mostly moderate, sometimes extreme, alike or mixed with absorbing pores.
pub fn with_kinds(options: Options, pores: &PoreSet, dice: &mut Dice) -> Options {
    let draw = |radius: f64, dice: &mut Dice| {
        let span = if dice.one_in(4) { 1e4_f64 } else { 10.0 };
        let reactivity = dice.decades(span.powi(-2), span.powi(2)) / radius;
        let depth = dice.decades(span.recip(), span) * radius;
        [
            (reactivity, 0.0),
            (f64::INFINITY, depth),
            (reactivity, depth),
        ][dice.below(3)]
    };
    let common = (!dice.one_in(3)).then(|| draw(pores.pores()[0].radius, dice));
    let kinds = pores.pores().iter().map(|pore| match common {
        Some(kind) => kind,
        None if dice.one_in(4) => (f64::INFINITY, 0.0),
        None => draw(pore.radius, dice),
    });
    let (reactivities, depths): (Vec<f64>, Vec<f64>) = kinds.unzip();
    options.reactivity(reactivities).depth(depths)
}

/// A point by some pore: over it, by its rim or beyond, and often on the surface.
pub fn point(problem: Problem, pores: &PoreSet, dice: &mut Dice) -> [f64; 3] {
    let surface = pores.surface();
    let pore = pores.pores()[dice.below(pores.len())];
    let offset = dice.decades(1e-3, 1.0) * if dice.one_in(2) { -1.0 } else { 3.0 };
    let [x, y, z] = step(
        surface,
        pore.centre,
        (1.0 + offset) * arc(surface, pore.radius),
        dice,
    );
    let height = if dice.one_in(3) {
        0.0
    } else {
        pore.radius * dice.decades(1e-3, 10.0)
    };
    match (surface, problem) {
        (Surface::Sphere { .. }, Problem::Inside) => [x, y, z].map(|c| c / (1.0 + height)),
        (Surface::Sphere { .. }, _) => [x, y, z].map(|c| c * (1.0 + height)),
        _ => [x, y, height],
    }
}

/// The tree against direct sums. The sums' budget is loosest from 20,000 pores on.
pub fn large(count: usize) -> Result<Vec<Trial>> {
    let families = [
        (Problem::Outside, Kind::Fibonacci, 0.05, false),
        (Problem::Outside, Kind::Clustered, 0.01, false),
        (Problem::Inside, Kind::Random, 0.05, false),
        (Problem::Plane, Kind::Random, 0.05, false),
        (Problem::Outside, Kind::Random, 0.05, true),
        (Problem::Plane, Kind::Grid, 0.28, false),
    ];
    let trial = |(problem, kind, share, is_real)| {
        let layout = Layout::new(kind)
            .surface(surface(problem))
            .count(count)
            .area_fraction(share);
        let is_even = matches!(kind, Kind::Fibonacci | Kind::Grid);
        let pores = layout
            .radius_spread(if is_even { 0.0 } else { 0.5 })
            .generate()?;
        let mut options = Options::default();
        let dice = &mut Dice::new(0);
        let radius = pores.pores()[0].radius;
        if is_real {
            let mut each = |unit: f64| {
                (0..count)
                    .map(|_| unit * dice.decades(0.3, 10.0))
                    .collect::<Vec<_>>()
            };
            options = options
                .reactivity(each(radius.recip()))
                .depth(each(0.1 * radius));
        }
        Ok(Trial {
            name: format!(
                "{count} {}pores, {kind}, {problem:?}",
                if is_real { "real " } else { "" }
            ),
            problem,
            pores,
            tolerances: vec![1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9],
            truth: options.clone().tolerance(TIGHTER * 1e-9).direct_sums(),
            options,
        })
    };
    let mut trials: Vec<Trial> = families.into_iter().map(trial).collect::<Result<_>>()?;
    for (family, screening) in [(3, 0.01), (3, 1.0), (1, 0.1)] {
        let Trial {
            name,
            problem,
            pores,
            options,
            tolerances,
            truth,
        } = trial(families[family])?;
        let rate = (screening / pores.pores()[0].radius).powi(2);
        let options = options.decay_rate(rate);
        let truth = truth.decay_rate(rate);
        trials.push(Trial {
            name: format!("{name}, az = {screening}"),
            problem,
            pores,
            options,
            tolerances,
            truth,
        });
    }
    Ok(trials)
}
