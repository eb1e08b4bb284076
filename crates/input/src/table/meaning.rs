//! What the words of a name say. Each word is understood, or is kept as unread.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::role::Role::{self, *};
use Sense::*;

/// What a column holds, going by its name.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Sense {
    /// It can play this role.
    Is(Role),
    /// Something like this size, as `mean_radius` is, which only a setting makes the pore's.
    Like(Role),
    /// A radius, a diameter or an area: the name does not say which.
    Size,
    Perimeter,
    Volume,
    /// The ratio of an ellipse's axes.
    Aspect,
    Eccentricity,
    Circularity,
    /// Something like z.
    Level,
    /// A correction to a coordinate.
    Shift,
    /// The length of a pixel.
    Calibration,
    /// A factor on all of a row's lengths, or the number of pores that it stands for.
    Factor,
    /// `theta` or `phi`, which mean different angles in different fields.
    Greek,
    /// One of a list of coordinates, as `axis-0` is.
    Numbered(usize),
    /// Something that is known to be no position and no size.
    Other,
    #[default]
    Unknown,
}

/// How directly a name states its sense.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Plainness {
    /// `radius`
    #[default]
    Bare,
    /// `pore_radius`
    Neutral,
    /// `poreradius`
    RunTogether,
    /// `stoma_radius`
    OfThing,
    /// `inner_pore_radius`
    PartlyUnread,
    /// `inner_radius`
    Unread,
}

/// The words that carry a sense. The first of each list stands for the others.
const KEYS: &str = "x,y,z,latitude lat elevation,longitude lon lng azimuth azimuthal,long,\
    colatitude colat polar inclination zenith,theta phi θ φ ϕ,r,d,w,h,radius radii rad chord rayon radio raggio,\
    diameter diam dia durchmesser diamètre diámetro diametro ecd,area fläche flaeche aire área,\
    major,minor short breadth,semi half,axis axes dim,length länge longueur,width breite largeur,height höhe,\
    size größe taille,feret caliper,perimeter perim circumference,volume vol,aspect ar round,eccentricity,circularity circ,ratio,\
    min minimum,max maximum,mean median average avg,left,top,right,bottom,box bbox bounding bndbox,\
    index id idx,n,altitude,shift drift offset,scale calibration magnification pixel voxel,reactivity,depth,thickness,\
    expansion shrinkage swelling stretch multiplier multiplicity,factor,count quantity qty,pores holes electrodes";

/// The sense of each set of key words. One with a question mark may be absent.
const PHRASES: &[(Sense, &str)] = &[
    (Is(X), "x axis? mean?"),
    (Is(Y), "y axis? mean?"),
    (Is(Z), "z axis? mean?"),
    (Is(Latitude), "latitude"),
    (Is(Longitude), "longitude,long"),
    (Is(Colatitude), "colatitude"),
    (Is(Radius), "radius area?,r"),
    (Is(Diameter), "diameter area? size?"),
    (Is(Area), "area size?"),
    (
        Is(SemiMajor),
        "semi major axis? length?,major radius,radius x",
    ),
    (
        Is(SemiMinor),
        "semi minor axis? length?,minor radius,radius y",
    ),
    (Is(Major), "major axis? length? diameter?,long axis length?"),
    (
        Is(Major),
        "length,feret max? diameter?,max diameter,diameter x",
    ),
    (Is(Minor), "minor axis? length? diameter?"),
    (Is(Minor), "feret min diameter?,min diameter,diameter y"),
    (Is(XMin), "x min box?,left x? top? box?,box x"),
    (Is(YMin), "y min box?,top y? left? box?,box y"),
    (Is(XMax), "x max box?,right x? bottom? box?"),
    (Is(YMax), "y max box?,bottom y? right? box?"),
    (Is(Width), "width box?,w box?,size x box?"),
    (Is(Height), "height box?,h box?,size y box?"),
    (Is(Reactivity), "reactivity"),
    (Is(Depth), "depth"),
    (Is(Thickness), "thickness"),
    (Like(Radius), "radius min? max? mean?"),
    (Like(Diameter), "diameter mean? feret?,feret mean"),
    (Like(Area), "area min? max? mean?"),
    (Size, "size mean?,d"),
    (Perimeter, "perimeter"),
    (Volume, "volume"),
    (Aspect, "aspect ratio?,ratio length width"),
    (Eccentricity, "eccentricity"),
    (Circularity, "circularity"),
    (
        Factor,
        "expansion factor?,scale factor,pores n? count?,count",
    ),
    (Level, "z index? min? max? mean? height? depth?,altitude"),
    (Shift, "shift x,shift y,shift z"),
    (Calibration, "scale size? width? height? x? y?"),
    (Greek, "theta"),
    (Unknown, "index? n?"),
];

