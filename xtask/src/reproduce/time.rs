//! Beyond the paper: a disc and an array after a step, and the distribution of capture times.

use std::f64::consts::PI;

use anyhow::{Context, Result, ensure};
use poreflux_assembly::{Curve, Options, lattice, solve};
use poreflux_asymptotics::{cottrell, mahon_oldham, shoup_szabo_transient};
use poreflux_geometry::layout::{self, Layout};
use poreflux_geometry::{Lattice, Pore, PoreSet};
use poreflux_plot::{Chart, Figure, Series};

use super::fit::{geometric, worst};
use super::output::Output;
use super::table::{Kind, Table};

const NO_CURVE: &str = "times were given";

fn at(first: f64, last: f64, count: usize) -> Options {
    Options::default()
        .times(geometric(first, last, count).collect())
        .time_tolerance(1e-5)
}

fn times(curve: &Curve) -> Result<&[f64]> {
    ensure!(
        curve.converged(),
        "a curve missed its tolerance: {:?}",
        curve.shortfall()
    );
    Ok(curve.times())
}

pub fn disc(output: &mut Output) -> Result<()> {
    let percent = Kind::Percent;
    let mut table = Table::new(
        None,
        &[
            ("time", Kind::Input),
            ("flux", Kind::InTime),
            ("cottrell", Kind::Value),
            ("shoup_szabo_percent", percent),
            ("mahon_oldham_percent", percent),
        ],
    );
    let capture = solve(
        &PoreSet::plane(vec![Pore::new([0.0; 3], 1.0)])?,
        &at(1e-4, 1e4, 81),
    )?;
    let transient = capture.transient().context(NO_CURVE)?;
    for (&time, flux) in times(transient.curve())?.iter().zip(transient.flux()) {
        let [early, fitted, series] = [
            cottrell(1.0, time)?,
            shoup_szabo_transient(1.0, time)?,
            mahon_oldham(1.0, time)?,
        ]
        .map(|formula| formula.value());
        table.push(
            "",
            &[
                time,
                flux,
                early,
                100.0 * (fitted / flux - 1.0),
                100.0 * (series / flux - 1.0),
            ],
        );
    }
    let column = |name| table.points("", "time", name);
    let axes = |label: &str| Chart::new("time Dt/a²", label).log_x();
    let early = column("cottrell")
        .into_iter()
        .filter(|point| point[1] > 3.0);
    let fluxes = axes("flux J/(Da)")
        .log_y()
        .series(Series::line("solved", column("flux")))
        .series(Series::line("Cottrell", early).dashed());
    let mut errors = axes("the formula's excess (%)");
    for (style, (name, key, most)) in [
        ("Shoup–Szabo", "shoup_szabo_percent", 0.6..=0.7),
        ("Mahon–Oldham", "mahon_oldham_percent", 0.01..=0.035),
    ]
    .into_iter()
    .enumerate()
    {
        output.check(
            &format!("{name}'s worst error, in percent"),
            worst(column(key)),
            most,
        );
        errors = errors.series(Series::line(name, column(key)).style(2 + style));
    }
    output.save(&table, &Figure::grid(2, [fluxes.into(), errors.into()]))
}

pub fn array(output: &mut Output) -> Result<()> {
    let mut table = Table::new(
        Some("spacing"),
        &[("time", Kind::Input), ("flux_per_pore", Kind::InTime)],
    );
    let mut chart = Chart::new("time Dt/a²", "flux to one disc, J/(Da)")
        .log_x()
        .log_y()
        .y_range(0.02, 200.0);
    for (style, spacing) in [4.0, 20.0, 100.0].into_iter().enumerate() {
        let cell = Lattice::hexagonal(spacing)?;
        let label = format!("{spacing}");
        let trapping = lattice(
            &PoreSet::periodic(cell, vec![Pore::new([0.0; 3], 1.0)])?,
            &at(1e-4, 1e10, 71),
        )?;
        let transient = trapping.transient().context(NO_CURVE)?;
        for (&time, flux) in times(transient.curve())?
            .iter()
            .zip(transient.flux_per_area())
        {
            table.push(&label, &[time, flux * cell.area()]);
        }
        let points = table.points(&label, "time", "flux_per_pore");
        let wall = |time: f64| [time, cell.area() / (PI * time).sqrt()];
        let [time, flux] = points[points.len() - 1];
        output.check(
            &format!("at a spacing of {spacing}, the last flux over a wall's"),
            flux / wall(time)[1],
            0.999..=1.0001,
        );
        chart = chart.series(Series::line(format!("spacing {spacing}a"), points).style(style));
        chart = chart.series(
            Series::line("", [1e-4, 1e10].map(wall))
                .dashed()
                .style(style),
        );
    }
    let alone = geometric(1e-4, 1e10, 71).map(|time| Ok([time, mahon_oldham(1.0, time)?.value()]));
    chart = chart.series(
        Series::line("one disc alone", alone.collect::<Result<Vec<_>>>()?)
            .dashed()
            .style(6),
    );
    output.save(
        &table,
        &Figure::new(
            chart.title("A hexagonal array; dashed, Cottrell's law for the whole surface"),
        ),
    )
}

pub fn capture_times(output: &mut Output) -> Result<()> {
    let count = 100;
    let radius = 0.02;
    let clusters = Layout::new(layout::Kind::Clustered)
        .count(count)
        .radius(radius)
        .clusters(5)
        .cluster_width(0.12)
        .min_gap(1.0);
    let mut table = Table::new(
        Some("layout"),
        &[
            ("time", Kind::Input),
            ("captured_by", Kind::Chance),
            ("density_times_time", Kind::Chance),
        ],
    );
    let axes = |label: &str| Chart::new("time Dt/R²", label).log_x();
    let mut chances = axes("captured by then");
    let mut densities = axes("density × time");
    let mut ever = Vec::new();
    for (label, pores) in [
        ("even", layout::fibonacci(count, radius)?),
        ("clustered", clusters.generate()?),
    ] {
        let capture = solve(
            &pores,
            &at(1e-2, 1e4, 61)
                .time_tolerance(1e-4)
                .source([0.0, 0.0, 2.0]),
        )?;
        let transient = capture.transient().context(NO_CURVE)?;
        let (captured, density) = transient
            .captured_by()
            .zip(transient.capture_density())
            .context("a source was given")?;
        for ((&time, captured), density) in
            times(transient.curve())?.iter().zip(captured).zip(density)
        {
            table.push(label, &[time, captured, time * density]);
        }
        ever.push(
            capture
                .hit_probability()
                .unwrap_or_default()
                .iter()
                .sum::<f64>(),
        );
        output.note(
            &format!("{label}: the chance of capture"),
            ever[ever.len() - 1],
        );
        output.note(
            &format!("{label}: the median time"),
            transient
                .median_time()
                .context("the times hold the median")?,
        );
        chances = chances.series(Series::line(
            label,
            table.points(label, "time", "captured_by"),
        ));
        densities = densities.series(Series::line(
            label,
            table.points(label, "time", "density_times_time"),
        ));
    }
    output.check(
        "the chance of capture by clusters, over that by even receptors",
        ever[1] / ever[0],
        0.3..=0.95,
    );
    output.save(&table, &Figure::grid(2, [chances.into(), densities.into()]))
}
