//! An approximate inverse of the system between the pores' total fluxes, applied in linear time.
//!
//! Each group of pores has a *wavelet*: charge moved from one of its parts to the other, screened
//! by charge on the groups around it. Wavelets of least energy are nearly orthogonal, so the sum of
//! their outer products is nearly the inverse. It is positive definite whatever their errors.

mod groups;

use std::f64::consts::PI;

use poreflux_kernels::Kernel;
use rayon::prelude::*;

use groups::{Content, Group};

use super::Cholesky;
use crate::surface::Vector;

/// The groups that screen a wavelet. This and the next four were chosen for the least time on the
/// benchmark's families, and no result depends on them.
const NEIGHBOURS: usize = 12;
/// Parts need no screening if they feel each other less than this, and neither is large: the
/// equal of this many pores.
const WEAK: f64 = 0.15;
const LARGE: f64 = 6.0;

/// The rough energies are trusted only while a wavelet keeps these shares of the energy that it
/// would have with no interaction, and with no screening.
const LEAST_PLAIN: f64 = 0.1;
const LEAST_SCREENED: f64 = 0.2;

/// A pore, as the preconditioner sees it.
pub struct Conductor {
    pub centre: Vector,
    pub radius: f64,
    /// Its flux at unit potential, if it stood alone.
    pub capacity: f64,
}

struct Node {
    content: Content,
    /// The first part's share of the charge.
    share: f64,
    /// The inverse energy of an unscreened wavelet, or 0 if the wavelet is screened.
    compliance: f64,
}

pub struct Preconditioner {
    nodes: Vec<Node>,
    /// The screened wavelets, of unit energy, as charges on groups.
    wavelets: Vec<Vec<(u32, f64)>>,
    /// The flux for unit potential, roughly.
    pub flux: f64,
}

impl Preconditioner {
    pub fn new(
        kernel: &dyn Kernel,
        is_periodic: bool,
        count: usize,
        conductor: impl Fn(usize) -> Conductor + Sync,
    ) -> Self {
        let pore = |pore: usize| {
            let Conductor {
                centre,
                radius,
                capacity,
            } = conductor(pore);
            Group::pore(pore, centre, radius, capacity)
        };
        let mut pores: Vec<Group> = (0..count).into_par_iter().map(pore).collect();
        let mut groups = vec![Group::default(); 2 * count - 1];
        groups::grow(kernel, &mut pores, &mut groups);
        drop(pores);

        let large = LARGE * groups[0].capacity / count as f64;
        let node = |(index, group): (usize, &Group)| {
            let mut node = Node {
                content: group.content,
                share: 1.0,
                compliance: 0.0,
            };
            let Some([a, b]) = group
                .parts(index)
                .map(|parts| parts.map(|part| &groups[part]))
            else {
                return (node, None);
            };
            let (mutual, both) = (a.mutual(b, kernel), a.energy + b.energy);
            let plain = (both - 2.0 * mutual).max(LEAST_PLAIN * both);
            let strong = a.capacity.max(b.capacity) > large
                || mutual * mutual > WEAK * WEAK * a.energy * b.energy;
            let wavelet = if strong {
                screened(&groups, index, kernel, plain)
            } else {
                None
            };
            node.share = a.capacity / group.capacity;
            node.compliance = if wavelet.is_some() {
                0.0
            } else {
                plain.recip()
            };
            (node, wavelet)
        };
        let (nodes, wavelets): (_, Vec<_>) = groups.par_iter().enumerate().map(node).unzip();

        // Centres say little of the widest groups. Berg and Purcell's energy bounds the root's.
        let (root, alone) = (&groups[0], groups[0].capacity.recip());
        let energy = match kernel.uniform_potential() {
            _ if is_periodic || count == 1 => alone,
            Some(potential) => root.energy.max(alone + potential / (4.0 * PI)),
            None => root.energy,
        };
        Self {
            nodes,
            wavelets: wavelets.into_iter().flatten().collect(),
            flux: energy.recip(),
        }
    }

    /// About the fluxes that raise the pores to these potentials.
    pub fn fluxes(&self, potential: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut fluxes = vec![0.0; self.nodes.len().div_ceil(2)];
        let (mut means, mut charges) = (vec![0.0; self.nodes.len()], vec![0.0; self.nodes.len()]);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            means[index] = match node.content {
                Content::Pore(pore) => potential(pore as usize),
                Content::Parts(step) => {
                    node.share * means[index + 1]
                        + (1.0 - node.share) * means[index + step as usize]
                }
            };
        }
        charges[0] = self.flux * means[0];
        for wavelet in &self.wavelets {
            let amount: f64 = wavelet
                .iter()
                .map(|&(group, charge)| charge * means[group as usize])
                .sum();
            wavelet
                .iter()
                .for_each(|&(group, charge)| charges[group as usize] += amount * charge);
        }
        for (index, node) in self.nodes.iter().enumerate() {
            match node.content {
                Content::Pore(pore) => fluxes[pore as usize] = charges[index],
                Content::Parts(step) => {
                    let (first, second, charge) =
                        (index + 1, index + step as usize, charges[index]);
                    let moved = node.compliance * (means[first] - means[second]);
                    charges[first] += node.share * charge + moved;
                    charges[second] += (1.0 - node.share) * charge - moved;
                }
            }
        }
        fluxes
    }
}

/// The wavelet of least energy, or `None` if the rough energies cannot be trusted to find it.
fn screened(
    groups: &[Group],
    index: usize,
    kernel: &dyn Kernel,
    plain: f64,
) -> Option<Vec<(u32, f64)>> {
    let [first, second] = groups[index].parts(index)?;
    let mut members = groups::neighbours(groups, index, NEIGHBOURS);
    let count = members.len();
    members.extend([first, second]);
    let size = count + 2;
    let mut energies = vec![0.0; size * size];
    for (i, &a) in members.iter().enumerate() {
        energies[i * size + i] = groups[a].energy;
        for (k, &b) in members.iter().enumerate().take(i) {
            let mutual = groups[a].mutual(&groups[b], kernel);
            (energies[i * size + k], energies[k * size + i]) = (mutual, mutual);
        }
    }
    // No move changes the total: from the group to each neighbour, and last between its parts.
    let share = groups[first].capacity / groups[index].capacity;
    let moves = |i: usize| match i < count {
        true => [(i, 1.0), (count, -share), (count + 1, share - 1.0)],
        false => [(i, 0.0), (count, 1.0), (count + 1, -1.0)],
    };
    let between = |entry: usize| {
        let row = |(i, u): (usize, f64)| {
            moves(entry % (count + 1)).map(|(k, v)| u * v * energies[i * size + k])
        };
        moves(entry / (count + 1))
            .map(row)
            .as_flattened()
            .iter()
            .sum()
    };
    let factor = Cholesky::new((0..(count + 1).pow(2)).map(between).collect(), count + 1)?;
    if factor.entry(count, count).powi(2) < LEAST_SCREENED * plain {
        return None;
    }
    let mut amounts = vec![0.0; count + 1];
    amounts[count] = 1.0;
    factor.backward(&mut amounts);
    let mut wavelet: Vec<(u32, f64)> = members.iter().map(|&group| (group as u32, 0.0)).collect();
    for (i, amount) in amounts.iter().enumerate() {
        moves(i)
            .iter()
            .for_each(|&(member, charge)| wavelet[member].1 += amount * charge);
    }
    Some(wavelet)
}
