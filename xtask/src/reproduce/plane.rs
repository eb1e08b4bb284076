//! The planar expansions against computed fluxes.

use anyhow::Result;
use poreflux_asymptotics::{Terms, planar_expansion, strieder};
use poreflux_geometry::layout::{self, Layout};
use poreflux_plot::{Chart, Figure, Series};

use super::fit::{at, geometric, guide, slope, worst};
use super::output::Output;
use super::solver::{error, exact_flux, pair, paper_flux};
use super::table::{Kind, Table};

pub fn two_pore_series(output: &mut Output) -> Result<()> {
    let columns = [
        ("d", Kind::Input),
        ("flux", Kind::Value),
        ("paper_scheme_flux", Kind::Value),
        ("series", Kind::Value),
        ("error", Kind::Error),
        ("paper_scheme_error", Kind::Error),
    ];
    let mut table = Table::new(None, &columns);
    for d in geometric(2.1, 50.0, 16) {
        let pores = pair(d)?;
        let flux = exact_flux(&pores)?;
        let paper = paper_flux(&pores, 20)?;
        let series = strieder(1.0, d)?.value();
        let errors = [flux, paper].map(|computed| error(series, computed));
        table.push("", &[d, flux, paper, series, errors[0], errors[1]]);
    }
    let column = |name| table.points("", "d", name);
    let errors = column("error");
    let paper_errors = column("paper_scheme_error");
    let far = || 20.0..=50.0;
    output.check_slope("the series' error", slope(&errors, far()), -6.0);
    let what = "its error against the paper's scheme";
    output.check_slope(what, slope(&paper_errors, far()), -6.0);
    let remainder = at(&errors, 50.0) * at(&column("flux"), 50.0) * 50_f64.powi(6);
    output.check("d⁶ times the remainder at d = 50", remainder, 12.2..=12.7);

    let distance = "distance d between centres";
    let fluxes = Chart::new(distance, "flux J")
        .title("Two unit discs")
        .log_x()
        .series(Series::line("Strieder's series", column("series")).style(2))
        .series(Series::markers("default method", column("flux")).style(0));
    let errors = Chart::new(distance, "relative error")
        .title("Error of Strieder's series")
        .log_x()
        .log_y()
        .series(Series::line("default method", errors.clone()))
        .series(Series::markers("the paper's scheme, M = 20", paper_errors))
        .series(guide("slope −6", &errors, -6, 5.0..=50.0));
    output.save(&table, &Figure::grid(2, [fluxes.into(), errors.into()]))
}

/// Each truncation, with its name and its columns against the default method and the paper's.
const EXPANSIONS: [(Terms, &str, [&str; 2]); 3] = [
    (Terms::One, "one term", ["error_1", "paper_scheme_error_1"]),
    (Terms::Two, "two terms", ["error_2", "paper_scheme_error_2"]),
    (
        Terms::Three,
        "three terms",
        ["error_3", "paper_scheme_error_3"],
    ),
];

pub fn polygons(output: &mut Output) -> Result<()> {
    let mut columns = vec![("radius", Kind::Input), ("flux", Kind::Value)];
    columns.extend((EXPANSIONS.iter().flat_map(|e| e.2)).map(|name| (name, Kind::Error)));
    columns.push(("error_with_pairs_once", Kind::Error));
    columns.push(("scheme_difference", Kind::Error));
    let mut table = Table::new(Some("layout"), &columns);
    let mut panels = Vec::new();
    let square = ("square", "Square of side 4", 4, 4.0);
    for (name, title, count, side) in [square, ("hexagon", "Hexagon of side 2", 6, 2.0)] {
        let ring = Layout::new(layout::Kind::Ring).count(count).spacing(side);
        for radius in geometric(0.002, 0.8, 12) {
            let pores = ring.clone().radius(radius).generate()?;
            let computed @ [flux, paper] = [exact_flux(&pores)?, paper_flux(&pores, 10)?];
            let mut row = vec![radius, flux];
            let mut sums = Vec::new();
            for (terms, ..) in EXPANSIONS {
                let sum = planar_expansion(&pores, terms)?.value();
                row.extend(computed.map(|computed| error(sum, computed)));
                sums.push(sum);
            }
            // Counting each pair once halves the second term.
            row.extend([error(0.5 * (sums[0] + sums[1]), flux), error(paper, flux)]);
            table.push(name, &row);
        }

        let column = |column| table.points(name, "radius", column);
        let small = || 0.0..=0.02;
        let mut chart = Chart::new("pore radius ε", "relative error of the expansion")
            .title(title)
            .log_x()
            .log_y();
        for (style, (terms, label, [default, paper])) in EXPANSIONS.into_iter().enumerate() {
            let errors = column(default);
            let order = terms as i32;
            let what = format!("{label} for the {name}");
            output.check_slope(&what, slope(&errors, small()), order.into());
            chart = chart
                .series(Series::line(label, errors.clone()).style(style))
                .series(Series::markers("", column(paper)).style(style));
            let label = if order == 3 { "slopes 1, 2, 3" } else { "" };
            chart = chart.series(guide(label, &errors, order, 0.002..=0.05));
        }
        let once = slope(&column("error_with_pairs_once"), small());
        output.check_slope("two terms, with each pair counted once", once, 1.0);
        let what = "error of the paper's scheme at M = 10";
        output.check(what, worst(column("scheme_difference")), 0.0..=1e-8);
        panels.push(chart.into());
    }
    let title = "Lines: against the default method. Markers: against the paper's scheme, M = 10";
    output.save(&table, &Figure::grid(2, panels).title(title))
}
