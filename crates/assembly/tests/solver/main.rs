//! The default method, through the public interface only.
//!
//! `cases.jsonl` and `fibonacci.csv` come from a separate Galerkin solver with brute-force
//! quadrature, at unit diffusivity and on the unit sphere. A case's `accuracy` is the relative
//! error of its total; its values for single pores may be 100 times worse.

mod cancelling;
mod cases;
mod decay;
mod electrodes;
mod ellipses;
mod errors;
mod escape;
mod field;
mod lattice;
mod matrix;
mod properties;
mod real_pores;
mod reference;
mod sets;
mod sharing;
mod support;
mod time;
mod tolerance;
mod tree;
