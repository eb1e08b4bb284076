//! The same pores as different programs export them, and the questions that ambiguity raises.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::support::{OCTAHEDRON_FLUX, TWO_DISCS, TWO_DISCS_FLUX, close, json, run, table};

#[test]
fn exports_of_a_plane() {
    for (form, flags) in [
        ("-2 0 1\n2 0 1\n", ""),
        (
            "# x y r\n-2.0e+00 0.0e+00 1.0e+00\n2.0e+00 0.0e+00 1.0e+00\n",
            "",
        ),
        (
            "\u{feff}Slide 7\r\n\r\nX;Y;Diameter\r\n0,5;0,25;2,0\r\n4,5;0,25;2,0\r\n;;\r\n",
            "",
        ),
        ("sep=;\nx;y;radius\n-2;0;1\n2;0;1\n", ""),
        (
            "\"\",\"x\",\"y\",\"radius\"\n\"1\",-2,0,1\n\"2\",2,0,1\n",
            "",
        ),
        (" ,Area,Mean,X,Y\n1,0,88,10,5\n2,0,91,14,5\n", "--radius 1"),
        (
            "\"id,x [px],y [px],sigma [px]\"\n1,10,5,7\n2,14,5,7\n",
            "--radius 1",
        ),
        (
            "index,axis-0,axis-1,axis-2\n0,12.0,5,10\n1,12.000000000000002,5,14\n",
            "--radius 1",
        ),
        (
            "a,b,c,d\n7,-2,0,2\n7,2,0,2\n",
            "--columns x=b,y=3,diameter=D",
        ),
        (
            "ImageNumber,AreaShape_Area,AreaShape_Center_X,AreaShape_Center_Y\n\
             1,3.14159265359,10,5\n2,9,10,5\n1,3.14159265359,14,5\n",
            "--where ImageNumber=1",
        ),
    ] {
        close(
            &json(form, &format!("solve {flags}"))["flux"],
            TWO_DISCS_FLUX,
            1e-8,
        );
    }
    let utf16 = TWO_DISCS.replace(',', "\t");
    let utf16: Vec<_> = utf16.encode_utf16().flat_map(u16::to_be_bytes).collect();
    close(&json(utf16, "solve")["flux"], TWO_DISCS_FLUX, 1e-8);
}

const VERTICES: [&str; 6] = ["1 0 0", "-1 0 0", "0 1 0", "0 -1 0", "0 0 1", "0 0 -1"];

/// The octahedron below `head`, with each vertex's coordinates in place of the `@` in `row`.
fn vertices(head: &str, row: &str, separator: &str) -> String {
    let line = |vertex: &str| row.replace('@', &vertex.replace(' ', separator)) + "\n";
    head.to_owned() + &VERTICES.map(line).concat()
}

/// The octahedron's latitudes and longitudes, in degrees.
const ANGLES: [[f64; 2]; 6] = [
    [0.0, 0.0],
    [0.0, 90.0],
    [0.0, 180.0],
    [0.0, 270.0],
    [90.0, 0.0],
    [-90.0, 0.0],
];

#[test]
fn exports_of_a_sphere() {
    let radians = ANGLES.map(|[lat, lon]| [FRAC_PI_2 - lat.to_radians(), lon.to_radians()]);
    for form in [
        vertices("6\n\n", "LA @", "  "),
        vertices("", &format!("@ {}", 4.0 * PI / 6.0), " "),
        vertices("", "@", "\n"),
        table("Latitude,Longitude", ANGLES),
        table("theta,phi", radians),
    ] {
        close(
            &json(form, "solve --radius 0.3")["flux"],
            OCTAHEDRON_FLUX,
            1e-8,
        );
    }
}

#[test]
fn exports_with_units_above_or_beside_the_data() {
    let rows_of_names = "LABEL,POSITION_X,POSITION_Y,POSITION_Z,RADIUS\nLabel,X,Y,Z,Radius\n\
                         Label,X,Y,Z,R\n,(micron),(micron),(micron),(micron)\n";
    let unit_column =
        " \nPosition\n ==================== \nPosition X,Position Y,Position Z,Unit,Time,\n";
    let code_page = vertices("x (?m)\ty (?m)\tz (?m)\n", "@", "\t").into_bytes();
    for (form, flags) in [
        (vertices(rows_of_names, "ID7,@,0.3", ",").into_bytes(), ""),
        (
            vertices(unit_column, "@,um,1,", ",").into_bytes(),
            "--radius 300nm",
        ),
        (
            code_page
                .iter()
                .map(|&b| if b == b'?' { 0xb5 } else { b })
                .collect(),
            "--radius 0.3",
        ),
    ] {
        let result = json(form, &format!("solve --diffusivity 1m2/s {flags}"));
        close(&result["flux"], 1e-6 * OCTAHEDRON_FLUX, 1e-8);
    }
}

#[test]
fn what_is_ambiguous_is_asked_with_the_flag_that_settles_it() {
    let weighted = vertices("", &format!("@ {}", 4.0 * PI / 6.0), " ");
    run(weighted, "solve").refuses(&["weights", "--radius"]);
    run("Area,X,Y\n0,1,1\n0,9,9\n", "solve").refuses(&["\"Area\" is 0", "--radius"]);
    run(table("", ANGLES), "solve --radius 0.3").refuses(&["azimuth", "--columns"]);
    run("lat,lon\n0.1,0.2\n0.5,0.9\n", "solve --radius 0.001").refuses(&["--angles"]);
    run("x\ty\tr\n1,234\t0\t1\n", "solve").refuses(&["line 2", "--decimal"]);
    run("x_left,x_right,y,r\n0,1,0,1\n", "solve").refuses(&["\"x_left\"", "--columns x="]);
    run("x,y,r,frame\n0,0,1,1\n0.1,0,1,2\n", "solve")
        .refuses(&["lines 2 and 3", "--where frame=1"]);
}

#[test]
fn the_report_says_what_was_read_and_what_was_left_out() {
    let form = "Stomata\nid;image;X (mm);Y (mm);Diameter (mm)\n1;a;0,5;0;1\n2;b;0,5;0;1\n3;a;4,5;0;1\nMean;;1,8;0;1\n";
    run(form, "solve --where image=a")
        .reports(&[
            "2 rows of pores.csv",
            "skipped line 1",
            "decimal commas",
            "--where left out 1 other row",
            "diameter = Diameter (mm)",
            "one file unit is 1 mm",
            "plane",
        ])
        .tells(&["line 6: left out as a total"]);
}

#[test]
fn a_size_may_be_a_multiple_of_a_column() {
    close(
        &json(
            "x,y,length\n0,0,10\n",
            "solve --columns diameter=0.35*length",
        )["flux"],
        7.0,
        1e-12,
    );
    let both = "solve --columns radius=0.1*length,depth=0.1*length";
    let deep = json("x,y,radius\n0,0,1\n", "solve --depth 1");
    close(
        &json("x,y,length\n0,0,10\n", both)["flux"],
        deep["flux"].as_f64().unwrap(),
        1e-12,
    );
    close(
        &json("x,y,r,2*r\n0,0,1,5\n", "solve --columns radius=2*r")["flux"],
        20.0,
        1e-12,
    );
    for columns in ["radius=-2*r", "radius=0*r", "x=2*x"] {
        run("x,y,r\n0,0,1\n", &format!("solve --columns {columns}"))
            .refuses(&["positive multiple"]);
    }
}
