//! Pores drawn to scale.

use poreflux_geometry::{PoreSet, Surface};

use crate::PlotError;
use crate::axis::{Frame, Scale, extremes};
use crate::canvas::{Canvas, FAINT, INK, Rect};
use crate::colour::ColourScale;
use crate::layout::{Drawing, Proportions};
use crate::legend;
use crate::projection::Projection;
use crate::view::{Pixels, SMALLEST, THINNEST, View, cell, stretch};

/// At most this many pores, the largest, are shapes. The rest share one image of a fixed size.
const MOST_SHAPES: usize = 3000;
const CAPTION_SIZE: f64 = 10.0;
const KEY_RADIUS: f64 = 5.0;
const PLAIN: &str = "#0072b2";
const SURFACE: &str = "#f2f2f2";

/// A panel of pores to scale: on the plane, in their periodic cell, or on an equal-area map
/// of the sphere. The file stays small however many there are.
#[derive(Clone, Debug)]
#[must_use]
pub struct PoreMap<'a> {
    pub(crate) title: String,
    pores: &'a PoreSet,
    values: Option<(&'a [f64], String)>,
    sets: Option<(&'a [usize], &'a [String])>,
    unit: String,
    per_length: f64,
    projection: Projection,
}

impl<'a> PoreMap<'a> {
    /// The pores, all in one colour.
    pub fn new(pores: &'a PoreSet) -> Self {
        Self {
            title: String::new(),
            pores,
            values: None,
            sets: None,
            unit: String::new(),
            per_length: 1.0,
            projection: Projection::Mollweide,
        }
    }

    /// A line above the panel.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Colours each pore by its value, and adds a colour bar with this label.
    pub fn values(mut self, values: &'a [f64], label: impl Into<String>) -> Self {
        self.values = Some((values, label.into()));
        self.sets = None;
        self
    }

    /// Colours each pore by its set's place among some names, which a legend lists.
    pub fn sets(mut self, of_pore: &'a [usize], names: &'a [String]) -> Self {
        self.sets = Some((of_pore, names));
        self.values = None;
        self
    }

    /// Shows lengths in the unit `name`, of which `per_length` make one of the set's own.
    pub fn length_unit(mut self, name: impl Into<String>, per_length: f64) -> Self {
        self.unit = name.into();
        self.per_length = per_length;
        self
    }

    /// Shows the near side of a sphere as a globe, in place of the map.
    pub fn globe(mut self) -> Self {
        self.projection = Projection::Globe;
        self
    }

    /// Width over height.
    pub(crate) fn aspect(&self) -> f64 {
        match (self.pores.surface(), self.projection) {
            (Surface::Sphere { .. }, Projection::Mollweide) => 2.0,
            (Surface::Sphere { .. }, Projection::Globe) => 1.0,
            _ => {
                let [x, y] = self.extent();
                (x[1] - x[0]) / (y[1] - y[0])
            }
        }
    }

    /// The ranges of x and y on a plane: with a margin, and at most three times as long as wide.
    fn extent(&self) -> [[f64; 2]; 2] {
        let ranges = [0, 1].map(|k| {
            let range = match self.pores.surface() {
                Surface::Periodic(lattice) => extremes(cell(&lattice).map(|corner| corner[k])),
                _ => Some(self.pores.bounds(k)),
            };
            range.unwrap_or([0.0, 1.0])
        });
        let rounding = |[low, high]: [f64; 2]| 1e-11 * low.abs().max(high.abs());
        let longest = (ranges.iter().map(|&r| (r[1] - r[0]).max(rounding(r)))).fold(0.0, f64::max);
        ranges.map(|[low, high]| {
            let half = (high - low).max(longest / 3.0) / 2.0 + 0.03 * longest;
            [(low + high) / 2.0 - half, (low + high) / 2.0 + half]
        })
    }

