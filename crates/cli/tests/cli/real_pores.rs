//! Reactivity, depth and thickness, from flags, columns and studies.

use std::f64::consts::PI;

use serde_json::Value;

use crate::support::{Folder, OCTAHEDRON, TWO_DISCS, all_near, close, column, holds, json, run};

const DISC: &str = "x,y,radius\n0,0,1\n";
/// From the independent solver: a unit disc of reactivity 1, of depth 1, and of reactivity 2 and depth ½.
const REACTIVE: f64 = 1.706_718_823_787;
const DEEP: f64 = 1.724_571_354_519;
const BOTH: f64 = 1.724_445_171_026;

#[test]
fn flags_with_and_without_units() {
    let solved = json(DISC, "solve --reactivity 6 --diffusivity 3 --depth 0.5");
    close(&solved["flux"], 3.0 * BOTH, 1e-8);
    assert_eq!(
        [
            &solved["reactivity"],
            &solved["depth"],
            &solved["thickness"]
        ],
        [&6.0.into(), &0.5.into(), &Value::Null]
    );
    let si = "solve --scale 2um --diffusivity 10um2/s";
    close(
        &json(DISC, &format!("{si} --reactivity 0.001cm/s --depth 1um"))["flux"],
        20e-18 * BOTH,
        1e-8,
    );
    close(
        &json(DISC, &format!("{si} --depth 1"))["flux"],
        20e-18 * DEEP,
        1e-8,
    );
    // K = 5 µm/s on 4π µm², in 1/(M·s).
    let rate = 20.0 * PI * 1e-15 * 6.022_140_76e23;
    close(
        &json(DISC, &format!("{si} --intrinsic-rate {rate}/M/s"))["flux"],
        20e-18 * REACTIVE,
        1e-8,
    );
    let absorbing = json(DISC, "solve --scale 1um --reactivity inf --depth 0");
    assert!(absorbing["reactivity"].is_null());
    close(&absorbing["capacitance"], 2e-6 / PI, 1e-12);
}

#[test]
fn columns_are_taken_only_when_named() {
    let table = "x,y,radius,reactivity,depth\n0,0,1,inf,0\n2.1,0.3,0.6,4,0\n-0.5,2.6,0.8,1.5,0.7\n";
    let named = "solve --columns reactivity=reactivity,depth=depth";
    let solved = json(table, named);
    close(&solved["flux"], 5.271_211_695_031, 1e-8);
    assert_eq!([&solved["reactivity"], &solved["depth"]], ["per pore"; 2]);
    let pores = run(table, &format!("{named} --per-pore -")).exits(0).out;
    holds(
        &pores,
        &["share,reactivity,depth\n", ",inf,0.0\n", ",1.5,0.7\n"],
    );
    run(table, "solve").reports(&["--columns depth=5", "--columns reactivity=4"]);
    assert!(json(table, "solve")["flux"].as_f64().unwrap() > 6.0);

    let table = "x [um],y [um],radius [um],K [cm/s],L [nm]\n0,0,2,0.001,1000\n";
    let solved = json(
        table,
        "solve --columns reactivity=K,depth=L --diffusivity 10um2/s",
    );
    close(&solved["flux"], 20e-18 * BOTH, 1e-8);
    close(
        &json("0 0 1 1\n", "solve --columns depth=4")["flux"],
        DEEP,
        1e-8,
    );
}

#[test]
fn groups_and_merged_pores_keep_their_values() {
    let table = "image,x,y,area,L\na,0,0,3.141592653589793,1\nb,0,0,1.5707963267948966,0.9\nb,0.1,0,1.5707963267948966,1.1\n";
    let groups = run(
        table,
        "solve --group-by image --overlaps merge --columns depth=L",
    )
    .exits(0);
    all_near(&column(&groups.out, "flux"), &[DEEP; 2], 1e-7);
}

#[test]
fn merging_refuses_unlike_pores_and_adds_intrinsic_rates() {
    let halves = "x,y,area,k\n0,0,1.5707963267948966,1\n0.1,0,1.5707963267948966,inf\n";
    for role in ["reactivity=k", "depth=k"] {
        let table = halves.replace("inf", if role == "depth=k" { "10" } else { "inf" });
        let refused = run(&table, &format!("solve --overlaps merge --columns {role}")).exits(2);
        holds(&refused.err, &["line 3", "--overlaps shrink"]);
    }
    let merged = json(
        halves,
        &format!("solve --overlaps merge --intrinsic-rate {}", 0.5 * PI),
    );
    close(&merged["flux"], REACTIVE, 1e-7);
}

#[test]
fn the_unit_of_a_column_is_never_guessed() {
    for (header, role) in [
        ("x [um],y [um],radius [nm],L", "depth"),
        ("x [um],y [um],radius [um],L [px]", "depth"),
        ("x,y,radius,L [1/s]", "reactivity"),
    ] {
        let refused = run(
            format!("{header}\n0,0,1000,500\n"),
            &format!("solve --columns {role}=4"),
        )
        .exits(2);
        holds(&refused.err, &["has no unit of"]);
    }
}

