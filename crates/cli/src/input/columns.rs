//! Which columns hold the positions and sizes, going by `--columns` and the header.

use super::flags::{InputArgs, Shape};
use super::{Remarks, angles, unnamed};
use crate::error::Failure;
use crate::table::{Decimal, Filter, Numbers, Role, Table};
use crate::units::Unit;
use crate::wording::{listed, quoted};

/// One column, read.
#[derive(Debug)]
pub struct Column {
    pub role: Role,
    /// Its place in the table.
    pub index: usize,
    pub unit: Option<Unit>,
    pub values: Vec<f64>,
}

/// The columns that were taken from a table.
#[derive(Debug)]
pub struct Columns {
    pub taken: Vec<Column>,
    /// The line of each row.
    pub lines: Vec<usize>,
    pub decimal: Decimal,
}

impl Columns {
    /// The column in a role.
    pub fn get(&self, role: Role) -> Option<&Column> {
        self.taken.iter().find(|column| column.role == role)
    }

    /// The columns in any of these roles, in the roles' order.
    pub fn among(&self, roles: [Role; 3]) -> impl Iterator<Item = &Column> {
        roles.into_iter().filter_map(|role| self.get(role))
    }

    /// The column of sizes.
    pub fn size(&self) -> Option<&Column> {
        self.among(Role::SIZES).next()
    }
}

type Choice = Vec<(Role, usize)>;

/// Reads the position, and the size unless `--radius` gives it.
pub fn of_pores(
    table: &Table,
    args: &InputArgs,
    remarks: &mut Remarks,
) -> Result<Columns, Failure> {
    let filters = filters(table, args)?;
    let mut choice = given(table, args)?;
    let read = |indices: &[usize]| table.numbers(indices, &filters, args.decimal);

    let has_position = choice.iter().any(|(role, _)| !Role::SIZES.contains(role));
    if table.header_line().is_none() && !has_position {
        let free = |column: &usize| {
            !choice.iter().any(|(_, c)| c == column) && !filters.iter().any(|f| f.column == *column)
        };
        let mut indices: Vec<_> = unnamed::candidates(table, free)?;
        let unnamed = indices.len();
        choice.retain(|_| args.radius.is_none());
        indices.extend(choice.iter().map(|(_, column)| column));
        let numbers = read(&indices)?;
        let sized = args.radius.is_some() || !choice.is_empty();
        let mut roles = unnamed::roles(
            table,
            &indices,
            &numbers.columns[..unnamed],
            sized,
            args.shape(),
            remarks,
        )?;
        roles.extend(choice.iter().map(|(role, _)| Some(*role)));
        return Ok(assemble(numbers, &indices, &roles, remarks));
    }

    let greek = choose_position(table, &mut choice)?;
    if args.radius.is_some() {
        choice.retain(|(role, _)| !Role::SIZES.contains(role));
    } else if !choice.iter().any(|(role, _)| Role::SIZES.contains(role)) {
        choice.push(choose_size(table, &choice)?);
    }
    check_spherical_r(table, args, &choice)?;
    let (mut roles, indices): (Vec<_>, Vec<_>) =
        choice.iter().map(|&(role, c)| (Some(role), c)).unzip();
    let numbers = read(&indices)?;
    if greek {
        let first = roles
            .iter()
            .position(|role| *role == Some(Role::Colatitude))
            .unwrap_or(0);
        let pair = [first, first + 1];
        let told = angles::tell_apart(
            table,
            pair.map(|i| indices[i]),
            pair.map(|i| &numbers.columns[i][..]),
        )?;
        roles[first..first + 2].copy_from_slice(&told.map(Some));
    }
    let mut columns = assemble(numbers, &indices, &roles, remarks);
    apply_unit_column(table, &mut columns)?;
    Ok(columns)
}

/// Reads x, y and z from a table of points.
pub fn of_points(
    table: &Table,
    decimal: Option<Decimal>,
    remarks: &mut Remarks,
) -> Result<Columns, Failure> {
    let mut choice = Choice::new();
    let indices: Vec<_> = if table.header_line().is_some() {
        recognise_axes(table, &mut choice)?;
        choice.iter().map(|(_, column)| *column).collect()
    } else {
        (0..table.names().len())
            .filter(|c| table.is_numeric(*c))
            .collect()
    };
    if indices.len() != 3 {
        let inventory = table.inventory();
        return Err(table.header_error(format!(
            "points need three coordinates, headed x, y and z. {inventory}"
        )));
    }
    let numbers = table.numbers(&indices, &[], decimal)?;
    let mut columns = assemble(numbers, &indices, &Role::AXES.map(Some), remarks);
    apply_unit_column(table, &mut columns)?;
    Ok(columns)
}

