//! The same number under every build of OpenBLAS, under memory limits, and with many cores.

use std::fs;

use crate::support::{Folder, Run, TWO_DISCS, all_near, close, column};

const NUCLEUS: &str = "poreflux layout fibonacci --count 2001 --area-fraction 0.02 -o pores.csv";
/// From a separate solver.
const NUCLEUS_FLUX: f64 = 10.483_328_302;

const MANY_CORES: &str = include_str!("many_cores.c");

/// The start of a shell line for each build: the system's, or those that `scripts/other-openblas.sh`
/// unpacked in the folder `OPENBLAS_BUILDS`.
fn builds() -> Vec<String> {
    let Ok(folder) = std::env::var("OPENBLAS_BUILDS") else {
        return vec![String::new()];
    };
    let select = |build| {
        let start = format!("export LD_LIBRARY_PATH='{folder}/{build}';");
        let library = format!("{folder}/{build}/libopenblas");
        Folder::empty()
            .shell(&format!("{start} ldd \"$(which poreflux)\""))
            .reports(&[&library]);
        start
    };
    ["pthread", "openmp", "serial"].map(select).to_vec()
}

/// A hang ends with status 124.
fn under(folder: &Folder, setting: &str, arguments: &str) -> Run {
    folder.shell(&format!("{setting} timeout 120 poreflux {arguments}"))
}

#[test]
fn threaded_solves_agree_under_every_build() {
    let folder = Folder::empty();
    let layout = "layout random --area-fraction 0.1 --radius-spread 0.5";
    folder
        .run(&format!("{layout} --count 3000 -o many.csv"))
        .exits(0);
    folder
        .run("layout fibonacci --count 30 --area-fraction 0.1 -o few.csv")
        .exits(0);
    for solve in [
        "many.csv",
        "few.csv --method dense",
        "few.csv --method paper --degree 5",
    ] {
        let flux = |build: &str, threads: usize| {
            let arguments = format!("solve {solve} --json --threads {threads}");
            under(&folder, build, &arguments).exits(0).json()["flux"].clone()
        };
        let alone = flux("", 1);
        if solve == "many.csv" {
            close(&alone, 11.779_581, 1e-7);
        }
        for build in builds() {
            for threads in if solve == "many.csv" {
                [2, 2]
            } else {
                [2, 300]
            } {
                close(&flux(&build, threads), alone.as_f64().unwrap(), 1e-11);
            }
        }
    }
}

#[test]
fn a_study_agrees_under_every_build() {
    let study = "command = 'solve'\ntol = 1e-6\nmethod = ['auto', 'dense']\n\
                 [layout]\nkind = 'random'\ncount = [30, 50]\narea-fraction = 0.05\nseeds = 8\n";
    let fluxes = |build: &str, threads: usize| {
        let folder = Folder::empty().and("study.toml", study);
        let sweep = format!("sweep study.toml --out results --threads {threads}");
        under(&folder, build, &sweep).reports(&["32 solved now"]);
        column(&folder.run(&format!("{sweep} --runs")).out, "flux")
    };
    let alone = fluxes("", 1);
    for build in builds() {
        for threads in [2, 200] {
            // Every flux is above 1, so this is stricter than a relative bound.
            all_near(&fluxes(&build, threads), &alone, 1e-11);
        }
    }
}

#[test]
fn the_nucleus_solves_under_a_limit_of_either_kind_with_many_cores() {
    let folder = Folder::empty().with_shim(MANY_CORES);
    folder.shell(NUCLEUS).exits(0);
    for build in builds() {
        for limit in ["-v 500000", "-d 500000", "-d 300000"] {
            let setting = format!("{build} ulimit {limit}; LD_PRELOAD=./shim.so");
            let result = under(&folder, &setting, "solve pores.csv --json");
            close(&result.exits(0).json()["flux"], NUCLEUS_FLUX, 1e-8);
        }
    }
}

#[test]
fn the_environment_may_be_empty_and_reaches_the_program_whole() {
    let folder = Folder::with(TWO_DISCS);
    let solve = |variables: &str| {
        let line = format!(
            "ulimit -d 200000; timeout 120 env -i {variables} \"$(which poreflux)\" solve pores.csv"
        );
        folder.shell(&line).reports(&["6.887395"])
    };
    assert_eq!(solve("").err, "");
    for variables in [
        "RUST_LOG=info",
        "RUST_LOG=info A=1",
        "A=1 RUST_LOG=info B=2",
    ] {
        solve(variables).tells(&["INFO"]);
    }
}

#[test]
fn under_any_limit_a_solve_is_right_or_refused_for_memory() {
    let folder = Folder::empty();
    folder
        .run("layout fibonacci --count 40 --area-fraction 0.1 -o pores.csv")
        .exits(0);
    for method in ["auto", "dense --degree 7", "paper --degree 5"] {
        let solve = format!("solve pores.csv --json --threads 2 --method {method}");
        let unlimited = folder.run(&solve).exits(0).json()["flux"].as_f64().unwrap();
        for (build, kind) in builds().iter().flat_map(|b| [(b, 'v'), (b, 'd')]) {
            for megabytes in [150, 200, 330, 700] {
                let run = under(
                    &folder,
                    &format!("{build} ulimit -{kind} {megabytes}000;"),
                    &solve,
                );
                if run.status == Some(0) || megabytes == 700 {
                    close(&run.exits(0).json()["flux"], unlimited, 1e-11);
                } else {
                    run.refuses(&["memory"]);
                }
            }
        }
    }
}

#[test]
fn what_cannot_fit_is_refused_and_does_not_abort() {
    let folder = Folder::empty();
    folder.shell(NUCLEUS).exits(0);
    for limit in ["ulimit -v 600000;", "ulimit -d 600000;"] {
        under(&folder, limit, "solve pores.csv --method dense")
            .refuses(&["dense method needs", "memory"]);
    }
    let layout = "layout fibonacci --count 10000000 --area-fraction 0.01";
    under(&folder, "ulimit -d 200000;", layout).refuses(&["memory"]);
}

#[test]
fn one_thread_starts_no_others_however_many_cores_there_are() {
    let folder = Folder::empty().with_shim(MANY_CORES);
    folder
        .run("layout fibonacci --count 30 --area-fraction 0.1 -o pores.csv")
        .exits(0);
    for build in builds() {
        // Between its two pipes the program has solved, and waits to be looked at.
        let line = format!(
            "{build} rm -f first.csv; mkfifo first.csv second.svg
             LD_PRELOAD=./shim.so OMP_NUM_THREADS=64 poreflux solve pores.csv --method dense --threads 1 --per-pore first.csv --plot second.svg &
             cat first.csv > /dev/null; cp /proc/$!/status status; cat second.svg > /dev/null; wait $!; rm second.svg"
        );
        folder.shell(&line).exits(0);
        let status = fs::read_to_string(folder.path("status")).unwrap();
        let number = |label: &str| -> u64 {
            let rest = status.lines().find_map(|line| line.strip_prefix(label));
            rest.unwrap().trim_end_matches("kB").trim().parse().unwrap()
        };
        // The main thread waits for the one that works.
        assert!(
            number("Threads:") <= 2 && number("VmPeak:") < 700_000,
            "{status}"
        );
    }
}
