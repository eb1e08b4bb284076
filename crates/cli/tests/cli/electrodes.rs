//! Voltammetry and impedance in SI, against the limiting laws.

use std::f64::consts::PI;

use crate::support::{Folder, all_near, close, column, json, numbers, run};

const FARADAY: f64 = 96_485.332_12;
const THERMAL: f64 = 8.314_462_618 * 298.15 / FARADAY;
const D: f64 = 7e-10;

const MICRODISC: &str = "x [um],y [um],radius [um]\n0,0,5\n";
/// Too large to feel its rim.
const PLATE: &str = "x [m],y [m],radius [m]\n0,0,10\n";
const COUPLE: &str = "--diffusivity 7e-6cm2/s --oxidized 1mM";
const SCAN: &str = "--potentials 0.3V,-300mV,0.3V --scan-rate 100mV/s";

#[test]
fn a_fast_scan_has_randles_and_sevciks_peak_for_either_form() {
    for (flags, electrons, sign) in [
        ("--oxidized 2mM --potentials 0.6V,-0.1V", 1.0, -1.0),
        (
            "--reduced 2mM --potentials -0.1V,0.6V --electrons 2",
            2.0,
            1.0,
        ),
    ] {
        let command = "voltammetry --diffusivity 7e-6cm2/s --scan-rate 1V/s --formal-potential 250mV --time-tol 1e-4";
        let scan = json(PLATE, &format!("{command} {flags}"));
        let thermal = THERMAL / electrons;
        let peak = 0.446_295 * electrons * FARADAY * PI * 100.0 * 2.0 * (D / thermal).sqrt();
        close(&scan["peaks"][0]["current"], sign * peak, 1e-4);
        close(
            &scan["peaks"][0]["potential"],
            0.25 + sign * 1.109 * thermal,
            5e-4,
        );
        assert_eq!(scan["regime"], "planar_at_each_disc");
    }
}

/// A start inside the wave's foot adds its Cottrell current, which at the peak is a known small share.
#[test]
fn a_peak_is_not_the_spike_at_the_start_and_does_not_depend_on_the_rows() {
    let peak = -0.446_295 * FARADAY * PI * 100.0 * (0.1 * D / THERMAL).sqrt();
    for (scan, tolerance) in [
        ("0.3V,-0.3V,0.3V --step 1V", 3e-4),
        ("0.1V,-0.3V,0.3V", 5e-3),
        ("0.1V,-0.3V,0.3V --step 0.1mV", 5e-3),
    ] {
        let flags = format!("voltammetry {COUPLE} --scan-rate 0.1V/s --potentials {scan}");
        close(&json(PLATE, &flags)["peaks"][0]["current"], peak, tolerance);
    }
    let past = "--potentials -0.2V,-0.4V --scan-rate 1V/s";
    run(PLATE, &format!("voltammetry {COUPLE} {past}"))
        .reports(&["between -400.0 mV and -200.0 mV", "none; the largest"]);
    run(PLATE, &format!("voltammetry {SCAN} --concentration 1mM")).refuses(&["--oxidized"]);
}

#[test]
fn a_slow_scan_is_the_steady_wave_which_unequal_diffusivities_shift() {
    let flags = "--potentials 0.3V,-0.3V --scan-rate 1e-9V/s --reduced-diffusivity 14e-6cm2/s --temperature 37C";
    let scan = json(MICRODISC, &format!("voltammetry {COUPLE} {flags}"));
    let limit = -4.0 * FARADAY * D * 5e-6;
    close(&scan["limiting_current"], limit, 1e-5);
    let wave =
        |potential: &f64| limit / (1.0 + 0.5 * (potential / (THERMAL * 310.15 / 298.15)).exp());
    let expected: Vec<f64> = numbers(&scan["potential"]).iter().map(wave).collect();
    all_near(&numbers(&scan["current"]), &expected, -1e-3 * limit);
    assert_eq!(
        (expected.len(), &scan["potential"][0]),
        (600, &0.299.into())
    );
    assert!(scan["peaks"] == serde_json::json!([]) && scan["regime"] == "radial");
}

