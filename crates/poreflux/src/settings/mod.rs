//! Settings: their names, their values, and how a message spells them.

mod choices;
mod names;
mod quantities;
mod sentence;
mod spelling;
mod value;

pub use choices::{Columns, Filter, Pattern};
pub use names::Setting;
pub(crate) use quantities::AXES;
pub use quantities::{
    Angle, Cell, Concentration, DecayRate, Depth, Diffusivity, IntrinsicRate, Length, Point,
    Reactivity, Scale, Slice, Thickness, Times, Window,
};
pub use sentence::Sentence;
pub(crate) use sentence::{Part, sentence};
pub use spelling::{Flags, Methods, Spelling};
pub(crate) use spelling::{mentioned, of_reader};
pub(crate) use value::Parse;
pub use value::{Value, ValueError};
