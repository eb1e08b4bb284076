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
    is_published: bool,
}

impl Target {
    /// A figure with no target of its own.
    pub fn figure(name: impl Into<String>, value: f64, unit: &'static str) -> Self {
        Self {
            name: name.into(),
            value,
            unit,
            bound: None,
            is_published: true,
        }
    }

    /// Keeps the figure off the page, as for a baseline that another table gives.
    /// It is still printed, recorded and judged.
    pub fn unpublished(mut self) -> Self {
        self.is_published = false;
        self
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

/// Prints and records every figure, publishes the table of `group`, and names the targets missed.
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
    page.record(group, &rows)?;
    publish(group, targets, page)?;
    Ok(missed)
}

/// A group that publishes nothing needs no marks in the page.
fn publish(group: &str, targets: &[Target], page: &Page) -> Result<()> {
    let mut rows = vec![vec!["figure".into(), "measured".into()]];
    for target in targets.iter().filter(|target| target.is_published) {
        let measured = format!("{} {}", short(target.value), target.unit);
        rows.push(vec![target.name.clone(), measured.trim_end().into()]);
    }
    if rows.len() > 1 {
        page.table(group, &rows)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn the_page_gets_figures_and_the_records_get_verdicts() {
        let folder = tempfile::tempdir().unwrap();
        let page = Page::new(folder.path().into(), folder.path().join("records")).unwrap();
        let targets = [
            Target::figure("baseline", 2.0, "s")
                .at_most(1.0)
                .unpublished(),
            Target::figure("ratio", 0.5, "times").at_most(1.0),
            Target::figure("error", 1e-9, ""),
        ];
        assert_eq!(
            report("small", &targets, true, &page).unwrap(),
            ["baseline"]
        );
        let table = "<!-- small -->\n| figure | measured |\n|---|---|\n\
                     | ratio | 0.5 times |\n| error | 1e-9 |\n\n<sub>";
        assert!(fs::read_to_string(page.path()).unwrap().contains(table));
        let record = fs::read_to_string(page.records.join("small.csv")).unwrap();
        assert!(record.contains("baseline,2,s,at most 1,missed\nratio,0.5,times,at most 1,met"));

        assert!(report("unmarked", &targets[..1], true, &page).is_ok());
        assert!(report("unmarked", &targets, true, &page).is_err());
    }
}
