//! What a study gives.

use std::fs;

use super::{SMALL, assert_close, counts, disc};
use crate::support::Folder;

#[test]
fn each_command_gives_the_statistics_of_its_single_runs() {
    for (command, key, surface, flags) in [
        ("solve", "flux", "sphere", ""),
        ("escape", "mean_escape_time", "sphere", ""),
        ("lattice", "kappa", "periodic", "--cell 1,0,0,1"),
    ] {
        let folder =
            Folder::of_study(&SMALL.replace("\"solve\"", &format!("'{command}'\ndiffusivity = 2")));
        folder
            .sweep("")
            .exits(0)
            .says("6 runs: 0 already there, 6 solved now, 0 failed");
        let summary = folder.summary();
        let runs = folder.sweep("--runs").exits(0).rows();
        assert_eq!((summary.len(), runs.len()), (2, 6));
        for (set, count) in ["3", "5"].into_iter().enumerate() {
            let [a, b, c] = [1, 2, 3].map(|seed| {
                let layout = format!("--surface {surface} --count {count} --seed {seed}");
                folder
                    .run(&format!(
                        "layout random {layout} --area-fraction 0.02 -o one.csv"
                    ))
                    .exits(0);
                let single = folder.run(&format!(
                    "{command} one.csv {flags} --tol 1e-4 --diffusivity 2 --json"
                ));
                let single: serde_json::Value = single.exits(0).out.parse().unwrap();
                let value = single[key].as_f64().unwrap();
                assert_close(&runs[3 * set + seed - 1][key], value, 1e-12);
                value
            });
            let row = &summary[set];
            assert_eq!(
                [&row["count"], &row["quantity"], &row["units"]],
                [count, key, "input"]
            );
            assert_eq!(counts(row), [3, 0, 0, 0]);
            assert_close(&row["mean"], (a + b + c) / 3.0, 1e-12);
            let spread = (a - b).powi(2) + (b - c).powi(2) + (c - a).powi(2);
            assert_close(&row["standard_error"], (spread / 18.0).sqrt(), 1e-8);
        }
    }
}

#[test]
fn files_are_found_beside_the_study_and_read_with_its_flags() {
    let folder = Folder::empty();
    fs::create_dir(folder.path("data")).unwrap();
    folder.put("data/a.csv", &disc(1.0));
    folder.put("data/b.csv", &disc(3.0));
    folder.put(
        "data/study.toml",
        "command = 'solve'\ndiffusivity = '10um2/s'\nfiles = ['a.csv', 'b.csv']\n\
         [input]\nscale = ['25nm', '1um']",
    );
    folder.run("sweep data/study.toml --out results").exits(0);
    let summary = folder
        .run("sweep data/study.toml --out results --summary")
        .exits(0)
        .rows();
    assert_eq!(summary.len(), 2);
    for (row, unit_flux) in summary.iter().zip([1e-18, 4e-17]) {
        assert_eq!(row["units"], "SI");
        assert_close(&row["mean"], 2.0 * unit_flux, 1e-12);
        assert_close(&row["standard_error"], unit_flux, 1e-12);
    }
}

#[test]
fn a_lattice_of_files_takes_its_cell_from_the_study() {
    let cells = "cell = ['1,0,0,1', '1,0,7,1']";
    let folder = Folder::of_study(&format!("command = 'lattice'\n{cells}\nfiles = ['a.csv']"));
    folder.put("a.csv", &disc((0.1 / std::f64::consts::PI).sqrt()));
    folder.sweep("").exits(0);
    let summary = folder.summary();
    assert_eq!(summary.len(), 2);
    for row in summary {
        // The square lattice at 10%, from a separate solver.
        assert_close(&row["mean"], 1.256_177_295_833, 1e-8);
        assert_eq!(row["standard_error"], "");
    }
}

