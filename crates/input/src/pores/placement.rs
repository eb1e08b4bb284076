//! From columns of coordinates or angles to centres on a surface.

use poreflux_geometry::{Lattice, Pore, Surface};

use super::column::Columns;
use super::frame::Frame;
use super::remarks::Remarks;
use super::spread::width;
use super::{angles, surface};
use crate::error::{ErrorKind, InputError};
use crate::message::DoubtKind;
use crate::options::{Options, Shape};
use crate::table::{Role, Table};
use crate::text::{counted, percent};
use crate::units::{Quantity, scaled};

/// An image that was cropped to less than this share of the cell gives a rate that is notably low.
const FILLED: f64 = 0.8;

/// Centres on a surface, before they are given sizes and checked.
pub struct Placed {
    pub surface: Surface,
    pub origin: [f64; 3],
    pub description: String,
    pub centres: Vec<[f64; 3]>,
    pub position_units: Vec<f64>,
    /// Each centre's distance outside a sphere that they scatter about, or none.
    pub residuals: Vec<f64>,
}

/// Places centres given by coordinates. `height` is a plane's, in file units.
pub fn by_coordinates(
    columns: &Columns,
    radii: &[f64],
    options: &Options,
    frame: &Frame,
    (shape, height): (Shape, f64),
    remarks: &mut Remarks,
) -> Result<Placed, InputError> {
    let units = frame.axes();
    let mut centres = vec![[0.0; 3]; columns.rows.len()];
    for (axis, column) in columns.among(Role::AXES).enumerate() {
        for (centre, &value) in centres.iter_mut().zip(&column.values) {
            centre[axis] = scaled(value, units[axis]);
        }
    }
    let mut residuals = Vec::new();
    let (surface, origin, description) = match (shape, options.cell) {
        (Shape::Sphere, _) => {
            let (fit, description, scatters) =
                surface::sphere(&centres, radii, options, frame, remarks)?;
            for centre in &mut centres {
                (0..3).for_each(|k| centre[k] -= fit.centre[k]);
            }
            if scatters {
                residuals = super::residuals::of(&centres, fit.radius);
            }
            (
                Surface::Sphere { radius: fit.radius },
                fit.centre,
                description,
            )
        }
        (Shape::Plane, None) => (
            Surface::Plane,
            [0.0, 0.0, scaled(height, units[2])],
            "plane".into(),
        ),
        (Shape::Plane, Some(cell)) => {
            let (lattice, description) = lattice(cell, frame)?;
            (Surface::Periodic(lattice), [0.0; 3], description)
        }
    };
    Ok(Placed {
        surface,
        origin,
        description,
        centres,
        position_units: units.to_vec(),
        residuals,
    })
}

/// Places centres given by two angles.
pub fn by_angles(
    table: &Table,
    columns: &mut Columns,
    options: &Options,
    frame: &Frame,
    remarks: &mut Remarks,
) -> Result<Placed, InputError> {
    if options.shape() == Some(Shape::Plane) {
        return Err(table.header_error(ErrorKind::Surface, "the positions are angles, which lie on a sphere and not on a plane. For coordinates, give `columns x=NAME,y=NAME`"));
    }
    let radius = match options.sphere_radius {
        Some(radius) => frame.length(radius, "sphere-radius")?,
        None if frame.si && options.scale.is_none() => {
            return Err(table.header_error(ErrorKind::Surface, "angles do not give the sphere's size, and the pores' size has a unit. Give it, as in `sphere-radius 5um`"));
        }
        None => frame.length(Quantity::Bare(1.0), "sphere-radius")?,
    };
    angles::settle_units(table, columns, options.angles, remarks)?;
    let (directions, radians) = angles::directions(table, columns, remarks)?;
    Ok(Placed {
        surface: Surface::Sphere { radius },
        origin: options
            .sphere_centre
            .map_or(Ok([0.0; 3]), |centre| frame.vector(centre, "sphere-centre"))?,
        description: format!("sphere of radius {}", frame.show(radius)),
        centres: directions
            .iter()
            .map(|direction| direction.map(|c| c * radius))
            .collect(),
        position_units: radians.map(|unit| unit * radius).to_vec(),
        residuals: Vec::new(),
    })
}

/// The lattice of `cell`, and its description for the report.
pub fn lattice(
    [ax, ay, bx, by]: [Quantity; 4],
    frame: &Frame,
) -> Result<(Lattice, String), InputError> {
    let (a, b) = (
        frame.vector([ax, ay], "cell")?,
        frame.vector([bx, by], "cell")?,
    );
    let lattice =
        Lattice::new(a, b).map_err(|error| ErrorKind::Settings.of(format!("`cell`: {error}")))?;
    let [a, b] = [a, b].map(|vector| vector.map(|length| frame.show(length)).join(", "));
    Ok((
        lattice,
        format!("periodic plane with cell vectors ({a}) and ({b})"),
    ))
}

/// Doubts a cell that the centres overflow or fill only in part, or from which `where` took `thinned` pores.
pub fn check_cell(surface: Surface, pores: &[Pore], thinned: usize, remarks: &mut Remarks) {
    let Surface::Periodic(lattice) = surface else {
        return;
    };
    let span = |axis: usize| {
        width(
            &pores
                .iter()
                .map(|pore| pore.centre[axis])
                .collect::<Vec<_>>(),
        )
    };
    let [a, b] = lattice.vectors().map(|[x, y]| x.hypot(y));
    let cells = span(0).hypot(span(1)) / (a + b);
    let filled = lattice.filled_share(pores);
    if cells > 2.0 {
        remarks.doubt(DoubtKind::Surface, format!("the centres spread over {cells:.0} times the cell's size, and are all moved into one cell. Check that `cell` is in the table's unit"));
    } else if filled < FILLED {
        remarks.doubt(DoubtKind::Surface, format!(
            "the pores fill only about {} of the cell, and the rest counts as closed surface. Check that `cell` is the image's size, in the table's unit",
            percent((100.0 * filled).round() / 100.0)
        ));
    }
    if thinned > 0 {
        remarks.warn(None, &[], format!(
            "`where` left out {} of this image, but the cell's area stays, so the result counts them as closed. If they are open pores, keep them",
            counted(thinned, "row")
        ));
    }
}
