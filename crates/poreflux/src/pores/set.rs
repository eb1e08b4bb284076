//! A valid set of pores, with its units and the account of its reading.

use std::sync::Arc;

use poreflux_geometry::{Ellipse, PoreSet, Surface};
use poreflux_input::text::counted;
use poreflux_input::units::Quantity;
use poreflux_input::{Form, Input, Membership, PoreShape, Stored};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::csv;
use crate::error::Error;
use crate::place::Place;
use crate::settings::{Cell, Setting, sentence};
use crate::warning::Warning;

/// Pores on a plane, a sphere or a periodic plane, of which no two overlap.
///
/// They come from [`read`](Self::read), a [`Layout`](crate::Layout) or a
/// [`RegularLattice`](crate::RegularLattice), and never change. A clone is cheap. Displayed, they say
/// what was read. What they serialise to opens in every later release.
#[derive(Clone, Debug)]
pub struct Pores {
    pub(crate) input: Arc<Input>,
    /// Of the settings that made them.
    slips: Vec<Warning>,
}

impl Pores {
    pub(super) fn new(input: Input, slips: Vec<Warning>) -> Self {
        Self {
            input: Arc::new(input),
            slips,
        }
    }

    /// The number of pores, which is never zero.
    #[expect(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.input.pores.len()
    }

    /// Whether lengths are in metres, and all results in SI. Otherwise they are bare numbers.
    pub fn has_units(&self) -> bool {
        self.input.frame.si
    }

    /// The surface, with a sphere's radius or a periodic plane's cell.
    pub fn surface(&self) -> Surface {
        self.input.pores.surface()
    }

    /// Each pore's centre in the table's coordinates, after any projection or merge.
    pub fn centres(&self) -> impl ExactSizeIterator<Item = [f64; 3]> {
        (0..self.len()).map(|pore| self.centre(pore))
    }

    fn centre(&self, pore: usize) -> [f64; 3] {
        let centre = self.input.pores.pores()[pore].centre;
        [0, 1, 2].map(|axis| centre[axis] + self.input.frame.origin[axis])
    }

    /// Whether they are discs or ellipses.
    pub fn shape(&self) -> PoreShape {
        self.ellipses()
            .map_or(PoreShape::Disc, |_| PoreShape::Ellipse)
    }

    /// Their outlines, after any shrinking, if they were read or made as ellipses.
    pub fn ellipses(&self) -> Option<&[Ellipse]> {
        self.input.pores.ellipses()
    }

    /// Each pore's radius, after any shrinking or merge. On a sphere it is the chord, and for an
    /// ellipse that of the disc of its area.
    pub fn radii(&self) -> impl ExactSizeIterator<Item = f64> {
        self.input.pores.pores().iter().map(|pore| pore.radius)
    }

    /// The pores as the lower crates take them: about the sphere's centre, or on the plane z = 0.
    pub fn set(&self) -> &PoreSet {
        &self.input.pores
    }

    /// Where a pore came from: a file's line from 1, or a row in memory from 0. After a merge there
    /// are several, and a layout's pores have none.
    pub fn rows_of(&self, pore: usize) -> Vec<usize> {
        let table = self.input.table_name();
        let lines = self.input.lines_of(pore).into_iter();
        lines.map(|line| table.row(line)).collect()
    }

    /// What was changed or left out in reading, and what could have been meant otherwise.
    pub fn warnings(&self) -> Vec<Warning> {
        let of_table = self.input.warnings.iter().cloned().map(Warning::Reading);
        of_table.chain(self.slips.iter().cloned()).collect()
    }

    /// The named sets that they belong to, if any.
    pub fn sets(&self) -> Option<&Membership> {
        self.input.sets.as_ref()
    }

    /// The same pores in named sets, with a label for each. `solve`, `field` and `escape` then give results by set.
    pub fn with_sets(&self, labels: &[impl AsRef<str>]) -> Result<Self, Error> {
        if labels.len() != self.len() {
            let counts = format!(
                " has {}, but there are {}. Give each its label",
                counted(labels.len(), "label"),
                counted(self.len(), "pore")
            );
            return Err(sentence![Setting::Sets, counts].into());
        }
        let mut input = Input::clone(&self.input);
        let sets = Membership::new(labels).map_err(|(pore, cause)| {
            sentence![Setting::Sets, format!(", at index {pore}: {cause}")]
        });
        input.sets = Some(sets?);
        Ok(Self::new(input, self.slips.clone()))
    }

    /// The same pores of a plane, repeated by the two vectors of a cell.
    pub fn repeated(&self, cell: &Cell) -> Result<Self, Error> {
        let input = Input::clone(&self.input).repeated(cell.value)?;
        Ok(Self::new(input, self.slips.clone()))
    }

    /// The centres and sizes as CSV, with digits enough to read them back exactly. It holds no cell,
    /// and no reactivity, depth or thickness.
    pub fn to_csv(&self) -> Vec<u8> {
        let unit = if self.has_units() { " [m]" } else { "" };
        let names = self.geometry_names().iter();
        let header: Vec<_> = names
            .map(|&name| {
                if name == "rotation" {
                    name.into()
                } else {
                    format!("{name}{unit}")
                }
            })
            .collect();
        csv::table(&header, self.len(), |pore, text| {
            csv::push_numbers(text, self.geometry(pore))
        })
    }

    /// The names of the columns that place and size a pore.
    pub(crate) fn geometry_names(&self) -> &'static [&'static str] {
        match self.surface() {
            Surface::Sphere { .. } => &["x", "y", "z", "radius"],
            _ if self.ellipses().is_some() => &["x", "y", "semi_major", "semi_minor", "rotation"],
            _ => &["x", "y", "radius"],
        }
    }

    /// One pore's values in those columns.
    pub(crate) fn geometry(&self, pore: usize) -> impl Iterator<Item = f64> {
        let [x, y, z] = self.centre(pore);
        let [long, short] = self.input.pores.semi_axes(pore);
        let values = match (self.surface(), self.ellipses()) {
            (Surface::Sphere { .. }, _) => [x, y, z, long, f64::NAN],
            (_, ellipses) => [
                x,
                y,
                long,
                short,
                ellipses.map_or(f64::NAN, |all| all[pore].rotation),
            ],
        };
        values.into_iter().take(self.geometry_names().len())
    }

    /// That of their sphere.
    pub(crate) fn volume(&self) -> Option<f64> {
        match self.surface() {
            Surface::Sphere { radius } => Some(4.0 / 3.0 * std::f64::consts::PI * radius.powi(3)),
            _ => None,
        }
    }

    pub(crate) fn place(&self) -> Place {
        Place::of_pores(&self.input, &[])
    }
}

/// For the Python package.
#[doc(hidden)]
impl Pores {
    /// Its table's name and form.
    pub fn origin(&self) -> (&str, Form) {
        (&self.input.file, self.input.table_name().form())
    }

    /// The length of a bare 1 along each axis, if the table settles it.
    pub fn bare_units(&self) -> Option<[f64; 3]> {
        let mut frame = self.input.frame.clone();
        frame.origin = [0.0; 3];
        frame.point([Quantity::Bare(1.0); 3], "").ok()
    }

    /// For a caller that has given those warnings itself.
    pub fn without_case_slips(self) -> Self {
        Self {
            slips: Vec::new(),
            ..self
        }
    }
}

impl Serialize for Pores {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored::from(Input::clone(&self.input)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Pores {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let input = Input::try_from(Stored::deserialize(deserializer)?);
        Ok(Self::new(
            input.map_err(serde::de::Error::custom)?,
            Vec::new(),
        ))
    }
}
