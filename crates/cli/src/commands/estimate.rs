//! `poreflux estimate`: the closed-form approximations, with no solve.

use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;
use poreflux_asymptotics::{Coverage, FormulaError, PairSums, Survey};
use poreflux_geometry::Surface;
use serde_json::{Map, Value};

use super::table::GroupArgs;
use crate::error::{Failure, Status};
use crate::kinds::{self, KindArgs};
use crate::output::extras::{Answer, Extras};
use crate::output::{Report, Voice};
use crate::physics::{Physics, PhysicsArgs};
use crate::readable::{self};
use crate::reading::InputArgs;
use crate::reading::Shape;
use crate::slips::Slips;
use crate::solving::{Standing, Watch, followed, trusted_digits};
use poreflux_input::text::{counted, listed, percent};
use poreflux_input::units::Quantity;
use poreflux_input::{Frame, Input};

/// Formulas are compared with each other, and differ in about this many digits at best.
const DIGITS: usize = 5;

/// The closed-form approximations to the capture rate, side by side, with no solve
#[derive(Args, Clone, Debug)]
#[command(after_help = "\
Examples:
  poreflux estimate pores.csv
  poreflux estimate --count 2000 --radius 25nm --sphere-radius 4um --diffusivity 10um2/s")]
pub struct EstimateArgs {
    #[command(flatten)]
    slips: Slips,

    /// The pore table, or - for standard input
    #[arg(required_unless_present = "count")]
    file: Option<PathBuf>,

    /// The number of pores on a sphere, in place of a table; goes with --radius and --sphere-radius
    #[arg(long, value_name = "N", conflicts_with = "file", requires = "radius")]
    count: Option<usize>,

    /// Sum over all pairs of pores, however long that takes
    #[arg(long)]
    all_pairs: bool,

    /// One JSON object in place of the report
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    groups: GroupArgs,

    #[command(flatten)]
    physics: PhysicsArgs,

    #[command(flatten)]
    kinds: KindArgs,

    /// Another program's hold on the work, in place of a progress bar.
    #[arg(skip)]
    pub watch: Option<Watch>,
}

/// The formulas' values, and what is known of the problem.
struct Surveyed {
    survey: Survey,
    report: Report,
    physics: Physics,
    digits: usize,
    /// The flux at unit diffusivity of a unit capacitance.
    solid_angle: f64,
}

impl EstimateArgs {
    /// Prints every formula that applies.
    pub fn run(&self) -> Result<Status, Failure> {
        let Some(file) = &self.file else {
            return self
                .of_density(Voice::Aloud)?
                .print(self.json)
                .map(|()| Status::Done);
        };
        let extras = Extras::new(None, None, &[], self.json)?;
        self.groups.run(
            file,
            (&self.input.options(None), &self.physics),
            &extras,
            |input, report| self.answer(input, report),
        )
    }

    pub fn answer(&self, input: &Input, report: Report) -> Result<Answer, Failure> {
        Ok(Self::tabulate(self.survey_table(input, report)?).into())
    }

    /// The report for a count of pores, with no table.
    pub fn of_density(&self, voice: Voice) -> Result<Report, Failure> {
        Ok(Self::tabulate(self.survey_density(voice)?))
    }

    fn tabulate(surveyed: Surveyed) -> Report {
        let Surveyed {
            survey,
            mut report,
            physics,
            digits,
            solid_angle,
        } = surveyed;
        let (mut fluxes, mut capacitances, mut rates) = (Map::new(), Map::new(), Map::new());
        let mut rows = vec![(
            "Formula",
            [
                if physics.diffusivity.is_some() {
                    "Flux"
                } else {
                    "Capacitance"
                }
                .to_owned(),
                String::new(),
            ],
            "",
        )];
        for entry in survey.entries() {
            let value = entry.estimate.value();
            fluxes.insert(entry.name.into(), physics.flux(value).into());
            capacitances.insert(entry.name.into(), (value / solid_angle).into());
            rates.insert(entry.name.into(), physics.rate(value).into());
            let shown = match physics.flux(value) {
                None => physics.show(Some(value / solid_angle), readable::LENGTH, digits),
                flux => physics.show(flux, readable::FLOW, digits),
            };
            let rate = physics
                .rate(value)
                .map(|rate| physics.show_rate(rate, digits));
            if rate.is_some() {
                rows[0].1[1] = "Rate".into();
            }
            rows.push((
                entry.title,
                [shown, rate.unwrap_or_default()],
                if entry.estimate.in_range() {
                    ""
                } else {
                    "outside its range"
                },
            ));
            if let Some(caveat) = entry.estimate.caveat() {
                report.warn(format!(
                    "{} ({}) is outside its range: {caveat}",
                    entry.title, entry.name
                ));
            }
        }
        let [first, second] = [0, 1].map(|k| {
            rows.iter()
                .map(|row| row.1[k].chars().count())
                .max()
                .unwrap_or(0)
        });
        for (title, [flux, rate], mark) in &rows {
            report.line(
                title,
                format!("{flux:first$}  {rate:second$}  {mark}").trim_end(),
            );
        }
        if physics.diffusivity.is_none() {
            report.paragraph();
            report.line("Flux", Physics::NEEDS_DIFFUSIVITY);
        }
        if !survey.skipped().is_empty() {
            report.warn(format!(
                "left out {}: summing over all pairs would be slow. Ask for it with --all-pairs",
                listed(survey.skipped(), 4)
            ));
        }
        report.key("estimates", Value::Object(fluxes));
        report.key("capacitances", Value::Object(capacitances));
        if physics.concentration.is_some() {
            report.key("rates", Value::Object(rates));
        }
        report
    }

