//! From a list of pores to a valid set: overlaps are refused or merged.

use poreflux_geometry::{GeometryError, Pore, PoreSet, Surface, merge_overlaps};

use super::Remarks;
use super::columns::Columns;
use super::flags::Overlaps;
use super::frame::Frame;
use crate::error::Failure;
use crate::table::Table;
use crate::wording::{counted, lines};

/// Where a list of pores came from.
pub struct Source<'a> {
    pub table: &'a Table,
    pub columns: &'a Columns,
    pub frame: &'a Frame,
    /// The length of one unit of each column of the position, in the order of their roles.
    pub position_units: Vec<f64>,
}

/// For each pore of a merged set, the rows that it stands for.
pub type Groups = Vec<Vec<usize>>;

impl Source<'_> {
    /// Validates the pores, merging those that overlap if the user asked for that.
    pub fn validate(
        &self,
        surface: Surface,
        mut pores: Vec<Pore>,
        overlaps: Overlaps,
        remarks: &mut Remarks,
    ) -> Result<(PoreSet, Option<Groups>), Failure> {
        let explain = |error| self.explain(error);
        let alone = |count: usize| {
            (overlaps == Overlaps::Merge).then(|| (0..count).map(|row| vec![row]).collect())
        };
        match PoreSet::new(surface, pores.clone()) {
            Ok(set) => return Ok((set, alone(pores.len()))),
            Err(GeometryError::Overlap { .. } | GeometryError::ImageOverlap { .. }) => {}
            Err(error) => return Err(explain(error)),
        }
        self.part_touching(surface, &mut pores, remarks)
            .map_err(explain)?;
        if overlaps == Overlaps::Error {
            return Ok((PoreSet::new(surface, pores).map_err(explain)?, None));
        }
        let merged = merge_overlaps(surface, &pores).map_err(explain)?;
        let joined: Vec<_> = merged
            .groups()
            .iter()
            .filter(|group| group.len() > 1)
            .collect();
        if let Some(first) = joined.first() {
            let members: Vec<_> = joined.iter().flat_map(|group| group.iter()).collect();
            let first: Vec<_> = first.iter().map(|&row| self.columns.lines[row]).collect();
            remarks.warnings.push(format!(
                "{}: merged {} into {} of the same area, starting with {}. --per-pore lists them all",
                self.table.file,
                counted(members.len(), "overlapping pore"),
                joined.len(),
                lines(&first)
            ));
            // A disc only stands in for the true outline, and two discs made one lose 29% of their radii.
            let share = members.iter().map(|&&row| pores[row].radius).sum::<f64>()
                / pores.iter().map(|p| p.radius).sum::<f64>();
            remarks.doubt((0.3 * share).max(1e-3), "overlapping pores were merged");
        }
        let set = PoreSet::new(surface, merged.pores().to_vec()).map_err(|error| {
            Failure::in_file(&self.table.file, format!("after merging, {error}"))
        })?;
        Ok((set, Some(merged.groups().to_vec())))
    }
}
