//! What depends on the pores' places alone, and so serves every kernel and degree.

use poreflux_geometry::PoreSet;

use super::near::Near;
use crate::SolveError;
use crate::memory::Allowance;
use crate::monitor::Monitor;
use crate::sites::Sites;

pub struct Geometry {
    pub sites: Sites,
    pub near: Near,
    /// For each pore, the slowest falloff with the degree of any other pore's potential.
    pub falloff: Vec<f64>,
}

impl Geometry {
    /// With `direct`, every pair is near.
    pub fn new(
        set: &PoreSet,
        direct: bool,
        memory: &Allowance,
        monitor: &Monitor,
    ) -> Result<Self, SolveError> {
        monitor.report("sorting the pores", 0.0);
        let sites = monitor.phase("tree", || Sites::new(set, direct, memory))??;
        let near = monitor.phase("neighbours", || {
            Near::new(&sites, pulp::Arch::new(), monitor)
        })??;
        let falloff = sites.map_pores(|leaf, pore| {
            let radius = sites.pore(pore).radius;
            near.falloff(&sites, pore)
                .max(radius / sites.tree.gap(leaf))
                .max(sites.image_falloff(radius))
        });
        Ok(Self {
            sites,
            near,
            falloff,
        })
    }
}
