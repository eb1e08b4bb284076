//! A list of keys under a panel.

use crate::canvas::{Anchor, Canvas, Point};
use crate::layout::Drawing;
use crate::text::{FONT_SIZE, Paragraph};

/// The width of a key and where its middle lies, and the space to the next column and row.
const KEY: f64 = 32.0;
const MIDDLE: f64 = 13.0;
const GAPS: [f64; 2] = [16.0, 4.0];

/// Lists some labels under everything, in as many columns as `width` holds. `key` draws each one's about a point.
pub(crate) fn draw<'a>(
    drawing: &mut Drawing,
    width: f64,
    labels: impl Iterator<Item = &'a str>,
    key: impl Fn(&mut Canvas, usize, Point),
) {
    let labels: Vec<_> = labels
        .map(|label| Paragraph::new(label, FONT_SIZE, width - KEY))
        .collect();
    let [across, down] = GAPS;
    let pitch = KEY + labels.iter().map(Paragraph::width).fold(0.0, f64::max) + across;
    let columns = (((width + across) / pitch) as usize)
        .min(labels.len())
        .max(1);
    let place = drawing.below([columns as f64 * pitch - across, 0.0]);
    let canvas = &mut drawing.canvas;
    let mut top = place.top;
    for (row, labels) in labels.chunks(columns).enumerate() {
        let height = labels.iter().map(Paragraph::height).fold(0.0, f64::max);
        for (column, label) in labels.iter().enumerate() {
            let [x, y] = [place.left + column as f64 * pitch, top + height / 2.0];
            key(canvas, row * columns + column, [x + MIDDLE, y]);
            canvas.paragraph([x + KEY, y], Anchor::Start, label);
        }
        top += height + down;
    }
}
