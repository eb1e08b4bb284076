//! Tables that invite a wrong reading. Each is read rightly, or with a warning, or not at all.

use std::f64::consts::PI;
use std::path::Path;

use crate::support::{Folder, Run, all_near, close, column, holds, json, run};

/// Six discs of radius 3, and the first four and three of them, from tables in the clean form.
const SIX: f64 = 61.762_404_7;
const FOUR: f64 = 43.573_807_7;
const THREE: f64 = 33.525_037_6;

/// Solves a file of `tables/`.
pub fn solve(name: &str, flags: &str) -> Run {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/tables");
    let mut command = Folder::empty().command(&format!("solve {name} {flags}"));
    command.current_dir(folder).output().unwrap().into()
}

#[track_caller]
fn gives(name: &str, flags: &str, flux: f64) -> Run {
    let run = solve(name, &format!("{flags} --json")).exits(0);
    close(&run.json()["flux"], flux, 3e-8);
    run
}

#[test]
fn a_comparison_keeps_the_rows_that_it_says() {
    for flags in [
        "--where kind!=hair",
        "--where score>=0.5",
        "--where score>0.4 --where score<=0.9",
        "--where y<80",
    ] {
        assert_eq!(gives("where.csv", flags, FOUR).err, "");
    }
    gives("where.csv", "--where kind=stoma --where x<80", THREE);
}

#[test]
fn a_condition_that_is_not_understood_is_refused() {
    for condition in [
        "kind==stoma",
        "kind<>hair",
        "kind~=hair",
        "score=>0.5",
        "kind>hair",
        "kind>1",
        "kind!=hair,stoma",
        "kind!=hair&score>0",
        "0.4<score<1",
        "score",
    ] {
        solve("where.csv", &format!("--where {condition}")).refuses(&["--where"]);
    }
    gives("where.csv", "--where kind!=Hair", SIX).tells(&["no row has \"Hair\""]);
}

#[test]
fn a_column_whose_name_holds_an_operator_wins() {
    let table = "x,y,radius,p,p<0.05\n0,0,1,0.5,1\n9,0,2,0.01,0\n";
    close(&json(table, "solve --where p<0.05=1")["flux"], 4.0, 1e-12);
    close(&json(table, "solve --where p<0.05")["flux"], 8.0, 1e-12);
}

#[test]
fn stacked_images_are_noticed_though_nothing_overlaps() {
    gives("stacked.csv", "", SIX).tells(&["\"treatment\"", "--group-by treatment"]);
    assert_eq!(gives("stacked.csv", "--where treatment=wet", THREE).err, "");
}

#[test]
fn angles_and_weights_are_not_taken_for_discs() {
    let roles = "--columns longitude=1,colatitude=2";
    solve("angles_weight.txt", "").refuses(&[roles]);
    solve("angles_weight.txt", "--radius 0.05").refuses(&[roles]);
    let flags = format!("{roles} --radius 0.05");
    gives("angles_weight.txt", &flags, 2.626_269_31);
}

#[test]
fn a_qualified_radius_does_not_outrank_the_area() {
    gives("other_radius.csv", "", SIX);
    for name in ["search_radius", "SearchRadius", "radius (search)"] {
        let table = format!("x,y,{name},area\n0,0,12,{PI}\n");
        close(&json(table, "solve")["flux"], 4.0, 1e-12);
    }
}

#[test]
fn the_area_of_a_localisation_is_doubted() {
    let run = solve("nstorm.txt", "").tells(&["intensity", "Xc and Yc"]);
    run.reports(&["no digit can be trusted"]);
}

#[test]
fn a_header_wider_than_its_rows_is_not_aligned_by_guess() {
    // Brackets show where this name ends.
    gives("header_comma.csv", "", SIX);
    let table = "label,mean, raw,x,y,area,frame\np0,40,10,12,28,1\np1,41,62,15,28,1\n";
    run(table, "solve").refuses(&["header has 7 cells", "rows have 6"]);
}

