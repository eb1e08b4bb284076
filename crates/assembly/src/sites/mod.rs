//! The pores in the solver's units and order, with the tree that sorts them.

mod axes;
mod cell;
mod site;
mod span;
mod target;

use std::ops::Range;

use num_complex::Complex64;
use poreflux_fmm::{Body, Domain, Tree};
use poreflux_geometry::{PoreSet, Surface, tangent_frame};
use rayon::prelude::*;

pub use axes::Axes;
pub use cell::Cell;
pub use site::Site;
pub use span::{Fading, Falloffs, Span, facing};
pub use target::{Probes, Target};

use crate::memory::Allowance;
use crate::space::largest;
use crate::surface::Curvature;
use crate::{Method, SolveError};

/// Up to this many pores, summing all pairs is faster than the tree.
const FEW_FOR_THE_TREE: usize = 1500;
/// The most pores in a cell of the tree that is not split.
const LEAF_CAPACITY: usize = 44;
/// What a solve keeps for each pore or image, apart from modes and blocks.
pub const BYTES_PER_SITE: u64 = 1500;

/// The sphere has radius 1, and the plane's largest pore nearly so. Pores are in the tree's order.
pub struct Sites {
    pub curvature: Curvature,
    /// The solver's unit of length, in the input's units.
    pub unit: f64,
    /// The pores and their near images, in the tree's order.
    pub all: Vec<Site>,
    pub tree: Tree,
    /// Whether the tree sums anything, or every leaf is near every other.
    pub summed_fast: bool,
    /// Whether any pore is an ellipse with unequal axes.
    pub is_elongated: bool,
    /// The cell, if the plane is periodic.
    pub cell: Option<Cell>,
    /// Each pore's own site, and its place in the input.
    pores: Vec<[u32; 2]>,
    /// The first pore of each leaf, and then the number of pores.
    leaf_starts: Vec<usize>,
}

/// A pore's radius, or its semi-major axis.
pub fn reach(set: &PoreSet, pore: usize) -> f64 {
    set.ellipses()
        .map_or(set.pores()[pore].radius, |all| all[pore].semi_major)
}

impl Sites {
    pub fn new(set: &PoreSet, direct: bool, memory: &Allowance) -> Result<Self, SolveError> {
        let count = set.len();
        let (domain, unit) = match set.surface() {
            Surface::Sphere { radius } => (Domain::Sphere, radius),
            // A power of two, so that scaling rounds nothing.
            _ => (
                Domain::Plane,
                largest((0..count).map(|pore| reach(set, pore)))
                    .log2()
                    .ceil()
                    .exp2(),
            ),
        };
        let scaled = |pore: usize| {
            Body::new(
                set.pores()[pore].centre.map(|x| x / unit),
                reach(set, pore) / unit,
            )
        };
        memory.check(count as u64 * BYTES_PER_SITE, Method::Iterative)?;
        let mut bodies: Vec<Body> = (0..count).map(scaled).collect();
        let mut cell = None;
        if let Surface::Periodic(lattice) = set.surface() {
            let cell = cell.insert(Cell::new(&lattice, unit, &mut bodies));
            let sites = (cell.copies() * count as f64) as u64;
            memory.check(sites.saturating_mul(BYTES_PER_SITE), Method::Iterative)?;
            cell.add_images(&mut bodies);
        }

        let summed_fast = !direct && bodies.len() > FEW_FOR_THE_TREE;
        let mut tree = Tree::new(
            domain,
            &bodies,
            if summed_fast {
                LEAF_CAPACITY
            } else {
                usize::MAX
            },
        );
        let mut pores = Vec::with_capacity(count);
        let mut numbers = vec![0; count];
        let mut leaf_starts = vec![0];
        for leaf in 0..tree.leaves() {
            for site in tree.bodies(leaf) {
                let body = tree.order()[site];
                if let Some(number) = numbers.get_mut(body as usize) {
                    *number = pores.len();
                    pores.push([site as u32, body]);
                }
            }
            leaf_starts.push(pores.len());
        }
        if cell.is_some() {
            tree.keep_targets(|leaf| leaf_starts[leaf] < leaf_starts[leaf + 1]);
        }
        let curved = domain == Domain::Sphere;
        let turn = cell.as_ref().map_or(Complex64::ONE, |cell| cell.turn);
        let site = |&body: &u32| {
            let Body { centre, radius, .. } = bodies[body as usize];
            let frame = tangent_frame(if curved { centre } else { [0.0, 0.0, 1.0] });
            let (minor, direction) = match set.ellipses().map(|all| all[body as usize % count]) {
                Some(own) if own.semi_minor < own.semi_major => {
                    (own.semi_minor / unit, turn * Complex64::cis(own.rotation))
                }
                _ => (radius, Complex64::ONE),
            };
            Site {
                centre: centre.into(),
                radius,
                minor,
                direction,
                frame: frame.map(Into::into),
                pore: numbers[body as usize % count],
                is_image: body as usize >= count,
            }
        };
        Ok(Self {
            curvature: if curved {
                Curvature::Round
            } else {
                Curvature::Flat
            },
            unit,
            all: tree.order().par_iter().map(site).collect(),
            tree,
            summed_fast,
            is_elongated: set.is_elongated(),
            cell,
            pores,
            leaf_starts,
        })
    }

