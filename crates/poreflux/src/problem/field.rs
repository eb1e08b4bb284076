//! The chance of capture from given points, and on a slice.

use std::sync::Arc;

use poreflux_assembly::{self as assembly, BySet, SolveError};

use super::capture::total;
use super::posed::Posed;
use super::rules::Command;
use super::settings::Problem;
use crate::error::Error;
use crate::grid::Grid;
use crate::report::Report;
use crate::results::{Chances, Field, Sets};
use crate::settings::{Setting, sentence};

/// The tolerance for a picture alone: it leaves errors that the eye cannot see.
const PICTURE_TOLERANCE: f64 = 1e-4;

/// The points along a picture's longer side, at which cells no longer show.
const RESOLUTION: usize = 240;

pub fn solve(problem: &Problem) -> Result<Report<Field>, Error> {
    let points = problem.points.as_ref();
    let settings = &problem.settings;
    let is_for_the_eye =
        points.is_none() && settings.tolerance.is_none() && settings.fixed_degree().is_none();
    let problem = match is_for_the_eye {
        true => &problem.clone().tolerance(PICTURE_TOLERANCE),
        false => problem,
    };
    if points.is_some_and(|points| !Arc::ptr_eq(&points.pores.input, &problem.pores.input)) {
        let cause = " has points in the coordinates of other pores. Read them for these";
        return Err(sentence![Setting::At, cause].into());
    }
    let mut posed = Posed::new(problem, Command::Field)?;
    posed.check_envelope(Some("field"))?;
    let is_drawn = problem.draws_slice
        || points.is_none()
        || settings.slice.is_some()
        || settings.window.is_some()
        || settings.resolution.is_some();
    let resolution = settings.resolution.unwrap_or(RESOLUTION);
    let grid = is_drawn
        .then(|| {
            Grid::new(
                posed.input,
                settings.slice.as_ref(),
                settings.window.as_ref(),
                resolution,
            )
        })
        .transpose()?;
    let options = posed.with_sets(posed.options()?);
    (points.iter().flat_map(|points| points.warnings())).for_each(|own| posed.warn(own));
    let listed = points.map_or(&[][..], |points| points.positions());
    let on_grid = grid.iter().flat_map(Grid::centres).flatten();
    let options = options.points(listed.iter().copied().chain(on_grid).collect());

    let solved = assembly::solve(&posed.input.pores, &options).map_err(|error| {
        let (index, cause) = match error {
            SolveError::PointBehindSurface { index, .. } => (index, posed.behind()),
            SolveError::BadPoint { index, .. } => (
                index,
                "is too far away. Give coordinates of at most 1e50 in size".into(),
            ),
            error => return posed.refusal(error),
        };
        match points.and_then(|points| points.place(index)) {
            Some(place) => Error::Rows {
                place,
                cause: sentence!["the point ", cause],
            },
            None => sentence!["a point of ", Setting::Window, " ", cause].into(),
        }
    })?;
    let (at_points, on_grid) = solved.capture_probability().split_at(listed.len());
    let (convergence, verdict) = posed.conclude(solved.diagnostics());
    let of_sets = solved.by_set().map_or(&[][..], BySet::probability).iter();
    let (sets_at_points, sets_on_grid): (Vec<_>, Vec<_>) = of_sets
        .map(|own| (own[..listed.len()].to_vec(), own[listed.len()..].to_vec()))
        .unzip();
    let sets = solved
        .by_set()
        .and_then(|own| posed.capture_by_set(own, solved.pore_flux()));
    let field = Field {
        sets: sets.map(|sets| Sets {
            capture_probability: points.map(|_| Chances::FromPoints(sets_at_points)),
            ..sets
        }),
        conditions: posed.conditions(),
        total: total(&posed, &solved),
        convergence,
        capture_probability: points.map(|_| at_points.to_vec()),
        slice: grid.map(|grid| (grid, [vec![on_grid.to_vec()], sets_on_grid].concat())),
        is_for_the_eye,
    };
    Ok(posed.report(field, verdict))
}
