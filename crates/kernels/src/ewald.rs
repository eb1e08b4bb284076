//! The Green's function of a periodic plane, by Ewald summation.

use std::f64::consts::{FRAC_2_SQRT_PI, PI, TAU};

/// Terms are dropped where the argument of erfc passes this, and erfc is below 1e-17.
const CUTOFF: f64 = 6.1;
/// Below this αr, a point's own term is a series, since its closed form would cancel.
const SERIES_REACH: f64 = 0.3;

/// The kernel g(x) = (2π/A) Σ e^(ik·x)/|k| of a lattice with cell area A, summed over its
/// non-zero reciprocal vectors k. Near every lattice point it is singular like 1/μ. With a decay
/// rate s, √(k² + s) takes the place of |k|.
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
    /// z = √s.
    fading: f64,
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
        Self::fading(vectors, 0.0)
    }

    /// The same for e^(−zμ)/μ.
    pub(crate) fn fading(vectors: [[f64; 2]; 2], fading: f64) -> Option<Self> {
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
                let wavenumber = length(k).hypot(fading);
                (
                    k,
                    2.0 * TAU * libm::erfc(wavenumber / (2.0 * split)) / (area * wavenumber),
                )
            })
            .collect();
        Some(Self {
            vectors,
            reciprocal,
            split,
            fading,
            constant: -PI * erf_over(0.5 * fading / split) / (split * area),
            waves,
        })
    }

    /// g(x) less the term of the point at 0, so that it is smooth except at the other lattice points.
    pub fn regular(&self, x: [f64; 2]) -> f64 {
        let shift = 0.5 * self.fading / self.split;
        let reach = ((CUTOFF + shift) / self.split).min(CUTOFF * CUTOFF / self.fading);
        let image = |(_, offset)| {
            let r = length(offset);
            let [rising, falling] = self.halves(length(offset), 1.0);
            (rising + falling) / r
        };
        let images = points_near(self.vectors, self.reciprocal, x, reach)
            .filter(|(index, _)| *index != [0, 0]);
        let (images, own): (f64, _) = (images.map(image).sum(), self.own(length(x)));
        let wave = |&(k, amplitude): &([f64; 2], f64)| amplitude * dot(k, x).cos();
        images + self.waves.iter().map(wave).sum::<f64>() + self.constant - own
    }

    /// ½ e^(zr) erfc(αr + z/2α) and ½ e^(−zr) erfc(±(αr − z/2α)), with this `sign`.
    fn halves(&self, r: f64, sign: f64) -> [f64; 2] {
        let scaled = self.split * r;
        let shift = 0.5 * self.fading / self.split;
        let rising = libm::erfc(scaled + shift);
        let falling = libm::erfc(sign * (scaled - shift));
        let fading = (-self.fading * r).exp();
        [
            if rising > 0.0 {
                0.5 * rising / fading
            } else {
                0.0
            },
            0.5 * falling * fading,
        ]
    }

    /// The part of a point's own term that the waves carry: (2/√π) ∫ exp(−r²t² − z²/4t²) dt up to α.
    fn own(&self, r: f64) -> f64 {
        let scaled = self.split * r;
        let shift = 0.5 * self.fading / self.split;
        if scaled > SERIES_REACH {
            let [rising, falling] = self.halves(r, -1.0);
            return (falling - rising) / r;
        }
        let end = (-shift * shift).exp();
        let mut moment = end - PI.sqrt() * shift * libm::erfc(shift);
        let mut factor = 1.0;
        let mut sum = 0.0;
        for n in 1..=12 {
            sum += factor * moment;
            factor *= -scaled * scaled / f64::from(n);
            moment = (end - 2.0 * shift * shift * moment) / f64::from(2 * n + 1);
        }
        FRAC_2_SQRT_PI * self.split * sum
    }
}

/// erf(x)/x.
fn erf_over(x: f64) -> f64 {
    if x > 1e-8 {
        libm::erf(x) / x
    } else {
        FRAC_2_SQRT_PI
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
        let middle = dot(k, x) / TAU;
        let half = reach * length(k) / TAU;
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
    fn with_decay_it_is_the_plain_sum_less_the_uniform_wave() {
        let vectors = [[1.0, 0.0], [0.3, 1.2]];
        for (z, x) in [0.5, 4.0, 30.0, 1e4]
            .into_iter()
            .flat_map(|z| [(z, [1e-9, 0.0]), (z, [0.1, 0.1]), (z, [0.5, -0.4])])
        {
            let point =
                |m: f64, n: f64| [0, 1].map(|i| m * vectors[0][i] + n * vectors[1][i] - x[i]);
            let all = (-90..=90)
                .flat_map(|m| (-90..=90).map(move |n| (m, n)))
                .filter(|index| *index != (0, 0));
            let mut terms: Vec<f64> = all
                .map(|(m, n)| length(point(m.into(), n.into())))
                .map(|r| (-z * r).exp() / r)
                .collect();
            terms.sort_by(f64::total_cmp);
            let error = Ewald::fading(vectors, z).unwrap().regular(x)
                - (terms.iter().sum::<f64>() - TAU / (1.2 * z));
            assert!(error.abs() < 3e-14, "{z} {x:?}: {error:e}");
        }
    }

    #[test]
    fn a_flat_cell_is_refused() {
        assert!(Ewald::new([[1.0, 0.0], [2.0, 0.0]]).is_none());
        assert!(Ewald::new([[1.0, 0.0], [0.0, f64::NAN]]).is_none());
    }
}
