//! The passes up and down the tree.

use multiversion::multiversion;
use ndarray::Array2;
use poreflux_basis::matrix::Times;
use rayon::prelude::*;

use crate::grid::{self, square};
use crate::node::Node;
use crate::transfer::turned_indices;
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
            up.grids[stage] = self.each_grid(stage, |cloud, _, node, grid| {
                let mut add = |term: Array2<f64>| {
                    grid.iter_mut()
                        .zip(&term)
                        .for_each(|(sum, term)| *sum += term);
                };
                for leaf in node.held.clone() {
                    cloud.clear();
                    fill(leaf, cloud);
                    add(anterpolate(self, node, cloud));
                }
                for child in node.children.clone() {
                    let below = &self.stages[stage + 1];
                    let [u, v] = below.halves(&self.tree.nodes[child]);
                    add(u
                        .times(&square(below.grid.order(), up.grid(child)))
                        .times(&v.t()));
                }
            });
        }
        up
    }

    /// The grids of one stage, each filled by `fill` from zero.
    fn each_grid(
        &self,
        stage: usize,
        fill: impl Fn(&mut Cloud, usize, &Node, &mut [f64]) + Sync,
    ) -> Vec<f64> {
        let nodes = self.tree.levels[stage + 1].nodes.clone();
        let size = self.stages[stage].grid.order().pow(2);
        let mut grids = vec![0.0; nodes.len() * size];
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
        let (plan, schedule) = (self.plan, &self.plan.tree.schedule);
        let coarse: Vec<_> = (0..plan.stages.len())
            .map(|stage| self.coarsen(stage))
            .collect();
        let batches = schedule.batches.par_iter().with_max_len(1);
        let translated: Vec<_> = batches
            .map(|batch| batch.translate(plan, [&self.grids, &coarse], &kernel))
            .collect();
        let mut down = self;
        for (index, stage) in plan.stages.iter().enumerate() {
            let order = stage.grid.order();
            let turns: Vec<_> = (0..8).map(|turn| turned_indices(order, turn)).collect();
            down.grids[index] = plan.each_grid(index, |_, number, node, grid| {
                let (batch, slot, turn) = schedule.places[number];
                let standard = &translated[batch as usize].0[usize::from(slot) * grid.len()..];
                let turned = turns[usize::from(turn)].iter();
                grid.iter_mut()
                    .zip(turned)
                    .for_each(|(value, &from)| *value = standard[from]);
                if index > 0 {
                    let above = square(plan.stages[index - 1].grid.order(), down.grid(node.parent));
                    let [u, v] = stage.halves(node);
                    let inherited = u.t().times(&above).times(v);
                    grid.iter_mut()
                        .zip(&inherited)
                        .for_each(|(sum, term)| *sum += term);
                }
            });
        }
        FarField {
            potentials: down,
            evaluations: translated.iter().map(|batch| batch.1).sum(),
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
        let (mut near, mut cloud, mut squares) = (Vec::new(), Cloud::default(), Vec::new());
        while let Some(index) = open.pop() {
            let node = &tree.nodes[index];
            let (cell, margin) = (node.cell, tree.levels[node.cell.level].margin);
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
