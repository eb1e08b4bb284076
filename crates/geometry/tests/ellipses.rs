//! Ellipses against their outlines, taken point by point.

use std::f64::consts::{PI, TAU};

use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
use poreflux_geometry::{
    Ellipse, GeometryError, Lattice, OverlapKind, PoreSet, Surface, shrink_ellipses,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn rim(ellipse: Ellipse, count: usize) -> impl Iterator<Item = [f64; 2]> {
    (0..count).map(move |step| {
        let (v, u) = (TAU * step as f64 / count as f64).sin_cos();
        let (sine, cosine) = ellipse.rotation.sin_cos();
        let [u, v] = [u * ellipse.semi_major, v * ellipse.semi_minor];
        [
            ellipse.centre[0] + u * cosine - v * sine,
            ellipse.centre[1] + u * sine + v * cosine,
        ]
    })
}

/// The factor by which an ellipse must grow to reach a point.
fn gauge(ellipse: Ellipse, [x, y]: [f64; 2]) -> f64 {
    let [x, y] = [x - ellipse.centre[0], y - ellipse.centre[1]];
    let (sine, cosine) = ellipse.rotation.sin_cos();
    ((x * cosine + y * sine) / ellipse.semi_major)
        .hypot((y * cosine - x * sine) / ellipse.semi_minor)
}

/// Below 1 if a point of either rim lies inside the other.
fn clearance(a: Ellipse, b: Ellipse) -> f64 {
    let inside = |own, other| rim(own, 4000).map(move |point| gauge(other, point));
    inside(a, b)
        .chain(inside(b, a))
        .fold(f64::INFINITY, f64::min)
}

fn shifted(mut ellipse: Ellipse, by: [f64; 2]) -> Ellipse {
    ellipse.centre = [0, 1].map(|k| ellipse.centre[k] + by[k]);
    ellipse
}

fn ellipses() -> impl Strategy<Value = Ellipse> {
    ([0.0..1.6, 0.0..1.6], 0.3..1.0, 0.0..1.0, -PI..PI).prop_map(
        |(centre, major, slender, angle)| {
            Ellipse::new(centre, [major, major / 20_f64.powf(slender)], angle)
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn two_are_refused_if_and_only_if_their_rims_cross(a in ellipses(), b in ellipses()) {
        let clearance = clearance(a, b);
        prop_assume!((clearance - 1.0).abs() > 1e-3);
        prop_assert_eq!(PoreSet::of_ellipses(Surface::Plane, vec![a, b]).is_ok(), clearance > 1.0);
    }

    #[test]
    fn one_is_refused_if_and_only_if_it_crosses_an_image(a in ellipses(), slant in -0.5..0.5) {
        let steps = (0..4).flat_map(|n| (-4..4).map(move |m| [m, n])).filter(|&[m, n]| n > 0 || m > 0);
        let image = |[m, n]: [i32; 2]| shifted(a, [0.7 * (f64::from(m) + slant * f64::from(n)), 0.7 * f64::from(n)]);
        // Equal and parallel ellipses touch when the centres are twice the rim's distance apart.
        let clearance = steps.map(|steps| 0.5 * gauge(a, image(steps).centre)).fold(f64::INFINITY, f64::min);
        let cell = Surface::Periodic(Lattice::new([0.7, 0.0], [0.7 * slant, 0.7]).unwrap());
        prop_assert_eq!(PoreSet::of_ellipses(cell, vec![a]).is_ok(), clearance > 1.0);
    }

    #[test]
    fn shrinking_keeps_the_shapes_and_leaves_a_small_gap(a in ellipses(), b in ellipses()) {
        match shrink_ellipses(Surface::Plane, &[a, b]) {
            Ok(shrunk) if clearance(a, b) < 0.999 => {
                prop_assert!((1.0..1.03).contains(&clearance(shrunk[0], shrunk[1])));
                for (new, old) in shrunk.iter().zip([a, b]) {
                    prop_assert!((new.aspect() / old.aspect() - 1.0).abs() < 1e-14);
                    prop_assert_eq!((new.centre, new.rotation), (old.centre, old.rotation));
                }
            }
            Ok(kept) => prop_assert!(clearance(a, b) < 1.001 || kept == [a, b]),
            Err(error) => {
                let is_nested = matches!(error, GeometryError::Overlap { kind: OverlapKind::Nested, .. });
                prop_assert!(is_nested && gauge(a, b.centre).min(gauge(b, a.centre)) < 1.0);
            }
        }
    }
}

#[test]
fn rims_may_touch_and_no_more() {
    let slit = Ellipse::new([0.0; 2], [1.0, 0.02], 0.0);
    let upright = Ellipse::new([0.0; 2], [0.02, 1.0], 0.0);
    for (other, offset) in [
        (slit, [0.0, 0.04]),
        (slit, [2.0, 0.0]),
        (upright, [0.0, 1.02]),
    ] {
        let at = |share: f64| {
            PoreSet::of_ellipses(
                Surface::Plane,
                vec![slit, shifted(other, offset.map(|own| share * own))],
            )
        };
        assert!(at(1.0).is_ok() && at(1.0 - 1e-9).is_err(), "{offset:?}");
    }
}

#[test]
fn a_random_layout_keeps_its_gap_its_area_and_its_seed() {
    let layout = Layout::new(Kind::Random)
        .surface(SurfaceKind::Periodic)
        .count(25)
        .area_fraction(0.15)
        .radius_spread(0.3);
    let layout = layout.aspect(6.0).min_gap(0.3);
    let pores = layout.generate().unwrap();
    assert_eq!(pores, layout.generate().unwrap());
    assert!((pores.area_fraction().unwrap() - 0.15).abs() < 1e-14);
    let all = pores.ellipses().unwrap();
    assert!(all.iter().all(|own| (own.aspect() - 6.0).abs() < 1e-14));
    assert!(all.iter().any(|own| own.rotation < 0.8) && all.iter().any(|own| own.rotation > 2.4));
    for (index, &a) in all.iter().enumerate() {
        for &b in &all[..index] {
            let b = shifted(b, [0, 1].map(|k| (a.centre[k] - b.centre[k]).round()));
            let distances = rim(a, 150)
                .flat_map(|p| rim(b, 150).map(move |q| (p[0] - q[0]).hypot(p[1] - q[1])));
            assert!(
                distances.fold(f64::INFINITY, f64::min)
                    >= 0.3 * a.disc().radius.max(b.disc().radius)
            );
        }
    }
}

#[test]
fn bad_ellipses_are_refused_with_their_index() {
    let good = Ellipse::new([9.0, 9.0], [1.0, 0.02], 0.0);
    let with = |axes, angle| {
        PoreSet::of_ellipses(
            Surface::Plane,
            vec![good, Ellipse::new([0.0; 2], axes, angle)],
        )
    };
    for axes in [
        [1.0, 0.0],
        [-1.0, 0.5],
        [f64::NAN, 1.0],
        [1.0, f64::INFINITY],
    ] {
        assert!(matches!(
            with(axes, 0.0),
            Err(GeometryError::BadAxes { index: 1, .. })
        ));
    }
    assert!(matches!(
        with([0.0199, 1.0], 0.0),
        Err(GeometryError::TooSlender { index: 1, .. })
    ));
    assert!(matches!(
        with([1.0, 0.5], f64::NAN),
        Err(GeometryError::BadRotation { index: 1, .. })
    ));
    assert_eq!(
        PoreSet::of_ellipses(Surface::Sphere { radius: 9.0 }, vec![good]),
        Err(GeometryError::EllipseOnSphere)
    );
}
