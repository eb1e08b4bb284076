//! A point of the domain, with its place over the surface.

use poreflux_kernels::Green;

use crate::galerkin::scene::{Scene, Site, Vector, length, minus};

/// In the solver's units.
pub struct Spot {
    pub place: Vector,
    /// The nearest point of the surface, and the distance to it.
    pub foot: Vector,
    pub height: f64,
}

impl Spot {
    /// A point that is within rounding of a sphere, or just behind it, is put on it.
    pub fn new(scene: &Scene, point: [f64; 3]) -> Self {
        let place = point.map(|x| x / scene.unit);
        if scene.curvature == 0.0 {
            return Self {
                place,
                foot: [place[0], place[1], 0.0],
                height: place[2].abs(),
            };
        }
        let distance = length(place);
        let foot = if distance > 1e-100 {
            place.map(|x| x / distance)
        } else {
            [0.0, 0.0, 1.0]
        };
        let height = if scene.green == Green::Interior {
            1.0 - distance
        } else {
            distance - 1.0
        };
        if height > 2.0 * f64::EPSILON {
            Self {
                place,
                foot,
                height,
            }
        } else {
            Self {
                place: foot,
                foot,
                height: 0.0,
            }
        }
    }

    pub fn distance(&self, site: &Site) -> f64 {
        length(minus(self.place, site.centre))
    }

    pub fn is_on(&self, site: &Site) -> bool {
        self.height == 0.0 && self.distance(site) <= site.radius
    }

    /// The pore that it lies on.
    pub fn pore_below(&self, scene: &Scene) -> Option<usize> {
        (0..scene.len()).find(|&pore| self.is_on(scene.pore(pore)))
    }

    /// How fast this point's potential falls with the degree of a pore's modes.
    pub fn mode_decay(&self, scene: &Scene, site: &Site) -> f64 {
        let beyond = (length(minus(self.foot, site.centre)) - site.radius).max(0.0);
        (site.radius / (site.radius + beyond.hypot(self.height)))
            .max(0.5 * scene.curvature * site.radius)
    }

    /// How fast its Taylor series about a pore's centre falls.
    pub fn decay(&self, scene: &Scene, site: &Site) -> f64 {
        let stretch = if scene.green == Green::Exterior {
            (1.0 + self.height).sqrt()
        } else {
            1.0
        };
        site.radius * (stretch / self.distance(site)).max(0.5 * scene.curvature)
    }
}
