//! The reduced model, and the scans and spectra that it gives.

use nalgebra::{DMatrix, DVector};
use ndarray::Array2;
use num_complex::Complex64;
use poreflux_basis::matrix::Times;
use poreflux_geometry::{PoreSet, Surface};

use super::couple::Couple;
use super::peaks::{self, Peak};
use super::poles::Poles;
use super::reduction::Reduction;
use super::stepping::{Stepper, rates};
use super::waveform::Waveform;
use crate::calibration::electrodes::STEPS;
use crate::monitor::Monitor;
use crate::space::largest;
use crate::{MAX_CELL_PORES, MAX_PORES, Options, Shortfall, SolveError};

/// A model is built for a tolerance between these. Below the first, rounding spoils the fit.
const TOLERANCES: [f64; 2] = [1e-6, 1e-2];
/// Times lie within these multiples of the squared radii.
const TIMES: [f64; 2] = [1e-16, 1e20];
/// A peak stands out by this many times the error.
const STANDS_OUT: f64 = 2.0;

/// Round electrodes on a plane or a lattice, reduced to a few densities for a range of times.
#[derive(Clone, Debug)]
pub struct ReducedModel {
    reduction: Reduction,
    /// The earliest and the latest time that it serves, each multiplied by a diffusivity.
    pub times: [f64; 2],
    /// What it was built for.
    pub tolerance: f64,
}

/// The answer to a waveform. On a lattice, it is for one cell.
#[derive(Clone, Debug)]
pub struct Voltammogram {
    /// The rate of reduction at each of the waveform's times.
    pub rates: Vec<f64>,
    /// For each sweep that has one.
    pub peaks: Vec<Peak>,
    /// Relative to the largest rate.
    pub error_estimate: f64,
}

/// The faradaic impedance about the bulk's equilibrium. On a lattice, it is for one cell.
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// At each frequency, in units of RT/(nF)².
    pub impedances: Vec<Complex64>,
    /// Their limit at high frequencies.
    pub charge_transfer_resistance: f64,
    /// The largest, relative to the modulus.
    pub error_estimate: f64,
}

/// The largest of some errors, which is an error itself if any is no number.
fn worst(errors: impl Iterator<Item = f64>) -> Result<f64, SolveError> {
    let worst = errors.map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0);
    worst
        .is_finite()
        .then_some(worst)
        .ok_or(SolveError::Breakdown)
}

impl ReducedModel {
    /// Of the options, it takes the depth, the tolerance in time, and what holds and follows the work.
    pub fn new(pores: &PoreSet, times: [f64; 2], options: &Options) -> Result<Self, SolveError> {
        let most = match pores.surface() {
            Surface::Plane => MAX_PORES,
            Surface::Periodic(_) => MAX_CELL_PORES,
            _ => {
                let (problem, needs) = ("Electrodes", "a plane or a periodic plane");
                return Err(SolveError::WrongSurface { problem, needs });
            }
        };
        if pores.len() > most {
            let count = pores.len();
            return Err(SolveError::TooManyPores { count, most });
        }
        if pores.is_elongated() {
            return Err(SolveError::NotForEllipses {
                other: "voltammetry or impedance",
            });
        }
        let area = largest(pores.pores().iter().map(|pore| pore.radius)).powi(2);
        if !(times[0] >= TIMES[0] * area && times[0] <= times[1] && times[1] <= TIMES[1] * area) {
            return Err(SolveError::TimeScale);
        }
        let tolerance = options.time_tolerance.clamp(TOLERANCES[0], TOLERANCES[1]);
        Ok(Self {
            reduction: Reduction::new(pores, times, &options.clone().time_tolerance(tolerance))?,
            times,
            tolerance,
        })
    }

    /// The densities that it has.
    pub fn size(&self) -> usize {
        self.reduction.poles[0].size
    }

