//! What a user should know before relying on a result.

use std::fmt;

use poreflux_assembly::Shortfall;
use poreflux_asymptotics::Caveat;
use poreflux_input::text::{counted, listed, percent};
use poreflux_input::{Input, Message};
use serde::{Serialize, Serializer};

use crate::place::Place;
use crate::settings::{Flags, Methods, Setting, Spelling, of_reader};

/// What a user should know before relying on a result.
///
/// It is displayed with this crate's methods for the settings, and serialises as the command's text.
/// The wording may change.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Rows were left out, pores were changed, or a table could be read another way.
    Reading(Message),
    /// A length was typed with a capital that means something else in SI, as in `1uM`.
    #[non_exhaustive]
    CaseSlip {
        /// Where.
        setting: Setting,
        /// The unit as it was typed.
        unit: String,
    },
    /// A channel is deeper than the sphere's radius.
    DeepChannel,
    /// The centres do not fix the sphere's radius, on which an escape time depends.
    OpenRadius,
    /// A concentration was given for an escape.
    IdleConcentration,
    /// An escape time leaves out the time in the channels.
    #[non_exhaustive]
    TimeInChannels {
        /// That time, over the mean time.
        share: f64,
    },
    /// A closed form is outside its range.
    #[non_exhaustive]
    OutOfRange {
        /// Its key in [`Estimates`](crate::Estimates).
        name: &'static str,
        /// Its name for people.
        title: &'static str,
        /// Why.
        caveat: Caveat,
    },
    /// These closed forms were left out, since they sum over all pairs of pores.
    #[non_exhaustive]
    SlowFormulas {
        /// Their keys.
        names: Vec<&'static str>,
    },
    /// The tolerance was not reached, or a solve at a fixed degree did not converge.
    #[non_exhaustive]
    Tolerance {
        /// What was asked for, unless the degree was fixed.
        tolerance: Option<f64>,
        /// The total's relative error. If it is within the tolerance, only single pores fall short.
        error_estimate: Option<f64>,
        /// The digits that the total is shown to.
        digits: usize,
        /// Why.
        cause: Shortfall,
        /// The pores at fault, if any are.
        place: Place,
    },
    /// The tolerance in time was not reached.
    #[non_exhaustive]
    ToleranceInTime {
        /// What was asked for.
        tolerance: f64,
        /// The curves' largest error.
        error_estimate: f64,
        /// Why.
        cause: Shortfall,
        /// The pores at fault, if any are.
        place: Place,
    },
    /// The centres keep to a part of the sphere or of their rectangle, while random ones may lie anywhere.
    PartlyFilled,
    /// There are too few draws for a 95% range.
    FewTrials,
    /// A shuffle or a draw could not be solved as accurately as their spread needs.
    #[non_exhaustive]
    RoughVariants {
        /// Why.
        cause: Shortfall,
    },
}

impl Warning {
    /// Whether it says that the solver fell short. The others are about the input.
    pub fn is_shortfall(&self) -> bool {
        matches!(
            self,
            Self::Tolerance { .. } | Self::ToleranceInTime { .. } | Self::RoughVariants { .. }
        )
    }

