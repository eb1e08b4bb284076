//! The layout generators.

use std::f64::consts::PI;

use poreflux_geometry::layout::{self, Kind, Layout, LayoutError, SurfaceKind};
use poreflux_geometry::{Pore, PoreSet, Surface};

const SURFACES: [SurfaceKind; 3] = [
    SurfaceKind::Sphere,
    SurfaceKind::Plane,
    SurfaceKind::Periodic,
];

fn distance(set: &PoreSet, a: &Pore, b: &Pore) -> f64 {
    let [mut x, mut y, z] = [0, 1, 2].map(|k| a.centre[k] - b.centre[k]);
    if let Surface::Periodic(lattice) = set.surface() {
        [x, y] = lattice.nearest_image([x, y]);
    }
    (x * x + y * y + z * z).sqrt()
}

fn pairs(set: &PoreSet) -> impl Iterator<Item = (&Pore, &Pore)> {
    let pores = set.pores();
    (0..pores.len()).flat_map(move |i| pores[..i].iter().map(move |b| (&pores[i], b)))
}

/// How many pairs are `edge` apart, where none may be closer.
fn edges(layout: Layout, edge: f64) -> usize {
    let set = layout.radius(0.01).generate().unwrap();
    let lengths: Vec<f64> = pairs(&set).map(|(a, b)| distance(&set, a, b)).collect();
    assert!(lengths.iter().all(|&length| length > edge - 1e-14));
    lengths
        .iter()
        .filter(|&&length| length < edge + 1e-14)
        .count()
}

#[test]
fn fibonacci_matches_the_reference_points() {
    let set = layout::fibonacci(21, 0.1).unwrap();
    let expected: Vec<&str> = include_str!("fibonacci_21.txt")
        .split_whitespace()
        .collect();
    assert_eq!(expected.len(), 3 * set.len());
    for (got, expected) in set.pores().iter().flat_map(|p| p.centre).zip(expected) {
        assert!((got - expected.parse::<f64>().unwrap()).abs() < 1e-14);
    }
    let even = layout::fibonacci(4, 0.1).unwrap();
    let heights: Vec<f64> = even.pores().iter().map(|p| p.centre[2]).collect();
    assert_eq!(heights, [-0.75, -0.25, 0.25, 0.75]);
}

#[test]
fn regular_patterns_have_their_edges() {
    let root5 = 5_f64.sqrt();
    for (count, edge, expected) in [
        (4, (8.0_f64 / 3.0).sqrt(), 6),
        (6, 2_f64.sqrt(), 12),
        (8, 2.0 / 3_f64.sqrt(), 12),
        (12, (2.0 - 2.0 / root5).sqrt(), 30),
        (20, (root5 - 1.0) / 3_f64.sqrt(), 30),
    ] {
        assert_eq!(
            edges(Layout::new(Kind::Platonic).count(count), edge),
            expected
        );
    }
    let ring = || Layout::new(Kind::Ring).count(6);
    assert_eq!(edges(ring().ring_radius(2.0), 2.0), 6);
    assert_eq!(edges(ring().count(7).spacing(0.3), 0.3), 7);
    assert_eq!(edges(ring().sphere_radius(3.0).ring_radius(2.0), 2.0), 6);
    let grid = || Layout::new(Kind::Grid).count(9);
    assert_eq!(edges(grid().spacing(0.7), 0.7), 12);
    assert_eq!(edges(grid().count(7), 1.0), 8);
    assert_eq!(
        edges(grid().side(1.5).surface(SurfaceKind::Periodic), 0.5),
        18
    );
}

#[test]
fn random_layouts_keep_their_area_spread_and_gap() {
    for surface in SURFACES {
        for (kind, share) in [(Kind::Random, 0.3), (Kind::Clustered, 0.01)] {
            let layout = Layout::new(kind)
                .surface(surface)
                .count(600)
                .area_fraction(share);
            let set = layout.radius_spread(0.5).min_gap(0.3).generate().unwrap();
            let radii = || set.pores().iter().map(|p| p.radius);
            let area = if surface == SurfaceKind::Sphere {
                4.0 * PI
            } else {
                1.0
            };
            assert!((radii().map(|r| PI * r * r).sum::<f64>() / area - share).abs() < 1e-14);
            let ratio = radii().fold(0.0, f64::max) / radii().fold(1.0, f64::min);
            assert!((2.9..3.0).contains(&ratio));
            let gap = |(a, b): (&Pore, &Pore)| {
                (distance(&set, a, b) - a.radius - b.radius) / a.radius.max(b.radius)
            };
            // On the sphere, chords fall short of arcs by about a part in a thousand.
            let least = pairs(&set).map(gap).fold(1.0, f64::min);
            assert!((0.29..0.32).contains(&least), "{kind} {surface}: {least}");
        }
    }
}

