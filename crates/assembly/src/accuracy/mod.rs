//! How the tolerance is shared, what error a solution has, and which degrees would do.
//!
//! A result's error is the residual of the solution times the residual of that result's response.
//! The total flux is its own response, so its error is a square. The constants are in
//! [`calibration`](crate::calibration).

mod budget;
mod degrees;
mod estimator;
mod floor;
mod load_budget;
mod residual;

pub use budget::Budget;
pub use degrees::Estimate;
pub use estimator::{Estimator, LEAST_DEGREE};
pub use floor::Floor;
pub use load_budget::{IterationErrors, LoadBudget, Measure};
pub use residual::Sample;
