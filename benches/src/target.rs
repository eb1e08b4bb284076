//! Measured figures, and the targets that they are held to.

use anyhow::Result;

use crate::page::Page;

/// One measured figure.
pub struct Target {
    name: String,
    value: f64,
    unit: &'static str,
    /// The bound in words, and whether the value keeps it.
    bound: Option<(String, bool)>,
}

impl Target {
    /// A figure with no target of its own.
    pub fn figure(name: impl Into<String>, value: f64, unit: &'static str) -> Self {
        Self {
            name: name.into(),
            value,
            unit,
            bound: None,
        }
    }

    pub fn at_most(mut self, limit: f64) -> Self {
        self.bound = Some((format!("at most {}", short(limit)), self.value <= limit));
        self
    }

    pub fn at_least(mut self, limit: f64) -> Self {
        self.bound = Some((format!("at least {}", short(limit)), self.value >= limit));
        self
    }
}

/// Three significant digits, which is more than timings repeat to.
pub fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if rounded != 0.0 && rounded.abs() < 1e-3 {
        format!("{rounded:e}")
    } else {
        format!("{rounded}")
    }
}

/// Prints the figures, writes them as the table of `group`, and names the targets missed.
pub fn report(group: &str, targets: &[Target], judged: bool, page: &Page) -> Result<Vec<String>> {
    let mut rows = vec![
        ["figure", "measured", "unit", "target", "verdict"]
            .map(String::from)
            .to_vec(),
    ];
    let mut missed = Vec::new();
    for target in targets {
        let Target { name, unit, .. } = target;
        let (bound, verdict) = match &target.bound {
            None => ("", ""),
            Some((bound, _)) if !judged => (bound.as_str(), "not judged"),
            Some((bound, true)) => (bound.as_str(), "met"),
            Some((bound, false)) => {
                missed.push(name.clone());
                (bound.as_str(), "missed")
            }
        };
        let value = short(target.value);
        let line = format!("  {name:<58} {value:>9} {unit:<5} {bound:<14} {verdict}");
        println!("{}", line.trim_end());
        rows.push(
            [name.as_str(), &value, unit, bound, verdict]
                .map(String::from)
                .to_vec(),
        );
    }
    page.table(group, &rows)?;
    Ok(missed)
}
