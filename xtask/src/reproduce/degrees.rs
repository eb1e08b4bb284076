//! Error against degree, for the paper's scheme and the default method together.

use std::f64::consts::FRAC_PI_2;

use anyhow::Result;
use poreflux_assembly::Options;
use poreflux_geometry::PoreSet;
use poreflux_plot::{Chart, Figure, Series};

use super::fit::{at, slope, worst};
use super::output::Output;
use super::solver::{error, flux, pair, paper_flux, polar_caps};
use super::table::{Kind, Table};

/// The accuracy of the converged flux, and so the least error that can be shown.
const FLOOR: f64 = 1e-11;

const PAPER: &str = "paper_error";
const DEFAULT: &str = "default_error";

/// One layout for each value of the paper's parameter d, at the even degrees up to 20.
struct Convergence {
    cases: [f64; 4],
    table: Table,
}

impl Convergence {
    fn new(cases: [f64; 4], layout: impl Fn(f64) -> Result<PoreSet>) -> Result<Self> {
        let columns = [
            ("d", Kind::Input),
            ("degree", Kind::Input),
            ("converged_flux", Kind::Value),
            (PAPER, Kind::Error),
            (DEFAULT, Kind::Error),
        ];
        let mut table = Table::new(None, &columns);
        for d in cases {
            let pores = layout(d)?;
            let exact = flux(&pores, &Options::default().tolerance(FLOOR))?;
            for degree in (0..=20).step_by(2) {
                let paper = error(paper_flux(&pores, degree)?, exact);
                let default = error(flux(&pores, &Options::default().degree(degree))?, exact);
                table.push(&label(d), &[d, degree as f64, exact, paper, default]);
            }
        }
        Ok(Self { cases, table })
    }

    fn errors(&self, d: f64, method: &str) -> Vec<[f64; 2]> {
        self.table.points(&label(d), "degree", method)
    }

    /// The least ratio of the errors of two successive cases, the closer pair's over the other's.
    fn least_cost_of_closing_in(&self, degree: f64) -> f64 {
        let errors = self.cases.map(|d| at(&self.errors(d, PAPER), degree));
        1.0 / worst(errors.windows(2).map(|pair| [0.0, pair[1] / pair[0]]))
    }

    fn save(&self, output: &mut Output, title: &str) -> Result<()> {
        let mut chart = Chart::new("degree M", "relative error of the flux")
            .title(title)
            .log_y()
            .y_range(FLOOR, 0.1);
        for (style, d) in self.cases.into_iter().enumerate() {
            let series = |name, method| {
                let label = format!("{}, {name}", label(d));
                Series::line(label, self.errors(d, method)).style(style)
            };
            chart = chart
                .series(series("the paper's scheme", PAPER).dashed())
                .series(series("default method", DEFAULT).marked());
        }
        output.save(&self.table, &Figure::new(chart))
    }
}

fn label(d: f64) -> String {
    format!("d = {d}")
}

pub fn two_pores(output: &mut Output) -> Result<()> {
    let study = Convergence::new([2.01, 2.1, 2.5, 4.0], pair)?;
    for (name, method) in [("the paper's scheme", PAPER), ("the default", DEFAULT)] {
        let at_20 = [2.1, 2.5, 4.0].map(|d| [d, at(&study.errors(d, method), 20.0)]);
        let what = format!("error of {name} at M = 20, from d = 2.1 up");
        output.check(&what, worst(at_20), 0.0..=1e-8);
    }
    output.check(
        "error of the paper's scheme at M = 6 and d = 4",
        at(&study.errors(4.0, PAPER), 6.0),
        0.0..=1e-8,
    );
    output.check(
        "least growth of that error from one distance to the next smaller",
        study.least_cost_of_closing_in(6.0),
        1.0..=f64::INFINITY,
    );
    study.save(output, "Two unit discs, with centres d apart")
}

pub fn antipodal(output: &mut Output) -> Result<()> {
    let caps = |d: f64| polar_caps(&[1.0, -1.0], FRAC_PI_2 * (1.0 - d));
    let study = Convergence::new([0.15, 0.25, 0.5, 0.75], caps)?;
    for d in study.cases {
        // Shifting the degree absorbs the next order, which is not yet small at M = 20.
        let errors = study.errors(d, PAPER).into_iter();
        let shifted: Vec<_> = errors.map(|[m, error]| [m + 2.0, error]).collect();
        let what = format!("the paper's scheme at d = {d}, against M + 2");
        output.check_slope(&what, slope(&shifted, 14.0..=22.0), -4.0);
    }
    let at_20 = |method| worst((study.cases).map(|d| [d, at(&study.errors(d, method), 20.0)]));
    output.check(
        "error of the paper's scheme at M = 20",
        at_20(PAPER),
        0.0..=2e-6,
    );
    output.check("error of the default at M = 20", at_20(DEFAULT), 0.0..=1e-8);
    output.check(
        "least growth of the error at M = 2 from one gap to the next smaller",
        study.least_cost_of_closing_in(2.0),
        1.0..=f64::INFINITY,
    );
    study.save(output, "Antipodal caps of angular radius (π/2)(1 − d)")
}
