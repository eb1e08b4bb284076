//! What a column's name means.

use super::number::narrow;
use super::role::Role;
use crate::units::Unit;

/// Words that leave a role's meaning as it is.
const NEUTRAL: &str = "position pos center centre centroid location loc coordinate coordinates \
    coord coords of mass c angle pore spot point hole disc disk electrode aperture opening equivalent equiv eq";

/// Words for the thing that a row describes, of which the pore may be only a part.
const THINGS: &str = "stoma stomata stomatal stomate npc nanopore microdisc microdisk receptor \
    patch particle object blob circle";

/// Words that make a name mean something else: `x_error`, `MeanRadius`, `nucleus_area`.
const FOREIGN: &str = "min max minimum maximum mean median std sd stdev sigma var variance err \
    error uncertainty precision bounding box bbox feret convex filled fraction frac ratio percent \
    pct velocity speed acceleration displacement shift drift offset size width length normal \
    intensity moment tensor gyration curvature scale index id total delta d n v per squared \
    major minor neighbor neighbour neighbors neighbours neighborhood neighbourhood nearest nn search";

/// Words that give a size to something other than a pore.
const OWNERS: &str = "sphere nucleus nuclear cell image leaf field surface cluster \
    voronoi hull mask kernel window influence";

/// Words for what tells the images or time points of one file apart.
const STACKS: &str = "frame time t timepoint image img imagenumber slice file filename fov series \
    stack scene well sample replicate channel nucleus cell leaf micrograph tomo tomogram photo \
    picture plant specimen treatment genotype condition experiment surface";

/// Words for a column that numbers the objects, so that its values should not repeat.
const OBJECTS: &str = "id index idx object obj shape roi contour outline polygon track trajectory \
    traj stoma stomata pore particle spot";

/// Words for a place in a regular array.
const PLACES: &str = "row col column ring line i j ix iy";

/// Words that only say that a column holds labels.
const LABELS: &str = "number num no nr id index name position point metadata traj s";

/// Words for what programs fit to a single molecule's spot.
const FITTED: &str = "xc bg background bkgstd photons photon uncertainty precision psf sigma lpx";

/// How directly a name states a role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Plainness {
    /// `radius`
    Bare,
    /// `pore_radius`
    Neutral,
    /// `poreradius`
    RunTogether,
    /// `stoma_radius`
    OfThing,
    /// `inner_pore_radius`
    PartlyQualified,
    /// `inner_radius`
    Qualified,
}

fn among(list: &str, word: &str) -> bool {
    let mut listed = list.as_bytes().split(|&byte| byte == b' ');
    listed.any(|listed| listed == word.as_bytes())
}

/// A column's name, taken apart.
#[derive(Clone, Debug, Default)]
pub struct Name {
    /// As the file has it.
    pub text: String,
    /// The unit that it, or a row of units below it, states.
    pub unit: Option<Unit>,
    words: Vec<String>,
}