#[test]
fn a_failure_is_recorded_and_tried_again_while_the_others_go_on() {
    let folder =
        Folder::of_study("command = 'solve'\nfiles = ['bad.csv', 'absent.csv', 'good.csv']");
    folder.put("bad.csv", "x,y,radius\n0,0,1\n1,0,1\n");
    folder.put("good.csv", &disc(1.0));
    folder
        .sweep("")
        .exits(1)
        .says("1 solved now, 2 failed")
        .says("lines 2 and 3");
    let summary = folder.sweep("--summary").exits(0).says("2 failed").rows();
    assert_eq!(counts(&summary[0]), [1, 0, 2, 0]);
    assert_close(&summary[0]["mean"], 4.0, 1e-12);
    let runs = folder.sweep("--runs").exits(0).rows();
    assert_eq!(runs[0]["status"], "failed");
    assert!(runs[0]["note"].contains("overlap"), "{runs:?}");

    folder.put("absent.csv", &disc(2.0));
    folder
        .sweep("")
        .exits(1)
        .says("1 already there, 1 solved now, 1 failed");
    folder.put("bad.csv", &disc(3.0));
    folder
        .sweep("")
        .exits(0)
        .says("2 already there, 1 solved now, 0 failed");
    assert_close(&folder.summary()[0]["mean"], 8.0, 1e-12);
}

#[test]
fn a_run_short_of_its_tolerance_stays_out_of_the_mean() {
    let folder = Folder::of_study("command = 'solve'\ntol = [1e-6, 1e-20]\nfiles = ['a.csv']");
    folder.put("a.csv", "x,y,radius\n0,0,1\n10,0,1\n");
    folder
        .sweep("")
        .exits(3)
        .says("2 solved now, 0 failed; 1 short of the tolerance");
    folder.sweep("").exits(3).says("2 already there");
    let summary = folder.summary();
    assert_eq!(
        [counts(&summary[0]), counts(&summary[1])],
        [[1, 0, 0, 0], [0, 0, 0, 1]]
    );
    assert_eq!(summary[1]["mean"], "");
    let short = &folder.sweep("--runs").exits(0).rows()[1];
    assert_eq!(short["status"], "short_of_tolerance");
    assert_close(&short["flux"], 7.519_863_032_551, 1e-11);
}

#[test]
fn a_file_name_reaches_the_csv_as_text() {
    let folder = Folder::of_study("command = 'solve'\nfiles = ['=1+2,\"b\".csv']");
    folder.put("=1+2,\"b\".csv", &disc(1.0));
    folder.sweep("").exits(0);
    assert_eq!(
        folder.sweep("--runs").exits(0).rows()[0]["file"],
        "'=1+2,\"b\".csv"
    );
}

#[test]
fn the_plot_has_a_series_for_each_other_swept_value() {
    let folder = Folder::of_study(&SMALL.replace("0.02", "[0.02, 0.04]"));
    fs::create_dir(folder.path("results")).unwrap();
    folder
        .sweep("--plot means.svg")
        .exits(2)
        .says("nothing to draw");
    folder.sweep("").exits(0);
    folder.sweep("--plot means.svg").exits(0);
    let svg = fs::read_to_string(folder.path("means.svg")).unwrap();
    for label in [
        ">count<",
        ">flux<",
        "area-fraction = 0.02",
        "area-fraction = 0.04",
    ] {
        assert!(svg.contains(label), "{label}");
    }
    assert_eq!(
        folder
            .sweep("--summary --plot means.png")
            .exits(0)
            .rows()
            .len(),
        4
    );
    assert!(
        fs::read(folder.path("means.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
}

#[test]
fn a_runs_warnings_are_told_as_it_ends() {
    let radii = "[1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6]";
    let study = format!("command = 'solve'\nfiles = ['two.csv']\n[input]\nradius = {radii}\n");
    let folder = Folder::of_study(&study).and("two.csv", "image,x,y\n1,0,0\n2,9,0\n");
    let run = folder
        .sweep("")
        .exits(0)
        .tells(&["2 more runs had warnings"]);
    assert_eq!(
        run.err.matches("file = two.csv: ").count(),
        5,
        "{}",
        run.err
    );
}
