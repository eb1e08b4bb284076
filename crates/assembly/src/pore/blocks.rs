//! The parts of a pore's own block that many pores share, and the solution for any one of them.

use std::f64::consts::{FRAC_2_PI, PI};
use std::sync::{Arc, OnceLock};

use ndarray::{Array2, Axis, s};
use poreflux_basis::matrix::{Times, multiply};
use poreflux_basis::modes::{self, angular_norm, radials};
use poreflux_basis::{Chebyshev, Radial};
use poreflux_kernels::Kernel;

use super::families::{Families, Size};
use super::section::{CrossSection, MASS, UNIFORM_SCALE, Wall, screened};
use super::{LonePore, Rim};
use crate::SolveError;
use crate::calibration::decay::BEYOND_ZERO;
use crate::calibration::own::{RADIUS_REACH, RADIUS_TERMS};
use crate::kept::Kept;
use crate::linear::Cholesky;
use crate::monitor::Monitor;

/// A resistance that keeps a cubic family's block positive, where its finest functions have less
/// energy than the rounding of its entries.
pub const RIDGE: f64 = 2e-15;

/// The integral operator in some families, for a range of radii.
#[derive(Clone)]
pub struct Blocks {
    pub families: Families,
    moments: Arc<[Array2<f64>]>,
    sections: Vec<OnceLock<Result<Arc<CrossSection>, SolveError>>>,
    logarithm: f64,
    radii: [f64; 2],
    grid: Chebyshev,
    decay: Decay,
    /// For each of the grid's radii, the block of each order. They lack the term a log(a/largest),
    /// without which they are smooth in a.
    nodes: Vec<Arc<[Array2<f64>]>>,
}

/// What decay in the bulk does to a block's dependence on the radius.
#[derive(Clone, Copy)]
struct Decay {
    z: f64,
    has_logarithm: bool,
}

impl Decay {
    fn of(kernel: &dyn Kernel) -> Self {
        Self {
            z: kernel.decay_rate().sqrt(),
            has_logarithm: kernel.logarithm() != 0.0,
        }
    }

    /// The error allowed in a block's entries, which decay makes smaller by az.
    fn of_entries(self, radius: f64, accuracy: f64) -> f64 {
        (accuracy / (1.0 + self.z * radius)).max(1e-15)
    }

    /// The Chebyshev points that it needs. The block is bounded where az has a positive real part.
    /// On the sphere, it has a term (az)² a log a.
    fn nodes(self, [low, high]: [f64; 2], accuracy: f64) -> usize {
        let half = 0.5 * (high - low);
        let singular = f64::from(self.has_logarithm) * high * (high * self.z).min(1.0).powi(2);
        let smooth = nodes(
            half,
            low + BEYOND_ZERO / self.z,
            accuracy,
            Singularity::Beyond,
        );
        smooth.max(nodes(half, low, accuracy / singular, Singularity::Beyond))
    }
}

/// The solved own problem of one order, or of one class of an ellipse. With B the block and P the moments, L Lᵀ = P B⁻¹ Pᵀ.
pub struct Solved {
    energy: Cholesky,
    /// The moments, times the inverse of the energy's factor.
    reduced: Array2<f64>,
    /// L: the modes' coefficients in each ideal density, a column for each density.
    pub lower: Cholesky,
}

/// A pore's ideal densities in full.
pub struct Densities {
    pub rim: Rim,
    /// The highest degree in t.
    pub resolution: usize,
    /// For each order, a radial family and a row of coefficients in it for each density.
    pub orders: Vec<(Radial, Array2<f64>)>,
}

impl Blocks {
    /// Those of a kernel that has a name are kept for the process's other solves. The cross-section's
    /// symmetric modes are found among `section_size` functions.
    pub fn shared(
        kernel: &dyn Kernel,
        (size, section_size): (Size, usize),
        radii: [f64; 2],
        accuracy: f64,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        static KEPT: Kept<(&str, Size, [u64; 3]), Blocks> = Kept::new();
        let new = |section_size: usize| {
            let mut families = Families::suiting(kernel, size);
            families.section_size = section_size;
            Self::new(kernel, families, radii, accuracy, monitor)
        };
        let Some(name) = kernel.name() else {
            return new(section_size);
        };
        let key = (name, size, [radii[0], radii[1], accuracy].map(f64::to_bits));
        let kept = KEPT.get(key, || {
            let blocks = new(0)?;
            let matrices = blocks.nodes.iter().chain([&blocks.moments]);
            let numbers = matrices
                .flat_map(|orders| orders.iter())
                .map(Array2::len)
                .sum();
            Ok::<_, SolveError>((blocks, numbers))
        })?;
        Self::clone(&kept).with_sections(kernel, section_size, accuracy, monitor)
    }

