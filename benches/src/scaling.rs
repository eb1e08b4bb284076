//! Time, memory, error and phases against the number of pores, on two threads.

use std::fs;

use anyhow::Result;
use poreflux_plot::{Chart, Figure, Format, Series};

use crate::bench::Bench;
use crate::choices::{name_of, or_all};
use crate::family::Family;
use crate::page::Page;
use crate::target::{Target, short};

const MILLION: usize = 1_000_000;
const TO_A_MILLION: [Family; 3] = [Family::Fibonacci, Family::RandomSphere, Family::Clustered];
const DEFAULT_TOLERANCE: f64 = 1e-8;
/// The error is measured against a solve to this tolerance.
const TIGHTER: f64 = 1e-10;

/// How much the scaling group measures.
#[derive(clap::Args)]
pub struct Extent {
    /// The families of the scaling group [default: all]
    #[arg(long, value_delimiter = ',')]
    families: Vec<Family>,

    /// The most pores in the scaling group
    #[arg(long, value_name = "N", default_value_t = MILLION)]
    largest: usize,

    /// Take every family to a million pores, not only three, and measure the error there too
    #[arg(long)]
    full: bool,
}

struct Point {
    family: Family,
    /// The power of ten that the count stands for.
    nominal: usize,
    count: usize,
    seconds: f64,
    megabytes: f64,
    error: Option<f64>,
    estimate: f64,
    unknowns: f64,
    iterations: f64,
    phases: Vec<(String, f64)>,
}

impl Point {
    fn measure(bench: &Bench, family: Family, nominal: usize, with_error: bool) -> Result<Self> {
        let count = family.count(bench, nominal);
        let file = bench.layout(&family.arguments(count))?;
        let run = bench.time(&format!("solve {file}"), 2)?;
        let error = || -> Result<f64> {
            let tight = bench.once(&format!(
                "solve {file} --json --threads 2 --tol {TIGHTER:e}"
            ))?;
            Ok((run.number("flux")? / tight.number("flux")? - 1.0).abs())
        };
        Ok(Self {
            family,
            nominal,
            count,
            seconds: run.seconds,
            megabytes: run.megabytes,
            error: with_error.then(error).transpose()?,
            estimate: run.number("error_estimate")?,
            unknowns: run.number("unknowns")?,
            iterations: run.number("iterations")?,
            phases: run.phases()?,
        })
    }

    fn phase(&self, name: &str) -> Option<f64> {
        let found = self.phases.iter().find(|(known, _)| known == name);
        found.map(|&(_, seconds)| seconds)
    }
}

pub fn run(bench: &Bench, extent: &Extent, page: &Page) -> Result<Vec<Target>> {
    let families = or_all(&extent.families);
    let mut points = Vec::new();
    for nominal in [1000, 10_000, 100_000, MILLION] {
        let in_full = extent.full || nominal < MILLION;
        for &family in families {
            if nominal > extent.largest || !(in_full || TO_A_MILLION.contains(&family)) {
                continue;
            }
            let point = Point::measure(bench, family, nominal, in_full)?;
            let [seconds, megabytes] = [point.seconds, point.megabytes].map(short);
            println!(
                "  {}, {} pores: {seconds} s, {megabytes} MB",
                name_of(&family),
                point.count
            );
            points.push(point);
            points.sort_by_key(|point| point.family as usize);
            // The largest sizes take minutes, so what is known is kept as it comes.
            tabulate(&points, page)?;
            draw(&points, families, page)?;
        }
    }
    // They all follow from the table of families, which the page has.
    let targets = targets(&points).into_iter();
    Ok(targets.map(Target::unpublished).collect())
}

