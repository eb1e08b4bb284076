//! Generated pores.

use poreflux_geometry::layout::{self, Kind, SurfaceKind};
use poreflux_geometry::{MAX_ASPECT, Surface};
use poreflux_input::units::Quantity;
use poreflux_input::{Decimal, Form, Frame, Input, Options, PoreShape, Shape, Source};

use super::set::Pores;
use crate::error::Error;
use crate::settable::{Settable, settable};
use crate::settings::{Angle, Length, Setting, sentence};

settable! {
    /// A pattern of pores. It needs a kind, a count, and a radius or an area fraction.
    pub struct Layout {
        /// The pattern of the centres.
        kind: Kind = Kind,
        /// The number of pores.
        count: usize = Count,
        /// The mean radius. On a sphere it is the chord.
        radius: Length = Radius,
        /// The share of the surface that the pores cover.
        area_fraction: f64 = AreaFraction,
        /// By default a plane for a ring, a grid or a hexagonal array, or with a side or an aspect, and otherwise a sphere.
        surface: SurfaceKind = Surface,
        /// The sphere's radius, 1 by default.
        sphere_radius: Length = SphereRadius,
        /// The side of the planar square, 1 by default.
        side: Length = Side,
        /// A ring's distance from its axis: by default 1, or a sphere's equator.
        ring_radius: Length = RingRadius,
        /// The distance between neighbours in a grid, a hexagonal array or a ring: the pitch.
        spacing: Length = Spacing,
        /// A seed gives the same layout in every release. It is 1 by default.
        seed: u64 = Seed,
        /// Radii are uniform within this share of the mean, on either side.
        radius_spread: f64 = RadiusSpread,
        /// The least gap between random rims, in units of the larger radius: 0.1 by default.
        min_gap: f64 = MinGap,
        /// The number of clusters: by default one for each 100 pores.
        clusters: usize = Clusters,
        /// A cluster's standard deviation along each axis: by default 15 mean radii.
        cluster_width: Length = ClusterWidth,
        /// Discs, or the ellipses that an aspect implies.
        shape: PoreShape = Shape,
        /// Makes each pore the ellipse of its area with this ratio of axes, from 1 to 50.
        aspect: f64 = Aspect where an_aspect,
        /// The angle of every long axis, from +x towards +y. By default each is turned at random.
        rotation: Angle = Rotation,
    }
}

pub(super) fn an_aspect(aspect: &f64) -> Result<(), &'static str> {
    let holds = (1.0..=MAX_ASPECT).contains(aspect);
    holds
        .then_some(())
        .ok_or("expected the long axis over the short one, from 1 to 50")
}

/// Refuses settings that ask for generated ellipses only in part.
pub(super) fn check_elongation(
    shape: Option<PoreShape>,
    aspect: Option<f64>,
    rotation: &Option<Angle>,
) -> Result<(), Error> {
    let needs = |setting| Error::Needs {
        setting,
        other: Setting::Aspect,
    };
    match (shape, aspect, rotation) {
        (Some(PoreShape::Disc), Some(_), _) => Err(sentence![
            Setting::Aspect,
            " makes ellipses, and cannot be used with ",
            (Setting::Shape, "disc"),
            ". Leave out one of them"
        ]
        .into()),
        (_, None, Some(_)) => Err(needs(Setting::Rotation)),
        (Some(PoreShape::Ellipse), None, _) => Err(needs(Setting::Shape)),
        _ => Ok(()),
    }
}

/// The frame of pores whose lengths all come from settings.
pub(crate) fn frame_of<const N: usize>(lengths: [&Option<Length>; N]) -> Frame {
    Frame::of_settings(lengths.map(|length| length.as_ref().map(|own| own.value)))
}

/// A setting's length in that frame.
pub(crate) fn length_in(
    frame: &Frame,
    length: &Option<Length>,
    setting: Setting,
) -> Result<Option<f64>, Error> {
    let converted = length
        .as_ref()
        .map(|own| frame.length(own.value, setting.name()));
    Ok(converted.transpose()?)
}

impl Layout {
    /// Refuses a layout that lacks a setting, or has two sizes, without making it.
    pub fn check(&self) -> Result<(), Error> {
        self.kind_and_count().map(drop)
    }

