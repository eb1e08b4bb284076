//! Text is whole, on the page, and clear of other text, of colour bars and of the data.
//!
//! The ink is measured from the SVG and the font's outlines, not by the crate's own layout.

use fastrand::Rng;
use poreflux_geometry::{Lattice, Pore, PoreSet, layout};
use poreflux_plot::{Chart, Figure, Format, HeatMap, Panel, PoreMap, Series};
use ttf_parser::Face;

const SEEDS: u64 = 150;
/// The least size of type that can be read in print.
const LEGIBLE: f64 = 9.0;

const TEXTS: [&str; 7] = [
    "",
    "x",
    "Flux through 4 pores",
    "share of its flux when alone (%)",
    "per unit radius, relative to the mean",
    "ÅNGSTRÖM WIDE WORDS OF MOMENT, @ 100% — and then a good many more, which no single line \
     of a picture could hold, however wide the page on which it is drawn might be",
    "a_files_name_without_any_space_from_the_microscope_WT_day_14_leaf_03_image_0027_measured.csv",
];

/// Something on the page, with its ranges of x and y.
#[derive(Debug)]
struct Ink<'a> {
    what: &'a str,
    ranges: [[f64; 2]; 2],
}

impl<'a> Ink<'a> {
    fn around(what: &'a str, points: &[[f64; 2]]) -> Self {
        let range = |axis: usize| {
            let mut values: Vec<f64> = points.iter().map(|point| point[axis]).collect();
            values.sort_by(f64::total_cmp);
            [values[0], values[values.len() - 1]]
        };
        Self {
            what,
            ranges: [0, 1].map(range),
        }
    }

    fn is_clear_of(&self, other: &Self) -> bool {
        (self.ranges.iter().zip(other.ranges)).any(|(a, b)| a[1] < b[0] || b[1] < a[0])
    }
}

fn between<'a>(line: &'a str, start: &str, end: char) -> &'a str {
    let (_, rest) = line.split_once(start).unwrap();
    rest.split_once(end).unwrap().0
}

fn number(element: &str, name: &str) -> f64 {
    let value = between(element, &format!(" {name}=\""), '"');
    value.parse().unwrap()
}

fn points(list: &str) -> Vec<[f64; 2]> {
    let numbers = list.split_whitespace().map(|word| word.parse().unwrap());
    numbers.collect::<Vec<f64>>().as_chunks().0.to_vec()
}

fn lettering<'a>(element: &'a str, font: &Face<'_>) -> Ink<'a> {
    let text = between(element, ">", '<');
    let mut corners = Vec::new();
    let mut advance = 0.0;
    for letter in text.chars() {
        let glyph = font.glyph_index(letter).unwrap();
        if let Some(ink) = font.glyph_bounding_box(glyph) {
            corners.push([advance + f64::from(ink.x_min), ink.y_min.into()]);
            corners.push([advance + f64::from(ink.x_max), ink.y_max.into()]);
        }
        advance += f64::from(font.glyph_hor_advance(glyph).unwrap());
    }
    let start = match between(element, "text-anchor=\"", '"') {
        "start" => 0.0,
        "middle" => -advance / 2.0,
        _ => -advance,
    };
    let scale = number(element, "font-size") / f64::from(font.units_per_em());
    let [x, y] = points(between(element, "translate(", ')'))[0];
    for corner in &mut corners {
        let along = (start + corner[0]) * scale;
        let down = number(element, "y") - corner[1] * scale;
        *corner = match element.contains("rotate(-90)") {
            true => [x + down, y - along],
            false => [x + along, y + down],
        };
    }
    Ink::around(text, &corners)
}

