//! Pores, and sets of them that are known to be valid.

use std::f64::consts::PI;

use crate::contact::Contact;
use crate::tree::Tree;
use crate::{GeometryError, Lattice, Pore, Surface};

/// At least one pore on a surface, with no two overlapping, in the order and units given.
///
/// Rims may touch, or cross by the floating-point rounding of the coordinates.
/// Validation takes N log N time on the current rayon pool.
#[derive(Clone, Debug, PartialEq)]
pub struct PoreSet {
    surface: Surface,
    pores: Vec<Pore>,
}

#[expect(clippy::len_without_is_empty, reason = "a set is never empty")]
impl PoreSet {
    /// Pores on the plane z = 0.
    pub fn plane(pores: Vec<Pore>) -> Result<Self, GeometryError> {
        Self::new(Surface::Plane, pores)
    }

    /// Pores on a sphere about the origin. Centres that are not on it to rounding are projected.
    pub fn sphere(radius: f64, pores: Vec<Pore>) -> Result<Self, GeometryError> {
        Self::new(Surface::Sphere { radius }, pores)
    }

    /// The pores of one cell of a periodic plane. They may straddle the cell or lie outside it.
    pub fn periodic(lattice: Lattice, pores: Vec<Pore>) -> Result<Self, GeometryError> {
        Self::new(Surface::Periodic(lattice), pores)
    }

    /// Pores on any surface.
    pub fn new(surface: Surface, mut pores: Vec<Pore>) -> Result<Self, GeometryError> {
        surface.admit(&mut pores)?;
        check_own_images(&surface, &pores)?;
        match earliest_overlap(&surface, &pores) {
            None => Ok(Self { surface, pores }),
            Some([first, second]) => {
                let contact = Contact::between(&surface, &pores[first], &pores[second]);
                Err(contact.into_error(&surface, first, second))
            }
        }
    }

    /// The surface that carries the pores.
    pub fn surface(&self) -> Surface {
        self.surface
    }

    /// The pores, in input order.
    pub fn pores(&self) -> &[Pore] {
        &self.pores
    }

    /// The number of pores.
    pub fn len(&self) -> usize {
        self.pores.len()
    }

    /// The absorbing share of the sphere or the cell; `None` on the unbounded plane.
    pub fn area_fraction(&self) -> Option<f64> {
        let area = self.surface.area()?;
        let squares: f64 = self.pores.iter().map(|p| p.radius * p.radius).sum();
        Some(PI * squares / area)
    }
}

pub(crate) fn check_own_images(surface: &Surface, pores: &[Pore]) -> Result<(), GeometryError> {
    for (index, pore) in pores.iter().enumerate() {
        match Contact::with_own_image(surface, pore) {
            Some(contact) if contact.overlaps() => {
                return Err(contact.into_error(surface, index, index));
            }
            Some(_) => {}
            None => break,
        }
    }
    Ok(())
}

/// The first overlap that a reader going down the list would meet.
fn earliest_overlap(surface: &Surface, pores: &[Pore]) -> Option<[usize; 2]> {
    let among_first = |count: usize| {
        let tree = Tree::new(surface, &pores[..count]);
        tree.any_overlap(tree.root())
    };
    let mut pair = among_first(pores.len())?;
    // Looking just before the known pair ends at once when overlaps are few.
    // Bisecting in turn bounds the rounds when they are many.
    let mut clean = 1;
    let mut bisect = false;
    while clean < pair[1] {
        let count = if bisect {
            (clean + pair[1]).div_ceil(2)
        } else {
            pair[1]
        };
        match among_first(count) {
            Some(earlier) => pair = earlier,
            None => clean = count,
        }
        bisect = !bisect;
    }
    let [first, second] = pair;
    let meets = |&k: &usize| Contact::between(surface, &pores[k], &pores[second]).overlaps();
    Some([(0..first).find(meets).unwrap_or(first), second])
}
