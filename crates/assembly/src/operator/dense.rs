//! The operator as a whole matrix, and its factor.

use bytemuck::{cast_slice, cast_slice_mut};
use ndarray::{Array2, ArrayViewMut2, Axis};
use num_complex::Complex64;
use poreflux_basis::modes::{self, slots};
use rayon::prelude::*;

use super::Operator;
use super::far::ImageSum;
use super::link_plan::{BYTES_PER_LINK, Link};
use super::links::Scratch;
use crate::SolveError;
use crate::linear::{Cholesky, workspace_bytes};
use crate::monitor::Monitor;
use crate::space::{self, Space};

pub struct Factor {
    cholesky: Cholesky,
    places: Vec<usize>,
}

/// What the matrix needs, with the links between `pairs` pairs and room to assemble it.
pub fn bytes(unknowns: u64, degree: usize, pairs: u64) -> u64 {
    let assembly = (4 * slots(degree).pow(2) * rayon::current_num_threads()) as u64;
    let numbers = unknowns.saturating_mul(unknowns).saturating_add(assembly);
    numbers
        .saturating_mul(8)
        .saturating_add(pairs.saturating_mul(BYTES_PER_LINK))
}

/// The same for `count` pores of one degree.
pub fn uniform_bytes(count: usize, degree: usize) -> u64 {
    let pores = count as u64;
    let modes = ((degree + 1) * (degree + 2) / 2) as u64;
    bytes(pores * modes, degree, pores * pores)
}

/// What LAPACK would map to factor the matrix.
pub fn workspace(unknowns: usize) -> u64 {
    if unknowns > Cholesky::SMALL {
        workspace_bytes()
    } else {
        0
    }
}

impl Factor {
    /// As for [`matrix`].
    pub fn new(
        operator: &Operator,
        typical: &[Complex64],
        error: f64,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let matrix = matrix(operator, typical, error, monitor)?;
        let places = places(&operator.space);
        let factor =
            || Cholesky::of_block_matrix(matrix.into_raw_vec_and_offset().0, places.len(), monitor);
        let cholesky = monitor.phase("factorisation", factor)??;
        Ok(Self { cholesky, places })
    }

    pub fn solve(&self, right: &[Complex64], unknowns: &mut [Complex64]) {
        let (right, unknowns): (&[f64], &mut [f64]) = (cast_slice(right), cast_slice_mut(unknowns));
        let mut values: Vec<f64> = self.places.iter().map(|&place| right[place]).collect();
        self.cholesky.forward(&mut values);
        self.cholesky.backward(&mut values);
        for (&place, value) in self.places.iter().zip(values) {
            unknowns[place] = value;
        }
    }
}

/// The matrix, of which only the entries on and above the diagonal are whole. All pairs must be
/// links. The far images are summed to `error` for a density like `typical`.
pub fn matrix(
    operator: &Operator,
    typical: &[Complex64],
    error: f64,
    monitor: &Monitor,
) -> Result<Array2<f64>, SolveError> {
    monitor.report("filling the matrix", 0.0);
    monitor.work().kernel_evaluations += operator.links.count() as u64;
    monitor.phase("matrix", || {
        let mut matrix = Array2::eye(operator.space.unknowns());
        if let Some(images) = operator.images.as_ref().zip(operator.sites().cell.as_ref()) {
            let sum = ImageSum::new(
                images,
                &operator.density(typical),
                &operator.weights,
                error,
                monitor,
            );
            add_images(operator, &sum, &mut matrix, monitor);
        }
        add_links(operator, &mut matrix, monitor);
        operator.links.check(monitor);
        matrix
    })
}

/// For each row, its place among a vector's real numbers. The sines of order 0 have no row.
pub fn places(space: &Space) -> Vec<usize> {
    let of_pore = |pore: usize| {
        own_places(space.degree(pore)).map(move |place| 2 * space.range(pore).start + place)
    };
    (0..space.pores()).flat_map(of_pore).collect()
}

