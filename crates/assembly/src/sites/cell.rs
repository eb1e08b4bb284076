//! A periodic plane as a finite one: the near images of its cell become sites.

use std::f64::consts::TAU;

use num_complex::Complex64;
use poreflux_fmm::{Body, Patch};
use poreflux_geometry::Lattice;

use crate::calibration::estimate::IMAGES_IN_PHASE;

type Point = [f64; 2];

/// A cell of more than this length over its width is turned to lie along x, and cut into tiles no
/// shorter than this many widths. Only the images within about a tile are then near.
const LONG: f64 = 3.0;
/// Setting up a tile takes as long as this many pores' images along one width of the cell.
const TILE_COST: f64 = 100.0;
/// Beyond this, the pairs of tiles take longer than the images that they spare.
const MOST_TILES: usize = 40;

/// A cell with its pores drawn together, in the solver's units.
pub struct Cell {
    lattice: Lattice,
    unit: f64,
    /// From the input's directions to the solver's.
    pub turn: Complex64,
    pub vectors: [Point; 2],
    /// The corners of a rectangle that holds the pores.
    pub corners: [Point; 2],
    /// The number of parts into which that is cut along x.
    pub tiles: usize,
    /// The moves to the near images, and 0.
    pub shifts: Vec<Point>,
    /// The least distance from a pore to a far image.
    gap: f64,
}

impl Cell {
    /// Moves each body to its image that is nearest the first.
    pub fn new(lattice: &Lattice, unit: f64, bodies: &mut [Body]) -> Self {
        let [width, length] = lattice.vectors().map(|[x, y]| x.hypot(y));
        let [x, y] = lattice.vectors()[0];
        let is_long = length > LONG * width;
        let turn = if is_long {
            Complex64::new(y, x) / width
        } else {
            Complex64::ONE
        };
        let mut cell = Self {
            lattice: *lattice,
            unit,
            turn,
            vectors: lattice
                .vectors()
                .map(|vector| turned(turn, vector).map(|x| x / unit)),
            corners: [[f64::MAX; 2], [f64::MIN; 2]],
            tiles: 1,
            shifts: Vec::new(),
            gap: 0.0,
        };
        let first = bodies[0].centre;
        let count = bodies.len() as f64;
        for body in bodies {
            let offset = lattice.nearest_image([0, 1].map(|i| (body.centre[i] - first[i]) * unit));
            let place = turned(turn, offset).map(|x| x / unit);
            body.centre = [place[0], place[1], 0.0];
            let [low, high] = cell.corners;
            cell.corners = [
                [0, 1].map(|i| low[i].min(place[i] - body.radius)),
                [0, 1].map(|i| high[i].max(place[i] + body.radius)),
            ];
        }
        let widths = cell.sides()[0] * unit / width;
        cell.tiles =
            ((count * widths / TILE_COST).sqrt().min(widths / LONG) as usize).clamp(1, MOST_TILES);
        cell
    }

    pub fn nearest_image(&self, offset: Point) -> Point {
        let offset = turned(self.turn.conj(), offset).map(|x| x * self.unit);
        turned(self.turn, self.lattice.nearest_image(offset)).map(|x| x / self.unit)
    }

    fn sides(&self) -> Point {
        [0, 1].map(|i| self.corners[1][i] - self.corners[0][i])
    }

    /// A tile's longer side.
    pub fn tile_length(&self) -> f64 {
        self.sides()[1].max(self.sides()[0] / self.tiles as f64)
    }

    /// The distance from the pores' rectangle within which an image of it is near.
    fn least_gap(&self) -> f64 {
        Patch::CLEARANCE * self.tile_length()
    }

    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// A gap at which one image would be felt as all the far ones are, in any degree.
    pub fn felt_gap(&self) -> f64 {
        self.least_gap().max(IMAGES_IN_PHASE * self.gap)
    }

    /// The most steps along each lattice vector that an image within this gap can be.
    fn reach(&self, gap: f64) -> Point {
        let extent = self.sides().map(|side| (side + gap) * self.unit);
        let steps = |k: Point| ((k[0].abs() * extent[0] + k[1].abs() * extent[1]) / TAU).floor();
        self.lattice
            .reciprocal()
            .map(|wave| steps(turned(self.turn, wave)))
    }

    /// The moves to all images within a gap and to some more, each with its own gap.
    fn images(&self, gap: f64) -> impl Iterator<Item = (Point, f64)> {
        let [rows, columns] = self.reach(gap).map(|steps| steps as i64);
        let [u, v] = self.vectors;
        let sides = self.sides();
        let image = move |m: i64, n: i64| {
            let shift = [0, 1].map(|i| m as f64 * u[i] + n as f64 * v[i]);
            let [x, y] = [0, 1].map(|i| (shift[i].abs() - sides[i]).max(0.0));
            (shift, x.hypot(y))
        };
        (-rows..=rows).flat_map(move |m| (-columns..=columns).map(move |n| image(m, n)))
    }

    /// A bound on the number of near cells.
    pub fn copies(&self) -> f64 {
        self.reach(self.least_gap())
            .iter()
            .map(|steps| 2.0 * steps + 1.0)
            .product()
    }

    /// Appends the near images, cell by cell.
    pub fn add_images(&mut self, bodies: &mut Vec<Body>) {
        let least = self.least_gap();
        let near = self.images(least).filter(|image| image.1 < least);
        let shifts: Vec<Point> = near.map(|image| image.0).collect();
        // Some image along the shorter vector is far, and within this.
        let most = least + self.vectors[0][0].hypot(self.vectors[0][1]);
        let far = self.images(most).filter(|image| image.1 >= least);
        self.gap = far.fold(most, |gap, image| gap.min(image.1));
        let count = bodies.len();
        for shift in shifts.iter().filter(|shift| **shift != [0.0; 2]) {
            for index in 0..count {
                let Body {
                    centre: [x, y, _],
                    radius,
                    ..
                } = bodies[index];
                bodies.push(Body::new([x + shift[0], y + shift[1], 0.0], radius));
            }
        }
        self.shifts = shifts;
    }
}

fn turned(turn: Complex64, [x, y]: Point) -> Point {
    let point = turn * Complex64::new(x, y);
    [point.re, point.im]
}
