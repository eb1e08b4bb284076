//! The wavenumbers of the mixture, and the weighted resolvents at each as functions of the distance.
//!
//! The rule is trapezoidal in log u. Most of its nodes have waves far longer than any pair. Their
//! potentials are smooth functions of τ², once the value and the slope at the pair's distance are
//! given, so they hand those two on to a few Chebyshev points in τ².

use std::convert::Infallible;
use std::f64::consts::{FRAC_2_PI, PI};
use std::sync::{Arc, OnceLock};

use poreflux_basis::{Aligned, Chebyshev};
use poreflux_kernels::{Kernel, Mixture};

use super::fit::Fit;
use super::mixture::{self, FINEST_FIT, Logarithm, curvature};
use super::resolvent::Resolvent;
use super::separation::{Extremes, Separation, by_octave, octave};
use crate::MAX_DEGREE;
use crate::calibration::mixture::{FEELS_THE_POLES, GAP_MARGIN, LONGEST_STEP, STEP};
use crate::kept::Kept;
use crate::space::largest;

/// Lists of nodes are a multiple of this long, which every vector width divides.
const PADDING: usize = 8;
/// The rules' ln(1/accuracy): the least, the step to the next, and how many there are.
const LEAST_E_FOLDS: f64 = 2.0;
const GRADE: f64 = 3.0;
const RULES: usize = 12;
/// ln(3 + √8): what each Chebyshev term gains on an octave, for a function that is singular at 0.
const OCTAVE_RATE: f64 = 1.76;

/// The rules for a set of pairs, each made when it is first needed.
pub struct Rules {
    kernel: Arc<dyn Kernel>,
    mixture: Mixture,
    first_octave: i32,
    /// For each octave of distance that has a pair.
    extremes: Vec<Option<Extremes>>,
    /// For each octave of the greatest distance, one for each accuracy.
    rules: Vec<[OnceLock<Box<Rule>>; RULES]>,
}

pub struct Rule {
    pub mixture: Mixture,
    pub e_folds: f64,
    pub accuracy: f64,
    /// The Chebyshev points, and then the trapezoidal nodes above them.
    pub wavenumbers: Vec<f64>,
    /// The distance that no pair reaches, and the step in log u.
    reach: f64,
    step: f64,
    /// accuracy^(−2/3).
    cusp_factor: f64,
    points: Chebyshev,
    /// If the weights are fitted, these take the place of the points and the nodes.
    fit: Option<Fit>,
    first_octave: i32,
    /// The kernel's, if its tables are kept for other solves.
    name: Option<&'static str>,
    /// For each octave, its number of nodes, its only distance, and its table.
    panels: Vec<(usize, Option<f64>, OnceLock<Arc<Panel>>)>,
}

/// The weighted resolvents over one octave of distance, times e^(τd).
pub struct Panel {
    /// For each Chebyshev term, a row of values and a row of minus the slopes.
    pub coefficients: Aligned<f64>,
    pub nodes: usize,
}

impl Rules {
    /// `None` if the kernel is no mixture.
    pub fn new<'a>(
        kernel: Arc<dyn Kernel>,
        pairs: impl Iterator<Item = &'a Separation> + Clone,
    ) -> Option<Self> {
        let mixture = kernel.mixture()?;
        let (first_octave, extremes) = by_octave(pairs);
        Some(Self {
            kernel,
            mixture,
            first_octave,
            rules: extremes.iter().map(|_| Default::default()).collect(),
            extremes,
        })
    }

    /// Whether every fit so far has reached its accuracy.
    pub fn are_accurate(&self) -> bool {
        let mut made = self.rules.iter().flatten().filter_map(OnceLock::get);
        made.all(|rule| {
            rule.fit
                .as_ref()
                .is_none_or(|fit| fit.error <= rule.accuracy)
        })
    }

    /// The rule for those of the pairs that are no farther apart than `farthest`, which is one's
    /// distance. Its errors are within e^(−`e_folds`) of a point charge's potential.
    pub fn get(&self, farthest: f64, e_folds: f64) -> &Rule {
        let feels_poles = curvature(self.mixture).value() * farthest > FEELS_THE_POLES;
        let grade = ((e_folds - LEAST_E_FOLDS) / GRADE).ceil() as usize + usize::from(feels_poles);
        let (index, grade) = match self.mixture {
            // A fit costs more than the nodes that a rule for closer pairs would spare.
            Mixture::Fitted => {
                let finest = ((-FINEST_FIT.ln() - LEAST_E_FOLDS) / GRADE) as usize;
                (self.rules.len() - 1, grade.min(finest))
            }
            _ => (
                (octave(farthest) - self.first_octave) as usize,
                grade.min(RULES - 1),
            ),
        };
        let e_folds = LEAST_E_FOLDS + GRADE * grade as f64;
        self.rules[index][grade].get_or_init(|| Box::new(Rule::new(self, index + 1, e_folds)))
    }
}