    pub fn new(
        kernel: &dyn Kernel,
        families: Families,
        radii: [f64; 2],
        accuracy: f64,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        let decay = Decay::of(kernel);
        let grid = Chebyshev::new(Self::radial_nodes(kernel, radii, accuracy));
        let az = decay.z * radii[1];
        let accuracy = decay.of_entries(radii[1], accuracy);
        let mut blocks = Self {
            moments: (0..=families.degree)
                .map(|order| families.moments(order))
                .collect(),
            sections: (0..=families.degree).map(|_| OnceLock::new()).collect(),
            families,
            logarithm: if az < 1.0 { kernel.logarithm() } else { 0.0 },
            decay,
            radii,
            grid,
            nodes: Vec::new(),
        };
        let accuracy = match blocks.families.rim {
            Rim::Square => accuracy,
            Rim::Cubic => accuracy.min((blocks.families.resolution as f64).powi(-6)),
        };
        for node in blocks.grid.nodes() {
            let radius = radii[1] - 0.5 * (radii[1] - radii[0]) * (1.0 - node);
            let mut orders = blocks.families.blocks(kernel, radius, accuracy, monitor)?;
            let first = blocks.moments[0].slice(s![..1, ..]);
            multiply(
                -blocks.log_term(radius),
                &first.t(),
                &first,
                1.0,
                &mut orders[0],
            );
            blocks.nodes.push(orders.into());
        }
        Ok(blocks)
    }

    /// The number of radii at which they are found.
    pub fn radial_nodes(kernel: &dyn Kernel, radii: [f64; 2], accuracy: f64) -> usize {
        let decay = Decay::of(kernel);
        let accuracy = decay.of_entries(radii[1], accuracy);
        let steady = nodes(
            0.5 * (radii[1] - radii[0]),
            RADIUS_REACH * (2.0 - radii[1]),
            accuracy / RADIUS_TERMS,
            Singularity::Beyond,
        );
        steady.max(decay.nodes(radii, accuracy))
    }

    /// The Chebyshev points that decay needs, to interpolate its solutions over these radii.
    pub fn nodes_for_decay(&self, radii: [f64; 2], accuracy: f64) -> usize {
        self.decay.nodes(radii, accuracy)
    }

    /// The same with the symmetric modes of the cross-section found among this many functions.
    pub fn with_sections(
        mut self,
        kernel: &dyn Kernel,
        size: usize,
        accuracy: f64,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        self.families.section_size = size;
        if self.families.needs_sections(kernel) {
            return Self::new(kernel, self.families, self.radii, accuracy, monitor);
        }
        self.sections.fill(OnceLock::new());
        Ok(self)
    }

    /// The energy of the first mode under the constant part, log(a/largest), of the kernel's logarithm.
    fn log_term(&self, radius: f64) -> f64 {
        FRAC_2_PI * self.logarithm * radius * (radius / self.radii[1]).ln()
    }

    /// The factor on a pore's first ideal density for what [`solve`](Self::solve) leaves out: two
    /// resistances in series, which no other density feels. `first` is its first mode without them.
    pub fn series_factor(&self, LonePore { radius, kind, .. }: LonePore, first: f64) -> f64 {
        let impedance = |scale: f64| kind.impedance(screened(scale, radius * self.decay.z));
        let uniform = impedance(f64::INFINITY) - impedance(UNIFORM_SCALE);
        (1.0 + (self.log_term(radius) + 4.0 / PI * uniform) * first * first)
            .sqrt()
            .recip()
    }

    /// Solves one order, for the modes up to `degree`.
    pub fn solve(
        &self,
        LonePore { radius, kind, .. }: LonePore,
        degree: usize,
        order: usize,
    ) -> Result<Solved, SolveError> {
        let [low, high] = self.radii;
        let place = if low < high {
            1.0 - 2.0 * (high - radius) / (high - low)
        } else {
            0.0
        };
        let mut block = Array2::zeros(self.nodes[0][order].dim());
        for (weight, node) in self.grid.lagrange_at(place).zip(&self.nodes) {
            block.scaled_add(weight, &node[order]);
        }
        if self.families.rim == Rim::Cubic {
            let mass = MASS * angular_norm(order);
            let local = if kind.is_local() {
                kind.impedance(1.0)
            } else {
                0.0
            };
            block
                .diag_mut()
                .map_inplace(|entry| *entry += mass * (local + RIDGE));
            if !kind.is_local() {
                let section = self.sections[order].get_or_init(|| {
                    CrossSection::shared(Wall::Reflecting, order, self.families.section(order))
                });
                let section = section.as_ref().map_err(Clone::clone)?;
                let modes = section.modes.slice(s![.., ..block.nrows()]);
                let mut loaded = modes.to_owned();
                for (mut row, &scale) in loaded.rows_mut().into_iter().zip(&section.scales) {
                    row *= kind.impedance(screened(scale, radius * self.decay.z));
                }
                multiply(mass, &modes.t(), &loaded, 1.0, &mut block);
            }
        }
        Solved::new(
            block,
            self.moments[order]
                .slice(s![..radials(degree, order), ..])
                .to_owned(),
        )
    }

