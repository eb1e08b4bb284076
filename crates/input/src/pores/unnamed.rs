//! What the columns of a table without a header mean, judged by their values.

use std::f64::consts::PI;

use super::remarks::Remarks;
use super::spread::{range, width};
use super::{angles, cloud};
use crate::error::{ErrorKind, InputError};
use crate::options::Shape;
use crate::table::Role::{self, Radius, X, Y, Z};
use crate::table::{Decimal, Table, parse_number};
use crate::text::counted;

/// The columns of numbers that are still `free`: two to four of them.
pub fn candidates(table: &Table, free: impl Fn(&usize) -> bool) -> Result<Vec<usize>, InputError> {
    let numeric = (0..table.names().len()).filter(|&column| table.is_numeric(column));
    let columns: Vec<_> = numeric.filter(free).collect();
    if (2..=4).contains(&columns.len()) {
        return Ok(columns);
    }
    if is_yolo(table, &columns) {
        let [x, y, width, height] = [1, 2, 3, 4].map(|place| columns[place] + 1);
        return Err(table.header_error(ErrorKind::Ambiguous, format!(
            "this looks like YOLO labels: a class, then a box's centre, width and height as shares of the image. \
             Give `columns x={x},y={y},major={width},minor={height}`, and the image's width and height as `scale WIDTH,HEIGHT`"
        )));
    }
    Err(table.header_error(ErrorKind::Ambiguous, format!(
        "there is no header to say what the {} of numbers mean. Give their roles by number, as in `columns x=1,y=2,radius=3`",
        counted(columns.len(), "column")
    )))
}

/// A role, or none, for each of `columns`, which stand at `indices` in the table.
/// `sized` tells whether the pores' size is known already.
pub fn roles(
    table: &Table,
    indices: &[usize],
    columns: &[Vec<f64>],
    sized: bool,
    shape: Option<Shape>,
    remarks: &mut Remarks,
) -> Result<Vec<Option<Role>>, InputError> {
    let number = |place: usize| indices[place] + 1;
    let ask = |message: String| {
        Err(table.header_error(
            ErrorKind::Ambiguous,
            format!("there is no header, and {message}"),
        ))
    };
    let no_size = |what: &str| {
        ask(format!(
            "{what}, so nothing gives the pores' size. Give it with `radius L`"
        ))
    };
    let (first, second) = (number(0), number(1));
    if columns.len() > 2 {
        check_for_a_rule(table, indices, columns, sized, shape, remarks)?;
    }

    if let [a, b] = columns {
        if shape == Some(Shape::Sphere) || shape.is_none() && angles::could_be(a, b) {
            return ask(format!(
                "the two columns look like angles, of which either may be the azimuth. Say which, as in `columns colatitude={first},longitude={second}` \
                 (or latitude=). For coordinates, give `surface plane`"
            ));
        }
        return if sized {
            Ok(vec![Some(X), Some(Y)])
        } else {
            no_size("there are only two coordinates")
        };
    }

    let third = number(2);
    let points = points_of([0, 1, 2].map(|place| &columns[place]));
    let (lowest, highest) = range(&columns[2]);
    let about_origin = cloud::common_distance(&points, 1e-3).is_some();
    let (least_y, most_y) = range(&columns[1]);
    if is_counter(&columns[0]) && least_y < most_y {
        return ask(format!(
            "column {first} counts the rows, so it may be no coordinate. Give the roles by number, as in `columns x={second},y={third}` or `columns x={first},y={second},radius={third}`"
        ));
    }
    let mut roles = vec![Some(X), Some(Y)];
    if columns.len() == 4 {
        let last = number(3);
        if !sized {
            remarks.warn(format!(
                "there is no header, so column {last} was taken for the radius. Confirm with `columns radius={last}`, or override with `radius`"
            ));
        }
        roles.extend([Some(Z), (!sized).then_some(Radius)]);
        return Ok(roles);
    }

    let is_z = match shape {
        Some(shape) => shape == Shape::Sphere,
        // A ring of equal pores on a plane is also at one distance from the origin.
        None if !sized => about_origin && lowest < highest && (lowest <= 0.0 || points.len() > 2),
        None if lowest <= 0.0
            || lowest == highest
            || about_origin
            || cloud::is_clearly_a_sphere(&points) =>
        {
            true
        }
        None => {
            return ask(format!(
                "column {third} could be z or a radius. Settle it with `surface sphere` or `surface plane`"
            ));
        }
    };
    if is_z && !sized {
        return no_size("the three columns are points on a sphere");
    }
    roles.push(if is_z {
        Some(Z)
    } else {
        (!sized).then_some(Radius)
    });
    Ok(roles)
}

/// Whether a column runs 0, 1, 2, … or 1, 2, 3, ….
fn is_counter(values: &[f64]) -> bool {
    values.len() >= 3
        && (values[0] == 0.0 || values[0] == 1.0)
        && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}

