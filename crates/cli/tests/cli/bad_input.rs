//! Bad input gets status 2, and a message with the line, the cause and the way out.

use crate::support::{Folder, OCTAHEDRON, TWO_DISCS, run};

#[test]
fn a_bad_row_is_named_with_its_cause_and_a_way_out() {
    for (row, cause, way_out) in [
        ("9,0,0", "above zero", "--radius"),
        ("9,0,-1", "above zero", "--radius"),
        ("9,0,nan", "not a finite number", "remove the row"),
        ("9,inf,1", "not a finite number", "remove the row"),
        ("9,1e999,1", "not a finite number", "remove the row"),
        ("9,0,1e-60", "between 1e-50 and 1e50", "unit"),
        ("9,two,1", "\"two\", which is not a number", "Correct it"),
        ("#N/A,0,1", "\"#N/A\", which is not a number", "Correct it"),
        ("9,,1", "is empty", "Fill it in"),
        ("9,0", "2 cells", "Fill in"),
        ("9,0,1,5", "4 cells", "semicolons"),
        ("x,y,radius", "a second table", "one table"),
        ("see below", "text stands among the rows", "put # before it"),
    ] {
        let table = format!("x,y,radius\n0,0,1\n\n{row}\n20,0,1\n30,0,1\n");
        run(table, "solve").refuses(&["pores.csv, line 4: ", cause, way_out]);
    }
}

#[test]
fn overlapping_pores_are_named_by_both_lines() {
    for (row, cause) in [
        ("1.9,0,1", "overlap"),
        ("1.999999,0,1", "overlap"),
        ("0.2,0,0.1", "nested"),
        ("0,0,1", "duplicates"),
    ] {
        let table = format!("x,y,radius\n0,0,1\n9,0,1\n{row}\n");
        for command in ["solve", "estimate", "lattice --cell 20,0,0,20"] {
            run(&table, command).refuses(&["pores.csv, lines 2 and 4", cause, "--overlaps merge"]);
        }
    }
}

#[test]
fn a_file_without_pores_is_refused() {
    for table in ["", "\n\n", "x,y,radius\n", "# nothing yet\n"] {
        run(table, "solve").refuses(&["pores.csv", "Give a row for each pore"]);
    }
    run(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "solve").refuses(&["not a text table"]);
    run(b"\x1f\x8b\x08\0", "solve").refuses(&["compressed", "zcat"]);
    Folder::empty()
        .run("solve absent.csv")
        .refuses(&["absent.csv", "Check the path"]);
    Folder::empty()
        .run("solve -")
        .refuses(&["standard input", "empty"]);
}

#[test]
fn a_chord_must_be_shorter_than_the_diameter() {
    run("x,y,z,radius\n0,0,1,2\n", "solve").refuses(&["line 2", "chord", "diameter"]);
}

#[test]
fn a_bad_flag_is_named() {
    for (flags, parts) in [
        ("--tol 0", ["--tol", "between 0 and 1"]),
        ("--tol nan", ["--tol", "between 0 and 1"]),
        ("--tol 1e-6 --degree 4", ["--tol", "--degree"]),
        ("--degree 129", ["--degree", "at most 128"]),
        ("--method paper --tol 1e-6", ["fixed degree", "--degree"]),
        ("--radius -1", ["--radius", "above zero"]),
        ("--radius 3furlongs", ["--radius", "unknown unit"]),
        ("--diffusivity 0", ["--diffusivity", "above zero"]),
        ("--threads 0", ["--threads", "1..="]),
        ("--source 1,2", ["--source", "3 lengths"]),
        ("--source 0,0,-1", ["--source", "below the plane"]),
        ("--columns size=3", ["--columns", "diameter"]),
        ("--columns x=east", ["\"east\"", "The columns are"]),
        ("--where frame=1", ["\"frame\"", "The columns are"]),
        ("--where x=7", ["no row matches", "\"-2\""]),
        ("--surface sphere", ["three coordinates", "--columns z="]),
        ("--plot pores.jpg", ["--plot", ".svg or .png"]),
        ("--per-pore no/table.csv", ["no/table.csv", "folder"]),
    ] {
        run(TWO_DISCS, &format!("solve {flags}")).refuses(&parts);
    }
}

#[test]
fn a_problem_on_the_wrong_surface_or_side_is_refused() {
    run(TWO_DISCS, "escape").refuses(&["sphere", "plane"]);
    run(OCTAHEDRON, "escape --start 0,0,1.1").refuses(&["--start", "outside the sphere"]);
    run(OCTAHEDRON, "solve --source 0,0,0.9").refuses(&["--source", "inside the sphere"]);
    run(OCTAHEDRON, "lattice --cell 9,0,0,9").refuses(&["plane", "--surface plane"]);
}

#[test]
fn a_lattice_must_leave_room_for_its_pores() {
    run(TWO_DISCS, "lattice --cell 5,0,0,9").refuses(&["lines 2 and 3", "periodic image at ("]);
    run(TWO_DISCS, "lattice --cell 9,0,0,1").refuses(&["line 2", "its own periodic image"]);
    run(TWO_DISCS, "lattice --cell 9,0,18,0").refuses(&["--cell", "parallel"]);
    run(TWO_DISCS, "lattice").refuses(&["--cell"]);
    Folder::empty()
        .run("lattice --lattice square --area-fraction 0.8")
        .refuses(&["image", "78.5%"]);
}

#[test]
fn the_papers_scheme_says_that_it_needs_equal_radii() {
    run("x,y,radius\n0,0,1\n4,0,0.5\n", "solve --method paper").refuses(&["equal radii"]);
}

#[test]
fn a_dense_matrix_too_large_for_memory_is_refused() {
    Folder::empty()
        .shell("poreflux layout grid --count 90000 --radius 0.1 | poreflux solve - --method dense --degree 10")
        .refuses(&["memory", "iterative"]);
}

#[test]
fn a_refusal_writes_no_file() {
    let folder = Folder::with("x,y,radius\n0,0,1\n1,0,1\n").and("old.csv", "kept");
    folder
        .run("solve pores.csv --per-pore old.csv --plot new.svg")
        .refuses(&["overlap"]);
    assert_eq!(folder.files(), ["old.csv", "pores.csv"]);
    assert_eq!(folder.read("old.csv"), "kept");
}
