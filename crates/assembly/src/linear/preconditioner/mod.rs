//! An approximate inverse of the system between the pores' total fluxes, applied in linear time.
//!
//! Each group of pores has a *wavelet*: charge moved from one of its parts to the other, screened
//! by charge on the groups around it. Wavelets of least energy are nearly orthogonal, so the sum of
//! their outer products is nearly the inverse. It is positive definite whatever their errors.

mod energies;
mod groups;
mod growth;
mod medium;
mod wavelets;

use rayon::prelude::*;

use energies::Energies;
pub use groups::Conductor;
use groups::{Content, Group};
pub use medium::Medium;
use wavelets::{Builder, Node, Scratch, Wavelets};

pub struct Preconditioner {
    nodes: Vec<Node>,
    wavelets: Vec<Wavelets>,
    /// The flux for unit potential, roughly.
    pub flux: f64,
}

impl Preconditioner {
    pub fn new(
        medium: &Medium,
        count: usize,
        conductor: impl Fn(usize) -> Conductor + Sync,
    ) -> Self {
        let pore = |pore: usize| Group::pore(pore, &conductor(pore), medium);
        let mut pores: Vec<Group> = (0..count).into_par_iter().map(pore).collect();
        let mut groups = vec![Group::default(); 2 * count - 1];
        growth::grow(medium, &mut pores, &mut groups, &mut Energies::default());
        drop(pores);

        let mut nodes: Vec<Node> = groups.iter().map(|_| Node::default()).collect();
        let builder = Builder::new(&groups, medium);
        let mut wavelets = vec![Wavelets::default()];
        builder.descend(0, &[], &mut nodes, &mut wavelets, &mut Scratch::default());

        let energy = medium.whole(groups[0].energy, groups[0].capacity.recip(), count);
        Self {
            nodes,
            wavelets,
            flux: energy.recip(),
        }
    }

    /// About the fluxes that raise the pores to these potentials.
    pub fn fluxes(&self, potential: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut fluxes = vec![0.0; self.nodes.len().div_ceil(2)];
        let mut means = vec![0.0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            means[index] = match node.content {
                Content::Pore(pore) => potential(pore as usize),
                Content::Parts(step) => {
                    node.share * means[index + 1]
                        + (1.0 - node.share) * means[index + step as usize]
                }
            };
        }
        let of_half = |half: &[Wavelets]| {
            let mut charges = vec![0.0; means.len()];
            half.iter()
                .for_each(|wavelets| wavelets.add(&means, &mut charges));
            charges
        };
        let (first, second) = self.wavelets.split_at(self.wavelets.len() / 2);
        let (mut charges, more) = rayon::join(|| of_half(first), || of_half(second));
        charges
            .iter_mut()
            .zip(more)
            .for_each(|(charge, more)| *charge += more);
        charges[0] += self.flux * means[0];
        for (index, node) in self.nodes.iter().enumerate() {
            match node.content {
                Content::Pore(pore) => fluxes[pore as usize] = charges[index],
                Content::Parts(step) => {
                    let first = index + 1;
                    let second = index + step as usize;
                    let charge = charges[index];
                    let moved = node.compliance * (means[first] - means[second]);
                    charges[first] += node.share * charge + moved;
                    charges[second] += (1.0 - node.share) * charge - moved;
                }
            }
        }
        fluxes
    }
}