#[test]
fn vertices_are_not_pores() {
    solve("napari_shapes.csv", "--radius 3").refuses(&["\"vertex-index\"", "one pore"]);
}

#[test]
fn formulas_that_were_never_calculated_are_refused() {
    for part in ["zeros", "column", "row"] {
        solve(&format!("formula_{part}.xlsx"), "").refuses(&["cell ", "formula", "save"]);
    }
}

#[test]
fn advice_on_an_overlap_loses_no_pores() {
    let run = solve("hint.csv", "").exits(2).tells(&["lines 2 and 8"]);
    assert!(!run.err.contains("--where"), "{}", run.err);
}

#[test]
fn a_nearly_flat_cloud_claims_what_the_plane_shares() {
    let run = solve("flat_z.csv", "--radius 3").reports(&["2 digits at best"]);
    assert!(!run.out.contains("Efficiency"), "{}", run.out);
    let json = solve("flat_z.csv", "--radius 3 --json").json();
    assert!(json["absorber_share"].is_null() && json["kappa"].is_null());
}

#[test]
fn a_solid_ball_claims_no_digit() {
    let run = solve("solid_ball.csv", "--radius 0.001").tells(&["fill a volume"]);
    run.reports(&["no digit can be trusted"]);
}

#[test]
fn a_star_file_is_read_by_its_column_names() {
    gives("particles.star", "--radius 4", 177.476_18);
    let star = "data_a\nloop_\n_rlnCoordinateY #1\n_rlnCoordinateX #2\n0 0\n0 4\n\n\
                data_b\nloop_\n_rlnCoordinateX\n_rlnCoordinateY\n5 5\n9 oops\n7 7\n";
    run(star, "solve --radius 1").refuses(&["--sheet"]);
    let table = run(star, "solve --radius 1 --sheet a --per-pore -").exits(0);
    holds(&table.out, &["\n4.0,0.0,1.0,"]);
    run(star, "solve --radius 1 --sheet b").refuses(&["line 13", "oops"]);
}

#[test]
fn json_is_named_as_such() {
    solve("probe.json", "--radius 3").refuses(&["JSON", "CSV", "xlsx", "STAR"]);
}

#[test]
fn boxes_give_centres_and_sizes() {
    gives("xyxy.csv", "", SIX);
    let named = "--columns xmin=1,ymin=2,xmax=3,ymax=4";
    gives("xyxy.csv", named, SIX);
    run("xmin,ymin,xmax,ymax\n0,0,2,2\n9,0,7,2\n", "solve").refuses(&["line 3"]);
}

#[test]
fn yolo_labels_get_the_flags_that_read_them() {
    let columns = "--columns x=2,y=3,major=4,minor=5";
    solve("yolo.txt", "").refuses(&["YOLO", columns, "--scale WIDTH,HEIGHT"]);
    gives("yolo.txt", &format!("{columns} --scale 200,150"), SIX);
}

#[test]
fn two_axes_give_the_disc_of_their_area_unless_there_is_another_size() {
    let table = "x,y,Major,Minor\n0,0,8,2\n";
    close(&json(table, "solve")["flux"], 8.0, 1e-12);
    // The arithmetic–geometric mean of 4 and 1 is 2.2430.
    run(table, "solve").reports(&["aspect ratio of 4", "12.2% more"]);
    let table = "x,y,Major,Minor,radius\n0,0,8,2,1\n";
    close(&json(table, "solve")["flux"], 4.0, 1e-12);
    let named = json(table, "solve --columns major=Major,minor=Minor");
    close(&named["flux"], 8.0, 1e-12);
}

#[test]
fn a_scale_of_two_lengths_is_for_two_coordinates() {
    run("x,y,z\n1,0,0\n0,1,0\n", "solve --radius 0.1 --scale 1,2").refuses(&["--scale", "three"]);
}

