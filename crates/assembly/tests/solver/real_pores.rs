//! Reactive and deep pores, and membranes: reference values, limits and refusals.

use std::f64::consts::PI;

use poreflux_assembly::{Method, Options, PaperLimit, SolveError, solve};
use poreflux_geometry::{Pore, PoreSet};

use crate::cases;
use crate::support::{Problem, cap, largest_difference, pair, relative, to};

const EULER: f64 = 0.577_215_664_901_532_9;

fn disc(options: Options) -> f64 {
    let pores = PoreSet::plane(vec![Pore::new([0.0; 3], 1.0)]).unwrap();
    Problem::Capture
        .values(&pores, &options.tolerance(1e-11))
        .total
}

#[test]
fn both_methods_give_every_case() {
    let cases = cases::real();
    assert_eq!(cases.len(), 20);
    cases::check(&cases);
}

#[test]
fn a_slow_disc_follows_its_limit_to_second_order() {
    let error = |k: f64| {
        relative(
            disc(Options::default().reactivity(k)),
            PI * k / (1.0 + 8.0 * k / (3.0 * PI)),
        )
    };
    let order = (error(1e-2) / error(1e-3)).log10();
    assert!((order - 2.0).abs() < 0.05, "{order}");
    assert!(error(1e-8) < 1e-11);
}

#[test]
fn a_fast_disc_follows_its_limit_to_second_order_but_for_logarithms() {
    let error = |k: f64| {
        let limit = 4.0 * (1.0 - ((2.0 * k).ln() + EULER + 1.0) / (PI * k));
        relative(disc(Options::default().reactivity(k)), limit)
    };
    for k in [1e2_f64, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e12, 1e300] {
        assert!(
            error(k) < 1e-11 + 0.2 * (k.ln() / k).powi(2),
            "{k:e}: {:e}",
            error(k)
        );
    }
}

#[test]
fn a_deep_disc_has_the_end_correction_of_a_flanged_pipe() {
    let correction = |depth: f64| PI / disc(Options::default().depth(depth)) - depth;
    for depth in [4.0, 100.0, 1e4] {
        assert!(
            (correction(depth) - 0.821_674_236_4).abs() < 1e-10 + 1e-11 * depth,
            "{depth}"
        );
    }
    // The floor is felt through the first mode of the cross-section, there and back.
    let [near, far] = [1.0, 1.5].map(|depth| 0.821_674_236_4 - correction(depth));
    assert!(((near / far).ln() - 3.831_706).abs() < 0.02);
}

#[test]
fn a_shallow_disc_passes_into_the_flat_one_as_a_fast_disc_does() {
    // Away from the rim, a depth L acts as the reactivity 1/L. The rim adds a constant times L.
    let excess =
        |depth: f64| (1.0 - disc(Options::default().depth(depth)) / 4.0) * PI / depth + depth.ln();
    let [coarse, fine, finest] = [1e-4, 1e-5, 1e-6].map(excess);
    assert!(
        (coarse - fine).abs() < 1e-2 && (fine - finest).abs() < 1e-3,
        "{coarse} {fine} {finest}"
    );
    assert!(relative(disc(Options::default().depth(1e-20)), 4.0) < 1e-11);
}

#[test]
fn a_reactive_sphere_has_its_exact_flux_and_escape_time() {
    let whole = cap(1.0, 2.0 - 1e-12);
    let options = to(1e-9).reactivity(3.0);
    assert!(
        relative(
            Problem::Capture.values(&whole, &options).total,
            4.0 * PI * 0.75
        ) < 1e-9
    );
    assert!(
        relative(
            Problem::Escape.values(&whole, &options).total,
            1.0 / 15.0 + 1.0 / 9.0
        ) < 1e-9
    );
    let on_and_off = solve(
        &whole,
        &options.points(vec![[0.6, 0.0, 0.8], [0.0, 2.0, 0.0]]),
    )
    .unwrap();
    assert!(largest_difference(on_and_off.capture_probability(), &[0.75, 0.375]) < 1e-7);
}

#[test]
fn on_a_slow_disc_capture_has_the_chance_that_a_uniform_density_gives() {
    // Its potential is K at the centre, and 2K/π at the rim.
    let pores = PoreSet::plane(vec![Pore::new([0.0; 3], 1.0)]).unwrap();
    let options = to(1e-12)
        .reactivity(1e-6)
        .points(vec![[0.0; 3], [1.0, 0.0, 0.0]])
        .source([0.0; 3]);
    let capture = solve(&pores, &options).unwrap();
    assert!(largest_difference(capture.capture_probability(), &[1e-6, 2e-6 / PI]) < 2e-12);
    assert!((capture.hit_probability().unwrap()[0] - 1e-6).abs() < 2e-12);
}

#[test]
fn a_membrane_passes_half_of_what_its_half_captures() {
    let pores = pair(1.0, 0.2);
    let membrane = solve(&pores, &to(1e-9).thickness(0.6)).unwrap();
    let (half, _) = cases::real()
        .into_iter()
        .find(|(case, _)| case.name == "close-deep")
        .unwrap();
    assert!(relative(2.0 * membrane.flux(), half.truth.total) < 2e-9);
    // From a hole in a thin sheet, either side is as likely.
    let sheet = solve(
        &pores,
        &to(1e-6)
            .thickness(0.0)
            .source([0.0; 3])
            .points(vec![[0.0; 3]]),
    )
    .unwrap();
    assert_eq!(
        (
            sheet.hit_probability().unwrap(),
            sheet.capture_probability()
        ),
        (&[0.5, 0.0][..], &[0.5][..])
    );
}

#[test]
fn what_has_no_meaning_is_refused() {
    let refusal = |pores: &PoreSet, options: Options| solve(pores, &options).unwrap_err();
    let two = &pair(1.0, 1.0);
    let plain = Options::default;
    for value in [0.0, -0.0, -1.0, f64::NAN, f64::NEG_INFINITY, 1e-40] {
        let error = refusal(two, plain().reactivity(vec![1.0, value]));
        assert!(
            matches!(
                error,
                SolveError::BadPore {
                    option: "reactivity",
                    index: Some(1),
                    ..
                }
            ),
            "{value}"
        );
    }
    for value in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            refusal(two, plain().depth(value)),
            SolveError::BadPore { index: None, .. }
        ));
        assert!(
            refusal(two, plain().thickness(value))
                .to_string()
                .contains("thickness")
        );
    }
    assert!(matches!(
        refusal(two, plain().depth(vec![1.0])),
        SolveError::WrongCount { .. }
    ));
    assert!(matches!(
        refusal(two, plain().thickness(1.0).depth(1.0)),
        SolveError::BadMembrane { .. }
    ));
    assert!(matches!(
        refusal(&cap(1.0, 0.1), plain().thickness(1.0)),
        SolveError::BadMembrane { .. }
    ));
    assert_eq!(
        refusal(two, plain().depth(1.0).method(Method::Paper)),
        SolveError::Paper(PaperLimit::RealPores)
    );
}
