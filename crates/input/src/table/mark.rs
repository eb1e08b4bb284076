//! Whether a table writes its decimals with a point or a comma.

use super::columns::Table;
use super::number::{self, Decimal, Evidence};
use super::records::Separator;
use crate::error::{ErrorKind, InputError};
use crate::message::{DoubtKind, Message};
use crate::text::quoted;

impl Table {
    /// The first cell that proves the decimal mark settles it. Without one, `1,234` is ambiguous.
    pub(super) fn decimal_mark(
        &self,
        columns: &[usize],
        warnings: &mut Vec<Message>,
    ) -> Result<Decimal, InputError> {
        let mut records = self.records();
        let mut cells = Vec::new();
        let mut doubtful: [Option<(usize, &str)>; 2] = [None; 2];
        let mut whole_numbers = false;
        let mut proven = None;
        while proven.is_none()
            && let Some(record) = records.next_into(&mut cells)
        {
            for &cell in columns.iter().filter_map(|&column| cells.get(column)) {
                match number::evidence(cell) {
                    Evidence::Proves(mark) => proven = proven.or(Some(mark)),
                    Evidence::Suggests(mark) => {
                        _ = doubtful[mark as usize].get_or_insert((record.line, cell))
                    }
                    Evidence::Silent => {
                        whole_numbers |= (2..=3).contains(&cell.trim_start_matches('-').len())
                    }
                }
            }
        }
        let [point, comma] = doubtful;
        let separator = self.head.separator;
        if proven.is_none() && (comma.is_some() || separator != Separator::Byte(b',')) {
            let others = self.head.sample.iter().flatten();
            proven =
                others
                    .map(|cell| number::evidence(cell))
                    .find_map(|evidence| match evidence {
                        Evidence::Proves(mark) => Some(mark),
                        _ => None,
                    });
        }
        // Semicolons come from the countries that write decimal commas and group with points.
        let semicolons = separator == Separator::Byte(b';');
        let mark = match (proven, point, comma) {
            (Some(mark), ..) => mark,
            (None, None, Some(_)) if semicolons && !whole_numbers => Decimal::Comma,
            (None, _, Some((line, cell))) => return Err(self.ambiguous_mark(line, cell)),
            (None, Some((line, cell)), _) if semicolons && whole_numbers => {
                return Err(self.ambiguous_mark(line, cell));
            }
            (None, _, None) => Decimal::Point,
        };
        // A column that never proves the mark might have been written with the other.
        for &column in columns {
            let evidence = || {
                self.sample(column)
                    .map(|cell| (cell, number::evidence(cell)))
            };
            let grouped =
                evidence().find(|(_, e)| matches!(e, Evidence::Suggests(other) if *other != mark));
            if let Some((cell, _)) =
                grouped.filter(|_| evidence().all(|(_, e)| e != Evidence::Proves(mark)))
            {
                warnings.push(self.doubt(DoubtKind::Guess, &[], format!(
                    "the mark in {} of {} was read as grouping thousands, to agree with the other columns",
                    quoted(cell), self.label(column)
                )));
            }
        }
        Ok(mark)
    }

    fn ambiguous_mark(&self, line: usize, cell: &str) -> InputError {
        let message = format!(
            "the mark in {} could start the decimals or group the thousands. Give the decimal mark with `decimal comma` or `decimal point`",
            quoted(cell)
        );
        ErrorKind::Ambiguous.at_line(&self.file, line, message)
    }
}
