//! The library as a Rust program uses it. The command's tests cover its numbers and its text.

mod control;
mod errors;
mod pores;
mod reports;

use poreflux::{Pores, Reading, Table};

/// The flux of two unit discs whose centres are 4 apart, by the independent solver.
const TWO_DISCS_FLUX: f64 = 6.887_395_475_7;

fn read(table: &str, reading: &Reading) -> Pores {
    Pores::read(Table::bytes("pores.csv", table), reading).unwrap()
}

fn two_discs() -> Pores {
    read("x,y,radius\n0,0,1\n4,0,1\n", &Reading::new())
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found / expected - 1.0).abs() <= tolerance,
        "{found} is not {expected}"
    );
}
