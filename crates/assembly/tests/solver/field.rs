//! The chance of capture from given points.

use std::f64::consts::{FRAC_2_PI, PI};

use poreflux_assembly::solve;
use poreflux_geometry::{Pore, PoreSet};

use crate::support::{Checks, LOCAL, METHODS, arc, cap, pair, polar, relative, to};

const TOLERANCE: f64 = 1e-10;

fn field(pores: &PoreSet, points: &[[f64; 3]], tolerance: f64) -> Vec<f64> {
    let capture = solve(pores, &to(tolerance).points(points.to_vec())).unwrap();
    assert!(
        capture.diagnostics().converged(),
        "{:?}",
        capture.diagnostics()
    );
    assert_eq!(capture.capture_probability().len(), points.len());
    capture.capture_probability().to_vec()
}

/// Weber's potential of the unit disc, by the oblate spheroidal coordinate.
fn weber([x, y, z]: [f64; 3]) -> f64 {
    let excess = x * x + y * y + z * z - 1.0;
    let root = excess.hypot(2.0 * z);
    let square = if excess > 0.0 {
        (root + excess) / 2.0
    } else {
        2.0 * z * z / (root - excess)
    };
    FRAC_2_PI * 1f64.atan2(square.sqrt())
}

#[test]
fn one_disc_has_its_exact_field_down_to_a_millionth_from_the_rim() {
    let mut points = vec![
        [0.0; 3],
        [0.0, 0.0, 1e-9],
        [0.0, 0.0, 0.7],
        [3e5, -4e5, 1e6],
    ];
    for distance in [0.9, 0.3, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6] {
        // Around the rim: from the reflecting plane, over the top, to the pore.
        for (out, up) in [
            (1.0, 0.0),
            (1.0, 1e-3),
            (0.6, 0.8),
            (0.0, 1.0),
            (-0.8, 0.6),
            (-1.0, 0.0),
        ] {
            let across = 1.0 + distance * out;
            points.push([0.28 * across, -0.96 * across, distance * up]);
        }
    }
    let mut checks = Checks::default();
    for (radius, [x, y]) in [(1.0, [0.0, 0.0]), (25e-9, [1e-7, -3e-8])] {
        let disc = PoreSet::plane(vec![Pore::new([x, y, 0.0], radius)]).unwrap();
        let place = |p: &[f64; 3]| [x + radius * p[0], y + radius * p[1], radius * p[2]];
        let values = field(&disc, &points.iter().map(place).collect::<Vec<_>>(), 1e-8);
        for (value, &point) in values.iter().zip(&points) {
            checks.at_most(
                format!("radius {radius:e}, {point:?}"),
                (value - weber(point)).abs(),
                1e-9,
            );
        }
    }
}

/// The field is 1 on the pores, and so is its limit from above, which no short cut can give.
#[test]
fn capture_is_certain_on_a_pore_and_just_above_it() {
    let mut checks = Checks::default();
    let at_height = |height: f64| {
        let on_pair = [
            [0.0, 0.0],
            [0.999, 0.0],
            [0.3, -0.9],
            [1.101, 0.0],
            [1.7, 0.3],
        ];
        let on_cap = [0.0, 0.5, 0.9, 0.999].map(|part| polar(2.0 + height, part * arc(0.5), 1.0));
        [
            field(
                &pair(0.5, 0.1),
                &on_pair.map(|[x, y]| [x, y, height]),
                TOLERANCE,
            ),
            field(&cap(2.0, 1.0), &on_cap, TOLERANCE),
        ]
        .concat()
    };
    let [on, touching, above, twice_above] = [0.0, 1e-12, 1e-6, 2e-6].map(at_height);
    // A value over 1 is cut to 1, so the limit is also taken along a line through two below 1.
    checks.that(above.iter().all(|value| *value < 1.0), format!("{above:?}"));
    let limits = above.iter().zip(twice_above).map(|(a, b)| 2.0 * a - b);
    for values in [on, touching, limits.collect()] {
        for (index, value) in values.iter().enumerate() {
            checks.at_most(
                format!("point {index}"),
                (value - 1.0).abs(),
                LOCAL * TOLERANCE,
            );
        }
    }
}

