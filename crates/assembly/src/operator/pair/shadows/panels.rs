//! The directions in which two pores' shadows overlap, cut where the integrand is not smooth.

use num_complex::Complex64;
use poreflux_basis::rule::shared_gauss;
use poreflux_geometry::parting_normal;

use crate::calibration::ellipses::{
    NODES_PER_E_FOLD, NODES_PER_SWEEP, NODES_PER_TURN, SPARE_NODES,
};
use crate::sites::{Axes, Falloffs, Site};

/// A panel is halved until every shadow's width is analytic within a Bernstein ellipse of this
/// semi-major axis. It gave the fewest nodes on random pairs.
const LEAST_ROOM: f64 = 2.2;
/// A tangent with this slope is taken for the normal itself. That happens only at contact.
const STEEPEST: f64 = 1e9;
/// Up to that slope, Newton's steps at least double it.
const MOST_STEPS: usize = 60;

/// A pair's panels, anticlockwise.
#[derive(Clone)]
pub struct Shadows {
    /// From the first pore's centre to the second's.
    pub offset: Complex64,
    pub falloffs: [Falloffs; 2],
    start: Complex64,
    panels: Vec<Panel>,
}

#[derive(Clone, Copy)]
struct Panel {
    end: Complex64,
    /// The nodes that it takes to gain a factor e in accuracy, and for each degree of either pore.
    per_e_fold: f32,
    per_degree: [f32; 2],
}

/// The nodes of a rule: directions that need not have length 1, and weights to be divided by that length.
#[derive(Default)]
pub struct Directions {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub weights: Vec<f64>,
}

struct Pair {
    axes: [Axes; 2],
    offset: Complex64,
}

/// Both shadows on one unit vector.
#[derive(Clone, Copy)]
struct View {
    along: Complex64,
    shadows: [Complex64; 2],
    widths: [f64; 2],
    /// Where the overlap ends in each shadow, as the points of the unit circle above them.
    ends: [[Complex64; 2]; 2],
}

fn length(z: Complex64) -> f64 {
    z.norm_sqr().sqrt()
}

fn dot(a: Complex64, b: Complex64) -> f64 {
    a.re * b.re + a.im * b.im
}

impl Shadows {
    pub fn new(a: &Site, b: &Site) -> Self {
        let axes = [a.axes(), b.axes()];
        let offset = a.tangential(b.centre - a.centre);
        let [x, y] = parting_normal([offset.re, offset.im], &axes.map(Axes::vectors));
        let normal = Complex64::new(x, y);
        let pair = Pair { axes, offset };
        let tangents = pair.tangents(normal).map(|along| pair.view(along));
        let mut panels = Vec::with_capacity(4);
        for ends in tangents.windows(2) {
            add_panels(&pair, &ends[0], &ends[1], &mut panels);
        }
        Self {
            offset,
            falloffs: [
                Falloffs::of_ellipses(axes, offset, normal),
                Falloffs::of_ellipses([axes[1], axes[0]], -offset, -normal),
            ],
            start: tangents[0].along,
            panels,
        }
    }

    /// Sets `rule` to one that integrates the entries up to these degrees, to e^(−`e_folds`) of the first.
    #[inline(always)]
    pub fn rule(&self, degrees: [usize; 2], e_folds: f64, rule: &mut Directions) {
        rule.x.clear();
        rule.y.clear();
        rule.weights.clear();
        let mut start = self.start;
        for panel in &self.panels {
            let nodes = shared_gauss(panel.nodes(degrees, e_folds));
            let step = panel.end - start;
            let sine = start.re * step.im - start.im * step.re;
            rule.x
                .extend(nodes.iter().map(|(s, _)| start.re + s * step.re));
            rule.y
                .extend(nodes.iter().map(|(s, _)| start.im + s * step.im));
            rule.weights
                .extend(nodes.iter().map(|(_, weight)| sine * weight));
            start = panel.end;
        }
    }

    /// The number of nodes in that rule.
    pub fn nodes(&self, degrees: [usize; 2], e_folds: f64) -> usize {
        self.panels
            .iter()
            .map(|panel| panel.nodes(degrees, e_folds))
            .sum()
    }
}

