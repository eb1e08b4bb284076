//! Lengths that are typed with a capital letter that means something else in SI, as in `1uM`.

use clap::{ArgMatches, Args, Command, FromArgMatches};
use poreflux_input::units::is_case_slip;

use crate::output::Report;

/// The flags that take lengths.
const LENGTHS: &str = "radius scale sphere-radius sphere-centre cell depth thickness source start \
    spacing slice window side ring-radius cluster-width";

/// The warning for a flag's value, if it holds such a length.
pub fn slip(flag: &str, value: &str) -> Option<String> {
    let flag = flag.replace('_', "-");
    let mut units = value
        .split(',')
        .filter_map(|length| length.rsplit(|c: char| c.is_ascii_digit()).next());
    let unit =
        units.find(|unit| LENGTHS.split(' ').any(|name| name == flag) && is_case_slip(unit))?;
    Some(format!(
        "in --{flag}, \"{}\" was read as the length \"{}\", though in SI it is something else. Check the value, and write a length in lower case",
        unit.trim(),
        unit.trim().to_lowercase()
    ))
}

/// The warnings for all of a command's flags. It adds no flag of its own, and must be the
/// command's first field, since the others take their values away.
#[derive(Clone, Debug)]
pub struct Slips(pub Vec<String>);

impl Slips {
    pub fn warn(&self, report: &mut Report) {
        self.0.iter().for_each(|slip| report.warn(slip));
    }
}

impl FromArgMatches for Slips {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let of_flag = |flag: &clap::Id| {
            let mut values = matches.try_get_raw(flag.as_str()).ok()??;
            values.find_map(|value| slip(flag.as_str(), value.to_str()?))
        };
        Ok(Self(matches.ids().filter_map(of_flag).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|slips| *self = slips)
    }
}

impl Args for Slips {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}
