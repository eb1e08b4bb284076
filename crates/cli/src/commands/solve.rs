//! `poreflux solve`: the capture rate of a plane or a sphere.

use std::path::PathBuf;

use clap::Args;
use poreflux_assembly::{Capture, SolveError};

use super::capture::report_capture;
use super::comparison::compare_with_formula;
use super::table::GroupArgs;
use crate::decay::DecayArgs;
use crate::error::{Failure, Status};
use crate::kinds::{self, KindArgs, with_kinds};
use crate::output::Report;
use crate::output::extras::{self, Answer, Colouring, ExtraArgs};
use crate::physics::{Physics, PhysicsArgs};
use crate::readable::{self, CURRENT, FLOW, range, significant};
use crate::reading::InputArgs;
use crate::shielding::Isolation;
use crate::slips::Slips;
use crate::solving::{self, SolverArgs};
use crate::timing::TimeArgs;
use poreflux_input::Input;
use poreflux_input::text::counted;
use poreflux_input::units::{self, Quantity};

/// The capture rate of a plane or a sphere with absorbing pores
#[derive(Args, Clone, Debug)]
#[command(after_help = "\
Examples:
  poreflux solve pores.csv --tol 1e-10 --json
  poreflux solve pores.csv --scale 1um --radius 25nm --diffusivity 10um2/s --concentration 1uM --plot pores.png
  poreflux solve spots.xlsx --where frame=3 --scale 40nm,40nm,125nm --radius 25nm --overlaps merge
  poreflux solve stomata.csv --group-by image --where 'note!=edge' --overlaps shrink > images.csv
  poreflux solve array.csv --depth 2um --reactivity 0.01cm/s --diffusivity 7e-6cm2/s
  poreflux solve pores.csv --source -1,0,2 --per-pore hits.csv
  poreflux solve array.csv --diffusivity 7e-6cm2/s --concentration 1mM --electrons 1 --times 1ms..1000s --curve step.png")]
pub struct SolveArgs {
    #[command(flatten)]
    slips: Slips,

    /// The pore table, or - for standard input
    file: PathBuf,

    /// Also the chance that a particle released here ends in each pore
    #[arg(long, value_name = "X,Y,Z", value_parser = units::coordinates::<3>, allow_hyphen_values = true)]
    source: Option<[Quantity; 3]>,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    groups: GroupArgs,

    #[command(flatten)]
    physics: PhysicsArgs,

    #[command(flatten)]
    decay: DecayArgs,

    #[command(flatten)]
    kinds: KindArgs,

    /// Electrons passed for each molecule: also the limiting current of an electrode array
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), requires_all = ["diffusivity", "concentration"])]
    electrons: Option<u32>,

    #[command(flatten)]
    pub time: TimeArgs,

    #[command(flatten)]
    pub solver: SolverArgs,

    #[command(flatten)]
    extras: ExtraArgs,
}

impl SolveArgs {
    /// Solves, and writes the report and the files asked for.
    pub fn run(&self) -> Result<Status, Failure> {
        let extras = self
            .extras
            .check(&[&self.file], self.solver.json)?
            .with_curves(&self.time.curve, &[&self.file])?;
        self.time.check(self.groups.is_given())?;
        self.solver.options().map(drop)?;
        let answer = |input: &Input, report| self.answer(input, report);
        self.groups.run(
            &self.file,
            (&self.input.options(None), &self.physics),
            &extras,
            answer,
        )
    }

