//! Units, from flags and headers to results in SI.

use crate::support::{
    Folder, OCTAHEDRON, OCTAHEDRON_FLUX, TWO_DISCS, TWO_DISCS_FLUX, all_near, close, column, json,
    run,
};

const DISC: &str = "x [nm],y [nm],radius [nm]\n0,0,25\n";

#[test]
fn one_disc_captures_602_molecules_a_second() {
    let command = "solve --diffusivity 10um2/s --concentration 1uM";
    let result = json(DISC, command);
    assert_eq!(result["units"], "SI");
    close(&result["flux"], 1e-18, 1e-12);
    close(&result["rate"], 602.214_076, 1e-12);
    close(
        &result["rate_constant_per_molar_second"],
        6.022_140_76e8,
        1e-12,
    );
    run(DISC, command).reports(&["602.214", " molecules/s", " µm³/s", " 1/(M·s)"]);
}

#[test]
fn the_same_pores_in_any_unit_give_the_same_result() {
    for (table, flags) in [
        ("x [nm],y [nm],radius [nm]\n-50,0,25\n50,0,25\n", ""),
        (
            "x (µm),y (µm),radius (µm)\n-0.05,0,0.025\n0.05,0,0.025\n",
            "",
        ),
        ("x_um,y_um,diameter_nm\n-0.05,0,50\n0.05,0,50\n", ""),
        ("x,y,r\nnm,nm,nm\n-50,0,25\n50,0,25\n", ""),
        ("x,y,r\n-50 nm,0 nm,25 nm\n50 nm,0 nm,25 nm\n", ""),
        ("x,y,r,Unit\n-50,0,25,nm\n50,0,25,nm\n", ""),
        ("x [nm],y [nm]\n-50,0\n50,0\n", "--radius 0.025um"),
        ("x [nm],y [nm]\n-50,0\n50,0\n", "--radius 25"),
        (TWO_DISCS, "--scale 25nm"),
        ("X [px],Y [px]\n10,7\n20,7\n", "--scale 10nm --radius 2.5"),
        ("X [px],Y [px]\n10,7\n20,7\n", "--scale 10nm --radius 25nm"),
        (
            "X,Y,Area\n10,7,19.634954084936208\n20,7,19.634954084936208\n",
            "--scale 10nm",
        ),
    ] {
        let result = json(table, &format!("solve --diffusivity 1e-7cm2/s {flags}"));
        close(&result["flux"], TWO_DISCS_FLUX * 25e-9 * 1e-11, 1e-8);
    }
}

#[test]
fn voxels_may_be_deeper_than_wide() {
    let voxels = "x,y,z\n75,50,20\n25,50,20\n50,75,20\n50,25,20\n50,50,28\n50,50,12\n";
    let command = "solve --scale 40nm,40nm,125nm --radius 7.5 --diffusivity 10um2/s";
    let result = json(voxels, command);
    close(&result["flux"], OCTAHEDRON_FLUX * 1e-17, 1e-8);
    close(&result["sphere_centre"][2], 2.5e-6, 1e-12);
    run(voxels, command).reports(&["55.13% of a perfect absorber"]);
}

#[test]
fn without_a_diffusivity_what_needs_one_is_null() {
    let result = json(OCTAHEDRON, "solve --scale 1um --concentration 1uM");
    for key in ["flux", "rate", "kappa"] {
        assert_eq!(result.get(key), Some(&serde_json::Value::Null), "{key}");
    }
    close(
        &json(DISC, "solve")["capacitance"],
        50e-9 / std::f64::consts::PI,
        1e-12,
    );
    run(DISC, "solve").reports(&["Capacitance", "15.915", "--diffusivity"]);
    assert!(json(OCTAHEDRON, "escape --scale 1um")["mean_escape_time"].is_null());
    assert!(json(DISC, "estimate")["estimates"]["asymptotic"].is_null());
}

#[test]
fn bare_numbers_and_units_do_not_mix() {
    run(TWO_DISCS, "solve --radius 25nm").refuses(&["--radius has a unit", "--scale"]);
    run(TWO_DISCS, "solve --source 0,0,1um").refuses(&["--source has a unit", "--scale"]);
    run(TWO_DISCS, "solve --diffusivity 10um2/s").refuses(&["--diffusivity", "--scale"]);
    run(DISC, "solve --diffusivity 10").refuses(&["--diffusivity has none", "10um2/s"]);
    run(DISC, "solve --concentration 1").refuses(&["--concentration has none", "1uM"]);
    run("x [px],y [px],r [nm]\n0,0,1\n", "solve").refuses(&["line 1", "--scale"]);
    run("x,y,r\n0 nm,0 nm,1 nm\n5 um,0 nm,1 nm\n", "solve").refuses(&["line 3", "one unit"]);
    Folder::empty()
        .run("estimate --count 9 --radius 25nm --sphere-radius 4")
        .refuses(&["--sphere-radius has no unit"]);
}

#[test]
fn a_microdisc_passes_the_current_4nfdca() {
    let disc = "x,y,diameter\n0,0,10\n";
    let command = "solve --scale 1um --diffusivity 1e-5cm2/s --concentration 1mM --electrons 2";
    let current = 4.0 * 2.0 * 96_485.332_12 * 1e-9 * 1.0 * 5e-6;
    close(&json(disc, command)["current"], current, 1e-9);
    run(disc, command).reports(&["3.8594", " nA"]);
}

#[test]
fn times_and_trapping_rates_scale_with_their_units() {
    let cap = "x,y,z,radius\n0,0,1,0.1\n";
    let escape = json(
        cap,
        "escape --surface sphere --scale 2um --diffusivity 10um2/s",
    );
    close(&escape["mean_escape_time"], 0.4 * 10.895_759_340_183, 1e-8);

    let command =
        "lattice --lattice square --area-fraction 0.1 --spacing 2um --diffusivity 10um2/s --json";
    let lattice = Folder::empty().run(command).json();
    close(&lattice["kappa"], 5e-6 * 1.256_177_295_833, 1e-8);
}

#[test]
fn tables_are_written_in_metres() {
    let folder = Folder::with(TWO_DISCS);
    let solve = "solve --diffusivity 1m2/s --json";
    folder
        .run(&format!(
            "{solve} pores.csv --scale 1um --per-pore each.csv"
        ))
        .exits(0);
    let each = folder.read("each.csv");
    all_near(&column(&each, "x"), &[-2e-6, 2e-6], 0.0);
    all_near(&column(&each, "flux"), &[0.5e-6 * TWO_DISCS_FLUX; 2], 1e-12);

    let line = format!(
        "poreflux layout ring --count 2 --radius 1um --ring-radius 2um | poreflux {solve} -"
    );
    close(
        &folder.shell(&line).json()["flux"],
        1e-6 * TWO_DISCS_FLUX,
        1e-8,
    );
}

#[test]
fn a_capital_that_changes_a_unit_is_warned_of() {
    let disc = "x [um],y [um]\n0,0\n";
    for flags in ["--radius 1uM", "--radius 1um --depth 2nM"] {
        assert!(
            json(disc, &format!("solve {flags}"))["warnings"]
                .to_string()
                .contains("lower case")
        );
    }
    assert_eq!(
        run(disc, "solve --radius 1UM --concentration 1uM")
            .exits(0)
            .err,
        ""
    );
    run(disc, "solve --radius 1um --reactivity 1M/s").refuses(&["reaction's rate"]);
}
