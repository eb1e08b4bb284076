//! How much each degree of a pore matters: how large its modes are, in the solution or in any
//! result's response to an error.

use poreflux_kernels::Kernel;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Geometry;
use crate::calibration::decay::POINT_FADING;
use crate::calibration::sums::POINT_WEIGHT;
use crate::pore::{LonePore, Tail};
use crate::sites::Probes;

pub struct ModeWeights {
    /// The slowest falloff with the degree of any other pore's potential.
    falloff: Vec<f64>,
    /// The same for the nearest of the points at which results are wanted. Empty if there is none.
    point_falloff: Vec<f64>,
    /// The steepest gradient among the loads.
    pub slope: f64,
    tails: Vec<Tail>,
    fading: f64,
}

impl ModeWeights {
    pub fn new(
        geometry: &Geometry,
        kernel: &dyn Kernel,
        lone_pores: &[LonePore],
        probes: &Probes,
        slope: f64,
    ) -> Self {
        let sites = &geometry.sites;
        let targets = RTree::bulk_load(
            probes
                .iter()
                .map(|target| GeomWithData::new(<[f64; 3]>::from(target.place), target))
                .collect(),
        );
        let nearest = |pore: usize| {
            let site = sites.pore(pore);
            let mut falloff = None::<f64>;
            for (target, square) in
                targets.nearest_neighbor_iter_with_distance_2(site.centre.into())
            {
                // No farther target can come closer to the pore than this.
                if falloff
                    .is_some_and(|falloff| site.radius <= falloff * square.sqrt() || falloff > 0.99)
                {
                    return falloff.map(|falloff| if falloff > 0.99 { 1.0 } else { falloff });
                }
                falloff = Some(target.data.mode_falloff(site).max(falloff.unwrap_or(0.0)));
            }
            falloff
        };
        let point_falloff: Vec<f64> = (0..sites.len())
            .into_par_iter()
            .filter_map(nearest)
            .collect();
        // A gradient tilts a pore's density, as a neighbour at the distance 1/slope would.
        let tilted = |(falloff, lone): (&f64, &LonePore)| match slope > 0.0 {
            true => (lone.radius * (2.0 * slope).max(0.5 * sites.curvature.value()))
                .min(1.0)
                .max(*falloff),
            false => *falloff,
        };
        let falloff: Vec<f64> = geometry
            .falloff
            .iter()
            .zip(lone_pores)
            .map(tilted)
            .collect();
        let tail = |(pore, lone): (usize, &LonePore)| {
            lone.tail(
                kernel,
                falloff[pore].max(*point_falloff.get(pore).unwrap_or(&0.0)),
            )
        };
        Self {
            tails: lone_pores.par_iter().enumerate().map(tail).collect(),
            falloff,
            slope,
            point_falloff,
            fading: kernel.fading(),
        }
    }

    pub fn falloff(&self, pore: usize) -> f64 {
        self.falloff[pore]
    }

    pub fn point_falloff(&self, pore: usize) -> f64 {
        self.point_falloff.get(pore).copied().unwrap_or(0.0)
    }

    /// The most that decay in the bulk leaves of an error on a pore of this radius, at the nearest point.
    pub fn reaches_points(&self, pore: usize, radius: f64) -> f64 {
        let clearance = radius * (self.point_falloff(pore).max(f64::EPSILON).recip() - 1.0);
        (-POINT_FADING * self.fading * clearance.max(0.0)).exp()
    }

    pub fn has_points(&self) -> bool {
        !self.point_falloff.is_empty()
    }

    pub fn tail(&self, pore: usize) -> Tail {
        self.tails[pore]
    }

    /// Makes every mode of every pore matter.
    pub fn keep_all(&mut self) {
        self.falloff.fill(1.0);
    }

    /// The size of a degree relative to degree 0. Results at points may err more, and count less.
    pub fn weight(&self, pore: usize, degree: usize) -> f64 {
        let powers = [self.falloff[pore], self.point_falloff(pore)]
            .map(|falloff| falloff.powi(degree as i32));
        self.with_powers(pore, degree, powers)
    }

    /// The weights of all degrees, from 0.
    pub fn each(&self, pore: usize) -> impl Iterator<Item = f64> {
        let falloff = self.falloff[pore];
        let at_points = self.point_falloff(pore);
        let powers = std::iter::successors(Some([1.0; 2]), move |[a, b]| {
            Some([a * falloff, b * at_points])
        });
        powers
            .enumerate()
            .map(move |(degree, powers)| self.with_powers(pore, degree, powers))
    }

    fn with_powers(&self, pore: usize, degree: usize, [of_pores, of_points]: [f64; 2]) -> f64 {
        of_pores / (1.0 + degree as f64) + self.tails[pore].from(degree) + POINT_WEIGHT * of_points
    }
}
