//! The subcommands, one to a file.

mod capture;
mod comparison;
pub mod escape;
pub mod estimate;
pub mod field;
mod groups;
pub mod lattice;
pub mod layout;
pub mod solve;
mod table;

use std::f64::consts::PI;

use poreflux_geometry::Surface;

use poreflux_input::Input;

/// The flux, at unit diffusivity, of a unit capacitance: the solid angle that particles come from.
fn solid_angle(surface: Surface) -> f64 {
    match surface {
        Surface::Sphere { .. } => 4.0 * PI,
        _ => 2.0 * PI,
    }
}

/// The end of a sentence about a point on the wrong side of the surface.
fn behind(input: &Input) -> String {
    let [x, y, z] = input.frame.origin.map(|c| input.frame.show(c));
    match input.pores.surface() {
        Surface::Sphere { radius } => format!(
            "is behind the surface, inside the sphere. Give a point at least {} from its centre, ({x}, {y}, {z})",
            input.frame.show(radius)
        ),
        _ => format!("is behind the surface, below the plane. Give a point with z of {z} or more"),
    }
}
