//! Cases from an independent solver, through the files and flags that a user would give.

use serde_json::Value;

use crate::support::{Folder, all_near, close, column, json, table};

/// A case's values, and a folder with its pores.
fn case(name: &str) -> (Value, Folder) {
    let mut cases = include_str!("reference.jsonl")
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let case = cases.find(|case| case["name"] == name).unwrap();
    let header = if case["surface"] == "plane" {
        "x,y,radius"
    } else {
        "x,y,z,radius"
    };
    let folder = Folder::with(table(
        header,
        case["pores"].as_array().unwrap().iter().map(numbers),
    ));
    (case, folder)
}

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

#[test]
fn each_pores_flux() {
    for name in ["ten unequal discs", "eight unequal caps"] {
        let (case, folder) = case(name);
        let result = folder.run("solve pores.csv --tol 1e-10 --json --per-pore each.csv");
        close(
            &result.exits(0).json()["flux"],
            case["flux"].as_f64().unwrap(),
            1e-10,
        );
        all_near(
            &column(&folder.read("each.csv"), "flux"),
            &numbers(&case["pore_flux"]),
            5e-9,
        );
    }
}

#[test]
fn each_pores_chance_from_a_source() {
    for name in [
        "ten unequal discs, point source",
        "eight unequal caps, point source",
    ] {
        let (case, folder) = case(name);
        let [x, y, z] = [0, 1, 2].map(|axis| &case["source"][axis]);
        let command =
            format!("solve pores.csv --source {x},{y},{z} --tol 1e-10 --json --per-pore each.csv");
        let result = folder.run(&command).exits(0).json();
        let hits = numbers(&case["hit_probability"]);
        all_near(
            &column(&folder.read("each.csv"), "hit_probability"),
            &hits,
            1e-8,
        );
        close(&result["capture_probability"], hits.iter().sum(), 1e-7);
    }
}

#[test]
fn the_escape_time_and_each_pores_share() {
    let (case, folder) = case("escape, eight unequal caps");
    let result = folder
        .run("escape pores.csv --start 0,0,0 --json --per-pore each.csv")
        .exits(0)
        .json();
    let mean = case["mean_escape_time"].as_f64().unwrap();
    close(&result["mean_escape_time"], mean, 1e-8);
    all_near(
        &column(&folder.read("each.csv"), "share"),
        &numbers(&case["share"]),
        1e-7,
    );
    // T + r²/6 is harmonic, so its value at the centre is its mean over the ball.
    close(&result["mean_escape_time_from_start"], mean + 0.1, 1e-6);
}

#[test]
fn a_lattice_from_flags_or_from_a_file() {
    for (flags, kappa) in [
        ("square --area-fraction 0.1", 1.256_177_295_833_175),
        ("hexagonal --area-fraction 0.5", 12.650_421_572_873_06),
        ("square --radius 0.1784124116152771", 1.256_177_295_833_175),
        (
            "square --area-fraction 0.1 --radius 1.784124116152771",
            0.125_617_729_583_317_5,
        ),
    ] {
        let result = Folder::empty().run(&format!("lattice --json --lattice {flags}"));
        close(&result.exits(0).json()["kappa"], kappa, 1e-8);
    }
    // The square lattice again: a doubled and skewed cell, with a pore across its edge.
    let doubled = json(
        "x,y\n0,0.1\n1,0.1\n",
        "lattice --radius 0.1784124116152771 --cell -2,0,14,1",
    );
    close(&doubled["kappa"], 1.256_177_295_833_175, 1e-8);
}
