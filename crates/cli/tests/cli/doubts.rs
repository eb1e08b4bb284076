//! Silence has to be earned: a table is read rightly without a word, or a doubt names the flag that settles it.

use std::f64::consts::PI;

use crate::misreads::solve;
use crate::support::{Run, TWO_DISCS_FLUX, close, json, run};

/// The results of the same pores in the clean form: fluxes, and a capacitance in metres.
const SIX: f64 = 126.813_319;
const EIGHT: f64 = 4.137_240_27;
const EIGHT_IN_SI: f64 = 658.462_240e-9;
const CENTRES: f64 = 2.497_819_5;
const BALL: f64 = 11.664_44;

#[track_caller]
fn gives(run: Run, expected: f64) -> Run {
    let json = run.json();
    let run = run.exits(0);
    let key = if json["units"] == "SI" {
        "capacitance"
    } else {
        "flux"
    };
    close(
        &json[key],
        expected,
        if expected == BALL { 5e-7 } else { 3e-8 },
    );
    run
}

#[test]
fn what_has_one_reading_is_read_without_a_word() {
    for (name, flags, expected) in [
        ("ilastik.csv", "", 126.815_294),
        ("trackmate_axes.csv", "", SIX),
        ("morpholibj.csv", "", SIX),
        ("semi_axes.csv", "", SIX),
        ("roi_list.csv", "", SIX),
        ("roi_list.csv", "--columns diameter=Width", SIX),
        ("merged.xlsx", "--where image=a", SIX),
        ("short_rows.csv", "--where state=open", SIX),
        ("yolo_obb.txt", "--scale 250,200", SIX),
        ("corner_and_size.csv", "", SIX),
        ("closed.csv", "--where pore_area>0", SIX),
        ("length_width.csv", "", SIX),
        ("skimage_bbox.csv", "", SIX),
        ("row_number.csv", "", EIGHT),
        ("signed_theta.txt", "--radius 0.1", 3.629_562_6),
        (
            "unread_unit.csv",
            "--scale 20nm --columns area=3",
            EIGHT_IN_SI,
        ),
        ("counts.off", "--radius 0.1", CENTRES),
        ("texture.obj", "--radius 0.1", CENTRES),
        ("cloud.ply", "--radius 0.3", BALL),
    ] {
        assert_eq!(
            gives(solve(name, &format!("{flags} --strict --json")), expected).err,
            "",
            "{name}"
        );
    }
    gives(
        solve("data_name.star", "--radius 25nm --json"),
        87.902_691_4e-9,
    );
}

#[test]
fn a_doubt_names_the_other_reading_and_a_flag_settles_it() {
    let semi = "--columns semi_major=Ellipse.Radius1,semi_minor=Ellipse.Radius2";
    for (name, flags, words, settled, expected) in [
        (
            "semi_axes.csv",
            "--columns major=semi_major,minor=semi_minor",
            "a semi-axis",
            "",
            SIX,
        ),
        (
            "morpholibj.csv",
            "--columns major=Ellipse.Radius1,minor=Ellipse.Radius2",
            "a semi-axis",
            semi,
            SIX,
        ),
        (
            "stoma_area.csv",
            "",
            "pore_length and pore_width",
            "--columns major=pore_length,width=pore_width",
            SIX,
        ),
        (
            "stoma_diameter.csv",
            "",
            "pore_major and pore_minor",
            "--columns major=pore_major,minor=pore_minor",
            SIX,
        ),
        (
            "imagej_lines.csv",
            "",
            "Length",
            "--columns diameter=9",
            SIX,
        ),
        ("red_green.csv", "", "Area", "--columns area=3", SIX),
        (
            "surface_area.csv",
            "",
            "Volume",
            "--columns area=0.25*Area",
            SIX,
        ),
        ("roi_area.csv", "", "corner", "--columns xmin=X,ymin=Y", SIX),
        (
            "icy_corner.csv",
            "",
            "corner",
            "--columns xmin=2,ymin=3",
            EIGHT,
        ),
        (
            "filtered.xlsx",
            "",
            "2 hidden rows, which were used",
            "--where kind=pore",
            SIX,
        ),
        (
            "lost_micro.csv",
            "",
            "lost its µ",
            "--scale 1um",
            EIGHT_IN_SI,
        ),
        (
            "area_number.csv",
            "--scale 20nm",
            "ECD (µm)",
            "--scale 20nm --columns x=6,y=7,area=5",
            EIGHT_IN_SI,
        ),
        (
            "centre_of_mass.csv",
            "--scale 20nm",
            "--scale passed over",
            "--scale 20nm --columns x=x_cm[px],y=y_cm[px]",
            EIGHT_IN_SI,
        ),
        (
            "z_dropped.csv",
            "--radius 0.3",
            "\"z_index\"",
            "--radius 0.3 --columns z=3",
            BALL,
        ),
        (
            "gold.csv",
            "",
            "column 4",
            "--columns x=1,y=2,radius=4",
            88.989_759,
        ),
    ] {
        solve(name, flags).exits(0).tells(&["warning", words]);
        solve(name, &format!("{flags} --strict")).refuses(&[words, "--strict"]);
        assert_eq!(
            gives(solve(name, &format!("{settled} --strict --json")), expected).err,
            "",
            "{name}"
        );
    }
    gives(solve("gold.csv", "--json"), 88.989_759);
    gives(solve("lost_micro.csv", "--json"), EIGHT_IN_SI);
}

