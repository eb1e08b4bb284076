//! One pore.

/// A circular absorbing patch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pore {
    /// Its centre, with z = 0 on a plane.
    pub centre: [f64; 3],
    /// The straight distance from centre to rim. On a sphere that is a chord,
    /// so the area is π·radius² on every surface.
    pub radius: f64,
}

impl Pore {
    /// A pore, unchecked until it enters a [`PoreSet`](crate::PoreSet).
    pub const fn new(centre: [f64; 3], radius: f64) -> Self {
        Self { centre, radius }
    }
}
