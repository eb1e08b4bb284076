//! A grid of points on a plane across the space around the pores, and its picture.

use clap::Args;
use poreflux_geometry::Surface;
use poreflux_plot::{Figure, HeatMap};

use crate::error::Failure;
use crate::readable::range;
use crate::readable::{LENGTH, unit_for};
use poreflux_input::Input;
use poreflux_input::units::{self, Quantity};

const AXES: [&str; 3] = ["x", "y", "z"];

/// Where the slice lies, and how finely it is drawn.
#[derive(Args, Clone, Debug)]
pub struct SliceArgs {
    /// The plane of the picture, such as y=0 or z=2um [default: constant y, through the sphere's
    /// centre or the most central pore]
    #[arg(long, value_name = "AXIS=L", value_parser = axis_and_level, requires = "plot")]
    slice: Option<(usize, Quantity)>,

    /// The picture's limits along its two axes [default: the pores, with a margin]
    #[arg(long, value_name = "LEFT,RIGHT,BOTTOM,TOP", value_parser = units::coordinates::<4>, allow_hyphen_values = true, requires = "plot")]
    window: Option<[Quantity; 4]>,

    /// The number of points along the picture's longer side
    #[arg(long, value_name = "N", default_value_t = 240, value_parser = clap::value_parser!(u16).range(2..=2000), requires = "plot")]
    resolution: u16,
}

fn axis_and_level(text: &str) -> Result<(usize, Quantity), String> {
    let parts = text.split_once('=').and_then(|(name, level)| {
        Some((
            AXES.iter()
                .position(|axis| axis.eq_ignore_ascii_case(name.trim()))?,
            level,
        ))
    });
    let (axis, level) = parts.ok_or("expected x=, y= or z= and a length, as in z=0.5")?;
    let [level] = units::coordinates(level).map_err(|error| error.to_string())?;
    Ok((axis, level))
}

/// A grid of cells, in the solver's coordinates.
pub struct Slice<'a> {
    input: &'a Input,
    /// The axis that is constant, and its value.
    normal: (usize, f64),
    /// The horizontal and the vertical axis.
    axes: [usize; 2],
    limits: [[f64; 2]; 2],
    cells: [usize; 2],
}

impl SliceArgs {
    /// The slice that these flags choose.
    pub fn through<'a>(&self, input: &'a Input) -> Result<Slice<'a>, Failure> {
        let (usual, central_y) = surroundings(input);
        let coordinate = |axis: usize, value, flag| {
            let mut point = [Quantity::Bare(0.0); 3];
            point[axis] = value;
            input.frame.point(point, flag).map(|point| point[axis])
        };
        let normal = match self.slice {
            Some((axis, level)) => (axis, coordinate(axis, level, "slice")?),
            None => (1, central_y),
        };
        let axes = [[1, 2], [0, 2], [0, 1]][normal.0];
        let mut limits = axes.map(|axis| usual[axis]);
        for (k, &value) in self.window.iter().flatten().enumerate() {
            limits[k / 2][k % 2] = coordinate(axes[k / 2], value, "window")?;
        }
        let widths = limits.map(|[low, high]| high - low);
        if !widths.iter().all(|width| *width > 0.0) {
            return Err(Failure::usage(
                "--window is empty. Give each lower limit before its upper one",
            ));
        }
        let cells = widths.map(|width| {
            (f64::from(self.resolution) * width / widths[0].max(widths[1]))
                .round()
                .max(1.0) as usize
        });
        let slice = Slice {
            input,
            normal,
            axes,
            limits,
            cells,
        };
        if slice.points().next().is_none() {
            return Err(Failure::usage(
                "the whole slice lies behind the surface. Move it with --slice or --window",
            ));
        }
        Ok(slice)
    }
}

/// A box around the pores that shows the field's decay, and the y of a slice through its middle.
fn surroundings(input: &Input) -> ([[f64; 2]; 3], f64) {
    if let Surface::Sphere { radius } = input.pores.surface() {
        return ([[-2.0 * radius, 2.0 * radius]; 3], 0.0);
    }
    let pores = input.pores.pores();
    let [x, y] = [0, 1].map(|axis| {
        let rims: Vec<_> = pores
            .iter()
            .flat_map(|p| [p.centre[axis] - p.radius, p.centre[axis] + p.radius])
            .collect();
        range(&rims)
    });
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

impl Slice<'_> {
    /// The centre of each cell, row by row, or none where it is behind the surface.
    fn centres(&self) -> impl Iterator<Item = Option<[f64; 3]>> {
        (0..self.cells[0] * self.cells[1]).map(|index| {
            let mut point = [self.normal.1; 3];
            for (k, step) in [index % self.cells[0], index / self.cells[0]]
                .into_iter()
                .enumerate()
            {
                let [low, high] = self.limits[k];
                point[self.axes[k]] =
                    low + (high - low) * (step as f64 + 0.5) / self.cells[k] as f64;
            }
            let outside = match self.input.pores.surface() {
                Surface::Sphere { radius } => point[0].hypot(point[1]).hypot(point[2]) >= radius,
                _ => point[2] >= 0.0,
            };
            outside.then_some(point)
        })
    }

    /// The points at which the picture needs the field.
    pub fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        self.centres().flatten()
    }

    /// Where the slice lies, in the table's coordinates.
    pub fn description(&self) -> String {
        let (axis, level) = self.normal;
        format!(
            "{} = {}",
            AXES[axis],
            self.input.frame.show(level + self.input.frame.origin[axis])
        )
    }

    /// Draws the values at [`points`](Self::points).
    pub fn figure(&self, values: &[f64], is_membrane: bool) -> Figure<'static> {
        let mut values = values.iter().copied();
        let grid = self
            .centres()
            .map(|centre| centre.and_then(|_| values.next()).unwrap_or(f64::NAN));
        let frame = &self.input.frame;
        let (size, unit) = match unit_for(self.limits[0][1] - self.limits[0][0], LENGTH) {
            (size, name) if frame.si => (size, format!(" ({name})")),
            _ => (1.0, String::new()),
        };
        let [across, up] = self.axes.map(|axis| format!("{}{unit}", AXES[axis]));
        let [x, y] =
            [0, 1].map(|k| self.limits[k].map(|limit| (limit + frame.origin[self.axes[k]]) / size));
        let map = HeatMap::new(self.cells[0], grid.collect())
            .axes(&across, x, &up, y)
            .colour_bar(if is_membrane {
                "probability of crossing"
            } else {
                "capture probability"
            });
        Figure::new(map).title(format!(
            "The chance of {} from the plane {}",
            if is_membrane {
                "ending on the far side"
            } else {
                "capture"
            },
            self.description()
        ))
    }
}
