//! A scalar on a rectangular grid.

use crate::PlotError;
use crate::axis::{Frame, Scale, drawable};
use crate::colour::ColourScale;
use crate::layout::{Drawing, Proportions};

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

    /// Width over height.
    fn aspect(&self) -> f64 {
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

    pub(crate) fn draw(&self, width: f64) -> Result<Drawing, PlotError> {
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
        let label = |drawing: &mut Drawing| {
            if let Some([(x_label, x), (y_label, y)]) = &self.axes {
                let [x, y] = [x, y].map(|range| Scale::new(*range, false, 0.0));
                let area = drawing.area;
                Frame { area, x, y }.draw(drawing, [x_label, y_label], false);
            }
            if let Some(label) = &self.bar {
                colours.bar(drawing, label);
            }
        };
        let mut drawing = Drawing::new(width, Proportions::Aspect(self.aspect()), label);
        let top_down = self.values.chunks(self.columns).rev().flatten().copied();
        colours.paint(&mut drawing.canvas, drawing.area, self.columns, top_down);
        label(&mut drawing);
        Ok(drawing)
    }
}
