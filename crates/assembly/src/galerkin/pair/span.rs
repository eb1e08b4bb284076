//! The geometry of two pores that face each other.

use crate::galerkin::modes::Pair;
use crate::galerkin::scene::{Site, direction, length, minus};

/// Two radii, and the distance between the centres along the surface.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub radii: [f64; 2],
    pub distance: f64,
    pub curvature: f64,
}

/// How fast the other pore's potential falls with the degree, on one pore of a pair.
#[derive(Clone, Copy, Debug, Default)]
pub struct Approach {
    /// The rate in the end, set by where the two rims meet when angles are made complex.
    pub decay: f64,
    /// The radius over the distance to the other's centre: the rate at first.
    pub point_decay: f64,
}

impl Span {
    pub fn between(curvature: f64, a: &Site, b: &Site) -> Self {
        let mut distance = length(minus(b.centre, a.centre));
        if curvature > 0.0 {
            distance = 2.0 * distance.atan2(length(minus(b.centre, a.centre.map(|x| -x))));
        }
        Self {
            radii: [a.radius, b.radius],
            distance,
            curvature,
        }
    }

    /// The distance along the surface that a chord spans.
    pub fn arc(&self, chord: f64) -> f64 {
        if self.curvature > 0.0 {
            2.0 * (0.5 * chord).asin()
        } else {
            chord
        }
    }

    pub fn chord(&self, arc: f64) -> f64 {
        2.0 * self.sin_cos(0.5 * arc).0
    }

    /// The sine and cosine of an arc, or their limits on the plane.
    pub fn sin_cos(&self, arc: f64) -> (f64, f64) {
        if self.curvature > 0.0 {
            arc.sin_cos()
        } else {
            (arc, 1.0)
        }
    }

    /// The distance from rim to rim, along the surface.
    pub fn gap(&self) -> f64 {
        (self.distance - self.arc(self.radii[0]) - self.arc(self.radii[1])).max(0.0)
    }

    /// The radius over the distance to the other's rim: the rate for a charge on that rim.
    pub fn rim_decay(&self, side: usize) -> f64 {
        let radius = self.radii[side];
        (radius / self.chord(self.arc(radius) + self.gap())).min(1.0)
    }

    /// The imaginary angle at which a ring of one pore, of radius `arc`, meets the other's rim.
    pub fn crossing(&self, side: usize, arc: f64) -> f64 {
        let excess = self.chord(self.distance - arc).powi(2) - self.radii[1 - side].powi(2);
        let sines = (self.sin_cos(self.distance).0 * self.sin_cos(arc).0).abs();
        2.0 * (0.25 * excess.max(0.0) / sines.max(f64::MIN_POSITIVE))
            .sqrt()
            .asinh()
    }

    pub fn approach(&self, side: usize) -> Approach {
        let (radius, rim) = (self.radii[side], self.rim_decay(side));
        let around = (-self.crossing(side, self.arc(radius))).exp();
        // Caps that face each other all round converge only as polynomials in η do.
        let across = rim / (1.0 + ((1.0 - rim) * (1.0 + rim)).sqrt());
        let point_decay = (radius / self.chord(self.distance)).min(rim);
        Approach {
            decay: around.max(across).max(point_decay),
            point_decay,
        }
    }
}

/// The direction from each of two sites to the other, in its own frame.
pub fn facing(a: &Site, b: &Site) -> [Pair; 2] {
    let [x, y] = direction(a.tangential(minus(b.centre, a.centre)));
    // The normal of the plane through both serves even at the antipode, where any direction does.
    let [u, v] = b.tangential([0, 1, 2].map(|i| x * a.frame[1][i] - y * a.frame[0][i]));
    [[x, y], direction([-v, u])]
}
