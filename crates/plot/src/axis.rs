//! Scales, their ticks and labels, and the frame that two of them make.

use crate::canvas::{Anchor, FAINT, INK, Point, Rect};
use crate::layout::{Drawing, GAP, LEAST_LENGTH};
use crate::text::{self, FONT_SIZE, LINE_HEIGHT, Paragraph};

/// The range of values that can be drawn; differences and powers within it stay finite.
const LARGEST: f64 = 1e300;

pub(crate) fn drawable(value: f64, log: bool) -> bool {
    value.abs() <= LARGEST && (!log || value >= 1.0 / LARGEST)
}

/// The least and the greatest of some values.
pub(crate) fn extremes(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    (values.into_iter().map(|v| [v, v])).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// An interval, linear or logarithmic.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The ends, as powers of ten on a logarithmic scale. `low < high`.
    low: f64,
    high: f64,
    log: bool,
}

/// A tick's value and its label, which is empty on a minor tick.
pub(crate) type Tick = (f64, String);

impl Scale {
    /// A scale over `range` and `margin` of its length beyond each end. A single value gets room.
    pub(crate) fn new(range: [f64; 2], log: bool, margin: f64) -> Self {
        let [low, high] = if log { range.map(f64::log10) } else { range };
        let size = low.abs().max(high.abs()).max(if log { 1.0 } else { 0.0 });
        let pad = if high - low > (1e-13 * size).max(1.0 / LARGEST) {
            margin * (high - low)
        } else if log || size < 1.0 / LARGEST {
            0.5
        } else {
            0.05 * size
        };
        Self {
            low: low - pad,
            high: high + pad,
            log,
        }
    }

    /// The same with its high end moved to give it this span.
    pub(crate) fn extended(self, span: f64) -> Self {
        Self {
            high: self.low + span,
            ..self
        }
    }

    pub(crate) fn span(&self) -> f64 {
        self.high - self.low
    }

    /// 0 at the low end and 1 at the high one.
    pub(crate) fn fraction(&self, value: f64) -> f64 {
        let position = if self.log { value.log10() } else { value };
        (position - self.low) / self.span()
    }

    /// Those ticks for an axis of this length, less the labels that would touch their neighbours.
    /// `extent` gives the length of a label along the axis.
    fn spaced_ticks(&self, most: f64, length: f64, extent: impl Fn(&str) -> f64) -> Vec<Tick> {
        let mut ticks = self.ticks(most);
        let mut labelled: Vec<_> = ticks.iter_mut().filter(|tick| !tick.1.is_empty()).collect();
        let are_apart = |low: &Tick, high: &Tick| {
            let distance = (self.fraction(high.0) - self.fraction(low.0)) * length;
            distance >= (extent(&low.1) + extent(&high.1)) / 2.0 + GAP
        };
        let suits = |&stride: &usize| {
            (labelled.iter().zip(&labelled[stride..])).all(|(low, high)| are_apart(low, high))
        };
        let stride = (1..=labelled.len()).find(suits).unwrap_or(1);
        let zero = labelled.iter().position(|tick| tick.0 == 0.0).unwrap_or(0);
        for (index, (_, label)) in labelled.iter_mut().enumerate() {
            if index % stride != zero % stride {
                label.clear();
            }
        }
        ticks
    }

    /// At most about `most` labelled ticks at round values, and any minor ones.
    pub(crate) fn ticks(&self, most: f64) -> Vec<Tick> {
        let most = most.max(3.0);
        let decades = self.span();
        if !self.log {
            return linear_ticks(self.low, self.high, most);
        }
        if decades < 0.8 {
            return linear_ticks(10_f64.powf(self.low), 10_f64.powf(self.high), most.min(6.0));
        }
        let stride = (decades / most).ceil() as i32;
        let plain = self.low > -3.5 && self.high < 4.5;
        let mut ticks = Vec::new();
        for power in self.low.floor() as i32..=self.high.ceil() as i32 {
            for digit in 1..=if decades < 9.0 { 9 } else { 1 } {
                let value = f64::from(digit) * 10_f64.powi(power);
                let labelled = (digit == 1 && power % stride == 0)
                    || (matches!(digit, 2 | 5) && decades < 2.2 && 3.0 * decades <= most + 1.0);
                let label = match digit {
                    _ if !labelled => String::new(),
                    _ if plain => format!("{value:.*}", (-power).max(0) as usize),
                    1 => power_of_ten(power),
                    _ => format!("{digit}×{}", power_of_ten(power)),
                };
                if (-1e-9..=1.0 + 1e-9).contains(&self.fraction(value)) {
                    ticks.push((value, label));
                }
            }
        }
        ticks
    }
}

fn power_of_ten(power: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    "10".chars()
        .chain(power.to_string().chars().map(raise))
        .collect()
}