fn points_of(axes: [&Vec<f64>; 3]) -> Vec<[f64; 3]> {
    (0..axes[0].len())
        .map(|row| axes.map(|axis| axis[row]))
        .collect()
}

/// A quadrature rule lists points or angles on a sphere, and weights, in any order. Neither its
/// angles are coordinates on a plane, nor its weights radii.
fn check_for_a_rule(
    table: &Table,
    indices: &[usize],
    columns: &[Vec<f64>],
    sized: bool,
    shape: Option<Shape>,
    remarks: &mut Remarks,
) -> Result<(), InputError> {
    let ask = |text: String| {
        Err(table.header_error(
            ErrorKind::Ambiguous,
            format!("there is no header, and {text}"),
        ))
    };
    let (last, count) = (columns.len() - 1, columns[0].len());
    let number = |place: usize| indices[place] + 1;
    let adds_up_to = |place: usize, totals: &[f64], slack: f64| {
        let sum: f64 = columns[place].iter().sum();
        count >= 4 && totals.iter().any(|total| (sum / total - 1.0).abs() < slack)
    };
    let are_weights = |place| {
        format!(
            "column {} adds up like the weights of a quadrature rule",
            number(place)
        )
    };
    let others = |place: usize| (0..=last).filter(move |&other| other != place);

    for weights in (0..=last).rev() {
        let &[x, y, z] = &others(weights).collect::<Vec<_>>()[..] else {
            break;
        };
        let Some(radius) = cloud::common_distance(&points_of([x, y, z].map(|k| &columns[k])), 1e-3)
        else {
            continue;
        };
        let is_rule = adds_up_to(
            weights,
            &[1.0, 4.0 * PI, 4.0 * PI * radius * radius, count as f64],
            1e-3,
        );
        let ([x, y, z], weight) = ([x, y, z].map(number), number(weights));
        return match (is_rule, weights == last) {
            (true, true) if !sized => ask(format!(
                "{}, not like radii. Give the pores' size with `radius L`, or confirm with `columns radius={weight}`",
                are_weights(weights)
            )),
            (true, false) => ask(format!(
                "{}. Give the points with `columns x={x},y={y},z={z}`, and their size with `radius L`",
                are_weights(weights)
            )),
            (false, false) => continue,
            _ => Ok(()),
        };
    }

    let on_a_sphere =
        || cloud::common_distance(&points_of([0, 1, 2].map(|k| &columns[k])), 1e-3).is_some();
    let pairs = (0..last).map(|first| [first, first + 1]);
    let mut pairs = pairs.filter(|&[a, b]| {
        shape != Some(Shape::Plane) && angles::could_be(&columns[a], &columns[b])
    });
    if let Some([a, b]) = pairs.next().filter(|_| !on_a_sphere()) {
        let (first, second) = (number(a), number(b));
        let [azimuth, polar] = if width(&columns[a]) > width(&columns[b]) {
            [first, second]
        } else {
            [second, first]
        };
        let roles = match azimuth < polar {
            true => format!("longitude={azimuth},colatitude={polar}"),
            false => format!("colatitude={polar},longitude={azimuth}"),
        };
        let is_southern = range(&columns[if polar == first { a } else { b }]).0 < 0.0;
        let roles = if is_southern {
            roles.replace("colatitude", "latitude")
        } else {
            roles
        };
        let text = format!(
            "columns {first} and {second} fill the ranges of two angles. If they are, give `columns {roles}`, and the pores' size; if they are coordinates, `surface plane` or `columns x={first},y={second}`"
        );
        match others(a).find(|&place| place != b && adds_up_to(place, &[1.0, 4.0 * PI], 1e-3)) {
            Some(weights) => return ask(format!("{}, and {text}", are_weights(weights))),
            None => remarks.warn(format!("there is no header, and {text}")),
        }
    } else if !sized && last == 2 && adds_up_to(last, &[1.0, PI, 4.0 * PI], 1e-6) {
        remarks.warn(format!(
            "there is no header, and {}, but was taken for the radius. Confirm with `columns radius={}`, or override with `radius`",
            are_weights(last),
            number(last)
        ));
    }
    Ok(())
}

/// Whether the columns are a class, four shares of an image, and perhaps a confidence.
fn is_yolo(table: &Table, columns: &[usize]) -> bool {
    let all = |column: usize, holds: fn(f64) -> bool| {
        table
            .sample(column)
            .all(|cell| parse_number(cell, Decimal::Point).is_some_and(holds))
    };
    (5..=6).contains(&columns.len())
        && all(columns[0], |class| class >= 0.0 && class.fract() == 0.0)
        && columns[1..]
            .iter()
            .all(|&column| all(column, |share| (0.0..=1.0).contains(&share)))
}
