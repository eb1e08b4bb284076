//! From a list of pores to a valid set: overlaps are refused, merged or shrunk away.

use poreflux_geometry::{
    GeometryError, Pore, PoreSet, Surface, merge_overlaps, part_rims, shrink_overlaps,
};

use super::refusal::Origin;
use super::remarks::Remarks;
use super::rounding;
use crate::error::{ErrorKind, InputError};
use crate::options::Overlaps;
use crate::text::{counted, percent};

/// So many pores made one are no longer a pore that was found twice.
const CASCADE: usize = 4;

/// For each pore of a merged set, the rows that it stands for.
type Rows = Vec<Vec<usize>>;

/// Validates the pores, and repairs their overlaps in the way that the user asked for.
pub fn validate(
    origin: &Origin,
    surface: Surface,
    pores: Vec<Pore>,
    overlaps: Overlaps,
    remarks: &mut Remarks,
) -> Result<(PoreSet, Option<Rows>), InputError> {
    let explain = |error| origin.explain(error);
    let alone = || (0..pores.len()).map(|row| vec![row]).collect();
    match PoreSet::new(surface, pores.clone()) {
        Ok(set) => return Ok((set, (overlaps == Overlaps::Merge).then(alone))),
        Err(GeometryError::Overlap { .. } | GeometryError::ImageOverlap { .. }) => {}
        Err(error) => return Err(explain(error)),
    }
    let repaired = match overlaps {
        Overlaps::Shrink => shrink(origin, surface, &pores, remarks),
        Overlaps::Error | Overlaps::Merge => part_touching(origin, surface, &pores, remarks),
    };
    let repaired = repaired.map_err(explain)?;
    if overlaps != Overlaps::Merge {
        return Ok((PoreSet::new(surface, repaired).map_err(explain)?, None));
    }
    let (merged, rows) = merge(origin, surface, &repaired, remarks).map_err(explain)?;
    let refuse =
        |error| ErrorKind::Geometry.in_file(&origin.table.file, format!("after merging, {error}"));
    Ok((PoreSet::new(surface, merged).map_err(refuse)?, Some(rows)))
}

fn shrunk_rows(before: &[Pore], after: &[Pore]) -> Vec<usize> {
    (0..before.len())
        .filter(|&row| after[row].radius < before[row].radius)
        .collect()
}

/// Rims that cross by no more than the rounding of the printed digits touch.
fn part_touching(
    origin: &Origin,
    surface: Surface,
    pores: &[Pore],
    remarks: &mut Remarks,
) -> Result<Vec<Pore>, GeometryError> {
    let parted = part_rims(surface, pores, rounding::play(origin, pores))?;
    let rows = shrunk_rows(pores, &parted);
    let cuts = rows
        .iter()
        .map(|&row| 1.0 - parted[row].radius / pores[row].radius);
    if let Some(deepest) = cuts.reduce(f64::max) {
        remarks.warn(None,
            &origin.lines(&rows),
            format!(
                "rims cross by no more than the rounding of the printed digits, and count as touching. Their radii were shrunk by {} at most",
                percent(deepest)
            ),
        );
        remarks.limit(deepest, "rims that cross by rounding were parted");
    }
    Ok(parted)
}

fn shrink(
    origin: &Origin,
    surface: Surface,
    pores: &[Pore],
    remarks: &mut Remarks,
) -> Result<Vec<Pore>, GeometryError> {
    let shrunk = shrink_overlaps(surface, pores)?;
    let rows = shrunk_rows(pores, &shrunk);
    let lost = |power: i32| {
        let sum = |pores: &[Pore]| {
            pores
                .iter()
                .map(|pore| pore.radius.powi(power))
                .sum::<f64>()
        };
        1.0 - sum(&shrunk) / sum(pores)
    };
    remarks.warn(
        None,
        &origin.lines(&rows),
        format!(
            "shrank {}, which cost {} of all the pores' area",
            counted(rows.len(), "overlapping pore"),
            percent(lost(2))
        ),
    );
    remarks.limit(lost(1), "overlapping pores were shrunk");
    Ok(shrunk)
}

fn merge(
    origin: &Origin,
    surface: Surface,
    pores: &[Pore],
    remarks: &mut Remarks,
) -> Result<(Vec<Pore>, Rows), GeometryError> {
    let merged = merge_overlaps(surface, pores)?;
    let joined: Vec<_> = merged
        .groups()
        .iter()
        .filter(|group| group.len() > 1)
        .collect();
    if let (Some(first), Some(largest)) =
        (joined.first(), joined.iter().map(|group| group.len()).max())
    {
        let members = || joined.iter().flat_map(|group| group.iter());
        remarks.warn(
            None,
            &[],
            format!(
                "merged {} into {} of the same area, starting with {}. `per-pore` lists them all",
                counted(members().count(), "overlapping pore"),
                joined.len(),
                origin.table.file.lines(&origin.lines(first))
            ),
        );
        if merged.rounds() > 1 || largest >= CASCADE {
            remarks.warn(None, &[], format!(
                "the merging cascaded: {} became {}, and one stands for {largest}. A disc is a poor likeness of so many; `overlaps shrink` keeps each pore in its place",
                counted(pores.len(), "pore"),
                merged.pores().len()
            ));
        }
        remarks.limit(
            merged.misfit(surface, pores),
            "overlapping pores were merged",
        );
    }
    Ok((merged.pores().to_vec(), merged.groups().to_vec()))
}
