//! The centres of the regular patterns.

use std::f64::consts::TAU;

const GOLDEN: f64 = 1.618_033_988_749_895;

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
