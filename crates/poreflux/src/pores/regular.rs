//! A lattice of equal pores.

use std::f64::consts::PI;

use poreflux_geometry::{GeometryError, Lattice, Pore, PoreSet};
use poreflux_input::Input;
use poreflux_input::text::percent;

use super::layout::{frame_of, length_in};
use super::set::Pores;
use crate::error::Error;
use crate::settable::{Settable, settable};
use crate::settings::{Length, Pattern, Setting, sentence};

settable! {
    /// Equal pores on a square or hexagonal lattice, from any two of the area fraction, the spacing and
    /// the radius. With bare lengths, the spacing is 1 by default.
    pub struct RegularLattice {
        /// The pattern.
        lattice: Pattern = Lattice,
        /// The share of the plane that the pores cover.
        area_fraction: f64 = AreaFraction,
        /// The distance between nearest neighbours.
        spacing: Length = Spacing,
        /// The pores' radius.
        radius: Length = Radius,
    }
}

impl RegularLattice {
    /// The one pore of a cell.
    pub fn pores(&self) -> Result<Pores, Error> {
        use Setting::{AreaFraction, Radius, Spacing};
        let (name, lattice): (_, fn(f64) -> _) = match self.lattice {
            Some(Pattern::Square) => ("square", Lattice::square),
            Some(Pattern::Hexagonal) => ("hexagonal", Lattice::hexagonal),
            None => {
                let [square, hexagonal] =
                    ["square", "hexagonal"].map(|own| (Setting::Lattice, own));
                return Err(sentence!["give ", square, " or ", hexagonal].into());
            }
        };
        let frame = frame_of([&self.radius, &self.spacing]);
        let radius = length_in(&frame, &self.radius, Radius)?;
        let spacing = length_in(&frame, &self.spacing, Spacing)?;
        let unit_area = lattice(1.0)?.area();
        if (self.area_fraction).is_some_and(|share| !(share > 0.0 && share.is_finite())) {
            return Err(sentence![AreaFraction, " must be above zero: 0.1 means 10%"].into());
        }
        let radius_per_spacing = self
            .area_fraction
            .map(|share| (share * unit_area / PI).sqrt());
        let (radius, spacing) = match (radius, spacing, radius_per_spacing) {
            (None, Some(spacing), Some(ratio)) => (ratio * spacing, spacing),
            (None, None, Some(ratio)) => (ratio, 1.0),
            (Some(radius), None, Some(ratio)) => (radius, radius / ratio),
            (Some(radius), Some(spacing), None) => (radius, spacing),
            (Some(radius), None, None) if !frame.si => (radius, 1.0),
            _ => {
                return Err(sentence![
                    Setting::Lattice,
                    " needs ",
                    AreaFraction,
                    ", or any two of ",
                    AreaFraction,
                    ", ",
                    Radius,
                    " and ",
                    Spacing
                ]
                .into());
            }
        };
        let pores = PoreSet::periodic(lattice(spacing)?, vec![Pore::new([0.0; 3], radius)]);
        let pores = pores.map_err(|error| match error {
            GeometryError::ImageOverlap { .. } => Error::Settings(sentence![format!(
                "each pore would overlap its periodic image, one cell vector away. On a {name} lattice the radius is at most half the spacing, which covers {}",
                percent(0.25 * PI / unit_area)
            )]),
            error => error.into(),
        })?;
        let surface = format!("{name} lattice with spacing {}", frame.show(spacing));
        let input = Input::generated("the lattice", pores, frame, Some(&surface));
        Ok(Pores::new(input, self.case_slips()))
    }
}
