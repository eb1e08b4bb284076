//! What a column can stand for, and the words that say so.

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
    /// One full axis of an ellipse, whose area the disc takes.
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
}

impl Role {
    /// Every role.
    pub const ALL: &[Self] = &[
        Self::X,
        Self::Y,
        Self::Z,
        Self::Latitude,
        Self::Longitude,
        Self::Colatitude,
        Self::Radius,
        Self::Diameter,
        Self::Area,
        Self::Major,
        Self::Minor,
        Self::XMin,
        Self::YMin,
        Self::XMax,
        Self::YMax,
        Self::Reactivity,
        Self::Depth,
    ];
    pub(crate) const ELLIPSE: [Self; 2] = [Self::Major, Self::Minor];
    pub(crate) const BOX: [Self; 4] = [Self::XMin, Self::YMin, Self::XMax, Self::YMax];
    /// The coordinates.
    pub(crate) const AXES: [Self; 3] = [Self::X, Self::Y, Self::Z];
    /// The angles.
    pub(crate) const ANGLES: [Self; 3] = [Self::Latitude, Self::Colatitude, Self::Longitude];
    /// The measures of a pore's size, the most direct first.
    pub(crate) const SIZES: [Self; 3] = [Self::Radius, Self::Diameter, Self::Area];

    /// Its name, as users give it.
    pub fn name(self) -> &'static str {
        self.words()[0]
    }

    pub(crate) fn is_position(self) -> bool {
        !self.is_size() && !matches!(self, Self::Reactivity | Self::Depth)
    }

    pub(crate) fn is_size(self) -> bool {
        Self::SIZES.contains(&self) || Self::ELLIPSE.contains(&self)
    }

    /// The words that state it.
    pub(super) fn words(self) -> &'static [&'static str] {
        match self {
            Self::X => &["x"],
            Self::Y => &["y"],
            Self::Z => &["z"],
            Self::Latitude => &["latitude", "lat", "elevation"],
            Self::Longitude => &["longitude", "lon", "long", "lng", "azimuth", "azimuthal"],
            Self::Colatitude => &["colatitude", "colat", "polar", "inclination", "zenith"],
            Self::Radius => &[
                "radius", "radii", "rad", "r", "chord", "rayon", "radio", "raggio",
            ],
            Self::Diameter => &[
                "diameter",
                "diam",
                "dia",
                "durchmesser",
                "diamètre",
                "diámetro",
                "diametro",
            ],
            Self::Area => &["area", "fläche", "aire", "área"],
            Self::Major => &["major"],
            Self::Minor => &["minor"],
            Self::XMin => &["xmin", "minx", "minimumx", "xminimum", "left"],
            Self::YMin => &["ymin", "miny", "minimumy", "yminimum", "top"],
            Self::XMax => &["xmax", "maxx", "maximumx", "xmaximum", "right"],
            Self::YMax => &["ymax", "maxy", "maximumy", "ymaximum", "bottom"],
            Self::Reactivity => &["reactivity"],
            Self::Depth => &["depth"],
        }
    }
}