/// What is wrong with a figure that must show each of `wanted`.
fn fault(figure: &Figure<'_>, wanted: &[&str]) -> Option<String> {
    let svg = String::from_utf8(figure.render(Format::Svg).unwrap()).unwrap();
    let font = Face::parse(dejavu::sans::regular(), 0).unwrap();
    let page = ["width", "height"].map(|name| number(&svg, name));
    let mut texts = Vec::new();
    let mut pictures = Vec::new();
    for element in svg.lines() {
        if element.starts_with("<text") {
            if !(LEGIBLE..).contains(&number(element, "font-size")) {
                return Some(format!("too small: {element}"));
            }
            texts.push(lettering(element, &font));
        } else if element.starts_with("<image") {
            let [x, y, width, height] = ["x", "y", "width", "height"].map(|n| number(element, n));
            let corners = [[x, y], [x + width, y + height]];
            pictures.push(Ink::around("a colour bar or a grid", &corners));
        } else if element.starts_with("<clipPath") {
            let boundary = points(between(element, "d=\"M", 'Z'));
            pictures.push(Ink::around("the data", &boundary));
        }
    }
    assert!(!pictures.is_empty(), "every figure here has data");

    for ink in texts.iter().chain(&pictures) {
        let inside = |(&[low, high], length): (&[f64; 2], f64)| 0.0 <= low && high <= length;
        if !ink.ranges.iter().zip(page).all(inside) {
            return Some(format!("off the page of {page:?}: {ink:?}"));
        }
    }
    for (index, text) in texts.iter().enumerate() {
        let mut others = texts[..index].iter().chain(&pictures);
        if let Some(other) = others.find(|other| !text.is_clear_of(other)) {
            return Some(format!("overlap: {text:?} and {other:?}"));
        }
    }
    let shown: String = texts.iter().flat_map(|text| text.what.split(' ')).collect();
    let lost = (wanted.iter()).find(|text| !shown.contains(&text.replace(' ', "")));
    lost.map(|text| format!("lost: {text}"))
}

/// Random parts of a figure, and the texts among them.
struct Parts {
    random: Rng,
    texts: Vec<&'static str>,
}

impl Parts {
    fn text(&mut self) -> &'static str {
        let text = TEXTS[self.random.usize(..TEXTS.len())];
        self.texts.push(text);
        text
    }

    /// Evenly in the logarithm, between two powers of ten.
    fn decades(&mut self, low: f64, high: f64) -> f64 {
        10_f64.powf(low + (high - low) * self.random.f64())
    }

    /// The start of a range of this length. Far from zero, its ticks need many digits.
    fn start(&mut self, length: f64) -> f64 {
        let factor = [0.0, -0.5, self.decades(0.0, 6.0), -self.decades(0.0, 6.0)];
        length * factor[self.random.usize(..4)]
    }

    fn values(&mut self, count: usize) -> Vec<f64> {
        let length = self.decades(-20.0, 10.0);
        let start = self.start(length);
        let value = |_| start + length * self.random.f64();
        (0..count).map(value).collect()
    }

    fn plane(&mut self) -> PoreSet {
        let radius = self.decades(-9.0, 6.0);
        let step = [0; 2].map(|_| radius * self.decades(0.5, 3.5));
        let start = step.map(|length| self.start(length));
        let pore = |k: u8| {
            let [x, y] = [0, 1].map(|axis| start[axis] + f64::from(k) * step[axis]);
            Pore::new([x, y, 0.0], radius)
        };
        PoreSet::plane((0..self.random.u8(1..4)).map(pore).collect()).unwrap()
    }

    fn cell(&mut self) -> PoreSet {
        let radius = self.decades(-9.0, 6.0);
        let [width, height] = [0; 2].map(|_| radius * self.decades(0.5, 3.0));
        let lattice = Lattice::new([width, 0.0], [width * self.random.f64(), height]).unwrap();
        PoreSet::periodic(lattice, vec![Pore::new([0.0; 3], radius)]).unwrap()
    }

    fn sphere(&mut self) -> PoreSet {
        layout::fibonacci(self.random.usize(1..9), self.decades(-4.0, -1.0)).unwrap()
    }

    fn pore_map<'a>(&mut self, pores: &'a PoreSet, values: &'a [f64]) -> Panel<'a> {
        let mut map = PoreMap::new(pores).title(self.text());
        if self.random.u8(..4) > 0 {
            map = map.values(values, self.text());
        }
        if self.random.bool() {
            map = map.length_unit("µm", 1e6);
        }
        if self.random.u8(..4) == 0 {
            map = map.globe();
        }
        map.into()
    }

    fn heat_map(&mut self) -> Panel<'static> {
        let [columns, rows] = [0; 2].map(|_| self.decades(0.0, 1.5) as usize);
        let mut map = HeatMap::new(columns, self.values(columns * rows)).title(self.text());
        if self.random.u8(..4) > 0 {
            let unit = self.decades(-9.0, 6.0);
            let [x, y] = [columns, rows].map(|cells| {
                let length = unit * cells as f64;
                let start = self.start(length);
                [start, start + length]
            });
            map = map.axes(self.text(), x, self.text(), y);
        }
        if self.random.u8(..4) > 0 {
            map = map.colour_bar(self.text());
        }
        map.into()
    }

    fn chart(&mut self) -> Panel<'static> {
        let mut chart = Chart::new(self.text(), self.text()).title(self.text());
        let [mut x, mut y] = [0; 2].map(|_| self.values(2));
        for (values, log) in [
            (&mut x, Chart::log_x as fn(Chart) -> Chart),
            (&mut y, Chart::log_y),
        ] {
            if self.random.bool() {
                let low = self.decades(-20.0, 10.0);
                let decades = self.decades(-1.0, 2.0);
                *values = vec![low, low * 10_f64.powf(decades)];
                chart = log(chart);
            }
        }
        for _ in 0..self.random.u8(1..9) {
            chart = chart.series(Series::line(self.text(), [[x[0], y[0]], [x[1], y[1]]]));
        }
        chart.into()
    }

    /// The fault of a figure with from one to six panels, mostly in one or two columns.
    fn fault<'a>(&mut self, mut panel: impl FnMut(&mut Self) -> Panel<'a>) -> Option<String> {
        let shapes = [(1, 1), (1, 1), (2, 2), (2, 2), (1, 2), (3, 5), (6, 6)];
        let (columns, count) = shapes[self.random.usize(..shapes.len())];
        let figure = Figure::grid(columns, (0..count).map(|_| panel(self)));
        fault(&figure.title(self.text()), &self.texts)
    }
}

