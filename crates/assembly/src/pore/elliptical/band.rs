//! Reactive or deep ellipses of like aspects: the sizes that serve them all, and their L.

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;
use poreflux_basis::modes::slots;
use rayon::prelude::*;

use super::lower::{Class, Pattern};
use super::response::{AtAspect, Response, series_factor};
use super::sizes::Sizes;
use crate::SolveError;
use crate::calibration::ellipses::{ASPECT_TERMS, SECTION_OFFSET, SECTION_POWER, STEP_MARGIN};
use crate::calibration::own::STRIPS;
use crate::monitor::Monitor;
use crate::pore::blocks::{Singularity, nodes};
use crate::pore::grid::Grid;
use crate::pore::{Kind, LonePore};
use crate::space::largest;

/// Measured: a channel's modes take as long as this many solves with them.
const SOLVES_PER_SECTION: usize = 10;

/// The least sizes at which no step changes any of these kinds' flux by more than its `allowed`
/// error, and the errors that are left.
pub fn resolve(
    axis_ratio: f64,
    kinds: &[Kind],
    allowed: [f64; 3],
    monitor: &Monitor,
) -> Result<(Sizes, [f64; 3]), SolveError> {
    let has_channels = kinds.iter().any(|kind| !kind.is_local());
    let fluxes = |sizes: Sizes| -> Result<Vec<f64>, SolveError> {
        monitor.check()?;
        let response = Response::new(sizes, Class::ALL[0], 0);
        let problem = response.at(axis_ratio, has_channels)?;
        let flux = |&kind: &Kind| {
            let first = problem.solve(kind, 0)?.lower.entry(0, 0);
            let lone = LonePore {
                radius: 1.0,
                axis_ratio,
                kind,
            };
            Ok((first * series_factor(lone, first)).powi(2))
        };
        kinds.par_iter().map(flux).collect()
    };
    let change = |a: &[f64], b: &[f64]| largest(a.iter().zip(b).map(|(a, b)| (a / b - 1.0).abs()));
    // The three errors are nearly independent, so each size is settled in turn, and the costly one last.
    let guess = Sizes::guess(axis_ratio, allowed, has_channels);
    let mut sizes = guess.with(2, guess.counts[2] * 3 / 4);
    let mut now = fluxes(sizes)?;
    let mut errors = [0.0; 3];
    for axis in 0..2 {
        loop {
            let raised = sizes.with(axis, sizes.counts[axis] * 13 / 10 + 2);
            let next = fluxes(raised)?;
            errors[axis] = STEP_MARGIN * change(&now, &next);
            if errors[axis] <= allowed[axis] || raised.counts[axis] > Sizes::MOST[axis] {
                break;
            }
            (sizes, now) = (raised, next);
        }
    }
    let size = |count: usize| count as f64 + SECTION_OFFSET;
    let mut count = guess.counts[2];
    while has_channels && count > sizes.counts[2] {
        let next = fluxes(sizes.with(2, count))?;
        // The law is trusted for a power less than its own.
        let gain = (size(count) / size(sizes.counts[2])).powf(SECTION_POWER - 1.0);
        errors[2] = change(&now, &next) / (gain - 1.0);
        (sizes, now) = (sizes.with(2, count), next);
        if errors[2] > allowed[2] {
            let enough = size(count) * (errors[2] / allowed[2]).powf((SECTION_POWER - 1.0).recip())
                - SECTION_OFFSET;
            count = (enough as usize + 2).min(Sizes::MOST[2]);
        }
    }
    Ok((sizes, errors))
}

