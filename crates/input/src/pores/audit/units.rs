//! Units that were not understood, or that make no sense.

use std::ops::Range;

use super::Evidence;
use crate::pores::column::{Column, Ground};
use crate::pores::spread::{median, width};
use crate::table::{Name, Role};
use crate::units::{Quantity, Unit};

/// In metres: a pore's radius is above an atom's and below a centimetre.
const RADII: Range<f64> = 1e-10..1e-2;

/// Micrometres among nanometres leave a radius below this share of the spacing, or of the next
/// larger radius. Measured pores do neither.
const OTHER_UNIT: [f64; 2] = [5e-4, 5e-3];

pub fn doubtful_unit(evidence: &Evidence) -> Option<String> {
    let columns = evidence.columns;
    let pixel = evidence.options.pixel();
    let lengths = || columns.among(Role::AXES).chain(columns.sizes());
    let is_unknown = |column: &Column| matches!(column.unit, Some(Unit::Unknown(_)));
    let is_overridden = pixel.is_some() && lengths().all(|column| column.metres().is_some());
    let has_bare = lengths().any(|column| column.unit.is_none());
    let widths = columns.among(Role::AXES).map(|axis| width(&axis.values));
    let reach = widths.fold(0.0, f64::max) * evidence.frame.axes()[0];
    let mut radii = evidence.radii.clone();
    radii.sort_by(f64::total_cmp);
    let radius = median(radii.iter().copied());
    let is_tiny = radius < OTHER_UNIT[0] * reach / (columns.rows.len() as f64).sqrt();
    let has_leap = radii
        .windows(2)
        .any(|pair| pair[0] < OTHER_UNIT[1] * pair[1]);
    let cause = |column: &Column| {
        let name = evidence.name(column.index);
        let is_size = column.role.is_size();
        let is_measured = is_size
            && radii.len() > 3
            && column.ground != Ground::Setting
            && !name.text.starts_with("radius");
        let gives_size = is_size || matches!(evidence.options.radius, Some(Quantity::Bare(_)));
        Some(match (column.metres(), name.unit_doubt) {
            _ if column.is_unit_given || is_overridden => return None,
            (_, Some(doubt)) => format!("has a unit that {doubt}"),
            _ if Role::PROPERTIES.contains(&column.role) => return None,
            _ if is_unknown(column) && (pixel.is_some() || !lengths().all(is_unknown)) => "has a unit that is not understood, and was read as if it had none".into(),
            (Some(_), _) if pixel.is_some() && !is_size && has_bare => "states a unit, so `scale` passed over it, and reached only other lengths".into(),
            (Some(_), _) if gives_size && !RADII.contains(&radius) => format!("gives the pores a radius of {}", evidence.frame.show(radius)),
            (Some(_), _) if !is_size && reach > 1.0 => format!("spreads the pores over {}", evidence.frame.show(reach)),
            (None, _) if is_measured && is_tiny => "makes the pores thousands of times smaller than their spacing".into(),
            _ if is_measured && has_leap => "makes some pores hundreds of times smaller than the others, as if it held two units".into(),
            _ => return None,
        })
    };
    let mut taken = lengths().chain(columns.among(Role::PROPERTIES));
    let (column, cause) = taken.find_map(|own| Some((own, cause(own)?)))?;
    let label = evidence.table.label(column.index);
    Some(format!("{label} {cause}. {}", advice(evidence)))
}

/// The setting that gives each length a unit.
pub fn advice(evidence: &Evidence) -> String {
    let lengths = evidence
        .chosen
        .iter()
        .filter(|own| own.role.is_size() || own.role.is_position());
    let lengths = lengths.filter(|own| !Role::ANGLES.contains(&own.role));
    let parts: Vec<_> = lengths
        .map(|own| format!("{}={}[um]", own.role.name(), own.index + 1))
        .collect();
    format!(
        "Give each length its own unit, as in `columns {}`, with [px] for those that `scale` is for",
        parts.join(",")
    )
}

/// A bare `radius` is in the unit of x, whatever that of the sizes that it replaces.
pub fn bare_radius(evidence: &Evidence) -> Option<String> {
    let Quantity::Bare(_) = evidence.options.radius? else {
        return None;
    };
    let differs = |metres: f64| (metres / evidence.frame.axes()[0] - 1.0).abs() > 1e-9;
    let has_own_unit = |name: &Name| {
        name.is_size()
            && name
                .unit
                .as_ref()
                .and_then(Unit::metres)
                .is_some_and(differs)
    };
    let column = evidence.table.names().iter().position(has_own_unit)?;
    let radius = evidence.frame.show(evidence.radii[0]);
    let label = evidence.table.label(column);
    Some(format!(
        "`radius` has no unit, and was read in that of x, as {radius}, though {label} has another. Add the unit, as in `radius 20nm`"
    ))
}
