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
use super::{Discretisation, Operator};
use crate::space::{self, Space};

/// A link is strong if a potential falls more slowly than this with the degree. It is followed until
/// that has fallen by e to the second power. Both gave the least time on the benchmark's families.
const STRONG: f32 = 0.4;
const LOG_PRECISION: f32 = 1.7;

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
    pub fn new(operator: &'a Operator) -> Self {
        let count = operator.space.pores();
        let pace = -STRONG.ln().recip();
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

    /// x ← F x.
    pub fn screen(&self, values: &mut [Complex64]) {
        self.subtract(values, [1.0, 0.5], [0.0, 1.0]);
    }

    /// r ← Fᵀ r.
    pub fn test(&self, values: &mut [Complex64]) {
        self.subtract(values, [0.0, 1.0], [1.0, 0.5]);
    }

    /// The links' potential counts with these shares of the first unknown and of the others, where it
    /// is `sent` and where it is `felt`.
    fn subtract(&self, values: &mut [Complex64], sent: [f64; 2], felt: [f64; 2]) {
        if self.receivers.is_empty() {
            return;
        }
        let Discretisation { space, own, .. } = &**self.operator;
        let links = &self.operator.links;
        let reached = &self.reached;
        let mut sources = reached.zeros();
        reached.for_each(&mut sources, |pore, modes| {
            if modes.len() > 1 || sent[0] != 0.0 {
                add_shares(modes, sent, &values[space.range(pore)]);
                own.expand(pore, reached.degree(pore), modes);
            }
        });
        let runs = self.receivers.chunks(LINKED_PORES_PER_TASK);
        let mut start = 0;
        let pores = runs
            .clone()
            .map(|run| std::mem::replace(&mut start, run[run.len() - 1].0 + 1)..start);
        let parts = space
            .split(values, pores)
            .zip(self.receivers.par_chunks(LINKED_PORES_PER_TASK));
        parts.for_each_init(
            <(Scratch, Vec<AppliedLink>, Vec<Complex64>)>::default,
            |(scratch, senders, tested), (mut part, run)| {
                for &(pore, ref strong) in run {
                    senders.clear();
                    senders.extend(strong.iter().map(|&(link, degrees)| {
                        (link, degrees, &sources[reached.range(link.pore())])
                    }));
                    tested.clear();
                    tested.resize(slots(reached.degree(pore)), Complex64::ZERO);
                    links.add_links(pore, senders, LOG_PRECISION.into(), tested, scratch);
                    own.test(pore, reached.degree(pore), tested);
                    add_shares(part.of(pore), felt.map(|share| -share), tested);
                }
            },
        );
    }
}

fn add_shares(sums: &mut [Complex64], [first, rest]: [f64; 2], values: &[Complex64]) {
    sums[0] += first * values[0];
    space::add_all(&mut sums[1..], rest, &values[1..]);
}
