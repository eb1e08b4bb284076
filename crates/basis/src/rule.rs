//! Quadrature rules on an interval, as lists of (node, weight).

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::sync::OnceLock;

use gauss_quad::GaussLegendre;

/// The Gauss–Legendre rule on [0, 1], with rising nodes.
pub fn gauss(count: usize) -> Vec<(f64, f64)> {
    let Some(count) = NonZeroUsize::new(count) else {
        return Vec::new();
    };
    let mut rule: Vec<_> = GaussLegendre::new(count)
        .as_node_weight_pairs()
        .iter()
        .map(|&(x, weight)| (0.5 + 0.5 * x, 0.5 * weight))
        .collect();
    rule.sort_by(|a, b| a.0.total_cmp(&b.0));
    rule
}

/// The same as [`gauss`], but found only once if it is short.
#[doc(hidden)]
#[inline]
pub fn shared_gauss(count: usize) -> Cow<'static, [(f64, f64)]> {
    static RULES: [OnceLock<Vec<(f64, f64)>>; 256] = [const { OnceLock::new() }; 256];
    match RULES.get(count) {
        Some(rule) => Cow::Borrowed(rule.get_or_init(|| gauss(count))),
        None => Cow::Owned(gauss(count)),
    }
}

/// Gauss panels between two `ends`, halved until each is well clear of the integrand's singularities.
///
/// At any point, `survey` bounds the distance to the nearest, and the angular frequency. The integrand
/// must be bounded by its integral over `shortest`. The relative error is about `accuracy`.
#[doc(hidden)]
pub fn bisected(
    ends: [f64; 2],
    shortest: f64,
    accuracy: f64,
    survey: impl Fn(f64) -> [f64; 2],
    rule: &mut Vec<(f64, f64)>,
) {
    let mut panels = vec![ends];
    while let Some([from, to]) = panels.pop() {
        let width = to - from;
        let middle = from + 0.5 * width;
        let [distance, frequency] = survey(middle);
        let e_folds = (width.min(shortest) / shortest / accuracy).ln();
        if distance < width && e_folds > 0.0 && from < middle && middle < to {
            panels.extend([[middle, to], [from, middle]]);
        } else if width > 0.0 {
            // Each node gains the square of the ratio of Bernstein's ellipse.
            let gain = 2.0 * (2.0 * distance / width).clamp(2.0, 8.0).acosh();
            let waves = if distance < width {
                0.0
            } else {
                0.31 * frequency * width
            };
            let count = 1.0 + e_folds.max(0.0) / gain + waves;
            let panel = shared_gauss(count.ceil() as usize);
            rule.extend(
                panel
                    .iter()
                    .map(|(x, weight)| (from + width * x, width * weight)),
            );
        }
    }
}

/// Rings for a disc whose density has the rim's inverse square root: nodes in η = √(1 − r²).
///
/// The rule integrates even polynomials in η over [0, 1] up to degree 4·`rings` − 1.
pub fn rings(rings: usize) -> Vec<(f64, f64)> {
    let upper = gauss(rings.saturating_mul(2)).into_iter().skip(rings);
    upper.map(|(x, w)| (2.0 * x - 1.0, 2.0 * w)).collect()
}

/// Like [`rings`], with the centre (η = 1) as a last node, and exact to degree 4·`rings` + 1.
pub fn rings_and_centre(rings: usize) -> Vec<(f64, f64)> {
    // Lobatto's nodes are the extrema of the Legendre polynomial P_n.
    let n = 2 * rings + 1;
    let legendre = |x: f64| {
        (1..n).fold((x, 1.0), |(p, below), k| {
            let k = k as f64;
            (((2.0 * k + 1.0) * x * p - k * below) / (k + 1.0), p)
        })
    };
    let node = |i: usize| {
        let mut x = (std::f64::consts::PI * i as f64 / n as f64).cos();
        for _ in 0..20 {
            let (p, below) = legendre(x);
            x -= (x * p - below) / ((n + 1) as f64 * p);
        }
        (x, 2.0 / ((n * (n + 1)) as f64 * legendre(x).0.powi(2)))
    };
    (0..=rings).rev().map(node).collect()
}

/// Gauss panels on [0, `length`] that shrink toward 0.
///
/// The integrand may be singular as close as `scale` to 0, and may oscillate with the angular
/// `frequency`. The relative error is about `accuracy`.
pub fn graded(length: f64, scale: f64, frequency: f64, accuracy: f64) -> Vec<(f64, f64)> {
    let mut rule = Vec::new();
    if !(length.is_normal() && length > 0.0) {
        return rule;
    }
    let mut from = 0.0;
    let mut to = 2.0 * scale.max(1e-17 * length);
    while from < length {
        if 1.2 * to > length {
            to = length;
        }
        let width = to - from;
        // Every panel keeps the singularity outside its Bernstein ellipse of ratio 3.
        let for_singularity = (width / length / accuracy.max(1e-17)).ln() / 9f64.ln();
        let count = for_singularity.max(2.0) + 0.31 * frequency.abs().min(1e6 / width) * width;
        let panel = shared_gauss(count.ceil() as usize);
        rule.extend(
            panel
                .iter()
                .map(|(x, weight)| (from + width * x, width * weight)),
        );
        (from, to) = (to, 4.0 * to);
    }
    rule
}

/// Like [`graded`], for an integrand with a logarithm at 0 and no other feature within `scale` of it.
pub fn logarithmic(length: f64, scale: f64, frequency: f64, accuracy: f64) -> Vec<(f64, f64)> {
    let first = (0.5 * scale).min(0.25 * length).min(2.0 / frequency.abs());
    if !(first.is_normal() && first > 0.0) {
        return graded(length, accuracy * length, frequency, accuracy);
    }
    // In u, with t = first·u^p, the logarithm comes with the factor u^(p−1).
    let digits = (first / length / accuracy.max(1e-17)).ln().max(4.0);
    let power = (0.3 * digits).round().max(3.0);
    let inner = gauss((0.85 * digits) as usize + 2).into_iter();
    let inner = inner.map(|(u, weight)| {
        (
            first * u.powf(power),
            first * weight * power * u.powf(power - 1.0),
        )
    });
    let outer = graded(length - first, 1.5 * first, frequency, accuracy).into_iter();
    inner
        .chain(outer.map(|(t, weight)| (first + t, weight)))
        .collect()
}
