//! Oriented boxes that are given by their four corners.

use super::column::{Column, Columns, Ground};
use super::remarks::Remarks;
use super::spread::{median, range};
use crate::message::DoubtKind;
use crate::options::Options;
use crate::table::Role::{Rotation, X, Y};
use crate::table::Table;
use crate::units::Unit;

/// The skew of the median box, and of the worst, past which they are no rectangles. Corners that
/// are rounded to pixels skew a box ten pixels wide by about 0.04.
const SKEWED: [f64; 2] = [0.08, 0.5];

/// The columns `x1`, `y1` to `x4`, `y4`, or the same from 0, unless a fifth corner follows.
pub fn named(table: &Table) -> Option<Vec<Column>> {
    let find = |name: &str, number: usize| {
        let mut names = table.names().iter();
        names.position(|own| own.answers_to(&format!("{name}{number}")))
    };
    let first = usize::from(find("x", 0).is_none());
    let roles = (first..first + 4).flat_map(|number| [(X, number), (Y, number)]);
    let corners = roles.map(|(role, number)| {
        Some(Column::new(
            role,
            find(role.name(), number)?,
            Ground::Corner,
        ))
    });
    find("x", first + 4).map_or_else(|| corners.collect(), |_| None)
}

/// If there are corners, doubts those that make no rectangles. For ellipses, adds the direction
/// of each box's long side.
pub fn examine(columns: &mut Columns, options: &Options, remarks: &mut Remarks) {
    if columns.taken[0].ground != Ground::Corner {
        return;
    }
    let stretch = options.stretch();
    let shape = |row: usize| {
        let step = |from: usize, to: usize| {
            let coordinate =
                |corner: usize, axis: usize| columns.taken[2 * corner + axis].values[row];
            [0, 1].map(|axis| (coordinate(to, axis) - coordinate(from, axis)) * stretch[axis])
        };
        let length = |[x, y]: [f64; 2]| x.hypot(y);
        let sum = |a: [f64; 2], b: [f64; 2]| [a[0] + b[0], a[1] + b[1]];
        let mut sides = [sum(step(0, 1), step(3, 2)), sum(step(1, 2), step(0, 3))];
        sides.sort_by(|a, b| length(*a).total_cmp(&length(*b)));
        let [short, long] = sides;
        let cosine = (short[0] * long[0] + short[1] * long[1]) / (length(short) * length(long));
        let taper = length(sum(step(0, 1), step(2, 3))) / length(short);
        (long[1].atan2(long[0]), cosine.abs().max(taper))
    };
    let (directions, skews): (Vec<_>, Vec<_>) = (0..columns.rows.len()).map(shape).unzip();
    if median(skews.iter().copied()) > SKEWED[0] || range(&skews).1 > SKEWED[1] {
        remarks.doubt(DoubtKind::Units, "the corners do not all make rectangles, yet were read as such. Check that they go round each box in order, and that `scale` has the right lengths along x and y");
    }
    if options.wants_ellipses() && columns.get(Rotation).is_none() {
        let mut direction = columns.taken[0].with(Rotation, directions.into_iter());
        direction.unit = Some(Unit::Radian);
        columns.taken.push(direction);
    }
}
