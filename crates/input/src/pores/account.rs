//! The report's lines on what was read.

use poreflux_geometry::PoreSet;

use super::column::Columns;
use super::frame::Frame;
use super::remarks::Remarks;
use super::spread::range;
use crate::options::Options;
use crate::table::{Role, Table};
use crate::text::percent;
use crate::text::{brief, counted, plain};
use crate::units::Unit;

/// The column that was taken for each role.
pub fn describe_columns(table: &Table, columns: &Columns, options: &Options) -> String {
    let taken = Role::ALL.iter().filter_map(|role| columns.get(*role));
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
    if options.radius.is_some() {
        parts.push("radius from `radius`".into());
    }
    let unused = table.names().len() - columns.taken.len();
    let rest = if unused > 0 {
        format!("; {} not used", counted(unused, "other"))
    } else {
        String::new()
    };
    let unasked = [Role::Reactivity, Role::Depth]
        .into_iter()
        .filter(|role| columns.get(*role).is_none());
    let mention = |role: Role| {
        let is_free = |place: usize| columns.taken.iter().all(|column| column.index != place);
        let mut names = table.names().iter().enumerate();
        let (place, _) =
            names.find(|(place, name)| is_free(*place) && name.rank(role).is_some())?;
        Some(format!(
            ". If {} is the pores' {1}, give `columns {1}={2}`",
            table.label(place),
            role.name(),
            place + 1
        ))
    };
    parts.join(", ") + &rest + &unasked.filter_map(mention).collect::<String>()
}

/// The length of a file unit.
pub fn describe_units(columns: &Columns, frame: &Frame) -> String {
    let axes = columns
        .among(Role::AXES)
        .zip(frame.axes())
        .map(|(column, unit)| (column.role.name(), unit));
    let size = columns.size().map(|size| match columns.sized_by_boxes {
        true => ("size", frame.size_unit),
        false => (size.role.name(), frame.size_unit),
    });
    let units: Vec<_> = axes.chain(size).collect();
    let stated = columns.taken.iter().find_map(|column| match &column.unit {
        Some(Unit::Pixel) => Some("pixels".into()),
        Some(Unit::Unknown(name)) => {
            Some(format!("\"{}\", which is not a known unit", plain(name)))
        }
        _ => None,
    });
    match units[..] {
        _ if !frame.si && units.iter().all(|(_, unit)| *unit == 1.0) => match stated {
            Some(name) => format!("the file's own: {name}. `scale` gives their length"),
            None => "the file's own".into(),
        },
        [] => "from the settings".into(),
        [(_, first), ..] if units.iter().all(|(_, unit)| *unit == first) => {
            format!("one file unit is {}", frame.show(first))
        }
        _ => {
            let each: Vec<_> = units
                .iter()
                .map(|(name, unit)| format!("{} in {name}", frame.show(*unit)))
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

/// How far ellipses are from the discs that stand in for them.
pub fn describe_shapes(columns: &Columns, frame: &Frame, remarks: &mut Remarks) -> Option<String> {
    let (major, minor) = (columns.get(Role::Major)?, columns.get(Role::Minor)?);
    let [across, down, _] = frame.axes();
    if across != down && !columns.sized_by_boxes {
        return Some("ellipses, as discs of the same area. With oblong pixels their aspect ratio is not known".into());
    }
    let ratios = major
        .values
        .iter()
        .zip(&minor.values)
        .map(|(a, b)| a * across / (b * down));
    let mut ratios: Vec<f64> = ratios.map(|ratio| ratio.max(ratio.recip())).collect();
    ratios.sort_by(f64::total_cmp);
    let median = 0.5 * (ratios[(ratios.len() - 1) / 2] + ratios[ratios.len() / 2]);
    // An ellipse captures as a disc whose radius is the arithmetic–geometric mean of its semi-axes.
    let step = |(a, b): (f64, f64), _| (0.5 * (a + b), (a * b).sqrt());
    let gain = (0..16).fold((median, 1.0), step).0 / median.sqrt() - 1.0;
    if gain < 1e-12 {
        return Some("ellipses with a median aspect ratio of 1, as discs of the same area".into());
    }
    remarks.doubt(gain, "ellipses were taken for discs");
    Some(format!(
        "ellipses with a median aspect ratio of {}, as discs of the same area. Alone, such an ellipse captures {} more",
        brief(median),
        percent(gain)
    ))
}
