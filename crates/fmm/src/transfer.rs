//! Translations between well-separated cells.

use std::ops::{Add, Mul, Sub};

use multiversion::multiversion;
use ndarray::{ArrayView2, ArrayViewMut2};
use poreflux_basis::Chebyshev;
use poreflux_basis::matrix::{Entry, multiply};

use crate::schedule::{Batch, Step, Turned};
use crate::{Cloud, Plan};

/// A row of an operator is padded to a multiple of this length, which fills any vector.
const LANES: usize = 8;
/// An operator for no more pairs than this is applied as it is evaluated, so many rows at a time.
const FEW_PAIRS: usize = 3;
const ROWS: usize = 8;

/// The precision of a translation.
pub(crate) trait Real:
    Entry + Into<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn rounded(value: f64) -> Self;
}

impl Real for f64 {
    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value
    }
}

impl Real for f32 {
    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value as f32
    }
}

/// One of a level's grids, with the charges on it.
pub(crate) struct Charges<'a> {
    pub grid: &'a Chebyshev,
    /// For each turn, where a point of the turned grid comes from.
    pub origins: &'a [Vec<u16>; 8],
    /// A grid in each load, for each node from `first` on.
    pub values: &'a [f64],
    pub first: usize,
    pub loads: usize,
    /// The unit in which they are summed, which keeps them within the range of single precision.
    pub unit: f64,
}

/// Potentials on some nodes' grids, each as the node stands.
#[derive(Default)]
pub(crate) struct Potentials {
    pub nodes: Vec<u32>,
    pub values: Vec<f64>,
    pub evaluations: u64,
}

impl Charges<'_> {
    /// Appends a node's charges in their standard place: a row for each load, padded with zeros.
    fn push<T: Real>(&self, (node, turn): Turned, rows: &mut Vec<T>) {
        let origins = &self.origins[usize::from(turn)];
        let scale = self.unit.recip();
        let size = self.loads * origins.len();
        let grids = &self.values[(node as usize - self.first) * size..][..size];
        for grid in grids.chunks_exact(origins.len()) {
            match turn {
                0 => rows.extend(grid.iter().map(|value| T::rounded(scale * value))),
                _ => rows.extend(
                    (origins.iter()).map(|&from| T::rounded(scale * grid[usize::from(from)])),
                ),
            }
            rows.resize(rows.len().next_multiple_of(LANES), T::default());
        }
    }

    /// Appends a node's potentials, which are given as such rows.
    fn hand_back<T: Real>(&self, (node, turn): Turned, rows: &[T], potentials: &mut Potentials) {
        let origins = &self.origins[usize::from(turn)];
        potentials.nodes.push(node);
        for row in rows.chunks_exact(origins.len().next_multiple_of(LANES)) {
            let start = potentials.values.len();
            potentials.values.resize(start + origins.len(), 0.0);
            let grid = &mut potentials.values[start..];
            for (&to, &value) in origins.iter().zip(row) {
                grid[usize::from(to)] = self.unit * value.into();
            }
        }
    }
}

impl Batch {
    /// Sums some of its steps. `kernel` replaces each squared distance by the kernel's value.
    pub fn translate<T: Real>(
        &self,
        plan: &Plan,
        charges: &Charges,
        steps: &[&Step],
        kernel: &impl Fn(&mut [T]),
    ) -> Potentials {
        let nodes = charges.grid.nodes();
        let mut potentials = Potentials::default();
        if steps.is_empty() {
            return potentials;
        }
        let size = nodes.len().pow(2);
        let width = nodes.len().pow(2).next_multiple_of(LANES);
        let of_node = width * charges.loads;
        let chart = plan.tree.chart.centred();
        let margin = plan.tree.levels[self.cell.level].margin;
        let mut cloud = Cloud::default();
        let [mut here, mut there] = <[[Vec<T>; 3]; 2]>::default();
        chart.grid(self.cell, margin, nodes, &mut cloud);
        let origin = [0, 1, 2].map(|axis| cloud.anchor[axis] + cloud.offsets[axis][size / 2]);
        place(&cloud, origin, &mut here);

        let [
            mut own,
            mut sources,
            mut targets,
            mut operator,
            mut felt,
            mut returned,
        ] = <[Vec<T>; 6]>::default();
        self.targets
            .iter()
            .filter(|_| self.is_mutual)
            .for_each(|&target| charges.push(target, &mut own));
        let mut sums = vec![T::default(); self.targets.len() * of_node];
        for (cell, pairs) in steps.iter().take_while(|_| !plan.is_abandoned()) {
            chart.grid(*cell, margin, nodes, &mut cloud);
            place(&cloud, origin, &mut there);
            sources.clear();
            targets.clear();
            for &(slot, source) in pairs {
                charges.push(source, &mut sources);
                targets.extend_from_slice(
                    own.chunks_exact(of_node)
                        .nth(slot.into())
                        .unwrap_or_default(),
                );
            }
            felt.clear();
            felt.resize(sources.len(), T::default());
            returned.resize(targets.len(), T::default());
            let are_few = pairs.len() * charges.loads <= FEW_PAIRS;
            let rows = if are_few { ROWS } else { size };
            for first in (0..size).step_by(rows) {
                let rows = first..size.min(first + rows);
                operator.resize(operator.len().max(rows.len() * width), T::default());
                let operator = &mut operator[..rows.len() * width];
                squared_distances(
                    there.each_ref().map(|axis| &axis[rows.clone()]),
                    &here,
                    operator,
                );
                kernel(operator);
                if are_few {
                    apply_rows(
                        operator,
                        [first, width],
                        [&sources, &targets],
                        [&mut felt, &mut returned],
                    );
                } else {
                    apply_whole(
                        operator,
                        width,
                        [&sources, &targets],
                        [&mut felt, &mut returned],
                    );
                }
            }
            for (row, &(slot, _)) in felt.chunks_exact(of_node).zip(pairs) {
                let sums = &mut sums[usize::from(slot) * of_node..];
                sums.iter_mut()
                    .zip(row)
                    .for_each(|(sum, &term)| *sum = *sum + term);
            }
            for (row, &(_, source)) in returned.chunks_exact(of_node).zip(pairs) {
                charges.hand_back(source, row, &mut potentials);
            }
        }
        for (row, &target) in sums.chunks_exact(of_node).zip(&self.targets) {
            charges.hand_back(target, row, &mut potentials);
        }
        potentials.evaluations = (steps.len() * size * size) as u64;
        potentials
    }
}

