//! Beyond the paper: one disc's flux against its reactivity and its depth, beside the formulas.

use anyhow::Result;
use poreflux_assembly::Options;
use poreflux_asymptotics::{recessed_disc, zwanzig_szabo};
use poreflux_geometry::{Pore, PoreSet};
use poreflux_plot::{Chart, Figure, Series};

use super::fit::{geometric, worst};
use super::output::Output;
use super::solver::flux;
use super::table::{Kind, Table};

pub fn real_pores(output: &mut Output) -> Result<()> {
    let columns = [
        ("value", Kind::Input),
        ("flux", Kind::Value),
        ("formula", Kind::Value),
        ("percent_high", Kind::Fixed(3)),
    ];
    let mut table = Table::new(Some("varied"), &columns);
    let disc = PoreSet::plane(vec![Pore::new([0.0; 3], 1.0)])?;
    let exact = Options::default().tolerance(1e-10);
    for value in geometric(1e-3, 1e3, 37) {
        for (varied, options, formula) in [
            (
                "reactivity",
                exact.clone().reactivity(value),
                zwanzig_szabo(1.0, value)?,
            ),
            (
                "depth",
                exact.clone().depth(value),
                recessed_disc(1.0, f64::INFINITY, value)?,
            ),
        ] {
            let flux = flux(&disc, &options)?;
            let formula = formula.value();
            table.push(
                varied,
                &[value, flux, formula, 100.0 * (formula / flux - 1.0)],
            );
        }
    }
    let mut fluxes = Vec::new();
    let mut errors = Vec::new();
    for (varied, axis, formula, most) in [
        ("reactivity", "reactivity Ka/D", "Zwanzig–Szabo", 3.5..=4.5),
        ("depth", "depth L/a", "Bond", 2.5..=3.5),
    ] {
        let column = |name| table.points(varied, "value", name);
        output.check(
            &format!("{formula}'s worst error, in percent"),
            worst(column("percent_high")),
            most,
        );
        let chart = Chart::new(axis, "flux J/(Da)").log_x().log_y();
        let chart = chart.series(Series::line(formula, column("formula")).style(2));
        fluxes.push(
            chart
                .series(Series::markers("solved", column("flux")).style(0))
                .into(),
        );
        let chart = Chart::new(axis, "the formula's excess (%)").log_x();
        errors.push(
            chart
                .series(Series::line(formula, column("percent_high")).style(2))
                .into(),
        );
    }
    fluxes.append(&mut errors);
    output.save(&table, &Figure::grid(2, fluxes))
}
