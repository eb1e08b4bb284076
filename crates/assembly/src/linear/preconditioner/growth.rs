//! Growing the tree of groups.

use super::Medium;
use super::energies::Energies;
use super::groups::Group;
use crate::surface::Vector;

/// More pores than this are worth a second thread.
const MANY_TO_GROW: usize = 2000;

/// A group's parts are split up to so many times to find their energy, on which its own rests.
const OPENINGS: usize = 4;

/// Fills the 2n − 1 `groups` of n `pores`, by halving the longest side of their box.
pub fn grow(medium: &Medium, pores: &mut [Group], groups: &mut [Group], energies: &mut Energies) {
    if let [pore] = pores {
        groups[0] = *pore;
        return;
    }
    let (mut low, mut high) = (Vector::repeat(f64::MAX), Vector::repeat(f64::MIN));
    for Group { centre, .. } in &*pores {
        (low, high) = (low.inf(centre), high.sup(centre));
    }
    let sides = high - low;
    let axis = sides.imax();
    let middle = low[axis] + 0.5 * sides[axis];
    let mut count = 0;
    for index in 0..pores.len() {
        if pores[index].centre[axis] < middle {
            pores.swap(count, index);
            count += 1;
        }
    }
    let count = count.clamp(1, pores.len() - 1);
    let large = pores.len() > MANY_TO_GROW;
    let (lower, upper) = pores.split_at_mut(count);
    let (first, second) = groups[1..].split_at_mut(2 * count - 1);
    if large {
        rayon::join(
            || grow(medium, lower, first, energies),
            || grow(medium, upper, second, &mut Energies::default()),
        );
    } else {
        grow(medium, lower, first, energies);
        grow(medium, upper, second, energies);
    }
    let mutual = energies.among(groups, &[1, 2 * count], medium, OPENINGS)[0];
    groups[0] = Group::join(&groups[1], &groups[2 * count], 2 * count, mutual);
}