#[test]
fn a_jump_in_a_recess_follows_cottrells_law_and_a_lattice_is_per_area() {
    let folder =
        Folder::with(MICRODISC).and("step.csv", "t/ms,E/mV\n5,400\n5,-400\n6,-400\n9,-400\n");
    let flags = format!("{COUPLE} --depth 20um --waveform step.csv --curve -");
    let cottrell = [0.0, 1e-3, 4e-3].map(|time: f64| {
        if time == 0.0 {
            0.0
        } else {
            -FARADAY * (D / (PI * time)).sqrt()
        }
    });
    let disc = folder
        .run(&format!("voltammetry pores.csv {flags}"))
        .exits(0)
        .out;
    assert_eq!(column(&disc, "time"), [0.005, 0.006, 0.009]);
    let area = PI * 25e-12;
    all_near(
        &column(&disc, "current"),
        &cottrell.map(|own| own * area),
        -1e-3 * cottrell[1] * area,
    );
    for pores in [
        "--lattice square --radius 5um --pitch 40um",
        "pores.csv --cell 40,0,0,40",
    ] {
        let cell = folder
            .run(&format!("voltammetry {pores} {flags}"))
            .exits(0)
            .out;
        let share = area / 16e-10;
        all_near(
            &column(&cell, "current_density"),
            &cottrell.map(|own| own * share),
            -1e-3 * cottrell[1] * share,
        );
    }
}

#[test]
fn a_spectrum_is_warburgs_line_beyond_the_charge_transfer_resistance() {
    let flags = "--reduced 4mM --standard-rate 0.01cm/s --frequencies 1Hz..10kHz:5";
    let spectrum = json(PLATE, &format!("impedance {COUPLE} {flags}"));
    let unit = THERMAL / (FARADAY * PI * 100.0);
    let transfer = unit / (1e-4 * 2.0);
    close(&spectrum["charge_transfer_resistance"], transfer, 1e-9);
    for (row, frequency) in numbers(&spectrum["frequency"]).into_iter().enumerate() {
        let warburg = unit * 1.25 / (4.0 * PI * frequency * D).sqrt();
        let found = ["real", "imaginary"].map(|part| numbers(&spectrum[part])[row]);
        all_near(
            &found,
            &[transfer + warburg, -warburg],
            1e-3 * (transfer + warburg),
        );
    }
}

#[test]
fn the_regime_follows_the_scan_rate() {
    let folder = Folder::empty();
    folder
        .run("layout hexagonal --count 331 --radius 5um --pitch 50um -o pores.csv")
        .exits(0);
    for (rate, regime) in [
        (100.0, "planar at each disc"),
        (1.0, "radial at"),
        (0.05, "overlapping:"),
        (0.002, "planar over the array"),
    ] {
        folder
            .run(&format!("voltammetry pores.csv {COUPLE} --potentials 0.2V,-0.2V --scan-rate {rate}V/s --time-tol 1e-2"))
            .reports(&[regime]);
    }
}

#[test]
fn a_tolerance_out_of_reach_gives_the_best_result_and_status_3() {
    let missed = run(
        MICRODISC,
        &format!("voltammetry {COUPLE} {SCAN} --time-tol 1e-9 --json"),
    )
    .exits(3);
    let scan = missed.tells(&["was not reached"]).json();
    assert!(scan["converged"] == false && scan["error_estimate"].as_f64().unwrap() < 1e-4);
}

