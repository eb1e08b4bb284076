//! A problem whose settings have been checked, and converted to the pores' units.

use std::borrow::Cow;

use poreflux_geometry::Surface;
use poreflux_input::units::Quantity;
use poreflux_input::{Frame, Input, Kinds, Message, refuse_doubts};

use super::rules::Command;
use super::settings::{Problem, Settings};
use crate::context::{Context, thicknesses};
use crate::error::Error;
use crate::physics::Physics;
use crate::place::Place;
use crate::report::Report;
use crate::results::{Conditions, Geometry, Property};
use crate::settable::Settable;
use crate::settings::{Setting, sentence};
use crate::verdict::Verdict;
use crate::warning::Warning;

pub struct Posed<'a> {
    pub problem: &'a Problem,
    pub command: Command,
    pub settings: &'a Settings,
    pub input: &'a Input,
    pub physics: Physics,
    pub kinds: Kinds,
    warnings: Vec<Warning>,
}

impl<'a> Posed<'a> {
    pub fn new(problem: &'a Problem, command: Command) -> Result<Self, Error> {
        let settings = &problem.settings;
        settings.check(command)?;
        let has_curves = command.has_couple() || command.takes(Setting::Times);
        let tables = [
            (
                Setting::At,
                problem.points.is_some(),
                command == Command::Field,
            ),
            (
                Setting::Waveform,
                problem.waveform.is_some(),
                command == Command::Voltammetry,
            ),
            (Setting::Data, problem.data.is_some(), has_curves),
        ];
        if let Some((setting, ..)) = tables
            .into_iter()
            .find(|&(_, is_given, is_taken)| is_given && !is_taken)
        {
            return Err(Error::Unused {
                setting,
                by: command.name(),
            });
        }
        if problem.pores.sets().is_some() && command.takes_sets() {
            settings.check_steady(Setting::Sets)?;
        }
        Self::of_checked(problem, command)
    }

    /// The same for settings that are known to go together.
    pub fn of_checked(problem: &'a Problem, command: Command) -> Result<Self, Error> {
        let settings = &problem.settings;
        let input = &*problem.pores.input;
        if input.pores.ellipses().is_some() {
            settings.check_ellipses()?;
        }
        // These are told first, since they may hold the cause of an error below.
        let warnings = [problem.pores.warnings(), settings.case_slips()].concat();
        warnings.iter().for_each(|own| problem.control.warn(own));
        let physics = physics(settings, &input.frame)?;
        let mut posed = Self {
            problem,
            command,
            settings,
            input,
            physics,
            kinds: kinds(settings, input, &physics)?,
            warnings,
        };
        if let Surface::Sphere { radius } = input.pores.surface()
            && (posed.kinds.depth.iter().chain(thicknesses(&posed.kinds)))
                .any(|depth| *depth > radius)
        {
            posed.warn(Warning::DeepChannel);
        }
        Ok(posed)
    }

    pub fn warn(&mut self, warning: Warning) {
        self.problem.control.warn(&warning);
        self.warnings.push(warning);
    }

    /// Warns of some doubts about a record, or refuses them.
    pub fn doubt(&mut self, doubts: Vec<Message>, is_strict: bool) -> Result<(), Error> {
        if is_strict {
            refuse_doubts(&doubts)?;
        }
        doubts
            .into_iter()
            .for_each(|own| self.warn(Warning::Reading(own)));
        Ok(())
    }

    /// The pores' table as a whole.
    pub fn place(&self) -> Place {
        self.problem.pores.place()
    }

    /// Whether they are channels through a sphere's wall.
    pub fn is_envelope(&self) -> bool {
        self.kinds.thickness.is_some()
            && matches!(self.input.pores.surface(), Surface::Sphere { .. })
    }

    /// Whether particles are lost on their way.
    pub fn decays(&self) -> bool {
        (self.settings.decay_rate.as_ref()).is_some_and(|rate| rate.value.value() > 0.0)
    }

    pub fn conditions(&self) -> Conditions {
        conditions(self.problem.pores.summary(), self.settings, &self.kinds)
    }

    pub fn report<T>(self, result: T, verdict: Verdict) -> Report<T> {
        let context = Context {
            pores: Some(self.problem.pores.clone()),
            points: self.problem.points.clone(),
            physics: self.physics,
            kinds: self.kinds,
            verdict,
            could_take_uncertainty: self.command.takes(Setting::Uncertainty)
                && self.settings.uncertainty.is_none(),
        };
        Report::new(result, self.warnings, context)
    }
}

/// Checks that what diffuses has units if the lengths have, and only then.
pub fn physics(settings: &Settings, frame: &Frame) -> Result<Physics, Error> {
    use Setting::{Concentration, Diffusivity};
    let value = |given: Option<Quantity>, setting: Setting, example| {
        let value = given.map(|given| frame.rate(given, setting.name(), example));
        value.transpose()
    };
    let diffusivity = settings.diffusivity.as_ref().map(|own| own.value);
    let concentration = settings.concentration.as_ref().map(|own| own.value);
    let physics = Physics {
        si: frame.si,
        diffusivity: value(diffusivity, Diffusivity, "10um2/s")?.or((!frame.si).then_some(1.0)),
        concentration: value(concentration, Concentration, "1uM")?,
        electrons: settings.electrons,
    };
    if physics.electrons.is_some() && !frame.si {
        let cause = "a current needs units. Give them to the lengths, ";
        return Err(sentence![cause, Diffusivity, " and ", Concentration].into());
    }
    Ok(physics)
}

/// Each pore's kind, from the settings and the table's columns.
fn kinds(settings: &Settings, input: &Input, physics: &Physics) -> Result<Kinds, Error> {
    let mut input = Cow::Borrowed(input);
    let [reactivities, depths] = settings.lists();
    if let Some(each) = reactivities {
        input.to_mut().set_reactivities(each)?;
    }
    if let Some(each) = depths {
        input.to_mut().set_depths(each)?;
    }
    let kinds = settings.kind_options().of(&input, physics.diffusivity)?;
    // One value for all has been checked with the settings.
    settings.check_time(kinds.thickness.map(|_| "a thickness for each pore".into()))?;
    Ok(kinds)
}

pub fn conditions(geometry: Geometry, settings: &Settings, kinds: &Kinds) -> Conditions {
    Conditions {
        version: env!("CARGO_PKG_VERSION").into(),
        geometry,
        reactivity: Property::of(&kinds.reactivity),
        depth: Property::of(&kinds.depth),
        thickness: Property::of(thicknesses(kinds)),
        decay_rate: settings.decay_rate.as_ref().map(|rate| rate.value.value()),
    }
}
