//! A pore drawn as point charges, for whatever is far from it.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::sync::OnceLock;

use num_complex::Complex64;
use poreflux_basis::modes::{self, radials, slot, slots};
use poreflux_basis::rule;
use poreflux_fmm::Cloud;

use crate::calibration::sums::{POINT_SPREAD, STENCIL_MARGIN};
use crate::monitor::Monitor;
use crate::operator::ModeWeights;
use crate::sites::Site;
use crate::surface::Curvature;
use crate::{Shortfall, space};

const MOST_RINGS: usize = 16;
const POINTS_AT_ONCE: usize = 8;

/// The centre and k rings. It draws the modes up to degree 2k, and is exact for their products
/// with polynomials up to degree 2k + 1.
pub struct Stencil {
    points: Vec<Complex64>,
    /// A row of slots for each point.
    weights: Vec<Complex64>,
    slots: usize,
}

impl Stencil {
    fn with(rings: usize) -> &'static Self {
        static ALL: [OnceLock<Stencil>; MOST_RINGS + 1] =
            [const { OnceLock::new() }; MOST_RINGS + 1];
        ALL[rings].get_or_init(|| Self::new(rings))
    }

    /// The least stencil that `serves`, which is given the lowest degree that a stencil leaves out.
    pub fn least(serves: impl Fn(usize) -> bool) -> Option<&'static Self> {
        (0..=MOST_RINGS)
            .find(|rings| serves(2 * rings + 1))
            .map(Self::with)
    }

    /// The stencil for a pore in a potential that is `dynamic_range` times the error allowed, and that
    /// falls by `falloff` with each degree.
    pub fn in_potential(
        site: &Site,
        weights: &ModeWeights,
        dynamic_range: f64,
        falloff: f64,
        monitor: &Monitor,
    ) -> &'static Self {
        let serves = |l: usize| {
            let spread = if l == 1 { POINT_SPREAD * falloff } else { 0.0 };
            STENCIL_MARGIN
                * dynamic_range
                * falloff.powi(l as i32)
                * weights.weight(site.pore, l).max(spread)
                <= 1.0
        };
        Self::least(serves).unwrap_or_else(|| {
            monitor.fall_short(Shortfall::FarSum);
            Self::with(MOST_RINGS)
        })
    }

    fn new(count: usize) -> Self {
        let degree = 2 * count;
        let rings = rule::rings_and_centre(count);
        let heights: Vec<_> = rings
            .iter()
            .map(|&(eta, _)| modes::at_height(eta.min(1.0)))
            .collect();
        let tables: Vec<_> = (0..=degree)
            .map(|order| modes::tabulate(degree, order, &heights))
            .collect();
        let mut stencil = Self {
            points: Vec::new(),
            weights: Vec::new(),
            slots: slots(degree),
        };
        for (ring, (&(_, weight), &[_, r])) in rings.iter().zip(&heights).enumerate() {
            let angles = if ring == count { 1 } else { 4 * count + 2 };
            for step in 0..angles {
                let phase = Complex64::cis(TAU * step as f64 / angles as f64);
                let mut row = vec![Complex64::ZERO; stencil.slots];
                for (order, power) in (0..=degree).zip(modes::phases(phase)) {
                    for radial in 0..radials(degree, order) {
                        let value = tables[order][radial * rings.len() + ring] * weight * TAU
                            / angles as f64;
                        row[slot(order, radial)] = power * value;
                    }
                }
                stencil.points.push(r * phase);
                stencil.weights.extend(row);
            }
        }
        stencil
    }

    /// Adds its points on a site, with no values yet.
    pub fn place(&self, curvature: Curvature, site: &Site, cloud: &mut Cloud) {
        if self.points.len() == 1 {
            return cloud.place(site.centre.into(), &[[0.0; 3]]);
        }
        let axes = site.axes();
        let [e1, e2] = site.frame;
        for points in self.points.chunks(POINTS_AT_ONCE) {
            let mut offsets = [[0.0; 3]; POINTS_AT_ONCE];
            for (offset, point) in offsets.iter_mut().zip(points) {
                let (along, depth) = match curvature {
                    Curvature::Flat => (axes.carry(*point), 0.0),
                    Curvature::Round => curvature.embed(site.radius * point),
                };
                *offset = from_fn(|i| along.re * e1[i] + along.im * e2[i] - depth * site.centre[i]);
            }
            cloud.place(site.centre.into(), &offsets[..points.len()]);
        }
    }

    /// Adds the charges of the density `modes`, times `factor`. It has so many `loads`.
    pub fn draw(
        &self,
        (curvature, site): (Curvature, &Site),
        (modes, loads): (&[Complex64], usize),
        factor: f64,
        cloud: &mut Cloud,
    ) {
        self.place(curvature, site, cloud);
        let factor = factor * site.radius.sqrt();
        let values = cloud.values_mut();
        let start = values.len();
        values.resize(start + loads * self.points.len(), 0.0);
        for (load, modes) in modes.chunks_exact(modes.len() / loads).enumerate() {
            let charges = &mut values[start + load..];
            self.with_sizes(
                modes.len(),
                #[inline(always)]
                |points, slots| {
                    for point in 0..points {
                        let row = &self.weights[point * self.slots..][..slots];
                        charges[point * loads] = factor * space::dot(row, &modes[..slots]);
                    }
                },
            );
        }
    }

    /// Takes the potentials at its points off the front of `values`, and adds them to `tested`.
    pub fn test(
        &self,
        site: &Site,
        values: &mut &[f64],
        (tested, loads): (&mut [Complex64], usize),
    ) {
        let own;
        (own, *values) = values.split_at(loads * self.points.len());
        let root = site.radius.sqrt();
        for (load, tested) in tested.chunks_exact_mut(tested.len() / loads).enumerate() {
            self.with_sizes(
                tested.len(),
                #[inline(always)]
                |points, slots| {
                    for point in 0..points {
                        let row = &self.weights[point * self.slots..][..slots];
                        space::add_all(&mut tested[..slots], root * own[point * loads + load], row);
                    }
                },
            );
        }
    }

    /// Calls `work` with the number of points, and of the slots that it shares with a pore. The
    /// usual ones are constants, so that their loops are written out.
    #[inline(always)]
    fn with_sizes(&self, of_pore: usize, mut work: impl FnMut(usize, usize)) {
        match (self.points.len(), self.slots.min(of_pore)) {
            (1, 1) => work(1, 1),
            (7, 4) => work(7, 4),
            (21, 9) => work(21, 9),
            (points, slots) => work(points, slots),
        }
    }
}
