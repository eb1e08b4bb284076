//! The part of one pore's residual that lies above its degree, as a function of the degree.
//!
//! Each close neighbour's potential is measured in the two highest degrees, and continued at the
//! rate that the geometry dictates. The change between two solves would be no guide: beside a tiny
//! pore the flux creeps up for a hundred degrees.

use num_complex::Complex64;
use poreflux_basis::modes::{self, shell};

use crate::calibration::decay::{LEAST_GAP, MOST_MEASURED};
use crate::calibration::estimate::{
    CLOSE, CONTACT_SPAN, FAINT, FROM_IMAGES, FROM_MULTIPOLES, FROM_TREE, MEASURED_DIGITS, NAMED,
    NEIGHBOUR_CHARGE, SPREADING, TREE_RESPONSE,
};
use crate::operator::links::Scratch;
use crate::operator::{Density, ModeWeights, Operator, far};
use crate::sites::{Approach, Span};
use crate::space;

/// A solved density, with the potentials that it makes around each leaf.
pub struct Sample<'a> {
    pub density: Density<'a>,
    near_levels: Vec<f64>,
    far_potentials: Vec<f64>,
    image_potential: f64,
}

/// The potential of one neighbour or of many, as a multiple of a known shape.
#[derive(Clone, Copy)]
struct Term {
    approach: Approach,
    /// The gap, in lengths of the kernel's fading.
    faded: f64,
    /// In the solution for unit potential, and in the one for the source.
    solved: [f64; 2],
    /// In the response of a pore's flux, and of the potential at a point.
    responses: [f64; 2],
    /// The neighbour, if it is just one.
    pore: Option<usize>,
}

#[derive(Default)]
pub struct Residual {
    terms: Vec<Term>,
    /// The pore's az.
    screening: f64,
    scratch: Scratch,
    tested: Vec<Complex64>,
    together: Vec<Complex64>,
}

/// The norms of a [`Term`]'s four densities' residuals in one degree, over all terms.
pub struct Shell {
    pub solved: [f64; 2],
    pub responses: [f64; 2],
    /// The sum of squares from this degree up, over the square in this degree.
    pub span: f64,
    /// How much more density a potential of this degree induces than it would without decay.
    pub stiffness: f64,
}

impl<'a> Sample<'a> {
    pub fn new(operator: &'a Operator, unknowns: &[Complex64]) -> Self {
        let (sites, density) = (operator.sites(), operator.density(unknowns));
        let plan = far::plan(&sites.tree, &sites.all, &density, [1.0, 0.0]);
        let far_potentials = (0..sites.tree.leaves())
            .map(|leaf| plan.potential_scale(leaf))
            .collect();
        Self {
            near_levels: sites.largest_near(&density.levels()),
            far_potentials,
            image_potential: operator
                .images
                .as_ref()
                .map_or(0.0, |images| images.potential(density.total_charge())),
            density,
        }
    }

    /// The norm of the modes from `degree` up in a cap's ideal densities, which no other pore sees.
    pub fn unseen(&self, weights: &ModeWeights, pore: usize, degree: usize) -> f64 {
        space::norm(self.density.of(pore)) * weights.tail(pore).from(degree)
    }
}

/// How a potential's norm falls with the degree: for a solved density, which a close neighbour
/// shields, and for a response, which it sharpens.
fn shapes(term: &Term, degree: usize) -> [f64; 2] {
    let (Approach { decay, point_decay }, l) = (term.approach, degree as f64);
    let edge = 1.0 + l * (1.0 - point_decay / decay);
    let response = decay.powi(degree as i32) * term.approach.fading(term.faded, degree)
        / ((1.0 + SPREADING * l * (1.0 - point_decay * point_decay)) * edge).sqrt();
    [response / edge, response]
}

impl Residual {
    /// Looks at one pore, in the solution for unit potential and perhaps that for a source.
    pub fn measure(&mut self, operator: &Operator, samples: &[Sample], leaf: usize, pore: usize) {
        let (weights, links) = (&operator.weights, operator.links.of(pore));
        let (sites, site) = (operator.sites(), operator.sites().pore(pore));
        let (root, fading) = (site.radius.sqrt(), operator.kernel.fading());
        self.screening = operator.screening(pore);
        self.terms.clear();
        self.terms.extend(links.iter().map(|link| {
            let other = &sites.all[link.site as usize];
            let span = Span::between(sites.curvature, site, other);
            let approach = span.approaches()[0];
            let per_charge = NEIGHBOUR_CHARGE * approach.point_decay / root;
            let responses = [4.0 * other.radius, weights.point_decay(other.pore)]
                .map(|charge| charge * per_charge);
            Term {
                approach,
                faded: if fading > 0.0 {
                    fading * sites.curvature.chord(span.gap())
                } else {
                    0.0
                },
                solved: [0.0; 2],
                responses,
                pore: Some(other.pore),
            }
        }));
        for (which, sample) in samples.iter().enumerate().filter(|_| !links.is_empty()) {
            self.measure_links(operator, sample, which, pore);
        }

        let mut add = |decay: f64, solved: &dyn Fn(&Sample) -> f64, response: f64| {
            if decay > 1e-30 {
                let solved = [0, 1].map(|which| samples.get(which).map_or(0.0, solved));
                let approach = Approach {
                    decay,
                    point_decay: decay,
                };
                self.terms.push(Term {
                    approach,
                    faded: fading * site.radius * LEAST_GAP.min(1.0 - decay) / decay,
                    solved,
                    responses: [response, 0.0],
                    pore: None,
                });
            }
        };
        let summed = &operator.survey.summed[pore];
        let from_cubic = FROM_MULTIPOLES / summed.decay.powi(3);
        add(
            summed.decay,
            &|sample| from_cubic * summed.cubic_sum * sample.near_levels[leaf],
            from_cubic * summed.cubic_max,
        );
        add(
            site.radius / sites.tree.gap(leaf),
            &|sample| FROM_TREE * root * sample.far_potentials[leaf],
            TREE_RESPONSE * root,
        );
        if operator.images.is_some() {
            add(
                sites.image_decay(site.radius),
                &|sample| FROM_IMAGES * root * sample.image_potential,
                root,
            );
        }
        self.prune(operator.space.degree(pore) + 1);
    }

