//! From the electrodes to the poles of their reduced operator.

use std::f64::consts::PI;

use nalgebra::DMatrix;
use ndarray::{Array2, Array3, Axis};
use poreflux_basis::matrix::from_rows;
use poreflux_geometry::PoreSet;
use poreflux_kernels::Green;

use super::basis::Basis;
use super::layout::Layout;
use super::mutual::Mutual;
use super::own;
use super::poles::{Poles, Rates};
use super::snapshots::{self, Snapshot};
use crate::calibration::electrodes::{LEFT_OUT, NOISE, SNAPSHOTS};
use crate::memory::Allowance;
use crate::monitor::Monitor;
use crate::pore::LonePore;
use crate::scene::Scene;
use crate::space::{Space, largest};
use crate::{Method, Options, Shortfall, SolveError, kinds};

/// No sum over pores is less noisy.
const LEAST_NOISE: f64 = 1e-12;
/// The check is fitted with poles that lie between the model's, and with this many times its ridge.
const CHECK_RIDGE: f64 = 3.0;
/// The snapshots on both sides, and about as many vectors, are held at once.
const COPIES: usize = 3;

/// In the input's units, at unit diffusivity.
#[derive(Clone, Debug)]
pub struct Reduction {
    /// The model, and a rougher one whose difference from it estimates its error.
    pub poles: [Poles; 2],
    /// The electrodes' area. Their first vector is uniform, and all are orthonormal.
    pub area: f64,
    /// The error that the two share, which is that of the snapshots' degrees.
    pub shared_error: f64,
    /// Why a snapshot or a sum fell short, if one did.
    pub shortfall: Option<Shortfall>,
}

impl Reduction {
    pub fn new(set: &PoreSet, times: [f64; 2], options: &Options) -> Result<Self, SolveError> {
        let tolerance = options.time_tolerance;
        let monitor = &Monitor::new(options);
        let scene = Scene::new(
            set,
            Green::Plane,
            kinds::of(set, options)?,
            options,
            monitor,
        )?;
        let sites = &scene.geometry.sites;
        let pores = sites.map_pores(|_, pore| {
            LonePore::round(
                sites.pore(pore).radius,
                scene.kinds[sites.input_index(pore)],
            )
        });

        let snapshots = monitor.phase("snapshots", || {
            snapshots::solve(&scene, times, options, monitor)
        })??;
        let degrees = sites.map_pores(|_, pore| {
            snapshots
                .iter()
                .fold(0, |most, own| own.space.degrees()[pore].max(most))
        });
        let layout = Layout::new(Space::new(degrees), tolerance);
        let numbers = COPIES * snapshots.len() * layout.len();
        Allowance::new(options.memory_limit)
            .check((numbers * size_of::<f64>()) as u64, Method::Iterative)?;
        let basis = monitor.phase("basis", || {
            Basis::new(&snapshots, &layout, &pores, tolerance)
        })?;
        let error = |own: &Snapshot| own.diagnostics.error_estimate.unwrap_or(0.0);
        let shared_error = largest(snapshots.iter().map(error)).max(SNAPSHOTS * tolerance);
        let shortfall = snapshots.iter().find_map(|own| own.diagnostics.shortfall);
        tracing::debug!(
            snapshots = snapshots.len(),
            degree = layout.space.max_degree(),
            vectors = basis.amounts.len(),
            floors = basis.floors
        );
        drop(snapshots);

        let rates = Rates::new(
            times.map(|time| time / (sites.unit * sites.unit)),
            tolerance,
        );
        let noise = (NOISE * tolerance * tolerance).max(LEAST_NOISE);
        let mut energies = monitor.phase("own blocks", || {
            own::energies((&layout, &basis), &pores, &rates, monitor)
        })??;
        monitor.phase("sums", || {
            Mutual::new(&scene, (&layout, &basis), &pores, noise).add(
                &mut energies,
                &rates,
                options,
                monitor,
            )
        })??;
        let fit = |which: usize| {
            let samples = on_floors(&energies, &basis.above(LEFT_OUT[which] * tolerance))?;
            let ridge = noise * [1.0, CHECK_RIDGE][which];
            Ok::<_, SolveError>(
                Poles::fit(&rates, &samples, 0.5 * which as f64, ridge)?.scaled(sites.unit),
            )
        };
        let poles = [fit(0)?, fit(1)?];
        let work = monitor.work();
        for (phase, time) in &work.phases {
            tracing::info!("{phase}: {:.3} s", time.as_secs_f64());
        }
        Ok(Self {
            poles,
            area: set
                .pores()
                .iter()
                .map(|pore| PI * pore.radius.powi(2))
                .sum(),
            shared_error,
            shortfall: shortfall.or(work.inexact),
        })
    }
}

/// The energies between some floor vectors, each with the mouth vectors that make it least, as a row for each rate.
fn on_floors(
    energies: &Array3<f64>,
    [floors, mouths]: &[Vec<usize>; 2],
) -> Result<Array2<f64>, SolveError> {
    let mut samples = Vec::new();
    for energies in energies.axis_iter(Axis(0)) {
        let block = |rows: &[usize], columns: &[usize]| {
            DMatrix::from_fn(rows.len(), columns.len(), |i, k| {
                energies[(rows[i], columns[k])]
            })
        };
        let mut least = block(floors, floors);
        if !mouths.is_empty() {
            let across = block(mouths, floors);
            let response = block(mouths, mouths)
                .lu()
                .solve(&across)
                .ok_or(SolveError::Breakdown)?;
            least -= across.tr_mul(&response);
        }
        samples.extend(least.iter());
    }
    Ok(from_rows(samples, floors.len().pow(2)))
}
