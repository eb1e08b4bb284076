use std::f64::consts::FRAC_2_PI;

use poreflux_basis::modes::{each, slots};
use poreflux_kernels::{Green, Kernel};

use super::product::{DiscRule, RuleSize};
use super::table::Table;
use super::*;
use crate::SolveError;
use crate::monitor::Monitor;
use crate::sites::Span;
use crate::surface::Curvature;

fn by_rules(green: Green, span: &Span, degrees: [usize; 2], e_folds: u8) -> Vec<Parities> {
    let rule = |side: usize| DiscRule::new(RuleSize::new(span, side, degrees[side], e_folds));
    product::block(&green, span, [&rule(0), &rule(1)], &mut Default::default())
}

/// By the graded rule, on a table of its own.
pub fn by_contact(
    kernel: &dyn Kernel,
    span: &Span,
    degrees: [usize; 2],
    accuracy: f64,
) -> Result<Vec<Parities>, SolveError> {
    let monitor = &Monitor::default();
    contact::block(
        &Table::new(kernel, &[*span], degrees[0], accuracy, monitor)?,
        span,
        degrees,
        accuracy,
        monitor,
    )
}

/// By a smooth rule, on a table that also serves a nearer and a farther pore.
fn by_table(green: Green, span: &Span, degrees: [usize; 2], e_folds: u8) -> Vec<Parities> {
    let spans = [0.0, 1.0, 1.1].map(|share| Span {
        distance: span.distance - (1.0 - share) * span.gap(),
        ..*span
    });
    let table = Table::new(
        &green,
        &spans,
        degrees[0],
        (-f64::from(e_folds)).exp(),
        &Monitor::default(),
    )
    .unwrap();
    table.block(
        span,
        degrees[0],
        &DiscRule::new(RuleSize::against_table(span, degrees, e_folds)),
    )
}

/// The largest difference, relative to the energy of two point charges under the kernel 1/μ. A mode
/// of degree l counts as `weights`^l/(1 + l), or fully if there are none.
pub fn difference(
    span: &Span,
    degrees: [usize; 2],
    weights: [Option<f64>; 2],
    a: &[Parities],
    b: &[Parities],
) -> f64 {
    let of_side = |side: usize| {
        let weight =
            move |l: usize| weights[side].map_or(1.0, |w| w.powi(l as i32) / (1 + l) as f64);
        each(degrees[side]).map(move |(j, n)| weight(j + 2 * n))
    };
    let weights = of_side(0).flat_map(|row| of_side(1).map(move |column| row * column));
    let errors = a
        .iter()
        .zip(b)
        .zip(weights)
        .map(|((a, b), weight)| weight * (a.even - b.even).hypot(a.odd - b.odd));
    let scale =
        FRAC_2_PI * (span.radii[0] * span.radii[1]).sqrt() / span.curvature.chord(span.distance);
    errors.max_by(f64::total_cmp).unwrap() / scale
}

pub fn span(green: Green, radii: [f64; 2], gap: f64) -> Span {
    let mut span = Span {
        radii,
        distance: gap,
        curvature: Curvature::of(green.side()),
    };
    span.distance += span.curvature.arc(radii[0]) + span.curvature.arc(radii[1]);
    span
}

#[test]
fn the_three_quadratures_agree_to_the_accuracy_asked_for() {
    let cases = [
        (Green::Plane, [1.0, 1.0], 0.15),
        (Green::Plane, [1.0, 0.05], 0.1),
        (Green::Plane, [1.0, 0.6], 3.0),
        (Green::Exterior, [1e-6, 7e-7], 2e-7),
        (Green::Exterior, [1.3, 1.1], 0.5),
        (Green::Interior, [1.8, 0.3], 0.4),
    ];
    for (green, radii, gap) in cases {
        let span = span(green, radii, gap);
        let degrees = [9, 6];
        let exact = by_contact(&green, &span, degrees, 1e-15).unwrap();
        for e_folds in [7, 14, 28] {
            let accuracy = (-f64::from(e_folds)).exp();
            let weights = [0, 1].map(|side| Some(span.falloffs()[side].falloff));
            let errors = [
                difference(
                    &span,
                    degrees,
                    weights,
                    &exact,
                    &by_rules(green, &span, degrees, e_folds),
                ),
                difference(
                    &span,
                    degrees,
                    [None; 2],
                    &exact,
                    &by_contact(&green, &span, degrees, accuracy).unwrap(),
                ),
                difference(
                    &span,
                    degrees,
                    weights,
                    &exact,
                    &by_table(green, &span, degrees, e_folds),
                ),
            ]
            .map(|error| error / accuracy);
            assert!(
                errors.iter().all(|error| *error < 1.0),
                "{green:?} {radii:?} {e_folds}: {errors:?}"
            );
        }
    }
}

#[test]
fn the_block_of_equal_touching_pores_is_symmetric() {
    // The two pores are integrated in quite different ways.
    for (green, radius) in [
        (Green::Plane, 1.0),
        (Green::Exterior, 0.3),
        (Green::Interior, 1.4),
    ] {
        for accuracy in [1e-5, 1e-12] {
            let span = span(green, [radius; 2], 0.0);
            let block = by_contact(&green, &span, [24, 24], accuracy).unwrap();
            let mirrored: Vec<Parities> = (0..block.len())
                .map(|i| block[i % slots(24) * slots(24) + i / slots(24)])
                .collect();
            let error = difference(&span, [24, 24], [None; 2], &block, &mirrored);
            assert!(error < accuracy, "{green:?}: {error:e} for {accuracy:e}");
        }
    }
}

#[test]
fn a_ring_without_a_kernel_is_an_error_and_not_a_zero() {
    // A plane's span, whose distances the sphere's kernel does not have.
    let span = span(Green::Plane, [3.0, 1.0], 0.0);
    let block = by_contact(&Green::Exterior, &span, [2, 2], 1e-5);
    assert!(matches!(block, Err(SolveError::Breakdown)));
}
