//! Listing the overlaps of pores that do not form a valid set.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use crate::outline::Outline;
use crate::tree::{Tree, Visitor};
use crate::{GeometryError, Pore, Surface};

/// Two pores whose rims cross by more than floating-point rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing {
    /// The earlier pore.
    pub first: usize,
    /// The later pore, or `first` again if that overlaps its own periodic image.
    pub second: usize,
    /// How far the rims cross, as a length along the surface.
    pub depth: f64,
}

/// The overlapping pairs in index order, or `limit` of them if there are more.
///
/// A pore so large that it covers its own image's centre is an error.
pub fn crossings(
    surface: Surface,
    pores: &[Pore],
    limit: usize,
) -> Result<Vec<Crossing>, GeometryError> {
    of_outlines(surface, pores, limit)
}

pub(crate) fn of_outlines<O: Outline>(
    surface: Surface,
    pores: &[O],
    limit: usize,
) -> Result<Vec<Crossing>, GeometryError> {
    let mut pores = pores.to_vec();
    O::admit(&surface, &mut pores)?;
    let mut found = Found {
        pairs: BTreeSet::new(),
        limit,
    };
    for (index, pore) in pores.iter().enumerate() {
        match pore.own_image(&surface) {
            Some(contact) if contact.covers_a_centre() => {
                return Err(contact.into_error(&surface, index, index));
            }
            Some(contact) if contact.overlaps() => {
                found.pairs.insert([index; 2]);
            }
            _ => {}
        }
    }
    let tree = Tree::new(&surface, &pores);
    let _ = tree.within(tree.root(), &mut found);

    let measure = |[first, second]: [usize; 2]| Crossing {
        first,
        second,
        depth: -O::among(&surface, &pores, [first, second]).gap(),
    };
    Ok(found.pairs.into_iter().take(limit).map(measure).collect())
}

/// A set, because periodic images can bring a pair up twice.
struct Found {
    pairs: BTreeSet<[usize; 2]>,
    limit: usize,
}

impl Visitor for Found {
    fn overlap(&mut self, a: usize, b: usize) -> ControlFlow<[usize; 2]> {
        if self.pairs.len() >= self.limit {
            return ControlFlow::Break([a, b]);
        }
        self.pairs.insert([a, b]);
        ControlFlow::Continue(())
    }
}