impl Panel {
    #[inline(always)]
    fn nodes(&self, degrees: [usize; 2], e_folds: f64) -> usize {
        let for_degrees =
            self.per_degree[0] * degrees[0] as f32 + self.per_degree[1] * degrees[1] as f32;
        let for_digits = self.per_e_fold * e_folds.max(0.0) as f32;
        // A high degree is also a pole of high order, which slows the gain in digits at first.
        (for_digits + for_degrees + (for_digits * for_degrees).sqrt() + SPARE_NODES) as usize
    }
}

impl Pair {
    fn view(&self, along: Complex64) -> View {
        let shadows = self.axes.map(|axes| axes.shadow(along));
        let widths = shadows.map(length);
        let apart = dot(self.offset, along);
        let ends = [(apart, 0), (-apart, 1)].map(|(middle, side)| {
            [-1.0, 1.0].map(|sign| {
                let x = ((middle + sign * widths[1 - side]) / widths[side]).clamp(-1.0, 1.0);
                Complex64::new(x, (1.0 - x * x).sqrt())
            })
        });
        View {
            along,
            shadows,
            widths,
            ends,
        }
    }

    /// The normals of the four common tangents, anticlockwise. The shadows overlap from the first to the last.
    ///
    /// Along s·`normal` − i·`normal`, the distance between any two ends of the shadows rises with s.
    fn tangents(&self, normal: Complex64) -> [Complex64; 4] {
        let across = -Complex64::I * normal;
        let lines = self
            .axes
            .map(|axes| [across, normal].map(|along| axes.shadow(along)));
        let [start, rise] = [across, normal].map(|along| dot(self.offset, along));
        let root = |signs: [f64; 2], [mut low, mut high]: [f64; 2]| {
            let mut s = (-start / rise).clamp(low, high);
            for _ in 0..MOST_STEPS {
                let mut value = start + s * rise;
                let mut slope = rise;
                let mut widths = 0.0;
                for (sign, [shadow, step]) in signs.into_iter().zip(lines) {
                    let shadow = shadow + s * step;
                    let width = length(shadow);
                    value += sign * width;
                    slope += sign * dot(shadow, step) / width;
                    widths += width;
                }
                *(if value > 0.0 { &mut high } else { &mut low }) = s;
                let next = s - value / slope;
                let is_within = (low..=high).contains(&next);
                s = if is_within { next } else { 0.5 * (low + high) };
                // The step's own error is about its square.
                if is_within && value.abs() * rise <= 1e-7 * widths * slope {
                    break;
                }
            }
            s
        };
        let first = root([1.0; 2], [-STEEPEST, STEEPEST]);
        let last = root([-1.0; 2], [first, STEEPEST]);
        let [one, other] = [[1.0, -1.0], [-1.0, 1.0]].map(|signs| root(signs, [first, last]));
        [first, one.min(other), one.max(other), last]
            .map(|s| (across + s * normal) / (1.0 + s * s).sqrt())
    }
}

fn add_panels(pair: &Pair, from: &View, to: &View, panels: &mut Vec<Panel>) {
    let step = to.along - from.along;
    let chord = length(step);
    if chord == 0.0 {
        return;
    }
    // A shadow's width is singular where the line through its two values meets 0.
    let room = |side: usize| {
        (from.widths[side] + to.widths[side]) / length(to.shadows[side] - from.shadows[side])
    };
    let room = room(0).min(room(1)).min(2.0 / chord);
    if room < LEAST_ROOM {
        // The second term is the one that still has digits when the ends are opposite.
        let middle = from.along + to.along - Complex64::I * step;
        let middle = pair.view(middle / length(middle));
        add_panels(pair, from, &middle, panels);
        return add_panels(pair, &middle, to, panels);
    }
    let per_degree = |side: usize| {
        let turn =
            length(to.shadows[side] / to.widths[side] - from.shadows[side] / from.widths[side]);
        let sweeps = [0, 1].map(|end| length(to.ends[side][end] - from.ends[side][end]));
        (NODES_PER_TURN * turn + NODES_PER_SWEEP * sweeps[0].max(sweeps[1])) as f32
    };
    panels.push(Panel {
        end: to.along,
        per_e_fold: NODES_PER_E_FOLD / ((room + (room * room - 1.0).sqrt()) as f32).ln(),
        per_degree: [0, 1].map(per_degree),
    });
}
