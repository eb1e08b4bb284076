//! `poreflux layout`: write a pore table.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
use poreflux_geometry::{PoreSet, Surface};

use crate::error::{Failure, Status};
use crate::output::{self, Destination, pore_table};
use crate::slips::Slips;
use poreflux_input::Frame;
use poreflux_input::units::{self, Quantity};

const KINDS: [&str; 6] = [
    "fibonacci",
    "platonic",
    "ring",
    "grid",
    "random",
    "clustered",
];
const SURFACES: [&str; 3] = ["plane", "sphere", "periodic"];

/// Write a pore table: fibonacci, platonic, ring, grid, random or clustered
#[derive(Args, Clone, Debug)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  poreflux layout fibonacci --count 2001 --area-fraction 0.02 | poreflux solve -
  poreflux layout grid --count 100 --radius 5um --spacing 50um --output array.csv
  poreflux layout random --surface plane --count 500 --area-fraction 0.05 --radius-spread 0.5 --seed 7"
)]
pub struct LayoutArgs {
    #[command(flatten)]
    slips: Slips,

    /// The pattern of the centres
    #[arg(value_parser = PossibleValuesParser::new(KINDS).try_map(|name| name.parse::<Kind>()))]
    kind: Kind,

    /// The number of pores
    #[arg(long, value_name = "N")]
    count: usize,

    /// The mean radius; on a sphere, the chord
    #[arg(long, value_name = "L", value_parser = units::length, required_unless_present = "area_fraction", conflicts_with = "area_fraction")]
    radius: Option<Quantity>,

    /// The share of the surface that the pores cover
    #[arg(long, value_name = "S")]
    area_fraction: Option<f64>,

    /// The surface; periodic keeps the gap across the square's edges [default: plane for ring and
    /// grid or with --side, otherwise sphere]
    #[arg(long, value_parser = PossibleValuesParser::new(SURFACES).try_map(|name| name.parse::<SurfaceKind>()))]
    surface: Option<SurfaceKind>,

    /// The sphere's radius [default: 1]
    #[arg(long, value_name = "L", value_parser = units::length)]
    sphere_radius: Option<Quantity>,

    /// The side of the planar square [default: 1]
    #[arg(long, value_name = "L", value_parser = units::length)]
    side: Option<Quantity>,

    /// A ring's distance from its axis [default: 1, or a sphere's equator]
    #[arg(long, value_name = "L", value_parser = units::length)]
    ring_radius: Option<Quantity>,

    /// The distance between neighbours in a grid or a ring [default: 1 in a grid]
    #[arg(long, value_name = "L", value_parser = units::length)]
    spacing: Option<Quantity>,

    /// A seed gives the same layout in every release [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Radii are uniform within this share of the mean, on either side [default: 0]
    #[arg(long, value_name = "S")]
    radius_spread: Option<f64>,

    /// The least gap between random rims, in units of the larger radius [default: 0.1]
    #[arg(long, value_name = "G")]
    min_gap: Option<f64>,

    /// The number of clusters [default: one for each 100 pores]
    #[arg(long, value_name = "K")]
    clusters: Option<usize>,

    /// A cluster's standard deviation along each axis [default: 15 mean radii]
    #[arg(long, value_name = "L", value_parser = units::length)]
    cluster_width: Option<Quantity>,

    /// Where to write the table
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

impl LayoutArgs {
    /// Writes the table.
    pub fn run(&self) -> Result<Status, Failure> {
        let destination = Destination::new(&self.output, &[])?;
        let (pores, _, table) = self.table()?;
        self.slips.0.iter().for_each(|slip| output::warn(slip));
        if let Surface::Sphere { radius } = pores.surface() {
            let height = pores.pores()[0].centre[2];
            if radius != 1.0
                && pores
                    .pores()
                    .iter()
                    .all(|pore| (pore.centre[2] - height).abs() <= 1e-12 * radius)
            {
                output::warn(
                    "z is constant, so this table will be read as a plane unless you give --surface sphere",
                );
            }
        }
        destination.write(&table)?;
        Ok(Status::Done)
    }

    /// The pores, their units, and their table.
    pub fn table(&self) -> Result<(PoreSet, Frame, Vec<u8>), Failure> {
        let frame = self.frame();
        let pores = self.generate(&frame)?;
        let unit = if frame.si { " [m]" } else { "" };
        let names: Vec<_> = pore_table::geometry_names(&pores)
            .iter()
            .map(|name| format!("{name}{unit}"))
            .collect();
        let table = pore_table::write(&names.join(","), &pores, [0.0; 3], |_, _| {});
        Ok((pores, frame, table))
    }

    /// The pores of another seed, and their units.
    pub fn with_seed(&self, seed: u64) -> Result<(PoreSet, Frame), Failure> {
        let (seed, frame) = (Some(seed), self.frame());
        Ok((
            Self {
                seed,
                ..self.clone()
            }
            .generate(&frame)?,
            frame,
        ))
    }

    fn frame(&self) -> Frame {
        Frame::of_settings([
            self.radius,
            self.sphere_radius,
            self.side,
            self.ring_radius,
            self.spacing,
            self.cluster_width,
        ])
    }

    fn generate(&self, frame: &Frame) -> Result<PoreSet, Failure> {
        // A default of 1 would be one metre.
        if frame.si
            && self.radius.is_none_or(Quantity::has_unit)
            && [
                self.sphere_radius,
                self.side,
                self.ring_radius,
                self.spacing,
            ] == [None; 4]
        {
            return Err(Failure::usage(
                "lengths have units, so the surface needs a size too. Give --sphere-radius, --side, --ring-radius or --spacing",
            ));
        }
        let length = |value: Option<Quantity>, flag| {
            value.map(|value| frame.length(value, flag)).transpose()
        };
        let mut layout = Layout::new(self.kind).count(self.count);
        layout = with(layout, Layout::radius, length(self.radius, "radius")?);
        layout = with(
            layout,
            Layout::sphere_radius,
            length(self.sphere_radius, "sphere-radius")?,
        );
        layout = with(layout, Layout::side, length(self.side, "side")?);
        layout = with(
            layout,
            Layout::ring_radius,
            length(self.ring_radius, "ring-radius")?,
        );
        layout = with(layout, Layout::spacing, length(self.spacing, "spacing")?);
        layout = with(
            layout,
            Layout::cluster_width,
            length(self.cluster_width, "cluster-width")?,
        );
        layout = with(layout, Layout::area_fraction, self.area_fraction);
        layout = with(layout, Layout::surface, self.surface);
        layout = with(layout, Layout::seed, self.seed);
        layout = with(layout, Layout::radius_spread, self.radius_spread);
        layout = with(layout, Layout::min_gap, self.min_gap);
        layout = with(layout, Layout::clusters, self.clusters);
        layout
            .generate()
            .map_err(|error| Failure::usage(error.to_string()))
    }
}

/// Sets an option only if the user gave it, since a layout refuses those that do not apply.
fn with<T>(layout: Layout, set: fn(Layout, T) -> Layout, value: Option<T>) -> Layout {
    match value {
        Some(value) => set(layout, value),
        None => layout,
    }
}
