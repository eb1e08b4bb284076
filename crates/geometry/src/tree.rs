//! A k-d tree that finds overlapping pores in N log N.
//!
//! A pore lies within its radius or semi-major axis of its centre, on a sphere too, so the tree needs
//! only balls. Median splits keep it balanced whatever the clustering, and each node knows its
//! largest radius, so a big pore costs nothing far from itself.

use std::cmp::Ordering;
use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use crate::outline::Outline;
use crate::{Lattice, Pore, Surface};

const LEAF: usize = 16;
/// Smaller subtrees are not worth handing to another thread.
const PARALLEL: usize = 2048;

/// A pore, or one of its periodic images.
#[derive(Clone, Copy)]
struct Ball {
    centre: [f64; 3],
    radius: f64,
    pore: usize,
}

/// The box around a node's centres, and its largest radius.
#[derive(Clone, Copy, Default)]
struct Bounds {
    low: [f64; 3],
    high: [f64; 3],
    radius: f64,
}

// Plain comparisons are single instructions where `f64::min` is not, and nothing here is NaN.
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Bounds {
    fn of(ball: &Ball) -> Self {
        Self {
            low: ball.centre,
            high: ball.centre,
            radius: ball.radius,
        }
    }

    fn around<'a>(balls: impl Iterator<Item = &'a Ball>) -> Self {
        balls.map(Self::of).reduce(Self::union).unwrap_or_default()
    }

    fn union(mut self, other: Self) -> Self {
        for k in 0..3 {
            self.low[k] = lesser(self.low[k], other.low[k]);
            self.high[k] = greater(self.high[k], other.high[k]);
        }
        self.radius = greater(self.radius, other.radius);
        self
    }

    fn width(&self, axis: usize) -> f64 {
        self.high[axis] - self.low[axis]
    }

    fn size(&self) -> f64 {
        self.width(0) + self.width(1) + self.width(2) + 4.0 * self.radius
    }

    fn reaches(&self, other: &Self) -> bool {
        let mut squared = 0.0;
        for k in 0..3 {
            let apart = greater(self.low[k] - other.high[k], other.low[k] - self.high[k]);
            squared += greater(apart, 0.0).powi(2);
        }
        squared < (self.radius + other.radius).powi(2)
    }
}

/// A subtree. Nodes are stored in preorder, and all leaves are at the same depth.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) id: usize,
    nodes: usize,
    start: usize,
    len: usize,
}

impl Node {
    pub(crate) fn children(self) -> Option<[Self; 2]> {
        let nodes = self.nodes / 2;
        let half = self.len / 2;
        let child = |id, start, len| Self {
            id,
            nodes,
            start,
            len,
        };
        (nodes > 0).then(|| {
            [
                child(self.id + 1, self.start, half),
                child(self.id + 1 + nodes, self.start + half, self.len - half),
            ]
        })
    }

    fn balls(self) -> Range<usize> {
        self.start..self.start + self.len
    }
}

/// Receives the overlapping pairs that a search finds.
pub(crate) trait Visitor {
    /// Whether pairs between these two nodes could still tell it something.
    fn wants(&mut self, _a: Node, _b: Node) -> bool {
        true
    }

    fn overlap(&mut self, a: usize, b: usize) -> ControlFlow<[usize; 2]>;
}

struct StopAtFirst;

impl Visitor for StopAtFirst {
    fn overlap(&mut self, a: usize, b: usize) -> ControlFlow<[usize; 2]> {
        ControlFlow::Break([a, b])
    }
}

pub(crate) struct Tree<'a, O = Pore> {
    surface: &'a Surface,
    pores: &'a [O],
    balls: Vec<Ball>,
    bounds: Vec<Bounds>,
}

impl<'a, O: Outline> Tree<'a, O> {
    /// `pores` is not empty, and none is much wider than a periodic cell.
    pub(crate) fn new(surface: &'a Surface, pores: &'a [O]) -> Self {
        let mut balls = match surface {
            Surface::Periodic(lattice) => with_images(lattice, pores),
            _ => (pores
                .par_iter()
                .with_min_len(PARALLEL)
                .map(O::cover)
                .enumerate())
            .map(|(pore, Pore { centre, radius })| Ball {
                centre,
                radius,
                pore,
            })
            .collect(),
        };
        let leaves = balls.len().div_ceil(LEAF).next_power_of_two();
        let mut bounds = vec![Bounds::default(); 2 * leaves - 1];
        split(&mut balls, &mut bounds);
        Self {
            surface,
            pores,
            balls,
            bounds,
        }
    }

    pub(crate) fn root(&self) -> Node {
        Node {
            id: 0,
            nodes: self.bounds.len(),
            start: 0,
            len: self.balls.len(),
        }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.bounds.len()
    }

    pub(crate) fn pores_in(&self, node: Node) -> impl Iterator<Item = usize> {
        self.balls[node.balls()].iter().map(|ball| ball.pore)
    }

