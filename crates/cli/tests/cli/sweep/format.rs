//! The stored format. `format-1/` was written by release 0.1.0, and every later one must read it:
//! never regenerate it.

use std::fs;
use std::path::Path;

use super::{SMALL, assert_close, counts, disc};
use crate::support::{Folder, Run};

fn read_fixture(study: &str, flag: &str) -> Run {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/sweep/format-1");
    let mut command = Folder::empty().command(&format!("sweep {study} --out results {flag}"));
    Run::from(command.current_dir(folder).output().unwrap()).exits(0)
}

#[test]
fn format_1_is_read_for_generated_layouts() {
    let summary = read_fixture("layouts.toml", "--summary").rows();
    let tallies: Vec<_> = summary.iter().map(counts).collect();
    assert_eq!(tallies, [[2, 0, 0, 0], [0, 0, 2, 0]]);
    // One cap of chord 0.1, from a separate solver.
    assert_close(&summary[0]["mean"], 10.895_759_340_183, 1e-8);
    let runs = read_fixture("layouts.toml", "--runs").rows();
    assert!(runs[3]["note"].contains("cannot fit"), "{runs:?}");
}

#[test]
fn format_1_is_read_for_files() {
    let summary = read_fixture("files.toml", "--summary").rows();
    let tallies: Vec<_> = summary.iter().map(counts).collect();
    assert_eq!(tallies, [[1, 0, 0, 0], [0, 0, 0, 1]]);
    assert_eq!(summary[0]["units"], "SI");
    // Two discs four radii apart, from a separate solver.
    assert_close(&summary[0]["mean"], 6.887_395_475_661e-17, 1e-6);
}

#[test]
fn a_record_names_its_format_its_program_and_its_file() {
    let folder = Folder::of_study("command = 'solve'\nfiles = ['a.csv']");
    folder.put("a.csv", &disc(1.0));
    folder.sweep("").exits(0);
    let record: serde_json::Value = folder.stored().pop_first().unwrap().1.parse().unwrap();
    assert_eq!(record["format"], 1);
    assert_eq!(record["version"], env!("CARGO_PKG_VERSION"));
    // From sha256sum.
    assert_eq!(
        record["settings"]["sha256"],
        "8e63b7eded8fcb5fb7f2dbfb3074dca42745b5e3cefed5c7a83715238ddc87f9"
    );
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    let folder = Folder::of_study(SMALL);
    folder.sweep("--shard 1/6").exits(0);
    let (path, _) = folder.stored().pop_first().unwrap();
    fs::write(path, "{\"format\": 1000}").unwrap();
    let before = folder.stored();
    for flag in ["", "--summary"] {
        folder.sweep(flag).exits(2).says("newer poreflux");
    }
    assert_eq!(folder.stored(), before);
}

#[test]
fn a_comparison_that_release_0_1_0_misread_is_warned_of() {
    let study = "command = 'solve'\nfiles = ['a.csv']\n[input]\nwhere = ['radius!=2', 'radius=2']";
    let folder = Folder::of_study(study);
    folder.put("a.csv", "x,y,radius\n0,0,1\n9,0,2\n");
    assert!(!folder.sweep("").exits(0).err.contains("0.1.0"));
    assert_close(&folder.summary()[0]["mean"], 4.0, 1e-12);
    for (path, text) in folder.stored() {
        fs::write(path, text.replace(env!("CARGO_PKG_VERSION"), "0.1.0")).unwrap();
    }
    for flag in ["", "--summary"] {
        folder
            .sweep(flag)
            .exits(0)
            .says("reused 1 result of release 0.1.0");
    }
}
