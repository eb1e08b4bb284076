//! What the trials showed, as a table and as a picture.

use poreflux_plot::{Chart, Figure, Series};

use super::trial::Outcome;
use super::trials::PROBLEMS;

/// The picture shows errors down to rounding.
const SMALLEST: f64 = 1e-15;

/// A family's name, and what its three shares are of.
pub type Title = (&'static str, [&'static str; 3]);

pub const OF_A_SOLVE: [&str; 3] = ["the total", "a pore", "a point"];

impl Outcome {
    pub fn counts(&self) -> bool {
        self.converged && self.is_judged
    }

    pub fn breaks_the_promise(&self) -> bool {
        self.counts() && !self.shares.iter().all(|share| *share <= 1.0)
    }
}

/// Prints the median and the largest error of each kind, as shares of the promise.
pub fn print((title, kinds): Title, outcomes: &[Outcome]) {
    let count =
        |test: fn(&Outcome) -> bool| outcomes.iter().filter(|outcome| test(outcome)).count();
    println!(
        "{title}: {} solves; {} said that they fell short, and {} more had no tighter solve to be judged by",
        outcomes.len(),
        count(|outcome| !outcome.converged),
        count(|outcome| outcome.converged && !outcome.is_judged),
    );
    for (kind, name) in kinds.into_iter().enumerate() {
        let mut judged: Vec<_> = outcomes
            .iter()
            .filter(|o| o.counts() && o.shares[kind] != 0.0)
            .collect();
        judged.sort_by(|a, b| a.shares[kind].total_cmp(&b.shares[kind]));
        if let Some(worst) = judged.last() {
            let median = judged[judged.len() / 2].shares[kind];
            let most = worst.shares[kind];
            println!(
                "  {name:<10} typical {median:.4}, worst {most:.3} ({}, to {:.1e})",
                worst.name, worst.tolerance
            );
        }
    }
}

/// The true error of the total against its estimate.
pub fn figure<'a>(outcomes: impl Iterator<Item = &'a Outcome> + Clone) -> Figure<'static> {
    let mut chart = Chart::new("estimated relative error of the total", "true error")
        .log_x()
        .log_y();
    for problem in PROBLEMS {
        let shown = outcomes
            .clone()
            .filter(|o| o.problem == problem && o.is_judged && o.error > SMALLEST);
        let label = format!("{problem:?}").to_lowercase();
        chart = chart.series(Series::markers(label, shown.map(|o| [o.estimate, o.error])));
    }
    Figure::new(
        chart.series(
            Series::line("true = estimated", [[1e-13; 2], [1e-2; 2]])
                .dashed()
                .style(6),
        ),
    )
}
