//! The formulas against the paper's own form of them, published constants and fluxes from an
//! independent solver. Their orders are tested against this project's solver in `xtask`.

use std::f64::consts::PI;
use std::ops::ControlFlow;

use poreflux_asymptotics::*;
use poreflux_geometry::{Lattice, Pore, PoreSet, layout};

fn discs(rows: &[[f64; 3]]) -> PoreSet {
    PoreSet::plane(
        rows.iter()
            .map(|&[x, y, a]| Pore::new([x, y, 0.0], a))
            .collect(),
    )
    .unwrap()
}

fn scaled(pores: &PoreSet, scale: f64) -> PoreSet {
    let grow = |pore: &Pore| Pore::new(pore.centre.map(|x| x * scale), pore.radius * scale);
    PoreSet::sphere(scale, pores.pores().iter().map(grow).collect()).unwrap()
}

fn names(survey: &Survey) -> Vec<&str> {
    survey.entries().iter().map(|entry| entry.name).collect()
}

#[track_caller]
fn assert_within(estimate: Estimate, expected: f64, tolerance: f64) {
    let error = estimate.value() / expected - 1.0;
    assert!(error.abs() <= tolerance, "{estimate:?} is off by {error:e}");
}

#[test]
fn long_pair_sums_report_their_share_and_can_be_ended() {
    // Equal discs on a line, of which n − k pairs are k apart.
    let count = 5000;
    let radius = 0.01;
    let row = discs(&Vec::from_iter(
        (0..count).map(|k| [f64::from(k), 0.0, radius]),
    ));
    let pairs: f64 = (1..count)
        .map(|k| f64::from(count - k) / f64::from(k))
        .sum();
    let expected = 4.0 * radius * f64::from(count) - 16.0 / PI * radius * radius * pairs;

    let thread = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    let until = |end: f64| {
        let mut shares = Vec::new();
        let follow = |share| {
            shares.push(share);
            match share > end {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let survey = thread.install(|| Survey::of_pores_followed(&row, PairSums::Always, follow));
        (survey.unwrap().continue_value(), shares)
    };
    let (survey, shares) = until(1.0);
    assert_within(survey.unwrap().entries()[1].estimate, expected, 1e-12);
    assert!(shares.len() > 2 && shares.is_sorted(), "{shares:?}");
    assert_eq!(until(0.0), (None, shares[..2].to_vec()));
}

#[test]
fn the_factored_planar_sums_equal_the_double_and_triple_sums() {
    let rows = [
        [0.0, 0.0, 0.3],
        [4.0, 1.0, 0.1],
        [-2.0, 5.0, 0.5],
        [1.0, -3.0, 0.2_f64],
    ];
    let distance = |j: usize, k: usize| (rows[j][0] - rows[k][0]).hypot(rows[j][1] - rows[k][1]);
    let others = |j: usize| (0..rows.len()).filter(move |&k| k != j);
    let mut sums = [0.0; 3];
    for j in 0..rows.len() {
        sums[0] += 4.0 * rows[j][2];
        for k in others(j) {
            let pair = rows[j][2] * rows[k][2] / distance(j, k);
            sums[1] -= 8.0 / PI * pair;
            sums[2] += others(j)
                .map(|i| 16.0 / (PI * PI) * pair * rows[i][2] / distance(j, i))
                .sum::<f64>();
        }
    }
    for terms in [Terms::One, Terms::Two, Terms::Three] {
        let expected = sums[..terms as usize].iter().sum();
        assert_within(
            planar_expansion(&discs(&rows), terms).unwrap(),
            expected,
            1e-15,
        );
    }
}

#[test]
fn strieders_series_has_its_sixth_order_remainder() {
    let remainder = 7.519_863_032_550_734 - strieder(1.0, 10.0).unwrap().value();
    assert!((remainder / 12.7e-6 - 1.0).abs() < 0.15, "{remainder:e}");
    assert_within(
        strieder(3e-9, 6.03e-9).unwrap(),
        3e-9 * 6.029_644_863_572,
        0.05,
    );
}

#[test]
fn the_nucleus_has_the_papers_error_only_with_the_corrected_logarithm() {
    let coverage = Coverage::new(2001, 0.006_322_974_774_186_79, 1.0).unwrap();
    let flux = 10.483_328_302;
    let percent = |estimate: Estimate| 100.0 * (estimate.value() / flux - 1.0).abs();
    assert!((percent(homogenized(&coverage)) - 0.342).abs() < 5e-4);
    assert!((percent(homogenized_as_printed(&coverage)) - 0.202).abs() < 5e-4);
    assert!(berg_purcell(&coverage).in_range() && percent(berg_purcell(&coverage)) < 5.0);
}

#[test]
fn one_small_cap_matches_the_independent_solver() {
    assert_within(
        single_cap(0.01, 1.0, Terms::Three).unwrap(),
        0.040_701_690_074_873_45,
        1e-7,
    );
    let cap = PoreSet::sphere(1.0, vec![Pore::new([0.0, 0.0, 1.0], 0.1)]).unwrap();
    assert_within(
        escape_time(&cap).unwrap(),
        10.895_759_340_183_23,
        0.15 * 0.1 * 0.1,
    );
}

#[test]
fn fluxes_scale_with_length_and_times_with_its_square() {
    let unit = layout::fibonacci(21, 0.01).unwrap();
    let survey = |pores: &PoreSet| Survey::of_pores(pores, PairSums::Always).unwrap();
    for scale in [1e-30, 1e-9, 1e9, 1e30] {
        let pores = scaled(&unit, scale);
        let [found, wanted] = [&pores, &unit].map(survey);
        assert!(!wanted.entries().is_empty() && found.entries().len() == wanted.entries().len());
        for (entry, expected) in found.entries().iter().zip(wanted.entries()) {
            assert_within(entry.estimate, scale * expected.estimate.value(), 1e-14);
            assert_eq!(entry.estimate.in_range(), expected.estimate.in_range());
        }
        let expected = scale * scale * escape_time(&unit).unwrap().value();
        assert_within(escape_time(&pores).unwrap(), expected, 1e-14);
    }
}

#[test]
fn lattice_constants_match_the_published_sums_in_any_basis() {
    let skewed_square = Lattice::new([3.0, 0.0], [3000.0, 3.0]).unwrap();
    let hexagonal = Lattice::hexagonal(1e-7).unwrap();
    // Σ |R|⁻³ at unit spacing is 4ζ(3/2)β(3/2) and 6ζ(3/2)L(3/2).
    let cases = [
        (skewed_square, 1.400875, 9.033_621_683),
        (hexagonal, 1.408334, 11.034_175_73 * 0.75_f64.powf(0.75)),
    ];
    for (lattice, c, cubes) in cases {
        let dilute = DiluteLattice::new(&lattice);
        assert!((dilute.c() - c).abs() < 5e-7, "{}", dilute.c());
        assert!(
            (dilute.b() - 2.0 * cubes / (3.0 * PI.powf(2.5))).abs() < 1e-9,
            "{}",
            dilute.b()
        );
    }
}

#[test]
fn the_dilute_expansion_gains_with_each_term_and_fails_when_dense() {
    let dilute = DiluteLattice::new(&Lattice::square(1.0).unwrap());
    let radius = |sigma: f64| (sigma / PI).sqrt();
    for (terms, error) in [(Terms::One, 0.15), (Terms::Two, 5e-4), (Terms::Three, 1e-6)] {
        assert_within(
            dilute.kappa(radius(0.01), terms).unwrap(),
            0.262_335_206_343_393_8,
            error,
        );
        assert!(!dilute.kappa(radius(0.55), terms).unwrap().in_range());
    }
    let leakage = shoup_szabo(0.01, radius(0.01)).unwrap().value();
    assert_within(
        dilute.kappa(radius(0.01), Terms::One).unwrap(),
        leakage,
        1e-15,
    );
}

#[test]
fn berezhkovskiis_form_takes_its_constants() {
    let form = Berezhkovskii::new(2.0, 8.0, 0.5);
    assert_within(form.kappa(0.25, 1.0 / PI).unwrap(), 1.5 / 0.5625, 1e-15);
    let caveat = form.kappa(0.51, 1.0).unwrap().caveat();
    assert!(matches!(caveat, Some(Caveat::Crowded { limit: 0.5, .. })));
}

#[test]
fn the_fitted_constants_match_the_independent_solver() {
    for (form, radius, kappa, error) in [
        (Berezhkovskii::SQUARE, 0.398_942_28, 11.075_013_9, 0.01),
        (Berezhkovskii::HEXAGONAL, 0.371_257_62, 12.650_421_6, 0.003),
    ] {
        assert_within(form.kappa(0.5, radius).unwrap(), kappa, error);
    }
    let dense = Coverage::new(2001, 0.019_995_002, 1.0).unwrap();
    assert_within(Berezhkovskii::HEXAGONAL.flux(&dense), 12.180_223_6, 1e-3);
}

#[test]
fn a_survey_holds_what_applies_and_marks_what_is_out_of_range() {
    let survey = |pores: &PoreSet| Survey::of_pores(pores, PairSums::WhenQuick).unwrap();
    let pair = survey(&discs(&[[0.0, 0.0, 1.0], [4.0, 0.0, 1.0]]));
    assert_eq!(
        names(&pair),
        [
            "berg_purcell",
            "asymptotic_two_terms",
            "asymptotic",
            "strieder"
        ]
    );
    let verdicts: Vec<bool> = pair
        .entries()
        .iter()
        .map(|e| e.estimate.in_range())
        .collect();
    assert_eq!(verdicts, [false, true, true, true]);

    let nucleus = survey(&layout::fibonacci(2001, 0.00625).unwrap());
    for entry in nucleus.entries() {
        let expected = (entry.name == "asymptotic").then_some(Caveat::NotPositive);
        assert_eq!(entry.estimate.caveat(), expected, "{entry:?}");
    }

    let unequal = vec![
        Pore::new([0.0, 0.0, 1.0], 0.01),
        Pore::new([1.0, 0.0, 0.0], 0.02),
    ];
    let unequal = PoreSet::sphere(1.0, unequal).unwrap();
    assert_eq!(names(&survey(&unequal)), ["berg_purcell"]);
    assert_eq!(sphere_expansion(&unequal), Err(FormulaError::UnequalRadii));
}

#[test]
fn a_large_cluster_skips_the_pair_sums_but_is_still_seen_to_be_one() {
    let whole = layout::fibonacci(100_001, 1e-4).unwrap();
    let half = PoreSet::sphere(1.0, whole.pores()[..50_000].to_vec()).unwrap();
    for (pores, even) in [(whole, true), (half, false)] {
        let survey = Survey::of_pores(&pores, PairSums::WhenQuick).unwrap();
        assert_eq!(survey.skipped(), ["asymptotic"]);
        for entry in survey.entries() {
            let uneven = matches!(entry.estimate.caveat(), Some(Caveat::Arrangement { .. }));
            assert_eq!(
                (entry.estimate.in_range(), uneven),
                (even, !even),
                "{entry:?}"
            );
        }
    }
}

#[test]
fn meaningless_arguments_are_errors() {
    use FormulaError::*;
    for (count, radius, sphere) in [
        (0, 0.1, 1.0),
        (5, f64::NAN, 1.0),
        (5, 0.1, -1.0),
        (5, 1e-300, 1e300),
    ] {
        assert!(matches!(
            Coverage::new(count, radius, sphere),
            Err(NotPositive { .. })
        ));
    }
    assert!(matches!(
        single_cap(4.0, 2.0, Terms::Two),
        Err(ChordTooLong { .. })
    ));
    assert!(matches!(Coverage::new(500, 0.1, 1.0), Err(Overfull { .. })));
    assert!(matches!(shoup_szabo(1.5, 1.0), Err(Overfull { .. })));
    assert!(matches!(strieder(1.0, 1.9), Err(Overlap { .. })));
    let dilute = DiluteLattice::new(&Lattice::square(1.0).unwrap());
    assert!(matches!(
        dilute.kappa(0.51, Terms::Two),
        Err(Overlap { .. })
    ));
    assert!(matches!(
        escape_time(&discs(&[[0.0, 0.0, 1.0]])),
        Err(WrongSurface { .. })
    ));
}
