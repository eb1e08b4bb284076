//! How far the centres lay from the sphere that they were projected onto.

use super::column::Columns;
use super::frame::Frame;
use crate::name::TableName;
use crate::text::listed;

/// The median size of a normal deviation, over its standard deviation.
const MEDIAN_SIZE: f64 = 0.6745;

/// A residual stands out from this many standard deviations, which one normal error in 150,000 reaches.
const STANDS_OUT: f64 = 4.5;

/// Below this share of the radius it is rounding, or moves no result.
const NEGLIGIBLE: f64 = 1e-4;

const MOST_NAMED: usize = 5;

/// Each centre's distance outside a sphere about the origin.
pub fn of(centres: &[[f64; 3]], radius: f64) -> Vec<f64> {
    centres
        .iter()
        .map(|&centre| super::cloud::norm(centre) - radius)
        .collect()
}

/// Names the rows whose residuals stand out, from the worst, if any do.
pub fn describe(
    residuals: &[f64],
    radius: f64,
    (file, columns): (&TableName, &Columns),
    frame: &Frame,
) -> Option<String> {
    let median = |mut values: Vec<f64>| {
        let middle = values.len() / 2;
        *values.select_nth_unstable_by(middle, f64::total_cmp).1
    };
    // Outliers pull the fit towards themselves, and so the others all lie to one side.
    let typical = median(residuals.into());
    let sizes: Vec<f64> = residuals.iter().map(|own| (own - typical).abs()).collect();
    let least = (STANDS_OUT * median(sizes.clone()) / MEDIAN_SIZE).max(NEGLIGIBLE * radius);
    let mut worst: Vec<usize> = (0..sizes.len()).filter(|&row| sizes[row] > least).collect();
    worst.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
    let named = |&row: &usize| {
        let side = if residuals[row] > 0.0 {
            "outside"
        } else {
            "inside"
        };
        format!(
            "{} ({} {side})",
            file.lines(&[columns.rows[row].line]),
            frame.show(residuals[row].abs())
        )
    };
    (!worst.is_empty()).then(|| {
        format!(
            "much farther from the sphere than the rest: {}. Check that they are pores",
            listed(worst.iter().map(named), MOST_NAMED)
        )
    })
}
