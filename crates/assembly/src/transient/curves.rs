//! Any result at any time, from the solutions.

use super::nodes::Nodes;
use super::rates::RateSolution;
use super::weights::{Form, RateGrid, Weights};
use crate::Shortfall;

/// Halvings of the logarithm of the widest range of times, which find a time to eight digits.
const BISECTIONS: usize = 38;

#[derive(Clone, Debug)]
pub struct Curves {
    grid: RateGrid,
    /// The solutions from k = `first` on, and that of the rate 0.
    first: i32,
    solutions: Vec<RateSolution>,
    pub steady: RateSolution,
    pub times: Vec<f64>,
    nodes: Nodes,
    /// For each node and each form.
    weights: Vec<[Weights; 3]>,
}

impl Curves {
    pub fn new(
        grid: RateGrid,
        first: i32,
        solutions: Vec<RateSolution>,
        steady: RateSolution,
        (times, nodes): (Vec<f64>, Nodes),
    ) -> Self {
        let weights = nodes
            .times
            .iter()
            .map(|&time| {
                [Form::Flux, Form::Probability, Form::Slope].map(|form| grid.weights(form, time))
            })
            .collect();
        Self {
            grid,
            first,
            solutions,
            steady,
            times,
            nodes,
            weights,
        }
    }

    fn terms<'a>(&'a self, weights: &'a Weights) -> impl Iterator<Item = (f64, &'a RateSolution)> {
        let of_rates = weights
            .each()
            .map(|(k, weight)| (weight, &self.solutions[(k - self.first) as usize]));
        of_rates.chain([(weights.of_zero, &self.steady)])
    }

    fn sum(&self, weights: &Weights, result: impl Fn(&RateSolution) -> f64) -> f64 {
        self.terms(weights)
            .map(|(weight, solved)| weight * result(solved))
            .sum()
    }

    pub fn values(&self, form: Form, result: impl Fn(&RateSolution) -> f64) -> Vec<f64> {
        self.nodes.spread(&self.at_nodes(form, result))
    }

    pub fn at_nodes(&self, form: Form, result: impl Fn(&RateSolution) -> f64) -> Vec<f64> {
        self.weights
            .iter()
            .map(|weights| self.sum(&weights[form as usize], &result))
            .collect()
    }

    /// At each node, the error that the solves' own errors make. Those that do not cancel, by being
    /// smooth in the rate, are taken as independent.
    pub fn noise(
        &self,
        form: Form,
        error: impl Fn(&RateSolution) -> f64,
    ) -> impl Iterator<Item = f64> {
        self.weights.iter().map(move |weights| {
            let squares = self
                .terms(&weights[form as usize])
                .map(|(weight, solved)| (weight * error(solved)).powi(2));
            squares.sum::<f64>().sqrt()
        })
    }

    /// One of the solutions' chances, which only rises or only falls. An error within the tolerance may
    /// have turned it back, or carried it past its end.
    pub fn chance(&self, which: usize, rises: bool) -> Vec<f64> {
        let mut values = self.values(Form::Probability, |solved| solved.chances[which]);
        let mut last = f64::from(!rises);
        let end = self.steady.chances[which].clamp(0.0, 1.0);
        for &place in &self.nodes.order {
            last = values[place].clamp(last.min(end), last.max(end));
            values[place] = last;
        }
        values
    }

    /// The size of that chance's derivative.
    pub fn density(&self, which: usize, rises: bool) -> Vec<f64> {
        let slopes = self.values(Form::Slope, |solved| solved.chances[which]);
        slopes
            .iter()
            .zip(&self.times)
            .map(|(&slope, time)| if rises { slope } else { -slope }.max(0.0) / time)
            .collect()
    }

    /// The time at which a result that only rises or only falls passes `level`, if that is within the times.
    pub fn crossing(
        &self,
        form: Form,
        result: impl Fn(&RateSolution) -> f64,
        level: f64,
    ) -> Option<f64> {
        let is_above = |time: f64| self.sum(&self.grid.weights(form, time), &result) > level;
        let [mut early, mut late] = self.nodes.range;
        let starts_above = is_above(early);
        if starts_above == is_above(late) {
            return None;
        }
        for _ in 0..BISECTIONS {
            let middle = (early.sqrt() * late.sqrt()).clamp(early, late);
            *if is_above(middle) == starts_above {
                &mut early
            } else {
                &mut late
            } = middle;
        }
        Some(late)
    }

    /// Why a solve fell short, for the finest of those that did.
    pub fn shortfall(&self) -> Option<Shortfall> {
        let short = self
            .solutions
            .iter()
            .filter(|solved| solved.shortfall.is_some());
        short
            .min_by(|a, b| a.errors[0].total_cmp(&b.errors[0]))?
            .shortfall
    }
}
