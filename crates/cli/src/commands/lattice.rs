//! `poreflux lattice`: the trapping rate of a periodic plane.

use std::f64::consts::PI;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use poreflux_geometry::{GeometryError, Lattice, Pore, PoreSet};

use super::comparison::compare_with_formula;
use super::table::GroupArgs;
use crate::error::{Failure, Status};
use crate::kinds::{self, KindArgs, with_kinds};
use crate::output::extras::{self, Answer, Colouring, ExtraArgs};
use crate::output::{Report, Voice};
use crate::physics::PhysicsArgs;
use crate::readable::{LENGTH, SPEED, significant};
use crate::reading::InputArgs;
use crate::shielding::Isolation;
use crate::slips::Slips;
use crate::solving::{self, SolverArgs};
use crate::timing::TimeArgs;
use poreflux_input::text::{counted, percent};
use poreflux_input::units::{self, Quantity};
use poreflux_input::{Frame, Input};

/// Moles in a cubic metre of an ideal gas at 25 °C and 101.325 kPa.
const AIR: f64 = 101_325.0 / (8.314_462_618 * 298.15);

/// In m²/s. Diffusivities are below 1e-8 in liquids, and above 1e-6 in air.
const LEAST_IN_A_GAS: f64 = 1e-7;

/// The trapping rate of a plane with a periodic array of pores
#[derive(Args, Clone, Debug)]
#[command(after_help = "\
Examples:
  poreflux lattice --lattice hexagonal --area-fraction 0.1
  poreflux lattice --lattice square --radius 5um --spacing 50um --diffusivity 1e-5cm2/s
  poreflux lattice stomata.csv --scale 0.5um --cell 1200,0,0,900 --diffusivity 0.25cm2/s")]
pub struct LatticeArgs {
    #[command(flatten)]
    slips: Slips,

    /// The pores of one cell, or - for standard input
    #[arg(required_unless_present = "lattice", requires = "cell")]
    file: Option<PathBuf>,

    /// The two vectors by which the cell repeats
    #[arg(long, value_name = "AX,AY,BX,BY", value_parser = units::coordinates::<4>, allow_hyphen_values = true, requires = "file")]
    cell: Option<[Quantity; 4]>,

    /// A lattice of equal pores, in place of a table
    #[arg(long, value_enum, conflicts_with_all = ["file", "cell"])]
    lattice: Option<Pattern>,

    /// With --lattice: the share of the plane that the pores cover
    #[arg(
        long,
        value_name = "S",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    area_fraction: Option<f64>,

    /// With --lattice: the distance between nearest neighbours [default: 1, or what --radius implies]
    #[arg(long, value_name = "L", value_parser = units::length, conflicts_with = "file", allow_hyphen_values = true)]
    spacing: Option<Quantity>,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    groups: GroupArgs,

    #[command(flatten)]
    physics: PhysicsArgs,

    #[command(flatten)]
    kinds: KindArgs,

    #[command(flatten)]
    pub time: TimeArgs,

    /// Electrons passed for each molecule: also the current density in time
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), requires_all = ["times", "diffusivity", "concentration"])]
    electrons: Option<u32>,

    #[command(flatten)]
    pub solver: SolverArgs,

    #[command(flatten)]
    extras: ExtraArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Pattern {
    Square,
    Hexagonal,
}

impl Pattern {
    fn lattice(self, spacing: f64) -> Result<Lattice, GeometryError> {
        match self {
            Self::Square => Lattice::square(spacing),
            Self::Hexagonal => Lattice::hexagonal(spacing),
        }
    }
}

impl LatticeArgs {
    /// Solves, and writes the report and the files asked for.
    pub fn run(&self) -> Result<Status, Failure> {
        let inputs = self.file.as_deref();
        let extras = self
            .extras
            .check(inputs.as_slice(), self.solver.json)?
            .with_curves(&self.time.curve, inputs.as_slice())?;
        self.time.check(self.groups.is_given())?;
        self.solver.options().map(drop)?;
        let answer = |input: &Input, report| self.answer(input, report);
        match (&self.file, self.cell) {
            (Some(file), Some(_)) => self.groups.run(
                file,
                (&self.input.options(self.cell), &self.physics),
                &extras,
                answer,
            ),
            _ => {
                let input = self.regular()?;
                extras.deliver(&input, answer(&input, Report::on(&input, Voice::Aloud))?)
            }
        }
    }

