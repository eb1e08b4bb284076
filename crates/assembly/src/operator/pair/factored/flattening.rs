//! A pore's moments under every resolvent, as sums of the Bessel functions i_l(τa).
//!
//! On the plane, a mode's moment is one of them. On the sphere it is an entire function of τ of the
//! same growth, with the cap's arc for a, so it is a sum over nearby degrees whose factors do not
//! depend on τ. They follow from Mehler's integral, which differs from Poisson's for the disc by a
//! change of variable and two smooth factors.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use num_complex::Complex64;
use poreflux_basis::modes::{self, radials, slot, slots};
use poreflux_basis::{Chebyshev, eigenvalue};
use rayon::prelude::*;

/// Pores share the work for these degrees.
const FLATTENING_DEGREES: [usize; 7] = [4, 8, 16, 28, 56, 96, 128];

pub struct Flattening {
    /// A mode of degree l has the functions from l − 2·`band` to l + 2·`band`.
    pub band: usize,
    /// Their factors, a row for each slot.
    rows: Vec<f64>,
}

/// The flattenings of many pores.
#[derive(Default)]
pub struct Flattenings {
    distinct: Vec<Flattening>,
    places: Vec<u32>,
}

impl Flattenings {
    /// For pores with these values of σ = sin²(arc/2), which is 0 on the plane, and these degrees.
    pub fn new(pores: &[Option<(f64, usize)>], accuracy: f64) -> Self {
        let class = |degree: usize| {
            FLATTENING_DEGREES
                .into_iter()
                .find(|&class| class >= degree)
                .unwrap_or(degree)
        };
        // Caps whose σ differ below the accuracy are alike.
        let grain = 0.25 * accuracy;
        let key = |pore: &Option<(f64, usize)>| {
            pore.map(|(sigma, degree)| (class(degree), (sigma / grain).round() as u64))
        };
        let mut numbers: BTreeMap<_, u32> =
            pores.iter().filter_map(key).map(|key| (key, 0)).collect();
        numbers
            .values_mut()
            .zip(0..)
            .for_each(|(to, number)| *to = number);
        let shape = |&(degree, grains): &(usize, u64)| {
            let sigma = grains as f64 * grain;
            (degree, band(sigma, degree, accuracy), sigma)
        };
        let shapes: Vec<_> = numbers.keys().map(shape).collect();
        let groups = shapes.par_chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        let of_group = |group: &[(usize, usize, f64)]| {
            let sigmas: Vec<f64> = group.iter().map(|shape| shape.2).collect();
            Flattening::for_each(&sigmas, group[0].0, group[0].1)
        };
        Self {
            distinct: groups.flat_map(of_group).collect(),
            places: pores
                .par_iter()
                .map(|pore| key(pore).map_or(u32::MAX, |key| numbers[&key]))
                .collect(),
        }
    }

    pub fn of(&self, pore: usize) -> &Flattening {
        &self.distinct[self.places[pore] as usize]
    }
}

/// The band beyond which factors are below `accuracy`. It is also the power of σ that matters.
fn band(sigma: f64, degree: usize, accuracy: f64) -> usize {
    let mut band = 0;
    let mut size = (0.5 * sigma * degree as f64).exp();
    loop {
        size *= sigma * (degree + 2 * band + 2) as f64 / (2 * band + 2) as f64;
        if size <= accuracy {
            return band;
        }
        band += 1;
    }
}

