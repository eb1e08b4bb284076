//! Each pore's own block, removed from the system by a change of basis.
//!
//! The unknowns y are coefficients of *ideal densities*: those that answer a polynomial potential on
//! their own pore, made orthonormal in energy. In them the own block is the identity, and only the
//! first carries flux. Other pores see them as the modes x = L y, with L lower triangular in each
//! order of a disc, and in each class of symmetry of an ellipse. For an absorbing disc on the plane, the
//! modes are ideal already.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_complex::Complex64;
use poreflux_kernels::Kernel;
use rayon::prelude::*;

use super::blocks::{Blocks, Densities};
use super::elliptical::{self, Ellipses, SlitDensities};
use super::ranges::{Bits, Range, Ranges, block_radius, decades};
use super::resolution::{OwnTolerance, Resolution};
use super::table::lower_factors;
use super::{LonePore, Rim, triangle};
use crate::SolveError;
use crate::monitor::Monitor;
use crate::space::Space;

/// Pores share blocks of these degrees.
const SHARED_DEGREES: [usize; 9] = [8, 13, 20, 27, 36, 48, 64, 96, 128];

fn shared_degree(degree: usize, is_fixed: bool) -> usize {
    let shared = SHARED_DEGREES
        .into_iter()
        .find(|&class| class >= degree && !is_fixed);
    shared.unwrap_or(degree)
}

/// One set of blocks: a range's place in its list, and the degree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct BlocksKey {
    range: u32,
    degree: usize,
    /// The only radius that it serves, if not the whole range.
    radius: Option<Bits>,
}

/// A pore that needs an L. In their order, those of one table stand together, and those of one shape.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    blocks: BlocksKey,
    /// Of its kind's parameters. One table interpolates within them.
    decades: [i32; 2],
    radius: Bits,
    parameters: [Bits; 2],
    pore: usize,
}

impl Member {
    fn shares_table(&self, other: &Self) -> bool {
        self.blocks == other.blocks && self.decades == other.decades
    }

    fn shares_factor(&self, other: &Self) -> bool {
        self.shares_table(other)
            && self.radius == other.radius
            && self.parameters == other.parameters
    }
}

#[derive(Default)]
pub struct Own {
    ellipses: Ellipses,
    ranges: Ranges,
    blocks: BTreeMap<BlocksKey, Arc<Blocks>>,
    is_degree_fixed: bool,
    /// For each range, the highest degree of the blocks that serve all its radii.
    shared_degrees: Vec<usize>,
    /// The distinct matrices L in the order of their first pores, which spares the cache, and where
    /// each pore's starts and ends.
    factors: Vec<f64>,
    factor_of: Vec<[usize; 2]>,
    /// The flux of each pore's first ideal density.
    pub fluxes: Vec<f64>,
}

impl Own {
    pub fn new(
        kernel: &dyn Kernel,
        lone_pores: &[LonePore],
        space: &Space,
        own_tolerance: OwnTolerance,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let degree = |pore: usize| shared_degree(space.degree(pore), own_tolerance.is_degree_fixed);
        let (ranges, made) = Ranges::new(kernel, (lone_pores, degree), own_tolerance, monitor)?;
        let keyed = |(range, blocks): (u32, Option<Blocks>)| {
            let key = BlocksKey {
                range,
                degree: blocks.as_ref()?.families.degree,
                radius: None,
            };
            Some((key, Arc::new(blocks?)))
        };
        let mut own = Self {
            blocks: (0..).zip(made).filter_map(keyed).collect(),
            ellipses: Ellipses::new(lone_pores, own_tolerance, monitor)?,
            ranges,
            is_degree_fixed: own_tolerance.is_degree_fixed,
            ..Self::default()
        };
        own.refine(kernel, lone_pores, space, own_tolerance, monitor)?;
        Ok(own)
    }

    /// As if every pore's modes were ideal.
    pub fn of_modes(lone_pores: &[LonePore]) -> Self {
        Self {
            fluxes: lone_pores
                .iter()
                .map(|lone| 2.0 * lone.radius.sqrt())
                .collect(),
            ..Self::default()
        }
    }

