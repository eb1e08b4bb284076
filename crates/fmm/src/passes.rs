//! The passes up and down the tree.

use poreflux_basis::Chebyshev;
use rayon::prelude::*;

use crate::grid::add;
use crate::node::Node;
use crate::schedule::{Batch, Step};
use crate::tensor::{DOWN, Grid, Scratch, Table, UP};
use crate::transfer::{Charges, origins};
use crate::{Cloud, Plan};

/// A cell stands in for its bodies at points this many widths from its centre.
const OPENING: f64 = 1.6;
/// With fewer batches at a time, threads would wait for each other.
const BATCHES_PER_THREAD: usize = 4;

/// Charges on every cell's grid, which stand in for the cell's bodies at a distance.
pub struct Multipoles<'a> {
    pub(crate) plan: &'a Plan<'a>,
    /// For each stage, each node's grid in each load.
    pub(crate) grids: Vec<Vec<f64>>,
}

/// The potential of all bodies that are not near, on every cell's grid.
pub struct FarField<'a> {
    potentials: Multipoles<'a>,
    evaluations: u64,
}

impl Plan<'_> {
    /// Collects the charges. `fill` adds a leaf's points to an empty cloud.
    pub fn gather(&self, fill: impl Fn(usize, &mut Cloud) + Sync) -> Multipoles<'_> {
        let mut up = Multipoles {
            plan: self,
            grids: vec![Vec::new(); self.stages.len()],
        };
        for stage in (0..self.stages.len()).rev() {
            let zeros = vec![0.0; self.tree.levels[stage + 1].nodes.len() * self.node_size(stage)];
            up.grids[stage] = self.each_grid(stage, zeros, |(cloud, scratch), _, node, grids| {
                for leaf in node.held.clone() {
                    cloud.clear();
                    fill(leaf, cloud);
                    scratch.locate(self.grid_of(node), cloud);
                    scratch.anterpolate(&self.stages[stage].cardinal, &cloud.values, grids);
                }
                for child in node.children.clone() {
                    let halves = self.stages[stage + 1].halves(&self.tree.nodes[child]);
                    scratch.resample(halves.map(|half| &half[UP]), up.grid(child), grids);
                }
            });
        }
        up
    }

    fn grid_of(&self, node: &Node) -> Grid<'_> {
        let level = node.cell.level;
        Grid {
            chart: &self.tree.chart,
            cell: node.cell,
            margin: self.tree.levels[level].margin,
            order: self.stages[level - 1].grid.order(),
        }
    }

    /// The grids of one stage, each added to by `fill`.
    fn each_grid(
        &self,
        stage: usize,
        mut grids: Vec<f64>,
        fill: impl Fn(&mut (Cloud, Scratch), usize, &Node, &mut [f64]) + Sync,
    ) -> Vec<f64> {
        let nodes = self.tree.levels[stage + 1].nodes.clone();
        let work = grids.par_chunks_mut(self.node_size(stage)).zip(nodes);
        work.for_each_init(Default::default, |memory, (grid, index)| {
            match self.is_abandoned() {
                true => grid.fill(f64::NAN),
                false => fill(memory, index, &self.tree.nodes[index], grid),
            }
        });
        grids
    }
}

impl crate::plan::Stage {
    /// Its own grid, and that for distant cells.
    fn grids(&self) -> [&Chebyshev; 2] {
        [
            &self.grid,
            self.coarse.as_ref().map_or(&self.grid, |coarse| &coarse.0),
        ]
    }

    fn halves(&self, child: &Node) -> [&[Table; 2]; 2] {
        [child.quadrant & 1, child.quadrant >> 1].map(|half| &self.to_parent[half])
    }
}

impl<'a> Multipoles<'a> {
    fn grid(&self, node: usize) -> &[f64] {
        let level = self.plan.tree.nodes[node].cell.level;
        let size = self.plan.node_size(level - 1);
        &self.grids[level - 1][(node - self.plan.tree.levels[level].nodes.start) * size..][..size]
    }

    /// A stage's charges on its coarse grids, if it has them.
    fn coarsen(&self, index: usize) -> Vec<f64> {
        let stage = &self.plan.stages[index];
        let Some((coarse, tables)) = &stage.coarse else {
            return Vec::new();
        };
        let grids = self.grids[index].par_chunks(self.plan.node_size(index));
        let size = self.plan.loads * coarse.order().pow(2);
        let mut coarsened = vec![0.0; grids.len() * size];
        let both = grids.zip(coarsened.par_chunks_mut(size));
        both.for_each_init(Scratch::default, |scratch, (from, to)| {
            scratch.resample([&tables[UP]; 2], from, to)
        });
        coarsened
    }

