//! How the tolerance is shared, what error a solution has, and which degrees would do.
//!
//! A result's error is the residual of the solution times the residual of that result's response.
//! The total flux is its own response, so its error is a square. The constants are in
//! [`calibration`](crate::calibration).

mod budget;
mod degrees;
mod estimator;
mod floor;
mod residual;

pub use budget::{Budget, LoadBudget, Measure};
pub use degrees::Estimate;
pub use estimator::Estimator;
pub use floor::Floor;
pub use residual::Sample;
