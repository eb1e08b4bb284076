//! Colours for values: the scale, its bar, and grids of values as images.

use crate::PlotError;
use crate::axis::{Scale, drawable, extremes, widest};
use crate::svg::{Anchor, INK, Rect, Svg};

/// Few enough for a dense map to compress, and enough to look continuous.
const LEVELS: usize = 64;
const BAR_WIDTH: f64 = 14.0;
/// The usual width of a bar with its labels.
pub(crate) const BAR_ROOM: f64 = 84.0;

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
        svg: &mut Svg,
        area: Rect,
        columns: usize,
        values: impl Iterator<Item = f64>,
    ) -> Result<(), PlotError> {
        let pixels = values.map(|value| self.level(value).map_or(0, |level| level as u8 + 1));
        svg.image(area, &self.encode(columns, &pixels.collect::<Vec<u8>>())?);
        Ok(())
    }

    /// An indexed PNG in which 0 is clear, and the palette follows.
    fn encode(&self, columns: usize, pixels: &[u8]) -> Result<Vec<u8>, PlotError> {
        let colours = self.palette.iter().flat_map(colorous::Color::as_array);
        let size = [columns, pixels.len() / columns].map(|length| length as u32);
        crate::encode_png(size, pixels, |encoder| {
            encoder.set_color(png::ColorType::Indexed);
            encoder.set_palette([255; 3].into_iter().chain(colours).collect::<Vec<u8>>());
            encoder.set_trns(vec![0]);
        })
    }

    /// The width that [`bar`](Self::bar) takes.
    pub(crate) fn bar_room(&self) -> f64 {
        widest(&self.scale.ticks(7.0)) + BAR_WIDTH + 42.0
    }

    /// Draws the labelled bar to the right of `beside`.
    pub(crate) fn bar(&self, svg: &mut Svg, beside: Rect, label: &str) -> Result<(), PlotError> {
        let height = beside.height().max(160.0);
        let middle = beside.centre()[1];
        let bar = Rect::at(
            [beside.right + 18.0, middle - height / 2.0],
            [BAR_WIDTH, height],
        );
        let levels: Vec<u8> = (1..=LEVELS as u8 + 1).rev().collect();
        svg.image(bar, &self.encode(1, &levels)?);
        svg.outline(&bar.corners(), INK);
        let ticks = self.scale.ticks(7.0);
        for (value, text) in &ticks {
            let y = bar.bottom - self.scale.fraction(*value) * height;
            svg.line(&[[bar.right, y], [bar.right + 4.0, y]], INK, 0.8);
            svg.text([bar.right + 7.0, y], Anchor::Start, text);
        }
        svg.text(
            [bar.right + widest(&ticks) + 20.0, middle],
            Anchor::Upright,
            label,
        );
        Ok(())
    }
}