/// Words that say that a position is the centre.
const CENTRES: &str = "center centre centroid centers centres centroids middle mid mass com c m bary barycenter barycentre \
    gravity schwerpunkt mittelpunkt zentrum centro centroide";

/// Words that say that a size is the opening's.
const OPENINGS: &str = "pore hole aperture opening";

/// Other words that leave a sense as it is.
const NEUTRAL: &str = "position pos location loc coordinate coordinates coord coords of the angle \
    spot point points marker disc disk electrode ellipse equivalent equiv eq centered slice rln";

/// Words for the thing that a row describes, of which the pore may be only a part.
const THINGS: &str = "stoma stomata stomatal stomate npc nanopore microdisc microdisk receptor \
    patch particle object blob circle circular";

/// Words that give a size to something other than a pore.
const OWNERS: &str = "sphere nucleus nuclear cell image img leaf field surface cluster \
    voronoi hull mask kernel window influence";

/// Words that make a name mean something else: `x_error`, `convex_area`.
const OTHERS: &str = "std sd stdev sigma var variance err error uncertainty precision convex filled \
    fraction frac percent pct velocity speed acceleration displacement normal intensity moment tensor \
    gyration curvature total delta v per squared neighbor neighbour neighbors neighbours \
    neighborhood neighbourhood nearest nn nnd spacing pitch gap search score flux share probability";

#[derive(Clone, Copy, PartialEq)]
enum Word {
    Key(&'static str),
    Qualifier(Plainness),
    Owner,
    Foreign,
}

static VOCABULARY: LazyLock<HashMap<&str, Word>> = LazyLock::new(|| {
    let keys = KEYS.split(',');
    let keys = keys.map(|list| (list, Word::Key(list.split(' ').next().unwrap_or(list))));
    let neutral =
        [CENTRES, OPENINGS, NEUTRAL].map(|list| (list, Word::Qualifier(Plainness::Neutral)));
    let things = (THINGS, Word::Qualifier(Plainness::OfThing));
    let lists = keys.chain(neutral);
    let lists = lists.chain([things, (OWNERS, Word::Owner), (OTHERS, Word::Foreign)]);
    let entries = lists.flat_map(|(list, word)| list.split(' ').map(move |text| (text, word)));
    entries.collect()
});

/// Whether a word is in a list with spaces between its words.
pub fn among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

pub fn is_known(word: &str) -> bool {
    VOCABULARY.contains_key(word)
}

/// The known words that make up one such as `xpos` or `semimajor`. Of single letters, only an axis
/// and the `c` or `m` beside it count, since nearly any two letters would otherwise be words.
fn parts(word: &str) -> Option<Vec<&str>> {
    let cut = |(at, _)| {
        let (first, rest) = word.split_at(at);
        let is_axis = |part| among("x y z", part);
        let is_long = |part: &str| part.len() > 2;
        let fits = is_axis(first) && (is_long(rest) || among("c m", rest))
            || is_axis(rest) && (is_long(first) || first == "c")
            || is_long(first) && is_long(rest);
        let rest = (fits && is_known(first)).then(|| parts(rest))??;
        Some([vec![first], rest].concat())
    };
    match is_known(word) {
        true => Some(vec![word]),
        false => word.char_indices().take(16).find_map(cut),
    }
}

/// A word such as `spaltfläche`, as an unknown start and the word for a size that ends it.
fn compound(word: &str) -> Option<Vec<&str>> {
    let cut = |(at, _)| {
        let (start, head) = word.split_at(at);
        let is_size = matches!(VOCABULARY.get(head)?, Word::Key(key) if among("radius diameter area length width", key));
        (is_size && head.len() > 3).then(|| vec![start, head])
    };
    word.char_indices().take(32).skip(3).find_map(cut)
}

/// A name's sense, and what else it says.
#[derive(Clone, Debug, Default)]
pub struct Meaning {
    pub sense: Sense,
    pub plainness: Plainness,
    /// The words that it shares with the other columns of one position or one ellipse.
    pub family: Vec<String>,
    /// The words that were not understood.
    pub unread: Vec<String>,
}

impl Meaning {
    /// That of some words in lower case.
    pub fn of(words: &[String]) -> Self {
        let mut meaning = Self::default();
        let mut keys = Vec::new();
        let mut others = Vec::new();
        for whole in words {
            let parts = parts(whole).or_else(|| compound(whole));
            let parts = parts.unwrap_or(vec![whole]);
            if parts.len() > 1 {
                meaning.plainness = meaning.plainness.max(Plainness::RunTogether);
            }
            for part in parts {
                let word = VOCABULARY.get(part).copied();
                match word {
                    Some(Word::Key(key)) => keys.push(key),
                    Some(Word::Qualifier(rank)) => meaning.plainness = meaning.plainness.max(rank),
                    _ => meaning.unread.push(part.into()),
                }
                match word {
                    Some(Word::Key(key @ ("feret" | "box" | "mean"))) => {
                        meaning.family.push(key.into())
                    }
                    Some(Word::Key(_)) => {}
                    _ => meaning.family.push(part.into()),
                }
                others.extend(word);
            }
        }
        meaning.family.sort_unstable();
        meaning.family.dedup();
        meaning.sense = meaning.qualified(&keys, &others);
        if keys.contains(&"mean") {
            meaning.plainness = meaning.plainness.max(Plainness::OfThing);
        }
        if keys.len() == 2 && keys.contains(&"box") && (keys.contains(&"x") || keys.contains(&"y"))
        {
            // Programs differ on whether that is the box's corner.
            meaning.unread.push("box".into());
        }
        if !meaning.unread.is_empty() {
            meaning.plainness = match others.contains(&Word::Qualifier(Plainness::Neutral)) {
                true => Plainness::PartlyUnread,
                false => Plainness::Unread,
            };
        }
        meaning
    }