    /// The message, with the settings in this spelling.
    pub fn worded(&self, spelling: &dyn Spelling) -> String {
        match self {
            Self::Reading(message) => message.worded(of_reader(spelling)),
            Self::CaseSlip { setting, unit } => format!(
                "in {}, \"{unit}\" was read as the length \"{}\", though in SI it is something else. Check the value, and write a length in lower case",
                spelling.name(*setting),
                unit.to_lowercase()
            ),
            Self::PartlyFilled => "the centres keep to a part of their sphere or their bounding rectangle, but random ones are put anywhere on it. If pores could not lie in the rest, or it was not imaged, that comparison misleads".into(),
            Self::FewTrials => format!(
                "so few draws give a range that is narrower than 95%. Give at least {}",
                spelling.spell(Setting::Trials, Some("20"))
            ),
            Self::RoughVariants { cause } => {
                let advice = match cause {
                    Shortfall::Memory => "Allow more memory".into(),
                    _ => format!("Ask for a larger {}", spelling.name(Setting::Tol)),
                };
                format!("some shuffles or draws could not be solved as accurately as their spread needs. {advice}")
            }
            Self::DeepChannel => {
                "a channel is deeper than the sphere's radius. Check the depth's unit".into()
            }
            Self::OpenRadius => format!(
                "an escape time goes as the cube of the sphere's radius, which these centres do not fix, so no digit of it can be trusted. Give {}",
                spelling.name(Setting::SphereRadius)
            ),
            Self::IdleConcentration => format!(
                "{} has no effect on an escape time",
                spelling.name(Setting::Concentration)
            ),
            Self::TimeInChannels { share } => format!(
                "the time inside the channels is left out, and would add {} to the mean time",
                percent(*share)
            ),
            Self::OutOfRange {
                name,
                title,
                caveat,
            } => {
                format!("{title} ({name}) is outside its range: {caveat}")
            }
            Self::SlowFormulas { names } => format!(
                "left out {}: summing over all pairs would be slow. Ask for it with {}",
                listed(names, 4),
                spelling.name(Setting::AllPairs)
            ),
            Self::Tolerance {
                tolerance,
                error_estimate,
                digits,
                cause,
                place,
            } => {
                let cause = explain(cause, place, &spelling.name(Setting::Tol), "tolerance");
                let Some(tolerance) = tolerance else {
                    return format!("the solve at this degree did not converge: {cause}");
                };
                let missed = format!("the tolerance of {tolerance:e} was not reached");
                match error_estimate {
                    Some(error) if error <= tolerance => format!(
                        "the total is good to {}, but for single pores {missed}: {cause}",
                        counted(*digits, "digit")
                    ),
                    Some(error) => {
                        format!("{missed}, and the total's error is about {error:.0e}: {cause}")
                    }
                    None => format!("{missed}: {cause}"),
                }
            }
            Self::ToleranceInTime {
                tolerance,
                error_estimate,
                cause,
                place,
            } => {
                let setting = spelling.name(Setting::TimeTol);
                format!(
                    "the tolerance in time of {tolerance:e} was not reached, and the error is about {error_estimate:.0e}: {}",
                    explain(cause, place, &setting, &setting)
                )
            }
        }
    }
}

/// The rows of the pores that a shortfall blames.
pub(crate) fn blamed(cause: Shortfall, input: &Input) -> Place {
    match cause {
        Shortfall::ClosePair { first, second, .. } => Place::of_pores(input, &[first, second]),
        Shortfall::Resolution { pore, .. } | Shortfall::Quadrature { pore, .. } => {
            Place::of_pores(input, &[pore])
        }
        _ => Place::of_pores(input, &[]),
    }
}

/// A shortfall in terms of the table's rows. Where it blames none, the tolerance is called `noun`.
fn explain(cause: &Shortfall, place: &Place, setting: &str, noun: &str) -> String {
    let place = place.phrase();
    match cause {
        Shortfall::ClosePair { first, second, .. } if first == second => format!(
            "the pore {place} is too close to its own image to resolve. Ask for a larger {setting}, or widen the gap"
        ),
        Shortfall::ClosePair { .. } => format!(
            "the pores {place} are too close to resolve. Ask for a larger {setting}, or widen their gap"
        ),
        Shortfall::Resolution { .. } => format!(
            "the pore {place} needs more than the highest degree. Ask for a larger {setting}"
        ),
        Shortfall::Quadrature { .. } => format!(
            "the integral over the pore {place} did not converge for a point close to it. Ask for a larger {setting}, or move the point"
        ),
        _ => cause.worded(noun),
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.worded(&Methods))
    }
}

impl Serialize for Warning {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.worded(&Flags))
    }
}
