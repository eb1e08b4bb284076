//! What fixes a block, and the choice of quadrature for it.

use std::collections::BTreeMap;

use poreflux_basis::modes::slots;
use poreflux_kernels::Kernel;
use rayon::prelude::*;

use super::product::{self, DiscRule, RuleSize};
use super::{Block, contact};
use crate::SolveError;
use crate::monitor::Monitor;
use crate::sites::Span;
use crate::surface::Curvature;

/// The most bytes in a smooth rule, which no memory check counts.
const LARGEST_RULE: f64 = 3e7;

/// All that fixes a block. The larger pore is the first, and lengths are kept as bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Recipe {
    radii: [u64; 2],
    distance: u64,
    pub degrees: [u8; 2],
    /// The natural logarithm of 1/accuracy.
    log_precision: u8,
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
        let log_precision = (-accuracy.ln()).ceil().clamp(5.0, 35.0) as u8;
        // Distances that differ far below the accuracy share a block. A small pore beside a large
        // one feels the distance on its own scale.
        let ratio = span.distance / f64::from_bits(radii[1]);
        let kept = 1.443 * f64::from(log_precision) + ratio.log2() + 8.0;
        let grain = 1u64 << (52.0 - kept).max(0.0) as u32;
        let distance = (span.distance.to_bits() + grain / 2) & !(grain - 1);
        (
            Self {
                radii,
                distance,
                degrees,
                log_precision,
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

    fn span(&self, curvature: Curvature) -> Span {
        Span {
            radii: self.radii.map(f64::from_bits),
            distance: f64::from_bits(self.distance),
            curvature,
        }
    }

    /// The smooth rules, unless the method for pores in contact is faster or far smaller.
    fn rules(&self, curvature: Curvature) -> Option<[RuleSize; 2]> {
        let span = self.span(curvature);
        let sizes = [0, 1]
            .map(|side| RuleSize::new(&span, side, self.degrees[side].into(), self.log_precision));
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
        let by_contact =
            8e4 * f64::from(self.log_precision).powi(2) + 200.0 * self.entries() as f64;
        (by_rules < by_contact).then_some(sizes)
    }
}

/// Builds the blocks in parallel, and calls `done` after each.
pub fn build(
    kernel: &dyn Kernel,
    recipes: &[Recipe],
    monitor: &Monitor,
    done: impl Fn() + Sync,
) -> Result<Vec<Block>, SolveError> {
    let curvature = Curvature::of(kernel.side());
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
        monitor.check()?;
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
                product::block(kernel, &span, [a, b], scratch)
            }
            None => contact::block(
                kernel,
                &span,
                degrees,
                (-f64::from(recipe.log_precision)).exp(),
                monitor,
            )?,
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
