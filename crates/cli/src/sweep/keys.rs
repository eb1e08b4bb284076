//! A study's keys and values. The keys are the library's settings, as the flags are.

use poreflux::reader::text::{listed, plain, quoted};
use poreflux::{Error, Setting, Spelling};
use toml::Value;

use crate::error::Failure;

/// Settings as a study writes them.
struct Keys;

impl Spelling for Keys {
    fn spell(&self, setting: Setting, value: Option<&str>) -> String {
        match value {
            None => setting.name().into(),
            Some(value) => format!("{} = \"{value}\"", setting.name()),
        }
    }
}

/// One value of a key: one text, or several for a flag that repeats.
pub type Choice = Vec<String>;

/// The study's text, for pointing at lines.
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// The line that sets `key`, counted from 1.
    fn line_of(&self, key: &str) -> Option<usize> {
        let sets_key = |line: &str| {
            let rest = line
                .trim_start_matches([' ', '\t', '[', '"'])
                .strip_prefix(key);
            rest.is_some_and(|rest| {
                rest.trim_start_matches([' ', '\t', '"'])
                    .starts_with(['=', ']'])
            })
        };
        Some(1 + self.text.lines().position(sets_key)?)
    }

    /// Bad input, at the line that sets `key` if that can be found.
    pub fn error(&self, key: &str, message: impl AsRef<str>) -> Failure {
        match self.line_of(key) {
            Some(line) => Failure::at_line(&self.name, line, message),
            None => Failure::in_file(&self.name, message),
        }
    }

    /// The library's refusal, at the first of its settings that the study has.
    pub fn refusal(&self, error: &Error) -> Failure {
        let mut keys = error.settings().into_iter().map(Setting::name);
        let key = keys.find(|key| self.line_of(key).is_some());
        match key {
            Some(key) => self.error(key, error.worded(&Keys)),
            None => Failure::in_file(&self.name, error.worded(&Keys)),
        }
    }

    /// Refuses a key that is not among those `known` in this `place`, and suggests the nearest.
    /// `elsewhere` has the other places, with their keys.
    pub fn check_key(
        &self,
        key: &str,
        (place, known): &(&str, Vec<String>),
        elsewhere: &[(&str, Vec<String>)],
    ) -> Result<(), Failure> {
        if known.iter().any(|name| name == key) {
            return Ok(());
        }
        let home = elsewhere
            .iter()
            .find(|(_, keys)| keys.iter().any(|name| name == key));
        let likeness = |name: &&String| strsim::jaro_winkler(&plain(key).to_lowercase(), name);
        let nearest = known
            .iter()
            .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let advice = match (home, nearest) {
            (Some((home, _)), _) => format!("It belongs {home}"),
            (None, nearest) => format!(
                "Did you mean {}? The keys there are {}",
                quoted(nearest.map_or("", String::as_str)),
                listed(known, usize::MAX)
            ),
        };
        Err(self.error(
            key,
            format!("unknown key {} {place}. {advice}", quoted(key)),
        ))
    }

    /// The values that `key` takes: one, or each of a list.
    pub fn choices(&self, key: &str, value: &Value) -> Result<Vec<Choice>, Failure> {
        let choice = |value: &Value| match value {
            Value::Array(parts) if key == "where" => parts.iter().map(text).collect(),
            _ => text(value).map(|text| vec![text]),
        };
        let values = value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice);
        let choices: Option<Vec<Choice>> = values.iter().map(choice).collect();
        let Some(choices) = choices.filter(|choices| !choices.is_empty()) else {
            let message = format!("{key} needs a number or a text, or a list of them to sweep");
            return Err(self.error(key, message));
        };
        let mut seen = std::collections::HashSet::new();
        match choices.iter().find(|&choice| !seen.insert(choice)) {
            Some(twice) => Err(self.error(
                key,
                format!(
                    "{key} lists {} twice, so its runs would count twice. Remove one; if the list \
                     is one vector, write it as a text, as in \"1,0,0,1\"",
                    quoted(&twice.join("; "))
                ),
            )),
            None => Ok(choices),
        }
    }
}

/// A value as it enters a run's identity. Stored results depend on these spellings.
fn text(value: &Value) -> Option<String> {
    match *value {
        Value::String(ref text) => Some(text.clone()),
        Value::Boolean(switch) => Some(switch.to_string()),
        Value::Integer(whole) => Some(whole.to_string()),
        Value::Float(number) => Some(number_text(number)),
        _ => None,
    }
}

/// The shortest text that gives `number` back, so 100.0 is 100 and 0.000001 is 1e-6.
pub fn number_text(number: f64) -> String {
    if number == 0.0 || (1e-4..1e16).contains(&number.abs()) {
        format!("{number}")
    } else {
        format!("{number:e}")
    }
}
