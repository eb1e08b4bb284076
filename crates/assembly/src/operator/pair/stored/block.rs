//! A stored block.

use num_complex::Complex64;
use poreflux_basis::modes::slots;

/// The entry between two cosine modes, and the one between their sines.
#[derive(Clone, Copy, Debug)]
pub struct Parities {
    pub even: f64,
    pub odd: f64,
}

pub struct Block {
    /// A row for each slot of the first pore.
    pub(super) entries: Vec<Parities>,
    pub degrees: [usize; 2],
}

impl Block {
    /// Sets `tested` to the potential on one side, of the density `modes` on the other. Either
    /// may be shorter than the block.
    #[inline]
    pub fn apply(&self, side: usize, modes: &[Complex64], tested: &mut [Complex64]) {
        let rows = self.entries.chunks_exact(slots(self.degrees[1]));
        let add = |sum: Complex64, entry: &Parities, x: &Complex64| {
            sum + Complex64::new(entry.even * x.re, entry.odd * x.im)
        };
        if side == 0 {
            for (row, value) in rows.zip(tested) {
                *value = row
                    .iter()
                    .zip(modes)
                    .fold(Complex64::ZERO, |sum, (entry, x)| add(sum, entry, x));
            }
        } else {
            tested.fill(Complex64::ZERO);
            for (row, x) in rows.zip(modes) {
                tested
                    .iter_mut()
                    .zip(row)
                    .for_each(|(sum, entry)| *sum = add(*sum, entry, x));
            }
        }
    }
}
