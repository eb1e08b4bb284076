//! Making room between rims that cross, by shrinking the pores and leaving their centres.

use nalgebra::Vector3;

use crate::crossings::of_outlines;
use crate::outline::Outline;
use crate::{Ellipse, GeometryError, Pore, Surface};

/// Rounding explains no crossing deeper than this share of the smaller radius.
const DEEPEST_TOUCH: f64 = 0.01;

/// The gap that shrinking leaves, as a share of the smaller radius. Pores that touch need the
/// solver's highest degrees, and with this gap they need about a third of them.
const GAP: f64 = 0.02;

/// How far the rounding of printed digits may have moved a pore's rim.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Play {
    along_axes: Vector3<f64>,
    any_way: f64,
}

impl Play {
    /// The most along each axis, and a further distance in any direction.
    pub fn new(along_axes: [f64; 3], any_way: f64) -> Self {
        Self {
            along_axes: along_axes.into(),
            any_way,
        }
    }
}

/// Shrinks, just enough to touch, the pores whose rims cross by no more than their `play`, which
/// is asked for by a pore's index. Deeper overlaps stay.
pub fn part_rims(
    surface: Surface,
    pores: &[Pore],
    play: impl Fn(usize) -> Play,
) -> Result<Vec<Pore>, GeometryError> {
    part(surface, pores, play)
}

/// The same for ellipses.
#[doc(hidden)]
pub fn part_ellipses(
    surface: Surface,
    ellipses: &[Ellipse],
    play: impl Fn(usize) -> Play,
) -> Result<Vec<Ellipse>, GeometryError> {
    part(surface, ellipses, play)
}

fn part<O: Outline>(
    surface: Surface,
    pores: &[O],
    play: impl Fn(usize) -> Play,
) -> Result<Vec<O>, GeometryError> {
    let mut parted = pores.to_vec();
    // Pores that only touch make fewer than three pairs each; the rest is room for overlaps.
    for crossing in of_outlines(surface, pores, 8 * pores.len() + 64)? {
        let pair = [crossing.first, crossing.second];
        let discs = pair.map(|index| pores[index].of_equal_area());
        if crossing.depth <= allowance(surface, discs, pair.map(&play)) {
            let (_, reaches) = O::among(&surface, pores, pair).lengths();
            for (index, reach) in pair.into_iter().zip(reaches) {
                keep_smaller(
                    &mut parted[index],
                    pores[index].trimmed(reach, 0.5 * crossing.depth),
                );
            }
        }
    }
    Ok(parted)
}

fn keep_smaller<O: Outline>(kept: &mut O, other: O) {
    if other.cover().radius < kept.cover().radius {
        *kept = other;
    }
}

/// The depth by which rounding may have made two rims cross.
fn allowance(surface: Surface, [a, b]: [Pore; 2], play: [Play; 2]) -> f64 {
    let mut offset = Vector3::from(b.centre) - Vector3::from(a.centre);
    if let Surface::Periodic(lattice) = surface {
        [offset.x, offset.y] = lattice.nearest_image([offset.x, offset.y]);
    }
    let direction = offset.try_normalize(0.0).unwrap_or_default().abs();
    let rounding: f64 = play
        .iter()
        .map(|play| direction.dot(&play.along_axes) + play.any_way)
        .sum();
    // Two roundings never add up to a whole last digit, so 1.9999 is not taken for 2.
    (0.999 * rounding).min(DEEPEST_TOUCH * a.radius.min(b.radius))
}

/// Shrinks each pair of pores that cross by one factor, until their gap is 2% of the smaller
/// radius. A pore in several such pairs takes the least factor. Nested pores are an error.
pub fn shrink_overlaps(surface: Surface, pores: &[Pore]) -> Result<Vec<Pore>, GeometryError> {
    shrink(surface, pores, Nested::Refuse)
}

/// The same for ellipses, which keep their aspects. A radius is then half an ellipse's width, along
/// the normal where the two come closest.
pub fn shrink_ellipses(
    surface: Surface,
    ellipses: &[Ellipse],
) -> Result<Vec<Ellipse>, GeometryError> {
    shrink(surface, ellipses, Nested::Refuse)
}

/// What to do with a pore that lies inside another.
#[derive(PartialEq)]
pub(crate) enum Nested {
    Refuse,
    Shrink,
}

pub(crate) fn shrink<O: Outline>(
    surface: Surface,
    pores: &[O],
    nested: Nested,
) -> Result<Vec<O>, GeometryError> {
    let mut given = pores.to_vec();
    O::admit(&surface, &mut given)?;
    let most = 32 * pores.len() + 1024;
    let pairs = of_outlines(surface, &given, most)?;
    let mut shrunk = given.clone();
    for crossing in &pairs {
        let pair = [crossing.first, crossing.second];
        let contact = O::among(&surface, &given, pair);
        let (distance, arcs) = contact.lengths();
        if contact.is_nested() && nested == Nested::Refuse || distance == 0.0 {
            return Err(contact.into_error(&surface, pair[0], pair[1]));
        }
        let factor = distance / (arcs[0] + arcs[1] + GAP * arcs[0].min(arcs[1]));
        for (index, arc) in pair.into_iter().zip(arcs) {
            keep_smaller(
                &mut shrunk[index],
                given[index].scaled(&surface, arc, factor),
            );
        }
    }
    if pairs.len() == most {
        Err(GeometryError::TooCrowded)
    } else {
        Ok(shrunk)
    }
}
