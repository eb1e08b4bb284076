//! A column's name, taken apart into its words and its unit.

use super::meaning::{Meaning, Sense, among, is_known};
use super::number::narrow;
use super::role::Role;
use crate::units::{Unit, is_case_slip};

/// Words for what tells the images or time points of one file apart.
pub const STACKS: &str = "frame time t timepoint timestep image img imagenumber slice file filename \
    fov series stack scene well sample replicate channel nucleus cell leaf micrograph tomo tomogram \
    photo picture plant specimen treatment genotype condition experiment surface tile field page \
    plane section layer bild probe blatt";

/// Words for a column that numbers the objects, so that its values should not repeat.
pub const OBJECTS: &str = "id index idx object obj shape roi contour outline polygon track \
    trajectory traj stoma stomata pore particle spot";

/// Words for a place in a regular array.
pub const PLACES: &str = "row col column ring line i j ix iy";

/// Words for a column that numbers the points of an outline.
pub const VERTICES: &str = "vertex vertices corner";

/// Words for a column that sorts objects into kinds.
pub const CATEGORIES: &str = "class classification type kind category subset state stat status";

/// Words for a column that says which rows count.
pub const VERDICTS: &str = "valid invalid include included exclude excluded keep accept accepted \
    reject rejected ignore ignored deleted selected visible visibility use used enabled active ok \
    good bad outlier artifact artefact flag flagged qc open closed blocked";

/// Words for remarks, which most rows lack.
pub const NOTES: &str = "note notes comment comments remark remarks description";

/// Words that only say that a column holds labels.
const LABELS: &str = "number num no nr id index name position point metadata traj s is z";

/// What programs that keep to ASCII leave of the micro sign, and of the marks before it.
const LOST_MICRO: [&str; 5] = ["...", "___", " _", "?", "\u{fffd}"];

/// A column's name, taken apart.
#[derive(Clone, Debug, Default)]
pub struct Name {
    /// As the file has it.
    pub text: String,
    /// The unit that it, or a row of units below it, states.
    pub unit: Option<Unit>,
    /// Why that unit may not be the one meant.
    pub unit_doubt: Option<&'static str>,
    pub meaning: Meaning,
    /// In lower case, and without the unit.
    pub(super) words: Vec<String>,
}

impl Name {
    /// Reads a name such as `Position X`, `x [nm]` or `AreaShape_Area`.
    pub fn new(text: &str) -> Self {
        let narrowed: String = text.chars().take(200).map(narrow).collect();
        let mut name = Self {
            text: text.to_owned(),
            ..Self::default()
        };
        // ZEN writes an identifier, a title and a type, as in `AreaF::Area Filled!!R`.
        let title = narrowed
            .split_once("::")
            .and_then(|(_, rest)| rest.split_once("!!"));
        name.split_unit(title.map_or(&narrowed[..], |(title, _)| title).trim());
        // CellProfiler files every measurement of shape under a prefix, and RELION every label.
        let prefix = match &name.words[..] {
            [area, shape, _, ..] if area == "area" && shape == "shape" => 2,
            [first, _, ..] => usize::from(among("areashape rln", first)),
            _ => 0,
        };
        name.words.drain(..prefix);
        name.meaning = Meaning::of(&name.words);
        if text.contains('%') {
            name.meaning.sense = Sense::Other;
        }
        name
    }

    /// Parts the words from the unit of `x [nm]`, `x (a.u.)`, `x/nm`, `x in nm` or `Area..µm.2.`.
    fn split_unit(&mut self, text: &str) {
        let closed = text.strip_suffix([')', ']']);
        let (stem, inside) = closed
            .and_then(|text| text.rsplit_once(['(', '[']))
            .unwrap_or((text, ""));
        self.words = words(stem);
        let mut bracketed = words(inside);
        let mut spelled = Unit::known(inside).map(|_| inside.to_owned());
        if spelled.is_none() {
            spelled = take_unit(&mut bracketed, text, 0);
            // `Position (X)` and `Area (pore)` hold words, and no unit.
            if bracketed.iter().all(|word| is_known(&word.to_lowercase()))
                && inside
                    .chars()
                    .all(|c| c.is_alphanumeric() || " ,;^".contains(c))
            {
                self.words.extend(bracketed);
                spelled = spelled.or_else(|| take_unit(&mut self.words, text, 1));
            } else {
                spelled = Some(inside.into());
            }
        }
        self.words
            .iter_mut()
            .for_each(|word| *word = word.to_lowercase());
        let spelled = spelled.unwrap_or_default();
        self.unit = Unit::stated(&spelled);
        let before = text
            .trim_end_matches(['.', '_', '2', '²', '^'])
            .strip_suffix('m');
        if spelled.starts_with('m')
            && before.is_some_and(|b| LOST_MICRO.iter().any(|mark| b.ends_with(mark)))
        {
            self.unit = Unit::known(&format!("u{spelled}"));
            self.unit_doubt = Some("seems to have lost its µ, and was read in micrometres");
        } else if is_case_slip(&spelled) {
            self.unit_doubt =
                Some("was read as a length, though in SI its capital letter means something else");
        }
    }

    /// Whether the name, less its unit, is this one word.
    pub fn is(&self, word: &str) -> bool {
        self.words == [word]
    }

