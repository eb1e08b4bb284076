//! The sphere's kernel on the surface, as Taylor series in the squared distance on narrow panels.

use std::array::from_fn;

use super::layer::{Layer, OCTAVE_TERMS, power_below};
use crate::{MOST_DERIVATIVES, Precision};

/// An octave of the squared distance has two to this power of panels.
const PANEL_BITS: u32 = 3;
/// The terms that reach rounding on such a panel, in double and in single precision.
const STEPS: [usize; 2] = [13, 6];
/// The derivatives, filled up to whole vectors.
pub const WIDTH: usize = MOST_DERIVATIVES.next_multiple_of(4);
const LENGTH: usize = WIDTH + STEPS[0];

/// A power series in δ, where the squared distance is 1 + δ times that at the panel's middle.
type Series = [f64; LENGTH];

#[derive(Debug)]
pub struct Taylor {
    /// The least squared distance that it serves.
    pub least: f64,
    panels: Vec<Panel>,
}

#[derive(Debug)]
struct Panel {
    over_middle: f64,
    /// In rows of four terms, which a vector sums side by side.
    series: [[f64; 4]; STEPS[0].div_ceil(4)],
    /// For each power of δ, its factor in each sᵐ dᵐg/dsᵐ.
    derivatives: [[f64; WIDTH]; STEPS[0]],
}

fn times(a: &Series, b: &Series) -> Series {
    from_fn(|k| (0..=k).map(|i| a[i] * b[k - i]).sum())
}

/// (1 + δ)^`power`.
fn binomial(power: f64) -> Series {
    let mut series = [1.0; LENGTH];
    (1..LENGTH).for_each(|k| series[k] = series[k - 1] * (power + 1.0 - k as f64) / k as f64);
    series
}

impl Taylor {
    /// From the layer at height 0.
    pub fn new(layer: &Layer) -> Self {
        let root = binomial(0.5);
        let over_root = binomial(-0.5);
        // Each Chebyshev polynomial over μ, on each panel of the two octaves that one series covers.
        let expansion = |panel: usize| {
            let octave = panel >> PANEL_BITS;
            let part = panel % (1 << PANEL_BITS);
            let middle =
                (1 + octave) as f64 * (1.0 + (part as f64 + 0.5) / f64::from(1 << PANEL_BITS));
            let x: Series =
                from_fn(|k| 2.0 * middle.sqrt() * root[k] - if k == 0 { 3.0 } else { 0.0 });
            let mut polynomials = [over_root.map(|term| term / middle.sqrt()); OCTAVE_TERMS];
            polynomials[1] = times(&x, &polynomials[0]);
            for n in 2..OCTAVE_TERMS {
                let product = times(&x, &polynomials[n - 1]);
                polynomials[n] = from_fn(|k| 2.0 * product[k] - polynomials[n - 2][k]);
            }
            (middle, polynomials)
        };
        let expansions: Vec<_> = (0..2 << PANEL_BITS).map(expansion).collect();
        let mut panels = Vec::new();
        let mut start = layer.first;
        for chebyshev in &layer.series[1..] {
            for (middle, polynomials) in &expansions {
                let term = |k: usize| {
                    chebyshev
                        .iter()
                        .zip(polynomials)
                        .rev()
                        .map(|(c, t)| c * t[k])
                        .sum::<f64>()
                        / start
                };
                let series: Series = from_fn(term);
                let mut derivatives = [[0.0; WIDTH]; STEPS[0]];
                // The next one is (1 + δ) d/dδ − m times this.
                let mut own = series;
                for m in 0..WIDTH {
                    (derivatives.iter_mut().zip(own)).for_each(|(row, term)| row[m] = term);
                    own = from_fn(|k| {
                        (k + 1) as f64 * own.get(k + 1).unwrap_or(&0.0)
                            + (k as f64 - m as f64) * own[k]
                    });
                }
                panels.push(Panel {
                    over_middle: (middle * start * start).recip(),
                    series: from_fn(|row| from_fn(|k| series[4 * row + k])),
                    derivatives,
                });
            }
            start *= 2.0;
        }
        Self {
            least: power_below(layer.first * layer.first),
            panels,
        }
    }

    /// The panel of a squared distance of at least `least`, and δ.
    #[inline(always)]
    fn locate(&self, square: f64) -> (&Panel, f64) {
        let index = (square.to_bits() - self.least.to_bits()) >> (52 - PANEL_BITS);
        let panel = &self.panels[(index as usize).min(self.panels.len() - 1)];
        (panel, square * panel.over_middle - 1.0)
    }

    #[inline(always)]
    pub fn value<P: Precision>(&self, square: f64) -> f64 {
        let (panel, delta) = self.locate(square);
        let last = STEPS[usize::from(P::IS_SINGLE)].div_ceil(4) - 1;
        let second = delta * delta;
        let mut sums = panel.series[last];
        let fourth = second * second;
        for row in panel.series[..last].iter().rev() {
            sums = from_fn(|k| sums[k] * fourth + row[k]);
        }
        let [even, odd] = [sums[0] + second * sums[2], sums[1] + second * sums[3]];
        even + delta * odd
    }

    /// The first `N` of sᵐ dᵐg/dsᵐ, which a vector sums side by side.
    #[inline(always)]
    pub fn derivatives<P: Precision, const N: usize>(&self, square: f64) -> [f64; N] {
        let (panel, delta) = self.locate(square);
        let (last, rows) = panel.derivatives[..STEPS[usize::from(P::IS_SINGLE)]]
            .split_last()
            .expect("a series has terms");
        let mut jet: [f64; N] = from_fn(|m| last[m]);
        for row in rows.iter().rev() {
            jet = from_fn(|m| jet[m] * delta + row[m]);
        }
        jet
    }
}
