//! The pairs whose blocks are stored, each cut to the degrees that its distance needs.

use std::f64::consts::FRAC_2_PI;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_complex::Complex64;
use poreflux_basis::modes::{self, slots, turn};
use poreflux_kernels::Kernel;
use rayon::prelude::*;

use super::pair::{self, Block, Parities, Recipe};
use super::{Density, ModeWeights, Survey};
use crate::SolveError;
use crate::calibration::blocks::{CUT, ROUGHEST};
use crate::monitor::Monitor;
use crate::sites::{Sites, Span, facing};
use crate::space::{self, Space};
use crate::surface::{length, minus};

/// What a link and its block keep, apart from the entries.
pub const BYTES_PER_LINK: u64 = 200;

/// One site as felt by one pore.
pub struct Link {
    pub site: u32,
    block: u32,
    /// The side that the pore takes in the block.
    side: u8,
    /// The direction from the pore to the site, and from the site to the pore.
    phases: [Complex64; 2],
    /// The degrees that it takes, on the pore and on the site, to gain a factor e in accuracy.
    paces: [f32; 2],
}

/// The blocks to be built, so that their cost is known first.
pub struct BlockPlan {
    wanted: Vec<(Recipe, usize)>,
    distinct: Vec<Recipe>,
}

#[derive(Default)]
pub struct Links {
    links: Vec<Link>,
    starts: Vec<usize>,
    recipes: Vec<Recipe>,
    blocks: Vec<Block>,
}

/// Room for the modes of both ends of a link.
#[derive(Default)]
pub struct Scratch([Vec<Complex64>; 2]);

impl BlockPlan {
    /// `precision` is, for each leaf, the highest level near it over the error allowed.
    pub fn new(
        sites: &Sites,
        weights: &ModeWeights,
        survey: &Survey,
        space: &Space,
        precision: &[f64],
    ) -> Self {
        let stored = |pore: usize| {
            let stored = &survey.stored[survey.starts[pore]..survey.starts[pore + 1]];
            stored.iter().map(|&site| &sites.all[site as usize])
        };
        let accuracies = sites.map_pores(|leaf, pore| {
            let centre = sites.pore(pore).centre;
            let crowding: f64 = stored(pore)
                .map(|site| site.radius / length(minus(site.centre, centre)))
                .sum();
            (FRAC_2_PI * crowding * precision[leaf])
                .max(ROUGHEST.recip())
                .recip()
        });
        let accuracies = &accuracies;
        let recipes = |pore: usize| {
            stored(pore).map(move |site| {
                let span = Span::between(sites.curvature, sites.pore(pore), site);
                let accuracy = accuracies[pore].min(accuracies[site.pore]);
                let degree = |side: usize, pore: usize| {
                    let decay = span.approach(side).decay;
                    let matters = |&l: &usize| {
                        decay.powi(l as i32) * weights.weight(pore, l) > CUT * accuracy
                    };
                    (1..=space.degree(pore)).take_while(matters).count() as u8
                };
                Recipe::new(&span, [degree(0, pore), degree(1, site.pore)], accuracy)
            })
        };
        let wanted: Vec<_> = (0..sites.len())
            .into_par_iter()
            .flat_map_iter(recipes)
            .collect();
        let mut distinct: Vec<_> = wanted.iter().map(|wanted| wanted.0).collect();
        distinct.par_sort_unstable();
        distinct.dedup();
        distinct.shrink_to_fit();
        Self { wanted, distinct }
    }

    pub fn bytes(&self) -> u64 {
        let entries: usize = self.distinct.iter().map(Recipe::entries).sum();
        (entries * size_of::<Complex64>()) as u64 + self.wanted.len() as u64 * BYTES_PER_LINK
    }

    /// The entries that one application of all links reads.
    pub fn work(&self) -> u64 {
        self.wanted
            .iter()
            .map(|wanted| wanted.0.entries() as u64)
            .sum()
    }

