//! What stays the same through all rounds of a solve, and the account of its work.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use poreflux_geometry::PoreSet;
use poreflux_kernels::Green;

use super::field::Spot;
use super::near::Near;
use super::scene::Scene;
use super::texture::Texture;
use crate::memory::Allowance;
use crate::{Method, Options, Shortfall, SolveError};

pub struct Job<'a> {
    pub options: &'a Options,
    pub memory: Allowance,
    pub scene: Scene,
    pub near: Near,
    pub texture: Texture,
    pub source: Option<Spot>,
    pub points: Vec<Spot>,
    pub ledger: Ledger,
}

#[derive(Default)]
pub struct Ledger(Mutex<Work>);

#[derive(Default)]
pub struct Work {
    pub phases: Vec<(&'static str, Duration)>,
    pub iterations: usize,
    pub kernel_evaluations: u64,
    /// Why a fast sum or a quadrature first missed the accuracy asked of it.
    pub inexact: Option<Shortfall>,
}

impl<'a> Job<'a> {
    pub fn new(
        set: &PoreSet,
        green: Green,
        options: &'a Options,
        memory: Allowance,
    ) -> Result<Self, SolveError> {
        options.report("sorting the pores", 0.0);
        let direct = options.direct_sums || options.method == Method::Dense;
        let ledger = Ledger::default();
        let scene = ledger.phase("tree", || Scene::new(set, green, direct, &memory))?;
        let spot = |point: &[f64; 3]| Spot::new(&scene, *point);
        let (source, points): (_, Vec<_>) = (
            options.source.as_ref().map(spot),
            options.points.iter().map(spot).collect(),
        );
        let (near, texture) = ledger.phase("neighbours", || {
            let (near, decay) = Near::new(&scene, pulp::Arch::new());
            (
                near,
                Texture::new(&scene, &decay, source.iter().chain(&points)),
            )
        });
        Ok(Self {
            options,
            memory,
            scene,
            near,
            texture,
            source,
            points,
            ledger,
        })
    }

    pub fn has_points(&self) -> bool {
        self.source.is_some() || !self.points.is_empty()
    }
}

impl Ledger {
    /// Adds the time of `work` to a phase's.
    pub fn phase<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        let phases = &mut self.work().phases;
        match phases.iter_mut().find(|phase| phase.0 == name) {
            Some(phase) => phase.1 += start.elapsed(),
            None => phases.push((name, start.elapsed())),
        }
        result
    }

    pub fn fall_short(&self, cause: Shortfall) {
        self.work().inexact.get_or_insert(cause);
    }

    pub fn work(&self) -> MutexGuard<'_, Work> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
