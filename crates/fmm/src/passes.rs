//! The passes up and down the tree.

use multiversion::multiversion;
use ndarray::Array2;
use poreflux_basis::Chebyshev;
use poreflux_basis::matrix::Times;
use rayon::prelude::*;

use crate::grid::{self, add, add_product, square};
use crate::node::Node;
use crate::schedule::{Batch, Step};
use crate::transfer::{Charges, origins};
use crate::{Cloud, Plan};

/// A cell stands in for its bodies at points this many widths from its centre.
const OPENING: f64 = 1.6;

/// Charges on every cell's grid, which stand in for the cell's bodies at a distance.
pub struct Multipoles<'a> {
    pub(crate) plan: &'a Plan<'a>,
    /// A row of grids for each stage.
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
            let zeros = vec![
                0.0;
                self.tree.levels[stage + 1].nodes.len()
                    * self.stages[stage].grid.order().pow(2)
            ];
            up.grids[stage] = self.each_grid(stage, zeros, |cloud, _, node, grid| {
                for leaf in node.held.clone() {
                    cloud.clear();
                    fill(leaf, cloud);
                    add(grid, grid::as_flat(&mut anterpolate(self, node, cloud)));
                }
                for child in node.children.clone() {
                    let below = &self.stages[stage + 1];
                    let [u, v] = below.halves(&self.tree.nodes[child]);
                    add_product(
                        [u.view(), square(below.grid.order(), up.grid(child)), v.t()],
                        grid,
                    );
                }
            });
        }
        up
    }

    /// The grids of one stage, each added to by `fill`.
    fn each_grid(
        &self,
        stage: usize,
        mut grids: Vec<f64>,
        fill: impl Fn(&mut Cloud, usize, &Node, &mut [f64]) + Sync,
    ) -> Vec<f64> {
        let nodes = self.tree.levels[stage + 1].nodes.clone();
        let size = self.stages[stage].grid.order().pow(2);
        let work = grids.par_chunks_mut(size).zip(nodes);
        work.for_each_init(Cloud::default, |cloud, (grid, index)| {
            match self.is_abandoned() {
                true => grid.fill(f64::NAN),
                false => fill(cloud, index, &self.tree.nodes[index], grid),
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

    fn halves(&self, child: &Node) -> [&Array2<f64>; 2] {
        [child.quadrant & 1, child.quadrant >> 1].map(|half| &self.to_parent[half])
    }
}

impl<'a> Multipoles<'a> {
    fn grid(&self, node: usize) -> &[f64] {
        let level = self.plan.tree.nodes[node].cell.level;
        let size = self.plan.stages[level - 1].grid.order().pow(2);
        &self.grids[level - 1][(node - self.plan.tree.levels[level].nodes.start) * size..][..size]
    }

    /// A stage's charges on its coarse grids, if it has them.
    fn coarsen(&self, index: usize) -> Vec<f64> {
        let stage = &self.plan.stages[index];
        let Some((_, lagrange)) = &stage.coarse else {
            return Vec::new();
        };
        let order = stage.grid.order();
        let grids = self.grids[index].par_chunks(order * order);
        grids
            .flat_map_iter(|grid| lagrange.times(&square(order, grid)).times(&lagrange.t()))
            .collect()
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
                    unit: single.map_or(1.0, |(_, unit)| unit),
                };
                match single {
                    Some((kernel, _)) => batch.translate(plan, &charges, &steps[which], kernel),
                    None => batch.translate(plan, &charges, &steps[which], &kernel),
                }
            })
        };
        let mut evaluations = 0;
        for wave in &plan.tree.schedule.0 {
            let translated: Vec<_> = wave.par_iter().with_max_len(1).map(translate).collect();
            for (batch, both) in wave.iter().zip(translated) {
                let stage = batch.cell.level - 1;
                for ((potentials, sums), grid) in both
                    .iter()
                    .zip(&mut sums[stage])
                    .zip(plan.stages[stage].grids())
                {
                    let size = grid.order().pow(2);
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
            down.grids[index] = plan.each_grid(index, fine, |_, number, node, grid| {
                if let Some((rough, lagrange)) = &stage.coarse {
                    let size = rough.order().pow(2);
                    let rough = square(
                        rough.order(),
                        &coarse[(number - first(index)) * size..][..size],
                    );
                    add_product([lagrange.t(), rough, lagrange.view()], grid);
                }
                if index > 0 {
                    let above = square(plan.stages[index - 1].grid.order(), down.grid(node.parent));
                    let [u, v] = stage.halves(node);
                    add_product([u.t(), above, v.view()], grid);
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
        let plan = self.potentials.plan;
        match plan.tree.leaves.get(leaf) {
            Some(&(node, _)) if plan.tree.nodes[node].cell.level > 0 => {
                interpolate(
                    plan,
                    &plan.tree.nodes[node],
                    self.potentials.grid(node),
                    cloud,
                );
            }
            _ => cloud.values.fill(0.0),
        }
    }

    /// How many kernel values the sum took.
    pub fn kernel_evaluations(&self) -> u64 {
        self.evaluations
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn anterpolate(plan: &Plan, node: &Node, cloud: &Cloud) -> Array2<f64> {
    let level = node.cell.level;
    let points = plan
        .tree
        .chart
        .locate(node.cell, plan.tree.levels[level].margin, cloud);
    grid::anterpolate(&plan.stages[level - 1].grid, &points, &cloud.values)
}

#[multiversion(targets("x86_64+avx2"))]
fn interpolate(plan: &Plan, node: &Node, potentials: &[f64], cloud: &mut Cloud) {
    let level = node.cell.level;
    let points = plan
        .tree
        .chart
        .locate(node.cell, plan.tree.levels[level].margin, cloud);
    let grid = &plan.stages[level - 1].grid;
    grid::interpolate(
        grid,
        &points,
        square(grid.order(), potentials),
        &mut cloud.values,
    );
}
