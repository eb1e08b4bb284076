//! A pore drawn as point charges, for whatever is far from it.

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

    /// Adds the charges of the density `modes`, times `factor`. With no modes, they are all zero.
    pub fn draw(
        &self,
        curvature: Curvature,
        site: &Site,
        modes: &[Complex64],
        factor: f64,
        cloud: &mut Cloud,
    ) {
        let axes = site.axes();
        let [e1, e2] = site.frame;
        let factor = factor * site.radius.sqrt();
        for (point, row) in self
            .points
            .iter()
            .zip(self.weights.chunks_exact(self.slots))
        {
            let (along, depth) = curvature.embed(axes.carry(*point));
            let offset = |i: usize| along.re * e1[i] + along.im * e2[i] - depth * site.centre[i];
            cloud.push(
                site.centre.into(),
                [offset(0), offset(1), offset(2)],
                factor * space::dot(row, modes),
            );
        }
    }

    /// Takes the potentials at its points off the front of `values`, and adds them to `tested`.
    pub fn test(&self, site: &Site, values: &mut &[f64], tested: &mut [Complex64]) {
        let (own, rest) = values.split_at(self.points.len());
        let root = site.radius.sqrt();
        for (value, row) in own.iter().zip(self.weights.chunks_exact(self.slots)) {
            space::add_all(tested, root * value, row);
        }
        *values = rest;
    }
}
