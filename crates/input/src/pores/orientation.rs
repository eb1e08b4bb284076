//! The column of an ellipse's angle, and whose angle it is. That is known or asked for, never guessed.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::column::{Column, Ground};
use super::remarks::Remarks;
use super::spread::range;
use crate::error::{ErrorKind, InputError};
use crate::message::DoubtKind;
use crate::options::AngleUnit::{self, Degrees, Radians};
use crate::options::{Options, Orientation};
use crate::table::{Name, Role, Table};
use crate::text::listed;
use crate::units::Unit;

/// Words for a direction in the plane.
const ANGLES: &str = "angle angles orientation orient rotation rot theta phi θ φ ϕ direction tilt heading \
    azimuth bearing inclination yaw winkel ausrichtung orientierung ángulo angulo angolo";

/// A printed limit may be a little over.
const SLACK: f64 = 1.001;

/// Radians beyond one turn are odd, and beyond two they are degrees.
const MOST_RADIANS: f64 = 2.0 * TAU;

/// So many pores seldom all lie within π degrees of an axis.
const FEWEST_ALIGNED: usize = 4;

/// One way to measure an angle.
pub struct Convention {
    pub orientation: Orientation,
    title: &'static str,
    unit: AngleUnit,
    /// The angle from +x towards +y is the first of these, plus the second times the angle given.
    map: [f64; 2],
    /// The angles that it writes, in half turns.
    span: [f64; 2],
    /// The names of its x, its y and its angle, and of a column that it writes beside them, by their
    /// letters and digits. `a|b` is either. A name with a capital must have its case.
    marks: &'static str,
}

const fn convention(
    (orientation, title): (Orientation, &'static str),
    unit: AngleUnit,
    map: [f64; 2],
    span: [f64; 2],
    marks: &'static str,
) -> Convention {
    Convention {
        orientation,
        title,
        unit,
        map,
        span,
        marks,
    }
}

/// In the order of [`Orientation`].
#[rustfmt::skip]
const CONVENTIONS: [Convention; 8] = {
    use Orientation::*;
    [
        convention((XToY, "from +x towards +y"), Radians, [0.0, 1.0], [-4.0, 4.0],
            "x y rotation semimajor|major"),
        convention((ImageJ, "as ImageJ measures it"), Degrees, [0.0, -1.0], [0.0, 1.0],
            "X|XM|BX Y|YM|BY Angle|FeretAngle Major|MinFeret"),
        convention((Matlab, "as MATLAB measures it"), Degrees, [0.0, -1.0], [-0.5, 0.5],
            "centroid1 centroid2 orientation MajorAxisLength"),
        convention((Skimage, "as scikit-image measures it"), Radians, [FRAC_PI_2, -1.0], [-0.5, 0.5],
            "centroid1|bbox1 centroid0|bbox0 orientation axismajorlength|majoraxislength"),
        convention((CellProfiler, "as CellProfiler 4 measures it"), Degrees, [FRAC_PI_2, -1.0], [-0.5, 0.5],
            "areashapecenterx|locationcenterx areashapecentery|locationcentery areashapeorientation areashapemajoraxislength"),
        convention((TrackMate, "as TrackMate measures it"), Radians, [0.0, 1.0], [-1.0, 1.0],
            "positionx positiony ellipsetheta ellipsemajor"),
        convention((MorphoLibJ, "as MorphoLibJ measures it"), Degrees, [0.0, 1.0], [-0.5, 0.5],
            "ellipsecenterx|centroidx ellipsecentery|centroidy ellipseorientation ellipseradius1"),
        convention((OpenCv, "as OpenCV measures it"), Degrees, [0.0, 1.0], [-1.0, 2.0], ""),
    ]
};

impl Convention {
    fn bears(&self, name: &Name, mark: &str) -> bool {
        let letters: String = name.text.chars().filter(|c| c.is_alphanumeric()).collect();
        mark.split('|').any(|own| match self.orientation {
            // Users add units to the clean names.
            Orientation::XToY => name.answers_to(own),
            _ => letters == own || letters.to_lowercase() == own,
        })
    }

    /// The one that the names settle for the column `angle`, beside those `taken`. Each relates its
    /// angle to its own x and y, and none turns a box.
    fn of_names(table: &Table, taken: &[Column], angle: usize) -> Option<&'static Self> {
        let names = table.names();
        let mut sizes = taken
            .iter()
            .map(|own| own.role)
            .filter(|role| role.is_size());
        let is_box = taken
            .iter()
            .any(|own| matches!(own.role, Role::Height | Role::YMax))
            && sizes.all(|role| matches!(role, Role::Width | Role::Height));
        let fits = |own: &&Self| {
            let marks: Vec<_> = own.marks.split(' ').collect();
            let mut chosen = [taken[0].index, taken[1].index, angle]
                .into_iter()
                .zip(&marks);
            chosen.all(|(column, mark)| own.bears(&names[column], mark))
                && marks
                    .get(3)
                    .is_some_and(|mark| names.iter().any(|name| own.bears(name, mark)))
        };
        CONVENTIONS.iter().find(fits).filter(|_| !is_box)
    }
}

