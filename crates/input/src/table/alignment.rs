//! Whether the names of a header stand over the cells that they mean.

use super::columns::Table;
use super::names::NOTES;
use crate::error::{ErrorKind, InputError};
use crate::message::{DoubtKind, Message};
use crate::text::counted;

impl Table {
    /// A header may be longer than its rows because their last cells were left off, or because one
    /// of its names holds the separator. In the second case the `used` columns would be others.
    pub fn check_alignment(&self, used: &[usize]) -> Result<Option<Message>, InputError> {
        let names = self.names();
        let mut cells = self.head.usual_width;
        // A space after only some of the commas shows a name that was cut. Rows that end in a comma
        // then only seem as wide as the header.
        let header = self
            .header_line()
            .and_then(|line| self.text.lines().nth(line - 1))
            .unwrap_or_default();
        let is_cut = !header.contains('"')
            && (1..header.matches(',').count()).contains(&header.matches(", ").count());
        if is_cut && cells > 0 && self.sample(cells - 1).all(str::is_empty) {
            cells -= 1;
        }
        let named = names
            .iter()
            .rposition(|name| !name.text.is_empty())
            .map_or(0, |last| last + 1);
        if self.is_grid || named <= cells || cells == 0 {
            return Ok(None);
        }
        let is_in_place = |column: usize| {
            let name = &names[column];
            let counts =
                || self.head.sample.len() > 2 && super::header::counts(self.sample(column));
            used.contains(&column)
                || name.text.is_empty() && !self.is_numeric(column)
                || name.is_position()
                || name.is_size()
                || counts()
        };
        let holds_notes = |column: usize| {
            !self.is_numeric(column) && self.sample(column).any(|cell| !cell.is_empty())
        };
        let last_used = used.iter().max().copied().unwrap_or(0);
        if (0..last_used).all(is_in_place) || (cells..named).all(holds_notes) {
            return Ok(None);
        }
        let mismatch = format!(
            "the header has {}, but the rows have {cells}",
            counted(named, "cell")
        );
        if names[cells..named].iter().all(|name| name.labels(NOTES)) {
            let text = format!(
                "{mismatch}. They were taken to leave off {}",
                self.label(named - 1)
            );
            let line = self.header_line();
            return Ok(Some(self.doubt(DoubtKind::Guess, line.as_slice(), text)));
        }
        Err(self.header_error(
            ErrorKind::Ambiguous,
            format!(
                "{mismatch}, so the names may not stand over their columns. Put quotes around a name that holds the separator, \
                 remove a name that has no column, or give every column by number, as in `columns x=1,y=2,radius=3`"
            ),
        ))
    }
}
