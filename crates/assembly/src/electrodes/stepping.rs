//! The model in time: each pole has a state y′ = −Dλ y + q, and Σ W y is a form's depletion.
//!
//! Steps are Radau's of three stages, which damp the fastest poles. Their lengths are a ramp's over a
//! power of two, so their matrices serve again, and a small change in the couple seldom changes them.

use nalgebra::{DMatrix, DVector, Matrix3, Vector3};
use ndarray::{Array2, Array3, ArrayView2};
use poreflux_basis::matrix::Times;

use super::couple::Couple;
use super::poles::Poles;
use super::waveform::{Ramp, Waveform};
use crate::SolveError;
use crate::monitor::Monitor;

const ROOT: f64 = 2.449_489_742_783_178;
/// The stages' times in a step, and Butcher's matrix.
const STAGES: [f64; 3] = [0.4 - 0.1 * ROOT, 0.4 + 0.1 * ROOT, 1.0];
#[rustfmt::skip]
const BUTCHER: Matrix3<f64> = Matrix3::new(
    (88.0 - 7.0 * ROOT) / 360.0, (296.0 - 169.0 * ROOT) / 1800.0, (-2.0 + 3.0 * ROOT) / 225.0,
    (296.0 + 169.0 * ROOT) / 1800.0, (88.0 + 7.0 * ROOT) / 360.0, (-2.0 - 3.0 * ROOT) / 225.0,
    (16.0 - ROOT) / 36.0, (16.0 + ROOT) / 36.0, 1.0 / 9.0,
);

/// No step changes the potential by more, in RT/nF, so that no wave is stepped over.
const WIDEST_STEP: f64 = 3.0;
/// No step is halved below this share of the earliest time, where the model's samples end.
const SHORTEST_STEP: f64 = 5e-4;
/// Errors are relative to the present current, or to this share of the largest if that is more.
const LEAST_CURRENT: f64 = 0.05;
/// The indicator goes as the cube of the step, so one twice as long passes below this share.
const ROOM_TO_DOUBLE: f64 = 0.1;
/// The lengths whose matrices are kept, and the share by which rounding makes equal ones differ.
const KEPT_LENGTHS: usize = 32;
const SAME_LENGTH: f64 = 1e-9;

/// One step's rate of reduction, which is the cubic through its start and its stages.
#[derive(Clone, Copy)]
pub struct Step {
    pub ramp: Ramp,
    rates: [f64; 4],
}

impl Step {
    /// At a share of its length.
    pub fn rate(&self, share: f64) -> f64 {
        interpolate(&[0.0, STAGES[0], STAGES[1], STAGES[2]], &self.rates, share)
    }
}

fn interpolate(nodes: &[f64], values: &[f64], x: f64) -> f64 {
    let term = |(&node, value): (&f64, &f64)| {
        let others = nodes.iter().filter(|&&other| other != node);
        value
            * others
                .map(|other| (x - other) / (node - other))
                .product::<f64>()
    };
    nodes.iter().zip(values).map(term).sum()
}

/// What a step of one length does to one form.
struct Response {
    /// For each pole, the stages' states from the state at the start, and from the stages' densities.
    fading: Vec<Vector3<f64>>,
    gain: Vec<Matrix3<f64>>,
    /// The depletion at each stage from the density at each, as nine rows.
    depletion: Array2<f64>,
}

impl Response {
    fn new(poles: &Poles, diffusivity: f64, length: f64) -> Result<Self, SolveError> {
        let inverse = |rate: &f64| {
            let stiffness = length * diffusivity * rate;
            // Scaled, so that the determinant does not overflow.
            let scale = 1.0 + stiffness;
            let scaled = (Matrix3::identity() + stiffness * BUTCHER) / scale;
            Some(scaled.try_inverse()? / scale)
        };
        let inverses: Option<Vec<_>> = poles.rates.iter().map(inverse).collect();
        let inverses = inverses.ok_or(SolveError::Breakdown)?;
        let gain: Vec<_> = inverses
            .iter()
            .map(|inverse| inverse * BUTCHER * length)
            .collect();
        let gains = Array2::from_shape_fn((9, gain.len()), |(pair, pole)| {
            gain[pole][(pair / 3, pair % 3)]
        });
        Ok(Self {
            fading: inverses.iter().map(Matrix3::column_sum).collect(),
            depletion: gains.times(&poles.weights),
            gain,
        })
    }
}