fn assemble(
    numbers: Numbers,
    indices: &[usize],
    roles: &[Option<Role>],
    remarks: &mut Remarks,
) -> Columns {
    remarks.notes.extend(numbers.notes);
    remarks.warnings.extend(numbers.warnings);
    let parts = numbers
        .columns
        .into_iter()
        .zip(numbers.units)
        .zip(indices)
        .zip(roles);
    let taken = parts.filter_map(|(((values, unit), &index), role)| {
        role.map(|role| Column {
            role,
            index,
            unit,
            values,
        })
    });
    Columns {
        taken: taken.collect(),
        lines: numbers.lines,
        decimal: numbers.decimal,
    }
}

/// Values given for one column are alternatives; every column must match.
fn filters(table: &Table, args: &InputArgs) -> Result<Vec<Filter>, Failure> {
    let mut filters: Vec<Filter> = Vec::new();
    for (name, value) in &args.filters {
        let column = table.column(name, "--where")?;
        match filters.iter_mut().find(|filter| filter.column == column) {
            Some(filter) => filter.values.push(value.clone()),
            None => filters.push(Filter {
                column,
                values: vec![value.clone()],
            }),
        }
    }
    Ok(filters)
}

fn given(table: &Table, args: &InputArgs) -> Result<Choice, Failure> {
    let rivals = |a: Role, b: Role| {
        let both = |first: &[Role], second: &[Role]| {
            first.contains(&a) && second.contains(&b) || first.contains(&b) && second.contains(&a)
        };
        a == b
            || both(&Role::SIZES, &Role::SIZES)
            || both(&Role::AXES, &Role::ANGLES)
            || both(&[Role::Latitude], &[Role::Colatitude])
    };
    let mut choice = Choice::new();
    for (role, name) in &args.columns {
        let column = table.column(name, "--columns")?;
        if let Some((other, _)) = choice
            .iter()
            .find(|(r, c)| rivals(*r, *role) || *c == column)
        {
            return Err(Failure::usage(format!(
                "in --columns, {} and {} clash. Give coordinates or angles, and at most one size, each from its own column",
                other.name(),
                role.name()
            )));
        }
        choice.push((*role, column));
    }
    Ok(choice)
}

/// Completes the position from the header. Returns whether it is a pair of Greek angles, whose
/// roles are provisional until their values are known.
fn choose_position(table: &Table, choice: &mut Choice) -> Result<bool, Failure> {
    let has = |choice: &Choice, roles: &[Role]| choice.iter().any(|(role, _)| roles.contains(role));
    let angles_given = has(choice, &Role::ANGLES);
    if !angles_given {
        let mut axes = choice.clone();
        recognise_axes(table, &mut axes)?;
        if has(&axes, &[Role::X]) && has(&axes, &[Role::Y]) {
            *choice = axes;
            return Ok(false);
        }
    }
    if !has(choice, &Role::AXES) {
        let polar = [Role::Latitude, Role::Colatitude];
        for role in Role::ANGLES {
            if !has(
                choice,
                if polar.contains(&role) {
                    &polar
                } else {
                    &[Role::Longitude]
                },
            ) {
                choice.extend(best(table, choice, &[role])?);
            }
        }
        if has(choice, &polar) && has(choice, &[Role::Longitude]) {
            return Ok(false);
        }
        let greek: Vec<_> = (0..table.names().len())
            .filter(|&c| table.names()[c].is_greek_angle())
            .collect();
        if let (&[first, second], false) = (&greek[..], has(choice, &Role::ANGLES)) {
            choice.extend([(Role::Colatitude, first), (Role::Longitude, second)]);
            return Ok(true);
        }
    }
    Err(table.header_error(format!(
        "cannot tell which columns hold the position: it needs x and y, or two angles. Name them, as in --columns x=NAME,y=NAME. {}",
        table.inventory()
    )))
}

fn recognise_axes(table: &Table, choice: &mut Choice) -> Result<(), Failure> {
    for role in Role::AXES {
        if !choice.iter().any(|(taken, _)| *taken == role) {
            choice.extend(best(table, choice, &[role])?);
        }
    }
    if choice.iter().any(|(role, _)| Role::AXES.contains(role)) {
        return Ok(());
    }
    let numbered = table.names().iter().enumerate();
    let mut numbered: Vec<_> = numbered
        .filter_map(|(c, name)| Some((name.numbered_axis()?, c)))
        .collect();
    numbered.sort_unstable();
    let Some(&((stem, first), _)) = numbered.first() else {
        return Ok(());
    };
    let in_sequence = numbered
        .iter()
        .zip(first..)
        .all(|((axis, _), number)| *axis == (stem, number));
    // Python's images count their axes from 0 and end with x. MATLAB counts from 1, x first.
    if first == 0 && stem != "x" {
        numbered.reverse();
    }
    if in_sequence && first <= 1 {
        choice.extend(
            Role::AXES
                .into_iter()
                .zip(numbered.iter().map(|(_, column)| *column)),
        );
    }
    Ok(())
}

