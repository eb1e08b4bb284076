//! The multipole interaction of one pore with a chunk of others.
//!
//! The kernel is γ(s) of the squared distance, and Γ_m = s^m γ^(m). A complex derivative moves a
//! centre along a null line, on which s is linear, so every term is a short sum of the Γ_m.

use std::f64::consts::FRAC_1_PI;

use poreflux_basis::modes::slot;
use poreflux_kernels::Wide;
use pulp::Simd;

use super::chunks::{Chunk, View};
use super::moments::{HIGHEST, MOMENTS};
use crate::sites::Site;
use crate::surface::Curvature;

/// The real and the imaginary parts of a number in each lane.
pub type WideComplex<S> = [Wide<S>; 2];

const LAPLACIANS: usize = HIGHEST / 2 + 1;
/// Adding to this costs nothing, unlike adding to +0.
const NOTHING: f64 = -0.0;

/// The pore that feels the others.
pub struct Receiver<'a> {
    pub curvature: Curvature,
    pub site: &'a Site,
    pub degree: usize,
    /// Sites above this closeness are left out.
    pub limit: f64,
}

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
#[inline(always)]
pub fn interact<S: Simd, const N: usize>(
    target: &Receiver,
    chunk: Chunk<S>,
    (over_square, derivatives): (Wide<S>, [Wide<S>; N]),
    moments: &[[S::f64s; 2]],
    locals: &mut [WideComplex<S>; MOMENTS],
) {
    let view = chunk.view(target.site, target.limit);
    let simd = over_square.0;
    let jets = jets::<S, N>(target, derivatives, view.summed, over_square);
    let Turns {
        phase,
        unturn,
        twist,
    } = Turns::new(target, chunk, &view, over_square);

    let nothing = [[over_square.all(NOTHING); 2]; LAPLACIANS];
    let (mut facing, mut power) = ([nothing; N], unturn);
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
            couple::<S, N, J, K>(&jets, twist, &facing[K], &mut sums);
        });
        for n in 0..(N + 1 - J) / 2 {
            let ([cosine, sine], [c, s]) = (sums[n], locals[slot(J, n)]);
            locals[slot(J, n)] = match J {
                0 => [c + cosine, s],
                _ => [cosine.mul_add(power[0], (-sine).mul_add(power[1], c)), cosine.mul_add(power[1], sine.mul_add(power[0], s))],
            };
        }
    });
}

/// What turns both frames to face each other.
struct Turns<S: Simd> {
    /// The derivative of log s with respect to the target's centre, and the conjugate of the chunk's.
    phase: WideComplex<S>,
    unturn: WideComplex<S>,
    /// How the sphere couples derivatives that turn the same way.
    twist: Wide<S>,
}

impl<S: Simd> Turns<S> {
    #[inline(always)]
    fn new(target: &Receiver, chunk: Chunk<S>, view: &View<S>, over_square: Wide<S>) -> Self {
        let [[a, b, c], [d, e, f]] = target.site.frame;
        let (first, second) = (
            [over_square.all(a), over_square.all(b), over_square.all(c)],
            [over_square.all(d), over_square.all(e), over_square.all(f)],
        );
        // At the antipode any direction serves, as long as both sides use the same. So the chunk's
        // comes from the normal of the plane through both.
        let (x, y) = (
            dot(view.offset, first) + view.square * 1e-18,
            dot(view.offset, second),
        );
        let (u, v) = (x * over_square, y * over_square);
        if target.curvature == Curvature::Flat {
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
            twist: u.all(-0.25) / u.mul_add(u, v * v),
        }
    }
}

/// Γ_m/π for each power n of the Laplacian, where m + 2n is below `N`.
#[inline(always)]
fn jets<S: Simd, const N: usize>(
    target: &Receiver,
    first: [Wide<S>; N],
    summed: Wide<S>,
    over_square: Wide<S>,
) -> [[Wide<S>; N]; LAPLACIANS] {
    let (kappa, mut jets) = (summed.all(target.curvature.value()), [first; LAPLACIANS]);
    let (scale, second) = (summed * FRAC_1_PI, over_square * 4.0 - kappa);
    let slope = second - kappa;
    each_order!(M below N, {
        jets[0][M] = first[M] * scale;
    });
    each_order!(POWER below (N - 1) / 2, among [0 1 2 3 4], {
        each_order!(M below N.saturating_sub(2 * POWER + 2), {
            let (from, m) = (&jets[POWER], M as f64);
            let lower = if M == 0 { slope * from[1] } else { slope.mul_add(from[M + 1], from[M] * (kappa * -m)) * (m + 1.0) };
            jets[POWER + 1][M] = second.mul_add(from[M + 2], lower);
        });
    });
    jets
}

/// Adds the moments of order `K` to the locals of order `J`, in facing frames.
#[inline(always)]
fn couple<S: Simd, const N: usize, const J: usize, const K: usize>(
    jets: &[[Wide<S>; N]; LAPLACIANS],
    twist: Wide<S>,
    moments: &[WideComplex<S>; LAPLACIANS],
    sums: &mut [WideComplex<S>; LAPLACIANS],
) {
    each_order!(POWER below (N + 1).saturating_sub(J + K) / 2, among [0 1 2 3 4 5], {
        // Term i pairs i derivatives of one side with i of the other.
        let jet = &jets[POWER];
        let (mut cosine, mut sine) = (jet[J + K] + jet[J + K], twist.all(NOTHING));
        let (mut ways, mut twisted) = (1.0, twist);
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
fn times<S: Simd>([a, b]: WideComplex<S>, [c, d]: WideComplex<S>) -> WideComplex<S> {
    [a.mul_add(c, -(b * d)), a.mul_add(d, b * c)]
}

#[inline(always)]
fn dot<S: Simd>(a: [Wide<S>; 3], b: [Wide<S>; 3]) -> Wide<S> {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}
