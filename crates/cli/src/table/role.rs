//! What a column can stand for, and the words that say so.

/// What a column can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    X,
    Y,
    Z,
    Latitude,
    Longitude,
    Colatitude,
    Radius,
    Diameter,
    Area,
}

impl Role {
    /// Every role.
    pub const ALL: [Self; 9] = [
        Self::X,
        Self::Y,
        Self::Z,
        Self::Latitude,
        Self::Longitude,
        Self::Colatitude,
        Self::Radius,
        Self::Diameter,
        Self::Area,
    ];
    /// The coordinates.
    pub const AXES: [Self; 3] = [Self::X, Self::Y, Self::Z];
    /// The angles.
    pub const ANGLES: [Self; 3] = [Self::Latitude, Self::Colatitude, Self::Longitude];
    /// The measures of a pore's size, the most direct first.
    pub const SIZES: [Self; 3] = [Self::Radius, Self::Diameter, Self::Area];

    /// Its name in `--columns`.
    pub fn name(self) -> &'static str {
        self.words()[0]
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
        }
    }
}
