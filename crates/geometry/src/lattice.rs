//! Bravais lattices of the plane.

use std::f64::consts::TAU;

use crate::{GeometryError, Pore, is_length};

type Vector = [f64; 2];

/// Whole numbers up to this size, and the sums formed from them, are exact in an `f64`.
const LARGEST_MULTIPLE: f64 = 1e15;

/// A two-dimensional Bravais lattice, held in its reduced basis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    reduced: [Vector; 2],
    /// Each reduced vector, as whole multiples of the vectors given.
    multiples: [Vector; 2],
    /// `dual[i] · reduced[j]` is 1 if i = j, and otherwise 0.
    dual: [Vector; 2],
    /// The length of the longer vector given, which sets the rounding of the basis.
    given_length: f64,
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// `a·b + c·d` to rounding even when the products cancel (Kahan's method).
fn sum_of_products(a: f64, b: f64, c: f64, d: f64) -> f64 {
    let product = c * d;
    a.mul_add(b, product) + c.mul_add(d, -product)
}

fn combine(multiples: Vector, basis: [Vector; 2]) -> Vector {
    [0, 1].map(|k| sum_of_products(multiples[0], basis[0][k], multiples[1], basis[1][k]))
}

fn cross([a, b]: [Vector; 2]) -> f64 {
    sum_of_products(a[0], b[1], -a[1], b[0])
}

impl Lattice {
    /// The lattice spanned by two vectors, however skewed.
    pub fn new(a: [f64; 2], b: [f64; 2]) -> Result<Self, GeometryError> {
        let given = [a, b];
        let refuse = |reason| GeometryError::BadCell {
            vectors: given,
            reason,
        };
        let lengths = given.map(|v| v[0].hypot(v[1]));
        if !lengths.into_iter().all(is_length) {
            return Err(refuse("must be finite, with lengths from 1e-50 to 1e50"));
        }
        let parallel = || refuse("are parallel to rounding; give two that span a cell");
        if cross(given).abs() <= 8.0 * f64::EPSILON * ((a[0] * b[1]).abs() + (a[1] * b[0]).abs()) {
            return Err(parallel());
        }

        // Lagrange–Gauss reduction. Each vector is formed afresh from the given ones,
        // so rounding does not build up. Every round but the last shortens `short`.
        let mut multiples = [[1.0, 0.0], [0.0, 1.0]];
        if lengths[1] < lengths[0] {
            multiples.swap(0, 1);
        }
        let reduced = loop {
            let [short, long] = multiples.map(|m| combine(m, given));
            let ratio = dot(short, long) / dot(short, short);
            let steps = if ratio.abs() <= 0.5 + 1e-12 {
                0.0
            } else {
                ratio.round()
            };
            multiples[1] = [0, 1].map(|k| multiples[1][k] - steps * multiples[0][k]);
            if !multiples[1].iter().all(|m| m.abs() <= LARGEST_MULTIPLE) {
                return Err(parallel());
            }
            let long = combine(multiples[1], given);
            if dot(long, long) >= dot(short, short) * (1.0 - 8.0 * f64::EPSILON) {
                break [short, long];
            }
            multiples.swap(0, 1);
        };
        let [u, v] = reduced;
        if !is_length(dot(u, u).sqrt()) {
            return Err(parallel());
        }
        let area = cross(reduced);
        Ok(Self {
            reduced,
            multiples,
            dual: [[v[1] / area, -v[0] / area], [-u[1] / area, u[0] / area]],
            given_length: lengths[0].max(lengths[1]),
        })
    }

    /// The square lattice whose nearest neighbours are `spacing` apart.
    pub fn square(spacing: f64) -> Result<Self, GeometryError> {
        Self::regular(spacing, [0.0, 1.0])
    }

    /// The hexagonal lattice whose nearest neighbours are `spacing` apart.
    pub fn hexagonal(spacing: f64) -> Result<Self, GeometryError> {
        Self::regular(spacing, [0.5, 0.75_f64.sqrt()])
    }

