//! A solve that is cancelled at any stage gives no result, and leaves the next one alone.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use poreflux_assembly::{Cancellation, Method, Options, SolveError, solve};
use poreflux_geometry::layout;

use crate::support::{cap, pair, to};

#[test]
fn every_stage_can_be_cancelled() {
    let many = layout::fibonacci(1600, 0.005).unwrap();
    let cases = [
        (&many, to(1e-4).points(vec![[0.0, 0.0, 2.0]])),
        (
            &pair(1.0, 0.0),
            to(1e-5).method(Method::Dense).source([0.0, 0.0, 1.0]),
        ),
        (&cap(1.0, 0.5), Options::default().method(Method::Paper)),
    ];
    for (pores, options) in cases {
        // The switch is thrown at the first report, then at the second, until none is left.
        for stage in 0.. {
            let switch = Cancellation::default();
            let reports = Arc::new(AtomicUsize::new(0));
            let thrown = switch.clone();
            let counted = reports.clone();
            let options = options
                .clone()
                .cancellation(&switch)
                .progress(move |progress| {
                    if progress.fraction() < 1.0 && counted.fetch_add(1, Relaxed) == stage {
                        thrown.cancel();
                    }
                });
            let result = solve(pores, &options);
            if !switch.is_cancelled() {
                assert!(stage > 1 && result.unwrap().diagnostics().converged());
                break;
            }
            assert_eq!(result.err(), Some(SolveError::Cancelled), "stage {stage}");
        }
    }
}

#[test]
fn a_long_run_is_announced_with_its_first_report() {
    let first_report = |count: usize, tolerance: f64| {
        let switch = Cancellation::default();
        let seen = Arc::new(AtomicUsize::new(0));
        let stop = switch.clone();
        let noted = seen.clone();
        let options = to(tolerance)
            .cancellation(&switch)
            .progress(move |progress| {
                noted.fetch_add(usize::from(progress.is_long()), Relaxed);
                stop.cancel();
            });
        let pores = layout::fibonacci(count, 1e-4).unwrap();
        assert_eq!(solve(&pores, &options).err(), Some(SolveError::Cancelled));
        seen.load(Relaxed) > 0
    };
    assert!(first_report(300_000, 1e-12));
    assert!(!first_report(300_000, 1e-4) && !first_report(2000, 1e-12));
}
