//! `poreflux solve`: the capture rate of a plane or a sphere.

use std::path::PathBuf;

use clap::Args;
use poreflux_assembly::{Capture, SolveError};
use poreflux_asymptotics::{Coverage, berg_purcell};
use poreflux_geometry::{PoreSet, Surface};

use crate::error::{Failure, Status};
use crate::input::{self, Input, InputArgs, range};
use crate::output::Report;
use crate::output::extras::{self, Colouring, ExtraArgs};
use crate::physics::{Physics, PhysicsArgs};
use crate::readable::{self, CURRENT, FLOW, LENGTH, SPEED, significant};
use crate::solving::{self, SolverArgs};
use crate::units::{self, MOLAR, Quantity};
use crate::wording::counted;

/// In coulombs.
const ELEMENTARY_CHARGE: f64 = 1.602_176_634e-19;

/// The capture rate of a plane or a sphere with absorbing pores
#[derive(Args, Clone, Debug)]
#[command(after_help = "\
Examples:
  poreflux solve pores.csv --tol 1e-10 --json
  poreflux solve pores.csv --scale 1um --radius 25nm --diffusivity 10um2/s --concentration 1uM --plot pores.png
  poreflux solve spots.xlsx --where frame=3 --scale 40nm,40nm,125nm --radius 25nm --overlaps merge
  poreflux solve pores.csv --source -1,0,2 --per-pore hits.csv")]
pub struct SolveArgs {
    /// The pore table, or - for standard input
    file: PathBuf,

    /// Also the chance that a particle released here ends in each pore
    #[arg(long, value_name = "X,Y,Z", value_parser = units::coordinates::<3>, allow_hyphen_values = true)]
    source: Option<[Quantity; 3]>,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    physics: PhysicsArgs,

    /// Electrons passed for each molecule: also the limiting current of an electrode array
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), requires_all = ["diffusivity", "concentration"])]
    electrons: Option<u32>,

    #[command(flatten)]
    solver: SolverArgs,

    #[command(flatten)]
    extras: ExtraArgs,
}

impl SolveArgs {
    /// Solves, and writes the report and the files asked for.
    pub fn run(&self) -> Result<Status, Failure> {
        let extras = self.extras.check(&[&self.file], self.solver.json)?;
        let mut options = self.solver.options()?;
        let input = input::load(&self.file, &self.input)?;
        let physics = self.physics.resolve(input.frame.si)?;
        if self.electrons.is_some() && !input.frame.si {
            return Err(Failure::usage(
                "a current needs units. Give them to the lengths, --diffusivity and --concentration",
            ));
        }
        if let Some(source) = self.source {
            options = options.source(input.frame.point(source, "--source")?);
        }
        let mut report = Report::on(&input);
        let capture = solving::with_progress(options, |options| {
            poreflux_assembly::solve(&input.pores, options)
        });
        let capture = capture.map_err(|error| match error {
            SolveError::SourceBehindSurface => {
                Failure::usage(format!("--source {}", super::behind(&input)))
            }
            error => solving::failure(&error, &input),
        })?;

        let accuracy = self.solver.accuracy(&input, capture.diagnostics());
        report_capture(&mut report, &input, &physics, &capture, accuracy.digits);
        if let Some((electrons, rate)) = self.electrons.zip(physics.rate(capture.flux())) {
            let current = f64::from(electrons) * ELEMENTARY_CHARGE * rate;
            report.key("current", current);
            let each = counted(electrons as usize, "electron");
            report.line(
                "Current",
                format!(
                    "{}, at {each} for each molecule",
                    readable::with_unit(current, CURRENT, accuracy.digits)
                ),
            );
        }
        if let Some(hits) = capture.hit_probability() {
            let chance: f64 = hits.iter().sum();
            report.key("capture_probability", chance);
            let chance = significant(chance, accuracy.local_digits(chance));
            report.line(
                "From the source",
                format!("captured with probability {chance}"),
            );
        }
        compare_with_berg_purcell(&mut report, &input.pores, capture.flux(), accuracy.digits);
        let status = self
            .solver
            .conclude(&mut report, &input, capture.diagnostics());

        let table = || {
            let fluxes = physics.fluxes(capture.pore_flux());
            let shares = extras::shares(capture.pore_flux());
            let mut columns = vec![("flux", &fluxes[..]), ("share", &shares[..])];
            columns.extend(
                capture
                    .hit_probability()
                    .map(|hits| ("hit_probability", hits)),
            );
            extras::per_pore_table(&input, &columns)
        };
        extras.finish(report, status, table, |format| {
            let title = format!("Capture by {}", counted(input.pores.len(), "pore"));
            extras::pore_picture(
                &input,
                &title,
                &colouring(&input, &physics, &capture),
                format,
            )
        })
    }
}

