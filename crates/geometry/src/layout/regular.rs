//! The centres of the regular patterns.

use std::f64::consts::TAU;

const GOLDEN: f64 = 1.618_033_988_749_895;

/// √3/2: the distance between the rows of a hexagonal lattice of unit spacing.
pub(super) const ROW_HEIGHT: f64 = 0.866_025_403_784_438_6;

/// z = 2j/N and longitude 2πj/Φ, for j from −(N − 1)/2 to (N − 1)/2 in steps of 1.
pub(super) fn fibonacci(count: usize, sphere_radius: f64) -> Vec<[f64; 3]> {
    // 1/Φ in two parts, so that the longitude keeps its digits after a million turns.
    const INVERSE: [f64; 2] = [0.618_033_988_749_894_9, -5.432_115_203_682_506e-17];
    let n = count as f64;
    (0..count)
        .map(|index| {
            let j = index as f64 - (n - 1.0) / 2.0;
            let turns = libm::fma(j, INVERSE[0], -(j * INVERSE[0]).round()) + j * INVERSE[1];
            let (sin, cos) = libm::sincos(TAU * turns);
            let from_axis = ((n - 2.0 * j) * (n + 2.0 * j)).sqrt() / n;
            [from_axis * cos, from_axis * sin, 2.0 * j / n].map(|c| c * sphere_radius)
        })
        .collect()
}

/// The directions of a Platonic solid's vertices, if one has `count` of them.
pub(super) fn platonic(count: usize) -> Option<Vec<[f64; 3]>> {
    let cycled = |[x, y, z]: [f64; 3]| [[x, y, z], [z, x, y], [y, z, x]];
    let rectangles = |short: f64, long: f64| {
        [
            [short, long],
            [short, -long],
            [-short, long],
            [-short, -long],
        ]
        .into_iter()
        .flat_map(|[y, z]| cycled([0.0, y, z]))
    };
    let cube = (0..8).map(|bits| [1, 2, 4].map(|bit| if bits & bit == 0 { 1.0 } else { -1.0 }));
    Some(match count {
        4 => cube.filter(|[x, y, z]| x * y * z > 0.0).collect(),
        6 => [cycled([1.0, 0.0, 0.0]), cycled([-1.0, 0.0, 0.0])].concat(),
        8 => cube.collect(),
        12 => rectangles(1.0, GOLDEN).collect(),
        20 => cube.chain(rectangles(1.0 / GOLDEN, GOLDEN)).collect(),
        _ => return None,
    })
}

pub(super) fn ring(count: usize, radius: f64, z: f64) -> Vec<[f64; 3]> {
    (0..count)
        .map(|index| {
            let (sin, cos) = libm::sincos(TAU * index as f64 / count as f64);
            [radius * cos, radius * sin, z]
        })
        .collect()
}

pub(super) fn grid(count: usize, columns: usize, spacing: f64) -> Vec<[f64; 3]> {
    (0..count)
        .map(|index| [index % columns, index / columns, 0].map(|k| k as f64 * spacing))
        .collect()
}

/// Ring k has 6k points, which start on the x axis and go anticlockwise.
pub(super) fn hexagonal(count: usize, spacing: f64) -> Vec<[f64; 3]> {
    // The six neighbours, in steps along the x axis and at 60° to it.
    const STEPS: [[i64; 2]; 6] = [[1, 0], [0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]];
    let ring = |ring: i64| {
        (0..6 * ring).map(move |place| {
            let side = (place / ring) as usize;
            [0, 1].map(|axis| ring * STEPS[side][axis] + place % ring * STEPS[(side + 2) % 6][axis])
        })
    };
    let points = [[0, 0]].into_iter().chain((1..).flat_map(ring)).take(count);
    let centre = |[i, j]: [i64; 2]| {
        [i as f64 + 0.5 * j as f64, ROW_HEIGHT * j as f64, 0.0].map(|c| c * spacing)
    };
    points.map(centre).collect()
}
