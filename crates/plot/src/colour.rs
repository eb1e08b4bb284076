//! Colours for values: the scale, its bar, and grids of values as images.

use crate::axis::{Scale, drawable, extremes};
use crate::canvas::{Anchor, Canvas, INK, Image, Rect};
use crate::layout::{Drawing, GAP, LEAST_LENGTH};
use crate::text::{FONT_SIZE, Paragraph};

/// Few enough for a dense map to compress, and enough to look continuous.
const LEVELS: usize = 64;
const BAR_WIDTH: f64 = 14.0;
/// The least space between the data and their bar.
const BAR_DISTANCE: f64 = 18.0;

/// Viridis, or blue to red about zero. Colour-blind readers can order both.
pub(crate) struct ColourScale {
    scale: Scale,
    palette: Vec<colorous::Color>,
}

impl ColourScale {
    pub(crate) fn new(values: &[f64], range: Option<[f64; 2]>, diverging: bool) -> Self {
        let found = || extremes(values.iter().copied().filter(|&v| drawable(v, false)));
        let [mut low, mut high] = range.or_else(found).unwrap_or([0.0, 1.0]);
        if diverging {
            high = high.abs().max(low.abs());
            low = -high;
        } else if high - low < 1e-6 * high.abs() {
            // A solver's noise on equal values must not look like a pattern.
            high = low;
        }
        let colour = |level| match diverging {
            true => colorous::RED_BLUE.eval_rational(LEVELS - level, LEVELS + 1),
            false => colorous::VIRIDIS.eval_rational(level, LEVELS + 1),
        };
        Self {
            scale: Scale::new([low, high], false, 0.0),
            palette: (0..=LEVELS).map(colour).collect(),
        }
    }

    /// A colour for each of the values 0, 1, 2, … below `count`: Tableau's ten, or hues far apart in turn.
    pub(crate) fn of_sets(count: usize) -> Self {
        let colour = |set: usize| match count <= colorous::TABLEAU10.len() {
            true => colorous::TABLEAU10[set % colorous::TABLEAU10.len()],
            false => colorous::SINEBOW.eval_continuous((set as f64 * 0.618_034).fract()),
        };
        Self {
            scale: Scale::new([0.0, LEVELS as f64], false, 0.0),
            palette: (0..=LEVELS).map(colour).collect(),
        }
    }

    /// The palette index; `None` for a masked value.
    fn level(&self, value: f64) -> Option<usize> {
        let fraction = self.scale.fraction(value).clamp(0.0, 1.0);
        drawable(value, false).then(|| (fraction * LEVELS as f64).round() as usize)
    }

    pub(crate) fn colour(&self, value: f64) -> String {
        match self.level(value) {
            Some(level) => format!("#{:x}", self.palette[level]),
            None => "#999999".into(),
        }
    }

    /// Paints rows of values, the top one first. Masked values are left clear.
    pub(crate) fn paint(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        columns: usize,
        values: impl Iterator<Item = f64>,
    ) {
        let pixels = values.map(|value| self.level(value).map_or(0, |level| level as u8 + 1));
        canvas.image(area, self.image(columns, pixels.collect()));
    }

    fn image(&self, columns: usize, pixels: Vec<u8>) -> Image {
        let palette = self.palette.iter().map(colorous::Color::as_array).collect();
        Image {
            columns,
            pixels,
            palette,
        }
    }

    /// Draws the labelled bar to the right of everything.
    pub(crate) fn bar(&self, drawing: &mut Drawing, label: &str) {
        let height = drawing.area.height().max(LEAST_LENGTH);
        let middle = drawing.area.centre()[1];
        let left = (drawing.bounds().right + GAP).max(drawing.area.right + BAR_DISTANCE);
        let bar = Rect::at([left, middle - height / 2.0], [BAR_WIDTH, height]);
        let canvas = &mut drawing.canvas;
        let levels: Vec<u8> = (1..=LEVELS as u8 + 1).rev().collect();
        canvas.image(bar, self.image(1, levels));
        canvas.outline(&bar.corners(), INK);
        for (value, text) in &self.scale.ticks(7.0) {
            let y = bar.bottom - self.scale.fraction(*value) * height;
            canvas.line(&[[bar.right, y], [bar.right + 4.0, y]], INK, 0.8);
            canvas.text([bar.right + 7.0, y], Anchor::Start, text);
        }
        let label = Paragraph::new(label, FONT_SIZE, height);
        let beside = drawing.bounds().right + GAP + label.height() / 2.0;
        drawing
            .canvas
            .paragraph([beside, middle], Anchor::Upright, &label);
    }
}
