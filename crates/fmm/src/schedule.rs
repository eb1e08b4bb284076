//! Which cells translate to which, in batches that share their operators.

use rayon::prelude::*;

use crate::cell::{Cell, Chart};
use crate::node::{Node, cousins};

/// The most target cells that share one evaluation of the operators.
const BATCH: usize = 256;

/// A node, and how its grid turns on the way to the standard place.
pub(crate) type Turned = (u32, u8);

/// A source cell around the standard target, with the (target's slot, source) pairs.
pub(crate) type Step = (Cell, Vec<(u16, Turned)>);

/// Target cells with congruent surroundings, which share their operators.
pub(crate) struct Batch {
    pub cell: Cell,
    /// The number of targets.
    pub size: usize,
    pub steps: Vec<Step>,
}

#[derive(Default)]
pub(crate) struct Schedule {
    pub batches: Vec<Batch>,
    /// For each node below the faces: its batch, its slot there, and how it is turned.
    pub places: Vec<(u32, u16, u8)>,
}

impl Schedule {
    pub fn new(chart: &Chart, nodes: &[Node]) -> Self {
        let first = nodes.partition_point(|node| node.cell.level == 0);
        let standard = |index: usize| {
            let cell = nodes[index].cell;
            let (image, turn) = chart.standardise(cell).apply(cell);
            (image, (index as u32, turn))
        };
        let mut targets: Vec<(Cell, Turned)> = (first..nodes.len()).map(standard).collect();
        targets.par_sort_unstable();
        let classes = targets.chunk_by(|a, b| a.0 == b.0);
        let groups: Vec<_> = classes.flat_map(|class| class.chunks(BATCH)).collect();
        let mut places = vec![(0, 0, 0); nodes.len()];
        for (batch, group) in groups.iter().enumerate() {
            for (slot, (_, (node, turn))) in group.iter().enumerate() {
                places[*node as usize] = (batch as u32, slot as u16, *turn);
            }
        }
        let batches = groups
            .par_iter()
            .map(|group| Batch::new(chart, nodes, group))
            .collect();
        Self { batches, places }
    }
}

impl Batch {
    fn new(chart: &Chart, nodes: &[Node], targets: &[(Cell, Turned)]) -> Self {
        let mut steps: Vec<(Cell, Vec<_>)> = Vec::new();
        for (slot, (_, (target, _))) in targets.iter().enumerate() {
            let cell = nodes[*target as usize].cell;
            let symmetry = chart.standardise(cell);
            let cousins = cousins(nodes, *target as usize);
            for source in cousins.filter(|&c| !nodes[c].cell.touches(cell)) {
                let (image, turn) = symmetry.apply(nodes[source].cell);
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
}
