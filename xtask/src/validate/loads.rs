//! Sets, gradients and envelopes, held against much tighter solves.

use anyhow::{Context, Result};
use poreflux_assembly::{BySet, Diagnostics, Method, Options, escape, solve};
use poreflux_geometry::layout::{Kind, Layout};
use poreflux_geometry::{PoreSet, Surface};

use super::dice::Dice;
use super::layouts::{self, Pattern};
use super::trial::{Outcome, Problem, TIGHTER, worst};
use super::trials::{PROBLEMS, point, surface, with_kinds};

/// A pore's flux and a probability are allowed this many tolerances.
const LOCAL: f64 = 100.0;
/// One layout in so many has thousands of pores, for the tree.
const ARRAYS: usize = 40;

/// The total and then any conductances; each pore's share or flux; and the chances by set.
struct Results([Vec<f64>; 3], Diagnostics);

fn results(problem: Problem, pores: &PoreSet, options: &Options) -> Result<Results> {
    let of = |total: f64, each: &[f64], sets: Option<&BySet>, solved: &Diagnostics| {
        let [conductances, chances] = [BySet::conductance, BySet::probability]
            .map(|part| sets.map_or(Vec::new(), |sets| part(sets).concat()));
        Results(
            [[vec![total], conductances].concat(), each.into(), chances],
            solved.clone(),
        )
    };
    Ok(match problem {
        Problem::Inside => escape(pores, options).map(|own| {
            of(
                own.mean_time(),
                own.share(),
                own.by_set(),
                own.diagnostics(),
            )
        })?,
        _ => solve(pores, options)
            .map(|own| of(own.flux(), own.pore_flux(), own.by_set(), own.diagnostics()))?,
    })
}

/// One whose concentration on the pores stays above zero, often only just.
fn gradient(pores: &PoreSet, dice: &mut Dice) -> [f64; 3] {
    let is_round = pores.surface() != Surface::Plane;
    let direction = [0, 1, 2].map(|axis| dice.between(-1.0, 1.0) * f64::from(is_round || axis < 2));
    let length = |[x, y, z]: [f64; 3]| x.hypot(y).hypot(z);
    let reach = |index: usize| length(pores.pores()[index].centre) + pores.semi_axes(index)[0];
    let farthest = if is_round {
        1.5
    } else {
        (0..pores.len()).map(reach).fold(0.0, f64::max)
    };
    let size = dice.between(0.1, 0.999) / (farthest * length(direction));
    direction.map(|own| own * size)
}

/// One seeded layout. Its shares are those of the total and the conductances, of a pore, and of a point.
pub fn run(seed: u64) -> Result<Outcome> {
    let dice = &mut Dice::new(seed);
    let problem = PROBLEMS[seed as usize % 3];
    let (pattern, least) = [
        (Pattern::Scattered, 1e-9),
        (Pattern::Heaped, 1e-8),
        (Pattern::Satellites, 1e-7),
        (Pattern::Touching, 1e-4),
    ][dice.below(7) / 2];
    let is_array = dice.one_in(ARRAYS);
    let pores = match is_array {
        true => Layout::new(Kind::Random)
            .surface(surface(problem))
            .count(3000)
            .area_fraction(0.03)
            .radius_spread(0.5)
            .seed(seed)
            .generate()?,
        false => layouts::generate(surface(problem), pattern, dice),
    };
    let mut options = Options::default();
    let mut features = Vec::new();
    let is_envelope = problem == Problem::Outside && dice.one_in(2);
    if is_envelope {
        options = options.envelope(
            pores.pores()[0].radius * dice.decades(0.01, 10.0) * dice.below(4).min(1) as f64,
        );
        features.push("an envelope");
    } else if dice.one_in(3) && !is_array {
        options = with_kinds(options, &pores, dice);
        features.push("real pores");
    }
    let has_gradient = problem != Problem::Inside && dice.one_in(2);
    if has_gradient {
        options = options.gradient(gradient(&pores, dice));
        features.push("a gradient");
    }
    if !(has_gradient || is_envelope) || dice.one_in(3) {
        let count = (2 + dice.below(if is_array { 15 } else { 4 })).min(pores.len());
        options = options.sets(
            (0..pores.len())
                .map(|pore| {
                    if pore < count {
                        pore
                    } else {
                        dice.below(count)
                    }
                })
                .collect(),
        );
        features.push("sets");
        if !is_envelope && dice.one_in(2) {
            options = options.points((0..3).map(|_| point(problem, &pores, dice)).collect());
        }
    }
    let name = format!(
        "seed {seed}: {problem:?}, {pattern:?}, {} pores with {}",
        pores.len(),
        features.join(", ")
    );
    let tolerance = dice.decades(least, 1e-2);
    let method = if dice.one_in(2) {
        Method::Iterative
    } else {
        Method::Auto
    };
    let answer =
        |options: Options| results(problem, &pores, &options).with_context(|| name.clone());
    let Results(found, solved) = answer(options.clone().tolerance(tolerance).method(method))?;
    let Results(truth, tighter) = answer(options.tolerance(TIGHTER * tolerance).direct_sums())?;

    let miss =
        |part: usize, from: usize| worst(&found[part][from..], &truth[part][from..], |a, b| a - b);
    let error = (found[0][0] / truth[0][0] - 1.0).abs();
    let largest = worst(&truth[0][1..], &truth[0][1..], |a, _| a).max(f64::MIN_POSITIVE);
    let mean = truth[1].iter().sum::<f64>() / pores.len() as f64;
    let errors = [
        worst(&[error, miss(0, 1) / largest], &[0.0; 2], |a, _| a),
        miss(1, 0) / (LOCAL * mean),
        miss(2, 0) / LOCAL,
    ];
    Ok(Outcome {
        name,
        problem,
        tolerance,
        error,
        estimate: solved.error_estimate().unwrap_or(f64::NAN),
        shares: errors.map(|error| error / tolerance),
        converged: solved.converged(),
        is_judged: tighter.converged(),
    })
}
