//! The factored form against quadrature, with which it shares no formula.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use poreflux_basis::modes::{self, slots};
use poreflux_basis::rule;
use poreflux_kernels::{DecayingPlane, DecayingSphere, Green, Kernel, Mixture};
use pulp::Arch;

use super::factored::{
    End, Flattenings, Rules, Scratch, Sender, Separation, add_potential, serves,
};
use super::stored::Parities;
use super::stored::tests::{by_contact, difference, span};
use crate::sites::Span;

/// The block, column by column, in a rule that also serves any pair `spare` times as far apart.
fn factored(
    (kernel, arch): (Arc<dyn Kernel>, Arch),
    span: &Span,
    degrees: [usize; 2],
    e_folds: f64,
    spare: Option<f64>,
) -> Vec<Parities> {
    // A third pair at almost the same distance has that interpolated.
    let pairs = [1.0, spare.unwrap_or(1.0), spare.map_or(1.0, |_| 1.0 + 1e-9)].map(|factor| {
        Separation::new(&Span {
            distance: factor * span.distance,
            ..*span
        })
    });
    let rules = Rules::new(kernel, pairs.iter()).unwrap();
    // The further radii make the two be interpolated.
    let cap = |k: usize| {
        Some((
            span.curvature.value()
                * (0.5
                    * span.radii[k % 2]
                    * (1.0 + 1e-3 * (k / 2) as f64 * (-1_f64).powi(k as i32 / 2)))
                .powi(2),
            degrees[k % 2],
        ))
    };
    let flattenings = Flattenings::new(&(0..16).map(cap).collect::<Vec<_>>(), (-e_folds).exp());
    let [receiver, end] = [0, 1].map(|side| End {
        root: span.radii[side].sqrt(),
        arc: span.curvature.arc(span.radii[side]),
        flattening: flattenings.of(side),
        degrees: [degrees[side], degrees[side] + 2 * flattenings.of(side).band],
    });
    let [rows, columns] = degrees.map(slots);
    let mut scratch = Scratch::default();
    let mut block = vec![
        Parities {
            even: 0.0,
            odd: 0.0
        };
        rows * columns
    ];
    for column in 0..columns {
        let mut modes = vec![Complex64::ZERO; columns];
        let mut tested = vec![Complex64::ZERO; rows];
        modes[column] = Complex64::new(1.0, 1.0);
        let sender = Sender {
            end,
            modes: &modes,
            separation: &pairs[0],
            phases: [Complex64::ONE; 2],
            reach: degrees[0],
        };
        let rule = (arch, rules.get(pairs[1].distance, e_folds));
        add_potential(
            rule,
            receiver,
            std::iter::once(sender),
            (&mut tested, 1),
            &mut scratch,
        );
        for (row, value) in tested.iter().enumerate() {
            block[row * columns + column] = Parities {
                even: value.re,
                odd: value.im,
            };
        }
    }
    block
}

#[test]
fn the_mixture_matches_quadrature_to_the_accuracy_asked_for() {
    let cases = [
        (Green::Plane, [1.0, 1.0], 0.0, [24, 24]),
        (Green::Plane, [1.0, 0.6], 0.15, [14, 9]),
        (Green::Plane, [1.0, 1e-3], 0.0, [128, 4]),
        (Green::Plane, [1.0, 0.6], 300.0, [3, 0]),
        (Green::Exterior, [1e-6, 7e-7], 2e-7, [9, 6]),
        (Green::Exterior, [0.03, 0.02], 0.0, [30, 20]),
        (Green::Exterior, [0.2, 0.01], 1e-3, [96, 6]),
        (Green::Exterior, [0.5, 0.45], 0.02, [12, 12]),
        (Green::Interior, [2e-3, 1e-3], 4e-3, [6, 5]),
        (Green::Interior, [0.14, 0.1], 0.0, [16, 16]),
        (Green::Interior, [0.4, 0.3], 0.0, [16, 16]),
        (Green::Interior, [0.05, 0.05], 0.89, [4, 4]),
    ];
    for (green, radii, gap, degrees) in cases {
        let span = span(green, radii, gap);
        let mixture = green.mixture().unwrap();
        assert!(serves(mixture, &span, 1e-10));
        let exact = by_contact(&green, &span, degrees, 1e-15).unwrap();
        let spare = if span.distance < 0.1 || green == Green::Plane {
            9.0
        } else {
            1.0
        };
        for (e_folds, arch, spare) in [
            (2.0, Arch::new(), Some(1.0)),
            (5.0, Arch::new(), Some(1.0)),
            (11.0, Arch::Scalar, Some(spare)),
            (20.0, Arch::new(), Some(1.0)),
            (20.0, Arch::new(), None),
            (29.0, Arch::new(), Some(spare)),
        ] {
            if !serves(mixture, &span, f64::exp(-e_folds)) {
                continue;
            }
            let block = factored((Arc::new(green), arch), &span, degrees, e_folds, spare);
            let error = difference(&span, degrees, [None; 2], &exact, &block);
            // The distance is rounded, which the smaller pore feels on its own scale.
            let allowed = f64::exp(-e_folds) + f64::EPSILON * span.distance / radii[1];
            assert!(error < allowed, "{green:?} {radii:?} {e_folds}: {error:e}");
        }
    }
}

