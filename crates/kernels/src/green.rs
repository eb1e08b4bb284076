//! The closed forms, arranged so that nothing cancels close to the source or far from it.

use std::f64::consts::TAU;

/// The Neumann Green's function of a surface, for a source that lies on it.
///
/// Every kernel is singular like 1/μ at distance μ from the source. The spheres' kernels add a
/// logarithm, ±½ log μ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Green {
    /// Above the plane z = 0.
    Plane,
    /// Outside the unit sphere. It multiplies a spherical harmonic of degree n by 1/(n + 1).
    Exterior,
    /// Inside the unit sphere, with zero mean over the ball. It multiplies a spherical harmonic
    /// of degree n by 1/n, and a constant by 1/5.
    Interior,
}

impl Green {
    /// The kernel g(μ) between two points of the surface, a straight distance `mu` apart.
    #[inline]
    pub fn on_surface(self, mu: f64) -> f64 {
        1.0 / mu + self.curvature_term(0.0, mu)
    }

    /// G(x, y), with its factor 1/(2π), for `x` in the domain and `y` on the surface.
    ///
    /// A point `x` that rounding has put just behind a sphere counts as lying on it.
    #[inline]
    pub fn off_surface(self, x: [f64; 3], y: [f64; 3]) -> f64 {
        let mu = length([x[0] - y[0], x[1] - y[1], x[2] - y[2]]);
        let height = match self {
            Self::Plane => x[2],
            Self::Exterior => length(x) - 1.0,
            Self::Interior => 1.0 - length(x),
        };
        (1.0 / mu + self.curvature_term(height.max(0.0), mu)) / TAU
    }

    /// 2πG − 1/μ, at a point that is `height` from the surface and `mu` from the source.
    ///
    /// This is the logarithmic part of the kernel; it vanishes on the plane. The height is
    /// measured into the domain, so it is 1 − |x| inside the sphere.
    #[inline]
    pub fn curvature_term(self, height: f64, mu: f64) -> f64 {
        match self {
            Self::Plane => 0.0,
            Self::Exterior => -0.5 * (2.0 / (height + mu)).ln_1p(),
            Self::Interior => {
                // With s = 1 − |x|², 2(1 − x·y + μ) = s + μ(2 + μ), a sum of positive terms.
                let s = height * (2.0 - height);
                -0.5 * (0.25 * (s + mu * (2.0 + mu))).ln() - 0.25 * s - 0.9
            }
        }
    }
}

#[inline]
fn length([x, y, z]: [f64; 3]) -> f64 {
    let square = x * x + y * y + z * z;
    if square.is_normal() {
        square.sqrt()
    } else {
        x.hypot(y).hypot(z)
    }
}
