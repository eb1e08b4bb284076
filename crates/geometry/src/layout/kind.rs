//! The named choices of a layout.

/// The pattern of the centres. It prints and parses as its lower-case name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The golden-angle spiral on a sphere.
    Fibonacci,
    /// The 4, 6, 8, 12 or 20 vertices of a Platonic solid.
    Platonic,
    /// Evenly spaced on a circle: on the plane, or on a parallel of the sphere.
    Ring,
    /// A square grid, filled row by row.
    Grid,
    /// Uniformly random positions, largest pore first, each redrawn until it keeps the gap.
    Random,
    /// As `Random`, but in Gaussian clusters of equal size with uniformly random centres.
    Clustered,
    /// The points of a hexagonal lattice, ring after ring around one: 7, 19, 37 or 61 make a hexagon.
    Hexagonal,
}

/// The surface to lay pores on. It prints and parses as its lower-case name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SurfaceKind {
    /// The plane.
    Plane,
    /// A sphere.
    Sphere,
    /// A square cell, repeated. Gaps are kept across its edges.
    Periodic,
}