    fn kind_and_count(&self) -> Result<(Kind, usize), Error> {
        use Setting::{AreaFraction, Count, Radius};
        check_elongation(self.shape, self.aspect, &self.rotation)?;
        Err(
            match (self.kind, self.count, &self.radius, self.area_fraction) {
                (None, ..) => sentence!["a layout needs a ", Setting::Kind],
                (_, None, ..) => sentence!["a layout needs a ", Count],
                (.., None, None) => {
                    sentence!["give the pores' size, as ", Radius, " or as ", AreaFraction]
                }
                (.., Some(_), Some(_)) => {
                    sentence![
                        Radius,
                        " cannot be used with ",
                        AreaFraction,
                        ". Leave out one of them"
                    ]
                }
                (Some(kind), Some(count), ..) => return Ok((kind, count)),
            }
            .into(),
        )
    }

    /// Makes the pores.
    pub fn pores(&self) -> Result<Pores, Error> {
        use Setting::{ClusterWidth, Radius, RingRadius, Side, Spacing, SphereRadius};
        use layout::Layout as Recipe;
        let (kind, count) = self.kind_and_count()?;
        let sizes = [
            &self.sphere_radius,
            &self.side,
            &self.ring_radius,
            &self.spacing,
        ];
        let [sphere, side, ring, spacing] = sizes;
        let frame = frame_of([
            &self.radius,
            sphere,
            side,
            ring,
            spacing,
            &self.cluster_width,
        ]);
        // A default of 1 would be one metre.
        let is_measured = self.radius.as_ref().is_none_or(|own| own.value.has_unit());
        if frame.si && is_measured && sizes.iter().all(|size| size.is_none()) {
            return Err(sentence![
                "lengths have units, so the surface needs a size too. Give ",
                SphereRadius,
                ", ",
                Side,
                ", ",
                RingRadius,
                " or ",
                Spacing
            ]
            .into());
        }
        let length = |length, setting| length_in(&frame, length, setting);
        let mut recipe = Recipe::new(kind).count(count);
        recipe = with(recipe, Recipe::radius, length(&self.radius, Radius)?);
        recipe = with(recipe, Recipe::sphere_radius, length(sphere, SphereRadius)?);
        recipe = with(recipe, Recipe::side, length(side, Side)?);
        recipe = with(recipe, Recipe::ring_radius, length(ring, RingRadius)?);
        recipe = with(recipe, Recipe::spacing, length(spacing, Spacing)?);
        let width = length(&self.cluster_width, ClusterWidth)?;
        recipe = with(recipe, Recipe::cluster_width, width);
        recipe = with(recipe, Recipe::area_fraction, self.area_fraction);
        recipe = with(recipe, Recipe::surface, self.surface);
        recipe = with(recipe, Recipe::seed, self.seed);
        recipe = with(recipe, Recipe::radius_spread, self.radius_spread);
        recipe = with(recipe, Recipe::min_gap, self.min_gap);
        recipe = with(recipe, Recipe::clusters, self.clusters);
        recipe = with(recipe, Recipe::aspect, self.aspect);
        recipe = with(
            recipe,
            Recipe::rotation,
            self.rotation.as_ref().map(|own| own.value),
        );
        let input = Input::generated("the layout", recipe.generate()?, frame, None);
        Ok(Pores::new(input, self.case_slips()))
    }

    /// The pores as a command would read them from a pipe, to the last bit and with their rows.
    /// Messages call them `name`.
    #[doc(hidden)]
    pub fn as_read(&self, name: &str) -> Result<Pores, Error> {
        let pores = self.pores()?;
        let mut options = Options::default();
        options.decimal = Some(Decimal::Point);
        options.pore_shape = Some(pores.shape());
        match pores.surface() {
            Surface::Sphere { .. } => options.surface = Some(Shape::Sphere),
            Surface::Periodic(lattice) => {
                let [[ax, ay], [bx, by]] = lattice.vectors();
                let length = if pores.has_units() {
                    Quantity::Si
                } else {
                    Quantity::Bare
                };
                options.cell = Some([ax, ay, bx, by].map(length));
            }
            _ => {}
        }
        let source = Source::in_memory(name, pores.to_csv(), Form::Columns);
        let mut input = poreflux_input::read(source, &options)?;
        // There is no other way to read what was written here.
        input.warnings.retain(|warning| warning.doubt().is_none());
        Ok(Pores::new(input, self.case_slips()))
    }
}

/// Sets an option only if the user gave it, since a layout refuses those that do not apply.
fn with<T>(
    recipe: layout::Layout,
    set: fn(layout::Layout, T) -> layout::Layout,
    value: Option<T>,
) -> layout::Layout {
    match value {
        Some(value) => set(recipe, value),
        None => recipe,
    }
}
