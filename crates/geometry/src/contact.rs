//! Whether two pores overlap, and how.

use nalgebra::Vector3;

use crate::parting::{half_width, parting_normal};
use crate::{Ellipse, GeometryError, OverlapKind, Pore, Surface};

/// The directions in which two ellipses that overlap are compared, to tell whether one holds the other.
const DIRECTIONS: usize = 256;

/// Two pores, measured along the surface. Ellipses are measured by their shadows on the parting normal.
pub struct Contact {
    distance: f64,
    radii: [f64; 2],
    /// How far rounding of the input can move the rims.
    slack: f64,
    /// The lattice steps to the second pore's nearest image.
    steps: [f64; 2],
    /// How far each reaches beyond the other, at most.
    protrusions: [f64; 2],
    /// The distance between the centres, over its shadow.
    obliquity: f64,
}

fn largest_coordinate(pore: &Pore) -> f64 {
    Vector3::from(pore.centre).amax()
}

impl Contact {
    pub(crate) fn between(surface: &Surface, a: &Pore, b: &Pore) -> Self {
        let (p, q) = (Vector3::from(a.centre), Vector3::from(b.centre));
        let offset = q - p;
        let radii = [a.radius, b.radius];
        let size = largest_coordinate(a) + largest_coordinate(b) + a.radius + b.radius;
        match surface {
            Surface::Plane => Self::new(offset.norm(), radii, size, [0.0; 2]),
            Surface::Periodic(lattice) => {
                let steps = lattice.steps_to_nearest([offset.x, offset.y]);
                let [x, y] = lattice.translate([offset.x, offset.y], steps);
                let size = size + lattice.given_length();
                Self::new((x * x + y * y).sqrt(), radii, size, steps)
            }
            Surface::Sphere { radius } => {
                // Half angles from both their sine and cosine lose nothing near 0 or π.
                let diameter = 2.0 * radius;
                let distance = diameter * libm::atan2(offset.norm(), (p + q).norm());
                let cosines = radii.map(|chord| ((diameter - chord) * (diameter + chord)).sqrt());
                let arcs = [0, 1].map(|k| diameter * libm::atan2(radii[k], cosines[k]));
                // A chord near the diameter fixes its rim only loosely.
                let loose = diameter * (radii[0] / cosines[0] + radii[1] / cosines[1]);
                Self::new(distance, arcs, size + loose, [0.0; 2])
            }
        }
    }

    fn new(distance: f64, radii: [f64; 2], size: f64, steps: [f64; 2]) -> Self {
        Self {
            distance,
            radii,
            // The cap keeps pores smaller than their coordinates' rounding from hiding in it.
            slack: (4.0 * f64::EPSILON * size).min(1e-3 * radii[0].min(radii[1])),
            steps,
            protrusions: [1.0, -1.0].map(|sign| distance + sign * (radii[0] - radii[1])),
            obliquity: 1.0,
        }
    }

    /// Two ellipses whose centres are `offset` apart. That has been rounded like the length `cell`.
    pub(crate) fn of_ellipses(
        pair: [&Ellipse; 2],
        offset: [f64; 2],
        cell: f64,
        steps: [f64; 2],
    ) -> Self {
        let axes = pair.map(Ellipse::axes);
        let along = |[x, y]: [f64; 2]| x * offset[0] + y * offset[1];
        let widths = |direction| axes.map(|axes| half_width(&axes, direction));
        let normal = parting_normal(offset, &axes);
        // A rotation's rounding moves the rim too.
        let size = |own: &Ellipse| {
            own.centre[0].abs().max(own.centre[1].abs())
                + own.semi_major * (1.0 + own.rotation.abs())
        };
        let size = size(pair[0]) + size(pair[1]) + cell;
        let mut contact = Self::new(along(normal), widths(normal), size, steps);
        if contact.distance > 0.0 {
            contact.obliquity = offset[0].hypot(offset[1]) / contact.distance;
        }
        for step in (0..DIRECTIONS)
            .take_while(|_| contact.radii[0].max(contact.radii[1]) > contact.distance)
        {
            let (sine, cosine) =
                libm::sincos(std::f64::consts::PI * step as f64 / DIRECTIONS as f64);
            let [first, second] = widths([cosine, sine]);
            let apart = along([cosine, sine]).abs();
            let [a, b] = contact.protrusions;
            contact.protrusions = [a.max(apart + first - second), b.max(apart + second - first)];
        }
        contact
    }

    /// Of two contacts, the one that would have to shrink more to part.
    pub(crate) fn closer(self, other: Self) -> Self {
        let room = |own: &Self| own.distance / (own.radii[0] + own.radii[1]);
        if room(&other) < room(&self) {
            other
        } else {
            self
        }
    }

    /// Whether the first pore reaches past the second's centre.
    pub(crate) fn covers_a_centre(&self) -> bool {
        -self.gap() > self.radii[0]
    }

    /// The distance from rim to rim; negative if they cross.
    pub(crate) fn gap(&self) -> f64 {
        self.distance - (self.radii[0] + self.radii[1])
    }

    /// The distance between the centres, and the two radii, along the surface.
    pub(crate) fn lengths(&self) -> (f64, [f64; 2]) {
        (self.distance, self.radii)
    }

    /// Whether one pore lies within the other, or on it.
    pub(crate) fn is_nested(&self) -> bool {
        self.protrusions[0].min(self.protrusions[1]) <= self.slack
    }

    pub(crate) fn overlaps(&self) -> bool {
        self.gap() < -self.slack
    }

    /// The contact of a pore with its own nearest image, on a surface that has images.
    pub(crate) fn with_own_image(surface: &Surface, pore: &Pore) -> Option<Self> {
        let Surface::Periodic(lattice) = surface else {
            return None;
        };
        let [x, y] = lattice.vectors()[0];
        let size = lattice.given_length() + 2.0 * pore.radius;
        Some(Self::new(x.hypot(y), [pore.radius; 2], size, [1.0, 0.0]))
    }

    pub(crate) fn into_error(
        self,
        surface: &Surface,
        first: usize,
        second: usize,
    ) -> GeometryError {
        if let Surface::Periodic(lattice) = surface
            && self.steps != [0.0; 2]
        {
            return GeometryError::ImageOverlap {
                first,
                second,
                image: lattice.in_given_basis(self.steps),
                shift: lattice.translate([0.0; 2], self.steps),
            };
        }
        let kind = if self.protrusions[0].max(self.protrusions[1]) <= self.slack {
            OverlapKind::Duplicate
        } else if self.is_nested() {
            OverlapKind::Nested
        } else {
            OverlapKind::Overlapping
        };
        GeometryError::Overlap {
            first,
            second,
            kind,
            distance: self.obliquity * self.distance,
            needed: self.obliquity * (self.radii[0] + self.radii[1]),
        }
    }
}
