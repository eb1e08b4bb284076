//! The adaptive quadtree: which cell holds each body, and which cells are neighbours.

use std::ops::Range;

use rayon::prelude::*;

use crate::cell::{Cell, Chart, Domain};
use crate::node::{Level, Node, cousins};
use crate::schedule::Schedule;

/// A body descends only into cells at least this many times as wide as its radius.
const ROOM: f64 = 12.0;
/// The most bodies in a leaf. A cell that holds more shares them among several leaves.
const LEAF: usize = 64;
/// Within a leaf, every run of this many bodies lies close together.
const RUN: usize = 4;
/// Below this level a cell's centre would run out of bits.
const DEEPEST: usize = 44;

/// Something on the surface whose points all lie within `radius` of `centre`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Body {
    /// Its centre, on the surface.
    pub centre: [f64; 3],
    /// Its reach, as a straight distance.
    pub radius: f64,
}

impl Body {
    /// A body of this centre and radius.
    pub fn new(centre: [f64; 3], radius: f64) -> Self {
        Self { centre, radius }
    }
}

#[derive(Clone, Copy)]
struct Item {
    at: [f64; 2],
    radius: f64,
    index: u32,
}

/// Bodies sorted into leaves, with the lists that a fast sum needs.
pub struct Tree {
    pub(crate) chart: Chart,
    /// Level by level.
    pub(crate) nodes: Vec<Node>,
    pub(crate) levels: Vec<Level>,
    /// Each leaf's node and bodies.
    pub(crate) leaves: Vec<(usize, Range<usize>)>,
    pub(crate) schedule: Schedule,
    order: Vec<u32>,
}

/// A subtree, before its nodes are numbered.
struct Branch {
    cell: Cell,
    quadrant: usize,
    held: usize,
    largest: f64,
    children: Vec<Branch>,
    bodies: usize,
    leaves: usize,
}

impl Tree {
    /// Splits cells until they hold at most `capacity` bodies, or the bodies no longer fit.
    ///
    /// With a capacity of all the bodies, every leaf is near every other.
    pub fn new(domain: Domain, bodies: &[Body], capacity: usize) -> Self {
        let chart = Chart::new(domain, bodies.iter().map(|body| body.centre));
        let mut faces: Vec<(Cell, Vec<Item>)> = Vec::new();
        for (index, body) in bodies.iter().enumerate() {
            let face = chart.face(body.centre);
            let known = faces.iter().position(|(cell, _)| *cell == face);
            let slot = known.unwrap_or_else(|| {
                faces.push((face, Vec::new()));
                faces.len() - 1
            });
            faces[slot].1.push(Item {
                at: [0.0; 2],
                radius: body.radius,
                index: index as u32,
            });
        }
        let grow_face = |(face, items): &mut (Cell, Vec<Item>)| {
            for item in items.iter_mut() {
                item.at = chart.coordinates(*face, bodies[item.index as usize].centre);
            }
            grow(&chart, *face, 0, items, capacity)
        };
        let roots: Vec<Branch> = faces.par_iter_mut().map(grow_face).collect();
        let items = faces.iter().flat_map(|(_, items)| items);
        let mut tree = Self {
            chart,
            nodes: Vec::new(),
            levels: Vec::new(),
            leaves: vec![(0, 0..0); roots.iter().map(|root| root.leaves).sum()],
            schedule: Schedule::default(),
            order: items.map(|item| item.index).collect(),
        };
        tree.number(&roots);
        tree.find_colleagues();
        tree.schedule = Schedule::new(&chart, &tree.nodes, |_| true);
        tree
    }

    /// Spares the work for leaves that only hold sources. Their potentials are then not whole.
    #[doc(hidden)]
    pub fn keep_targets(&mut self, is_target: impl Fn(usize) -> bool) {
        let is_wanted = |node: &Node| (node.held.start..node.end).any(&is_target);
        self.schedule = Schedule::new(&self.chart, &self.nodes, is_wanted);
    }

    /// The bodies' indices in the tree's order, in which each leaf is a range.
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// The number of leaves.
    pub fn leaves(&self) -> usize {
        self.leaves.len()
    }

    /// A leaf's bodies, as positions in [`order`](Self::order). Empty if there is no such leaf.
    pub fn bodies(&self, leaf: usize) -> Range<usize> {
        self.leaves
            .get(leaf)
            .map_or(0..0, |(_, bodies)| bodies.clone())
    }

    /// The leaves that the fast sum leaves out for this one, itself included. The relation is mutual.
    pub fn near(&self, leaf: usize) -> impl Iterator<Item = usize> {
        let lineage = self.lineage(leaf).enumerate();
        lineage.flat_map(move |(height, node)| {
            node.colleagues.iter().flat_map(move |&other| {
                let other = &self.nodes[other as usize];
                other.held.start..if height == 0 {
                    other.end
                } else {
                    other.held.end
                }
            })
        })
    }

    /// The least distance between a body's centre in this leaf and one that is not near it.
    pub fn gap(&self, leaf: usize) -> f64 {
        match self.lineage(leaf).next() {
            Some(node) if node.cell.level > 0 => self.chart.widths(node.cell.level)[0],
            _ => f64::INFINITY,
        }
    }

