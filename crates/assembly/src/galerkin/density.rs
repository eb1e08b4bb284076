//! A flux density as other pores see it, with its size on each pore.

use rayon::prelude::*;

use super::modes::{self, Pair, Space};
use super::own::Own;
use super::scene::{Scene, largest};

pub struct Density<'a> {
    scene: &'a Scene,
    pub space: &'a Space,
    pub modes: Vec<Pair>,
    /// The size of each pore's first mode, and of all its others.
    sizes: Vec<[f64; 2]>,
}

impl<'a> Density<'a> {
    /// From the coefficients of the ideal densities.
    pub fn new(scene: &'a Scene, space: &'a Space, own: &Own, unknowns: &[Pair]) -> Self {
        let mut values = space.zeros();
        space.for_each(&mut values, |pore, modes| {
            modes.copy_from_slice(&unknowns[space.range(pore)]);
            own.expand(pore, space.degree(pore), modes);
        });
        let size = |pore: usize| {
            let modes = &values[space.range(pore)];
            [modes[0][0].abs(), modes::size(&modes[1..])]
        };
        let sizes = (0..scene.len())
            .into_par_iter()
            .with_min_len(1024)
            .map(size)
            .collect();
        Self {
            scene,
            space,
            modes: values,
            sizes,
        }
    }

    pub fn of(&self, pore: usize) -> &[Pair] {
        &self.modes[self.space.range(pore)]
    }

    /// A pore's *level*: the size of its potential on itself, which is 1 for a lone pore. Higher
    /// modes count more, as they weigh more in a truncated expansion's error.
    #[inline]
    pub fn level(&self, pore: usize) -> f64 {
        let [first, rest] = self.sizes[pore];
        (first + 3.0 * rest) / (2.0 * self.scene.pore(pore).radius.sqrt())
    }

    pub fn levels(&self) -> Vec<f64> {
        (0..self.scene.len())
            .into_par_iter()
            .with_min_len(1024)
            .map(|pore| self.level(pore))
            .collect()
    }

    /// The charge that would act as strongly as a pore, at several radii from it.
    pub fn charge(&self, pore: usize) -> f64 {
        let [first, rest] = self.sizes[pore];
        2.0 * self.scene.pore(pore).radius.sqrt() * (first + 0.2 * rest)
    }

    pub fn total_charge(&self) -> f64 {
        (0..self.scene.len()).map(|pore| self.charge(pore)).sum()
    }
}

/// For each leaf, the largest of the pores' `values` in the leaves near it.
pub fn largest_near(scene: &Scene, values: &[f64]) -> Vec<f64> {
    let (tree, leaves) = (
        &scene.tree,
        (0..scene.tree.leaves()).into_par_iter().with_min_len(64),
    );
    let own = |leaf: usize| {
        largest(
            scene.sites[tree.bodies(leaf)]
                .iter()
                .map(|site| values[site.pore]),
        )
    };
    let own: Vec<f64> = leaves.clone().map(own).collect();
    leaves
        .map(|leaf| largest(tree.near(leaf).map(|other| own[other])))
        .collect()
}
