//! The steps from a table to its pores, for the whole of it or for each of its groups.

use poreflux_geometry::{Pore, Surface};
use rayon::prelude::*;

use super::account::{describe_columns, describe_pores, describe_shapes, describe_units};
use super::audit::{self, Evidence};
use super::column::{Column, Columns, Ground};
use super::frame::Frame;
use super::input::Input;
use super::overlaps::Outlines;
use super::refusal::Origin;
use super::remarks::{Remarks, refuse_doubts};
use super::stacks::Stacks;
use super::{
    angles, choice, corners, ellipses, overlaps, placement, properties, residuals, sets, sizes,
    surface, unnamed,
};
use crate::error::{ErrorKind, InputError};
use crate::message::{DoubtKind, Message};
use crate::options::{Options, Shape};
use crate::table::{Hints, Role, RowGroup, Selection, Sense, Source, Table};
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
    let (reading, columns, _, remarks) = Reading::open(source, options, &[])?;
    reading.input(columns, remarks)
}

/// Reads a table once, and gives the pores of each group of rows that agree in the columns `keys`.
/// Each group reads as its rows alone would, and a fault in one spoils no other.
pub fn read_groups(
    source: Source,
    options: &Options,
    keys: &[String],
) -> Result<Groups, InputError> {
    if keys.is_empty() {
        return Err(ErrorKind::Settings.of("`group-by` needs a column"));
    }
    let (reading, all, groups, mut remarks) = Reading::open(source, options, keys)?;
    if groups.len() > 2 && groups.iter().all(|group| group.members.len() == 1) {
        remarks.doubt(DoubtKind::Rows, "each group is one row, so `group-by` may name a column that tells pores apart, not images");
    }
    let group = |RowGroup {
                     labels,
                     members,
                     thinned,
                     fault,
                 }| Group {
        labels,
        input: fault.map_or_else(
            || reading.input(all.part(&members, thinned), remarks.clone()),
            Err,
        ),
    };
    let name = |&key: &usize| match reading.table.names()[key].text.as_str() {
        "" => format!("column {}", key + 1),
        name => name.into(),
    };
    Ok(Groups {
        columns: reading.selection.keys.iter().map(name).collect(),
        groups: groups.into_par_iter().map(group).collect(),
        warnings: remarks.warnings,
    })
}

/// An open table, and what the caller has said of it.
struct Reading<'a> {
    table: Table,
    selection: Selection,
    options: &'a Options,
}

impl<'a> Reading<'a> {
    /// Opens a table, and reads the columns that its names and the settings point to.
    fn open(
        source: Source,
        options: &'a Options,
        keys: &[String],
    ) -> Result<(Self, Columns, Vec<RowGroup>, Remarks), InputError> {
        options.check()?;
        let names = options
            .columns
            .iter()
            .flat_map(|(_, text)| [text, choice::parts(text).1]);
        let hints = Hints {
            is_record: false,
            names: names
                .filter(|name| name.parse::<usize>().is_err())
                .collect(),
            sheet: options.sheet.as_deref(),
        };
        let table = Table::open(source, &hints)?;
        let mut selection = Selection {
            filters: table.filters(&options.filters)?,
            sets: options
                .sets
                .as_ref()
                .map(|name| table.column(name.trim(), "sets"))
                .transpose()?,
            decimal: options.decimal,
            ..Selection::default()
        };
        for key in keys {
            let key = table.column(key.trim(), "group-by")?;
            if !selection.keys.contains(&key) {
                selection.keys.push(key);
            }
        }
        let chosen = choice::of_pores(&table, &selection, options)?;
        let reactivity = chosen.iter().find(|column| column.role == Role::Reactivity);
        selection.unbounded = reactivity.map(|column| column.index);
        let numbered = options
            .columns
            .iter()
            .filter(|(_, text)| choice::parts(text).1.parse::<usize>().is_ok());
        let by_number = numbered.count() >= chosen.len();
        let mut remarks = Remarks::new(&table.file);
        remarks.notes.clone_from(&table.notes);
        match Columns::read(&table, chosen, &selection, by_number, &mut remarks) {
            Ok((columns, groups)) => Ok((
                Self {
                    table,
                    selection,
                    options,
                },
                columns,
                groups,
                remarks,
            )),
            Err(error) => Err(error.noting(remarks.warnings)),
        }
    }

    fn input(&self, columns: Columns, mut remarks: Remarks) -> Result<Input, InputError> {
        let input = self.interpret(columns, &mut remarks);
        let input = input.map_err(|error| error.noting(remarks.warnings))?;
        if self.options.strict {
            refuse_doubts(&input.warnings)?;
        }
        Ok(input)
    }

