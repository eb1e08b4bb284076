//! What the commands that solve share: the solver's options, its errors, and the verdict on its work.

use std::sync::Arc;

use poreflux_assembly::{DEFAULT_TIME_TOLERANCE, Diagnostics, Method, Options, SolveError};
use poreflux_geometry::Surface;
use poreflux_input::Kinds;
use poreflux_input::units::Quantity;

use super::posed::Posed;
use super::rules::Command;
use crate::control::Progress;
use crate::error::Error;
use crate::place::Place;
use crate::results::Convergence;
use crate::settings::{Part, Sentence, Setting, sentence};
use crate::verdict::Verdict;
use crate::warning::{Warning, blamed};

/// Below these tolerances, steady and in time, a larger one saves much time.
const QUICK_TOLERANCE: f64 = 1e-4;
const QUICK_IN_TIME: f64 = 1e-3;

impl Posed<'_> {
    /// The solver's options for all but a source, points, times and sets.
    pub fn options(&self) -> Result<Options, Error> {
        let control = self.problem.control.clone();
        let shortcut = self.shortcut().map(Arc::new);
        Ok(self.options_for(&self.kinds)?.progress(move |now| {
            control.advance(&Progress {
                phase: now.phase(),
                fraction: now.fraction(),
                is_long: now.is_long(),
                shortcut: shortcut.clone(),
            })
        }))
    }

    /// The same for pores of any `kinds`, with no word of progress.
    pub fn options_for(&self, kinds: &Kinds) -> Result<Options, Error> {
        let settings = self.settings;
        let mut options = Options::default().method(settings.method.unwrap_or_default());
        if let Some(degree) = settings.fixed_degree() {
            options = options.degree(degree);
        }
        if let Some(tolerance) = settings.promised_tolerance() {
            options = options.tolerance(tolerance);
        }
        if kinds.has_reactivity() {
            options = options.reactivity(kinds.reactivity_over_diffusivity.clone());
        }
        if kinds.has_depth() {
            options = options.depth(kinds.depth.clone());
        }
        let has_two_sides = self.is_envelope() && self.command == Command::Solve;
        options = match kinds.thickness {
            Some(_) if has_two_sides && !kinds.thicknesses.is_empty() => {
                options.envelope(kinds.thicknesses.clone())
            }
            Some(thickness) if has_two_sides => options.envelope(thickness),
            Some(_) if !kinds.thicknesses.is_empty() => {
                options.thicknesses(kinds.thicknesses.clone())
            }
            Some(thickness) => options.thickness(thickness),
            None => options,
        };
        if let Some(rate) = &settings.decay_rate {
            let rate = (self.input.frame).rate(rate.value, Setting::DecayRate.name(), "0.1/s")?;
            options = options.decay_rate(rate / self.diffusivity_for(Setting::DecayRate)?);
        }
        if let Some(gradient) = &settings.gradient {
            let part = |part: Quantity| match part.value() {
                0.0 => Ok(0.0),
                _ => self
                    .input
                    .frame
                    .rate(part, Setting::Gradient.name(), "0.01/um,0"),
            };
            let [x, y, z] = gradient.value.map(part);
            options = options.gradient([x?, y?, z?]);
        }
        Ok(options.cancellation(&self.problem.control.cancellation))
    }

    pub fn diffusivity_for(&self, setting: Setting) -> Result<f64, Error> {
        let other = Setting::Diffusivity;
        self.physics
            .diffusivity
            .ok_or(Error::Needs { setting, other })
    }

    /// The setting that would shorten a long run, if any would.
    fn shortcut(&self) -> Option<Sentence> {
        let quick = (Setting::Tol, "1e-4");
        let instead = |other| {
            Some(sentence![
                quick,
                " in place of ",
                other,
                ", for four digits"
            ])
        };
        match (self.settings.method, self.settings.promised_tolerance()) {
            (Some(Method::Dense), _) => Some(sentence![(Setting::Method, "iterative")]),
            _ if self.settings.times.is_some() => (self
                .settings
                .time_tolerance
                .unwrap_or(DEFAULT_TIME_TOLERANCE)
                < QUICK_IN_TIME)
                .then(|| sentence![(Setting::TimeTol, "1e-3"), ", for three digits"]),
            _ if self.settings.oxidized.is_some() || self.settings.reduced.is_some() => None,
            (Some(Method::Paper), _) => instead(Part::from((Setting::Method, "paper"))),
            (_, None) => instead(Setting::Degree.into()),
            (_, Some(tolerance)) => {
                (tolerance < QUICK_TOLERANCE).then(|| sentence![quick, ", for four digits"])
            }
        }
    }

    /// The solver's error in terms of the settings and the table.
    pub fn refusal(&self, error: SolveError) -> Error {
        let of = |setting: Setting| sentence![setting, format!(": {error}")].into();
        match error {
            SolveError::Cancelled => Error::Cancelled,
            SolveError::BadDegree { .. } => of(Setting::Degree),
            SolveError::BadDecayRate => of(Setting::DecayRate),
            SolveError::BadGradient => of(Setting::Gradient),
            SolveError::NegativeConcentration { index, .. } => Error::Rows {
                place: Place::of_pores(self.input, &[index]),
                cause: sentence![
                    "under ",
                    Setting::Gradient,
                    " the concentration on a pore is negative. Give a smaller one: it is relative to the concentration at the sphere's centre or the table's origin, and a sphere steepens it by half"
                ],
            },
            SolveError::BadSource => of(Setting::Source),
            SolveError::SourceBehindSurface => {
                sentence![Setting::Source, " ", self.behind()].into()
            }
            SolveError::BadPore {
                option,
                index: Some(pore),
                ..
            } if let Some(&line) = self.input.lines_of(pore).first() => Error::Rows {
                place: Place::new(self.input.table_name(), [line]),
                cause: sentence![
                    "the ",
                    option,
                    " is beyond what can be computed with. Check its unit"
                ],
            },
            error => Error::Solver {
                place: self.place(),
                error,
            },
        }
    }

    /// The end of a sentence about a point on the wrong side of the surface.
    pub fn behind(&self) -> String {
        let frame = &self.input.frame;
        let [x, y, z] = frame.origin.map(|coordinate| frame.show(coordinate));
        match self.input.pores.surface() {
            Surface::Sphere { radius } => format!(
                "is behind the surface, inside the sphere. Give a point at least {} from its centre, ({x}, {y}, {z})",
                frame.show(radius)
            ),
            _ => format!(
                "is behind the surface, below the plane. Give a point with z of {z} or more"
            ),
        }
    }

    /// How the steady solve went. It warns if that fell short.
    pub fn conclude(&mut self, solved: &Diagnostics) -> (Convergence, Verdict) {
        for (phase, time) in solved.phases() {
            tracing::info!("{phase}: {:.3} s", time.as_secs_f64());
        }
        let tolerance = self.settings.promised_tolerance();
        let verdict = Verdict::of_solve(self.input, tolerance, solved);
        if let Some(&cause) = solved.shortfall() {
            self.warn(Warning::Tolerance {
                tolerance,
                error_estimate: solved.error_estimate(),
                digits: verdict.shown_digits(),
                cause,
                place: blamed(cause, self.input),
            });
        }
        let convergence = Convergence {
            tol: tolerance,
            degree: self.settings.fixed_degree(),
            error_estimate: solved.error_estimate(),
            converged: solved.converged(),
            method: solved.method().to_string(),
            unknowns: solved.unknowns(),
            iterations: solved.iterations(),
            max_degree: solved.max_degree(),
        };
        (convergence, verdict)
    }
}