    /// Why a solve behind it fell short, if one did.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.reduction.shortfall
    }

    /// Whether one for a smaller tolerance could do better.
    pub fn can_be_finer(&self) -> bool {
        self.tolerance > TOLERANCES[0] && self.shortfall().is_none()
    }

    /// The waveform's time scales, times either diffusivity, must be within the model's.
    /// Of the options, it takes only the cancellation.
    pub fn voltammogram(
        &self,
        couple: &Couple,
        waveform: &Waveform,
        options: &Options,
    ) -> Result<Voltammogram, SolveError> {
        let Reduction {
            poles,
            area,
            shared_error,
            ..
        } = &self.reduction;
        let monitor = &Monitor::new(options);
        let [earliest, _] = waveform.time_scales().ok_or(SolveError::TimeScale)?;
        let watched = &peaks::watched(waveform);
        let run = |which: usize, largest: f64| {
            let allowed = (STEPS[which] * self.tolerance, largest);
            Stepper::new(&poles[which], *area, couple).run(watched, earliest, allowed, monitor)
        };
        let checks = run(1, 0.0)?;
        let largest = |times: &[f64]| worst(rates(&checks, times).into_iter());
        let steps = run(0, largest(&waveform.times)?)?;
        let error = |times: &[f64]| -> Result<f64, SolveError> {
            let both = rates(&steps, times).into_iter().zip(rates(&checks, times));
            let difference = worst(both.map(|(rate, check)| rate - check))?;
            Ok(difference / largest(times)?.max(f64::MIN_POSITIVE))
        };
        let error_estimate = error(&waveform.times)?.max(error(&watched.times)?) + shared_error;
        let least = STANDS_OUT * error_estimate.max(self.tolerance) * largest(&watched.times)?;
        Ok(Voltammogram {
            peaks: peaks::find(&steps, &watched.times, least),
            rates: rates(&steps, &waveform.times),
            error_estimate,
        })
    }

    /// At some angular frequencies, whose inverses are time scales as for a waveform. Both forms must be present.
    pub fn spectrum(&self, couple: &Couple, frequencies: &[f64]) -> Result<Spectrum, SolveError> {
        let Reduction {
            poles,
            area,
            shared_error,
            ..
        } = &self.reduction;
        let of_model = |poles: &Poles| -> Result<Vec<_>, _> {
            frequencies
                .iter()
                .map(|&frequency| impedance(poles, couple, frequency).map(|own| own / area))
                .collect()
        };
        let impedances = of_model(&poles[0])?;
        let check = of_model(&poles[1])?;
        let differences = impedances
            .iter()
            .zip(check)
            .map(|(own, check)| (check / own - 1.0).norm());
        Ok(Spectrum {
            error_estimate: worst(differences)? + shared_error,
            charge_transfer_resistance: (area * couple.exchange_rate()).recip(),
            impedances,
        })
    }
}

/// Of a unit area: each form's depletion over its concentration, in series with the charge transfer.
fn impedance(poles: &Poles, couple: &Couple, frequency: f64) -> Result<Complex64, SolveError> {
    let term = |(part, pole): (usize, usize)| {
        let forms = couple.diffusivities.iter().zip(couple.concentrations);
        let sum: Complex64 = forms
            .map(|(diffusivity, concentration)| {
                Complex64::new(diffusivity * poles.rates[pole], frequency).inv() / concentration
            })
            .sum();
        [sum.re, sum.im][part]
    };
    let parts = Array2::from_shape_fn((2, poles.rates.len()), term).times(&poles.weights);
    let size = poles.size;
    let entry = |row: usize, column: usize| {
        let transfer = f64::from(row == column) / couple.exchange_rate();
        Complex64::new(
            parts[(0, row * size + column)] + transfer,
            parts[(1, row * size + column)],
        )
    };
    // Scaled, since the arithmetic squares a complex number's parts.
    let scale = entry(0, 0).norm();
    let matrix = DMatrix::from_fn(size, size, |row, column| entry(row, column) / scale);
    let uniform = DVector::from_fn(size, |row, _| Complex64::from(f64::from(row == 0)));
    let density = matrix.lu().solve(&uniform).ok_or(SolveError::Breakdown)?;
    Ok(scale / density[0])
}
