//! The range of the main result under the errors in its inputs.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use poreflux_geometry::layout::rearrange::{self, Room, Stream};
use poreflux_input::Kinds;

use super::ensemble::{Ensemble, Sample, Variant};
use super::posed::Posed;
use crate::context::thicknesses;
use crate::error::Error;
use crate::settings::{Setting, Size, Source, Uncertainties, sentence};

pub const DEFAULT_TRIALS: usize = 200;

/// The range's ends and its middle.
const POINTS: [f64; 3] = [0.025, 0.5, 0.975];

/// A factor whose logarithm has a larger deviation spans more than fifty-fold, and is more likely a slip of the unit.
const WIDEST: f64 = 1.0;

/// A source, with its deviation in a logarithm or a position, or the most that were missed.
pub type Spread = (Source, f64);

/// The sources, in the solver's units.
pub fn spreads(posed: &Posed<'_>, given: &Uncertainties) -> Result<Vec<Spread>, Error> {
    let kinds = &posed.kinds;
    let radii: Vec<f64> = posed.problem.pores.radii().collect();
    let spread = |&(source, size): &(Source, Size)| {
        let values = match source {
            Source::Depth => &kinds.depth,
            Source::Thickness => thicknesses(kinds),
            Source::Reactivity => &kinds.reactivity,
            Source::Radius | Source::Position | Source::Missed => &radii,
        };
        let name = source.name();
        if !values.iter().any(|value| *value > 0.0 && value.is_finite()) {
            return Err(sentence![Setting::Uncertainty, format!(" has an error for the {name}, but the pores have no {name}. Give them one, or leave it out")].into());
        }
        let size = match size {
            Size::Share(share) => share,
            Size::Length(length) if length.value() == 0.0 => 0.0,
            Size::Length(length) => {
                let length = posed
                    .input
                    .frame
                    .length(length, Setting::Uncertainty.name())?;
                let mean = values.iter().sum::<f64>() / values.len() as f64;
                if source == Source::Position {
                    length
                } else {
                    length / mean
                }
            }
        };
        if source.is_a_factor() && size > WIDEST {
            return Err(sentence![Setting::Uncertainty, format!(" has an error for the {name} that is larger than the {name} itself. Check its unit, or give a percentage as in {name}=10%")].into());
        }
        if source == Source::Missed && size > 0.0 && most_missed(radii.len(), size) == 0 {
            return Err(sentence![Setting::Uncertainty, " has a share of missed pores that is less than one pore. Leave it out, or give a table of more pores"].into());
        }
        Ok((source, size))
    };
    given.0.iter().map(spread).collect()
}

/// The most pores that are within this share of the true ones, beside those that were `seen`.
fn most_missed(seen: usize, share: f64) -> usize {
    (seen as f64 * share / (1.0 - share) + 1e-9) as usize
}

/// The number of solves that `points` makes.
pub fn solves(spreads: &[Spread], trials: usize) -> usize {
    if is_exact(spreads) { 2 } else { trials }
}

/// The result rises or falls with one factor, so its points are those of the factor, and need no draws.
pub fn is_exact(spreads: &[Spread]) -> bool {
    matches!(spreads, [(source, _)] if source.is_a_factor())
}

/// The standard normal value with this chance below it, by Newton's method, which from 0 never overshoots.
fn normal(chance: f64) -> f64 {
    let step = |z: f64, _| {
        z - (0.5 * libm::erfc(-z * FRAC_1_SQRT_2) - chance) * TAU.sqrt() * (0.5 * z * z).exp()
    };
    (0..40).fold(0.0, step)
}

/// The value with this share of some sorted ones below it, each of which stands for the middle of its stratum.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let place = (share * sorted.len() as f64 - 0.5).clamp(0.0, (sorted.len() - 1) as f64);
    let [below, above] = [place.floor(), place.ceil()].map(|own| sorted[own as usize]);
    below + place.fract() * (above - below)
}

/// The middles of `count` equal strata, as side `side` of a Latin hypercube that has `sides`.
///
/// The first rises. The others are in the order of a Kronecker sequence with a random start, whose
/// steps are the powers of the generalised golden ratio. That fills the cube more evenly than chance.
fn strata(count: usize, [side, sides]: [usize; 2], stream: &mut Stream) -> Vec<f64> {
    let ratio = (0..60).fold(2.0_f64, |x, _| (1.0 + x).powf(1.0 / sides.max(2) as f64));
    let (start, step) = (stream.uniform(), ratio.powi(-(side as i32)));
    let place = |draw: &usize| (start + step * *draw as f64).fract();
    let mut order: Vec<usize> = (0..count).collect();
    if side > 0 {
        order.sort_by(|a, b| place(a).total_cmp(&place(b)));
    }
    let mut middles = vec![0.0; count];
    for (stratum, draw) in order.into_iter().enumerate() {
        middles[draw] = (stratum as f64 + 0.5) / count as f64;
    }
    middles
}

