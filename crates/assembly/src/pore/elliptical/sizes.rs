//! How many functions the own problem of a reactive or deep ellipse has in each order.

use poreflux_basis::modes::radials;

use super::lower::Class;
use super::orders::{HIGHEST_ORDER, MOST_FUNCTIONS};
use crate::calibration::ellipses::{LESSER_CLASSES, ORDER_DECAY, SECTION_OFFSET, SECTION_POWER};

/// The functions that an order has beyond its modes' degree in t: densities, and potentials.
const SPARE: [usize; 2] = [4, 7];

/// What the first ideal density needs. Higher orders hold less of it, and get fewer functions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sizes {
    /// The highest order, the densities of order 0, and the potentials of order 0.
    pub counts: [usize; 3],
    /// That of the most slender ellipse that they serve.
    pub axis_ratio: f64,
}

impl Sizes {
    /// Past these, a solve would take minutes for a digit.
    pub const MOST: [usize; 3] = [130, 105, 90];

    /// A first guess for the error `allowed` in each of the three, from those measured at aspects from 2 to 50.
    pub fn guess(axis_ratio: f64, allowed: [f64; 3], has_channels: bool) -> Self {
        let digits = allowed.map(|error| -error.log10());
        let orders = (digits[0] - 4.0).max(1.0) * axis_ratio.powf(-0.66);
        let counts = match has_channels {
            true => [
                orders + 2.0,
                digits[1] - 3.0,
                3.0 * allowed[2].powf(-SECTION_POWER.recip()) - SECTION_OFFSET,
            ],
            false => [0.5 * orders + 2.0, digits[1] + 1.0, 0.0],
        };
        Self {
            counts: [0, 1, 2].map(|axis| {
                (counts[axis].ceil() as usize).clamp([4, 4, 10][axis], Self::MOST[axis])
            }),
            axis_ratio,
        }
    }

    pub fn with(mut self, axis: usize, count: usize) -> Self {
        self.counts[axis] = count;
        self
    }

    /// The densities and the potentials of each order in a class, for the modes up to `degree`.
    pub fn of_class(self, class: Class, degree: usize) -> [Vec<usize>; 2] {
        let shares = if class.first == 0 {
            [1.0; 3]
        } else {
            LESSER_CLASSES
        };
        let [orders, densities, potentials] =
            [0, 1, 2].map(|axis| shares[axis] * self.counts[axis] as f64);
        let highest = (class.first + orders as usize)
            .max(degree + self.counts[0] / 3)
            .clamp(2, HIGHEST_ORDER);
        let count = |which: usize, order: usize| {
            // The logarithm of how much less of the rim's energy this order holds.
            let e_folds =
                (order - class.first) as f64 * (ORDER_DECAY[0] + ORDER_DECAY[1] * self.axis_ratio);
            let for_rim = match which {
                0 => (densities - 0.5 * e_folds).max(densities / 3.0),
                _ => {
                    (potentials + SECTION_OFFSET) * (-e_folds / SECTION_POWER).exp()
                        - SECTION_OFFSET
                }
            };
            let for_modes = radials(degree, order)
                .checked_sub(1)
                .map_or(3, |n| 3 * n + SPARE[which]);
            (for_rim.ceil() as usize).max(for_modes).min(MOST_FUNCTIONS)
        };
        [0, 1].map(|which| {
            class
                .orders(highest)
                .map(|order| count(which, order))
                .collect()
        })
    }
}
