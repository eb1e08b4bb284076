//! A report's first paragraph: what was read, and what the pores are like.

use std::fmt;

use poreflux_input::Kinds;

use super::page::{Lines, Page};
use crate::context::thicknesses;
use crate::pores::Pores;
use crate::readable::{LENGTH, SPEED, Units, range, significant};
use crate::results::Conditions;
use crate::settings::{Flags, Setting, Spelling, of_reader};

/// The digits of a value that describes the problem.
pub const BRIEF: usize = 4;

impl Pores {
    /// The lines that say what was read, with the settings in this spelling.
    pub fn worded(&self, spelling: &dyn Spelling) -> String {
        let mut lines = Lines::default();
        self.account(spelling, &mut lines);
        lines.text()
    }

    fn account(&self, spelling: &dyn Spelling, lines: &mut Lines) {
        for (label, text) in &self.input.account {
            lines.push(label, text.worded(of_reader(spelling)));
        }
    }
}

impl fmt::Display for Pores {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.worded(&Flags))
    }
}

impl Page<'_> {
    pub(super) fn conditions(&mut self, conditions: &Conditions) {
        let kinds = &self.context.kinds;
        if let Some(pores) = &self.context.pores {
            pores.account(self.spelling, &mut self.lines);
            for (role, label, number) in &pores.input.unused {
                if let Some(advice) = use_of_column(role, *number, kinds, self.spelling) {
                    self.line("Not used", format!("if {label} is {advice}"));
                }
            }
        }
        self.property("Reactivity", &kinds.reactivity, SPEED);
        self.property("Depth", &kinds.depth, LENGTH);
        self.property("Thickness", thicknesses(kinds), LENGTH);
        let physics = &self.context.physics;
        if let Some(rate) = conditions.decay_rate.filter(|rate| *rate > 0.0) {
            let unit = if physics.si { "/s" } else { "" };
            let reach = physics
                .diffusivity
                .map(|diffusivity| (diffusivity / rate).sqrt());
            let reach = self.show(reach, LENGTH, BRIEF);
            let rate = significant(rate, BRIEF);
            self.line(
                "Decay",
                format!("{rate}{unit}; the decay length √(D/k) is {reach}"),
            );
        }
        self.paragraph();
    }

    fn property(&mut self, label: &str, values: &[f64], units: Units) {
        let show = |value: f64| match value.is_finite() {
            true => self.show(Some(value), units, BRIEF),
            false => "infinite".into(),
        };
        let (least, most) = range(values);
        if least < most {
            self.line(label, format!("{} to {}", show(least), show(most)));
        } else if least == most {
            self.line(label, show(least));
        }
    }
}

/// How to use a column that is named like a property of the pores, in a way that keeps the problem.
fn use_of_column(
    role: &str,
    number: usize,
    kinds: &Kinds,
    spelling: &dyn Spelling,
) -> Option<String> {
    let give = |role: &str| spelling.spell(Setting::Columns, Some(&format!("{role}={number}")));
    Some(match (role, kinds.thickness) {
        ("reactivity", None) if kinds.reactivity.is_empty() => {
            format!("the pores' reactivity, give {}", give(role))
        }
        ("depth", None) if kinds.depth.is_empty() => {
            format!("the depth of wells with a floor, give {}", give(role))
        }
        ("thickness", None) if kinds.depth.is_empty() && kinds.reactivity.is_empty() => {
            format!("that of a membrane, give {}", give(role))
        }
        ("depth" | "thickness", Some(_)) if kinds.thicknesses.is_empty() => format!(
            "the membrane's thickness, give {} in place of {}",
            give("thickness"),
            spelling.name(Setting::Thickness)
        ),
        _ => return None,
    })
}
