//! The subcommands, one to a file.

pub mod estimate;
pub mod layout;

use std::f64::consts::PI;

use poreflux_geometry::Surface;

/// The flux, at unit diffusivity, of a unit capacitance: the solid angle that particles come from.
fn solid_angle(surface: Surface) -> f64 {
    match surface {
        Surface::Sphere { .. } => 4.0 * PI,
        _ => 2.0 * PI,
    }
}
