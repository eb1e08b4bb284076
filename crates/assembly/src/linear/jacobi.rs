//! Singular values by Jacobi's rotations.
//!
//! They are needed inside parallel loops, where LAPACK is not called, and range over twelve decades.
//! The rotations keep the small ones to a relative error, which nalgebra's bidiagonalisation does not.

use multiversion::multiversion;
use ndarray::Array2;

const MOST_SWEEPS: usize = 60;

/// Turns the rows of `matrix` until they are orthogonal. Gives their lengths, which are the singular
/// values, and the left singular vectors as rows. `None` if it does not converge.
pub fn singular_values(matrix: &Array2<f64>) -> Option<(Vec<f64>, Array2<f64>)> {
    let (count, length) = matrix.dim();
    // Each row carries its row of the rotation along.
    let mut rows = Vec::with_capacity(count * (length + count));
    for (index, row) in matrix.rows().into_iter().enumerate() {
        rows.extend(
            row.iter()
                .copied()
                .chain((0..count).map(|k| f64::from(k == index))),
        );
    }
    (0..MOST_SWEEPS).find(|_| !sweep(&mut rows, count, length))?;
    let rows: Vec<_> = rows.chunks_exact(length + count).collect();
    let values = rows
        .iter()
        .map(|row| dot(&row[..length], &row[..length]).sqrt());
    Some((
        values.collect(),
        Array2::from_shape_fn((count, count), |(i, k)| rows[i][length + k]),
    ))
}

/// Makes each two rows orthogonal in turn, and tells whether any needed it.
#[multiversion(targets("x86_64+avx2"))]
fn sweep(rows: &mut [f64], count: usize, length: usize) -> bool {
    let mut turned = false;
    let mut rest = rows;
    let square = |row: &[f64]| dot(&row[..length], &row[..length]);
    let mut squares: Vec<f64> = rest.chunks_exact(length + count).map(square).collect();
    for index in 0..count {
        let (a, later) = rest.split_at_mut(length + count);
        let mut first = squares[index];
        for (b, second) in later
            .chunks_exact_mut(length + count)
            .zip(&mut squares[index + 1..])
        {
            let mixed = dot(&a[..length], &b[..length]);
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