#[test]
fn what_cannot_be_read_is_named_with_the_way_out() {
    solve("closed.csv", "").refuses(&["--where 'pore_area>0'"]);
    solve("cell_counter.xml", "--radius 5").refuses(&["Cell Counter", "Measure"]);
    solve("spreadsheet.ods", "").refuses(&["OpenDocument", "CSV"]);
    solve("contour.txt", "--radius 0.3").refuses(&["--columns x=2,y=3,z=4"]);
    solve("yolo_obb.txt", "").refuses(&["YOLO", "--scale WIDTH,HEIGHT"]);
    run(b"\x93NUMPY\x01\x00v\x00{'descr': '<f8'}", "solve").refuses(&[".npy", "savetxt"]);
    let archive = [&b"PK\x03\x04"[..], &[0; 26], b"arr_0.npy\x01\x00\x10\x00"].concat();
    run(archive, "solve").refuses(&[".npz", "savetxt"]);
    let wide = |count: usize| {
        format!(
            "x,y,radius{}\n0,0,1{}\n",
            ",a".repeat(count - 3),
            ",7".repeat(count - 3)
        )
    };
    run(wide(16_385), "solve").refuses(&["16,385 columns", "limit is 16,384"]);
    close(&json(wide(16_384), "solve")["flux"], 4.0, 1e-12);
}

