//! Which surface the positions lie on.

use super::columns::{Column, Columns};
use super::fit::{self, Fit};
use super::flags::{InputArgs, Shape};
use super::frame::Frame;
use super::{Remarks, range, width};
use crate::error::Failure;
use crate::readable::{brief, percent};
use crate::table::{Role, Table};
use crate::wording::counted;

/// Centres this close to one distance from the origin lie on a sphere around it.
const EQUIDISTANT: f64 = 1e-6;

/// The surface of a table of coordinates. For a plane, z is removed from `columns`, and the
/// plane's height is returned in file units.
pub fn shape(
    table: &Table,
    columns: &mut Columns,
    args: &InputArgs,
    remarks: &mut Remarks,
) -> Result<(Shape, f64), Failure> {
    let file = &table.file;
    let axes: Vec<_> = columns.among(Role::AXES).collect();
    let [x, y, z] = axes[..] else {
        return match args.shape() {
            Some(Shape::Sphere) => Err(table.header_error(
                "a sphere needs three coordinates or two angles, but there are only x and y. Name the third with --columns z=NAME",
            )),
            _ => Ok((Shape::Plane, 0.0)),
        };
    };
    let (height, level) = (z.values[0], is_level([x, y, z]));
    match args.shape() {
        Some(Shape::Sphere) => return Ok((Shape::Sphere, 0.0)),
        None if !level => return Ok((Shape::Sphere, 0.0)),
        None => {
            let points: Vec<_> = (0..z.values.len())
                .map(|i| [x.values[i], y.values[i], z.values[i]])
                .collect();
            match fit::common_distance(&points, EQUIDISTANT) {
                Some(distance) if (distance - 1.0).abs() <= EQUIDISTANT => {
                    remarks.warnings.push(format!(
                        "{file}: z is constant, but every centre lies on the unit sphere, so the surface was taken for that sphere. Settle it with --surface"
                    ));
                    return Ok((Shape::Sphere, 0.0));
                }
                Some(distance) if height != 0.0 => remarks.warnings.push(format!(
                    "{file}: z is constant, so the surface was taken for a plane, though the centres also lie on a sphere of radius {}. Settle it with --surface",
                    brief(distance)
                )),
                _ => {}
            }
        }
        Some(Shape::Plane) if !level => {
            let (lowest, highest) = range(&z.values);
            remarks.warnings.push(format!(
                "{file}: {} runs from {} to {}, and was ignored: the pores were projected onto the plane z = 0",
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

/// Refuses a z that varies, where only a plane will do.
pub fn check_level(table: &Table, columns: &Columns) -> Result<(), Failure> {
    match columns.among(Role::AXES).collect::<Vec<_>>()[..] {
        [x, y, z] if !is_level([x, y, z]) => Err(table.header_error(format!(
            "{} varies, but a lattice lies on a plane. To project the pores onto it, give --surface plane",
            table.label(z.index)
        ))),
        _ => Ok(()),
    }
}

/// Whether z is constant to rounding.
fn is_level(axes: [&Column; 3]) -> bool {
    let [x, y, z] = axes.map(|column| width(&column.values));
    z <= 1e-13 * axes[2].values[0].abs() + 1e-12 * x.max(y)
}

/// The sphere that `points` lie on, and its description for the report.
pub fn sphere(
    file: &str,
    points: &[[f64; 3]],
    args: &InputArgs,
    frame: &Frame,
    remarks: &mut Remarks,
) -> Result<(Fit, String), Failure> {
    let radius = args
        .sphere_radius
        .map(|r| frame.length(r, "--sphere-radius"))
        .transpose()?;
    let centre = args
        .sphere_centre
        .map(|c| frame.vector(c, "--sphere-centre"))
        .transpose()?;
    let common = fit::common_distance(points, EQUIDISTANT).filter(|_| centre.is_none());
    let (fit, fitted) = match (centre, common) {
        (Some(centre), _) => (Fit::about(points, centre, radius), false),
        (None, Some(common)) => (Fit::about(points, [0.0; 3], radius.or(Some(common))), false),
        (None, None) => (
            Fit::through(points, radius).ok_or_else(|| undetermined(file, points.len()))?,
            true,
        ),
    };
    let mut description = format!("sphere of radius {}", frame.show(fit.radius));
    if let Some(common) = common {
        if fit.scatter > EQUIDISTANT * fit.radius {
            remarks.warnings.push(format!(
                "{file}: every centre is {} from the origin, and was moved out or in to --sphere-radius. The pores keep their sizes; to resize them too, give --scale instead",
                frame.show(common)
            ));
        }
        return Ok((fit, description + " about the origin"));
    }
    let scatter = format!(
        "{} ({} of the cloud's size)",
        frame.show(fit.scatter),
        percent(fit.relative_scatter())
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

    let stretch = fit::stretch(points).map_or(String::new(), |(axis, ratio)| {
        let axis = Role::AXES[axis].name();
        format!(" Along {axis} the cloud is {ratio:.2} times as wide as along the other axes: check the voxel size, and give it with --scale LX,LY,LZ.")
    });
    if fit.is_hopeless() && !args.gives_sphere() {
        return Err(Failure::in_file(
            file,
            format!(
                "the centres are not on a sphere: the best fit has radius {}, which is {} times the cloud's size, and they scatter about it by {scatter}.{stretch} \
             For a flat sample give --surface plane; for one object of several, --where; to solve on a sphere anyway, --sphere-centre and --sphere-radius",
                frame.show(fit.radius),
                brief((10.0 * fit.radius / fit.size).round() / 10.0),
            ),
        ));
    }
    if fit.is_poor() {
        remarks.warnings.push(format!(
            "{file}: the centres fit the sphere poorly, with a scatter of {scatter}. They were projected onto it, so any result is rough.{stretch}"
        ));
    } else if fitted && radius.is_none() && (fit.is_extrapolated() || points.len() == 4) {
        remarks.warnings.push(format!(
            "{file}: the centres say little about the sphere, being few or on a small part of it. Give --sphere-radius if you know it, or --surface plane for a flat sample"
        ));
    }
    remarks.doubt(
        fit.scatter / fit.radius,
        "the centres scatter about the sphere",
    );
    if fit.is_poor() {
        remarks.doubt(fit.relative_scatter(), "the centres fit the sphere poorly");
    }
    Ok((fit, description))
}

fn undetermined(file: &str, count: usize) -> Failure {
    Failure::in_file(
        file,
        format!(
            "{} cannot determine a sphere: that takes four that are not on one plane. Give --sphere-centre X,Y,Z, with --sphere-radius if you know it. \
         For a flat sample give --surface plane, and its two coordinates with --columns if they are not x and y",
            counted(count, "centre")
        ),
    )
}