    /// The number of pores.
    pub fn len(&self) -> usize {
        self.pores.len()
    }

    #[inline]
    pub fn pore(&self, pore: usize) -> &Site {
        &self.all[self.pores[pore][0] as usize]
    }

    pub fn input_index(&self, pore: usize) -> usize {
        self.pores[pore][1] as usize
    }

    #[inline]
    pub fn pores_of(&self, leaf: usize) -> Range<usize> {
        self.leaf_starts[leaf]..self.leaf_starts[leaf + 1]
    }

    /// The pores of each leaf.
    pub fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        self.leaf_starts.windows(2).map(|ends| ends[0]..ends[1])
    }

    /// A value for each pore, from its leaf and its number.
    pub fn map_pores<T: Send>(&self, value: impl Fn(usize, usize) -> T + Sync) -> Vec<T> {
        (0..self.len())
            .into_par_iter()
            .map(|pore| value(self.leaf_of(pore), pore))
            .collect()
    }

    pub fn leaf_of(&self, pore: usize) -> usize {
        self.leaf_starts.partition_point(|&start| start <= pore) - 1
    }

    pub fn domain(&self) -> Domain {
        if self.curvature.is_round() {
            Domain::Sphere
        } else {
            Domain::Plane
        }
    }

    pub fn in_input_order<T: Clone + Default>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        let mut values = vec![T::default(); self.len()];
        (0..self.len()).for_each(|pore| values[self.input_index(pore)] = value(pore));
        values
    }

    pub fn radii(&self) -> impl Iterator<Item = f64> {
        (0..self.len()).map(|pore| self.pore(pore).radius)
    }

    /// For each leaf, the largest of the pores' `values` in the leaves near it.
    pub fn largest_near(&self, values: &[f64]) -> Vec<f64> {
        let tree = &self.tree;
        let leaves = (0..self.tree.leaves()).into_par_iter().with_min_len(64);
        let own = |leaf: usize| {
            largest(
                self.all[tree.bodies(leaf)]
                    .iter()
                    .map(|site| values[site.pore]),
            )
        };
        let own: Vec<f64> = leaves.clone().map(own).collect();
        leaves
            .map(|leaf| largest(tree.near(leaf).map(|other| own[other])))
            .collect()
    }

    /// How fast the far images' potential falls with the degree on a pore, or 0 if there are none.
    pub fn image_falloff(&self, radius: f64) -> f64 {
        self.cell
            .as_ref()
            .map_or(0.0, |cell| radius / (radius + cell.felt_gap()))
    }

    /// How far rounding may have moved a site along the surface.
    pub fn jitter(&self, site: &Site) -> f64 {
        let [x, y, z] = site.centre.abs().into();
        let rounded = match (&self.cell, self.curvature.is_round()) {
            (Some(_), _) => x.max(y),
            // The largest coordinate points off the sphere.
            (None, true) => x.min(y).max(x.max(y).min(z)),
            (None, false) => 0.0,
        };
        0.5 * f64::EPSILON * rounded
    }
}
