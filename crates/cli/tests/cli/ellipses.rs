//! Ellipses: each program's table, the settings that make them, and what is refused.

use std::f64::consts::PI;
use std::path::Path;

use crate::support::{
    Folder, OCTAHEDRON, TWO_DISCS, TWO_DISCS_FLUX, all_near, close, column, json, run, table,
};

/// Five ellipses as x, y, the semi-axes and degrees from +x towards +y. `ellipse-tables` holds them too.
const FIVE: [[f64; 5]; 5] = [
    [212.0, 168.0, 36.0, 18.0, 25.0],
    [274.0, 176.0, 42.0, 14.0, 110.0],
    [201.0, 224.0, 48.0, 12.0, 163.0],
    [318.0, 216.0, 45.0, 9.0, 58.0],
    [264.0, 254.0, 42.0, 7.0, 12.0],
];

/// From the reference solver, as is the flux of two slits side by side.
const FIVE_FLUX: f64 = 270.315_42;
const SIDE_BY_SIDE: &str = "x,y,semi_major,semi_minor,rotation\n0,0,1,0.2,0\n0,0.6,1,0.2,0\n";
const SIDE_BY_SIDE_FLUX: f64 = 2.993_351_710_999_649;

fn exported(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/ellipse-tables");
    std::fs::read(folder.join(name)).unwrap()
}

/// The five under a header, each as the numbers that `row` makes of it.
fn five<const N: usize>(header: &str, row: impl Fn([f64; 5]) -> [f64; N]) -> String {
    table(header, FIVE.map(row))
}

/// Asserts that a table is read as the five, with no doubt.
#[track_caller]
fn is_the_five(text: impl AsRef<[u8]>, flags: &str, tolerance: f64) {
    let solved = run(
        text,
        &format!("solve --shape ellipse --strict --tol 1e-2 --per-pore - {flags}"),
    )
    .exits(0);
    for (place, name) in ["x", "y", "semi_major", "semi_minor"]
        .into_iter()
        .enumerate()
    {
        all_near(
            &column(&solved.out, name),
            &FIVE.map(|own| own[place]),
            tolerance,
        );
    }
    let turns = column(&solved.out, "rotation")
        .into_iter()
        .map(|own| own.rem_euclid(PI));
    all_near(
        &Vec::from_iter(turns),
        &FIVE.map(|own| own[4].to_radians()),
        tolerance,
    );
}

#[test]
fn each_programs_table_gives_the_same_ellipses() {
    for (name, flags, digits) in [
        ("imagej.csv", "", 2e-8),
        ("matlab.csv", "", 2e-8),
        ("skimage.csv", "", 2e-8),
        ("cellprofiler.csv", "", 2e-8),
        ("trackmate.csv", "", 2e-8),
        ("morpholibj.csv", "", 2e-8),
        ("yolo_obb.txt", "--scale 640,480", 2e-6),
    ] {
        is_the_five(
            exported(name),
            flags,
            200.0 * digits + 1e-4 * f64::from(!flags.is_empty()),
        );
        let result = json(exported(name), &format!("solve --shape ellipse {flags}"));
        close(&result["flux"], FIVE_FLUX, digits);
        assert_eq!(
            (&result["shape"], &result["warnings"]),
            (&"ellipse".into(), &serde_json::json!([]))
        );
    }
}

#[test]
fn without_the_flag_they_stay_discs_and_the_warning_names_it() {
    let discs = run(exported("trackmate.csv"), "solve --json")
        .tells(&["--shape ellipse", "% more"])
        .json();
    close(&discs["flux"], 253.321_467, 1e-8);
    assert_eq!(discs["shape"], "disc");
    let confirmed = run(exported("trackmate.csv"), "solve --shape disc")
        .reports(&["ellipses were taken for discs"]);
    assert_eq!(confirmed.err, "");
}

