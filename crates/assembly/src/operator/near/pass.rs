//! One pass over all near pairs, in one precision.

use num_complex::Complex64;
use poreflux_basis::modes::{self, slots};
use poreflux_kernels::{Kernel, Precision};
use rayon::prelude::*;

use super::chunks::Chunks;
use super::moments::{HIGHEST, MOMENTS, Moments};
use super::sum::{Content, ORDERS, Scratch, Sources, Sum};
use super::{NearPairs, elliptical};
use crate::monitor::Monitor;
use crate::operator::Density;
use crate::sites::Site;

/// The terms of the multipole expansions that a pass sums.
#[derive(Clone, Copy, PartialEq)]
pub enum Terms {
    All,
    /// The potential of the pores' charges at each other's centres, and everything else.
    Charges,
    Rest,
}

/// What the pores of one leaf need.
#[derive(Clone, Copy)]
pub struct Need {
    /// The greatest closeness that each even order serves, of a site at the largest self-potential anywhere.
    pub bounds: [f32; ORDERS - 1],
    /// Half the highest order. `None` if they feel nothing that matters.
    pub highest: Option<usize>,
    /// The terms that are summed in double precision, and those in single.
    pub terms: [Option<Terms>; 2],
    /// Whether multipoles serve up to their own limit, and so take over the widest links.
    pub is_wide: bool,
}

pub struct Pass<'a> {
    pub kernel: &'a dyn Kernel,
    pub near_pairs: &'a NearPairs,
    pub density: &'a Density<'a>,
    pub needs: &'a [Need],
    /// The largest self-potential.
    pub self_potential: f64,
    pub monitor: &'a Monitor,
}

/// The highest order in the angle among a pore's moments.
fn highest_order(site: &Site, degree: usize) -> usize {
    if site.is_round() { degree } else { HIGHEST }
}

impl Pass<'_> {
    /// Adds this precision's terms of the potential to `tested`, and counts the pairs. `memory` is for the moments.
    pub fn add<P: Precision>(
        &self,
        chunks: &Chunks<P>,
        tested: &mut [Complex64],
        memory: &mut Vec<P>,
    ) -> u64 {
        let sites = self.density.sites;
        let space = self.density.space;
        let terms = |leaf: usize| self.needs[leaf].terms[usize::from(P::IS_SINGLE)];
        let highest = |leaf: usize| match (terms(leaf)?, self.needs[leaf].highest?) {
            (Terms::Charges, _) => Some(0),
            (Terms::Rest, 0) => None,
            (_, highest) => Some(highest),
        };
        let Some(top) = (0..self.needs.len())
            .filter_map(highest)
            .max()
            .map(|class| 2 * class)
        else {
            return 0;
        };
        // Single precision has room only for moments of about 1.
        let size = if P::IS_SINGLE {
            self.self_potential * chunks.unit
        } else {
            1.0
        };
        let units =
            || modes::each(top).map(|(order, n)| chunks.unit.powi(-((order + 2 * n) as i32)));
        let [to_moments, from_locals]: [Vec<f64>; 2] =
            [size.recip(), size].map(|factor| units().map(|unit| unit * factor).collect());
        let (moments, contents) = self.moments(chunks, top, &to_moments, memory);

        let table = Moments::of(sites.curvature);
        let parts = space.split(tested, sites.runs()).enumerate();
        let counts = parts.map_init(
            <(Scratch<P>, Vec<usize>)>::default,
            |(scratch, near), (leaf, mut part)| {
                let Some(highest) = highest(leaf).filter(|_| self.monitor.goes_on()) else {
                    return 0;
                };
                chunks.near(sites, leaf, near);
                scratch.prepare(near.len(), chunks.width);
                let mut locals = [Complex64::ZERO; MOMENTS];
                let sources = Sources {
                    kernel: self.kernel,
                    curvature: sites.curvature,
                    chunks,
                    near,
                    moments,
                    contents: &contents,
                    top,
                    bounds: self.needs[leaf].bounds,
                    highest,
                    without_charges: terms(leaf) == Some(Terms::Rest),
                };
                for pore in sites.pores_of(leaf) {
                    let site = sites.pore(pore);
                    let degree = space.degree(pore);
                    let limit =
                        self.near_pairs.summed[pore].limits[usize::from(self.needs[leaf].is_wide)];
                    chunks.arch.dispatch(Sum {
                        site,
                        degree: highest_order(site, degree),
                        limit,
                        sources: &sources,
                        scratch,
                        locals: &mut locals,
                    });
                    locals[..slots(2 * highest)]
                        .iter_mut()
                        .zip(&from_locals)
                        .for_each(|(local, factor)| *local *= factor);
                    match site.is_round() {
                        true => {
                            table.scatter(site.radius, degree, part.of(pore), 2 * highest, &locals)
                        }
                        false => elliptical::scatter(
                            site.axes(),
                            degree,
                            part.of(pore),
                            2 * highest,
                            &mut locals,
                        ),
                    }
                }
                if sources.without_charges {
                    return 0;
                }
                let felt: usize = near.iter().map(|&chunk| chunks.sites[chunk].len()).sum();
                (felt * sites.pores_of(leaf).len()) as u64
            },
        );
        counts.sum()
    }

    /// The moments of all sites up to order `top`, times `factors` and packed like the chunks, and
    /// what each chunk holds.
    fn moments<'m, P: Precision>(
        &self,
        chunks: &Chunks<P>,
        top: usize,
        factors: &[f64],
        memory: &'m mut Vec<P>,
    ) -> (&'m [P], Vec<Content>) {
        let sites = self.density.sites;
        let space = self.density.space;
        let table = Moments::of(sites.curvature);
        let width = chunks.width;
        let length = chunks.sites.len() * 2 * slots(top) * width;
        if memory.len() < length {
            *memory = bytemuck::zeroed_vec(length);
        }
        // Empty lanes keep what they held, and are masked.
        let moments = &mut memory[..length];
        let fill = |(packed, members): (&mut [P], &std::ops::Range<usize>)| {
            let mut own = [Complex64::ZERO; MOMENTS];
            let mut highest = 0;
            let mut self_potential = 0.0_f64;
            for (lane, site) in sites.all[members.clone()].iter().enumerate() {
                let degree = space.degree(site.pore);
                let modes = self.density.of(site.pore);
                match site.is_round() {
                    true => table.gather(site.radius, degree, modes, top, &mut own),
                    false => elliptical::gather(site.axes(), degree, modes, top, &mut own),
                }
                for ((vectors, moment), factor) in
                    packed.chunks_exact_mut(2 * width).zip(&own).zip(factors)
                {
                    vectors[lane] = P::rounded(factor * moment.re);
                    vectors[width + lane] = P::rounded(factor * moment.im);
                }
                (highest, self_potential) = (
                    highest.max(highest_order(site, degree) as u8),
                    self_potential.max(self.density.self_potential(site.pore)),
                );
            }
            let strength = |class: usize| {
                if 2 * class < top {
                    ((self_potential / self.self_potential) as f32)
                        .powf(2.0 / (2 * class + 1) as f32)
                } else {
                    0.0
                }
            };
            Content {
                degree: highest,
                strengths: std::array::from_fn(strength),
            }
        };
        let contents = moments
            .par_chunks_mut(2 * slots(top) * width)
            .zip(&chunks.sites)
            .map(fill)
            .collect();
        (moments, contents)
    }
}