impl Flattening {
    /// A disc's, which also serves a cap that is too small to tell from one.
    pub fn of_disc() -> &'static Self {
        static DISC: LazyLock<Flattening> =
            LazyLock::new(|| Flattening::new(0.0, crate::MAX_DEGREE, 0));
        &DISC
    }

    /// Whether a cap of this σ is so small, for modes up to `degree` and this accuracy.
    pub fn is_disc(sigma: f64, degree: usize, accuracy: f64) -> bool {
        sigma * (degree + 2) as f64 <= 0.5 * accuracy
    }

    /// One for each of the rising `sigmas`, by interpolation if they are many.
    fn for_each(sigmas: &[f64], degree: usize, band: usize) -> Vec<Self> {
        let grid = Chebyshev::new(band + 1);
        let low = sigmas[0];
        let high = sigmas[sigmas.len() - 1];
        let new = |sigma: f64| Self::new(sigma, degree, band);
        if sigmas.len() <= grid.order() {
            return sigmas.par_iter().copied().map(new).collect();
        }
        let nodes: Vec<_> = grid
            .nodes()
            .par_iter()
            .map(|x| new(low + 0.5 * (high - low) * (1.0 + x)))
            .collect();
        let interpolate = |sigma: &f64| {
            let mut rows = vec![0.0; nodes[0].rows.len()];
            for (weight, node) in grid
                .lagrange_at(2.0 * (sigma - low) / (high - low) - 1.0)
                .zip(&nodes)
            {
                rows.iter_mut()
                    .zip(&node.rows)
                    .for_each(|(sum, factor)| *sum += weight * factor);
            }
            Self { band, rows }
        };
        sigmas.par_iter().map(interpolate).collect()
    }

    fn new(sigma: f64, degree: usize, band: usize) -> Self {
        let width = 2 * band + 1;
        let of_order = |order: usize| {
            let count = radials(degree, order);
            let sign = |n: usize| if n.is_multiple_of(2) { 1.0 } else { -1.0 };
            let scale = |n: usize| {
                sign(n) * ((2 * (order + 2 * n) + 1) as f64 * (1 + order.min(1)) as f64).sqrt()
            };
            if band == 0 {
                return (0..count).map(scale).collect();
            }
            // Columns that are a band's width apart share no row, so they go through together.
            let cap = Cap::new(sigma, order, count + 2 * band, band);
            let mut rows = vec![0.0; count * width];
            for first in 0..width.min(count + band) {
                let images = cap.moments((first..count + band).step_by(width));
                for (n, row) in rows.chunks_exact_mut(width).enumerate() {
                    let offset = (first + band + width * count - n) % width;
                    if n + offset >= band {
                        row[offset] = scale(n) * images[2 * n];
                    }
                }
            }
            rows
        };
        let orders: Vec<Vec<f64>> = (0..degree + 1)
            .into_par_iter()
            .with_min_len(if band == 0 { 200 } else { 4 })
            .map(of_order)
            .collect();
        let mut rows = Vec::with_capacity(slots(degree) * width);
        modes::each(degree)
            .for_each(|(order, n)| rows.extend(&orders[order][n * width..][..width]));
        Self { band, rows }
    }

    /// Calls `work` with each slot of an order up to `degree`, each radial index of a Bessel function
    /// up to `top` that it has, and its factor.
    #[inline(always)]
    fn each_factor(
        &self,
        order: usize,
        [degree, top]: [usize; 2],
        mut work: impl FnMut(usize, usize, f64),
    ) {
        let mut index = slot(order, 0);
        let count = radials(top, order);
        let width = 2 * self.band + 1;
        for n in 0..radials(degree, order) {
            if self.band == 0 {
                work(index, n, self.rows[index]);
            } else {
                let row = &self.rows[index * width..][..width];
                for k in n.saturating_sub(self.band)..count.min(n + self.band + 1) {
                    work(index, k, row[k + self.band - n]);
                }
            }
            index += order + 2 * n + 2;
        }
    }

    /// Sets `flat`, which is zero, to the Bessel functions' factors, order after order, for the density `modes`
    /// times `scale`, turned by `phase`. `degrees` are the highest mode's and the highest function's.
    #[inline(always)]
    pub fn flatten(
        &self,
        modes: &[Complex64],
        degrees: [usize; 2],
        scale: f64,
        phase: Complex64,
        flat: &mut [Complex64],
    ) {
        let mut rest = flat;
        let mut power = Complex64::from(scale);
        for order in 0..degrees[0] + 1 {
            let own = rest
                .split_off_mut(..radials(degrees[1], order))
                .expect("every order has room");
            self.each_factor(order, degrees, |index, k, factor| {
                own[k] += factor * (power * modes[index])
            });
            power *= phase;
        }
    }

    /// The transpose of [`flatten`](Self::flatten), with no turn, added to `tested`.
    #[inline(always)]
    pub fn unflatten(
        &self,
        mut flat: &[Complex64],
        degrees: [usize; 2],
        scale: f64,
        tested: &mut [Complex64],
    ) {
        for order in 0..degrees[0] + 1 {
            self.each_factor(order, degrees, |index, k, factor| {
                tested[index] += scale * factor * flat[k]
            });
            flat = &flat[radials(degrees[1], order)..];
        }
    }
}

/// A tridiagonal matrix with no diagonal, on the degrees l = j, j + 1, …: each row's two entries.
struct Tridiagonal(Vec<[f64; 2]>);

impl Tridiagonal {
    fn times(&self, x: &[f64]) -> Vec<f64> {
        let at = |index: usize| x.get(index).unwrap_or(&0.0);
        let row = |(index, [below, above]): (usize, &[f64; 2])| {
            below * at(index.wrapping_sub(1)) + above * at(index + 1)
        };
        self.0.iter().enumerate().map(row).collect()
    }

    /// A power series in its square, times `x`.
    fn series(&self, terms: &[f64], x: &[f64]) -> Vec<f64> {
        let horner = |sum: Vec<f64>, term: &f64| added(self.times(&self.times(&sum)), *term, x);
        terms.iter().rev().fold(vec![0.0; x.len()], horner)
    }
}

