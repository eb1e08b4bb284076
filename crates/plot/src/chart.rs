//! Lines, markers and error bars on linear or logarithmic axes.

use std::f64::consts::TAU;

use crate::PlotError;
use crate::axis::{Frame, Scale, drawable, extremes};
use crate::canvas::{Canvas, Point, Rect};
use crate::layout::{Drawing, Proportions};
use crate::legend;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, less the pale yellow.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];
/// The frame's height over the panel's width.
const HEIGHT: f64 = 0.64;

/// A set of points in a [`Chart`]. An empty label keeps it out of the legend.
///
/// A point that is not finite, or not positive on a logarithmic axis, is left out and breaks the line.
#[derive(Clone, Debug)]
#[must_use]
pub struct Series {
    label: String,
    points: Vec<[f64; 2]>,
    errors: Option<Vec<f64>>,
    joined: bool,
    dashed: bool,
    marked: bool,
    style: Option<usize>,
}

impl Series {
    /// `[x, y]` points joined by a line.
    pub fn line(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            label: label.into(),
            points: points.into_iter().collect(),
            errors: None,
            joined: true,
            dashed: false,
            marked: false,
            style: None,
        }
    }

    /// `[x, y]` points as markers alone.
    pub fn markers(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            joined: false,
            ..Self::line(label, points).marked()
        }
    }

    /// Marks each point of a line.
    pub fn marked(mut self) -> Self {
        self.marked = true;
        self
    }

    /// Dashes the line.
    pub fn dashed(mut self) -> Self {
        self.dashed = true;
        self
    }

    /// Takes the colour and marker of the series at `index`, to pair two series. Style 6 is black.
    pub fn style(mut self, index: usize) -> Self {
        self.style = Some(index);
        self
    }

    /// Bars this far above and below each point.
    pub fn errors(mut self, errors: impl IntoIterator<Item = f64>) -> Self {
        self.errors = Some(errors.into_iter().collect());
        self
    }

    /// The ends of each point's error bar.
    fn bars(&self) -> impl Iterator<Item = (f64, [f64; 2])> {
        let errors = self.errors.iter().flatten();
        (self.points.iter().zip(errors)).map(|(&[x, y], error)| (x, [y - error, y + error]))
    }

    fn stroke(&self, canvas: &mut Canvas, style: usize, points: &[Point]) {
        let colour = COLOURS[style % COLOURS.len()];
        match (self.joined && points.len() > 1, self.dashed) {
            (true, true) => canvas.dashed(points, colour, 1.3),
            (true, false) => canvas.line(points, colour, 1.7),
            (false, _) => {}
        }
    }
}

/// Markers differ in shape too, for printing in grey.
fn marker(canvas: &mut Canvas, style: usize, [x, y]: Point) {
    let colour = COLOURS[style % COLOURS.len()];
    let (corners, radius, turn) = match style % 5 {
        0 => return canvas.disc([x, y], 3.4, colour),
        1 => (4, 4.3, 0.5),
        2 => (3, 4.8, 0.0),
        3 => (4, 4.4, 0.0),
        _ => (3, 4.8, 0.5),
    };
    let corner = |k| {
        let (sin, cos) = (TAU * (f64::from(k) + turn) / f64::from(corners)).sin_cos();
        [x + radius * sin, y - radius * cos]
    };
    canvas.polygon(&(0..corners).map(corner).collect::<Vec<_>>(), colour);
}

/// A panel of series against two axes. The legend goes below, where it hides no data.
#[derive(Clone, Debug)]
#[must_use]
pub struct Chart {
    pub(crate) title: String,
    labels: [String; 2],
    log: [bool; 2],
    ranges: [Option<[f64; 2]>; 2],
    has_equal_scales: bool,
    series: Vec<Series>,
}

impl Chart {
    /// An empty chart with linear axes.
    pub fn new(x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        Self {
            title: String::new(),
            labels: [x_label.into(), y_label.into()],
            log: [false; 2],
            ranges: [None; 2],
            has_equal_scales: false,
            series: Vec::new(),
        }
    }

