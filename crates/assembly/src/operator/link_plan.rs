//! Planning the links: each pair's route and degrees, so that their cost is known before they are built.

use std::f64::consts::FRAC_2_PI;

use num_complex::Complex64;
use rayon::prelude::*;

use super::Discretisation;
use super::near::{NearPairs, closeness};
use super::pair::factored::{self, Separation};
use super::pair::shadows::Shadows;
use super::pair::stored::Recipe;
use crate::calibration::blocks::{CUT, ROUGHEST_BLOCK};
use crate::sites::{Falloffs, Span, facing};
use crate::space::Space;

/// What a link keeps, with its share of the lists around it.
pub const BYTES_PER_LINK: u64 = 200;
/// What its shadows add, with four panels.
const BYTES_PER_SHADOWS: u64 = 250;
/// A factored link's time for each pair of orders, in entries of a stored block.
const WORK_PER_ORDERS: u64 = 20;
/// A node of a pair's shadows takes the squared sum of the degrees in steps, and so many are one entry.
const STEPS_PER_WORK: u64 = 4;

/// One site as felt by one pore.
#[derive(Clone)]
pub struct Link {
    pub site: u32,
    /// The site's pore.
    pub(super) pore: u32,
    /// The degrees that it reaches, on the pore and on the site.
    pub(super) degrees: [u8; 2],
    /// The direction from the pore to the site, and from the site to the pore.
    pub(super) phases: [Complex64; 2],
    /// The degrees that it takes, on the pore and on the site, to gain a factor e in accuracy.
    pub(super) paces: [f32; 2],
    /// Whether multipoles serve it in rough sums.
    pub(super) is_wide: bool,
    pub(super) route: Route,
}

#[derive(Clone)]
pub enum Route {
    Factored(Separation),
    /// A block, and the side that the pore takes in it.
    Stored(Recipe, u8),
    /// For a pair with an ellipse.
    Shadows(Box<Shadows>),
}

pub struct LinkPlan {
    /// The degrees, and the pairs, that it is for.
    pub space: Space,
    pub near_pairs: NearPairs,
    pub(super) links: Vec<Link>,
    /// The distinct blocks, sorted.
    pub(super) recipes: Vec<Recipe>,
    /// The potential that each pore's links make at a self-potential of 1, and their relative accuracy.
    pub(super) crowding: Vec<f64>,
    pub(super) accuracies: Vec<f64>,
}

impl Link {
    pub fn pore(&self) -> usize {
        self.pore as usize
    }

    pub fn degrees(&self) -> [usize; 2] {
        self.degrees.map(usize::from)
    }

    /// The degrees within which a potential falls by e^`e_folds`.
    pub(super) fn degrees_for(&self, e_folds: f32) -> [usize; 2] {
        [0, 1].map(|side| self.degrees()[side].min((e_folds * self.paces[side]) as usize))
    }

    pub(super) fn separation(&self) -> Option<&Separation> {
        match &self.route {
            Route::Factored(separation) => Some(separation),
            Route::Stored(..) | Route::Shadows(_) => None,
        }
    }

    pub(super) fn shadows(&self) -> Option<&Shadows> {
        match &self.route {
            Route::Shadows(shadows) => Some(shadows),
            Route::Factored(_) | Route::Stored(..) => None,
        }
    }

    /// How fast the site's potential falls with the degree on the pore. `span` is between them.
    pub fn falloffs(&self, span: &Span) -> Falloffs {
        self.shadows()
            .map_or_else(|| span.falloffs()[0], |shadows| shadows.falloffs[0])
    }
}