    fn measure_links(&mut self, operator: &Operator, sample: &Sample, which: usize, pore: usize) {
        let (degree, root) = (
            operator.space.degree(pore),
            operator.sites().pore(pore).radius.sqrt(),
        );
        self.together.clear();
        self.together.resize(modes::slots(degree), Complex64::ZERO);
        for (link, term) in operator.links.of(pore).iter().zip(&mut self.terms) {
            let other = link.pore();
            let (modes, top) = (sample.density.of(other), link.degrees()[0]);
            let of_charge =
                sample.density.charge(other) * NEIGHBOUR_CHARGE * term.approach.point_decay / root;
            // A weak neighbour, which does not reach the two highest degrees, is taken as a charge.
            if top < 2 || top + 1 < degree {
                term.solved[which] = of_charge;
                continue;
            }
            operator.links.potential(
                pore,
                (link, MEASURED_DIGITS),
                modes,
                &mut self.tested,
                &mut self.scratch,
            );
            let tested = &self.tested;
            space::add_all(&mut self.together, 1.0, tested);
            let amplitude =
                |l: usize| space::norm(&tested[shell(l)]) / shapes(term, l)[0].max(1e-200);
            let most = if term.faded > 0.0 {
                MOST_MEASURED * of_charge
            } else {
                f64::INFINITY
            };
            term.solved[which] = amplitude(top).max(amplitude(top - 1)).min(most);
        }
        // Neighbours on different sides are nearly orthogonal, but many on one side add up.
        let coherence = |l: usize| {
            space::norm(&self.together[shell(l)]) / self.shell(l).solved[which].max(1e-200)
        };
        let factor = coherence(degree)
            .max(coherence(degree - 1))
            .clamp(1.0, (self.terms.len() as f64).sqrt());
        self.terms
            .iter_mut()
            .for_each(|term| term.solved[which] *= factor);
    }

    /// Drops the terms that have fallen too far below the others to matter from `degree` up.
    fn prune(&mut self, degree: usize) {
        let sizes = |term: &Term| {
            let [shape, response] = shapes(term, degree);
            [
                term.solved[0] * shape,
                term.solved[1] * shape,
                term.responses[0] * response,
                term.responses[1] * response,
            ]
        };
        let slowest = self
            .terms
            .iter()
            .max_by(|a, b| a.approach.decay.total_cmp(&b.approach.decay));
        if let Some(least) = slowest.map(|term| sizes(term).map(|size| FAINT * size)) {
            self.terms.retain(|term| {
                term.approach.decay > NAMED
                    || sizes(term)
                        .iter()
                        .zip(least)
                        .any(|(size, least)| *size > least)
            });
        }
    }

    pub fn shell(&self, degree: usize) -> Shell {
        let (mut solved, mut responses, mut spans, mut weights) = ([0.0; 2], [0.0; 2], 0.0, 0.0);
        for term in &self.terms {
            let ([shape, response], Approach { decay, point_decay }) =
                (shapes(term, degree), term.approach);
            for which in 0..2 {
                solved[which] += (term.solved[which] * shape).powi(2);
                responses[which] += (term.responses[which] * response).powi(2);
            }
            let geometric = |rate: f64| (1.0 - rate * rate).max(1e-9).recip();
            let weight = (term.solved[0] * shape).powi(2);
            spans += weight
                * geometric(decay).min(geometric(point_decay) + CONTACT_SPAN * degree as f64);
            weights += weight;
        }
        // With decay, a potential reaches a narrow part of the rim, and so falls slowly at first.
        let narrow = self.screening.sqrt().min(self.screening / degree as f64);
        let span = narrow + if weights > 0.0 { spans / weights } else { 1.0 };
        Shell {
            solved: solved.map(f64::sqrt),
            responses: responses.map(f64::sqrt),
            span,
            stiffness: (1.0 + (self.screening / degree as f64).powi(2)).sqrt(),
        }
    }

    /// The neighbours that are still felt at high degrees.
    pub fn close(&self) -> impl Iterator<Item = usize> {
        self.terms
            .iter()
            .filter(|term| term.approach.decay > CLOSE)
            .filter_map(|term| term.pore)
    }

    /// The close neighbour that is felt most in a degree.
    pub fn closest(&self, degree: usize) -> Option<usize> {
        let size = |term: &Term| term.responses[0] * shapes(term, degree)[1];
        let worst = self
            .terms
            .iter()
            .max_by(|a, b| size(a).total_cmp(&size(b)))?;
        worst.pore.filter(|_| worst.approach.decay > NAMED)
    }
}
