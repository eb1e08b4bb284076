//! Tests of everything that needs GSL.

mod quadrature;
mod ring;
