//! Fast summation, against direct sums, and the work that it takes.

use poreflux_assembly::{Method, Options};
use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
use poreflux_geometry::{Pore, PoreSet, Surface};

use crate::support::{Checks, Problem, arc, moved, polar, to, turned};

const COUNT: usize = 2000;

fn fibonacci(count: usize) -> PoreSet {
    Layout::new(Kind::Fibonacci)
        .count(count)
        .area_fraction(0.05)
        .generate()
        .unwrap()
}

fn random(surface: SurfaceKind, count: usize) -> PoreSet {
    let layout = Layout::new(Kind::Random).surface(surface).count(count);
    layout
        .area_fraction(0.05)
        .radius_spread(0.5)
        .generate()
        .unwrap()
}

fn clustered(count: usize) -> PoreSet {
    let layout = Layout::new(Kind::Clustered).count(count);
    layout
        .area_fraction(0.01)
        .radius_spread(0.5)
        .generate()
        .unwrap()
}

fn grid(side: usize) -> PoreSet {
    Layout::new(Kind::Grid)
        .count(side * side)
        .radius(0.1)
        .generate()
        .unwrap()
}

/// The `special` pores, and those of `rest` that leave them some room.
fn among(special: Vec<Pore>, rest: &PoreSet) -> PoreSet {
    let is_clear = |pore: &&Pore| {
        special.iter().all(|other| {
            let squares = (0..3).map(|k| (pore.centre[k] - other.centre[k]).powi(2));
            squares.sum::<f64>().sqrt() > 1.2 * (pore.radius + other.radius)
        })
    };
    let kept: Vec<Pore> = rest.pores().iter().filter(is_clear).copied().collect();
    PoreSet::new(rest.surface(), [special, kept].concat()).unwrap()
}

/// Solves with the tree at each tolerance, the last of which is the tightest.
fn against_direct_sums(problem: Problem, pores: &PoreSet, tolerances: &[f64]) {
    let mut checks = Checks::default();
    let tightest = tolerances[tolerances.len() - 1] / 10.0;
    let (truth, direct) = problem.run(pores, &to(tightest).method(Method::Iterative).direct_sums());
    checks.converged("direct sums", &direct);
    for &tolerance in tolerances {
        let what = format!("{tolerance:e}");
        let (values, diagnostics) = problem.run(pores, &to(tolerance).method(Method::Iterative));
        checks.converged(&what, &diagnostics);
        checks.agree(&what, &values, &truth, tolerance + tightest);
    }
}

/// Without this, the tests below could be comparing direct sums with themselves.
#[test]
fn the_tree_is_used_unasked_and_saves_work() {
    for pores in [fibonacci(COUNT), random(SurfaceKind::Plane, COUNT)] {
        let [tree, direct] = [to(1e-3), to(1e-3).direct_sums()].map(|options| {
            Problem::Capture
                .run(&pores, &options)
                .1
                .kernel_evaluations()
        });
        assert!(tree < direct, "{tree} against {direct}");
    }
}

const TOLERANCES: [f64; 4] = [1e-3, 1e-6, 1e-8, 1e-10];

#[test]
fn fibonacci_pores() {
    against_direct_sums(Problem::Capture, &fibonacci(COUNT), &TOLERANCES);
}

#[test]
fn random_pores_on_the_sphere() {
    against_direct_sums(
        Problem::Capture,
        &random(SurfaceKind::Sphere, COUNT),
        &TOLERANCES,
    );
}

#[test]
fn clustered_pores() {
    against_direct_sums(Problem::Capture, &clustered(COUNT), &TOLERANCES);
}

#[test]
fn random_pores_on_the_plane() {
    against_direct_sums(
        Problem::Capture,
        &random(SurfaceKind::Plane, COUNT),
        &TOLERANCES,
    );
}

#[test]
fn escape_through_clusters() {
    against_direct_sums(Problem::Escape, &clustered(COUNT), &[1e-4, 1e-7]);
}

#[test]
fn pores_at_the_poles_and_on_the_edges_and_corners_of_the_cube() {
    let rest = fibonacci(COUNT);
    let steps = [-1.0, -0.5, 0.0, 0.5, 1.0_f64];
    let points = (0..125).map(|k| [k % 5, k / 5 % 5, k / 25].map(|step| steps[step]));
    let on_cube = points.filter(|point| point.iter().any(|c| c.abs() == 1.0));
    let special = on_cube.map(|point| Pore::new(point, rest.pores()[0].radius));
    let special = PoreSet::sphere(1.0, special.collect()).unwrap();
    against_direct_sums(
        Problem::Capture,
        &among(special.pores().to_vec(), &rest),
        &[1e-8],
    );
}

#[test]
fn a_grid_on_the_edges_of_its_boxes_and_a_row_with_no_width() {
    against_direct_sums(Problem::Capture, &grid(49), &[1e-7]);
    let row = (0..COUNT).map(|k| Pore::new([k as f64, 0.0, 0.0], 0.2));
    against_direct_sums(
        Problem::Capture,
        &PoreSet::plane(row.collect()).unwrap(),
        &[1e-8],
    );
}

