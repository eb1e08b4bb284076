//! Translations between well-separated cells, batched into matrix products.

use multiversion::multiversion;
use ndarray::{ArrayView2, ArrayViewMut2};
use poreflux_basis::matrix::{Times, multiply};
use rayon::prelude::*;

use crate::cell::Cell;
use crate::chebyshev::{Chebyshev, square};
use crate::{Cloud, Multipoles, Tree};

/// The most target cells that share one evaluation of the operators.
const BATCH: usize = 256;

/// A node, and how its grid turns on the way to the standard place.
type Turned = (u32, u8);

/// A source cell around the standard target, with the (target's slot, source) pairs.
type Step = (Cell, Vec<(u16, Turned)>);

/// Target cells with congruent surroundings, which share their operators.
pub(crate) struct Batch {
    cell: Cell,
    /// The number of targets.
    size: usize,
    steps: Vec<Step>,
}

#[derive(Default)]
pub(crate) struct Schedule {
    pub batches: Vec<Batch>,
    /// For each node below the faces: its batch, its slot there, and how it is turned.
    pub places: Vec<(u32, u16, u8)>,
}

impl Schedule {
    pub fn new(tree: &Tree) -> Self {
        let first = tree.levels.first().map_or(0, |faces| faces.nodes.end);
        let standard = |index: usize| {
            let cell = tree.nodes[index].cell;
            let (image, turn) = tree.chart.standardise(cell).apply(cell);
            (image, (index as u32, turn))
        };
        let mut targets: Vec<(Cell, Turned)> = (first..tree.nodes.len()).map(standard).collect();
        targets.par_sort_unstable();
        let classes = targets.chunk_by(|a, b| a.0 == b.0);
        let groups: Vec<_> = classes.flat_map(|class| class.chunks(BATCH)).collect();
        let mut places = vec![(0, 0, 0); tree.nodes.len()];
        for (batch, group) in groups.iter().enumerate() {
            for (slot, (_, (node, turn))) in group.iter().enumerate() {
                places[*node as usize] = (batch as u32, slot as u16, *turn);
            }
        }
        let batches = groups
            .par_iter()
            .map(|group| Batch::new(tree, group))
            .collect();
        Self { batches, places }
    }
}

impl Batch {
    fn new(tree: &Tree, targets: &[(Cell, Turned)]) -> Self {
        let mut steps: Vec<(Cell, Vec<_>)> = Vec::new();
        for (slot, (_, (target, _))) in targets.iter().enumerate() {
            let cell = tree.nodes[*target as usize].cell;
            let symmetry = tree.chart.standardise(cell);
            let cousins = tree.cousins(*target as usize);
            for source in cousins.filter(|&c| !tree.nodes[c].cell.touches(cell)) {
                let (image, turn) = symmetry.apply(tree.nodes[source].cell);
                let step = steps
                    .binary_search_by_key(&image, |step| step.0)
                    .unwrap_or_else(|at| {
                        steps.insert(at, (image, Vec::new()));
                        at
                    });
                steps[step].1.push((slot as u16, (source as u32, turn)));
            }
        }
        Self {
            cell: targets[0].0,
            size: targets.len(),
            steps,
        }
    }

    /// The potentials on the targets' grids, in their standard place, and the kernel values used.
    /// `coarse` holds each stage's charges on its coarse grids.
    pub fn translate(
        &self,
        sources: &Multipoles,
        coarse: &[Vec<f64>],
        kernel: &impl Fn(&mut [f64]),
    ) -> (Vec<f64>, u64) {
        let (tree, index) = (sources.plan.tree, self.cell.level - 1);
        let stage = &sources.plan.stages[index];
        let is_distant = |step: &&Step| stage.coarse.is_some() && step.0.gap(self.cell) >= 4;
        let (distant, close): (Vec<_>, Vec<_>) = self.steps.iter().partition(is_distant);
        let (mut potentials, mut count) =
            self.sum(tree, &stage.grid, &sources.grids[index], &close, kernel);
        if let Some((grid, lagrange)) = stage.coarse.as_ref().filter(|_| !distant.is_empty()) {
            let (rough, more) = self.sum(tree, grid, &coarse[index], &distant, kernel);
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
        tree: &Tree,
        grid: &Chebyshev,
        grids: &[f64],
        steps: &[&Step],
        kernel: &impl Fn(&mut [f64]),
    ) -> (Vec<f64>, u64) {
        let level = self.cell.level;
        let (order, size) = (grid.order(), grid.order().pow(2));
        let (chart, margin) = (tree.chart.centred(), tree.levels[level].margin);
        let (mut here, mut there) = (Cloud::default(), Cloud::default());
        chart.grid(self.cell, margin, &grid.nodes, &mut here);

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
        for (cell, pairs) in steps {
            chart.grid(*cell, margin, &grid.nodes, &mut there);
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
