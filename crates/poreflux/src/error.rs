//! Why there is no result.

use std::fmt;

use poreflux_assembly::{EARLIEST_TIME, SolveError};
use poreflux_asymptotics::FormulaError;
use poreflux_geometry::GeometryError;
use poreflux_geometry::layout::LayoutError;
use poreflux_input::InputError;
use poreflux_input::text::plain;
use poreflux_plot::PlotError;

use crate::place::Place;
use crate::readable::{TIME, shown};
use crate::settings::{Methods, Sentence, Setting, Spelling, ValueError, mentioned, of_reader};

/// Why there is no result. Missing a tolerance is no error: see [`Verdict`](crate::Verdict).
///
/// Each message names the cause and the way out. It is displayed with this crate's methods for the
/// settings, and [`worded`](Self::worded) spells them otherwise. The wording may change.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A text is not the quantity that it was parsed as.
    Quantity(ValueError),
    /// A setting does not take this value.
    #[non_exhaustive]
    Value {
        /// The setting.
        setting: Setting,
        /// The start of the value.
        value: String,
        /// What it takes.
        error: ValueError,
    },
    /// A setting that takes one value was given a list.
    #[non_exhaustive]
    Count {
        /// The setting.
        setting: Setting,
        /// The length of the list.
        count: usize,
    },
    /// A setting has no part in what was asked.
    #[non_exhaustive]
    Unused {
        /// The setting.
        setting: Setting,
        /// What has no use for it.
        by: &'static str,
    },
    /// A setting has no meaning without another.
    #[non_exhaustive]
    Needs {
        /// The one that was given.
        setting: Setting,
        /// The one that is missing.
        other: Setting,
    },
    /// Settings do not go together, or do not suit these pores. [`settings`](Self::settings) lists them.
    Settings(Sentence),
    /// The first time is earlier than the accuracy is known for.
    #[non_exhaustive]
    EarlyTime {
        /// The earliest that these pores take.
        earliest: f64,
        /// Whether that is in seconds.
        has_unit: bool,
    },
    /// A table gives no pores or points, or a setting's unit does not suit it.
    Input(InputError),
    /// Some pores or points cannot be computed with.
    #[non_exhaustive]
    Rows {
        /// Their table and rows.
        place: Place,
        /// Why not.
        cause: Sentence,
    },
    /// An escape was asked of pores that lie on no sphere.
    #[non_exhaustive]
    NoSphere {
        /// Their table.
        place: Place,
    },
    /// A layout cannot be made.
    Layout(LayoutError),
    /// Pores that come from no table are not valid.
    Geometry(GeometryError),
    /// A closed form does not take these pores.
    #[non_exhaustive]
    Formula {
        /// Their table, if they have one.
        place: Option<Place>,
        /// Why not.
        error: FormulaError,
    },
    /// The solver refused the problem, as for lack of memory, or broke down.
    #[non_exhaustive]
    Solver {
        /// The pores' table.
        place: Place,
        /// Why.
        error: SolveError,
    },
    /// A picture cannot be drawn.
    Plot(PlotError),
    /// The threads cannot be started, for this reason.
    Threads(String),
    /// The work was [cancelled](crate::Control::cancel).
    Cancelled,
}

impl Error {
    pub(crate) fn value(setting: Setting, value: String, error: ValueError) -> Self {
        Self::Value {
            setting,
            value: plain(&value),
            error,
        }
    }

    /// Whether the input or the settings are at fault, as they are for a problem too large for the memory.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Solver { error, .. } => error.is_bad_input(),
            Self::Plot(_) | Self::Threads(_) | Self::Cancelled => false,
            _ => true,
        }
    }

    /// The settings that its message names, as a cause or as a way out, in their order.
    pub fn settings(&self) -> Vec<Setting> {
        mentioned(|spelling| self.worded(spelling))
    }

    /// The message, with the settings in this spelling.
    pub fn worded(&self, spelling: &dyn Spelling) -> String {
        let name = |setting: &Setting| spelling.name(*setting);
        match self {
            Self::Quantity(error) => error.to_string(),
            Self::Value {
                setting,
                value,
                error,
            } => match error.index {
                Some(index) => format!("{}, at index {index}: {error}", name(setting)),
                None => format!("invalid value '{value}' for {}: {error}", name(setting)),
            },
            Self::Count { setting, count } => {
                let refusal = format!("{} has {count} values here. Give one", name(setting));
                match setting {
                    Setting::Radius | Setting::Thickness => format!(
                        "{refusal}, or put them in a column and name it in {}",
                        name(&Setting::Columns)
                    ),
                    _ => refusal,
                }
            }
            Self::Unused { setting, by } => {
                format!("{} does not apply to {by}. Leave it out", name(setting))
            }
            Self::Needs {
                setting,
                other: Setting::Diffusivity,
            } => {
                format!("{} {}", name(setting), needs_diffusivity(spelling))
            }
            Self::Needs { setting, other } => {
                format!("{} needs {} too", name(setting), name(other))
            }
            Self::Settings(cause) => cause.worded(spelling),
            Self::EarlyTime { earliest, has_unit } => format!(
                "{} starts before {EARLIEST_TIME:e} a²/D for the largest pore, where the accuracy is not known. Start at {} or later",
                name(&Setting::Times),
                shown(*earliest, has_unit.then_some(TIME), 4)
            ),
            Self::Input(error) => error.worded(of_reader(spelling)),
            Self::Rows { place, cause } => {
                format!("{}: {}", place.heading(), cause.worded(spelling))
            }
            Self::NoSphere { place } => format!(
                "{}: escape is from a sphere, but these pores lie on a plane. {}",
                place.heading(),
                spelling.way_to_a_sphere()
            ),
            Self::Layout(error) => error.to_string(),
            Self::Geometry(error) => error.to_string(),
            Self::Formula { place: None, error } => error.to_string(),
            Self::Formula {
                place: Some(place),
                error,
            } => format!("{}: {error}", place.heading()),
            Self::Solver { place, error } => format!("{}: {error}", place.heading()),
            Self::Plot(error) => error.to_string(),
            Self::Threads(cause) => format!(
                "cannot start the threads: {cause}. Allow more memory or processes, or give fewer {}",
                name(&Setting::Threads)
            ),
            Self::Cancelled => "the work was cancelled".into(),
        }
    }
}

/// What is said of a setting or a result that has no meaning without the diffusivity.
pub(crate) fn needs_diffusivity(spelling: &dyn Spelling) -> String {
    let example = spelling.spell(Setting::Diffusivity, Some("10um2/s"));
    format!("needs a diffusivity: give it as in {example}")
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.worded(&Methods))
    }
}

impl std::error::Error for Error {}

macro_rules! wraps {
    ($($variant:ident($type:ty))*) => {$(
        impl From<$type> for Error {
            fn from(error: $type) -> Self {
                Self::$variant(error)
            }
        }
    )*};
}
wraps! {
    Quantity(ValueError) Settings(Sentence) Input(InputError) Layout(LayoutError)
    Geometry(GeometryError) Plot(PlotError)
}
