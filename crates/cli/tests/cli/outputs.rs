//! Output files appear whole or not at all, never replace the input, and keep text as text.

use std::fs;

use crate::support::{Folder, OCTAHEDRON, TWO_DISCS, all_near, column, holds, run};

#[test]
fn the_input_is_never_replaced_under_any_of_its_names() {
    let folder = Folder::with(TWO_DISCS).and("points.csv", "x,y,z\n0,0,1\n");
    folder
        .shell("ln pores.csv hard.csv; ln -s pores.csv soft.svg")
        .exits(0);
    for line in [
        "poreflux solve pores.csv --per-pore pores.csv",
        "poreflux solve pores.csv --per-pore ./hard.csv",
        "poreflux solve pores.csv --plot soft.svg",
        "poreflux solve - --per-pore pores.csv < pores.csv",
        "poreflux lattice pores.csv --cell 9,0,0,9 --per-pore pores.csv",
        "poreflux field pores.csv --at points.csv --output points.csv",
    ] {
        folder.shell(line).refuses(&["the input", "another path"]);
    }
    assert_eq!(folder.read("pores.csv"), TWO_DISCS);
    assert_eq!(folder.read("points.csv"), "x,y,z\n0,0,1\n");
}

#[test]
fn a_write_that_fails_leaves_every_old_file_as_it_was() {
    let folder = Folder::with(TWO_DISCS)
        .and("each.csv", "old")
        .and("map.png", "old");
    // The table fits in this limit on a file's size, and the picture does not.
    let line =
        "trap '' XFSZ; ulimit -f 1; poreflux solve pores.csv --per-pore each.csv --plot map.png";
    folder
        .shell(line)
        .exits(1)
        .tells(&["cannot write", "map.png"]);
    assert_eq!(folder.files(), ["each.csv", "map.png", "pores.csv"]);
    assert_eq!(
        [folder.read("each.csv"), folder.read("map.png")],
        ["old"; 2]
    );
}

#[test]
fn a_limit_on_the_size_of_files_is_a_failure_to_write() {
    let folder = Folder::with(TWO_DISCS)
        .and("study.toml", "command = 'solve'\nfiles = ['pores.csv']\n")
        .and("each.csv", "old")
        .and("report.txt", "");
    for (arguments, place) in [
        ("solve pores.csv --per-pore each.csv", "each.csv"),
        ("solve pores.csv > report.txt", "standard output"),
        ("sweep study.toml --out results", "in results"),
    ] {
        folder
            .shell(&format!("ulimit -f 0; poreflux {arguments}"))
            .exits(1)
            .tells(&["cannot write", place, "File too large"]);
    }
    // The message cannot be written either, and the status must still say what happened.
    let line = "ulimit -f 0; poreflux solve pores.csv --per-pore each.csv 2> report.txt";
    folder.shell(line).exits(1);
    assert_eq!(
        folder.files(),
        [
            "each.csv",
            "pores.csv",
            "report.txt",
            "results",
            "study.toml"
        ]
    );
    assert_eq!(folder.read("each.csv"), "old");
    assert_eq!(folder.path("results").read_dir().unwrap().count(), 0);
}

#[test]
fn two_outputs_cannot_share_a_place() {
    run(TWO_DISCS, "solve --per-pore a.svg --plot ./a.svg").refuses(&["same file"]);
    run(TWO_DISCS, "solve --per-pore - --json").refuses(&["share standard output"]);
}

#[test]
fn the_table_of_pores_keeps_the_inputs_order_and_origin() {
    let moved = "x,y,z\n11,0,0\n9,0,0\n10,1,0\n10,-1,0\n10,0,1\n10,0,-1\n";
    let each = run(moved, "solve --radius 0.3 --per-pore -").exits(0).out;
    assert!(each.starts_with("x,y,z,radius,flux,share\n"), "{each}");
    all_near(
        &column(&each, "x"),
        &[11.0, 9.0, 10.0, 10.0, 10.0, 10.0],
        1e-12,
    );
    all_near(&column(&each, "share"), &[1.0 / 6.0; 6], 1e-7);
}

#[test]
fn pictures_come_in_the_format_of_their_extension() {
    let folder = Folder::with(OCTAHEDRON);
    let units = "--scale 1um --diffusivity 10um2/s --concentration 1uM";
    folder
        .run(&format!("solve pores.csv {units} --plot a.svg"))
        .exits(0);
    holds(
        &folder.read("a.svg"),
        &["<svg", "flux (molecules/s)", "Equal-area", "µm"],
    );
    folder.run("escape pores.csv --plot b.PNG").exits(0);
    assert!(
        fs::read(folder.path("b.PNG"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
    folder
        .run("lattice --lattice square --area-fraction 0.1 --plot c.svg")
        .exits(0);
    holds(&folder.read("c.svg"), &["One periodic cell"]);
    assert_eq!(folder.files(), ["a.svg", "b.PNG", "c.svg", "pores.csv"]);
}

#[test]
fn a_files_text_never_becomes_markup_in_a_picture() {
    let table = "x (<script>),y (<script>),radius (<script>)\n0,0,1\n";
    let folder = Folder::empty().and("<script>&.csv", table);
    for command in ["solve", "field --resolution 8"] {
        folder
            .run(&format!("{command} <script>&.csv --plot map.svg"))
            .exits(0);
        assert!(!folder.read("map.svg").contains("<script"));
    }
}

#[test]
fn a_files_text_never_becomes_a_formula_or_a_new_cell() {
    let points = "=name;x;y;z\n=1+1;0;0;1\n@SUM(A1);0;0;2\n\"a,\"\"b\"\"\";0;0;3\n-5;0;0;4\n+cmd;0;0;5\n-inf;0;0;6\n";
    let folder = Folder::with(TWO_DISCS).and("points.csv", points);
    let written = folder.run("field pores.csv --at points.csv").exits(0).out;
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(written.as_bytes());
    let labels: Vec<_> = reader
        .records()
        .map(|row| row.unwrap()[0].to_owned())
        .collect();
    assert_eq!(
        labels,
        [
            "'=name",
            "'=1+1",
            "'@SUM(A1)",
            "a,\"b\"",
            "-5",
            "'+cmd",
            "'-inf"
        ]
    );
}

#[test]
fn a_files_text_never_steers_the_terminal() {
    let refused = run("x,y,radius\n0,0,1\n5,\x1b[2J,1\n", "solve").exits(2);
    assert!(!refused.err.contains('\x1b'), "{refused:?}");
}

#[test]
fn a_layout_is_the_same_in_a_file_and_in_a_pipe() {
    let folder = Folder::empty();
    let layout = "layout random --surface plane --count 50 --area-fraction 0.05 --seed 7";
    let piped = folder.run(layout).reports(&["x,y,radius\n"]).out;
    folder.run(&format!("{layout} --output pores.csv")).exits(0);
    assert_eq!(folder.read("pores.csv"), piped);
    let each = folder.run("solve pores.csv --tol 1e-3 --per-pore -").out;
    for name in ["x", "y", "radius"] {
        assert_eq!(column(&each, name), column(&piped, name));
    }
}
