//! Bad requests get typed errors.

use poreflux_assembly::{
    MAX_CELL_PORES, MAX_DEGREE, Method, Options, SolveError, escape, lattice, solve,
};
use poreflux_geometry::PoreSet;
use poreflux_geometry::layout::{self, Kind, Layout, SurfaceKind};

use crate::support::{cap, pair, to};

macro_rules! assert_refused {
    ($result:expr, $pattern:pat) => {
        let error = $result.map(drop).expect_err(stringify!($result));
        assert!(
            matches!(error, $pattern) && error.is_bad_input(),
            "{error:?}"
        );
    };
}

fn cell(count: usize) -> PoreSet {
    let layout = Layout::new(Kind::Random).surface(SurfaceKind::Periodic);
    layout.count(count).area_fraction(0.01).generate().unwrap()
}

#[test]
fn meaningless_tolerances_and_degrees() {
    let pores = pair(1.0, 2.0);
    for tolerance in [0.0, -1e-8, 1.0, f64::INFINITY, f64::NAN] {
        assert_refused!(
            solve(&pores, &to(tolerance)),
            SolveError::BadTolerance { .. }
        );
    }
    for degree in [MAX_DEGREE + 1, usize::MAX] {
        let options = Options::default().degree(degree);
        assert_refused!(solve(&pores, &options), SolveError::BadDegree { .. });
    }
}

#[test]
fn a_problem_on_the_wrong_surface_or_with_an_option_it_lacks() {
    let plane = pair(1.0, 2.0);
    let sphere = cap(1.0, 0.1);
    let periodic = cell(2);
    let plain = Options::default();
    assert_refused!(solve(&periodic, &plain), SolveError::WrongSurface { .. });
    assert_refused!(escape(&plane, &plain), SolveError::WrongSurface { .. });
    assert_refused!(lattice(&sphere, &plain), SolveError::WrongSurface { .. });

    let source = to(1e-8).source([0.0; 3]);
    let points = to(1e-8).points(vec![[0.0; 3]]);
    assert_refused!(escape(&sphere, &source), SolveError::UnusedOption { .. });
    assert_refused!(lattice(&periodic, &points), SolveError::UnusedOption { .. });
}

#[test]
fn points_where_no_particle_can_be() {
    let plane = pair(1.0, 2.0);
    let sphere = cap(2.0, 0.1);
    let up = |heights: [f64; 2]| to(1e-8).points(heights.map(|z| [0.0, 0.0, z]).to_vec());
    let from = |z| to(1e-8).source([0.0, 0.0, z]);
    assert_refused!(
        solve(&plane, &up([1.0, -1e-30])),
        SolveError::PointBehindSurface { index: 1, .. }
    );
    assert_refused!(
        solve(&sphere, &up([1.9, 3.0])),
        SolveError::PointBehindSurface { index: 0, .. }
    );
    assert_refused!(
        escape(&sphere, &up([1.9, 3.0])),
        SolveError::PointBehindSurface { index: 1, .. }
    );
    assert_refused!(
        solve(&plane, &up([1.0, f64::NAN])),
        SolveError::BadPoint { index: 1, .. }
    );
    assert_refused!(solve(&sphere, &from(1.9)), SolveError::SourceBehindSurface);
    assert_refused!(solve(&plane, &from(f64::INFINITY)), SolveError::BadSource);
}

#[test]
fn too_many_pores_in_a_cell() {
    let result = lattice(&cell(MAX_CELL_PORES + 1), &Options::default());
    assert_refused!(result, SolveError::TooManyPores { .. });
}

#[test]
fn a_matrix_that_no_machine_holds_is_refused_before_it_is_allocated() {
    let pores = layout::fibonacci(300_000, 1e-4).unwrap();
    let result = solve(&pores, &Options::default().method(Method::Dense));
    assert_refused!(
        result,
        SolveError::OutOfMemory {
            method: Method::Dense,
            ..
        }
    );
}

#[test]
fn a_memory_limit_binds_every_method() {
    let pores = layout::fibonacci(50_000, 1e-3).unwrap();
    for method in [Method::Auto, Method::Dense, Method::Iterative] {
        let result = solve(
            &pores,
            &Options::default().method(method).memory_limit(1_000_000),
        );
        assert_refused!(
            result,
            SolveError::OutOfMemory {
                available: 1_000_000,
                ..
            }
        );
    }
}
