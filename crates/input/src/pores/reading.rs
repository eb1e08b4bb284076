//! The steps from a table to its pores, for the whole of it or for each of its groups.

use poreflux_geometry::Pore;
use rayon::prelude::*;

use super::account::{describe_columns, describe_pores, describe_shapes, describe_units};
use super::column::Columns;
use super::frame::Frame;
use super::input::Input;
use super::refusal::Origin;
use super::remarks::Remarks;
use super::stacks::Stacks;
use super::{angles, columns, overlaps, placement, properties, sizes, surface};
use crate::error::{ErrorKind, InputError};
use crate::message::Message;
use crate::options::{Options, Shape};
use crate::table::{Hints, Role, RowGroup, Selection, Source, Table};
use crate::text::counted;

/// The images, nuclei or time points of one table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Groups {
    /// The names of the columns that tell them apart.
    pub columns: Vec<String>,
    /// In order of first appearance.
    pub groups: Vec<Group>,
    /// The warnings about the table as a whole. Each group's own begin with these.
    pub warnings: Vec<Message>,
}

/// The rows of a table that agree in some columns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// What they hold in those columns.
    pub labels: Vec<String>,
    /// Their pores, or why they give none.
    pub input: Result<Input, InputError>,
}

/// Reads the pores of a table.
pub fn read(source: Source, options: &Options) -> Result<Input, InputError> {
    let reading = Reading::open(source, options, &[])?;
    let (columns, _, remarks) = reading.columns()?;
    reading.input(columns, remarks)
}

/// Reads a table once, and gives the pores of each group of rows that agree in the columns `keys`.
/// Each group has its own surface, and a fault in one spoils no other.
pub fn read_groups(
    source: Source,
    options: &Options,
    keys: &[String],
) -> Result<Groups, InputError> {
    if keys.is_empty() {
        return Err(ErrorKind::Settings.of("`group-by` needs a column"));
    }
    let reading = Reading::open(source, options, keys)?;
    let (mut all, groups, mut remarks) = reading.columns()?;
    if groups.len() > 2 && groups.iter().all(|group| group.members.len() == 1) {
        remarks.warn("each group is one row, so `group-by` may name a column that tells pores apart, not images");
    }
    // What one small group could not decide is decided by all.
    angles::settle_units(&reading.table, &mut all, options.angles, &mut remarks)?;
    let parts: Vec<_> = groups
        .iter()
        .map(|group| all.part(&group.members))
        .collect();
    let mut reading = reading;
    let is_curved = |part: &Columns| !part.rows.is_empty() && !surface::is_flat(part);
    if options.shape().is_none() && parts.iter().any(is_curved) {
        reading.options.surface = Some(Shape::Sphere);
    }
    let group = |(RowGroup { labels, fault, .. }, part)| Group {
        labels,
        input: fault.map_or_else(|| reading.input(part, remarks.clone()), Err),
    };
    let name = |&key: &usize| match reading.table.names()[key].text.as_str() {
        "" => format!("column {}", key + 1),
        name => name.into(),
    };
    Ok(Groups {
        columns: reading.selection.keys.iter().map(name).collect(),
        groups: groups.into_par_iter().zip(parts).map(group).collect(),
        warnings: remarks.warnings,
    })
}

/// An open table, and what the caller has said of it.
struct Reading {
    table: Table,
    selection: Selection,
    options: Options,
}

impl Reading {
    fn open(source: Source, options: &Options, keys: &[String]) -> Result<Self, InputError> {
        if options.cell.is_some() && options.shape() == Some(Shape::Sphere) {
            return Err(ErrorKind::Settings
                .of("a lattice lies on a plane. Leave out the settings that describe a sphere"));
        }
        if options.surface == Some(Shape::Plane) && options.gives_sphere() {
            return Err(ErrorKind::Settings
                .of("`surface plane` has no sphere radius or centre. Leave out one or the other"));
        }
        let names = options.columns.iter().map(|(_, name)| name.as_str());
        let hints = Hints {
            names: names
                .filter(|name| name.parse::<usize>().is_err())
                .collect(),
            sheet: options.sheet.as_deref(),
        };
        let table = Table::open(source, &hints)?;
        let reactivity = options
            .columns
            .iter()
            .find(|(role, _)| *role == Role::Reactivity);
        let mut selection = Selection {
            filters: table.filters(&options.filters)?,
            keys: Vec::new(),
            decimal: options.decimal,
            unbounded: reactivity
                .map(|(_, name)| table.column(name, "columns"))
                .transpose()?,
        };
        for key in keys {
            let key = table.column(key.trim(), "group-by")?;
            if !selection.keys.contains(&key) {
                selection.keys.push(key);
            }
        }
        Ok(Self {
            table,
            selection,
            options: options.clone(),
        })
    }