    pub fn densities(&self, shape: LonePore, degree: usize) -> Result<Densities, SolveError> {
        let of_order = |order: usize| {
            let solved = self.solve(shape, degree, order)?;
            let mut ideal = solved.ideal_densities();
            if order == 0 {
                let factor = self.series_factor(shape, solved.lower.entry(0, 0));
                ideal.row_mut(0).map_inplace(|entry| *entry *= factor);
            }
            Ok((self.families.radial[order].clone(), ideal))
        };
        Ok(Densities {
            rim: self.families.rim,
            resolution: self.families.resolution,
            orders: (0..=degree)
                .map(of_order)
                .collect::<Result<_, SolveError>>()?,
        })
    }
}

impl Solved {
    pub fn new(block: Array2<f64>, moments: Array2<f64>) -> Result<Self, SolveError> {
        let factor = |matrix: Array2<f64>| {
            let size = matrix.nrows();
            Cholesky::new(matrix.into_raw_vec_and_offset().0, size).ok_or(SolveError::Breakdown)
        };
        let energy = factor(block)?;
        let mut reduced = moments;
        each_line(&mut reduced, Axis(0), |row| energy.forward(row));
        Ok(Self {
            lower: factor(reduced.times(&reduced.t()))?,
            energy,
            reduced,
        })
    }

    /// L⁻¹ P B⁻¹: a row of coefficients in the family for each.
    pub fn ideal_densities(&self) -> Array2<f64> {
        let mut ideal = self.reduced.clone();
        each_line(&mut ideal, Axis(0), |row| self.energy.backward(row));
        each_line(&mut ideal, Axis(1), |column| self.lower.forward(column));
        ideal
    }

    /// The share of the first density's flux that the family's last three functions bring.
    pub fn last_share(&self) -> f64 {
        let last = self.reduced.row(0).into_iter().rev().take(3);
        last.map(|z| z * z).sum::<f64>() / self.lower.entry(0, 0).powi(2)
    }
}

impl Densities {
    /// The modes themselves.
    pub fn modes(degree: usize) -> Self {
        let of_order = |order: usize| {
            let norms: ndarray::Array1<f64> = (0..radials(degree, order))
                .map(|n| modes::norm(order, n))
                .collect();
            (
                Radial::legendre(order, norms.len()),
                Array2::from_diag(&norms),
            )
        };
        Self {
            rim: Rim::Square,
            resolution: degree,
            orders: (0..=degree).map(of_order).collect(),
        }
    }
}

/// Where a function is singular, from the interval on which it is interpolated.
#[derive(Clone, Copy)]
pub enum Singularity {
    Beyond,
    Beside,
}

/// The Chebyshev points that interpolate to `accuracy` on an interval of half-width `half`.
pub fn nodes(half: f64, distance: f64, accuracy: f64, singularity: Singularity) -> usize {
    let rate = match singularity {
        Singularity::Beyond => (1.0 + distance / half).acosh(),
        Singularity::Beside => (distance / half).asinh(),
    };
    ((1.0 - accuracy.ln() / rate).ceil() as usize).max(1)
}

fn each_line(matrix: &mut Array2<f64>, axis: Axis, change: impl Fn(&mut [f64])) {
    for mut line in matrix.axis_iter_mut(axis) {
        let mut values = line.to_vec();
        change(&mut values);
        line.iter_mut()
            .zip(values)
            .for_each(|(to, value)| *to = value);
    }
}

#[cfg(test)]
mod tests {
    use poreflux_kernels::Green;

    use super::*;

    /// Each case differs from the first in one thing.
    #[test]
    fn kept_blocks_are_those_that_would_be_made_anew() {
        let monitor = &Monitor::default();
        for (kernel, extra, radii, accuracy) in [
            (Green::Exterior, 6, [0.1, 0.4], 1e-7),
            (Green::Interior, 6, [0.1, 0.4], 1e-7),
            (Green::Exterior, 7, [0.1, 0.4], 1e-7),
            (Green::Exterior, 6, [0.2, 0.4], 1e-7),
            (Green::Exterior, 6, [0.1, 0.3], 1e-7),
            (Green::Exterior, 6, [0.1, 0.4], 1e-12),
        ] {
            let size = Size {
                rim: Rim::Square,
                degree: 2,
                extra: Some(extra),
            };
            let families = Families::suiting(&kernel, size);
            let new = Blocks::new(&kernel, families, radii, accuracy, monitor).unwrap();
            let kept = Blocks::shared(&kernel, (size, 0), radii, accuracy, monitor).unwrap();
            assert!(
                kept.nodes == new.nodes,
                "{kernel:?}, {extra}, {radii:?}, {accuracy:e}"
            );
        }
    }
}
