//! Which cells translate to which, in batches that share their operators.

use rayon::prelude::*;

use crate::cell::{Cell, Chart, Domain};
use crate::node::{Node, cousins};

/// The most target cells that share one evaluation of the operators.
const BATCH: usize = 256;
/// The most grids of potentials that wait to be added, which bounds their memory.
const WAVE: usize = 1 << 14;

/// A node, and how its grid turns on the way to the standard place.
pub(crate) type Turned = (u32, u8);

/// A source cell around the standard target, with the (target's slot, source) pairs.
pub(crate) type Step = (Cell, Vec<(u16, Turned)>);

/// Target cells with congruent surroundings, which share their operators.
pub(crate) struct Batch {
    pub cell: Cell,
    pub targets: Vec<Turned>,
    pub steps: Vec<Step>,
    /// Whether its sources feel its targets too. Few cells of a sphere are congruent, so an operator
    /// costs more to evaluate than to apply, and serves both ways.
    pub is_mutual: bool,
}

/// The batches, in waves that are each done at once.
#[derive(Default)]
pub(crate) struct Schedule(pub Vec<Vec<Batch>>);

impl Schedule {
    pub fn new(chart: &Chart, nodes: &[Node], is_wanted: impl Fn(&Node) -> bool) -> Self {
        let first = nodes.partition_point(|node| node.cell.level == 0);
        let standard = |(index, node): (usize, &Node)| {
            let (image, turn) = chart.standardise(node.cell).apply(node.cell);
            (image, (index as u32, turn))
        };
        let ranks: Vec<(Cell, Turned)> = nodes.iter().enumerate().map(standard).collect();
        let mut targets = ranks[first..].to_vec();
        // On the sphere, a target's translations serve its sources too.
        targets.retain(|(_, (node, _))| {
            chart.domain == Domain::Sphere || is_wanted(&nodes[*node as usize])
        });
        targets.par_sort_unstable();
        let classes = targets.chunk_by(|a, b| a.0 == b.0);
        let groups: Vec<_> = classes.flat_map(|class| class.chunks(BATCH)).collect();
        let batches: Vec<Batch> = groups
            .par_iter()
            .map(|group| Batch::new(chart, nodes, &ranks, group))
            .collect();
        let mut waves = Vec::new();
        let mut waiting = WAVE;
        for batch in batches {
            if waiting >= WAVE {
                waves.push(Vec::new());
                waiting = 0;
            }
            let pairs: usize = batch.steps.iter().map(|step| step.1.len()).sum();
            waiting += batch.targets.len() + usize::from(batch.is_mutual) * pairs;
            waves.last_mut().expect("one was begun").push(batch);
        }
        Self(waves)
    }
}

impl Batch {
    /// Of two cells that feel each other at once, the target is that of the lower rank.
    fn new(
        chart: &Chart,
        nodes: &[Node],
        ranks: &[(Cell, Turned)],
        targets: &[(Cell, Turned)],
    ) -> Self {
        let mut steps = Vec::<Step>::new();
        let is_mutual = chart.domain == Domain::Sphere;
        for (slot, rank @ (_, (target, _))) in targets.iter().enumerate() {
            let cell = nodes[*target as usize].cell;
            let symmetry = chart.standardise(cell);
            let cousins =
                cousins(nodes, *target as usize).filter(|&c| !is_mutual || *rank < ranks[c]);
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
            targets: targets.iter().map(|target| target.1).collect(),
            steps,
            is_mutual,
        }
    }
}
