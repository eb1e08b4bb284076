//! The names that were taken must be wholly understood, and mean what they were taken for.

use super::Evidence;
use crate::pores::choice::are_kin;
use crate::pores::column::{Column, Ground};
use crate::pores::spread::{counts, varies};
use crate::table::Role::{self, Area, SemiMajor, SemiMinor, Z};
use crate::table::Sense;
use crate::text::{listed, quoted};

pub fn unclear_position(evidence: &Evidence) -> Option<String> {
    unclear(evidence, evidence.part(Role::is_position))
}

pub fn unclear_size(evidence: &Evidence) -> Option<String> {
    unclear(evidence, evidence.part(Role::is_size))
}

fn unclear(evidence: &Evidence, mut part: Vec<Column>) -> Option<String> {
    part.retain(|column| column.ground == Ground::Name);
    let name = |column: &Column| evidence.name(column.index);
    let is_spread = part.iter().all(|column| evidence.varies(column.index));
    let is_counter =
        |own: &&Column| name(own).text != own.role.name() && counts(evidence.values(own.index));
    let cause = if let Some(word) = part.iter().find_map(|own| name(own).meaning.unread.first()) {
        format!("the word {} is not understood", quoted(word))
    } else if let Some(counter) = part.iter().find(is_counter).filter(|_| is_spread) {
        format!("{} counts the rows", evidence.table.label(counter.index))
    } else if part.len() > 1 && !are_kin(evidence.table, &part[..2]) {
        "those names are not alike".into()
    } else {
        return None;
    };
    let roles = listed(part.iter().map(|column| column.role.name()), 4);
    let (names, setting) = evidence.offer(&part);
    Some(format!(
        "the pores' {roles} came from {names}, but {cause}. Confirm with {setting}, or name other columns"
    ))
}

/// A multiple shows that the user knows what the name means, but makes no length an area.
pub fn contradicted_role(evidence: &Evidence) -> Option<String> {
    let contradicted = |column: &Column| {
        let (Sense::Is(named) | Sense::Like(named)) = evidence.name(column.index).sense() else {
            return None;
        };
        let differs = match column.factor {
            None => named.radius(1.0)? != column.role.radius(1.0)?,
            Some(_) => (named == Area) != (column.role == Area),
        };
        (differs && column.ground == Ground::Setting).then_some((column.index, column.role, named))
    };
    let (index, role, named) = evidence.part(Role::is_size).iter().find_map(contradicted)?;
    let meant = match named {
        SemiMajor | SemiMinor => "a semi-axis",
        _ => named.name(),
    };
    let label = evidence.table.label(index);
    let key = evidence.table.key(index);
    let role = role.name();
    let named = named.name();
    Some(format!(
        "{label} was taken for the {role}, but its name means {meant}. Give `columns {named}={key}`, or confirm with `columns {role}=1*{key}`"
    ))
}

/// Some programs' `Area` is no disc's, and in a stack of images it often counts voxels.
pub fn area_of_no_disc(evidence: &Evidence) -> Option<String> {
    let area = evidence.columns.get(Area)?;
    let is_whole = || varies(&area.values) && area.values.iter().all(|area| area.fract() == 0.0);
    let what = match evidence
        .table
        .tools
        .iter()
        .find(|tool| !tool.area.is_empty())
    {
        _ if area.ground != Ground::Name => return None,
        Some(tool) => format!("in {} that is {}", tool.name, tool.area),
        None if evidence.columns.get(Z).is_some() && is_whole() => {
            "beside z, whole numbers may count voxels".into()
        }
        None => return None,
    };
    let (name, setting) = evidence.offer(&evidence.part(Role::is_size));
    Some(format!(
        "{name} was taken for the pores' area, but {what}. Give their size with `radius L`, or confirm with {setting}"
    ))
}
