//! The few kinds of mark that figures are made of, whatever the file format.

pub(crate) const INK: &str = "#222222";
pub(crate) const FAINT: &str = "#dddddd";
pub(crate) const FONT_SIZE: f64 = 12.0;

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

    /// Less the margins left, top, right and bottom, but never empty.
    pub(crate) fn inset(self, [left, top, right, bottom]: [f64; 4]) -> Self {
        let size = [self.width() - left - right, self.height() - top - bottom];
        Self::at([self.left + left, self.top + top], size.map(|s| s.max(8.0)))
    }

    /// The largest centred rectangle whose width is `aspect` times its height.
    pub(crate) fn fit(self, aspect: f64) -> Self {
        let width = self.width().min(self.height() * aspect);
        let ([x, y], height) = (self.centre(), width / aspect);
        Self::at([x - width / 2.0, y - height / 2.0], [width, height])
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

/// About how wide `text` is set, erring on the wide side.
pub(crate) fn text_width(text: &str) -> f64 {
    let advance = |c| match c {
        ' ' | '.' | ',' | 'i' | 'l' | 'j' | 't' | 'f' | 'r' | '(' | ')' | '/' => 0.38,
        '⁰'..='⁻' | '¹' | '²' | '³' => 0.45,
        'm' | 'w' | '%' | '×' | '−' | '=' | 'M' | 'W' => 0.9,
        _ => 0.65,
    };
    text.chars().map(advance).sum::<f64>() * FONT_SIZE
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

/// How far a text's baseline lies below its middle, over its size.
pub(crate) const BASELINE: f64 = 0.35;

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

/// Marks, from the bottom up.
#[derive(Default)]
pub(crate) struct Canvas {
    pub(crate) marks: Vec<Mark>,
}

impl Canvas {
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

    /// Centred text, shrunk if that is needed to fit `room`.
    pub(crate) fn heading(&mut self, at: Point, size: f64, room: f64, text: &str) {
        let fitting = FONT_SIZE * room / text_width(text);
        self.sized_text(at, Anchor::Middle, size.min(fitting), text);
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
