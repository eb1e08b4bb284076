//! The interpolation order of each level, from the charges and the error allowed.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::Tree;
use crate::cell::Domain;
use crate::tensor::Table;
use poreflux_basis::Chebyshev;

/// Past this order, rounding outweighs what interpolation gains.
const MAX_ORDER: usize = 28;
/// A lower one misses the kernel's curvature, which has one sign in all cells, so its errors add up.
const LEAST_ORDER: f64 = 3.0;
/// The largest error at order p is about this times (a cell's charge / its width) / rate^p.
/// The tests pin it against direct sums.
const ERROR_FACTOR: f64 = 1.0;

/// Single precision serves a level whose potential is up to this many times the error allowed.
/// That leaves room for 300 roundings.
const SINGLE_PRECISION: f64 = 5e4;

/// Halfway to the nearest source, a fading kernel has fallen over this share of a cell's width, and
/// its Taylor terms of the degrees that matter are at most the second times as large.
const HALFWAY: f64 = 0.4;
const STEEPER: f64 = 100.0;

/// Below this order, a second grid costs more than it saves.
const LEAST_COARSENED: usize = 8;

pub(crate) struct Stage {
    pub grid: Chebyshev,
    /// The Chebyshev coefficients of its Lagrange polynomials.
    pub cardinal: [Table; 2],
    /// A grid for cells that are two apart, with its Lagrange polynomials at the full grid's nodes.
    /// Low orders have none.
    pub coarse: Option<(Chebyshev, [Table; 2])>,
    /// The parent's Lagrange polynomials at this level's nodes, for the lower and the upper half.
    pub to_parent: [[Table; 2]; 2],
    /// The largest potential that one cell of this level, or its share of a coarser one, makes
    /// at the distance of its width.
    pub potential: f64,
    /// If single precision serves its translations, the unit of charge for them.
    pub single_unit: Option<f64>,
}

/// A tree, with orders chosen for one set of charges.
pub struct Plan<'a> {
    pub(crate) tree: &'a Tree,
    /// The stage of level l is at index l − 1: the faces themselves take no part.
    pub(crate) stages: Vec<Stage>,
    pub(crate) loads: usize,
    reached: bool,
    abandoned: Option<&'a AtomicBool>,
}