#[test]
fn an_angle_is_read_as_its_orientation_says() {
    type Angle = fn(f64) -> f64;
    let conventions: [(&str, Angle); 9] = [
        ("x-to-y", f64::to_radians),
        ("x-to-y", |phi| phi),
        ("imagej", |phi| 180.0 - phi),
        ("matlab", |phi| -phi),
        ("skimage", |phi| (90.0 - phi).to_radians()),
        ("cellprofiler", |phi| 90.0 - phi),
        ("trackmate", f64::to_radians),
        ("morpholibj", |phi| phi),
        ("opencv", |phi| phi + 90.0),
    ];
    for (name, angle) in conventions {
        let text = five("x,y,length,width,angle", |[x, y, a, b, phi]| {
            [x, y, 2.0 * a, 2.0 * b, angle(phi)]
        });
        is_the_five(&text, &format!("--orientation {name}"), 1e-12);
        run(&text, "solve --shape ellipse").refuses(&["\"angle\"", "--orientation", "imagej"]);
    }
    // The angle of a box is its width's, long or short.
    let boxes = five("cx,cy,w,h,angle", |[x, y, a, b, phi]| match phi < 90.0 {
        true => [x, y, 2.0 * a, 2.0 * b, phi],
        false => [x, y, 2.0 * b, 2.0 * a, phi - 90.0],
    });
    is_the_five(boxes, "--orientation opencv", 1e-12);
    let unnamed = five("x,y,a,b,k", |own| own);
    is_the_five(
        unnamed,
        "--columns semi_major=a,semi_minor=b,rotation=k[deg] --orientation x-to-y",
        1e-12,
    );
}

#[test]
fn names_settle_a_convention_only_while_the_table_is_the_programs() {
    let asks = |text: String, flags: &str| {
        run(text, &format!("solve --shape ellipse {flags}")).refuses(&["--orientation"])
    };
    let full = |[x, y, a, b, phi]: [f64; 5]| [x, y, 2.0 * a, 2.0 * b, 180.0 - phi];
    asks(five("x,y,major,minor,angle", full), "");
    asks(five("X,Y,Major,Minor,Angle", full), "--columns x=Y,y=X");
    asks(
        five("x,y,axis_major_length,axis_minor_length,orientation", full),
        "",
    );
    // Radians turned to degrees, and an angle that ImageJ never writes.
    asks(
        five(
            "centroid-1,centroid-0,axis_major_length,axis_minor_length,orientation",
            full,
        ),
        "",
    );
    asks(
        five("X,Y,Major,Minor,Angle", |[x, y, a, b, phi]| {
            [x, y, a, b, -phi]
        }),
        "",
    );
    asks(five("x,y,semi_major,semi_minor,rotation", |own| own), "");
    is_the_five(
        five("x,y,semi_major,semi_minor,rotation", |own| own),
        "--angles degrees",
        1e-12,
    );

    let with_calipers = five(
        "X,Y,BX,BY,Width,Height,Major,Minor,Angle,Feret,FeretAngle,MinFeret",
        |own| {
            let [x, y, major, minor, angle] = full(own);
            [
                x,
                y,
                x - 30.0,
                y - 30.0,
                60.0,
                60.0,
                major,
                minor,
                angle,
                major + 1.0,
                angle + 1.0,
                minor + 1.0,
            ]
        },
    );
    is_the_five(with_calipers, "", 1e-12);
    is_the_five(five("X,Y,Feret,MinFeret,FeretAngle", full), "", 1e-12);
    let two_angles = five("x,y,major,minor,angle,tilt", |[x, y, a, b, phi]| {
        [x, y, a, b, phi, 3.0]
    });
    run(two_angles, "solve --shape ellipse").refuses(&["\"tilt\"", "--columns rotation=angle"]);
}

#[test]
fn corners_and_oblong_pixels_give_the_true_outline() {
    let corners = five("x1,y1,x2,y2,x3,y3,x4,y4", |[x, y, a, b, phi]| {
        let (sine, cosine) = phi.to_radians().sin_cos();
        let corner = |[u, v]: [f64; 2]| [x + u * cosine - v * sine, y + u * sine + v * cosine];
        let all = [[a, b], [a, -b], [-a, -b], [-a, b]].map(corner);
        <[f64; 8]>::try_from(all.as_flattened()).unwrap()
    });
    is_the_five(corners, "", 1e-12);
    run(
        exported("yolo_obb.txt"),
        "solve --shape ellipse --scale 640,640 --tol 1e-2",
    )
    .tells(&["rectangles", "--scale"]);

    // A circle in pixels is an upright ellipse, and a diagonal slit turns towards the pixels' long side.
    let slits = format!(
        "x,y,semi_major,semi_minor,rotation\n0,0,1,1,0.3\n9,0,1,0.04,{}\n",
        PI / 4.0
    );
    let solved = run(
        slits,
        "solve --shape ellipse --scale 1,2 --tol 1e-2 --per-pore -",
    )
    .exits(0);
    all_near(
        &column(&solved.out, "rotation"),
        &[PI / 2.0, 2_f64.atan()],
        1e-3,
    );
    all_near(
        &column(&solved.out, "semi_major"),
        &[2.0, 2.5_f64.sqrt()],
        1e-3,
    );
    let upright = run(
        "xmin,ymin,xmax,ymax\n0,0,4,1\n0,3,1,5\n",
        "solve --shape ellipse --scale 1,2 --per-pore - --strict",
    )
    .exits(0);
    all_near(&column(&upright.out, "semi_minor"), &[1.0, 0.5], 1e-12);
    all_near(&column(&upright.out, "rotation"), &[0.0, PI / 2.0], 1e-12);
}