    fn survey_table(&self, input: &Input, mut report: Report) -> Result<Surveyed, Failure> {
        let physics = self.physics.resolve(&input.frame)?;
        self.slips.warn(&mut report);
        let kinds = self.kinds.resolve(input, &physics, &mut report)?;
        let survey = match kinds.thickness {
            Some(mean) => Survey::of_uneven_membrane(&input.pores, |pore| {
                kinds.thickness_at(pore).unwrap_or(mean)
            }),
            None if kinds.has_reactivity() || kinds.has_depth() => {
                Survey::of_real_pores(&input.pores, |pore| kinds.of_pore(pore))
            }
            None => self
                .survey_flat(input, &report)
                .transpose()
                .ok_or_else(|| Failure::Other("the sums were cancelled".into()))?,
        };
        Ok(Surveyed {
            report,
            survey: survey.map_err(|error| Failure::in_file(&input.file, error.to_string()))?,
            physics,
            digits: DIGITS.min(trusted_digits(input)),
            solid_angle: super::solid_angle(input.pores.surface()),
        })
    }

    /// The formulas for flat absorbing pores, whose sums can be long. `None` if they were cancelled.
    fn survey_flat(&self, input: &Input, report: &Report) -> Result<Option<Survey>, FormulaError> {
        let pair_sums = if self.all_pairs {
            PairSums::Always
        } else {
            PairSums::WhenQuick
        };
        followed(self.watch.as_ref(), report, |tell| {
            Survey::of_pores_followed(&input.pores, pair_sums, |share| {
                tell(Standing {
                    phase: "pair sums",
                    share,
                    is_long: false,
                    shortcut: None,
                });
                match &self.watch {
                    Some(watch) if watch.cancellation.is_cancelled() => ControlFlow::Break(()),
                    _ => ControlFlow::Continue(()),
                }
            })
            .map(ControlFlow::continue_value)
        })
    }

    fn survey_density(&self, voice: Voice) -> Result<Surveyed, Failure> {
        let InputArgs {
            radius,
            sphere_radius,
            surface,
            ..
        } = self.input;
        let only_sizes = InputArgs {
            radius,
            sphere_radius,
            surface: surface.filter(|s| *s == Shape::Sphere),
            ..InputArgs::default()
        };
        let (Some(count), Some(radius), true) = (self.count, radius, self.input == only_sizes)
        else {
            return Err(Failure::usage(
                "without a table, the formulas are for a sphere, and take only --count, --radius and --sphere-radius",
            ));
        };
        let frame = Frame::of_settings([Some(radius), sphere_radius]);
        if frame.si && sphere_radius.is_none() {
            return Err(Failure::usage(
                "the pores' radius has a unit, so give the sphere's too, as in --sphere-radius 5um",
            ));
        }
        let radius = frame.length(radius, "radius")?;
        let sphere_radius = frame.length(
            sphere_radius.unwrap_or(Quantity::Bare(1.0)),
            "sphere-radius",
        )?;
        let coverage = Coverage::new(count, radius, sphere_radius)
            .map_err(|error| Failure::usage(error.to_string()))?;
        let surface = Surface::Sphere {
            radius: sphere_radius,
        };
        let mut report = Report::new(surface, count, &frame, voice);
        report.key("area_fraction", coverage.area_fraction());
        report.line(
            "Surface",
            format!("sphere of radius {}", frame.show(sphere_radius)),
        );
        let share = percent(coverage.area_fraction());
        report.line(
            "Pores",
            format!(
                "{} of radius {}, covering {share}, spread evenly",
                counted(count, "pore"),
                frame.show(radius)
            ),
        );
        report.paragraph();
        let physics = self.physics.resolve(&frame)?;
        let kinds = self
            .kinds
            .options()
            .of_radius(radius, &frame, physics.diffusivity)?;
        if kinds.thickness.is_some() {
            return Err(Failure::usage(
                "--thickness is for a plane. For channels in a sphere, give --depth",
            ));
        }
        self.slips.warn(&mut report);
        kinds::describe(&kinds, &physics, &mut report);
        let survey = match kinds.has_reactivity() || kinds.has_depth() {
            true => Survey::of_real_coverage(&coverage, kinds.of_pore(0)),
            false => Ok(Survey::of_coverage(&coverage)),
        };
        Ok(Surveyed {
            survey: survey.map_err(|error| Failure::usage(error.to_string()))?,
            report,
            physics,
            digits: DIGITS,
            solid_angle: super::solid_angle(surface),
        })
    }
}
