//! A binary tree of groups of pores, each group a unit charge shared out by capacity.

use std::array::from_fn;
use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Medium;
use crate::surface::Vector;

/// A pore, as the preconditioner sees it.
pub struct Conductor {
    pub centre: Vector,
    /// Equal for a disc or a cap. An ellipse lies in the plane z = 0, with the first along `direction`.
    pub semi_axes: [f64; 2],
    pub direction: Complex64,
    /// Its flux at unit potential, if it stood alone.
    pub capacity: f64,
}

/// Groups are numbered depth first, so a group's first part follows it.
#[derive(Clone, Copy, Default)]
pub struct Group {
    pub centre: Vector,
    /// The mean squared distance of its charge from the centre.
    pub spread: f64,
    /// Its charge's second moments about the centre: xx, yy, zz, yz, zx and xy.
    pub moments: [f64; 6],
    /// The largest spread of it or its parts.
    width: f64,
    /// The sum of its pores' fluxes, if each stood alone.
    pub capacity: f64,
    pub energy: f64,
    /// The energy between its parts.
    pub mutual: f64,
    pub content: Content,
}

#[derive(Clone, Copy)]
pub enum Content {
    Pore(u32),
    /// How many places after the group its second part comes.
    Parts(u32),
}

impl Default for Content {
    fn default() -> Self {
        Self::Pore(0)
    }
}

impl Group {
    pub fn pore(pore: usize, conductor: &Conductor, medium: &Medium) -> Self {
        let Conductor {
            centre,
            semi_axes: [major, minor],
            direction,
            capacity,
        } = *conductor;
        // An ellipse spreads as the disc within it does, and further along its axis.
        let focal = (major - minor) * (major + minor) / 3.0;
        let spread = minor * minor * 2.0 / 3.0 + focal;
        let content = Content::Pore(pore as u32);
        Self {
            centre,
            spread,
            moments: products([direction.re, direction.im, 0.0]).map(|product| focal * product),
            width: spread,
            capacity,
            energy: capacity.recip() + medium.of_images(0.0) / TAU,
            mutual: 0.0,
            content,
        }
    }

    /// The parts of this group, which has the number `index`.
    pub fn parts(&self, index: usize) -> Option<[usize; 2]> {
        match self.content {
            Content::Pore(_) => None,
            Content::Parts(step) => Some([index + 1, index + step as usize]),
        }
    }

    pub fn join(a: &Self, b: &Self, step: usize, mutual: f64) -> Self {
        let capacity = a.capacity + b.capacity;
        let (u, v) = (a.capacity / capacity, b.capacity / capacity);
        let offset = b.centre - a.centre;
        let distance = offset.norm();
        let spread = u * a.spread + v * b.spread + u * v * distance * distance;
        Self {
            centre: a.centre + v * offset,
            spread,
            moments: from_fn(|i| {
                u * a.moments[i] + v * b.moments[i] + u * v * products(offset.into())[i]
            }),
            width: spread.max(a.width).max(b.width),
            capacity,
            energy: u * u * a.energy + v * v * b.energy + 2.0 * u * v * mutual,
            mutual,
            content: Content::Parts(step as u32),
        }
    }
}

#[inline(always)]
pub fn products([x, y, z]: [f64; 3]) -> [f64; 6] {
    [x * x, y * y, z * z, y * z, z * x, x * y]
}

/// A group's squared distance from another, in its upper half, and its number. They sort as one integer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Neighbour(u64);

impl Neighbour {
    /// Numbers that are not negative are in the order of their bits.
    pub fn new(square: f64, group: usize) -> Self {
        Self(square.to_bits() >> 32 << 32 | group as u64)
    }

    pub fn group(self) -> usize {
        self.0 as u32 as usize
    }
}

/// Groups are split from the widest down. Of those that `around` holds, these are the `count` nearest
/// that are whole at `index`'s turn, nearest first.
pub fn neighbours(
    groups: &[Group],
    index: usize,
    around: &[Neighbour],
    count: usize,
) -> Vec<Neighbour> {
    let own = &groups[index];
    let mut found = Vec::with_capacity(4 * count);
    let mut next = 0;
    found.extend_from_slice(around);
    while let Some(other) = found.get(next).map(|other| other.group()) {
        let is_earlier = (groups[other].width, index) > (own.width, other);
        match groups[other].parts(other) {
            Some([first, second]) if is_earlier => {
                found[next] = Neighbour::new(0.0, first);
                found.push(Neighbour::new(0.0, second));
            }
            _ => {
                let offset = groups[other].centre - own.centre;
                found[next] = Neighbour::new(offset.norm_squared(), other);
                next += 1;
            }
        }
    }
    found.sort_unstable();
    found.truncate(count);
    found
}
