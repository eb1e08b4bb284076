//! A lattice of equal pores.

use std::f64::consts::PI;

use poreflux_geometry::{Ellipse, GeometryError, Lattice, Pore, PoreSet, Surface};
use poreflux_input::text::{brief, percent};
use poreflux_input::{Input, PoreShape};

use super::layout::{an_aspect, check_elongation, frame_of, length_in};
use super::set::Pores;
use crate::error::Error;
use crate::settable::{Settable, settable};
use crate::settings::{Angle, Length, Pattern, Setting, sentence};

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
        /// The pores' radius: for an ellipse, that of the disc of its area.
        radius: Length = Radius,
        /// Discs, or the ellipses that an aspect implies.
        shape: PoreShape = Shape,
        /// Makes each pore the ellipse of its area with this ratio of axes, from 1 to 50.
        aspect: f64 = Aspect where an_aspect,
        /// The angle from a row of nearest neighbours to the long axis, 0 by default.
        rotation: Angle = Rotation,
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
        self.check_values()?;
        check_elongation(self.shape, self.aspect, &self.rotation)?;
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
        let disc = Pore::new([0.0; 3], radius);
        let rotation = self.rotation.as_ref().map_or(0.0, |angle| angle.value);
        let cell = Surface::Periodic(lattice(spacing)?);
        let pores = match self.aspect {
            Some(aspect) => {
                PoreSet::of_ellipses(cell, vec![Ellipse::of_area(disc, aspect, rotation)])
            }
            None => PoreSet::new(cell, vec![disc]),
        };
        let pores = pores.map_err(|error| match error {
            GeometryError::ImageOverlap { .. } if self.aspect.is_some() => Error::Settings(sentence![
                "each ellipse would overlap its periodic image. Make it smaller, or change its ", Setting::Aspect, " or its ", Setting::Rotation
            ]),
            GeometryError::ImageOverlap { .. } => Error::Settings(sentence![format!(
                "each pore would overlap its periodic image, one cell vector away. On a {name} lattice the radius is at most half the spacing, which covers {}",
                percent(0.25 * PI / unit_area)
            )]),
            error => error.into(),
        })?;
        let mut surface = format!("{name} lattice with spacing {}", frame.show(spacing));
        if self.aspect.is_some() {
            surface += &format!(
                ", and the long axes at {}° to its rows",
                brief(rotation.to_degrees())
            );
        }
        let input = Input::generated("the lattice", pores, frame, Some(&surface));
        Ok(Pores::new(input, self.case_slips()))
    }
}
