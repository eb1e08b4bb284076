//! Accounting for all that a table holds. Each rule looks at what was left over, and gives a doubt
//! if that could change the result: the other reading, and the setting that settles it.

mod evidence;
mod names;
mod notes;
mod position;
mod rows;
mod size;
mod units;

pub use evidence::Evidence;
pub use size::aspects;

use super::remarks::Remarks;
use crate::message::DoubtKind::{self, Guess, Rival, Rows, Surface, Units};

type Rule = fn(&Evidence) -> Option<String>;

const RULES: &[(DoubtKind, Rule)] = &[
    (Guess, names::unclear_position),
    (Guess, names::unclear_size),
    (Guess, names::contradicted_role),
    (Guess, names::area_of_no_disc),
    (Rival, position::other_position),
    (Rows, position::second_block),
    (Rival, position::corner_for_centre),
    (Rival, position::unapplied_shift),
    (Surface, position::unused_z),
    (Rival, size::other_size),
    (Units, units::doubtful_unit),
    (Units, units::bare_radius),
    (Units, notes::other_scale),
    (Units, notes::other_units),
    (Units, notes::shares_of_the_image),
    (Guess, notes::other_convention),
    (Rival, notes::unapplied_factor),
];

pub fn run(evidence: &Evidence, remarks: &mut Remarks) {
    for (kind, rule) in RULES {
        if let Some(text) = rule(evidence) {
            remarks.doubt(*kind, text);
        }
    }
    if names::area_of_no_disc(evidence).is_some() {
        remarks.limit(1.0, "the areas may not be the pores'");
    }
    for (places, what) in rows::strays(evidence) {
        let line = |&row: &usize| evidence.columns.rows[row].line;
        let lines: Vec<_> = places.iter().map(line).collect();
        let text =
            format!("{what}. If that is wrong, remove such rows, or leave them out with `where`");
        remarks.warn(Some(Rows), &lines, text);
    }
}
