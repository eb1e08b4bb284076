//! Results in time, beside their limiting laws.

use std::f64::consts::PI;

use poreflux_geometry::Surface;
use poreflux_plot::{Chart, Figure};

use super::axes::{Axes, CLEAR, Law};
use super::early::Early;
use super::maps::{CAPTURE, ESCAPE, TRAPPING, title};
use super::picture::Picture;
use crate::context::Context;
use crate::readable::range;
use crate::results::{Capture, Escape, Transient, Trapping};

/// A density multiplied by the time is within this many times the error in time.
const DENSITY_ERROR: f64 = 10.0;

struct Curves<'a> {
    transient: &'a Transient,
    axes: Axes<'a>,
    diffusivity: f64,
}

impl<'a> Curves<'a> {
    fn new(transient: &'a Option<Transient>, context: &Context) -> Option<Self> {
        let transient = transient.as_ref()?;
        Some(Self {
            transient,
            axes: Axes {
                times: &transient.times,
                si: context.physics.si,
                data: transient.data.as_ref(),
            },
            diffusivity: context.physics.diffusivity?,
        })
    }

    /// A law in the time multiplied by the diffusivity.
    fn law(&self, name: &'static str, law: impl Fn(f64) -> f64) -> Law {
        let times = self.transient.times.iter();
        (
            name,
            times.map(|time| law(time * self.diffusivity)).collect(),
        )
    }

    fn early_law(&self, context: &Context, factor: f64) -> Option<Law> {
        let early = Early::new(context.pores.as_ref()?.set(), &context.kinds);
        Some(self.law(early.name(), |time| factor * early.flux(time)))
    }

    /// t times a density, which is the density in the logarithm of the time, unless its error hides it all.
    fn density_chart(&self, density: &Option<Vec<f64>>, laws: &[Law]) -> Option<Chart> {
        let pairs = density.as_ref()?.iter().zip(&self.transient.times);
        let per_fold: Vec<f64> = pairs.map(|(density, time)| density * time).collect();
        let error = DENSITY_ERROR * self.transient.error_estimate;
        (range(&per_fold).1 >= CLEAR * error).then(|| {
            self.axes.chances(
                ("density × time", &[]),
                &[("solved", per_fold)],
                laws,
                error,
            )
        })
    }

    fn picture(&self, title: String, mut charts: Vec<Chart>) -> Picture {
        charts.extend(self.axes.residuals());
        let columns = if charts.len() > 3 { 2 } else { charts.len() };
        Picture::of_figure(Figure::grid(columns, charts.into_iter().map(Into::into)).title(title))
    }

    /// The result to draw, with its value at a unit flux: that which was measured, or else the most physical.
    fn drawn(
        &self,
        context: &Context,
        names: [&'static str; 2],
    ) -> Option<(&'static str, &[f64], f64)> {
        let physics = &context.physics;
        let factors = [
            (names[0], physics.unit_current()),
            (names[1], physics.diffusivity),
            ("rate", physics.rate(1.0)),
        ];
        let measured = self
            .transient
            .data
            .as_ref()
            .map(|data| data.quantity.as_str());
        let (name, factor) = (factors.iter().find(|own| Some(own.0) == measured))
            .or(factors.iter().find(|own| own.1.is_some()))?;
        let (_, values) = self
            .transient
            .columns()
            .into_iter()
            .find(|own| own.0 == *name)?;
        Some((name, values, (*factor)?))
    }
}

pub fn capture_curves(capture: &Capture, context: &Context) -> Option<Picture> {
    let curves = Curves::new(&capture.transient, context)?;
    let transient = curves.transient;
    let (label, values, factor) = curves.drawn(context, ["current", "flux"])?;
    let steady = capture.total.flux? / curves.diffusivity * factor;
    let late = |time: f64| steady * (1.0 + capture.total.capacitance / (PI * time).sqrt());
    let laws = [
        curves.early_law(context, factor)?,
        curves.law("late: J (1 + C/√(πDt))", late),
        curves.law("steady", |_| steady),
    ];
    let mut charts = vec![curves.axes.flux(label, values, &laws)];
    if let Some((chances, ever)) = transient
        .captured_by
        .clone()
        .zip(capture.capture_probability)
    {
        let laws = [curves.law("in the end", |_| ever)];
        let label = ("captured from the source", &["captured_by"][..]);
        charts.push(curves.axes.chances(
            label,
            &[("solved", chances)],
            &laws,
            transient.error_estimate,
        ));
        charts.extend(curves.density_chart(&transient.capture_density, &[]));
    }
    Some(curves.picture(title(CAPTURE, &capture.conditions), charts))
}

pub fn escape_curves(escape: &Escape, context: &Context) -> Option<Picture> {
    let curves = Curves::new(&escape.transient, context)?;
    let transient = curves.transient;
    let mut survivals = vec![("from a uniform start", transient.survival.clone()?)];
    survivals.extend(
        transient
            .survival_from_start
            .clone()
            .map(|own| ("from --start", own)),
    );
    let exponential = |law: fn(f64) -> f64| {
        [curves.law("exponential, of the same mean", |time| {
            law(time / escape.mean_area)
        })]
    };
    let survival = exponential(|x| (-x).exp());
    let mut charts = vec![curves.axes.chances(
        ("still inside", &["survival", "survival_from_start"]),
        &survivals,
        &survival,
        transient.error_estimate,
    )];
    charts
        .extend(curves.density_chart(&transient.escape_density, &exponential(|x| x * (-x).exp())));
    Some(curves.picture(title(ESCAPE, &escape.conditions), charts))
}

pub fn trapping_curves(trapping: &Trapping, context: &Context) -> Option<Picture> {
    let curves = Curves::new(&trapping.transient, context)?;
    let Surface::Periodic(cell) = context.pores.as_ref()?.surface() else {
        return None;
    };
    let (label, values, factor) = curves.drawn(context, ["current_density", "flux_per_area"])?;
    let laws = [
        curves.early_law(context, factor / cell.area())?,
        curves.law("late: Cottrell for the whole surface", |time| {
            factor / (PI * time).sqrt()
        }),
        curves.law("κ: the plateau of sparse pores", |_| {
            factor / trapping.trapping_length
        }),
    ];
    let charts = vec![curves.axes.flux(label, values, &laws)];
    Some(curves.picture(title(TRAPPING, &trapping.conditions), charts))
}
