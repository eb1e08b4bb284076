//! Pores ready to solve, and where they came from.

use poreflux_geometry::PoreSet;

use super::account::describe_pores;
use super::frame::Frame;
use super::remarks::Doubt;
use super::sets::Membership;
use crate::message::Message;
use crate::name::{Form, TableName};

/// Pores ready to solve, and where they came from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// How messages name the file.
    pub file: String,
    /// In metres if `frame.si`, and with the origin moved to `frame.origin`.
    pub pores: PoreSet,
    /// The units and the origin.
    pub frame: Frame,
    /// Labelled lines that say what was read: the rows, the columns, the units and the surface.
    pub account: Vec<(String, Message)>,
    /// Rows that were left out, pores that were changed, and readings that could be wrong.
    pub warnings: Vec<Message>,
    /// The largest liberty that was taken with the geometry.
    pub doubt: Option<Doubt>,
    /// Whether the sphere was fitted to centres that are too nearly flat to fix its radius. Their
    /// flux is then within the doubt, but results about the whole sphere mean nothing.
    pub is_radius_open: bool,
    /// The sets that the pores belong to, if a column was named for them.
    pub sets: Option<Membership>,
    /// Each pore's distance outside the sphere before it was projected, where the centres scatter about one.
    pub residuals: Vec<f64>,
    /// The role, the label and the number of each unused column that is named like a property.
    #[doc(hidden)]
    pub unused: Vec<(String, String, usize)>,
    /// Where the table came from.
    pub(super) form: Form,
    /// How many of the image's pores `where` left out.
    pub(super) thinned: usize,
    /// Each pore's reactivity, depth and thickness, if a column was named for them.
    pub(crate) reactivities: Option<Vec<f64>>,
    pub(crate) depths: Option<Vec<f64>>,
    pub(crate) thicknesses: Option<Vec<f64>>,
    /// The line of each row that was read.
    pub(super) lines: Vec<usize>,
    /// For each pore, the rows that it stands for, if merging was asked for.
    pub(super) merged: Option<Vec<Vec<usize>>>,
}

impl Input {
    /// Pores that come from no table. Messages call them `name`, and `surface` describes theirs.
    #[doc(hidden)]
    pub fn generated(name: &str, pores: PoreSet, frame: Frame, surface: Option<&str>) -> Self {
        let described = Message::new(describe_pores(&pores, &frame));
        let surface = surface.map(|text| ("Surface".into(), Message::new(text)));
        Self {
            file: name.into(),
            form: Form::File,
            account: surface
                .into_iter()
                .chain([("Pores".into(), described)])
                .collect(),
            pores,
            frame,
            warnings: Vec::new(),
            doubt: None,
            is_radius_open: false,
            reactivities: None,
            depths: None,
            thicknesses: None,
            sets: None,
            residuals: Vec::new(),
            unused: Vec::new(),
            thinned: 0,
            lines: Vec::new(),
            merged: None,
        }
    }

    /// How messages name its table and count its rows.
    #[doc(hidden)]
    pub fn table_name(&self) -> TableName {
        TableName::new(&self.file, self.form)
    }

    /// The lines of the file that a pore stands for.
    pub fn lines_of(&self, pore: usize) -> Vec<usize> {
        match self.merged.as_ref().and_then(|merged| merged.get(pore)) {
            Some(rows) => rows.iter().map(|&row| self.lines[row]).collect(),
            None if self.is_merged() => Vec::new(),
            None => self.lines.get(pore).copied().into_iter().collect(),
        }
    }

    /// Whether overlapping pores were to be merged, so that a pore may stand for several lines.
    #[doc(hidden)]
    pub fn is_merged(&self) -> bool {
        self.merged.is_some()
    }
}
