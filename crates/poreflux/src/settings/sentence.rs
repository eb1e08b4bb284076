//! Words with settings among them.

use super::names::Setting;
use super::spelling::Spelling;

/// A cause and its way out, whose settings are spelled when it is shown. The wording may change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sentence(pub(crate) Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Words(String),
    Setting(Setting, Option<&'static str>),
}

/// Joins texts, settings, and pairs of a setting and a value for it.
macro_rules! sentence {
    ($($part:expr),* $(,)?) => {
        $crate::settings::Sentence(vec![$($crate::settings::Part::from($part)),*])
    };
}
pub(crate) use sentence;

impl Sentence {
    /// The text, with the settings in this spelling.
    pub fn worded(&self, spelling: &dyn Spelling) -> String {
        let word = |part: &Part| match part {
            Part::Words(words) => words.clone(),
            Part::Setting(setting, value) => spelling.spell(*setting, *value),
        };
        self.0.iter().map(word).collect()
    }
}

impl From<&str> for Part {
    fn from(words: &str) -> Self {
        Self::Words(words.into())
    }
}

impl From<String> for Part {
    fn from(words: String) -> Self {
        Self::Words(words)
    }
}

impl From<Setting> for Part {
    fn from(setting: Setting) -> Self {
        Self::Setting(setting, None)
    }
}

impl From<(Setting, &'static str)> for Part {
    fn from((setting, value): (Setting, &'static str)) -> Self {
        Self::Setting(setting, Some(value))
    }
}
