//! Each group's wavelet of least energy.

use multiversion::multiversion;

use super::Medium;
use super::energies::Energies;
use super::groups::{self, Content, Group, Neighbour};

/// The groups that screen a wavelet: for a small group, and for a large one. These and the next
/// five were chosen for the least time on the benchmark's families, and no result depends on them.
const NEIGHBOURS: [usize; 2] = [10, 24];
/// Close groups are split up to so many times to find their energy, for the same two.
const OPENINGS: [usize; 2] = [1, 3];
/// Parts need no screening if they feel each other less than this, and neither is large: the
/// equal of this many pores.
const WEAK: f64 = 0.03;
const LARGE: f64 = 12.0;
/// Large ones need none if the kernel has faded to this between them.
const FADED: f64 = 1e-3;
/// A group's parts look for their neighbours among this many more of its own.
const SPARE: usize = 4;

/// The rough energies are trusted only while a wavelet keeps these shares of the energy that it
/// would have with no interaction, and with no screening.
const LEAST_PLAIN: f64 = 0.1;
const LEAST_SCREENED: f64 = 0.2;

/// Larger subtrees are shared among threads.
const SERIAL: usize = 4000;

#[derive(Default)]
pub struct Node {
    pub content: Content,
    /// The first part's share of the charge.
    pub share: f64,
    /// The inverse energy of an unscreened wavelet, or 0 if the wavelet is screened.
    pub compliance: f64,
}

/// Screened wavelets, as charges on groups.
#[derive(Default)]
pub struct Wavelets {
    charges: Vec<(u32, f32)>,
    /// Each wavelet's number of charges, and its inverse energy.
    sizes: Vec<(u8, f64)>,
}

impl Wavelets {
    /// Adds each wavelet, times its product with the groups' mean `potentials`, to their `charges`.
    pub fn add(&self, potentials: &[f64], charges: &mut [f64]) {
        let mut rest = self.charges.as_slice();
        for &(length, compliance) in &self.sizes {
            let wavelet;
            (wavelet, rest) = rest.split_at(length.into());
            // Rounding leaves the charges' sum a little off 0, so potentials count from the first group's, which takes the rest.
            let Some((&(first, _), others)) = wavelet.split_first() else {
                continue;
            };
            let level = potentials[first as usize];
            let term = |&(group, charge): &(u32, f32)| {
                f64::from(charge) * (potentials[group as usize] - level)
            };
            let amount = compliance * others.iter().map(term).sum::<f64>();
            let mut given = 0.0;
            for &(group, charge) in others {
                charges[group as usize] += amount * f64::from(charge);
                given += f64::from(charge);
            }
            charges[first as usize] -= amount * given;
        }
    }
}

#[derive(Default)]
pub struct Scratch {
    energies: Energies,
    members: Vec<usize>,
}

pub struct Builder<'a> {
    groups: &'a [Group],
    medium: &'a Medium<'a>,
    /// The capacity of a large group.
    large: f64,
}

impl<'a> Builder<'a> {
    pub fn new(groups: &'a [Group], medium: &'a Medium<'a>) -> Self {
        let large = LARGE * groups[0].capacity / groups.len().div_ceil(2) as f64;
        Self {
            groups,
            medium,
            large,
        }
    }

    /// Fills the `nodes` of a group and all within it, and appends their wavelets to the last of
    /// `wavelets` or after it. `around` holds the group's neighbours.
    pub fn descend(
        &self,
        index: usize,
        around: &[Neighbour],
        nodes: &mut [Node],
        wavelets: &mut Vec<Wavelets>,
        scratch: &mut Scratch,
    ) {
        let group = &self.groups[index];
        let is_serial = nodes.len() <= SERIAL;
        let (node, rest) = nodes.split_first_mut().expect("a group has a node");
        node.content = group.content;
        let Some([first, second]) = group.parts(index) else {
            return;
        };
        let (a, b) = (&self.groups[first], &self.groups[second]);
        let is_large = a.capacity.max(b.capacity) > self.large;
        let count = NEIGHBOURS[usize::from(is_large)];
        let weak = if is_large { FADED } else { WEAK };
        let is_strong = group.mutual.powi(2) > weak * weak * a.energy * b.energy;
        let mut near = match is_strong || rest.len() > 2 {
            true => groups::neighbours(self.groups, index, around, count + SPARE),
            false => Vec::new(),
        };
        let plain =
            (a.energy + b.energy - 2.0 * group.mutual).max(LEAST_PLAIN * (a.energy + b.energy));
        node.share = a.capacity / group.capacity;
        scratch.members.clear();
        scratch.members.extend(
            near.iter()
                .take(count)
                .map(|neighbour| neighbour.group())
                .chain([first, second]),
        );
        let screened = is_strong
            .then(|| match is_large {
                true => self.screened::<{ room(NEIGHBOURS[1]) }>(node.share, plain, scratch),
                false => self.screened::<{ room(NEIGHBOURS[0]) }>(node.share, plain, scratch),
            })
            .flatten();
        match screened.zip(wavelets.last_mut()) {
            Some(((charges, energy), list)) => {
                list.sizes
                    .push((scratch.members.len() as u8, energy.recip()));
                list.charges.extend(
                    scratch
                        .members
                        .iter()
                        .map(|&member| member as u32)
                        .zip(charges.iter().map(|&charge| charge as f32)),
                );
            }
            None => node.compliance = plain.recip(),
        }

        let (lower, upper) = rest.split_at_mut(second - first);
        near.push(Neighbour::new(0.0, second));
        let last = near.len() - 1;
        if is_serial {
            self.descend(first, &near, lower, wavelets, scratch);
            near[last] = Neighbour::new(0.0, first);
            self.descend(second, &near, upper, wavelets, scratch);
        } else {
            let mut other = near.clone();
            let mut more = vec![Wavelets::default()];
            other[last] = Neighbour::new(0.0, first);
            rayon::join(
                || self.descend(first, &near, lower, wavelets, scratch),
                || self.descend(second, &other, upper, &mut more, &mut Scratch::default()),
            );
            wavelets.extend(more);
        }
    }

