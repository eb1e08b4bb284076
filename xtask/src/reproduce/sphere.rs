//! The sphere's expansions against computed fluxes.

use anyhow::Result;
use poreflux_asymptotics::{Coverage, Terms, berg_purcell, single_cap, sphere_expansion};
use poreflux_geometry::layout::{self, Layout};
use poreflux_plot::{Chart, Figure, Series};

use super::fit::{BLACK, at, geometric, guide, slope, worst};
use super::output::Output;
use super::solver::{chord, error, exact_flux, paper_flux, polar_caps};
use super::table::{Kind, Table};

/// Each formula's name, and its columns: the flux over 4ε, and its errors against the two methods.
const ONE_PORE: [(&str, [&str; 3]); 3] = [
    (
        "Berg–Purcell",
        ["berg_purcell", "error_bp", "paper_scheme_error_bp"],
    ),
    (
        "two terms",
        ["two_terms", "error_2", "paper_scheme_error_2"],
    ),
    (
        "three terms",
        ["three_terms", "error_3", "paper_scheme_error_3"],
    ),
];

pub fn single_pore(output: &mut Output) -> Result<()> {
    let mut columns = vec![("arc", Kind::Input), ("flux_over_4_arc", Kind::Value)];
    for (_, names) in ONE_PORE {
        columns.extend(
            names
                .into_iter()
                .zip([Kind::Value, Kind::Error, Kind::Error]),
        );
    }
    columns.push(("error_3_with_chord", Kind::Error));
    let mut table = Table::new(None, &columns);
    for arc in geometric(0.002, 0.15, 9).chain((2..=10).map(|i| f64::from(i) / 8.0)) {
        let cap = polar_caps(&[1.0], arc)?;
        let radius = chord(arc);
        let flux = exact_flux(&cap)?;
        let paper = paper_flux(&cap, 20)?;
        let mut row = vec![arc, flux / (4.0 * arc)];
        for formula in [
            berg_purcell(&Coverage::of(&cap)?),
            single_cap(radius, 1.0, Terms::Two)?,
            single_cap(radius, 1.0, Terms::Three)?,
        ] {
            let value = formula.value();
            row.extend([value / (4.0 * arc), error(value, flux), error(value, paper)]);
        }
        // The formula for the cap whose arc is this one's chord.
        let misread = single_cap(chord(radius), 1.0, Terms::Three)?;
        row.push(error(misread.value(), flux));
        table.push("", &row);
    }

    let column = |name| table.points("", "arc", name);
    let small = || 0.002..=0.03;
    for (what, name, order) in [
        ("two terms", "error_2", 2.0),
        ("three terms", "error_3", 3.0),
        (
            "three terms, with ε as the chord",
            "error_3_with_chord",
            2.0,
        ),
    ] {
        output.check_slope(what, slope(&column(name), small()), order);
    }
    let remainder = 24.0 * at(&column("error_3_with_chord"), 0.002) / 0.002_f64.powi(2);
    output.check("that error over ε²/24", remainder, 0.99..=1.01);

    let radius = "angular radius ε";
    let mut fluxes = Chart::new(radius, "J / 4ε").title("One pore on the unit sphere");
    let mut errors = Chart::new(radius, "relative error")
        .title("Lines: default. Markers: the paper's scheme, M = 20")
        .log_x()
        .log_y();
    for (style, (label, [value, default, paper])) in ONE_PORE.into_iter().enumerate() {
        fluxes = fluxes.series(Series::line(label, column(value)));
        errors = errors
            .series(Series::line(label, column(default)).style(style))
            .series(Series::markers("", column(paper)).style(style));
    }
    let fluxes = fluxes.series(Series::markers("computed", column("flux_over_4_arc")).style(BLACK));
    let errors = errors
        .series(guide("slopes 2, 3", &column("error_2"), 2, small()))
        .series(guide("", &column("error_3"), 3, small()));
    output.save(&table, &Figure::grid(2, [fluxes.into(), errors.into()]))
}

pub fn many_pores(output: &mut Output) -> Result<()> {
    let columns = [
        ("count", Kind::Input),
        ("radius", Kind::Input),
        ("flux_over_4_radius", Kind::Value),
        ("expansion", Kind::Value),
        ("error", Kind::Error),
        ("error_of_reciprocal_form", Kind::Error),
    ];
    let mut table = Table::new(Some("layout"), &columns);
    let mut panels = Vec::new();
    for (kind, title, counts) in [
        (layout::Kind::Platonic, "Platonic solids", [4, 6, 8, 12, 20]),
        (
            layout::Kind::Fibonacci,
            "Fibonacci points",
            [5, 9, 13, 17, 21],
        ),
    ] {
        let mut chart = Chart::new("pore radius ε", "J / 4ε").title(title);
        let mut limits = Vec::new();
        for (style, count) in counts.into_iter().enumerate() {
            let name = format!("{kind} {count}");
            let n = count as f64;
            let tiny = geometric(1e-4, 1e-3, 3);
            for radius in tiny.chain((1..=8).map(|i| f64::from(i) / 80.0)) {
                let pores = Layout::new(kind).count(count).radius(radius).generate()?;
                let flux = exact_flux(&pores)? / (4.0 * radius);
                let expansion = sphere_expansion(&pores)?.value() / (4.0 * radius);
                // N/(1 + t) in place of N(1 − t). They differ by t², which holds ε² log² ε.
                let reciprocal = n / (2.0 - expansion / n);
                let errors = [expansion, reciprocal].map(|value| error(value, flux));
                table.push(&name, &[n, radius, flux, expansion, errors[0], errors[1]]);
            }
            let column = |column| table.points(&name, "radius", column);
            let order = slope(&column("error_of_reciprocal_form"), 0.0..=1e-3);
            output.check_slope(&format!("the reciprocal form for {name}"), order, 2.0);
            let computed = column("flux_over_4_radius");
            limits.push([n, error(n, at(&computed, 1e-4))]);
            chart = chart
                .series(Series::line("", column("expansion")).style(style))
                .series(Series::markers(format!("N = {count}"), computed).style(style));
        }
        let what = "departure of J/4ε from N at ε = 0.0001";
        output.check(what, worst(limits), 0.0..=1e-3);
        panels.push(chart.into());
    }
    let title = "Lines: the N-pore expansion. Markers: computed";
    output.save(&table, &Figure::grid(2, panels).title(title))
}
