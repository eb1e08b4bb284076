//! What the checks and repairs need to know of a pore's outline, for discs and for ellipses.

use std::f64::consts::TAU;

use crate::contact::Contact;
use crate::parting::{half_width, parting_normal};
use crate::{Ellipse, GeometryError, Lattice, MAX_ASPECT, Pore, Surface, is_length};

/// A disc or an ellipse.
pub trait Outline: Copy + Send + Sync {
    /// The smallest disc that holds it.
    fn cover(&self) -> Pore;

    /// The disc of its area.
    fn of_equal_area(&self) -> Pore;

    /// Checks each by itself, and puts it in its standard form.
    fn admit(surface: &Surface, outlines: &mut [Self]) -> Result<(), GeometryError>;

    /// Its contact with another, or with the image of that which it overlaps most.
    fn contact(&self, other: &Self, surface: &Surface) -> Contact;

    /// The same with its own images, on a surface that has any.
    fn own_image(&self, surface: &Surface) -> Option<Contact>;

    /// The outline whose `reach` in a contact is `factor` times as long.
    fn scaled(&self, surface: &Surface, reach: f64, factor: f64) -> Self;

    /// The outline whose `reach` in a contact is shorter by just over `cut`.
    fn trimmed(&self, reach: f64, cut: f64) -> Self;

    /// The same at another centre, with its lengths times a factor.
    fn placed(&self, centre: [f64; 3], factor: f64) -> Self;

    /// The contact of two of `outlines`, or of one with its own image.
    fn among(surface: &Surface, outlines: &[Self], [first, second]: [usize; 2]) -> Contact {
        (first == second)
            .then(|| outlines[first].own_image(surface))
            .flatten()
            .unwrap_or_else(|| outlines[first].contact(&outlines[second], surface))
    }
}

impl Outline for Pore {
    fn placed(&self, centre: [f64; 3], factor: f64) -> Self {
        Self::new(centre, factor * self.radius)
    }

    fn cover(&self) -> Pore {
        *self
    }

    fn of_equal_area(&self) -> Pore {
        *self
    }

    fn admit(surface: &Surface, pores: &mut [Self]) -> Result<(), GeometryError> {
        surface.admit(pores)
    }

    fn contact(&self, other: &Self, surface: &Surface) -> Contact {
        Contact::between(surface, self, other)
    }

    fn own_image(&self, surface: &Surface) -> Option<Contact> {
        Contact::with_own_image(surface, self)
    }

    fn scaled(&self, surface: &Surface, arc: f64, factor: f64) -> Self {
        let radius = match *surface {
            Surface::Sphere { radius } => 2.0 * radius * libm::sin(0.5 * factor * arc / radius),
            _ => factor * arc,
        };
        Self::new(self.centre, radius)
    }

    /// A cut is an arc, and a chord changes by no more than its arc.
    fn trimmed(&self, _: f64, cut: f64) -> Self {
        Self::new(self.centre, (self.radius - cut).next_down())
    }
}

impl Outline for Ellipse {
    fn placed(&self, [x, y, _]: [f64; 3], factor: f64) -> Self {
        Self {
            centre: [x, y],
            ..self.scaled(&Surface::Plane, self.semi_major, factor)
        }
    }

    fn cover(&self) -> Pore {
        Pore::new([self.centre[0], self.centre[1], 0.0], self.semi_major)
    }

    fn of_equal_area(&self) -> Pore {
        self.disc()
    }

    fn admit(surface: &Surface, ellipses: &mut [Self]) -> Result<(), GeometryError> {
        if let Surface::Sphere { .. } = surface {
            return Err(GeometryError::EllipseOnSphere);
        }
        for (index, ellipse) in ellipses.iter_mut().enumerate() {
            let semi_axes = [ellipse.semi_major, ellipse.semi_minor];
            *ellipse = Self::new(ellipse.centre, semi_axes, ellipse.rotation);
            let aspect = ellipse.aspect();
            if !semi_axes.into_iter().all(is_length) {
                return Err(GeometryError::BadAxes { index, semi_axes });
            } else if aspect > MAX_ASPECT * (1.0 + 8.0 * f64::EPSILON) {
                return Err(GeometryError::TooSlender { index, aspect });
            } else if !ellipse.rotation.is_finite() {
                return Err(GeometryError::BadRotation { index });
            }
        }
        surface.admit(&mut ellipses.iter().map(Self::cover).collect::<Vec<_>>())
    }