    /// The key of a pore's blocks, if it has any.
    fn key(&self, pore: usize, lone: &LonePore, degree: usize) -> Option<BlocksKey> {
        let range = self.ranges.place_of[pore]?;
        let shared = self.shared_degrees[range as usize];
        let own = shared_degree(degree, self.is_degree_fixed);
        Some(BlocksKey {
            range,
            // Other pores are solved kind by kind, which larger blocks would slow down.
            degree: match lone.kind.rim() {
                Rim::Square => own.max(shared),
                Rim::Cubic => own,
            },
            radius: (own > shared).then(|| Bits::new(lone.radius)),
        })
    }

    /// Interpolation in the radius takes a block for each node, and the next lower degree's cost about
    /// half as much. So the pores of the highest degrees, up to half as many as the nodes, get their own.
    fn share_degrees(&mut self, kernel: &dyn Kernel, space: &Space, accuracy: f64) {
        let mut degrees = vec![Vec::new(); self.ranges.list.len()];
        for (pore, place) in self.ranges.place_of.iter().enumerate() {
            if let Some(place) = place {
                degrees[*place as usize].push(space.degrees()[pore]);
            }
        }
        let of_range = |(mut degrees, (range, _)): (Vec<u8>, &(Range, _))| {
            let nodes = Blocks::radial_nodes(kernel, range.radii.map(Bits::value), accuracy);
            let rank = degrees.len().saturating_sub(1 + nodes / 2);
            let degree = *degrees.select_nth_unstable(rank).1;
            shared_degree(degree.into(), self.is_degree_fixed)
        };
        self.shared_degrees = (degrees.into_iter().zip(&self.ranges.list))
            .map(of_range)
            .collect();
    }

    /// The least degree in t that any range needed, or 0.
    pub fn least_resolution(&self) -> usize {
        let each = self
            .ranges
            .list
            .iter()
            .map(|(_, resolution)| resolution.degree);
        each.min().unwrap_or(0)
    }

    /// Finds each pore's L up to its degree.
    pub fn refine(
        &mut self,
        kernel: &dyn Kernel,
        lone_pores: &[LonePore],
        space: &Space,
        own_tolerance: OwnTolerance,
        monitor: &Monitor,
    ) -> Result<(), SolveError> {
        self.share_degrees(kernel, space, own_tolerance.quadrature());
        let member = |(pore, lone): (usize, &LonePore)| {
            Some(Member {
                blocks: self.key(pore, lone, space.degree(pore))?,
                decades: decades(lone.kind, 1.0),
                radius: block_radius(kernel, lone),
                parameters: lone.kind.parameters().map(Bits::new),
                pore,
            })
        };
        let mut sorted: Vec<_> = lone_pores
            .par_iter()
            .enumerate()
            .filter_map(member)
            .collect();
        sorted.par_sort_unstable();

        let build = |members: &[Member]| {
            let key = members[0].blocks;
            if let Some(blocks) = self.blocks.get(&key) {
                return Ok((key, blocks.clone()));
            }
            let (range, resolution) = self.ranges.list[key.range as usize];
            let radii = key.radius.map_or(range.radii, |radius| [radius; 2]);
            let blocks = resolution.blocks(
                kernel,
                (range.rim, radii.map(Bits::value)),
                key.degree,
                own_tolerance,
                monitor,
            )?;
            Ok((key, Arc::new(blocks)))
        };
        let by_blocks: Vec<_> = sorted.chunk_by(|a, b| a.blocks == b.blocks).collect();
        self.blocks = by_blocks
            .into_par_iter()
            .map(build)
            .collect::<Result<_, SolveError>>()?;

        let lone_and_degree = |equal: &[Member]| {
            let lone = LonePore {
                radius: equal[0].radius.value(),
                ..lone_pores[equal[0].pore]
            };
            let degrees = equal.iter().map(|member| space.degree(member.pore));
            (lone, degrees.max().unwrap_or(0))
        };
        let tables: Vec<_> = sorted.chunk_by(Member::shares_table).collect();
        let factors = tables.par_iter().map(|table| {
            let distinct: Vec<_> = table
                .chunk_by(Member::shares_factor)
                .map(lone_and_degree)
                .collect();
            lower_factors(
                &self.blocks[&table[0].blocks],
                &distinct,
                own_tolerance.quadrature(),
                monitor,
            )
        });
        self.factors = Vec::new();
        let factors: Vec<Vec<f64>> = factors
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .flatten()
            .collect();
        let mut numbers = vec![None; lone_pores.len()];
        for (number, equal) in sorted.chunk_by(Member::shares_factor).enumerate() {
            equal
                .iter()
                .for_each(|member| numbers[member.pore] = Some(number));
        }
        let mut places = vec![None; factors.len()];
        let mut packed = Vec::with_capacity(factors.iter().map(Vec::len).sum());
        let mut place = |number: usize| {
            *places[number].get_or_insert_with(|| {
                packed.extend_from_slice(&factors[number]);
                [packed.len() - factors[number].len(), packed.len()]
            })
        };
        self.factor_of = numbers
            .into_iter()
            .map(|number| number.map_or([0; 2], &mut place))
            .collect();
        self.factors = packed;
        self.ellipses.refine(lone_pores, space, monitor)?;
        let flux = |(pore, lone): (usize, &LonePore)| {
            let of_ellipse = self.ellipses.of(pore).map(|lower| lower.first());
            2.0 * lone.radius.sqrt() * of_ellipse.or(self.of(pore).first().copied()).unwrap_or(1.0)
        };
        self.fluxes = lone_pores.iter().enumerate().map(flux).collect();
        Ok(())
    }