fn choose_size(table: &Table, choice: &Choice) -> Result<(Role, usize), Failure> {
    best(table, choice, &Role::SIZES)?.ok_or_else(|| {
        table.header_error(format!(
            "no column gives the pores' size. Give one radius with --radius L, or name a column with --columns radius=NAME (or diameter=, or area=). {}",
            table.inventory()
        ))
    })
}

/// The free column that most plainly states one of `roles`. Equal claims are an error, unless
/// the columns are copies of each other.
fn best(table: &Table, choice: &Choice, roles: &[Role]) -> Result<Option<(Role, usize)>, Failure> {
    let named = |word| table.names().iter().any(|name| name.is(word));
    let colours = named("g") && named("b");
    let mut claims = Vec::new();
    for (column, name) in table.names().iter().enumerate() {
        let blank = || table.sample(column).all(str::is_empty);
        if choice.iter().any(|(_, taken)| *taken == column) || colours && name.is("r") {
            continue;
        }
        for (order, &role) in roles.iter().enumerate() {
            // A blank z or size is no rival to one with values, and a blank z is no z.
            match name.rank(role) {
                Some(_) if role == Role::Z && blank() => {}
                Some(rank) => claims.push(((blank(), rank, order), role, column)),
                None => {}
            }
        }
    }
    claims.sort_by_key(|(merit, ..)| *merit);
    let Some(&(merit, role, column)) = claims.first() else {
        return Ok(None);
    };
    let equals: Vec<_> = claims
        .iter()
        .filter(|claim| claim.0 == merit)
        .map(|claim| claim.2)
        .collect();
    let copies = |other: &usize| {
        table.sample(*other).eq(table.sample(column))
            && table.names()[*other].unit == table.names()[column].unit
    };
    if equals.iter().all(copies) {
        return Ok(Some((role, column)));
    }
    let rivals = equals
        .iter()
        .map(|&c| format!("{} (number {})", quoted(&table.names()[c].text), c + 1));
    let role = role.name();
    Err(table.header_error(format!(
        "columns {} could each be the {role}. Choose with --columns {role}=NAME",
        listed(rivals, 6)
    )))
}

/// Beside angles, a column `r` is as likely the distance from the centre as a pore's radius.
fn check_spherical_r(table: &Table, args: &InputArgs, choice: &Choice) -> Result<(), Failure> {
    let angular = choice.iter().any(|(role, _)| Role::ANGLES.contains(role));
    let Some(column) = table
        .names()
        .iter()
        .position(|name| name.is("r"))
        .filter(|_| angular)
    else {
        return Ok(());
    };
    let taken = choice.iter().any(|(_, c)| *c == column);
    let named = args
        .columns
        .iter()
        .any(|(role, _)| Role::SIZES.contains(role));
    if named || !taken && (args.sphere_radius.is_some() || args.shape() == Some(Shape::Plane)) {
        return Ok(());
    }
    Err(table.header_error(format!(
        "beside angles, {} could be the pore's radius or the sphere's. Say --columns radius={}, or give --sphere-radius and the pores' size",
        table.label(column),
        column + 1
    )))
}

/// A column called `Unit` speaks for the lengths that state none.
fn apply_unit_column(table: &Table, columns: &mut Columns) -> Result<(), Failure> {
    let Some(index) = table
        .names()
        .iter()
        .position(|name| name.is("unit") || name.is("units"))
    else {
        return Ok(());
    };
    let values = table.distinct(index, &columns.lines, 8);
    let mut units = values.iter().map(|value| Unit::stated(value));
    let first = units.next().flatten();
    if !units.all(|unit| unit == first) {
        if !values.iter().any(|value| Unit::known(value).is_some()) {
            return Ok(());
        }
        return Err(table.header_error(format!(
            "{} holds several units: {}. Keep one with --where, or convert the rows to one unit",
            table.label(index),
            listed(values.iter().map(|value| quoted(value)), 6)
        )));
    }
    if let Some(unit @ (Unit::Length(_) | Unit::Pixel)) = first {
        for column in columns
            .taken
            .iter_mut()
            .filter(|c| !Role::ANGLES.contains(&c.role))
        {
            column.unit.get_or_insert(unit.clone());
        }
    }
    Ok(())
}
