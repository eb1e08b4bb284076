//! The paper's scheme against exact solutions and an independent Galerkin solver's values.

use std::f64::consts::PI;

use poreflux_assembly::{Method, Options, PaperLimit, SolveError, escape, lattice, solve};
use poreflux_geometry::layout::{self, Kind, Layout};
use poreflux_geometry::{Lattice, Pore, PoreSet};

/// Two unit discs, 4 apart.
const PAIR_FLUX: f64 = 6.887_395_475_660_645;

fn paper(degree: usize) -> Options {
    Options::default().method(Method::Paper).degree(degree)
}

fn error(pores: &PoreSet, degree: usize, exact: f64) -> f64 {
    (solve(pores, &paper(degree)).unwrap().flux() / exact - 1.0).abs()
}

#[track_caller]
fn assert_within(pores: &PoreSet, degree: usize, exact: f64, tolerance: f64) {
    let error = error(pores, degree, exact);
    assert!(error <= tolerance, "{exact} is missed by {error:e}");
}

fn discs(centres: &[[f64; 2]], radius: f64) -> PoreSet {
    let pores = centres.iter().map(|&[x, y]| Pore::new([x, y, 0.0], radius));
    PoreSet::plane(pores.collect()).unwrap()
}

/// On a slant, so that the sines take part.
fn pair(distance: f64) -> PoreSet {
    discs(&[[0.0, 0.0], [0.6 * distance, 0.8 * distance]], 1.0)
}

fn caps(centres: &[[f64; 3]], chord: f64) -> PoreSet {
    PoreSet::sphere(1.0, centres.iter().map(|&c| Pore::new(c, chord)).collect()).unwrap()
}

fn cap(chord: f64) -> PoreSet {
    caps(&[[0.0, 0.0, 1.0]], chord)
}

fn antipodal(chord: f64) -> PoreSet {
    caps(&[[1.0, 2.0, 3.0], [-1.0, -2.0, -3.0]], chord)
}

#[test]
fn one_disc_is_exact_at_every_degree() {
    for degree in [0, 1, 7] {
        assert_within(&discs(&[[5.0, -2.0]], 0.25), degree, 1.0, 1e-12);
    }
}

#[test]
fn planar_cases_converge_to_eight_digits() {
    let square = discs(&[[2.0, 2.0], [-2.0, 2.0], [-2.0, -2.0], [2.0, -2.0]], 1.0);
    let hexagon = Layout::new(Kind::Ring).count(6).spacing(2.0).radius(0.75);
    for (pores, degree, exact) in [
        (pair(2.1), 14, 6.093_833_993_605_164),
        (pair(2.5), 10, 6.339_407_491_660_411),
        (pair(4.0), 6, PAIR_FLUX),
        (pair(10.0), 4, 7.519_863_032_550_734),
        (square, 6, 11.149_056_902_690_827),
        (hexagon.generate().unwrap(), 10, 9.547_482_675_996_47),
    ] {
        assert_within(&pores, degree, exact, 1e-8);
    }
    assert_within(&pair(4.0), 12, PAIR_FLUX, 1e-12);
    assert_within(&pair(2.01), 20, 6.029_644_863_572, 2e-8);
}

#[test]
fn one_cap_converges_as_the_inverse_fourth_power_of_the_degree() {
    for (chord, exact, at_20) in [
        (0.1, 0.444_558_097_295_758_1, 1.5e-7),
        (1.0, 6.235_557_390_461_658, 1.5e-6),
        (1.9, 12.275_868_866_182_68, 5e-6),
    ] {
        let [coarse, fine] = [14, 20].map(|degree| error(&cap(chord), degree, exact));
        let order = (coarse / fine).ln() / f64::ln(22.0 / 16.0);
        assert!(fine < at_20, "chord {chord}: {fine:e}");
        assert!((order - 4.0).abs() < 0.4, "chord {chord}: order {order}");
    }
}

#[test]
fn several_caps_converge_as_one_does() {
    let octahedron = Layout::new(Kind::Platonic).count(6).radius(0.3);
    let fibonacci = layout::fibonacci(21, 0.1).unwrap();
    let close = antipodal(1.238_187_898_619_668);
    assert_within(&close, 10, 12.065_911_035_700_502, 1e-5);
    assert_within(
        &octahedron.generate().unwrap(),
        10,
        6.928_453_389_424_864,
        4e-6,
    );
    assert_within(&fibonacci, 6, 6.327_968_138_567_847, 5e-6);
}

#[test]
fn the_interior_kernel_gives_the_escape_time() {
    let time = escape(&cap(0.1), &paper(10)).unwrap().mean_time();
    assert!((time / 10.895_759_340_183_23 - 1.0).abs() < 2e-6, "{time}");
}

#[test]
fn extreme_sizes_reach_their_limits() {
    assert_within(&pair(1e40), 2, 8.0, 1e-12);
    assert_within(&cap(1e-40), 2, 4e-40, 1e-12);
    let flat = caps(&[[0.0, 0.0, 1.0], [4e-12, 0.0, 1.0]], 1e-12);
    assert_within(&flat, 8, 1e-12 * PAIR_FLUX, 1e-10);
    assert_within(&cap(2.0 - 1e-13), 10, 4.0 * PI, 1e-6);
}

#[test]
fn each_pore_gets_its_own_flux_in_the_inputs_unit() {
    let row = [[0.0, 0.0], [-3.0, 0.0], [3.0, 0.0]];
    let capture = solve(&discs(&row, 1.0), &paper(4)).unwrap();
    let &[middle, left, right] = capture.pore_flux() else {
        panic!("three pores have three fluxes");
    };
    assert!(middle < left && (left / right - 1.0).abs() < 1e-12);
    assert_eq!(capture.diagnostics().unknowns(), 3 * 15);

    let large = PoreSet::sphere(7.0, vec![Pore::new([0.0, 7.0, 0.0], 0.7)]).unwrap();
    assert_within(&large, 6, 7.0 * 0.444_558_097_295_758_1, 1e-5);
}

#[test]
fn what_the_scheme_cannot_do_is_refused() {
    let unequal = [(0.0, 1.0), (4.0, 1.001)].map(|(x, a)| Pore::new([x, 0.0, 0.0], a));
    let unequal = PoreSet::plane(unequal.to_vec()).unwrap();
    let cell = PoreSet::periodic(Lattice::square(4.0).unwrap(), unequal.pores()[..1].to_vec());
    let promise = Options::default().method(Method::Paper).tolerance(1e-6);
    for (refusal, limit) in [
        (solve(&unequal, &paper(2)).err(), PaperLimit::UnequalRadii),
        (
            lattice(&cell.unwrap(), &paper(2)).err(),
            PaperLimit::Periodic,
        ),
        (
            solve(&pair(4.0), &paper(2).source([0.0, 0.0, 1.0])).err(),
            PaperLimit::Points,
        ),
        (solve(&pair(4.0), &promise).err(), PaperLimit::Tolerance),
    ] {
        assert_eq!(refusal, Some(SolveError::Paper(limit)));
    }
    let too_high = solve(&pair(4.0), &paper(41));
    assert!(matches!(
        too_high,
        Err(SolveError::BadDegree { highest: 40, .. })
    ));

    let nucleus = layout::fibonacci(2001, 0.00625).unwrap();
    let refusal = solve(&nucleus, &paper(6).memory_limit(16 << 30)).unwrap_err();
    assert!(refusal.to_string().contains("25.1 GB"), "{refusal}");
}
