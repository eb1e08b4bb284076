//! The Green's function of a periodic plane, by Ewald summation.

use std::f64::consts::{FRAC_2_SQRT_PI, PI, TAU};

/// Terms are dropped where the argument of erfc passes this, and erfc is below 1e-17.
const CUTOFF: f64 = 6.1;

/// The kernel g(x) = (2π/A) Σ e^(ik·x)/|k| of a lattice with cell area A, summed over its
/// non-zero reciprocal vectors k. Near every lattice point it is singular like 1/μ.
///
/// ```
/// use poreflux_kernels::Ewald;
///
/// // The square lattice's sum is 4 ζ(½) β(½).
/// let square = Ewald::new([[1.0, 0.0], [0.0, 1.0]]).expect("the cell is sound");
/// assert!((square.regular([0.0, 0.0]) + 3.900_264_920_001_956).abs() < 1e-14);
/// ```
#[derive(Clone, Debug)]
pub struct Ewald {
    vectors: [[f64; 2]; 2],
    reciprocal: [[f64; 2]; 2],
    /// The inverse length α at which the real and the reciprocal sums are split.
    split: f64,
    constant: f64,
    /// One of each pair ±k, with the pair's amplitude.
    waves: Vec<([f64; 2], f64)>,
}

impl Ewald {
    /// The kernel of the lattice with these two vectors.
    ///
    /// The cost grows with the vectors' lengths over the root of the area, so give a reduced
    /// basis. `None` if that ratio passes 1e4, which includes a cell without area.
    pub fn new(vectors: [[f64; 2]; 2]) -> Option<Self> {
        let [a, b] = vectors;
        let signed = a[0] * b[1] - a[1] * b[0];
        let area = signed.abs();
        let compact = |v| length(v) <= 1e4 * area.sqrt();
        if !(area.is_normal() && compact(a) && compact(b)) {
            return None;
        }
        let reciprocal = [[b[1], -b[0]], [-a[1], a[0]]].map(|v| v.map(|x| x * TAU / signed));
        let split = (PI / area).sqrt();
        let waves = points_near(reciprocal, vectors, [0.0; 2], 2.0 * split * CUTOFF)
            .filter(|(index, _)| *index > [0, 0])
            .map(|(_, k)| {
                let damping = libm::erfc(length(k) / (2.0 * split));
                (k, 2.0 * TAU * damping / (area * length(k)))
            })
            .collect();
        Some(Self {
            vectors,
            reciprocal,
            split,
            constant: -2.0 * PI.sqrt() / (split * area),
            waves,
        })
    }

    /// g(x) − 1/|x|, which is smooth except at the other lattice points.
    pub fn regular(&self, x: [f64; 2]) -> f64 {
        let r = length(x);
        let own = if self.split * r > 1e-8 {
            libm::erf(self.split * r) / r
        } else {
            FRAC_2_SQRT_PI * self.split
        };
        let images: f64 = points_near(self.vectors, self.reciprocal, x, CUTOFF / self.split)
            .filter(|(index, _)| *index != [0, 0])
            .map(|(_, offset)| libm::erfc(self.split * length(offset)) / length(offset))
            .sum();
        let wave = |&(k, amplitude): &([f64; 2], f64)| amplitude * dot(k, x).cos();
        images + self.waves.iter().map(wave).sum::<f64>() + self.constant - own
    }
}

/// The lattice points within `reach` of `x`: their indices, and their offsets from `x`.
fn points_near(
    [a, b]: [[f64; 2]; 2],
    dual: [[f64; 2]; 2],
    x: [f64; 2],
    reach: f64,
) -> impl Iterator<Item = ([i64; 2], [f64; 2])> {
    let [rows, columns] = dual.map(|k| {
        let (middle, half) = (dot(k, x) / TAU, reach * length(k) / TAU);
        (middle - half).ceil() as i64..=(middle + half).floor() as i64
    });
    rows.flat_map(move |m| columns.clone().map(move |n| [m, n]))
        .map(move |[m, n]| {
            (
                [m, n],
                [0, 1].map(|i| m as f64 * a[i] + n as f64 * b[i] - x[i]),
            )
        })
        .filter(move |(_, offset)| length(*offset) < reach)
}

fn dot(u: [f64; 2], v: [f64; 2]) -> f64 {
    u[0] * v[0] + u[1] * v[1]
}

fn length(v: [f64; 2]) -> f64 {
    dot(v, v).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_doubled_cell_with_two_sources_gives_the_same_kernel() {
        let g = |ewald: &Ewald, x: [f64; 2]| ewald.regular(x) + 1.0 / length(x);
        let single = Ewald::new([[1.0, 0.0], [0.3, 1.2]]).unwrap();
        let double = Ewald::new([[2.0, 0.0], [0.3, 1.2]]).unwrap();
        for [x, y] in [[0.2, 0.1], [-0.7, 0.9], [5.3, -8.0]] {
            let both = g(&double, [x, y]) + g(&double, [x - 1.0, y]);
            assert!((g(&single, [x, y]) - both).abs() < 3e-14);
        }
    }

    #[test]
    fn a_flat_cell_is_refused() {
        assert!(Ewald::new([[1.0, 0.0], [2.0, 0.0]]).is_none());
        assert!(Ewald::new([[1.0, 0.0], [0.0, f64::NAN]]).is_none());
    }
}