    /// The wavelet's charges on the members, and their energy. The last two members are the group's parts,
    /// and `share` is the first part's. `None` if the rough energies cannot be trusted to find them.
    fn screened<const ROOM: usize>(
        &self,
        share: f64,
        plain: f64,
        Scratch { energies, members }: &mut Scratch,
    ) -> Option<([f64; room(NEIGHBOURS[1])], f64)> {
        let count = members.len() - 2;
        let size = members.len() - 1;
        let mutuals = energies.among(
            self.groups,
            members,
            self.medium,
            OPENINGS[usize::from(ROOM > room(NEIGHBOURS[0]))],
        );
        let row = |i: usize| &mutuals[i * i.saturating_sub(1) / 2..][..i];
        let own = |i: usize| self.groups[members[i]].energy;
        // No move changes the total: from the group to each neighbour, and last between its parts.
        let to_first = row(count);
        let to_second = row(size);
        let across = row(size)[count];
        let to_group = |i: usize| share * to_first[i] + (1.0 - share) * to_second[i];
        let of_parts = [
            share * own(count) + (1.0 - share) * across,
            share * across + (1.0 - share) * own(size),
        ];
        let whole = share * of_parts[0] + (1.0 - share) * of_parts[1];
        let mut to_whole = [0.0; ROOM];
        (0..count).for_each(|i| to_whole[i] = to_group(i) - 0.5 * whole);
        let mut matrix = [[0.0; ROOM]; ROOM];
        for i in 0..count {
            for ((entry, energy), other) in matrix[i].iter_mut().zip(row(i)).zip(to_whole) {
                *entry = energy - to_whole[i] - other;
            }
            matrix[i][i] = own(i) - 2.0 * to_whole[i];
            matrix[count][i] = to_first[i] - to_second[i] - of_parts[0] + of_parts[1];
        }
        matrix[count][count] = own(count) + own(size) - 2.0 * across;
        let mut charges = [0.0; room(NEIGHBOURS[1])];
        let energy = least_energy(&mut matrix[..size], &mut charges)?;
        if energy < LEAST_SCREENED * plain {
            return None;
        }
        let given = charges[..count].iter().sum::<f64>();
        let moved = charges[count];
        (charges[count], charges[size]) = (moved - share * given, -moved - (1.0 - share) * given);
        Some((charges, energy))
    }
}

/// The charges of a wavelet with so many neighbours, filled up to whole vectors.
const fn room(neighbours: usize) -> usize {
    (neighbours + 2).next_multiple_of(4)
}

/// Sets `charges` to the vector of least energy whose last entry is 1, and gives that energy. `None`
/// unless the matrix is positive definite. It is given on and below the diagonal, and is overwritten.
///
/// Rows of a fixed length take a third of the time of a general factorisation, whose loops are all short.
#[multiversion(targets("x86_64+avx2"))]
fn least_energy<const ROOM: usize>(matrix: &mut [[f64; ROOM]], charges: &mut [f64]) -> Option<f64> {
    let size = matrix.len();
    // Each row becomes that of L D, and each column of L goes to a row here.
    let mut columns = [[0.0; ROOM]; ROOM];
    for pivot in 0..size {
        let inverse = Some(matrix[pivot][pivot])
            .filter(|own| *own > 0.0 && own.is_finite())?
            .recip();
        for row in pivot + 1..size {
            columns[pivot][row] = inverse * matrix[row][pivot];
        }
        let column = columns[pivot];
        for row in &mut matrix[pivot + 1..] {
            let factor = row[pivot];
            *row = std::array::from_fn(|i| row[i] - factor * column[i]);
        }
    }
    charges[size - 1] = 1.0;
    for pivot in (0..size - 1).rev() {
        let later = columns[pivot][pivot + 1..size]
            .iter()
            .zip(&charges[pivot + 1..size]);
        charges[pivot] = -later
            .rev()
            .map(|(entry, charge)| entry * charge)
            .sum::<f64>();
    }
    Some(matrix[size - 1][size - 1])
}
