//! What every result says of its problem and its solve.

use poreflux_geometry::Surface;
use poreflux_input::PoreShape;
use serde::{Deserialize, Serialize};

use crate::pores::Pores;
use crate::readable::range;

/// The pores and their surface, in brief.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Geometry {
    /// `plane`, `sphere` or `periodic`.
    pub surface: String,
    /// The number of pores.
    pub pores: usize,
    /// What they were solved as.
    #[serde(default)]
    pub shape: PoreShape,
    /// `SI`, or `input` for bare numbers.
    pub units: String,
    /// The sphere's radius, as given or fitted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sphere_radius: Option<f64>,
    /// Its centre, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sphere_centre: Option<[f64; 3]>,
    /// The pores' share of a sphere or a cell.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area_fraction: Option<f64>,
}

impl Geometry {
    pub(crate) fn is_periodic(&self) -> bool {
        self.surface == "periodic"
    }

    pub(crate) fn new(
        surface: Surface,
        pores: usize,
        si: bool,
        area_fraction: Option<f64>,
    ) -> Self {
        let (name, sphere_radius) = match surface {
            Surface::Sphere { radius } => ("sphere", Some(radius)),
            Surface::Periodic(_) => ("periodic", None),
            _ => ("plane", None),
        };
        Self {
            surface: name.into(),
            pores,
            shape: PoreShape::Disc,
            units: if si { "SI" } else { "input" }.into(),
            sphere_radius,
            sphere_centre: None,
            area_fraction,
        }
    }
}

impl Pores {
    /// What every result says of them.
    pub fn summary(&self) -> Geometry {
        let share = self.set().area_fraction();
        let geometry = Geometry::new(self.surface(), self.len(), self.has_units(), share);
        Geometry {
            sphere_centre: geometry.sphere_radius.map(|_| self.input.frame.origin),
            shape: self.shape(),
            ..geometry
        }
    }
}

/// A property that the pores may each have of their own.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Property {
    /// They differ in it.
    #[serde(rename = "per pore")]
    PerPore,
    /// All have this value.
    #[serde(untagged)]
    Uniform(f64),
}

impl Property {
    /// `None` if no pore has a finite value.
    pub(crate) fn of(values: &[f64]) -> Option<Self> {
        match range(values) {
            (least, most) if least < most => Some(Self::PerPore),
            (value, _) => value.is_finite().then_some(Self::Uniform(value)),
        }
    }
}

/// The problem that a result answers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Conditions {
    /// The release that computed it.
    pub version: String,
    /// The pores and their surface.
    #[serde(flatten)]
    pub geometry: Geometry,
    /// K in D ∂c/∂n = K c. `None` if the pores absorb.
    pub reactivity: Option<Property>,
    /// The depth of their channels.
    pub depth: Option<Property>,
    /// The membrane's thickness.
    pub thickness: Option<Property>,
    /// The rate of loss in the bulk.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decay_rate: Option<f64>,
}

/// How a steady result was solved for, and how well.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Convergence {
    /// The tolerance, unless the degree was fixed.
    pub tol: Option<f64>,
    /// The degree, if it was fixed.
    pub degree: Option<usize>,
    /// The estimated relative error of the total, for the idealised geometry.
    pub error_estimate: Option<f64>,
    /// Whether the tolerance was met. At a fixed degree, whether the linear solve converged.
    pub converged: bool,
    /// `dense`, `iterative` or `paper`.
    pub method: String,
    /// The size of the linear system.
    pub unknowns: usize,
    /// The steps of the iterative solver.
    pub iterations: usize,
    /// The highest degree on any pore.
    #[serde(skip)]
    pub(crate) max_degree: usize,
}