impl LinkPlan {
    /// `dynamic_range` is, for each leaf, the highest self-potential near it over the error allowed.
    pub fn new(
        pores: &Discretisation,
        near_pairs: NearPairs,
        space: Space,
        dynamic_range: &[f64],
    ) -> Self {
        let sites = pores.sites();
        let Discretisation {
            kernel, weights, ..
        } = pores;
        let crowding = sites.map_pores(|_, pore| {
            let others = near_pairs
                .linked_to(pore)
                .iter()
                .map(|&site| &sites.all[site as usize]);
            let centre = sites.pore(pore).centre;
            FRAC_2_PI
                * others
                    .map(|site| site.radius / (site.centre - centre).norm())
                    .sum::<f64>()
        });
        let accuracies = sites.map_pores(|leaf, pore| {
            (crowding[pore] * dynamic_range[leaf])
                .max(ROUGHEST_BLOCK.recip())
                .recip()
        });
        let mixture = kernel.mixture();
        let is_linked = |pore: usize| !near_pairs.linked_to(pore).is_empty();
        let weights_of = |pore: usize| weights.each(pore).skip(1).take(space.degree(pore));
        // Several links read each pore's weights.
        let known: Vec<Vec<f64>> = (0..sites.len())
            .into_par_iter()
            .with_min_len(256)
            .map(|pore| weights_of(pore).take_while(|_| is_linked(pore)).collect())
            .collect();
        let link = |(&pore, &site): (&u32, &u32)| {
            let pore = pore as usize;
            let other = &sites.all[site as usize];
            let span = Span::between(sites.curvature, sites.pore(pore), other);
            let accuracy = accuracies[pore].min(accuracies[other.pore]);
            let are_round = sites.pore(pore).is_round() && other.is_round();
            let shadows = (!are_round).then(|| Shadows::new(sites.pore(pore), other));
            let falloffs = shadows
                .as_ref()
                .map_or_else(|| span.falloffs(), |own| own.falloffs);
            let faded = if kernel.fading() > 0.0 {
                kernel.fading() * sites.curvature.chord(span.gap())
            } else {
                0.0
            };
            let degree = |side: usize, pore: usize| {
                let powers =
                    std::iter::successors(Some(1.0), |power| Some(power * falloffs[side].falloff));
                let fading = falloffs[side].fading(faded);
                let matters = |&((power, weight), l): &((f64, f64), usize)| {
                    power * weight * fading.at(l) > CUT * accuracy
                };
                let unknown = weights_of(pore).take(if is_linked(pore) { 0 } else { usize::MAX });
                let sizes = powers
                    .skip(1)
                    .zip(known[pore].iter().copied().chain(unknown));
                sizes.zip(1..).take_while(matters).count() as u8
            };
            let degrees = [degree(0, pore), degree(1, other.pore)];
            let route = if let Some(shadows) = shadows {
                Route::Shadows(Box::new(shadows))
            } else if mixture.is_some_and(|mixture| factored::serves(mixture, &span, accuracy)) {
                Route::Factored(Separation::new(&span))
            } else {
                let (recipe, side) = Recipe::new(&span, degrees, accuracy);
                Route::Stored(recipe, side as u8)
            };
            Link {
                site,
                pore: other.pore as u32,
                degrees,
                phases: facing(sites.pore(pore), other),
                paces: falloffs.map(|falloffs| (falloffs.falloff as f32).ln().abs().recip()),
                is_wide: closeness(sites.pore(pore), other) < near_pairs.summed[pore].limits[1],
                route,
            }
        };
        let of_pore =
            |pore: usize| std::iter::repeat_n(pore as u32, near_pairs.linked_to(pore).len());
        let receivers: Vec<u32> = (0..sites.len()).flat_map(of_pore).collect();
        let pairs = receivers.par_iter().zip(&near_pairs.linked);
        let links: Vec<Link> = pairs.with_min_len(64).map(link).collect();
        let recipe = |link: &Link| match link.route {
            Route::Factored(_) | Route::Shadows(_) => None,
            Route::Stored(recipe, _) => Some(recipe),
        };
        let mut recipes: Vec<Recipe> = links.iter().filter_map(recipe).collect();
        recipes.par_sort_unstable();
        recipes.dedup();
        recipes.shrink_to_fit();
        Self {
            space,
            near_pairs,
            links,
            recipes,
            crowding,
            accuracies,
        }
    }

    pub fn bytes(&self) -> u64 {
        let entries: usize = self.recipes.iter().map(Recipe::entries).sum();
        let shadows = self.links.iter().filter_map(Link::shadows).count() as u64;
        (entries * size_of::<Complex64>()) as u64
            + shadows * BYTES_PER_SHADOWS
            + self.links.len() as u64 * BYTES_PER_LINK
    }

    /// The time of one application of all links, in entries of a stored block.
    pub fn work(&self) -> u64 {
        let of_link = |link: &Link| match &link.route {
            Route::Factored(_) => link.degrees.iter().fold(WORK_PER_ORDERS, |work, &degree| {
                work * (u64::from(degree) + 1)
            }),
            Route::Stored(recipe, _) => recipe.entries() as u64,
            Route::Shadows(shadows) => {
                let [own, other] = link.degrees();
                (shadows.nodes([own, other], 0.0) * (own + other + 2).pow(2)) as u64
                    / STEPS_PER_WORK
            }
        };
        self.links.iter().map(of_link).sum()
    }
}
