//! A report claims only what holds.

use std::f64::consts::PI;

use poreflux_geometry::layout::fibonacci;

use crate::support::{Folder, close, column, json, run, table};

#[test]
fn the_digits_follow_the_shortfall_of_an_ellipse() {
    // The arithmetic–geometric mean of 10 and 1 is 4.2504, which is 34% above their geometric mean.
    let area = 2.5 * PI;
    for slit in [
        "x,y,major,minor\n0,0,10,1\n".into(),
        format!("x,y,major,minor,area\n0,0,10,1,{area}\n"),
    ] {
        run(slit, "solve")
            .reports(&["no digit can be trusted"])
            .tells(&["elongated", "34% more"]);
    }
    run("x,y,major,minor\n0,0,4,1\n", "solve").reports(&["1 digit at best"]);
    let oval = run("x,y,major,minor\n0,0,1.4,1\n", "solve").reports(&["2 digits at best"]);
    assert_eq!(oval.err, "");
}

#[test]
fn an_egg_has_one_digit() {
    let spiral = fibonacci(80, 0.01).unwrap();
    let egg = spiral
        .pores()
        .iter()
        .map(|pore| [pore.centre[0], pore.centre[1], 1.7 * pore.centre[2]]);
    run(table("x,y,z", egg), "solve --radius 0.01")
        .reports(&["1 digit at best"])
        .tells(&["poorly"]);
}

#[test]
fn a_pore_found_twice_and_merged_has_one_digit_at_most() {
    // The merged disc captures 41% more than the one pore does.
    run("x,y,radius\n0,0,1\n0,0,1\n", "solve --overlaps merge").reports(&["1 digit at best"]);
}

#[test]
fn a_column_of_depths_beside_a_membrane_is_offered_as_its_thickness() {
    let pores = "x,y,radius,depth\n0,0,1,2\n1e9,0,1,0\n";
    let hinted = run(pores, "solve --thickness 2").reports(&["--columns thickness=4"]);
    assert!(!hinted.out.contains("depth=4"), "{}", hinted.out);
    // Each passes half as much as a well of half its length, and a hole in a thin sheet passes 2a.
    let well = json("x,y,radius\n0,0,1\n", "solve --depth 1")["flux"]
        .as_f64()
        .unwrap();
    let solved = json(pores, "solve --columns thickness=4");
    close(&solved["flux"], 0.5 * well + 2.0, 1e-8);
    assert_eq!(solved["thickness"], "per pore");
    let estimated = json(pores, "estimate --columns thickness=4");
    close(
        &estimated["estimates"]["stomatal_conductance"],
        2.0 * PI / (4.0 + PI) + 2.0,
        1e-12,
    );
    run(pores, "solve --columns thickness=4 --depth 1").refuses(&["exclude each other"]);
}

/// Pores of two images, spread over 512 by 512 pixels. Every fifth is marked as being at the edge.
fn stomata() -> String {
    let row = |k: u32| {
        let [x, y] = [0.618_034, 0.754_878].map(|step| 512.0 * (f64::from(k) * step).fract());
        format!(
            "{},{x},{y},3,{}\n",
            k / 61,
            if k.is_multiple_of(5) { "edge" } else { "" }
        )
    };
    format!(
        "image,x,y,radius,note\n{}",
        (0..122).map(row).collect::<String>()
    )
}

#[test]
fn pores_that_fill_only_part_of_their_cell_are_warned_of() {
    let lattice = |flags: &str| {
        run(
            stomata(),
            &format!("lattice --tol 1e-3 --where image=0 --cell {flags}"),
        )
    };
    lattice("1200,0,0,900")
        .exits(0)
        .tells(&["fill only about 2", "--cell"]);
    let whole = lattice("512,0,0,512 --strict --where note= --where note=edge");
    assert_eq!(whole.exits(0).err, "");
    let rows = table(
        "x,y,radius",
        (0..60).map(|k| [f64::from(k / 2), f64::from(k % 2) * 15.0, 0.2]),
    );
    assert_eq!(
        run(rows, "lattice --tol 1e-3 --cell 30,0,0,30")
            .exits(0)
            .err,
        ""
    );
}

#[test]
fn pores_left_out_of_a_lattice_are_warned_of() {
    let lattice = "lattice --tol 1e-3 --cell 512,0,0,512 --where note!=edge";
    run(stomata(), &format!("{lattice} --where image=0"))
        .exits(0)
        .tells(&["left out 13 rows", "area stays"]);
    run(stomata(), &format!("{lattice} --group-by image"))
        .exits(0)
        .tells(&["image=0: ", "13 rows", "12 rows"]);
    assert_eq!(
        run(
            stomata(),
            "solve --tol 1e-3 --where note!=edge --where image=0"
        )
        .exits(0)
        .err,
        ""
    );
}

#[test]
fn only_a_gas_has_a_molar_conductance_in_the_report() {
    let report = |diffusivity: &str| {
        let membrane = "lattice --lattice square --radius 3um --spacing 50um --thickness 10um";
        Folder::empty()
            .run(&format!("{membrane} --diffusivity {diffusivity}"))
            .exits(0)
            .out
    };
    assert!(report("0.25cm2/s").contains("in a gas"));
    assert!(!report("1e-5cm2/s").contains("in a gas"));
}

#[test]
fn a_lattice_gives_the_closed_form_too() {
    // Alone, a membrane's pore passes πa²D/(T + πa/2), and a flat one 4aD.
    let disc = "image,x,y,radius\n1,0,0,1\n";
    let lattice = "lattice --cell 10,0,0,10 --diffusivity 3";
    let membrane = json(disc, &format!("{lattice} --thickness 2"));
    close(
        &membrane["kappa_formula"],
        3.0 * PI / (2.0 + 0.5 * PI) / 100.0,
        1e-12,
    );
    let flat = run(disc, &format!("{lattice} --group-by image")).exits(0);
    close(&column(&flat.out, "kappa_formula")[0].into(), 0.12, 1e-12);
}

#[test]
fn a_lone_pore_looks_the_least_shielded() {
    let folder = Folder::with("x,y,radius\n0,0,2\n5,0,2\n2.5,4.4,2\n60,0,1\n");
    for flags in ["--thickness 10", "--reactivity 0.1", "--decay-rate 0.1"] {
        folder
            .run(&format!("solve pores.csv --plot a.svg {flags}"))
            .exits(0);
        let picture = folder.read("a.svg");
        let pores: Vec<_> = picture
            .lines()
            .filter(|line| line.starts_with("<circle"))
            .collect();
        // The colours run from purple to yellow. The small pore has the least flux, and keeps the most.
        assert!(
            pores[3].contains("#440154") && pores[7].contains("#fde725"),
            "{flags}: {pores:?}"
        );
    }
}
