//! A grid of points on a plane across the space around the pores.

use poreflux_geometry::Surface;
use poreflux_input::Input;
use poreflux_input::units::Quantity;

use crate::error::Error;
use crate::settings::{AXES, Setting, Slice, Window, sentence};

/// A grid of cells, in the solver's coordinates.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    surface: Surface,
    /// The axis that is constant, and its value.
    normal: usize,
    level: f64,
    /// The horizontal and the vertical axis.
    pub axes: [usize; 2],
    pub limits: [[f64; 2]; 2],
    pub cells: [usize; 2],
    /// Where it lies, in the table's coordinates.
    pub description: String,
}

impl Grid {
    /// `resolution` is the number of cells along the longer side.
    pub fn new(
        input: &Input,
        slice: Option<&Slice>,
        window: Option<&Window>,
        resolution: usize,
    ) -> Result<Self, Error> {
        let (usual, central_y) = surroundings(input);
        let coordinate = |axis: usize, value, setting: Setting| {
            let mut point = [Quantity::Bare(0.0); 3];
            point[axis] = value;
            input
                .frame
                .point(point, setting.name())
                .map(|point| point[axis])
        };
        let (normal, level) = match slice.map(|slice| slice.value) {
            Some((axis, level)) => (axis, coordinate(axis, level, Setting::Slice)?),
            None => (1, central_y),
        };
        let axes = [[1, 2], [0, 2], [0, 1]][normal];
        let mut limits = axes.map(|axis| usual[axis]);
        for (k, value) in window.iter().flat_map(|window| window.value).enumerate() {
            limits[k / 2][k % 2] = coordinate(axes[k / 2], value, Setting::Window)?;
        }
        let widths = limits.map(|[low, high]| high - low);
        if !widths.iter().all(|width| *width > 0.0) {
            let advice = " is empty. Give each lower limit before its upper one";
            return Err(sentence![Setting::Window, advice].into());
        }
        let longer = widths[0].max(widths[1]);
        let shown_level = input.frame.show(level + input.frame.origin[normal]);
        let grid = Self {
            surface: input.pores.surface(),
            normal,
            level,
            axes,
            limits,
            cells: widths
                .map(|width| (resolution as f64 * width / longer).round().max(1.0) as usize),
            description: format!("{} = {shown_level}", AXES[normal]),
        };
        if grid.centres().all(|centre| centre.is_none()) {
            let cause = "the whole slice lies behind the surface. Move it with ";
            return Err(sentence![cause, Setting::Slice, " or ", Setting::Window].into());
        }
        Ok(grid)
    }

    /// The centre of each cell, row by row, or none where it is behind the surface.
    pub fn centres(&self) -> impl Iterator<Item = Option<[f64; 3]>> {
        (0..self.cells[0] * self.cells[1]).map(|index| {
            let mut point = [0.0; 3];
            point[self.normal] = self.level;
            let steps = [index % self.cells[0], index / self.cells[0]];
            for (k, step) in steps.into_iter().enumerate() {
                let [low, high] = self.limits[k];
                point[self.axes[k]] =
                    low + (high - low) * (step as f64 + 0.5) / self.cells[k] as f64;
            }
            let is_outside = match self.surface {
                Surface::Sphere { radius } => point[0].hypot(point[1]).hypot(point[2]) >= radius,
                _ => point[2] >= 0.0,
            };
            is_outside.then_some(point)
        })
    }
}

/// A box around the pores that shows the field's decay, and the y of a slice through its middle.
fn surroundings(input: &Input) -> ([[f64; 2]; 3], f64) {
    if let Surface::Sphere { radius } = input.pores.surface() {
        return ([[-2.0 * radius, 2.0 * radius]; 3], 0.0);
    }
    let pores = input.pores.pores();
    let [x, y]: [(f64, f64); 2] = [0, 1].map(|axis| input.pores.bounds(axis).into());
    let width = (x.1 - x.0).max(y.1 - y.0);
    let off_centre =
        |centre: &[f64; 3]| (centre[0] - 0.5 * (x.0 + x.1)).hypot(centre[1] - 0.5 * (y.0 + y.1));
    let central = pores
        .iter()
        .map(|pore| pore.centre)
        .min_by(|a, b| off_centre(a).total_cmp(&off_centre(b)));
    let padded = |(low, high): (f64, f64)| [low - 0.25 * width, high + 0.25 * width];
    (
        [padded(x), padded(y), [0.0, 0.75 * width]],
        central.map_or(0.0, |centre| centre[1]),
    )
}
