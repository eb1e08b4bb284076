//! Exit statuses other than bad input's, and what goes to which stream.

use std::process::Stdio;

use crate::support::{Folder, Run, TWO_DISCS, TWO_DISCS_FLUX, close, column, run};

#[test]
fn a_missed_tolerance_gives_status_3_and_the_best_result() {
    let folder = Folder::with(TWO_DISCS);
    let run = folder.run("solve pores.csv --tol 1e-18 --json --per-pore each.csv");
    let result = run.exits(3).tells(&["not reached"]).json();
    assert_eq!(result["converged"], false);
    assert!(result["error_estimate"].as_f64().unwrap() > 1e-18);
    close(&result["flux"], TWO_DISCS_FLUX, 1e-11);
    assert_eq!(column(&folder.read("each.csv"), "flux").len(), 2);
}

#[test]
fn a_good_total_is_told_before_the_pores_that_fall_short() {
    let table = "x,y,radius\n0,0,1\n1.03,0,0.03\n";
    let run = run(table, "solve --tol 1e-7").exits(3);
    assert!(run.out.contains("the total is good to 7 digits"), "{run:?}");
    run.tells(&["warning: the total is good to 7 digits, but for single pores"]);
}

#[test]
fn a_pair_that_cannot_be_resolved_is_named_by_its_lines() {
    let table = "x,y,radius\n0,0,1\n50,0,1\n1.001,0,0.001\n";
    let run = run(table, "solve --tol 1e-12").exits(3);
    assert!(run.out.contains("NOT reached"), "{run:?}");
    run.tells(&["lines 2 and 4 of pores.csv", "--tol"]);
}

#[test]
fn a_fixed_degree_promises_nothing_and_succeeds() {
    let result = run(TWO_DISCS, "solve --degree 0 --json").exits(0).json();
    let shortfall = 1.0 - result["flux"].as_f64().unwrap() / TWO_DISCS_FLUX;
    assert!((5e-4..2e-3).contains(&shortfall), "{shortfall}");
    assert_eq!(result["converged"], true);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_gives_status_1() {
    let folder = Folder::with(TWO_DISCS);
    for line in [
        "poreflux solve pores.csv > /dev/full",
        "poreflux solve pores.csv --per-pore /dev/full",
    ] {
        folder.shell(line).exits(1).tells(&["cannot write"]);
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for arguments in [
        "layout fibonacci --count 20000 --radius 0.001",
        "solve pores.csv",
        "solve pores.csv --per-pore -",
        "estimate pores.csv --json",
        "completions bash",
        "solve --help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let folder = Folder::with(TWO_DISCS);
        let mut command = folder.command(arguments);
        let output = command.stdout(writer).stderr(Stdio::piped()).output();
        let run = Run::from(output.unwrap()).exits(0);
        assert!(!run.err.contains("error:"), "{run:?}");
    }
}

#[test]
fn standard_error_is_silent_unless_there_is_something_to_say() {
    assert_eq!(run(TWO_DISCS, "solve").exits(0).err, "");
    run(TWO_DISCS, "solve -v").tells(&["INFO"]);
    let logged = Folder::with(TWO_DISCS).shell("RUST_LOG=info poreflux solve pores.csv --json");
    assert_eq!(logged.tells(&["INFO"]).json()["pores"], 2);

    let with_total = format!("{TWO_DISCS}Total,0,2\n");
    run(&with_total, "solve").tells(&["warning: pores.csv, line 4"]);
    let quiet = run(&with_total, "solve -q --json");
    assert_eq!(quiet.err, "");
    assert_eq!(quiet.json()["warnings"].as_array().unwrap().len(), 1);
}

#[test]
fn each_shell_gets_completions() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Folder::empty()
            .run(&format!("completions {shell}"))
            .reports(&["lattice", "sphere-radius"]);
    }
}
