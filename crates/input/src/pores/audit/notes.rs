//! What the file says about its numbers outside the header: in the lines above it, and in other columns.

use super::Evidence;
use super::units::advice;
use crate::pores::column::{Column, Ground};
use crate::pores::spread::{range, varies};
use crate::table::names::words;
use crate::table::{Name, Role, Sense, parse_number};
use crate::text::quoted;
use crate::units::{Quantity, Unit};

/// Words that say that the numbers are not plain centres and sizes.
const CONVENTIONS: &str = "incremental relative offsets normalised normalized rescaled multiplied multiply \
    divided divide log logarithm percent fraction fractions fractional corner corners half doubled \
    expansion expanded shrinkage shrunk swelling swollen stretched enlarged magnified uncorrected";

/// Two statements of one pixel's size agree to this ratio.
const ROUNDED: f64 = 1.02;

/// The metres in a word that is a unit of length, or `None` for pixels.
fn length(word: &str) -> Option<Option<f64>> {
    match Unit::known(word).filter(|_| word.len() > 1)? {
        Unit::Pixel => Some(None),
        unit => unit.metres().map(Some),
    }
}

fn is_calibration(line: &str) -> bool {
    let has = |list: &str| {
        words(line)
            .iter()
            .any(|word| list.split(' ').any(|own| word.eq_ignore_ascii_case(own)))
    };
    line.contains(char::is_numeric)
        && has("pixel voxel px scale resolution calibration")
        && !has("image field")
}

/// Lengths without a unit are read in one, which must explain all that the file says of units.
pub fn other_units(evidence: &Evidence) -> Option<String> {
    for (column, _) in evidence.unused() {
        let mut units = evidence.cells.iter().filter_map(|row| length(row[column]));
        if let Some(first) = units
            .next()
            .filter(|_| evidence.name(column).mentions("unit units"))
            && units.any(|unit| unit != first)
        {
            let label = evidence.table.label(column);
            return Some(format!(
                "{label} gives the rows different units, which were not applied. Convert them to one, or keep one with `where`"
            ));
        }
    }
    let mut lengths = evidence
        .columns
        .among(Role::AXES)
        .chain(evidence.columns.sizes());
    let label = evidence
        .table
        .label(lengths.find(|own| own.unit.is_none())?.index);
    let mut units = Vec::new();
    for line in evidence
        .table
        .preamble()
        .iter()
        .filter(|line| !is_calibration(line))
    {
        let words = [vec![String::new()], words(line)].concat();
        let alone = words
            .windows(2)
            .filter(|pair| !pair[0].ends_with(char::is_numeric));
        units.extend(alone.filter_map(|pair| Some((length(&pair[1])?, quoted(line)))));
    }
    let pixel = evidence.options.pixel();
    units.retain(|(own, _)| own.is_some() || pixel.is_none());
    let gives_unit = |&(column, _): &(usize, Sense)| {
        evidence.name(column).mentions("unit units") && length(evidence.cells[0][column]).is_some()
    };
    let place = match evidence.unused().find(gives_unit) {
        Some((column, _)) => evidence.table.label(column),
        None => units
            .iter()
            .find(|(own, _)| *own != pixel.or(units[0].0))?
            .1
            .clone(),
    };
    Some(format!(
        "{label} states no unit, but {place} speaks of units. {}",
        advice(evidence)
    ))
}

