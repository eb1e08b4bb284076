//! Settings: their names, their values, and how a message spells them.

mod choices;
mod names;
mod quantities;
mod sentence;
mod spelling;
mod times;
mod uncertainties;
mod value;

pub use choices::{Columns, Filter, Pattern};
pub use names::Setting;
pub(crate) use quantities::AXES;
pub use quantities::{
    Angle, BulkConcentration, Cell, Concentration, DecayRate, Depth, Diffusivity, Distance,
    Frequencies, Gradient, IntrinsicRate, Length, Point, Potential, Potentials, Reactivity, Scale,
    ScanRate, Slice, StandardRate, Temperature, Thickness, Window,
};
pub use sentence::Sentence;
pub(crate) use sentence::{Part, sentence};
pub use spelling::{Flags, Methods, Spelling};
pub(crate) use spelling::{mentioned, of_reader};
pub use times::Times;
pub use uncertainties::Uncertainties;
pub(crate) use uncertainties::{Size, Source};
pub(crate) use value::Parse;
pub use value::{Value, ValueError};
