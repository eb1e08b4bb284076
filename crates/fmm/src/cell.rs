//! The quadtree's cells: squares on the faces of a cube, and their charts on the surface.

use crate::Cloud;

/// tan(π/8). A face's coordinate is the tangent of half the angle from its centre, over this:
/// nearly uniform on the sphere, and cheap in both directions.
const EDGE: f64 = std::f64::consts::SQRT_2 - 1.0;

/// The surface that the bodies lie on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// The plane z = 0.
    Plane,
    /// The unit sphere about the origin.
    Sphere,
}

/// A square of side 2 on the surface of the cube [−2^level, 2^level]³. The plane is the top face.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cell {
    pub level: usize,
    /// The axis normal to the face.
    pub normal: usize,
    pub centre: [i64; 3],
}

impl Cell {
    pub fn face(normal: usize, sign: i64) -> Self {
        let mut centre = [0; 3];
        centre[normal] = sign;
        Self {
            level: 0,
            normal,
            centre,
        }
    }

    /// The axes along the face, in the order of the chart's coordinates.
    pub fn axes(self) -> [usize; 2] {
        [(self.normal + 1) % 3, (self.normal + 2) % 3]
    }

    /// Bit 0 of `quadrant` picks the upper half of the first coordinate, bit 1 of the second.
    pub fn child(self, quadrant: usize) -> Self {
        let mut centre = self.centre.map(|c| 2 * c);
        for (bit, axis) in self.axes().into_iter().enumerate() {
            centre[axis] += 2 * (quadrant as i64 >> bit & 1) - 1;
        }
        Self {
            level: self.level + 1,
            centre,
            ..self
        }
    }

    /// Whether two cells of one level share a point.
    pub fn touches(self, other: Self) -> bool {
        self.gap(other) == 0
    }

    /// A lower bound on the width between two cells of one level, where each is 2 wide.
    pub fn gap(self, other: Self) -> i64 {
        let along = |axis: usize| {
            let reach = i64::from(axis != self.normal) + i64::from(axis != other.normal);
            (self.centre[axis] - other.centre[axis]).abs() - reach
        };
        (0..3).map(along).fold(0, i64::max)
    }
}

/// A symmetry of the cube: axis `i` goes to `axes[i]`, times `signs[i]`.
#[derive(Clone, Copy)]
pub(crate) struct Symmetry {
    axes: [usize; 3],
    signs: [i64; 3],
    shift: [i64; 3],
}

impl Symmetry {
    /// The cell's image, and how its grid turns: bits 0 and 1 flip a coordinate, bit 2 swaps them.
    pub fn apply(self, cell: Cell) -> (Cell, u8) {
        let mut image = Cell {
            normal: self.axes[cell.normal],
            ..cell
        };
        for axis in 0..3 {
            image.centre[self.axes[axis]] = self.signs[axis] * cell.centre[axis] + self.shift[axis];
        }
        let [u, v] = cell.axes();
        let swapped = self.axes[u] != image.axes()[0];
        let flips = u8::from(self.signs[u] < 0) | u8::from(self.signs[v] < 0) << 1;
        (image, flips | u8::from(swapped) << 2)
    }
}

/// Where the cells lie on the surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chart {
    pub domain: Domain,
    /// The root square's centre and half side. On the plane they have few bits, so that the
    /// cells' centres are exact.
    origin: [f64; 3],
    half: f64,
}

impl Chart {
    pub fn new(domain: Domain, centres: impl Iterator<Item = [f64; 3]>) -> Self {
        let mut chart = Self {
            domain,
            origin: [0.0; 3],
            half: 1.0,
        };
        if domain == Domain::Plane {
            let (mut low, mut high) = ([f64::MAX; 2], [f64::MIN; 2]);
            for centre in centres {
                low = [0, 1].map(|i| low[i].min(centre[i]));
                high = [0, 1].map(|i| high[i].max(centre[i]));
            }
            let half = 0.5 * (high[0] - low[0]).max(high[1] - low[1]);
            if half.is_normal() && half > 0.0 {
                let grain = (half.log2().floor() - 6.0).exp2();
                let snap = |i: usize| (0.5 * (low[i] + high[i]) / grain).round() * grain;
                chart.origin = [snap(0), snap(1), 0.0];
                chart.half = ((half / grain).ceil() + 1.0) * grain;
            }
        }
        chart
    }

    /// The face that holds a point.
    pub fn face(&self, point: [f64; 3]) -> Cell {
        match self.domain {
            Domain::Plane => Cell::face(2, 1),
            Domain::Sphere => {
                let larger = |a: usize, b: usize| {
                    if point[b].abs() > point[a].abs() {
                        b
                    } else {
                        a
                    }
                };
                let normal = larger(larger(0, 1), 2);
                Cell::face(normal, if point[normal] < 0.0 { -1 } else { 1 })
            }
        }
    }

