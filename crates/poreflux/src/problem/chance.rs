//! Shuffles and draws beside a result: how it compares with chance, and how sure it is.

use poreflux_geometry::Surface;
use poreflux_geometry::layout::rearrange::Room;

use super::draws::{self, DEFAULT_TRIALS, Spread};
use super::ensemble::{Ensemble, Sample};
use super::posed::Posed;
use super::shuffles;
use crate::error::Error;
use crate::results::{Interval, Shuffled, Uncertainty};
use crate::settings::{Setting, Source, sentence};
use crate::verdict::Verdict;
use crate::warning::Warning;

/// With fewer draws, the least and the greatest of them lie inside the 95% range.
const LEAST_TRIALS: usize = 20;

/// What was asked for, checked ahead of any solve.
pub struct Chance {
    spreads: Vec<Spread>,
    /// Where pores are put at random, if any are.
    room: Option<Room>,
    trials: usize,
}

impl Chance {
    pub fn new(posed: &mut Posed<'_>) -> Result<Self, Error> {
        let settings = posed.settings;
        let spreads = settings
            .uncertainty
            .as_ref()
            .map(|given| draws::spreads(posed, given));
        let spreads = spreads.transpose()?.unwrap_or_default();
        let places_any =
            settings.shuffles.is_some() || spreads.iter().any(|own| own.0 == Source::Missed);
        let moves_any = places_any || spreads.iter().any(|own| own.0 == Source::Position);
        let pores = &posed.input.pores;
        if moves_any && pores.len() == 1 && matches!(pores.surface(), Surface::Periodic(_)) {
            return Err(sentence![
                "a cell of one pore only moves as a whole, so it has no random places. For ",
                Setting::Shuffles,
                ", positions or missed pores, give a table of many pores with its ",
                Setting::Cell
            ]
            .into());
        }
        let room = places_any.then(|| posed.room()).transpose()?;
        if room.is_some_and(|room| shuffles::fill_a_part(&posed.input.pores, &room)) {
            posed.warn(Warning::PartlyFilled);
        }
        let trials = settings.trials.unwrap_or(DEFAULT_TRIALS);
        if trials < LEAST_TRIALS && !draws::is_exact(&spreads) {
            posed.warn(Warning::FewTrials);
        }
        Ok(Self {
            spreads,
            room,
            trials,
        })
    }

    /// The main result is given at unit diffusivity, and in the user's units if it is known in those.
    pub fn run(
        &self,
        posed: &mut Posed<'_>,
        (measured, result): (f64, Option<f64>),
        verdict: &mut Verdict,
    ) -> Result<(Option<Shuffled>, Option<Uncertainty>), Error> {
        let mut groups: Vec<&[Spread]> = self.spreads.chunks(1).collect();
        groups.extend((groups.len() > 1).then_some(&self.spreads[..]));
        let count = posed.settings.shuffles;
        let planned = groups
            .iter()
            .map(|own| draws::solves(own, self.trials))
            .chain(count)
            .sum();
        let ensemble = Ensemble::new(posed, measured, planned);
        let shuffled = count
            .zip(self.room)
            .map(|(count, room)| shuffles::run(&ensemble, count, &room, result));
        let (shuffled, of_shuffles) = shuffled.transpose()?.unzip();
        // All sources together come first: one alone need be known no better than their range.
        let mut drawn: Vec<([f64; 3], Sample)> = Vec::new();
        for own in groups.iter().rev() {
            let enough = drawn.first().map_or(0.0, |together| together.1.tolerance);
            let room = self.room.as_ref();
            drawn.push(draws::points(&ensemble, own, (self.trials, enough), room)?);
        }
        drawn.reverse();

        let mut samples = drawn.iter().map(|own| &own.1).chain(&of_shuffles);
        if let Some(cause) = samples.find_map(|sample| sample.shortfall) {
            verdict.shortfall.get_or_insert(cause);
            posed.warn(Warning::RoughVariants { cause });
        }
        let uncertainty = drawn.last().map(|(together, sample)| {
            let each = self.spreads.iter().zip(&drawn);
            let mut sources: Vec<_> = each
                .map(|(spread, own)| (spread.0.name().to_owned(), Interval::new(own.0, result)))
                .collect();
            sources.sort_by(|a, b| b.1.half_width().total_cmp(&a.1.half_width()));
            Uncertainty {
                range: Interval::new(*together, result),
                sources: sources.into_iter().collect(),
                exchange_time: None,
                current: None,
                spreads: self.spreads.clone(),
                trials: sample.ratios.len(),
                shrunk: sample.shrunk,
                seed: posed.seed(),
                is_exact: draws::is_exact(&self.spreads),
            }
        });
        if let Some(uncertainty) = &uncertainty {
            verdict.limit_to_range(uncertainty.range.half_width());
        }
        Ok((shuffled, uncertainty))
    }
}
