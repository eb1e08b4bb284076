//! The part of one pore's residual that lies above its degree, as a function of the degree.
//!
//! Each close neighbour's potential is measured in the two highest degrees, and continued at the
//! rate that the geometry dictates. The change between two solves would be no guide: beside a tiny
//! pore the flux creeps up for a hundred degrees.

use num_complex::Complex64;
use poreflux_basis::modes::{self, shell};

use super::budget::LoadBudget;
use crate::calibration::decay::{LEAST_GAP, MOST_MEASURED};
use crate::calibration::estimate::{
    CLOSE, CONTACT_SPAN, FAINT, FROM_IMAGES, FROM_MULTIPOLES, FROM_SLOPE, FROM_TREE,
    MEASURED_DIGITS, NAMED, NEIGHBOUR_CHARGE, SPREADING, TREE_RESPONSE,
};
use crate::operator::links::Scratch;
use crate::operator::{Density, ModeWeights, Operator, far};
use crate::sites::{Falloffs, Span};
use crate::space;

/// A solved density, with the potentials that it makes around each leaf.
pub struct Sample<'a> {
    pub density: Density<'a>,
    pub budget: LoadBudget,
    near_potentials: Vec<f64>,
    far_potentials: Vec<f64>,
    image_potential: f64,
}

/// A size in the density that responds to an error on the pore's flux, and in that for a point's potential.
#[derive(Clone, Copy, Default)]
pub struct Responses {
    pub of_flux: f64,
    pub of_points: f64,
}

/// The potential of one neighbour or of many, as a multiple of a known shape.
#[derive(Clone, Copy)]
struct Term {
    falloffs: Falloffs,
    /// The gap, in lengths of the kernel's fading.
    faded: f64,
    responses: Responses,
    /// Its place among each load's amplitudes.
    index: usize,
    /// The neighbour, if it is just one.
    pore: Option<usize>,
}

#[derive(Default)]
pub struct Residual {
    terms: Vec<Term>,
    /// For each load, each term's amplitude in its solution.
    amplitudes: Vec<Vec<f64>>,
    /// For each load, the norm in the degree of the last shell.
    norms: Vec<f64>,
    /// The pore's az.
    screening: f64,
    scratch: Scratch,
    tested: Vec<Complex64>,
    together: Vec<Complex64>,
}

/// The norms of the residuals in one degree, over all terms.
pub struct Shell<'a> {
    /// Of each load's solution.
    pub solved: &'a [f64],
    pub responses: Responses,
    /// The sum of squares from this degree up, over the square in this degree.
    pub span: f64,
    /// How much more density a potential of this degree induces than it would without decay.
    pub stiffness: f64,
}

