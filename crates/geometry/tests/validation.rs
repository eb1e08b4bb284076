//! Which pore sets are accepted, and what is said of the rest.

use std::f64::consts::PI;

use poreflux_geometry::{
    GeometryError, Lattice, OverlapKind, Pore, PoreSet, Surface, crossings, merge_overlaps,
    tangent_frame,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn disc(x: f64, y: f64, radius: f64) -> Pore {
    Pore::new([x, y, 0.0], radius)
}

/// A cap of the unit sphere, on a tilted great circle, with an angular radius.
fn cap(along: f64, angle: f64) -> Pore {
    let (sin, cos) = along.sin_cos();
    Pore::new([0.6 * cos, sin, 0.8 * cos], 2.0 * (angle / 2.0).sin())
}

fn pair(result: Result<PoreSet, GeometryError>) -> Option<(usize, usize)> {
    match result {
        Ok(_) => None,
        Err(
            GeometryError::Overlap { first, second, .. }
            | GeometryError::ImageOverlap { first, second, .. },
        ) => Some((first, second)),
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn bad_numbers_are_typed_errors() {
    assert_eq!(PoreSet::plane(vec![]), Err(GeometryError::Empty));
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e300, 1e-300] {
        let result = PoreSet::plane(vec![disc(0.0, 0.0, 1.0), disc(9.0, 0.0, bad)]);
        assert!(matches!(
            result,
            Err(GeometryError::BadRadius { index: 1, .. })
        ));
        let result = PoreSet::sphere(bad, vec![cap(0.0, 0.1)]);
        assert!(matches!(result, Err(GeometryError::BadSphere { .. })));
        assert!(matches!(
            Lattice::square(bad),
            Err(GeometryError::BadCell { .. })
        ));
    }
    let cell = Surface::Periodic(Lattice::square(1.0).unwrap());
    for (surface, centre) in [
        (Surface::Plane, [f64::NAN, 0.0, 0.0]),
        (Surface::Plane, [0.0, -1e300, 0.0]),
        (Surface::Plane, [0.0, 0.0, 1.0]),
        (Surface::Sphere { radius: 1.0 }, [0.0; 3]),
        (cell, [1e20, 0.0, 0.0]),
    ] {
        let result = PoreSet::new(surface, vec![Pore::new(centre, 0.1)]);
        assert!(matches!(
            result,
            Err(GeometryError::BadCentre { index: 0, .. })
        ));
    }
    let result = PoreSet::sphere(3.0, vec![disc(3.0, 0.0, 6.0)]);
    assert!(matches!(result, Err(GeometryError::ChordTooLong { .. })));
}

#[test]
fn messages_count_pores_from_one() {
    let message = |second| {
        PoreSet::plane(vec![disc(0.0, 0.0, 1.0), second])
            .unwrap_err()
            .to_string()
    };
    assert!(message(disc(1.5, 0.0, 1.0)).starts_with("pores 1 and 2 are overlapping"));
    assert!(message(disc(9.0, 0.0, -1.0)).starts_with("pore 2 has radius -1"));
}

#[test]
fn overlaps_are_told_apart() {
    for (other, expected) in [
        (disc(1.5, 0.0, 1.0), OverlapKind::Overlapping),
        (disc(0.2, 0.0, 0.5), OverlapKind::Nested),
        (disc(0.0, 0.0, 2.0), OverlapKind::Nested),
        (disc(0.0, 0.0, 1.0), OverlapKind::Duplicate),
    ] {
        let result = PoreSet::plane(vec![disc(0.0, 0.0, 1.0), other]);
        assert!(matches!(result, Err(GeometryError::Overlap { kind, .. }) if kind == expected));
    }
    let below_rounding = vec![disc(1e9, 0.0, 1e-9); 2];
    assert_eq!(pair(PoreSet::plane(below_rounding)), Some((0, 1)));
}

#[test]
fn touching_is_valid_at_every_scale_and_offset() {
    for scale in [1e-9, 0.1, 1.0, 1e9] {
        for offset in [0.0, 1e6] {
            let chain = |radius: f64| {
                let at = |k| (offset + 0.1 * f64::from(k)) * scale;
                let discs = (0..50).map(|k| disc(0.6 * at(k), 0.8 * at(k), radius * scale));
                pair(PoreSet::plane(discs.collect()))
            };
            assert_eq!(chain(0.05), None);
            assert_eq!(chain(0.05 + 1e-8), Some((0, 1)));
        }
    }
}

#[test]
fn caps_overlap_by_their_angular_radii() {
    for (a, b) in [
        (1e-8, 2e-8),
        (0.1, 0.2),
        (PI / 2.0, PI / 2.0),
        (3.1, 0.01),
        (PI - 1e-3, 1e-3),
    ] {
        let grown = |by: f64| vec![cap(0.3, a), cap(0.3 + a + b, b * by)];
        assert_eq!(pair(PoreSet::sphere(1.0, grown(1.0))), None, "{a} {b}");
        assert_eq!(
            pair(PoreSet::sphere(1.0, grown(1.00001))),
            Some((0, 1)),
            "{a} {b}"
        );
    }
}

#[test]
fn centres_are_projected_once() {
    let pores = (1..500).map(|k| {
        let centre = cap(0.01 * f64::from(k), 0.0).centre;
        Pore::new(centre.map(|c| c * f64::from(k)), 1e-3)
    });
    let set = PoreSet::sphere(7.0, pores.collect()).unwrap();
    for (k, pore) in (1..).zip(set.pores()) {
        assert!((pore.centre[1] - 7.0 * (0.01 * f64::from(k)).sin()).abs() < 1e-14);
    }
    assert_eq!(PoreSet::sphere(7.0, set.pores().to_vec()).unwrap(), set);
}

#[test]
fn images_are_named_in_the_basis_given() {
    let skewed = Lattice::new([1.0, 0.0], [1000.0, 1.0]).unwrap();
    let result = PoreSet::periodic(skewed, vec![disc(0.5, 0.05, 0.1), disc(3.5, 0.95, 0.1)]);
    let Err(GeometryError::ImageOverlap { image, shift, .. }) = result else {
        panic!("{result:?}")
    };
    assert_eq!((image, shift), ([997, -1], [-3.0, -1.0]));

    for lattice in [skewed, Lattice::hexagonal(1.0).unwrap()] {
        let alone = |radius| pair(PoreSet::periodic(lattice, vec![disc(7.3, -2.0, radius)]));
        assert_eq!((alone(0.5), alone(0.500001)), (None, Some((0, 0))));
    }
}

#[test]
fn skewed_bases_reduce_and_degenerate_ones_are_refused() {
    // Consecutive Fibonacci numbers span the integer lattice, and take the most rounds.
    let lattice = Lattice::new([832_040.0, 514_229.0], [1_346_269.0, 832_040.0]).unwrap();
    assert_eq!(lattice.area(), 1.0);
    let (a, b) = (lattice.vectors(), lattice.reciprocal());
    for (i, a) in a.iter().enumerate() {
        assert_eq!(a[0].hypot(a[1]), 1.0);
        for (j, b) in b.iter().enumerate() {
            let expected = if i == j { 2.0 * PI } else { 0.0 };
            assert_eq!(a[0] * b[0] + a[1] * b[1], expected);
        }
    }
    for other in [[0.3, 0.9], [0.0, 0.0], [-0.1, -0.3], [f64::NAN, 1.0]] {
        assert!(Lattice::new([0.1, 0.3], other).is_err(), "{other:?}");
    }
}

/// These would take hours if any step cost N².
#[test]
fn awkward_crowds_stay_tractable() {
    let n = 100_000;
    let line = |spacing: f64| (0..n).map(move |k| disc(k as f64 * spacing, 0.0, spacing / 2.0));

    let mut beside_giants: Vec<Pore> = line(1e-6).collect();
    beside_giants.extend((1..20).map(|k| disc(-(4_f64.powi(k)), 0.0, 4_f64.powi(k) / 2.0)));
    assert_eq!(pair(PoreSet::plane(beside_giants)), None);

    let mut heaps: Vec<Pore> = line(1e-6).collect();
    heaps.extend(vec![disc(0.8, 0.8, 1.0); n]);
    heaps.extend(vec![disc(2.3, 2.3, 1.0); n]);
    assert_eq!(pair(PoreSet::plane(heaps.clone())), Some((n, n + 1)));
    let merged = merge_overlaps(Surface::Plane, &heaps).unwrap();
    assert_eq!(merged.groups().len(), 1);
}

#[test]
fn merging_keeps_area_and_centroid_and_repeats() {
    // The first and third merge into a pore that then reaches the fourth.
    let pores = [
        (-0.5, 0.0, 1.0),
        (9.0, 9.0, 1.0),
        (0.5, 0.0, 1.0),
        (0.0, 2.0, 1.0),
    ];
    let merged = merge_overlaps(Surface::Plane, &pores.map(|(x, y, r)| disc(x, y, r))).unwrap();
    assert_eq!(merged.groups(), [vec![0, 2, 3], vec![1]]);
    assert_eq!(
        merged.pores(),
        [disc(0.0, 2.0 / 3.0, 3_f64.sqrt()), disc(9.0, 9.0, 1.0)]
    );

    let cell = Surface::Periodic(Lattice::square(8.0).unwrap());
    let merged = merge_overlaps(cell, &[disc(0.5, 1.0, 1.0), disc(7.5, 1.0, 1.0)]).unwrap();
    assert_eq!(merged.pores(), [disc(0.0, 1.0, 2_f64.sqrt())]);

    let sphere = Surface::Sphere { radius: 1.0 };
    let merged = merge_overlaps(sphere, &[cap(-0.1, 0.2), cap(0.1, 0.2)]).unwrap();
    assert!((merged.pores()[0].centre[2] - 0.8).abs() < 1e-15);
    let result = merge_overlaps(sphere, &[cap(0.0, 2.0), cap(1.0, 2.0)]);
    assert!(matches!(
        result,
        Err(GeometryError::CannotMerge { count: 2, .. })
    ));
}

#[test]
fn crossings_give_depths_up_to_the_limit() {
    let cell = Surface::Periodic(Lattice::new([2.0, 0.0], [0.0, 9.0]).unwrap());
    let found = crossings(cell, &[disc(0.0, 0.0, 1.125), disc(0.0, 7.5, 0.5)], 9).unwrap();
    let found: Vec<_> = found.iter().map(|c| (c.first, c.second, c.depth)).collect();
    assert_eq!(found, [(0, 0, 0.25), (0, 1, 0.125)]);
    let heap = vec![disc(0.0, 0.0, 1.0); 100_000];
    assert_eq!(crossings(Surface::Plane, &heap, 7).unwrap().len(), 7);
}

#[test]
fn frames_are_right_handed_up_to_the_poles() {
    let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    for angle in [0.0, 1e-9, 1.0, PI / 2.0, 2.0, PI - 1e-9, PI] {
        let normal = [0.6 * angle.sin(), -0.8 * angle.sin(), angle.cos()];
        let [u, v] = tangent_frame(normal);
        let cross = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| u[i] * v[j] - u[j] * v[i]);
        let ones = [dot(u, u), dot(v, v), dot(cross, normal)].map(|one| one - 1.0);
        let zeros = [dot(u, v), dot(u, normal), dot(v, normal)];
        assert!(ones.iter().chain(&zeros).all(|error| error.abs() < 1e-15));
    }
}

const CELL: [[f64; 2]; 2] = [[0.9, 0.1], [1.3, 1.2]];

/// The overlap test written the plain way.
fn cross(surface: Surface, a: &Pore, b: &Pore) -> bool {
    let [x, y] = [0, 1].map(|k| a.centre[k] - b.centre[k]);
    match surface {
        Surface::Sphere { .. } => {
            let dot = |a: &Pore, b: &Pore| (0..3).map(|k| a.centre[k] * b.centre[k]).sum::<f64>();
            let apart = (dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()).acos();
            apart < 2.0 * ((a.radius / 2.0).asin() + (b.radius / 2.0).asin())
        }
        Surface::Periodic(_) => (-7..=7).any(|m| {
            (-3..=3).any(|n| {
                let [dx, dy] =
                    [0, 1].map(|k| f64::from(m) * CELL[0][k] + f64::from(n) * CELL[1][k]);
                (x + dx).hypot(y + dy) < a.radius + b.radius
            })
        }),
        _ => x.hypot(y) < a.radius + b.radius,
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(300)
    })]

    #[test]
    fn the_tree_finds_the_pair_that_brute_force_does(
        which in 0..3_usize,
        largest in -2.5..-0.5_f64,
        rows in prop::collection::vec(([-1.0..1.0_f64, -1.0..1.0, -1.0..1.0], -2.0..0.0_f64), 1..150),
    ) {
        let cell = Lattice::new(CELL[0], CELL[1]).unwrap();
        let surface = [Surface::Plane, Surface::Sphere { radius: 1.0 }, Surface::Periodic(cell)][which];
        let pores: Vec<Pore> = rows.iter().map(|&([x, y, z], size)| {
            Pore::new([x, y, if which == 1 { z } else { 0.0 }], 10_f64.powf(largest + size))
        }).collect();
        let earliest = |pores: &[Pore]| (0..pores.len())
            .flat_map(|second| (0..second).map(move |first| (first, second)))
            .find(|&(i, j)| cross(surface, &pores[i], &pores[j]));
        prop_assert_eq!(pair(PoreSet::new(surface, pores.clone())), earliest(&pores));

        let listed: Vec<_> = crossings(surface, &pores, usize::MAX).unwrap();
        let all: Vec<_> = (0..pores.len())
            .flat_map(|first| (first + 1..pores.len()).map(move |second| (first, second)))
            .filter(|&(i, j)| cross(surface, &pores[i], &pores[j]))
            .collect();
        prop_assert_eq!(listed.iter().map(|c| (c.first, c.second)).collect::<Vec<_>>(), all);

        match merge_overlaps(surface, &pores) {
            Ok(merged) => {
                let area = |pores: &[Pore]| pores.iter().map(|p| p.radius.powi(2)).sum::<f64>();
                prop_assert!((area(merged.pores()) / area(&pores) - 1.0).abs() < 1e-13);
                prop_assert_eq!(pair(PoreSet::new(surface, merged.pores().to_vec())), None);
                prop_assert_eq!(merged.groups().concat().len(), pores.len());
            }
            Err(error) => prop_assert!(which > 0 && largest > -1.5, "{}", error),
        }
    }

    #[test]
    fn the_nearest_image_is_the_shortest(x in -1.0..1.0_f64, y in -1.0..1.0_f64) {
        let [u, v] = Lattice::new(CELL[0], CELL[1]).unwrap().nearest_image([x, y]);
        let within = |reach: f64| {
            let cell = Surface::Periodic(Lattice::square(1.0).unwrap());
            cross(cell, &disc(x, y, reach), &disc(0.0, 0.0, 0.0))
        };
        prop_assert!(within(u.hypot(v) + 1e-12) && !within(u.hypot(v) - 1e-12));
    }
}
