//! Linear solvers. They see only a matrix, or something to apply.

mod cholesky;
pub mod conjugate;
mod jacobi;
mod openblas;
mod preconditioner;
mod turns;

pub use cholesky::Cholesky;
pub use jacobi::singular_values;
pub use openblas::{lu_solve, symmetric_pencil, workspace_bytes};
pub use preconditioner::{Conductor, Medium, Preconditioner};