    fn columns(&self) -> Result<(Columns, Vec<RowGroup>, Remarks), InputError> {
        let mut remarks = Remarks {
            file: self.table.file.clone(),
            notes: self.table.notes.clone(),
            ..Remarks::default()
        };
        match columns::of_pores(&self.table, &self.selection, &self.options, &mut remarks) {
            Ok((columns, groups)) => Ok((columns, groups, remarks)),
            Err(error) => Err(error.noting(remarks.warnings)),
        }
    }

    fn input(&self, columns: Columns, mut remarks: Remarks) -> Result<Input, InputError> {
        self.interpret(columns, &mut remarks)
            .map_err(|error| error.noting(remarks.warnings))
    }

    fn interpret(&self, mut columns: Columns, remarks: &mut Remarks) -> Result<Input, InputError> {
        let Self {
            table,
            selection,
            options,
        } = self;
        let stacks = Stacks::find(table, &columns, selection)?;
        columns.apply_unit_column(table)?;
        let taken = describe_columns(table, &columns, options);
        columns.centre_boxes(table)?;
        let angular = columns.get(Role::X).is_none();
        let shape = match angular {
            true => (Shape::Sphere, 0.0),
            false => surface::shape(table, &mut columns, options, remarks)?,
        };
        let mut frame = Frame::of_table(table, &columns, options, remarks)?;
        let radii = sizes::radii(table, &columns, options, &frame)?;

        let placed = match angular {
            true => placement::by_angles(table, &mut columns, options, &frame, remarks),
            false => placement::by_coordinates(&columns, &radii, options, &frame, shape, remarks),
        };
        let placed = placed.inspect_err(|_| stacks.warn(remarks))?;
        frame.origin = placed.origin;
        let pores = placed.centres.into_iter().zip(radii);
        let pores: Vec<Pore> = pores
            .map(|(centre, radius)| Pore::new(centre, radius))
            .collect();
        placement::check_cell(placed.surface, &pores, remarks);
        let areas: Vec<f64> = pores.iter().map(|pore| pore.radius.powi(2)).collect();
        let [reactivities, depths] = properties::read(table, &columns, &frame)?;
        let origin = Origin {
            table,
            columns: &columns,
            frame: &frame,
            stacks: &stacks,
            position_units: placed.position_units,
        };
        let (pores, merged) =
            overlaps::validate(&origin, placed.surface, pores, options.overlaps, remarks)?;
        stacks.warn(remarks);
        let merge =
            |values| properties::merge((table, &columns), values, &areas, merged.as_deref());
        let (reactivities, depths) = (
            reactivities.map(merge).transpose()?,
            depths.map(merge).transpose()?,
        );

        let read = format!(
            "{} of {}",
            counted(columns.rows.len(), "row"),
            table.file.replace('`', "'")
        );
        let mut account = vec![
            ("Read", [&[read], &remarks.notes[..]].concat().join("; ")),
            ("Columns", taken),
            ("Units", describe_units(&columns, &frame)),
            ("Surface", placed.description),
            ("Pores", describe_pores(&pores, &frame)),
        ];
        account.extend(describe_shapes(&columns, &frame, remarks).map(|text| ("Shapes", text)));
        Ok(Input {
            file: table.file.clone(),
            pores,
            frame,
            account: account
                .into_iter()
                .map(|(label, text)| (label.into(), Message::new(text)))
                .collect(),
            warnings: std::mem::take(&mut remarks.warnings),
            doubt: remarks.doubt.take(),
            is_radius_open: remarks.is_radius_open,
            lines: columns.rows.iter().map(|row| row.line).collect(),
            reactivities,
            depths,
            merged,
        })
    }
}
