//! What the problems refuse before they solve.

use poreflux_geometry::PoreSet;

use crate::pore::{Kind, MAX_SLIT_DEGREE};
use crate::{MAX_DEGREE, Method, Options, SolveError, kinds, paper, transient};

/// The largest coordinate of a point, as of a pore's centre.
const FARTHEST: f64 = 1e50;

/// Checks what all problems share, for at `most` so many pores, and gives each pore's kind.
pub fn admit(
    pores: &PoreSet,
    options: &Options,
    has_loads: bool,
    most: usize,
) -> Result<Vec<Kind>, SolveError> {
    let tolerance = options.tolerance;
    let count = pores.len();
    if !(tolerance > 0.0 && tolerance < 1.0) {
        return Err(SolveError::BadTolerance { tolerance });
    }
    let highest = match options.method {
        Method::Paper => paper::MAX_PAPER_DEGREE,
        _ => MAX_DEGREE,
    };
    if let Some(degree) = options.degree.filter(|&degree| degree > highest) {
        return Err(SolveError::BadDegree { degree, highest });
    }
    if count > most {
        return Err(SolveError::TooManyPores { count, most });
    }
    let kinds = kinds::of(pores, options)?;
    check_ellipses(pores, &kinds, options)?;
    transient::check(pores, options)?;
    let others = [
        ("times", options.times.is_some()),
        (
            "decay rate",
            options.decay_rate.is_some_and(|rate| rate != 0.0),
        ),
        ("paper's scheme", options.method == Method::Paper),
    ];
    if let Some((other, _)) = others.into_iter().find(|other| other.1 && has_loads) {
        let option = if options.sets.is_some() {
            "sets"
        } else {
            "gradient"
        };
        return Err(SolveError::NotInTime { option, other });
    }
    Ok(kinds)
}

/// Ellipses have the steady kernel of the plane alone.
fn check_ellipses(pores: &PoreSet, kinds: &[Kind], options: &Options) -> Result<(), SolveError> {
    let Some(ellipses) = pores.ellipses().filter(|_| pores.is_elongated()) else {
        return Ok(());
    };
    let others = [
        ("times", options.times.is_some()),
        (
            "a decay rate",
            options.decay_rate.is_some_and(|rate| rate != 0.0),
        ),
        ("the paper's scheme", options.method == Method::Paper),
    ];
    if let Some((other, _)) = others.into_iter().find(|other| other.1) {
        return Err(SolveError::NotForEllipses { other });
    }
    let is_costly = || {
        ellipses
            .iter()
            .zip(kinds)
            .any(|(own, kind)| own.aspect() > 1.0 && !kind.is_certain())
    };
    match options.degree {
        Some(degree) if degree > MAX_SLIT_DEGREE && is_costly() => Err(SolveError::BadDegree {
            degree,
            highest: MAX_SLIT_DEGREE,
        }),
        _ => Ok(()),
    }
}

pub fn unused(problem: &'static str, option: &'static str, given: bool) -> Result<(), SolveError> {
    if given {
        Err(SolveError::UnusedOption { problem, option })
    } else {
        Ok(())
    }
}

pub fn check_points(
    options: &Options,
    behind: impl Fn([f64; 3]) -> bool,
) -> Result<(), SolveError> {
    let in_range = |point: [f64; 3]| point.iter().all(|c| c.abs() <= FARTHEST);
    for &source in &options.sources {
        if !in_range(source) {
            return Err(SolveError::BadSource);
        }
        if behind(source) {
            return Err(SolveError::SourceBehindSurface);
        }
    }
    for (index, &point) in options.points.iter().enumerate() {
        if !in_range(point) {
            return Err(SolveError::BadPoint { index });
        }
        if behind(point) {
            return Err(SolveError::PointBehindSurface { index });
        }
    }
    Ok(())
}
