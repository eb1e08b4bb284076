//! The closed-form approximations, with no solve.

use std::f64::consts::TAU;
use std::ops::ControlFlow;

use poreflux_asymptotics::{self as asymptotics, FormulaError, PairSums, Survey};
use poreflux_geometry::Surface;

use super::posed::{self, Posed};
use super::rules::Command;
use super::settings::Settings;
use crate::context::Context;
use crate::control::Progress;
use crate::error::Error;
use crate::physics::Physics;
use crate::pores::{frame_of, length_in};
use crate::report::Report;
use crate::results::{ByFormula, Conditions, Estimates, Formula, Geometry};
use crate::settable::{Settable, settable};
use crate::settings::{Length, Setting, sentence};
use crate::verdict::Verdict;
use crate::warning::Warning;

settable! {
    /// Equal pores that are spread evenly over a sphere, for the closed forms that need no positions.
    pub struct Coverage {
        /// The number of pores.
        count: usize = Count,
        /// Their radius.
        radius: Length = Radius,
        /// The sphere's radius. With bare lengths it is 1 by default.
        sphere_radius: Length = SphereRadius,
    }
}

pub fn of_pores(mut posed: Posed<'_>) -> Result<Report<Estimates>, Error> {
    let pores = &posed.input.pores;
    let kinds = &posed.kinds;
    let formulas = match kinds.thickness {
        Some(mean) => {
            Survey::of_uneven_membrane(pores, |pore| kinds.thickness_at(pore).unwrap_or(mean))
        }
        None if kinds.has_reactivity() || kinds.has_depth() => {
            Survey::of_real_pores(pores, |pore| kinds.of_pore(pore))
        }
        None => of_flat_pores(&posed).transpose().ok_or(Error::Cancelled)?,
    };
    let formulas = formulas.map_err(|error| Error::Formula {
        place: Some(posed.place()),
        error,
    })?;
    caveats(&formulas).for_each(|warning| posed.warn(warning));
    let estimates = tabulate(&formulas, posed.conditions(), &posed.physics);
    let verdict = Verdict::of_formulas(Some(posed.input));
    Ok(posed.report(estimates, verdict))
}

/// The formulas for flat absorbing pores, whose sums can be long. `None` if they were cancelled.
fn of_flat_pores(posed: &Posed<'_>) -> Result<Option<Survey>, FormulaError> {
    let control = &posed.problem.control;
    let pair_sums = match posed.settings.all_pairs {
        Some(true) => PairSums::Always,
        _ => PairSums::WhenQuick,
    };
    let formulas = Survey::of_pores_followed(&posed.input.pores, pair_sums, |fraction| {
        control.advance(&Progress {
            phase: "pair sums",
            fraction,
            is_long: false,
            shortcut: None,
        });
        match control.cancellation.is_cancelled() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    });
    formulas.map(ControlFlow::continue_value)
}

impl Coverage {
    /// The closed forms, for what `settings` say diffuses and the pores are like.
    pub fn estimate(&self, settings: &Settings) -> Result<Report<Estimates>, Error> {
        use Setting::{Count, Depth, Radius, Reactivity, SphereRadius, Thickness};
        settings.check(Command::Estimate)?;
        let frame = frame_of([&self.radius, &self.sphere_radius]);
        if frame.si && self.radius.is_some() && self.sphere_radius.is_none() {
            let cause = "the pores' radius has a unit, so give the sphere's too, as in ";
            return Err(sentence![cause, (SphereRadius, "5um")].into());
        }
        let (Some(count), Some(radius)) = (self.count, length_in(&frame, &self.radius, Radius)?)
        else {
            return Err(sentence!["without pores, give a ", Count, " and a ", Radius].into());
        };
        let sphere_radius = length_in(&frame, &self.sphere_radius, SphereRadius)?.unwrap_or(1.0);
        let refuse = |error| Error::Formula { place: None, error };
        let coverage = asymptotics::Coverage::new(count, radius, sphere_radius).map_err(refuse)?;
        if settings.lists().iter().any(Option::is_some) {
            let cause = "these pores are all alike, so give one ";
            return Err(sentence![cause, Reactivity, " and one ", Depth, ", not a list"].into());
        }
        let physics = posed::physics(settings, &frame)?;
        let kinds = settings
            .kind_options()
            .of_radius(radius, &frame, physics.diffusivity)?;
        if kinds.thickness.is_some() {
            let cause = " is for a plane. For channels in a sphere, give ";
            return Err(sentence![Thickness, cause, Depth].into());
        }
        let formulas = match kinds.has_reactivity() || kinds.has_depth() {
            true => Survey::of_real_coverage(&coverage, kinds.of_pore(0)).map_err(refuse)?,
            false => Survey::of_coverage(&coverage),
        };

        let surface = Surface::Sphere {
            radius: sphere_radius,
        };
        let geometry = Geometry::new(surface, count, frame.si, Some(coverage.area_fraction()));
        let estimates = Estimates {
            radius: Some(radius),
            ..tabulate(
                &formulas,
                posed::conditions(geometry, settings, &kinds),
                &physics,
            )
        };
        let slips = self.case_slips().into_iter().chain(settings.case_slips());
        let context = Context {
            pores: None,
            points: None,
            physics,
            kinds,
            verdict: Verdict::of_formulas(None),
            could_take_uncertainty: false,
        };
        Ok(Report::new(
            estimates,
            slips.chain(caveats(&formulas)).collect(),
            context,
        ))
    }
}

fn caveats(formulas: &Survey) -> impl Iterator<Item = Warning> {
    let out_of_range = formulas.entries().iter().filter_map(|entry| {
        Some(Warning::OutOfRange {
            name: entry.name,
            title: entry.title,
            caveat: entry.estimate.caveat()?,
        })
    });
    let skipped = formulas.skipped();
    out_of_range.chain((!skipped.is_empty()).then(|| Warning::SlowFormulas {
        names: skipped.into(),
    }))
}

fn tabulate(formulas: &Survey, conditions: Conditions, physics: &Physics) -> Estimates {
    fn each<T>(formulas: &Survey, value: impl Fn(f64) -> T) -> ByFormula<T> {
        let entries = formulas.entries().iter();
        ByFormula(
            entries
                .map(|own| (own.name.into(), value(own.estimate.value())))
                .collect(),
        )
    }
    // That from which particles come, which is the flux of a unit capacitance.
    let solid_angle = conditions.geometry.sphere_radius.map_or(TAU, |_| 2.0 * TAU);
    let formula = |entry: &asymptotics::Entry| Formula {
        title: entry.title,
        is_in_range: entry.estimate.in_range(),
    };
    Estimates {
        conditions,
        estimates: each(formulas, |flux| physics.flux(flux)),
        capacitances: each(formulas, |flux| flux / solid_angle),
        rates: physics
            .concentration
            .map(|_| each(formulas, |flux| physics.rate(flux))),
        formulas: formulas.entries().iter().map(formula).collect(),
        radius: None,
    }
}
