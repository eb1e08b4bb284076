//! The points of the domain at which results are wanted, with their places over the surface.

use num_complex::Complex64;
use poreflux_kernels::Side;

use super::Site;
use crate::surface::{Curvature, Vector};

/// The sources, and the starting points.
#[derive(Default)]
pub struct Probes {
    pub sources: Vec<Target>,
    pub points: Vec<Target>,
}

impl Probes {
    pub fn iter(&self) -> impl Iterator<Item = &Target> {
        self.sources.iter().chain(&self.points)
    }
}

/// In the solver's units.
pub struct Target {
    pub place: Vector,
    /// The nearest point of the surface, and the distance to it.
    pub foot: Vector,
    pub height: f64,
    side: Side,
}

impl Target {
    /// A point that is within rounding of a sphere, or just behind it, is put on it.
    pub fn new(side: Side, place: Vector) -> Self {
        let distance = place.norm();
        let radial = if distance > 1e-100 {
            place / distance
        } else {
            Vector::z()
        };
        let (foot, height) = match side {
            Side::Above => (Vector::new(place.x, place.y, 0.0), place[2].abs()),
            Side::Outside => (radial, distance - 1.0),
            Side::Inside => (radial, 1.0 - distance),
        };
        let is_clear = side == Side::Above || height > 2.0 * f64::EPSILON;
        let (place, height) = if is_clear {
            (place, height)
        } else {
            (foot, 0.0)
        };
        Self {
            place,
            foot,
            height,
            side,
        }
    }

    pub fn distance(&self, site: &Site) -> f64 {
        (self.place - site.centre).norm()
    }

    pub fn is_on(&self, site: &Site) -> bool {
        self.height == 0.0
            && match site.is_round() {
                true => self.distance(site) <= site.radius,
                false => site.axes().carry_back(self.offset(site)).norm() <= 1.0,
            }
    }

    /// From a pore's centre to the foot of the point, on the plane.
    pub fn offset(&self, site: &Site) -> Complex64 {
        site.tangential(self.foot - site.centre)
    }

    /// How far the foot lies beyond a pore's rim. For an ellipse, it is as far as the foot would lie
    /// from the covering disc, to have the same falloff there.
    pub fn beyond(&self, site: &Site) -> f64 {
        match site.is_round() {
            true => ((self.foot - site.centre).norm() - site.radius).max(0.0),
            false => site.radius * (site.axes().falloff(self.offset(site)).recip() - 1.0),
        }
    }

    /// How fast this point's potential falls with the degree of a pore's modes.
    pub fn mode_falloff(&self, site: &Site) -> f64 {
        self.falloff_at(site, site.radius + self.beyond(site).hypot(self.height))
    }

    /// How fast its Taylor series about a pore's centre falls.
    pub fn taylor_falloff(&self, site: &Site) -> f64 {
        let stretch = match self.side {
            Side::Outside => (1.0 + self.height).sqrt(),
            Side::Above | Side::Inside => 1.0,
        };
        self.falloff_at(site, self.distance(site) / stretch)
    }

    /// On a sphere, nothing is farther from a pore than its antipode.
    fn falloff_at(&self, site: &Site, distance: f64) -> f64 {
        site.radius * distance.recip().max(0.5 * Curvature::of(self.side).value())
    }
}