    fn contact(&self, other: &Self, surface: &Surface) -> Contact {
        let offset = [0, 1].map(|k| other.centre[k] - self.centre[k]);
        let Surface::Periodic(lattice) = surface else {
            return Contact::of_ellipses([self, other], offset, 0.0, [0.0; 2]);
        };
        let contact = |steps| with_image(lattice, [self, other], offset, steps);
        images_within(lattice, offset, self.semi_major + other.semi_major)
            .map(contact)
            .fold(contact(lattice.steps_to_nearest(offset)), Contact::closer)
    }

    fn own_image(&self, surface: &Surface) -> Option<Contact> {
        let Surface::Periodic(lattice) = surface else {
            return None;
        };
        let contact = |steps| with_image(lattice, [self; 2], [0.0; 2], steps);
        let nearest = contact([1.0, 0.0]);
        // Any other ellipse is at most its aspect times as long as the cell is wide, which bounds the search.
        if nearest.covers_a_centre() {
            return Some(nearest);
        }
        let others = images_within(lattice, [0.0; 2], 2.0 * self.semi_major);
        let others = others.filter(|&steps| steps > [0.0; 2]).map(contact);
        Some(others.fold(nearest, Contact::closer))
    }

    fn scaled(&self, _: &Surface, _: f64, factor: f64) -> Self {
        Self {
            semi_major: factor * self.semi_major,
            semi_minor: factor * self.semi_minor,
            ..*self
        }
    }

    fn trimmed(&self, reach: f64, cut: f64) -> Self {
        self.scaled(&Surface::Plane, reach, (1.0 - cut / reach).next_down())
    }
}

fn with_image(
    lattice: &Lattice,
    pair: [&Ellipse; 2],
    offset: [f64; 2],
    steps: [f64; 2],
) -> Contact {
    let offset = lattice.translate(offset, steps);
    Contact::of_ellipses(pair, offset, lattice.given_length(), steps)
}

/// The steps that bring `offset` within `reach` of the origin.
fn images_within(
    lattice: &Lattice,
    offset: [f64; 2],
    reach: f64,
) -> impl Iterator<Item = [f64; 2]> {
    let [rows, columns] = [0, 1].map(|k| {
        let [x, y] = lattice.reciprocal()[k];
        let middle = -lattice.coordinates(offset)[k];
        let half = reach * x.hypot(y) / TAU;
        (middle - half).ceil() as i64..=(middle + half).floor() as i64
    });
    rows.flat_map(move |m| columns.clone().map(move |n| [m as f64, n as f64]))
        .filter(move |&steps| {
            let [x, y] = lattice.translate(offset, steps);
            x * x + y * y <= reach * reach
        })
}

/// Whether the rims of two ellipses, and of their images, are at least `gap` apart.
pub(crate) fn keep_apart(surface: &Surface, a: &Ellipse, b: &Ellipse, gap: f64) -> bool {
    let outlines = [a.axes(), b.axes(), [[gap, 0.0], [0.0, gap]]];
    let is_clear = |offset: [f64; 2]| {
        let normal = match gap > 0.0 {
            true => parting_normal(offset, &outlines),
            false => parting_normal(offset, &[outlines[0], outlines[1]]),
        };
        let widths = outlines.iter().map(|axes| half_width(axes, normal));
        offset[0] * normal[0] + offset[1] * normal[1] >= widths.sum()
    };
    let offset = [0, 1].map(|k| b.centre[k] - a.centre[k]);
    match surface {
        Surface::Periodic(lattice) => {
            images_within(lattice, offset, a.semi_major + b.semi_major + gap)
                .all(|steps| is_clear(lattice.translate(offset, steps)))
        }
        _ => is_clear(offset),
    }
}
