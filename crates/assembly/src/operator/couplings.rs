//! The strongest couplings between close pores, as a preconditioner's outer factors.
//!
//! With B the potential of the pores' first unknowns in their neighbours' higher ones, and C that of
//! the higher ones in each other, F = 1 − B − C/2 turns each unknown into a density that its close
//! neighbours screen. To first order, Fᵀ A F couples only the first unknowns.

use num_complex::Complex64;
use poreflux_basis::modes::slots;
use rayon::prelude::*;

use super::link_plan::Link;
use super::links::{AppliedLink, Scratch};
use super::{Discretisation, Operator, Workspace};
use crate::space::{self, Space};

/// A link is strong if a potential falls more slowly than this with the degree: where the worst pore
/// ends the iteration, and where only totals do. It is followed until that has fallen by e to the
/// power below. All gave the least time on the benchmark's families.
const STRONG: [f32; 2] = [0.45, 0.75];
const LOG_PRECISION: f32 = 1.2;

/// Pores that one thread takes at a time.
const LINKED_PORES_PER_TASK: usize = 16;

/// A strong link, and the degrees that it reaches.
type Strong<'a> = (&'a Link, [usize; 2]);

pub struct Couplings<'a> {
    operator: &'a Operator,
    /// The pores that have strong links, in order, each with those.
    receivers: Vec<(usize, Vec<Strong<'a>>)>,
    /// The highest degree that they reach on each pore.
    reached: Space,
}

impl<'a> Couplings<'a> {
    pub fn new(operator: &'a Operator, is_for_totals: bool) -> Self {
        let count = operator.space.pores();
        let pace = -STRONG[usize::from(is_for_totals)].ln().recip();
        let of_pore = |pore: usize| {
            let strong = operator
                .links
                .of(pore)
                .iter()
                .filter(|link| link.paces[0].max(link.paces[1]) > pace);
            let strong: Vec<_> = strong
                .map(|link| (link, link.degrees_for(LOG_PRECISION)))
                .collect();
            (!strong.is_empty()).then_some((pore, strong))
        };
        let receivers: Vec<_> = (0..count)
            .into_par_iter()
            .with_min_len(1024)
            .filter_map(of_pore)
            .collect();
        let mut reached = vec![0; count];
        for (pore, links) in &receivers {
            for (link, degrees) in links {
                for (pore, &degree) in [*pore, link.pore()].into_iter().zip(degrees) {
                    reached[pore] = reached[pore].max(degree as u8);
                }
            }
        }
        Self {
            operator,
            receivers,
            reached: Space::new(reached),
        }
    }

    /// x ← F x, in each load.
    pub fn screen(&self, loads: &mut [&mut [Complex64]], workspace: &mut Workspace) {
        self.subtract(loads, [[1.0, 0.5], [0.0, 1.0]], workspace);
    }

    /// r ← Fᵀ r.
    pub fn test(&self, loads: &mut [&mut [Complex64]], workspace: &mut Workspace) {
        self.subtract(loads, [[0.0, 1.0], [1.0, 0.5]], workspace);
    }

    /// The links' potential counts with these shares of the first unknown and of the others, where it
    /// is `sent` and where it is `felt`.
    fn subtract(
        &self,
        loads: &mut [&mut [Complex64]],
        [sent, felt]: [[f64; 2]; 2],
        workspace: &mut Workspace,
    ) {
        if self.receivers.is_empty() {
            return;
        }
        let Discretisation { space, own, .. } = &**self.operator;
        let links = &self.operator.links;
        let reached = &self.reached;
        let count = loads.len();
        let Workspace {
            modes: sources,
            tested,
            ..
        } = workspace;
        let sources = reached.block_in(sources, count);
        let tested = reached.block_in(tested, count);
        reached.for_each(sources, |pore, all| {
            for (modes, values) in all
                .chunks_exact_mut(slots(reached.degree(pore)))
                .zip(&*loads)
            {
                modes.fill(Complex64::ZERO);
                add_shares(modes, sent, &values[space.range(pore)]);
                own.expand(pore, reached.degree(pore), modes);
            }
        });
        let runs = self.receivers.chunks(LINKED_PORES_PER_TASK);
        let mut start = 0;
        let pores = runs.map(|run| std::mem::replace(&mut start, run[run.len() - 1].0 + 1)..start);
        let pores: Vec<_> = pores.collect();
        let parts = reached.split(tested, pores.iter().cloned());
        parts
            .zip(self.receivers.par_chunks(LINKED_PORES_PER_TASK))
            .for_each_init(
                <(Scratch, Vec<AppliedLink>)>::default,
                |(scratch, senders), (mut part, run)| {
                    for &(pore, ref strong) in run {
                        senders.clear();
                        senders.extend(strong.iter().map(|&(link, degrees)| {
                            let range = reached.range(link.pore());
                            (
                                link,
                                degrees,
                                &sources[count * range.start..count * range.end],
                            )
                        }));
                        let tested = part.of(pore);
                        tested.fill(Complex64::ZERO);
                        links.add_links(
                            pore,
                            senders,
                            LOG_PRECISION.into(),
                            (tested, count),
                            scratch,
                        );
                        for tested in tested.chunks_exact_mut(slots(reached.degree(pore))) {
                            own.test(pore, reached.degree(pore), tested);
                        }
                    }
                },
            );
        for (load, values) in loads.iter_mut().enumerate() {
            let parts = space.split(values, pores.iter().cloned());
            let parts = parts.zip(self.receivers.par_chunks(LINKED_PORES_PER_TASK));
            parts.with_min_len(16).for_each(|(mut part, run)| {
                for &(pore, _) in run {
                    let tested = &tested[reached.range_in_block(pore, load, count)];
                    add_shares(part.of(pore), felt.map(|share| -share), tested);
                }
            });
        }
    }
}

fn add_shares(sums: &mut [Complex64], [first, rest]: [f64; 2], values: &[Complex64]) {
    sums[0] += first * values[0];
    space::add_all(&mut sums[1..], rest, &values[1..]);
}
