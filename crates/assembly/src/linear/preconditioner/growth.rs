//! Growing the tree of groups.

use super::Medium;
use super::energies::Energies;
use super::groups::Group;
use crate::surface::minus;

/// Fills the 2n − 1 `groups` of n `pores`, by halving the longest side of their box.
pub fn grow(medium: &Medium, pores: &mut [Group], groups: &mut [Group], energies: &mut Energies) {
    if let [pore] = pores {
        groups[0] = *pore;
        return;
    }
    let (mut low, mut high) = ([f64::MAX; 3], [f64::MIN; 3]);
    for Group { centre, .. } in &*pores {
        (low, high) = (
            [0, 1, 2].map(|i| low[i].min(centre[i])),
            [0, 1, 2].map(|i| high[i].max(centre[i])),
        );
    }
    let sides = minus(high, low);
    let axis = (1..3).fold(0, |best, axis| {
        if sides[axis] > sides[best] {
            axis
        } else {
            best
        }
    });
    let (middle, mut count) = (low[axis] + 0.5 * sides[axis], 0);
    for index in 0..pores.len() {
        if pores[index].centre[axis] < middle {
            pores.swap(count, index);
            count += 1;
        }
    }
    let (count, large) = (count.clamp(1, pores.len() - 1), pores.len() > 2000);
    let ((lower, upper), (first, second)) = (
        pores.split_at_mut(count),
        groups[1..].split_at_mut(2 * count - 1),
    );
    if large {
        rayon::join(
            || grow(medium, lower, first, energies),
            || grow(medium, upper, second, &mut Energies::default()),
        );
    } else {
        grow(medium, lower, first, energies);
        grow(medium, upper, second, energies);
    }
    let mutual = energies.among(groups, &[1, 2 * count], medium)[0];
    groups[0] = Group::join(&groups[1], &groups[2 * count], 2 * count, mutual);
}
