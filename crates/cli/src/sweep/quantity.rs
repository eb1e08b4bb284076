//! The one value that a study keeps of each run.

use poreflux::{Answer, Command, Convergence};

#[derive(Clone, Copy, Debug)]
pub struct Quantity {
    pub command: Command,
    /// Its key in the command's JSON.
    pub key: &'static str,
    pub unit: &'static str,
}

impl Quantity {
    /// That of the command of this name, if a study can run it.
    pub fn of(name: &str) -> Option<Self> {
        let command = Command::named(name)?;
        let (key, unit) = match command {
            Command::Solve => ("flux", "m³/s"),
            Command::Escape => ("mean_escape_time", "s"),
            Command::Lattice => ("kappa", "m/s"),
            _ => return None,
        };
        Some(Self { command, key, unit })
    }
}

/// Its value in a result, and how that was solved for.
pub fn value_in(answer: &Answer) -> Option<(f64, &Convergence)> {
    match answer {
        Answer::Capture(capture) => Some((capture.total.flux?, &capture.convergence)),
        Answer::Escape(escape) => Some((escape.mean_escape_time?, &escape.convergence)),
        Answer::Trapping(trapping) => Some((trapping.kappa?, &trapping.convergence)),
        _ => None,
    }
}
