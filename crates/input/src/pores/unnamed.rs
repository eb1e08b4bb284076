//! What the columns of a table without a header mean, judged by their values.

use std::f64::consts::PI;

use super::column::{Column, Columns, Ground};
use super::remarks::Remarks;
use super::spread::{counts, range, width};
use super::{angles, cloud};
use crate::error::{ErrorKind, InputError};
use crate::message::DoubtKind::Guess;
use crate::options::{Options, Shape};
use crate::table::Role::{Height, Radius, Width, X, Y, Z};
use crate::table::{Decimal, Selection, Table, parse_number};
use crate::text::counted;

/// So few rows of x, y and a radius were typed as the manual has them, and come from no program.
const TYPED_ROWS: usize = 2;

fn ask<T>(table: &Table, text: String) -> Result<T, InputError> {
    Err(table.header_error(
        ErrorKind::Ambiguous,
        format!("there is no header, and {text}"),
    ))
}

/// The two to four columns of numbers that no setting has claimed, or those of YOLO's boxes.
pub fn candidates(
    table: &Table,
    selection: &Selection,
    options: &Options,
    given: &[Column],
) -> Result<Vec<Column>, InputError> {
    let numeric: Vec<_> = (0..table.names().len())
        .filter(|&column| table.is_numeric(column))
        .collect();
    let all = |column: usize, holds: fn(f64) -> bool| {
        table
            .sample(column)
            .all(|cell| parse_number(cell, Decimal::Point).is_some_and(holds))
    };
    // YOLO's labels are a class, a box in shares of the image, and perhaps a confidence. A corner may stick out.
    if let [class, shares @ ..] = &numeric[..]
        && [4, 5, 8, 9].contains(&shares.len())
        && all(*class, |class| class >= 0.0 && class.fract() == 0.0)
        && shares
            .iter()
            .all(|&column| all(column, |share| (-0.1..=1.1).contains(&share)))
        && (options.scale.is_some() || given.is_empty())
    {
        let (roles, boxes) = match shares.len() {
            ..8 => (
                vec![X, Y, Width, Height],
                format!(
                    "centre, width and height (as with `columns x={},y={},major={},minor={}`)",
                    shares[0] + 1,
                    shares[1] + 1,
                    shares[2] + 1,
                    shares[3] + 1
                ),
            ),
            _ => ([X, Y].repeat(4), "four corners".into()),
        };
        if options.scale.is_none() {
            return ask(
                table,
                format!(
                    "this looks like YOLO labels: a class, then a box's {boxes} as shares of the image. Give the image's size as `scale WIDTH,HEIGHT`"
                ),
            );
        }
        let ground = if roles.len() == 8 {
            Ground::Corner
        } else {
            Ground::Name
        };
        return Ok(roles
            .into_iter()
            .zip(shares)
            .map(|(role, &index)| Column::new(role, index, ground))
            .collect());
    }
    let filter_on = |index| {
        selection
            .filters
            .iter()
            .find(|filter| filter.column == index)
    };
    let is_free = |&index: &usize| {
        given.iter().all(|column| column.index != index)
            && !selection.keys.contains(&index)
            && selection.sets != Some(index)
            && filter_on(index).is_none_or(|filter| !filter.chooses())
    };
    let free: Vec<_> = numeric.into_iter().filter(is_free).collect();
    let by_number = "Give the roles by number, as in `columns x=1,y=2,radius=3`";
    match free.iter().find(|&&index| filter_on(index).is_some()) {
        _ if !(2..=4).contains(&free.len()) => ask(
            table,
            format!(
                "nothing says what the {} of numbers mean. {by_number}. If each pore is a column, turn the table so that it is a row",
                counted(free.len(), "column")
            ),
        ),
        Some(&index) => ask(
            table,
            format!(
                "{} in `where` may be a coordinate, a size or neither. {by_number}",
                table.label(index)
            ),
        ),
        None => Ok(free
            .into_iter()
            .map(|index| Column::new(X, index, Ground::Guess))
            .collect()),
    }
}