/// Adds the total flux in each of its forms.
pub(super) fn report_capture(
    report: &mut Report,
    input: &Input,
    physics: &Physics,
    capture: &Capture,
    digits: usize,
) {
    let flux = physics.flux(capture.flux());
    report.key("flux", flux);
    report.key("capacitance", capture.capacitance());
    if physics.concentration.is_some() {
        report.key("rate", physics.rate(capture.flux()));
    }
    if let Some(rate) = physics.rate(capture.flux()) {
        report.line("Capture rate", physics.show_rate(rate, digits));
    }
    let per_concentration = if flux.is_some() && physics.concentration.is_some() {
        ", at unit concentration"
    } else {
        ""
    };
    report.line("Flux", physics.show(flux, FLOW, digits) + per_concentration);
    if input.frame.si {
        report.key("rate_constant", flux.map(|flux| flux * MOLAR));
        if let Some(flux) = flux {
            report.line(
                "Rate constant",
                format!("{} 1/(M·s)", significant(flux * MOLAR, digits)),
            );
        }
    }
    report.line(
        "Capacitance",
        physics.show(Some(capture.capacitance()), LENGTH, digits),
    );
    if let Surface::Sphere { radius } = input.pores.surface() {
        let share = capture.capacitance() / radius;
        report.key("absorber_share", share);
        report.line(
            "Efficiency",
            format!(
                "{}% of a perfect absorber's rate",
                significant(100.0 * share, digits.min(4))
            ),
        );
        let kappa = capture.kappa().and_then(|kappa| physics.flux(kappa));
        report.key("kappa", kappa);
        if kappa.is_some() {
            // κ ∝ J/(4πR − J), so it loses digits as the sphere nears a perfect absorber.
            let lost = (-(1.0 - share).log10()).round() as usize;
            report.line(
                "Trapping rate κ",
                physics.show(kappa, SPEED, digits.saturating_sub(lost)),
            );
        }
    }
}

fn compare_with_berg_purcell(report: &mut Report, pores: &PoreSet, flux: f64, digits: usize) {
    let (estimate, meaning) = match Coverage::of(pores) {
        Ok(coverage) => (berg_purcell(&coverage).value(), ""),
        Err(_) => (
            pores.pores().iter().map(|pore| 4.0 * pore.radius).sum(),
            " (on a plane: the pores as if alone)",
        ),
    };
    let error = estimate / flux - 1.0;
    let known = (digits as f64 + error.abs().log10()).ceil().min(3.0);
    let verdict = match known as usize {
        0 => "agrees to the digits shown".into(),
        _ if error > 9.0 => format!(
            "is {} times too high",
            significant(estimate / flux, digits.min(3))
        ),
        known => {
            let rounded: f64 = significant(error.abs(), known)
                .parse()
                .unwrap_or(error.abs());
            format!(
                "is {} too {}",
                readable::percent(rounded),
                if error > 0.0 { "high" } else { "low" }
            )
        }
    };
    report.line("Berg–Purcell", verdict + meaning);
}

/// Each pore's flux, in the most physical unit that the flags allow.
fn colouring(input: &Input, physics: &Physics, capture: &Capture) -> Colouring {
    let (factor, label) = match (physics.rate(1.0), physics.flux(1.0), input.frame.si) {
        (Some(rate), _, true) => (rate, "flux (molecules/s)".into()),
        (None, Some(flux), true) => {
            let (size, unit) = readable::unit_for(flux * range(capture.pore_flux()).1, FLOW);
            (flux / size, format!("flux ({unit})"))
        }
        (_, Some(flux), false) => (flux, "flux (input units)".into()),
        (_, None, _) => return Colouring::by_share(&extras::shares(capture.pore_flux()), "flux"),
    };
    Colouring {
        values: capture
            .pore_flux()
            .iter()
            .map(|flux| flux * factor)
            .collect(),
        label,
    }
}
