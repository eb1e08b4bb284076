//! Equal pores, and where the points of one lie as seen from another.

use std::f64::consts::PI;

use num_complex::Complex64;
use poreflux_geometry::{Pore, PoreSet, Surface, tangent_frame};

use crate::PaperLimit;
use crate::surface::Curvature;

/// Radii that differ by less than this are equal but for rounding.
const SAME_RADIUS: f64 = 1e-12;

/// The pores, in units of the sphere's radius, or on a plane of their own.
///
/// A *clearance* is the distance along the surface from a pore's rim, over that from its centre
/// to its rim.
pub(super) struct Sites<'a> {
    pores: &'a [Pore],
    curvature: Curvature,
    unit: f64,
}

/// One pore's centre and tangents, in the frame of another: two tangents, then the normal.
pub(super) struct View {
    centre: [f64; 3],
    /// Its own tangents and normal.
    axes: [[f64; 3]; 3],
}

impl<'a> Sites<'a> {
    pub(super) fn new(set: &'a PoreSet) -> Result<Self, PaperLimit> {
        let pores = set.pores();
        let radius = pores[0].radius;
        let (curvature, unit) = match set.surface() {
            Surface::Plane => (Curvature::Flat, radius),
            Surface::Sphere { radius } => (Curvature::Round, radius),
            _ => return Err(PaperLimit::Periodic),
        };
        if (pores.iter()).any(|pore| (pore.radius - radius).abs() > SAME_RADIUS * radius) {
            return Err(PaperLimit::UnequalRadii);
        }
        Ok(Self {
            pores,
            curvature,
            unit,
        })
    }

    /// The pores' radius in the input's unit.
    pub(super) fn radius(&self) -> f64 {
        self.pores[0].radius
    }

    /// The pores' radius in the unit used here.
    pub(super) fn chord(&self) -> f64 {
        self.radius() / self.unit
    }

    /// The distance from centre to rim along the surface.
    fn arc(&self) -> f64 {
        self.curvature.arc(self.chord())
    }

    /// The straight distance from a pore's centre of a point at this clearance.
    pub(super) fn chord_at(&self, clearance: f64) -> f64 {
        self.curvature.chord(self.arc() * (1.0 + clearance))
    }

    /// The least and the greatest clearance at which one pore has points of another.
    pub(super) fn clearances(&self) -> Option<[f64; 2]> {
        let pairs = (0..self.pores.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        let gaps = pairs.map(|(i, j)| self.gap(&self.view(i, j)));
        let [least, most] = gaps
            .map(|gap| [gap, gap + 2.0])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
        let antipode = if self.curvature.is_round() {
            PI / self.arc() - 1.0
        } else {
            most
        };
        Some([least, most.min(antipode)])
    }

    fn axes(&self, index: usize) -> [[f64; 3]; 3] {
        let normal = match self.curvature.is_round() {
            true => self.pores[index].centre.map(|c| c / self.unit),
            false => [0.0, 0.0, 1.0],
        };
        let [u, v] = tangent_frame(normal);
        [u, v, normal]
    }

    /// The pore `target`, seen from the centre of `source`.
    pub(super) fn view(&self, source: usize, target: usize) -> View {
        let frame = self.axes(source);
        let local = |v: [f64; 3]| frame.map(|e| e[0] * v[0] + e[1] * v[1] + e[2] * v[2]);
        let [from, to] = [source, target].map(|index| self.pores[index].centre);
        View {
            centre: local([0, 1, 2].map(|i| (to[i] - from[i]) / self.unit)),
            axes: self.axes(target).map(local),
        }
    }

    /// The clearance of the viewed pore's nearest point.
    pub(super) fn gap(&self, view: &View) -> f64 {
        (self.locate(view, 0.0, [1.0, 0.0]).0 - 1.0).max(0.0)
    }

    /// The clearance and the direction of the viewed pore's point at the polar coordinates `r`,
    /// from 0 to 1, and `[cos t, sin t]`.
    pub(super) fn locate(&self, view: &View, r: f64, [cos, sin]: [f64; 2]) -> (f64, [f64; 2]) {
        let (along, sag) = self
            .curvature
            .embed(r * self.chord() * Complex64::new(cos, sin));
        let [u, v, normal] = view.axes;
        let [x, y, z] =
            [0, 1, 2].map(|i| view.centre[i] + along.re * u[i] + along.im * v[i] - sag * normal[i]);
        let from_axis = (x * x + y * y).sqrt();
        let arc = match self.curvature.is_round() {
            true => from_axis.atan2(1.0 + z),
            false => from_axis,
        };
        // At the antipode only the symmetric modes are felt, so any direction serves.
        let direction = match from_axis > 0.0 {
            true => [x / from_axis, y / from_axis],
            false => [1.0, 0.0],
        };
        ((arc / self.arc() - 1.0).max(0.0), direction)
    }
}
