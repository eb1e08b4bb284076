//! Bernoff and Lindsay's own scheme, kept as a cross-check on the default method.
//!
//! The flux on each pore is a polynomial over √(a² − ξ²), and its potential is tested against
//! Zernike polynomials. The polynomial is expanded in Zernike's too: they span the same space as
//! the paper's monomials, and stay well conditioned.

mod blocks;
mod kernel;
mod modes;
mod potential;
mod sites;
mod table;

use std::f64::consts::PI;
use std::sync::atomic::{AtomicUsize, Ordering};

use ndarray::{ArrayViewMut2, Axis};
use poreflux_geometry::PoreSet;
use poreflux_kernels::Green;
use rayon::prelude::*;

use crate::linear::{lu_solve, workspace_bytes};
use crate::memory::Allowance;
use crate::monitor::Monitor;
use crate::solution::Solution;
use crate::{Diagnostics, Method, Options, PaperLimit, SolveError};
use modes::Modes;
use potential::Potentials;
use sites::Sites;
use table::Table;

/// The potentials take a time that grows as the cube of the degree or faster.
pub(crate) const MAX_PAPER_DEGREE: usize = 40;

const DEFAULT_DEGREE: usize = 10;

pub(crate) fn solve(
    pores: &PoreSet,
    green: Green,
    options: &Options,
) -> Result<Solution, SolveError> {
    if !options.sources.is_empty() || !options.points.is_empty() {
        return Err(SolveError::Paper(PaperLimit::Points));
    }
    if options.tolerance_given && options.degree.is_none() {
        return Err(SolveError::Paper(PaperLimit::Tolerance));
    }
    let sites = Sites::new(pores).map_err(SolveError::Paper)?;
    let modes = Modes::up_to(options.degree.unwrap_or(DEFAULT_DEGREE));
    let unknowns = pores.len().saturating_mul(modes.len());
    let bytes = (unknowns as u64).saturating_pow(2).saturating_mul(8);
    Allowance::new(options.memory_limit).check_with_workspace(
        bytes,
        workspace_bytes(),
        Method::Paper,
    )?;

    let monitor = &Monitor::new(options);
    monitor.report("potentials", 0.0);
    let potentials = Potentials::new(green, sites.chord(), &modes, monitor);
    let own = monitor.phase("potentials", || blocks::own(&modes, &potentials))??;
    let table = monitor.phase("potentials", || Table::new(&sites, &potentials))??;

    // LAPACK reads columns, so a row here is one source mode's effect on every test function.
    let mut matrix = vec![0.0; unknowns * unknowns];
    let done = AtomicUsize::new(0);
    let strips = matrix.par_chunks_mut(modes.len() * unknowns);
    let fill = |(source, strip): (usize, &mut [f64])| {
        let mut strip = ArrayViewMut2::from_shape((modes.len(), unknowns), strip)
            .expect("a strip has a row for each mode");
        let targets = strip.axis_chunks_iter_mut(Axis(1), modes.len());
        for (target, mut block) in targets.enumerate().take_while(|_| monitor.goes_on()) {
            if target == source {
                block.assign(&own.t());
            } else {
                block.assign(&blocks::pair(&modes, &table, &sites, source, target).t());
            }
        }
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        monitor.report("blocks", done as f64 / pores.len() as f64);
    };
    monitor.phase("blocks", || strips.enumerate().for_each(fill))?;

    monitor.report("factoring", 0.0);
    // Unit potential is √π times the first Zernike polynomial.
    let mut potential = vec![0.0; unknowns];
    (potential.iter_mut().step_by(modes.len())).for_each(|first| *first = PI.sqrt());
    let weights = monitor.phase("factoring", || lu_solve(matrix, potential, monitor))??;
    monitor.report("factoring", 1.0);

    let pore_flux: Vec<f64> = (weights.chunks(modes.len()))
        .map(|weights| sites.radius() * modes.flux(weights))
        .collect();
    Ok(Solution {
        flux: pore_flux.iter().sum(),
        pore_flux,
        hits: Vec::new(),
        potentials: Vec::new(),
        responses: Vec::new(),
        local_error_ratio: 0.0,
        diagnostics: Diagnostics {
            error_estimate: None,
            shortfall: None,
            method: Method::Paper,
            unknowns,
            max_degree: modes.degree(),
            iterations: 0,
            kernel_evaluations: potentials.evaluations(),
            phases: std::mem::take(&mut monitor.work().phases),
        },
    })
}