    /// Sums the far field. `kernel` replaces each squared distance by the kernel's value.
    pub fn spread(self, kernel: impl Fn(&mut [f64]) + Sync) -> FarField<'a> {
        self.spread_with(kernel, None::<fn(&mut [f32])>)
    }

    /// Like [`spread`](Self::spread), and faster: levels that need few digits call `single`, which is
    /// the same kernel in single precision.
    #[doc(hidden)]
    pub fn spread_mixed(
        self,
        kernel: impl Fn(&mut [f64]) + Sync,
        single: impl Fn(&mut [f32]) + Sync,
    ) -> FarField<'a> {
        self.spread_with(kernel, Some(single))
    }

    fn spread_with(
        self,
        kernel: impl Fn(&mut [f64]) + Sync,
        single: Option<impl Fn(&mut [f32]) + Sync>,
    ) -> FarField<'a> {
        let plan = self.plan;
        // For each stage, on its own grid and on its coarse one.
        let coarse: Vec<_> = (0..plan.stages.len())
            .map(|stage| self.coarsen(stage))
            .collect();
        let values = |stage: usize| [&self.grids[stage], &coarse[stage]];
        let origins: Vec<_> = plan
            .stages
            .iter()
            .map(|stage| stage.grids().map(|grid| origins(grid.order())))
            .collect();
        let first = |stage: usize| plan.tree.levels[stage + 1].nodes.start;
        let mut sums: Vec<_> = (0..plan.stages.len())
            .map(|stage| values(stage).map(|grids| vec![0.0; grids.len()]))
            .collect();
        let translate = |batch: &Batch| {
            let index = batch.cell.level - 1;
            let stage = &plan.stages[batch.cell.level - 1];
            let is_close = |step: &&Step| stage.coarse.is_none() || step.0.gap(batch.cell) < 4;
            let steps: [Vec<_>; 2] = batch.steps.iter().partition::<Vec<_>, _>(is_close).into();
            let single = single.as_ref().zip(stage.single_unit);
            [0, 1].map(|which| {
                let charges = Charges {
                    grid: stage.grids()[which],
                    origins: &origins[index][which],
                    values: values(index)[which],
                    first: first(index),
                    loads: plan.loads,
                    unit: single.map_or(1.0, |(_, unit)| unit),
                };
                match single {
                    Some((kernel, _)) => batch.translate(plan, &charges, &steps[which], kernel),
                    None => batch.translate(plan, &charges, &steps[which], &kernel),
                }
            })
        };
        let mut evaluations = 0;
        // A wave is sized for one load. The sums go in the batches' order, however it is cut.
        let least = BATCHES_PER_THREAD * rayon::current_num_threads();
        let waves = plan.tree.schedule.0.iter();
        for wave in waves.flat_map(|wave| wave.chunks(wave.len().div_ceil(plan.loads).max(least))) {
            let translated: Vec<_> = wave.par_iter().with_max_len(1).map(translate).collect();
            for (batch, both) in wave.iter().zip(translated) {
                let stage = batch.cell.level - 1;
                for ((potentials, sums), grid) in both
                    .iter()
                    .zip(&mut sums[stage])
                    .zip(plan.stages[stage].grids())
                {
                    let size = plan.loads * grid.order().pow(2);
                    for (&node, terms) in potentials
                        .nodes
                        .iter()
                        .zip(potentials.values.chunks_exact(size))
                    {
                        add(&mut sums[(node as usize - first(stage)) * size..], terms);
                    }
                    evaluations += potentials.evaluations;
                }
            }
        }

        let mut down = self;
        for (index, (stage, [fine, coarse])) in plan.stages.iter().zip(sums).enumerate() {
            down.grids[index] = plan.each_grid(index, fine, |(_, scratch), number, node, grids| {
                if let Some((rough, tables)) = &stage.coarse {
                    let size = plan.loads * rough.order().pow(2);
                    let rough = &coarse[(number - first(index)) * size..][..size];
                    scratch.resample([&tables[DOWN]; 2], rough, grids);
                }
                if index > 0 {
                    let halves = stage.halves(node).map(|half| &half[DOWN]);
                    scratch.resample(halves, down.grid(node.parent), grids);
                }
            });
        }
        FarField {
            potentials: down,
            evaluations,
        }
    }

    /// Splits the bodies as seen from any `point`, on the surface or off it.
    ///
    /// `far` receives clouds of stand-in charges, which serve every kernel that is smooth away from
    /// `point`. The leaves that are too close for that are returned.
    pub fn seen_from(&self, point: [f64; 3], mut far: impl FnMut(&Cloud)) -> Vec<usize> {
        let tree = self.plan.tree;
        let mut open: Vec<usize> = tree
            .levels
            .iter()
            .take(1)
            .flat_map(|l| l.nodes.clone())
            .collect();
        let mut near = Vec::new();
        let mut cloud = Cloud::default();
        let mut squares = Vec::new();
        while let Some(index) = open.pop() {
            let node = &tree.nodes[index];
            let cell = node.cell;
            let margin = tree.levels[node.cell.level].margin;
            tree.chart.grid(cell, margin, &[0.0], &mut cloud);
            squares.clear();
            cloud.squared_distances(point, &mut squares);
            if cell.level > 0 && squares[0].sqrt() > OPENING * tree.chart.widths(cell.level)[1] {
                let nodes = self.plan.stages[cell.level - 1].grid.nodes();
                tree.chart.grid(cell, margin, nodes, &mut cloud);
                cloud.values.copy_from_slice(self.grid(index));
                far(&cloud);
            } else {
                near.extend(node.held.clone());
                open.extend(node.children.clone());
            }
        }
        near
    }
}

impl FarField<'_> {
    /// Sets the cloud's values to the far potential. Its points must lie on bodies of `leaf`.
    pub fn evaluate(&self, leaf: usize, cloud: &mut Cloud) {
        self.evaluate_with(leaf, cloud, &mut Scratch::default());
    }

    /// The same, with memory that serves leaf after leaf. The cloud needs no values before.
    #[doc(hidden)]
    pub fn evaluate_with(&self, leaf: usize, cloud: &mut Cloud, scratch: &mut Scratch) {
        let plan = self.potentials.plan;
        cloud.values.clear();
        cloud.values.resize(plan.loads * cloud.len(), 0.0);
        let Some(&(index, _)) = plan.tree.leaves.get(leaf) else {
            return;
        };
        let node = &plan.tree.nodes[index];
        if let Some(stage) = node.cell.level.checked_sub(1) {
            scratch.locate(plan.grid_of(node), cloud);
            let grids = self.potentials.grid(index);
            scratch.interpolate(&plan.stages[stage].cardinal, grids, &mut cloud.values);
        }
    }

    /// How many kernel values the sum took.
    pub fn kernel_evaluations(&self) -> u64 {
        self.evaluations
    }
}