#[test]
fn positions_have_the_right_moments() {
    let sparse = |kind| Layout::new(kind).count(20_000).radius(1e-7);
    let mean = |set: &PoreSet, f: &dyn Fn([f64; 3]) -> f64| {
        set.pores().iter().map(|p| f(p.centre)).sum::<f64>() / set.len() as f64
    };
    let uniform = sparse(Kind::Random).generate().unwrap();
    for k in 0..3 {
        assert!(mean(&uniform, &|c| c[k]).abs() < 0.015);
        assert!((mean(&uniform, &|c| c[k] * c[k]) - 1.0 / 3.0).abs() < 0.008);
    }
    for surface in SURFACES {
        let layout = sparse(Kind::Clustered).surface(surface).clusters(1);
        let set = layout.cluster_width(1e-3).generate().unwrap();
        let variance = |k| mean(&set, &|c| c[k] * c[k]) - mean(&set, &|c| c[k]).powi(2);
        assert!(((0..3).map(variance).sum::<f64>() / 2e-6 - 1.0).abs() < 0.03);
    }
}

/// Users' studies depend on these digests. A change here breaks the promise that a seed keeps
/// its layout: mend the generator, not the numbers.
#[test]
fn a_seed_keeps_its_layout() {
    let digest = |kind, surface, seed| {
        let layout = Layout::new(kind)
            .surface(surface)
            .count(300)
            .area_fraction(0.02);
        let set = layout.radius_spread(0.5).seed(seed).generate().unwrap();
        let numbers = set
            .pores()
            .iter()
            .flat_map(|p| p.centre.into_iter().chain([p.radius]));
        numbers.fold(0_u64, |sum, x| {
            (sum ^ x.to_bits()).wrapping_mul(0x100_0000_01b3)
        })
    };
    let digests =
        [Kind::Random, Kind::Clustered].map(|kind| SURFACES.map(|on| digest(kind, on, 7)));
    assert_eq!(
        digests,
        [
            [
                10742280899905030944,
                3356399175545279630,
                3356399175545279630
            ],
            [
                11069458800781663117,
                13810745620121124140,
                8693092320903736865
            ]
        ]
    );
    assert_ne!(digest(Kind::Random, SURFACES[0], 8), digests[0][0]);
}

#[test]
fn unreachable_densities_are_refused() {
    let random = |count, share| Layout::new(Kind::Random).count(count).area_fraction(share);
    let clustered = Layout::new(Kind::Clustered)
        .count(1_000_000)
        .area_fraction(0.01);
    for layout in [
        random(100, 0.8),
        random(1_000_000, 0.6),
        random(1, 0.75).surface(SurfaceKind::Periodic),
        random(1000, 0.01).min_gap(1e9),
        clustered.clone().clusters(1),
        clustered.cluster_width(1e-9),
    ] {
        assert!(
            matches!(layout.generate(), Err(LayoutError::TooDense { .. })),
            "{layout:?}"
        );
    }
    assert!(matches!(
        layout::fibonacci(100, 0.3),
        Err(LayoutError::TooLarge { .. })
    ));
}

#[test]
fn bad_recipes_name_the_option() {
    let good = |kind| Layout::new(kind).count(12).radius(0.01);
    for (layout, named) in [
        (Layout::new(Kind::Grid).radius(0.1), "needs count"),
        (Layout::new(Kind::Grid).count(4), "radius or area-fraction"),
        (good(Kind::Grid).area_fraction(0.1), "only one"),
        (good(Kind::Grid).count(0), "count is 0"),
        (good(Kind::Grid).count(usize::MAX), "count is"),
        (good(Kind::Grid).surface(SurfaceKind::Periodic), "a square"),
        (good(Kind::Platonic).count(5), "4, 6, 8"),
        (
            good(Kind::Fibonacci).surface(SurfaceKind::Plane),
            "surface does not",
        ),
        (good(Kind::Random).clusters(2), "clusters does not"),
        (good(Kind::Random).radius_spread(1.0), "radius-spread is"),
        (good(Kind::Random).min_gap(f64::NAN), "min-gap is"),
        (good(Kind::Clustered).clusters(13), "clusters is"),
        (
            good(Kind::Ring).sphere_radius(1.0).ring_radius(2.0),
            "ring-radius is",
        ),
    ] {
        let message = layout.generate().unwrap_err().to_string();
        assert!(message.contains(named), "{message}");
    }
    assert!(
        "spiral"
            .parse::<Kind>()
            .unwrap_err()
            .to_string()
            .contains("fibonacci")
    );
}
