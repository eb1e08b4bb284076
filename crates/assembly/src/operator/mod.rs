//! The Galerkin system at one choice of degrees, as an operator that can be applied to any vector.

mod couplings;
pub mod dense;
mod density;
mod discretisation;
pub mod far;
mod geometry;
mod link_entries;
mod link_plan;
pub mod links;
mod near;
mod pair;
mod system;
mod weights;

pub use couplings::Couplings;
pub use density::Density;
pub use discretisation::Discretisation;
pub use geometry::Geometry;
pub use link_plan::LinkPlan;
pub use near::{MOMENTS, NearPairs};
pub use system::{MOST_LOADS, Operator, Product, Workspace};
pub use weights::ModeWeights;