    fn interpret(&self, mut columns: Columns, remarks: &mut Remarks) -> Result<Input, InputError> {
        let Self {
            table,
            selection,
            options,
        } = self;
        match (columns.taken[0].ground, table.header_line()) {
            (Ground::Guess, None) => unnamed::settle(table, &mut columns, options, remarks)?,
            (Ground::Guess, Some(_)) => angles::tell_apart(table, &mut columns, remarks)?,
            _ => {}
        }
        columns.apply_unit_column(table)?;
        let chosen: Vec<Column> = columns
            .taken
            .iter()
            .map(|own| own.with(own.role, [].into_iter()))
            .collect();
        corners::examine(&mut columns, options, remarks);
        let are_boxes = sizes::simplify(table, &mut columns, options)?;
        let stacks = Stacks::find(table, &columns, selection)?;
        let angular = columns.get(Role::X).is_none();
        let shape = match angular {
            true => (Shape::Sphere, 0.0),
            false => surface::shape(table, &mut columns, options, remarks)?,
        };
        if shape.0 == Shape::Sphere && options.wants_ellipses() {
            return Err(table.header_error(ErrorKind::Surface, "`shape ellipse`, `aspect` and `rotation` are for a plane, but these pores lie on a sphere, where only discs are solved. Leave them out, or give `surface plane` for a flat sample"));
        }
        let mut frame = Frame::of_table(table, &columns, options, remarks)?;
        let radii = sizes::radii(table, &columns, options, &frame)?;

        let evidence = Evidence::new(table, (&chosen, &columns), options, (&frame, &radii));
        audit::run(&evidence, remarks);
        let (ellipses, shapes) = match options.wants_ellipses() {
            true => {
                let (ellipses, directions) = ellipses::read(&evidence, &radii, are_boxes, remarks)?;
                (Some(ellipses), Some(format!("ellipses; {directions}")))
            }
            false => (None, describe_shapes(&evidence, are_boxes, remarks)),
        };
        let mention = |role: &Role| {
            let column = evidence.find(Sense::Is(*role))?;
            Some((role.name().into(), table.label(column), column + 1))
        };
        let unused = Role::PROPERTIES.iter().filter_map(mention).collect();

        let placed = match angular {
            true => placement::by_angles(table, &mut columns, options, &frame, remarks),
            false => placement::by_coordinates(&columns, &radii, options, &frame, shape, remarks),
        };
        let placed = placed.inspect_err(|_| stacks.warn(remarks))?;
        frame.origin = placed.origin;
        let pores = placed.centres.into_iter().zip(radii.iter().copied());
        let pores: Vec<Pore> = pores
            .map(|(centre, radius)| Pore::new(centre, radius))
            .collect();
        placement::check_cell(placed.surface, &pores, columns.thinned, remarks);
        let properties = properties::read(table, &columns, &frame)?;
        let origin = Origin {
            table,
            columns: &columns,
            frame: &frame,
            stacks: &stacks,
            can_merge: !options.wants_ellipses(),
            position_units: placed.position_units,
        };
        let outlines = Outlines::new(pores, ellipses);
        let (pores, merged) = overlaps::validate(
            &origin,
            placed.surface,
            &outlines,
            options.overlaps,
            remarks,
        )?;
        stacks.warn(remarks);
        let merge =
            |values| properties::merge((table, &columns), values, &radii, merged.as_deref());
        let [reactivities, depths, thicknesses] =
            properties.map(|values| values.map(merge).transpose());

        let read = format!(
            "{} of {}",
            counted(columns.rows.len(), "row"),
            table.file.as_str().replace('`', "'")
        );
        let mut account = vec![
            ("Read", [&[read], &remarks.notes[..]].concat().join("; ")),
            ("Columns", describe_columns(table, &chosen, options)),
            ("Units", describe_units(&columns, &frame, table.file.form())),
            ("Surface", placed.description),
            ("Pores", describe_pores(&pores, &frame)),
        ];
        account.extend(shapes.map(|text| ("Shapes", text)));
        if let (Surface::Sphere { radius }, false) = (placed.surface, placed.residuals.is_empty()) {
            let outliers =
                residuals::describe(&placed.residuals, radius, (&table.file, &columns), &frame);
            account.extend(outliers.map(|text| ("Outliers", text)));
        }
        let mean = |rows: &Vec<usize>| {
            Some(
                rows.iter()
                    .map(|&row| placed.residuals.get(row))
                    .sum::<Option<f64>>()?
                    / rows.len() as f64,
            )
        };
        let of_merged = merged
            .as_ref()
            .map(|all| all.iter().filter_map(mean).collect());
        let sets = selection
            .sets
            .map(|column| sets::read(table, &columns, column, merged.as_deref()));
        Ok(Input {
            sets: sets.transpose()?,
            residuals: of_merged.unwrap_or(placed.residuals),
            file: table.file.to_string(),
            form: table.file.form(),
            pores,
            frame,
            account: account
                .into_iter()
                .map(|(label, text)| (label.into(), Message::new(text)))
                .collect(),
            warnings: std::mem::take(&mut remarks.warnings),
            doubt: remarks.liberty.take(),
            is_radius_open: remarks.is_radius_open,
            lines: columns.rows.iter().map(|row| row.line).collect(),
            unused,
            thinned: columns.thinned,
            reactivities: reactivities?,
            depths: depths?,
            thicknesses: thicknesses?,
            merged,
        })
    }
}