    fn regular(spacing: f64, direction: Vector) -> Result<Self, GeometryError> {
        let vectors = [[spacing, 0.0], direction.map(|c| c * spacing)];
        if spacing < 0.0 {
            return Err(GeometryError::BadCell {
                vectors,
                reason: "come from a negative spacing; give a positive one",
            });
        }
        Self::new(vectors[0], vectors[1])
    }

    /// The Lagrange–Gauss reduced basis, shortest vector first.
    pub fn vectors(&self) -> [[f64; 2]; 2] {
        self.reduced
    }

    /// The reciprocal basis `b` of [`vectors`](Self::vectors) `a`: `a[i] · b[j] = 2π δij`.
    pub fn reciprocal(&self) -> [[f64; 2]; 2] {
        self.dual.map(|v| v.map(|c| TAU * c))
    }

    /// The area of one cell.
    pub fn area(&self) -> f64 {
        cross(self.reduced).abs()
    }

    /// The share of a cell that is left without the empty band, along each side, that neither chance
    /// nor the distance between rows of pores explains.
    #[doc(hidden)]
    pub fn filled_share(&self, pores: &[Pore]) -> f64 {
        /// A band that random pores leave empty less often than this is no chance.
        const RARE: f64 = 1e-3;
        let filled = |axis: usize| {
            let place = |pore: &Pore| self.coordinates([pore.centre[0], pore.centre[1]])[axis];
            let mut places: Vec<_> = pores
                .iter()
                .map(|pore| place(pore).rem_euclid(1.0))
                .collect();
            places.sort_by(f64::total_cmp);
            places.extend(places.first().map(|first| first + 1.0));
            let mut gaps: Vec<_> = places.windows(2).map(|pair| pair[1] - pair[0]).collect();
            gaps.sort_by(f64::total_cmp);
            let count = pores.len() as f64;
            match gaps[..] {
                // A single row of pores has no second gap, and is meant as one.
                [.., next, widest]
                    if next > 1e-9
                        && widest > 2.0 * next
                        && count * (1.0 - widest).powf(count - 1.0) < RARE =>
                {
                    1.0 - widest + next
                }
                _ => 1.0,
            }
        };
        filled(0) * filled(1)
    }

    /// The shortest vector that differs from `offset` by a lattice vector.
    pub fn nearest_image(&self, offset: [f64; 2]) -> [f64; 2] {
        self.translate(offset, self.steps_to_nearest(offset))
    }

    /// The components of `point` along the reduced vectors.
    pub(crate) fn coordinates(&self, point: Vector) -> Vector {
        self.dual.map(|d| dot(d, point))
    }

    /// `point` moved by whole `steps` along the reduced vectors.
    pub(crate) fn translate(&self, point: Vector, steps: Vector) -> Vector {
        let [u, v] = self.reduced;
        [0, 1].map(|k| steps[0].mul_add(u[k], steps[1].mul_add(v[k], point[k])))
    }

    /// The steps that take `offset` to its nearest image.
    pub(crate) fn steps_to_nearest(&self, offset: Vector) -> Vector {
        // In a reduced basis the nearest point is in one of the two rows on either side.
        let [u, v] = self.reduced;
        let row = (-dot(self.dual[1], offset)).floor();
        let [below, above] = [row, row + 1.0].map(|n| {
            let in_row = [offset[0] + n * v[0], offset[1] + n * v[1]];
            let m = (-dot(in_row, u) / dot(u, u)).round();
            let image = [in_row[0] + m * u[0], in_row[1] + m * u[1]];
            (dot(image, image), [m, n])
        });
        if above.0 < below.0 { above.1 } else { below.1 }
    }

    /// Steps along the reduced vectors, as steps along the vectors that were given.
    pub(crate) fn in_given_basis(&self, steps: Vector) -> [i64; 2] {
        combine(steps, self.multiples).map(|m| m as i64)
    }

    pub(crate) fn given_length(&self) -> f64 {
        self.given_length
    }
}
