//! The public matrix, solved by other means.

use ndarray::Array1;
use poreflux_assembly::BlockSystem;
use poreflux_geometry::Surface;

use crate::cases;
use crate::support::{Checks, Problem, Values, pair};

const NAMES: [&str; 4] = [
    "ten unequal discs",
    "eight unequal caps",
    "escape, eight unequal caps",
    "square lattice, area fraction 0.5",
];

/// Gaussian elimination, which needs no pivots on a positive definite matrix.
fn eliminate(
    BlockSystem {
        mut matrix,
        mut right,
        ..
    }: BlockSystem,
) -> Array1<f64> {
    for pivot in 0..right.len() {
        let row = matrix.row(pivot).to_owned();
        let value = right[pivot];
        assert!(row[pivot] > 0.0);
        for other in (0..right.len()).filter(|&other| other != pivot) {
            let factor = matrix[(other, pivot)] / row[pivot];
            matrix.row_mut(other).scaled_add(-factor, &row);
            right[other] -= factor * value;
        }
    }
    right / matrix.diag()
}

#[test]
fn it_gives_the_reference_values() {
    let mut checks = Checks::default();
    let mut problems = Vec::new();
    for case in cases::all()
        .into_iter()
        .filter(|case| NAMES.contains(&&*case.name))
    {
        let system = match case.problem {
            Problem::Escape => BlockSystem::escape(&case.pores, 8),
            Problem::Capture | Problem::Lattice => BlockSystem::capture(&case.pores, 8),
        };
        let system = system.unwrap();
        let asymmetry = (&system.matrix - &system.matrix.t()).mapv(f64::abs).sum();
        checks.at_most(&case.name, asymmetry, 1e-11);
        let fluxes = &system.right * &eliminate(system.clone());
        let flux = fluxes.sum();
        let parts = fluxes.iter().step_by(45).copied();
        let values = match (case.problem, case.pores.surface()) {
            (Problem::Escape, _) => Values {
                total: 4.0 / 3.0 * std::f64::consts::PI / flux,
                parts: parts.map(|part| part / flux).collect(),
            },
            (_, Surface::Periodic(cell)) => Values {
                total: flux / cell.area(),
                parts: parts.collect(),
            },
            _ => Values {
                total: flux,
                parts: parts.collect(),
            },
        };
        checks.agree(&case.name, &values, &case.truth, 1e-4);
        problems.push(case.problem);
    }
    assert_eq!(problems.len(), NAMES.len());
}

#[test]
fn two_equal_discs_have_the_exact_monopole_energy() {
    // Two unit discs at distance d: (2/π) ∫ J₀(kd) sin²k/k² dk = (2/π)(1/d + 1/(3d³) + 2/(5d⁵) + …).
    let matrix = BlockSystem::capture(&pair(1.0, 98.0), 1).unwrap().matrix;
    let exact = std::f64::consts::FRAC_2_PI * (1e-2 + 1e-6 / 3.0 + 0.4e-10);
    assert!((matrix[(0, 3)] - exact).abs() < 1e-14, "{}", matrix[(0, 3)]);
    assert_eq!(matrix.diag(), Array1::<f64>::ones(6));
}
