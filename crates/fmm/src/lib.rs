//! Fast summation of a smooth kernel over a plane or the unit sphere.
//!
//! [`sum`] gives the potential of point charges at each other:
//!
//! ```
//! use poreflux_fmm::{Domain, sum};
//!
//! let points: Vec<_> = (0..1000).map(|i| [f64::from(i), 0.0, 0.0]).collect();
//! let potentials = sum(Domain::Plane, &points, &[1.0; 1000], |mu| 1.0 / mu, 1e-9)?;
//!
//! let harmonic_number: f64 = (1..1000).map(|k| 1.0 / f64::from(k)).sum();
//! assert!((potentials[0] - harmonic_number).abs() < 1e-9);
//! # Ok::<(), poreflux_fmm::SumError>(())
//! ```
//!
//! For bodies that are not points, a [`Tree`] sorts them into leaves and says which leaves are near
//! each other. The caller sums those directly, in whatever way suits its bodies. The tree sums
//! all other pairs in time proportional to their number, by Chebyshev interpolation on a quadtree,
//! so the kernel need not be harmonic: any function of distance that is singular like 1/μ at 0 will do.
//!
//! ```
//! use poreflux_fmm::{Body, Cloud, Domain, Tree};
//!
//! let bodies: Vec<Body> = (0..400).map(|i| Body::new([f64::from(i), 0.0, 0.0], 0.0)).collect();
//! let tree = Tree::new(Domain::Plane, &bodies, 20);
//! let unit_charges = |leaf: usize, cloud: &mut Cloud| {
//!     for position in tree.bodies(leaf) {
//!         cloud.push(bodies[tree.order()[position] as usize].centre, [0.0; 3], 1.0);
//!     }
//! };
//! let plan = tree.plan(|leaf| tree.bodies(leaf).len() as f64, 1e-9);
//! let far = plan
//!     .gather(unit_charges)
//!     .spread(|squares| squares.iter_mut().for_each(|s| *s = 1.0 / s.sqrt()));
//!
//! // The potential at the first body of leaf 0: the far part, and then the near leaves.
//! let mut cloud = Cloud::default();
//! unit_charges(0, &mut cloud);
//! far.evaluate(0, &mut cloud);
//! let x = |position: usize| f64::from(tree.order()[position]);
//! let others = tree.near(0).flat_map(|leaf| tree.bodies(leaf)).filter(|&p| p != 0);
//! let sum = cloud.values()[0] + others.map(|p| 1.0 / (x(p) - x(0)).abs()).sum::<f64>();
//! let exact: f64 = (1..400).map(|p| 1.0 / (x(p) - x(0)).abs()).sum();
//! assert!((sum - exact).abs() < 1e-8);
//! ```

mod cell;
mod cloud;
mod grid;
mod node;
mod passes;
mod patch;
mod plan;
mod points;
mod schedule;
mod tensor;
mod transfer;
mod tree;

pub use cell::Domain;
pub use cloud::Cloud;
pub use passes::{FarField, Multipoles};
pub use patch::Patch;
pub use plan::Plan;
pub use points::{SumError, sum};
#[doc(hidden)]
pub use tensor::Scratch;
pub use tree::{Body, Tree};
