//! How much each degree of a pore matters: how large its modes are, in the solution or in any
//! result's response to an error.

use poreflux_kernels::Kernel;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Geometry;
use crate::calibration::decay::POINT_FADING;
use crate::calibration::sums::POINT_WEIGHT;
use crate::pore::{Shape, Tail};
use crate::sites::Probes;

pub struct ModeWeights {
    /// The slowest decay with the degree of any other pore's potential.
    decay: Vec<f64>,
    /// The same for the nearest of the points at which results are wanted. Empty if there is none.
    point_decay: Vec<f64>,
    tails: Vec<Tail>,
    fading: f64,
}

impl ModeWeights {
    pub fn new(
        geometry: &Geometry,
        kernel: &dyn Kernel,
        shapes: &[Shape],
        probes: &Probes,
    ) -> Self {
        let sites = &geometry.sites;
        let targets = RTree::bulk_load(
            probes
                .iter()
                .map(|target| GeomWithData::new(target.place, target))
                .collect(),
        );
        let nearest = |pore: usize| {
            let (site, mut decay) = (sites.pore(pore), None::<f64>);
            for (target, square) in targets.nearest_neighbor_iter_with_distance_2(site.centre) {
                // No farther target can come closer to the pore than this.
                if decay.is_some_and(|decay| site.radius <= decay * square.sqrt() || decay > 0.99) {
                    return decay.map(|decay| if decay > 0.99 { 1.0 } else { decay });
                }
                decay = Some(target.data.mode_decay(site).max(decay.unwrap_or(0.0)));
            }
            decay
        };
        let point_decay: Vec<f64> = (0..sites.len())
            .into_par_iter()
            .filter_map(nearest)
            .collect();
        let tail = |(pore, shape): (usize, &Shape)| {
            shape.tail(
                kernel,
                geometry.decay[pore].max(*point_decay.get(pore).unwrap_or(&0.0)),
            )
        };
        Self {
            decay: geometry.decay.clone(),
            tails: shapes.par_iter().enumerate().map(tail).collect(),
            point_decay,
            fading: kernel.fading(),
        }
    }

    pub fn decay(&self, pore: usize) -> f64 {
        self.decay[pore]
    }

    pub fn point_decay(&self, pore: usize) -> f64 {
        self.point_decay.get(pore).copied().unwrap_or(0.0)
    }

    /// The most that decay in the bulk leaves of an error on a pore of this radius, at the nearest point.
    pub fn reaches_points(&self, pore: usize, radius: f64) -> f64 {
        let clearance = radius * (self.point_decay(pore).max(f64::EPSILON).recip() - 1.0);
        (-POINT_FADING * self.fading * clearance.max(0.0)).exp()
    }

    pub fn has_points(&self) -> bool {
        !self.point_decay.is_empty()
    }

    pub fn tail(&self, pore: usize) -> Tail {
        self.tails[pore]
    }

    /// Makes every mode of every pore matter.
    pub fn keep_all(&mut self) {
        self.decay.fill(1.0);
    }

    /// The size of a degree relative to degree 0. Results at points may err more, and count less.
    pub fn weight(&self, pore: usize, degree: usize) -> f64 {
        let powers =
            [self.decay[pore], self.point_decay(pore)].map(|decay| decay.powi(degree as i32));
        self.with_powers(pore, degree, powers)
    }

    /// The weights of all degrees, from 0.
    pub fn each(&self, pore: usize) -> impl Iterator<Item = f64> {
        let (decay, at_points) = (self.decay[pore], self.point_decay(pore));
        let powers = std::iter::successors(Some([1.0; 2]), move |[a, b]| {
            Some([a * decay, b * at_points])
        });
        powers
            .enumerate()
            .map(move |(degree, powers)| self.with_powers(pore, degree, powers))
    }

    fn with_powers(&self, pore: usize, degree: usize, [of_pores, of_points]: [f64; 2]) -> f64 {
        of_pores / (1.0 + degree as f64) + self.tails[pore].from(degree) + POINT_WEIGHT * of_points
    }
}
