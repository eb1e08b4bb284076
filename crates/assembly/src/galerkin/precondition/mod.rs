//! An approximate inverse of the system between the pores' total fluxes, applied in linear time.
//!
//! Each group of pores has a *detail*: charge moved from one of its parts to the other, screened
//! by charge on the groups around it. Details of least energy are nearly orthogonal, so the sum of
//! their outer products is nearly the inverse. It is positive definite whatever their errors.

mod groups;

use std::f64::consts::PI;

use poreflux_kernels::Green;
use rayon::prelude::*;

use groups::{Content, Group};

use super::modes::Pair;
use super::own::Own;
use super::scene::Scene;
use super::system::System;
use crate::linalg::Cholesky;

/// The groups that screen a detail.
const NEIGHBOURS: usize = 12;
/// Parts need no screening if they feel each other less than this, and neither is large: the
/// equal of this many pores.
const WEAK: f64 = 0.15;
const LARGE: f64 = 6.0;

struct Node {
    content: Content,
    /// The first part's share of the charge.
    share: f64,
    /// The inverse energy of an unscreened detail, or 0 if the detail is screened.
    compliance: f64,
}

pub struct Preconditioner {
    nodes: Vec<Node>,
    /// The screened details, of unit energy, as charges on groups.
    details: Vec<Vec<(u32, f64)>>,
    /// The flux for unit potential, roughly.
    pub flux: f64,
}

impl Preconditioner {
    pub fn new(scene: &Scene, own: &Own) -> Self {
        let pore = |pore: usize| {
            let site = scene.pore(pore);
            Group::pore(pore, site.centre, site.radius, own.fluxes[pore].powi(2))
        };
        let mut pores: Vec<Group> = (0..scene.len()).into_par_iter().map(pore).collect();
        let mut groups = vec![Group::default(); 2 * scene.len() - 1];
        groups::grow(scene.green, &mut pores, &mut groups);
        drop(pores);

        let large = LARGE * groups[0].capacity / scene.len() as f64;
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
            let (mutual, both) = (a.mutual(b, scene.green), a.energy + b.energy);
            let plain = (both - 2.0 * mutual).max(0.1 * both);
            let strong = a.capacity.max(b.capacity) > large
                || mutual * mutual > WEAK * WEAK * a.energy * b.energy;
            let detail = if strong {
                screened(&groups, index, scene.green, plain)
            } else {
                None
            };
            node.share = a.capacity / group.capacity;
            node.compliance = if detail.is_some() { 0.0 } else { plain.recip() };
            (node, detail)
        };
        let (nodes, details): (_, Vec<_>) = groups.par_iter().enumerate().map(node).unzip();

        // Centres say little of the widest groups. Berg and Purcell's energy bounds the root's.
        let (root, alone) = (&groups[0], groups[0].capacity.recip());
        let energy = match scene.green {
            _ if scene.far_images.is_some() || scene.len() == 1 => alone,
            Green::Exterior => root.energy.max(alone + 0.25 / PI),
            Green::Interior => root.energy.max(alone + 0.05 / PI),
            _ => root.energy,
        };
        Self {
            nodes,
            details: details.into_iter().flatten().collect(),
            flux: energy.recip(),
        }
    }

    /// The share of the flux that each pore has at first, times the flux.
    pub fn guess(&self) -> Vec<f64> {
        let mut fluxes = vec![0.0; self.nodes.len().div_ceil(2)];
        self.solve(|_| 1.0, |pore, flux| fluxes[pore] = flux);
        fluxes
    }

    /// The higher modes are left as they are: their own block is the identity.
    pub fn apply(&self, system: &System, residual: &[Pair]) -> Vec<Pair> {
        let (space, pores) = (
            &system.space,
            (0..system.job.scene.len())
                .into_par_iter()
                .with_min_len(1024),
        );
        let potentials: Vec<f64> = pores
            .map(|pore| residual[space.range(pore).start][0] / system.first_flux(pore))
            .collect();
        let mut fluxes = vec![0.0; potentials.len()];
        self.solve(|pore| potentials[pore], |pore, flux| fluxes[pore] = flux);
        let mut result = space.zeros();
        space.for_each(&mut result, |pore, modes| {
            modes.copy_from_slice(&residual[space.range(pore)]);
            modes[0][0] = fluxes[pore] / system.first_flux(pore);
        });
        result
    }

    fn solve(&self, potential: impl Fn(usize) -> f64, mut set_flux: impl FnMut(usize, f64)) {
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
        for detail in &self.details {
            let amount: f64 = detail
                .iter()
                .map(|&(group, charge)| charge * means[group as usize])
                .sum();
            detail
                .iter()
                .for_each(|&(group, charge)| charges[group as usize] += amount * charge);
        }
        for (index, node) in self.nodes.iter().enumerate() {
            match node.content {
                Content::Pore(pore) => set_flux(pore as usize, charges[index]),
                Content::Parts(step) => {
                    let (first, second, charge) =
                        (index + 1, index + step as usize, charges[index]);
                    let moved = node.compliance * (means[first] - means[second]);
                    charges[first] += node.share * charge + moved;
                    charges[second] += (1.0 - node.share) * charge - moved;
                }
            }
        }
    }
}

/// The detail of least energy, or `None` if the rough energies cannot be trusted to find it.
fn screened(groups: &[Group], index: usize, green: Green, plain: f64) -> Option<Vec<(u32, f64)>> {
    let [first, second] = groups[index].parts(index)?;
    let mut members = groups::neighbours(groups, index, NEIGHBOURS);
    let count = members.len();
    members.extend([first, second]);
    let size = count + 2;
    let mut energies = vec![0.0; size * size];
    for (i, &a) in members.iter().enumerate() {
        energies[i * size + i] = groups[a].energy;
        for (k, &b) in members.iter().enumerate().take(i) {
            let mutual = groups[a].mutual(&groups[b], green);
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
    if factor.entry(count, count).powi(2) < 0.2 * plain {
        return None;
    }
    let mut amounts = vec![0.0; count + 1];
    amounts[count] = 1.0;
    factor.backward(&mut amounts);
    let mut detail: Vec<(u32, f64)> = members.iter().map(|&group| (group as u32, 0.0)).collect();
    for (i, amount) in amounts.iter().enumerate() {
        moves(i)
            .iter()
            .for_each(|&(member, charge)| detail[member].1 += amount * charge);
    }
    Some(detail)
}
