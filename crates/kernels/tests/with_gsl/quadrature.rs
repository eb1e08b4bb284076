//! Exact integrals, and each way in which GSL would abort or crash.

use std::f64::consts::PI;

use poreflux_kernels::quadrature::{Accuracy, EndWeight, QuadratureError, qag, qagp, qags, qaws};

const TIGHT: Accuracy = Accuracy::new(0.0, 1e-12);

#[test]
fn each_routine_meets_an_exact_integral_within_its_estimate() {
    let root = EndWeight::power(-0.5);
    let cases = [
        (qag(f64::sin, 0.0, PI, TIGHT), 2.0),
        (qags(|x| x.ln() / x.sqrt(), 0.0, 1.0, TIGHT), -4.0),
        (qagp(|x| x.abs().ln(), &[-1.0, 0.0, 0.0, 1.0], TIGHT), -2.0),
        (qaws(|_| 1.0, -1.0, 1.0, [root, root], TIGHT), PI),
        (
            qaws(|_| 1.0, 0.0, 1.0, [EndWeight::LOG; 2], TIGHT),
            2.0 - PI * PI / 6.0,
        ),
        (
            qaws(
                |_| 1.0,
                0.0,
                1.0,
                [EndWeight::ONE, EndWeight::power_log(-0.5)],
                TIGHT,
            ),
            -4.0,
        ),
        (qagp(|x| 1.0 / x, &[0.0, 0.0], TIGHT), 0.0),
    ];
    for (integral, exact) in cases {
        let integral = integral.unwrap();
        assert!(integral.error <= 1e-12 * exact.abs());
        assert!(
            (integral.value - exact).abs() <= integral.error + 1e-15,
            "{integral:?}"
        );
    }
}

#[test]
fn integrals_nest_on_several_threads() {
    std::thread::scope(|scope| {
        for power in 1..5 {
            scope.spawn(move || {
                let inner = |x| qags(|y| y.powi(power), 0.0, x, TIGHT).unwrap().value;
                let outer = qags(|x| inner(x) * x.ln(), 0.0, 1.0, TIGHT).unwrap();
                let exact = -1.0 / f64::from((power + 1) * (power + 2) * (power + 2));
                assert!((outer.value / exact - 1.0).abs() < 1e-12);
            });
        }
    });
}

#[test]
fn a_panic_reaches_the_caller_and_leaves_the_module_usable() {
    let outcome = std::panic::catch_unwind(|| qag(|_| panic!("from inside"), 0.0, 1.0, TIGHT));
    assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"from inside"));
    assert!((qag(|x| x, 0.0, 2.0, TIGHT).unwrap().value - 2.0).abs() < 1e-15);
}

#[test]
fn bad_arguments_are_errors() {
    let many: Vec<f64> = (0..5000).map(f64::from).collect();
    let nan = [0.0, f64::NAN, 1.0];
    let infinite = [0.0, f64::INFINITY];
    for points in [&[][..], &[1.0], &[1.0, 0.0], &nan, &infinite, &many] {
        assert_eq!(qagp(|x| x, points, TIGHT), Err(QuadratureError::BadLimits));
    }
    assert_eq!(
        qag(|x| x, f64::NAN, 1.0, TIGHT),
        Err(QuadratureError::BadLimits)
    );
    for (absolute, relative) in [(0.0, 1e-14), (-1.0, 1e-3), (1e-3, f64::NAN)] {
        let outcome = qags(|x| x, 0.0, 1.0, Accuracy::new(absolute, relative));
        assert!(matches!(outcome, Err(QuadratureError::BadAccuracy { .. })));
    }
    let outcome = qaws(|x| x, 0.0, 1.0, [EndWeight::power(-1.0); 2], TIGHT);
    assert_eq!(outcome, Err(QuadratureError::BadWeight { power: -1.0 }));
}

#[test]
fn bad_integrands_are_errors() {
    let outcome = qag(|x| (0.5 - x).sqrt(), 0.0, 1.0, TIGHT);
    assert!(matches!(outcome, Err(QuadratureError::NotFinite { at }) if at > 0.5));
    for divergent in [
        qags(|x| 1.0 / x, 0.0, 1.0, TIGHT),
        qag(|_| 1e308, 0.0, 1e9, TIGHT),
    ] {
        assert!(matches!(
            divergent,
            Err(QuadratureError::NotConverged { .. })
        ));
    }
}

#[test]
fn an_integral_that_falls_short_gives_its_best_estimate() {
    let beyond_rounding = Accuracy::new(1e-300, 0.0);
    let singular = |x: f64| x.abs().ln() / x.abs().sqrt();
    let root = [EndWeight::power(-0.5); 2];
    for (outcome, exact) in [
        (qag(f64::sin, 0.0, PI, beyond_rounding), 2.0),
        (qag(f64::sqrt, 0.0, 1.0, beyond_rounding), 2.0 / 3.0),
        (qags(singular, 0.0, 1.0, beyond_rounding), -4.0),
        (qagp(singular, &[-1.0, 0.0, 1.0], beyond_rounding), -8.0),
        (qaws(|x| x * x, -1.0, 1.0, root, beyond_rounding), PI / 2.0),
    ] {
        let Err(QuadratureError::NotConverged { best, .. }) = outcome else {
            panic!("{outcome:?}");
        };
        assert!(best.error < 1e-11, "{best:?}");
        assert!((best.value - exact).abs() <= best.error, "{best:?}");
    }
}
