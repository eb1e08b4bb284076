//! The geometry of two pores that face each other.

use num_complex::Complex64;

use super::{Axes, Site};
use crate::surface::{Curvature, direction, series_falloff};

/// Two radii, and the distance between the centres along the surface.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub radii: [f64; 2],
    pub distance: f64,
    pub curvature: Curvature,
}

/// How fast the other pore's potential falls with the degree, on one pore of a pair.
#[derive(Clone, Copy, Debug, Default)]
pub struct Falloffs {
    /// The rate in the end, set by where the two rims meet when angles are made complex.
    pub falloff: f64,
    /// The radius over the distance to the other's centre: the rate at first.
    pub point_falloff: f64,
}

impl Falloffs {
    /// On the first of two ellipses, whose shadows part on the unit vector `normal`.
    ///
    /// The other's potential is singular at its foci, and where the rims meet at complex angles. That
    /// is found for the circles that osculate the rims where they come closest.
    pub fn of_ellipses([own, other]: [Axes; 2], offset: Complex64, normal: Complex64) -> Self {
        let shadows = [own, other].map(|axes| axes.shadow(normal));
        let widths = shadows.map(|shadow| shadow.norm_sqr().sqrt());
        let gap = ((offset * normal.conj()).re - widths[0] - widths[1]).max(0.0);
        let curved = |axes: Axes, width: f64| (axes.major * axes.minor / width).powi(2) / width;
        let a = curved(own, widths[0]);
        let b = curved(other, widths[1]);
        // a(cosh α − 1), and from it a(e^α − 1): how far from the rim their limit point lies.
        let rise = gap * (gap + 2.0 * b) / (2.0 * (a + b + gap));
        let beyond = rise + (rise * (rise + 2.0 * a)).sqrt();
        let limit = own.carry(shadows[0] / widths[0]) + beyond * normal;
        let singular = [limit, offset + other.focus(), offset - other.focus()];
        let falloff = singular
            .map(|point| own.falloff(point))
            .into_iter()
            .fold(0.0, f64::max);
        Self {
            falloff,
            point_falloff: own.falloff(offset).min(falloff),
        }
    }

    /// For a potential that has faded by e^(−`faded`) across the gap.
    pub fn fading(self, faded: f64) -> Fading {
        Fading {
            faded,
            closing: if faded > 0.0 {
                -0.5 * self.falloff.ln() / faded
            } else {
                0.0
            },
        }
    }
}

/// What is left of a faded potential in each degree. It is Cauchy's bound: the gap closes as the
/// imaginary angle nears the one where the rims meet.
#[derive(Clone, Copy)]
pub struct Fading {
    faded: f64,
    /// The share of the gap that each degree closes.
    closing: f64,
}

impl Fading {
    pub fn is_some(self) -> bool {
        self.faded > 0.0
    }

    pub fn at(self, degree: usize) -> f64 {
        let left = 1.0 - self.closing * degree as f64;
        match self.is_some() && left > 0.0 {
            true => (-self.faded * left * left).exp(),
            false => 1.0,
        }
    }
}

impl Span {
    pub fn between(curvature: Curvature, a: &Site, b: &Site) -> Self {
        let mut distance = (b.centre - a.centre).norm();
        if curvature.is_round() {
            distance = 2.0 * distance.atan2((b.centre + a.centre).norm());
        }
        Self {
            radii: [a.radius, b.radius],
            distance,
            curvature,
        }
    }

    /// The distance from rim to rim, along the surface.
    pub fn gap(&self) -> f64 {
        (self.distance - self.curvature.arc(self.radii[0]) - self.curvature.arc(self.radii[1]))
            .max(0.0)
    }

    /// The chord across the distance less each pore's arc, the chord across all of it, and its sine.
    fn chords(&self) -> ([f64; 2], f64, f64) {
        let (sine, cosine) = self.curvature.sin_cos(0.5 * self.distance);
        let short = |radius: f64| 2.0 * sine * self.half_cosine(radius) - cosine * radius;
        (self.radii.map(short), 2.0 * sine, 2.0 * sine * cosine)
    }

    /// The cosine of half the arc that a chord spans.
    fn half_cosine(&self, chord: f64) -> f64 {
        (1.0 - 0.25 * self.curvature.value() * chord * chord)
            .max(0.0)
            .sqrt()
    }

    /// The radius over the distance to the other's rim: the rate for a charge on that rim.
    pub fn rim_falloff(&self, side: usize) -> f64 {
        self.radii[side] / self.chords().0[1 - side].max(self.radii[side])
    }

    /// The imaginary angle at which a ring of one pore, of radius `arc`, meets the other's rim.
    pub fn crossing(&self, side: usize, arc: f64) -> f64 {
        let excess =
            self.curvature.chord(self.distance - arc).powi(2) - self.radii[1 - side].powi(2);
        let sines = (self.curvature.sin_cos(self.distance).0 * self.curvature.sin_cos(arc).0).abs();
        2.0 * (0.25 * excess.max(0.0) / sines.max(f64::MIN_POSITIVE))
            .sqrt()
            .asinh()
    }

    /// On each side.
    pub fn falloffs(&self) -> [Falloffs; 2] {
        let (short, chord, sine) = self.chords();
        [0, 1].map(|side| {
            let radius = self.radii[side];
            let other = self.radii[1 - side];
            let rim = radius / short[1 - side].max(radius);
            // The square of sinh(α/2), for the angle α of `crossing` at the rim.
            let sines = (sine * radius * self.half_cosine(radius))
                .abs()
                .max(f64::MIN_POSITIVE);
            let square = 0.25 * ((short[side] - other) * (short[side] + other)).max(0.0) / sines;
            let around = ((1.0 + square).sqrt() + square.sqrt()).powi(-2);
            // Caps that face each other all round converge only as polynomials in η do.
            let across = series_falloff(rim);
            let point_falloff = (radius / chord).min(rim);
            Falloffs {
                falloff: around.max(across).max(point_falloff),
                point_falloff,
            }
        })
    }
}

/// The direction from each of two sites to the other, in its own frame.
pub fn facing(a: &Site, b: &Site) -> [Complex64; 2] {
    let toward = direction(a.tangential(b.centre - a.centre));
    // The normal of the plane through both serves even at the antipode, where any direction does.
    let normal = b.tangential(toward.re * a.frame[1] - toward.im * a.frame[0]);
    [toward, direction(Complex64::I * normal)]
}
