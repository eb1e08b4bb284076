//! Sets, gradients and envelopes with names and units, against an independent solver's values.

use std::f64::consts::PI;

use crate::support::{Folder, all_near, close, column, holds, json, numbers, run, table};

const DUAL: &str = "x,y,radius,class\n0,0,1,generator\n3,0,1,collector\n";
const CAPS: &str = "x,y,z,radius,side\n0,0,1,0.3,a\n0.7071067811865475,0,0.7071067811865475,0.2,b\n-0.4364357804719848,0.8728715609439696,0.2182178902359924,0.25,a\n";

#[test]
fn a_generator_and_a_collector() {
    let flags = "solve --sets class --scale 1um --diffusivity 2um2/s --strict";
    let sets = &json(DUAL, flags)["sets"];
    assert_eq!(sets["names"], serde_json::json!(["generator", "collector"]));
    all_near(
        &numbers(&sets["conductance"][0]),
        &[8.454_851_351e-18, -1.881_913_679e-18],
        1e-25,
    );
    run(DUAL, flags).reports(&["collector collects 22.26% of what generator generates"]);
    assert!(json(DUAL, "solve --sets class --scale 1um")["sets"]["conductance"].is_null());
}

#[test]
fn a_source_and_a_field_agree_by_set_and_pictures_name_the_sets() {
    let folder = Folder::with(DUAL).and("at.csv", "x,y,z\n1,0.5,0.7\n");
    let source = folder.run("solve pores.csv --sets class --source 1,0.5,0.7 --json --plot map.svg --per-pore each.csv").json();
    let field = folder
        .run("field pores.csv --sets class --at at.csv --plot slice.svg --resolution 20")
        .exits(0)
        .out;
    let chances = ["generator", "collector"]
        .map(|name| column(&field, &format!("capture_probability_{name}"))[0]);
    all_near(
        &chances,
        &numbers(&source["sets"]["capture_probability"]),
        1e-6,
    );
    for file in ["map.svg", "slice.svg", "each.csv"] {
        holds(&folder.read(file), &["generator", "collector"]);
    }
}

#[test]
fn exits_add_up_by_set_from_a_start_and_from_anywhere() {
    let exits =
        numbers(&json(CAPS, "escape --sets side --start 0.3,0,0.4")["sets"]["exit_probability"]);
    all_near(&exits, &[0.667_860_714_2, 0.332_139_285_8], 1e-6);
    let shares = column(&run(CAPS, "escape --per-pore -").out, "share");
    all_near(
        &numbers(&json(CAPS, "escape --sets side")["sets"]["exit_probability"]),
        &[shares[0] + shares[2], shares[1]],
        1e-12,
    );
}

#[test]
fn bad_sets_are_refused_with_their_line() {
    run("x,y,radius,set\n0,0,1,a\n3,0,1,\n", "solve --sets set").refuses(&["line 3", "no set"]);
    let many = table(
        "x,y,radius,set",
        (0..65).map(f64::from).map(|row| [3.0 * row, 0.0, 1.0, row]),
    );
    run(many, "solve --sets set").refuses(&["more than 64 sets"]);
    run(
        "x,y,radius,set\n0,0,1,a\n1,0,1,b\n",
        "solve --sets set --overlaps merge",
    )
    .refuses(&["different sets"]);
    run(DUAL, "solve --sets class --times 1").refuses(&["--sets cannot be combined with --times"]);
    run(DUAL, "solve --sets kind").refuses(&["no such column"]);
}

#[test]
fn a_gradient_has_a_unit_if_the_lengths_have() {
    let flags = "solve --scale 2um --diffusivity 1um2/s --gradient";
    close(
        &json(CAPS, &format!("{flags} 0.05/um,0,100/mm"))["flux"],
        2.0 * 3.774_360_781_858e-18,
        3e-8,
    );
    run(CAPS, &format!("{flags} 0.1,0,0.2")).refuses(&["--gradient has none"]);
    run(DUAL, "solve --gradient -0.3,0").refuses(&["line 3", "negative"]);
    run(DUAL, "solve --gradient 0,0,0.1").refuses(&["lie along"]);
}

#[test]
fn an_envelope_has_two_bounds_and_an_exchange_time() {
    let envelope = json(CAPS, "solve --thickness 0.1");
    close(&envelope["flux"], 1.159_325_140_496, 1e-8);
    close(&envelope["flux_at_most"], 1.160_009_824_428, 3e-8);
    close(
        &envelope["exchange_time"],
        4.0 / 3.0 * PI / 1.159_325_140_496,
        1e-8,
    );
    run(CAPS, "solve --thickness 0.1").reports(&[
        "lower bound",
        "0.059%",
        "14% less",
        "2 digits at best",
    ]);
    run(CAPS, "solve --thickness 2")
        .exits(0)
        .tells(&["deeper than the sphere's radius"]);
    run(CAPS, "solve --thickness 0.1 --source 0,0,2").refuses(&["--thickness on a sphere"]);
}

#[test]
fn a_fitted_sphere_names_the_row_that_stands_out() {
    let layout = Folder::empty()
        .run("layout fibonacci --count 200 --radius 0.01")
        .out;
    let [x, y, z] = ["x", "y", "z"].map(|axis| column(&layout, axis));
    let pores = |outlier: f64| {
        let distance =
            |row: usize| 1.0 + 1e-3 * (row as f64).sin() + if row == 40 { outlier } else { 0.0 };
        table(
            "x,y,z,radius",
            (0..200).map(|row| {
                [
                    5.0 + x[row] * distance(row),
                    y[row] * distance(row),
                    z[row] * distance(row),
                    0.01,
                ]
            }),
        )
    };
    let spoilt = run(pores(0.05), "solve --tol 1e-3 --per-pore -")
        .tells(&["line 42 (0.04", "--uncertainty"]);
    assert!((column(&spoilt.out, "residual")[40] - 0.05).abs() < 2e-3);
    assert!(
        !run(pores(0.0), "solve --tol 1e-3")
            .exits(0)
            .out
            .contains("Outliers")
    );
}
