//! From a list of pores to a valid set: rims that cross by rounding, merging, and errors by line.

use poreflux_geometry::{
    GeometryError, OverlapKind, Pore, PoreSet, Surface, crossings, merge_overlaps,
};

use super::Remarks;
use super::columns::Columns;
use super::flags::Overlaps;
use super::frame::Frame;
use super::stacks;
use crate::error::Failure;
use crate::readable::percent;
use crate::table::{Role, Table};
use crate::wording::{counted, lines};

/// Rounding explains no crossing deeper than this share of the smaller radius.
const DEEPEST_TOUCH: f64 = 0.01;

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
            remarks.doubt((0.3 * share).max(1e-4), "overlapping pores were merged");
        }
        let set = PoreSet::new(surface, merged.pores().to_vec()).map_err(|error| {
            Failure::in_file(&self.table.file, format!("after merging, {error}"))
        })?;
        Ok((set, Some(merged.groups().to_vec())))
    }

    /// Shrinks, just enough, the pores whose rims cross by no more than the file's rounding.
    fn part_touching(
        &self,
        surface: Surface,
        pores: &mut [Pore],
        remarks: &mut Remarks,
    ) -> Result<(), GeometryError> {
        let rounding = self.rounding(pores);
        if rounding.iter().all(|length| *length == 0.0) {
            return Ok(());
        }
        let mut cuts = vec![0.0_f64; pores.len()];
        // Discs that only touch make fewer than three pairs each; the rest is room for overlaps.
        for crossing in crossings(surface, pores, 8 * pores.len() + 64)? {
            let pair = [crossing.first, crossing.second];
            let smaller = pores[pair[0]].radius.min(pores[pair[1]].radius);
            if crossing.depth
                <= (rounding[pair[0]] + rounding[pair[1]]).min(DEEPEST_TOUCH * smaller)
            {
                pair.iter()
                    .for_each(|&row| cuts[row] = cuts[row].max(0.5 * crossing.depth));
            }
        }
        let shrunk: Vec<_> = (0..pores.len()).filter(|&row| cuts[row] > 0.0).collect();
        let deepest = shrunk
            .iter()
            .map(|&row| cuts[row] / pores[row].radius)
            .fold(0.0, f64::max);
        for &row in &shrunk {
            // Depths are arcs, and a chord changes by no more than its arc.
            pores[row].radius = (pores[row].radius - cuts[row]).next_down();
        }
        if !shrunk.is_empty() {
            let numbers: Vec<_> = shrunk.iter().map(|&row| self.columns.lines[row]).collect();
            remarks.warnings.push(format!(
                "{}, {}: rims cross by no more than the rounding of the printed digits, and count as touching. Their radii were shrunk by {} at most",
                self.table.file,
                lines(&numbers),
                percent(deepest)
            ));
            remarks.doubt(deepest, "rims that cross by rounding were parted");
        }
        Ok(())
    }

    /// How far the file's rounding may have moved each pore's rim.
    fn rounding(&self, pores: &[Pore]) -> Vec<f64> {
        let Columns { lines, decimal, .. } = self.columns;
        let position: Vec<_> = self
            .columns
            .among(Role::AXES)
            .chain(self.columns.among(Role::ANGLES))
            .collect();
        let indices: Vec<_> = position.iter().map(|column| column.index).collect();
        let of_position = self.table.precision(&indices, lines, *decimal);
        let size = self
            .columns
            .size()
            .map(|size| (size, self.table.precision(&[size.index], lines, *decimal)));
        let of_row = |(row, pore): (usize, &Pore)| {
            let moves = position.iter().zip(&self.position_units);
            let moved = moves
                .map(|(column, unit)| (of_position.rounding(column.values[row]) * unit).powi(2));
            let grown = size.map_or(0.0, |(size, precision)| {
                precision.rounding(size.values[row]) / size.values[row]
            });
            moved.sum::<f64>().sqrt() + grown * pore.radius
        };
        pores.iter().enumerate().map(of_row).collect()
    }

    /// A geometry error in terms of the file's lines and flags.
    fn explain(&self, error: GeometryError) -> Failure {
        let show = |length: f64| self.frame.show(length);
        let (rows, message) = match error {
            GeometryError::BadRadius { index, radius, .. } => (
                vec![index],
                format!(
                    "the radius is {}, but must lie between 1e-50 and 1e50. Check its unit",
                    show(radius)
                ),
            ),
            GeometryError::BadCentre { index, reason, .. } => {
                (vec![index], format!("the centre cannot be used: {reason}"))
            }
            GeometryError::ChordTooLong {
                index,
                chord,
                sphere_radius,
                ..
            } => (
                vec![index],
                format!(
                    "the radius is {}, but on a sphere it is a chord, and must be less than the diameter, {}. Check the units, --radius and --sphere-radius",
                    show(chord),
                    show(2.0 * sphere_radius)
                ),
            ),
            GeometryError::Overlap {
                first,
                second,
                kind,
                distance,
                needed,
                ..
            } => {
                let by = format!(
                    "their centres are {} apart, {} less than they need",
                    show(distance),
                    show(needed - distance)
                );
                let cause = match kind {
                    OverlapKind::Duplicate => "the pores are duplicates, and overlap wholly".into(),
                    OverlapKind::Nested => {
                        format!("the pores overlap, one nested in the other: {by}")
                    }
                    _ => format!("the pores overlap: {by}"),
                };
                (
                    vec![first, second],
                    format!("{cause}. {}", self.way_out([first, second])),
                )
            }
            GeometryError::ImageOverlap {
                first,
                second,
                image,
                shift,
                ..
            } => {
                let whose = if first == second {
                    "the pore overlaps its own"
                } else {
                    "the pore on the first of these lines overlaps the other's"
                };
                let message = format!(
                    "{whose} periodic image at ({}, {}) cell vectors, a shift of ({}, {}). Check --cell and the pores' size{}",
                    image[0],
                    image[1],
                    show(shift[0]),
                    show(shift[1]),
                    if first == second {
                        ""
                    } else {
                        ", or use --overlaps merge"
                    }
                );
                (
                    if first == second {
                        vec![first]
                    } else {
                        vec![first, second]
                    },
                    message,
                )
            }
            GeometryError::CannotMerge {
                index,
                count,
                reason,
                ..
            } => (
                vec![index],
                format!(
                    "the {} joined to this one cannot be merged: {reason}. Check the pores' size and its unit",
                    counted(count, "overlapping pore")
                ),
            ),
            other => return Failure::in_file(&self.table.file, other.to_string()),
        };
        let numbers: Vec<_> = rows.iter().map(|&row| self.columns.lines[row]).collect();
        Failure::BadInput(format!(
            "{}, {}: {message}",
            self.table.file,
            lines(&numbers)
        ))
    }

    fn way_out(&self, rows: [usize; 2]) -> String {
        let usual =
            "Remove one, check the pores' size and its unit, or join them with --overlaps merge";
        let mut numbers = rows.map(|row| self.columns.lines[row]);
        numbers.sort_unstable();
        match (
            stacks::between(self.table, &self.columns.lines, numbers),
            self.columns.size(),
        ) {
            (Some(advice), _) => {
                format!("{advice}. If they do belong together, use --overlaps merge")
            }
            (None, Some(size)) if self.table.header_line().is_none() => {
                format!(
                    "{usual}. If {} is no radius, give --columns or --radius",
                    self.table.label(size.index)
                )
            }
            _ => usual.into(),
        }
    }
}