#[test]
fn the_field_is_the_sum_of_the_hit_probabilities() {
    let mut checks = Checks::default();
    let near_pair = [
        [1.05, 0.0, 0.3],
        [1.0, 1.0, 0.0],
        [-0.2, 0.1, 0.4],
        [30.0, 5.0, 20.0],
    ];
    let near_cap = [[2.5, 0.2], [2.0, 0.8], [2.0, PI], [40.0, 1.0]].map(|[r, t]| polar(r, t, 2.0));
    for (pores, points) in [(pair(0.5, 0.1), near_pair), (cap(2.0, 1.0), near_cap)] {
        let values = field(&pores, &points, TOLERANCE);
        for (index, (value, point)) in values.iter().zip(points).enumerate() {
            let options = to(TOLERANCE).method(METHODS[index % 2]).source(point);
            let capture = solve(&pores, &options).unwrap();
            let what = format!("{point:?}");
            let hits = capture.hit_probability().unwrap();
            checks.converged(&what, capture.diagnostics());
            let error = (hits.iter().sum::<f64>() - value).abs();
            checks.at_most(what, error, 2.0 * LOCAL * TOLERANCE);
        }
    }
}

/// Kelvin's inversion about a point of the plane keeps the chance of capture from that point,
/// though it changes every radius and gap.
#[test]
fn the_field_in_a_gap_survives_inversion() {
    let mut checks = Checks::default();
    let pores = pair(0.5, 0.1);
    for [x, y] in [[1.05, 0.0], [1.1, 0.4], [-2.0, 1.0]] {
        let invert = |pore: &Pore| {
            let (dx, dy) = (pore.centre[0] - x, pore.centre[1] - y);
            let power = dx * dx + dy * dy - pore.radius * pore.radius;
            Pore::new([dx / power, dy / power, 0.0], pore.radius / power)
        };
        let image = PoreSet::plane(pores.pores().iter().map(invert).collect()).unwrap();
        let error =
            field(&pores, &[[x, y, 0.0]], TOLERANCE)[0] - field(&image, &[[0.0; 3]], TOLERANCE)[0];
        checks.at_most(format!("({x}, {y})"), error.abs(), 2.0 * LOCAL * TOLERANCE);
    }
}

#[test]
fn far_away_the_field_is_the_capacitance_over_the_distance() {
    for pores in [pair(0.5, 0.1), cap(2.0, 1.0)] {
        let capture = solve(&pores, &to(TOLERANCE).points(vec![polar(1e7, 1.0, 2.0)])).unwrap();
        let error = relative(
            1e7 * capture.capture_probability()[0],
            capture.capacitance(),
        );
        assert!(error < 1e-6, "{error:e}");
    }
}

/// A small reflecting disc of radius b in an absorbing wall: 1 − u = (2/π)√(b² − r²) + O(b²).
#[test]
fn the_hole_beside_a_cap_is_resolved_or_the_tolerance_is_not_claimed() {
    let hole = 6e-4_f64;
    let parts = [0.0, 0.9, 0.999];
    let pores = cap(1.0, (4.0 - hole * hole).sqrt());
    let points = parts.map(|part| polar(1.0, PI - part * hole, 1.0));
    let mut checks = Checks::default();
    for (value, part) in field(&pores, &points, 1e-7).iter().zip(parts) {
        let exact = 1.0 - FRAC_2_PI * hole * (1.0 - part * part).sqrt();
        checks.at_most(format!("{part}"), (value - exact).abs(), LOCAL * 1e-7);
    }
    let too_fine = solve(&pores, &to(1e-11).points(points.to_vec())).unwrap();
    assert!(!too_fine.diagnostics().converged());
}