fn targets(points: &[Point]) -> Vec<Target> {
    let find = |family, nominal| {
        points
            .iter()
            .find(|p| p.family == family && p.nominal == nominal)
    };
    let mut targets = Vec::new();
    for point in points {
        let name = point.family.name(point.count);
        let mut add = |what: &str, value, unit, limit| {
            targets.push(Target::figure(format!("{name}: {what}"), value, unit).at_most(limit));
        };
        let is_million_clustered = point.family == Family::Clustered && point.nominal == MILLION;
        if let Some(tenth) = find(point.family, point.nominal / 10).filter(|p| p.nominal >= 10_000)
        {
            add(
                "time over a tenth's",
                point.seconds / tenth.seconds,
                "times",
                if is_million_clustered { 13.0 } else { 15.0 },
            );
            add(
                "memory over a tenth's",
                point.megabytes / tenth.megabytes,
                "times",
                11.0,
            );
        }
        if point.nominal == MILLION {
            add("peak memory", point.megabytes / 1e3, "GB", 6.0);
        }
    }
    let is_random =
        |point: &&Point| matches!(point.family, Family::RandomSphere | Family::RandomPlane);
    if let Some(most) = points
        .iter()
        .filter(is_random)
        .map(|point| point.iterations)
        .max_by(f64::total_cmp)
    {
        targets.push(
            Target::figure(
                "the most iterations on random-sphere and random-plane",
                most,
                "",
            )
            .at_most(10.0),
        );
    }
    if let Some(worst) = points
        .iter()
        .filter_map(|point| point.error)
        .max_by(f64::total_cmp)
    {
        targets.push(Target::figure("the largest error", worst, "").at_most(DEFAULT_TOLERANCE));
    }
    targets
}

/// Every phase that any solve had, in the order met.
fn phase_names(points: &[Point]) -> Vec<&str> {
    let mut names = Vec::new();
    for (name, _) in points.iter().flat_map(|point| &point.phases) {
        if !names.contains(&name.as_str()) {
            names.push(name.as_str());
        }
    }
    names
}

fn tabulate(points: &[Point], page: &Page) -> Result<()> {
    let rows = |header: &[&str], cells: &dyn Fn(&Point) -> Vec<String>| {
        let header = ["family", "pores"]
            .iter()
            .chain(header)
            .map(ToString::to_string)
            .collect();
        let row = |p: &Point| [vec![name_of(&p.family), p.count.to_string()], cells(p)].concat();
        std::iter::once(header)
            .chain(points.iter().map(row))
            .collect::<Vec<_>>()
    };
    let cell = |value: Option<f64>| value.map(short).unwrap_or_default();
    let header = [
        "unknowns",
        "iterations",
        "seconds",
        "peak MB",
        "error",
        "estimate",
    ];
    let families = rows(&header, &|p| {
        let counts = [p.unknowns, p.iterations].map(|count| count.to_string());
        let figures = [
            Some(p.seconds),
            Some(p.megabytes),
            p.error,
            Some(p.estimate),
        ]
        .map(cell);
        counts.into_iter().chain(figures).collect()
    });
    page.record("families", &families)?;
    page.table("families", &families)?;
    let names = phase_names(points);
    let phases = rows(&names, &|p| {
        names.iter().map(|name| cell(p.phase(name))).collect()
    });
    page.record("phases", &phases)
}

fn draw(points: &[Point], families: &[Family], page: &Page) -> Result<()> {
    let axes = |label: &str| Chart::new("pores", label).log_x().log_y();
    let series = |label: &str, family, value: &dyn Fn(&Point) -> f64| {
        let members = points.iter().filter(|point| point.family == family);
        Series::line(
            label,
            members.map(|point| [point.count as f64, value(point)]),
        )
        .marked()
    };
    let by_family = |label, value: fn(&Point) -> f64| {
        let add = |chart: Chart, family| chart.series(series(&name_of(family), *family, &value));
        families.iter().fold(axes(label), add)
    };
    let tolerance = points
        .iter()
        .map(|point| [point.count as f64, DEFAULT_TOLERANCE]);
    let totals = [
        by_family("time of the whole process (s)", |point| point.seconds),
        by_family("peak memory (MB)", |point| point.megabytes),
        by_family("relative error of the flux", |point| {
            point.error.unwrap_or(f64::NAN)
        })
        .series(Series::line("tolerance", tolerance).dashed().style(6)),
    ];
    let figure = Figure::grid(3, totals.map(Into::into));
    fs::write(page.picture("families.svg"), figure.render(Format::Svg)?)?;

    let by_phase = families.iter().map(|&family| {
        let add = |chart: Chart, name| {
            chart.series(series(name, family, &|point| {
                point.phase(name).unwrap_or(f64::NAN)
            }))
        };
        let chart = axes("time (s)").title(name_of(&family));
        phase_names(points).into_iter().fold(chart, add).into()
    });
    fs::write(
        page.records.join("phases.svg"),
        Figure::grid(2, by_phase).render(Format::Svg)?,
    )?;
    Ok(())
}
