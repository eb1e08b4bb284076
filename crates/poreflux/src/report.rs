//! A result with its warnings and its verdict.

use std::fmt;
use std::ops::Deref;

use serde::Serialize;

use crate::context::Context;
use crate::csv;
use crate::outcome::Outcome;
use crate::pictures::Picture;
use crate::pores::Pores;
use crate::prose::Page;
use crate::results::{
    Answer, Capture, Escape, Estimates, Field, Spectrum, Transient, Trapping, Voltammogram,
};
use crate::settings::{Flags, Spelling};
use crate::verdict::Verdict;
use crate::warning::Warning;

/// A result, to which it dereferences, with its warnings and the verdict on its digits.
///
/// It displays as the command's report, and serialises as its JSON. The warnings are in the JSON but
/// not in the text. That JSON deserialises as the result, `T`.
#[derive(Clone, Debug, Serialize)]
#[must_use]
pub struct Report<T> {
    #[serde(flatten)]
    result: T,
    warnings: Vec<Warning>,
    #[serde(skip)]
    context: Context,
}

impl<T> Report<T> {
    pub(crate) fn new(result: T, warnings: Vec<Warning>, context: Context) -> Self {
        Self {
            result,
            warnings,
            context,
        }
    }

    /// The result alone.
    pub fn into_result(self) -> T {
        self.result
    }

    /// The [pores' own warnings](Pores::warnings), and then the problem's.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// How many digits hold, and whether the tolerance was met.
    pub fn verdict(&self) -> &Verdict {
        &self.context.verdict
    }

    /// The pores, unless they had no positions.
    pub fn pores(&self) -> Option<&Pores> {
        self.context.pores.as_ref()
    }
}

impl<T: Outcome> Report<T> {
    /// The text, with the settings in this spelling.
    pub fn worded(&self, spelling: &dyn Spelling) -> String {
        let mut page = Page::new(&self.context, spelling);
        self.result.describe(&mut page);
        page.text()
    }

    /// The results for each pore, or in a field for each point, by name. What is not known is NaN.
    pub fn columns(&self) -> Vec<(String, Vec<f64>)> {
        self.result.columns(&self.context)
    }

    /// Those columns as CSV, beside the pores' geometry or the points' table. `None` if there are none.
    pub fn to_csv(&self) -> Option<Vec<u8>> {
        let columns = Some(self.columns()).filter(|columns| !columns.is_empty())?;
        Some(match &self.context.points {
            Some(points) => points.table_with(&columns),
            None => per_pore_table(self.pores()?, &columns),
        })
    }

    /// The pores coloured by their results, or a field's slice.
    pub fn picture(&self) -> Option<Picture> {
        self.result.picture(&self.context)
    }

    /// The results in time, if times were given.
    pub fn in_time(&self) -> Option<&Transient> {
        self.result.in_time()
    }

    /// Those results, a voltammogram or a spectrum as CSV. `None` if there are none.
    pub fn curve_csv(&self) -> Option<Vec<u8>> {
        let (names, columns): (Vec<_>, Vec<_>) = self.result.curves().into_iter().unzip();
        let rows = columns.iter().map(|column| column.len()).min()?;
        Some(csv::table(&names, rows, |row, text| {
            csv::push_numbers(text, columns.iter().map(|column| column[row]))
        }))
    }

    /// The same as curves, beside their limiting laws and any data.
    pub fn curve_picture(&self) -> Option<Picture> {
        self.result.curve_picture(&self.context)
    }
}

/// Where pores may have been merged, a last column has each one's rows.
fn per_pore_table(pores: &Pores, columns: &[(String, Vec<f64>)]) -> Vec<u8> {
    let is_merged = pores.input.is_merged();
    let mut header = pores.geometry_names().to_vec();
    header.extend(columns.iter().map(|(name, _)| name.as_str()));
    header.extend(pores.sets().map(|_| "set"));
    header.extend(is_merged.then_some("lines"));
    csv::table(&header, pores.len(), |pore, text| {
        let results = columns.iter().map(|(_, values)| values[pore]);
        csv::push_numbers(text, pores.geometry(pore).chain(results));
        if let Some(sets) = pores.sets() {
            text.push(b',');
            csv::push_text(text, &sets.names[sets.of_pore[pore]]);
        }
        if is_merged {
            let rows: Vec<_> = pores.rows_of(pore).iter().map(usize::to_string).collect();
            text.push(b',');
            text.extend(rows.join(" ").bytes());
        }
    })
}

impl<T> Deref for Report<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.result
    }
}

impl<T: Outcome> fmt::Display for Report<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.worded(&Flags))
    }
}

macro_rules! answers {
    ($($result:ident)*) => {$(
        impl From<Report<$result>> for Report<Answer> {
            fn from(report: Report<$result>) -> Self {
                Self::new(Answer::$result(report.result), report.warnings, report.context)
            }
        }
    )*};
}
answers!(Capture Escape Trapping Field Estimates Voltammogram Spectrum);
