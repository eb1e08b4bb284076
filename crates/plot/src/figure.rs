//! Panels on a page, and the page as a file.

use std::path::Path;

use crate::canvas::{Anchor, Canvas};
use crate::layout::{Drawing, GAP};
use crate::text::Paragraph;
use crate::{Chart, HeatMap, PlotError, PoreMap, raster, svg};

const TITLE_SIZE: f64 = 16.0;
const PANEL_TITLE_SIZE: f64 = 14.0;
/// The space between panels, and around them all.
const MARGIN: f64 = 12.0;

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

    fn draw(&self, width: f64) -> Result<Drawing, PlotError> {
        match self {
            Self::Chart(chart) => chart.draw(width),
            Self::HeatMap(map) => map.draw(width),
            Self::PoreMap(map) => map.draw(width),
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
        let usual = match (columns, &self.panels[0]) {
            (1, Picture::Chart(_)) => 620.0,
            (1, Picture::PoreMap(map)) if map.aspect() > 1.5 => 960.0,
            (1, _) => 760.0,
            (_, Picture::Chart(_)) => (960.0 / columns as f64).max(400.0),
            _ => (960.0 / columns as f64).max(160.0).round(),
        };
        let drawings = self.panels.iter().map(|panel| panel.draw(usual - MARGIN));
        let drawings = drawings.collect::<Result<Vec<_>, _>>()?;
        let widths = drawings.iter().map(|drawing| drawing.bounds().width());
        let width = widths.fold(usual - MARGIN, f64::max).round();

        let page_width = (width + MARGIN) * columns as f64 + MARGIN;
        let mut page = Page {
            canvas: Canvas::default(),
            top: MARGIN,
        };
        let title = Paragraph::new(&self.title, TITLE_SIZE, page_width - 2.0 * MARGIN);
        page.add_titles(&[title], page_width - 2.0 * MARGIN);
        let mut drawings = drawings.into_iter();
        for row in self.panels.chunks(columns) {
            let title = |panel| Paragraph::new(Picture::title(panel), PANEL_TITLE_SIZE, width);
            page.add_titles(&row.iter().map(title).collect::<Vec<_>>(), width);
            page.add_panels(drawings.by_ref().take(columns).collect(), width);
        }
        Ok((page.canvas, [page_width, page.top.ceil()]))
    }
}

/// A page that is filled from the top, with rows in columns of equal width.
struct Page {
    canvas: Canvas,
    /// Where the next row starts.
    top: f64,
}

impl Page {
    fn middle_of(column: usize, width: f64) -> f64 {
        MARGIN + column as f64 * (width + MARGIN) + width / 2.0
    }

    /// Their last lines are level.
    fn add_titles(&mut self, titles: &[Paragraph<'_>], width: f64) {
        let height = titles.iter().map(Paragraph::height).fold(0.0, f64::max);
        for (column, title) in titles.iter().enumerate() {
            let at = [
                Self::middle_of(column, width),
                self.top + height - title.height() / 2.0,
            ];
            self.canvas.paragraph(at, Anchor::Middle, title);
        }
        if height > 0.0 {
            self.top += height + GAP;
        }
    }

    /// The middles of their data are level.
    fn add_panels(&mut self, drawings: Vec<Drawing>, width: f64) {
        let above = |drawing: &Drawing| drawing.area.centre()[1] - drawing.bounds().top;
        let level = self.top + drawings.iter().map(above).fold(0.0, f64::max);
        for (column, drawing) in drawings.into_iter().enumerate() {
            let bounds = drawing.bounds();
            // Whole units keep a frame's left and top edges sharp in a PNG.
            let origin = [
                (Self::middle_of(column, width) - bounds.centre()[0]).round(),
                (level - drawing.area.centre()[1]).round(),
            ];
            self.top = self.top.max(origin[1] + bounds.bottom + MARGIN);
            self.canvas.place(drawing.canvas, origin);
        }
    }
}