    pub(crate) fn draw(&self, width: f64) -> Result<Drawing, PlotError> {
        let values = self.values.as_ref().map(|(values, _)| *values);
        let matched = values.is_none_or(|values| values.len() == self.pores.len());
        PlotError::unless(matched, "each pore needs one value")?;
        let is_named = |(of_pore, names): (&[usize], &[String])| {
            of_pore.len() == self.pores.len() && of_pore.iter().all(|&set| set < names.len())
        };
        PlotError::unless(
            self.sets.is_none_or(is_named),
            "each pore needs one named set",
        )?;
        let sane = (1e-100..=1e100).contains(&self.per_length);
        PlotError::unless(sane, "the length unit must be positive and finite")?;

        let colours = match self.sets {
            Some((_, names)) => ColourScale::of_sets(names.len()),
            None => ColourScale::new(values.unwrap_or(&[]), None, false),
        };
        let label = |drawing: &mut Drawing| self.label(drawing, &colours);
        let mut drawing = Drawing::new(width, Proportions::Aspect(self.aspect()), label);
        let view = self.view(drawing.area);
        let canvas = &mut drawing.canvas;
        let boundary = view.boundary();
        canvas.polygon(&boundary, SURFACE);
        if let View::Round(area, projection, _) = view {
            for line in projection.graticule() {
                canvas.line(&stretch(area, line), FAINT, 0.8);
            }
        }
        canvas.clipped(&boundary, |canvas| self.draw_pores(canvas, &view, &colours));
        canvas.outline(&boundary, INK);
        label(&mut drawing);
        if let Some((_, names)) = self.sets {
            let key = |canvas: &mut Canvas, set: usize, at| {
                canvas.disc(at, KEY_RADIUS, &colours.colour(set as f64))
            };
            legend::draw(&mut drawing, width, names.iter().map(String::as_str), key);
        }
        drawing.caption(&self.caption(&view), CAPTION_SIZE);
        Ok(drawing)
    }

    /// Draws the axes and the colour bar.
    fn label(&self, drawing: &mut Drawing, colours: &ColourScale) {
        if let View::Flat(frame, ..) = self.view(drawing.area) {
            let label = |axis| match self.unit.as_str() {
                "" => String::from(axis),
                unit => format!("{axis} ({unit})"),
            };
            frame.draw(drawing, [&label("x"), &label("y")], false);
        }
        if let Some((_, label)) = &self.values {
            colours.bar(drawing, label);
        }
    }

    fn view(&self, area: Rect) -> View {
        let lattice = match self.pores.surface() {
            Surface::Sphere { radius } => return View::Round(area, self.projection, radius),
            Surface::Periodic(lattice) => Some(lattice),
            _ => None,
        };
        let scale = |range: [f64; 2]| Scale::new(range.map(|c| c * self.per_length), false, 0.0);
        let [x, y] = self.extent().map(scale);
        View::Flat(Frame { area, x, y }, lattice, self.per_length)
    }

    fn caption(&self, view: &View) -> String {
        let mut notes = Vec::new();
        match *view {
            View::Round(_, Projection::Mollweide, radius) => {
                let radius = radius * self.per_length;
                let digits = (3.0 - radius.log10().floor()).max(0.0) as usize;
                let size = match (1e-3..1e6).contains(&radius) {
                    true => format!("{radius:.digits$} {}", self.unit),
                    false => format!("{radius:.3e} {}", self.unit),
                };
                notes.push(format!(
                    "Equal-area map of a sphere of radius {}.",
                    size.trim_end()
                ));
                notes.push("Grid lines are 30° apart; +z is up and +x is at the centre.".into());
            }
            View::Flat(_, Some(_), _) => notes.push("One periodic cell.".into()),
            _ => {}
        }
        let magnification = view.magnification();
        let is_enlarged = |pore| {
            let [long, short] = self.pores.semi_axes(pore).map(|own| own * magnification);
            long < SMALLEST || short < THINNEST
        };
        if (0..self.pores.len()).any(is_enlarged) {
            notes.push("Pores too small to see are enlarged.".into());
        }
        notes.join(" ")
    }

    fn draw_pores(&self, canvas: &mut Canvas, view: &View, colours: &ColourScale) {
        let pores = self.pores.pores();
        let mut bulk = 0.0;
        if pores.len() > MOST_SHAPES {
            let mut radii: Vec<f64> = pores.iter().map(|pore| pore.radius).collect();
            let first_left_out = *radii
                .select_nth_unstable_by(MOST_SHAPES, |a, b| b.total_cmp(a))
                .1;
            // Pores that are like the many stay with them, so that all look alike.
            bulk = (1.2 * first_left_out).max(2.0 * SMALLEST / view.magnification());
        }
        let value = |k: usize| {
            let set = self.sets.map(|(of_pore, _)| of_pore[k] as f64);
            set.or(self.values.as_ref().map(|(values, _)| values[k]))
        };
        for (k, _) in pores.iter().enumerate().filter(|(_, p)| p.radius > bulk) {
            let colour = value(k).map_or(PLAIN.into(), |value| colours.colour(value));
            view.shape(canvas, self.pores, k, &colour);
        }
        if bulk > 0.0 {
            let mut pixels = Pixels::new(view.area());
            for (k, _) in pores.iter().enumerate().filter(|(_, p)| p.radius <= bulk) {
                // Without values, this point of the colour scale is a plain blue.
                view.sample(self.pores, k, |point| {
                    pixels.add(point, value(k).unwrap_or(0.35), self.sets.is_none())
                });
            }
            colours.paint(canvas, view.area(), pixels.columns, pixels.means());
        }
    }
}
