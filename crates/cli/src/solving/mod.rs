//! What the commands that solve have in common: the flags, the progress bar and the failures.

mod accuracy;
mod bar;
mod progress;
mod watch;

use clap::{Args, ValueEnum};
use poreflux_assembly::{Method, Options, SolveError};

use crate::error::Failure;
use crate::output::{Report, Voice};
use poreflux_input::Input;

pub use accuracy::{shortfall, trusted_digits};
pub use bar::followed;
pub use watch::{Standing, Watch};

pub const DEFAULT_TOLERANCE: f64 = 1e-8;

/// The degree of the paper's scheme, unless the user gives one.
const PAPER_DEGREE: usize = 10;

/// How accurately to solve, and by what method.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Solving")]
pub struct SolverArgs {
    /// The relative error allowed in the total [default: 1e-8]
    #[arg(long, value_name = "T", value_parser = tolerance, allow_hyphen_values = true)]
    pub tol: Option<f64>,

    /// A fixed degree in place of --tol, as in the paper [default for --method paper: 10]
    #[arg(long, value_name = "M", conflicts_with = "tol")]
    pub degree: Option<usize>,

    /// The method
    #[arg(long, value_enum, default_value_t)]
    pub method: MethodName,

    /// One JSON object on standard output, in place of the report
    #[arg(long, help_heading = "Output")]
    pub json: bool,

    /// Another program's hold on the solve, in place of a progress bar.
    #[arg(skip)]
    pub watch: Option<Watch>,
}

/// The methods, as the command line names them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum MethodName {
    /// The faster of dense and iterative
    #[default]
    Auto,
    /// The whole matrix, factored by LAPACK
    Dense,
    /// Conjugate gradients, with fast summation
    Iterative,
    /// The paper's own scheme, at a fixed degree
    Paper,
}

pub fn tolerance(text: &str) -> Result<f64, &'static str> {
    let value = text
        .parse()
        .ok()
        .filter(|value| *value > 0.0 && *value < 1.0);
    value.ok_or("expected a number between 0 and 1, such as 1e-6")
}

impl SolverArgs {
    /// The degree, if it takes the place of a tolerance.
    pub fn fixed_degree(&self) -> Option<usize> {
        self.degree
            .or((self.method == MethodName::Paper).then_some(PAPER_DEGREE))
    }

    fn tolerance(&self) -> Option<f64> {
        self.fixed_degree()
            .is_none()
            .then(|| self.tol.unwrap_or(DEFAULT_TOLERANCE))
    }

    /// Whether people will read the report, so that a line that costs time is worth it.
    pub fn is_read(&self, report: &Report) -> bool {
        !self.json && report.voice() == Voice::Aloud
    }

    /// The library's options for these flags.
    pub fn options(&self) -> Result<Options, Failure> {
        if self.method == MethodName::Paper && self.tol.is_some() {
            return Err(Failure::usage(
                "--method paper works at a fixed degree, and cannot promise a tolerance. Give --degree in place of --tol",
            ));
        }
        let options = Options::default().method(match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::Dense => Method::Dense,
            MethodName::Iterative => Method::Iterative,
            MethodName::Paper => Method::Paper,
        });
        Ok(match self.fixed_degree() {
            Some(degree) => options.degree(degree),
            None => options.tolerance(self.tol.unwrap_or(DEFAULT_TOLERANCE)),
        })
    }
}

/// A solver's error as the failure of a command on `input`.
pub fn failure(error: &SolveError, input: &Input) -> Failure {
    match error {
        SolveError::BadDegree { .. } => Failure::usage(format!("--degree: {error}")),
        SolveError::BadPore {
            option,
            index: Some(pore),
            ..
        } if let Some(&line) = input.lines_of(*pore).first() => Failure::at_line(
            &input.file,
            line,
            format!("the {option} is beyond what can be computed with. Check its unit"),
        ),
        SolveError::BadDecayRate => Failure::usage(format!("--decay-rate: {error}")),
        SolveError::NotInTime { option, other, .. } => {
            let flag = |name: &str| match name {
                "paper's scheme" => "--method paper".into(),
                "fixed degree" => "--degree".into(),
                "depth" if input.has_depths() => "a depth for each pore".into(),
                name => format!("--{}", name.replace(' ', "-")),
            };
            Failure::usage(format!(
                "{} cannot be combined with {}. Leave out one of them",
                flag(option),
                flag(other)
            ))
        }
        SolveError::BadSource => Failure::usage(format!("--source: {error}")),
        _ if error.is_bad_input() => Failure::in_file(&input.file, error.to_string()),
        _ => Failure::Other(format!("{}: {error}", input.file)),
    }
}