    /// Whether a user who typed `text` meant this column: case, spacing and the unit may differ.
    /// A sign that the name lacks, as in `kind!` or `-x`, means something, and is not passed over.
    pub fn answers_to(&self, text: &str) -> bool {
        let typed = Self::new(text);
        let is_spacing = |c: char| c.is_alphanumeric() || " _-./()[]²^".contains(c);
        let ends = text.chars().take(1).chain(text.chars().last());
        let mut signs =
            (text.chars().filter(|&c| !is_spacing(c))).chain(ends.filter(|&c| "-./^".contains(c)));
        !self.words.is_empty()
            && signs.all(|sign| self.text.contains(sign))
            && typed.words.concat() == self.words.concat()
            && (typed.unit.is_none() || typed.unit == self.unit)
    }

    pub fn sense(&self) -> Sense {
        self.meaning.sense
    }

    /// The role that it can play.
    pub fn role(&self) -> Option<Role> {
        match self.sense() {
            Sense::Is(role) => Some(role),
            _ => None,
        }
    }

    /// Whether it could be part of a pore's position.
    pub fn is_position(&self) -> bool {
        self.role().is_some_and(Role::is_position)
            || matches!(self.sense(), Sense::Numbered(_) | Sense::Greek)
    }

    /// Whether it could be a pore's size.
    pub fn is_size(&self) -> bool {
        self.role().is_some_and(Role::is_size)
    }

    pub fn is_letter(&self) -> bool {
        matches!(&self.words[..], [word] if word.len() == 1)
    }

    /// Whether any of its words is in a list.
    pub fn mentions(&self, list: &str) -> bool {
        self.words.iter().any(|word| among(list, word))
    }

    /// Whether it names a column of labels for one of the things in a list, and says no more.
    pub fn labels(&self, list: &str) -> bool {
        let fits = |word: &String| among(list, word) || among(LABELS, word);
        self.mentions(list) && self.words.iter().all(fits)
    }
}

/// Takes the words that spell a unit out of those of `text`, and leaves at least `kept` others.
fn take_unit(words: &mut Vec<String>, text: &str, kept: usize) -> Option<String> {
    let is_unit = |&(start, end): &(usize, usize)| {
        let spelled = words[start..end].concat();
        let is_last = end == words.len();
        let is_before = |list| !is_last && among(list, &words[end].to_lowercase());
        // `xCM` and `cm_x` are as likely a centre of mass, `pore_rad` a radius, and `pixel_size` no size.
        let is_run_on = spelled == spelled.to_uppercase()
            && text
                .strip_suffix(&spelled)
                .is_some_and(|stem| stem.ends_with(char::is_alphabetic));
        end - start + kept <= words.len()
            && match Unit::known(&spelled) {
                None => false,
                Some(Unit::Radian) => {
                    kept == 0 || Name::new(&words[..start].join(" ")).is_position()
                }
                Some(Unit::Pixel) => !is_before("size width height spacing"),
                Some(Unit::Length(1e-6 | 1e-9) | Unit::Area(_)) => true,
                Some(_) => is_last && !is_run_on,
            }
    };
    let ends = (1..=words.len()).rev();
    let mut spans =
        ends.flat_map(|end| (end.saturating_sub(3)..end).map(move |start| (start, end)));
    let (start, end) = spans.find(is_unit)?;
    let spelled = words.drain(start..end).collect();
    if start > kept && words[start - 1].eq_ignore_ascii_case("in") || start == 1 && words[0] == "in"
    {
        words.remove(start - 1);
    }
    Some(spelled)
}

/// Words, split at punctuation, at digits and at the humps of `CamelCase`.
pub fn words(text: &str) -> Vec<String> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '°';
    let chars: Vec<char> = text.chars().collect();
    let mut words: Vec<String> = Vec::new();
    for (i, &c) in chars.iter().enumerate().filter(|(_, c)| is_letter(**c)) {
        let before = i.checked_sub(1).map_or(' ', |i| chars[i]);
        let lower_follows = chars.get(i + 1).is_some_and(|next| next.is_lowercase());
        let starts = !is_letter(before)
            || before.is_numeric() != c.is_numeric()
            || c.is_uppercase() && (before.is_lowercase() || lower_follows);
        match words.last_mut() {
            Some(word) if !starts => word.push(c),
            _ => words.push(c.into()),
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_recognised_by_meaning() {
        let states = |text, role| Name::new(text).role() == Some(role);
        for text in [
            "X",
            "POSITION_X",
            "Location_Center_X",
            "xpos",
            "XCoord",
            "Position (X)",
        ] {
            assert!(states(text, Role::X), "{text}");
        }
        for text in [
            "Max",
            "index",
            "BX",
            "x_error",
            "BoundingBoxMaximum_X",
            "FeretX",
            "dx",
        ] {
            assert!(!states(text, Role::X), "{text}");
        }
        assert!(states("AreaShape_Area", Role::Area));
        for text in [
            "AreaShape_Center_X",
            "AreaShape_Extent",
            "%Area",
            "nucleus_area",
        ] {
            assert!(!states(text, Role::Area), "{text}");
        }
        for text in ["R2", "AreaShape_MeanRadius", "weight", "sphere radius"] {
            assert!(!states(text, Role::Radius), "{text}");
        }
    }

    #[test]
    fn units_are_split_from_names() {
        for text in [
            "x [nm]",
            "X (NM)",
            "x_nm",
            "x / nm",
            "x in nm",
            "x..nm.",
            "x（nm）",
            "xNm",
        ] {
            let name = Name::new(text);
            assert!(name.is("x"), "{text}");
            assert_eq!(name.unit, Some(Unit::Length(1e-9)), "{text}");
        }
        assert_eq!(Name::new("pore_rad").unit, None);
        assert_eq!(Name::new("lat_rad").unit, Some(Unit::Radian));
    }
}
