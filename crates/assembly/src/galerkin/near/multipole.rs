//! The multipole interaction of one pore with four others at once.
//!
//! The kernel is γ(s) of the squared distance, and Γ_m = s^m γ^(m). A complex derivative moves a
//! centre along a null line, on which s is linear, so every term is a short sum of the Γ_m.

use std::f64::consts::FRAC_1_PI;

use poreflux_kernels::Green;
use poreflux_kernels::vector::{Lanes, derivatives};

use super::chunks::Chunk;
use super::moments::{HIGHEST, MOMENTS};
use crate::galerkin::modes::slot;
use crate::galerkin::scene::Site;

/// A cosine and a sine coefficient, or a complex number, in each lane.
pub type Pairs = [Lanes; 2];

/// Adding to this costs nothing, unlike adding to +0.
const NOTHING: Lanes = Lanes::splat(-0.0);
const LAPLACIANS: usize = HIGHEST / 2 + 1;

/// The pore that feels the others.
pub struct Target<'a> {
    pub green: Green,
    pub curvature: f64,
    pub site: &'a Site,
    pub degree: usize,
    /// Sites above this closeness are left out.
    pub limit: f64,
}

/// Repeats a block for each order below a constant bound, so that all its indices are constants.
macro_rules! each_order {
    ($order:ident below $bound:expr, $body:block) => {
        each_order!($order, $bound, $body, 0 1 2 3 4 5 6 7 8 9 10)
    };
    ($order:ident, $bound:expr, $body:block, $($value:literal)*) => {$({
        const $order: usize = $value;
        if const { $order < $bound } $body
    })*};
}

/// Adds the chunk's potential to the target's `locals`, with all terms of total order below `N`.
#[inline(always)]
pub fn interact<const N: usize>(
    target: &Target,
    chunk: &Chunk,
    moments: &[Pairs],
    locals: &mut [Pairs; MOMENTS],
) {
    let view = chunk.view(target.site, target.limit);
    let distance = view.square.map(f64::sqrt);
    let inverse = Lanes::splat(1.0) / distance;
    let over_square = inverse * inverse;
    let jets = jets::<N>(
        target,
        derivatives(target.green, distance, inverse),
        view.summed,
        over_square,
    );

    // The phases turn both frames to face each other. At the antipode any direction serves, as
    // long as both sides use the same, so the other side's comes from the normal of their plane.
    let [e1, e2] = target.site.frame;
    let along = |e: [f64; 3]| view.offset[0] * e[0] + view.offset[1] * e[1] + view.offset[2] * e[2];
    let (x, y) = (along(e1) + distance * 1e-18, along(e2));
    let phase = [-x * over_square, -y * over_square];
    let (mut unturn, mut twist) = ([x * over_square, -y * over_square], Lanes::ZERO);
    if target.curvature > 0.0 {
        let normal = [
            x * e2[0] - y * e1[0],
            x * e2[1] - y * e1[1],
            x * e2[2] - y * e1[2],
        ];
        let across =
            |e: &[Lanes; 3]| (normal[0] * e[0] + normal[1] * e[1] + normal[2] * e[2]) * over_square;
        unturn = [across(&chunk.frame[1]), across(&chunk.frame[0])];
        twist = view.square * view.square * -0.25 / (x * x + y * y);
    }

    let mut facing = [[[NOTHING; 2]; LAPLACIANS]; N];
    let mut power = unturn;
    each_order!(K below N, {
        for (n, facing) in facing[K].iter_mut().enumerate().take((N + 1 - K) / 2) {
            *facing = if K == 0 { moments[slot(K, n)] } else { times(moments[slot(K, n)], power) };
        }
        if K > 0 {
            power = times(power, unturn);
        }
    });
    let mut power = phase;
    each_order!(J below N, {
        if J > target.degree {
            return;
        }
        if J > 1 {
            power = times(power, phase);
        }
        let mut sums = [[NOTHING; 2]; LAPLACIANS];
        each_order!(K below N.saturating_sub(J), {
            couple::<N, J, K>(&jets, twist, &facing[K], &mut sums);
        });
        for (n, &sum) in sums.iter().enumerate().take((N + 1 - J) / 2) {
            let ([cosine, sine], local) = (if J == 0 { sum } else { times(sum, power) }, &mut locals[slot(J, n)]);
            *local = [local[0] + cosine, local[1] + sine];
        }
    });
}

/// Γ_m/π for each power n of the Laplacian, where m + 2n is below `N`.
#[inline(always)]
fn jets<const N: usize>(
    target: &Target,
    first: [Lanes; N],
    summed: Lanes,
    over_square: Lanes,
) -> [[Lanes; N]; LAPLACIANS] {
    let (kappa, mut jets) = (target.curvature, [first; LAPLACIANS]);
    let (scale, second, slope) = (
        summed * FRAC_1_PI,
        over_square * 4.0 - kappa,
        over_square * 4.0 - 2.0 * kappa,
    );
    each_order!(M below N, {
        jets[0][M] = first[M] * scale;
    });
    each_order!(POWER below N / 2, {
        each_order!(M below N.saturating_sub(2 * POWER + 2), {
            let (from, m) = (&jets[POWER], M as f64);
            jets[POWER + 1][M] = second * from[M + 2] + slope * from[M + 1] * (m + 1.0) - from[M] * (kappa * m * (m + 1.0));
        });
    });
    jets
}

/// Adds the moments of order `K` to the locals of order `J`, in facing frames.
#[inline(always)]
fn couple<const N: usize, const J: usize, const K: usize>(
    jets: &[[Lanes; N]; LAPLACIANS],
    twist: Lanes,
    moments: &[Pairs; LAPLACIANS],
    sums: &mut [Pairs; LAPLACIANS],
) {
    each_order!(POWER below (N + 1).saturating_sub(J + K) / 2, {
        // Term i pairs i derivatives of one side with i of the other.
        let jet = &jets[POWER];
        let (mut cosine, mut sine) = (jet[J + K] * 2.0, NOTHING);
        let (mut ways, mut twisted) = (1.0, twist);
        for i in 0..J.min(K) {
            ways *= ((J - i) * (K - i)) as f64 / (i + 1) as f64;
            let term = jet[J + K - 1 - i] * ways;
            cosine += term * (twisted + 1.0);
            sine += term * (Lanes::splat(1.0) - twisted);
            twisted = twisted * twist;
        }
        for n in 0..POWER + 1 {
            sums[n][0] += cosine * moments[POWER - n][0];
            if J > 0 && K > 0 {
                sums[n][1] += sine * moments[POWER - n][1];
            }
        }
    });
}

#[inline(always)]
fn times([a, b]: Pairs, [c, d]: Pairs) -> Pairs {
    [a * c - b * d, a * d + b * c]
}
