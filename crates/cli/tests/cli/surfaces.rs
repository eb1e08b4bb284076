//! Finding the surface, and what happens to pores that touch or overlap on it.

use poreflux_geometry::layout::fibonacci;

use crate::support::{OCTAHEDRON, TWO_DISCS_FLUX, all_near, close, column, json, run, table};

/// Points on the unit sphere, each moved by `place`, which is also given its number.
fn cloud(place: impl Fn(usize, [f64; 3]) -> [f64; 3]) -> String {
    let spiral = fibonacci(60, 0.01).unwrap();
    let points = spiral.pores().iter().enumerate();
    table("x,y,z", points.map(|(k, pore)| place(k, pore.centre)))
}

/// The sphere with its points in turn this far outside and inside it.
fn rough(scatter: f64) -> String {
    cloud(|k, point| point.map(|c| c * (1.0 + [scatter, -scatter][k % 2])))
}

const SOLVE: &str = "solve --radius 0.02";

#[test]
fn a_sphere_away_from_the_origin_is_fitted() {
    let flux = json(rough(0.0), SOLVE)["flux"].as_f64().unwrap();
    let moved = cloud(|_, [x, y, z]| [3.0 * x + 100.0, 3.0 * y - 7.0, 3.0 * z]);
    let result = json(&moved, "solve --radius 0.06");
    close(&result["flux"], 3.0 * flux, 2e-8);
    close(&result["sphere_centre"][0], 100.0, 1e-12);
    run(&moved, SOLVE).reports(&["sphere of radius 3 about (100, -7, 0), fitted; scatter"]);
}

#[test]
fn scatter_is_tolerated_then_warned_of_then_refused() {
    assert_eq!(run(rough(0.015), SOLVE).exits(0).err, "");
    run(rough(0.025), SOLVE)
        .reports(&["2 digits at best", "idealised geometry only"])
        .tells(&["fit the sphere poorly"]);
    run(rough(0.4), SOLVE).refuses(&["not on a sphere", "--sphere-centre"]);
    run(
        rough(0.4),
        &format!("{SOLVE} --sphere-centre 0,0,0 --sphere-radius 1"),
    )
    .exits(0)
    .tells(&["fit the sphere poorly"]);
}

#[test]
fn a_rough_sheet_is_no_sphere() {
    let sheet = cloud(|k, [x, y, _]| [x, y, [0.05, -0.05, 0.0][k % 3]]);
    run(&sheet, SOLVE).refuses(&["not on a sphere", "--surface plane"]);
    run(&sheet, "estimate --radius 0.001 --surface plane")
        .exits(0)
        .tells(&["projected"]);
}

#[test]
fn a_stretched_axis_points_to_the_voxel_size() {
    let squashed = cloud(|_, [x, y, z]| [x, y, 0.5 * z]);
    run(&squashed, SOLVE).tells(&["Along z", "--scale"]);
    assert_eq!(
        run(&squashed, &format!("{SOLVE} --scale 1,1,2"))
            .exits(0)
            .err,
        ""
    );
}

#[test]
fn a_constant_z_is_a_plane_unless_it_lies_on_the_unit_sphere() {
    let raised = json("x,y,z,radius\n0,0,7,1\n4,0,7,1\n", "solve");
    close(&raised["flux"], TWO_DISCS_FLUX, 1e-8);
    let cap = "x,y,z,radius\n0,0,1,0.1\n";
    let guessed = run(cap, "solve --json").tells(&["unit sphere", "--surface"]);
    close(&guessed.json()["flux"], 0.444_558_097_295_758, 1e-8);
    close(&json(cap, "solve --surface plane")["flux"], 0.4, 1e-12);
}

#[test]
fn three_centres_determine_no_sphere() {
    run("x,y,z\n1,0,0\n0,2,0\n0,0,3\n", SOLVE).refuses(&["cannot determine", "--sphere-centre"]);
}

#[test]
fn rims_that_cross_by_the_printed_digits_touch() {
    // The corners of a triangle of side 2 are at a height of 1.7320508….
    for height in ["1.73", "1.732", "1.73205", "1.7320508"] {
        let triangle = format!("x,y,radius\n0,0,1\n2,0,1\n1,{height},1\n");
        run(triangle, "estimate")
            .reports(&["3 pores"])
            .tells(&["count as touching"]);
    }
    for height in ["1.7", "1.730", "1.73200"] {
        let triangle = format!("x,y,radius\n0,0,1\n2,0,1\n1,{height},1\n");
        run(triangle, "estimate").refuses(&["overlap"]);
    }
    let exact = run("x,y,radius\n0,0,1\n2,0,1\n", "solve --tol 1e-4").exits(0);
    assert_eq!(exact.err, "");
}

#[test]
fn merged_pores_keep_their_area_and_their_lines() {
    let pores = "x,y,radius\n0,0,3\n40,0,1\n5,0,4\n";
    let merged = run(pores, "solve --overlaps merge --per-pore -")
        .exits(0)
        .tells(&["merged 2 overlapping pores into 1", "2 digits at best"]);
    all_near(&column(&merged.out, "radius"), &[5.0, 1.0], 1e-14);
    all_near(&column(&merged.out, "x"), &[3.2, 40.0], 1e-14);
    let lines: Vec<_> = merged
        .out
        .lines()
        .map(|row| row.rsplit(',').next().unwrap())
        .collect();
    assert_eq!(lines, ["lines", "2 4", "3"]);
}

#[test]
fn a_refusal_mentions_what_may_have_caused_it() {
    let squashed = cloud(|_, [x, y, z]| [x, y, 0.5 * z]);
    run(squashed, "solve --radius 0.2").refuses(&["overlap", "note: ", "Along z", "--scale"]);

    let spiral = fibonacci(40, 0.01).unwrap();
    let rows = spiral.pores().iter().flat_map(|pore| {
        let [x, y, z] = pore.centre;
        [[1.0, x, y, z], [2.0, 3.0 * x, 3.0 * y, 3.0 * z]]
    });
    run(table("nucleus,x,y,z", rows), SOLVE).refuses(&["not on a sphere", "--where nucleus=1"]);
}

#[test]
fn unit_vectors_with_another_radius_are_directions() {
    let command = "solve --sphere-radius 10 --radius 3";
    run(OCTAHEDRON, command)
        .reports(&["69.28453"])
        .tells(&["keep their sizes", "--scale"]);
}

#[test]
fn centres_that_spread_far_beyond_the_cell_get_a_warning() {
    let warnings = |x: f64| {
        let pores = table("x,y,radius", [[0.0, 0.0, 2.0], [x, 0.0, 2.0]]);
        json(pores, "lattice --cell 100,0,0,90")["warnings"].to_string()
    };
    assert!(warnings(1030.0).contains("--cell"));
    assert_eq!(warnings(130.0), "[]");
}
