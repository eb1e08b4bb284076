//! Diffusivity and concentration: from the solver's unit problem to the user's.

use clap::Args;

use crate::error::Failure;
use crate::readable::{self, Ladder};
use poreflux_input::Frame;
use poreflux_input::units::{self, Quantity};

/// In coulombs.
const ELEMENTARY_CHARGE: f64 = 1.602_176_634e-19;

/// The flags that describe what diffuses.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "What diffuses")]
pub struct PhysicsArgs {
    /// The diffusivity, such as 10um2/s or 1e-5cm2/s [default: 1 for bare lengths]
    #[arg(long, value_name = "D", value_parser = units::diffusivity, allow_hyphen_values = true)]
    pub diffusivity: Option<Quantity>,

    /// The concentration far away, such as 1uM or 5mM [default: 1 for bare lengths]
    #[arg(long, value_name = "C", value_parser = units::concentration, allow_hyphen_values = true)]
    pub concentration: Option<Quantity>,
}

/// The diffusivity and concentration, in the same system of units as the lengths.
#[derive(Clone, Copy, Debug)]
pub struct Physics {
    pub si: bool,
    /// Unknown only if lengths have units and the flag is absent.
    pub diffusivity: Option<f64>,
    pub concentration: Option<f64>,
}

impl PhysicsArgs {
    /// Checks that these have units if the lengths have, and only then.
    pub fn resolve(&self, frame: &Frame) -> Result<Physics, Failure> {
        let value = |given: Option<Quantity>, setting, example| {
            given
                .map(|value| frame.rate(value, setting, example))
                .transpose()
        };
        let si = frame.si;
        Ok(Physics {
            si,
            diffusivity: value(self.diffusivity, "diffusivity", "10um2/s")?
                .or((!si).then_some(1.0)),
            concentration: value(self.concentration, "concentration", "1uM")?,
        })
    }
}

impl Physics {
    /// What the report says in place of a value that needs the diffusivity.
    pub const NEEDS_DIFFUSIVITY: &str = "needs a diffusivity: give it as in --diffusivity 10um2/s";

    /// The diffusivity, without which a `flag` has no meaning.
    pub fn diffusivity_for(&self, flag: &str) -> Result<f64, Failure> {
        self.diffusivity
            .ok_or_else(|| Failure::usage(format!("{flag} {}", Self::NEEDS_DIFFUSIVITY)))
    }

    /// The current of a unit flux, if each molecule passes these electrons.
    pub fn amperes(&self, electrons: Option<u32>) -> Result<Option<f64>, Failure> {
        if electrons.is_some() && !self.si {
            return Err(Failure::usage(
                "a current needs units. Give them to the lengths, --diffusivity and --concentration",
            ));
        }
        Ok(electrons.and_then(|count| self.rate(f64::from(count) * ELEMENTARY_CHARGE)))
    }

    /// A flux or a trapping rate, from its value at unit diffusivity.
    pub fn flux(&self, unit_flux: f64) -> Option<f64> {
        Some(unit_flux * self.diffusivity?)
    }

    /// Each pore's flux, from its value at unit diffusivity; NaN without a diffusivity.
    pub fn fluxes(&self, unit_fluxes: &[f64]) -> Vec<f64> {
        unit_fluxes
            .iter()
            .map(|&flux| self.flux(flux).unwrap_or(f64::NAN))
            .collect()
    }

    /// Particles per unit time, from the flux at unit diffusivity.
    pub fn rate(&self, unit_flux: f64) -> Option<f64> {
        Some(self.flux(unit_flux)? * self.concentration?)
    }

    /// A time, from its value at unit diffusivity.
    pub fn time(&self, unit_time: f64) -> Option<f64> {
        Some(unit_time / self.diffusivity?)
    }

    /// A result to this many digits, with a unit from `ladder` if it has one.
    pub fn show(&self, value: Option<f64>, ladder: Ladder, digits: usize) -> String {
        match value {
            None => Self::NEEDS_DIFFUSIVITY.into(),
            Some(value) => self.show_in(value, readable::unit_for(value, ladder), digits),
        }
    }

    /// The same in a given unit.
    pub fn show_in(&self, value: f64, (size, name): (f64, &str), digits: usize) -> String {
        match self.si {
            true => format!("{} {name}", readable::significant(value / size, digits)),
            false => readable::significant(value, digits),
        }
    }

    /// A rate to this many digits.
    pub fn show_rate(&self, rate: f64, digits: usize) -> String {
        readable::significant(rate, digits) + if self.si { " molecules/s" } else { "" }
    }
}
