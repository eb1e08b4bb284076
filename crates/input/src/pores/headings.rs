//! What columns' names say without their table, for a program that holds arrays with names.

use crate::table::{Name, Role, Sense, settle_names};
use crate::units::Unit;

/// What one name says.
#[derive(Clone, Copy, Debug)]
pub struct Heading {
    /// 0, 1 or 2, if it names x, y or z.
    pub axis: Option<usize>,
    /// The role that it names, or is like.
    pub role: Option<Role>,
    /// The unit of length that it states.
    pub metres: Option<f64>,
    /// Whether it states pixels.
    pub is_in_pixels: bool,
}

/// What each of some names says, as in a table's header.
pub fn headings(texts: &[String]) -> Vec<Heading> {
    let mut names: Vec<Name> = texts.iter().map(|text| Name::new(text)).collect();
    settle_names(&mut names);
    let heading = |name: &Name| Heading {
        axis: Role::AXES
            .iter()
            .position(|role| name.role() == Some(*role)),
        role: if let Sense::Like(role) = name.sense() {
            Some(role)
        } else {
            name.role()
        },
        metres: name.unit.as_ref().and_then(Unit::metres),
        is_in_pixels: name.unit == Some(Unit::Pixel),
    };
    names.iter().map(heading).collect()
}
