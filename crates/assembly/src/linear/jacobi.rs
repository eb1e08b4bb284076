//! Singular values by Jacobi's rotations.
//!
//! They are needed inside parallel loops, where LAPACK is not called, and range over twelve decades.
//! The rotations keep the small ones to a relative error, which nalgebra's bidiagonalisation does not.

use multiversion::multiversion;
use ndarray::Array2;

const MOST_SWEEPS: usize = 60;

/// The singular values of a matrix whose rows are independent, and its left singular vectors as rows.
/// `None` if it does not converge.
///
/// As Drmač and Veselić advise, the rotations work on the columns of a pivoted triangular factor. They
/// then end as the vectors, after few sweeps.
pub fn singular_values(matrix: &Array2<f64>) -> Option<(Vec<f64>, Array2<f64>)> {
    let (count, length) = matrix.dim();
    let mut rows = triangle(matrix.iter().copied().collect(), count, length);
    (0..MOST_SWEEPS).find(|_| !sweep(&mut rows, count))?;
    let values: Vec<f64> = rows
        .chunks_exact(count)
        .map(|row| dot(row, row).sqrt())
        .collect();
    let vectors = Array2::from_shape_fn((count, count), |(i, k)| rows[i * count + k] / values[i]);
    values
        .iter()
        .all(|value| *value > 0.0)
        .then_some((values, vectors))
}

/// The columns of L in A = LQ, by Gram and Schmidt's method from the longest row that is left.
#[multiversion(targets("x86_64+avx2"))]
fn triangle(mut rows: Vec<f64>, count: usize, length: usize) -> Vec<f64> {
    let mut columns = vec![0.0; count * count];
    let mut left: Vec<(usize, f64)> = rows
        .chunks_exact(length)
        .map(|row| dot(row, row))
        .enumerate()
        .collect();
    for column in columns.chunks_exact_mut(count) {
        let longest = (0..left.len()).max_by(|&a, &b| left[a].1.total_cmp(&left[b].1));
        let (pivot, square) = left.swap_remove(longest.unwrap_or(0));
        column[pivot] = square.sqrt();
        let unit: Vec<f64> = rows[pivot * length..][..length]
            .iter()
            .map(|x| x / column[pivot])
            .collect();
        for (index, square) in &mut left {
            let row = &mut rows[*index * length..][..length];
            let along = dot(row, &unit);
            row.iter_mut().zip(&unit).for_each(|(x, q)| *x -= along * q);
            column[*index] = along;
            *square = dot(row, row);
        }
    }
    columns
}

/// Makes each two rows orthogonal in turn, and tells whether any needed it.
#[multiversion(targets("x86_64+avx2"))]
fn sweep(rows: &mut [f64], count: usize) -> bool {
    let mut turned = false;
    let mut rest = rows;
    let square = |row: &[f64]| dot(row, row);
    let mut squares: Vec<f64> = rest.chunks_exact(count).map(square).collect();
    for index in 0..count {
        let (a, later) = rest.split_at_mut(count);
        let mut first = squares[index];
        for (b, second) in later.chunks_exact_mut(count).zip(&mut squares[index + 1..]) {
            let mixed = dot(a, b);
            if mixed * mixed > (8.0 * f64::EPSILON).powi(2) * first * *second {
                let ratio = 0.5 * (*second - first) / mixed;
                let tangent = ratio.signum() / (ratio.abs() + (1.0 + ratio * ratio).sqrt());
                let cosine = (1.0 + tangent * tangent).sqrt().recip();
                for (x, y) in a.iter_mut().zip(&mut *b) {
                    (*x, *y) = (cosine * (*x - tangent * *y), cosine * (*y + tangent * *x));
                }
                // A length that shrinks much is measured anew, since the update would cancel.
                let shift = tangent * mixed;
                first = if 2.0 * shift < first {
                    first - shift
                } else {
                    square(a)
                };
                *second = if -2.0 * shift < *second {
                    *second + shift
                } else {
                    square(b)
                };
                turned = true;
            }
        }
        rest = later;
    }
    turned
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a, a_rest) = a.as_chunks::<8>();
    let (b, b_rest) = b.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