impl Rule {
    fn new(rules: &Rules, octaves: usize, e_folds: f64) -> Self {
        let mixture = rules.mixture;
        let accuracy = (-e_folds).exp();
        let reach = f64::from(rules.first_octave + octaves as i32).exp2();
        // The potentials go as cosh(τd), and the sphere's logarithm lies at τ² = −¼.
        let spread = 0.25 * (1.0 + (curvature(mixture).value() * 2.0 * reach).powi(2));
        let mut count = 0;
        let mut error = 4.0;
        while error > accuracy || count < 2 {
            count += 1;
            error *= spread / (2 * count * (2 * count - 1)) as f64;
        }
        let mut rule = Self {
            mixture,
            e_folds,
            accuracy,
            wavenumbers: Vec::new(),
            reach,
            step: (STEP / (e_folds + 1.0)).min(LONGEST_STEP),
            cusp_factor: accuracy.powf(-2.0 / 3.0),
            points: Chebyshev::new(count),
            fit: None,
            name: rules.kernel.name(),
            first_octave: rules.first_octave,
            panels: Vec::new(),
        };
        if mixture == Mixture::Fitted {
            return rule.fitted(rules);
        }
        let panel = |extremes: &Option<Extremes>| {
            let limit = extremes.map_or(0.0, |all| rule.limit(all.gap, all.cusp, MAX_DEGREE));
            let nodes = count + 1 + ((limit * reach).ln() / rule.step) as usize;
            let only_distance = extremes.and_then(|all| all.only_distance);
            (
                nodes.next_multiple_of(PADDING),
                only_distance,
                OnceLock::new(),
            )
        };
        rule.panels = rules.extremes[..octaves].iter().map(panel).collect();
        let points = rule
            .points
            .nodes()
            .iter()
            .rev()
            .map(|x| (0.5 + 0.5 * x).sqrt() / reach);
        let all = points
            .chain((0..).map(|k| rule.node(k)))
            .map(|u| rule.wavenumber(u));
        rule.wavenumbers = all
            .take(rule.panels.iter().map(|panel| panel.0).max().unwrap_or(0))
            .collect();
        rule
    }

    fn fitted(mut self, rules: &Rules) -> Self {
        let limit = |all: &Extremes| self.limit(all.gap, all.cusp, MAX_DEGREE);
        let all = || rules.extremes.iter().flatten();
        let least = (self.e_folds + GAP_MARGIN) / largest(all().map(limit));
        let most = largest(all().map(|all| all.length));
        let fit = Fit::new(&*rules.kernel, [least, most], self.step, self.e_folds);
        let mut wavenumbers: Vec<f64> = fit.resolvents.iter().map(|own| own.wavenumber).collect();
        let panel = |extremes: &Option<Extremes>| {
            let limit = extremes.as_ref().map_or(0.0, limit);
            let nodes = wavenumbers.partition_point(|&tau| tau <= limit).max(1);
            let only_distance = extremes.and_then(|all| all.only_distance);
            (
                nodes.next_multiple_of(PADDING),
                only_distance,
                OnceLock::new(),
            )
        };
        self.panels = rules.extremes.iter().map(panel).collect();
        // The padding has no weight.
        wavenumbers.resize(
            wavenumbers.len().next_multiple_of(PADDING),
            wavenumbers[wavenumbers.len() - 1],
        );
        self.wavenumbers = wavenumbers;
        self.points = Chebyshev::new(1);
        self.fit = Some(fit);
        self
    }

    /// A trapezoidal node u. Those below number 0 are handed on.
    fn node(&self, number: i32) -> f64 {
        ((f64::from(number) + 1.0) * self.step).exp() / self.reach
    }

    fn wavenumber(&self, u: f64) -> f64 {
        mixture::wavenumber(self.mixture, u)
    }

    fn limit(&self, gap: f64, cusp: f64, degree: usize) -> f64 {
        ((self.e_folds + GAP_MARGIN) / gap).min(self.cusp_factor * cusp * (degree + 1) as f64)
    }

    /// How many of the nodes a pair needs, with modes up to `degree`.
    pub fn nodes_for(&self, pair: &Separation, degree: usize) -> usize {
        let limit = self.limit(pair.gap, pair.cusp, degree.min(MAX_DEGREE));
        let first = self.points.order();
        let all = self.panels[self.index(pair)].0;
        first
            + self.wavenumbers[first..all]
                .iter()
                .take_while(|&&tau| tau <= limit)
                .count()
    }

    fn index(&self, pair: &Separation) -> usize {
        (octave(pair.distance) - self.first_octave) as usize
    }