impl<'a> Sample<'a> {
    pub fn new(operator: &'a Operator, unknowns: &[Complex64], budget: LoadBudget) -> Self {
        let sites = operator.sites();
        let density = operator.density(unknowns);
        let plan = far::plan(&sites.tree, &sites.all, &density, [1.0, 0.0]);
        let far_potentials = (0..sites.tree.leaves())
            .map(|leaf| plan.potential_scale(leaf))
            .collect();
        Self {
            near_potentials: sites.largest_near(&density.self_potentials()),
            far_potentials,
            image_potential: operator
                .images
                .as_ref()
                .map_or(0.0, |images| images.potential(density.total_charge())),
            density,
            budget,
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
    let Falloffs {
        falloff,
        point_falloff,
    } = term.falloffs;
    let l = degree as f64;
    let edge = 1.0 + l * (1.0 - point_falloff / falloff);
    let response = falloff.powi(degree as i32) * term.falloffs.fading(term.faded, degree)
        / ((1.0 + SPREADING * l * (1.0 - point_falloff * point_falloff)) * edge).sqrt();
    [response / edge, response]
}

impl Residual {
    /// Looks at one pore, in each load's solution.
    pub fn measure(&mut self, operator: &Operator, samples: &[Sample], leaf: usize, pore: usize) {
        let weights = &operator.weights;
        let links = operator.links.of(pore);
        let sites = operator.sites();
        let site = operator.sites().pore(pore);
        let root = site.radius.sqrt();
        let fading = operator.kernel.fading();
        self.screening = operator.screening(pore);
        self.terms.clear();
        self.terms
            .extend(links.iter().enumerate().map(|(index, link)| {
                let other = &sites.all[link.site as usize];
                let span = Span::between(sites.curvature, site, other);
                let falloffs = link.falloffs(&span);
                let per_charge = NEIGHBOUR_CHARGE * falloffs.point_falloff / root;
                let responses = Responses {
                    of_flux: 4.0 * other.radius * per_charge,
                    of_points: weights.point_falloff(other.pore) * per_charge,
                };
                Term {
                    falloffs,
                    faded: if fading > 0.0 {
                        fading * sites.curvature.chord(span.gap())
                    } else {
                        0.0
                    },
                    index,
                    responses,
                    pore: Some(other.pore),
                }
            }));
        self.norms.resize(samples.len(), 0.0);
        self.amplitudes.resize(samples.len(), Vec::new());
        for amplitudes in &mut self.amplitudes {
            amplitudes.clear();
            amplitudes.resize(links.len(), 0.0);
        }
        for (load, sample) in samples.iter().enumerate().filter(|_| !links.is_empty()) {
            self.measure_links(operator, sample, load, pore);
        }

        let mut add = |falloff: f64, solved: &dyn Fn(&Sample) -> f64, response: f64| {
            if falloff > 1e-30 {
                for (amplitudes, sample) in self.amplitudes.iter_mut().zip(samples) {
                    amplitudes.push(solved(sample));
                }
                let falloffs = Falloffs {
                    falloff,
                    point_falloff: falloff,
                };
                self.terms.push(Term {
                    falloffs,
                    faded: fading * site.radius * LEAST_GAP.min(1.0 - falloff) / falloff,
                    responses: Responses {
                        of_flux: response,
                        of_points: 0.0,
                    },
                    index: self.terms.len(),
                    pore: None,
                });
            }
        };
        let summed = &operator.links.near_pairs.summed[pore];
        let from_cubic = FROM_MULTIPOLES / summed.falloff.powi(3);
        add(
            summed.falloff,
            &|sample| from_cubic * summed.cubic_sum * sample.near_potentials[leaf],
            from_cubic * summed.cubic_max,
        );
        add(
            site.radius / sites.tree.gap(leaf),
            &|sample| FROM_TREE * root * sample.far_potentials[leaf],
            TREE_RESPONSE * root,
        );
        if operator.images.is_some() {
            add(
                sites.image_falloff(site.radius),
                &|sample| FROM_IMAGES * root * sample.image_potential,
                root,
            );
        }
        if sites.curvature.is_round() && weights.slope > 0.0 {
            let solved = |_: &Sample| FROM_SLOPE * root * weights.slope;
            add(0.5 * site.radius, &solved, 0.0);
        }
        self.prune(operator.space.degree(pore) + 1);
    }

    fn measure_links(&mut self, operator: &Operator, sample: &Sample, load: usize, pore: usize) {
        let degree = operator.space.degree(pore);
        let root = operator.sites().pore(pore).radius.sqrt();
        self.together.clear();
        self.together.resize(modes::slots(degree), Complex64::ZERO);
        for (link, term) in operator.links.of(pore).iter().zip(&self.terms) {
            let solved = &mut self.amplitudes[load][term.index];
            let other = link.pore();
            let modes = sample.density.of(other);
            let top = link.degrees()[0];
            let of_charge =
                sample.density.charge(other) * NEIGHBOUR_CHARGE * term.falloffs.point_falloff
                    / root;
            // A weak neighbour, which does not reach the two highest degrees, is taken as a charge.
            if top < 2 || top + 1 < degree {
                *solved = of_charge;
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
            *solved = amplitude(top).max(amplitude(top - 1)).min(most);
        }
        // Neighbours on different sides are nearly orthogonal, but many on one side add up.
        let coherence = |l: usize| {
            let terms = self.terms.iter().zip(&self.amplitudes[load]);
            let squares = terms.map(|(term, solved)| (solved * shapes(term, l)[0]).powi(2));
            space::norm(&self.together[shell(l)]) / squares.sum::<f64>().sqrt().max(1e-200)
        };
        let factor = coherence(degree)
            .max(coherence(degree - 1))
            .clamp(1.0, (self.terms.len() as f64).sqrt());
        self.amplitudes[load]
            .iter_mut()
            .for_each(|solved| *solved *= factor);
    }

    /// Drops the terms that have fallen too far below the others to matter from `degree` up.
    fn prune(&mut self, degree: usize) {
        let by_falloff = |a: &&Term, b: &&Term| a.falloffs.falloff.total_cmp(&b.falloffs.falloff);
        let Some(&slowest) = self.terms.iter().max_by(by_falloff) else {
            return;
        };
        let [least_shape, least_response] = shapes(&slowest, degree).map(|size| FAINT * size);
        self.terms.retain(|term| {
            let [shape, response] = shapes(term, degree);
            let is_felt =
                |load: &Vec<f64>| load[term.index] * shape > load[slowest.index] * least_shape;
            term.falloffs.falloff > NAMED
                || self.amplitudes.iter().any(is_felt)
                || term.responses.of_flux * response > slowest.responses.of_flux * least_response
                || term.responses.of_points * response
                    > slowest.responses.of_points * least_response
        });
    }

    pub fn shell(&mut self, degree: usize) -> Shell<'_> {
        self.norms.fill(0.0);
        let mut squares = Responses::default();
        let mut spans = 0.0;
        for term in &self.terms {
            let [shape, response] = shapes(term, degree);
            let Falloffs {
                falloff,
                point_falloff,
            } = term.falloffs;
            for (square, load) in self.norms.iter_mut().zip(&self.amplitudes) {
                *square += (load[term.index] * shape).powi(2);
            }
            squares.of_flux += (term.responses.of_flux * response).powi(2);
            squares.of_points += (term.responses.of_points * response).powi(2);
            let geometric = |rate: f64| (1.0 - rate * rate).max(1e-9).recip();
            let weight = (self.amplitudes[0][term.index] * shape).powi(2);
            spans += weight
                * geometric(falloff).min(geometric(point_falloff) + CONTACT_SPAN * degree as f64);
        }
        let weights = self.norms[0];
        self.norms
            .iter_mut()
            .for_each(|square| *square = square.sqrt());
        // With decay, a potential reaches a narrow part of the rim, and so falls slowly at first.
        let narrow = self.screening.sqrt().min(self.screening / degree as f64);
        let span = narrow + if weights > 0.0 { spans / weights } else { 1.0 };
        Shell {
            solved: &self.norms,
            responses: Responses {
                of_flux: squares.of_flux.sqrt(),
                of_points: squares.of_points.sqrt(),
            },
            span,
            stiffness: (1.0 + (self.screening / degree as f64).powi(2)).sqrt(),
        }
    }

    /// The neighbours that are still felt at high degrees.
    pub fn close(&self) -> impl Iterator<Item = usize> {
        self.terms
            .iter()
            .filter(|term| term.falloffs.falloff > CLOSE)
            .filter_map(|term| term.pore)
    }

    /// The close neighbour that is felt most in a degree.
    pub fn closest(&self, degree: usize) -> Option<usize> {
        let size = |term: &Term| term.responses.of_flux * shapes(term, degree)[1];
        let worst = self
            .terms
            .iter()
            .max_by(|a, b| size(a).total_cmp(&size(b)))?;
        worst.pore.filter(|_| worst.falloffs.falloff > NAMED)
    }
}