    /// Builds the blocks, except those that `previous` has.
    pub fn build(
        self,
        sites: &Sites,
        kernel: &dyn Kernel,
        survey: &Survey,
        previous: Links,
        monitor: &Monitor,
    ) -> Result<Links, SolveError> {
        let recipes = self.distinct;
        let mut blocks: Vec<Option<Block>> = recipes.iter().map(|_| None).collect();
        for (recipe, block) in previous.recipes.into_iter().zip(previous.blocks) {
            if let Ok(index) = recipes.binary_search(&recipe) {
                blocks[index] = Some(block);
            }
        }
        let missing: Vec<_> = recipes
            .iter()
            .zip(&blocks)
            .filter(|(_, block)| block.is_none())
            .map(|(r, _)| *r)
            .collect();
        let (done, step) = (AtomicUsize::new(0), missing.len() / 200 + 1);
        let report = || {
            let done = done.fetch_add(1, Relaxed);
            if done.is_multiple_of(step) {
                monitor.report("close pairs", done as f64 / missing.len() as f64);
            }
        };
        let mut built = pair::build(kernel, &missing, monitor, report)?.into_iter();
        let blocks = blocks
            .into_iter()
            .filter_map(|block| block.or_else(|| built.next()))
            .collect();

        let link = |pore: usize, index: usize| {
            let (site, (recipe, side)) = (survey.stored[index], self.wanted[index]);
            let span = Span::between(sites.curvature, sites.pore(pore), &sites.all[site as usize]);
            let block = recipes.partition_point(|other| *other < recipe) as u32;
            Link {
                site,
                block,
                side: side as u8,
                phases: facing(sites.pore(pore), &sites.all[site as usize]),
                paces: [0, 1].map(|side| span.approach(side).decay.ln().abs().recip() as f32),
            }
        };
        let link = &link;
        let of_pore = |pore: usize| {
            (survey.starts[pore]..survey.starts[pore + 1]).map(move |index| link(pore, index))
        };
        let links = (0..sites.len())
            .into_par_iter()
            .flat_map_iter(of_pore)
            .collect();
        Ok(Links {
            links,
            starts: survey.starts.clone(),
            recipes,
            blocks,
        })
    }
}

impl Links {
    pub fn of(&self, pore: usize) -> &[Link] {
        &self.links[self.starts[pore]..self.starts[pore + 1]]
    }

    pub fn count(&self) -> usize {
        self.links.len()
    }

    /// The degrees that a link reaches, on its pore and on its site.
    pub fn degrees(&self, link: &Link) -> [usize; 2] {
        let (degrees, side) = (
            self.blocks[link.block as usize].degrees,
            usize::from(link.side),
        );
        [degrees[side], degrees[1 - side]]
    }

    /// The potential of the site's density `modes`, tested on the pore, up to two degrees that the
    /// link reaches.
    pub fn apply<'a>(
        &self,
        link: &Link,
        [own, other]: [usize; 2],
        modes: &[Complex64],
        Scratch([source, tested]): &'a mut Scratch,
    ) -> &'a [Complex64] {
        let [toward, back] = link.phases;
        source.clear();
        source.extend_from_slice(&modes[..slots(other)]);
        tested.resize(slots(own), Complex64::ZERO);
        turn(source, other, back.conj());
        self.blocks[link.block as usize].apply(link.side.into(), source, tested);
        turn(tested, own, toward);
        tested
    }

    /// Adds the potential of all links to `tested`. `precision` is as for [`BlockPlan::new`].
    pub fn add(
        &self,
        density: &Density,
        precision: &[f64],
        tested: &mut [Complex64],
        monitor: &Monitor,
    ) {
        let sites = density.sites;
        // Short runs: a few touching pores can outweigh all others.
        let length = (sites.len() / 256).clamp(1, 64);
        let run = |index: usize| index * length..sites.len().min((index + 1) * length);
        let parts = density
            .space
            .split(tested, (0..sites.len().div_ceil(length)).map(run));
        parts
            .enumerate()
            .for_each_init(Scratch::default, |scratch, (index, mut part)| {
                for pore in
                    run(index).filter(|&pore| !self.of(pore).is_empty() && monitor.goes_on())
                {
                    let log_precision = precision[sites.leaf_of(pore)].max(1.0).ln() as f32;
                    for link in self.of(pore) {
                        let reach = self.degrees(link);
                        let degrees = [0, 1].map(|side| {
                            reach[side].min((log_precision * link.paces[side]) as usize)
                        });
                        let source = density.of(sites.all[link.site as usize].pore);
                        space::add_all(
                            part.of(pore),
                            1.0,
                            self.apply(link, degrees, source, scratch),
                        );
                    }
                }
            });
    }

    /// Calls `add` with each slot of the pore, each of the site, and the cosine row and sine row
    /// of the 2 × 2 matrix between them.
    pub fn each_entry(&self, link: &Link, mut add: impl FnMut(usize, usize, [Complex64; 2])) {
        let (block, degrees) = (&self.blocks[link.block as usize], self.degrees(link));
        let [rows, columns] = [0, 1].map(|end| {
            let powers: Vec<Complex64> = modes::phases(link.phases[end])
                .take(degrees[end] + 1)
                .collect();
            modes::each(degrees[end])
                .map(|(order, _)| powers[order])
                .collect::<Vec<_>>()
        });
        for (row, here) in rows.iter().enumerate() {
            for (column, there) in columns.iter().enumerate() {
                let Parities { even, odd } = block.entry(link.side.into(), row, column);
                let (cosine, sine) = (even * there, odd * Complex64::I * there);
                add(
                    row,
                    column,
                    [
                        here.re * cosine - here.im * sine,
                        here.im * cosine + here.re * sine,
                    ],
                );
            }
        }
    }
}
