//! A setting's value as a front end has it, and its conversion to the setting's type.

use std::str::FromStr;

use poreflux_input::units::QuantityError;

/// What a user gave for a setting.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// As it is typed on the command line, such as `25nm` or `0,0,1`.
    Text(&'a str),
    /// A list, whose items are each typed so.
    Texts(&'a [String]),
    /// A list of numbers and their unit, which may be empty.
    Numbers(&'a [f64], &'a str),
}

/// Why a value is not what its setting takes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct ValueError {
    /// What was expected.
    pub cause: String,
    /// The item at fault, if there is one for each pore.
    pub index: Option<usize>,
}

impl ValueError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            index: None,
        }
    }
}

impl From<QuantityError> for ValueError {
    fn from(error: QuantityError) -> Self {
        Self::new(error.to_string())
    }
}

impl Value<'_> {
    /// The number of items, unless it is one text.
    pub(crate) fn count(self) -> Option<usize> {
        match self {
            Self::Text(_) => None,
            Self::Texts(texts) => Some(texts.len()),
            Self::Numbers(numbers, _) => Some(numbers.len()),
        }
    }

    /// Each item as it would be typed, so that one parser judges numbers and texts alike.
    pub(crate) fn items(self) -> impl ExactSizeIterator<Item = String> {
        (0..self.count().unwrap_or(1)).map(move |index| match self {
            Self::Text(text) => text.to_owned(),
            Self::Texts(texts) => texts[index].clone(),
            Self::Numbers(numbers, _) if numbers[index] == f64::INFINITY => "inf".into(),
            Self::Numbers(numbers, unit) => {
                let number = format!("{:?}", numbers[index]);
                let number = number.strip_suffix(".0").unwrap_or(&number);
                // The space keeps a unit's own digits out of the number.
                match unit.strip_prefix("1/") {
                    Some(below) => format!("{number}/{below}"),
                    None => format!("{number} {unit}").trim_end().into(),
                }
            }
        })
    }

    /// The items, with commas between them.
    pub(crate) fn text(self) -> String {
        self.items().collect::<Vec<_>>().join(",")
    }
}

/// The type of a setting.
pub(crate) trait Parse: Sized {
    /// The words that it takes, if it is a choice.
    const CHOICES: &[&str] = &[];
    /// Whether it takes several items.
    const IS_LIST: bool = false;

    fn parse(value: Value<'_>) -> Result<Self, ValueError>;

    /// A unit of length that was typed with a capital which means something else in SI.
    fn case_slip(&self) -> Option<&str> {
        None
    }

    /// The value of a setting that is given again.
    fn after(self, _earlier: Self) -> Self {
        self
    }
}

fn parsed<T: FromStr>(value: Value<'_>, expected: &str) -> Result<T, ValueError> {
    let parsed = value.text().parse();
    parsed.map_err(|_| ValueError::new(format!("expected {expected}")))
}

macro_rules! plain {
    ($($type:ty: $expected:literal,)*) => {$(
        impl Parse for $type {
            fn parse(value: Value<'_>) -> Result<Self, ValueError> {
                parsed(value, $expected)
            }
        }
    )*};
}

plain! {
    f64: "a number",
    usize: "a whole number, 0 or more",
    u32: "a whole number, 0 or more",
    u64: "a whole number, 0 or more",
    bool: "true or false",
    String: "a text",
}