    /// A pore's L, or nothing if it is the identity.
    #[inline]
    fn of(&self, pore: usize) -> &[f64] {
        self.factor_of
            .get(pore)
            .map_or(&[], |&[start, end]| &self.factors[start..end])
    }

    /// The errors of a pore when it stands alone.
    pub fn resolution(&self, pore: usize) -> Resolution {
        let place = self.ranges.place_of[pore];
        place.map_or_else(
            || self.ellipses.resolution(pore),
            |place| self.ranges.list[place as usize].1,
        )
    }

    pub fn densities(
        &self,
        pore: usize,
        lone: LonePore,
        degree: usize,
    ) -> Result<Densities, SolveError> {
        match self.key(pore, &lone, degree) {
            Some(key) => self.blocks[&key].densities(lone, degree),
            None => Ok(Densities::modes(degree)),
        }
    }

    /// `None` for an ellipse that absorbs, whose ideal densities are sums of its modes.
    pub fn slit_densities(
        &self,
        pore: usize,
        lone: LonePore,
        degree: usize,
    ) -> Result<Option<SlitDensities>, SolveError> {
        self.ellipses.densities(pore, lone, degree)
    }

    /// y ← L y: from ideal densities to modes.
    #[inline]
    pub fn expand(&self, pore: usize, degree: usize, values: &mut [Complex64]) {
        match self.ellipses.of(pore) {
            Some(lower) => lower.expand(degree, values),
            None => triangle::expand(self.of(pore), degree, values),
        }
    }

    /// g ← Lᵀ g: from a potential tested with the modes to one tested with the ideal densities.
    #[inline]
    pub fn test(&self, pore: usize, degree: usize, values: &mut [Complex64]) {
        match self.ellipses.of(pore) {
            Some(lower) => lower.test(degree, values),
            None => triangle::test(self.of(pore), degree, values),
        }
    }

    /// The inverse of [`test`](Self::test), for a disc or a cap.
    pub fn untest(&self, pore: usize, degree: usize, values: &mut [Complex64]) {
        triangle::untest(self.of(pore), degree, values);
    }
}

/// The memory of one pore's L, roughly.
pub fn bytes(lone: LonePore, degree: usize) -> u64 {
    match lone.is_round() {
        true => (degree as u64 + 3).pow(3) / 3,
        false => elliptical::bytes(lone, degree),
    }
}
