//! From a list of pores to a valid set: overlaps are refused, merged or shrunk away.

use poreflux_geometry::{
    Ellipse, GeometryError, Pore, PoreSet, Surface, merge_overlaps, part_ellipses, part_rims,
    shrink_ellipses, shrink_overlaps,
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

/// Pores that may overlap.
pub struct Outlines {
    /// For ellipses, the discs of their areas.
    discs: Vec<Pore>,
    ellipses: Option<Vec<Ellipse>>,
}

impl Outlines {
    /// Discs, or the `shapes` at their centres.
    pub fn new(discs: Vec<Pore>, mut shapes: Option<Vec<Ellipse>>) -> Self {
        for (ellipse, disc) in shapes.iter_mut().flatten().zip(&discs) {
            ellipse.centre = [disc.centre[0], disc.centre[1]];
        }
        match shapes {
            Some(ellipses) => Self::of_ellipses(ellipses),
            None => Self::of_discs(discs),
        }
    }

    fn of_discs(discs: Vec<Pore>) -> Self {
        Self {
            discs,
            ellipses: None,
        }
    }

    fn of_ellipses(ellipses: Vec<Ellipse>) -> Self {
        Self {
            discs: ellipses.iter().map(Ellipse::disc).collect(),
            ellipses: Some(ellipses),
        }
    }

    fn set(&self, surface: Surface) -> Result<PoreSet, GeometryError> {
        match &self.ellipses {
            Some(ellipses) => PoreSet::of_ellipses(surface, ellipses.clone()),
            None => PoreSet::new(surface, self.discs.clone()),
        }
    }
}

/// Validates the pores, and repairs their overlaps in the way that the user asked for.
pub fn validate(
    origin: &Origin,
    surface: Surface,
    pores: &Outlines,
    overlaps: Overlaps,
    remarks: &mut Remarks,
) -> Result<(PoreSet, Option<Rows>), InputError> {
    let explain = |error| origin.explain(error);
    let alone = || (0..pores.discs.len()).map(|row| vec![row]).collect();
    match pores.set(surface) {
        Ok(set) => return Ok((set, (overlaps == Overlaps::Merge).then(alone))),
        Err(GeometryError::Overlap { .. } | GeometryError::ImageOverlap { .. }) => {}
        Err(error) => return Err(explain(error)),
    }
    let repaired = match overlaps {
        Overlaps::Shrink => shrink(origin, surface, pores, remarks),
        Overlaps::Error | Overlaps::Merge => part_touching(origin, surface, pores, remarks),
    };
    let repaired = repaired.map_err(explain)?;
    if overlaps != Overlaps::Merge {
        return Ok((repaired.set(surface).map_err(explain)?, None));
    }
    let (merged, rows) = merge(origin, surface, &repaired.discs, remarks).map_err(explain)?;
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
    outlines: &Outlines,
    remarks: &mut Remarks,
) -> Result<Outlines, GeometryError> {
    let pores = &outlines.discs;
    let play = rounding::play(origin, pores);
    let parted = match &outlines.ellipses {
        Some(ellipses) => Outlines::of_ellipses(part_ellipses(surface, ellipses, play)?),
        None => Outlines::of_discs(part_rims(surface, pores, play)?),
    };
    let rows = shrunk_rows(pores, &parted.discs);
    let cuts = rows
        .iter()
        .map(|&row| 1.0 - parted.discs[row].radius / pores[row].radius);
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
    outlines: &Outlines,
    remarks: &mut Remarks,
) -> Result<Outlines, GeometryError> {
    let pores = &outlines.discs;
    let shrunk = match &outlines.ellipses {
        Some(ellipses) => Outlines::of_ellipses(shrink_ellipses(surface, ellipses)?),
        None => Outlines::of_discs(shrink_overlaps(surface, pores)?),
    };
    let rows = shrunk_rows(pores, &shrunk.discs);
    let lost = |power: i32| {
        let sum = |pores: &[Pore]| {
            pores
                .iter()
                .map(|pore| pore.radius.powi(power))
                .sum::<f64>()
        };
        1.0 - sum(&shrunk.discs) / sum(pores)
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