    pub fn panel(&self, pair: &Separation) -> &Panel {
        let (nodes, only_distance, panel) = &self.panels[self.index(pair)];
        panel.get_or_init(|| {
            /// The kernel, the rule's reach and accuracy, the octave, and the number of nodes.
            type Key = (&'static str, [u64; 2], i32, usize);
            static KEPT: Kept<Key, Panel> = Kept::new();
            let octave = octave(pair.distance);
            let new = || self.tabulate(octave, *only_distance, *nodes);
            let Some(name) = self.name.filter(|_| only_distance.is_none()) else {
                return Arc::new(new());
            };
            let key = (
                name,
                [self.reach, self.e_folds].map(f64::to_bits),
                octave,
                *nodes,
            );
            let Ok(panel) = KEPT.get(key, || {
                let panel = new();
                let numbers = panel.coefficients.len();
                Ok::<_, Infallible>((panel, numbers))
            });
            panel
        })
    }

    fn tabulate(&self, octave: i32, only_distance: Option<f64>, nodes: usize) -> Panel {
        let mixture = self.mixture;
        let count = self.fit.as_ref().map_or(self.points.order(), |_| 0);
        let e_folds = self.e_folds + 3.0;
        let accuracy = self.accuracy;
        let weight = |u: f64| FRAC_2_PI * self.step * u * mixture::weight(mixture, u);
        let weighted = |u: f64| {
            (
                weight(u),
                Resolvent::new(curvature(mixture), self.wavenumber(u)),
            )
        };
        // Each Chebyshev point's share of a term at u², in rising order.
        let shares = |square: f64| -> Vec<f64> {
            self.points
                .lagrange_at(1.0 - 2.0 * square * self.reach * self.reach)
                .collect()
        };
        let low = (1..)
            .map(|k| self.node(-k))
            .take_while(|&u| weight(u) * self.reach * e_folds > 0.1 * accuracy);
        let (low, high): (Vec<_>, Vec<_>) = match &self.fit {
            Some(fit) => {
                let all = fit
                    .weights
                    .iter()
                    .copied()
                    .zip(fit.resolvents.iter().copied());
                (Vec::new(), all.take(nodes).collect())
            }
            None => (
                low.map(|u| (weighted(u), shares(u * u))).collect(),
                (0..(nodes - count) as i32)
                    .map(|k| weighted(self.node(k)))
                    .collect(),
            ),
        };

        let grid = Chebyshev::new(only_distance.map_or((e_folds / OCTAVE_RATE) as usize, |_| 1));
        let mut coefficients = Aligned::zeros(2 * nodes * grid.order());
        for (x, cardinal) in grid.nodes().iter().zip(grid.cardinal().rows()) {
            let distance = only_distance.unwrap_or(f64::from(octave).exp2() * (1.5 + 0.5 * x));
            let mut samples = vec![[0.0; 2]; nodes];
            let growth = |tau: f64| ((tau - self.wavenumbers[0]) * distance).exp();
            let growths: Vec<f64> = self.wavenumbers[..count]
                .iter()
                .map(|&tau| growth(tau))
                .collect();
            let mut hand_on = |values: [f64; 2], wavenumber: f64, shares: &[f64]| {
                let fading = growth(wavenumber).recip();
                for ((sample, share), growth) in samples.iter_mut().zip(shares).zip(&growths) {
                    let factor = share * growth * fading;
                    *sample = [0, 1].map(|i| sample[i] + factor * values[i]);
                }
            };
            for ((weight, resolvent), shares) in &low {
                hand_on(
                    resolvent.at(distance, e_folds).map(|value| weight * value),
                    resolvent.wavenumber,
                    shares,
                );
            }
            if let Some(Logarithm { values, laplacian }) = mixture::logarithm(mixture, distance) {
                // What its Laplacian adds is a multiple of the derivative in τ² of the potential of value 1.
                let place = 1.0 + 0.5 * self.reach * self.reach;
                let slope = |k: usize, share: f64| {
                    let others = self
                        .points
                        .nodes()
                        .iter()
                        .enumerate()
                        .filter(|&(i, _)| i != k);
                    -2.0 * self.reach
                        * self.reach
                        * share
                        * others.map(|(_, x)| (place - x).recip()).sum::<f64>()
                };
                let shares = shares(-0.25);
                let slopes: Vec<f64> = shares
                    .iter()
                    .enumerate()
                    .map(|(k, &share)| slope(k, share))
                    .collect();
                hand_on(values, 0.0, &shares);
                hand_on([laplacian, 0.0], 0.0, &slopes);
            }
            for (sample, (weight, resolvent)) in samples[count..].iter_mut().zip(&high) {
                *sample = resolvent.at(distance, e_folds).map(|value| weight * value);
            }
            for (row, (factor, i)) in coefficients.chunks_exact_mut(nodes).zip(
                cardinal
                    .iter()
                    .flat_map(|factor| [(factor, 0), (factor, 1)]),
            ) {
                // The potential is g/2π, and the flattenings leave out a factor √2 each.
                row.iter_mut()
                    .zip(&samples)
                    .for_each(|(sum, sample)| *sum += factor * sample[i] / PI);
            }
        }
        Panel {
            coefficients,
            nodes,
        }
    }
}
