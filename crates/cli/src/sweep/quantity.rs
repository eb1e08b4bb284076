//! The one value that a study keeps of each run.

use poreflux::{Answer, Command, Convergence, Setting};

#[derive(Clone, Copy, Debug)]
pub struct Quantity {
    pub command: Command,
    /// Its key in the command's JSON, or with a time in its results in time.
    pub key: &'static str,
    /// It is empty for a chance.
    pub unit: &'static str,
}

/// A run's value, and how well it was solved for.
pub struct Kept {
    pub value: f64,
    pub converged: bool,
    pub error_estimate: Option<f64>,
}

impl Quantity {
    /// The most physical result of the command of this name, by which settings a study `has`.
    pub fn of(name: &str, has: impl Fn(Setting) -> bool) -> Option<Self> {
        let command = Command::named(name)?;
        let (key, unit) = match command {
            Command::Solve if has(Setting::Electrons) => ("current", "A"),
            Command::Solve if has(Setting::Concentration) => ("rate", "1/s"),
            Command::Solve => ("flux", "m³/s"),
            Command::Escape if has(Setting::Times) => ("survival", ""),
            Command::Escape => ("mean_escape_time", "s"),
            Command::Lattice if has(Setting::Electrons) => ("current_density", "A/m²"),
            Command::Lattice if has(Setting::Times) => ("flux_per_area", "m/s"),
            Command::Lattice if has(Setting::Concentration) => ("rate_per_area", "1/(m²·s)"),
            Command::Lattice => ("kappa", "m/s"),
            _ => return None,
        };
        Some(Self { command, key, unit })
    }

    /// Its value in a result, if that is within range.
    pub fn in_answer(&self, answer: &Answer) -> Option<Kept> {
        let (value, solve, transient): (_, &Convergence, _) = match answer {
            Answer::Capture(own) => {
                let value = own.current.or(own.total.rate.value()).or(own.total.flux);
                (value, &own.convergence, &own.transient)
            }
            Answer::Escape(own) => (own.mean_escape_time, &own.convergence, &own.transient),
            Answer::Trapping(own) => (
                own.rate_per_area.value().or(own.kappa),
                &own.convergence,
                &own.transient,
            ),
            _ => return None,
        };
        let kept = match transient {
            Some(curves) => Kept {
                value: curves
                    .columns()
                    .into_iter()
                    .find(|own| own.0 == self.key)?
                    .1[0],
                converged: curves.converged,
                error_estimate: Some(curves.error_estimate),
            },
            None => Kept {
                value: value?,
                converged: solve.converged,
                error_estimate: solve.error_estimate,
            },
        };
        (kept.value.is_normal() || self.unit.is_empty()).then_some(kept)
    }
}
