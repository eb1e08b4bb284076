//! Results by set, as a table.

use poreflux_input::text::plain;

use super::page::Page;
use crate::readable::{FLOW, digits_for, largest, shown_in, significant, unit_for};
use crate::results::{Chances, Sets};
use crate::settings::Setting;

/// A matrix of more sets is too wide for a terminal.
const MOST_IN_A_MATRIX: usize = 6;

impl Page<'_> {
    /// The digits of a value whose error is relative to one that is 1/`share` times as large.
    fn digits_of_a_part(&self, share: f64) -> usize {
        let error = self
            .context
            .verdict
            .local_error
            .map(|error| digits_for(error / (100.0 * share.abs())));
        error.unwrap_or(usize::MAX).min(self.digits())
    }

    pub(super) fn sets(&mut self, sets: &Option<Sets>, has_start: bool) {
        let Some(sets) = sets else { return };
        let names: Vec<String> = sets.names.iter().map(|name| plain(name)).collect();
        let mut table = vec![vec!["Set".to_owned(), "Pores".into()]];
        table.extend(
            names
                .iter()
                .zip(&sets.pores)
                .map(|(name, count)| vec![name.clone(), count.to_string()]),
        );
        let mut column = |heading: &str, cells: Option<Vec<String>>| {
            let cells = cells
                .into_iter()
                .flat_map(|cells| [heading.into()].into_iter().chain(cells));
            table
                .iter_mut()
                .zip(cells)
                .for_each(|(row, cell)| row.push(cell));
        };
        let in_one_unit = |values: &[f64], most: f64| {
            let unit = self
                .context
                .physics
                .units(FLOW)
                .map(|units| unit_for(most, units));
            Vec::from_iter(
                values
                    .iter()
                    .map(|own| shown_in(*own, unit, self.digits_of_a_part(own / most))),
            )
        };
        let chances = |values: &Vec<f64>| {
            Vec::from_iter(
                values
                    .iter()
                    .map(|own| significant(*own, self.context.verdict.local_digits(*own))),
            )
        };
        let percent =
            |share: f64| significant(100.0 * share, self.digits_of_a_part(share).min(4)) + "%";
        column(
            "Flux",
            sets.flux
                .as_ref()
                .and_then(Option::as_ref)
                .map(|own| in_one_unit(own, largest(own))),
        );
        column(
            "Share",
            sets.share
                .as_ref()
                .map(|own| own.iter().copied().map(percent).collect()),
        );
        if let Some(Chances::FromSource(own)) = &sets.capture_probability {
            column("From the source", Some(chances(own)));
        }
        let start = match has_start {
            true => self.spelling.name(Setting::Start),
            false => "anywhere".into(),
        };
        column(
            &format!("Chance of leaving by it, from {start}"),
            sets.exit_probability.as_ref().map(chances),
        );

        let matrix = sets
            .conductance
            .as_ref()
            .and_then(Option::as_ref)
            .filter(|_| (2..=MOST_IN_A_MATRIX).contains(&names.len()));
        let matrix = matrix.map(|matrix| {
            let most = largest(&matrix.concat());
            let rows = matrix.iter().map(|row| in_one_unit(row, most));
            let labels = ["Conductance"]
                .into_iter()
                .chain(names.iter().map(String::as_str));
            Vec::from_iter(
                labels
                    .zip([names.clone()].into_iter().chain(rows))
                    .map(|(label, cells)| [vec![label.into()], cells].concat()),
            )
        });
        let efficiencies = sets
            .collection_efficiency
            .iter()
            .filter(|_| names.len() == 2 && !self.context.is_membrane());
        let collects = |shares: &Vec<Vec<f64>>| {
            [[1, 0], [0, 1]].map(|[k, l]| {
                format!(
                    "{} collects {} of what {} generates",
                    names[k],
                    percent(shares[k][l]),
                    names[l]
                )
            })
        };
        let collections: Vec<String> = efficiencies.flat_map(collects).collect();
        for table in [table].into_iter().chain(matrix) {
            self.paragraph();
            self.table(&table);
        }
        self.paragraph();
        collections
            .into_iter()
            .for_each(|text| self.line("Collection efficiency", text));
        if sets.conductance.is_some() && names.len() > MOST_IN_A_MATRIX {
            self.line("Conductance", "the matrix is in the JSON");
        }
    }
}