#[test]
fn the_time_in_long_channels_is_named() {
    // With L = 100, the mean time is V L/(6πa²) for six pores, and L²/2 is 9a²L/(4R³) times that.
    let escape = run(OCTAHEDRON, "escape --radius 0.1 --depth 100").exits(0);
    holds(
        &escape.err,
        &["would add 22", "deeper than the sphere's radius"],
    );
}

#[test]
fn a_membrane_has_half_the_flux_and_a_molar_conductance() {
    close(&json(DISC, "solve --thickness 2")["flux"], 0.5 * DEEP, 1e-8);
    let leaf = "lattice --lattice square --radius 0.3um --spacing 1um --thickness 0.4um --diffusivity 1um2/s";
    let solved = Folder::empty()
        .run(&format!("{leaf} --json"))
        .exits(0)
        .json();
    close(&solved["kappa"], 0.5e-6 * 1.002_590_531_588, 1e-8);
    close(
        &solved["molar_conductance"],
        40.874 * 0.5e-6 * 1.002_59,
        1e-4,
    );
    Folder::empty()
        .run(leaf)
        .reports(&["mol/(m²·s)", "Two end corrections"]);
}

#[test]
fn reports_name_the_formula_and_the_cost() {
    // 4π/(4 + π) is 3.10% above the disc's flux, which is 43% of the flat absorbing one's.
    run(DISC, "solve --reactivity 1").reports(&[
        "Zwanzig–Szabo",
        "3.1% too high",
        "57% of the flux is lost",
    ]);
    run(DISC, "solve --depth 1").reports(&["Recessed discs", "57% of the flux is lost"]);
    run(OCTAHEDRON, "escape --depth 0.3").reports(&["of the flux is lost"]);
    let series = 4.0 * PI / (4.0 + PI);
    close(
        &json(DISC, "estimate --reactivity 1")["estimates"]["zwanzig_szabo"],
        series,
        1e-12,
    );
    close(
        &json(DISC, "estimate --depth 1")["estimates"]["recessed_disc"],
        series,
        1e-12,
    );
    close(
        &json(DISC, "estimate --thickness 2")["estimates"]["stomatal_conductance"],
        0.5 * series,
        1e-12,
    );
    let sphere = Folder::empty()
        .run("estimate --count 100 --radius 0.01 --depth 0.01 --json")
        .json();
    close(
        &sphere["estimates"]["berg_purcell"],
        1.0 / (0.25 / PI + 1.0 / series),
        1e-12,
    );
    assert!(sphere["estimates"]["homogenized"].is_null());
}

#[test]
fn capture_on_a_reactive_pore_is_not_certain() {
    let folder = Folder::with(DISC).and("at.csv", "x,y,z\n0,0,0\n");
    let field = folder
        .run("field pores.csv --at at.csv --reactivity 1e-4 --json")
        .exits(0)
        .json();
    close(&field["capture_probability"][0], 1e-4, 1e-3);
}

#[test]
fn a_study_sweeps_them() {
    let study = "command = 'solve'\nfiles = ['pores.csv']\nreactivity = [1, inf]\ndepth = [0, 1]";
    let folder = Folder::with(DISC).and("study.toml", study);
    folder.run("sweep study.toml --out results").exits(0);
    let means = column(
        &folder.run("sweep study.toml --out results --summary").out,
        "mean",
    );
    all_near(
        &[means[0], means[2], means[3]],
        &[REACTIVE, 4.0, DEEP],
        1e-7,
    );
    let folder = folder.and("one.toml", study.replace("depth = [0, 1]", "depth = 0"));
    let drawn = folder.run("sweep one.toml --out results --plot one.svg");
    drawn.exits(0).tells(&["no place for reactivity = inf"]);
    let folder = folder.and("bad.toml", study.replace("depth", "thickness"));
    let refused = folder.run("sweep bad.toml --out results");
    refused.exits(2).tells(&["exclude each other"]);
}

#[test]
fn what_has_no_meaning_is_refused() {
    for (flags, words) in [
        ("--reactivity 0", &["--reactivity", "above zero"][..]),
        ("--depth -1", &["--depth", "zero or more"]),
        (
            "--scale 1um --reactivity 1cm/s",
            &["needs a diffusivity", "--diffusivity"],
        ),
        (
            "--scale 1um --diffusivity 1um2/s --reactivity 1",
            &["--reactivity has none"],
        ),
        ("--reactivity 1cm/s", &["--reactivity has a unit"]),
        ("--reactivity 1 --intrinsic-rate 1", &["exclude"]),
        ("--thickness 1 --depth 1", &["--depth and --thickness"]),
        ("--method paper --depth 1", &["paper", "depth"]),
    ] {
        run(TWO_DISCS, &format!("solve {flags}")).refuses(words);
    }
    run(OCTAHEDRON, "escape --thickness 1").refuses(&["membrane", "plane"]);
    for (cell, cause) in [
        ("0", "above zero"),
        ("-2", "above zero"),
        ("", "is empty"),
        ("-inf", "finite"),
    ] {
        let table = format!("x,y,K,radius\n0,0,1,1\n5,0,{cell},1\n");
        run(table, "solve --columns reactivity=K").refuses(&["line 3", "\"K\"", cause]);
    }
}
