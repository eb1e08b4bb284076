//! Beyond the paper: the trapping rate of square and hexagonal arrays, beside its approximations.

use anyhow::Result;
use poreflux_assembly::Options;
use poreflux_asymptotics::{Berezhkovskii, DiluteLattice, Terms, shoup_szabo};
use poreflux_geometry::{Lattice, Pore, PoreSet};
use poreflux_plot::{Chart, Figure, Series};

use super::fit::{BLACK, minimax, slope, worst};
use super::output::Output;
use super::solver::require_converged;
use super::table::{Kind, Table};

/// Each formula's name, its columns of κ and of its signed error, and that error's order in σ.
const FORMULAS: [(&str, [&str; 2], Option<f64>); 5] = [
    ("Shoup–Szabo", ["shoup_szabo", "error_ss"], Some(0.5)),
    ("dilute, two terms", ["dilute_2", "error_2"], Some(1.5)),
    ("dilute, three terms", ["dilute_3", "error_3"], Some(2.5)),
    ("Berezhkovskii, all σ", ["fit_all", "error_all"], None),
    ("Berezhkovskii, σ ≤ 0.6", ["fit_0.6", "error_0.6"], None),
];

/// The form cannot follow κ closely past this area fraction, so the library's fit stops here.
const CLOSE_FIT: f64 = 0.6;

/// The docs give each formula's worst error up to these area fractions.
const REACHES: [(&str, f64); 4] = [
    ("worst_percent_to_0.1", 0.1),
    ("worst_percent_to_0.45", 0.45),
    ("worst_percent_to_0.6", CLOSE_FIT),
    ("worst_percent", 1.0),
];

struct Sample {
    radius: f64,
    sigma: f64,
    kappa: f64,
}

/// At unit spacing, in equal steps of the radius, until the rims are 0.01 apart.
fn samples(cell: Lattice) -> Result<Vec<Sample>> {
    let sample = |step: i32| {
        let radius = 0.015 * f64::from(step);
        let pores = PoreSet::periodic(cell, vec![Pore::new([0.0; 3], radius)])?;
        let trapping = poreflux_assembly::lattice(&pores, &Options::default().tolerance(1e-10))?;
        require_converged(trapping.diagnostics())?;
        Ok(Sample {
            radius,
            sigma: std::f64::consts::PI * radius * radius / cell.area(),
            kappa: trapping.kappa(),
        })
    };
    (1..=33).map(sample).collect()
}

/// The form whose worst relative error up to `reach` is least. That error is linear in α and β.
fn fit(samples: &[Sample], reach: f64) -> Result<Berezhkovskii> {
    let row = |sample: &Sample| {
        let sigma = sample.sigma;
        let leakage = shoup_szabo(sigma, sample.radius)?.value();
        let weight = leakage / (sample.kappa * (1.0 - sigma).powi(2));
        Ok([weight * sigma.sqrt(), -weight * sigma * sigma, 1.0 - weight])
    };
    let within = samples.iter().filter(|sample| sample.sigma <= reach);
    let [alpha, beta] = minimax(&within.map(row).collect::<Result<Vec<_>>>()?);
    Ok(Berezhkovskii::new(alpha, beta, reach))
}

pub fn lattice(output: &mut Output) -> Result<()> {
    let mut columns = vec![
        ("area_fraction", Kind::Input),
        ("radius", Kind::Input),
        ("kappa", Kind::Value),
    ];
    for (_, [value, error], _) in FORMULAS {
        columns.extend([(value, Kind::Value), (error, Kind::Rough)]);
    }
    let mut table = Table::new(Some("lattice"), &columns);
    let names = ["c", "b", "alpha_all", "beta_all", "alpha_0.6", "beta_0.6"];
    let names = names.map(|name| (name, Kind::Fixed(6)));
    let mut constants = Table::new(Some("lattice"), &names);
    let reaches = REACHES.map(|(name, _)| (name, Kind::Fixed(3)));
    let mut worst_errors = Table::new(Some("formula"), &reaches);
    let mut rates = Vec::new();
    let mut errors = Vec::new();

    for (name, cell, c, form) in [
        (
            "square",
            Lattice::square(1.0)?,
            1.400_875,
            Berezhkovskii::SQUARE,
        ),
        (
            "hexagonal",
            Lattice::hexagonal(1.0)?,
            1.408_334,
            Berezhkovskii::HEXAGONAL,
        ),
    ] {
        let samples = samples(cell)?;
        let dilute = DiluteLattice::new(&cell);
        let all = fit(&samples, 1.0)?;
        let close = fit(&samples, CLOSE_FIT)?;
        let alpha = close.alpha();
        let beta = close.beta();
        let row = [dilute.c(), dilute.b(), all.alpha(), all.beta(), alpha, beta];
        constants.push(name, &row);
        let what = format!("c of the {name} lattice, less {c}");
        output.check(&what, dilute.c() - c, -5e-7..=5e-7);
        let drift = worst([[0.0, alpha - form.alpha()], [0.0, beta - form.beta()]]);
        output.check("the library's α and β, off the fit", drift, 0.0..=5e-5);

        for sample in &samples {
            let mut row = vec![sample.sigma, sample.radius, sample.kappa];
            for formula in [
                shoup_szabo(sample.sigma, sample.radius)?,
                dilute.kappa(sample.radius, Terms::Two)?,
                dilute.kappa(sample.radius, Terms::Three)?,
                all.kappa(sample.sigma, sample.radius)?,
                close.kappa(sample.sigma, sample.radius)?,
            ] {
                row.extend([formula.value(), formula.value() / sample.kappa - 1.0]);
            }
            table.push(name, &row);
        }

        let column = |column| table.points(name, "area_fraction", column);
        let chart = |y_label| {
            let title = format!("The {name} lattice, at unit spacing");
            Chart::new("area fraction σ", y_label).title(title).log_y()
        };
        let mut rate = chart("trapping rate κ").y_range(0.05, 1000.0);
        let mut error = chart("relative error").y_range(1e-6, 10.0);
        for (label, [value, signed], order) in FORMULAS {
            let sizes: Vec<_> = (column(signed).iter())
                .map(|&[x, y]| [x, y.abs()])
                .collect();
            if let Some(order) = order {
                output.check_slope(label, slope(&sizes, 0.0..=0.01), order);
            }
            let up_to = |reach| 100.0 * worst(sizes.iter().copied().filter(|p| p[0] <= reach));
            let row = REACHES.map(|(_, reach)| up_to(reach));
            worst_errors.push(&format!("{name} {value}"), &row);
            let line = |points| match order {
                Some(_) => Series::line(label, points),
                None => Series::line(label, points).dashed(),
            };
            rate = rate.series(line(column(value)));
            error = error.series(line(sizes));
        }
        let fitted = column("error_0.6")
            .into_iter()
            .filter(|p| p[0] <= CLOSE_FIT);
        output.check(
            "worst error of the fit to σ ≤ 0.6",
            worst(fitted),
            0.0..=0.01,
        );
        output.note(
            "worst error of the fit to all σ",
            worst(column("error_all")),
        );
        rates.push(rate.series(Series::markers("computed", column("kappa")).style(BLACK)));
        errors.push(error);
    }
    output.save_table("-constants", &constants)?;
    output.save_table("-errors", &worst_errors)?;
    let panels = rates.into_iter().chain(errors).map(Into::into);
    output.save(&table, &Figure::grid(2, panels))
}
