//! The pairs that are too close for multipoles, each cut to the degrees that its distance needs.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_complex::Complex64;
use poreflux_basis::modes::{slots, turn};
use poreflux_kernels::Kernel;
use pulp::Arch;
use rayon::prelude::*;

use super::Density;
use super::link_plan::{Link, LinkPlan, Route};
use super::near::{NearPairs, Need};
use super::pair::factored::{self, End, Flattening, Flattenings, Rules, Sender};
use super::pair::shadows;
use super::pair::stored::{self, Block, Recipe};
use crate::calibration::blocks::PACE_MARGIN;
use crate::calibration::sums::NEGLIGIBLE;
use crate::monitor::Monitor;
use crate::sites::{Axes, Sites};
use crate::space;
use crate::{Shortfall, SolveError};

/// No pair's sum is better than this.
const FINEST_LINK: f64 = 1e-16;

#[derive(Default)]
pub struct Links {
    links: Vec<Link>,
    /// The memory that they take.
    pub bytes: u64,
    /// Which pairs these are, and what multipoles sum besides.
    pub near_pairs: NearPairs,
    recipes: Vec<Recipe>,
    blocks: Vec<Block>,
    /// `None` if the kernel is no known mixture. No link is then factored.
    rules: Option<Rules>,
    flattenings: Flattenings,
    pores: Vec<Linked>,
}

/// What a pore's links need to know of it.
struct Linked {
    axes: Axes,
    root: f64,
    arc: f64,
    /// sin²(arc/2), which is 0 on the plane.
    sigma: f64,
    degree: usize,
    /// As in [`LinkPlan`], with the accuracy as ln(1/accuracy).
    crowding: f64,
    e_folds: f64,
}

/// A link, the degrees up to which it is applied, and its site's modes in each load.
pub(super) type AppliedLink<'a> = (&'a Link, [usize; 2], &'a [Complex64]);

/// Memory that serves link after link.
#[derive(Default)]
pub struct Scratch {
    source: Vec<Complex64>,
    tested: Vec<Complex64>,
    factored: factored::Scratch,
    shadows: shadows::Scratch,
}

impl Links {
    /// Builds what the plan needs, except the blocks that `previous` has.
    pub fn new(
        plan: LinkPlan,
        sites: &Sites,
        kernel: &Arc<dyn Kernel>,
        previous: Self,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let bytes = plan.bytes();
        let LinkPlan {
            space,
            near_pairs,
            links,
            recipes,
            crowding,
            accuracies,
        } = plan;
        let blocks = previous.into_blocks(&recipes, &**kernel, monitor)?;
        let sigma = |pore: usize| (0.5 * sites.curvature.value() * sites.pore(pore).radius).powi(2);
        let mut caps = vec![None; sites.len()];
        for (pore, ends) in near_pairs.starts.windows(2).enumerate() {
            for link in links[ends[0]..ends[1]]
                .iter()
                .filter(|link| link.separation().is_some())
            {
                for pore in [pore, link.pore()] {
                    caps[pore] = Some((sigma(pore), space.degree(pore)));
                }
            }
        }
        let finest = accuracies
            .iter()
            .fold(1.0_f64, |a, b| a.min(*b))
            .max(FINEST_LINK);
        let linked = |_, pore: usize| Linked {
            axes: sites.pore(pore).axes(),
            root: sites.pore(pore).radius.sqrt(),
            arc: sites.curvature.arc(sites.pore(pore).radius),
            sigma: sigma(pore),
            degree: space.degree(pore),
            crowding: crowding[pore],
            e_folds: -accuracies[pore].max(FINEST_LINK).ln(),
        };
        Ok(Self {
            rules: Rules::new(kernel.clone(), links.iter().filter_map(Link::separation)),
            flattenings: Flattenings::new(&caps, finest),
            pores: if links.is_empty() {
                Vec::new()
            } else {
                sites.map_pores(linked)
            },
            links,
            bytes,
            near_pairs,
            recipes,
            blocks,
        })
    }

    /// The blocks of sorted recipes: its own where it has them, and otherwise new ones.
    fn into_blocks(
        self,
        recipes: &[Recipe],
        kernel: &dyn Kernel,
        monitor: &Monitor,
    ) -> Result<Vec<Block>, SolveError> {
        let mut blocks: Vec<Option<Block>> = recipes.iter().map(|_| None).collect();
        for (recipe, block) in self.recipes.into_iter().zip(self.blocks) {
            if let Ok(index) = recipes.binary_search(&recipe) {
                blocks[index] = Some(block);
            }
        }
        let missing = recipes
            .iter()
            .zip(&blocks)
            .filter(|(_, block)| block.is_none());
        let missing: Vec<Recipe> = missing.map(|(recipe, _)| *recipe).collect();
        let done = AtomicUsize::new(0);
        let step = missing.len() / 200 + 1;
        let report = || {
            let done = done.fetch_add(1, Relaxed);
            if done.is_multiple_of(step) {
                monitor.report("close pairs", done as f64 / missing.len() as f64);
            }
        };
        let mut built = stored::build(kernel, &missing, monitor, report)?.into_iter();
        Ok(blocks
            .into_iter()
            .filter_map(|block| block.or_else(|| built.next()))
            .collect())
    }

    pub fn of(&self, pore: usize) -> &[Link] {
        &self.links[self.near_pairs.starts[pore]..self.near_pairs.starts[pore + 1]]
    }

    pub fn count(&self) -> usize {
        self.links.len()
    }

