//! Rows whose numbers are unlike their neighbours', or that a sheet hides.

use std::cell::LazyCell;

use super::Evidence;
use crate::pores::column::Column;
use crate::pores::spread::{deviation, mean, varies, width};
use crate::table::Role::{X, Y};
use crate::text::counted;

/// Fewer rows than this have no usual form.
const FEWEST_ROWS: usize = 4;

/// A total or a mean is printed to this share of its column's spread, or better.
const PRINTED: f64 = 0.02;

/// The places of such rows, and what is odd about them.
pub fn strays(evidence: &Evidence) -> Vec<(Vec<usize>, String)> {
    let columns = evidence.columns;
    let place = |line: &usize| columns.rows.binary_search_by_key(line, |row| row.line).ok();
    let hidden: Vec<_> = evidence.table.hidden.iter().filter_map(place).collect();
    let count = counted(hidden.len(), "hidden row");
    let mut strays = vec![(
        hidden,
        format!("the sheet has {count}, which were used like the others"),
    )];
    if let (Some(x), Some(y), FEWEST_ROWS..) = (columns.get(X), columns.get(Y), columns.rows.len())
    {
        let (x, y, last) = (&x.values, &y.values, x.values.len() - 1);
        let is_in_image = LazyCell::new(|| {
            x.iter().chain(y).all(|&own| own >= 0.0 || own == -1.0) && width(x) > 10.0
        });
        let is_mark = |value: f64| {
            [999.0, 9999.0, 99999.0].contains(&value.abs()) || value == -1.0 && *is_in_image
        };
        let marked = (0..=last).filter(|&row| x[row] == y[row] && is_mark(x[row]));
        let ends_with = |times: usize| {
            columns.taken.iter().all(|Column { values, .. }| {
                let above = || values[..last].iter().copied();
                let slack = PRINTED * deviation(above()) + 1e-6 * values[0].abs();
                (values[last] / times as f64 - mean(above())).abs() <= slack
            })
        };
        // The middle pore of a regular array is at the mean of the others, and has their size.
        let is_mean = columns
            .size()
            .is_some_and(|size| varies(&size.values[..last]))
            && ends_with(1);
        let is_total = x[last].abs().max(y[last].abs()) > width(&x[..last]) && ends_with(last);
        let is_whole = |row: usize| x[row].fract() == 0.0 && y[row].fract() == 0.0;
        let is_preface = evidence.table.header_line().is_none()
            && x[0] > 1.0
            && is_whole(0)
            && !(1..=last).any(is_whole);
        let odd = [
            (
                marked.collect(),
                "x and y look like marks for a missing value",
            ),
            (
                vec![last; usize::from(is_mean || is_total)],
                "the last row is the total or the mean of the others",
            ),
            (
                vec![0; usize::from(is_preface)],
                "only the first row has whole numbers, which may be counts or sizes",
            ),
        ];
        strays
            .extend(odd.map(|(rows, what)| (rows, format!("{what}, yet it was taken for a pore"))));
    }
    strays.retain(|(rows, _)| !rows.is_empty());
    strays
}