#[test]
fn plain_exports_are_read_without_a_word() {
    // Each row's x stands for X, and its number for N. The pores are two unit discs, four apart.
    for (header, row, flags) in [
        (
            " ,Label,Area,Mean,Min,Max,X,Y,XM,YM,Perim.,BX,BY,Width,Height,Major,Minor,Angle,Circ.,Feret,%Area,FeretX,FeretY,FeretAngle,MinFeret,AR,Round,Solidity",
            "N,a.tif,AREA,9N,3,255,X,5,X.N,5.N,7.N,0.N,4,2.N,2,2,2,N7,0.9,2.3,100,N,4,3N,2,1,1,0.9",
            "",
        ),
        (
            "Position X,Position Y,Position Z,Unit,Category,Collection,Time,ID",
            "X,5,2,pixel,Spot,Position,1,N",
            "--radius 1",
        ),
        (
            "LABEL,ID,TRACK_ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME,RADIUS,VISIBILITY,MEAN_INTENSITY_CH1,ELLIPSE_X0,ELLIPSE_Y0,ELLIPSE_MAJOR,ELLIPSE_MINOR,AREA,PERIMETER",
            "IDN,N,,8.N,X,5,0,0,0,1,1,4N,0.0N,0.0N,1,1,AREA,6.N",
            "",
        ),
        (
            "ImageNumber,ObjectNumber,AreaShape_Area,AreaShape_BoundingBoxArea,AreaShape_BoundingBoxMinimum_X,AreaShape_BoundingBoxMinimum_Y,AreaShape_Center_X,AreaShape_Center_Y,AreaShape_ConvexArea,AreaShape_MeanRadius,AreaShape_Perimeter,Location_Center_X,Location_Center_Y,Location_Center_Z,Location_MaxIntensity_X_DNA,Location_MaxIntensity_Y_DNA",
            "1,N,AREA,9,N,4,X,5,4,0.4,9,X.N,5,0,N,N",
            "",
        ),
        (
            "label,area,centroid-0,centroid-1,bbox-0,bbox-1,bbox-2,bbox-3,area_convex,eccentricity",
            "N,AREA,5,X,4,N,6,9,4,0.1",
            "",
        ),
        ("index,axis-0,axis-1", "N,5,X", "--radius 1"),
        (
            "id,frame,x [px],y [px],sigma [px],intensity [photon],offset [photon],uncertainty_xy [px]",
            "N,1,X,5,1.N,90N,3N,0.N",
            "--radius 1",
        ),
        (
            "filename,width,height,class,xmin,ymin,xmax,ymax",
            "a.png,640,480,pore,LEFT,4,RIGHT,6",
            "",
        ),
        ("x,y,area,R,G,B", "X,5,AREA,1N,20,30", ""),
        ("name,x,y,radius", "#N,X,5,1", ""),
        ("centers_1,centers_2,radii,metric", "X,5,1,0.N", ""),
        ("x_mean,y_mean,radius", "X,5,1", ""),
        ("x,y,Position Z,radius", "X,5,ALL,1", ""),
        (
            "CenterX::Center X!!R,CenterY::Center Y!!R,Area::Area!!R",
            "X,5,AREA",
            "",
        ),
        ("Surface (micron^2),X,Y", "0.3N,X,5", "--radius 1"),
    ] {
        let line = |(number, x): (i32, i32)| {
            let words = [
                ("AREA", PI.to_string()),
                ("LEFT", (x - 1).to_string()),
                ("RIGHT", (x + 1).to_string()),
                ("X", x.to_string()),
                ("N", number.to_string()),
            ];
            words.iter().fold(row.to_owned(), |row, (word, value)| {
                row.replace(word, value)
            }) + "\n"
        };
        let table = format!("{header}\n{}", [(1, 10), (2, 14)].map(line).concat());
        let solved = run(&table, &format!("solve --strict --json {flags}"));
        assert_eq!(gives(solved, TWO_DISCS_FLUX).err, "", "{table}");
    }
}

