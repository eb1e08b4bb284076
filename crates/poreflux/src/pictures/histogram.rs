//! The shuffles' results, beside the measured one.

use poreflux_plot::{Chart, Series};

use crate::results::histogram;

/// Each ratio is a shuffle's result over the measured one, which is called `name`.
pub fn of_shuffles(name: &str, ratios: &[f64]) -> Chart {
    let bins = (2.0 * (ratios.len() as f64).sqrt()).clamp(5.0, 60.0) as usize;
    let (counts, [low, high]) = histogram(ratios, bins);
    let edge = |bin: usize| 100.0 * (low + (high - low) * bin as f64 / bins as f64 - 1.0);
    let bar = |(bin, &count): (usize, &usize)| {
        [
            [edge(bin), 0.0],
            [edge(bin), count as f64],
            [edge(bin + 1), count as f64],
            [edge(bin + 1), 0.0],
        ]
    };
    let most = counts.iter().copied().max().unwrap_or(1) as f64;
    Chart::new(format!("{name}, against the measured one (%)"), "shuffles")
        .series(Series::line(
            "at random places",
            counts.iter().enumerate().flat_map(bar),
        ))
        .series(Series::line("measured", [[0.0, 0.0], [0.0, most]]).dashed())
}
