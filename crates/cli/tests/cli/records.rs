//! Times from a table, and measured data beside a curve.

use std::f64::consts::PI;

use crate::support::{Folder, all_near, close, column, numbers, table};

/// Deep enough to follow Cottrell's law for a tenth of a second.
const STEP: &str =
    "solve pores.csv --depth 100um --diffusivity 7e-6cm2/s --concentration 1mM --electrons 1";

fn folder() -> Folder {
    Folder::with("x [um],y [um],radius [um]\n0,0,5\n")
}

fn cottrell(time: f64) -> f64 {
    96_485.332_12 * 25e-12 * (PI * 7e-10 / time).sqrt()
}

#[test]
fn a_long_record_from_zero_has_a_row_for_each_sample() {
    let times: Vec<f64> = (0..=20_000).map(|row| f64::from(row) / 200.0).collect();
    let folder = folder().and(
        "step.csv",
        table("time/ms,<I>/nA", times.iter().map(|&time| [time, -1.0])),
    );
    let run = folder
        .run(&format!(
            "{STEP} --times step.csv --strict --curve out.csv --json"
        ))
        .exits(0);
    assert!(run.json()["transient"]["current"][0].is_null() && run.err.is_empty());
    let currents = column(&folder.read("out.csv"), "current");
    assert_eq!(currents[0], f64::INFINITY);
    let ratios: Vec<f64> = (1..times.len())
        .map(|row| currents[row] / cottrell(1e-3 * times[row]))
        .collect();
    all_near(&ratios, &vec![1.0; 20_000], 1e-4);
    let reactive = folder
        .run(&format!(
            "{STEP} --reactivity 2um/s --times step.csv --json"
        ))
        .json();
    close(&reactive["transient"]["flux"][0], PI * 25e-12 * 2e-6, 1e-12);
}

#[test]
fn a_record_is_read_rightly_or_with_a_word() {
    for (text, suffix, told) in [
        ("time [ms]\n1\n2\n", "", ""),
        (
            "Oct. 3, 2024\nInit E (V) = 0\n\nTime/sec, Current/A\n\n1e-3, 2e-9\n2e-3, 1e-9\n",
            "",
            "",
        ),
        ("Zeit (ms);Strom (nA)\n1,0;2,5\n2,0;1,5\n", "", ""),
        ("# t_ms current_nA\n1 2\n2 1\n", "", ""),
        ("t\tI\n[ms]\t[nA]\n1\t2\n2\t1\n", "", ""),
        ("a,b\n7,1\n8,2\n", ":'b [ms]'", ""),
        ("0.001\n0.002\n", "", "has no unit"),
        ("time (s)\n0.002\n0.001\n0.002\n", "", "put in order"),
        (
            "Time (s),Corrected time (s)\n0.001,0.1\n0.002,0.2\n",
            "",
            "has such a unit too",
        ),
    ] {
        let folder = folder().and("step.txt", text);
        let run = folder
            .shell(&format!("poreflux {STEP} --json --times step.txt{suffix}"))
            .exits(0)
            .tells(&[told]);
        assert_eq!(
            (
                numbers(&run.json()["transient"]["times"]),
                run.err.is_empty()
            ),
            (vec![1e-3, 2e-3], told.is_empty()),
            "{text}"
        );
        folder
            .shell(&format!(
                "poreflux {STEP} --strict --times step.txt{suffix}"
            ))
            .exits(if told.is_empty() { 0 } else { 2 });
    }
    for (text, cause) in [
        ("time [s]\n-1\n1\n", "line 2: the time is negative"),
        ("time [fortnights],I [nA]\n1,1\n", "no unit of the time"),
        ("a,b\n1,2\n3,4\n", "found no column for the time"),
    ] {
        folder()
            .and("step.txt", text)
            .run(&format!("{STEP} --times step.txt"))
            .refuses(&[cause]);
    }
    folder()
        .run(&format!("{STEP} --times absent.csv"))
        .refuses(&["no such file"]);
}

#[test]
fn residuals_are_taken_at_the_datas_own_times() {
    let rows = [0.0, 0.003, 0.04, 7.0].map(|time| [time, -1e9 * cottrell(time + 1e-30) - 0.5]);
    let folder = folder().and("step.csv", table("t [s],I [nA]", rows));
    let run = folder.run(&format!(
        "{STEP} --times 1ms,100ms --data step.csv --curve step.svg --json"
    ));
    let transient = &run.exits(0).json()["transient"];
    all_near(
        &numbers(&transient["data"]["residual"]),
        &[5e-10; 2],
        1e-4 * cottrell(0.003),
    );
    assert!(transient["data"]["left_out"] == 2 && numbers(&transient["current"]).len() == 2);
    crate::support::holds(&folder.read("step.svg"), &["measured − solved (pA)"]);
    folder
        .run("solve pores.csv --diffusivity 7e-6cm2/s --times 1ms,1s --data step.csv")
        .refuses(&["--electrons"]);
    folder
        .run(&format!("{STEP} --data step.csv"))
        .refuses(&["--times"]);
    folder
        .run(&format!(
            "{STEP} --times 1ms,1s --data step.csv --curve step.csv"
        ))
        .exits(2);
}

#[test]
fn a_measured_scan_goes_sweep_by_sweep_and_its_sign_is_checked() {
    let scan = "voltammetry pores.csv --diffusivity 7e-6cm2/s --oxidized 1mM --potentials 0.2V,-0.2V,0.2V --scan-rate 20V/s";
    let folder = folder();
    let fine = folder
        .run(&format!("{scan} --step 7mV --curve -"))
        .exits(0)
        .out;
    let rows = column(&fine, "potential")
        .into_iter()
        .zip(column(&fine, "current"));
    let folder = folder.and(
        "us.csv",
        table(
            "E (mV vs SCE),i (uA)",
            rows.map(|(e, i)| [1e3 * e, -1e6 * i]),
        ),
    );
    let run = folder
        .run(&format!("{scan} --data us.csv --json"))
        .exits(0)
        .tells(&["was reversed"])
        .json();
    let peak = run["peaks"][0]["current"].as_f64().unwrap();
    assert!(
        run["data"]["rms_residual"].as_f64().unwrap() < -1e-3 * peak
            && run["data"]["left_out"] == 0
    );
}

#[test]
fn a_measured_spectrum_may_have_its_imaginary_part_negated() {
    let spectrum = "impedance pores.csv --diffusivity 7e-6cm2/s --oxidized 1mM --reduced 1mM --frequencies 1Hz..1kHz";
    let folder = folder();
    let own = folder.run(&format!("{spectrum}:4 --curve -")).exits(0).out;
    let [frequency, real, imaginary] =
        ["frequency", "real", "imaginary"].map(|name| column(&own, name));
    let rows = (0..4).map(|row| {
        [
            frequency[row],
            1e-6 * real[row] + 1.0,
            -1e-6 * imaginary[row],
            0.0,
        ]
    });
    let folder = folder.and(
        "z.txt",
        table("freq/Hz,Re(Z)/MOhm,-Im(Z)/MOhm,|Z|/Ohm", rows),
    );
    let data = &folder
        .run(&format!("{spectrum} --data z.txt --strict --json"))
        .exits(0)
        .json()["data"];
    all_near(&numbers(&data["residual"]), &[1e6; 4], 1e-3 * real[0]);
    all_near(
        &numbers(&data["residual_imaginary"]),
        &[0.0; 4],
        1e-3 * real[0],
    );
}
