//! Different descriptions of one periodic array.

use poreflux_geometry::{Lattice, Pore, PoreSet};

use crate::support::{Checks, METHODS, Problem, Values, to, turned};

const TOLERANCE: f64 = 1e-10;
const A: [f64; 2] = [1.0, 0.125];
const B: [f64; 2] = [0.25, 0.75];

/// The first straddles the cell's corner.
const PORES: [Pore; 3] = [
    Pore::new([0.05, 0.0, 0.0], 0.2),
    Pore::new([0.5, 0.3, 0.0], 0.1),
    Pore::new([0.85, 0.5, 0.0], 0.05),
];

fn vector(m: f64, n: f64) -> [f64; 2] {
    [0, 1].map(|k| m * A[k] + n * B[k])
}

fn shifted(pore: Pore, [x, y]: [f64; 2]) -> Pore {
    Pore::new([pore.centre[0] + x, pore.centre[1] + y, 0.0], pore.radius)
}

fn array(a: [f64; 2], b: [f64; 2], pores: &[Pore]) -> PoreSet {
    PoreSet::periodic(Lattice::new(a, b).unwrap(), pores.to_vec()).unwrap()
}

fn original() -> Values {
    Problem::Lattice.values(&array(A, B, &PORES), &to(TOLERANCE))
}

#[test]
fn a_larger_cell_with_its_pores_repeated_gives_the_same_rate() {
    let mut checks = Checks::default();
    let original = original();
    for (across, along, methods) in [
        (2, 1, &METHODS[..]),
        (1, 9, &METHODS[1..]),
        (5, 4, &METHODS[1..]),
    ] {
        let shifts = (0..across * along).map(|k| vector((k % across) as f64, (k / across) as f64));
        let pores: Vec<Pore> = shifts
            .flat_map(|by| PORES.map(|pore| shifted(pore, by)))
            .collect();
        let cell = array(
            vector(across as f64, 0.0),
            vector(0.0, along as f64),
            &pores,
        );
        let expected = Values {
            total: original.total,
            parts: original.parts.repeat(across * along),
        };
        for &method in methods {
            let values = Problem::Lattice.values(&cell, &to(TOLERANCE).method(method));
            checks.agree(
                format!("{across} by {along}, {method}"),
                &values,
                &expected,
                2.0 * TOLERANCE,
            );
        }
    }
}

#[test]
fn a_long_oblique_cell_gives_the_same_rate_and_needs_few_images() {
    let length = 200;
    let original = original();
    let copy = |k: usize| PORES.map(|pore| shifted(pore, vector(0.0, k as f64)));
    let pores: Vec<Pore> = (0..length).flat_map(copy).collect();
    let cell = array(A, vector(0.0, length as f64), &pores);
    let (values, diagnostics) = Problem::Lattice.run(&cell, &to(TOLERANCE));
    let expected = Values {
        total: original.total,
        parts: original.parts.repeat(length),
    };
    let mut checks = Checks::default();
    checks.converged("long", &diagnostics);
    checks.agree("long", &values, &expected, 2.0 * TOLERANCE);
    let bytes = 100 << 20;
    let modest = poreflux_assembly::lattice(&cell, &to(1e-4).memory_limit(bytes));
    checks.that(modest.is_ok(), "the images fit in 100 MB");
}

#[test]
fn a_skewed_basis_gives_the_same_rate_at_the_same_cost() {
    let mut checks = Checks::default();
    let (expected, plain) = Problem::Lattice.run(&array(A, B, &PORES), &to(TOLERANCE));
    for [a, b] in [
        [(0, 1), (1, 0)],
        [(1, 0), (1000, 1)],
        [(89, 55), (-55, -34)],
    ] {
        let what = format!("{a:?} and {b:?}");
        let [a, b] = [a, b].map(|(m, n)| vector(m.into(), n.into()));
        let (values, skewed) = Problem::Lattice.run(&array(a, b, &PORES), &to(TOLERANCE));
        checks.converged(&what, &skewed);
        checks.agree(&what, &values, &expected, 2.0 * TOLERANCE);
        let cost = skewed.kernel_evaluations() as f64 / plain.kernel_evaluations() as f64;
        checks.at_most(format!("{what}: cost"), cost, 1.2);
    }
}

#[test]
fn any_image_of_a_pore_stands_for_it() {
    let images = [vector(-3.0, 1.0), vector(0.0, 0.0), vector(40.0, -700.0)];
    let pores = [0, 1, 2].map(|k| shifted(shifted(PORES[k], images[k]), [0.37, -0.11]));
    let values = Problem::Lattice.values(&array(A, B, &pores), &to(TOLERANCE));
    Checks::default().agree("moved", &values, &original(), 2.0 * TOLERANCE);
}

#[test]
fn the_rate_ignores_rotation_and_falls_with_the_scale() {
    let mut checks = Checks::default();
    let original = original();
    for scale in [1e-9, 1e9] {
        let place = |point| turned(point, [0.7, 0.0, 0.0]).map(|c| scale * c);
        let [a, b] = [A, B]
            .map(|[x, y]| place([x, y, 0.0]))
            .map(|[x, y, _]| [x, y]);
        let pores = PORES.map(|pore| Pore::new(place(pore.centre), scale * pore.radius));
        let expected = Values {
            total: original.total / scale,
            parts: original.parts.iter().map(|flux| scale * flux).collect(),
        };
        let values = Problem::Lattice.values(&array(a, b, &pores), &to(TOLERANCE));
        checks.agree(scale, &values, &expected, 2.0 * TOLERANCE);
    }
}
