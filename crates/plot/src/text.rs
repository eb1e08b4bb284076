//! How much room text takes in the built-in font, and where a long line breaks.

use std::sync::LazyLock;

use ttf_parser::Face;

pub(crate) const FONT_SIZE: f64 = 12.0;
/// How far a text's baseline lies below its middle, over its size.
pub(crate) const BASELINE: f64 = 0.35;
/// A line's height over its size: the font's 0.93 above the baseline and 0.24 below, and a little air.
pub(crate) const LINE_HEIGHT: f64 = 1.2;

pub(crate) static FONT: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is valid"));

/// The letters that are set for `text`.
pub(crate) fn letters(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() { ' ' } else { c })
}

/// A letter that the font lacks counts as a square, as a viewer of an SVG would set an ideograph.
pub(crate) fn width(text: &str, size: f64) -> f64 {
    let square = FONT.units_per_em();
    let advance = |letter| FONT.glyph_hor_advance(FONT.glyph_index(letter)?);
    let advances = letters(text).map(|letter| f64::from(advance(letter).unwrap_or(square)));
    advances.sum::<f64>() * size / f64::from(square)
}

/// Text in as many lines as it needs. An empty text has none.
pub(crate) struct Paragraph<'a> {
    pub(crate) lines: Vec<&'a str>,
    pub(crate) size: f64,
}

impl<'a> Paragraph<'a> {
    /// Lines no longer than `room`, broken at spaces where there are any.
    pub(crate) fn new(text: &'a str, size: f64, room: f64) -> Self {
        let mut lines = Vec::new();
        let mut rest = text.trim_matches(' ');
        while !rest.is_empty() {
            let (line, after) = rest.split_at(line_end(rest, size, room));
            lines.push(line.trim_end_matches(' '));
            rest = after.trim_start_matches(' ');
        }
        Self { lines, size }
    }

    pub(crate) fn width(&self) -> f64 {
        let widths = self.lines.iter().map(|line| width(line, self.size));
        widths.fold(0.0, f64::max)
    }

    pub(crate) fn height(&self) -> f64 {
        self.lines.len() as f64 * LINE_HEIGHT * self.size
    }
}

/// The length in bytes of the first line, which holds at least one letter.
fn line_end(text: &str, size: f64, room: f64) -> usize {
    let mut length = 0.0;
    let mut last_space = None;
    for (place, letter) in text.char_indices() {
        if letter == ' ' {
            last_space = Some(place);
        }
        length += width(letter.encode_utf8(&mut [0; 4]), size);
        if length > room && place > 0 {
            return last_space.unwrap_or(place);
        }
    }
    text.len()
}
