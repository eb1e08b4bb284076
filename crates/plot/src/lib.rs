//! Charts, pore maps and heat maps, as SVG or PNG.
//!
//! A [`Figure`] holds one or more panels. It is written as SVG, and a PNG is that SVG rendered
//! with a bundled font, so the two agree and neither needs fonts on the machine.
//!
//! ```
//! use poreflux_geometry::layout;
//! use poreflux_plot::{Chart, Figure, Format, PoreMap, Series};
//!
//! let pores = layout::fibonacci(51, 0.08)?;
//! let heights: Vec<f64> = pores.pores().iter().map(|pore| pore.centre[2]).collect();
//! let map = PoreMap::new(&pores).values(&heights, "height");
//! let chart = Chart::new("degree", "error")
//!     .log_y()
//!     .series(Series::line("two discs", [[0.0, 1e-3], [2.0, 2e-6], [4.0, 5e-9]]).marked());
//!
//! let svg = Figure::grid(2, [map.into(), chart.into()]).render(Format::Svg)?;
//! assert!(svg.starts_with(b"<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod axis;
mod canvas;
mod chart;
mod colour;
mod figure;
mod heat_map;
mod layout;
mod legend;
mod pore_map;
mod projection;
mod raster;
mod svg;
mod text;
mod view;

pub use chart::{Chart, Series};
pub use figure::{Figure, Format, Panel};
pub use heat_map::HeatMap;
pub use pore_map::PoreMap;

/// Why a figure could not be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlotError {
    /// A file name says neither SVG nor PNG.
    #[error("cannot tell the picture's format from {name:?}; end the name with .svg or .png")]
    #[non_exhaustive]
    UnknownFormat {
        /// The file name.
        name: String,
    },

    /// The data do not describe a picture.
    #[error("cannot draw the figure: {reason}")]
    #[non_exhaustive]
    BadData {
        /// What is wrong with them.
        reason: &'static str,
    },

    /// The picture could not be encoded.
    #[error("cannot encode the picture: {reason}")]
    #[non_exhaustive]
    Encoding {
        /// The encoder's message.
        reason: String,
    },
}

impl PlotError {
    fn encoding(reason: impl std::fmt::Display) -> Self {
        Self::Encoding {
            reason: reason.to_string(),
        }
    }

    fn unless(holds: bool, reason: &'static str) -> Result<(), Self> {
        holds.then_some(()).ok_or(Self::BadData { reason })
    }
}

fn encode_png(
    [width, height]: [u32; 2],
    pixels: &[u8],
    configure: impl FnOnce(&mut png::Encoder<'_, &mut Vec<u8>>),
) -> Result<Vec<u8>, PlotError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    // Flat colours from a small palette compress best as they are.
    encoder.set_filter(png::Filter::NoFilter);
    configure(&mut encoder);
    let mut writer = encoder.write_header().map_err(PlotError::encoding)?;
    (writer.write_image_data(pixels)).map_err(PlotError::encoding)?;
    writer.finish().map_err(PlotError::encoding)?;
    Ok(bytes)
}
