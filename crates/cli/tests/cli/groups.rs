//! `--group-by`: a result for each image.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::support::{
    Folder, OCTAHEDRON, OCTAHEDRON_FLUX, Run, TWO_DISCS_FLUX, all_near, close, column, holds, json,
    run,
};

/// Two discs, and between their rows one disc of another image.
const IMAGES: &str = "leaf,image,x,y,radius\nb,2,-2,0,1\na,1,-2,0,3\nb,2.0,2,0,1\n";

fn rows(run: &Run) -> Vec<BTreeMap<String, String>> {
    let mut reader = csv::Reader::from_reader(run.out.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

#[test]
fn a_row_for_each_group_in_order_of_appearance() {
    let run = run(IMAGES, "solve --group-by leaf,image").exits(0);
    let header = run.out.lines().next().unwrap();
    assert!(header.starts_with("leaf,image,pores,"), "{header}");
    assert!(header.ends_with(",converged,problem"), "{header}");
    all_near(&column(&run.out, "flux"), &[TWO_DISCS_FLUX, 12.0], 1e-7);
    holds(&run.out, &["\nb,2,2,", "\na,1,1,", ",true,\n"]);
    assert_eq!(run.err, "");
}

#[test]
fn cells_that_are_empty_for_want_of_a_diffusivity_say_so() {
    for command in ["solve", "estimate", "lattice --cell 20,0,0,20"] {
        let grouped = format!("{command} --group-by leaf --scale 1um");
        run(IMAGES, &grouped).exits(0).tells(&["--diffusivity"]);
        let given = run(IMAGES, &format!("{grouped} --diffusivity 1um2/s")).exits(0);
        assert!(!given.err.contains("--diffusivity"), "{}", given.err);
    }
}

#[test]
fn a_curve_is_for_one_group_even_without_times() {
    run(IMAGES, "solve --group-by leaf --curve a.csv").refuses(&["--where"]);
}

#[test]
fn json_has_an_object_on_each_line() {
    let run = run(IMAGES, "solve --group-by leaf --json").exits(0);
    let lines: Vec<Value> = run.out.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(lines.len(), 2);
    assert_eq!(lines[1]["group"], json!({"leaf": "a"}));
    close(&lines[0]["flux"], TWO_DISCS_FLUX, 1e-8);
}

#[test]
fn the_table_of_pores_gains_the_columns() {
    let run = run(IMAGES, "solve --group-by leaf --per-pore -").exits(0);
    assert!(run.out.starts_with("leaf,x,y,radius,flux,share\nb,"));
    all_near(&column(&run.out, "share"), &[0.5, 0.5, 1.0], 1e-9);
}

#[test]
fn a_groups_column_gives_way_to_a_result_of_its_name() {
    let table = "flux,group_flux,problem,x,y,radius\n7,8,9,-2,0,1\n7,8,9,2,0,1\n";
    let folder = Folder::with(table);
    // Each table renames only what it would repeat.
    for (columns, in_summary, in_pores) in [
        ("radius", "radius", "group_radius"),
        ("flux", "group_flux", "group_flux"),
        ("problem", "group_problem", "problem"),
        (
            "flux,group_flux",
            "group_group_flux,group_flux",
            "group_group_flux,group_flux",
        ),
    ] {
        let solve = format!("solve pores.csv --group-by {columns} --per-pore each.csv");
        let summary = folder.run(&solve).exits(0).out;
        let each = folder.read("each.csv");
        assert!(
            summary.starts_with(&format!("{in_summary},pores,flux,")),
            "{summary}"
        );
        assert!(
            each.starts_with(&format!("{in_pores},x,y,radius,flux,share\n")),
            "{each}"
        );
        all_near(&column(&summary, "flux"), &[TWO_DISCS_FLUX], 1e-7);
        all_near(&column(&each, "flux"), &[TWO_DISCS_FLUX / 2.0; 2], 1e-6);
    }
    assert_eq!(
        column(&folder.read("each.csv"), "group_group_flux"),
        [7.0; 2]
    );
    let json = folder.run("solve pores.csv --group-by flux --json").json();
    assert_eq!(json["group"], json!({"flux": "7"}));
}

#[test]
fn a_bad_group_spoils_no_other() {
    let table = format!("{IMAGES}c,3,0,0,1\nc,3,1,0,1\nd,4,0,oops,1\ne,5,0,0,2\n");
    let run = run(table, "solve --group-by leaf").exits(2);
    let rows = rows(&run.tells(&["2 of 5 groups"]));
    holds(&rows[2]["problem"], &["lines 5 and 6", "overlap"]);
    holds(&rows[3]["problem"], &["line 7", "oops"]);
    assert_eq!((&*rows[2]["flux"], &*rows[2]["converged"]), ("", "false"));
    close(&rows[4]["flux"].parse().unwrap(), 8.0, 1e-12);
}

#[test]
fn a_group_that_falls_short_gives_status_3() {
    let rows = rows(&run(IMAGES, "solve --group-by leaf --tol 1e-17").exits(3));
    assert_eq!(rows[0]["converged"], "false");
}

#[test]
fn each_group_has_its_own_sphere() {
    let mut table = String::from("nucleus,x,y,z,radius\n");
    for (name, size, shift) in [("a", 1.0, 5.0), ("b", 2.0, -30.0)] {
        for line in OCTAHEDRON.lines().skip(1) {
            let n: Vec<f64> = line
                .split(',')
                .map(|n| size * n.parse::<f64>().unwrap())
                .collect();
            table += &format!("{name},{},{},{},{}\n", n[0] + shift, n[1], n[2], n[3]);
        }
    }
    let solved = run(&table, "solve --group-by nucleus").exits(0);
    all_near(
        &column(&solved.out, "flux"),
        &[OCTAHEDRON_FLUX, 2.0 * OCTAHEDRON_FLUX],
        2e-7,
    );
    let escaped = run(&table, "escape --group-by nucleus").exits(0);
    let times = column(&escaped.out, "mean_escape_time");
    all_near(&[times[1] / times[0]], &[4.0], 1e-7);
    let estimated = run(&table, "estimate --group-by nucleus").exits(0);
    // 4πR · Na/(Na + πR)
    let berg_purcell = 4.0 * std::f64::consts::PI * 1.8 / (1.8 + std::f64::consts::PI);
    all_near(
        &column(&estimated.out, "berg_purcell"),
        &[berg_purcell, 2.0 * berg_purcell],
        1e-9,
    );
}

#[test]
fn a_lattice_is_that_of_the_group_alone() {
    let all = run(IMAGES, "lattice --cell 20,0,0,20 --group-by leaf").exits(0);
    let one = run("x,y,radius\n0,0,3\n", "lattice --cell 20,0,0,20 --json").json();
    close(&one["kappa"], column(&all.out, "kappa")[1], 1e-8);
}

/// A process keeps tables from one solve for the next, and a new one has none.
#[test]
fn a_groups_digits_do_not_depend_on_the_groups_before_it() {
    let mut table = String::from("image,x,y,radius\n");
    for (image, gap) in [0.05, 1.0, 0.3].into_iter().enumerate() {
        for step in (0..12).map(f64::from) {
            let x = (2.0 + gap) * step + 0.02 * step * step;
            table += &format!("{image},{x},{},{}\n", 0.1 * step, 1.0 - 0.01 * step);
        }
    }
    for flags in ["--tol 1e-5", "--depth 1"] {
        let grouped = format!("solve {flags} --group-by image --json --threads 1");
        let lines = run(&table, &grouped).exits(0).out;
        assert_eq!(lines.lines().count(), 3);
        for (image, line) in lines.lines().enumerate() {
            let alone = json(&table, &format!("solve {flags} --where image={image}"));
            assert_eq!(line.parse::<Value>().unwrap()["flux"], alone["flux"]);
        }
    }
}

#[test]
fn what_needs_one_set_of_pores_is_refused() {
    let folder = Folder::with(IMAGES);
    folder
        .run("solve pores.csv --group-by leaf --plot a.svg")
        .refuses(&["--where"]);
    folder
        .run("solve pores.csv --group-by twig")
        .refuses(&["twig", "\"leaf\""]);
    assert_eq!(folder.files(), ["pores.csv"]);
}

#[test]
fn a_group_reads_as_its_rows_alone() {
    let ball = "a,1,0,0,0.1\na,-1,0,0,0.1\na,0,1,0,0.1\na,0,0,1,0.1\n";
    for table in [
        format!("image,x,y,z,radius\n{ball}b,200,100,100,0.1\n"),
        "image,lat,lon,radius\na,50,170,0.01\na,-40,10,0.01\nb,0.1,0.2,0.01\nb,0.5,0.9,0.01\n"
            .into(),
    ] {
        let groups = run(&table, "solve --group-by image --json");
        let group: Value = groups.out.lines().nth(1).unwrap().parse().unwrap();
        let alone = run(&table, "solve --where image=b --json");
        match alone.status {
            Some(0) => assert_eq!(
                [&group["flux"], &group["warnings"]],
                [&alone.json()["flux"], &alone.json()["warnings"]]
            ),
            _ => assert_eq!(
                format!("error: {}\n", group["problem"].as_str().unwrap()),
                alone.err
            ),
        }
    }
}

#[test]
fn a_label_that_was_guarded_from_spreadsheets_is_found_again() {
    let written = run(
        "image,x,y,radius\n-Ca,0,0,1\nb,0,0,2\n",
        "solve --group-by image --per-pore -",
    );
    close(
        &json(written.out, "solve --where image=-Ca")["flux"],
        4.0,
        1e-12,
    );
}
