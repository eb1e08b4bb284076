//! Shards, interruptions and changed studies: nothing lost, repeated or mixed.

use std::fs;
use std::process::Stdio;

use super::{SMALL, assert_close, counts, disc};
use crate::support::Folder;

/// The summary of one uninterrupted run on one thread.
fn uninterrupted(study: &str) -> String {
    let folder = Folder::of_study(study);
    folder.sweep("--threads 1").exits(0);
    folder.sweep("--summary").exits(0).out
}

#[test]
fn shards_divide_the_runs_and_give_the_same_summary() {
    let folder = Folder::of_study(SMALL);
    for (shard, runs) in [
        ("3/4", "1 run:"),
        ("1/4", "2 runs:"),
        ("4/4", "1 run:"),
        ("2/4", "2 runs:"),
    ] {
        let output = folder
            .sweep(&format!("--shard {shard} --threads 1"))
            .exits(0);
        output.says(&format!("{runs} 0 already there"));
    }
    folder.sweep("--shard 9/9").exits(0).says("0 runs");
    assert_eq!(folder.sweep("--summary").exits(0).out, uninterrupted(SMALL));
}

#[test]
fn threads_and_the_order_of_the_study_do_not_change_a_result() {
    let plain = Folder::of_study(SMALL);
    plain.sweep("--threads 1").exits(0);
    let study = SMALL
        .replace("[3, 5]", "[5, 3]")
        .replace("seeds = 3", "seeds = [3, 1, 2]");
    let reversed = Folder::of_study(&study);
    reversed.sweep("--threads 13").exits(0);
    for (row, expected) in reversed.summary().iter().rev().zip(plain.summary()) {
        assert_close(&row["mean"], expected["mean"].parse().unwrap(), 1e-12);
    }
}

#[test]
fn two_processes_on_the_same_runs_count_each_once() {
    let folder = Folder::of_study(SMALL);
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| folder.sweep("--threads 1").exits(0));
        }
    });
    assert_eq!(folder.stored().len(), 6);
    assert_eq!(folder.sweep("--summary").exits(0).out, uninterrupted(SMALL));
}

#[test]
fn a_killed_sweep_keeps_its_results_and_finishes_the_rest() {
    // Far more seeds than can finish before the kill. Afterwards the study is cut down.
    let study = |seeds: usize| {
        SMALL
            .replace("[3, 5]", "4")
            .replace("seeds = 3", &format!("seeds = {seeds}"))
    };
    let folder = Folder::of_study(&study(50_000));
    let mut command = folder.command("sweep study.toml --out results --threads 1");
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    while folder.stored().len() < 5 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());

    let kept = folder.stored();
    let study = study(kept.len() + 7);
    folder.put("study.toml", &study);
    assert_eq!(counts(&folder.summary()[0]), [kept.len(), 7, 0, 0]);
    folder
        .sweep("--threads 1")
        .exits(0)
        .says("already there, 7 solved now");
    let all = folder.stored();
    assert!(kept.iter().all(|(path, text)| all[path] == *text));
    assert_eq!(
        folder.sweep("--summary").exits(0).out,
        uninterrupted(&study)
    );
}

#[test]
#[cfg(unix)]
fn a_disk_that_takes_no_more_loses_nothing() {
    let folder = Folder::of_study(SMALL);
    folder.sweep("--shard 1/2 --threads 1").exits(0);
    let kept = folder.stored();
    folder
        .shell("trap '' XFSZ; ulimit -f 0; poreflux sweep study.toml --out results")
        .exits(1)
        .says("Finished runs are kept");
    assert_eq!(folder.stored(), kept);
    assert_eq!(fs::read_dir(folder.path("results")).unwrap().count(), 3);

    folder
        .sweep("--threads 1")
        .exits(0)
        .says("3 already there, 3 solved now");
    assert_eq!(folder.sweep("--summary").exits(0).out, uninterrupted(SMALL));
}

#[test]
fn what_a_power_cut_leaves_is_done_again() {
    let folder = Folder::of_study(SMALL);
    folder.sweep("--threads 1").exits(0);
    for ((path, text), share) in folder.stored().iter().zip([0, 1]) {
        fs::write(path, &text[..share * text.len() / 2]).unwrap();
    }
    folder.put("results/.draft-left", "{\"format\": 1, ");
    folder
        .sweep("--threads 1")
        .exits(0)
        .says("damaged")
        .says("4 already there, 2 solved now");
    assert_eq!(folder.sweep("--summary").exits(0).out, uninterrupted(SMALL));
}

#[test]
fn an_extended_or_respelled_study_reuses_what_is_there() {
    let folder = Folder::of_study(SMALL);
    folder.sweep("").exits(0);
    let study = SMALL
        .replace("[3, 5]", "[2, 3.0, 5]")
        .replace("seeds = 3", "seeds = 4");
    folder.put("study.toml", &study.replace("1e-4", "0.0001"));
    folder
        .sweep("")
        .exits(0)
        .says("12 runs: 6 already there, 6 solved now");
}

#[test]
fn results_from_other_settings_are_never_mixed_in() {
    let folder = Folder::of_study(SMALL);
    folder.sweep("").exits(0);
    for (old, new) in [
        ("solve", "escape"),
        ("tol = 1e-4", "tol = 1e-3"),
        ("tol = 1e-4", ""),
        ("tol = 1e-4", "degree = 2"),
        ("tol = 1e-4", "tol = 1e-4\ndiffusivity = 2"),
        ("tol = 1e-4", "tol = 1e-4\nmethod = 'dense'"),
        ("random", "clustered"),
        ("0.02", "0.020000000000001"),
        ("seeds", "min-gap = 0.5\nseeds"),
        ("seeds = 3", "seeds = [4, 5, 6]"),
    ] {
        folder.put("study.toml", &SMALL.replace(old, new));
        let tallies: Vec<_> = folder.summary().iter().map(counts).collect();
        assert_eq!(tallies, [[0, 3, 0, 0]; 2], "{new}");
    }
}

#[test]
fn an_edited_file_is_solved_again() {
    let folder = Folder::of_study("command = 'solve'\nfiles = ['a.csv']");
    folder.put("a.csv", &disc(1.0));
    folder.sweep("").exits(0);
    folder.put("a.csv", &disc(2.0));
    assert_eq!(counts(&folder.summary()[0]), [0, 1, 0, 0]);
    folder.sweep("").exits(0).says("1 solved now");
    assert_close(&folder.summary()[0]["mean"], 8.0, 1e-12);
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_was_short_of_memory_is_tried_again() {
    // The blocks between a hemisphere and tiny caps are stored.
    let tiny = |k: i32| {
        let latitude = -0.1 - 1e-4 * f64::from(k);
        let longitude = 2.4 * f64::from(k);
        let ring = latitude.cos();
        let z = latitude.sin();
        format!(
            "{},{},{z},0.003\n",
            ring * longitude.cos(),
            ring * longitude.sin()
        )
    };
    let caps: String = (0..400).map(tiny).collect();
    let folder = Folder::of_study("command = 'solve'\nfiles = ['ringed.csv']");
    folder.put("ringed.csv", &format!("x,y,z,radius\n0,0,1,1.4142\n{caps}"));
    let cramped =
        "ulimit -d 107000; timeout 120 poreflux sweep study.toml --out results --threads 1";
    folder.shell(cramped).exits(3).says("lack of memory");
    folder
        .sweep("--runs")
        .reports(&["short_of_tolerance", "too little memory"]);
    folder.sweep("").reports(&["1 solved now", "0 short"]);
    folder.sweep("").reports(&["1 already there"]);
    assert_eq!(folder.stored().len(), 1);
}
