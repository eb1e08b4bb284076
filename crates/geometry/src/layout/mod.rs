//! Generators of pore layouts.
//!
//! A seed gives the same layout, bit for bit, on every platform and in every release: the
//! random bits are ChaCha's and the elementary functions do not come from the system.
//!
//! ```
//! use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
//!
//! let cell = Layout::new(Kind::Random)
//!     .surface(SurfaceKind::Periodic)
//!     .count(200)
//!     .area_fraction(0.05)
//!     .radius_spread(0.5)
//!     .seed(7)
//!     .generate()?;
//! assert!((cell.area_fraction().unwrap() - 0.05).abs() < 1e-14);
//! # Ok::<(), poreflux_geometry::layout::LayoutError>(())
//! ```

mod error;
mod generate;
mod kind;
mod names;
#[doc(hidden)]
pub mod rearrange;
mod regular;
mod scatter;
mod stream;

pub use error::LayoutError;
pub use kind::{Kind, SurfaceKind};

use crate::PoreSet;

/// `count` pores of chord `radius` on the Fibonacci spiral of the unit sphere.
pub fn fibonacci(count: usize, radius: f64) -> Result<PoreSet, LayoutError> {
    Layout::new(Kind::Fibonacci)
        .count(count)
        .radius(radius)
        .generate()
}

/// A recipe for a layout. It needs a count, and either a radius or an area fraction.
///
/// [`generate`](Self::generate) refuses an option that does not apply to the kind or the surface.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Layout {
    kind: Kind,
    count: Option<usize>,
    radius: Option<f64>,
    area_fraction: Option<f64>,
    surface: Option<SurfaceKind>,
    sphere_radius: Option<f64>,
    side: Option<f64>,
    ring_radius: Option<f64>,
    spacing: Option<f64>,
    seed: Option<u64>,
    radius_spread: Option<f64>,
    min_gap: Option<f64>,
    clusters: Option<usize>,
    cluster_width: Option<f64>,
    aspect: Option<f64>,
    rotation: Option<f64>,
}

macro_rules! options {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {
        impl Layout {
            /// A recipe with every option at its default.
            pub fn new(kind: Kind) -> Self {
                Self { kind, $($name: None,)* }
            }

            $(
                $(#[$doc])*
                pub fn $name(mut self, $name: $type) -> Self {
                    self.$name = Some($name);
                    self
                }
            )*
        }
    };
}

options! {
    /// The number of pores, up to ten million.
    count: usize,
    /// The mean radius; on a sphere, the chord.
    radius: f64,
    /// The absorbing share of the sphere, the square or the grid's cells. It is met exactly.
    area_fraction: f64,
    /// The surface. Rings and grids default to the plane, and so do random and clustered
    /// layouts that are given a side. The rest default to the sphere.
    surface: SurfaceKind,
    /// The sphere's radius. Default 1.
    sphere_radius: f64,
    /// The side of the square, with a corner at the origin, that holds the centres. Default 1.
    side: f64,
    /// A ring's distance from its axis. Default 1 on the plane, and the equator on a sphere.
    ring_radius: f64,
    /// The distance between neighbouring centres in a grid or a ring. Default 1 in a grid.
    spacing: f64,
    /// The seed of random positions and radii. Default 1.
    seed: u64,
    /// Radii are uniform within this fraction of the mean, on either side. Default 0.
    radius_spread: f64,
    /// The least gap between random rims, in units of the larger radius. Default 0.1.
    min_gap: f64,
    /// The number of clusters. Default: one for each 100 pores.
    clusters: usize,
    /// A cluster's standard deviation along each axis, as a length. Default: 15 mean radii.
    cluster_width: f64,
    /// Makes each pore the ellipse of its area with this ratio of axes, on a plane unless told.
    aspect: f64,
    /// The angle of every ellipse's long axis, in radians from +x towards +y. Default: each at random.
    rotation: f64,
}
