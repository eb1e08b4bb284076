//! The multipole interaction of one pore with a chunk of others.
//!
//! The kernel is γ(s) of the squared distance, and Γ_m = s^m γ^(m). A complex derivative moves a
//! centre along a null line, on which s is linear, so every term is a short sum of the Γ_m.

use std::f64::consts::FRAC_1_PI;

use poreflux_basis::modes::slot;
use poreflux_kernels::{Precision, Wide};
use pulp::Simd;

use super::chunks::{Chunk, Viewpoint};
use super::moments::{HIGHEST, MOMENTS};

/// The real and the imaginary parts of a number in each lane.
pub type WideComplex<S, P> = [Wide<S, P>; 2];

const LAPLACIANS: usize = HIGHEST / 2 + 1;
/// Adding to this costs nothing, unlike adding to +0.
const NOTHING: f64 = -0.0;

/// The pore that feels the others.
pub struct Receiver<S: Simd, P: Precision> {
    pub viewpoint: Viewpoint<S, P>,
    pub degree: usize,
    pub is_round: bool,
    /// The surface's curvature in the chunks' unit, and a turn that is lost in rounding.
    pub curvature: Wide<S, P>,
    pub nudge: Wide<S, P>,
}

/// A chunk as the receiver sees it: the three offsets, 1 in the lanes that are summed, the squared
/// distance, and its inverse.
pub type Offsets<S, P> = [<P as Precision>::Register<S>; 6];

/// Repeats a block for each order below a constant bound, so that all its indices are constants.
macro_rules! each_order {
    ($order:ident below $bound:expr, $body:block) => {
        each_order!($order below $bound, among [0 1 2 3 4 5 6 7 8 9 10], $body)
    };
    ($order:ident below $bound:expr, among [$($value:literal)*], $body:block) => {$({
        const $order: usize = $value;
        if const { $order < $bound } $body
    })*};
}

/// Adds the chunk's potential to the target's `locals`, with all terms of total order below `N`.
/// The moments of orders above `degree` are zero.
#[inline(always)]
pub fn interact<S: Simd, P: Precision, const N: usize>(
    target: &Receiver<S, P>,
    chunk: Chunk<S, P>,
    (offsets, derivatives): (&Offsets<S, P>, [Wide<S, P>; N]),
    (moments, degree): (&[[P::Register<S>; 2]], usize),
    locals: &mut [[P::Register<S>; 2]; MOMENTS],
) {
    let summed = target.nudge.with(offsets[3]);
    let over_square = target.nudge.with(offsets[5]);
    let simd = over_square.0;
    let jets = jets::<S, P, N>(target, derivatives, summed, over_square);
    let Turns {
        phase,
        unturn,
        twist,
    } = Turns::new(target, chunk, offsets);

    let nothing = [[over_square.all(NOTHING); 2]; LAPLACIANS];
    let mut facing = [nothing; N];
    let mut power = unturn;
    each_order!(K below N, {
        if matches!(K, 2..) {
            power = times(power, unturn);
        }
        for n in 0..(N + 1 - K) / 2 {
            let moment = [Wide(simd, moments[slot(K, n)][0]), Wide(simd, moments[slot(K, n)][1])];
            facing[K][n] = if K == 0 { moment } else { times(moment, power) };
        }
    });
    power = phase;
    each_order!(J below N, {
        if target.degree.checked_sub(J).is_none() {
            return;
        }
        if matches!(J, 2..) {
            power = times(power, phase);
        }
        let mut sums = nothing;
        each_order!(K below N.saturating_sub(J), {
            if matches!(K, ..3) || degree.checked_sub(K).is_some() {
                couple::<S, P, N, J, K>(&jets, twist, &facing[K], &mut sums);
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
    /// The derivative of log s with respect to the target's centre, and the conjugate of the chunk's.
    phase: WideComplex<S, P>,
    unturn: WideComplex<S, P>,
    /// How the sphere couples derivatives that turn the same way.
    twist: Wide<S, P>,
}

impl<S: Simd, P: Precision> Turns<S, P> {
    #[inline(always)]
    fn new(target: &Receiver<S, P>, chunk: Chunk<S, P>, offsets: &Offsets<S, P>) -> Self {
        let [first, second] = target.viewpoint.frame;
        let nudge = target.nudge;
        let offset = [
            nudge.with(offsets[0]),
            nudge.with(offsets[1]),
            nudge.with(offsets[2]),
        ];
        let masked = nudge.all(1.0) - nudge.with(offsets[3]);
        let over_square = nudge.with(offsets[5]);
        // At the antipode any direction serves, as long as both sides use the same. So the chunk's
        // comes from the normal of the plane through both.
        let (x, y) = (
            dot(offset, first) + nudge.mul_add(nudge.with(offsets[4]), masked),
            dot(offset, second),
        );
        let (u, v) = (x * over_square, y * over_square);
        if !target.is_round {
            return Self {
                phase: [-u, -v],
                unturn: [u, -v],
                twist: u.all(0.0),
            };
        }
        let normal = [
            u.mul_add(second[0], -v * first[0]),
            u.mul_add(second[1], -v * first[1]),
            u.mul_add(second[2], -v * first[2]),
        ];
        Self {
            phase: [-u, -v],
            unturn: [dot(normal, chunk.tangent(1)), dot(normal, chunk.tangent(0))],
            twist: target.curvature * -0.25 / u.mul_add(u, v * v),
        }
    }
}

/// Γ_m/π for each power n of the Laplacian, where m + 2n is below `N`.
#[inline(always)]
fn jets<S: Simd, P: Precision, const N: usize>(
    target: &Receiver<S, P>,
    first: [Wide<S, P>; N],
    summed: Wide<S, P>,
    over_square: Wide<S, P>,
) -> [[Wide<S, P>; N]; LAPLACIANS] {
    let kappa = target.curvature;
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
    jets: &[[Wide<S, P>; N]; LAPLACIANS],
    twist: Wide<S, P>,
    moments: &[WideComplex<S, P>; LAPLACIANS],
    sums: &mut [WideComplex<S, P>; LAPLACIANS],
) {
    each_order!(POWER below (N + 1).saturating_sub(J + K) / 2, among [0 1 2 3 4 5], {
        // Term i pairs i derivatives of one side with i of the other.
        let jet = &jets[POWER];
        let (mut cosine, mut sine) = (jet[J + K] + jet[J + K], twist.all(NOTHING));
        let mut ways = 1.0;
        let mut twisted = twist;
        for i in 0..if J < K { J } else { K } {
            ways *= ((J - i) * (K - i)) as f64 / (i + 1) as f64;
            let term = jet[J + K - 1 - i] * ways;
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
