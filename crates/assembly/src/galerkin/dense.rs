//! The whole matrix, factored by LAPACK.

use ndarray::{Array2, ArrayViewMut2, Axis};
use rayon::prelude::*;

use super::far::ImageSum;
use super::links::BYTES_PER_LINK;
use super::modes::{self, Pair, Space, slots};
use super::system::System;
use crate::SolveError;
use crate::linalg::{Cholesky, workspace_bytes};

pub struct Factor {
    cholesky: Cholesky,
    /// For each row, its place in a flattened vector. The sines of order 0 have no row.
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

/// What LAPACK would map to factor the matrix.
pub fn workspace(unknowns: usize) -> u64 {
    if unknowns > Cholesky::SMALL {
        workspace_bytes()
    } else {
        0
    }
}

impl Factor {
    /// All pairs must be links. The far images are summed to `error` for a density like `typical`.
    pub fn new(system: &System, typical: &[Pair], error: f64) -> Result<Self, SolveError> {
        let (job, space) = (system.job, &system.space);
        let pores = 0..job.scene.len();
        let places: Vec<usize> = pores
            .flat_map(|pore| {
                own_places(space.degree(pore)).map(move |place| 2 * space.range(pore).start + place)
            })
            .collect();
        let size = places.len();
        job.options.report("filling the matrix", 0.0);
        let matrix = job.ledger.phase("matrix", || {
            let mut matrix = Array2::zeros((size, size));
            if let Some(images) = ImageSum::new(job, &system.density(typical), error) {
                add_images(&images, space, &places, &mut matrix);
            }
            add_links(system, &mut matrix);
            matrix.diag_mut().iter_mut().for_each(|entry| *entry += 1.0);
            matrix.into_raw_vec_and_offset().0
        });
        job.ledger.work().kernel_evaluations += system.links.count() as u64;
        job.options.report("factoring the matrix", 0.0);
        let factor = || Cholesky::of_block_matrix(matrix, size);
        let cholesky = job.ledger.phase("factorisation", factor)?;
        Ok(Self { cholesky, places })
    }

    pub fn solve(&self, right: &[Pair], unknowns: &mut [Pair]) {
        let mut values: Vec<f64> = self
            .places
            .iter()
            .map(|&place| right.as_flattened()[place])
            .collect();
        self.cholesky.forward(&mut values);
        self.cholesky.backward(&mut values);
        for (&place, value) in self.places.iter().zip(values) {
            unknowns.as_flattened_mut()[place] = value;
        }
    }
}

/// The places of one pore's unknowns among its flattened pairs.
fn own_places(degree: usize) -> impl Iterator<Item = usize> {
    modes::each(degree)
        .enumerate()
        .flat_map(|(slot, (order, _))| 2 * slot..2 * slot + 1 + order.min(1))
}

/// The periodic plane's modes are ideal already, so its rows need no change of basis.
fn add_images(images: &ImageSum, space: &Space, places: &[usize], matrix: &mut Array2<f64>) {
    matrix
        .axis_iter_mut(Axis(0))
        .into_par_iter()
        .zip(places)
        .for_each(|(mut row, &place)| {
            let (mut unit, mut tested) = (space.zeros(), space.zeros());
            unit.as_flattened_mut()[place] = 1.0;
            images.add(space, &unit, &mut tested);
            row.iter_mut()
                .zip(places)
                .for_each(|(entry, &place)| *entry += tested.as_flattened()[place]);
        });
}

/// Fills the blocks on and above the diagonal.
fn add_links(system: &System, matrix: &mut Array2<f64>) {
    let (scene, space) = (&system.job.scene, &system.space);
    let starts = modes::starts((0..scene.len()).map(|pore| own_places(space.degree(pore)).count()));
    let (mut bands, mut rest) = (Vec::new(), matrix.view_mut());
    for ends in starts.windows(2) {
        let (band, below) = rest.split_at(Axis(0), ends[1] - ends[0]);
        bands.push(band);
        rest = below;
    }
    let fill = |(pore, mut band): (usize, ArrayViewMut2<f64>)| {
        let degree = space.degree(pore);
        let mut column = vec![[0.0; 2]; slots(degree)];
        let rows: Vec<usize> = own_places(degree).collect();
        for link in system.links.of(pore) {
            let other = scene.sites[link.site as usize].pore;
            if other < pore {
                continue;
            }
            let width = slots(space.degree(other));
            let mut block = vec![[0.0; 2]; 2 * slots(degree) * width];
            system
                .links
                .each_entry(link, |row, column, [cosine, sine]| {
                    (
                        block[2 * row * width + column],
                        block[(2 * row + 1) * width + column],
                    ) = (cosine, sine);
                });
            block
                .chunks_exact_mut(width)
                .for_each(|row| system.own.test(other, space.degree(other), row));
            for (index, place) in (starts[other]..).zip(own_places(space.degree(other))) {
                let entries = block.as_flattened()[place..].iter().step_by(2 * width);
                column
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(entries)
                    .for_each(|(to, entry)| *to = *entry);
                system.own.test(pore, degree, &mut column);
                let entries = band.column_mut(index).into_iter().zip(&rows);
                entries.for_each(|(entry, &row)| *entry += column.as_flattened()[row]);
            }
        }
    };
    bands.into_par_iter().enumerate().for_each(fill);
}
