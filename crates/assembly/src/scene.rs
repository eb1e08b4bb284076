//! One set of pores and the side that the particles are on, solved at any decay rate.

use std::f64::consts::PI;
use std::sync::Arc;

use poreflux_geometry::{PoreSet, Surface};
use poreflux_kernels::{DecayingPlane, DecayingSphere, Green, Kernel, TwoSidedSphere};
use rayon::prelude::*;

use crate::galerkin::{Solved, Task};
use crate::monitor::Monitor;
use crate::operator::Geometry;
use crate::pore::Kind;
use crate::space::largest;
use crate::surface::Vector;
use crate::{Method, Options, SolveError, galerkin};

/// Up to this many pores, one solve keeps few threads busy.
const FEW_PORES: usize = 5000;

#[derive(Clone)]
pub struct Scene<'a> {
    pub pores: &'a PoreSet,
    green: Green,
    is_two_sided: bool,
    pub kinds: Vec<Kind>,
    pub geometry: Arc<Geometry>,
}

impl<'a> Scene<'a> {
    pub fn new(
        pores: &'a PoreSet,
        green: Green,
        kinds: Vec<Kind>,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        Ok(Self {
            pores,
            green,
            is_two_sided: options.is_envelope,
            kinds,
            geometry: galerkin::geometry(pores, options, monitor)?,
        })
    }

    /// About the greatest distance between any pores and points, or across the cell or the sphere.
    pub fn size(&self, options: &Options) -> f64 {
        let pores = self.pores.pores();
        let origin = self.pores.pores()[0].centre;
        let distance = |point| Vector::from(point).metric_distance(&Vector::from(origin));
        let of_surface = match self.pores.surface() {
            Surface::Sphere { radius } => radius,
            Surface::Periodic(cell) => cell.vectors()[1][0].hypot(cell.vectors()[1][1]),
            _ => 0.0,
        };
        let of_pores = pores.iter().map(|pore| distance(pore.centre) + pore.radius);
        let of_points = options
            .sources
            .iter()
            .chain(&options.points)
            .map(|&point| distance(point));
        2.0 * largest(of_pores.chain(of_points)).max(of_surface)
    }

    /// The solution on the pores' mouths at a decay rate, which may be 0. Inside a sphere and on a lattice, its kernel may
    /// lack the uniform wave: see [`resistance`](Self::resistance).
    pub fn solve(
        &self,
        decay_rate: f64,
        task: Task,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<Solved, SolveError> {
        galerkin::solve(
            &self.geometry,
            &self.kinds,
            self.kernel(decay_rate)?,
            task,
            options,
            monitor,
        )
    }

    /// Does `work` for each of some rates, several at once if one solve keeps few threads busy.
    pub fn for_each_rate<R: Sync, T: Send>(
        &self,
        rates: &[R],
        options: &Options,
        work: impl Fn(&R) -> Result<T, SolveError> + Sync + Send,
    ) -> Result<Vec<T>, SolveError> {
        match self.keeps_threads_busy(options) {
            true => rates.iter().map(work).collect(),
            false => rates.par_iter().with_max_len(1).map(work).collect(),
        }
    }

    pub fn keeps_threads_busy(&self, options: &Options) -> bool {
        self.pores.len() > FEW_PORES || options.method == Method::Dense
    }

    pub fn has_channels(&self) -> bool {
        self.kinds.iter().any(|kind| !kind.is_local())
    }

    fn scaled(&self, decay_rate: f64) -> f64 {
        decay_rate * self.geometry.sites.unit * self.geometry.sites.unit
    }

    pub fn kernel(&self, decay_rate: f64) -> Result<Arc<dyn Kernel>, SolveError> {
        fn shared(kernel: impl Kernel + 'static) -> Arc<dyn Kernel> {
            Arc::new(kernel)
        }
        let rate = self.scaled(decay_rate);
        let green = self.green;
        let kernel = match green {
            _ if self.is_two_sided => Some(shared(TwoSidedSphere)),
            _ if rate < DecayingSphere::LEAST_RATE && (rate == 0.0 || green != Green::Plane) => {
                Some(shared(green))
            }
            Green::Exterior => DecayingSphere::outside(rate).map(shared),
            Green::Interior => DecayingSphere::inside(rate).map(shared),
            _ => DecayingPlane::new(rate).map(shared),
        };
        kernel.ok_or(SolveError::BadDecayRate)
    }

    /// The potential of a unit flux in the uniform wave, where the kernel leaves that out. It is in
    /// series with the rest.
    pub fn resistance(&self, decay_rate: f64) -> f64 {
        match self.pores.surface() {
            Surface::Periodic(cell) => (decay_rate.sqrt() * cell.area()).recip(),
            Surface::Sphere { radius }
                if self.green == Green::Interior
                    && DecayingSphere::leaves_out_the_uniform(self.scaled(decay_rate)) =>
            {
                (decay_rate * volume(radius)).recip()
            }
            _ => 0.0,
        }
    }
}

pub fn volume(radius: f64) -> f64 {
    4.0 * PI / 3.0 * radius.powi(3)
}
