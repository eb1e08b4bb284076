//! One pore in its place.

use num_complex::Complex64;

use crate::surface::Vector;

/// A pore, or one of its periodic images.
#[derive(Clone, Copy)]
pub struct Site {
    pub centre: Vector,
    pub radius: f64,
    /// The tangents from which its modes' angle is measured.
    pub frame: [Vector; 2],
    /// The pore whose modes it carries.
    pub pore: usize,
    pub is_image: bool,
}

impl Site {
    /// The components of a vector along the frame.
    pub fn tangential(&self, vector: Vector) -> Complex64 {
        Complex64::new(self.frame[0].dot(&vector), self.frame[1].dot(&vector))
    }
}