/// L for each of `lone_pores` up to its degree, solved for each or interpolated between fewer. They
/// are sorted by aspect, and have the same [`Kind::parameters`] at 0. All of a band's tables span its
/// `axis_ratios`, and so share their sections.
pub fn lower_factors(
    classes: &[Response],
    lone_pores: &[(LonePore, usize)],
    axis_ratios: [f64; 2],
    accuracy: f64,
    monitor: &Monitor,
) -> Result<Vec<Vec<Complex64>>, SolveError> {
    let coordinates = |lone: LonePore| {
        let [first, second] = lone.kind.parameters();
        [lone.axis_ratio, first, second].map(f64::ln)
    };
    // The problem is analytic in β² off the negative axis, as it is in the square of the depth.
    let in_aspect = |[low, high]: [f64; 2]| {
        nodes(
            0.5 * (high - low),
            STRIPS[1],
            accuracy / ASPECT_TERMS,
            Singularity::Beside,
        )
    };
    let ends = axis_ratios.map(|axis_ratio| LonePore {
        axis_ratio,
        ..lone_pores[0].0
    });
    let grid = Grid::new(
        lone_pores
            .iter()
            .map(|lone| lone.0)
            .chain(ends)
            .map(coordinates),
        in_aspect,
        accuracy,
    );
    let by_aspect: Vec<_> = lone_pores
        .chunk_by(|a, b| a.0.axis_ratio == b.0.axis_ratio)
        .collect();
    let has_channels = !lone_pores[0].0.kind.is_local();
    let cost = |aspects: usize, solves: usize| {
        aspects * SOLVES_PER_SECTION * usize::from(has_channels) + solves
    };
    let solve_all =
        |axis_ratio: f64, kinds: Vec<(Kind, usize)>| -> Result<Vec<Vec<Complex64>>, SolveError> {
            let problems = classes.par_iter().map(|class| {
                monitor
                    .check()
                    .and_then(|()| class.at(axis_ratio, has_channels))
            });
            let problems: Vec<_> = problems.collect::<Result<_, _>>()?;
            let each = kinds.into_par_iter();
            each.map(|(kind, degree)| {
                monitor
                    .check()
                    .and_then(|()| solve(&problems, kind, degree))
            })
            .collect()
        };

    let mut factors: Vec<Vec<Complex64>> = if cost(by_aspect.len(), lone_pores.len())
        <= cost(grid.width(), grid.len())
    {
        let solved = by_aspect.into_par_iter().map(|alike| {
            solve_all(
                alike[0].0.axis_ratio,
                alike
                    .iter()
                    .map(|&(lone, degree)| (lone.kind, degree))
                    .collect(),
            )
        });
        solved
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .flatten()
            .collect()
    } else {
        let degree = lone_pores.iter().map(|lone| lone.1).max().unwrap_or(0);
        let columns = (0..grid.width()).into_par_iter().map(|first| {
            let nodes = (first..grid.len())
                .step_by(grid.width())
                .map(|node| grid.node(node).map(f64::exp));
            // A lone aspect is kept as it is, so that its sections serve again.
            let axis_ratio = if grid.width() == 1 {
                lone_pores[0].0.axis_ratio
            } else {
                grid.node(first)[0].exp()
            };
            solve_all(
                axis_ratio,
                nodes
                    .map(|[_, first, second]| (Kind::new([first, second]), degree))
                    .collect(),
            )
        });
        let columns: Vec<_> = columns.collect::<Result<_, _>>()?;
        let at_node =
            |node: usize| cast_slice(&columns[node % grid.width()][node / grid.width()]).to_vec();
        let values: Vec<Vec<f64>> = (0..grid.len()).map(at_node).collect();
        let interpolate = |&(lone, degree): &(LonePore, usize)| {
            let mut entries = vec![Complex64::ZERO; Pattern::Full.entries(degree)];
            let count = 2 * entries.len();
            cast_slice_mut(&mut entries).copy_from_slice(&grid.interpolate(
                &values,
                coordinates(lone),
                count,
            ));
            entries
        };
        lone_pores.par_iter().map(interpolate).collect()
    };
    factors
        .par_iter_mut()
        .zip(lone_pores)
        .for_each(|(entries, &(lone, degree))| {
            let factor = series_factor(lone, entries[0].re);
            for (entry, [_, column]) in entries.iter_mut().zip(Pattern::Full.places(degree)) {
                entry.re *= if column == 0 { factor } else { 1.0 };
            }
        });
    Ok(factors)
}

fn solve(problems: &[AtAspect], kind: Kind, degree: usize) -> Result<Vec<Complex64>, SolveError> {
    let mut entries = vec![Complex64::ZERO; Pattern::Full.entries(degree)];
    for (problem, class) in problems
        .iter()
        .zip(Class::ALL)
        .filter(|(_, class)| class.first <= degree)
    {
        let lower = problem.solve(kind, degree)?.lower;
        let mut numbers = vec![None; slots(degree)];
        for (number, (slot, ..)) in class.modes(degree).enumerate() {
            numbers[slot] = Some(number);
        }
        for (entry, [row, column]) in entries.iter_mut().zip(Pattern::Full.places(degree)) {
            if let Some((row, column)) = numbers[row].zip(numbers[column]) {
                *class.part(entry) = lower.entry(row, column);
            }
        }
    }
    Ok(entries)
}