    /// A point's coordinates on the face of `cell`.
    #[inline(always)]
    pub fn coordinates(&self, cell: Cell, point: [f64; 3]) -> [f64; 2] {
        let [u, v] = cell.axes();
        match self.domain {
            Domain::Plane => [point[0], point[1]],
            Domain::Sphere => [point[u], point[v]].map(|x| on_face(x, point[cell.normal])),
        }
    }

    /// The coordinates of a cell's centre.
    pub fn middle(&self, cell: Cell) -> [f64; 2] {
        let half = self.half_width(cell.level);
        cell.axes()
            .map(|axis| self.origin[axis] + cell.centre[axis] as f64 * half)
    }

    /// Half a cell's side, in the chart's coordinates.
    pub fn half_width(&self, level: usize) -> f64 {
        self.half / (1u64 << level) as f64
    }

    /// The least and the greatest width on the surface of any cell of this level.
    pub fn widths(&self, level: usize) -> [f64; 2] {
        let stretch = match self.domain {
            Domain::Plane => [1.0; 2],
            Domain::Sphere => [0.577, 0.829],
        };
        stretch.map(|s| 2.0 * s * self.half_width(level))
    }

    /// Sets the cloud's coordinates in a cell that is widened by the share `margin`, from −1 to 1.
    #[inline(always)]
    pub fn locate(&self, cell: Cell, margin: f64, cloud: &Cloud, coordinates: &mut [Vec<f64>; 2]) {
        let scale = 1.0 / (self.half_width(cell.level) * (1.0 + margin));
        let middle = self.middle(cell);
        let axes = cell.axes();
        for (i, along) in coordinates.iter_mut().enumerate() {
            along.clone_from(&cloud.offsets[axes[i]]);
            let anchor = cloud.anchor[axes[i]];
            if self.domain == Domain::Plane {
                along
                    .iter_mut()
                    .for_each(|x| *x = ((anchor - middle[i]) + *x) * scale);
            } else {
                let base = cloud.anchor[cell.normal];
                for (x, up) in along.iter_mut().zip(&cloud.offsets[cell.normal]) {
                    *x = (on_face(anchor + *x, base + up) - middle[i]) * scale;
                }
            }
        }
    }

    /// The points of the tensor grid `nodes`² in a widened cell, with the first coordinate slowest.
    pub fn grid(&self, cell: Cell, margin: f64, nodes: &[f64], cloud: &mut Cloud) {
        cloud.clear();
        let half = self.half_width(cell.level) * (1.0 + margin);
        let middle = self.middle(cell);
        let [u, v] = cell.axes();
        if self.domain == Domain::Plane {
            for (x, y) in nodes.iter().flat_map(|x| nodes.iter().map(move |y| (x, y))) {
                cloud.push([middle[0], middle[1], 0.0], [half * x, half * y, 0.0], 0.0);
            }
            return;
        }
        let slope = |middle: f64, node: f64| {
            let t = EDGE * (middle + half * node);
            2.0 * t / (1.0 - t * t)
        };
        let columns: Vec<f64> = nodes.iter().map(|&node| slope(middle[1], node)).collect();
        let sign = cell.centre[cell.normal].signum() as f64;
        for x in nodes.iter().map(|&node| slope(middle[0], node)) {
            for y in &columns {
                let scale = 1.0 / (1.0 + x * x + y * y).sqrt();
                let mut point = [sign * scale; 3];
                (point[u], point[v]) = (x * scale, y * scale);
                cloud.push([0.0; 3], point, 0.0);
            }
        }
    }

    /// A motion that takes `cell` to a standard place, which it shares with all cells that have
    /// congruent surroundings: up to 48 on the sphere, and the whole level on the plane.
    pub fn standardise(&self, cell: Cell) -> Symmetry {
        let centre = cell.centre;
        if self.domain == Domain::Plane {
            return Symmetry {
                axes: [0, 1, 2],
                signs: [1; 3],
                shift: [-centre[0], -centre[1], 0],
            };
        }
        let [u, v] = cell.axes();
        let mut axes = [2; 3];
        (axes[u], axes[v]) = if centre[u].abs() >= centre[v].abs() {
            (0, 1)
        } else {
            (1, 0)
        };
        Symmetry {
            axes,
            signs: centre.map(|c| if c < 0 { -1 } else { 1 }),
            shift: [0; 3],
        }
    }

    /// The same chart about the origin, for cells in their standard place.
    pub fn centred(&self) -> Self {
        Self {
            origin: [0.0; 3],
            ..*self
        }
    }
}

#[inline(always)]
fn on_face(along: f64, up: f64) -> f64 {
    along / (EDGE * (up.abs() + (along * along + up * up).sqrt()))
}