/// The kinds of the pores and of copies of some `originals`, times a factor for each source.
fn varied(kinds: &Kinds, originals: &[usize], factor: impl Fn(Source) -> f64) -> Kinds {
    let mut kinds = kinds.clone();
    kinds.thickness = kinds.thickness.map(|own| own * factor(Source::Thickness));
    for (values, source) in [
        (&mut kinds.reactivity, Source::Reactivity),
        (&mut kinds.reactivity_over_diffusivity, Source::Reactivity),
        (&mut kinds.depth, Source::Depth),
        (&mut kinds.thicknesses, Source::Thickness),
    ] {
        let copies: Vec<f64> = originals
            .iter()
            .filter_map(|&pore| values.get(pore).copied())
            .collect();
        *values = values
            .iter()
            .chain(&copies)
            .map(|value| value * factor(source))
            .collect();
    }
    kinds
}

/// The pores of one draw, in which each source has a chance below its value.
fn variant(
    posed: &Posed<'_>,
    drawn: &[(Spread, f64)],
    room: Option<&Room>,
    stream: &mut Stream,
) -> Result<Variant, Error> {
    let of = |source: Source| {
        drawn
            .iter()
            .find(|own| own.0.0 == source)
            .map_or((0.0, 0.5), |own| (own.0.1, own.1))
    };
    let factor = |source: Source| (of(source).0 * normal(of(source).1)).exp();
    let given = &posed.input.pores;
    let missed = of(Source::Missed).0 * of(Source::Missed).1;
    let added = (given.len() as f64 * missed / (1.0 - missed) + stream.uniform()) as usize;
    let added = added.min(most_missed(given.len(), of(Source::Missed).0));
    let originals: Vec<usize> = (0..added).map(|_| stream.below(given.len())).collect();
    let joined = room.map(|room| rearrange::with_copies(given, &originals, room, stream));
    let joined = joined
        .map(|own| own.ok_or_else(|| posed.too_crowded(Setting::Uncertainty)))
        .transpose()?;
    let sizes = [factor(Source::Radius), of(Source::Position).0];
    let (pores, shrunk) = rearrange::disturbed(joined.as_ref().unwrap_or(given), sizes, stream)
        .map_err(|error| {
            sentence![
                "a draw of ",
                Setting::Uncertainty,
                format!(" gives no valid pores, so give smaller errors: {error}")
            ]
        })?;
    // A rate constant for each pore stays as it is when their area changes.
    let per_area = if posed.settings.intrinsic_rate.is_some() {
        sizes[0].powi(-2)
    } else {
        1.0
    };
    let kinds = varied(&posed.kinds, &originals, |source| {
        factor(source)
            * if source == Source::Reactivity {
                per_area
            } else {
                1.0
            }
    });
    Ok(Variant {
        pores,
        kinds,
        shrunk,
    })
}

/// The 2.5%, 50% and 97.5% points under some sources together, over the measured result.
/// No tolerance below `enough` is needed, and `room` is where missed pores go.
pub fn points(
    ensemble: &Ensemble<'_>,
    spreads: &[Spread],
    (trials, enough): (usize, f64),
    room: Option<&Room>,
) -> Result<([f64; 3], Sample), Error> {
    // The streams after the shuffles': that of the draws, and one for each source's strata.
    let chances = |(side, &(source, _)): (usize, &Spread)| match is_exact(spreads) {
        true => vec![POINTS[0], POINTS[2]],
        false => strata(
            trials,
            [side, spreads.len()],
            &mut ensemble.stream(2, source as usize),
        ),
    };
    let chances: Vec<Vec<f64>> = spreads.iter().enumerate().map(chances).collect();
    let sample = ensemble.sample((solves(spreads, trials), enough), |index| {
        let drawn: Vec<_> = spreads
            .iter()
            .copied()
            .zip(chances.iter().map(|own| own[index]))
            .collect();
        variant(ensemble.posed, &drawn, room, &mut ensemble.stream(1, index))
    })?;
    let mut sorted = sample.ratios.clone();
    sorted.extend(is_exact(spreads).then_some(1.0));
    sorted.sort_by(f64::total_cmp);
    Ok((POINTS.map(|share| quantile(&sorted, share)), sample))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_normal_points_are_the_tabulated_ones() {
        for (chance, z) in [(0.975, 1.959_963_985), (0.5, 0.0), (5e-7, -4.891_638_476)] {
            assert!((normal(chance) - z).abs() < 1e-8, "{chance}");
        }
    }
}
