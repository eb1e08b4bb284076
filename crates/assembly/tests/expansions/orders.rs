//! Each expansion's error falls at its true order.

use std::f64::consts::PI;

use poreflux_asymptotics::*;
use poreflux_geometry::{Lattice, Pore, PoreSet, layout};

use crate::{cap, flux, kappa, mean_time, pair};

const EXACT: f64 = 1e-12;
const TERMS: [Terms; 3] = [Terms::One, Terms::Two, Terms::Three];

fn error(estimate: Result<Estimate, FormulaError>, exact: f64) -> f64 {
    estimate.unwrap().value() / exact - 1.0
}

/// Halves the small parameter twice, from `start`.
#[track_caller]
fn assert_order(order: f64, start: f64, error: impl Fn(f64) -> f64) {
    let errors = [1.0, 0.5, 0.25].map(|factor| error(factor * start));
    for step in errors.windows(2) {
        let slope = (step[0] / step[1]).log2();
        assert!((slope - order).abs() < 0.1, "{slope} from {errors:?}");
    }
}

/// The A of an error ε²(A log² ε + B log ε + C), by a second difference in log ε.
fn log_squared_coefficient(error: impl Fn(f64) -> f64) -> f64 {
    let [large, middle, small] = [9e-4, 3e-4, 1e-4].map(|size| error(size) / (size * size));
    (large - 2.0 * middle + small) / (2.0 * 3_f64.ln().powi(2))
}

/// Three caps in no symmetric position.
fn three_caps(chords: [f64; 3]) -> PoreSet {
    let centres = [[0.0, 0.0, 1.0], [0.8, 0.0, -0.6], [-0.6, 0.8, 0.0]];
    let caps = (0..3).map(|i| Pore::new(centres[i], chords[i]));
    PoreSet::sphere(1.0, caps.collect()).unwrap()
}

#[test]
fn each_planar_term_gains_one_order_for_unequal_discs() {
    let rows = [
        [0.0, 0.0, 1.0],
        [3.0, 1.0, 0.4],
        [-2.0, 4.0, 1.5],
        [1.0, -3.0, 0.7],
    ];
    for (order, terms) in (1..).zip(TERMS) {
        assert_order(order.into(), 0.04, |scale| {
            let discs = rows.map(|[x, y, a]| Pore::new([x, y, 0.0], scale * a));
            let pores = PoreSet::plane(discs.to_vec()).unwrap();
            error(planar_expansion(&pores, terms), flux(&pores, EXACT))
        });
    }
}

#[test]
fn strieders_series_errs_at_sixth_order() {
    let remainder = |d: f64| flux(&pair(d), EXACT) - strieder(1.0, d).unwrap().value();
    assert_order(6.0, 1.0 / 14.0, |inverse| remainder(inverse.recip()));
    // Richardson's step removes the seventh order.
    let [near, far] = [20.0, 40.0].map(|d: f64| remainder(d) * d.powi(6));
    assert!((2.0 * far - near - 12.7).abs() < 0.1, "{near}, {far}");
}

#[test]
fn the_single_pore_expansion_errs_at_second_and_third_order() {
    for (order, terms) in [(2.0, Terms::Two), (3.0, Terms::Three)] {
        assert_order(order, 0.02, |chord| {
            error(single_cap(chord, 1.0, terms), flux(&cap(chord), EXACT))
        });
    }
    assert_order(2.0, 0.02, |chord| {
        let first_order = -chord / PI * ((2.0 * chord).ln() - 1.5);
        let leading = single_cap(chord, 1.0, Terms::One).unwrap().value();
        1.0 - leading / flux(&cap(chord), EXACT) - first_order
    });
}

#[test]
fn the_sphere_expansion_errs_by_a_squared_logarithm() {
    let coefficient = log_squared_coefficient(|chord| {
        let pores = three_caps([chord; 3]);
        error(sphere_expansion(&pores), flux(&pores, EXACT))
    });
    assert!((coefficient * PI * PI + 1.0).abs() < 0.05, "{coefficient}");
}

#[test]
fn the_escape_time_errs_at_second_order_for_equal_caps() {
    let layouts: [&dyn Fn(f64) -> PoreSet; 3] = [&cap, &|chord| three_caps([chord; 3]), &|chord| {
        layout::fibonacci(21, chord).unwrap()
    }];
    for layout in layouts {
        assert_order(2.0, 0.002, |chord| {
            let pores = layout(chord);
            error(escape_time(&pores), mean_time(&pores, EXACT))
        });
    }
}

#[test]
fn unequal_caps_add_a_squared_logarithm_to_the_escape_times_error() {
    let sizes = [0.5, 1.0, 2.0];
    let coefficient = log_squared_coefficient(|scale| {
        let pores = three_caps(sizes.map(|size| scale * size));
        error(escape_time(&pores), mean_time(&pores, EXACT))
    });
    // It is the variance of a/π over the pores, weighted by a.
    let sum = |power| sizes.iter().map(|a: &f64| a.powi(power)).sum::<f64>();
    let variance = (sum(3) / sum(1) - (sum(2) / sum(1)).powi(2)) / (PI * PI);
    assert!((coefficient / variance - 1.0).abs() < 0.05, "{coefficient}");
}

#[test]
fn the_dilute_expansion_errs_at_odd_orders_of_the_radius_on_any_lattice() {
    for second in [[0.0, 1.0], [0.5, 0.75_f64.sqrt()], [7.31, 1.6]] {
        let cell = Lattice::new([1.0, 0.0], second).unwrap();
        let dilute = DiluteLattice::new(&cell);
        for (order, terms) in [1.0, 3.0, 5.0].into_iter().zip(TERMS) {
            assert_order(order, 0.04, |radius| {
                error(dilute.kappa(radius, terms), kappa(cell, radius, EXACT))
            });
        }
    }
}

#[test]
fn the_homogenized_flux_of_the_nucleus_errs_by_the_papers_figure() {
    let pores = layout::fibonacci(2001, 2.0 * (0.02_f64 / 2001.0).sqrt()).unwrap();
    let coverage = Coverage::of(&pores).unwrap();
    let exact = flux(&pores, 1e-7);
    let percent = |estimate| format!("{:.2}", 100.0 * error(Ok(estimate), exact).abs());
    assert_eq!(percent(homogenized(&coverage)), "0.34");
    assert_eq!(percent(homogenized_as_printed(&coverage)), "0.20");
}