    pub fn answer(&self, input: &Input, mut report: Report) -> Result<Answer, Failure> {
        let physics = self.physics.resolve(&input.frame)?;
        self.slips.warn(&mut report);
        let kinds = self.kinds.resolve(input, &physics, &mut report)?;
        let options = self.decay.apply(
            with_kinds(self.solver.options()?, &kinds),
            &input.frame,
            &physics,
        )?;
        let mut options = self.time.apply(options, input, &physics)?;
        let (amperes, decays) = (physics.amperes(self.electrons)?, self.decay.decays());
        self.decay.describe(&physics, &mut report);
        if let Some(source) = self.source {
            options = options.source(input.source(source)?);
        }
        let capture =
            self.solver
                .with_progress(&report, (options, self.time.tolerance()), |options| {
                    poreflux_assembly::solve(&input.pores, options)
                });
        let capture = capture.map_err(|error| match error {
            SolveError::SourceBehindSurface => {
                Failure::usage(format!("--source {}", super::behind(input)))
            }
            error => solving::failure(&error, input),
        })?;

        let accuracy = self.solver.accuracy(input, capture.diagnostics());
        report_capture(
            &mut report,
            input,
            &physics,
            (&capture, decays),
            accuracy.digits,
        );
        if let Some((electrons, amperes)) = self.electrons.zip(amperes) {
            let current = amperes * capture.flux();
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
                match kinds.thickness {
                    Some(_) => format!("ends on the far side with probability {chance}"),
                    None if decays => {
                        format!("captured before it decays with probability {chance}")
                    }
                    None => format!("captured with probability {chance}"),
                },
            );
        }
        if !decays {
            compare_with_formula(&mut report, input, &kinds, capture.flux(), accuracy.digits)?;
        }
        if self.solver.is_read(&report) && !decays {
            kinds::report_cost(&mut report, &kinds, |options| {
                let plain = poreflux_assembly::solve(&input.pores, options)?;
                Ok((plain.flux() / capture.flux(), plain.diagnostics().clone()))
            });
        }
        let status = self
            .solver
            .conclude(&mut report, input, capture.diagnostics());
        let timed = self
            .time
            .showing(input, &physics)
            .and_then(|timed| timed.capture(&mut report, &capture, &kinds, amperes));
        let (curves, in_time) = timed.unwrap_or_default();

        let mut columns = vec![
            ("flux", physics.fluxes(capture.pore_flux())),
            ("share", extras::shares(capture.pore_flux())),
        ];
        columns.extend(
            capture
                .hit_probability()
                .map(|hits| ("hit_probability", hits.to_vec())),
        );
        let outcome = if kinds.thickness.is_some() {
            "Flux through"
        } else {
            "Capture by"
        };
        let decay_rate = self
            .decay
            .decay_rate
            .zip(physics.diffusivity)
            .map_or(0.0, |(rate, diffusivity)| rate.value() / diffusivity);
        let isolation = Isolation::new(&kinds, input.pores.len(), decay_rate);
        columns.extend(kinds::columns(kinds));
        let title = format!("{outcome} {}", counted(input.pores.len(), "pore"));
        let picture = Some((
            title,
            colouring(input, &physics, amperes, &capture, isolation),
        ));
        Ok(Answer {
            report,
            status: status.max(in_time),
            columns,
            picture,
            curves,
        })
    }
}

/// Each pore's flux, in the most physical unit that the flags allow.
fn colouring(
    input: &Input,
    physics: &Physics,
    amperes: Option<f64>,
    capture: &Capture,
    isolation: Isolation,
) -> Colouring {
    let in_units = |name: &str, factor: f64, ladder| {
        let (size, unit) = readable::unit_for(factor * range(capture.pore_flux()).1, ladder);
        (factor / size, format!("{name} ({unit})"))
    };
    let (factor, label) = match (amperes, physics.rate(1.0), physics.flux(1.0)) {
        (_, _, Some(flux)) if !input.frame.si => (flux, "flux (input units)".into()),
        (Some(amperes), ..) => in_units("current", amperes, CURRENT),
        (_, Some(rate), _) => (rate, "flux (molecules/s)".into()),
        (_, _, Some(flux)) => in_units("flux", flux, FLOW),
        _ => return Colouring::by_share(&extras::shares(capture.pore_flux()), "flux", isolation),
    };
    Colouring {
        values: capture
            .pore_flux()
            .iter()
            .map(|flux| flux * factor)
            .collect(),
        label,
        isolation: Some(isolation),
    }
}
