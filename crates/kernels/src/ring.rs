//! The ring kernels H_j, by an elliptic integral and adaptive quadrature.

use std::f64::consts::{FRAC_2_PI, PI};

use crate::gsl::carlson_rf;
use crate::quadrature::{Accuracy, Integral, QuadratureError, qag};
use crate::{Green, Kernel, Side};

/// A ring of sources on the surface, and a point that feels it.
///
/// Both are placed by their distance from a pore's centre, which on a sphere is a chord. With
/// μ(τ) the distance to the source at azimuth τ from the point, the ring kernel is
///
/// H_j = (1/2π) ∫ cos(jτ) g(μ(τ)) dτ over a full turn,
///
/// so the flux density f(η) cos jt makes the potential cos jt ∫ f(η) H_j η dη. It has a
/// logarithmic singularity where the point meets the ring. On the plane, Bernoff and Lindsay's
/// H_j(ξ/η) is 2πη times this one.
///
/// ```
/// use poreflux_kernels::{Green, Ring};
///
/// // From its centre, every source of a ring of radius 4 is equally far.
/// let h = Ring::new(Green::Plane, 0.0, 4.0)?.harmonic(0)?;
/// assert!((h.value - 0.25).abs() < 1e-15);
/// # Ok::<(), poreflux_kernels::RingError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Ring {
    pub(crate) green: Green,
    pub(crate) distances: Distances,
}

/// The distances from a point to the sources of a ring.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Distances {
    pub(crate) height: f64,
    /// The distance to the farthest source, which is the unit of the next two fields.
    pub(crate) far: f64,
    /// (μ/far)² = near² + spread² sin²(τ/2).
    pub(crate) near: f64,
    pub(crate) spread: f64,
}

/// Why a ring kernel has no value.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RingError {
    /// A radius or the height is outside the geometry.
    #[error(
        "no ring of radius {ring} and point at radius {point}, height {height} exist; each must be finite and not negative, a chord at most 2 and a depth at most 1"
    )]
    OutOfRange {
        /// The point's distance from the centre.
        point: f64,
        /// The ring's distance from the centre.
        ring: f64,
        /// The point's distance from the surface.
        height: f64,
    },
    /// The point is on the ring.
    #[error("the point lies on the ring, where the kernel is infinite; split the integral there")]
    OnRing,
    /// The integral around the ring failed.
    #[error(transparent)]
    Quadrature(#[from] QuadratureError),
}

impl Ring {
    /// A point on the surface at distance `point` from the centre, and a ring at distance `ring`.
    pub fn new(green: Green, point: f64, ring: f64) -> Result<Self, RingError> {
        Self::build(green, [point, ring], ring - point, 0.0)
    }

    /// A point at `height` above the surface (below it, inside the sphere), whose foot is `point`
    /// from the centre, and a ring at `point + gap`.
    ///
    /// Giving the gap keeps the digits that a difference of two nearly equal radii would lose.
    pub fn with_gap(green: Green, point: f64, gap: f64, height: f64) -> Result<Self, RingError> {
        Self::build(green, [point, point + gap], gap, height)
    }

    fn build(green: Green, radii: [f64; 2], gap: f64, height: f64) -> Result<Self, RingError> {
        let distances = Distances::new(green.side(), radii, gap, height)?;
        Ok(Self { green, distances })
    }

    /// H_j for j = `order`, to about 1e-13 of the planar H_0 at the same distances.
    ///
    /// The singular part is an elliptic integral, and the rest is integrated adaptively. For many
    /// rings or many orders, [`RingRule`](crate::RingRule) is much faster.
    pub fn harmonic(&self, order: usize) -> Result<Integral, RingError> {
        // τ = width · sinh u spreads the peak at τ = 0 over an interval of order one.
        let width = self.distances.peak_width().min(1.0);
        let integrand = |u: f64| {
            let half_angle = 0.5 * width * u.sinh();
            let (inverse, curved) = self.terms(half_angle.sin().powi(2));
            let cosine_less_one = -2.0 * (order as f64 * half_angle).sin().powi(2);
            (cosine_less_one * (inverse + curved) + curved) * width * u.cosh() / PI
        };
        let singular = self.distances.mean_inverse_distance();
        let accuracy = Accuracy::new(1e-13 * singular, 1e-13);
        let rest = qag(integrand, 0.0, (PI / width).asinh(), accuracy)?;
        Ok(Integral {
            value: singular + rest.value,
            ..rest
        })
    }

    /// 1/μ and the rest of the kernel, at the azimuth with sin²(τ/2) = `haversine`.
    #[inline]
    fn terms(&self, haversine: f64) -> (f64, f64) {
        let Distances {
            height,
            far,
            near,
            spread,
        } = self.distances;
        let mu = far * (near * near + spread * spread * haversine).sqrt();
        (1.0 / mu, self.green.curvature_term(height, mu))
    }
}

impl Distances {
    pub(crate) fn new(
        side: Side,
        radii: [f64; 2],
        gap: f64,
        height: f64,
    ) -> Result<Self, RingError> {
        let [point, ring] = radii;
        // The point's distance from the sphere's centre scales the squared chords.
        let (widest, highest, stretch) = match side {
            Side::Above => (f64::MAX, f64::MAX, 1.0),
            Side::Outside => (2.0, f64::MAX, 1.0 + height),
            Side::Inside => (2.0, 1.0, 1.0 - height),
        };
        if !(radii.iter().all(|r| (0.0..=widest).contains(r)) && (0.0..=highest).contains(&height))
        {
            return Err(RingError::OutOfRange {
                point,
                ring,
                height,
            });
        }
        // On a sphere, each radius carries the cosine of half the other's polar angle.
        let cosine = |chord: f64, to_two: f64| match side {
            Side::Above => 1.0,
            Side::Outside | Side::Inside => 0.5 * (to_two.max(0.0) * (2.0 + chord)).sqrt(),
        };
        // Near the antipode, the gap holds digits of 2 − ring that the ring's radius has lost.
        let ring_to_two = if point >= 1.0 {
            (2.0 - point) - gap
        } else {
            2.0 - ring
        };
        let (p, q) = (
            point * cosine(ring, ring_to_two),
            ring * cosine(point, 2.0 - point),
        );
        let nearest = if p + q > 0.0 {
            gap * ((point + ring) / (p + q))
        } else {
            gap
        };
        let near = height.hypot(stretch.sqrt() * nearest);
        let spread = 2.0 * stretch.sqrt() * p.sqrt() * q.sqrt();
        let far = near.hypot(spread);
        if !(near / far).powi(2).is_normal() {
            return Err(RingError::OnRing);
        }
        Ok(Self {
            height,
            far,
            near: near / far,
            spread: spread / far,
        })
    }

    /// A lower bound on the distance of the integrand's complex singularities from τ = 0,
    /// wherever that is less than 1.
    pub(crate) fn peak_width(&self) -> f64 {
        2.0 * self.near
    }

    /// The mean of 1/μ around the ring, 2K(k)/(π far), with 1 − k² = near² free of cancellation.
    pub(crate) fn mean_inverse_distance(&self) -> f64 {
        FRAC_2_PI * carlson_rf(self.near * self.near) / self.far
    }
}
