//! The JSON keys that scripts depend on, and what each means.

use std::f64::consts::PI;

use serde_json::Value;

use crate::support::{
    Folder, OCTAHEDRON, OCTAHEDRON_FLUX, TWO_DISCS, TWO_DISCS_FLUX, close, json, run,
};

#[track_caller]
fn has_the_common_keys(result: &Value, surface: &str, pores: usize) {
    assert_eq!(result["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(result["tol"], 1e-8);
    assert_eq!(result["surface"], surface);
    assert_eq!(result["pores"], pores);
    assert!(result["error_estimate"].as_f64().unwrap() <= 1e-8);
    assert_eq!(result["converged"], true);
    assert!(["dense", "iterative"].contains(&result["method"].as_str().unwrap()));
    assert!(result["unknowns"].as_u64().unwrap() >= pores as u64);
    assert_eq!(result["units"], "input");
    assert_eq!(result["warnings"], serde_json::json!([]));
}

#[test]
fn solve_on_a_plane() {
    let result = json(TWO_DISCS, "solve");
    has_the_common_keys(&result, "plane", 2);
    close(&result["flux"], TWO_DISCS_FLUX, 1e-8);
    close(&result["capacitance"], TWO_DISCS_FLUX / (2.0 * PI), 1e-8);
    assert!(result.get("kappa").is_none() && result.get("rate").is_none());
}

#[test]
fn solve_on_a_sphere() {
    let result = json(
        OCTAHEDRON,
        "solve --scale 2 --diffusivity 3 --concentration 5",
    );
    has_the_common_keys(&result, "sphere", 6);
    let flux = 6.0 * OCTAHEDRON_FLUX;
    close(&result["flux"], flux, 1e-8);
    close(&result["rate"], 5.0 * flux, 1e-8);
    close(&result["capacitance"], flux / (12.0 * PI), 1e-8);
    close(&result["absorber_share"], flux / (24.0 * PI), 1e-8);
    close(&result["sphere_radius"], 2.0, 1e-15);
    close(&result["area_fraction"], 0.135, 1e-14);
    // Diffusion and a uniform trapping rate resist in series: 1/J = 1/(4πDR) + 1/(4πR²κ).
    let kappa = 1.0 / (16.0 * PI * (1.0 / flux - 1.0 / (24.0 * PI)));
    close(&result["kappa"], kappa, 1e-7);
}

#[test]
fn escape_and_lattice() {
    let escape = json(OCTAHEDRON, "escape");
    has_the_common_keys(&escape, "sphere", 6);
    assert!(escape["mean_escape_time"].is_f64());
    let lattice = json(TWO_DISCS, "lattice --cell 8,0,0,4");
    has_the_common_keys(&lattice, "periodic", 2);
    close(&lattice["area_fraction"], PI / 16.0, 1e-14);
    let kappa = lattice["kappa"].as_f64().unwrap();
    close(&lattice["trapping_length"], 1.0 / kappa, 1e-14);
}

#[test]
fn each_method_is_named_and_agrees() {
    for (method, flags) in [("dense", ""), ("iterative", "--threads 1"), ("paper", "")] {
        let result = json(TWO_DISCS, &format!("solve --method {method} {flags}"));
        assert_eq!(result["method"], method);
        close(&result["flux"], TWO_DISCS_FLUX, 1e-8);
    }
}

#[test]
fn estimate_gives_the_formulas_that_apply() {
    let berg_purcell = 4.0 * PI * 1.8 / (1.8 + PI);
    let equal = &json(OCTAHEDRON, "estimate")["estimates"];
    close(&equal["berg_purcell"], berg_purcell, 1e-14);
    assert!(equal["asymptotic"].is_f64() && equal["homogenized"].is_f64());

    let unequal = json(OCTAHEDRON.replacen("0.3", "0.2", 1), "estimate");
    assert!(unequal["estimates"].get("asymptotic").is_none());

    let counted = Folder::empty().run("estimate --count 6 --radius 0.3 --sphere-radius 1 --json");
    let counted = &counted.json()["estimates"];
    close(&counted["berg_purcell"], berg_purcell, 1e-14);
    assert!(counted.get("asymptotic").is_none());
}

#[test]
fn a_formula_outside_its_range_is_marked() {
    let line = "poreflux layout fibonacci --count 2001 --area-fraction 0.02 | poreflux estimate -";
    Folder::empty().shell(line).reports(&["outside its range"]);
    let result = Folder::empty().shell(&format!("{line} --json")).json();
    assert!(result["estimates"]["asymptotic"].as_f64().unwrap() < 0.0);
    assert!(result["warnings"].to_string().contains("(asymptotic)"));
}

#[test]
fn solve_says_how_far_berg_purcell_is_off() {
    // 4π · 1.8/(1.8 + π) = 4.577, against 6.928.
    run(OCTAHEDRON, "solve").reports(&["Berg–Purcell", "33.9% too low"]);
}
