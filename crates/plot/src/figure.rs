//! Panels on a page, and the page as a file.

use std::path::Path;

use crate::canvas::{Canvas, Rect};
use crate::{Chart, HeatMap, PlotError, PoreMap, raster, svg};

const TITLE_HEIGHT: f64 = 26.0;

/// A file format for pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Scalable vector graphics.
    Svg,
    /// Portable network graphics.
    Png,
}

impl Format {
    /// The format that a file name's extension asks for, in any letter case.
    pub fn from_path(path: &Path) -> Result<Self, PlotError> {
        match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("svg") => Ok(Self::Svg),
            Some(extension) if extension.eq_ignore_ascii_case("png") => Ok(Self::Png),
            _ => Err(PlotError::UnknownFormat {
                name: path.display().to_string(),
            }),
        }
    }
}

/// One picture in a [`Figure`]: a [`Chart`], a [`HeatMap`] or a [`PoreMap`], by `.into()`.
#[derive(Clone, Debug)]
pub struct Panel<'a>(Picture<'a>);

#[derive(Clone, Debug)]
enum Picture<'a> {
    Chart(Chart),
    HeatMap(HeatMap),
    PoreMap(PoreMap<'a>),
}

impl From<Chart> for Panel<'_> {
    fn from(chart: Chart) -> Self {
        Self(Picture::Chart(chart))
    }
}

impl From<HeatMap> for Panel<'_> {
    fn from(map: HeatMap) -> Self {
        Self(Picture::HeatMap(map))
    }
}

impl<'a> From<PoreMap<'a>> for Panel<'a> {
    fn from(map: PoreMap<'a>) -> Self {
        Self(Picture::PoreMap(map))
    }
}

impl Picture<'_> {
    fn title(&self) -> &str {
        match self {
            Self::Chart(chart) => &chart.title,
            Self::HeatMap(map) => &map.title,
            Self::PoreMap(map) => &map.title,
        }
    }

    /// The height that suits a width, without title and legend.
    fn height(&self, width: f64) -> f64 {
        let (aspect, margins) = match self {
            Self::Chart(_) => return 0.72 * width,
            Self::HeatMap(map) => (map.aspect(), map.margins()),
            Self::PoreMap(map) => (map.aspect(), map.margins()),
        };
        ((width - margins[0]) / aspect + margins[1]).clamp(0.25 * width, 1.2 * width)
    }

    fn legend_height(&self, width: f64) -> f64 {
        match self {
            Self::Chart(chart) => chart.legend_shape(width).2,
            _ => 0.0,
        }
    }
}

/// A page of panels.
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure<'a> {
    title: String,
    columns: usize,
    panels: Vec<Picture<'a>>,
}

impl<'a> Figure<'a> {
    /// A figure of one panel.
    pub fn new(panel: impl Into<Panel<'a>>) -> Self {
        Self::grid(1, [panel.into()])
    }

    /// Panels in rows of `columns`.
    pub fn grid(columns: usize, panels: impl IntoIterator<Item = Panel<'a>>) -> Self {
        Self {
            title: String::new(),
            columns,
            panels: panels.into_iter().map(|panel| panel.0).collect(),
        }
    }

    /// A line above all the panels.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// The contents of a file. The same figure always gives the same bytes.
    pub fn render(&self, format: Format) -> Result<Vec<u8>, PlotError> {
        let (canvas, size) = self.draw()?;
        match format {
            Format::Svg => svg::write(&canvas, size),
            Format::Png => raster::write(&canvas, size),
        }
    }

    fn draw(&self) -> Result<(Canvas, [f64; 2]), PlotError> {
        let columns = self.columns.min(self.panels.len());
        PlotError::unless(columns > 0, "a figure needs a panel and a column")?;
        let width = match (columns, &self.panels[0]) {
            (1, Picture::Chart(_)) => 620.0,
            (1, Picture::PoreMap(map)) if map.aspect() > 1.5 => 960.0,
            (1, _) => 760.0,
            (_, Picture::Chart(_)) => (960.0 / columns as f64).max(400.0),
            _ => (960.0 / columns as f64).max(160.0).round(),
        };
        let page = width * columns as f64 + 12.0;
        let mut canvas = Canvas::default();
        let mut top = 8.0;
        if !self.title.is_empty() {
            canvas.heading([page / 2.0, top + 12.0], 16.0, page - 16.0, &self.title);
            top += TITLE_HEIGHT + 4.0;
        }
        for row in self.panels.chunks(columns) {
            let tallest = |of: fn(&Picture<'a>, f64) -> f64| {
                row.iter()
                    .map(|panel| of(panel, width))
                    .fold(0.0, f64::max)
                    .ceil()
            };
            if row.iter().any(|panel| !panel.title().is_empty()) {
                top += TITLE_HEIGHT;
            }
            let height = tallest(Picture::height);
            for (column, panel) in row.iter().enumerate() {
                let space = Rect::at([6.0 + column as f64 * width, top], [width, height]);
                canvas.heading(
                    [space.centre()[0], top - 11.0],
                    14.0,
                    width - 8.0,
                    panel.title(),
                );
                match panel {
                    Picture::Chart(chart) => chart.draw(&mut canvas, space)?,
                    Picture::HeatMap(map) => map.draw(&mut canvas, space)?,
                    Picture::PoreMap(map) => map.draw(&mut canvas, space)?,
                }
            }
            top += height + tallest(Picture::legend_height) + 10.0;
        }
        Ok((canvas, [page, top]))
    }
}
