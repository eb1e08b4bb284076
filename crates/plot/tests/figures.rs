//! What ends up in the files.

use std::path::Path;

use poreflux_geometry::layout::{self, Kind, Layout};
use poreflux_geometry::{Ellipse, Lattice, Pore, PoreSet, Surface};
use poreflux_plot::{Chart, Figure, Format, HeatMap, PlotError, PoreMap, Series};

const PORE: [u8; 3] = [0x00, 0x72, 0xb2];
const SURFACE: [u8; 3] = [0xf2; 3];
const VIRIDIS_ENDS: [[u8; 3]; 2] = [[0x44, 0x01, 0x54], [0xfd, 0xe7, 0x25]];

fn svg(figure: &Figure<'_>) -> String {
    String::from_utf8(figure.render(Format::Svg).unwrap()).unwrap()
}

/// The column and row of each pixel of each colour.
fn pixels<const N: usize>(figure: &Figure<'_>, colours: [[u8; 3]; N]) -> [Vec<[usize; 2]>; N] {
    let file = std::io::Cursor::new(figure.render(Format::Png).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut rgb).unwrap().width as usize;
    colours.map(|colour| {
        let found = rgb.chunks(3).enumerate().filter(|(_, p)| *p == colour);
        found.map(|(k, _)| [k % width, k / width]).collect()
    })
}

#[test]
fn pores_cover_their_share_of_the_picture() {
    let straddling = vec![Pore::new([7.0, -3.1, 0.0], 0.3)];
    for set in [
        PoreSet::periodic(Lattice::hexagonal(1.0).unwrap(), straddling).unwrap(),
        PoreSet::sphere(2.0, vec![Pore::new([-1.0, 0.1, 1.0], 2.5)]).unwrap(),
        layout::fibonacci(21, 0.25).unwrap(),
        PoreSet::of_ellipses(
            Surface::Periodic(Lattice::square(1.0).unwrap()),
            vec![Ellipse::new([0.1, 0.2], [0.9, 0.1], 0.45)],
        )
        .unwrap(),
    ] {
        let [pore, bare] = pixels(&Figure::new(PoreMap::new(&set)), [PORE, SURFACE]);
        let share = pore.len() as f64 / (pore.len() + bare.len()) as f64;
        // Grid lines and antialiased edges are in neither count.
        assert!(
            (share - set.area_fraction().unwrap()).abs() < 0.015,
            "{share}"
        );
    }
}

#[test]
fn an_ellipse_lies_along_its_angle() {
    let slit = PoreSet::of_ellipses(
        Surface::Plane,
        vec![Ellipse::new([0.0; 2], [5.0, 1.0], 0.5)],
    )
    .unwrap();
    let [inked] = pixels(&Figure::new(PoreMap::new(&slit)), [PORE]);
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        inked
            .iter()
            .map(|&[x, y]| of(x as f64, -(y as f64)))
            .sum::<f64>()
            / inked.len() as f64
    };
    let [x0, y0] = [mean(&|x, _| x), mean(&|_, y| y)];
    let stretch = mean(&|x, y| (x - x0).powi(2) - (y - y0).powi(2));
    let shear = mean(&|x, y| 2.0 * (x - x0) * (y - y0));
    let spread = mean(&|x, y| (x - x0).powi(2) + (y - y0).powi(2));
    assert!((0.5 * shear.atan2(stretch) - 0.5).abs() < 0.01);
    assert!((stretch.hypot(shear) / spread - 24.0 / 26.0).abs() < 0.01);
}

#[test]
fn a_crowd_gives_a_small_file_with_its_values_in_place() {
    let set = Layout::new(Kind::Random).count(200_000).area_fraction(0.05);
    let set = set.generate().unwrap();
    let north: Vec<f64> = set.pores().iter().map(|p| p.centre[2].signum()).collect();
    let figure = Figure::new(PoreMap::new(&set).values(&north, "north"));
    assert!(svg(&figure).len() < 300_000);
    let [low, high] = pixels(&figure, VIRIDIS_ENDS);
    assert!(low.len().min(high.len()) > 300_000);
    assert!(high[high.len() * 9 / 10][1] < low[low.len() / 10][1]);
}

#[test]
fn a_heat_map_runs_upwards_and_leaves_masked_cells_blank() {
    let map = HeatMap::new(2, vec![0.0, f64::NAN, f64::NAN, 1.0]);
    let [low, high] = pixels(&Figure::new(map), VIRIDIS_ENDS);
    assert!((low.len() as f64 / high.len() as f64 - 1.0).abs() < 0.01);
    let low_corner = low[0];
    let high_corner = high[high.len() - 1];
    assert!(low_corner[0] < high[0][0] && low_corner[1] > high_corner[1]);
}

#[test]
fn text_stays_text_and_needs_no_system_font() {
    let awkward = "<b>µm & \"x\"\u{1}</text>";
    let chart = Chart::new(awkward, awkward).series(Series::line(awkward, [[0.0, 1.0]]));
    let figure = Figure::new(chart.title(awkward)).title(awkward);
    let escaped = "&lt;b&gt;µm &amp; &quot;x&quot; &lt;/text&gt;";
    assert_eq!(svg(&figure).matches(escaped).count(), 5);
    let [ink] = pixels(&figure, [[0x22; 3]]);
    assert!(ink.iter().filter(|[_, row]| *row < 60).count() > 200);
}

#[test]
fn awkward_numbers_never_reach_the_file() {
    let values = [0.0, -1.0, 1.0, 1e-320, 1e-300, 1e300, f64::MAX, f64::NAN];
    for a in values {
        for b in values {
            let series = Series::line("", [[a, b], [b, a], [a, a]]).errors([a, b, 0.0]);
            let chart = Chart::new("x", "y").series(series);
            let map = HeatMap::new(2, vec![a, b]).colour_bar("");
            let panels = [
                chart.clone().log_x().log_y().into(),
                chart.into(),
                map.into(),
            ];
            let text = svg(&Figure::grid(3, panels));
            let markup = text.lines().filter(|line| !line.starts_with("<image"));
            for line in markup {
                assert!(
                    !line.contains("NaN") && !line.contains("inf"),
                    "{a} {b}: {line}"
                );
            }
        }
    }
}

#[test]
fn mismatched_data_are_refused() {
    let set = layout::fibonacci(3, 0.1).unwrap();
    for figure in [
        Figure::grid(2, []),
        Figure::new(PoreMap::new(&set).values(&[1.0], "")),
        Figure::new(HeatMap::new(0, vec![1.0])),
        Figure::new(HeatMap::new(2, vec![1.0; 3])),
        Figure::new(Chart::new("", "").log_y().y_range(0.0, 1.0)),
        Figure::new(Chart::new("", "").series(Series::line("", []).errors([1.0]))),
    ] {
        assert!(matches!(
            figure.render(Format::Svg),
            Err(PlotError::BadData { .. })
        ));
    }
    assert_eq!(Format::from_path(Path::new("a.b.PNG")), Ok(Format::Png));
    assert!(Format::from_path(Path::new("a.pdf")).is_err());
}
