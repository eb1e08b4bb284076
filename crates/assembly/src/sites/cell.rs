//! A periodic plane as a finite one: the near images of its cell become sites.

use std::f64::consts::TAU;

use poreflux_fmm::{Body, Patch};
use poreflux_geometry::Lattice;

type Point = [f64; 2];

/// A cell with its pores drawn together, in the solver's units.
pub struct Cell {
    lattice: Lattice,
    unit: f64,
    pub vectors: [Point; 2],
    /// The corners of a rectangle that holds the pores.
    pub corners: [Point; 2],
    /// The moves to the near images, and 0.
    pub shifts: Vec<Point>,
}

impl Cell {
    /// Moves each body to its image that is nearest the first.
    pub fn new(lattice: &Lattice, unit: f64, bodies: &mut [Body]) -> Self {
        let mut cell = Self {
            lattice: *lattice,
            unit,
            vectors: lattice.vectors().map(|vector| vector.map(|x| x / unit)),
            corners: [[f64::MAX; 2], [f64::MIN; 2]],
            shifts: Vec::new(),
        };
        let first = bodies[0].centre;
        for body in bodies {
            let place = cell.nearest_image([0, 1].map(|i| body.centre[i] - first[i]));
            body.centre = [place[0], place[1], 0.0];
            let [low, high] = cell.corners;
            cell.corners = [
                [0, 1].map(|i| low[i].min(place[i] - body.radius)),
                [0, 1].map(|i| high[i].max(place[i] + body.radius)),
            ];
        }
        cell
    }

    pub fn nearest_image(&self, offset: Point) -> Point {
        self.lattice
            .nearest_image(offset.map(|x| x * self.unit))
            .map(|x| x / self.unit)
    }

    fn sides(&self) -> Point {
        [0, 1].map(|i| self.corners[1][i] - self.corners[0][i])
    }

    /// The least distance from a pore to a far image.
    pub fn gap(&self) -> f64 {
        Patch::CLEARANCE * self.sides()[0].max(self.sides()[1])
    }

    /// The most steps along each lattice vector that a near image can be.
    fn reach(&self) -> Point {
        let extent = self.sides().map(|side| (side + self.gap()) * self.unit);
        let steps = |k: Point| ((k[0].abs() * extent[0] + k[1].abs() * extent[1]) / TAU).floor();
        self.lattice.reciprocal().map(steps)
    }

    /// A bound on the number of near cells.
    pub fn copies(&self) -> f64 {
        self.reach().iter().map(|steps| 2.0 * steps + 1.0).product()
    }

    /// Appends the near images, cell by cell.
    pub fn add_images(&mut self, bodies: &mut Vec<Body>) {
        let ([rows, columns], [u, v]) = (self.reach().map(|steps| steps as i64), self.vectors);
        let (sides, gap) = (self.sides(), self.gap());
        let is_near = |shift: &Point| {
            let [x, y] = [0, 1].map(|i| (shift[i].abs() - sides[i]).max(0.0));
            x.hypot(y) < gap
        };
        let shifts: Vec<Point> = (-rows..=rows)
            .flat_map(|m| (-columns..=columns).map(move |n| (m as f64, n as f64)))
            .map(|(m, n)| [0, 1].map(|i| m * u[i] + n * v[i]))
            .filter(is_near)
            .collect();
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