#[test]
fn shrinking_leaves_a_gap_of_two_percent() {
    let table = "x,y,radius\n0,0,2\n2.265,0,1\n9,0,1\n";
    let shrunk = run(table, "solve --overlaps shrink --tol 1e-4 --per-pore -").exits(0);
    // 2.265 = 0.75 × (2 + 1 + 0.02), and 1 − (5 × 0.75² + 1)/6 = 36.5%.
    all_near(&column(&shrunk.out, "radius"), &[1.5, 0.75, 1.0], 1e-12);
    shrunk.tells(&["shrank 2 overlapping pores", "36.5%"]);
    for row in ["0.2,0,0.5", "0,0,2"] {
        let table = format!("x,y,radius\n0,0,2\n{row}\n");
        run(table, "solve --overlaps shrink").refuses(&["lines 2 and 3"]);
    }
}

#[test]
fn a_merge_that_cascades_points_to_shrinking() {
    let chain: String = (0..6)
        .map(|k| format!("{},0,1\n", 1.9 * f64::from(k)))
        .collect();
    let merged = run(format!("x,y,radius\n{chain}"), "solve --overlaps merge");
    merged
        .exits(0)
        .tells(&["cascaded: 6 pores became 1", "--overlaps shrink"]);
    let pair = run("x,y,radius\n0,0,1\n1.9,0,1\n", "solve --overlaps merge").exits(0);
    assert!(!pair.err.contains("cascaded"), "{}", pair.err);
}

#[test]
fn what_allows_two_readings_is_refused_or_warned_of() {
    for (table, flags, status, words) in [
        (
            "x1,y1,x2,y2,area\n7,9,13,15,28\n",
            "",
            2,
            "--columns xmin=x1,ymin=y1,xmax=x2,ymax=y2",
        ),
        (
            "Label,Area,X,Y\na.tif:0012-0010,3,0,0\na.tif:0015-0062,3,9,0\nb.tif:0058-0033,3,0,9\nb.tif:0071-0080,3,9,9\n",
            "",
            0,
            "--where Label=a.tif",
        ),
        (
            "img,x,y,radius\n1.1,0,0,1\n1.10,9,0,1\n",
            "--where img=1.1",
            0,
            "one number",
        ),
        (
            "x,y,pore_radius,area\n0,0,3,300\n",
            "",
            0,
            "--columns radius=3",
        ),
        (
            "id,mean, raw,x,y,radius,frame\np,40,10,12,3,1,\nq,41,62,15,3,1,\n",
            "",
            2,
            "rows have 6",
        ),
        (
            ",x,y,radius,score\n10,12,3,0.9\n62,15,3,0.9\n",
            "",
            2,
            "rows have 4",
        ),
        (
            "data_\nloop_\n_rlnCoordinateX\n_rlnCoordinateY\n_rlnOriginXAngst\n0 0 2\n",
            "--radius 1",
            0,
            "not applied",
        ),
        (
            "name,x,y\ns1,0,0\ns1,8,0\ns2,40,0\ns2,48,0\n",
            "--radius 1",
            0,
            "repeats",
        ),
        (
            "leaf,image,x,y,r\na,1,0,0,1\nb,1,9,0,1\n",
            "--group-by image",
            0,
            "--group-by image,leaf",
        ),
    ] {
        run(table, &format!("solve {flags}"))
            .exits(status)
            .tells(&[words]);
    }
}

#[test]
fn ordinary_labels_lose_no_pore_and_draw_no_warning() {
    for table in [
        "day,x,y,radius\nLD,0,0,1\nLD,5,0,1\nSD,0,5,1\nSD,5,5,1\n",
        "vertex,x,y,radius\n1,0,0,1\n2,5,0,1\n3,0,5,1\n4,5,5,1\n",
        "class,x,y,radius\n0,0,0,1\n1,5,0,1\n2,0,5,1\n0,5,5,1\n1,9,9,1\n2,0,9,1\n",
        "Frame,X,Y,Area,Background\n1,0,0,3,7\n1,5,0,3,8\n",
    ] {
        let solved = json(table, "solve");
        assert_eq!(solved["pores"], table.lines().count() - 1, "{table}");
        assert_eq!(solved["warnings"], serde_json::json!([]), "{table}");
    }
}
