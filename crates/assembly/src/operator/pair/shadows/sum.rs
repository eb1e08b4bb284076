//! The potential of some close pores on one, with a direction in each vector lane.

use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

use num_complex::Complex64;
use poreflux_basis::Aligned;
use poreflux_basis::modes::{self, shell, slots};
use poreflux_basis::rule::shared_gauss;
use poreflux_kernels::Wide;
use pulp::{Arch, Simd, WithSimd};

use super::panels::{Directions, Shadows};
use crate::MAX_DEGREE;
use crate::sites::Axes;

/// The polynomials are 2ˡ times the monic Legendre polynomials, which keeps them near 1 and spares
/// a product: p_(l+1) = 2x p_l − c_l p_(l−1).
struct Tables {
    /// −c_l.
    recurrence: Vec<f64>,
    /// For each slot, the factor of p_l in its mode's shadow, over π.
    factors: Vec<f64>,
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let square = |l: usize| (4 * l * l) as f64;
    let leading = |l: usize| (1..=l).map(|k| 1.0 - 0.5 / k as f64).product::<f64>();
    let factor = |(order, radial)| modes::at_rim(order, radial) * leading(order + 2 * radial);
    Tables {
        recurrence: (0..MAX_DEGREE + 2)
            .map(|l| square(l) / (1.0 - square(l)))
            .collect(),
        factors: modes::each(MAX_DEGREE).map(factor).collect(),
    }
});

/// A pore whose density is felt.
pub struct Sender<'a> {
    pub axes: Axes,
    pub modes: &'a [Complex64],
    pub shadows: &'a Shadows,
    /// The degrees that count, on the receiver and on the sender.
    pub degrees: [usize; 2],
    pub e_folds: f64,
}

/// Memory that serves pore after pore.
#[derive(Default)]
pub struct Scratch {
    rule: Directions,
    sent: Vec<Complex64>,
    registers: Aligned<f64>,
}

/// Adds the senders' potential to the receiver's `tested` modes, of which they reach none above `degree`.
pub fn add_potential<'a>(
    arch: Arch,
    (receiver, degree): (Axes, usize),
    senders: impl Iterator<Item = Sender<'a>>,
    tested: &mut [Complex64],
    scratch: &mut Scratch,
) {
    arch.dispatch(Sum {
        receiver,
        degree,
        senders,
        tested,
        scratch,
    });
}

struct Sum<'a, I> {
    receiver: Axes,
    degree: usize,
    senders: I,
    tested: &'a mut [Complex64],
    scratch: &'a mut Scratch,
}

/// One pore's shadow on the directions in the lanes.
#[derive(Clone, Copy)]
struct Shadow<S: Simd> {
    width: Wide<S>,
    inverse: Wide<S>,
    /// The direction in which the unit disc casts it.
    phase: [Wide<S>; 2],
}

impl<S: Simd> Shadow<S> {
    #[inline(always)]
    fn new(axes: Axes, x: Wide<S>, y: Wide<S>) -> Self {
        let Complex64 { re, im } = axes.direction;
        let u = x.mul_add(x.all(axes.major * re), y * (axes.major * im));
        let v = y.mul_add(x.all(axes.minor * re), x * (-axes.minor * im));
        let width = u.mul_add(u, v * v).sqrt();
        let inverse = width.recip();
        Self {
            width,
            inverse,
            phase: [u * inverse, v * inverse],
        }
    }

    /// Sets cos jθ and sin jθ for each order j.
    #[inline(always)]
    fn harmonics(self, harmonics: &mut [[S::f64s; 2]]) {
        let [c, s] = self.phase;
        let mut power = [c.all(1.0), c.all(0.0)];
        for harmonic in harmonics {
            *harmonic = [power[0].1, power[1].1];
            power = [
                power[0].mul_add(c, -(power[1] * s)),
                power[0].mul_add(s, power[1] * c),
            ];
        }
    }
}

