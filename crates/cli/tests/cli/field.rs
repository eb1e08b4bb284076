//! The capture probability at points, and on a slice.

use std::f64::consts::PI;

use crate::support::{Folder, OCTAHEDRON, TWO_DISCS, all_near, close, column, holds, json, table};

const DISC: &str = "x,y,radius\n0,0,1\n";

fn field(pores: &str, points: &str, flags: &str) -> Vec<f64> {
    let folder = Folder::with(pores).and("points.csv", points);
    let run = folder.run(&format!("field pores.csv --at points.csv {flags}"));
    column(&run.exits(0).out, "capture_probability")
}

/// The exact field of the unit disc, at a distance `rho` from its axis.
fn of_disc(rho: f64, z: f64) -> f64 {
    let mean_distance = 0.5 * ((rho - 1.0).hypot(z) + (rho + 1.0).hypot(z));
    2.0 / PI * mean_distance.recip().min(1.0).asin()
}

#[test]
fn one_disc_has_its_exact_field_up_to_the_rim() {
    let places = [
        (0.0, 1.0),
        (3.0, 0.0),
        (50.0, 80.0),
        (1.0 + 1e-6, 0.0),
        (1.0, 1e-6),
        (1.0 - 1e-6, 1e-6),
        (1.001, 0.001),
    ];
    let points = table("x,y,z", places.map(|(rho, z)| [0.0, -rho, z]));
    all_near(
        &field(DISC, &points, ""),
        &places.map(|(rho, z)| of_disc(rho, z)),
        1e-9,
    );
}

#[test]
fn the_field_is_one_on_the_pores_and_elsewhere_the_sum_of_the_hits() {
    let pair = "x,y,radius\n-1.05,0,1\n1.05,0,1\n";
    let cap = "x,y,z,radius\n0,0,1,0.5\n";
    for (pores, on_pores, source) in [
        (pair, "-1.05,0,0\n0.06,0,0\n1.5,0.7,0", "-0.2,0.5,0.3"),
        (
            cap,
            "0,0,1\n0.28,0,0.96\n0.2357,0.2357,0.9428",
            "-0.6,0.2,1",
        ),
    ] {
        let values = field(pores, &format!("x,y,z\n{on_pores}\n{source}\n"), "");
        all_near(&values[..3], &[1.0; 3], 1e-6);
        let hits = json(pores, &format!("solve --source {source}"));
        close(&hits["capture_probability"], values[3], 1e-6);
    }
}

#[test]
fn points_are_in_the_pore_tables_coordinates_unless_they_have_a_unit() {
    let raised = "x,y,z,radius\n10,20,5,1\n";
    for points in [
        "x,y,z\n10,20,6\n",
        "10 20 6\n",
        "z [nm],y [nm],x [nm]\n240,800,400\n",
    ] {
        all_near(&field(raised, points, "--scale 40nm"), &[0.5], 1e-9);
    }
}

#[test]
fn the_table_of_points_comes_back_with_one_more_column() {
    let folder = Folder::with(DISC).and("points.csv", "name;X;Y;Z;depth\nup;0;0;1,0;2,5\n");
    let written = folder.run("field pores.csv --at points.csv").exits(0).out;
    assert!(
        written.starts_with("name,X,Y,Z,depth,capture_probability\nup,0.0,0.0,1.0,2.5,0."),
        "{written}"
    );
    let result = folder.run("field pores.csv --at points.csv --json").json();
    close(&result["capture_probability"][0], 0.5, 1e-9);
}

#[test]
fn a_point_behind_the_surface_is_named_by_its_line() {
    for (pores, cause) in [
        (TWO_DISCS, "below the plane"),
        (OCTAHEDRON, "inside the sphere"),
    ] {
        Folder::with(pores)
            .and("points.csv", "x,y,z\n0,0,3\n\n0,0,-0.5\n")
            .run("field pores.csv --at points.csv")
            .refuses(&["points.csv, line 4", "behind the surface", cause]);
    }
}

#[test]
fn a_slice_is_solved_as_finely_as_a_picture_needs_unless_told_otherwise() {
    let folder = Folder::with(OCTAHEDRON);
    let command = "field pores.csv --plot slice.svg --resolution 12 --json";
    assert_eq!(folder.run(command).exits(0).json()["tol"], 1e-4);
    holds(&folder.read("slice.svg"), &["capture probability", "y = 0"]);
    let finer = folder.run(&format!("{command} --tol 1e-6 --slice z=-1.5"));
    assert_eq!(finer.exits(0).json()["tol"], 1e-6);
    holds(&folder.read("slice.svg"), &["z = -1.5"]);
    folder
        .run(&format!("{command} --window -0.5,0.5,-0.5,0.5"))
        .refuses(&["behind the surface", "--window"]);
}

#[test]
fn a_point_typed_on_a_sphere_to_six_digits_lies_on_it() {
    let exact = 3_f64.sqrt().recip();
    for (command, typed, key) in [
        ("solve --source", 0.577_350, "capture_probability"),
        ("escape --start", 0.577_350_5, "mean_escape_time_from_start"),
    ] {
        let from = |c: f64| json(OCTAHEDRON, &format!("{command} {c},{c},{c}"))[key].clone();
        close(&from(typed), from(exact).as_f64().unwrap(), 1e-9);
    }
}
