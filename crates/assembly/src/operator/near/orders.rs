//! The multipole order at which a chunk of pores feels each site near it.

use poreflux_basis::Aligned;
use poreflux_kernels::{Precision, Wide};
use pulp::Simd;

use super::chunks::{Chunk, Chunks};
use super::moments::HIGHEST;
use crate::calibration::decay::NEAR_FADING;
use crate::calibration::sums::{MULTIPOLE_ERRORS, NEGLIGIBLE};

/// The number of even orders.
pub const ORDERS: usize = HIGHEST / 2 + 1;

/// A site is judged from the box around the pores, unless it is closer to that than this and high
/// orders are at stake. It only trades the time to choose against the time to sum.
const BOX_CLOSENESS: f64 = 0.02;

/// What the pores of one leaf ask of each site.
#[derive(Clone, Copy)]
pub struct Allowed {
    /// The logarithm of the error allowed, over the potential of all near sites at the largest self-potential.
    pub log_error: f64,
    /// No site that is summed is closer, and none needs more than twice this order.
    pub closeness: f64,
    pub highest: usize,
}

/// A site: its chunk and its lane.
pub type Place = [u32; 2];

#[derive(Default)]
pub struct Orders<P> {
    /// For each even order, the sites that need it. The last list is of those that are not felt.
    lists: [Vec<Place>; ORDERS + 1],
    counts: [usize; ORDERS + 1],
    /// For each near chunk, its greatest closeness to the pores, its least squared distance, and its least squared sum of radii.
    bounds: Aligned<P>,
}

impl<P: Precision> Orders<P> {
    /// The sites that need twice this order.
    #[inline(always)]
    pub fn of(&self, class: usize) -> &[Place] {
        &self.lists[class][..self.counts[class]]
    }

    /// The highest order that any site needs.
    pub fn top(&self) -> Option<usize> {
        let class = self.counts[..ORDERS].iter().rposition(|&count| count > 0);
        class.map(|class| 2 * class)
    }

    /// Sorts the sites of the `near` chunks, for the pores of the chunk `own`. `strengths` are the
    /// logarithms of the sites' self-potentials over the largest, and `fading` is the kernel's.
    #[inline(always)]
    pub fn sort<S: Simd>(
        &mut self,
        (chunks, near): (&Chunks<P>, &[usize]),
        (own, limits): (usize, Wide<S, P>),
        (strengths, fading): (&[P], f64),
        allowed: Allowed,
    ) {
        let lanes = Wide::<S, P>::LANES;
        self.counts = [0; ORDERS + 1];
        for list in &mut self.lists {
            list.resize(list.len().max(near.len() * lanes), [0; 2]);
        }
        self.bound((chunks, near), (own, limits), allowed);

        let zero = limits.all(0.0);
        let one = limits.all(1.0);
        let log_errors = MULTIPOLE_ERRORS.map(f64::ln);
        let log_terms: [f64; ORDERS] = std::array::from_fn(|class| ((2 * class + 1) as f64).ln());
        let bounds = Wide::<S, P>::registers(&self.bounds).as_chunks::<3>().0;
        for (&index, &[closeness, square, least_reach]) in near.iter().zip(bounds) {
            let room =
                zero.all(allowed.log_error) - zero.with(Wide::<S, P>::registers(strengths)[index]);
            let ratio = zero.with(closeness).sqrt();
            let log_ratio = ratio.ln();
            let square = zero
                .with(square)
                .max(zero.with(least_reach) / zero.with(closeness))
                .min(zero.all(1e30));
            let faded = square.sqrt() * (NEAR_FADING * fading * chunks.unit);
            let log_faded = if fading > 0.0 {
                faded.max(zero.all(1e-10)).ln()
            } else {
                zero
            };
            let mut fails = one;
            let mut needed = zero;
            for class in 0..allowed.highest {
                let terms = (2 * class + 1) as f64;
                let mut log_error = log_ratio.mul_add(zero.all(terms), zero.all(log_errors[class]));
                if fading > 0.0 {
                    // Cauchy's bound, on the circle that reaches this share of the way to the site.
                    let share = (zero.all(terms) / faded.max(zero.all(terms))).max(ratio);
                    let log_share = (zero.all(log_terms[class]) - log_faded)
                        .min(zero)
                        .max(log_ratio);
                    log_error = log_error - log_share * terms - faded * (one - share);
                }
                fails = fails * (one - log_error.at_most(room));
                needed = needed + fails;
            }
            let is_unfelt = (faded * (ratio - one)).at_most(room + NEGLIGIBLE.ln());
            let needed = needed.max(is_unfelt * ORDERS as f64);
            for (&class, lane) in needed.lanes()[..chunks.sites[index].len()].iter().zip(0..) {
                let class = (class.into() as u8 as usize).min(ORDERS);
                self.lists[class][self.counts[class]] = [index as u32, lane];
                self.counts[class] += 1;
            }
        }
    }

    #[inline(always)]
    fn bound<S: Simd>(
        &mut self,
        (chunks, near): (&Chunks<P>, &[usize]),
        (own, limits): (usize, Wide<S, P>),
        allowed: Allowed,
    ) {
        let simd = limits.0;
        let lanes = Wide::<S, P>::LANES;
        let extent = chunks.extent(own);
        let pores: Chunk<S, P> = chunks.get(simd, own);
        let all = self.bounds.room(3 * near.len() * lanes);
        for (&index, bounds) in near.iter().zip(all.chunks_exact_mut(3 * lanes)) {
            let [least_reach, reach, square] = chunks.get(simd, index).beside(&extent);
            let most = limits.all(allowed.closeness);
            let closeness = (reach / square.max(reach)).min(most).max(limits.all(1e-30));
            bounds[..lanes].copy_from_slice(closeness.lanes());
            bounds[lanes..2 * lanes].copy_from_slice(square.lanes());
            bounds[2 * lanes..].copy_from_slice(least_reach.lanes());
            if allowed.highest < 2 || closeness.largest() <= BOX_CLOSENESS {
                continue;
            }
            for (lane, bound) in bounds[..chunks.sites[index].len()].iter_mut().enumerate() {
                if (*bound).into() > BOX_CLOSENESS {
                    let view =
                        pores.view(&chunks.viewpoint(simd, [index as u32, lane as u32]), limits);
                    *bound = P::rounded((view.reach / view.square).largest().max(1e-30));
                }
            }
        }
    }
}
