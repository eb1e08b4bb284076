//! The paragraphs on shuffles and on the result's range.

use poreflux_input::text::{counted, percent};

use super::conditions::BRIEF;
use super::page::Page;
use crate::readable::{CURRENT, LENGTH, TIME, Units, digits_for, shown_in, significant, unit_for};
use crate::results::{Interval, Shuffled, Uncertainty, bin, histogram};
use crate::settings::{Setting, Source};

const BINS: usize = 24;
const BARS: [char; 9] = ['·', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// A two-sided chance below this counts as a difference, as is usual.
const SIGNIFICANT: f64 = 0.05;

/// An end of a range is not told from the result within this share of the range, or within the second.
const UNRESOLVED: f64 = 0.01;
const NO_CHANGE: f64 = 1e-7;

/// A signed change, to two digits.
fn change(ratio: f64) -> String {
    let sign = if ratio < 1.0 { "−" } else { "+" };
    format!("{sign}{}%", significant(100.0 * (ratio - 1.0).abs(), 2))
}

impl Page<'_> {
    /// The main result is called `name`, and has these `units`.
    pub(super) fn chance(
        &mut self,
        (name, units): (&str, Units),
        shuffled: &Option<Shuffled>,
        uncertainty: &Option<Uncertainty>,
    ) {
        if let Some(shuffled) = shuffled {
            self.shuffled((name, units), shuffled);
        }
        if let Some(uncertainty) = uncertainty {
            self.uncertainty((name, units), uncertainty);
        }
    }

    fn shuffled(&mut self, (name, units): (&str, Units), shuffled: &Shuffled) {
        self.paragraph();
        let count = shuffled.count;
        let apart = match shuffled.min_distance {
            0.0 => String::new(),
            distance => format!(
                " at least {} apart",
                self.show(Some(distance), LENGTH, BRIEF)
            ),
        };
        self.line(
            "Shuffles",
            format!(
                "{} of the same pores, at random places{apart}; seed {}",
                counted(count, "layout"),
                shuffled.seed
            ),
        );
        if let Some(region) = shuffled.region {
            let [left, right, bottom, top] = region.map(|own| self.show(Some(own), LENGTH, BRIEF));
            let origin = match shuffled.is_region_estimated {
                true => format!(
                    "estimated from the centres; {} sets it",
                    self.spelling.name(Setting::Region)
                ),
                false => "as given".into(),
            };
            self.line(
                "Region",
                format!("x from {left} to {right} and y from {bottom} to {top}, {origin}"),
            );
        }
        if shuffled.is_indifferent {
            return self.line(
                "Against chance",
                format!("the {name} does not depend on the places"),
            );
        }
        let spread = shuffled.deviation * shuffled.ratio;
        let mean = shuffled.mean.map(|mean| {
            self.show(Some(mean), units, digits_for(0.03 * spread)) + " on average, with "
        });
        self.line(
            "At random",
            format!(
                "{}a standard deviation of {}%",
                mean.unwrap_or_default(),
                significant(100.0 * spread, 2)
            ),
        );
        let (counts, range) = histogram(&shuffled.ratios, BINS);
        let most = counts.iter().copied().max().unwrap_or(1);
        let mut bars: Vec<char> = counts
            .iter()
            .map(|own| BARS[(8 * own).div_ceil(most)])
            .collect();
        bars.insert(bin(1.0, range, BINS + 1), '|');
        self.line(
            "Histogram",
            format!("{}  (| is the measured one)", String::from_iter(bars)),
        );

        let below = (shuffled.rank * count as f64).round() as usize;
        let chance = (2.0 * (1 + below.min(count - below)) as f64 / (1 + count) as f64).min(1.0);
        let verdict = match chance < SIGNIFICANT {
            true => "the places matter",
            false if below.min(count - below) == 0 => "more shuffles are needed to tell",
            false => "it cannot be told from chance",
        };
        let text = format!(
            "the measured {name} differs from their mean by {}, and is above {below} of the {count}",
            change(shuffled.ratio)
        );
        self.line(
            "Against chance",
            format!(
                "{text}: {verdict} (two-sided p = {})",
                significant(chance, 2)
            ),
        );
    }

    /// The ends of a range in one unit, and as changes.
    fn interval(&self, range: &Interval, units: Units) -> String {
        let changes = [range.ratios[0], range.ratios[2]].map(|ratio| {
            match (ratio - 1.0).abs() < UNRESOLVED * range.half_width() + NO_CHANGE {
                true => "0%".into(),
                false => change(ratio),
            }
        });
        let changes = changes.join(" to ");
        let Some((low, high)) = range.low.zip(range.high) else {
            return changes;
        };
        let unit = self
            .context
            .physics
            .units(units)
            .map(|units| unit_for(low, units));
        let [low, high] = [low, high]
            .map(|own| shown_in(own, unit, digits_for(0.1 * range.half_width()).clamp(2, 6)));
        format!("{low} to {high} ({changes})")
    }

    fn uncertainty(&mut self, (name, units): (&str, Units), uncertainty: &Uncertainty) {
        self.paragraph();
        self.line(
            &format!("95% range of the {name}"),
            self.interval(&uncertainty.range, units),
        );
        if let Some(range) = &uncertainty.current {
            self.line("Of the current", self.interval(range, CURRENT));
        }
        if let Some(range) = &uncertainty.exchange_time {
            self.line("Of the exchange time", self.interval(range, TIME));
        }
        for (source, range) in uncertainty
            .sources()
            .filter(|_| uncertainty.sources.len() > 1)
        {
            self.line(
                &format!("  from {source} alone"),
                self.interval(&range, units),
            );
        }
        let size = |&(source, size): &(Source, f64)| match source {
            Source::Position => format!("position {}", self.show(Some(size), LENGTH, 2)),
            Source::Missed => format!("up to {} missed", percent(size)),
            _ => format!("{} {}", source.name(), percent(size)),
        };
        let sizes: Vec<String> = uncertainty.spreads.iter().map(size).collect();
        self.line("Errors given", sizes.join(", "));
        let method = match uncertainty.is_exact {
            true => "none: the range's two ends were solved".into(),
            false => format!("{}; seed {}", uncertainty.trials, uncertainty.seed),
        };
        let pores = self.context.pores.as_ref().map_or(1, |pores| pores.len());
        let shrunk = match uncertainty.shrunk {
            0 => String::new(),
            count => format!(
                "; {} overlapped and shrank, which is {} of all",
                counted(count, "pore"),
                percent(count as f64 / (pores * uncertainty.trials) as f64)
            ),
        };
        self.line("Draws", method + &shrunk);
    }
}
