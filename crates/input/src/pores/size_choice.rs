//! Which columns hold the pores' size, and when a name alone is not to be believed.

use super::choice::{Choice, Claim, best, claims, complete, has};
use super::remarks::Remarks;
use crate::error::{ErrorKind, InputError};
use crate::options::Options;
use crate::table::{Decimal, Plainness, Role, Table, parse_number};
use crate::text::{listed, quoted};
use crate::units::Unit;

/// Completes the size from the header: a radius, a diameter or an area, or else two axes.
pub fn choose_size(
    table: &Table,
    choice: &mut Choice,
    remarks: &mut Remarks,
) -> Result<(), InputError> {
    if has(choice, &Role::SIZES) {
        return Ok(());
    }
    let refuse = |text: String| Err(table.header_error(ErrorKind::Columns, text));
    let is_ellipse = has(choice, &Role::ELLIPSE);
    if !is_ellipse && let Some((role, column)) = best(table, choice, &Role::SIZES)? {
        let claims = claims(table, choice, &Role::SIZES);
        let is_rival = |plainness| plainness > Plainness::OfThing;
        let rival = claims
            .iter()
            .find(|claim| claim.column != column && is_rival(claim.plainness));
        let (label, name, number) = (table.label(column), role.name(), column + 1);
        let plainness = claims[0].plainness;
        if is_rival(plainness) || plainness == Plainness::OfThing && rival.is_some() {
            let other = rival.map_or(String::new(), |rival| {
                format!(", and not {}", table.label(rival.column))
            });
            remarks.warn(format!(
                "{label} was taken for the pores' own {name}{other}. Confirm with `columns {name}={number}`, name another column, or give `radius`"
            ));
        }
        let contradicts = |claim: &&Claim| {
            let [own, other] = [claims[0], **claim].map(|claim| first_radius(table, claim));
            !is_rival(claim.plainness)
                && role == Role::Area
                && (own / other).ln().abs() > 1.5_f64.ln()
        };
        if let Some(other) = claims.iter().find(contradicts) {
            remarks.warn(format!(
                "{label} was taken for the pores' {name}, but {} gives another size. To take that, give `columns {}={}`",
                table.label(other.column), other.role.name(), other.column + 1
            ));
        }
        choice.push((role, column));
        return Ok(());
    }
    match complete(table, choice, &Role::ELLIPSE)? {
        true => Ok(()),
        false if is_ellipse => {
            refuse("an ellipse needs both its axes, as in `columns major=NAME,minor=NAME`".into())
        }
        false => refuse(format!(
            "no column gives the pores' size. Give one radius with `radius L`, or name a column with `columns radius=NAME` (or diameter=, or area=). {}",
            table.inventory()
        )),
    }
}

/// The radius that a column's first cell stands for, or NaN.
fn first_radius(table: &Table, claim: Claim) -> f64 {
    let value = table
        .sample(claim.column)
        .next()
        .and_then(|cell| parse_number(cell, Decimal::Point));
    let unit = match table.names()[claim.column].unit {
        Some(Unit::Length(metres) | Unit::Area(metres)) => metres,
        _ => 1.0,
    };
    unit * value.map_or(f64::NAN, |value| match claim.role {
        Role::Area => (value / std::f64::consts::PI).sqrt(),
        Role::Diameter => 0.5 * value,
        _ => value,
    })
}

/// RELION keeps the picked coordinates, and lists beside them how far refinement moved each.
pub fn check_shifts(table: &Table, remarks: &mut Remarks) {
    let moves = |&column: &usize| {
        table.names()[column].is_shift()
            && table
                .sample(column)
                .any(|cell| parse_number(cell, Decimal::Point) != Some(0.0))
    };
    if let Some(column) = (0..table.names().len()).find(moves) {
        remarks.warn(format!(
            "{} holds refined shifts, which were not applied. For the refined centres, re-centre the particles in RELION",
            table.label(column)
        ));
    }
}

/// In a table of single molecules, the area is the volume under a fitted peak, and the position may
/// be there twice: as found, and corrected for drift.
pub fn check_localisations(
    table: &Table,
    choice: &Choice,
    options: &Options,
    remarks: &mut Remarks,
) {
    let fitted: Vec<_> = table
        .names()
        .iter()
        .filter(|name| name.is_fitted())
        .collect();
    if fitted.len() < 2 {
        return;
    }
    let found = |role: Role| {
        let is_named = options.columns.iter().any(|(named, _)| *named == role);
        choice
            .iter()
            .find(|(taken, _)| *taken == role && !is_named)
            .map(|(_, column)| table.label(*column))
    };
    if let Some(area) = found(Role::Area) {
        remarks.warn(format!(
            "with {}, this looks like a table of localisations, where {area} is an intensity and no size. Give the pores' size with `radius L`, or confirm with `columns area=NAME`",
            listed(fitted.iter().map(|name| quoted(&name.text)), 3)
        ));
        remarks.doubt(1.0, "the areas may be intensities");
    }
    let second = |role| {
        claims(table, choice, &[role])
            .first()
            .copied()
            .filter(|c| c.plainness <= Plainness::RunTogether)
    };
    if let (Some(taken), Some(x), Some(y)) = (found(Role::X), second(Role::X), second(Role::Y)) {
        let [x, y] = [x, y].map(|claim| crate::text::plain(&table.names()[claim.column].text));
        remarks.warn(format!(
            "x is {taken}, but {x} and {y} are there too, and may be corrected for drift. To take them, give `columns x={x},y={y}`"
        ));
    }
}
