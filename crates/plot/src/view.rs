//! Where a surface's pores fall on the page.

use std::f64::consts::TAU;

use poreflux_geometry::{Lattice, Pore, PoreSet, tangent_frame};

use crate::axis::Frame;
use crate::canvas::{Canvas, Point, Rect};
use crate::projection::Projection;

/// The least radius on the page.
pub(crate) const SMALLEST: f64 = 1.0;

/// The least half-width of a slit, whose length makes it easier to see.
pub(crate) const THINNEST: f64 = 0.4;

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
    fn flat_centres(&self, pores: &PoreSet, index: usize, mut visit: impl FnMut(Point)) {
        let Self::Flat(frame, lattice, per_length) = self else {
            return;
        };
        let [x, y, _] = pores.pores()[index].centre;
        let mut show = |point: [f64; 2]| visit(frame.place(point.map(|c| c * per_length)));
        let Some(lattice) = lattice else {
            return show([x, y]);
        };
        let [along, across] = lattice.reciprocal().map(|[u, v]| {
            let position = (u * x + v * y) / TAU;
            let reach = pores.reach(index, [u, v]) / TAU;
            (-position - reach).ceil() as i64..=(1.0 - position + reach).floor() as i64
        });
        let [a, b] = lattice.vectors();
        for m in along.map(|m| m as f64) {
            for n in across.clone().map(|n| n as f64) {
                show([x + m * a[0] + n * b[0], y + m * a[1] + n * b[1]]);
            }
        }
    }

    /// An elongated pore's semi-axes on the page, as unit vectors and lengths.
    fn axes(&self, pores: &PoreSet, index: usize) -> Option<[(Point, f64); 2]> {
        let ellipse = pores
            .ellipses()?
            .get(index)
            .filter(|own| own.aspect() > 1.0)?;
        let (sine, cosine) = ellipse.rotation.sin_cos();
        let [long, short] = pores.semi_axes(index).map(|own| own * self.magnification());
        Some([([cosine, -sine], long), ([sine, cosine], short)])
    }

    /// Draws one pore as a shape.
    pub(crate) fn shape(&self, canvas: &mut Canvas, pores: &PoreSet, index: usize, colour: &str) {
        if let Some([(along, long), (across, short)]) = self.axes(pores, index) {
            let long = long.max(SMALLEST);
            let short = short.max(THINNEST);
            // The chords then stay within a tenth of a pixel of the rim.
            let steps = 4 * (1.8 * long.sqrt()).ceil() as usize;
            return self.flat_centres(pores, index, |centre| {
                let rim = |step: usize| {
                    let (sine, cosine) = (TAU * step as f64 / steps as f64).sin_cos();
                    [0, 1].map(|k| centre[k] + long * cosine * along[k] + short * sine * across[k])
                };
                canvas.polygon(&Vec::from_iter((0..steps).map(rim)), colour);
            });
        }
        let pore = &pores.pores()[index];
        let size = pore.radius * self.magnification();
        let Self::Round(area, projection, radius) = *self else {
            return self.flat_centres(pores, index, |at| {
                canvas.disc(at, size.max(SMALLEST), colour)
            });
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
    pub(crate) fn sample(&self, pores: &PoreSet, index: usize, mut visit: impl FnMut(Point)) {
        let pore = &pores.pores()[index];
        let size = pore.radius * self.magnification();
        let mut blot = |[x, y]: Point| {
            for [dx, dy] in [[-0.5, -0.5], [-0.5, 0.5], [0.5, -0.5], [0.5, 0.5]] {
                visit([x + dx, y + dy]);
            }
        };
        // Each point is spread half a pixel on every side, so the lattice stops that far short.
        let axes = self
            .axes(pores, index)
            .unwrap_or([([1.0, 0.0], size), ([0.0, 1.0], size)]);
        let inner = axes.map(|(_, length)| (length - 0.5).max(0.0));
        let [rows, columns] = inner.map(|length| (length / 0.7).round() as i32);
        let share = |step: i32, steps: i32| f64::from(step) / f64::from(steps.max(1));
        let offsets = (-rows..=rows)
            .flat_map(|i| (-columns..=columns).map(move |j| [share(i, rows), share(j, columns)]))
            .filter(|[u, v]| u.hypot(*v) <= 1.0)
            .map(|[u, v]| {
                [0, 1].map(|k| u * inner[0] * axes[0].0[k] + v * inner[1] * axes[1].0[k])
            });
        let Self::Round(area, projection, radius) = *self else {
            return self.flat_centres(pores, index, |[x, y]| {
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

    pub(crate) fn add(&mut self, [x, y]: Point, value: f64, blends: bool) {
        let across = (x - self.area.left) / self.area.width();
        let down = (y - self.area.top) / self.area.height();
        if (0.0..1.0).contains(&across) && (0.0..1.0).contains(&down) && value.is_finite() {
            let row = ((down * self.rows as f64) as usize).min(self.rows - 1);
            let column = ((across * self.columns as f64) as usize).min(self.columns - 1);
            let (sum, count) = &mut self.sums[row * self.columns + column];
            if blends || *count == 0 {
                *sum += value;
                *count += 1;
            }
        }
    }

    /// Row by row from the top, with NaN where nothing fell.
    pub(crate) fn means(&self) -> impl Iterator<Item = f64> {
        self.sums.iter().map(|&(sum, count)| sum / f64::from(count))
    }
}