#[test]
fn on_a_sphere_with_decay_the_fitted_mixture_matches_quadrature() {
    for (is_inside, z, radii, gap, degrees) in [
        (true, 3.9, [0.07, 0.06], 0.02, [8, 8]),
        (true, 40.0, [0.02, 0.02], 0.0, [20, 20]),
        (true, 700.0, [0.02, 0.015], 1e-3, [16, 12]),
        (false, 0.3, [2e-3, 1e-3], 4e-3, [6, 5]),
        (false, 90.0, [0.1, 0.005], 1e-3, [48, 6]),
    ] {
        let new = if is_inside {
            DecayingSphere::inside
        } else {
            DecayingSphere::outside
        };
        let kernel = Arc::new(new(z * z).unwrap());
        let span = span(Green::Exterior, radii, gap);
        let exact = by_contact(&*kernel, &span, degrees, 1e-15).unwrap();
        for (e_folds, spare) in [(5.0, Some(1.0)), (14.0, None), (26.0, Some(1.0))] {
            assert!(serves(Mixture::Fitted, &span, f64::exp(-e_folds)));
            let block = factored(
                (kernel.clone(), Arch::new()),
                &span,
                degrees,
                e_folds,
                spare,
            );
            let error = difference(&span, degrees, [None; 2], &exact, &block);
            assert!(error < f64::exp(-e_folds), "{z} {e_folds}: {error:e}");
        }
    }
}

#[test]
fn with_decay_the_mixture_matches_a_product_rule() {
    let span = span(Green::Plane, [1.0, 0.7], 2.0);
    let degrees = [3, 2];
    // Each point of a pore, and its weight in each slot.
    let points = |side: usize| -> Vec<(Complex64, Vec<Complex64>)> {
        let point = |(eta, weight): (f64, f64), k: i32| {
            let height = modes::at_height(eta);
            let phase = Complex64::cis(TAU * f64::from(k) / 32.0);
            let scale = span.radii[side].sqrt() * weight * TAU / 32.0;
            let of_slot = |(j, n)| {
                scale * modes::tabulate(degrees[side], j, &[height])[n] * phase.powu(j as u32)
            };
            (
                span.radii[side] * height[1] * phase,
                modes::each(degrees[side]).map(of_slot).collect(),
            )
        };
        rule::rings(8)
            .into_iter()
            .flat_map(|ring| (0..32).map(move |k| point(ring, k)))
            .collect()
    };
    let here = points(0);
    let there = points(1);
    for decay_rate in [1e-9, 0.3, 9.0_f64] {
        let mut exact = vec![
            Parities {
                even: 0.0,
                odd: 0.0
            };
            slots(3) * slots(2)
        ];
        for ((x, rows), (y, columns)) in here.iter().flat_map(|a| there.iter().map(move |b| (a, b)))
        {
            let mu = (span.distance - x - y).norm();
            let kernel = (-decay_rate.sqrt() * mu).exp() / (TAU * mu);
            let weights = rows
                .iter()
                .flat_map(|a| columns.iter().map(move |b| (a, b)));
            for (entry, (a, b)) in exact.iter_mut().zip(weights) {
                entry.even += kernel * a.re * b.re;
                entry.odd += kernel * a.im * b.im;
            }
        }
        let kernel = Arc::new(DecayingPlane::new(decay_rate).unwrap());
        let block = factored((kernel, Arch::new()), &span, degrees, 26.0, Some(1.0));
        let error = difference(&span, degrees, [None; 2], &exact, &block);
        assert!(error < 1e-11, "{decay_rate}: {error:e}");
    }
}
