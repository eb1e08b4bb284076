//! Random numbers that never change between releases.
//!
//! Only ChaCha's raw bits are taken from a library: its distributions make no such promise.

use std::f64::consts::TAU;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use crate::{Surface, tangent_frame};

/// Seeded random numbers.
pub struct Stream(ChaCha8Rng);

impl Stream {
    pub(super) fn new(seed: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    /// One of a seed's independent streams, none of which a layout uses.
    pub fn numbered(seed: u64, number: u64) -> Self {
        let mut stream = Self::new(seed);
        stream.0.set_stream(number + 1);
        stream
    }

    /// Uniform among the whole numbers below `count`.
    pub fn below(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }

    /// A uniformly random point of a sphere about the origin.
    pub(super) fn on_sphere(&mut self, radius: f64) -> [f64; 3] {
        let z = 2.0 * self.uniform() - 1.0;
        let from_axis = ((1.0 - z) * (1.0 + z)).sqrt();
        let [cos, sin] = self.direction();
        [from_axis * cos, from_axis * sin, z].map(|c| c * radius)
    }

    /// A step along a surface, which is normal with this deviation along each of its axes.
    pub(super) fn step(&mut self, surface: Surface, from: [f64; 3], deviation: f64) -> [f64; 3] {
        let distance = deviation * self.rayleigh();
        let [cos, sin] = self.direction();
        let Surface::Sphere { radius } = surface else {
            return [from[0] + distance * cos, from[1] + distance * sin, 0.0];
        };
        let [u, v] = tangent_frame(from.map(|c| c / radius));
        let (out, up) = libm::sincos(distance / radius);
        [0, 1, 2].map(|k| up * from[k] + radius * out * (cos * u[k] + sin * v[k]))
    }

    /// Uniform on [0, 1).
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// A uniformly random unit vector of the plane.
    fn direction(&mut self) -> [f64; 2] {
        let (sin, cos) = libm::sincos(TAU * self.uniform());
        [cos, sin]
    }

    /// The length of a standard normal vector of the plane.
    fn rayleigh(&mut self) -> f64 {
        (-2.0 * libm::log(1.0 - self.uniform())).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bits_are_chacha8() {
        // The cipher's keystream for a zero key and nonce begins 3e 00 ef 2f 89 5f 40 d6.
        let word = u64::from_le_bytes([0x3e, 0x00, 0xef, 0x2f, 0x89, 0x5f, 0x40, 0xd6]);
        assert_eq!(
            Stream::new(0).uniform(),
            (word >> 11) as f64 / 2_f64.powi(53)
        );
    }
}