impl<'a, I: Iterator<Item = Sender<'a>>> WithSimd for Sum<'_, I> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Tables {
            recurrence,
            factors,
        } = &*TABLES;
        let Scratch {
            rule,
            sent,
            registers,
        } = self.scratch;
        let zero = Wide::<S>::splat(simd, 0.0);
        let lanes = Wide::<S>::LANES;
        let size = slots(self.degree);
        let length = (2 * size + 4 * (MAX_DEGREE + 1)) * lanes;
        let registers = registers.room(length);
        let (sums, rest) = Wide::<S>::registers_mut(registers).split_at_mut(2 * size);
        let (harmonics, rest) = rest.split_at_mut(2 * (MAX_DEGREE + 1));
        let (profile, moments) = rest.split_at_mut(MAX_DEGREE + 1);
        let sums = sums.as_chunks_mut::<2>().0;
        let harmonics = harmonics.as_chunks_mut::<2>().0;
        sums.fill([zero.1; 2]);
        for sender in self.senders {
            let [own, other] = sender.degrees;
            let profile = &mut profile[..other + 1];
            let moments = &mut moments[..own + 1];
            let root = sender.axes.major.sqrt();
            sent.clear();
            sent.extend(
                sender.modes[..slots(other)]
                    .iter()
                    .zip(factors)
                    .map(|(mode, factor)| mode * (root * factor)),
            );
            sender.shadows.rule(sender.degrees, sender.e_folds, rule);
            let padded = rule.x.len().next_multiple_of(lanes);
            rule.x.resize(padded, 1.0);
            rule.y.resize(padded, 0.0);
            rule.weights.resize(padded, 0.0);
            let across = shared_gauss((own + other) / 2 + 1);
            let offset = sender.shadows.offset;
            let directions = Wide::<S>::registers(&rule.x)
                .iter()
                .zip(Wide::<S>::registers(&rule.y));
            for ((&x, &y), &weight) in directions.zip(Wide::<S>::registers(&rule.weights)) {
                let (x, y) = (zero.with(x), zero.with(y));
                let here = Shadow::new(self.receiver, x, y);
                let there = Shadow::new(sender.axes, x, y);
                let apart = x.mul_add(zero.all(offset.re), y * offset.im);
                let partial = (here.width + there.width - apart.max(-apart)).max(zero);
                let overlap = partial.min(here.width.min(there.width) * 2.0);
                let weight = zero.with(weight) * overlap * here.inverse * there.inverse
                    / x.mul_add(x, y * y).sqrt();

                // The sender's shadow, as a sum of the polynomials.
                there.harmonics(&mut harmonics[..other + 1]);
                for (l, coefficient) in profile.iter_mut().enumerate() {
                    let mut sum = [zero; 2];
                    for (mode, [cosine, sine]) in sent[shell(l)]
                        .iter()
                        .zip(harmonics[l % 2..].iter().step_by(2))
                    {
                        sum[0] = zero.with(*cosine).mul_add(zero.all(mode.re), sum[0]);
                        sum[1] = zero.with(*sine).mul_add(zero.all(mode.im), sum[1]);
                    }
                    *coefficient = ((sum[0] + sum[1]) * weight).1;
                }

                // Its moments on the overlap. Places are doubled, and are in each shadow's own half-width.
                let first = ((apart - there.width) * here.inverse).max(zero.all(-1.0)) * 2.0;
                let other_first = ((-apart - here.width) * there.inverse).max(zero.all(-1.0)) * 2.0;
                let span = overlap * here.inverse * 2.0;
                let other_span = overlap * there.inverse * 2.0;
                moments.fill(zero.1);
                for &(node, weight) in across.iter() {
                    let place = other_span.mul_add(zero.all(node), other_first);
                    let (mut value, mut above) = (zero, zero);
                    for (&coefficient, &factor) in
                        profile.iter().zip(&recurrence[1..other + 2]).rev()
                    {
                        let known = above.mul_add(zero.all(factor), zero.with(coefficient));
                        (value, above) = (place.mul_add(value, known), value);
                    }
                    let place = span.mul_add(zero.all(node), first);
                    let (mut term, mut below) = (value * weight, zero);
                    for (moment, &factor) in moments.iter_mut().zip(recurrence) {
                        *moment = (zero.with(*moment) + term).1;
                        (term, below) = (place.mul_add(term, below * factor), term);
                    }
                }

                here.harmonics(&mut harmonics[..own + 1]);
                for (l, &moment) in moments.iter().enumerate() {
                    let moment = zero.with(moment);
                    for (sum, harmonic) in sums[shell(l)]
                        .iter_mut()
                        .zip(harmonics[l % 2..].iter().step_by(2))
                    {
                        sum[0] = moment.mul_add(zero.with(harmonic[0]), zero.with(sum[0])).1;
                        sum[1] = moment.mul_add(zero.with(harmonic[1]), zero.with(sum[1])).1;
                    }
                }
            }
        }
        let scale = FRAC_PI_2 * self.receiver.major.sqrt();
        for ((tested, &mut [cosine, sine]), factor) in self.tested.iter_mut().zip(sums).zip(factors)
        {
            *tested +=
                Complex64::new(zero.with(cosine).sum(), zero.with(sine).sum()) * (scale * factor);
        }
    }
}
