//! The report's lines on what was read.

use poreflux_geometry::PoreSet;

use super::columns::Columns;
use super::{Frame, InputArgs, range};
use crate::readable::percent;
use crate::table::{Role, Table};
use crate::units::Unit;
use crate::wording::{counted, plain};

/// The column that was taken for each role.
pub fn describe_columns(table: &Table, columns: &Columns, args: &InputArgs) -> String {
    let taken = Role::ALL.into_iter().filter_map(|role| columns.get(role));
    let mut parts: Vec<_> = taken
        .map(|column| {
            match (
                column.role.name(),
                table.names()[column.index].text.as_str(),
            ) {
                (role, name) if role == name => role.to_owned(),
                (role, "") => format!("{role} = column {}", column.index + 1),
                (role, name) => format!("{role} = {}", plain(name)),
            }
        })
        .collect();
    if args.radius.is_some() {
        parts.push("radius from --radius".into());
    }
    let unused = table.names().len() - columns.taken.len();
    let rest = if unused > 0 {
        format!("; {} not used", counted(unused, "other"))
    } else {
        String::new()
    };
    parts.join(", ") + &rest
}

/// The length of a file unit.
pub fn describe_units(columns: &Columns, frame: &Frame) -> String {
    let axes = columns
        .among(Role::AXES)
        .zip(frame.axes())
        .map(|(column, unit)| (column.role, unit));
    let units: Vec<_> = axes
        .chain(columns.size().map(|size| (size.role, frame.size_unit)))
        .collect();
    let stated = columns.taken.iter().find_map(|column| match &column.unit {
        Some(Unit::Pixel) => Some("pixels".into()),
        Some(Unit::Unknown(name)) => {
            Some(format!("\"{}\", which is not a known unit", plain(name)))
        }
        _ => None,
    });
    match units[..] {
        _ if !frame.si && units.iter().all(|(_, unit)| *unit == 1.0) => match stated {
            Some(name) => format!("the file's own: {name}. --scale gives their length"),
            None => "the file's own".into(),
        },
        [] => "from the flags".into(),
        [(_, first), ..] if units.iter().all(|(_, unit)| *unit == first) => {
            format!("one file unit is {}", frame.show(first))
        }
        _ => {
            let each: Vec<_> = units
                .iter()
                .map(|(role, unit)| format!("{} in {}", frame.show(*unit), role.name()))
                .collect();
            format!("one file unit is {}", each.join(", "))
        }
    }
}

/// The count, sizes and coverage.
pub fn describe_pores(pores: &PoreSet, frame: &Frame) -> String {
    let radii: Vec<_> = pores.pores().iter().map(|pore| pore.radius).collect();
    let (smallest, largest) = range(&radii);
    let (smallest, largest) = (frame.show(smallest), frame.show(largest));
    let size = if smallest == largest {
        format!("radius {largest}")
    } else {
        format!("radii {smallest} to {largest}")
    };
    let cover = pores.area_fraction().map_or(String::new(), |share| {
        format!(", covering {}", percent(share))
    });
    format!("{} of {size}{cover}", counted(pores.len(), "pore"))
}
