//! The multipole interaction of a chunk of pores with one site.
//!
//! The kernel is γ(s) of the squared distance, and Γ_m = s^m γ^(m). A complex derivative moves a
//! centre along a null line, on which s is linear, so every term is a short sum of the Γ_m.

use std::f64::consts::FRAC_1_PI;

use poreflux_basis::modes::slot;
use poreflux_kernels::{Precision, Wide};
use pulp::Simd;

use super::chunks::Chunk;
use super::moments::{HIGHEST, MOMENTS};
use crate::unrolled::each_order;

/// The real and the imaginary parts of a number in each lane.
pub type WideComplex<S, P> = [Wide<S, P>; 2];

const LAPLACIANS: usize = HIGHEST / 2 + 1;
/// Adding to this costs nothing, unlike adding to +0.
const NOTHING: f64 = -0.0;

/// The pores that feel the others.
pub struct Receivers<'a, S: Simd, P: Precision> {
    pub chunk: Chunk<'a, S, P>,
    /// The closeness above which each leaves a site out.
    pub limits: Wide<S, P>,
    /// Their highest order in the angle.
    pub degree: usize,
    pub is_round: bool,
    /// The surface's curvature in the chunks' unit, and a turn that is lost in rounding.
    pub curvature: Wide<S, P>,
    pub nudge: Wide<S, P>,
}

/// The three offsets of the receivers from a site, 1 in the lanes that are summed, and the squared distance.
pub type Offsets<S, P> = [<P as Precision>::Register<S>; 5];

/// One load's local expansions: for each slot, the cosines and the sines.
pub type Locals<S, P> = [[<P as Precision>::Register<S>; 2]; MOMENTS];

/// The registers that a translation with terms of total order below `n` needs: its jets, and its turns.
pub const fn factors(n: usize) -> usize {
    if n == 1 { 1 } else { jet(n, n / 2, 0) + 6 }
}

/// The place among them of Γ_m under a `power` of the Laplacian.
const fn jet(n: usize, power: usize, m: usize) -> usize {
    power * (n + 1 - power) + m
}

/// Sets the `factors` for a site with this `frame`, from the kernel's derivatives.
#[inline(always)]
pub fn prepare<S: Simd, P: Precision, const N: usize>(
    receivers: &Receivers<S, P>,
    frame: &[[Wide<S, P>; 3]; 2],
    (offsets, derivatives): (&Offsets<S, P>, [Wide<S, P>; N]),
    factors: &mut [P::Register<S>],
) {
    let summed = receivers.nudge.with(offsets[3]);
    let over_square = receivers.nudge.with(offsets[4]).recip();
    let jets = jets::<S, P, N>(receivers, derivatives, summed, over_square);
    each_order!(POWER below N.div_ceil(2), among [0 1 2 3 4 5], {
        each_order!(M below N.saturating_sub(2 * POWER), {
            factors[jet(N, POWER, M)] = jets[POWER][M].1;
        });
    });
    if N > 1 {
        let Turns {
            phase,
            unturn,
            twist,
        } = Turns::new(receivers, frame, offsets, over_square);
        factors[jet(N, N / 2, 1)..].copy_from_slice(&[
            phase[0].1,
            phase[1].1,
            unturn[0].1,
            unturn[1].1,
            twist.1,
        ]);
    }
}

/// Adds the potential of a site's `moments` to the `locals`, with all terms of total order below `N`.
/// `degrees` are the receivers' and the site's highest orders in the angle.
#[inline(always)]
pub fn translate<S: Simd, P: Precision, const N: usize>(
    zero: Wide<S, P>,
    factors: &[P::Register<S>],
    (moments, degrees): (&[[P; 2]], [usize; 2]),
    locals: &mut Locals<S, P>,
) {
    let mut turns = [zero; 5];
    for (turn, factor) in turns.iter_mut().zip(&factors[jet(N, N / 2, 1)..]) {
        turn.1 = *factor;
    }
    let phase = [turns[0], turns[1]];
    let unturn = [turns[2], turns[3]];
    let twist = turns[4];
    let nothing = [[twist.all(NOTHING); 2]; LAPLACIANS];
    let mut facing = [nothing; N];
    let mut power = unturn;
    each_order!(K below N, {
        if matches!(K, 2..) {
            power = times(power, unturn);
        }
        for n in 0..(N + 1 - K) / 2 {
            let [cosine, sine] = moments[slot(K, n)];
            let moment = [zero.all(cosine.into()), zero.all(sine.into())];
            facing[K][n] = if K == 0 { moment } else { times(moment, power) };
        }
    });
    power = phase;
    each_order!(J below N, {
        if degrees[0].checked_sub(J).is_none() {
            return;
        }
        if matches!(J, 2..) {
            power = times(power, phase);
        }
        let mut sums = nothing;
        each_order!(K below N.saturating_sub(J), {
            if matches!(K, ..3) || degrees[1].checked_sub(K).is_some() {
                couple::<S, P, N, J, K>(factors, twist, &facing[K], &mut sums);
            }
        });
        for n in 0..(N + 1 - J) / 2 {
            let [cosine, sine] = sums[n];
            let [c, s] = locals[slot(J, n)];
            let (c, s) = (cosine.with(c), cosine.with(s));
            locals[slot(J, n)] = match J {
                0 => [(c + cosine).1, s.1],
                _ => [cosine.mul_add(power[0], (-sine).mul_add(power[1], c)).1, cosine.mul_add(power[1], sine.mul_add(power[0], s)).1],
            };
        }
    });
}