    /// Some overlapping pair in `node`, if there is one.
    ///
    /// Two halves are compared only once each is free of overlaps. Pores that do not overlap
    /// cannot crowd together, and that bounds the work.
    pub(crate) fn any_overlap(&self, node: Node) -> Option<[usize; 2]> {
        let Some([left, right]) = node.children() else {
            return self.within(node, &mut StopAtFirst).break_value();
        };
        let inside = if node.len >= PARALLEL {
            let (a, b) = rayon::join(|| self.any_overlap(left), || self.any_overlap(right));
            a.or(b)
        } else {
            self.any_overlap(left).or_else(|| self.any_overlap(right))
        };
        inside.or_else(|| self.between(left, right, &mut StopAtFirst).break_value())
    }

    /// Visits every overlapping pair in `node`, the lower index first.
    pub(crate) fn within(&self, node: Node, visitor: &mut impl Visitor) -> ControlFlow<[usize; 2]> {
        let Some([left, right]) = node.children() else {
            let balls = &self.balls[node.balls()];
            return (1..balls.len())
                .try_for_each(|k| self.against(&balls[k], &balls[..k], visitor));
        };
        self.within(left, visitor)?;
        self.within(right, visitor)?;
        self.between(left, right, visitor)
    }

    /// Visits the overlapping pairs with one pore in `a` and one in `b`.
    pub(crate) fn between(
        &self,
        a: Node,
        b: Node,
        visitor: &mut impl Visitor,
    ) -> ControlFlow<[usize; 2]> {
        let around_a = &self.bounds[a.id];
        let around_b = &self.bounds[b.id];
        if !around_a.reaches(around_b) || !visitor.wants(a, b) {
            return ControlFlow::Continue(());
        }
        let (halves, other) = match (a.children(), b.children()) {
            (None, None) => {
                let others = &self.balls[b.balls()];
                return (self.balls[a.balls()].iter())
                    .filter(|ball| Bounds::of(ball).reaches(around_b))
                    .try_for_each(|ball| self.against(ball, others, visitor));
            }
            (Some(halves), None) => (halves, b),
            (Some(halves), Some(_)) if around_a.size() >= around_b.size() => (halves, b),
            (_, Some(halves)) => (halves, a),
        };
        self.between(halves[0], other, visitor)?;
        self.between(halves[1], other, visitor)
    }

    fn against(
        &self,
        ball: &Ball,
        others: &[Ball],
        visitor: &mut impl Visitor,
    ) -> ControlFlow<[usize; 2]> {
        for other in others {
            let [x, y, z] = [0, 1, 2].map(|k| ball.centre[k] - other.centre[k]);
            if x * x + y * y + z * z < (ball.radius + other.radius).powi(2) {
                let (a, b) = (ball.pore.min(other.pore), ball.pore.max(other.pore));
                if a != b
                    && self.pores[a]
                        .contact(&self.pores[b], self.surface)
                        .overlaps()
                {
                    visitor.overlap(a, b)?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}

fn split(balls: &mut [Ball], bounds: &mut [Bounds]) {
    let nodes = bounds.len() / 2;
    if nodes == 0 {
        bounds[0] = Bounds::around(balls.iter());
        return;
    }
    let len = balls.len();
    let half = balls.len() / 2;
    // A sample finds the widest axis well enough, and spares a pass over the pores.
    let sample = Bounds::around(balls.iter().step_by((len.isqrt() / 2) | 1));
    let wider = |a, b| {
        if sample.width(b) > sample.width(a) {
            b
        } else {
            a
        }
    };
    let axis = wider(wider(0, 1), 2);
    balls.select_nth_unstable_by(half, |a, b| {
        if a.centre[axis] < b.centre[axis] {
            Ordering::Less
        } else if a.centre[axis] > b.centre[axis] {
            Ordering::Greater
        } else {
            Ordering::Equal
        }
    });
    let (left, right) = balls.split_at_mut(half);
    let (left_bounds, right_bounds) = bounds[1..].split_at_mut(nodes);
    if len >= PARALLEL {
        rayon::join(|| split(left, left_bounds), || split(right, right_bounds));
    } else {
        split(left, left_bounds);
        split(right, right_bounds);
    }
    bounds[0] = bounds[1].union(bounds[1 + nodes]);
}

/// Each pore moved into the cell, and its images within a diameter of the cell.
///
/// Overlapping pores are less than the larger one's diameter apart, so that one has the image.
fn with_images(lattice: &Lattice, pores: &[impl Outline]) -> Vec<Ball> {
    let cells_per_length = (lattice.reciprocal()).map(|[x, y]| x.hypot(y) / std::f64::consts::TAU);
    let mut balls = Vec::with_capacity(pores.len());
    for (pore, Pore { centre, radius }) in pores.iter().map(Outline::cover).enumerate() {
        let point = [centre[0], centre[1]];
        let coordinates = lattice.coordinates(point);
        let [along, across] = [0, 1].map(|k| {
            let margin = 2.0 * radius * cells_per_length[k];
            let home = -coordinates[k].floor();
            let inside = coordinates[k] + home;
            (home + (-margin - inside).ceil()) as i64
                ..=(home + (1.0 + margin - inside).floor()) as i64
        });
        for m in along {
            for n in across.clone() {
                let [x, y] = lattice.translate(point, [m as f64, n as f64]);
                balls.push(Ball {
                    centre: [x, y, 0.0],
                    radius,
                    pore,
                });
            }
        }
    }
    balls
}