pub struct Stepper<'a> {
    poles: &'a Poles,
    couple: &'a Couple,
    /// The uniform density's one coefficient.
    uniform: f64,
    /// For each form, pole and vector.
    states: Array3<f64>,
    /// The latest length first, with each form's response.
    responses: Vec<(f64, [Response; 2])>,
}

impl<'a> Stepper<'a> {
    pub fn new(poles: &'a Poles, area: f64, couple: &'a Couple) -> Self {
        Self {
            poles,
            couple,
            uniform: area.sqrt(),
            states: Array3::zeros((2, poles.rates.len(), poles.size)),
            responses: Vec::new(),
        }
    }

    /// Steps through the waveform, so that each step's indicator is within `allowed` of the current.
    /// `largest` is the largest rate of reduction at its times, if that is known already.
    pub fn run(
        mut self,
        waveform: &Waveform,
        earliest: f64,
        (allowed, mut largest): (f64, f64),
        monitor: &Monitor,
    ) -> Result<Vec<Step>, SolveError> {
        let mut steps: Vec<Step> = Vec::new();
        let mut length = earliest;
        let mut wanted = waveform.times.as_slice();
        for ramp in waveform.ramps() {
            monitor.check()?;
            let fewest = (ramp.rise().abs() / WIDEST_STEP)
                .max(1.0)
                .log2()
                .ceil()
                .exp2();
            let mut parts = (ramp.duration() / length).log2().floor().exp2().max(fewest);
            let mut done = 0.0;
            while done < parts {
                length = ramp.duration() / parts;
                let shares = [done / parts, (done + 1.0) / parts];
                let part = Ramp {
                    times: shares
                        .map(|share| (1.0 - share) * ramp.times[0] + share * ramp.times[1]),
                    potentials: shares.map(|share| ramp.potentials[0] + share * ramp.rise()),
                };
                let densities = self.solve(length, part.potentials)?;
                let [a, b, c] =
                    [0, 1, 2].map(|stage| self.uniform * densities[stage * self.poles.size]);
                let before = steps.last().map_or(0.0, |last| last.rates[3]);
                wanted = &wanted[wanted.partition_point(|&time| time <= part.times[0])..];
                // An error in the flux fades as the time's power −3/2, so it counts for less before a long wait.
                let nearness = wanted
                    .first()
                    .map_or(0.0, |next| (length / (next - part.times[0])).min(1.0));
                let indicator =
                    (interpolate(&STAGES, &[a, b, c], 0.0) - before).abs() * nearness.powf(1.5);
                let bound = allowed * a.abs().max(c.abs()).max(LEAST_CURRENT * largest);
                if indicator > bound && length > SHORTEST_STEP * earliest {
                    (parts, done) = (2.0 * parts, 2.0 * done);
                    continue;
                }
                self.advance(&densities);
                if nearness == 1.0 {
                    largest = largest.max(c.abs());
                }
                steps.push(Step {
                    ramp: part,
                    rates: [before, a, b, c],
                });
                done += 1.0;
                if indicator <= ROOM_TO_DOUBLE * bound && done % 2.0 == 0.0 && parts > fewest {
                    (parts, done) = (0.5 * parts, 0.5 * done);
                }
            }
        }
        Ok(steps)
    }