    /// The sense of the `keys`, in the light of all the `words`.
    fn qualified(&self, keys: &[&str], words: &[Word]) -> Sense {
        let matches = |phrase: &str| {
            let allows = |key: &&str| phrase.split(' ').any(|w| w.trim_end_matches('?') == *key);
            let mut needed = phrase.split(' ').filter(|word| !word.ends_with('?'));
            keys.iter().all(allows) && needed.all(|word| keys.contains(&word))
        };
        let found = PHRASES
            .iter()
            .find(|(_, list)| list.split(',').any(matches));
        let sense = found.map_or(Other, |(sense, _)| *sense);
        let is_size = matches!(sense, Like(_) | Size | Perimeter | Volume)
            || matches!(sense, Is(role) if role.is_size());
        let is_plain = self.unread.is_empty() && self.plainness <= Plainness::Neutral;
        // A lone letter among other words is as likely a colour or a correlation.
        let is_letter = keys.iter().all(|key| key.len() == 1) && !is_plain;
        let is_foreign = words.contains(&Word::Foreign)
            || keys == ["count"] && !self.unread.is_empty()
            || is_size && (words.contains(&Word::Owner) || is_letter || self.says("angle"))
            || sense == Greek && !self.family.is_empty();
        let lists_axes = matches!(keys, ["x"] | ["axis"])
            || keys.is_empty()
                && self.says("center centre centroid centers centres centroids position pos coord coords points");
        match (sense, self.unread.iter().find_map(|word| word.parse().ok())) {
            _ if is_foreign => Other,
            (_, Some(number)) if lists_axes && self.unread.len() == 1 => Numbered(number),
            (Is(role), Some(_)) if is_size => Like(role),
            _ => sense,
        }
    }

    /// Whether it is qualified by any word of a list.
    pub fn says(&self, list: &str) -> bool {
        self.family.iter().any(|word| among(list, word))
    }

    /// Whether it says that a position is the centre, and no corner.
    pub fn says_centre(&self) -> bool {
        self.says(CENTRES)
    }

    /// Whether it says that a size is that of the opening itself.
    pub fn says_opening(&self) -> bool {
        self.says(OPENINGS)
    }
}
