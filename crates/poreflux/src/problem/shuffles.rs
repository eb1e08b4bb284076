//! The measured result against those of the same pores at random places.

use poreflux_geometry::layout::rearrange::{self, Room};
use poreflux_geometry::{PoreSet, Surface};

use super::ensemble::{Ensemble, Sample, Variant, moments};
use crate::error::Error;
use crate::results::Shuffled;
use crate::settings::Setting;

/// Tells the shuffles' random numbers from the draws'.
const PURPOSE: u64 = 0;

/// Centres that fill their room pass either test but once in about a thousand times.
const UNLIKELY: f64 = 1e-3;

/// The mean of a hemisphere's directions has the length 0.5, and this that of 70% of the sphere.
const LOPSIDED: f64 = 0.3;

/// A corner's legs, in half sides of the rectangle. A disc or a hexagon that spans it leaves these empty.
const CORNER: f64 = 0.48;

/// Whether the centres keep to a part of the room, as they do where only that part was imaged.
pub fn fill_a_part(pores: &PoreSet, room: &Room) -> bool {
    let count = pores.len() as f64;
    let centres = pores.pores().iter().map(|pore| pore.centre);
    match pores.surface() {
        Surface::Sphere { radius } => {
            let mean = [0, 1, 2]
                .map(|axis| centres.clone().map(|own| own[axis]).sum::<f64>() / (count * radius));
            let square: f64 = mean.iter().map(|own| own * own).sum();
            // Rayleigh's statistic has three degrees of freedom, and passes 16 with that chance.
            square > LOPSIDED * LOPSIDED && 3.0 * count * square > 16.3
        }
        Surface::Plane if room.is_spanned => {
            let is_in_a_corner = |centre: &[f64; 3]| {
                let [x, y] = [0, 1].map(|axis| {
                    let [low, high] = room.region[axis];
                    (2.0 * centre[axis] - low - high) / (high - low)
                });
                x.abs() + y.abs() > 2.0 - CORNER
            };
            // Chernoff's bound on finding so few there.
            let [found, expected] = [
                centres.filter(is_in_a_corner).count() as f64,
                count * 0.5 * CORNER * CORNER,
            ];
            found < 0.5 * expected
                && found - expected + found * (expected / found.max(1.0)).ln() < UNLIKELY.ln()
        }
        _ => false,
    }
}

/// `result` is the measured one in the user's units, if it is known in those.
pub fn run(
    ensemble: &Ensemble<'_>,
    count: usize,
    room: &Room,
    result: Option<f64>,
) -> Result<(Shuffled, Sample), Error> {
    let posed = ensemble.posed;
    let pores = &posed.input.pores;
    let sample = ensemble.sample((count, 0.0), |index| {
        let shuffled = rearrange::shuffled(pores, room, &mut ensemble.stream(PURPOSE, index));
        Ok(Variant {
            pores: shuffled.ok_or_else(|| posed.too_crowded(Setting::Shuffles))?,
            kinds: posed.kinds.clone(),
            shrunk: 0,
        })
    })?;
    let [mean, deviation] = moments(&sample.ratios);
    // Where the places make no difference, the solver's errors must not make a rank.
    let is_indifferent = sample
        .ratios
        .iter()
        .all(|ratio| (ratio - 1.0).abs() <= 2.0 * sample.tolerance);
    let below = sample
        .ratios
        .iter()
        .filter(|ratio| **ratio < 1.0 && !is_indifferent)
        .count();
    let [[left, right], [bottom, top]] = room.region;
    let shuffled = Shuffled {
        count,
        mean: result.map(|own| own * mean),
        sd: result.map(|own| own * deviation),
        rank: below as f64 / count as f64,
        ratio: mean.recip(),
        seed: posed.seed(),
        region: (pores.surface() == Surface::Plane).then_some([left, right, bottom, top]),
        ratios: sample.ratios.clone(),
        deviation,
        is_indifferent,
        is_region_estimated: room.is_spanned,
        min_distance: room.min_distance,
    };
    Ok((shuffled, sample))
}
