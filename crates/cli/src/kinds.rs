//! The flags that make pores reactive or deep, and what a report says of them.

use clap::Args;
use poreflux_assembly::{Diagnostics, Options, SolveError};
use poreflux_geometry::Surface;
use poreflux_input::units::{self, Quantity};
use poreflux_input::{ErrorKind, Frame, Input, InputError, KindOptions, Kinds};
use serde_json::Value;

use crate::error::Failure;
use crate::output::Report;
use crate::output::extras::PoreColumn;
use crate::physics::Physics;
use crate::readable::{LENGTH, Ladder, SPEED, range, significant};

/// The JSON keys that say what the pores are like.
pub const KEYS: [&str; 3] = ["reactivity", "depth", "thickness"];

/// The tolerance of the solve with flat absorbing pores, which is only for a percentage.
const COMPARISON_TOLERANCE: f64 = 1e-3;

/// What the pores are like.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Real pores")]
pub struct KindArgs {
    /// K in D ∂c/∂n = K c, on each pore or on its channel's floor, such as 0.01cm/s; inf absorbs
    #[arg(long, value_name = "K", value_parser = units::reactivity, allow_hyphen_values = true)]
    reactivity: Option<Quantity>,

    /// The same as a rate constant for each pore, such as 1e6/M/s: K times its area
    #[arg(long, value_name = "k", value_parser = units::intrinsic_rate, allow_hyphen_values = true)]
    intrinsic_rate: Option<Quantity>,

    /// Each pore is the mouth of a straight channel this deep
    #[arg(long, value_name = "L", value_parser = units::depth, allow_hyphen_values = true)]
    depth: Option<Quantity>,

    /// The plane is a membrane this thick, and results are for a unit difference across it
    #[arg(long, value_name = "T", value_parser = units::depth, allow_hyphen_values = true)]
    thickness: Option<Quantity>,
}

impl KindArgs {
    pub fn options(&self) -> KindOptions {
        let mut options = KindOptions::default();
        (options.reactivity, options.intrinsic_rate) = (self.reactivity, self.intrinsic_rate);
        (options.depth, options.thickness) = (self.depth, self.thickness);
        options
    }

    /// Why these flags exclude each other, whatever the pores.
    pub fn conflict(&self) -> Option<InputError> {
        let kinds = self
            .options()
            .of_radius(1.0, &Frame::of_settings([]), Some(1.0));
        kinds
            .err()
            .filter(|error| error.kind() == ErrorKind::Settings)
    }

    /// The kinds of these pores, which are also entered in the report.
    pub fn resolve(
        &self,
        input: &Input,
        physics: &Physics,
        report: &mut Report,
    ) -> Result<Kinds, Failure> {
        let kinds = self.options().of(input, physics.diffusivity)?;
        mention_unused(input, &kinds, report);
        describe(&kinds, physics, report);
        if let Surface::Sphere { radius } = input.pores.surface()
            && kinds.depth.iter().any(|depth| *depth > radius)
        {
            report.warn("a channel is deeper than the sphere's radius. Check the depth's unit");
        }
        Ok(kinds)
    }
}

/// Points to the columns that are named like a property of the pores, in a way that keeps the problem.
fn mention_unused(input: &Input, kinds: &Kinds, report: &mut Report) {
    for (role, label, number) in &input.unused {
        let advice = match (role.as_str(), kinds.thickness) {
            ("reactivity", None) if kinds.reactivity.is_empty() => {
                format!("the pores' reactivity, give --columns reactivity={number}")
            }
            ("depth", None) if kinds.depth.is_empty() => {
                format!("the depth of wells with a floor, give --columns depth={number}")
            }
            ("thickness", None) if kinds.depth.is_empty() && kinds.reactivity.is_empty() => {
                format!("that of a membrane, give --columns thickness={number}")
            }
            ("depth" | "thickness", Some(_)) if kinds.thicknesses.is_empty() => {
                format!(
                    "the membrane's thickness, give --columns thickness={number} in place of --thickness"
                )
            }
            _ => continue,
        };
        report.line_above("Not used", format!("if {label} is {advice}"));
    }
}

/// The solver's options, with these kinds of pore.
pub fn with_kinds(mut options: Options, kinds: &Kinds) -> Options {
    if kinds.has_reactivity() {
        options = options.reactivity(kinds.reactivity_over_diffusivity.clone());
    }
    if kinds.has_depth() {
        options = options.depth(kinds.depth.clone());
    }
    match kinds.thickness {
        Some(_) if !kinds.thicknesses.is_empty() => options.thicknesses(kinds.thicknesses.clone()),
        Some(thickness) => options.thickness(thickness),
        None => options,
    }
}

pub fn describe(kinds: &Kinds, physics: &Physics, report: &mut Report) {
    let mut add = |key: &str, label: &str, values: &[f64], ladder: Ladder| {
        let (least, most) = range(values);
        report.key(
            key,
            if least < most {
                Value::from("per pore")
            } else {
                least.into()
            },
        );
        let show = |value: f64| {
            if value.is_finite() {
                physics.show(Some(value), ladder, 4)
            } else {
                "infinite".into()
            }
        };
        if least < most {
            report.line_above(label, format!("{} to {}", show(least), show(most)));
        } else if least == most {
            report.line_above(label, show(least));
        }
    };
    add("reactivity", "Reactivity", &kinds.reactivity, SPEED);
    add("depth", "Depth", &kinds.depth, LENGTH);
    let thicknesses = match &kinds.thicknesses[..] {
        [] => kinds.thickness.as_slice(),
        each => each,
    };
    add("thickness", "Thickness", thicknesses, LENGTH);
}

/// The columns that `--per-pore` gains.
pub fn columns(kinds: Kinds) -> impl Iterator<Item = PoreColumn> {
    let given = [
        ("reactivity", kinds.reactivity),
        ("depth", kinds.depth),
        ("thickness", kinds.thicknesses),
    ];
    given.into_iter().filter(|(_, values)| !values.is_empty())
}

/// Says how much of the flux the reactivity and the depth cost. `gain` solves with other options,
/// and gives its flux over the result's.
pub fn report_cost(
    report: &mut Report,
    kinds: &Kinds,
    gain: impl FnOnce(&Options) -> Result<(f64, Diagnostics), SolveError>,
) {
    let causes = match (kinds.has_reactivity(), kinds.has_depth(), kinds.thickness) {
        (true, true, _) => "Reactivity and depth",
        (true, ..) => "Finite reactivity",
        (_, true, _) => "Depth",
        (.., Some(thickness)) if thickness > 0.0 => "Thickness",
        _ => return,
    };
    let plain = Options::default().tolerance(COMPARISON_TOLERANCE);
    let (options, others) = match kinds.thickness {
        Some(_) => (plain.thickness(0.0), "holes in a thin sheet"),
        None => (plain, "flat absorbing pores"),
    };
    let text = match &gain(&options) {
        Err(error) => format!("cost not known: {error}"),
        Ok((_, diagnostics)) if let Some(why) = diagnostics.shortfall() => {
            format!("cost not known: {why}")
        }
        &Ok((gain, _)) if gain < 1.01 => format!("under 1% of the flux is lost, against {others}"),
        &Ok((gain, _)) if gain < 100.0 => format!(
            "{:.0}% of the flux is lost, against {others}",
            100.0 - 100.0 / gain
        ),
        &Ok((gain, _)) => format!(
            "over 99% of the flux is lost: {others} pass {} times as much",
            significant(gain, 2)
        ),
    };
    report.line(causes, text);
}
