//! Which columns hold the positions and sizes, going by `--columns` and the header.

use super::flags::{InputArgs, Shape};
use crate::error::Failure;
use crate::table::{Role, Table};
use crate::wording::{listed, quoted};

/// Roles, and the column that plays each.
pub type Choice = Vec<(Role, usize)>;

/// The roles that `--columns` gives.
pub fn given(table: &Table, args: &InputArgs) -> Result<Choice, Failure> {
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
pub fn choose_position(table: &Table, choice: &mut Choice) -> Result<bool, Failure> {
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

/// Adds the coordinates that the header names.
pub fn recognise_axes(table: &Table, choice: &mut Choice) -> Result<(), Failure> {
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
    // Python's images count their axes from 0 and end with x. MATLAB, ParaView and ilastik begin with x.
    if first == 0 && !["x", "points", "object"].contains(&stem) {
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

/// The column of sizes that the header names.
pub fn choose_size(table: &Table, choice: &Choice) -> Result<(Role, usize), Failure> {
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
pub fn check_spherical_r(table: &Table, args: &InputArgs, choice: &Choice) -> Result<(), Failure> {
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
