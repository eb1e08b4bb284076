//! Which surface the positions lie on.

use std::f64::consts::FRAC_2_PI;

use poreflux_geometry::SphereFit;

use super::cloud;
use super::column::{Column, Columns};
use super::frame::Frame;
use super::remarks::Remarks;
use super::spread::{mean, range, width};
use crate::error::{ErrorKind, InputError};
use crate::message::DoubtKind::Surface;
use crate::name::{Form, TableName};
use crate::options::{Options, Shape};
use crate::table::{Role, Table};
use crate::text::{brief, counted, percent};

/// Centres this close to one distance from the origin lie on a sphere around it.
const EQUIDISTANT: f64 = 1e-6;

/// A fitted radius with a larger relative error has not two digits.
const OPEN_RADIUS: f64 = 0.03;

/// The surface of a table of coordinates. For a plane, z is removed from `columns`, and the
/// plane's height is returned in file units.
pub fn shape(
    table: &Table,
    columns: &mut Columns,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<(Shape, f64), InputError> {
    let axes: Vec<_> = columns.among(Role::AXES).collect();
    let [x, y, z] = axes[..] else {
        return match options.shape() {
            Some(Shape::Sphere) => Err(table.header_error(ErrorKind::Surface,
                "a sphere needs three coordinates or two angles, but there are only x and y. Name the third with `columns z=NAME`",
            )),
            _ => Ok((Shape::Plane, 0.0)),
        };
    };
    let height = z.values[0];
    let level = is_level([x, y, z]);
    match options.shape() {
        Some(Shape::Sphere) => return Ok((Shape::Sphere, 0.0)),
        None if !level => return Ok((Shape::Sphere, 0.0)),
        None => {
            let points = cloud::points([x, y, z].map(|column| &column.values[..]));
            match cloud::common_distance(&points, EQUIDISTANT) {
                Some(distance) if (distance - 1.0).abs() <= EQUIDISTANT => {
                    remarks.doubt(Surface, "z is constant, but every centre lies on the unit sphere, so the surface was taken for that sphere. Settle it with `surface`");
                    return Ok((Shape::Sphere, 0.0));
                }
                Some(distance) if height != 0.0 => remarks.doubt(Surface, format!("z is constant, so the surface was taken for a plane, though the centres also lie on a sphere of radius {}. Settle it with `surface`",
                    brief(distance)
                )),
                _ => {}
            }
        }
        Some(Shape::Plane) if !level && options.surface.is_none() => {
            return Err(table.header_error(ErrorKind::Surface, format!(
                "{} varies, but a lattice lies on a plane. To project the pores onto it, give `surface plane`",
                table.label(z.index)
            )));
        }
        Some(Shape::Plane) if !level => {
            let (lowest, highest) = range(&z.values);
            remarks.warn(None, &[], format!("{} runs from {} to {}, and was ignored: the pores were projected onto the plane z = 0",
                table.label(z.index),
                brief(lowest),
                brief(highest)
            ));
        }
        Some(Shape::Plane) => {}
    }
    if level {
        remarks
            .notes
            .push(format!("z is {} throughout", brief(height)));
    }
    columns.taken.retain(|column| column.role != Role::Z);
    Ok((Shape::Plane, if level { height } else { 0.0 }))
}

/// Whether z is constant to rounding.
fn is_level(axes: [&Column; 3]) -> bool {
    let [x, y, z] = axes.map(|column| width(&column.values));
    z <= 1e-13 * axes[2].values[0].abs() + 1e-12 * x.max(y)
}

/// The sphere that `points` lie on, its description for the report, and whether they scatter about it.
pub fn sphere(
    points: &[[f64; 3]],
    radii: &[f64],
    options: &Options,
    frame: &Frame,
    remarks: &mut Remarks,
) -> Result<(SphereFit, String, bool), InputError> {
    let file = &remarks.file.clone();
    let radius = options
        .sphere_radius
        .map(|r| frame.length(r, "sphere-radius"))
        .transpose()?;
    let centre = options
        .sphere_centre
        .map(|c| frame.vector(c, "sphere-centre"))
        .transpose()?;
    let common = cloud::common_distance(points, EQUIDISTANT).filter(|_| centre.is_none());
    let (fit, fitted) = match (centre, common) {
        (Some(centre), _) => (SphereFit::about(points, centre, radius), false),
        (None, Some(common)) => (
            SphereFit::about(points, [0.0; 3], radius.or(Some(common))),
            false,
        ),
        (None, None) => (
            SphereFit::through(points, radius).ok_or_else(|| undetermined(file, points.len()))?,
            true,
        ),
    };
    let mut description = format!("sphere of radius {}", frame.show(fit.radius));
    if let Some(common) = common {
        if fit.scatter > EQUIDISTANT * fit.radius {
            remarks.warn(None, &[], format!("every centre is {} from the origin, and was moved out or in to `sphere-radius`. The pores keep their sizes; to resize them too, give `scale` instead",
                frame.show(common)
            ));
        }
        return Ok((fit, description + " about the origin", false));
    }
    let scatter = format!(
        "{} ({} of the cloud's size)",
        frame.show(fit.scatter),
        percent(cloud::relative_scatter(&fit))
    );
    // Less than a millionth of the radius is the fit's own rounding.
    let centre = fit
        .centre
        .map(|c| frame.show(if c.abs() < 1e-6 * fit.radius { 0.0 } else { c }));
    description += &format!(
        " about ({}), {}; scatter {scatter}",
        centre.join(", "),
        if fitted { "fitted" } else { "as given" }
    );

    let stretch = cloud::stretch(points).map_or(String::new(), |(axis, ratio)| {
        let axis = Role::AXES[axis].name();
        format!(" Along {axis} the cloud is {ratio:.2} times as wide as along the other axes: check the voxel size, and give it with `scale LX,LY,LZ`.")
    });
    if cloud::is_hopeless(&fit) && !options.gives_sphere() {
        let choice = match file.form() {
            Form::Array => "only its centres",
            _ => "`where` or `group-by`",
        };
        return Err(ErrorKind::Surface.in_file(
            file,
            format!(
                "the centres are not on a sphere: the best fit has radius {}, which is {} times the cloud's size, and they scatter about it by {scatter}.{stretch} \
             For a flat sample use `surface plane`; for one object of several, {choice}; to solve on a sphere anyway, `sphere-centre` and `sphere-radius`",
                frame.show(fit.radius),
                brief((10.0 * fit.radius / fit.size).round() / 10.0),
            ),
        ));
    }
    let is_free = fitted && radius.is_none();
    let count = points.len();
    let doubt = options.shape().is_none().then_some(Surface);
    let settle = doubt.map_or("", |_| " If a sphere is meant, say `surface sphere`.");
    if cloud::is_solid(&fit) && cloud::fills_a_volume(points) {
        remarks.warn(doubt, &[], format!(
            "the centres fit the sphere poorly: with a scatter of {scatter}, they fill a volume and lie on no surface. They were projected onto the sphere, so the result says nothing of them"
        ));
    } else if cloud::is_poor(&fit) {
        remarks.warn(doubt, &[], format!(
            "the centres fit the sphere poorly, with a scatter of {scatter}. They were projected onto it, so any result is rough.{stretch}{settle}"
        ));
    } else if is_free && (cloud::is_extrapolated(&fit) || count == 4) {
        remarks.warn(doubt, &[], "the centres say little about the sphere, being few or on a small part of it. Give `sphere-radius` if you know it, `surface plane` for a flat sample, or `scale LX,LY,LZ` if z has a unit of its own");
    }
    remarks.limit(
        fit.scatter / fit.radius,
        "the centres scatter about the sphere",
    );
    if cloud::is_solid(&fit) {
        remarks.limit(1.0, "the centres lie on no sphere");
    } else if cloud::is_poor(&fit) {
        remarks.limit(
            cloud::relative_scatter(&fit),
            "the centres fit the sphere poorly",
        );
    }
    if is_free && cloud::is_extrapolated(&fit) {
        let error = cloud::curvature_error(&fit, count);
        remarks.limit(
            error * curvature_effect(&fit, radii),
            "the centres may as well lie on a plane",
        );
        remarks.is_radius_open = error > OPEN_RADIUS;
    }
    Ok((fit, description, fit.scatter > EQUIDISTANT * fit.radius))
}

/// A bound on the relative difference between the flux on this sphere and on a plane. The sphere's
/// kernel adds ½ log(μ/2R)/R to 1/μ, and the capacitance is at most that of the pores alone, or of
/// a disc that covers them. The bound is twice the first order, since it only chooses digits.
fn curvature_effect(fit: &SphereFit, radii: &[f64]) -> f64 {
    let radius = mean(radii.iter().copied());
    let capacitance = FRAC_2_PI * (radius * radii.len() as f64).min(2.0 * fit.size + radius);
    (capacitance / fit.radius * (2.0 * fit.radius / radius).ln()).min(1.0)
}

fn undetermined(file: &TableName, count: usize) -> InputError {
    let columns = match file.form() {
        Form::Array => "",
        _ => ", and its two coordinates with `columns` if they are not x and y",
    };
    ErrorKind::Surface.in_file(
        file,
        format!(
            "{} cannot determine a sphere: that takes four that are not on one plane. Give `sphere-centre X,Y,Z`, with `sphere-radius` if you know it. \
         For a flat sample use `surface plane`{columns}",
            counted(count, "centre")
        ),
    )
}
