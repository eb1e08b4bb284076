//! What a column can stand for.

/// What a column can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The centre's first coordinate.
    X,
    /// Its second.
    Y,
    /// Its third.
    Z,
    /// The angle from the equator.
    Latitude,
    /// The angle about the axis.
    Longitude,
    /// The angle from the pole.
    Colatitude,
    /// The radius; on a sphere, the chord.
    Radius,
    /// Twice the radius.
    Diameter,
    /// The area of the disc.
    Area,
    /// One full axis of an ellipse.
    Major,
    /// The other.
    Minor,
    /// The least x of a box, which gives the centre and the inscribed ellipse.
    XMin,
    /// Its least y.
    YMin,
    /// Its greatest x.
    XMax,
    /// Its greatest y.
    YMax,
    /// The pore's reactivity, a length per time. It is never found by name.
    Reactivity,
    /// The depth of its channel. It is never found by name, since it often means z.
    Depth,
    /// The membrane's thickness at the pore. It is never found by name.
    Thickness,
    /// Half of an ellipse's one axis.
    SemiMajor,
    /// Half of the other.
    SemiMinor,
    /// A box's side along x.
    Width,
    /// Its side along y.
    Height,
    /// The direction of an ellipse's first axis, or of a box's width.
    Rotation,
}

use Role::*;

impl Role {
    /// Every role.
    pub const ALL: &[Self] = &[
        X, Y, Z, Latitude, Longitude, Colatitude, Radius, Diameter, Area, Major, Minor, XMin, YMin,
        XMax, YMax, Reactivity, Depth, Thickness, SemiMajor, SemiMinor, Width, Height, Rotation,
    ];
    const NAMES: &str = "x y z latitude longitude colatitude radius diameter area major minor xmin \
        ymin xmax ymax reactivity depth thickness semi_major semi_minor width height rotation";
    pub(crate) const AXES: [Self; 3] = [X, Y, Z];
    pub(crate) const ANGLES: [Self; 3] = [Latitude, Colatitude, Longitude];
    /// What a pore is like, besides its place and size.
    pub(crate) const PROPERTIES: [Self; 3] = [Reactivity, Depth, Thickness];

    /// Its name, as users give it.
    pub fn name(self) -> &'static str {
        let mut names = Self::NAMES.split(' ');
        names.nth(self as usize).unwrap_or_default()
    }

    pub(crate) fn is_position(self) -> bool {
        !self.is_size() && self != Rotation && !Self::PROPERTIES.contains(&self)
    }

    pub(crate) fn is_size(self) -> bool {
        self.radius(1.0).is_some()
    }

    /// The radius of the round pore that has this size, if the role is a size.
    pub(crate) fn radius(self, size: f64) -> Option<f64> {
        match self {
            Radius | SemiMajor | SemiMinor => Some(size),
            Diameter | Major | Minor | Width | Height => Some(0.5 * size),
            Area => Some((size / std::f64::consts::PI).sqrt()),
            _ => None,
        }
    }
}
