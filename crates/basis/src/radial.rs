//! The flux modes, which carry the inverse square root at a pore's rim.

use multiversion::multiversion;

use crate::rule::gauss;

/// The factor λ by which the planar kernel maps the flux mode of degree l and order j,
/// P_l^j(η) cos(jt)/η, to its potential λ P_l^j(η) cos(jt) on the unit disc.
///
/// λ = ½ Γ((l+j+1)/2) Γ((l−j+1)/2) / [Γ((l+j)/2+1) Γ((l−j)/2+1)], where l = j + 2·`radial`.
pub fn eigenvalue(order: usize, radial: usize) -> f64 {
    let ratio = |n: usize| (1..=n).map(|k| 1.0 - 0.5 / k as f64).product::<f64>();
    std::f64::consts::FRAC_PI_2 * ratio(order + radial) * ratio(radial)
}

/// Radial factors of one angular order j: r^j times polynomials in η = √(1 − r²), orthonormal
/// over 0 ≤ η ≤ 1. A flux mode is such a factor times cos(jt)/η or sin(jt)/η.
///
/// ```
/// use poreflux_basis::Radial;
///
/// // The first two factors of order 0 are 1 and √5 P₂(η). At the centre, η = 1.
/// let values = Radial::legendre(0, 2).tabulate(&[[1.0, 0.0]]);
/// assert!((values[1] - 5f64.sqrt()).abs() < 1e-14);
/// ```
#[derive(Clone, Debug)]
pub struct Radial {
    order: usize,
    count: usize,
    /// The factor that normalises r^j.
    first: f64,
    /// Every `stride`-th polynomial of the recurrence is a member.
    stride: usize,
    /// (α, β) of η p_k = β_{k+1} p_{k+1} + α_k p_k + β_k p_{k−1}, as (α_k, β_{k+1}).
    recurrence: Vec<(f64, f64)>,
}

impl Radial {
    /// The associated Legendre functions P_l^j(η) for l = j, j + 2, …, which are even in η.
    pub fn legendre(order: usize, count: usize) -> Self {
        let step = |k: usize| {
            let (l, j) = ((order + k + 1) as f64, order as f64);
            (0.0, ((l - j) * (l + j) / (4.0 * l * l - 1.0)).sqrt())
        };
        Self {
            order,
            count,
            first: first_norm(2, order),
            stride: 2,
            recurrence: (0..2 * count.saturating_sub(1)).map(step).collect(),
        }
    }

    /// All polynomials in η below degree `count`, odd ones too.
    ///
    /// They resolve the rim on a scale of 1/`count`², where the even ones reach only 1/`count`.
    /// That captures the weaker singularity that the sphere's logarithm adds there.
    pub fn complete(order: usize, count: usize) -> Self {
        Self::in_root(2, order, count)
    }

    /// All polynomials below degree `count` in t = ∛(1 − r²), orthonormal over 0 ≤ t ≤ 1. Their
    /// points are [t, r].
    ///
    /// Over t, they hold every power of the distance from the rim that the density at a channel's
    /// mouth has, and they resolve the rim on a scale of 1/`count`⁶.
    #[doc(hidden)]
    pub fn cubic(order: usize, count: usize) -> Self {
        Self::in_root(3, order, count)
    }

    fn in_root(power: usize, order: usize, count: usize) -> Self {
        // Stieltjes's procedure, on a Gauss rule that is exact for every product involved.
        let rule = gauss(count + power * order / 2 + 8);
        let first = first_norm(power, order);
        let start = |&(t, weight): &(f64, f64)| {
            let r = ((1.0 - t) * (0..power).fold(0.0, |sum, _| 1.0 + t * sum)).sqrt();
            weight.sqrt() * r.powi(order as i32) * first
        };
        let mut current: Vec<f64> = rule.iter().map(start).collect();
        let mut below = vec![0.0; rule.len()];
        let mut recurrence = Vec::with_capacity(count);
        let mut beta = 0.0;
        for _ in 1..count {
            let alpha: f64 = rule.iter().zip(&current).map(|(n, p)| n.0 * p * p).sum();
            for ((next, p), node) in below.iter_mut().zip(&current).zip(&rule) {
                *next = (node.0 - alpha) * p - beta * *next;
            }
            beta = below.iter().map(|p| p * p).sum::<f64>().sqrt();
            below.iter_mut().for_each(|p| *p /= beta);
            std::mem::swap(&mut below, &mut current);
            recurrence.push((alpha, beta));
        }
        Self {
            order,
            count,
            first,
            stride: 1,
            recurrence,
        }
    }

