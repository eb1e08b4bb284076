//! The lines that judge a result: against a formula, against flat pores, and by its own error.

use poreflux_input::text::{counted, percent};

use super::page::Page;
use crate::readable::{shown, significant, units_of};
use crate::results::{Comparison, Convergence, Cost, Measured};
use crate::settings::Setting;
use crate::verdict::Limit;

impl Page<'_> {
    pub(super) fn comparison(
        &mut self,
        &Comparison {
            name,
            reading,
            ratio,
        }: &Comparison,
    ) {
        let error = ratio - 1.0;
        let known = (self.digits() as f64 + error.abs().log10()).ceil().min(3.0);
        let verdict = match known as usize {
            0 => "agrees to the digits shown".into(),
            _ if ratio > 10.0 => {
                format!(
                    "is {} times too high",
                    significant(ratio, self.digits().min(3))
                )
            }
            known => {
                let rounded = significant(error.abs(), known).parse();
                let side = if error > 0.0 { "high" } else { "low" };
                format!("is {} too {side}", percent(rounded.unwrap_or(error.abs())))
            }
        };
        let reading = reading.map_or(String::new(), |reading| format!(" ({reading})"));
        self.line(name, verdict + &reading);
    }

    pub(super) fn cost(&mut self, cost: Option<&Cost>) {
        let kinds = &self.context.kinds;
        let (causes, others) = match (kinds.has_reactivity(), kinds.has_depth()) {
            (true, true) => ("Reactivity and depth", "flat absorbing pores"),
            (true, false) => ("Finite reactivity", "flat absorbing pores"),
            (false, true) => ("Depth", "flat absorbing pores"),
            (false, false) => ("Thickness", "holes in a thin sheet"),
        };
        let text = match cost {
            None => return,
            Some(Cost::Unknown(cause)) => format!("cost not known: {cause}"),
            Some(Cost::Factor(..1.01)) => format!("under 1% of the flux is lost, against {others}"),
            Some(Cost::Factor(factor @ ..100.0)) => {
                format!(
                    "{:.0}% of the flux is lost, against {others}",
                    100.0 - 100.0 / factor
                )
            }
            Some(Cost::Factor(factor)) => format!(
                "over 99% of the flux is lost: {others} pass {} times as much",
                significant(*factor, 2)
            ),
        };
        self.line(causes, text);
    }

    /// The paragraph on the accuracy and the method.
    pub(super) fn convergence(&mut self, solve: &Convergence) {
        let error = match (solve.error_estimate, solve.tol) {
            (None, _) => "not estimated at a fixed degree, so the digits above may be wrong".into(),
            (Some(error), None) => format!("about {error:.0e}, relative"),
            (Some(error), Some(tol)) if solve.converged => {
                format!("about {error:.0e}, relative; within the tolerance of {tol:e}")
            }
            (Some(error), Some(tol)) if error <= tol => format!(
                "the total is good to {}, with an error of about {error:.0e}; for single pores the tolerance of {tol:e} was NOT reached",
                counted(self.digits(), "digit")
            ),
            (Some(error), Some(tol)) => {
                format!("about {error:.0e}, relative; the tolerance of {tol:e} was NOT reached")
            }
        };
        self.solver_error(error);
        let degree = match solve.degree {
            Some(degree) => format!("degree {degree}"),
            None => format!("degree up to {}", solve.max_degree),
        };
        let unknowns = counted(solve.unknowns, "unknown");
        self.line("Method", format!("{}; {unknowns}, {degree}", solve.method));
    }

    /// Starts a paragraph with the solver's error, after any larger one of the geometry.
    pub(super) fn solver_error(&mut self, error: String) {
        self.paragraph();
        let verdict = &self.context.verdict;
        let liberty = match &verdict.limit {
            Limit::Geometry(doubt) => Some(doubt.cause.as_str()),
            Limit::OpenRadius => Some("the centres do not fix the sphere's radius"),
            Limit::Bounds => Some("the true flux may lie anywhere up to its upper bound"),
            Limit::Wall => Some("both faces of the wall are taken to lie on one sphere"),
            Limit::Uncertainty => Some("the inputs are uncertain"),
            Limit::Solver | Limit::Unchecked | Limit::Formula => None,
        };
        if let Some(cause) = liberty {
            let digits = match verdict.geometry_digits {
                0 => "no digit can be trusted".into(),
                digits => format!("{} at best", counted(digits, "digit")),
            };
            self.line("Accuracy", format!("{digits}, because {cause}"));
            if self.context.could_take_uncertainty && matches!(verdict.limit, Limit::Geometry(_)) {
                let setting = self
                    .spelling
                    .spell(Setting::Uncertainty, Some("radius=10%"));
                self.line(
                    "How sure",
                    format!(
                        "an error in the pores' size may matter more: {setting} gives the range"
                    ),
                );
            }
        }
        let scope = liberty.map_or("", |_| ". This is for the idealised geometry only");
        self.line("Solver error", error + scope);
    }

    /// How far some data lie from the result.
    pub(super) fn residuals(&mut self, data: &Option<Measured>, is_per_area: bool) {
        let Some(data) = data else { return };
        let units =
            units_of(&data.quantity, is_per_area).and_then(|own| self.context.physics.units(own));
        let sizes = [&data.measured].into_iter().chain(&data.measured_imaginary);
        let size = sizes.flatten().copied().fold(0.0, f64::hypot) / (data.at.len() as f64).sqrt();
        let outside = match data.left_out {
            0 => String::new(),
            count => format!("; {} outside the range", counted(count, "other")),
        };
        let rows = counted(data.at.len(), "row");
        self.line(
            "Data",
            format!(
                "the {} in {rows} of {}{outside}",
                data.quantity.replace('_', " "),
                data.table
            ),
        );
        let share = percent(data.rms_residual / size);
        self.line(
            "Residual",
            format!(
                "{} in the root mean square, which is {share} of the data's",
                shown(data.rms_residual, units, 3)
            ),
        );
    }
}

/// Whether a tolerance was met, as a clause.
pub(super) fn against_tolerance(converged: bool, tol: f64) -> String {
    match converged {
        true => format!("within the tolerance of {tol:e}"),
        false => format!("the tolerance of {tol:e} was NOT reached"),
    }
}
