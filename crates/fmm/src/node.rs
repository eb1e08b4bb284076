//! The cells that a tree holds, numbered level by level.

use std::ops::Range;

use crate::cell::Cell;

pub(crate) struct Node {
    pub cell: Cell,
    pub parent: usize,
    pub quadrant: usize,
    pub children: Range<usize>,
    /// The leaves that it holds itself: all its bodies, or those too large for its children.
    pub held: Range<usize>,
    /// The end of its whole subtree's leaves, which start with the held ones.
    pub end: usize,
    /// The nodes of its level that it touches, itself included.
    pub colleagues: Vec<u32>,
}

pub(crate) struct Level {
    pub nodes: Range<usize>,
    /// How far bodies can stick out of a cell, as a share of its half width.
    pub margin: f64,
}

/// The children of the colleagues of a node's parent.
pub(crate) fn cousins(nodes: &[Node], node: usize) -> impl Iterator<Item = usize> {
    let uncles = nodes[nodes[node].parent].colleagues.iter();
    uncles.flat_map(|&uncle| nodes[uncle as usize].children.clone())
}