fn added(mut sums: Vec<f64>, factor: f64, x: &[f64]) -> Vec<f64> {
    sums.iter_mut()
        .zip(x)
        .for_each(|(sum, x)| *sum += factor * x);
    sums
}

/// One order j of a cap. Every step is a power series in σ of ladders, so that factors far from the
/// diagonal, which are tiny and meet large functions, keep their relative accuracy. Quadrature would not.
struct Cap {
    order: usize,
    sigma: f64,
    powers: usize,
    /// On the coefficients of (2l + 1) dʲP_l/dyʲ: the product with y, and (1 − y²) d/dy.
    abscissa: Tridiagonal,
    derivative: Tridiagonal,
    /// On those of the modes' radial factors R: the product with η.
    height: Tridiagonal,
    /// R at the rim, apart from a common factor.
    rims: Vec<f64>,
}

impl Cap {
    fn new(sigma: f64, order: usize, radials: usize, band: usize) -> Self {
        let j = order as f64;
        let tridiagonal = |row: &dyn Fn(f64) -> [f64; 2]| {
            Tridiagonal(
                (order..order + 2 * radials)
                    .map(|l| row(l as f64))
                    .collect(),
            )
        };
        let link = |l: f64| ((l * l - j * j) / (4.0 * l * l - 1.0)).abs().sqrt();
        let rim = |n: usize| {
            (-1_f64).powi(n as i32)
                * ((2 * (order + 2 * n) + 1) as f64 * eigenvalue(order, n)).sqrt()
        };
        Self {
            order,
            sigma,
            powers: band + 1,
            abscissa: tridiagonal(&|l| [l - j, l + j + 1.0].map(|x| x / (2.0 * l + 1.0))),
            derivative: tridiagonal(&|l| {
                [(j + 1.0 - l) * (l - j), (l + j + 1.0) * (l + j + 2.0)]
                    .map(|x| x / (2.0 * l + 1.0))
            }),
            height: tridiagonal(&|l| [link(l), link(l + 1.0)]),
            rims: (0..radials).flat_map(|n| [rim(n); 2]).collect(),
        }
    }

    /// The first terms of (1 − σx)^(−`power`).
    fn binomial(&self, power: f64) -> Vec<f64> {
        let next =
            |&(i, term): &(f64, f64)| Some((i + 1.0, term * self.sigma * (power + i) / (i + 1.0)));
        std::iter::successors(Some((0.0, 1.0)), next)
            .map(|term| term.1)
            .take(self.powers)
            .collect()
    }

    /// The modes' moments over those that they have on the plane, if the Bessel functions of these
    /// radial indices are 1 and the others 0. The odd places are unused.
    fn moments(&self, ones: impl Iterator<Item = usize>) -> Vec<f64> {
        let mut function = vec![0.0; self.rims.len()];
        ones.for_each(|k| function[2 * k] = 1.0);

        // With y the chord and u the arc, each over the rim's, u = y − y(1 − y²) q(y²).
        let slope = self.binomial(0.5);
        let arcsine: Vec<f64> = slope
            .iter()
            .zip(0..)
            .map(|(term, i)| term / f64::from(2 * i + 1))
            .collect();
        let stretch: f64 = arcsine.iter().sum();
        let q: Vec<f64> = (1..self.powers)
            .map(|k| arcsine[k..].iter().sum::<f64>() / stretch)
            .collect();
        // Taylor's series for the function at u, from (1 − y²)^p times its derivatives.
        let mut derivatives = vec![function];
        for p in 0..self.powers - 1 {
            let last = &derivatives[p];
            derivatives.push(added(
                self.derivative.times(last),
                2.0 * p as f64,
                &self.abscissa.times(last),
            ));
        }
        let mut moved = vec![0.0; self.rims.len()];
        for (p, derivative) in derivatives.into_iter().enumerate().rev() {
            let shifted = self
                .abscissa
                .series(&q[..self.powers - 1 - p], &self.abscissa.times(&moved));
            moved = added(derivative, -1.0 / (p + 1) as f64, &shifted);
        }
        let weighted = self.abscissa.series(&slope, &moved);

        // The modes have powers of the chord where the resolvent has those of the sine.
        let potential: Vec<f64> = weighted
            .iter()
            .zip(&self.rims)
            .map(|(x, rim)| x * rim)
            .collect();
        let mut sums = vec![0.0; potential.len()];
        for term in self.binomial(0.5 * self.order as f64).iter().rev() {
            let by_height = self.height.times(&self.height.times(&sums));
            sums = added(added(sums, -1.0, &by_height), *term, &potential);
        }
        let scale = stretch.powi(-(self.order as i32));
        sums.iter()
            .zip(&self.rims)
            .map(|(x, rim)| scale * x / rim)
            .collect()
    }
}
