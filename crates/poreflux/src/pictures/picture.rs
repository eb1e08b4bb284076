//! A picture that is drawn when it is asked for.

use poreflux_input::text::counted;
use poreflux_plot::{Figure, Format, Panel, PoreMap};
use serde::{Deserialize, Serialize};

use super::histogram;
use super::shielding::Isolation;
use crate::error::Error;
use crate::pores::Pores;
use crate::readable::{LENGTH, range, unit_for};

/// Sizes within this ratio leave the shielding plain to see.
const ALIKE: f64 = 1.1;

/// A picture that is yet to be drawn.
#[derive(Clone, Debug)]
pub struct Picture(Drawing);

#[derive(Clone, Debug)]
enum Drawing {
    Pores(Pores, Option<Colouring>),
    Figure(Figure<'static>),
}

/// The values that colour the pores of a picture. Python's pickles hold its parts.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Colouring {
    pub title: String,
    /// What the values are, with their unit.
    pub label: String,
    pub values: Vec<f64>,
    /// What the further panels need, if that is known.
    pub panels: Option<Panels>,
}

/// Pickles hold it, so a new field needs a default.
#[doc(hidden)]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Panels {
    /// What gives each pore's value when alone.
    pub(super) isolation: Isolation,
    /// The main result's name, and each shuffle's over the measured one.
    pub(super) shuffles: Option<(String, Vec<f64>)>,
}

impl Pores {
    /// The pores to scale, coloured by any sets.
    pub fn picture(&self) -> Picture {
        Picture(Drawing::Pores(self.clone(), None))
    }
}

impl Picture {
    pub(super) fn of_figure(figure: Figure<'static>) -> Self {
        Self(Drawing::Figure(figure))
    }

    #[doc(hidden)]
    pub fn coloured(pores: &Pores, colouring: Colouring) -> Self {
        Self(Drawing::Pores(pores.clone(), Some(colouring)))
    }

    #[doc(hidden)]
    pub fn colouring(&self) -> Option<&Colouring> {
        match &self.0 {
            Drawing::Pores(_, colouring) => colouring.as_ref(),
            Drawing::Figure(_) => None,
        }
    }

    /// The content of an SVG or a PNG file.
    pub fn render(&self, format: Format) -> Result<Vec<u8>, Error> {
        match &self.0 {
            Drawing::Pores(pores, colouring) => draw_pores(pores, colouring.as_ref(), format),
            Drawing::Figure(figure) => Ok(figure.render(format)?),
        }
    }
}

/// Where pores differ in size or kind, which would hide the shielding, a second panel divides each
/// value by the pore's flux when alone.
fn draw_pores(
    pores: &Pores,
    colouring: Option<&Colouring>,
    format: Format,
) -> Result<Vec<u8>, Error> {
    let sizes = |axis: usize| {
        range(&Vec::from_iter(
            (0..pores.len()).map(|pore| pores.set().semi_axes(pore)[axis]),
        ))
    };
    let sizes = [0, 1].map(sizes);
    let largest = sizes[0].1;
    let all = pores.set().pores();
    let offsets = all
        .iter()
        .flat_map(|pore| [0, 1].map(|axis| pore.centre[axis] - all[0].centre[axis]));
    let (size, unit) = unit_for(offsets.map(f64::abs).fold(largest, f64::max), LENGTH);
    let map = || match PoreMap::new(pores.set()) {
        map if pores.has_units() => map.length_unit(unit, size.recip()),
        map => map,
    };
    let by_set = pores
        .sets()
        .map(|sets| map().sets(&sets.of_pore, &sets.names));
    let Some(Colouring {
        title,
        label,
        values,
        panels: further,
    }) = colouring
    else {
        return Ok(Figure::new(by_set.unwrap_or_else(map))
            .title(counted(pores.len(), "pore"))
            .render(format)?);
    };
    let mut panels: Vec<Panel> = by_set
        .into_iter()
        .chain([map().values(values, label)])
        .map(Panel::from)
        .collect();
    let differ = |isolation: &&Isolation| {
        sizes.iter().any(|(least, most)| *most > ALIKE * least) || !isolation.is_uniform()
    };
    let mut kept = Vec::new();
    if let Some(isolation) = further.as_ref().map(|own| &own.isolation).filter(differ) {
        let alone = isolation.fluxes(&pores.input)?;
        let mean = values.iter().sum::<f64>() / alone.iter().sum::<f64>();
        kept.extend(
            values
                .iter()
                .zip(alone)
                .map(|(value, alone)| value / alone / mean),
        );
        let label = "over its flux when alone, relative to the mean";
        panels.push(map().values(&kept, label).into());
    }
    let shuffles = further.iter().flat_map(|own| &own.shuffles);
    panels.extend(shuffles.map(|(name, ratios)| histogram::of_shuffles(name, ratios).into()));
    Ok(Figure::grid(2, panels).title(title).render(format)?)
}
