//! The part of one pore's residual that lies above its degree, as a function of the degree.
//!
//! Each close neighbour's potential is measured in the two highest degrees, and continued at the
//! rate that the geometry dictates. The change between two solves would be no guide: beside a tiny
//! pore the flux creeps up for a hundred degrees.

use num_complex::Complex64;
use poreflux_basis::modes::{shell, slots};

use super::LoadBudget;
use crate::calibration::decay::{LEAST_GAP, MOST_MEASURED};
use crate::calibration::estimate::{
    CLOSE, CONTACT_SPAN, FAINT, FROM_IMAGES, FROM_MULTIPOLES, FROM_SLOPE, FROM_TREE,
    MEASURED_DIGITS, NAMED, NEIGHBOUR_CHARGE, SPREADING, TREE_RESPONSE,
};
use crate::operator::links::Scratch;
use crate::operator::{Density, Operator, far};
use crate::sites::{Fading, Falloffs, Span};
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
    fading: Fading,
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
    /// For each load, the norm of the pore's own modes.
    sizes: Vec<f64>,
    /// For each load, the norm in the degree of the last shell.
    norms: Vec<f64>,
    /// Each term's shape in one degree.
    shapes: Vec<f64>,
    /// The pore's az.
    screening: f64,
    scratch: Scratch,
    /// For all loads: a neighbour's modes, their potential, and the sum of those.
    modes: Vec<Complex64>,
    tested: Vec<Complex64>,
    together: Vec<Complex64>,
}

/// The norms of the residuals in one degree, over all terms.
pub struct Shell<'a> {
    /// Of each load's solution.
    pub solved: &'a [f64],
    /// Of each load's modes on the pore, in all degrees.
    pub sizes: &'a [f64],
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

    /// For each leaf, the highest self-potential near it over the error allowed.
    pub fn dynamic_range(&self) -> impl Iterator<Item = f64> {
        let error = self.budget.sums();
        self.near_potentials.iter().map(move |own| own / error)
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
    let response = falloff.powi(degree as i32) * term.fading.at(degree)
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
                    fading: falloffs.fading(if fading > 0.0 {
                        fading * sites.curvature.chord(span.gap())
                    } else {
                        0.0
                    }),
                    index,
                    responses,
                    pore: Some(other.pore),
                }
            }));
        self.norms.resize(samples.len(), 0.0);
        self.sizes.clear();
        (self.sizes).extend(
            samples
                .iter()
                .map(|sample| space::norm(sample.density.of(pore))),
        );
        self.amplitudes.resize(samples.len(), Vec::new());
        for amplitudes in &mut self.amplitudes {
            amplitudes.clear();
            amplitudes.resize(links.len(), 0.0);
        }
        if !links.is_empty() {
            self.measure_links(operator, samples, pore);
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
                    fading: falloffs
                        .fading(fading * site.radius * LEAST_GAP.min(1.0 - falloff) / falloff),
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

    fn measure_links(&mut self, operator: &Operator, samples: &[Sample], pore: usize) {
        let degree = operator.space.degree(pore);
        let root = operator.sites().pore(pore).radius.sqrt();
        let loads = samples.len();
        self.together.clear();
        self.together.resize(loads * slots(degree), Complex64::ZERO);
        for (link, term) in operator.links.of(pore).iter().zip(&self.terms) {
            let other = link.pore();
            let top = link.degrees()[0];
            for (amplitudes, sample) in self.amplitudes.iter_mut().zip(samples) {
                amplitudes[term.index] =
                    sample.density.charge(other) * NEIGHBOUR_CHARGE * term.falloffs.point_falloff
                        / root;
            }
            // A weak neighbour, which does not reach the two highest degrees, is taken as a charge.
            if top < 2 || top + 1 < degree {
                continue;
            }
            self.modes.clear();
            for sample in samples {
                self.modes
                    .extend_from_slice(&sample.density.of(other)[..slots(link.degrees()[1])]);
            }
            operator.links.potential(
                pore,
                (link, MEASURED_DIGITS),
                (&self.modes, loads),
                &mut self.tested,
                &mut self.scratch,
            );
            let measured = [top, top - 1].map(|l| (shell(l), shapes(term, l)[0].max(1e-200)));
            let each = self
                .tested
                .chunks_exact(slots(top))
                .zip(self.together.chunks_exact_mut(slots(degree)));
            for ((tested, together), amplitudes) in each.zip(&mut self.amplitudes) {
                space::add_all(together, 1.0, tested);
                let [first, second] = measured
                    .clone()
                    .map(|(shell, shape)| space::norm(&tested[shell]) / shape);
                let solved = &mut amplitudes[term.index];
                let most = if term.fading.is_some() {
                    MOST_MEASURED * *solved
                } else {
                    f64::INFINITY
                };
                *solved = first.max(second).min(most);
            }
        }
        // Neighbours on different sides are nearly orthogonal, but many on one side add up.
        self.norms.fill(1.0);
        for l in [degree, degree - 1] {
            self.shapes.clear();
            self.shapes
                .extend(self.terms.iter().map(|term| shapes(term, l)[0]));
            let each = self
                .together
                .chunks_exact(slots(degree))
                .zip(&self.amplitudes);
            for ((together, amplitudes), coherence) in each.zip(&mut self.norms) {
                let squares = amplitudes
                    .iter()
                    .zip(&self.shapes)
                    .map(|(solved, shape)| (solved * shape).powi(2));
                *coherence = coherence.max(
                    space::norm(&together[shell(l)]) / squares.sum::<f64>().sqrt().max(1e-200),
                );
            }
        }
        for (amplitudes, coherence) in self.amplitudes.iter_mut().zip(&self.norms) {
            let factor = coherence.min((self.terms.len() as f64).sqrt());
            amplitudes.iter_mut().for_each(|solved| *solved *= factor);
        }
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
            sizes: &self.sizes,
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