impl Tree {
    /// Chooses the orders that keep every potential within about `error` of the direct sum.
    ///
    /// `strength` gives the sum of a leaf's absolute charges.
    pub fn plan(&self, strength: impl Fn(usize) -> f64, error: f64) -> Plan<'_> {
        self.plan_fading(strength, error, 0.0)
    }

    /// The same for a kernel like e^(−zμ)/μ with z = `fading`, which needs less between wide cells.
    #[doc(hidden)]
    pub fn plan_fading(
        &self,
        strength: impl Fn(usize) -> f64,
        error: f64,
        fading: f64,
    ) -> Plan<'_> {
        let mut charges = vec![0.0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let below: f64 = charges[node.children.clone()].iter().sum();
            charges[index] = below + node.held.clone().map(&strength).sum::<f64>();
        }
        // The closest source lies a cell's width from the cell, and less where cells are skewed.
        let clearance = match self.chart.domain {
            Domain::Plane => 2.0,
            Domain::Sphere => 1.8,
        };
        let mut plan = Plan {
            tree: self,
            stages: Vec::new(),
            loads: 1,
            reached: true,
            abandoned: None,
        };
        let mut potentials: Vec<f64> = Vec::new();
        for (level, this) in self.levels.iter().enumerate().skip(1) {
            let strongest = charges[this.nodes.clone()]
                .iter()
                .fold(0.0, |a: f64, b| a.max(*b));
            potentials.push(strongest / self.chart.widths(level)[0]);
            // Coarser levels' fields pass through this grid too, from further away.
            let mut order = LEAST_ORDER;
            let mut potential = 0.0_f64;
            let mut distance = 1.0;
            for coarser in potentials.iter().rev() {
                let y = distance * clearance * (1.0 - this.margin) / (1.0 + this.margin);
                // An ellipse of half the size keeps its distance from the source.
                let faded = (-HALFWAY * fading * distance * self.chart.widths(level)[0]).exp();
                let needed = |size: f64, y: f64| (ERROR_FACTOR * size / error).ln() / y.asinh();
                order =
                    order.max(needed(*coarser, y).min(needed(coarser * faded, 0.5 * y).max(0.0)));
                potential = potential.max(coarser / distance * (STEEPER * faded).min(1.0));
                distance *= 2.0;
            }
            plan.reached &= order <= MAX_ORDER as f64;
            let grid = Chebyshev::new((order.ceil() as usize).min(MAX_ORDER));
            let to_parent = [-1.0, 1.0].map(|side| {
                let Some(parent) = plan.stages.last() else {
                    return Default::default();
                };
                let scale = 0.5 / (1.0 + self.levels[level - 1].margin);
                let place = |node: &f64| scale * (side + node * (1.0 + this.margin));
                let places: Vec<f64> = grid.nodes().iter().map(place).collect();
                Table::both_ways(parent.grid.lagrange(&places).view())
            });
            let y = clearance * (1.0 - this.margin) / (1.0 + this.margin);
            let coarse = (grid.order() >= LEAST_COARSENED).then(|| {
                let coarse = Chebyshev::new(
                    (grid.order() as f64 * y.asinh() / (2.0 * y).asinh()).ceil() as usize,
                );
                let tables = Table::both_ways(coarse.lagrange(grid.nodes()).view());
                (coarse, tables)
            });
            let width = self.chart.widths(level)[0];
            let suits = strongest / width < SINGLE_PRECISION * error && width.log10().abs() < 12.0;
            plan.stages.push(Stage {
                single_unit: (suits && strongest.is_normal()).then_some(strongest),
                cardinal: Table::both_ways(grid.cardinal()),
                grid,
                coarse,
                to_parent,
                potential,
            });
        }
        plan
    }
}

impl<'a> Plan<'a> {
    /// Makes a sum end early, with potentials that are NaN, once another thread sets `flag`.
    #[must_use]
    #[doc(hidden)]
    pub fn abandon_on(self, flag: &'a AtomicBool) -> Self {
        Self {
            abandoned: Some(flag),
            ..self
        }
    }

    /// Makes it sum so many sets of charges on the same points at once.
    #[must_use]
    #[doc(hidden)]
    pub fn for_loads(self, loads: usize) -> Self {
        Self { loads, ..self }
    }

    /// The numbers that a node of a stage holds.
    pub(crate) fn node_size(&self, stage: usize) -> usize {
        self.loads * self.stages[stage].grid.order().pow(2)
    }

    pub(crate) fn is_abandoned(&self) -> bool {
        self.abandoned.is_some_and(|flag| flag.load(Relaxed))
    }

    /// False if the error asked for is beyond the highest order.
    pub fn reaches_error(&self) -> bool {
        self.reached
    }

    /// The largest of all leaves' [`potential_scale`](Self::potential_scale).
    #[doc(hidden)]
    pub fn largest_potential(&self) -> f64 {
        self.stages
            .iter()
            .map(|stage| stage.potential)
            .fold(0.0, f64::max)
    }

    /// The size of the potential that the nearest cells of the fast sum make in this leaf. It tells
    /// the caller how finely to draw a body; it is 0 for a leaf that takes no part.
    pub fn potential_scale(&self, leaf: usize) -> f64 {
        let node = self
            .tree
            .leaves
            .get(leaf)
            .map(|(node, _)| &self.tree.nodes[*node]);
        let stage = node.and_then(|node| node.cell.level.checked_sub(1));
        stage.map_or(0.0, |stage| self.stages[stage].potential)
    }
}