    pub fn answer(&self, input: &Input, mut report: Report) -> Result<Answer, Failure> {
        let physics = self.physics.resolve(&input.frame)?;
        self.slips.warn(&mut report);
        let kinds = self.kinds.resolve(input, &physics, &mut report)?;
        let options =
            self.time
                .apply(with_kinds(self.solver.options()?, &kinds), input, &physics)?;
        let amperes = physics.amperes(self.electrons)?;
        let trapping =
            self.solver
                .with_progress(&report, (options, self.time.tolerance()), |options| {
                    poreflux_assembly::lattice(&input.pores, options)
                });
        let trapping = trapping.map_err(|error| solving::failure(&error, input))?;

        let digits = self.solver.accuracy(input, trapping.diagnostics()).digits;
        let kappa = physics.flux(trapping.kappa());
        report.key("kappa", kappa);
        report.key("trapping_length", trapping.kappa().recip());
        report.line("Trapping rate κ", physics.show(kappa, SPEED, digits));
        let length = physics.show(Some(trapping.kappa().recip()), LENGTH, digits);
        report.line(
            "Trapping length",
            format!("{length} (D/κ: the depth of still fluid that resists as much)"),
        );
        if physics.concentration.is_some() {
            report.key("rate_per_area", physics.rate(trapping.kappa()));
        }
        if let Some(rate) = physics.rate(trapping.kappa()) {
            let area = if input.frame.si { "m²" } else { "unit area" };
            report.line(
                "Capture rate",
                format!(
                    "{} per {area}, with --concentration {}",
                    physics.show_rate(rate, digits),
                    if kinds.thickness.is_some() {
                        "as the difference across the membrane"
                    } else {
                        "at the wall"
                    }
                ),
            );
        }
        if input.frame.si && kinds.thickness.is_some() {
            let conductance = kappa.map(|kappa| kappa * AIR);
            report.key("molar_conductance", conductance);
            if let Some(conductance) = conductance {
                let text = match physics.diffusivity >= Some(LEAST_IN_A_GAS) {
                    true => format!("{} mol/(m²·s), in a gas at 25 °C and 101.325 kPa", significant(conductance, digits.min(4))),
                    false => "κ itself, the permeability: with a liquid's diffusivity, mol/(m²·s) does not apply".into(),
                };
                report.line("Conductance", text);
            }
        }
        let flux: f64 = trapping.pore_flux().iter().sum();
        let formula = compare_with_formula(&mut report, input, &kinds, flux, digits)?;
        report.key(
            "kappa_formula",
            physics.flux(trapping.kappa() * formula / flux),
        );
        if self.solver.is_read(&report) {
            kinds::report_cost(&mut report, &kinds, |options| {
                let plain = poreflux_assembly::lattice(&input.pores, options)?;
                Ok((
                    plain.kappa() / trapping.kappa(),
                    plain.diagnostics().clone(),
                ))
            });
        }
        let status = self
            .solver
            .conclude(&mut report, input, trapping.diagnostics());
        let timed = self
            .time
            .showing(input, &physics)
            .and_then(|timed| timed.lattice(&mut report, &trapping, &kinds, amperes));
        let (curves, in_time) = timed.unwrap_or_default();

        let shares = extras::shares(trapping.pore_flux());
        let title = format!("A periodic cell of {}", counted(input.pores.len(), "pore"));
        let picture = Some((
            title,
            Colouring::by_share(&shares, "flux", Isolation::new(&kinds, shares.len(), 0.0)),
        ));
        let mut columns = vec![
            ("flux", physics.fluxes(trapping.pore_flux())),
            ("share", shares),
        ];
        columns.extend(kinds::columns(kinds));
        Ok(Answer {
            report,
            status: status.max(in_time),
            columns,
            picture,
            curves,
        })
    }

    /// One pore to a cell, from any two of the area fraction, the spacing and the radius.
    pub fn regular(&self) -> Result<Input, Failure> {
        let pattern = self.lattice.ok_or_else(|| {
            Failure::usage("give a table with --cell, or --lattice square or --lattice hexagonal")
        })?;
        let refuse = |error: GeometryError| Failure::usage(error.to_string());
        let radius = self.input.radius;
        if self.input
            != (InputArgs {
                radius,
                ..InputArgs::default()
            })
        {
            return Err(Failure::usage(
                "--lattice reads no table, so of the flags for reading one it takes only --radius",
            ));
        }
        let frame = Frame::of_settings([radius, self.spacing]);
        let radius = radius
            .map(|radius| frame.length(radius, "radius"))
            .transpose()?;
        let spacing = self
            .spacing
            .map(|spacing| frame.length(spacing, "spacing"))
            .transpose()?;
        let unit_area = pattern.lattice(1.0).map_err(refuse)?.area();
        let name = if pattern == Pattern::Square {
            "square"
        } else {
            "hexagonal"
        };
        let overlap = || {
            let most = percent(0.25 * PI / unit_area);
            Failure::usage(format!(
                "each pore would overlap its periodic image, one cell vector away. On a {name} lattice the radius is at most half the spacing, which covers {most}"
            ))
        };
        let radius_per_spacing = match self.area_fraction {
            Some(share) if share > 0.0 && share.is_finite() => {
                Some((share * unit_area / PI).sqrt())
            }
            Some(_) => {
                return Err(Failure::usage(
                    "--area-fraction must be above zero: 0.1 means 10%",
                ));
            }
            None => None,
        };
        let (radius, spacing) = match (radius, spacing, radius_per_spacing) {
            (None, spacing, Some(ratio)) => {
                (ratio * spacing.unwrap_or(1.0), spacing.unwrap_or(1.0))
            }
            (Some(radius), None, Some(ratio)) => (radius, radius / ratio),
            (Some(radius), Some(spacing), None) => (radius, spacing),
            (Some(radius), None, None) if !frame.si => (radius, 1.0),
            _ => {
                return Err(Failure::usage(
                    "--lattice needs --area-fraction, or any two of --area-fraction, --radius and --spacing",
                ));
            }
        };
        let pores = PoreSet::periodic(
            pattern.lattice(spacing).map_err(refuse)?,
            vec![Pore::new([0.0; 3], radius)],
        );
        let pores = pores.map_err(|error| match error {
            GeometryError::ImageOverlap { .. } => overlap(),
            error => refuse(error),
        })?;
        let surface = format!("{name} lattice with spacing {}", frame.show(spacing));
        Ok(Input::generated("the lattice", pores, frame, &surface))
    }
}
