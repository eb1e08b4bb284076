//! Why a list of pores is no valid geometry, in terms of the file's lines and the settings.

use poreflux_geometry::{GeometryError, MAX_ASPECT, OverlapKind};

use super::column::Columns;
use super::frame::Frame;
use super::stacks::Stacks;
use crate::error::{ErrorKind, InputError};
use crate::message::Message;
use crate::table::{Role, Table};
use crate::text::{brief, counted};

/// Where a list of pores came from.
pub struct Origin<'a> {
    pub table: &'a Table,
    pub columns: &'a Columns,
    pub frame: &'a Frame,
    pub stacks: &'a Stacks<'a>,
    /// Whether `overlaps merge` is a way out, as it is for discs.
    pub can_merge: bool,
    /// The length of one unit of each column of the position, in the order of their roles.
    pub position_units: Vec<f64>,
}

impl Origin<'_> {
    /// The lines of some rows.
    pub fn lines(&self, rows: &[usize]) -> Vec<usize> {
        rows.iter()
            .map(|&row| self.columns.rows[row].line)
            .collect()
    }

    /// The message for a geometry error.
    pub fn explain(&self, error: GeometryError) -> InputError {
        let show = |length: f64| self.frame.show(length);
        let (rows, message) = match error {
            GeometryError::BadRadius { index, radius, .. } => (
                vec![index],
                format!(
                    "the radius is {}, but must lie between 1e-50 and 1e50. Check its unit",
                    show(radius)
                ),
            ),
            GeometryError::BadAxes {
                index, semi_axes, ..
            } => (
                vec![index],
                format!(
                    "the semi-axes are {}, but must lie between 1e-50 and 1e50. Check their unit",
                    semi_axes.map(show).join(" and ")
                ),
            ),
            GeometryError::TooSlender { index, aspect, .. } => {
                let width = self
                    .columns
                    .get(Role::Minor)
                    .map_or("WIDTH".into(), |own| self.table.key(own.index));
                (
                    vec![index],
                    format!(
                        "the aspect ratio is {}, and the limit is {MAX_ASPECT}. Correct the row, or leave out nearly closed pores, as with `where {width}>LEAST`",
                        brief(aspect)
                    ),
                )
            }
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
                    "the radius is {}, but on a sphere it is a chord, and must be less than the diameter, {}. Check the units, `radius` and `sphere-radius`",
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
                    format!("{cause}. {}", self.way_out([first, second], kind)),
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
                    "the first of these pores overlaps the other's"
                };
                let message = format!(
                    "{whose} periodic image at ({}, {}) cell vectors, a shift of ({}, {}). Check `cell` and the pores' size{}",
                    image[0],
                    image[1],
                    show(shift[0]),
                    show(shift[1]),
                    match (first == second, self.can_merge) {
                        (true, _) => "",
                        (false, true) => ", or use `overlaps shrink` or `overlaps merge`",
                        (false, false) => ", or use `overlaps shrink`",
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
            other => return ErrorKind::Geometry.in_file(&self.table.file, other.to_string()),
        };
        ErrorKind::Geometry.with(Message::at(&self.table.file, &self.lines(&rows), message))
    }

    fn way_out(&self, rows: [usize; 2], kind: OverlapKind) -> String {
        let repair = match kind {
            OverlapKind::Overlapping if !self.can_merge => {
                "check the angles, or make room with `overlaps shrink`"
            }
            _ if !self.can_merge => "keep the larger, since ellipses are not merged",
            OverlapKind::Overlapping => {
                "make room with `overlaps shrink`, or join them with `overlaps merge`"
            }
            _ => "join them with `overlaps merge`",
        };
        let usual = format!("Check the pores' size and its unit. If both rows are right, {repair}");
        match (self.stacks.between(rows), self.columns.size()) {
            (Some(advice), _) => format!("{advice}. If they do belong together, {repair}"),
            (None, Some(size)) if self.table.header_line().is_none() => {
                format!(
                    "{usual}. If {} is no radius, give `columns` or `radius`",
                    self.table.label(size.index)
                )
            }
            _ => usual,
        }
    }
}
