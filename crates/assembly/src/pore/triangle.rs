//! Products with a round pore's L, which is stored as a row for each slot. An empty one is the identity.

use num_complex::Complex64;
use poreflux_basis::modes::{shell, slot};

use crate::unrolled::each_order;

/// The rows of the degrees below this are written out.
const UNROLLED: usize = 11;

/// The number of entries of L up to a degree.
#[inline]
pub const fn entries(degree: usize) -> usize {
    before(degree + 1)
}

/// The number below a degree. The degrees 2n and 2n + 1 each add the triangular number (n + 1)(n + 2)/2.
#[inline]
const fn before(degree: usize) -> usize {
    let [even, odd] = [degree.div_ceil(2), degree / 2];
    (even * (even + 1) * (even + 2) + odd * (odd + 1) * (odd + 2)) / 6
}

/// Calls `work` with the order and the row of each slot of one degree.
#[inline(always)]
fn each_row(lower: &[f64], degree: usize, mut work: impl FnMut(usize, &[f64])) {
    let mut rest = &lower[before(degree)..before(degree + 1)];
    for radial in (0..degree / 2 + 1).rev() {
        let row;
        (row, rest) = rest.split_at(radial + 1);
        work(degree - 2 * radial, row);
    }
}

/// y ← L y.
pub fn expand(lower: &[f64], degree: usize, values: &mut [Complex64]) {
    #[inline(always)]
    fn of_degree(lower: &[f64], degree: usize, values: &mut [Complex64]) {
        let values = &mut values[..shell(degree).end];
        each_row(
            lower,
            degree,
            #[inline(always)]
            |order, row| {
                let mut index = slot(order, 0);
                let mut sum = row[0] * values[index];
                for (n, entry) in row[1..].iter().enumerate() {
                    index += order + 2 * n + 2;
                    sum += entry * values[index];
                }
                values[index] = sum;
            },
        );
    }

    if lower.is_empty() {
        return;
    }
    for l in (UNROLLED..degree + 1).rev() {
        of_degree(lower, l, values);
    }
    each_order!(L below UNROLLED, among [10 9 8 7 6 5 4 3 2 1 0], {
        if degree.checked_sub(L).is_some() {
            of_degree(lower, L, values);
        }
    });
}

/// g ← Lᵀ g.
pub fn test(lower: &[f64], degree: usize, values: &mut [Complex64]) {
    #[inline(always)]
    fn of_degree(lower: &[f64], degree: usize, values: &mut [Complex64]) {
        let values = &mut values[..shell(degree).end];
        each_row(
            lower,
            degree,
            #[inline(always)]
            |order, row| {
                let last = row.len() - 1;
                let value = values[slot(order, last)];
                let mut index = slot(order, 0);
                for (n, entry) in row[..last].iter().enumerate() {
                    values[index] += entry * value;
                    index += order + 2 * n + 2;
                }
                values[index] = row[last] * value;
            },
        );
    }

    if lower.is_empty() {
        return;
    }
    each_order!(L below UNROLLED, {
        if degree.checked_sub(L).is_none() {
            return;
        }
        of_degree(lower, L, values);
    });
    for l in UNROLLED..degree + 1 {
        of_degree(lower, l, values);
    }
}

/// The inverse of [`test`].
pub fn untest(lower: &[f64], degree: usize, values: &mut [Complex64]) {
    for l in (0..degree + 1).rev().filter(|_| !lower.is_empty()) {
        each_row(lower, l, |order, row| {
            let last = row.len() - 1;
            let value = values[slot(order, last)] / row[last];
            (0..last).for_each(|n| values[slot(order, n)] -= row[n] * value);
            values[slot(order, last)] = value;
        });
    }
}
