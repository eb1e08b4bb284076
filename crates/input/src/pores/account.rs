//! The report's lines on what was read.

use poreflux_geometry::{Ellipse, PoreSet, ellipse_gain};

use super::audit::{Evidence, aspects};
use super::column::{Column, Columns};
use super::frame::Frame;
use super::remarks::{NOTABLE, Remarks};
use super::spread::{median, range};
use crate::name::Form;
use crate::options::Options;
use crate::table::{Role, Table};
use crate::text::{brief, counted, listed, percent, plain};
use crate::units::Unit;

/// The column that was taken for each role.
pub fn describe_columns(table: &Table, chosen: &[Column], options: &Options) -> String {
    let describe = |column: &Column| {
        let role = column.role.name();
        let name = &table.names()[column.index].text;
        let factor = column
            .factor
            .map_or(String::new(), |factor| format!("{factor} × "));
        match name.as_str() {
            "" => format!("{role} = {factor}column {}", column.index + 1),
            name if name == role && factor.is_empty() => role.to_owned(),
            name => format!("{role} = {factor}{}", plain(name)),
        }
    };
    let mut parts: Vec<_> = chosen.iter().map(describe).collect();
    parts.extend(options.radius.map(|_| "radius from `radius`".into()));
    let mut parts = vec![parts.join(", ")];
    let is_unused = |&index: &usize| chosen.iter().all(|column| column.index != index);
    let unused = (0..table.names().len()).filter(is_unused).count();
    parts.extend((unused > 0).then(|| format!("{} not used", counted(unused, "other"))));
    let mut tools: Vec<_> = table.tools.iter().map(|tool| tool.name).collect();
    tools.dedup();
    parts.extend((!tools.is_empty()).then(|| format!("named as in {}", listed(tools, 3))));
    parts.join("; ")
}

/// The length of a file unit.
pub fn describe_units(columns: &Columns, frame: &Frame, form: Form) -> String {
    let (own, unit) = match form {
        Form::File => ("the file's own", "one file unit"),
        Form::Columns | Form::Array => ("as given", "one unit"),
    };
    let axes = columns
        .among(Role::AXES)
        .zip(frame.axes())
        .map(|(column, unit)| (column.role.name(), unit));
    let size = columns
        .size()
        .map(|size| (size.role.name(), frame.size_unit));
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
            Some(name) => format!("{own}: {name}. `scale` gives their length"),
            None => own.into(),
        },
        [] => "from the settings".into(),
        [(_, first), ..] if units.iter().all(|(_, unit)| *unit == first) => {
            format!("{unit} is {}", frame.show(first))
        }
        _ => {
            let each: Vec<_> = units
                .iter()
                .map(|(name, unit)| format!("{} in {name}", frame.show(*unit)))
                .collect();
            format!("{unit} is {}", each.join(", "))
        }
    }
}

/// The count, sizes and coverage.
pub fn describe_pores(pores: &PoreSet, frame: &Frame) -> String {
    let span = |values: Vec<f64>, show: &dyn Fn(f64) -> String, [one, several]: [&str; 2]| {
        match <[f64; 2]>::from(range(&values)).map(show) {
            [least, most] if least == most => format!("{one} {most}"),
            [least, most] => format!("{several} {least} to {most}"),
        }
    };
    let length = |length| frame.show(length);
    let (noun, size) = match pores.ellipses() {
        None => {
            let radii = pores.pores().iter().map(|pore| pore.radius);
            ("pore", span(radii.collect(), &length, ["radius", "radii"]))
        }
        Some(ellipses) => {
            let lengths = ellipses.iter().map(|own| 2.0 * own.semi_major).collect();
            let aspects = ellipses.iter().map(Ellipse::aspect).collect();
            let lengths = span(lengths, &length, ["length", "lengths"]);
            let aspects = span(aspects, &brief, ["aspect ratio", "aspect ratios"]);
            ("ellipse", format!("{lengths} and {aspects}"))
        }
    };
    let cover = pores.area_fraction().map_or(String::new(), |share| {
        format!(", covering {}", percent(share))
    });
    format!("{} of {size}{cover}", counted(pores.len(), noun))
}

/// How far ellipses are from the discs that stand in for them.
pub fn describe_shapes(audit: &Evidence, are_boxes: bool, remarks: &mut Remarks) -> Option<String> {
    let aspects = aspects(audit)?;
    let [across, down, _] = audit.frame.axes();
    let known = || {
        aspects
            .iter()
            .zip(&audit.radii)
            .filter(|(aspect, _)| aspect.is_normal() && **aspect > 0.0)
    };
    let usual = median(known().map(|(aspect, _)| aspect.max(aspect.recip())));
    let gain = known()
        .map(|(aspect, radius)| radius * ellipse_gain(*aspect))
        .sum::<f64>()
        / audit.radii.iter().sum::<f64>();
    if gain < 1e-12 && (across == down || are_boxes) {
        return None;
    }
    remarks.limit(gain, "ellipses were taken for discs");
    if gain > NOTABLE && audit.options.pore_shape.is_none() {
        let is_planar =
            audit.columns.get(Role::X).is_some() && audit.columns.get(Role::Z).is_none();
        let advice = if is_planar {
            ". Solve them with `shape ellipse`, or confirm with `shape disc`"
        } else {
            ""
        };
        remarks.warn(None, &[], format!(
            "the pores are elongated, but are solved as discs of the same area. Flat and alone, the ellipses would capture about {:.0}% more{advice}",
            100.0 * gain
        ));
    }
    if across != down && !are_boxes {
        return Some("ellipses, as discs of the same area. With oblong pixels their aspect ratio is not known".into());
    }
    Some(format!(
        "ellipses with a median aspect ratio of {}, as discs of the same area. Alone, such an ellipse captures {} more",
        brief(usual),
        percent(ellipse_gain(usual))
    ))
}