#[test]
fn axes_with_no_angle_draw_a_doubt_unless_the_pore_is_alone() {
    let text = "x,y,major,minor\n0,0,2,0.4\n0,0.6,2,0.4\n";
    run(text, "solve --shape ellipse")
        .exits(0)
        .tells(&["along x", "--rotation"]);
    close(
        &json(text, "solve --rotation 0deg --strict")["flux"],
        SIDE_BY_SIDE_FLUX,
        1e-8,
    );
    close(
        &json(
            "x,y,major,minor\n0,0,2,0.4\n",
            "solve --shape ellipse --strict",
        )["flux"],
        2.083_206_552_424_752,
        1e-12,
    );
}

#[test]
fn an_aspect_makes_the_ellipse_of_each_area() {
    let radius = 0.2_f64.sqrt();
    let across = format!("solve --radius {radius} --aspect 5 --rotation -90deg");
    close(
        &json("x,y\n0,0\n0.6,0\n", &across)["flux"],
        SIDE_BY_SIDE_FLUX,
        1e-8,
    );
    close(
        &json(TWO_DISCS, "solve --aspect 1")["flux"],
        TWO_DISCS_FLUX,
        1e-8,
    );
    let lattice = "lattice --lattice square --radius 0.2 --aspect 4 --rotation 0.4rad --json";
    close(
        &Folder::empty().run(lattice).exits(0).json()["kappa"],
        1.862_540_308_155_077_3,
        1e-8,
    );
}

#[test]
fn what_is_written_reads_back_as_the_same_ellipses() {
    let folder = Folder::empty();
    folder
        .run("layout random --count 9 --radius 1um --side 40um --aspect 4 -o a.csv")
        .exits(0);
    let first = folder
        .run("solve a.csv --shape ellipse --strict --per-pore b.csv --json")
        .exits(0)
        .json();
    let second = folder
        .run("solve b.csv --shape ellipse --strict --scale 1m --json")
        .exits(0)
        .json();
    assert_eq!(first["capacitance"], second["capacitance"]);
    assert!(
        folder
            .read("a.csv")
            .starts_with("x [m],y [m],semi_major [m],semi_minor [m],rotation\n")
    );
    assert_eq!(
        column(&folder.read("a.csv"), "rotation"),
        column(&folder.read("b.csv"), "rotation")
    );
}

#[test]
fn overlaps_go_by_the_true_outlines() {
    run(SIDE_BY_SIDE, "solve").refuses(&["overlap", "--shape ellipse"]);
    close(
        &json(SIDE_BY_SIDE, "solve --shape ellipse")["flux"],
        SIDE_BY_SIDE_FLUX,
        1e-8,
    );
    // The discs of these would be apart.
    let in_line = "x,y,semi_major,semi_minor,rotation\n0,0,1,0.1,0\n1.515,0,1,0.1,0\n";
    run(in_line, "solve --shape ellipse").refuses(&["lines 2 and 3", "--overlaps shrink"]);
    let shrunk = run(
        in_line,
        "solve --shape ellipse --overlaps shrink --tol 1e-3 --per-pore -",
    )
    .exits(0)
    .tells(&["shrank 2"]);
    all_near(&column(&shrunk.out, "semi_major"), &[0.75; 2], 1e-12);
    all_near(&column(&shrunk.out, "semi_minor"), &[0.075; 2], 1e-12);
    run(SIDE_BY_SIDE, "lattice --shape ellipse --cell 1.9,0,0,3")
        .refuses(&["line 2", "its own periodic image"]);
}

