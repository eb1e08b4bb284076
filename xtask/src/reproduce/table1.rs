//! The paper's Table 1: the homogenized flux against Fibonacci layouts of up to 2,001 pores.

use anyhow::Result;
use poreflux_assembly::Options;
use poreflux_asymptotics::{Coverage, homogenized, homogenized_as_printed};
use poreflux_geometry::{PoreSet, layout};
use poreflux_plot::{Chart, Figure, Series};

use super::fit::{at, worst};
use super::output::Output;
use super::solver::{error, flux, paper_flux};
use super::table::{Kind, Table};

const COUNTS: [usize; 6] = [51, 101, 201, 501, 1001, 2001];

/// Each area fraction, and the percentages that the paper prints for it.
const PRINTED: [(f64, [f64; 6]); 4] = [
    (0.02, [1.02, 0.90, 0.76, 0.58, 0.37, 0.34]),
    (0.05, [1.29, 1.07, 0.87, 0.63, 0.48, 0.34]),
    (0.1, [1.42, 1.14, 0.90, 0.63, 0.47, 0.38]),
    (0.2, [1.43, 1.14, 0.89, 0.62, 0.46, 0.34]),
];

fn covering(sigma: f64, count: usize) -> Result<PoreSet> {
    Ok(layout::fibonacci(
        count,
        2.0 * (sigma / count as f64).sqrt(),
    )?)
}

fn label(sigma: f64) -> String {
    format!("σ = {:.0}%", 100.0 * sigma)
}

pub fn table1(output: &mut Output) -> Result<()> {
    let columns = [
        ("area_fraction", Kind::Input),
        ("count", Kind::Input),
        ("radius", Kind::Input),
        ("flux", Kind::Value),
        ("paper_percent", Kind::Fixed(2)),
        ("percent_as_printed", Kind::Fixed(3)),
        ("percent_corrected", Kind::Fixed(3)),
    ];
    let mut table = Table::new(None, &columns);
    let mut chart = Chart::new("number of pores N", "error of the homogenized flux (%)")
        .title("Table 1, computed and as printed")
        .log_x();
    for (style, (sigma, printed)) in PRINTED.into_iter().enumerate() {
        let name = label(sigma);
        for (count, printed) in COUNTS.into_iter().zip(printed) {
            let pores = covering(sigma, count)?;
            let flux = flux(&pores, &Options::default().tolerance(1e-10))?;
            let coverage = Coverage::of(&pores)?;
            let [misprinted, corrected] = [homogenized_as_printed, homogenized]
                .map(|formula| 100.0 * error(formula(&coverage).value(), flux));
            let n = count as f64;
            let radius = pores.pores()[0].radius;
            let row = [sigma, n, radius, flux, printed, misprinted, corrected];
            table.push(&name, &row);
        }
        let series = |what, column| {
            let points = table.points(&name, "count", column);
            Series::line(format!("{name}, {what}"), points).style(style)
        };
        chart = chart
            .series(series("printed", "paper_percent").dashed())
            .series(series("computed", "percent_corrected").marked());
    }

    let nucleus = |column| at(&table.points(&label(0.02), "count", column), 2001.0);
    let what = "percent error at N = 2001 and σ = 2%";
    output.check(what, nucleus("percent_corrected"), 0.335..=0.345);
    output.note("the same, as misprinted", nucleus("percent_as_printed"));
    for (sigma, _) in PRINTED {
        let pairs = table.points(&label(sigma), "paper_percent", "percent_corrected");
        let excess = worst(pairs.iter().map(|[old, new]| [sigma, old - new]));
        let what = format!("most points between printed and computed, {}", label(sigma));
        output.note(&what, excess);
    }
    first_column(output, &table)?;
    output.save(&table, &Figure::new(chart))
}

/// Runs the N = 51 column as the paper did, with its own scheme at degree 6.
fn first_column(output: &mut Output, computed: &Table) -> Result<()> {
    let columns = [
        ("area_fraction", Kind::Input),
        ("paper_scheme_flux", Kind::Value),
        ("paper_percent", Kind::Fixed(2)),
        ("percent_paper_scheme", Kind::Fixed(3)),
        ("percent_default", Kind::Fixed(3)),
    ];
    let mut table = Table::new(None, &columns);
    let mut differences = Vec::new();
    for (sigma, [printed, ..]) in PRINTED {
        let pores = covering(sigma, COUNTS[0])?;
        let flux = paper_flux(&pores, 6)?;
        let percent = 100.0 * error(homogenized(&Coverage::of(&pores)?).value(), flux);
        let default = computed.points(&label(sigma), "count", "percent_corrected");
        let default = at(&default, COUNTS[0] as f64);
        table.push("", &[sigma, flux, printed, percent, default]);
        differences.push([sigma, percent - default]);
    }
    let what = "most points between the two methods at N = 51";
    output.check(what, worst(differences), 0.0..=0.001);
    output.save_table("-paper-scheme", &table)
}
