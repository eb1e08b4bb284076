//! The errors that the formulas for one ellipse are documented with.

use poreflux_assembly::{Options, solve};
use poreflux_asymptotics::*;
use poreflux_geometry::{Ellipse, PoreSet, Surface};

/// Depths, thicknesses and reaction lengths, over the semi-minor axis.
const LENGTHS: [f64; 8] = [0.05, 0.15, 0.3, 0.5, 0.8, 1.3, 2.0, 10.0];

/// The error of largest size, in percent.
fn worst(errors: impl Iterator<Item = f64>) -> f64 {
    100.0 * errors.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap()
}

#[test]
fn each_formula_errs_by_what_the_manual_says() {
    // For an aspect: the worst errors of `recessed_ellipse` for a flat pore, `slit_conductance`,
    // `parlange_waggoner` and `franks_farquhar`; and those of the last two where T = 2a.
    for (aspect, stated) in [
        (1.0, [3.9, 3.2, 15.0, 3.2, 7.6, 2.0]),
        (2.0, [3.9, 3.2, 6.3, -2.9, 2.9, 0.6]),
        (5.0, [3.8, 3.2, 3.7, -14.1, 1.3, -2.5]),
        (20.0, [3.6, 3.1, 3.1, -37.6, 0.6, -5.1]),
        (50.0, [3.5, 3.0, 3.0, -52.3, 0.3, -4.9]),
    ] {
        let axes = [aspect, 1.0];
        let slit =
            PoreSet::of_ellipses(Surface::Plane, vec![Ellipse::new([0.0; 2], axes, 0.0)]).unwrap();
        let flux = |options: Options| solve(&slit, &options.tolerance(1e-4)).unwrap().flux();
        let reactive = LENGTHS.map(|length| {
            let rate = (4.0 * length).recip();
            recessed_ellipse(axes, rate, 0.0).unwrap().value()
                / flux(Options::default().reactivity(rate))
                - 1.0
        });
        let thicknesses = [2.0 * aspect, 0.0]
            .into_iter()
            .chain(LENGTHS.map(|length| 2.0 * length));
        let solved: Vec<_> = thicknesses
            .map(|own| (own, flux(Options::default().thickness(own))))
            .collect();
        let [exact_ends, slender, round] = [slit_conductance, parlange_waggoner, franks_farquhar]
            .map(|formula| {
                let error = |&(thickness, flux): &(f64, f64)| {
                    let estimate = formula(axes, thickness).unwrap();
                    let error = estimate.value() / flux - 1.0;
                    assert!(
                        !estimate.in_range() || error.abs() < 0.06,
                        "{aspect}, {thickness}: {error}"
                    );
                    error
                };
                Vec::from_iter(solved.iter().map(error))
            });
        let found = [
            worst(reactive.into_iter()),
            worst(exact_ends.into_iter()),
            worst(slender.iter().copied()),
            worst(round.iter().copied()),
            100.0 * slender[0],
            100.0 * round[0],
        ];
        let is_as_stated = found
            .iter()
            .zip(stated)
            .all(|(found, stated)| (found - stated).abs() < 0.07);
        assert!(is_as_stated, "{aspect}: {found:?}");
    }
}
