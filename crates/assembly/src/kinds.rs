//! From the reactivity, depth and thickness that a caller gives to each pore's kind.

use poreflux_geometry::{PoreSet, Surface};

use crate::pore::Kind;
use crate::sites::reach;
use crate::{Options, PerPore, SolveError};

/// The most that D/(Ka) or L/a may be. The square of such a pore's flux is still a number.
const LARGEST_RATIO: f64 = 1e30;

/// Each pore's kind, in the input's order. A membrane's are those of one of its halves.
pub fn of(pores: &PoreSet, options: &Options) -> Result<Vec<Kind>, SolveError> {
    if options.thickness.is_some() {
        if options.reactivity.is_some() || options.depth.is_some() {
            return Err(SolveError::BadMembrane {
                reason: "its channels are open on both sides. Leave out the reactivity and the depth",
            });
        }
        let reason = match (pores.surface(), options.is_envelope) {
            (Surface::Sphere { .. }, false) => Some(
                "it must be a plane or a periodic plane. For channels in a sphere, give a depth",
            ),
            (Surface::Sphere { .. }, true) => {
                (!options.sources.is_empty() || !options.points.is_empty()).then_some(
                    "a sphere's two sides give fluxes alone. Leave out the source and the points",
                )
            }
            (_, true) => Some("an envelope is a sphere's. For a plane, give a thickness"),
            (_, false) => None,
        };
        if let Some(reason) = reason {
            return Err(SolveError::BadMembrane { reason });
        }
    }
    let depth = match &options.thickness {
        Some(thickness) => ("thickness", Some(thickness)),
        None => ("depth", options.depth.as_ref()),
    };
    let share = if options.thickness.is_some() {
        0.5
    } else {
        1.0
    };
    let settings = [("reactivity", options.reactivity.as_ref()), depth];
    for (option, values) in settings {
        if let Some(given) = values
            .and_then(PerPore::count)
            .filter(|&given| given != pores.len())
        {
            return Err(SolveError::WrongCount {
                option,
                given,
                pores: pores.len(),
            });
        }
    }
    let kind = |index: usize| {
        let radius = reach(pores, index);
        let ratio = |which: usize| {
            let (option, Some(values)) = settings[which] else {
                return Ok(0.0);
            };
            let value = values.of(index);
            let ratio = if which == 0 {
                (value * radius).recip()
            } else {
                share * value / radius
            };
            let index = values.count().map(|_| index);
            match value >= 0.0 && (0.0..=LARGEST_RATIO).contains(&ratio) {
                true => Ok(ratio),
                false => Err(SolveError::BadPore { option, index }),
            }
        };
        Ok(Kind::new([ratio(0)?, ratio(1)?]))
    };
    (0..pores.len()).map(kind).collect()
}
