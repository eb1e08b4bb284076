use poreflux::{Capture, Depth, Limit, Optional, Problem, Property, Reading, Shortfall, Warning};

use crate::{TWO_DISCS_FLUX, assert_close, read, two_discs};

#[test]
fn a_result_has_units_and_its_json_reads_back_with_null_apart_from_absent() {
    let pores = read(
        "x,y,radius\n0,0,1\n4,0,1\n",
        &Reading::new().scale("1um".parse().unwrap()),
    );
    let problem = Problem::new(&pores).concentration("2/um3".parse().unwrap());
    let unknown = problem.solve().unwrap();
    assert_eq!(
        [unknown.total.rate, unknown.total.kappa],
        [Optional::Unknown, Optional::Absent]
    );
    let known = problem.diffusivity("3um2/s".parse().unwrap());
    let rate = known.solve().unwrap().total.rate;
    assert_close(rate.value().unwrap(), 6.0 * TWO_DISCS_FLUX, 1e-8);

    let in_time = known.clone().times("1s".parse().unwrap()).solve().unwrap();
    let deep = known
        .depth(Depth::each(&[0.0, 1.0], "um").unwrap())
        .solve()
        .unwrap();
    assert_eq!(deep.conditions.depth, Some(Property::PerPore));
    for report in [unknown, in_time, deep] {
        let stored: Capture =
            serde_json::from_str(&serde_json::to_string(&report).unwrap()).unwrap();
        assert_eq!(
            (&stored.total, &stored.conditions),
            (&report.total, &report.conditions)
        );
        assert_eq!(
            serde_json::to_value(stored).unwrap(),
            serde_json::to_value(&*report).unwrap()
        );
    }
}

#[test]
fn one_verdict_gives_the_digits_and_their_limit() {
    let verdict = |problem: Problem| problem.solve().unwrap().verdict().clone();
    let loose = verdict(Problem::new(&two_discs()).tolerance(1e-4));
    assert!(
        (4..=5).contains(&loose.digits) && loose.limit == Limit::Solver && loose.meets_tolerance()
    );
    assert_eq!(
        verdict(
            Problem::new(&two_discs())
                .degree(2)
                .method(poreflux::Method::Paper)
        )
        .limit,
        Limit::Unchecked
    );
    let slit = verdict(Problem::new(&read(
        "x,y,major,minor\n0,0,10,1\n",
        &Reading::new(),
    )));
    assert!(
        slit.digits == 0 && matches!(slit.limit, Limit::Geometry(_)),
        "{slit:?}"
    );
}

#[test]
fn a_missed_tolerance_names_its_rows() {
    let touching = read("x,y,radius\n0,0,1\n50,0,1\n2,0,1\n", &Reading::new());
    let report = Problem::new(&touching).tolerance(1e-12).solve().unwrap();
    assert!(matches!(
        report.verdict().shortfall,
        Some(Shortfall::ClosePair { .. })
    ));
    match report.warnings() {
        [Warning::Tolerance { place, .. }] => assert_eq!(place.rows(), [2, 4]),
        others => panic!("{others:?}"),
    }
}