/// Gives the candidates their roles, and drops those that have none.
pub fn settle(
    table: &Table,
    columns: &mut Columns,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<(), InputError> {
    let sized = options.radius.is_some() || columns.size().is_some();
    let shape = options.shape();
    let guessed: Vec<_> = columns
        .taken
        .extract_if(.., |column| column.ground == Ground::Guess)
        .collect();
    let (values, numbers): (Vec<_>, Vec<_>) = guessed
        .iter()
        .map(|column| (&column.values[..], column.index + 1))
        .unzip();
    let no_size = |what| {
        ask(
            table,
            format!("{what}, so nothing gives the pores' size. Give it with `radius L`"),
        )
    };
    check_for_a_rule(table, &values, &numbers, (sized, shape), remarks)?;
    let first = numbers[0];
    let second = numbers[1];
    let last = numbers[numbers.len() - 1];
    let mut roles = vec![Some(X), Some(Y)];
    if let [a, b, c, ..] = values[..] {
        let third = numbers[2];
        let points = cloud::points([a, b, c]);
        let (lowest, highest) = range(c);
        // IMOD puts the number of its contour before each point.
        let numbers_parts =
            a.iter().all(|value| value.fract() == 0.0) && (width(a) == 0.0 || a.is_sorted());
        if values.len() == 4
            && numbers_parts
            && cloud::is_clearly_a_sphere(&cloud::points([b, c, values[3]]))
        {
            return ask(
                table,
                format!(
                    "column {first} seems to number points on a sphere. Give them with `columns x={second},y={third},z={last}`"
                ),
            );
        }
        let by_number = format!(
            "Give the roles by number, as in `columns x={second},y={third}` or `columns x={first},y={second},radius={last}`"
        );
        if counts(a) && width(b) > 0.0 {
            return ask(
                table,
                format!("column {first} counts the rows, so it may be no coordinate. {by_number}"),
            );
        } else if numbers_parts && width(a) < width(b).min(highest - lowest) {
            remarks.doubt(Guess, format!("there is no header, and column {first} was taken for x, though it may number something. {by_number}"));
        }
        let about_origin = cloud::common_distance(&points, 1e-3).is_some();
        let is_z = match shape {
            None if values.len() == 4 => c != values[3] || lowest == highest,
            _ if values.len() == 4 => true,
            Some(shape) => shape == Shape::Sphere,
            // A ring of equal pores on a plane is also at one distance from the origin.
            None if !sized => {
                about_origin && lowest < highest && (lowest <= 0.0 || points.len() > 2)
            }
            None if lowest <= 0.0
                || lowest == highest
                || about_origin
                || cloud::is_clearly_a_sphere(&points) =>
            {
                true
            }
            None => {
                return ask(
                    table,
                    format!(
                        "column {third} could be z or a radius. Settle it with `surface sphere` or `surface plane`"
                    ),
                );
            }
        };
        roles.push(is_z.then_some(Z));
        if !sized && is_z && values.len() == 3 {
            return no_size("the three columns are points on a sphere");
        } else if !sized {
            roles.truncate(values.len() - 1);
            roles.push(Some(Radius));
            if values.len() == 4 || points.len() > TYPED_ROWS {
                remarks.doubt(Guess, format!(
                    "there is no header, so column {last} was taken for the radius. Confirm with `columns radius={last}`, or give `columns diameter={last}` (or area=), or `radius`"
                ));
            }
        }
    } else if shape == Some(Shape::Sphere)
        || shape.is_none() && angles::could_be(values[0], values[1])
    {
        return ask(
            table,
            format!(
                "the two columns look like angles, of which either may be the azimuth. Say which, as in `columns colatitude={first},longitude={second}` (or latitude=). For coordinates, give `surface plane`"
            ),
        );
    } else if !sized {
        return no_size("there are only two coordinates");
    }
    let settled = guessed.into_iter().zip(roles).filter_map(|(column, role)| {
        Some(Column {
            role: role?,
            ..column
        })
    });
    columns.taken.splice(..0, settled);
    Ok(())
}

/// A quadrature rule lists points or angles on a sphere, and weights, in any order. Neither its
/// angles are coordinates on a plane, nor its weights radii.
fn check_for_a_rule(
    table: &Table,
    values: &[&[f64]],
    numbers: &[usize],
    (sized, shape): (bool, Option<Shape>),
    remarks: &mut Remarks,
) -> Result<(), InputError> {
    let last = values.len() - 1;
    let count = values[0].len();
    let distance = |[x, y, z]: [usize; 3]| {
        cloud::common_distance(&cloud::points([values[x], values[y], values[z]]), 1e-3)
    };
    let weighs = |place: usize, totals: &[f64]| {
        let sum: f64 = values[place].iter().sum();
        let adds_up = count >= 4 && totals.iter().any(|total| (sum / total - 1.0).abs() < 1e-3);
        adds_up.then(|| {
            format!(
                "column {} adds up like the weights of a quadrature rule",
                numbers[place]
            )
        })
    };
    for (place, point) in [(3, [0, 1, 2]), (0, [1, 2, 3])]
        .into_iter()
        .filter(|_| last == 3)
    {
        if let Some(radius) = distance(point)
            && let Some(weights) = weighs(
                place,
                &[1.0, 4.0 * PI, 4.0 * PI * radius * radius, count as f64],
            )
            && (place == 0 || !sized)
        {
            let [x, y, z] = point.map(|k| numbers[k]);
            let weight = numbers[place];
            return ask(
                table,
                format!(
                    "{weights}. Give the points with `columns x={x},y={y},z={z}` and their size with `radius L`; or if those are radii, add radius={weight}"
                ),
            );
        }
    }
    let are_angles = |&a: &usize| {
        last > 1 && shape != Some(Shape::Plane) && angles::could_be(values[a], values[a + 1])
    };
    if let Some(a) = (0..last)
        .find(are_angles)
        .filter(|_| distance([0, 1, 2]).is_none())
    {
        let role = |own: usize, other: usize| match width(values[own]) > width(values[other]) {
            true => "longitude",
            false if range(values[own]).0 < 0.0 => "latitude",
            false => "colatitude",
        };
        let (first, second) = (numbers[a], numbers[a + 1]);
        let text = format!(
            "columns {first} and {second} fill the ranges of two angles. If they are, give `columns {}={first},{}={second}`, and the pores' size; if they are coordinates, `surface plane` or `columns x={first},y={second}`",
            role(a, a + 1),
            role(a + 1, a)
        );
        match (0..=last)
            .filter(|place| !(a..=a + 1).contains(place))
            .find_map(|place| weighs(place, &[1.0, 4.0 * PI]))
        {
            Some(weights) => return ask(table, format!("{weights}, and {text}")),
            None => remarks.doubt(Guess, format!("there is no header, and {text}")),
        }
    }
    Ok(())
}
