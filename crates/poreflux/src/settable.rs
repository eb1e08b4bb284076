//! Groups of settings, which Rust sets by methods and a front end by name.

use crate::error::Error;
use crate::settings::{Parse, Setting, Value, ValueError};
use crate::warning::Warning;

/// A group of settings that can be set by name, as the command line and Python do.
///
/// ```
/// use poreflux::{Reading, Settable, Setting, Value};
///
/// let mut reading = Reading::new();
/// reading.set(Setting::Radius, Value::Text("25nm"))?;
/// assert_eq!(reading, Reading::new().radius("25nm".parse()?));
/// # Ok::<(), poreflux::Error>(())
/// ```
pub trait Settable: Default + sealed::Sealed {
    /// The settings that it has.
    const SETTINGS: &[Setting];

    /// The words that a setting takes, if it is a choice.
    fn choices(setting: Setting) -> &'static [&'static str];

    /// Sets one. Columns and conditions add to the earlier ones, and any other value replaces.
    fn set(&mut self, setting: Setting, value: Value<'_>) -> Result<(), Error>;

    /// Those that have been set.
    fn given(&self) -> Vec<Setting>;

    /// A warning for each length such as `1uM`, whose capital means something else in SI.
    fn case_slips(&self) -> Vec<Warning>;
}

pub(crate) mod sealed {
    /// The trait gains methods as the crate grows, so no other crate implements it.
    pub trait Sealed {}
}

/// What a plain number must meet, beyond its type. It fails with what was expected.
pub(crate) type Rule<T> = fn(&T) -> Result<(), &'static str>;

pub(crate) fn parse<T: Parse>(setting: Setting, value: Value<'_>) -> Result<T, Error> {
    match value.count() {
        Some(count) if count != 1 && !T::IS_LIST => Err(Error::Count { setting, count }),
        _ => T::parse(value).map_err(|error| Error::value(setting, value.text(), error)),
    }
}

pub(crate) fn obey<T: ToString>(setting: Setting, value: &T, rule: Rule<T>) -> Result<(), Error> {
    rule(value).map_err(|cause| Error::value(setting, value.to_string(), ValueError::new(cause)))
}

/// Declares a group of settings, each as `field: Type = Setting`, with an optional `where rule`.
/// It gives the fields, a builder for each, and [`Settable`]. `also Owner.field` repeats the builders there.
macro_rules! settable {
    (
        $(#[$doc:meta])*
        pub struct $name:ident {
            $($(#[$field_doc:meta])* $field:ident: $type:ty = $setting:ident $(where $rule:expr)?,)*
        }
        also $owner:ident.$place:ident
    ) => {
        $crate::settable::settable! {
            $(#[$doc])*
            pub struct $name { $($(#[$field_doc])* $field: $type = $setting $(where $rule)?,)* }
        }

        impl $owner {
            $($(#[$field_doc])* pub fn $field(mut self, $field: $type) -> Self {
                self.$place = self.$place.$field($field);
                self
            })*
        }
    };
    (
        $(#[$doc:meta])*
        pub struct $name:ident {
            $($(#[$field_doc:meta])* $field:ident: $type:ty = $setting:ident $(where $rule:expr)?,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq)]
        #[must_use]
        pub struct $name {
            $(pub(crate) $field: Option<$type>,)*
        }

        impl $name {
            /// With nothing set.
            pub fn new() -> Self {
                Self::default()
            }

            $($(#[$field_doc])* pub fn $field(mut self, $field: $type) -> Self {
                self.$field = Some(match self.$field.take() {
                    Some(earlier) => $crate::settings::Parse::after($field, earlier),
                    None => $field,
                });
                self
            })*

            /// Checks the plain numbers, which a builder cannot refuse.
            pub(crate) fn check_values(&self) -> Result<(), $crate::error::Error> {
                $($(if let Some(value) = &self.$field {
                    $crate::settable::obey($crate::settings::Setting::$setting, value, $rule)?;
                })?)*
                Ok(())
            }
        }

        impl $crate::settable::sealed::Sealed for $name {}

        impl $crate::settable::Settable for $name {
            const SETTINGS: &[$crate::settings::Setting] = &[$($crate::settings::Setting::$setting),*];

            fn choices(setting: $crate::settings::Setting) -> &'static [&'static str] {
                match setting {
                    $($crate::settings::Setting::$setting => <$type as $crate::settings::Parse>::CHOICES,)*
                    _ => &[],
                }
            }

            fn set(
                &mut self,
                setting: $crate::settings::Setting,
                value: $crate::settings::Value<'_>,
            ) -> Result<(), $crate::error::Error> {
                let changed = match setting {
                    $($crate::settings::Setting::$setting => {
                        self.clone().$field($crate::settable::parse(setting, value)?)
                    })*
                    _ => return Err($crate::error::Error::Unused { setting, by: stringify!($name) }),
                };
                changed.check_values()?;
                *self = changed;
                Ok(())
            }

            fn given(&self) -> Vec<$crate::settings::Setting> {
                let all = [$(self.$field.as_ref().map(|_| $crate::settings::Setting::$setting)),*];
                all.into_iter().flatten().collect()
            }

            fn case_slips(&self) -> Vec<$crate::warning::Warning> {
                let all = [$(self.$field.as_ref().and_then($crate::settings::Parse::case_slip).map(|unit| {
                    $crate::warning::Warning::CaseSlip {
                        setting: $crate::settings::Setting::$setting,
                        unit: unit.into(),
                    }
                })),*];
                all.into_iter().flatten().collect()
            }
        }
    };
}
pub(crate) use settable;