fn assert_legible(fault: impl Fn(&mut Parts) -> Option<String>) {
    let of_seed = |seed| {
        let mut parts = Parts {
            random: Rng::with_seed(seed),
            texts: Vec::new(),
        };
        fault(&mut parts).map(|fault| (seed, fault))
    };
    let faults: Vec<_> = (0..SEEDS).filter_map(of_seed).collect();
    assert!(faults.is_empty(), "{}, as {:?}", faults.len(), faults[0]);
}

#[test]
fn two_low_maps_keep_their_colour_bars_under_the_title() {
    let discs = [
        (0.0, 0.0, 2.0),
        (5.0, 0.0, 2.0),
        (2.5, 4.4, 2.0),
        (60.0, 0.0, 1.0),
    ];
    let discs = discs.map(|(x, y, radius)| Pore::new([x, y, 0.0], radius));
    let pores = PoreSet::plane(discs.to_vec()).unwrap();
    let map = |label: &str| PoreMap::new(&pores).values(&[0.8, 0.8, 0.8, 0.3], label);
    let figure = Figure::grid(2, [map(TEXTS[3]).into(), map(TEXTS[4]).into()]);
    assert_eq!(fault(&figure.title(TEXTS[2]), &TEXTS[2..5]), None);
}

#[test]
fn pore_maps_are_legible_at_any_aspect() {
    for surface in [Parts::plane, Parts::cell, Parts::sphere] {
        assert_legible(|parts| {
            let pores = surface(parts);
            let values = parts.values(pores.len());
            parts.fault(|parts| parts.pore_map(&pores, &values))
        });
    }
}

#[test]
fn heat_maps_are_legible_at_any_aspect() {
    assert_legible(|parts| parts.fault(Parts::heat_map));
}

#[test]
fn charts_are_legible_on_any_scales() {
    assert_legible(|parts| parts.fault(Parts::chart));
}

#[test]
fn unlike_panels_are_legible_side_by_side() {
    assert_legible(|parts| {
        let pores = parts.plane();
        let values = parts.values(pores.len());
        parts.fault(|parts| match parts.random.u8(..3) {
            0 => parts.pore_map(&pores, &values),
            1 => parts.heat_map(),
            _ => parts.chart(),
        })
    });
}
