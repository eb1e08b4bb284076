//! One pore in its place.

use num_complex::Complex64;

use super::Axes;
use crate::surface::Vector;

/// A pore, or one of its periodic images.
#[derive(Clone, Copy)]
pub struct Site {
    pub centre: Vector,
    /// For an ellipse, the semi-major axis: from afar, it is treated as the disc that covers it.
    pub radius: f64,
    /// The semi-minor axis, and the major axis's direction in the frame.
    pub minor: f64,
    pub direction: Complex64,
    /// The tangents from which its modes' angle is measured.
    pub frame: [Vector; 2],
    /// The pore whose modes it carries.
    pub pore: usize,
    pub is_image: bool,
}

impl Site {
    #[inline(always)]
    pub fn is_round(&self) -> bool {
        self.minor == self.radius
    }

    #[inline(always)]
    pub fn axes(&self) -> Axes {
        Axes {
            major: self.radius,
            minor: self.minor,
            direction: self.direction,
        }
    }

    /// The components of a vector along the frame.
    pub fn tangential(&self, vector: Vector) -> Complex64 {
        Complex64::new(self.frame[0].dot(&vector), self.frame[1].dot(&vector))
    }
}
