//! What fixes a block, and the choice of quadrature for it.

use std::collections::BTreeMap;
use std::sync::Arc;

use poreflux_basis::modes::slots;
use poreflux_kernels::Kernel;
use rayon::prelude::*;

use super::product::{self, DiscRule, RuleSize};
use super::table::Table;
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
    e_folds: u8,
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
        let e_folds = (-accuracy.ln()).ceil().clamp(5.0, 35.0) as u8;
        // Distances that differ far below the accuracy share a block. A small pore beside a large
        // one feels the distance on its own scale.
        let ratio = span.distance / f64::from_bits(radii[1]);
        let kept = 1.443 * f64::from(e_folds) + ratio.log2() + 8.0;
        let grain = 1u64 << (52.0 - kept).max(0.0) as u32;
        let distance = (span.distance.to_bits() + grain / 2) & !(grain - 1);
        (
            Self {
                radii,
                distance,
                degrees,
                e_folds,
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

    fn accuracy(&self) -> f64 {
        (-f64::from(self.e_folds)).exp()
    }

    /// The fastest quadrature, if `sharers` blocks have the same larger pore. Costs are in
    /// nanoseconds, roughly.
    fn quadrature(&self, curvature: Curvature, sharers: usize) -> Quadrature {
        let span = self.span(curvature);
        let degrees = self.degrees.map(usize::from);
        let [rows, columns] = degrees.map(|degree| slots(degree) as f64);
        let sizes = [0, 1].map(|side| RuleSize::new(&span, side, degrees[side], self.e_folds));
        let size = RuleSize::against_table(&span, degrees, self.e_folds);
        let square = f64::from(self.e_folds).powi(2);
        let table = 7e4 * square / sharers as f64;
        let product = sizes[0].points()
            * (sizes[1].points() * (10.0 + 0.2 * columns) + 0.2 * rows * columns)
            + sizes[0].bytes();
        let tabulated = table + size.points() * (300.0 + rows * (6.0 + 0.2 * columns));
        let graded = table + square * (1e4 + 5.0 * rows) + 200.0 * rows * columns;
        let options = [
            (
                product,
                sizes[0].bytes().max(sizes[1].bytes()),
                Quadrature::Product(sizes),
            ),
            (
                tabulated,
                24.0 * size.points() * rows.max(columns),
                Quadrature::Tabulated(size),
            ),
        ];
        let fitting = options
            .into_iter()
            .filter(|option| option.0 < graded && option.1 <= LARGEST_RULE);
        fitting
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(Quadrature::Graded, |option| option.2)
    }
}

#[derive(Clone, Copy)]
enum Quadrature {
    /// A smooth rule on each pore.
    Product([RuleSize; 2]),
    /// The larger pore's table, and a smooth rule on the other.
    Tabulated(RuleSize),
    /// That table, and a rule graded toward the contact.
    Graded,
}

impl Quadrature {
    fn sizes(&self) -> &[RuleSize] {
        match self {
            Self::Product(sizes) => sizes,
            Self::Tabulated(size) => std::slice::from_ref(size),
            Self::Graded => &[],
        }
    }
}

/// Builds the blocks of sorted recipes in parallel, and calls `done` after each.
pub fn build(
    kernel: &dyn Kernel,
    recipes: &[Recipe],
    monitor: &Monitor,
    done: impl Fn() + Sync,
) -> Result<Vec<Block>, SolveError> {
    let curvature = Curvature::of(kernel.side());
    let plan = |group: &[Recipe]| -> Vec<(Recipe, Quadrature)> {
        group
            .par_iter()
            .map(|recipe| (*recipe, recipe.quadrature(curvature, group.len())))
            .collect()
    };
    let groups: Vec<_> = recipes
        .par_chunk_by(|a, b| a.radii[0] == b.radii[0])
        .map(plan)
        .collect();
    // Small rules serve many pairs. Large ones are made as needed, and not kept.
    let mut sizes: Vec<RuleSize> = groups
        .iter()
        .flatten()
        .flat_map(|plan| plan.1.sizes())
        .copied()
        .collect();
    sizes.par_sort_unstable();
    let shared = sizes
        .par_chunk_by(|a, b| a == b)
        .filter(|uses| uses.len() > 1 && uses[0].bytes() < 3e4 * uses.len() as f64);
    let rules: BTreeMap<_, _> = shared
        .map(|uses| (uses[0], Arc::new(DiscRule::new(uses[0]))))
        .collect();
    let rule = |size: RuleSize| {
        rules
            .get(&size)
            .cloned()
            .unwrap_or_else(|| Arc::new(DiscRule::new(size)))
    };

    let of_group = |group: &Vec<(Recipe, Quadrature)>| -> Result<Vec<Block>, SolveError> {
        let users = || {
            group
                .iter()
                .filter(|plan| !matches!(plan.1, Quadrature::Product(_)))
                .map(|plan| plan.0)
        };
        let spans: Vec<Span> = users().map(|recipe| recipe.span(curvature)).collect();
        let accuracy = users().map(|recipe| recipe.accuracy()).fold(1.0, f64::min);
        let degree = users().map(|recipe| usize::from(recipe.degrees[0])).max();
        let table = degree
            .map(|degree| Table::new(kernel, &spans, degree, accuracy, monitor))
            .transpose()?;
        let block = |scratch: &mut _, &(recipe, quadrature): &(Recipe, Quadrature)| {
            monitor.check()?;
            let span = recipe.span(curvature);
            let degrees = recipe.degrees.map(usize::from);
            let table = || table.as_ref().expect("it was made for these recipes");
            let entries = match quadrature {
                Quadrature::Product([a, b]) => {
                    product::block(kernel, &span, [&rule(a), &rule(b)], scratch)
                }
                Quadrature::Tabulated(size) => table().block(&span, degrees[0], &rule(size)),
                Quadrature::Graded => {
                    contact::block(table(), &span, degrees, recipe.accuracy(), monitor)?
                }
            };
            done();
            Ok(Block { entries, degrees })
        };
        let longest = (recipes.len() / 1000).clamp(1, 64);
        group
            .par_iter()
            .with_max_len(longest)
            .map_init(Default::default, block)
            .collect()
    };
    let blocks: Vec<_> = groups
        .par_iter()
        .with_max_len(1)
        .map(of_group)
        .collect::<Result<_, _>>()?;
    Ok(blocks.into_iter().flatten().collect())
}