impl Name {
    /// Reads a name such as `Position X`, `x [nm]` or `AreaShape_Area`.
    pub fn new(text: &str) -> Self {
        let narrowed: String = text.chars().take(200).map(narrow).collect();
        let (stem, unit) = split_unit(narrowed.trim());
        let mut words = words(stem);
        // CellProfiler files every measurement of shape under a prefix, and RELION every label.
        if words.len() > 2 && words[..2] == ["area", "shape"] {
            words.drain(..2);
        } else if words.len() > 1 && ["areashape", "rln"].contains(&&*words[0]) {
            words.remove(0);
        }
        Self {
            text: text.to_owned(),
            unit,
            words,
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

    /// How directly the name states `role`, if it does.
    pub fn rank(&self, role: Role) -> Option<Plainness> {
        // Rows of numbers are tried as headers too, and are many.
        if !self
            .words
            .iter()
            .any(|word| word.starts_with(char::is_alphabetic))
        {
            return None;
        }
        if Role::BOX.contains(&role) || Role::ELLIPSE.contains(&role) {
            return self.states_extent(role).then_some(Plainness::Neutral);
        }
        let states = |word: &String| role.words().contains(&word.as_str());
        let Some(place) = self.words.iter().position(states) else {
            return self.run_together(role).then_some(Plainness::RunTogether);
        };
        let others = || {
            self.words
                .iter()
                .enumerate()
                .filter(move |(i, _)| *i != place)
        };
        let is_size = Role::SIZES.contains(&role);
        let foreign = |word: &str| {
            among(FOREIGN, word)
                || is_size && among(OWNERS, word)
                || word.starts_with(|c: char| c.is_ascii_digit())
                || ["x", "y", "z"].contains(&word)
        };
        let neutral = others().filter(|(_, word)| among(NEUTRAL, word)).count();
        let things = others().filter(|(_, word)| among(THINGS, word)).count();
        match others().count() {
            _ if others().any(|(_, word)| foreign(word)) || self.text.contains('%') => None,
            0 => Some(Plainness::Bare),
            count if count == neutral => Some(Plainness::Neutral),
            // A lone `r` among other words is as likely a colour or a correlation.
            _ if self.words[place] == "r" => None,
            count if count == neutral + things => Some(Plainness::OfThing),
            _ if neutral > 0 => Some(Plainness::PartlyQualified),
            _ => Some(Plainness::Qualified),
        }
    }

    /// The words of a size's name that say whose it is.
    pub fn qualifier(&self) -> Vec<&String> {
        let is_size = |word: &str| Role::SIZES.iter().any(|role| role.words().contains(&word));
        self.words.iter().filter(|word| !is_size(word)).collect()
    }

    /// `x_min`, `BoundingBoxMaximum_Y`, `major_axis_length`.
    fn states_extent(&self, role: Role) -> bool {
        let filler = "bbox box bounding bndbox axis length diameter ellipse";
        let is_filler = |word: &&String| {
            [filler, NEUTRAL, THINGS]
                .iter()
                .any(|list| among(list, word))
        };
        let core: String = self
            .words
            .iter()
            .filter(|word| !is_filler(word))
            .map(|w| &w[..])
            .collect();
        role.words().contains(&&*core)
    }

    /// `xpos`, `POSITIONX`, `XM`, `poreradius`.
    fn run_together(&self, role: Role) -> bool {
        let whole = self.words.concat();
        let axis = Role::AXES.contains(&role);
        role.words()
            .iter()
            .filter(|word| axis || word.len() > 3)
            .any(|word| {
                let after = whole.strip_prefix(word);
                let rest = after.or(whole.strip_suffix(word));
                rest.is_some_and(|rest| among(NEUTRAL, rest))
                    || axis && matches!(after, Some("m" | "0"))
            })
    }

    /// The stem and number of a name such as `axis-0`, `Centroid_2` or `Center of the object_1`.
    pub fn numbered_axis(&self) -> Option<(&str, usize)> {
        let (stem, number) = match &self.words[..] {
            [stem, number] => (stem, number),
            [centre, .., stem, number] if centre == "center" && stem == "object" => (stem, number),
            _ => return None,
        };
        let stems = "axis dim centroid center centre position pos coord coords x points object";
        let bare_object = self.words[0] == "object";
        (among(stems, stem) && !bare_object).then_some((stem.as_str(), number.parse().ok()?))
    }

    /// Whether it is `theta` or `phi`, which mean different angles in different fields.
    pub fn is_greek_angle(&self) -> bool {
        ["theta", "phi", "θ", "φ", "ϕ"]
            .iter()
            .any(|word| self.is(word))
    }

    /// Whether it could be part of a pore's position.
    pub fn is_position(&self) -> bool {
        let mut roles = Role::AXES.iter().chain(&Role::ANGLES).chain(&Role::BOX);
        roles.any(|role| self.rank(*role).is_some())
            || self.numbered_axis().is_some()
            || self.is_greek_angle()
    }

    /// Whether it could be a pore's size.
    pub fn is_size(&self) -> bool {
        Role::SIZES.iter().any(|role| self.rank(*role).is_some())
    }

    /// Whether it names the image or time point that a row belongs to.
    pub fn is_stack(&self) -> bool {
        self.labels(STACKS)
    }

    /// Whether it names the object that a row describes.
    pub fn is_object(&self) -> bool {
        self.labels(OBJECTS)
    }

    /// Whether it names a row or a column of a regular array.
    pub fn is_place(&self) -> bool {
        self.labels(PLACES)
    }

    /// Whether it numbers the points of an outline.
    pub fn is_vertex(&self) -> bool {
        self.labels("vertex vertices corner")
    }

    /// Whether it sorts objects into kinds, whose numbers may well repeat.
    pub fn is_category(&self) -> bool {
        self.words
            .iter()
            .any(|word| among("class type kind category subset state", word))
    }

    /// Whether it is RELION's refinement of a coordinate.
    pub fn is_shift(&self) -> bool {
        self.text.starts_with("rlnOrigin") && !self.text.starts_with("rlnOriginal")
    }

    /// Whether it heads remarks, which most rows lack.
    pub fn is_note(&self) -> bool {
        self.labels("note notes comment comments remark remarks description")
    }

    /// Whether it names something measured, which tells no images apart whatever its values.
    pub fn is_measurement(&self) -> bool {
        let is_size = |word: &str| Role::SIZES.iter().any(|role| role.words().contains(&word));
        let measures = |word: &String| {
            is_size(word) || among(FOREIGN, word) && !among(LABELS, word) && word != "n"
        };
        self.is_position() || self.words.iter().any(measures)
    }

    /// Whether it is usual in a table of single molecules' localisations.
    pub fn is_fitted(&self) -> bool {
        self.words.iter().any(|word| among(FITTED, word))
    }

    fn labels(&self, list: &str) -> bool {
        self.words.iter().any(|word| among(list, word))
            && self
                .words
                .iter()
                .all(|word| among(list, word) || among(LABELS, word))
    }
}

/// Splits the unit from `x [nm]`, `x (a.u.)`, `x/nm`, `x_nm` or `x in nm`.
fn split_unit(name: &str) -> (&str, Option<Unit>) {
    if name.ends_with([')', ']'])
        && let Some(open) = name.rfind(['(', '['])
    {
        let inside = name[open + 1..name.len() - 1].trim();
        // `Position (X)` holds the axis, not a unit.
        if !["x", "y", "z"]
            .iter()
            .any(|axis| inside.eq_ignore_ascii_case(axis))
        {
            let unit = Unit::stated(inside.strip_prefix("in ").unwrap_or(inside));
            return (&name[..open], unit);
        }
    }
    // R turns `x (nm)` into `x..nm.`.
    let name = name.trim_end_matches('.');
    if let Some((stem, last)) = name.rsplit_once([' ', '_', '/', '-', '.', ','])
        && let Some(unit) = Unit::known(last)
        && (unit != Unit::Radian || Name::new(stem).is_position())
    {
        let stem = stem
            .strip_suffix(" in")
            .or(stem.strip_suffix("_in"))
            .unwrap_or(stem);
        return (stem, Some(unit));
    }
    // `RadiusNm`.
    if let Some(last) = name.rfind(char::is_uppercase).filter(|last| *last > 0)
        && name[last..].contains(char::is_lowercase)
        && let Some(unit) = Unit::known(&name[last..]).filter(|unit| *unit != Unit::Radian)
    {
        return (&name[..last], Some(unit));
    }
    (name, None)
}

/// Lower-case words, split at punctuation, at digits and at the humps of `CamelCase`.
fn words(text: &str) -> Vec<String> {
    let chars: Vec<char> = text.chars().collect();
    let mut words: Vec<String> = Vec::new();
    for (i, &c) in chars
        .iter()
        .enumerate()
        .filter(|(_, c)| c.is_alphanumeric())
    {
        let before = i.checked_sub(1).map_or(' ', |i| chars[i]);
        let lower_follows = chars.get(i + 1).is_some_and(|next| next.is_lowercase());
        let starts = !before.is_alphanumeric()
            || before.is_numeric() != c.is_numeric()
            || c.is_uppercase() && (before.is_lowercase() || lower_follows);
        match words.last_mut() {
            Some(word) if !starts => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_recognised_by_meaning() {
        let states = |text, role| Name::new(text).rank(role).is_some();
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
