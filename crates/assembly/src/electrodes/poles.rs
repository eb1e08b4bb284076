//! A matrix function of the rate as Σ Wᵢ/(s + λᵢ), from its samples at real rates.

use std::f64::consts::{LN_10, PI};

use nalgebra::DMatrix;
use ndarray::Array2;
use poreflux_basis::matrix::Times;

use crate::SolveError;
use crate::calibration::electrodes::{POLES, SAMPLED_RATES};

/// Poles this many decades beyond either end of the samples stand for all that lie there.
const OUTLYING: [f64; 4] = [0.4, 1.0, 2.0, 4.0];

/// Rates that are evenly spaced in their logarithm, from the lowest.
pub struct Rates {
    pub values: Vec<f64>,
    pub per_decade: f64,
}

impl Rates {
    /// Those that serve some times.
    pub fn new([earliest, latest]: [f64; 2], tolerance: f64) -> Self {
        let per_decade = -2.0 * LN_10 * (POLES * tolerance).ln() / (PI * PI);
        let lowest = SAMPLED_RATES[0] / latest;
        let steps = (per_decade * (SAMPLED_RATES[1] / (earliest * lowest)).log10()).ceil();
        let rate = |step: usize| lowest * 10_f64.powf(step as f64 / per_decade);
        Self {
            values: (0..=steps as usize).map(rate).collect(),
            per_decade,
        }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }
}

#[derive(Clone, Debug)]
pub struct Poles {
    /// Each λ.
    pub rates: Vec<f64>,
    /// Each W, as a row.
    pub weights: Array2<f64>,
    /// The rows of a W.
    pub size: usize,
}

impl Poles {
    /// `samples` has a matrix as a row for each rate, whose first entry is the measure of their size.
    /// The poles are the rates, moved by `shift` of a step. The `ridge` is the samples' relative noise.
    pub fn fit(
        rates: &Rates,
        samples: &Array2<f64>,
        shift: f64,
        ridge: f64,
    ) -> Result<Self, SolveError> {
        let count = rates.len();
        let size = |rate: usize| samples[(rate, 0)];
        let moved = 10_f64.powf(shift / rates.per_decade);
        let outlying =
            |rate: usize, sign: f64| OUTLYING.map(|decades| (rate, 10_f64.powf(sign * decades)));
        let inner = (0..count).map(|rate| (rate, 1.0));
        // Each pole, and the weight with which it would matter at the nearest sample.
        let (poles, scales): (Vec<f64>, Vec<f64>) = (outlying(0, -1.0).into_iter())
            .chain(inner)
            .chain(outlying(count - 1, 1.0))
            .map(|(rate, factor)| {
                let pole = rates.values[rate] * factor * moved;
                (pole, size(rate) * (rates.values[rate] + pole))
            })
            .unzip();
        let term = |row: usize, pole: usize| match rates.values.get(row) {
            Some(rate) => scales[pole] / ((rate + poles[pole]) * size(row)),
            None => ridge * f64::from(row - count == pole),
        };
        let (orthonormal, triangle) = DMatrix::from_fn(count + poles.len(), poles.len(), term)
            .qr()
            .unpack();
        // Forming the inverse first would lose the digits by which its large entries cancel.
        let tests = Array2::from_shape_fn((poles.len(), count), |(pole, row)| {
            orthonormal[(row, pole)] / size(row)
        });
        let tested = tests.times(samples);
        let mut weights = DMatrix::from_fn(poles.len(), samples.ncols(), |pole, entry| {
            tested[(pole, entry)]
        });
        let is_sound = (0..count).all(|rate| size(rate) > 0.0)
            && triangle.solve_upper_triangular_mut(&mut weights)
            && weights.iter().all(|weight| weight.is_finite());
        if !is_sound {
            return Err(SolveError::Breakdown);
        }
        Ok(Self {
            weights: Array2::from_shape_fn(tested.dim(), |(pole, entry)| {
                scales[pole] * weights[(pole, entry)]
            }),
            rates: poles,
            size: samples.ncols().isqrt(),
        })
    }

    /// The same for lengths that are `unit` times as long. The function is itself a length.
    pub fn scaled(mut self, unit: f64) -> Self {
        self.rates.iter_mut().for_each(|rate| *rate /= unit * unit);
        self.weights /= unit;
        self
    }
}
