//! The layouts that are measured.

use clap::ValueEnum;
use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};

use crate::bench::Bench;
use crate::choices::name_of;

/// A layout at any count. The random ones have radii within ±50% of the mean.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Family {
    /// Equal pores on the Fibonacci spiral, covering 5% of a sphere
    Fibonacci,
    /// Random, covering 5% of a sphere
    RandomSphere,
    /// Clusters of 100, 15 mean radii wide, covering 1% of a sphere
    Clustered,
    /// Random, covering 5% of a square
    RandomPlane,
    /// As random-sphere, with no least gap
    RandomNoGap,
    /// As clustered, with no least gap
    ClusteredNoGap,
}

impl Family {
    /// The kind, the surface, the area fraction and the spread of the radii.
    fn recipe(self) -> (Kind, SurfaceKind, f64, f64) {
        match self {
            Self::Fibonacci => (Kind::Fibonacci, SurfaceKind::Sphere, 0.05, 0.0),
            Self::RandomSphere | Self::RandomNoGap => {
                (Kind::Random, SurfaceKind::Sphere, 0.05, 0.5)
            }
            Self::Clustered | Self::ClusteredNoGap => {
                (Kind::Clustered, SurfaceKind::Sphere, 0.01, 0.5)
            }
            Self::RandomPlane => (Kind::Random, SurfaceKind::Plane, 0.05, 0.5),
        }
    }

    fn has_no_gap(self) -> bool {
        matches!(self, Self::RandomNoGap | Self::ClusteredNoGap)
    }

    /// The count that stands for a power of ten. The spiral's usual counts are odd.
    pub fn count(self, bench: &Bench, nominal: usize) -> usize {
        bench.size(nominal + usize::from(self == Self::Fibonacci))
    }

    pub fn name(self, count: usize) -> String {
        format!("{}, {count} pores", name_of(&self))
    }

    pub fn layout(self, count: usize) -> Layout {
        let (kind, surface, share, spread) = self.recipe();
        let layout = Layout::new(kind).surface(surface).count(count);
        let layout = layout.area_fraction(share).radius_spread(spread);
        if self.has_no_gap() {
            layout.min_gap(0.0)
        } else {
            layout
        }
    }

    /// The same layout, as arguments of `poreflux layout`.
    pub fn arguments(self, count: usize) -> String {
        let (kind, surface, share, spread) = self.recipe();
        let gap = if self.has_no_gap() {
            " --min-gap 0"
        } else {
            ""
        };
        format!(
            "{kind} --surface {surface} --count {count} --area-fraction {share} --radius-spread {spread}{gap}"
        )
    }

    /// The same layout, as a study.
    pub fn study(self, count: usize, seeds: usize) -> String {
        let (kind, surface, share, spread) = self.recipe();
        let gap = if self.has_no_gap() {
            "min-gap = 0\n"
        } else {
            ""
        };
        format!(
            "command = 'solve'\n[layout]\nkind = '{kind}'\nsurface = '{surface}'\ncount = {count}\n\
             area-fraction = {share}\nradius-spread = {spread}\nseeds = {seeds}\n{gap}"
        )
    }
}
