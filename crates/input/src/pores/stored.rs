//! An [`Input`] as plain data, which Python's pickles hold.
//!
//! Users keep those, so no field may change its name or meaning, and a new one needs a default.

use poreflux_geometry::{Ellipse, GeometryError, Lattice, Pore, PoreSet, Surface};
use serde::{Deserialize, Serialize};

use super::frame::Frame;
use super::input::Input;
use super::remarks::Doubt;
use super::sets::Membership;
use crate::message::{DoubtKind, Message};
use crate::name::{Form, TableName};

/// The fields of an [`Input`].
#[derive(Serialize, Deserialize)]
pub struct Stored {
    file: String,
    sphere_radius: Option<f64>,
    cell: Option<[[f64; 2]; 2]>,
    /// Each centre and radius. Beside ellipses it is empty, so that a release without them finds no pores.
    pores: Vec<([f64; 3], f64)>,
    /// Each centre, pair of semi-axes and rotation.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    ellipses: Vec<([f64; 2], [f64; 2], f64)>,
    #[serde(flatten)]
    frame: Frame,
    account: Vec<(String, String)>,
    /// Each with its lines.
    warnings: Vec<(Vec<usize>, String)>,
    /// What each of those leaves open.
    #[serde(default)]
    doubts: Vec<Option<DoubtKind>>,
    doubt: Option<(f64, String)>,
    is_radius_open: bool,
    /// `None` for a pore that absorbs.
    reactivities: Option<Vec<Option<f64>>>,
    depths: Option<Vec<f64>>,
    #[serde(default)]
    thicknesses: Option<Vec<f64>>,
    #[serde(default)]
    unused: Vec<(String, String, usize)>,
    #[serde(default)]
    thinned: usize,
    #[serde(default)]
    form: Option<Form>,
    #[serde(default)]
    sets: Option<Membership>,
    #[serde(default)]
    residuals: Vec<f64>,
    lines: Vec<usize>,
    merged: Option<Vec<Vec<usize>>>,
}

impl Stored {
    /// Whether each list has a value for each pore, and each merged row is one that was read.
    fn is_consistent(&self) -> bool {
        let counts = [
            self.reactivities.as_ref().map(Vec::len),
            self.depths.as_ref().map(Vec::len),
            self.thicknesses.as_ref().map(Vec::len),
            self.merged.as_ref().map(Vec::len),
            self.sets.as_ref().map(|sets| sets.of_pore.len()),
            Some(self.residuals.len()).filter(|count| *count > 0),
        ];
        let mut rows = self.merged.iter().flatten().flatten();
        counts
            .into_iter()
            .flatten()
            .all(|count| count == self.pores.len() + self.ellipses.len())
            && self.sets.iter().all(Membership::is_consistent)
            && rows.all(|&row| row < self.lines.len())
    }
}

impl From<Input> for Stored {
    fn from(input: Input) -> Self {
        let (sphere_radius, cell) = match input.pores.surface() {
            Surface::Sphere { radius } => (Some(radius), None),
            Surface::Periodic(lattice) => (None, Some(lattice.vectors())),
            _ => (None, None),
        };
        let ellipses = input.pores.ellipses().unwrap_or_default().iter();
        let pores = input.pores.pores().iter().skip(ellipses.len());
        let account = input.account.into_iter();
        let warnings = input.warnings.iter();
        let finite = |speed: f64| speed.is_finite().then_some(speed);
        Self {
            file: input.file,
            sphere_radius,
            cell,
            pores: pores.map(|pore| (pore.centre, pore.radius)).collect(),
            ellipses: ellipses
                .map(|own| (own.centre, [own.semi_major, own.semi_minor], own.rotation))
                .collect(),
            frame: input.frame,
            account: account
                .map(|(label, line)| (label, line.text().into()))
                .collect(),
            warnings: warnings
                .map(|own| (own.lines().into(), own.text().into()))
                .collect(),
            doubts: input.warnings.iter().map(Message::doubt).collect(),
            doubt: input.doubt.map(|doubt| (doubt.size, doubt.cause)),
            is_radius_open: input.is_radius_open,
            reactivities: input
                .reactivities
                .map(|all| all.into_iter().map(finite).collect()),
            depths: input.depths,
            thicknesses: input.thicknesses,
            unused: input.unused,
            thinned: input.thinned,
            form: Some(input.form),
            sets: input.sets,
            residuals: input.residuals,
            lines: input.lines,
            merged: input.merged,
        }
    }
}

impl TryFrom<Stored> for Input {
    type Error = String;

    fn try_from(stored: Stored) -> Result<Self, String> {
        if !stored.is_consistent() {
            return Err("their lists differ in length".into());
        }
        let invalid = |error: GeometryError| error.to_string();
        let mut doubts = stored.doubts.into_iter();
        let surface = match (stored.sphere_radius, stored.cell) {
            (Some(radius), _) => Surface::Sphere { radius },
            (_, Some([a, b])) => Surface::Periodic(Lattice::new(a, b).map_err(invalid)?),
            _ => Surface::Plane,
        };
        let pores = stored
            .pores
            .iter()
            .map(|&(centre, radius)| Pore::new(centre, radius));
        let ellipses = stored
            .ellipses
            .iter()
            .map(|&(centre, semi_axes, rotation)| Ellipse::new(centre, semi_axes, rotation));
        let pores = match ellipses.len() {
            0 => PoreSet::new(surface, pores.collect()),
            _ => PoreSet::of_ellipses(surface, ellipses.collect()),
        };
        let account = stored.account.into_iter();
        let warnings = stored.warnings.into_iter();
        let infinite = |speed: Option<f64>| speed.unwrap_or(f64::INFINITY);
        // Before the form was stored, the Python package gave tables in memory these names.
        let form = stored.form.unwrap_or(match stored.file.as_str() {
            "<arrays>" => Form::Array,
            "<frame>" | "<layout>" => Form::Columns,
            _ => Form::File,
        });
        let table = TableName::new(&stored.file, form);
        Ok(Self {
            pores: pores.map_err(invalid)?,
            frame: stored.frame,
            account: account
                .map(|(label, text)| (label, Message::new(text)))
                .collect(),
            warnings: warnings
                .map(|(lines, text)| {
                    Message::at(&table, &lines, text).doubting(doubts.next().flatten())
                })
                .collect(),
            file: stored.file,
            doubt: stored.doubt.map(|(size, cause)| Doubt { size, cause }),
            is_radius_open: stored.is_radius_open,
            reactivities: stored
                .reactivities
                .map(|all| all.into_iter().map(infinite).collect()),
            depths: stored.depths,
            thicknesses: stored.thicknesses,
            unused: stored.unused,
            thinned: stored.thinned,
            form,
            sets: stored.sets,
            residuals: stored.residuals,
            lines: stored.lines,
            merged: stored.merged,
        })
    }
}
