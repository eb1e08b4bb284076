//! The block between two pores, in frames that face each other.
//!
//! There it depends only on the radii and the distance, and cosines do not couple to sines.

mod contact;
mod product;
mod span;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use poreflux_kernels::{Green, RingError};
use rayon::prelude::*;

use product::{DiscRule, RuleSize};
pub use span::{Approach, Span, facing};

use super::modes::{Pair, slots};

/// The most bytes in a smooth rule, which no memory check counts.
const LARGEST_RULE: f64 = 3e7;

/// All that fixes a block. The larger pore is the first, and lengths are kept as bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Recipe {
    radii: [u64; 2],
    distance: u64,
    pub degrees: [u8; 2],
    /// The natural logarithm of 1/accuracy.
    digits: u8,
}

pub struct Block {
    /// A row for each slot of the first pore.
    entries: Vec<Pair>,
    pub degrees: [usize; 2],
}

impl Recipe {
    /// The recipe for potentials within `accuracy` of a point charge's, and the side that the span's
    /// first pore takes in it.
    pub fn new(span: &Span, mut degrees: [u8; 2], accuracy: f64) -> (Self, usize) {
        let mut radii = span.radii.map(f64::to_bits);
        let swapped = (radii[0], degrees[0]) < (radii[1], degrees[1]);
        if swapped {
            radii.reverse();
            degrees.reverse();
        }
        let digits = (-accuracy.ln()).ceil().clamp(5.0, 35.0) as u8;
        // Distances that differ far below the accuracy share a block. A small pore beside a large
        // one feels the distance on its own scale.
        let ratio = span.distance / f64::from_bits(radii[1]);
        let kept = 1.443 * f64::from(digits) + ratio.log2() + 8.0;
        let grain = 1u64 << (52.0 - kept).max(0.0) as u32;
        let distance = (span.distance.to_bits() + grain / 2) & !(grain - 1);
        (
            Self {
                radii,
                distance,
                degrees,
                digits,
            },
            usize::from(swapped),
        )
    }

    /// The number of entries in each half of the block.
    pub fn entries(&self) -> usize {
        self.degrees
            .iter()
            .map(|&degree| slots(degree.into()))
            .product()
    }

    fn span(&self, curvature: f64) -> Span {
        Span {
            radii: self.radii.map(f64::from_bits),
            distance: f64::from_bits(self.distance),
            curvature,
        }
    }

    /// The smooth rules, unless the method for pores in contact is faster or far smaller.
    fn rules(&self, curvature: f64) -> Option<[RuleSize; 2]> {
        let span = self.span(curvature);
        let sizes =
            [0, 1].map(|side| RuleSize::new(&span, side, self.degrees[side].into(), self.digits));
        if sizes.iter().any(|size| size.bytes() > LARGEST_RULE) {
            return None;
        }
        if span.rim_decay(0) < 0.8 {
            return Some(sizes);
        }
        // Both costs are in nanoseconds, roughly.
        let by_rules = sizes[0].points()
            * sizes[1].points()
            * (10.0 + 0.2 * slots(self.degrees[1].into()) as f64)
            + sizes[0].bytes();
        let by_contact = 8e4 * f64::from(self.digits).powi(2) + 200.0 * self.entries() as f64;
        (by_rules < by_contact).then_some(sizes)
    }
}

/// Builds the blocks in parallel, and calls `done` after each.
pub fn build(
    green: Green,
    curvature: f64,
    recipes: &[Recipe],
    done: impl Fn() + Sync,
) -> Result<Vec<Block>, RingError> {
    let plans: Vec<_> = recipes
        .par_iter()
        .map(|recipe| recipe.rules(curvature))
        .collect();
    // Small rules serve many pairs. Large ones are made as needed, and not kept.
    let mut sizes: Vec<RuleSize> = plans.iter().flatten().flatten().copied().collect();
    sizes.par_sort_unstable();
    let shared = sizes
        .par_chunk_by(|a, b| a == b)
        .filter(|uses| uses.len() > 1 && uses[0].bytes() < 3e4 * uses.len() as f64);
    let rules: BTreeMap<_, _> = shared
        .map(|uses| (uses[0], DiscRule::new(uses[0])))
        .collect();

    let block = |scratch: &mut _, (recipe, plan): (&Recipe, &Option<[RuleSize; 2]>)| {
        let (span, degrees) = (recipe.span(curvature), recipe.degrees.map(usize::from));
        let entries = match plan {
            Some(sizes) => {
                let mut made = [None, None];
                let [first, second] = &mut made;
                let [a, b] = [(sizes[0], first), (sizes[1], second)].map(|(size, made)| {
                    rules
                        .get(&size)
                        .unwrap_or_else(|| made.insert(DiscRule::new(size)))
                });
                product::block(green, &span, [a, b], scratch)
            }
            None => contact::block(green, &span, degrees, (-f64::from(recipe.digits)).exp())?,
        };
        done();
        Ok(Block { entries, degrees })
    };
    recipes
        .par_iter()
        .zip(&plans)
        .with_max_len((recipes.len() / 1000).clamp(1, 64))
        .map_init(Default::default, block)
        .collect()
}

impl Block {
    /// Sets `tested` to the potential on one side, of the density `modes` on the other. Either
    /// may be shorter than the block.
    #[inline]
    pub fn apply(&self, side: usize, modes: &[Pair], tested: &mut [Pair]) {
        let rows = self.entries.chunks_exact(slots(self.degrees[1]));
        let add = |sum: Pair, entry: &Pair, x: &Pair| {
            [sum[0] + entry[0] * x[0], sum[1] + entry[1] * x[1]]
        };
        if side == 0 {
            for (row, value) in rows.zip(tested) {
                *value = row
                    .iter()
                    .zip(modes)
                    .fold([0.0; 2], |sum, (entry, x)| add(sum, entry, x));
            }
        } else {
            tested.fill([0.0; 2]);
            for (row, x) in rows.zip(modes) {
                tested
                    .iter_mut()
                    .zip(row)
                    .for_each(|(sum, entry)| *sum = add(*sum, entry, x));
            }
        }
    }

    /// The entry between a slot on one side and a slot on the other.
    pub fn entry(&self, side: usize, own: usize, other: usize) -> Pair {
        let (row, column) = if side == 0 {
            (own, other)
        } else {
            (other, own)
        };
        self.entries[row * slots(self.degrees[1]) + column]
    }
}
