//! Grids of parameters, fits, and the lines that show a slope.

use std::ops::RangeInclusive;

use poreflux_plot::Series;

/// The style of a series that belongs to no case.
pub const BLACK: usize = 6;

/// `count` values in equal ratios, rounded to three digits so that they read well in a table.
pub fn geometric(first: f64, last: f64, count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| {
        let value = first * (last / first).powf(step as f64 / (count - 1) as f64);
        format!("{value:.2e}").parse().unwrap_or(value)
    })
}

/// The p and q that make the squares of p·u + q·v − w least, over rows of `[u, v, w]`.
fn least_squares(rows: &[[f64; 3]]) -> [f64; 2] {
    let dot = |i: usize, j: usize| rows.iter().map(|row| row[i] * row[j]).sum::<f64>();
    let [uu, uv, vv, uw, vw] = [dot(0, 0), dot(0, 1), dot(1, 1), dot(0, 2), dot(1, 2)];
    [uw * vv - vw * uv, vw * uu - uw * uv].map(|minor| minor / (uu * vv - uv * uv))
}

/// The p and q that make the largest size of p·u + q·v − w least.
///
/// The best fit to all rows is the best fit to the three that are hardest to fit, and on those its
/// errors have one size.
pub fn minimax(rows: &[[f64; 3]]) -> [f64; 2] {
    let triples = (0..rows.len())
        .flat_map(|i| (0..i).flat_map(move |j| (0..j).map(move |k| [rows[i], rows[j], rows[k]])));
    let levelled = triples.map(|three| {
        // These weights annul u and v, so no p or q changes the weighted sum of the errors.
        let weights = [[1, 2], [2, 0], [0, 1]]
            .map(|[i, j]: [usize; 2]| three[i][0] * three[j][1] - three[j][0] * three[i][1]);
        let total: f64 = weights.iter().map(|weight| weight.abs()).sum();
        let level: f64 = (0..3).map(|i| weights[i] * three[i][2] / total).sum();
        let shift = |i: usize| {
            [
                three[i][0],
                three[i][1],
                three[i][2] - weights[i].signum() * level,
            ]
        };
        (level.abs(), [0, 1, 2].map(shift))
    });
    let hardest = levelled.max_by(|a, b| a.0.total_cmp(&b.0));
    hardest.map_or([f64::NAN; 2], |(_, rows)| least_squares(&rows))
}

/// The slope on logarithmic axes of the points whose x is in `window`. NaN with under three.
pub fn slope(points: &[[f64; 2]], window: RangeInclusive<f64>) -> f64 {
    let inside = points.iter().filter(|[x, _]| window.contains(x));
    let rows: Vec<_> = inside.map(|[x, y]| [x.ln(), 1.0, y.ln()]).collect();
    match rows.len() {
        0..3 => f64::NAN,
        _ => least_squares(&rows)[0],
    }
}

/// The largest size of y. NaN if there is none.
pub fn worst(points: impl IntoIterator<Item = [f64; 2]>) -> f64 {
    let sizes = points.into_iter().map(|[_, y]| y.abs());
    sizes.max_by(f64::total_cmp).unwrap_or(f64::NAN)
}

/// The y at this x. NaN if there is none.
pub fn at(points: &[[f64; 2]], x: f64) -> f64 {
    let point = points.iter().find(|point| point[0] == x);
    point.map_or(f64::NAN, |point| point[1])
}

/// A dashed line of slope `order` across `window`, just above the points.
pub fn guide(label: &str, points: &[[f64; 2]], order: i32, window: RangeInclusive<f64>) -> Series {
    let inside = points.iter().filter(|[x, _]| window.contains(x));
    let height = 3.0 * worst(inside.map(|&[x, y]| [x, y / x.powi(order)]));
    let ends = [window.start(), window.end()].map(|&x| [x, height * x.powi(order)]);
    Series::line(label, ends).dashed().style(BLACK)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slope_comes_from_its_window_alone() {
        let curve = |x: f64| [x, if x <= 1.0 { 7.0 * x.powi(3) } else { 7.0 }];
        let points: Vec<_> = geometric(0.01, 100.0, 9).map(curve).collect();
        assert!((slope(&points, 0.0..=1.0) - 3.0).abs() < 1e-12);
        assert!(slope(&points, 1.0..=100.0).abs() < 1e-12);
        assert!(slope(&points, 30.0..=100.0).is_nan());
    }

    #[test]
    fn the_minimax_line_through_a_parabola_is_chebyshevs() {
        let parabola = |x: f64| [x, 1.0, x * x];
        let rows: Vec<_> = (0..=10).map(|i| parabola(f64::from(i) / 10.0)).collect();
        let [slope, intercept] = minimax(&rows);
        assert!((slope - 1.0).abs() < 1e-12 && (intercept + 0.125).abs() < 1e-12);
    }

    #[test]
    fn a_missing_value_cannot_pass_for_a_small_one() {
        assert_eq!(worst([[0.0, 1.0], [1.0, -2.0]]), 2.0);
        assert!(worst([[0.0, 1.0], [1.0, f64::NAN]]).is_nan() && worst([]).is_nan());
        assert!(at(&[[0.0, 1.0]], 2.0).is_nan());
    }
}