    /// A leaf's node, and then its ancestors.
    fn lineage(&self, leaf: usize) -> impl Iterator<Item = &Node> {
        let first = self.leaves.get(leaf).map(|(node, _)| &self.nodes[*node]);
        std::iter::successors(first, |node| {
            (node.cell.level > 0).then(|| &self.nodes[node.parent])
        })
    }

    /// Numbers the nodes level by level, and the leaves depth first.
    fn number(&mut self, roots: &[Branch]) {
        // A branch, its parent, its first body and its first leaf.
        type Entry<'a> = (&'a Branch, usize, usize, usize);
        fn queue<'a>(
            row: &mut Vec<Entry<'a>>,
            branches: &'a [Branch],
            parent: usize,
            mut first: [usize; 2],
        ) {
            for branch in branches {
                row.push((branch, parent, first[0], first[1]));
                first = [first[0] + branch.bodies, first[1] + branch.leaves];
            }
        }
        let mut row = Vec::new();
        queue(&mut row, roots, 0, [0, 0]);
        while !row.is_empty() {
            let nodes = self.nodes.len()..self.nodes.len() + row.len();
            let mut next = Vec::new();
            let mut largest: f64 = 0.0;
            for (index, (branch, parent, body, leaf)) in nodes.clone().zip(row) {
                let held = leaf..leaf + branch.held.div_ceil(LEAF);
                for (slot, start) in held.clone().zip((body..).step_by(LEAF)) {
                    self.leaves[slot] = (index, start..(start + LEAF).min(body + branch.held));
                }
                let first_child = nodes.end + next.len();
                queue(
                    &mut next,
                    &branch.children,
                    index,
                    [body + branch.held, held.end],
                );
                largest = largest.max(branch.largest);
                self.nodes.push(Node {
                    cell: branch.cell,
                    parent,
                    quadrant: branch.quadrant,
                    children: first_child..first_child + branch.children.len(),
                    held,
                    end: leaf + branch.leaves,
                    colleagues: Vec::new(),
                });
            }
            let margin = 2.0 * largest / self.chart.widths(self.levels.len())[0];
            self.levels.push(Level { nodes, margin });
            row = next;
        }
    }

    fn find_colleagues(&mut self) {
        for level in 0..self.levels.len() {
            let range = self.levels[level].nodes.clone();
            let touching = |index: usize| -> Vec<u32> {
                if level == 0 {
                    return range.clone().map(|root| root as u32).collect();
                }
                let cell = self.nodes[index].cell;
                let cousins =
                    cousins(&self.nodes, index).filter(|&c| self.nodes[c].cell.touches(cell));
                cousins.map(|cousin| cousin as u32).collect()
            };
            let lists: Vec<_> = range.clone().into_par_iter().map(touching).collect();
            for (node, list) in self.nodes[range].iter_mut().zip(lists) {
                node.colleagues = list;
            }
        }
    }
}

fn grow(chart: &Chart, cell: Cell, quadrant: usize, items: &mut [Item], capacity: usize) -> Branch {
    let bodies = items.len();
    let largest = items.iter().map(|item| item.radius).fold(0.0, f64::max);
    let fits = chart.widths(cell.level + 1)[0] / ROOM;
    let mut held = partition(items, |item| item.radius > fits);
    if bodies - held <= capacity || cell.level == DEEPEST {
        held = bodies;
    }
    let (own, rest) = items.split_at_mut(held);
    arrange(own);

    let middle = chart.middle(cell);
    fn halve(items: &mut [Item], axis: usize, at: f64) -> [&mut [Item]; 2] {
        let lower = partition(items, |item| item.at[axis] < at);
        items.split_at_mut(lower).into()
    }
    let [[a, b], [c, d]] = halve(rest, 1, middle[1]).map(|half| halve(half, 0, middle[0]));
    let children: Vec<Branch> = [a, b, c, d]
        .into_par_iter()
        .enumerate()
        .with_min_len(if bodies > 2000 { 1 } else { 4 })
        .filter(|(_, items)| !items.is_empty())
        .map(|(quadrant, items)| grow(chart, cell.child(quadrant), quadrant, items, capacity))
        .collect();
    let leaves = held.div_ceil(LEAF) + children.iter().map(|child| child.leaves).sum::<usize>();
    Branch {
        cell,
        quadrant,
        held,
        largest,
        children,
        bodies,
        leaves,
    }
}

/// Moves the items that satisfy `first` to the front, and counts them.
fn partition(items: &mut [Item], first: impl Fn(&Item) -> bool) -> usize {
    let mut count = 0;
    for index in 0..items.len() {
        let keep = first(&items[index]);
        items.swap(count, index);
        count += usize::from(keep);
    }
    count
}

/// Orders items by repeated halving, so that aligned runs are compact.
fn arrange(items: &mut [Item]) {
    if items.len() <= RUN {
        return;
    }
    let extent = |axis: usize| {
        let along = || items.iter().map(|item| item.at[axis]);
        along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min)
    };
    let axis = usize::from(extent(1) > extent(0));
    let middle = (items.len() / 2).next_multiple_of(RUN);
    items.select_nth_unstable_by(middle, |a, b| a.at[axis].total_cmp(&b.at[axis]));
    let (lower, upper) = items.split_at_mut(middle);
    arrange(lower);
    arrange(upper);
}
