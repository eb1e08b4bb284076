//! Where a surface's pores fall on the page.

use std::f64::consts::TAU;

use poreflux_geometry::{Lattice, Pore, tangent_frame};

use crate::axis::Frame;
use crate::canvas::{Canvas, Point, Rect};
use crate::projection::Projection;

/// The least radius on the page.
pub(crate) const SMALLEST: f64 = 1.0;

pub(crate) enum View {
    /// A plane or a periodic cell, with the frame's units in one of the pores' own.
    Flat(Frame, Option<Lattice>, f64),
    /// A sphere, with its radius.
    Round(Rect, Projection, f64),
}

/// The corners of the reduced cell.
pub(crate) fn cell(lattice: &Lattice) -> [[f64; 2]; 4] {
    let [a, b] = lattice.vectors();
    [[0.0; 2], a, [a[0] + b[0], a[1] + b[1]], b]
}

fn stretch_point(area: Rect, [x, y]: Point) -> Point {
    let [across, down] = area.centre();
    [
        across + x * area.width() / 2.0,
        down - y * area.height() / 2.0,
    ]
}

/// Points of the unit disc, on the ellipse that fills `area`.
pub(crate) fn stretch(area: Rect, points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    (points.into_iter().map(|p| stretch_point(area, p))).collect()
}

/// The angular radius of a cap.
fn angle(pore: &Pore, sphere_radius: f64) -> f64 {
    2.0 * (pore.radius / (2.0 * sphere_radius)).asin()
}

impl View {
    pub(crate) fn area(&self) -> Rect {
        match self {
            Self::Flat(frame, ..) => frame.area,
            Self::Round(area, ..) => *area,
        }
    }

    /// The length on the page of a unit length of the surface.
    pub(crate) fn magnification(&self) -> f64 {
        match *self {
            Self::Flat(frame, _, per_length) => frame.area.width() * per_length / frame.x.span(),
            Self::Round(area, Projection::Globe, radius) => area.height() / (2.0 * radius),
            Self::Round(area, Projection::Mollweide, radius) => {
                area.height() / (8_f64.sqrt() * radius)
            }
        }
    }

    /// The edge of the surface that is shown.
    pub(crate) fn boundary(&self) -> Vec<Point> {
        match self {
            Self::Flat(frame, None, _) => frame.area.corners().into(),
            Self::Flat(frame, Some(lattice), per_length) => {
                (cell(lattice).map(|corner| frame.place(corner.map(|c| c * per_length)))).into()
            }
            Self::Round(area, ..) => {
                let around = (0..180).map(|k| (TAU * f64::from(k) / 180.0).sin_cos().into());
                stretch(*area, around)
            }
        }
    }

    /// Calls `visit` with the centre of a planar pore, or of each image that reaches into the cell.
    fn flat_centres(&self, pore: &Pore, mut visit: impl FnMut(Point)) {
        let Self::Flat(frame, lattice, per_length) = self else {
            return;
        };
        let [x, y, _] = pore.centre;
        let mut show = |point: [f64; 2]| visit(frame.place(point.map(|c| c * per_length)));
        let Some(lattice) = lattice else {
            return show([x, y]);
        };
        let [along, across] = lattice.reciprocal().map(|[u, v]| {
            let position = (u * x + v * y) / TAU;
            let reach = pore.radius * u.hypot(v) / TAU;
            (-position - reach).ceil() as i64..=(1.0 - position + reach).floor() as i64
        });
        let [a, b] = lattice.vectors();
        for m in along.map(|m| m as f64) {
            for n in across.clone().map(|n| n as f64) {
                show([x + m * a[0] + n * b[0], y + m * a[1] + n * b[1]]);
            }
        }
    }

    /// Draws one pore as a shape.
    pub(crate) fn shape(&self, canvas: &mut Canvas, pore: &Pore, colour: &str) {
        let size = pore.radius * self.magnification();
        let Self::Round(area, projection, radius) = *self else {
            return self.flat_centres(pore, |at| canvas.disc(at, size.max(SMALLEST), colour));
        };
        let centre = pore.centre.map(|c| c / radius);
        if size > 1.5 * SMALLEST {
            let steps = (3.0 * size.sqrt()).max(size / 2.0).ceil() as usize;
            for polygon in projection.cap(centre, angle(pore, radius), steps) {
                canvas.polygon(&stretch(area, polygon), colour);
            }
        } else if let Some(point) = projection.point(centre) {
            canvas.disc(stretch_point(area, point), size.max(SMALLEST), colour);
        }
    }

    /// Calls `visit` with points that cover a small pore, less than a pixel apart.
    pub(crate) fn sample(&self, pore: &Pore, mut visit: impl FnMut(Point)) {
        let size = pore.radius * self.magnification();
        let mut blot = |[x, y]: Point| {
            for [dx, dy] in [[-0.5, -0.5], [-0.5, 0.5], [0.5, -0.5], [0.5, 0.5]] {
                visit([x + dx, y + dy]);
            }
        };
        // Each point is spread half a pixel on every side, so the lattice stops that far short.
        let inner = (size - 0.5).max(0.0);
        let steps = (inner / 0.7).round() as i32;
        let offsets = (-steps..=steps)
            .flat_map(|i| (-steps..=steps).map(move |j| [i, j]))
            .filter(|[i, j]| i * i + j * j <= steps * steps)
            .map(|offset| offset.map(|k| f64::from(k) / f64::from(steps.max(1)) * inner));
        let Self::Round(area, projection, radius) = *self else {
            return self.flat_centres(pore, |[x, y]| {
                offsets.clone().for_each(|[dx, dy]| blot([x + dx, y + dy]));
            });
        };
        let centre = pore.centre.map(|c| c / radius);
        let [u, v] = tangent_frame(centre);
        let per_pixel = angle(pore, radius) / size;
        for [dx, dy] in offsets {
            let direction = [0, 1, 2].map(|k| centre[k] + per_pixel * (dx * u[k] + dy * v[k]));
            if let Some(point) = projection.point(direction) {
                blot(stretch_point(area, point));
            }
        }
    }
}

/// The mean of the values that fall in each unit square of the page.
pub(crate) struct Pixels {
    area: Rect,
    pub(crate) columns: usize,
    rows: usize,
    sums: Vec<(f64, u32)>,
}

impl Pixels {
    pub(crate) fn new(area: Rect) -> Self {
        let [columns, rows] = [area.width(), area.height()].map(|length| length.ceil() as usize);
        Self {
            area,
            columns,
            rows,
            sums: vec![(0.0, 0); columns * rows],
        }
    }

    pub(crate) fn add(&mut self, [x, y]: Point, value: f64) {
        let across = (x - self.area.left) / self.area.width();
        let down = (y - self.area.top) / self.area.height();
        if (0.0..1.0).contains(&across) && (0.0..1.0).contains(&down) && value.is_finite() {
            let row = ((down * self.rows as f64) as usize).min(self.rows - 1);
            let column = ((across * self.columns as f64) as usize).min(self.columns - 1);
            let (sum, count) = &mut self.sums[row * self.columns + column];
            *sum += value;
            *count += 1;
        }
    }

    /// Row by row from the top, with NaN where nothing fell.
    pub(crate) fn means(&self) -> impl Iterator<Item = f64> {
        self.sums.iter().map(|&(sum, count)| sum / f64::from(count))
    }
}
