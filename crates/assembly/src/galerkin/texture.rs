//! How much each degree of a pore matters: how large its modes are, in the solution or in any
//! result's response to an error.

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::field::Spot;
use super::own;
use super::scene::Scene;

pub struct Texture {
    /// The slowest decay with the degree of any other pore's potential.
    decay: Vec<f64>,
    /// The same for the nearest of the points at which results are wanted. Empty if there is none.
    point_decay: Vec<f64>,
}

impl Texture {
    pub fn new<'a>(
        scene: &Scene,
        near_decay: &[f64],
        spots: impl Iterator<Item = &'a Spot>,
    ) -> Self {
        let decay = scene.map_pores(|leaf, pore| {
            let radius = scene.pore(pore).radius;
            let images = scene
                .far_images
                .as_ref()
                .map_or(0.0, |far| far.decay(radius));
            near_decay[pore]
                .max(radius / scene.tree.gap(leaf))
                .max(images)
        });
        let spots = RTree::bulk_load(
            spots
                .map(|spot| GeomWithData::new(spot.place, spot))
                .collect(),
        );
        let nearest = |pore: usize| {
            let (site, mut decay) = (scene.pore(pore), None::<f64>);
            for (spot, square) in spots.nearest_neighbor_iter_with_distance_2(site.centre) {
                // No farther spot can come closer to the pore than this.
                if decay.is_some_and(|decay| site.radius <= decay * square.sqrt() || decay > 0.99) {
                    return decay.map(|decay| if decay > 0.99 { 1.0 } else { decay });
                }
                decay = Some(spot.data.mode_decay(scene, site).max(decay.unwrap_or(0.0)));
            }
            decay
        };
        Self {
            decay,
            point_decay: (0..scene.len())
                .into_par_iter()
                .filter_map(nearest)
                .collect(),
        }
    }

    pub fn decay(&self, pore: usize) -> f64 {
        self.decay[pore]
    }

    pub fn point_decay(&self, pore: usize) -> f64 {
        self.point_decay.get(pore).copied().unwrap_or(0.0)
    }

    /// The size of a degree relative to degree 0. Results at points may err more, and count less.
    pub fn weight(&self, scene: &Scene, pore: usize, degree: usize) -> f64 {
        let tail = own::tail(scene.curvature, scene.pore(pore).radius, degree);
        self.decay[pore].powi(degree as i32) / (1.0 + degree as f64)
            + tail
            + self
                .point_decay
                .get(pore)
                .map_or(0.0, |decay| 0.05 * decay.powi(degree as i32))
    }
}
