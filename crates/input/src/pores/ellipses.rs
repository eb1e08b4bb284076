//! From axes, boxes and angles to ellipses on the plane.

use std::f64::consts::{PI, TAU};

use poreflux_geometry::{Ellipse, Pore};

use super::audit::Evidence;
use super::column::Ground;
use super::frame::across;
use super::orientation;
use super::remarks::Remarks;
use crate::error::{ErrorKind, InputError};
use crate::message::DoubtKind;
use crate::options::Orientation;
use crate::table::Role::{Major, Minor, Rotation};
use crate::text::brief;
use crate::units::scaled;

/// Which of a row's two axes lies at its angle.
#[derive(Clone, Copy, PartialEq)]
enum Leading {
    First,
    Longer,
    Shorter,
}

/// The ellipse about the origin that each of `radii` stands for, and how their directions were read.
/// With `are_boxes`, the axes are the sides of a box, which `scale` has already stretched.
pub fn read(
    evidence: &Evidence,
    radii: &[f64],
    are_boxes: bool,
    remarks: &mut Remarks,
) -> Result<(Vec<Ellipse>, String), InputError> {
    let Evidence {
        table,
        columns,
        options,
        frame,
        ..
    } = *evidence;
    let axes = columns.get(Major).zip(columns.get(Minor));
    if axes.is_none() && options.aspect.is_none() {
        return Err(table.header_error(ErrorKind::Columns, format!(
            "`shape ellipse` needs two axes, but the pores have one size. Name them with `columns major=NAME,minor=NAME`, or give their ratio with `aspect R`. {}",
            table.inventory()
        )));
    }
    let has_corners = evidence.chosen[0].ground == Ground::Corner;
    let mut leading = if has_corners {
        Leading::Longer
    } else {
        Leading::First
    };
    let all_alike = |angle: f64| vec![angle; radii.len()];
    let (angles, description) = match (options.rotation, columns.get(Rotation)) {
        (Some(angle), _) => (
            all_alike(angle),
            format!(
                "all turned by {}° from +x towards +y",
                brief(angle.to_degrees())
            ),
        ),
        (None, Some(angle)) if angle.ground == Ground::Corner => (
            angle.values.clone(),
            "each inscribed in its oriented box".into(),
        ),
        (None, Some(angle)) => {
            let angles = orientation::read(table, (evidence.chosen, angle), options, remarks)?;
            if angles.orientation == Orientation::OpenCv && !are_boxes {
                leading = Leading::Shorter;
            }
            (angles.values, angles.description)
        }
        (None, None) => match axes {
            Some((major, _)) if are_boxes || evidence.name(major.index).mentions("x") => {
                (all_alike(0.0), "each upright".into())
            }
            _ => {
                let is_alone = options.cell.is_none() && radii.len() == 1;
                let is_elongated = axes.is_some_and(|(major, minor)| major.values != minor.values);
                if options.aspect.is_none() && is_elongated && !is_alone {
                    remarks.doubt(DoubtKind::Guess, "no column gives the ellipses' angles, so all were laid along x. Name one with `columns rotation=NAME`, or give one angle for all, as with `rotation 0deg`");
                }
                (all_alike(0.0), "all along x".into())
            }
        },
    };

    // Axes in a unit of their own have escaped `scale`.
    let is_scaled =
        options.pixel().is_none() || axes.is_none() || frame.size_unit == across(frame.axes());
    let stretch = if is_scaled && !has_corners {
        options.stretch()
    } else {
        [1.0; 2]
    };
    let undone = if are_boxes { stretch } else { [1.0; 2] };
    let ellipse = |(row, (&radius, angle)): (usize, (&f64, f64))| {
        let mut semi_axes = axes.map_or([options.aspect.unwrap_or(1.0), 1.0], |(major, minor)| {
            [0, 1].map(|k| scaled(0.5 * [major, minor][k].values[row], frame.size_unit) / undone[k])
        });
        if leading != Leading::First
            && (semi_axes[0] > semi_axes[1]) != (leading == Leading::Longer)
        {
            semi_axes.reverse();
        }
        let measured = stretched(Ellipse::new([0.0; 2], semi_axes, angle), stretch);
        let mut ellipse = match options.aspect {
            Some(aspect) => Ellipse::of_area(
                Pore::new([0.0; 3], radius),
                aspect,
                options.rotation.unwrap_or(measured.rotation),
            ),
            None => measured,
        };
        if ellipse.rotation.abs() > TAU
            || options.rotation.is_none() && !is_as_given(evidence, row, &ellipse)
        {
            ellipse.rotation = ellipse.rotation.rem_euclid(PI);
        }
        ellipse
    };
    Ok((
        radii.iter().zip(angles).enumerate().map(ellipse).collect(),
        description,
    ))
}

/// Whether an ellipse's angle is the table's own number, which is then written back as it is.
fn is_as_given(evidence: &Evidence, row: usize, ellipse: &Ellipse) -> bool {
    let angles = evidence.columns.get(Rotation);
    angles.is_some_and(|own| own.ground != Ground::Corner && own.values[row] == ellipse.rotation)
}

/// The image of an ellipse's shape under a stretch along x and y: the singular values of a 2 × 2 matrix.
fn stretched(ellipse: Ellipse, [along_x, along_y]: [f64; 2]) -> Ellipse {
    if along_x == along_y {
        return ellipse;
    }
    let [[a, c], [b, d]] = ellipse
        .axes()
        .map(|[x, y]| [0.5 * x * along_x, 0.5 * y * along_y]);
    let turning = (a + d).hypot(c - b);
    let mirroring = (a - d).hypot(c + b);
    let angle = 0.5 * ((c - b).atan2(a + d) + (c + b).atan2(a - d));
    Ellipse::new(
        ellipse.centre,
        [turning + mirroring, turning - mirroring],
        angle,
    )
}