#[test]
fn radii_that_differ_a_hundredfold_and_a_nearly_touching_pair() {
    let small = 0.002;
    let rest = Layout::new(Kind::Random)
        .count(COUNT)
        .radius(small)
        .min_gap(0.5);
    let special = vec![
        Pore::new(polar(1.0, 0.9, 0.7), 100.0 * small),
        Pore::new(polar(1.0, 2.0, 4.0), 10.0 * small),
        Pore::new(polar(1.0, 1.5, 2.0), small),
        Pore::new(polar(1.0, 1.5 + 2.01 * arc(small), 2.0), small),
    ];
    against_direct_sums(
        Problem::Capture,
        &among(special, &rest.generate().unwrap()),
        &[1e-4, 1e-8],
    );

    let rest = Layout::new(Kind::Random)
        .side(2.0)
        .count(COUNT)
        .radius(small)
        .min_gap(0.5);
    let special = vec![Pore::new([1.0, 1.0, 0.0], 100.0 * small)];
    against_direct_sums(
        Problem::Capture,
        &among(special, &rest.generate().unwrap()),
        &[1e-4, 1e-8],
    );
}

#[test]
fn a_rotated_copy_gives_the_same_flux() {
    let mut checks = Checks::default();
    for pores in [clustered(6000), random(SurfaceKind::Plane, 6000)] {
        let tilt = if pores.surface() == Surface::Plane {
            0.0
        } else {
            1.1
        };
        let copy = moved(&pores, |centre| turned(centre, [0.3, tilt, 0.4]));
        let [first, second] = [&pores, &copy].map(|set| Problem::Capture.values(set, &to(1e-8)));
        checks.agree(format!("{:?}", pores.surface()), &first, &second, 2e-8);
    }
}

/// The first guess gives the corners a tenth of their flux, and a loose tolerance needs no higher degree.
#[test]
fn the_corners_of_a_dense_array_keep_their_promise_at_a_loose_tolerance() {
    let layout = Layout::new(Kind::Grid).count(40_000).spacing(1.0);
    let pores = layout.radius(0.3).generate().unwrap();
    let [rough, fine] = [1e-3, 1e-5].map(|own| Problem::Capture.values(&pores, &to(own)));
    Checks::default().agree("the grid", &rough, &fine, 1e-3);
}

/// The last steps have the roughest sums, and the kernel inside is the most curved.
#[test]
fn rough_steps_do_not_stall_an_escape_through_many_pores() {
    let layout = Layout::new(Kind::Random).count(20_000).area_fraction(0.05);
    let pores = layout.radius_spread(0.5).generate().unwrap();
    let [rough, fine] = [1e-6, 1e-8].map(|own| Problem::Escape.values(&pores, &to(own)));
    Checks::default().agree("the escape", &rough, &fine, 1e-6);
}

/// The bounds are about 30% above what the solver needs, so a slowdown fails without a clock.
#[test]
fn the_work_is_pinned() {
    let mut checks = Checks::default();
    for (name, pores, iterations, evaluations) in [
        ("Fibonacci", fibonacci(5000), 5, 7400.0),
        ("four times as many", fibonacci(20_000), 5, 5600.0),
        (
            "random on the sphere",
            random(SurfaceKind::Sphere, 5000),
            10,
            17_000.0,
        ),
        ("clustered", clustered(5000), 13, 33_000.0),
        (
            "random on the plane",
            random(SurfaceKind::Plane, 5000),
            12,
            5700.0,
        ),
        ("grid", grid(70), 13, 4400.0),
        ("four times as large", grid(140), 14, 3500.0),
    ] {
        let (_, work) = Problem::Capture.run(&pores, &Options::default());
        checks.converged(name, &work);
        checks.at_most(
            format!("{name}: iterations"),
            work.iterations() as f64,
            iterations.into(),
        );
        let per_pore = work.kernel_evaluations() as f64 / pores.len() as f64;
        checks.at_most(
            format!("{name}: kernel evaluations to a pore"),
            per_pore,
            evaluations,
        );
    }
}

/// Their promise is relative to the mean pore, and the sums are at their loosest at this size.
#[test]
fn huge_pores_among_twenty_thousand_small_ones_keep_their_own_promise() {
    let rest = Layout::new(Kind::Random)
        .count(20_500)
        .seed(6)
        .area_fraction(0.01)
        .min_gap(0.5);
    let rest = rest.surface(SurfaceKind::Plane).generate().unwrap();
    let radius = 100.0 * rest.pores()[0].radius;
    let huge = (0..5).map(|k| Pore::new([0.1 + 0.2 * f64::from(k), 0.5, 0.0], radius));
    let pores = among(huge.collect(), &rest);
    let truth = Problem::Capture.values(&pores, &to(1e-8));
    let mut checks = Checks::default();
    for tolerance in [2.2e-6, 1.2e-6] {
        let values = Problem::Capture.values(&pores, &to(tolerance));
        checks.agree(tolerance, &values, &truth, tolerance);
    }
}
