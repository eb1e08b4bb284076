//! What the columns of a table without a header mean, judged by their values.

use std::f64::consts::PI;

use super::flags::Shape;
use super::{Remarks, angles, fit, range};
use crate::error::Failure;
use crate::table::Role::{self, Radius, X, Y, Z};
use crate::table::Table;
use crate::wording::counted;

/// The columns of numbers that are still `free`: two to four of them.
pub fn candidates(table: &Table, free: impl Fn(&usize) -> bool) -> Result<Vec<usize>, Failure> {
    let numeric = (0..table.names().len()).filter(|&column| table.is_numeric(column));
    let columns: Vec<_> = numeric.filter(free).collect();
    if (2..=4).contains(&columns.len()) {
        return Ok(columns);
    }
    Err(table.header_error(format!(
        "there is no header to say what the {} of numbers mean. Give their roles by number, as in --columns x=1,y=2,radius=3",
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
) -> Result<Vec<Option<Role>>, Failure> {
    let number = |place: usize| indices[place] + 1;
    let ask =
        |message: String| Err(table.header_error(format!("there is no header, and {message}")));
    let no_size = |what: &str| {
        ask(format!(
            "{what}, so nothing gives the pores' size. Give it with --radius L"
        ))
    };
    let (first, second) = (number(0), number(1));

    if let [a, b] = columns {
        if shape == Some(Shape::Sphere) || shape.is_none() && angles::could_be(a, b) {
            return ask(format!(
                "the two columns look like angles, of which either may be the azimuth. Say which, as in --columns colatitude={first},longitude={second} \
                 (or latitude=). For coordinates, give --surface plane"
            ));
        }
        return if sized {
            Ok(vec![Some(X), Some(Y)])
        } else {
            no_size("there are only two coordinates")
        };
    }

    let third = number(2);
    let points: Vec<_> = (0..columns[0].len())
        .map(|i| [0, 1, 2].map(|c| columns[c][i]))
        .collect();
    let (lowest, highest) = range(&columns[2]);
    let about_origin = fit::common_distance(&points, 1e-3).is_some();
    let (least_y, most_y) = range(&columns[1]);
    if is_counter(&columns[0]) && least_y < most_y {
        return ask(format!(
            "column {first} counts the rows, so it may be no coordinate. Give the roles by number, as in --columns x={second},y={third} or --columns x={first},y={second},radius={third}"
        ));
    }
    let mut roles = vec![Some(X), Some(Y)];
    if let Some(fourth) = columns.get(3) {
        let last = number(3);
        if !sized && is_weight(fourth, &points) {
            return ask(format!(
                "column {last} adds up like the weights of a quadrature rule, not like radii. Give the pores' size with --radius L, \
                 or confirm with --columns radius={last}"
            ));
        }
        if !sized {
            remarks.warnings.push(format!(
                "{} has no header: column {last} was taken for the radius. Confirm with --columns radius={last}, or override with --radius",
                table.file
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
            || fit::is_clearly_a_sphere(&points) =>
        {
            true
        }
        None => {
            return ask(format!(
                "column {third} could be z or a radius. Settle it with --surface sphere or --surface plane"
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

/// Whether values add up to the measure of the whole sphere, in any usual normalisation.
fn is_weight(values: &[f64], points: &[[f64; 3]]) -> bool {
    let sum: f64 = values.iter().sum();
    fit::common_distance(points, 1e-3).is_some_and(|radius| {
        let totals = [
            1.0,
            4.0 * PI,
            4.0 * PI * radius * radius,
            values.len() as f64,
        ];
        values.len() >= 4 && totals.iter().any(|total| (sum / total - 1.0).abs() < 1e-3)
    })
}
