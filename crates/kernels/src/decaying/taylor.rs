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
    series: Vec<Rows>,
    /// For each panel and each power of δ, its factor in each sᵐ dᵐg/dsᵐ.
    derivatives: Vec<[[f64; WIDTH]; STEPS[0]]>,
}

/// A panel's series in rows of four terms, which a vector sums side by side.
#[derive(Debug)]
#[repr(align(64))]
struct Rows([[f64; 4]; STEPS[0].div_ceil(4)]);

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
            polynomials
        };
        let expansions: Vec<_> = (0..2 << PANEL_BITS).map(expansion).collect();
        let mut table = Self {
            least: power_below(layer.first * layer.first),
            series: Vec::new(),
            derivatives: Vec::new(),
        };
        let mut start = layer.first;
        for chebyshev in &layer.series[1..] {
            for polynomials in &expansions {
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
                (table.series).push(Rows(from_fn(|row| from_fn(|k| series[4 * row + k]))));
                table.derivatives.push(derivatives);
            }
            start *= 2.0;
        }
        table
    }

    /// The panel of a squared distance of at least `least`, and δ. Below that, any panel.
    #[inline(always)]
    fn locate(&self, square: f64) -> (usize, f64) {
        const WITHIN: u64 = (1 << (52 - PANEL_BITS)) - 1;
        // The last panel ends at the antipode.
        let square = square.min(4.0_f64.next_down());
        let bits = square.to_bits();
        let index = bits.wrapping_sub(self.least.to_bits()) >> (52 - PANEL_BITS);
        let middle = f64::from_bits((bits & !WITHIN) | WITHIN.div_ceil(2));
        (
            (index as usize).min(self.series.len() - 1),
            (square - middle) / middle,
        )
    }

    /// The kernel at each. Three short loops overlap far better than one long chain.
    #[inline(always)]
    pub fn values<P: Precision, const N: usize>(&self, squares: &[f64; N]) -> [f64; N] {
        let last = STEPS[usize::from(P::IS_SINGLE)].div_ceil(4) - 1;
        let mut panels = [0; N];
        let mut deltas = [0.0; N];
        let mut fourths = [0.0; N];
        for i in 0..N {
            (panels[i], deltas[i]) = self.locate(squares[i]);
            fourths[i] = (deltas[i] * deltas[i]) * (deltas[i] * deltas[i]);
        }
        let mut sums = [[0.0; 4]; N];
        for i in 0..N {
            let series = &self.series[panels[i]].0;
            let mut own = series[last];
            for row in series[..last].iter().rev() {
                for k in 0..4 {
                    own[k] = own[k] * fourths[i] + row[k];
                }
            }
            sums[i] = own;
        }
        let mut values = [0.0; N];
        for i in 0..N {
            let ([a, b, c, d], delta) = (sums[i], deltas[i]);
            values[i] = (a + delta * b) + (delta * delta) * (c + delta * d);
        }
        values
    }

    /// The first `N` of sᵐ dᵐg/dsᵐ, which a vector sums side by side.
    #[inline(always)]
    pub fn derivatives<P: Precision, const N: usize>(&self, square: f64) -> [f64; N] {
        let (panel, delta) = self.locate(square);
        let (last, rows) = self.derivatives[panel][..STEPS[usize::from(P::IS_SINGLE)]]
            .split_last()
            .expect("a series has terms");
        let mut jet: [f64; N] = from_fn(|m| last[m]);
        for row in rows.iter().rev() {
            jet = from_fn(|m| jet[m] * delta + row[m]);
        }
        jet
    }
}