fn linear_ticks(low: f64, high: f64, most: f64) -> Vec<Tick> {
    let rough = (high - low) / most;
    let mut power = rough.log10().floor() as i32;
    let digit = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|digit| digit * 10_f64.powi(power) >= rough)
        .unwrap_or_else(|| {
            power += 1;
            1.0
        });
    let step = digit * 10_f64.powi(power);
    let leading = low.abs().max(high.abs()).log10().floor() as i32;
    let shown = if (-3..6).contains(&leading) {
        0
    } else {
        leading
    };
    let decimals = (shown - power).max(0) as usize;
    ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
        .map(|k| {
            let value = k as f64 * step;
            let mut label = format!("{:.decimals$}", value / 10_f64.powi(shown)).replace('-', "−");
            if k == 0 {
                label = "0".into();
            } else if shown != 0 {
                label = format!("{label}×{}", power_of_ten(shown));
            }
            (value, label)
        })
        .collect()
}

fn label_width(label: &str) -> f64 {
    text::width(label, FONT_SIZE)
}

/// Two scales on a rectangle of the page.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) area: Rect,
    pub(crate) x: Scale,
    pub(crate) y: Scale,
}

impl Frame {
    pub(crate) fn place(&self, [x, y]: [f64; 2]) -> Point {
        [
            self.area.left + self.x.fraction(x) * self.area.width(),
            self.area.bottom - self.y.fraction(y) * self.area.height(),
        ]
    }

    /// Draws the box, the ticks and the labels, and a line across at each labelled tick if `ruled`.
    pub(crate) fn draw(&self, drawing: &mut Drawing, [x_label, y_label]: [&str; 2], ruled: bool) {
        let Rect {
            left,
            top,
            right,
            bottom,
        } = self.area;
        let (width, height) = (self.area.width(), self.area.height());
        let widths = self
            .x
            .ticks(8.0)
            .into_iter()
            .map(|tick| label_width(&tick.1));
        let room = (widths.fold(0.0, f64::max) + 14.0).max(46.0);
        let x_ticks = self.x.spaced_ticks(width / room, width, label_width);
        let y_ticks = (self.y).spaced_ticks(height / 40.0, height, |_| LINE_HEIGHT * FONT_SIZE);
        let canvas = &mut drawing.canvas;
        let length = |label: &str| if label.is_empty() { 2.5 } else { 5.0 };
        for (value, label) in &x_ticks {
            let x = left + self.x.fraction(*value) * width;
            if ruled && !label.is_empty() {
                canvas.line(&[[x, top], [x, bottom]], FAINT, 0.7);
            }
            canvas.line(&[[x, bottom], [x, bottom + length(label)]], INK, 0.8);
            canvas.text([x, bottom + 15.0], Anchor::Middle, label);
        }
        for (value, label) in &y_ticks {
            let y = bottom - self.y.fraction(*value) * height;
            if ruled && !label.is_empty() {
                canvas.line(&[[left, y], [right, y]], FAINT, 0.7);
            }
            canvas.line(&[[left, y], [left - length(label), y]], INK, 0.8);
            canvas.text([left - 8.0, y], Anchor::End, label);
        }
        canvas.outline(&self.area.corners(), INK);

        let [x, y] = self.area.centre();
        let label = Paragraph::new(x_label, FONT_SIZE, width.max(LEAST_LENGTH));
        let below = drawing.bounds().bottom + GAP + label.height() / 2.0;
        drawing.canvas.paragraph([x, below], Anchor::Middle, &label);
        let label = Paragraph::new(y_label, FONT_SIZE, height.max(LEAST_LENGTH));
        let beside = drawing.bounds().left - GAP - label.height() / 2.0;
        drawing
            .canvas
            .paragraph([beside, y], Anchor::Upright, &label);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(range: [f64; 2], log: bool) -> String {
        let ticks = Scale::new(range, log, 0.0).ticks(5.0);
        let shown = ticks.into_iter().map(|t| t.1).filter(|l| !l.is_empty());
        shown.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_distinct() {
        assert_eq!(labels([-0.45, 0.45], false), "−0.4 −0.2 0 0.2 0.4");
        assert_eq!(labels([1000.01, 1000.13], false), "1000.05 1000.10");
        assert_eq!(
            labels([0.9e-18, 2.1e-18], false),
            "1.0×10⁻¹⁸ 1.5×10⁻¹⁸ 2.0×10⁻¹⁸"
        );
        assert_eq!(labels([1e-12, 1.0], true), "10⁻¹² 10⁻⁹ 10⁻⁶ 10⁻³ 10⁰");
        assert_eq!(labels([2.0, 50.0], true), "2 5 10 20 50");
    }
}
