//! One pass over all near pairs, in one precision.

use num_complex::Complex64;
use poreflux_basis::modes::{self, slots};
use poreflux_kernels::{Kernel, Precision};
use rayon::prelude::*;

use super::chunks::Chunks;
use super::moments::{HIGHEST, MOMENTS, Moments};
use super::orders::Allowed;
use super::sum::{Scratch, Sources, Sum};
use super::{NearPairs, elliptical};
use crate::monitor::Monitor;
use crate::operator::Density;
use crate::sites::Site;
use crate::space::Part;

/// Sites that one thread takes at a time.
const SITES_PER_TASK: usize = 256;
/// No vector has more lanes.
const MOST_LANES: usize = 16;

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
    /// `None` if they feel nothing that matters.
    pub allowed: Option<Allowed>,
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

/// Memory for what the sites carry, as [`Sources`] has it.
#[derive(Default)]
pub struct Carried<P> {
    moments: Vec<[P; 2]>,
    degrees: Vec<u8>,
    strengths: Vec<P>,
}

impl Pass<'_> {
    /// Adds this precision's terms of the potential to `tested`, and counts the pairs.
    pub fn add<P: Precision>(
        &self,
        chunks: &Chunks<P>,
        tested: &mut [Complex64],
        carried: &mut Carried<P>,
    ) -> u64 {
        let sites = self.density.sites;
        let terms = |leaf: usize| self.needs[leaf].terms[usize::from(P::IS_SINGLE)];
        let allowed = |leaf: usize| match (terms(leaf)?, self.needs[leaf].allowed?) {
            (Terms::Charges, allowed) => Some(Allowed {
                highest: 0,
                ..allowed
            }),
            (Terms::Rest, Allowed { highest: 0, .. }) => None,
            (_, allowed) => Some(allowed),
        };
        let each = (0..self.needs.len()).filter_map(allowed);
        let Some(top) = each.map(|allowed| 2 * allowed.highest).max() else {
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
        self.gather(chunks, top, &to_moments, carried);

        let parts = self.density.space.split(tested, sites.runs()).enumerate();
        let counts = parts.map_init(
            <(Scratch<P>, Vec<usize>)>::default,
            |(scratch, near), (leaf, mut part)| {
                let is_wanted = !sites.pores_of(leaf).is_empty() && self.monitor.goes_on();
                let Some(allowed) = allowed(leaf).filter(|_| is_wanted) else {
                    return 0;
                };
                chunks.near(sites, leaf, near);
                let sources = Sources {
                    kernel: self.kernel,
                    curvature: sites.curvature,
                    chunks,
                    near,
                    moments: &carried.moments,
                    loads: self.density.loads,
                    top,
                    degrees: &carried.degrees,
                    strengths: &carried.strengths,
                    allowed,
                    without_charges: terms(leaf) == Some(Terms::Rest),
                };
                for chunk in chunks.of_leaf(leaf) {
                    self.add_to_chunk((leaf, chunk), &sources, &from_locals, &mut part, scratch);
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

    /// `factors` take the locals to the solver's units.
    fn add_to_chunk<P: Precision>(
        &self,
        (leaf, chunk): (usize, usize),
        sources: &Sources<P>,
        factors: &[f64],
        tested: &mut Part,
        scratch: &mut Scratch<P>,
    ) {
        let sites = self.density.sites;
        let chunks = sources.chunks;
        let width = chunks.width;
        let members = sites.all[chunks.sites[chunk].clone()].iter().enumerate();
        let pores = members.filter(|(_, site)| !site.is_image);
        let mut limits = [P::default(); MOST_LANES];
        for (lane, site) in pores.clone() {
            let own = self.near_pairs.summed[site.pore].limits;
            limits[lane] = P::rounded(own[usize::from(self.needs[leaf].is_wide)]);
        }
        let sum = Sum {
            chunk,
            limits: &limits,
            sources,
            scratch,
        };
        let Some(top) = pores.clone().next().and_then(|_| chunks.arch.dispatch(sum)) else {
            return;
        };
        let table = Moments::of(sites.curvature);
        let mut locals = [Complex64::ZERO; MOMENTS];
        for (lane, site) in pores {
            let degree = self.density.space.degree(site.pore);
            let each = tested.of(site.pore).chunks_exact_mut(slots(degree));
            for (tested, all) in each.zip(scratch.locals.chunks_exact(2 * MOMENTS * width)) {
                let slots = locals[..slots(top)].iter_mut().zip(factors);
                for ((local, factor), vectors) in slots.zip(all.chunks_exact(2 * width)) {
                    *local =
                        factor * Complex64::new(vectors[lane].into(), vectors[width + lane].into());
                }
                match site.is_round() {
                    true => table.scatter(site.radius, tested, top, &locals),
                    false => elliptical::scatter(site.axes(), degree, tested, top, &mut locals),
                }
            }
        }
    }

    /// Sets what all sites carry, with their moments up to order `top`, times `factors`.
    fn gather<P: Precision>(
        &self,
        chunks: &Chunks<P>,
        top: usize,
        factors: &[f64],
        carried: &mut Carried<P>,
    ) {
        let density = self.density;
        let sites = density.sites;
        let table = Moments::of(sites.curvature);
        let of_site = density.loads * slots(top);
        if carried.moments.len() < sites.all.len() * of_site {
            carried.moments = bytemuck::zeroed_vec(sites.all.len() * of_site);
        }
        let all = carried.moments.par_chunks_mut(of_site).zip(&sites.all);
        all.with_min_len(SITES_PER_TASK).for_each_init(
            || [Complex64::ZERO; MOMENTS],
            |own, (moments, site)| {
                let degree = density.space.degree(site.pore);
                let each = density.of(site.pore).chunks_exact(slots(degree));
                for (modes, moments) in each.zip(moments.chunks_exact_mut(slots(top))) {
                    match site.is_round() {
                        true => table.gather(site.radius, modes, top, own),
                        false => elliptical::gather(site.axes(), degree, modes, top, own),
                    }
                    for ((to, moment), factor) in moments.iter_mut().zip(&*own).zip(factors) {
                        *to = [moment.re, moment.im].map(|part| P::rounded(factor * part));
                    }
                }
            },
        );
        let width = chunks.width;
        carried.degrees.resize(chunks.sites.len() * width, 0);
        carried
            .strengths
            .resize(chunks.sites.len() * width, P::default());
        let packed =
            (carried.degrees.par_chunks_mut(width)).zip(carried.strengths.par_chunks_mut(width));
        let packed = packed
            .zip(&chunks.sites)
            .with_min_len(SITES_PER_TASK / width);
        packed.for_each(|((degrees, strengths), members)| {
            let lanes = degrees.iter_mut().zip(strengths);
            for ((degree, strength), site) in lanes.zip(&sites.all[members.clone()]) {
                *degree = highest_order(site, density.space.degree(site.pore)) as u8;
                let share = density.self_potential(site.pore) / self.self_potential;
                *strength = P::rounded((share as f32 + f32::MIN_POSITIVE).ln().into());
            }
        });
    }
}
