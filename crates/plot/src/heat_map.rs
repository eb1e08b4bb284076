//! A scalar on a rectangular grid.

use crate::PlotError;
use crate::axis::{AXES_ROOM, Frame, Scale, drawable};
use crate::canvas::{Canvas, Rect};
use crate::colour::{BAR_ROOM, ColourScale};

/// A panel that colours a grid of values, to scale. Cells that are NaN are left blank.
///
/// ```
/// use poreflux_plot::{Figure, Format, HeatMap};
///
/// let map = HeatMap::new(3, vec![0.0, 0.2, 0.4, f64::NAN, 0.7, 1.0])
///     .axes("x", [0.0, 3.0], "z", [0.0, 2.0])
///     .colour_bar("capture probability");
/// assert!(Figure::new(map).render(Format::Png)?.starts_with(b"\x89PNG"));
/// # Ok::<(), poreflux_plot::PlotError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct HeatMap {
    pub(crate) title: String,
    values: Vec<f64>,
    columns: usize,
    axes: Option<[(String, [f64; 2]); 2]>,
    bar: Option<String>,
    range: Option<[f64; 2]>,
    diverging: bool,
}

impl HeatMap {
    /// Rows of `columns` values each, from the lowest y up, each row from the lowest x.
    pub fn new(columns: usize, values: Vec<f64>) -> Self {
        Self {
            title: String::new(),
            values,
            columns,
            axes: None,
            bar: None,
            range: None,
            diverging: false,
        }
    }

    /// A line above the panel.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Adds axes, each as a label and the outer edges of its first and last cells.
    pub fn axes(mut self, x_label: &str, x: [f64; 2], y_label: &str, y: [f64; 2]) -> Self {
        self.axes = Some([(x_label.into(), x), (y_label.into(), y)]);
        self
    }

    /// Adds a colour bar.
    pub fn colour_bar(mut self, label: impl Into<String>) -> Self {
        self.bar = Some(label.into());
        self
    }

    /// Fixes the values at the ends of the colour scale, which otherwise spans the data.
    pub fn range(mut self, low: f64, high: f64) -> Self {
        self.range = Some([low, high]);
        self
    }

    /// Colours negative values blue and positive ones red, symmetrically about zero.
    pub fn diverging(mut self) -> Self {
        self.diverging = true;
        self
    }

    /// About how much width and height the axes and the colour bar take.
    pub(crate) fn margins(&self) -> [f64; 2] {
        let [width, height] = if self.axes.is_some() {
            AXES_ROOM
        } else {
            [12.0; 2]
        };
        [width + self.bar.as_ref().map_or(0.0, |_| BAR_ROOM), height]
    }

    /// Width over height.
    pub(crate) fn aspect(&self) -> f64 {
        let aspect = match &self.axes {
            Some([(_, x), (_, y)]) => (x[1] - x[0]) / (y[1] - y[0]),
            None => self.columns as f64 * self.columns as f64 / self.values.len() as f64,
        };
        // A sliver is stretched to stay legible; its axes still tell the truth.
        if aspect > 0.0 {
            aspect.clamp(0.1, 10.0)
        } else {
            1.0
        }
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, space: Rect) -> Result<(), PlotError> {
        let whole = !self.values.is_empty() && self.values.len().is_multiple_of(self.columns);
        PlotError::unless(whole, "a heat map needs whole rows of values")?;
        let mut ranges = (self.axes.iter().flatten().map(|axis| axis.1)).chain(self.range);
        let rises =
            |[low, high]: [f64; 2]| drawable(low, false) && drawable(high, false) && low < high;
        PlotError::unless(
            ranges.all(rises),
            "a heat map's ranges must be finite and rise",
        )?;

        let colours = ColourScale::new(&self.values, self.range, self.diverging);
        let bar_room = self.bar.as_ref().map_or(0.0, |_| colours.bar_room());
        let space = space.inset([0.0, 0.0, bar_room, 0.0]);
        let frame = self.axes.as_ref().map(|[(_, x), (_, y)]| {
            let mut frame = Frame::within(
                space,
                Scale::new(*x, false, 0.0),
                Scale::new(*y, false, 0.0),
            );
            frame.area = frame.area.fit(self.aspect());
            frame
        });
        let area = frame.map_or(space.inset([6.0; 4]).fit(self.aspect()), |frame| frame.area);
        let top_down = self.values.chunks(self.columns).rev().flatten().copied();
        colours.paint(canvas, area, self.columns, top_down);
        if let (Some(frame), Some([(x_label, _), (y_label, _)])) = (frame, &self.axes) {
            frame.draw(canvas, [x_label, y_label], false);
        }
        if let Some(label) = &self.bar {
            colours.bar(canvas, area, label);
        }
        Ok(())
    }
}
