//! A binary tree of groups of pores, each group a unit charge shared out by capacity.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use poreflux_kernels::Kernel;

use crate::surface::{Vector, dot, length, minus};

/// The share of two groups' spreads that softens their distance. Chosen for the fewest iterations.
const SOFTENING: f64 = 0.05;

/// Groups are numbered depth first, so a group's first part follows it.
#[derive(Clone, Copy, Default)]
pub struct Group {
    centre: Vector,
    /// The radius of a ball about the centre that holds it, and the balls of its parts.
    reach: f64,
    /// The mean squared distance of its charge from the centre.
    spread: f64,
    /// The largest spread of it or its parts. Unlike the reach, a stray pore barely changes it.
    width: f64,
    /// The sum of its pores' fluxes, if each stood alone.
    pub capacity: f64,
    pub energy: f64,
    pub content: Content,
}

#[derive(Clone, Copy)]
pub enum Content {
    Pore(u32),
    /// How many places after the group its second part comes.
    Parts(u32),
}

impl Default for Content {
    fn default() -> Self {
        Self::Pore(0)
    }
}

impl Group {
    pub fn pore(pore: usize, centre: Vector, radius: f64, capacity: f64) -> Self {
        let (spread, content) = (radius * radius * 2.0 / 3.0, Content::Pore(pore as u32));
        Self {
            centre,
            reach: radius,
            spread,
            width: spread,
            capacity,
            energy: capacity.recip(),
            content,
        }
    }

    /// The parts of this group, which has the number `index`.
    pub fn parts(&self, index: usize) -> Option<[usize; 2]> {
        match self.content {
            Content::Pore(_) => None,
            Content::Parts(step) => Some([index + 1, index + step as usize]),
        }
    }

    /// The energy between two groups. A little softening guards against centres that nearly meet.
    pub fn mutual(&self, other: &Self, kernel: &dyn Kernel) -> f64 {
        let offset = minus(self.centre, other.centre);
        kernel.on_surface((dot(offset, offset) + SOFTENING * (self.spread + other.spread)).sqrt())
            / TAU
    }

    fn join(a: &Self, b: &Self, step: usize, kernel: &dyn Kernel) -> Self {
        let capacity = a.capacity + b.capacity;
        let (u, v) = (a.capacity / capacity, b.capacity / capacity);
        let offset = minus(b.centre, a.centre);
        let distance = length(offset);
        let spread = u * a.spread + v * b.spread + u * v * distance * distance;
        Self {
            centre: [0, 1, 2].map(|i| a.centre[i] + v * offset[i]),
            reach: (a.reach + v * distance).max(b.reach + u * distance),
            spread,
            width: spread.max(a.width).max(b.width),
            capacity,
            energy: u * u * a.energy + v * v * b.energy + 2.0 * u * v * a.mutual(b, kernel),
            content: Content::Parts(step as u32),
        }
    }
}

/// Fills the 2n − 1 `groups` of n `pores`, by halving the longest side of their box.
pub fn grow(kernel: &dyn Kernel, pores: &mut [Group], groups: &mut [Group]) {
    if let [pore] = pores {
        groups[0] = *pore;
        return;
    }
    let (mut low, mut high) = ([f64::MAX; 3], [f64::MIN; 3]);
    for Group { centre, .. } in &*pores {
        (low, high) = (
            [0, 1, 2].map(|i| low[i].min(centre[i])),
            [0, 1, 2].map(|i| high[i].max(centre[i])),
        );
    }
    let sides = minus(high, low);
    let axis = (1..3).fold(0, |best, axis| {
        if sides[axis] > sides[best] {
            axis
        } else {
            best
        }
    });
    let (middle, mut count) = (low[axis] + 0.5 * sides[axis], 0);
    for index in 0..pores.len() {
        if pores[index].centre[axis] < middle {
            pores.swap(count, index);
            count += 1;
        }
    }
    let (count, large) = (count.clamp(1, pores.len() - 1), pores.len() > 2000);
    let ((lower, upper), (first, second)) = (
        pores.split_at_mut(count),
        groups[1..].split_at_mut(2 * count - 1),
    );
    if large {
        rayon::join(
            || grow(kernel, lower, first),
            || grow(kernel, upper, second),
        );
    } else {
        grow(kernel, lower, first);
        grow(kernel, upper, second);
    }
    groups[0] = Group::join(&groups[1], &groups[2 * count], 2 * count, kernel);
}

/// Groups are split from the widest down. These are the nearest that are whole at `index`'s turn.
pub fn neighbours(groups: &[Group], index: usize, count: usize) -> Vec<usize> {
    let own = &groups[index];
    // The bits of distances that are not negative sort as the distances do.
    let entry = |other: usize| {
        let distance = (length(minus(groups[other].centre, own.centre)) + own.reach
            - groups[other].reach)
            .max(0.0);
        std::cmp::Reverse((distance.to_bits(), other))
    };
    let (mut open, mut found) = (BinaryHeap::from([entry(0)]), Vec::with_capacity(count));
    while let Some(std::cmp::Reverse((_, other))) = open.pop().filter(|_| found.len() < count) {
        let earlier = groups[other]
            .width
            .total_cmp(&own.width)
            .then(index.cmp(&other));
        match groups[other].parts(other) {
            _ if other == index => {}
            Some(parts) if earlier == Ordering::Greater => open.extend(parts.map(entry)),
            _ => found.push(other),
        }
    }
    found
}
