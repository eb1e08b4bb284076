//! The size of a panel's data, from the measured room that its labels take.
//!
//! Each label is set beyond the bounds of what is drawn already, and each panel is placed by its
//! bounds. So nothing is overprinted or cut off, whatever the texts and the aspect.

use crate::canvas::{Anchor, Canvas, Rect};
use crate::text::Paragraph;

/// The space between a label and what it stands beside.
pub(crate) const GAP: f64 = 5.0;
/// Beside a shorter edge, a colour bar or a line of a label is still this long: about 25 letters.
pub(crate) const LEAST_LENGTH: f64 = 160.0;

/// The height of data that are drawn to scale is at most this share of the panel's width.
const TALLEST: f64 = 1.1;
/// Labels squeeze the data to no less than this share of the width. Past that, the panel grows.
const NARROWEST: f64 = 0.35;

/// What sets the height of a panel's data.
#[derive(Clone, Copy)]
pub(crate) enum Proportions {
    /// Width over height.
    Aspect(f64),
    Height(f64),
}

/// A panel without its title, in coordinates of its own.
pub(crate) struct Drawing {
    pub(crate) canvas: Canvas,
    /// Where the data are.
    pub(crate) area: Rect,
    /// The width that it was asked to keep to.
    width: f64,
}

impl Drawing {
    /// An empty panel, whose data leave room within `width` for what `label` draws around them.
    pub(crate) fn new(width: f64, proportions: Proportions, label: impl Fn(&mut Self)) -> Self {
        let empty = |across: f64| {
            let height = match proportions {
                Proportions::Aspect(aspect) => across / aspect,
                Proportions::Height(height) => height,
            };
            Self {
                canvas: Canvas::default(),
                area: Rect::at([0.0; 2], [across, height]),
                width,
            }
        };
        let mut across = match proportions {
            Proportions::Aspect(aspect) => width.min(TALLEST * width * aspect),
            Proportions::Height(_) => width,
        };
        // A smaller area has other ticks and other lines of text, so they are measured again.
        let least = NARROWEST * width;
        while across > least {
            let mut trial = empty(across);
            label(&mut trial);
            match trial.bounds().width() - width {
                excess if excess > 0.0 => across = (across - excess.ceil()).max(least),
                _ => break,
            }
        }
        empty(across)
    }

    /// The least rectangle around the data and every mark.
    pub(crate) fn bounds(&self) -> Rect {
        self.canvas.bounds().fold(self.area, Rect::with)
    }

    /// The place for a block of this size under everything, as near the middle of the data as the
    /// panel's width allows.
    pub(crate) fn below(&self, size: [f64; 2]) -> Rect {
        let bounds = self.bounds();
        let slack = ((self.width.max(bounds.width()) - size[0]) / 2.0).max(0.0);
        let shift = self.area.centre()[0] - bounds.centre()[0];
        let middle = bounds.centre()[0] + shift.min(slack).max(-slack);
        Rect::at([middle - size[0] / 2.0, bounds.bottom + GAP], size)
    }

    /// Sets a text under everything.
    pub(crate) fn caption(&mut self, text: &str, size: f64) {
        let text = Paragraph::new(text, size, self.width);
        let place = self.below([text.width(), text.height()]);
        self.canvas.paragraph(place.centre(), Anchor::Middle, &text);
    }
}
