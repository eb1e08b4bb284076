//! Decay and time, against the separate solver's values in `time.jsonl` of the solver's tests.

use std::f64::consts::{FRAC_2_PI, PI};

use serde_json::{Value, from_value};

use crate::support::{Folder, all_near, close, column, json, run};

const DISC: &str = "x,y,radius\n0,0,1\n";
const PAIR: &str = "x,y,radius\n0,0,1\n3,0,0.6\n";
const CAP: &str = "x,y,z,radius\n0,0,1,0.3\n";
/// At the times 0.1, 1 and 10.
const DISC_FLUX: [f64; 3] = [8.990_948_743, 5.463_454_722, 4.455_210_263];

fn list(result: &Value, key: &str) -> Vec<f64> {
    from_value(result["transient"][key].clone()).unwrap()
}

fn over(values: &[f64], unit: f64) -> Vec<f64> {
    values.iter().map(|value| value / unit).collect()
}

#[test]
fn a_disc_in_units_gives_its_flux_rate_and_current() {
    // Here a²/D is 10 ms.
    let flags =
        "--scale 2um --diffusivity 400um2/s --concentration 1mM --electrons 2 --times 1ms..0.1s:3";
    let result = json(DISC, &format!("solve {flags}"));
    assert_eq!(list(&result, "times"), [1e-3, 1e-2, 0.1]);
    close(&result["flux"], 4.0 * 8e-16, 1e-8);
    for (key, unit) in [
        ("flux", 1.0),
        ("rate", 6.022_140_76e23),
        ("current", 2.0 * 96_485.332_12),
    ] {
        all_near(&over(&list(&result, key), unit * 8e-16), &DISC_FLUX, 4e-4);
    }
    assert_eq!(result["transient"]["converged"], true);
    assert!(result["transient"]["error_estimate"].as_f64().unwrap() < 1e-4);
    assert!(result["transient"]["settling_time"].is_null());
}

#[test]
fn a_source_an_escape_and_a_lattice_have_their_lists() {
    let source = json(
        PAIR,
        "solve --source 2,1,2 --times 30,0.3,3,3 --diffusivity 1",
    );
    all_near(
        &list(&source, "captured_by"),
        &[0.001_195_4, 0.124_422_1, 0.249_517_2],
        1e-4,
    );
    assert_eq!(list(&source, "capture_density").len(), 3);

    let escape = json(
        CAP,
        "escape --sphere-radius 1 --sphere-centre 0,0,0 --diffusivity 2 --times 0.5,1.5,5 --start 0,0,0",
    );
    all_near(
        &list(&escape, "survival"),
        &[0.740_632_3, 0.425_411_1, 0.061_111_8],
        1e-4,
    );
    // By then one mode is left.
    let rate = (0.425_411_1_f64 / 0.061_111_8).ln() / 3.5;
    all_near(
        &list(&escape, "escape_density")[1..],
        &[rate * 0.425_411_1, rate * 0.061_111_8],
        1e-3,
    );
    close(
        &escape["transient"]["median_time"],
        1.5 - (0.5 / 0.425_411_1_f64).ln() / rate,
        1e-3,
    );
    assert_eq!(list(&escape, "survival_from_start").len(), 3);

    let flags =
        "--radius 0.25mm --spacing 1mm --diffusivity 1mm2/s --concentration 1mM --electrons 1";
    let lattice = Folder::empty()
        .run(&format!(
            "lattice --lattice square {flags} --times 30ms,3s --json"
        ))
        .json();
    for (key, unit) in [("flux_per_area", 1e-3), ("current_density", 96.485_332_12)] {
        all_near(
            &over(&list(&lattice, key), unit),
            &[1.528_673_1, 0.317_203_6],
            1e-4,
        );
    }
}

#[test]
fn a_loose_steady_tolerance_leaves_the_curve_its_own() {
    let array = include_str!("../repository/examples/electrodes.csv");
    let solve = "solve --diffusivity 7e-6cm2/s --source 0,0,100";
    let in_the_end = json(array, solve)["capture_probability"].as_f64().unwrap();
    let loose = json(array, &format!("{solve} --times 1e14s --tol 0.1"));
    all_near(&list(&loose, "captured_by"), &[in_the_end], 1e-4);
    close(&loose["capture_probability"], in_the_end, 0.05);
}

#[test]
fn many_times_meet_the_tolerance_as_few_do() {
    run(
        DISC,
        "solve --source 0,0,2 --times 1e-4..1e4:4001 --time-tol 1e-5",
    )
    .exits(0);
}

#[test]
fn a_time_of_note_that_is_missing_says_why() {
    run(DISC, "solve --source 0,0,200 --times 0.1,1")
        .exits(0)
        .reports(&["after the last of these times", "a smaller --time-tol"]);
    // The flux settles at 12.9, and half of the captures from this source take about 1.
    for (times, side) in [
        ("1e3,1e4", "before the first"),
        ("0.01,0.02", "after the last"),
    ] {
        let report = run(DISC, &format!("solve --source 0,0,1 --times {times}")).out;
        assert_eq!(report.matches(side).count(), 2, "{report}");
        run(
            CAP,
            &format!("escape --sphere-radius 1 --sphere-centre 0,0,0 --times {times}"),
        )
        .reports(&[side]);
    }
}

