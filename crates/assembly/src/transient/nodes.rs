//! The times at which a curve is formed: those asked for, or fewer from which those are interpolated.
//!
//! Times that share their rates have weights that are entire functions of the time. So a long record
//! costs what its decades do.

use poreflux_basis::Chebyshev;

use super::weights::RateGrid;

/// Across a quarter of a decade, e^(−λt) is interpolated to 1e-10 from this many Chebyshev points.
const NODES_PER_WINDOW: usize = 10;

#[derive(Clone, Debug)]
pub struct Nodes {
    pub times: Vec<f64>,
    /// The earliest and the latest time that was asked for.
    pub range: [f64; 2],
    /// The places of those times, from the earliest.
    pub order: Vec<usize>,
    /// For each of them, its first node, and if it is interpolated its place among the nodes from −1 to 1.
    places: Vec<(usize, Option<f64>)>,
}

impl Nodes {
    /// There is at least one time.
    pub fn new(grid: &RateGrid, asked: &[f64]) -> Self {
        let mut order: Vec<usize> = (0..asked.len()).collect();
        order.sort_by(|&a, &b| asked[a].total_cmp(&asked[b]));
        let points = Chebyshev::new(NODES_PER_WINDOW);
        let mut times = Vec::new();
        let mut places = vec![(0, None); asked.len()];
        for window in order.chunk_by(|&a, &b| grid.middle(asked[a]) == grid.middle(asked[b])) {
            let [first, last] = [window[0], window[window.len() - 1]].map(|place| asked[place]);
            if window.len() <= NODES_PER_WINDOW || first == last {
                for equal in window.chunk_by(|&a, &b| asked[a] == asked[b]) {
                    equal
                        .iter()
                        .for_each(|&place| places[place] = (times.len(), None));
                    times.push(asked[equal[0]]);
                }
                continue;
            }
            for &place in window {
                let within = 2.0 * (asked[place] - first) / (last - first) - 1.0;
                places[place] = (times.len(), Some(within));
            }
            let node = |x: &f64| (first + 0.5 * (last - first) * (1.0 + x)).clamp(first, last);
            times.extend(points.nodes().iter().map(node));
        }
        Self {
            times,
            range: [order[0], order[order.len() - 1]].map(|place| asked[place]),
            order,
            places,
        }
    }

    /// From values at the nodes to those at the times that were asked for.
    pub fn spread(&self, values: &[f64]) -> Vec<f64> {
        let points = Chebyshev::new(NODES_PER_WINDOW);
        let value = |&(first, within): &(usize, Option<f64>)| match within {
            Some(x) => points
                .lagrange_at(x)
                .zip(&values[first..])
                .map(|(a, b)| a * b)
                .sum(),
            None => values[first],
        };
        self.places.iter().map(value).collect()
    }
}
