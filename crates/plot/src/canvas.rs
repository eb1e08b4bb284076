//! The few kinds of mark that figures are made of, whatever the file format.

use crate::text::{self, FONT_SIZE, LINE_HEIGHT, Paragraph};

pub(crate) const INK: &str = "#222222";
pub(crate) const FAINT: &str = "#dddddd";

pub(crate) type Point = [f64; 2];

/// A rectangle of the page, where y runs downwards.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    pub(crate) left: f64,
    pub(crate) top: f64,
    pub(crate) right: f64,
    pub(crate) bottom: f64,
}

impl Rect {
    pub(crate) fn at([left, top]: Point, [width, height]: [f64; 2]) -> Self {
        Self {
            left,
            top,
            right: left + width,
            bottom: top + height,
        }
    }

    pub(crate) fn width(self) -> f64 {
        self.right - self.left
    }

    pub(crate) fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub(crate) fn centre(self) -> Point {
        [
            (self.left + self.right) / 2.0,
            (self.top + self.bottom) / 2.0,
        ]
    }

    fn about([x, y]: Point, [width, height]: [f64; 2]) -> Self {
        Self::at([x - width / 2.0, y - height / 2.0], [width, height])
    }

    /// The least rectangle around both.
    pub(crate) fn with(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    pub(crate) fn corners(self) -> [Point; 4] {
        [
            [self.left, self.top],
            [self.right, self.top],
            [self.right, self.bottom],
            [self.left, self.bottom],
        ]
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and reading upwards.
    Upright,
}

/// How a path is inked.
#[derive(Clone, Copy)]
pub(crate) enum Pen {
    /// An open line of this width, solid or dashed.
    Solid(f64),
    Dashed(f64),
    /// A closed line of unit width.
    Outline,
    Fill,
}

/// The lengths of a dash and of the space after it.
pub(crate) const DASHES: [f32; 2] = [6.0, 4.0];

/// Rows of pixels, the top one first. Each is 0 for clear, or a place in the palette from 1.
pub(crate) struct Image {
    pub(crate) columns: usize,
    pub(crate) pixels: Vec<u8>,
    pub(crate) palette: Vec<[u8; 3]>,
}

/// Colours are written as `#rrggbb`.
pub(crate) enum Mark {
    Path(Vec<Point>, Pen, String),
    Disc(Point, f64, String),
    Text(Point, Anchor, f64, String),
    Image(Rect, Image),
    /// Marks that show only inside a polygon.
    Clipped(Vec<Point>, Vec<Mark>),
}

impl Mark {
    fn bounds(&self) -> Option<Rect> {
        match self {
            Self::Path(points, ..) | Self::Clipped(points, _) => {
                (points.iter().map(|&point| Rect::at(point, [0.0; 2]))).reduce(Rect::with)
            }
            Self::Disc(centre, radius, _) => Some(Rect::about(*centre, [2.0 * radius; 2])),
            Self::Text([x, y], anchor, size, text) => {
                let length = text::width(text, *size);
                let height = LINE_HEIGHT * size;
                Some(match anchor {
                    Anchor::Start => Rect::about([x + length / 2.0, *y], [length, height]),
                    Anchor::Middle => Rect::about([*x, *y], [length, height]),
                    Anchor::End => Rect::about([x - length / 2.0, *y], [length, height]),
                    Anchor::Upright => Rect::about([*x, *y], [height, length]),
                })
            }
            Self::Image(area, _) => Some(*area),
        }
    }

    fn shift(&mut self, by: Point) {
        let shift = |point: &mut Point| *point = [point[0] + by[0], point[1] + by[1]];
        match self {
            Self::Path(points, ..) => points.iter_mut().for_each(shift),
            Self::Disc(at, ..) | Self::Text(at, ..) => shift(at),
            Self::Image(area, _) => {
                let corner = [area.left + by[0], area.top + by[1]];
                *area = Rect::at(corner, [area.width(), area.height()]);
            }
            Self::Clipped(boundary, marks) => {
                boundary.iter_mut().for_each(shift);
                marks.iter_mut().for_each(|mark| mark.shift(by));
            }
        }
    }
}

/// Marks, from the bottom up.
#[derive(Default)]
pub(crate) struct Canvas {
    pub(crate) marks: Vec<Mark>,
}

impl Canvas {
    /// The rectangle that each mark takes.
    pub(crate) fn bounds(&self) -> impl Iterator<Item = Rect> {
        self.marks.iter().filter_map(Mark::bounds)
    }

    /// Adds the marks of another canvas, whose origin goes to `origin`.
    pub(crate) fn place(&mut self, mut other: Self, origin: Point) {
        other.marks.iter_mut().for_each(|mark| mark.shift(origin));
        self.marks.append(&mut other.marks);
    }

    fn path(&mut self, points: &[Point], pen: Pen, colour: &str) {
        if !points.is_empty() {
            self.marks
                .push(Mark::Path(points.into(), pen, colour.into()));
        }
    }

    pub(crate) fn line(&mut self, points: &[Point], colour: &str, width: f64) {
        self.path(points, Pen::Solid(width), colour);
    }

    pub(crate) fn dashed(&mut self, points: &[Point], colour: &str, width: f64) {
        self.path(points, Pen::Dashed(width), colour);
    }

    pub(crate) fn outline(&mut self, points: &[Point], colour: &str) {
        self.path(points, Pen::Outline, colour);
    }

    pub(crate) fn polygon(&mut self, points: &[Point], colour: &str) {
        self.path(points, Pen::Fill, colour);
    }

    pub(crate) fn disc(&mut self, centre: Point, radius: f64, colour: &str) {
        self.marks.push(Mark::Disc(centre, radius, colour.into()));
    }

    /// Text whose middle height is at the point.
    pub(crate) fn text(&mut self, at: Point, anchor: Anchor, text: &str) {
        self.sized_text(at, anchor, FONT_SIZE, text);
    }

    /// Lines of text, whose middle is at the point.
    pub(crate) fn paragraph(&mut self, [x, y]: Point, anchor: Anchor, text: &Paragraph<'_>) {
        for (index, line) in text.lines.iter().enumerate() {
            let offset = (index as f64 + 0.5) * LINE_HEIGHT * text.size - text.height() / 2.0;
            let at = match anchor {
                Anchor::Upright => [x + offset, y],
                _ => [x, y + offset],
            };
            self.sized_text(at, anchor, text.size, line);
        }
    }

    fn sized_text(&mut self, at: Point, anchor: Anchor, size: f64, text: &str) {
        if !text.is_empty() {
            self.marks.push(Mark::Text(at, anchor, size, text.into()));
        }
    }

    pub(crate) fn image(&mut self, area: Rect, image: Image) {
        self.marks.push(Mark::Image(area, image));
    }

    /// Shows only what `draw` puts inside `boundary`.
    pub(crate) fn clipped<T>(
        &mut self,
        boundary: &[Point],
        draw: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut inner = Self::default();
        let result = draw(&mut inner);
        self.marks.push(Mark::Clipped(boundary.into(), inner.marks));
        result
    }
}
