//! Pores, and sets of them that are known to be valid.

use std::f64::consts::PI;

use crate::outline::Outline;
use crate::parting::half_width;
use crate::tree::Tree;
use crate::{Ellipse, GeometryError, Lattice, Pore, Surface};

/// At least one pore on a surface, with no two overlapping, in the order and units given.
///
/// Rims may touch, or cross by the floating-point rounding of the coordinates.
/// Validation takes N log N time on the current rayon pool.
#[derive(Clone, Debug, PartialEq)]
pub struct PoreSet {
    surface: Surface,
    pores: Vec<Pore>,
    ellipses: Option<Vec<Ellipse>>,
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
        validate(&surface, &mut pores)?;
        Ok(Self {
            surface,
            pores,
            ellipses: None,
        })
    }

    /// Elliptical pores on a plane or a periodic plane. One with equal axes is a disc.
    pub fn of_ellipses(
        surface: Surface,
        mut ellipses: Vec<Ellipse>,
    ) -> Result<Self, GeometryError> {
        validate(&surface, &mut ellipses)?;
        Ok(Self {
            surface,
            pores: ellipses.iter().map(Ellipse::disc).collect(),
            ellipses: Some(ellipses),
        })
    }

    /// The same pores on another surface.
    pub fn on(&self, surface: Surface) -> Result<Self, GeometryError> {
        match &self.ellipses {
            Some(ellipses) => Self::of_ellipses(surface, ellipses.clone()),
            None => Self::new(surface, self.pores.clone()),
        }
    }

    /// The surface that carries the pores.
    pub fn surface(&self) -> Surface {
        self.surface
    }

    /// The outlines in input order, if the set was made [of ellipses](Self::of_ellipses). Nothing
    /// gives such a set unasked, and whatever serves only discs refuses it.
    pub fn ellipses(&self) -> Option<&[Ellipse]> {
        self.ellipses.as_deref()
    }

    /// Whether any pore has unequal axes.
    pub fn is_elongated(&self) -> bool {
        let mut ellipses = self.ellipses.iter().flatten();
        ellipses.any(|ellipse| ellipse.semi_major > ellipse.semi_minor)
    }

    /// The pores, in input order. For [`ellipses`](Self::ellipses), these give only the centres and
    /// the areas, and may overlap.
    pub fn pores(&self) -> &[Pore] {
        &self.pores
    }

    /// One pore's semi-axes, the longer first. A disc's are its radius.
    #[doc(hidden)]
    pub fn semi_axes(&self, pore: usize) -> [f64; 2] {
        match &self.ellipses {
            Some(all) => [all[pore].semi_major, all[pore].semi_minor],
            None => [self.pores[pore].radius; 2],
        }
    }

    /// How far one pore reaches from its centre along a vector of the plane, times that vector's length.
    #[doc(hidden)]
    pub fn reach(&self, pore: usize, direction: [f64; 2]) -> f64 {
        match &self.ellipses {
            Some(all) => half_width(&all[pore].axes(), direction),
            None => self.pores[pore].radius * direction[0].hypot(direction[1]),
        }
    }

    /// The least and the greatest x or y of any rim on a plane.
    #[doc(hidden)]
    pub fn bounds(&self, axis: usize) -> [f64; 2] {
        let widen = |[low, high]: [f64; 2], (index, pore): (usize, &Pore)| {
            let reach = self.reach(index, [[1.0, 0.0], [0.0, 1.0]][axis]);
            [
                low.min(pore.centre[axis] - reach),
                high.max(pore.centre[axis] + reach),
            ]
        };
        self.pores
            .iter()
            .enumerate()
            .fold([f64::INFINITY, f64::NEG_INFINITY], widen)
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

fn validate<O: Outline>(surface: &Surface, pores: &mut [O]) -> Result<(), GeometryError> {
    O::admit(surface, pores)?;
    check_own_images(surface, pores)?;
    match earliest_overlap(surface, pores) {
        None => Ok(()),
        Some(pair) => Err(O::among(surface, pores, pair).into_error(surface, pair[0], pair[1])),
    }
}

pub(crate) fn check_own_images(
    surface: &Surface,
    pores: &[impl Outline],
) -> Result<(), GeometryError> {
    for (index, pore) in pores.iter().enumerate() {
        match pore.own_image(surface) {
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
fn earliest_overlap(surface: &Surface, pores: &[impl Outline]) -> Option<[usize; 2]> {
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
    let meets = |&k: &usize| pores[k].contact(&pores[second], surface).overlaps();
    Some([(0..first).find(meets).unwrap_or(first), second])
}
