//! Dense factorisations.

mod cholesky;
mod openblas;

pub(crate) use cholesky::Cholesky;
pub(crate) use openblas::{lu_solve, workspace_bytes};
