//! Why a list of pores is no valid geometry, in terms of the file's lines and the flags.

use poreflux_geometry::{GeometryError, OverlapKind};

use super::overlaps::Source;
use super::stacks;
use crate::error::Failure;
use crate::wording::{counted, lines};

impl Source<'_> {
    /// The message for a geometry error.
    pub fn explain(&self, error: GeometryError) -> Failure {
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
