//! One elliptical pore, and how it compares with the disc of its area.

use std::f64::consts::FRAC_PI_2;

use crate::Pore;

/// The largest ratio of an ellipse's axes.
pub const MAX_ASPECT: f64 = 50.0;

/// An elliptical pore on a plane.
///
/// ```
/// use poreflux_geometry::{Ellipse, PoreSet};
///
/// // These slits lie side by side, where the discs of their area would overlap.
/// let slits = [0.0, 3.0].map(|y| Ellipse::new([0.0, y], [9.0, 1.0], 0.0));
/// assert!(PoreSet::plane(slits.map(|slit| slit.disc()).to_vec()).is_err());
/// let set = PoreSet::of_ellipses(poreflux_geometry::Surface::Plane, slits.to_vec())?;
/// assert_eq!(set.ellipses().unwrap()[1].aspect(), 9.0);
/// # Ok::<(), poreflux_geometry::GeometryError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ellipse {
    /// Its centre.
    pub centre: [f64; 2],
    /// Half its long axis.
    pub semi_major: f64,
    /// Half its short axis.
    pub semi_minor: f64,
    /// The long axis's angle, in radians from +x towards +y.
    pub rotation: f64,
}

impl Ellipse {
    /// The ellipse whose first semi-axis, long or short, lies at the angle `rotation`. It is
    /// unchecked until it enters a [`PoreSet`](crate::PoreSet).
    pub fn new(centre: [f64; 2], [first, second]: [f64; 2], rotation: f64) -> Self {
        let (semi_major, semi_minor, rotation) = match second > first {
            true => (second, first, rotation + FRAC_PI_2),
            false => (first, second, rotation),
        };
        Self {
            centre,
            semi_major,
            semi_minor,
            rotation,
        }
    }

    /// The ellipse with the centre and the area of a disc.
    pub fn of_area(disc: Pore, aspect: f64, rotation: f64) -> Self {
        let stretch = aspect.sqrt();
        Self::new(
            [disc.centre[0], disc.centre[1]],
            [disc.radius * stretch, disc.radius / stretch],
            rotation,
        )
    }

    /// The disc with its centre and its area.
    pub fn disc(&self) -> Pore {
        let radius = match self.semi_major == self.semi_minor {
            true => self.semi_major,
            false => (self.semi_major * self.semi_minor).sqrt(),
        };
        Pore::new([self.centre[0], self.centre[1], 0.0], radius)
    }

    /// The long axis over the short one.
    pub fn aspect(&self) -> f64 {
        self.semi_major / self.semi_minor
    }

    /// The radius of the disc that captures as much when each is flat, absorbing and alone. It is
    /// the arithmetic–geometric mean of the semi-axes, πa/2K(1 − b²/a²).
    pub fn capture_radius(&self) -> f64 {
        mean_of_means(self.semi_major, self.semi_minor)
    }

    /// The two semi-axes as vectors.
    #[doc(hidden)]
    pub fn axes(&self) -> [[f64; 2]; 2] {
        let (sine, cosine) = libm::sincos(self.rotation);
        [
            [self.semi_major * cosine, self.semi_major * sine],
            [-self.semi_minor * sine, self.semi_minor * cosine],
        ]
    }
}

/// The arithmetic–geometric mean. It doubles its digits with each step, once the two are of a size.
fn mean_of_means(a: f64, b: f64) -> f64 {
    let step = |(a, b): (f64, f64), _| (0.5 * (a + b), (a * b).sqrt());
    (0..if a == b { 0 } else { 16 }).fold((a, b), step).0
}

/// The share by which a flat, absorbing ellipse with this ratio of axes captures more than the disc of its area.
#[doc(hidden)]
pub fn ellipse_gain(aspect: f64) -> f64 {
    mean_of_means(aspect, 1.0) / aspect.sqrt() - 1.0
}
