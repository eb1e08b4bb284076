//! Units as programs write them in headers.

/// The unit of a column.
#[derive(Clone, Debug, PartialEq)]
pub enum Unit {
    /// A length of this many metres.
    Length(f64),
    /// The square of a length of this many metres.
    Area(f64),
    /// Pixels or voxels, or their square.
    Pixel,
    /// Degrees of arc.
    Degree,
    /// Radians.
    Radian,
    /// A unit that we cannot convert.
    Unknown(String),
}

impl Unit {
    /// The unit that `text` spells, if it is one that we know.
    pub fn known(text: &str) -> Option<Self> {
        let text = tidy(text).to_lowercase();
        let squared = without_power(&text, '2');
        match squared.unwrap_or(&text) {
            "px" | "pix" | "pixel" | "pixels" | "voxel" | "voxels" | "vox" => Some(Self::Pixel),
            "deg" | "degree" | "degrees" | "°" | "º" => Some(Self::Degree),
            "rad" | "radian" | "radians" => Some(Self::Radian),
            length if squared.is_some() => metres(length).map(Self::Area),
            length => metres(length).map(Self::Length),
        }
    }

    /// The metres in a length, or in the side of an area.
    pub fn metres(&self) -> Option<f64> {
        match self {
            Self::Length(metres) | Self::Area(metres) => Some(*metres),
            _ => None,
        }
    }

    /// The unit in a place that can hold nothing else. Blanks and dashes mean none.
    pub fn stated(text: &str) -> Option<Self> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || "()[]{}".contains(c));
        let blank = text.chars().all(|c| "-–—=_1".contains(c));
        let unknown = || Self::Unknown(text.into());
        (!blank).then(|| Self::known(text).unwrap_or_else(unknown))
    }
}

/// Whether a length is spelled as SI spells a molar concentration, a megametre or a petametre.
pub fn is_case_slip(unit: &str) -> bool {
    let unit = tidy(unit);
    ["M", "mM", "uM", "nM", "pM", "Mm", "Pm"].contains(&without_power(&unit, '2').unwrap_or(&unit))
}

/// One spelling for the micro sign and for powers, and no spaces.
pub fn tidy(text: &str) -> String {
    // After the two real micro signs come those of other code pages, as Windows-1252 shows them.
    const MICRO: [&str; 11] = ["µ", "μ", "Μ", "Âµ", "Î¼", "¦Ì", "ƒÊ", "¥ì", "£g", "ì", "æ"];
    let text: String = text.chars().filter(|c| !c.is_whitespace()).collect();
    let text = match MICRO.iter().find_map(|sign| text.strip_prefix(sign)) {
        Some(rest) => format!("u{rest}"),
        None => text,
    };
    text.replace("**", "")
        .chars()
        .filter_map(|c| match c {
            'µ' | 'μ' => Some('u'),
            '¹' => Some('1'),
            '²' => Some('2'),
            '³' => Some('3'),
            '⁻' | '−' => Some('-'),
            '^' | '·' | '*' => None,
            other => Some(other),
        })
        .collect()
}

pub fn without_power(text: &str, power: char) -> Option<&str> {
    let before = |word| text.strip_prefix(word);
    let worded = || {
        ["square", "sq.", "sq"]
            .into_iter()
            .find_map(before)
            .or(text.strip_suffix("squared"))
    };
    text.strip_suffix(power)
        .or_else(|| worded().filter(|_| power == '2'))
}

pub fn metres(name: &str) -> Option<f64> {
    let name = name.replace("meter", "metre");
    let singular = name.strip_suffix('s').filter(|stem| stem.len() > 3);
    Some(match singular.unwrap_or(&name) {
        "km" | "kilometre" => 1e3,
        "m" | "metre" => 1.0,
        "dm" => 0.1,
        "inch" | "inche" => 0.0254,
        "mil" | "mils" | "thou" => 2.54e-5,
        "cm" | "centimetre" => 1e-2,
        "mm" | "millimetre" => 1e-3,
        "um" | "mum" | "мкм" | "micron" | "micrometre" => 1e-6,
        "nm" | "нм" | "nanometre" => 1e-9,
        "å" | "angst" | "angstrom" | "ångström" => 1e-10,
        "pm" | "picometre" => 1e-12,
        _ => return None,
    })
}

/// Multiplies by a unit's size. Dividing by 1e9 makes 25 nm exactly `2.5e-8`, where
/// multiplying by 1e-9 would not.
pub fn scaled(value: f64, factor: f64) -> f64 {
    let inverse = factor.recip().round();
    if inverse > 1.0 && inverse.recip() == factor {
        value / inverse
    } else {
        value * factor
    }
}