/// The same within one pore.
fn own_places(degree: usize) -> impl Iterator<Item = usize> {
    modes::each(degree)
        .enumerate()
        .flat_map(|(slot, (order, _))| 2 * slot..2 * slot + 1 + order.min(1))
}

fn add_images(operator: &Operator, images: &ImageSum, matrix: &mut Array2<f64>, monitor: &Monitor) {
    let space = &operator.space;
    let own = &operator.own;
    let places = &places(&operator.space);
    let rows = matrix.axis_iter_mut(Axis(0)).into_par_iter().zip(places);
    rows.filter(|_| monitor.goes_on())
        .for_each(|(mut row, &place)| {
            let mut unit = space.zeros();
            let mut tested = space.zeros();
            cast_slice_mut(&mut unit)[place] = 1.0;
            space.for_each(&mut unit, |pore, modes| {
                own.expand(pore, space.degree(pore), modes)
            });
            images.add(space, &unit, &mut tested);
            space.for_each(&mut tested, |pore, modes| {
                own.test(pore, space.degree(pore), modes)
            });
            let tested: &[f64] = cast_slice(&tested);
            row.iter_mut()
                .zip(places)
                .for_each(|(entry, &place)| *entry += tested[place]);
        });
}

/// Fills the blocks on and above the diagonal.
fn add_links(operator: &Operator, matrix: &mut Array2<f64>, monitor: &Monitor) {
    let sites = operator.sites();
    let space = &operator.space;
    let starts = space::starts((0..sites.len()).map(|pore| own_places(space.degree(pore)).count()));
    let mut bands = Vec::new();
    let mut rest = matrix.view_mut();
    for ends in starts.windows(2) {
        let (band, below) = rest.split_at(Axis(0), ends[1] - ends[0]);
        bands.push(band);
        rest = below;
    }
    let fill = |(pore, mut band): (usize, ArrayViewMut2<f64>)| {
        let degree = space.degree(pore);
        let mut scratch = Scratch::default();
        for link in operator.links.of(pore) {
            let other = link.pore();
            if other < pore || !monitor.goes_on() {
                continue;
            }
            let degrees = [degree, space.degree(other)];
            let block = link_block(operator, [pore, other], link, degrees, &mut scratch);
            let columns: Vec<usize> = own_places(degrees[1]).collect();
            for (mut row, place) in band.rows_mut().into_iter().zip(own_places(degree)) {
                let entries = &cast_slice::<_, f64>(&block)[2 * slots(degrees[1]) * place..];
                (starts[other]..)
                    .zip(&columns)
                    .for_each(|(index, &column)| row[index] += entries[column]);
            }
        }
    };
    bands.into_par_iter().enumerate().for_each(fill);
}

/// A link's block between the ideal densities of its two pores, up to these degrees. There is a
/// row for each real number of the first.
fn link_block(
    operator: &Operator,
    pores: [usize; 2],
    link: &Link,
    degrees: [usize; 2],
    scratch: &mut Scratch,
) -> Vec<Complex64> {
    let [height, width] = degrees.map(slots);
    let mut block = vec![Complex64::ZERO; 2 * height * width];
    operator.links.each_entry(
        pores[0],
        link,
        degrees,
        scratch,
        |row, column, [cosine, sine]| {
            (
                block[2 * row * width + column],
                block[(2 * row + 1) * width + column],
            ) = (cosine, sine);
        },
    );
    block
        .chunks_exact_mut(width)
        .for_each(|row| operator.own.test(pores[1], degrees[1], row));
    let (entries, mut column) = (cast_slice_mut::<_, f64>(&mut block), vec![0.0; 2 * height]);
    for place in 0..2 * width {
        column
            .iter_mut()
            .zip(entries[place..].iter().step_by(2 * width))
            .for_each(|(to, entry)| *to = *entry);
        operator
            .own
            .test(pores[0], degrees[0], cast_slice_mut(&mut column));
        entries[place..]
            .iter_mut()
            .step_by(2 * width)
            .zip(&column)
            .for_each(|(to, entry)| *to = *entry);
    }
    block
}
