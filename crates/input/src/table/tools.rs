//! The programs whose names mean something of their own, and lists of numbered coordinates.

use super::meaning::{Meaning, Plainness, Sense};
use super::names::Name;
use super::role::Role;

/// A program, known by its columns. They are named by their words run together, without the unit.
#[derive(Debug)]
pub struct Tool {
    pub name: &'static str,
    /// The columns that must all be there. `a|b` is either, and `!a` must be absent.
    marks: &'static str,
    /// Each `column=name` gives a column's clean name, and `column=` says that it plays no role.
    /// A star stands for any ending, and the first entry that fits counts.
    columns: &'static str,
    /// What its `area` is, if that is not the pore's.
    pub area: &'static str,
}

const fn tool(
    name: &'static str,
    marks: &'static str,
    columns: &'static str,
    area: &'static str,
) -> Tool {
    Tool {
        name,
        marks,
        columns,
        area,
    }
}

#[rustfmt::skip]
const TOOLS: &[Tool] = &[
    tool("ImageJ", "bx by width height", "bx=xmin by=ymin", ""),
    tool("ImageJ", "area perim|xstart|feretangle", "perim= xstart= ystart=", ""),
    tool("ImageJ's ROI Manager", "name type x y width height points|lwidth", "x=xmin y=ymin", ""),
    tool("TrackMate", "positionx positiony ellipsemajor ellipseminor",
        "ellipsemajor=semi_major ellipseminor=semi_minor ellipsex0= ellipsey0= perimeter=", ""),
    tool("MorphoLibJ", "ellipseradius1 ellipseradius2",
        "ellipseradius1=semi_major ellipseradius2=semi_minor inscr* geod* obox* perimeter=", ""),
    tool("MorphoLibJ", "centroidx ellipsecenterx", "ellipsecenter*", ""),
    tool("ilastik", "centeroftheobject0 predictedclass|labelimageoid|objectid",
        "size=area diameter= radii* bounding* convex* defect* object* average* length* skeleton*", ""),
    tool("CellProfiler", "centerx centery locationcenterx", "locationcenterx= locationcentery=", ""),
    tool("CellProfiler", "objectnumber|numberobjectnumber centerx|locationcenterx",
        "maximumradius= perimeter= mean* median* neighbors*", ""),
    tool("scikit-image", "bbox0 bbox1 bbox2 bbox3 !bbox4", "bbox0=ymin bbox1=xmin bbox2=ymax bbox3=xmax", ""),
    tool("scikit-image", "centroid0 centroid1", "perimeter* feret*", ""),
    tool("scikit-image", "centroid0 centroid2", "", "a volume"),
    tool("MATLAB", "centroid1 centroid3", "", "a volume"),
    tool("Imaris", "positionx positionz volume|sphericity|category|collection", "", "a closed surface's"),
    tool("RELION", "coordinatex|centeredcoordinatex originx|originy", "originx=x_shift originy=y_shift originz=z_shift", ""),
    tool("BESA", "site theta phi", "theta=colatitude phi=longitude", ""),
    tool("a table of localisations", "area photons|photon|bkgstd|uncertainty|precision|psf|lpx|xc bg|background|bkgstd|sigma|psf|lpx",
        "", "an intensity"),
    tool("a table of colours", "r g b", "r=", ""),
];

/// Gives the names the meanings that they have among each other, and returns the tools that fit.
pub fn settle(names: &mut [Name]) -> Vec<&'static Tool> {
    let keys: Vec<String> = names.iter().map(|name| name.words.concat()).collect();
    let has = |key: &str| keys.iter().any(|own| own == key);
    let holds = |mark: &str| {
        mark.strip_prefix('!')
            .map_or_else(|| mark.split('|').any(has), |key| !has(key))
    };
    let tools: Vec<_> = TOOLS
        .iter()
        .filter(|tool| tool.marks.split(' ').all(holds))
        .collect();
    number_axes(names);
    for (name, key) in names.iter_mut().zip(&keys) {
        let clean = |entry: &'static str| match entry.split_once('=') {
            Some((column, clean)) => (column == key).then_some(clean),
            None => key.starts_with(entry.strip_suffix('*')?).then_some(""),
        };
        match tools
            .iter()
            .flat_map(|tool| tool.columns.split(' '))
            .find_map(clean)
        {
            Some("") => name.meaning.sense = Sense::Other,
            Some(clean) => name.meaning = Name::new(clean).meaning,
            None => {}
        }
    }
    tools
}

/// Makes `axis-0`, `axis-1` and the like x, y and z. In `x1`, `y1` the number is no axis.
fn number_axes(names: &mut [Name]) {
    let numbered = |name: &Name| match name.sense() {
        Sense::Numbered(number) => Some((name.words[..name.words.len() - 1].concat(), number)),
        _ => None,
    };
    let all: Vec<_> = names.iter().map(numbered).collect();
    let has_y = names.iter().any(|name| name.role() == Some(Role::Y));
    for (name, own) in names.iter_mut().zip(&all) {
        let Some((stem, number)) = own else { continue };
        let siblings = || {
            all.iter()
                .flatten()
                .filter(|other| other.0 == *stem)
                .map(|other| other.1)
        };
        let first = siblings().min().unwrap_or(0);
        let count = siblings().count();
        // Python's images count their axes from 0 and end with x. MATLAB, ParaView and ilastik begin with x.
        let ends_with_x = first == 0 && !name.mentions("x points object");
        if name.mentions("x") && has_y {
            name.meaning.sense = Sense::Is(Role::X);
        } else if first <= 1 && count > 1 && siblings().max() == Some(first + count - 1) {
            let place = if ends_with_x {
                count - 1 - number
            } else {
                number - first
            };
            name.meaning = Meaning {
                sense: Role::AXES
                    .get(place)
                    .map_or(Sense::Level, |axis| Sense::Is(*axis)),
                plainness: Plainness::OfThing,
                family: vec![stem.clone(), "centre".into()],
                unread: Vec::new(),
            };
        }
    }
}
