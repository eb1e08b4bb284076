//! Random numbers that never change between releases.
//!
//! Only ChaCha's raw bits are taken from a library: its distributions make no such promise.

use std::f64::consts::TAU;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

pub(super) struct Stream(ChaCha8Rng);

impl Stream {
    pub(super) fn new(seed: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    /// Uniform on [0, 1).
    pub(super) fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// A uniformly random unit vector of the plane.
    pub(super) fn direction(&mut self) -> [f64; 2] {
        let (sin, cos) = libm::sincos(TAU * self.uniform());
        [cos, sin]
    }

    /// The length of a standard normal vector of the plane.
    pub(super) fn rayleigh(&mut self) -> f64 {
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
