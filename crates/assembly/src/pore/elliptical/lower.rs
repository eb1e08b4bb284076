//! An ellipse's L. Its two mirrors part the modes into four classes, and L is lower triangular in each.
//!
//! It has a row for each slot, and each entry holds a factor between cosines and one between sines. So
//! the L of a lower degree is the start of a higher one's.

use std::ops::Range;

use num_complex::Complex64;

use crate::space::by_parts;
use poreflux_basis::modes::{self, shell};

/// The modes that share a symmetry: every other order from `first`, as cosines or as sines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class {
    pub first: usize,
    pub is_sine: bool,
}

impl Class {
    /// The first alone carries flux.
    pub const ALL: [Self; 4] = [
        Self::new(0, false),
        Self::new(1, false),
        Self::new(1, true),
        Self::new(2, true),
    ];

    const fn new(first: usize, is_sine: bool) -> Self {
        Self { first, is_sine }
    }

    pub fn orders(self, highest: usize) -> impl Iterator<Item = usize> + Clone {
        (self.first..highest + 1).step_by(2)
    }

    /// The slot, the order and the radial index of each of its modes up to a degree.
    pub fn modes(self, degree: usize) -> impl Iterator<Item = (usize, usize, usize)> {
        let all = modes::each(degree).enumerate();
        all.filter(move |(_, (order, _))| *order >= self.first && order % 2 == self.first % 2)
            .map(|(slot, (order, radial))| (slot, order, radial))
    }

    pub fn part(self, value: &mut Complex64) -> &mut f64 {
        if self.is_sine {
            &mut value.im
        } else {
            &mut value.re
        }
    }
}

/// Which degrees L couples.
#[derive(Clone, Copy, PartialEq)]
pub enum Pattern {
    /// Each with itself, as on an ellipse that absorbs.
    ByDegree,
    /// Each with all lower ones of its parity.
    Full,
}

impl Pattern {
    /// The slots of the lower degrees that the rows of one degree reach.
    #[inline(always)]
    fn earlier(self, degree: usize) -> impl Iterator<Item = Range<usize>> {
        let lowest = if self == Self::Full {
            degree % 2
        } else {
            degree
        };
        (lowest..degree).step_by(2).map(shell)
    }

    /// The number of those.
    #[inline(always)]
    fn earlier_count(self, degree: usize) -> usize {
        if self == Self::Full {
            degree / 2 * (degree / 2 + 1) / 2
        } else {
            0
        }
    }

    /// The number of entries up to a degree.
    #[inline(always)]
    pub fn entries(self, degree: usize) -> usize {
        let of_degree = |l: usize| (l / 2 + 1) * (2 * self.earlier_count(l) + l / 2 + 2) / 2;
        (0..degree + 1).map(of_degree).sum()
    }

    /// The slots of each entry's row and column, in their order.
    pub fn places(self, degree: usize) -> impl Iterator<Item = [usize; 2]> {
        let row = move |l: usize, slot: usize| {
            let columns = self.earlier(l).flatten().chain(shell(l).start..slot + 1);
            columns.map(move |column| [slot, column])
        };
        (0..degree + 1).flat_map(move |l| shell(l).flat_map(move |slot| row(l, slot)))
    }
}

#[derive(Clone, Copy)]
pub struct Lower<'a> {
    pub pattern: Pattern,
    pub entries: &'a [Complex64],
}

impl Lower<'_> {
    /// The first mode's coefficient in the first ideal density.
    pub fn first(self) -> f64 {
        self.entries[0].re
    }

    /// y ← L y.
    pub fn expand(self, degree: usize, values: &mut [Complex64]) {
        let mut end = self.pattern.entries(degree);
        for l in (0..degree + 1).rev() {
            for slot in shell(l).rev() {
                let own = shell(l).start..slot + 1;
                end -= self.pattern.earlier_count(l) + own.len();
                let mut row = self.entries[end..].iter();
                let mut sum = Complex64::ZERO;
                let mut add = |columns: Range<usize>| {
                    for (value, entry) in values[columns].iter().zip(&mut row) {
                        sum += by_parts(*entry, *value);
                    }
                };
                self.pattern.earlier(l).for_each(&mut add);
                add(own);
                values[slot] = sum;
            }
        }
    }

    /// g ← Lᵀ g.
    pub fn test(self, degree: usize, values: &mut [Complex64]) {
        let mut entries = self.entries.iter();
        for l in 0..degree + 1 {
            for slot in shell(l) {
                let value = std::mem::take(&mut values[slot]);
                let mut add = |columns: Range<usize>| {
                    for (sum, entry) in values[columns].iter_mut().zip(&mut entries) {
                        *sum += by_parts(*entry, value);
                    }
                };
                self.pattern.earlier(l).for_each(&mut add);
                add(shell(l).start..slot + 1);
            }
        }
    }
}