/// Sets `points` to the cloud's, from `origin`, and padded with the last.
fn place<T: Real>(cloud: &Cloud, origin: [f64; 3], points: &mut [Vec<T>; 3]) {
    for (axis, along) in points.iter_mut().enumerate() {
        let shift = cloud.anchor[axis] - origin[axis];
        along.clear();
        along.extend(cloud.offsets[axis].iter().map(|x| T::rounded(shift + x)));
        along.resize(along.len().next_multiple_of(LANES), along[along.len() - 1]);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn squared_distances<T: Real>(rows: [&[T]; 3], columns: &[Vec<T>; 3], squares: &mut [T]) {
    let [x, y, z] = columns.each_ref().map(|axis| axis.as_chunks::<LANES>().0);
    for (row, squares) in squares.chunks_exact_mut(columns[0].len()).enumerate() {
        let [a, b, c] = rows.map(|axis| axis[row]);
        for (((squares, x), y), z) in squares
            .as_chunks_mut::<LANES>()
            .0
            .iter_mut()
            .zip(x)
            .zip(y)
            .zip(z)
        {
            let square = |i: usize| {
                (x[i] - a) * (x[i] - a) + (y[i] - b) * (y[i] - b) + (z[i] - c) * (z[i] - c)
            };
            *squares = std::array::from_fn(square);
        }
    }
}

/// Applies the operator's rows from `first` on. It has a row for each of a source's points, and a
/// column for each of a target's. The sources' potentials are added to `felt`, and the targets'
/// written to `returned`.
#[multiversion(targets("x86_64+avx2"))]
fn apply_rows<T: Real>(
    operator: &[T],
    shape: [usize; 2],
    charges: [&[T]; 2],
    potentials: [&mut [T]; 2],
) {
    let [first, width] = shape;
    let [sources, targets] = charges;
    let [felt, returned] = potentials;
    for (row, point) in operator.chunks_exact(width).zip(first..) {
        let row = row.as_chunks::<LANES>().0;
        for (source, sums) in sources
            .chunks_exact(width)
            .zip(felt.chunks_exact_mut(width))
        {
            let charge = source[point];
            for (sums, entries) in sums.as_chunks_mut::<LANES>().0.iter_mut().zip(row) {
                *sums = std::array::from_fn(|i| sums[i] + charge * entries[i]);
            }
        }
        for (target, potentials) in targets
            .chunks_exact(width)
            .zip(returned.chunks_exact_mut(width))
        {
            let mut sums = [T::default(); LANES];
            for (charges, entries) in target.as_chunks::<LANES>().0.iter().zip(row) {
                sums = std::array::from_fn(|i| sums[i] + charges[i] * entries[i]);
            }
            potentials[point] = sums.into_iter().fold(T::default(), |sum, term| sum + term);
        }
    }
}

/// The same for all rows, by matrix products.
fn apply_whole<T: Real>(
    operator: &[T],
    width: usize,
    [sources, targets]: [&[T]; 2],
    [felt, returned]: [&mut [T]; 2],
) {
    const WHOLE: &str = "the rows are whole";
    let shape = (sources.len() / width, width);
    let view = |rows| ArrayView2::from_shape(shape, rows).expect(WHOLE);
    let view_mut = |rows| ArrayViewMut2::from_shape(shape, rows).expect(WHOLE);
    let operator = ArrayView2::from_shape((operator.len() / width, width), operator).expect(WHOLE);
    let one = T::rounded(1.0);
    let zero = T::default();
    let points = ndarray::s![.., ..operator.nrows()];
    multiply(
        one,
        &view(sources).slice(points),
        &operator,
        zero,
        &mut view_mut(felt),
    );
    if !targets.is_empty() {
        multiply(
            one,
            &view(targets),
            &operator.t(),
            zero,
            &mut view_mut(returned).slice_mut(points),
        );
    }
}

/// For each turn of a cell, where each point of its turned grid comes from.
pub(crate) fn origins(order: usize) -> [Vec<u16>; 8] {
    std::array::from_fn(|turn| {
        let flip = |i: usize, bit: usize| if turn & bit == 0 { i } else { order - 1 - i };
        let mut origins = vec![0; order * order];
        for from in 0..order * order {
            let (i, k) = (flip(from / order, 1), flip(from % order, 2));
            origins[if turn & 4 == 0 {
                i * order + k
            } else {
                k * order + i
            }] = from as u16;
        }
        origins
    })
}