    fn end(&self, pore: usize, degree: usize, accuracy: f64) -> End<'_> {
        let linked = &self.pores[pore];
        let flattening = match Flattening::is_disc(linked.sigma, degree, accuracy) {
            true => Flattening::of_disc(),
            false => self.flattenings.of(pore),
        };
        // Where modes are left out, so are their like among the Bessel functions.
        let top = if degree < linked.degree {
            degree
        } else {
            degree + 2 * flattening.band
        };
        End {
            root: linked.root,
            arc: linked.arc,
            flattening,
            degrees: [degree, top],
        }
    }

    /// Adds the potential of some of a pore's links to `tested`, to e^(−`e_folds`) of its size.
    pub(super) fn add_links(
        &self,
        pore: usize,
        felt: &[AppliedLink],
        e_folds: f64,
        (tested, loads): (&mut [Complex64], usize),
        scratch: &mut Scratch,
    ) {
        let length = tested.len() / loads;
        let mut farthest = 0.0_f64;
        let mut reach = None;
        let mut shadowed = None;
        for &(link, [own, other], modes) in felt {
            match &link.route {
                Route::Factored(separation) => {
                    (farthest, reach) = (farthest.max(separation.distance), reach.max(Some(own)))
                }
                Route::Shadows(_) => shadowed = shadowed.max(Some(own)),
                Route::Stored(recipe, side) => {
                    let block = &self.blocks[self.recipes.partition_point(|other| other < recipe)];
                    let each = modes.chunks_exact(modes.len() / loads);
                    for (modes, tested) in each.zip(tested.chunks_exact_mut(length)) {
                        scratch.source.clear();
                        scratch.source.extend_from_slice(&modes[..slots(other)]);
                        scratch.tested.resize(slots(own), Complex64::ZERO);
                        turn(&mut scratch.source, other, link.phases[1].conj());
                        block.apply(usize::from(*side), &scratch.source, &mut scratch.tested);
                        turn(&mut scratch.tested, own, link.phases[0]);
                        space::add_all(tested, 1.0, &scratch.tested);
                    }
                }
            }
        }
        if let Some(degree) = shadowed {
            for (load, tested) in tested.chunks_exact_mut(length).enumerate() {
                let senders = felt.iter().filter_map(|&(link, degrees, modes)| {
                    Some(shadows::Sender {
                        shadows: link.shadows()?,
                        axes: self.pores[link.pore()].axes,
                        modes: modes.chunks_exact(modes.len() / loads).nth(load)?,
                        degrees,
                        e_folds,
                    })
                });
                let receiver = (self.pores[pore].axes, degree);
                shadows::add_potential(
                    Arch::new(),
                    receiver,
                    senders,
                    tested,
                    &mut scratch.shadows,
                );
            }
        }
        let Some((rules, reach)) = self.rules.as_ref().zip(reach) else {
            return;
        };
        let rule = rules.get(farthest, e_folds);
        let senders = felt.iter().filter_map(|&(link, [reach, degree], modes)| {
            let separation = link.separation()?;
            Some(Sender {
                end: self.end(link.pore(), degree, rule.accuracy),
                modes,
                separation,
                phases: link.phases,
                reach,
            })
        });
        factored::add_potential(
            (Arch::new(), rule),
            self.end(pore, reach, rule.accuracy),
            senders,
            (tested, loads),
            &mut scratch.factored,
        );
    }

    /// Sets `tested` to the potential of the density `modes` of the link's site, up to the link's
    /// degree. It has the given `share` of the link's digits, and so many `loads`.
    pub fn potential(
        &self,
        pore: usize,
        (link, share): (&Link, f64),
        (modes, loads): (&[Complex64], usize),
        tested: &mut Vec<Complex64>,
        scratch: &mut Scratch,
    ) {
        tested.clear();
        tested.resize(loads * slots(link.degrees()[0]), Complex64::ZERO);
        let felt = &[(link, link.degrees(), modes)];
        self.add_links(
            pore,
            felt,
            share * self.pores[pore].e_folds,
            (tested, loads),
            scratch,
        );
    }

    /// Adds the potential of the links that multipoles leave to `tested`. It errs by about `error`.
    pub fn add(
        &self,
        density: &Density,
        (error, needs): (f64, &[Need]),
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
        parts.enumerate().for_each_init(
            <(Scratch, Vec<AppliedLink>)>::default,
            |(scratch, felt), (index, mut part)| {
                for pore in
                    run(index).filter(|&pore| !self.of(pore).is_empty() && monitor.goes_on())
                {
                    let is_wide = needs[sites.leaf_of(pore)].is_wide;
                    let scale = self.pores[pore].crowding / error;
                    let mut finest = 0.0_f64;
                    felt.clear();
                    for link in self
                        .of(pore)
                        .iter()
                        .filter(|link| !(is_wide && link.is_wide))
                    {
                        let other = link.pore();
                        let dynamic_range = scale * density.self_potential(other);
                        if dynamic_range > NEGLIGIBLE {
                            let degrees = link
                                .degrees_for((dynamic_range as f32).ln().max(0.0) + PACE_MARGIN);
                            felt.push((link, degrees, density.of(other)));
                            finest = finest.max(dynamic_range);
                        }
                    }
                    self.add_links(
                        pore,
                        felt,
                        finest.ln(),
                        (part.of(pore), density.loads),
                        scratch,
                    );
                }
            },
        );
        self.check(monitor);
    }

    /// Tells the monitor if a sum so far had to do with a rougher rule than it asked for.
    pub fn check(&self, monitor: &Monitor) {
        if !self.rules.as_ref().is_none_or(Rules::are_accurate) {
            monitor.fall_short(Shortfall::Rounding);
        }
    }
}