    /// A line above the panel.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Makes the x axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.log[0] = true;
        self
    }

    /// Makes the y axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.log[1] = true;
        self
    }

    /// Fixes the x axis, which otherwise spans the data.
    pub fn x_range(mut self, low: f64, high: f64) -> Self {
        self.ranges[0] = Some([low, high]);
        self
    }

    /// Fixes the y axis, which otherwise spans the data.
    pub fn y_range(mut self, low: f64, high: f64) -> Self {
        self.ranges[1] = Some([low, high]);
        self
    }

    /// Gives a unit the same length along two linear axes, by extending one at its high end.
    pub fn equal_scales(mut self) -> Self {
        self.has_equal_scales = true;
        self
    }

    /// Adds a series.
    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    fn shows(&self, point: &[f64; 2]) -> bool {
        drawable(point[0], self.log[0]) && drawable(point[1], self.log[1])
    }

    fn scale(&self, axis: usize) -> Result<Scale, PlotError> {
        let log = self.log[axis];
        if let Some([low, high]) = self.ranges[axis] {
            let valid = drawable(low, log) && drawable(high, log) && low < high;
            PlotError::unless(
                valid,
                "an axis range must rise, and be positive if logarithmic",
            )?;
            return Ok(Scale::new([low, high], log, 0.0));
        }
        let points = self.series.iter().flat_map(|series| {
            let ends = series.bars().flat_map(|(x, ends)| ends.map(|y| [x, y]));
            series.points.iter().copied().chain(ends)
        });
        let range = extremes(points.filter(|p| self.shows(p)).map(|p| p[axis]));
        Ok(Scale::new(range.unwrap_or([1.0, 1.0]), log, 0.05))
    }

    fn styled(&self) -> impl Iterator<Item = (usize, &Series)> {
        let with_style = |(index, series): (usize, &Series)| series.style.unwrap_or(index);
        (self.series.iter().enumerate().map(with_style)).zip(&self.series)
    }

    pub(crate) fn draw(&self, width: f64) -> Result<Drawing, PlotError> {
        let matched = |s: &Series| s.errors.as_ref().is_none_or(|e| e.len() == s.points.len());
        PlotError::unless(
            self.series.iter().all(matched),
            "each point needs one error",
        )?;
        let (x, y) = (self.scale(0)?, self.scale(1)?);
        let frame = |area: Rect| match self.has_equal_scales && self.log == [false; 2] {
            true => {
                let unit = (x.span() / area.width()).max(y.span() / area.height());
                let [x, y] = [
                    x.extended(unit * area.width()),
                    y.extended(unit * area.height()),
                ];
                Frame { area, x, y }
            }
            false => Frame { area, x, y },
        };
        let label = |drawing: &mut Drawing| {
            frame(drawing.area).draw(drawing, [&self.labels[0], &self.labels[1]], true);
        };
        let mut drawing = Drawing::new(width, Proportions::Height(HEIGHT * width), label);
        label(&mut drawing);
        let frame = frame(drawing.area);
        drawing.canvas.clipped(&frame.area.corners(), |canvas| {
            for (style, series) in self.styled() {
                self.draw_series(canvas, &frame, style, series);
            }
        });
        self.draw_legend(&mut drawing, width);
        Ok(drawing)
    }

    fn draw_legend(&self, drawing: &mut Drawing, width: f64) {
        let listed: Vec<_> = self
            .styled()
            .filter(|(_, series)| !series.label.is_empty())
            .collect();
        let labels = listed.iter().map(|(_, series)| series.label.as_str());
        legend::draw(drawing, width, labels, |canvas, index, [x, y]| {
            let (style, series) = listed[index];
            series.stroke(canvas, style, &[[x - 13.0, y], [x + 13.0, y]]);
            if series.marked {
                marker(canvas, style, [x, y]);
            }
        });
    }

    fn draw_series(&self, canvas: &mut Canvas, frame: &Frame, style: usize, series: &Series) {
        // Far outside the frame, renderers lose precision.
        let place = |point: [f64; 2]| frame.place(point).map(|c| c.clamp(-1e6, 1e6));
        for (x, [low, high]) in series.bars().filter(|&(x, ends)| self.shows(&[x, ends[1]])) {
            let [across, top] = place([x, high]);
            let bottom = match self.shows(&[x, low]) {
                true => place([x, low])[1],
                false => frame.area.bottom + 2.0,
            };
            let colour = COLOURS[style % COLOURS.len()];
            canvas.line(&[[across, top], [across, bottom]], colour, 1.1);
            for y in [top, bottom] {
                canvas.line(&[[across - 4.0, y], [across + 4.0, y]], colour, 1.1);
            }
        }
        for run in series.points.split(|point| !self.shows(point)) {
            let run: Vec<Point> = run.iter().copied().map(place).collect();
            series.stroke(canvas, style, &run);
            if series.marked || run.len() == 1 {
                run.iter().for_each(|&point| marker(canvas, style, point));
            }
        }
    }
}
