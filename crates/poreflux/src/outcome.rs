//! The forms that each result takes: its text, its columns and its pictures.

use serde::Serialize;

use crate::context::Context;
use crate::pictures::{self, Picture};
use crate::prose::{self, Page};
use crate::results::{
    Answer, Capture, Chances, Escape, Estimates, Field, Spectrum, Transient, Trapping, Voltammogram,
};

/// A result that a [`Report`](crate::Report) can hold. Only this crate's results are such.
pub trait Outcome: Serialize + Forms {}

impl<T: Serialize + Forms> Outcome for T {}

/// A name, and a value for each pore or point.
pub type Column = (String, Vec<f64>);

pub trait Forms {
    fn describe(&self, page: &mut Page<'_>);

    fn columns(&self, _: &Context) -> Vec<Column> {
        Vec::new()
    }

    fn picture(&self, _: &Context) -> Option<Picture> {
        None
    }

    fn in_time(&self) -> Option<&Transient> {
        None
    }

    fn curves(&self) -> Vec<(&'static str, &[f64])> {
        self.in_time().map_or(Vec::new(), Transient::columns)
    }

    fn curve_picture(&self, _: &Context) -> Option<Picture> {
        None
    }
}

/// Each pore's flux, which is NaN without a diffusivity, and its share.
fn fluxes(flux: &Option<Vec<f64>>, share: &[f64]) -> Vec<Column> {
    let flux = flux.clone().unwrap_or_else(|| vec![f64::NAN; share.len()]);
    vec![("flux".into(), flux), ("share".into(), share.into())]
}

/// Adds what the pores are like, where that was given, and how far they lay from a fitted sphere.
fn with_kinds(mut columns: Vec<Column>, context: &Context) -> Vec<Column> {
    let kinds = [
        ("reactivity", &context.kinds.reactivity),
        ("depth", &context.kinds.depth),
        ("thickness", &context.kinds.thicknesses),
    ];
    let residuals = context
        .pores
        .iter()
        .map(|pores| ("residual", &pores.input.residuals));
    let given = kinds
        .into_iter()
        .chain(residuals)
        .filter(|(_, values)| !values.is_empty());
    columns.extend(given.map(|(name, values)| (name.into(), values.clone())));
    columns
}

impl Forms for Capture {
    fn describe(&self, page: &mut Page<'_>) {
        prose::capture(self, page);
    }

    fn columns(&self, context: &Context) -> Vec<Column> {
        let mut columns = fluxes(&self.pore_flux, &self.share);
        columns.extend(
            self.hit_probability
                .clone()
                .map(|hits| ("hit_probability".into(), hits)),
        );
        with_kinds(columns, context)
    }

    fn picture(&self, context: &Context) -> Option<Picture> {
        pictures::capture_map(self, context)
    }

    fn in_time(&self) -> Option<&Transient> {
        self.transient.as_ref()
    }

    fn curve_picture(&self, context: &Context) -> Option<Picture> {
        pictures::capture_curves(self, context)
    }
}

impl Forms for Escape {
    fn describe(&self, page: &mut Page<'_>) {
        prose::escape(self, page);
    }

    fn columns(&self, context: &Context) -> Vec<Column> {
        with_kinds(vec![("share".into(), self.share.clone())], context)
    }

    fn picture(&self, context: &Context) -> Option<Picture> {
        pictures::escape_map(self, context)
    }

    fn in_time(&self) -> Option<&Transient> {
        self.transient.as_ref()
    }

    fn curve_picture(&self, context: &Context) -> Option<Picture> {
        pictures::escape_curves(self, context)
    }
}

impl Forms for Trapping {
    fn describe(&self, page: &mut Page<'_>) {
        prose::trapping(self, page);
    }

    fn columns(&self, context: &Context) -> Vec<Column> {
        with_kinds(fluxes(&self.pore_flux, &self.share), context)
    }

    fn picture(&self, context: &Context) -> Option<Picture> {
        pictures::trapping_map(self, context)
    }

    fn in_time(&self) -> Option<&Transient> {
        self.transient.as_ref()
    }

    fn curve_picture(&self, context: &Context) -> Option<Picture> {
        pictures::trapping_curves(self, context)
    }
}

impl Forms for Field {
    fn describe(&self, page: &mut Page<'_>) {
        prose::field(self, page);
    }

    fn columns(&self, _: &Context) -> Vec<Column> {
        let total = self
            .capture_probability
            .clone()
            .map(|own| ("capture_probability".into(), own));
        let of_sets = self
            .sets
            .iter()
            .flat_map(|sets| match &sets.capture_probability {
                Some(Chances::FromPoints(each)) => sets.names.iter().zip(&each[..]),
                _ => sets.names.iter().zip(&[][..]),
            });
        let named = |(name, own): (&String, &Vec<f64>)| {
            (format!("capture_probability_{name}"), own.clone())
        };
        total.into_iter().chain(of_sets.map(named)).collect()
    }

    fn picture(&self, context: &Context) -> Option<Picture> {
        pictures::slice_map(self, context)
    }
}

impl Forms for Estimates {
    fn describe(&self, page: &mut Page<'_>) {
        prose::estimates(self, page);
    }
}

impl Forms for Voltammogram {
    fn describe(&self, page: &mut Page<'_>) {
        prose::voltammogram(self, page);
    }

    fn curves(&self) -> Vec<(&'static str, &[f64])> {
        vec![
            ("time", &self.time),
            ("potential", &self.potential),
            self.signal(),
        ]
    }

    fn curve_picture(&self, _: &Context) -> Option<Picture> {
        Some(pictures::voltammogram(self))
    }
}

impl Forms for Spectrum {
    fn describe(&self, page: &mut Page<'_>) {
        prose::spectrum(self, page);
    }

    fn curves(&self) -> Vec<(&'static str, &[f64])> {
        vec![
            ("frequency", &self.frequency),
            ("real", &self.real),
            ("imaginary", &self.imaginary),
        ]
    }

    fn curve_picture(&self, _: &Context) -> Option<Picture> {
        Some(pictures::spectrum(self))
    }
}

impl Answer {
    fn inner(&self) -> &dyn Forms {
        match self {
            Self::Capture(result) => result,
            Self::Escape(result) => result,
            Self::Trapping(result) => result,
            Self::Field(result) => result,
            Self::Estimates(result) => result,
            Self::Voltammogram(result) => result,
            Self::Spectrum(result) => result,
        }
    }
}

impl Forms for Answer {
    fn describe(&self, page: &mut Page<'_>) {
        self.inner().describe(page);
    }

    fn columns(&self, context: &Context) -> Vec<Column> {
        self.inner().columns(context)
    }

    fn picture(&self, context: &Context) -> Option<Picture> {
        self.inner().picture(context)
    }

    fn in_time(&self) -> Option<&Transient> {
        self.inner().in_time()
    }

    fn curves(&self) -> Vec<(&'static str, &[f64])> {
        self.inner().curves()
    }

    fn curve_picture(&self, context: &Context) -> Option<Picture> {
        self.inner().curve_picture(context)
    }
}
