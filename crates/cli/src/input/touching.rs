//! Rims that cross by no more than the rounding of the printed digits. They touch.

use nalgebra::Vector3;
use poreflux_geometry::{GeometryError, Pore, Surface, crossings};

use super::Remarks;
use super::columns::Columns;
use super::overlaps::Source;
use crate::readable::percent;
use crate::table::Role;
use crate::wording::lines;

/// Rounding explains no crossing deeper than this share of the smaller radius.
const DEEPEST_TOUCH: f64 = 0.01;

/// Numbers with fewer digits than these were typed rather than rounded, and are exact.
const POSITION_DIGITS: i32 = 3;
const SIZE_DIGITS: i32 = 6;

/// How far rounding may have moved a pore's rim.
#[derive(Clone, Copy)]
struct Play {
    along_axes: Vector3<f64>,
    any_way: f64,
}

impl Source<'_> {
    /// Shrinks, just enough, the pores whose rims cross by no more than the file's rounding.
    pub fn part_touching(
        &self,
        surface: Surface,
        pores: &mut [Pore],
        remarks: &mut Remarks,
    ) -> Result<(), GeometryError> {
        let play = self.play(pores);
        let mut cuts = vec![0.0_f64; pores.len()];
        // Discs that only touch make fewer than three pairs each; the rest is room for overlaps.
        for crossing in crossings(surface, pores, 8 * pores.len() + 64)? {
            let pair = [crossing.first, crossing.second];
            if crossing.depth
                <= allowance(
                    surface,
                    pair.map(|row| pores[row]),
                    pair.map(|row| play[row]),
                )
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

    fn play(&self, pores: &[Pore]) -> Vec<Play> {
        let Columns { lines, decimal, .. } = self.columns;
        let position: Vec<_> = [Role::AXES, Role::ANGLES]
            .into_iter()
            .flat_map(|roles| self.columns.among(roles))
            .collect();
        let indices: Vec<_> = position.iter().map(|column| column.index).collect();
        let of_position = self.table.precision(&indices, lines, *decimal);
        let size = self.columns.size();
        let size = size.map(|size| (size, self.table.precision(&[size.index], lines, *decimal)));
        let of_row = |(row, pore): (usize, &Pore)| {
            let mut moves = Vector3::zeros();
            for (k, (column, unit)) in position.iter().zip(&self.position_units).enumerate() {
                moves[k] = of_position.rounding(column.values[row], POSITION_DIGITS) * unit;
            }
            let grown = size.map_or(0.0, |(size, precision)| {
                let value = size.values[row];
                pore.radius * precision.rounding(value, SIZE_DIGITS) / value
            });
            match position[0].role {
                Role::X => Play {
                    along_axes: moves,
                    any_way: grown,
                },
                _ => Play {
                    along_axes: Vector3::zeros(),
                    any_way: moves.norm() + grown,
                },
            }
        };
        pores.iter().enumerate().map(of_row).collect()
    }
}

/// The depth by which rounding may have made two rims cross.
fn allowance(surface: Surface, [a, b]: [Pore; 2], play: [Play; 2]) -> f64 {
    let mut offset = Vector3::from(b.centre) - Vector3::from(a.centre);
    if let Surface::Periodic(lattice) = surface {
        [offset.x, offset.y] = lattice.nearest_image([offset.x, offset.y]);
    }
    let direction = offset.try_normalize(0.0).unwrap_or_default().abs();
    let rounding: f64 = play
        .iter()
        .map(|play| direction.dot(&play.along_axes) + play.any_way)
        .sum();
    // Two roundings never add up to a whole last digit, so 1.9999 is not taken for 2.
    (0.999 * rounding).min(DEEPEST_TOUCH * a.radius.min(b.radius))
}
