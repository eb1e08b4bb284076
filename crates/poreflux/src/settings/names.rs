//! The name of every setting.

macro_rules! names {
    ($($variant:ident = $name:literal,)*) => {
        /// Something that a user can set. Errors and warnings hold these, so that each front end can
        /// spell them in its own way.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Setting {
            /// Its name, in lower case with hyphens: the command's flag, and a study's key.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The setting of that name.
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

// Programs may cast these to numbers, so new ones go last.
names! {
    Radius = "radius",
    Surface = "surface",
    SphereRadius = "sphere-radius",
    SphereCentre = "sphere-centre",
    Cell = "cell",
    Columns = "columns",
    Scale = "scale",
    Where = "where",
    Overlaps = "overlaps",
    Angles = "angles",
    Decimal = "decimal",
    Sheet = "sheet",
    Strict = "strict",
    GroupBy = "group-by",
    Kind = "kind",
    Count = "count",
    AreaFraction = "area-fraction",
    Side = "side",
    RingRadius = "ring-radius",
    Spacing = "spacing",
    Seed = "seed",
    RadiusSpread = "radius-spread",
    MinGap = "min-gap",
    Clusters = "clusters",
    ClusterWidth = "cluster-width",
    Lattice = "lattice",
    Diffusivity = "diffusivity",
    Concentration = "concentration",
    DecayRate = "decay-rate",
    Electrons = "electrons",
    Reactivity = "reactivity",
    IntrinsicRate = "intrinsic-rate",
    Depth = "depth",
    Thickness = "thickness",
    Source = "source",
    Start = "start",
    At = "at",
    Slice = "slice",
    Window = "window",
    Resolution = "resolution",
    Times = "times",
    TimeTol = "time-tol",
    Tol = "tol",
    Degree = "degree",
    Method = "method",
    AllPairs = "all-pairs",
    PerPore = "per-pore",
    Threads = "threads",
    Shape = "shape",
    Orientation = "orientation",
    Aspect = "aspect",
    Rotation = "rotation",
    Oxidized = "oxidized",
    Reduced = "reduced",
    ReducedDiffusivity = "reduced-diffusivity",
    StandardRate = "standard-rate",
    TransferCoefficient = "transfer-coefficient",
    FormalPotential = "formal-potential",
    Temperature = "temperature",
    Potentials = "potentials",
    ScanRate = "scan-rate",
    Step = "step",
    Waveform = "waveform",
    Frequencies = "frequencies",
    Data = "data",
    Sets = "sets",
    Gradient = "gradient",
    Shuffles = "shuffles",
    Uncertainty = "uncertainty",
    Trials = "trials",
    MinDistance = "min-distance",
    Region = "region",
}