#[test]
fn signs_of_another_reading_are_doubts() {
    let pores = "1,10.5,12.5,3\n2,62.5,15.5,2\n3,33.5,58.5,3\n4,80.5,71.5,4\n";
    for (table, flags, words) in [
        (
            format!("n,x,y,radius\n{pores}5,46.75,39.5,3\n"),
            "",
            "total or the mean",
        ),
        (
            format!("n,x,y,radius\n{pores}5,187,158,12\n"),
            "",
            "total or the mean",
        ),
        (
            format!("n,x,y,radius\n{pores}bar,120,5,1\n"),
            "",
            "numbers the other rows",
        ),
        (
            format!("n,x,y,radius\n{pores}5,-999,-999,1\n"),
            "",
            "missing value",
        ),
        (
            format!("# x and y in um, radius in nm\nn,x,y,radius\n{pores}"),
            "",
            "speaks of units",
        ),
        (
            format!("n,x,y,outer radius\n{pores}"),
            "",
            "\"outer\" is not understood",
        ),
        (
            format!("n,x [m],y [m],radius [m]\n{pores}"),
            "",
            "over 70 m",
        ),
        (
            format!("n,x [Mm],y [Mm],radius [Mm]\n{pores}"),
            "",
            "capital letter",
        ),
        (format!("n,x,y,radius [?m]\n{pores}"), "", "not understood"),
        (
            format!("X,X.1,Y,radius\n{}", pores.replace(",3\n", ",0.1\n")),
            "",
            "counts the rows",
        ),
        (
            "x,y,r\n0,0,1\n9e4,0,1\n0,9e4,1\n9e4,9e4,1\n".into(),
            "",
            "smaller than their spacing",
        ),
        (
            "x,y,radius,valid\n0,0,1,1\n9,0,1,0\n".into(),
            "",
            "--where valid=1",
        ),
        (
            "image,x,y,radius\na,0,0,1\n,9,0,1\nb,0,0,1\n".into(),
            "--where image=a",
            "being empty",
        ),
        (
            "x [um],y [um],radius [nm]\n0,0,25\n".into(),
            "--radius 20",
            "as 20 µm",
        ),
        ("0 0 2\n9 1 2\n4 9 2\n".into(), "", "--columns diameter=3"),
        (
            "512 512\n0.5 0.5\n9.5 1.5\n4.5 9.5\n".into(),
            "--radius 1",
            "counts or sizes",
        ),
        (
            "theta,phi\n-110,30\n95,-60\n40,80\n".into(),
            "--radius 0.1",
            "polar angle with a sign",
        ),
        (
            format!("Pixel width: 0.25 um\nPixel height: 0.4 um\nn,x,y,radius\n{pores}"),
            "--scale 0.25um",
            "a scale that was not applied",
        ),
        (
            format!("Incremental moves\nn,x,y,radius\n{pores}"),
            "",
            "may say otherwise",
        ),
        (
            "x,y,radius,expansion_factor\n0,0,1,4.2\n".into(),
            "",
            "a factor or a count",
        ),
        (
            "x,y,radius,n_pores\n0,0,1,1\n9,0,1,3\n".into(),
            "",
            "a factor or a count",
        ),
        (
            "x_um,y_um,diameter_um,ID (um)\n0,0,6,4\n".into(),
            "",
            "ID (um)",
        ),
        (
            "x,y,diameter,size unit\n0,0,1,um\n9,0,0.002,mm\n".into(),
            "",
            "different units",
        ),
        (
            "x,y,radius,original_width\n10.3,20,1,2048\n90,70,1,2048\n".into(),
            "",
            "percents of the image",
        ),
        (
            "x,y,radius\n0,0,1\n# second image\n5,1,1\n".into(),
            "",
            "head another image",
        ),
        (
            "Maus,x,y,radius\na,0,0,1\na,9,3,1\na,4,9,1\nb,3,1,1\nb,8,8,1\nb,0,6,1\n".into(),
            "",
            "cover the same ground",
        ),
        (
            "Objekt,x,y,radius\nPore,0,0,1\nStaub,9,3,1\nPore,4,9,1\n".into(),
            "",
            "--where Objekt=Pore",
        ),
        (
            "x,y,radius,Estado\n0,0,1,abierto\n9,0,1,obstruido\n0,9,1,abierto\n".into(),
            "",
            "--where Estado=abierto",
        ),
        (
            "x,y,radius,x,y,radius\n0,0,1,9,0,1\n".into(),
            "--columns x=1,y=2,radius=3",
            "columns 4, 5 and 6",
        ),
        (
            "Aperture,x,y,radius\n1,0,0,1\n2†,9,0,1\n3,0,9,1\n4,9,9,1\n".into(),
            "",
            "numbers the other rows",
        ),
        (
            format!("Gel expanded 4.2x\nn,x,y,radius\n{pores}"),
            "",
            "may say otherwise",
        ),
        (
            "x,y,Area,Spaltfläche\n0,0,250,30\n".into(),
            "",
            "Spaltfläche",
        ),
        (
            "x [um],y [um],Area [um2],Spalt [um2]\n0,0,250,30\n".into(),
            "",
            "Spalt",
        ),
        (
            "x,y,radius,Remarks\n0,0,1,\n9,0,1,no contact\n0,9,1,\n9,9,1,\n".into(),
            "",
            "no contact",
        ),
    ] {
        run(&table, &format!("solve {flags}"))
            .exits(0)
            .tells(&[words]);
        run(&table, &format!("solve {flags} --strict")).refuses(&[words]);
    }
}
