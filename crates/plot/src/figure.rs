//! Panels on a page, and the page as a file.

use std::path::Path;

use resvg::{tiny_skia, usvg};

use crate::svg::{Rect, Svg};
use crate::{Chart, HeatMap, PlotError, PoreMap};

/// A PNG has this many pixels to each of the SVG's units, which suits print.
const PNG_SCALE: f32 = 2.0;
const MOST_PIXELS: f32 = 1e8;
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
        let svg = self.svg()?;
        match format {
            Format::Svg => Ok(svg.into_bytes()),
            Format::Png => rasterise(&svg),
        }
    }

    fn svg(&self) -> Result<String, PlotError> {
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
        let mut svg = Svg::default();
        let mut top = 8.0;
        if !self.title.is_empty() {
            svg.heading([page / 2.0, top + 12.0], 16.0, page - 16.0, &self.title);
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
                svg.heading(
                    [space.centre()[0], top - 11.0],
                    14.0,
                    width - 8.0,
                    panel.title(),
                );
                match panel {
                    Picture::Chart(chart) => chart.draw(&mut svg, space)?,
                    Picture::HeatMap(map) => map.draw(&mut svg, space)?,
                    Picture::PoreMap(map) => map.draw(&mut svg, space)?,
                }
            }
            top += height + tallest(Picture::legend_height) + 10.0;
        }
        Ok(svg.finish([page, top]))
    }
}

fn rasterise(svg: &str) -> Result<Vec<u8>, PlotError> {
    let font = usvg::FontdbResolver::new(|| {
        let mut fonts = usvg::fontdb::Database::new();
        fonts.load_font_data(dejavu::sans::regular().to_vec());
        fonts
    });
    let resolvers = usvg::Resolvers {
        font: &font,
        ..Default::default()
    };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers)
        .map_err(PlotError::encoding)?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|s| s * PNG_SCALE);
    let mut pixmap = (width * height <= MOST_PIXELS)
        .then(|| tiny_skia::Pixmap::new(width as u32, height as u32))
        .flatten()
        .ok_or(PlotError::BadData {
            reason: "it is too large for a PNG; ask for SVG",
        })?;
    let enlarge = tiny_skia::Transform::from_scale(PNG_SCALE, PNG_SCALE);
    resvg::render(&tree, enlarge, &mut pixmap.as_mut());

    // The page is opaque, so the alpha channel would only add to the size.
    let rgb: Vec<u8> = (pixmap.data().chunks_exact(4))
        .flat_map(|pixel| [pixel[0], pixel[1], pixel[2]])
        .collect();
    crate::encode_png([pixmap.width(), pixmap.height()], &rgb, |encoder| {
        encoder.set_color(png::ColorType::Rgb);
    })
}
