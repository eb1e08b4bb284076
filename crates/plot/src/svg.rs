//! The few SVG elements that figures are made of. All text is escaped here.

use std::fmt::{Arguments, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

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

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// The body of an SVG document.
#[derive(Default)]
pub(crate) struct Svg {
    body: String,
    clips: usize,
}

impl Svg {
    fn put(&mut self, markup: Arguments<'_>) {
        // Writing to a `String` cannot fail.
        let _ = self.body.write_fmt(markup);
    }

    fn path(&mut self, points: &[Point], tail: Arguments<'_>) {
        if points.is_empty() {
            return;
        }
        self.body.push_str("<path d=\"M");
        for [x, y] in points {
            self.put(format_args!(" {x:.2} {y:.2}"));
        }
        self.put(format_args!("{tail}/>\n"));
    }

    pub(crate) fn line(&mut self, points: &[Point], colour: &str, width: f64) {
        self.path(
            points,
            format_args!(r#"" stroke="{colour}" stroke-width="{width}""#),
        );
    }

    pub(crate) fn dashed(&mut self, points: &[Point], colour: &str, width: f64) {
        let dashes = r#"stroke-dasharray="6 4""#;
        self.path(
            points,
            format_args!(r#"" stroke="{colour}" stroke-width="{width}" {dashes}"#),
        );
    }

    pub(crate) fn outline(&mut self, points: &[Point], colour: &str) {
        self.path(points, format_args!(r#"Z" stroke="{colour}""#));
    }

    pub(crate) fn polygon(&mut self, points: &[Point], colour: &str) {
        self.path(points, format_args!(r#"Z" fill="{colour}""#));
    }

    pub(crate) fn disc(&mut self, [x, y]: Point, radius: f64, colour: &str) {
        self.put(format_args!(
            "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius:.2}\" fill=\"{colour}\"/>\n"
        ));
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

    fn sized_text(&mut self, [x, y]: Point, anchor: Anchor, size: f64, text: &str) {
        if text.is_empty() {
            return;
        }
        let (anchor, turn) = match anchor {
            Anchor::Start => ("start", ""),
            Anchor::Middle => ("middle", ""),
            Anchor::End => ("end", ""),
            Anchor::Upright => ("middle", " rotate(-90)"),
        };
        self.put(format_args!(
            "<text transform=\"translate({x:.1} {y:.1}){turn}\" y=\"{:.1}\" font-size=\"{size:.1}\" \
             text-anchor=\"{anchor}\" fill=\"{INK}\">{}</text>\n",
            0.35 * size,
            escape(text)
        ));
    }

    pub(crate) fn image(&mut self, area: Rect, png: &[u8]) {
        self.put(format_args!(
            "<image x=\"{:.2}\" y=\"{:.2}\" width=\"{:.2}\" height=\"{:.2}\" \
             preserveAspectRatio=\"none\" image-rendering=\"optimizeSpeed\" \
             xlink:href=\"data:image/png;base64,{}\"/>\n",
            area.left,
            area.top,
            area.width(),
            area.height(),
            BASE64_STANDARD.encode(png)
        ));
    }

    /// Shows only what `draw` puts inside `boundary`.
    pub(crate) fn clipped<T>(
        &mut self,
        boundary: &[Point],
        draw: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.clips += 1;
        let id = self.clips;
        self.put(format_args!("<clipPath id=\"c{id}\">"));
        self.polygon(boundary, INK);
        self.put(format_args!("</clipPath><g clip-path=\"url(#c{id})\">\n"));
        let result = draw(self);
        self.body.push_str("</g>\n");
        result
    }

    pub(crate) fn finish(self, [width, height]: [f64; 2]) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
             width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"DejaVu Sans, Verdana, sans-serif\" fill=\"none\" stroke-linejoin=\"round\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            self.body
        )
    }
}
