//! An [`Input`] as plain data, which Python's pickles hold.
//!
//! Users keep those, so no field may change its name or meaning, and a new one needs a default.

use poreflux_geometry::{GeometryError, Lattice, Pore, PoreSet, Surface};
use serde::{Deserialize, Serialize};

use super::frame::Frame;
use super::input::Input;
use super::remarks::Doubt;
use crate::message::Message;

/// The fields of an [`Input`].
#[derive(Serialize, Deserialize)]
pub struct Stored {
    file: String,
    sphere_radius: Option<f64>,
    cell: Option<[[f64; 2]; 2]>,
    /// Each centre and radius.
    pores: Vec<([f64; 3], f64)>,
    si: bool,
    origin: [f64; 3],
    axes: Option<[f64; 3]>,
    size_unit: f64,
    one_unit: bool,
    account: Vec<(String, String)>,
    /// Each with its lines.
    warnings: Vec<(Vec<usize>, String)>,
    doubt: Option<(f64, String)>,
    is_radius_open: bool,
    /// `None` for a pore that absorbs.
    reactivities: Option<Vec<Option<f64>>>,
    depths: Option<Vec<f64>>,
    lines: Vec<usize>,
    merged: Option<Vec<Vec<usize>>>,
}

impl From<Input> for Stored {
    fn from(input: Input) -> Self {
        let Input {
            file,
            pores,
            frame,
            account,
            warnings,
            doubt,
            is_radius_open,
            reactivities,
            depths,
            lines,
            merged,
        } = input;
        let Frame {
            si,
            origin,
            axes,
            size_unit,
            one_unit,
        } = frame;
        let (sphere_radius, cell) = match pores.surface() {
            Surface::Sphere { radius } => (Some(radius), None),
            Surface::Periodic(lattice) => (None, Some(lattice.vectors())),
            _ => (None, None),
        };
        let finite = |speeds: Vec<f64>| {
            speeds
                .into_iter()
                .map(|speed| speed.is_finite().then_some(speed))
                .collect()
        };
        Self {
            file,
            sphere_radius,
            cell,
            pores: pores
                .pores()
                .iter()
                .map(|pore| (pore.centre, pore.radius))
                .collect(),
            si,
            origin,
            axes,
            size_unit,
            one_unit,
            account: account
                .into_iter()
                .map(|(label, message)| (label, message.text().into()))
                .collect(),
            warnings: warnings
                .iter()
                .map(|message| (message.lines().into(), message.text().into()))
                .collect(),
            doubt: doubt.map(|doubt| (doubt.size, doubt.cause)),
            is_radius_open,
            reactivities: reactivities.map(finite),
            depths,
            lines,
            merged,
        }
    }
}

impl TryFrom<Stored> for Input {
    type Error = GeometryError;

    fn try_from(stored: Stored) -> Result<Self, GeometryError> {
        let Stored {
            file,
            sphere_radius,
            cell,
            pores,
            si,
            origin,
            axes,
            size_unit,
            one_unit,
            account,
            warnings,
            doubt,
            is_radius_open,
            reactivities,
            depths,
            lines,
            merged,
        } = stored;
        let surface = match (sphere_radius, cell) {
            (Some(radius), _) => Surface::Sphere { radius },
            (_, Some([a, b])) => Surface::Periodic(Lattice::new(a, b)?),
            _ => Surface::Plane,
        };
        let pores = pores
            .into_iter()
            .map(|(centre, radius)| Pore::new(centre, radius));
        let infinite = |speeds: Vec<Option<f64>>| {
            speeds
                .into_iter()
                .map(|speed| speed.unwrap_or(f64::INFINITY))
                .collect()
        };
        Ok(Self {
            pores: PoreSet::new(surface, pores.collect())?,
            frame: Frame {
                si,
                origin,
                axes,
                size_unit,
                one_unit,
            },
            account: account
                .into_iter()
                .map(|(label, text)| (label, Message::new(text)))
                .collect(),
            warnings: warnings
                .into_iter()
                .map(|(lines, text)| Message::at(&file, &lines, text))
                .collect(),
            file,
            doubt: doubt.map(|(size, cause)| Doubt { size, cause }),
            is_radius_open,
            reactivities: reactivities.map(infinite),
            depths,
            lines,
            merged,
        })
    }
}