#[test]
fn what_is_not_built_is_refused_by_name() {
    for (flags, name) in [
        ("--times 1", "--times"),
        ("--decay-rate 1", "--decay-rate"),
        ("--method paper", "--method paper"),
        ("--overlaps merge", "--overlaps merge"),
    ] {
        run(SIDE_BY_SIDE, &format!("solve --shape ellipse {flags}"))
            .refuses(&[name, "--shape ellipse"]);
    }
    for command in ["solve", "escape"] {
        run(OCTAHEDRON, &format!("{command} --aspect 2")).refuses(&["sphere", "--aspect"]);
    }
    for (flags, parts) in [
        ("--shape ellipse", &["two axes", "--aspect"][..]),
        ("--shape disc --aspect 2", &["--shape disc"]),
        ("--orientation imagej", &["--shape ellipse"]),
        ("--aspect 51", &["from 1 to 50"]),
        ("--aspect 0.5", &["from 1 to 50"]),
        ("--aspect 2 --rotation 30", &["30deg"]),
    ] {
        run(TWO_DISCS, &format!("solve {flags}")).refuses(parts);
    }
    for (axes, cause) in [
        ("1,0", "is 0"),
        ("-1,0.5", "is -1"),
        ("1,0.019", "limit is 50"),
    ] {
        run(
            format!("{SIDE_BY_SIDE}9,9,{axes},0\n"),
            "solve --shape ellipse",
        )
        .refuses(&["line 4", cause]);
    }
    for (command, part) in [
        (
            "layout fibonacci --count 9 --radius 0.1 --aspect 2",
            "aspect",
        ),
        (
            "layout grid --count 9 --radius 0.1 --rotation 1rad",
            "--aspect",
        ),
        (
            "lattice --lattice square --radius 0.1 --shape ellipse",
            "--aspect",
        ),
        ("estimate --count 9 --radius 0.1 --aspect 2", "sphere"),
    ] {
        Folder::empty().run(command).refuses(&[part]);
    }
}

#[test]
fn groups_studies_and_fields_keep_the_ellipses() {
    let images = "image,x,y,semi_major,semi_minor,rotation\n1,0,0,1,0.2,0\n1,0,0.6,1,0.2,0\n2,0,0,1,0.5,0.3\n";
    let rows = run(images, "solve --shape ellipse --group-by image")
        .exits(0)
        .out;
    all_near(
        &column(&rows, "flux"),
        &[SIDE_BY_SIDE_FLUX, 2.913_582_062_093_813],
        3e-8,
    );

    let study = "command = 'solve'\nfiles = ['pores.csv']\n[input]\nradius = 1\naspect = [1, 5]\n";
    let folder = Folder::with("x,y\n0,0\n").and("study.toml", study);
    folder.run("sweep study.toml --out results").exits(0);
    let summary = folder
        .run("sweep study.toml --out results --summary")
        .exits(0)
        .out;
    all_near(
        &column(&summary, "mean"),
        &[4.0, 2.083_206_552_424_752 * 5_f64.sqrt()],
        1e-8,
    );

    // The tip is on the pore, and the same distance along the short axis is not.
    let folder = Folder::with(SIDE_BY_SIDE).and("at.csv", "x,y,z\n0.99,0,0\n0,-0.3,0\n");
    let chances = column(
        &folder
            .run("field pores.csv --shape ellipse --at at.csv")
            .exits(0)
            .out,
        "capture_probability",
    );
    assert!(
        (chances[0] - 1.0).abs() < 1e-6 && chances[1] < 0.9,
        "{chances:?}"
    );
}

#[test]
fn the_stomatal_formulas_go_by_their_names() {
    let slit = "x,y,semi_major,semi_minor\n0,0,1,0.2\n";
    close(
        &json(slit, "estimate --shape ellipse")["estimates"]["lone_ellipse"],
        2.083_206_552_424_752,
        1e-14,
    );
    let formulas = &json(slit, "estimate --shape ellipse --thickness 2")["estimates"];
    close(
        &formulas["parlange_waggoner"],
        PI / (10.0 + 20_f64.ln()),
        1e-14,
    );
    close(
        &formulas["franks_farquhar"],
        0.2 * PI / (2.0 + PI / 2.0 * 0.2_f64.sqrt()),
        1e-14,
    );
    run(slit, "solve --shape ellipse --thickness 2 --tol 1e-4")
        .reports(&["Parlange–Waggoner", "Franks–Farquhar g_max"]);
}
