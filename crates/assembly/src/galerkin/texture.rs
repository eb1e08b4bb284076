//! How much each degree of a pore matters: how large its modes are, in the solution or in any
//! result's response to an error.

use rayon::prelude::*;
use rstar::RTree;

use super::own;
use super::scene::{Scene, Vector, length, minus};

pub struct Texture {
    /// The slowest decay with the degree of any other pore's potential.
    decay: Vec<f64>,
    /// The same for the nearest of the points at which results are wanted. Empty if there is none.
    point_decay: Vec<f64>,
}

impl Texture {
    pub fn new(scene: &Scene, near_decay: &[f64], points: Vec<Vector>) -> Self {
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
        let points = RTree::bulk_load(points);
        let nearest = |pore: usize| {
            let site = scene.pore(pore);
            let distance = length(minus(*points.nearest_neighbor(site.centre)?, site.centre));
            Some(
                (site.radius / distance)
                    .max(0.5 * scene.curvature * site.radius)
                    .min(1.0),
            )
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
        self.decay[pore].powi(degree as i32)
            + tail
            + 0.05 * self.point_decay(pore).powi(degree as i32)
    }
}