/// What turns both frames to face each other.
struct Turns<S: Simd, P: Precision> {
    /// The derivative of log s with respect to a receiver's centre, and the conjugate of the site's.
    phase: WideComplex<S, P>,
    unturn: WideComplex<S, P>,
    /// How the sphere couples derivatives that turn the same way.
    twist: Wide<S, P>,
}

impl<S: Simd, P: Precision> Turns<S, P> {
    #[inline(always)]
    fn new(
        receivers: &Receivers<S, P>,
        frame: &[[Wide<S, P>; 3]; 2],
        offsets: &Offsets<S, P>,
        over_square: Wide<S, P>,
    ) -> Self {
        let [first, second] = [receivers.chunk.tangent(0), receivers.chunk.tangent(1)];
        let nudge = receivers.nudge;
        let offset = [
            nudge.with(offsets[0]),
            nudge.with(offsets[1]),
            nudge.with(offsets[2]),
        ];
        let masked = nudge.all(1.0) - nudge.with(offsets[3]);
        // At the antipode any direction serves, as long as both sides use the same. So the site's
        // comes from the normal of the plane through both.
        if !receivers.is_round {
            let phase = [offset[0] * over_square, offset[1] * over_square];
            return Self {
                phase,
                unturn: [-phase[0], phase[1]],
                twist: nudge.all(0.0),
            };
        }
        let u = (nudge.mul_add(nudge.with(offsets[4]), masked) - dot(offset, first)) * over_square;
        let v = -dot(offset, second) * over_square;
        let normal = [
            u.mul_add(second[0], -v * first[0]),
            u.mul_add(second[1], -v * first[1]),
            u.mul_add(second[2], -v * first[2]),
        ];
        Self {
            phase: [-u, -v],
            unturn: [dot(normal, frame[1]), dot(normal, frame[0])],
            twist: receivers.curvature * -0.25 / u.mul_add(u, v * v),
        }
    }
}

/// Γ_m/π for each power n of the Laplacian, where m + 2n is below `N`.
#[inline(always)]
fn jets<S: Simd, P: Precision, const N: usize>(
    receivers: &Receivers<S, P>,
    first: [Wide<S, P>; N],
    summed: Wide<S, P>,
    over_square: Wide<S, P>,
) -> [[Wide<S, P>; N]; LAPLACIANS] {
    let kappa = receivers.curvature;
    let mut jets = [first; LAPLACIANS];
    let scale = summed * FRAC_1_PI;
    let second = over_square * 4.0 - kappa;
    let slope = second - kappa;
    each_order!(M below N, {
        jets[0][M] = first[M] * scale;
    });
    each_order!(POWER below (N - 1) / 2, among [0 1 2 3 4], {
        each_order!(M below N.saturating_sub(2 * POWER + 2), {
            let from = &jets[POWER];
            let m = M as f64;
            let lower = if M == 0 { slope * from[1] } else { slope.mul_add(from[M + 1], from[M] * (kappa * -m)) * (m + 1.0) };
            jets[POWER + 1][M] = second.mul_add(from[M + 2], lower);
        });
    });
    jets
}

/// Adds the moments of order `K` to the locals of order `J`, in facing frames.
#[inline(always)]
fn couple<S: Simd, P: Precision, const N: usize, const J: usize, const K: usize>(
    factors: &[P::Register<S>],
    twist: Wide<S, P>,
    moments: &[WideComplex<S, P>; LAPLACIANS],
    sums: &mut [WideComplex<S, P>; LAPLACIANS],
) {
    each_order!(POWER below (N + 1).saturating_sub(J + K) / 2, among [0 1 2 3 4 5], {
        // Term i pairs i derivatives of one side with i of the other.
        let jets = &factors[jet(N, POWER, 0)..];
        let mut cosine = twist.with(jets[J + K]) * 2.0;
        let mut sine = twist.all(NOTHING);
        let mut ways = 1.0;
        let mut twisted = twist;
        for i in 0..if J < K { J } else { K } {
            ways *= ((J - i) * (K - i)) as f64 / (i + 1) as f64;
            let term = twist.with(jets[J + K - 1 - i]) * ways;
            cosine = term.mul_add(twisted + 1.0, cosine);
            sine = term.mul_add(twist.all(1.0) - twisted, sine);
            twisted = twisted * twist;
        }
        for n in 0..POWER + 1 {
            sums[n][0] = cosine.mul_add(moments[POWER - n][0], sums[n][0]);
            if J > 0 && K > 0 {
                sums[n][1] = sine.mul_add(moments[POWER - n][1], sums[n][1]);
            }
        }
    });
}

#[inline(always)]
fn times<S: Simd, P: Precision>(
    [a, b]: WideComplex<S, P>,
    [c, d]: WideComplex<S, P>,
) -> WideComplex<S, P> {
    [a.mul_add(c, -(b * d)), a.mul_add(d, b * c)]
}

#[inline(always)]
fn dot<S: Simd, P: Precision>(a: [Wide<S, P>; 3], b: [Wide<S, P>; 3]) -> Wide<S, P> {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}