/// The column of angles that goes with the position and the size `taken`, if the table has one.
pub fn column(
    table: &Table,
    taken: &[Column],
    given: &[Column],
) -> Result<Option<Column>, InputError> {
    let set = given.iter().find(|own| own.role == Role::Rotation);
    if set.is_some() || taken[0].ground == Ground::Corner {
        return Ok(set.cloned());
    }
    let names = table.names();
    let is_angle = |&index: &usize| {
        let is_in_arc = matches!(names[index].unit, Some(Unit::Degree | Unit::Radian));
        let is_run_together =
            |word: &str| word.len() > 4 && names[index].text.to_lowercase().contains(word);
        (is_in_arc || names[index].mentions(ANGLES) || ANGLES.split(' ').any(is_run_together))
            && table.is_numeric(index)
            && taken.iter().chain(given).all(|own| own.index != index)
    };
    // A caliper's angle goes with its length, and a fitted ellipse's with its axes.
    let is_caliper = |index: usize| names[index].meaning.says("feret");
    let has_calipers = taken.iter().any(|own| is_caliper(own.index));
    let rank = |&index: &usize| {
        (
            is_caliper(index) != has_calipers,
            Convention::of_names(table, taken, index).is_none(),
        )
    };
    let mut angles: Vec<_> = (0..names.len()).filter(is_angle).collect();
    let best = angles.iter().map(rank).min();
    angles.retain(|index| Some(rank(index)) == best);
    if let [first, _, ..] = angles[..] {
        return Err(table.header_error(
            ErrorKind::Columns,
            format!(
                "any of {} could be the ellipses' angle. Choose one, as with `columns rotation={}`",
                listed(angles.iter().map(|&index| table.label(index)), 4),
                table.key(first)
            ),
        ));
    }
    Ok(angles
        .pop()
        .map(|index| Column::new(Role::Rotation, index, Ground::Name)))
}

/// The angles of a table, understood.
pub struct Angles {
    pub orientation: Orientation,
    /// In radians from +x towards +y.
    pub values: Vec<f64>,
    /// How they were read, for the account.
    pub description: String,
}

/// Settles the convention and the unit of the column `angle`, which is one of those `chosen`.
pub fn read(
    table: &Table,
    (chosen, angle): (&[Column], &Column),
    options: &Options,
    remarks: &mut Remarks,
) -> Result<Angles, InputError> {
    let label = table.label(angle.index);
    let ask = |cause: &str| {
        table.header_error(ErrorKind::Ambiguous, format!(
        "{label} holds the ellipses' angles, but {cause}. Programs measure them from different axes and in different senses. \
        Say whose they are with `orientation`: imagej, matlab, skimage, cellprofiler, trackmate, morpholibj, opencv, \
        or x-to-y for angles from +x towards +y. Or give one angle for all with `rotation`"
    ))
    };
    let convention = match options.orientation {
        Some(given) => &CONVENTIONS[given as usize],
        None => Convention::of_names(table, chosen, angle.index)
            .ok_or_else(|| ask("the names do not say whose"))?,
    };
    let (lowest, highest) = range(&angle.values);
    let largest = highest.max(-lowest);
    let unit = match (stated_unit(table, angle, options)?, convention.unit) {
        (Some(stated), _) => stated,
        (None, Radians) if options.orientation.is_some() && largest > MOST_RADIANS => Degrees,
        (None, usual) => {
            let is_whole = largest > 0.0 && angle.values.iter().all(|value| value.fract() == 0.0);
            let is_odd = match usual {
                Radians => is_whole || largest > SLACK * TAU,
                Degrees => {
                    !is_whole
                        && largest > 0.0
                        && largest <= SLACK * PI
                        && angle.values.len() >= FEWEST_ALIGNED
                }
            };
            if is_odd && largest <= MOST_RADIANS {
                remarks.doubt(DoubtKind::Units, format!(
                    "{label} was read in {}, which its values make doubtful. Settle it with `angles degrees` or `angles radians`",
                    name_of(usual)
                ));
            }
            usual
        }
    };
    let radians = if unit == Degrees { PI / 180.0 } else { 1.0 };
    let [least, most] = convention
        .span
        .map(|half_turns| SLACK * PI * half_turns / radians);
    if options.orientation.is_none() && (lowest < least || highest > most) {
        return Err(ask(&format!(
            "they are outside the range of {} {}",
            name_of(unit),
            convention.title
        )));
    }
    let [zero, sense] = convention.map;
    Ok(Angles {
        orientation: convention.orientation,
        values: angle
            .values
            .iter()
            .map(|value| zero + sense * radians * value)
            .collect(),
        description: format!("the angle is in {}, {}", name_of(unit), convention.title),
    })
}

fn name_of(unit: AngleUnit) -> &'static str {
    match unit {
        Degrees => "degrees",
        Radians => "radians",
    }
}

/// The unit that the table or `angles` gives.
fn stated_unit(
    table: &Table,
    angle: &Column,
    options: &Options,
) -> Result<Option<AngleUnit>, InputError> {
    match &angle.unit {
        Some(Unit::Degree) => Ok(Some(Degrees)),
        Some(Unit::Radian) => Ok(Some(Radians)),
        None if table.names()[angle.index].mentions("rad radian radians") => Ok(Some(Radians)),
        Some(_) if options.angles.is_none() => Err(table.header_error(ErrorKind::Ambiguous, format!(
            "the unit of {} is neither degrees nor radians. Settle it with `angles degrees` or `angles radians`",
            table.label(angle.index)
        ))),
        _ => Ok(options.angles),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_convention_is_at_its_orientations_place() {
        for (place, convention) in super::CONVENTIONS.iter().enumerate() {
            assert_eq!(convention.orientation as usize, place);
        }
    }
}
