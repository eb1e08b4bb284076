//! The closed forms of `poreflux-asymptotics` against the solver.

mod ellipses;
mod orders;
mod ranges;

use poreflux_assembly::{Options, escape, lattice, solve};
use poreflux_geometry::{Lattice, Pore, PoreSet};

fn flux(pores: &PoreSet, tolerance: f64) -> f64 {
    let capture = solve(pores, &Options::default().tolerance(tolerance)).unwrap();
    assert_eq!(capture.diagnostics().shortfall(), None);
    capture.flux()
}

fn mean_time(pores: &PoreSet, tolerance: f64) -> f64 {
    let escape = escape(pores, &Options::default().tolerance(tolerance)).unwrap();
    assert_eq!(escape.diagnostics().shortfall(), None);
    escape.mean_time()
}

/// With one pore in each cell.
fn kappa(cell: Lattice, radius: f64, tolerance: f64) -> f64 {
    let pores = PoreSet::periodic(cell, vec![Pore::new([0.0; 3], radius)]).unwrap();
    let trapping = lattice(&pores, &Options::default().tolerance(tolerance)).unwrap();
    assert_eq!(trapping.diagnostics().shortfall(), None);
    trapping.kappa()
}

fn cap(chord: f64) -> PoreSet {
    PoreSet::sphere(1.0, vec![Pore::new([0.0, 0.0, 1.0], chord)]).unwrap()
}

/// Two unit discs.
fn pair(distance: f64) -> PoreSet {
    let discs = [0.0, distance].map(|x| Pore::new([x, 0.0, 0.0], 1.0));
    PoreSet::plane(discs.to_vec()).unwrap()
}
