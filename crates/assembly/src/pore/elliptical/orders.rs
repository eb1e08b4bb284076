//! What the own problems of all reactive and deep ellipses share: tables for each order of the cubic
//! rim's family. They are nested, so each is found once for a few sizes, and cut to any other.

use std::f64::consts::FRAC_PI_2;
use std::sync::OnceLock;

use ndarray::{Array2, ArrayView2, s};
use num_complex::Complex64;
use poreflux_basis::matrix::{Times, from_rows};
use poreflux_basis::rule::shared_gauss;
use poreflux_basis::{Chebyshev, Radial};

use crate::pore::Rim;

/// The highest order, and the most functions in one.
pub const HIGHEST_ORDER: usize = 176;
pub const MOST_FUNCTIONS: usize = 144;
const SIZES: [usize; 7] = [8, 14, 24, 40, 64, 96, MOST_FUNCTIONS];

type Shelf<T> = [[OnceLock<Box<T>>; SIZES.len()]; HIGHEST_ORDER + 1];

fn shared<T>(shelf: &Shelf<T>, order: usize, count: usize, new: fn(usize, usize) -> T) -> &T {
    let place = SIZES.partition_point(|&size| size < count);
    shelf[order][place].get_or_init(|| Box::new(new(order, SIZES[place])))
}

/// Points [t, r] and weights for ∫ f dr/t from 0 to 1, where f is a polynomial in t of this degree.
pub fn radial_rule(degree: usize) -> Vec<([f64; 2], f64)> {
    // In ψ it turns by π for each degree. The spare nodes are for the factor 1/r, which is smooth there.
    let nodes = shared_gauss(degree * 4 / 5 + 20);
    let node = |&(x, weight): &(f64, f64)| {
        let ([t, r], slope) = Rim::Cubic.ring(FRAC_PI_2 * x);
        ([t, r], FRAC_PI_2 * weight * slope / r)
    };
    nodes.iter().map(node).collect()
}

/// The shadows of the first `count` functions of an order, a row for each.
///
/// At the distance p from the centre, with t = ∛(1 − p²), a shadow is √t times a polynomial in t,
/// and times p for an odd order. A row has that polynomial's Chebyshev coefficients in 2t − 1.
pub fn shadows(order: usize, count: usize) -> ArrayView2<'static, f64> {
    static SHELF: Shelf<Array2<f64>> = [const { [const { OnceLock::new() }; _] }; _];
    shared(&SHELF, order, count, new_shadows).slice(s![..count, ..order / 2 * 3 + count])
}

fn new_shadows(order: usize, count: usize) -> Array2<f64> {
    let family = Radial::cubic(order, count);
    let grid = Chebyshev::new(order / 2 * 3 + count);
    let chord = radial_rule(grid.order());
    let on_chord = |x: &f64| {
        let ([t, p], _) = Rim::Cubic.at(0.5 * (1.0 + x));
        let scale = if order.is_multiple_of(2) {
            2.0
        } else {
            2.0 / p
        };
        let points: Vec<f64> = chord.iter().map(|([u, _], _)| t * u).collect();
        let harmonic = |along: f64| {
            Complex64::new(p, t * t.sqrt() * along)
                .powu(order as u32)
                .re
        };
        family.sums(
            &points,
            chord
                .iter()
                .map(|([_, along], weight)| scale * weight * harmonic(*along)),
        )
    };
    let values = from_rows(grid.nodes().iter().flat_map(on_chord).collect(), count);
    values.t().times(&grid.cardinal())
}

/// The functions of one order in which a channel's modes are sought, by their integrals over r dr.
///
/// With F(r) e^(ijθ), the derivatives ∂x ± i∂y give U = F′ − jF/r and D = F′ + jF/r, in the orders j ± 1.
/// The first F is rʲ, whose U is 0. Each other vanishes at the rim, and has a density of order j + 1
/// as its U. So both the U and the D are orthogonal. Order 0 lacks the first, and its means are removed.
pub struct Potentials {
    /// F with F.
    pub mass: Array2<f64>,
    /// The densities of this order with F.
    pub overlap: Array2<f64>,
    /// The U of the order j − 2 with D.
    pub coupling: Array2<f64>,
}

impl Potentials {
    /// At least `count` of them.
    pub fn of(order: usize, count: usize) -> &'static Self {
        static SHELF: Shelf<Potentials> = [const { [const { OnceLock::new() }; _] }; _];
        shared(&SHELF, order, count, Self::new)
    }

    fn new(order: usize, count: usize) -> Self {
        let rule = shared_gauss(count + 3 * order / 2 + 6);
        let points: Vec<_> = rule.iter().map(|&(t, _)| Rim::Cubic.at(t).0).collect();
        // Each value carries the root of its weight, r dr = 1.5 t² dt.
        let roots: Vec<_> = rule
            .iter()
            .map(|(t, weight)| t * (1.5 * weight).sqrt())
            .collect();
        let densities = |order: usize, skipped: usize| {
            let mut table = vec![0.0; skipped * points.len()];
            table.extend(Radial::cubic(order, count - skipped).tabulate(&points));
            Array2::from_shape_fn((count, points.len()), |(n, node)| {
                table[n * points.len() + node] * roots[node] / points[node][0]
            })
        };
        let harmonics = order.min(1);
        let family = Radial::cubic(order + 1, count - harmonics);
        let inward = shared_gauss(count / 2 + 1);
        let mut values = Array2::zeros((count, points.len()));
        for ((mut column, &[t, r]), root) in
            values.columns_mut().into_iter().zip(&points).zip(&roots)
        {
            let harmonic = root * r.powi(order as i32);
            let places: Vec<f64> = inward.iter().map(|(x, _)| t * x).collect();
            let weights = inward
                .iter()
                .map(|(x, weight)| -1.5 * harmonic * t * t * x * weight);
            let all = std::iter::repeat_n(harmonic, harmonics).chain(family.sums(&places, weights));
            column
                .iter_mut()
                .zip(all)
                .for_each(|(to, value)| *to = value);
        }
        if order == 0 {
            let constant = ndarray::Array1::from(roots.clone());
            for (mean, mut row) in values
                .times_vector(&constant)
                .into_iter()
                .zip(values.rows_mut())
            {
                row.scaled_add(-2.0 * mean, &constant);
            }
        }
        let mut down = densities(order + 1, harmonics);
        for ((n, node), value) in down.indexed_iter_mut() {
            *value += 2.0 * order as f64 * values[(n, node)] / points[node][1];
        }
        Self {
            mass: values.times(&values.t()),
            overlap: densities(order, 0).times(&values.t()),
            coupling: match order.checked_sub(2) {
                Some(below) => densities(below + 1, below.min(1)).times(&down.t()),
                None => Array2::zeros((0, 0)),
            },
        }
    }
}