#[test]
fn a_slow_escape_has_its_density_from_the_earliest_time() {
    // Early on, the flux is Cottrell's and the rim's. Later it is the steady one of a small cap.
    let radius = 0.005;
    let volume = 4.0 / 3.0 * PI;
    let cap = format!("x,y,z,radius\n0,0,1,{radius}\n");
    let escape = "escape --sphere-radius 1 --sphere-centre 0,0,0 --times 2.5e-9,2.5e-8,0.01";
    for tolerance in [1e-3, 1e-4, 1e-5] {
        let result = json(&cap, &format!("{escape} --time-tol {tolerance}"));
        let early = |t: f64| PI * radius * (radius / (PI * t).sqrt() + 1.0) / volume;
        let truths = [early(2.5e-9), early(2.5e-8), 4.0 * radius / volume];
        let densities = list(&result, "escape_density");
        let ratios: Vec<f64> = densities.iter().zip(truths).map(|(a, b)| a / b).collect();
        all_near(&ratios, &[1.0; 3], 0.02);
    }
}

#[test]
fn a_density_has_no_peak_before_a_particle_can_arrive() {
    // From afar a disc is a sphere of radius 2/π, for which the density is known.
    for height in [30.0, 3000.0] {
        let radius = FRAC_2_PI;
        let gap = height - FRAC_2_PI;
        let result = json(
            DISC,
            &format!("solve --source 0,0,{height} --times 1e-4..1e8"),
        );
        let exact = |t: f64| {
            radius / height * gap / (4.0 * PI * t.powi(3)).sqrt() * (-gap * gap / (4.0 * t)).exp()
        };
        let exacts: Vec<f64> = list(&result, "times").into_iter().map(exact).collect();
        let peak = exact(gap * gap / 6.0);
        // Ten to a decade.
        assert_eq!(exacts.len(), 121);
        all_near(&list(&result, "capture_density"), &exacts, 0.02 * peak);
    }
}

#[test]
fn the_report_has_a_short_table_and_the_curve_files_have_everything() {
    let folder = Folder::empty().and("disc.csv", DISC);
    let run = folder
        .run("solve disc.csv --times 0.01..1000 --curve a.csv --curve a.svg --curve a.png")
        .exits(0);
    // Late on, the flux is 4 (1 + 2/√(π³t)).
    let report = run
        .reports(&["Time", "8.99", "Settles", "12.9, to within 10%"])
        .out;
    assert!(report.lines().count() < 35, "{report}");
    assert_eq!(column(&folder.read("a.csv"), "time").len(), 51);
    assert!(folder.read("a.svg").contains("Cottrell") && folder.path("a.png").exists());

    let printed = folder
        .run("solve disc.csv --times 0.1,1,10 --curve -")
        .exits(0)
        .tells(&["Capacitance"])
        .out;
    all_near(&column(&printed, "flux"), &DISC_FLUX, 4e-4);
}

#[test]
fn a_missed_tolerance_in_time_is_status_3() {
    let run = run(DISC, "solve --times 1 --time-tol 1e-10 --json")
        .exits(3)
        .tells(&["tolerance in time", "--time-tol"]);
    assert_eq!(
        [
            &run.json()["converged"],
            &run.json()["transient"]["converged"]
        ],
        [true, false]
    );
}

#[test]
fn bad_times_and_companions_are_refused_by_name() {
    for (flags, named) in [
        ("--times=", "expected times"),
        ("--times 1,,2", "expected times"),
        ("--times 0,1", "above zero"),
        ("--times -1", "above zero"),
        ("--times 5..1", "end after"),
        ("--times 1..5:1", "2 or more"),
        ("--times 1..5:1000000", "at most 10,000"),
        ("--times 1..5s", "every time a unit"),
        ("--times 1s", "lengths have none"),
        (
            "--times 1 --scale 1um --diffusivity 1um2/s",
            "--times has none",
        ),
        ("--times 1s --scale 1um", "--diffusivity"),
        ("--times 1e-5..1", "Start at 0.0001000"),
        ("--times 1 --thickness 1", "--thickness"),
        ("--times 1 --decay-rate 1", "--decay-rate"),
        ("--times 1 --degree 4", "--degree"),
        ("--times 1 --group-by x", "--where"),
        ("--times 1 --curve a.pdf", ".svg"),
        ("--times 1 --curve - --json", "share standard output"),
        (
            "--times 1 --curve a.csv --per-pore a.csv",
            "different names",
        ),
        ("--curve a.csv", "--times"),
        ("--decay-rate -1", "zero or more"),
        ("--decay-rate 1e9", "at most 1e7"),
        ("--decay-rate 1 --thickness 1", "--thickness"),
    ] {
        run(DISC, &format!("solve {flags}")).refuses(&[named]);
    }
}

#[test]
fn decay_is_a_flag_of_solve_and_field_and_a_key_of_a_study() {
    let trio = "x,y,radius\n0,0,1\n2.1,0.3,0.6\n-0.5,2.6,0.8\n";
    close(
        &json(
            trio,
            "solve --scale 1um --diffusivity 10um2/s --decay-rate 7/s",
        )["flux"],
        12.973_649_635e-17,
        1e-8,
    );

    let folder = Folder::empty()
        .and("trio.csv", trio)
        .and("at.csv", "x,y,z\n1,1,1\n");
    let field = folder
        .run("field trio.csv --at at.csv --decay-rate 0.7 --json")
        .json();
    let source = folder
        .run("solve trio.csv --source 1,1,1 --decay-rate 0.7 --json")
        .json();
    close(
        &field["capture_probability"][0],
        source["capture_probability"].as_f64().unwrap(),
        1e-5,
    );

    let folder = folder.and(
        "study.toml",
        "command = 'solve'\nfiles = ['trio.csv']\ndecay-rate = 0.7\n",
    );
    folder.run("sweep study.toml --out results").exits(0);
    folder
        .run("sweep study.toml --out results --summary")
        .exits(0)
        .reports(&["12.97"]);

    let cap = json(
        CAP,
        "solve --sphere-radius 1 --sphere-centre 0,0,0 --decay-rate 5",
    );
    assert!(
        cap["kappa"].is_null() && cap["absorber_share"].is_null() && cap.get("kappa").is_some()
    );
}
