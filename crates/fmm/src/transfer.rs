//! Translations between well-separated cells, batched into matrix products.

use multiversion::multiversion;
use ndarray::{ArrayView2, ArrayViewMut2};
use poreflux_basis::matrix::{Times, multiply};

use crate::grid::square;
use crate::schedule::{Batch, Step};
use crate::{Cloud, Plan};
use poreflux_basis::Chebyshev;

impl Batch {
    /// The potentials on the targets' grids, in their standard place, and the kernel values used.
    /// `fine` and `coarse` hold each stage's charges on its two grids.
    pub fn translate(
        &self,
        plan: &Plan,
        [fine, coarse]: [&[Vec<f64>]; 2],
        kernel: &impl Fn(&mut [f64]),
    ) -> (Vec<f64>, u64) {
        let index = self.cell.level - 1;
        let stage = &plan.stages[index];
        let is_distant = |step: &&Step| stage.coarse.is_some() && step.0.gap(self.cell) >= 4;
        let (distant, close): (Vec<_>, Vec<_>) = self.steps.iter().partition(is_distant);
        let (mut potentials, mut count) = self.sum(plan, &stage.grid, &fine[index], &close, kernel);
        if let Some((grid, lagrange)) = stage.coarse.as_ref().filter(|_| !distant.is_empty()) {
            let (rough, more) = self.sum(plan, grid, &coarse[index], &distant, kernel);
            let targets = potentials.chunks_exact_mut(stage.grid.order().pow(2));
            for (sums, rough) in targets.zip(rough.chunks_exact(grid.order().pow(2))) {
                let terms = lagrange
                    .t()
                    .times(&square(grid.order(), rough))
                    .times(lagrange);
                sums.iter_mut()
                    .zip(&terms)
                    .for_each(|(sum, term)| *sum += term);
            }
            count += more;
        }
        (potentials, count)
    }

    /// The same for some steps, between grids of one order. `grids` holds the level's charges.
    fn sum(
        &self,
        plan: &Plan,
        grid: &Chebyshev,
        grids: &[f64],
        steps: &[&Step],
        kernel: &impl Fn(&mut [f64]),
    ) -> (Vec<f64>, u64) {
        let (tree, level) = (plan.tree, self.cell.level);
        let (order, size) = (grid.order(), grid.order().pow(2));
        let (chart, margin) = (tree.chart.centred(), tree.levels[level].margin);
        let (mut here, mut there) = (Cloud::default(), Cloud::default());
        chart.grid(self.cell, margin, grid.nodes(), &mut here);

        // Each turn's inverse: where a point of the turned grid comes from.
        let origins = |turn: u8| {
            let mut origins = vec![0_u16; size];
            turned_indices(order, turn)
                .into_iter()
                .zip(0..)
                .for_each(|(to, from)| origins[to] = from);
            origins
        };
        let turns: Vec<_> = (0..8).map(origins).collect();
        let first = tree.levels[level].nodes.start;
        let (mut potentials, mut products) =
            (vec![0.0; self.size * size], vec![0.0; self.size * size]);
        let (mut operator, mut charges) = (
            Vec::with_capacity(size * size),
            Vec::with_capacity(self.size * size),
        );
        for (cell, pairs) in steps.iter().take_while(|_| !plan.is_abandoned()) {
            chart.grid(*cell, margin, grid.nodes(), &mut there);
            operator.clear();
            all_squared_distances(&there, &here, &mut operator);
            kernel(&mut operator);
            charges.clear();
            for &(_, (source, turn)) in pairs {
                let grid = &grids[(source as usize - first) * size..][..size];
                match turn {
                    0 => charges.extend_from_slice(grid),
                    _ => charges.extend(
                        turns[usize::from(turn)]
                            .iter()
                            .map(|&from| grid[usize::from(from)]),
                    ),
                }
            }
            let shape = (pairs.len(), size);
            multiply(
                1.0,
                &ArrayView2::from_shape(shape, &charges).expect("a target has one source here"),
                &ArrayView2::from_shape((size, size), &operator).expect("the grids are equal"),
                0.0,
                &mut ArrayViewMut2::from_shape(shape, &mut products).expect("as the charges"),
            );
            for (row, (slot, _)) in products.chunks_exact(size).zip(pairs) {
                let sum = &mut potentials[usize::from(*slot) * size..];
                sum.iter_mut().zip(row).for_each(|(sum, term)| *sum += term);
            }
        }
        (potentials, (steps.len() * size * size) as u64)
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn all_squared_distances(rows: &Cloud, columns: &Cloud, squares: &mut Vec<f64>) {
    for row in 0..rows.values.len() {
        let point = [0, 1, 2].map(|axis| rows.anchor[axis] + rows.offsets[axis][row]);
        columns.squared_distances(point, squares);
    }
}

/// Where each point of a grid goes when its cell is turned.
pub(crate) fn turned_indices(order: usize, turn: u8) -> Vec<usize> {
    let flip = |i: usize, bit: u8| if turn & bit == 0 { i } else { order - 1 - i };
    let image = |index: usize| {
        let (i, k) = (flip(index / order, 1), flip(index % order, 2));
        if turn & 4 == 0 {
            i * order + k
        } else {
            k * order + i
        }
    };
    (0..order * order).map(image).collect()
}
