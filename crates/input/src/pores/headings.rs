//! What columns' names say without their table, for a program that holds arrays with names.

use super::choice::numbered_axes;
use crate::table::{Name, Role};
use crate::units::Unit;

/// What one name says.
#[derive(Clone, Copy, Debug)]
pub struct Heading {
    /// 0, 1 or 2, if it names x, y or z.
    pub axis: Option<usize>,
    /// The unit of length that it states.
    pub metres: Option<f64>,
}

/// What each of some names says, as in a table's header.
pub fn headings(texts: &[String]) -> Vec<Heading> {
    let names: Vec<Name> = texts.iter().map(|text| Name::new(text)).collect();
    let stated = |name: &Name| {
        Role::AXES
            .iter()
            .position(|role| name.rank(*role).is_some())
    };
    let numbered = match names.iter().find_map(stated) {
        Some(_) => Vec::new(),
        None => numbered_axes(&names),
    };
    let heading = |(column, name): (usize, &Name)| Heading {
        axis: stated(name).or(numbered.iter().position(|own| *own == column)),
        metres: match name.unit {
            Some(Unit::Length(metres)) => Some(metres),
            _ => None,
        },
    };
    names.iter().enumerate().map(heading).collect()
}