    /// The densities at the stages of a step, one after another.
    fn solve(&mut self, length: f64, [first, last]: [f64; 2]) -> Result<DVector<f64>, SolveError> {
        let is_same = |kept: &(f64, _)| (kept.0 / length - 1.0).abs() < SAME_LENGTH;
        match self.responses.iter().position(is_same) {
            Some(place) => self.responses[..=place].rotate_right(1),
            None => {
                let [oxidized, reduced] =
                    (self.couple.diffusivities).map(|own| Response::new(self.poles, own, length));
                self.responses.truncate(KEPT_LENGTHS);
                self.responses.insert(0, (length, [oxidized?, reduced?]));
            }
        }
        let responses = &self.responses[0].1;
        let size = self.poles.size;
        let count = self.poles.rates.len() * size;
        let laws = STAGES.map(|stage| self.couple.law(first + stage * (last - first)));
        let mut faded = Array2::<f64>::zeros((3, count));
        for ((stage, law), row) in laws.iter().enumerate().zip(faded.rows_mut()) {
            let row = row.into_slice().expect(WHOLE);
            let states = self.states.as_slice().expect(WHOLE).chunks_exact(count);
            for ((states, response), share) in states.zip(responses).zip(law.shares) {
                for ((sums, state), fading) in row
                    .chunks_exact_mut(size)
                    .zip(states.chunks_exact(size))
                    .zip(&response.fading)
                {
                    let factor = share * fading[stage];
                    sums.iter_mut()
                        .zip(state)
                        .for_each(|(sum, state)| *sum += factor * state);
                }
            }
        }
        let weights = self.poles.weights.as_slice().expect(WHOLE);
        let depleted = faded.times(&ArrayView2::from_shape((count, size), weights).expect(WHOLE));

        let mut right = DVector::from_iterator(3 * size, depleted.iter().map(|own| -own));
        let mut matrix = DMatrix::zeros(3 * size, 3 * size);
        for (stage, law) in laws.iter().enumerate() {
            let [oxidized, reduced] = self.couple.concentrations;
            right[stage * size] +=
                self.uniform * (law.shares[0] * oxidized - law.shares[1] * reduced);
            for other in 0..3 {
                let [a, b] = responses
                    .each_ref()
                    .map(|own| own.depletion.row(3 * stage + other));
                let mut block = matrix.view_mut((stage * size, other * size), (size, size));
                for ((entry, a), b) in block.iter_mut().zip(a).zip(b) {
                    *entry = law.shares[0] * a + law.shares[1] * b;
                }
            }
            (stage * size..(stage + 1) * size)
                .for_each(|place| matrix[(place, place)] += law.resistance);
        }
        let is_sound = matrix.lu().solve_mut(&mut right) && right.iter().all(|own| own.is_finite());
        is_sound.then_some(right).ok_or(SolveError::Breakdown)
    }

    /// Ends the step that was last solved.
    fn advance(&mut self, densities: &DVector<f64>) {
        let size = self.poles.size;
        let [a, b, c] = [0, 1, 2].map(|stage| &densities.as_slice()[stage * size..][..size]);
        let responses = self.responses[0].1.iter();
        let poles = responses.flat_map(|own| own.fading.iter().zip(&own.gain));
        let states = self
            .states
            .as_slice_mut()
            .expect(WHOLE)
            .chunks_exact_mut(size);
        for (states, (fading, gain)) in states.zip(poles) {
            for (((state, a), b), c) in states.iter_mut().zip(a).zip(b).zip(c) {
                *state =
                    fading[2] * *state + gain[(2, 0)] * a + gain[(2, 1)] * b + gain[(2, 2)] * c;
            }
        }
    }
}

const WHOLE: &str = "the array is whole and in order";

/// The rate of reduction at some times, which do not fall. At the start it is 0.
pub fn rates(steps: &[Step], times: &[f64]) -> Vec<f64> {
    let rate = |&time: &f64| {
        let begun = steps.partition_point(|step| step.ramp.times[0] < time);
        steps[..begun].last().map_or(0.0, |step| {
            step.rate(((time - step.ramp.times[0]) / step.ramp.duration()).min(1.0))
        })
    };
    times.iter().map(rate).collect()
}