/// A pixel's size, where the file states it, must be that of `scale`, or else the same for all axes and rows.
pub fn other_scale(evidence: &Evidence) -> Option<String> {
    evidence
        .columns
        .get(Role::X)
        .filter(|x| x.metres().is_none() && !x.is_unit_given)?;
    let mut stated = Vec::new();
    for line in evidence
        .table
        .preamble()
        .iter()
        .filter(|line| is_calibration(line))
    {
        let is_deep =
            Name::new(line).mentions("depth z slice") && evidence.columns.get(Role::Z).is_none();
        let numbers = line.split(|c: char| !c.is_ascii_digit() && c != '.');
        let numbers = numbers.filter_map(|text| parse_number(text, evidence.columns.decimal));
        let numbers: Vec<_> = numbers.filter(|number| *number != 1.0).collect();
        if let ([number], false) = (&numbers[..], is_deep) {
            let counts = ["px/", "pixel/", "pixels/", "pixels per"]
                .iter()
                .any(|text| line.contains(text));
            stated.push((if counts { number.recip() } else { *number }, quoted(line)));
        }
    }
    for (column, _) in evidence
        .unused()
        .filter(|(_, sense)| *sense == Sense::Calibration)
    {
        let (least, most) = range(evidence.values(column));
        let ends = [least, most].into_iter().filter(|end| end.is_normal());
        let is_pixel = least < most || !evidence.name(column).mentions("magnification");
        stated.extend(
            ends.filter(|_| is_pixel)
                .map(|end| (end, evidence.table.label(column))),
        );
    }
    // The file's may be in any unit.
    let is_alike =
        |a: f64, b: f64| ((a / b).log10() - (a / b).log10().round()).abs() < ROUNDED.log10();
    let given = evidence
        .options
        .scale
        .filter(|_| evidence.options.pixel().is_some());
    let known = given.map_or([stated.first()?.0; 3], |scale| {
        scale.lengths.map(Quantity::value)
    });
    let (_, place) = stated
        .iter()
        .find(|(own, _)| !known.iter().any(|known| is_alike(*own, *known)))?;
    Some(format!(
        "{place} gives a scale that was not applied. Give each axis's with `scale`, and solve images of different scales apart"
    ))
}

/// Labelling tools give places as shares or percents of the image, whose sides differ.
pub fn shares_of_the_image(evidence: &Evidence) -> Option<String> {
    let x = evidence.columns.get(Role::X).filter(|x| x.unit.is_none())?;
    let reach = range(&x.values).1;
    let is_width = |&(column, _): &(usize, Sense)| {
        evidence.name(column).mentions("width")
            && !evidence.varies(column)
            && evidence.values(column)[0] > 3.0 * reach.max(100.0)
    };
    let is_whole = evidence
        .values(evidence.chosen[0].index)
        .iter()
        .all(|x| (2.0 * x).fract() == 0.0);
    let is_open =
        reach <= 100.0 && !is_whole && evidence.options.scale.is_none_or(|scale| !scale.lacks_z);
    let label = evidence
        .table
        .label(evidence.unused().find(is_width).filter(|_| is_open)?.0);
    Some(format!(
        "x stays far below {label}, so the numbers may be shares or percents of the image. Give the length of their unit along x and y with `scale LX,LY`"
    ))
}

/// The chosen columns, unless `columns` names them all.
fn unconfirmed<'a>(evidence: &Evidence<'a>) -> Option<&'a [Column]> {
    let is_open = |column: &Column| column.ground != Ground::Setting;
    Some(evidence.chosen).filter(|chosen| chosen.iter().any(is_open))
}

pub fn other_convention(evidence: &Evidence) -> Option<String> {
    let named = unconfirmed(evidence)?;
    let is_r = named.iter().any(|own| evidence.name(own.index).is("r"));
    let qualifies = |line: &&String| {
        Name::new(line).mentions(CONVENTIONS)
            || is_r && Name::new(line).mentions("diameter diameters")
    };
    let line = evidence.table.preamble().iter().find(qualifies)?;
    let line = quoted(line);
    let (_, setting) = evidence.offer(named);
    Some(format!(
        "the numbers were read as plain centres and sizes, but {line} may say otherwise. Convert them, or confirm with {setting}"
    ))
}

pub fn unapplied_factor(evidence: &Evidence) -> Option<String> {
    let is_factor = |&(column, sense): &(usize, Sense)| {
        let values = || evidence.values(column);
        // A count that is the same on every row is as likely the image's.
        let counts = evidence
            .name(column)
            .mentions("count pores holes electrodes");
        sense == Sense::Factor
            && if counts {
                varies(values()) && range(values()).0 <= 1.0
            } else {
                range(values()) != (1.0, 1.0)
            }
    };
    let named = unconfirmed(evidence)?;
    let (column, _) = evidence.unused().find(is_factor)?;
    let label = evidence.table.label(column);
    let (_, setting) = evidence.offer(named);
    Some(format!(
        "{label} holds a factor or a count, but each row was taken for one pore as it stands. Apply it, or confirm with {setting}"
    ))
}