    /// The number of functions.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Every function at every point, a row of points for each function.
    ///
    /// A point is [η, r]; giving both keeps the digits that either loses at its end of the range.
    pub fn tabulate(&self, points: &[[f64; 2]]) -> Vec<f64> {
        let mut table = Vec::with_capacity(self.count * points.len());
        if self.count == 0 {
            return table;
        }
        let norm = self.first;
        let power = self.order as i32;
        let mut current: Vec<f64> = points.iter().map(|p| norm * p[1].powi(power)).collect();
        let mut below = vec![0.0; points.len()];
        table.extend_from_slice(&current);
        let mut last_beta = 0.0;
        for (k, &(alpha, beta)) in self.recurrence.iter().enumerate() {
            let inverse = 1.0 / beta;
            for ((next, p), point) in below.iter_mut().zip(&current).zip(points) {
                *next = ((point[0] - alpha) * p - last_beta * *next) * inverse;
            }
            std::mem::swap(&mut below, &mut current);
            last_beta = beta;
            if (k + 1) % self.stride == 0 {
                table.extend_from_slice(&current);
            }
        }
        table
    }

    /// For each function, the sum of its polynomial at the points η times their weights, which
    /// must hold the factor r^j. No table is made.
    ///
    /// ```
    /// use poreflux_basis::Radial;
    ///
    /// // √5 P₂(η) is √5 at the centre, and −√5/2 at the rim.
    /// let sums = Radial::legendre(0, 2).sums(&[1.0, 0.0], [1.0, 2.0]);
    /// assert!((sums[0] - 3.0).abs() < 1e-14 && sums[1].abs() < 1e-14);
    /// ```
    pub fn sums(&self, points: &[f64], weights: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut runs = vec![[[0.0; LANES]; 3]; points.len().div_ceil(LANES)];
        for (index, (&t, weight)) in points.iter().zip(weights).enumerate() {
            let [places, current, _] = &mut runs[index / LANES];
            places[index % LANES] = t;
            current[index % LANES] = weight * self.first;
        }
        let all = recur(&self.recurrence, &mut runs).into_iter();
        all.step_by(self.stride).take(self.count).collect()
    }
}

/// Points that go through the recurrence together.
const LANES: usize = 8;

/// The sum of each polynomial. A run holds its points, and there the last two polynomials.
#[multiversion(targets("x86_64+avx2"))]
fn recur(recurrence: &[(f64, f64)], runs: &mut [[[f64; LANES]; 3]]) -> Vec<f64> {
    let mut sums = Vec::with_capacity(recurrence.len() + 1);
    sums.push(runs.iter().flat_map(|run| run[1]).sum());
    let mut last_beta = 0.0;
    for &(alpha, beta) in recurrence {
        let inverse = 1.0 / beta;
        let mut sum = [0.0; LANES];
        for [t, current, below] in &mut *runs {
            for lane in 0..LANES {
                let next = ((t[lane] - alpha) * current[lane] - last_beta * below[lane]) * inverse;
                (below[lane], current[lane]) = (current[lane], next);
                sum[lane] += next;
            }
        }
        sums.push(sum.iter().sum());
        last_beta = beta;
    }
    sums
}

/// The factor that normalises r^j over 0 ≤ t ≤ 1, where r² = 1 − t^`power`.
fn first_norm(power: usize, order: usize) -> f64 {
    let square: f64 = (1..=order)
        .map(|k| 1.0 + 1.0 / (power * k) as f64)
        .product();
    square.sqrt()
}