#[test]
fn both_are_drawn() {
    let folder = Folder::with(MICRODISC);
    folder
        .run(&format!(
            "voltammetry pores.csv {COUPLE} {SCAN} --curve scan.svg"
        ))
        .exits(0);
    folder
        .run(&format!(
            "impedance pores.csv {COUPLE} --reduced 1mM --frequencies 1Hz..1kHz --curve z.svg"
        ))
        .exits(0);
    crate::support::holds(&folder.read("scan.svg"), &["potential (V)", "current (nA)"]);
    crate::support::holds(
        &folder.read("z.svg"),
        &["Nyquist", "Bode", "real part (MΩ)"],
    );
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let folder = Folder::with(MICRODISC)
        .and("bare.csv", "x,y,radius\n0,0,1\n")
        .and("back.csv", "time [s],potential [V]\n0,0\n2,0.1\n1,0.2\n")
        .and("unitless.csv", "time [s],potential\n0,0\n1,0.1\n");
    for (flags, cause) in [
        (
            format!("pores.csv {COUPLE} --potentials 0.3,-0.3 --scan-rate 1V/s"),
            "no unit",
        ),
        (
            format!("pores.csv {COUPLE} --potentials 0.3V,-0.3V --scan-rate 0V/s"),
            "above zero",
        ),
        (
            format!("pores.csv {COUPLE} --potentials 300V,0V --scan-rate 1V/s"),
            "Check its unit",
        ),
        (
            format!("pores.csv {COUPLE} --waveform back.csv"),
            "line 4: the time runs backwards",
        ),
        (
            format!("pores.csv {COUPLE} --waveform unitless.csv"),
            "has no unit",
        ),
        (
            format!("pores.csv {COUPLE} {SCAN} --step 0V"),
            "--step must be above zero",
        ),
        (
            format!("pores.csv {COUPLE} {SCAN} --standard-rate 0.01"),
            "--standard-rate has none",
        ),
        (
            format!("pores.csv {COUPLE} {SCAN} --aspect 2"),
            "only for discs",
        ),
        (format!("pores.csv {COUPLE}"), "give a scan"),
        (
            format!("pores.csv --diffusivity 7e-6cm2/s --oxidized 0 {SCAN}"),
            "nothing to react",
        ),
        (format!("bare.csv {COUPLE} {SCAN}"), "lengths have none"),
    ] {
        folder
            .run(&format!("voltammetry {flags}"))
            .refuses(&[cause]);
    }
    folder
        .run(&format!("impedance pores.csv {COUPLE} --frequencies 1Hz"))
        .refuses(&["both forms"]);
}

#[test]
fn a_hexagonal_array_fills_its_rings_at_the_pitch() {
    let table = Folder::empty()
        .run("layout hexagonal --count 19 --radius 1 --pitch 10")
        .exits(0)
        .out;
    let distances = column(&table, "x")
        .into_iter()
        .zip(column(&table, "y"))
        .map(|(x, y)| x.hypot(y));
    let mut distances: Vec<f64> = distances.collect();
    distances.sort_by(f64::total_cmp);
    all_near(
        &distances,
        &[
            vec![0.0],
            vec![10.0; 6],
            vec![300_f64.sqrt(); 6],
            vec![20.0; 6],
        ]
        .concat(),
        1e-12,
    );
}

#[test]
fn a_study_keeps_the_current_at_each_of_its_times() {
    let study = "command = 'solve'\nfiles = ['pores.csv']\ndiffusivity = '7e-6cm2/s'\nconcentration = ['1mM', '2mM']\nelectrons = 2\ndepth = '50um'\ntimes = '1ms..100ms:3'\n";
    let folder = Folder::with(MICRODISC).and("study.toml", study);
    folder.run("sweep study.toml --out results").exits(0);
    let summary = folder
        .run("sweep study.toml --out results --summary")
        .reports(&["current"])
        .out;
    let cottrell = [1.0, 2.0].map(|molar| {
        [1e-3, 1e-2, 1e-1].map(|time| 2.0 * FARADAY * molar * 25e-12 * (PI * D / time).sqrt())
    });
    let ratios = column(&summary, "mean")
        .into_iter()
        .zip(cottrell.concat())
        .map(|(mean, law)| mean / law);
    all_near(&Vec::from_iter(ratios), &[1.0; 6], 1e-4);
}
