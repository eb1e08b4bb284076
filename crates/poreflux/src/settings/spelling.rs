//! How messages write a setting.

use std::cell::RefCell;

use super::names::Setting;

/// A front end's way to write settings in reports, warnings and errors.
pub trait Spelling {
    /// A setting as its user would write it, with a value if the message suggests one.
    fn spell(&self, setting: Setting, value: Option<&str>) -> String;

    /// The setting alone.
    fn name(&self, setting: Setting) -> String {
        self.spell(setting, None)
    }

    /// The sentence that says how to get pores that lie on a sphere.
    #[doc(hidden)]
    fn way_to_a_sphere(&self) -> String {
        let surface = self.spell(Setting::Surface, Some("sphere"));
        format!("Give x, y and z or two angles, with {surface} if z is constant")
    }
}

/// As in a shell: `--sphere-radius 4um`.
#[derive(Clone, Copy, Debug)]
pub struct Flags;

impl Spelling for Flags {
    fn spell(&self, setting: Setting, value: Option<&str>) -> String {
        let name = setting.name();
        let is_plain = |c: char| c.is_alphanumeric() || "=_-./,".contains(c);
        match value {
            None => format!("--{name}"),
            Some(value) if value.chars().all(is_plain) => format!("--{name} {value}"),
            Some(value) => format!("--{name} '{}'", value.replace('\'', r"'\''")),
        }
    }
}

/// By this crate's methods: `` `sphere_radius(4um)` ``.
#[derive(Clone, Copy, Debug)]
pub struct Methods;

impl Spelling for Methods {
    fn spell(&self, setting: Setting, value: Option<&str>) -> String {
        let name = match setting {
            Setting::Where => "filter".into(),
            Setting::Tol => "tolerance".into(),
            Setting::TimeTol => "time_tolerance".into(),
            Setting::GroupBy => "Pores::read_groups".into(),
            Setting::PerPore => "Pores::rows_of".into(),
            _ => setting.name().replace('-', "_"),
        };
        match value {
            None => format!("`{name}`"),
            Some(value) => format!("`{name}({value})`"),
        }
    }
}

/// The same spelling for the reader's messages, which know settings by name.
pub(crate) fn of_reader(
    spelling: &dyn Spelling,
) -> impl FnMut(poreflux_input::Setting<'_>) -> String {
    |named| match Setting::named(named.name) {
        Some(setting) => spelling.spell(setting, named.value),
        None => named.to_string(),
    }
}

/// The settings that `word` spells, in their order.
pub(crate) fn mentioned(word: impl FnOnce(&dyn Spelling) -> String) -> Vec<Setting> {
    struct Recorder(RefCell<Vec<Setting>>);
    impl Spelling for Recorder {
        fn spell(&self, setting: Setting, _: Option<&str>) -> String {
            self.0.borrow_mut().push(setting);
            String::new()
        }
    }
    let recorder = Recorder(RefCell::default());
    word(&recorder);
    recorder.0.into_inner()
}
