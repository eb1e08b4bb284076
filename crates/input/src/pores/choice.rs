//! Which columns hold the positions and sizes, going by `columns` and the header.

use crate::error::{ErrorKind, InputError};
use crate::options::{Options, Shape};
use crate::table::Plainness;
use crate::table::{Name, Role, Table};
use crate::text::{listed, quoted};
use crate::units::Unit;

/// Roles, and the column that plays each.
pub type Choice = Vec<(Role, usize)>;

/// Whether any of `roles` has its column.
pub fn has(choice: &Choice, roles: &[Role]) -> bool {
    choice.iter().any(|(role, _)| roles.contains(role))
}

/// The roles that `columns` gives.
pub fn given(table: &Table, options: &Options) -> Result<Choice, InputError> {
    let rivals = |a: Role, b: Role| {
        let both = |first: &[Role], second: &[Role]| {
            first.contains(&a) && second.contains(&b) || first.contains(&b) && second.contains(&a)
        };
        a == b
            || both(&Role::SIZES, &Role::SIZES)
            || both(&Role::SIZES, &Role::ELLIPSE)
            || both(&Role::AXES, &Role::ANGLES)
            || both(&Role::BOX, &Role::ANGLES)
            || both(&Role::BOX, &[Role::X, Role::Y])
            || both(&[Role::Latitude], &[Role::Colatitude])
    };
    let mut choice = Choice::new();
    for (role, name) in &options.columns {
        let column = table.column(name, "columns")?;
        if let Some((other, _)) = choice
            .iter()
            .find(|(r, c)| rivals(*r, *role) || *c == column)
        {
            return Err(ErrorKind::Settings.of(format!(
                "in `columns`, {} and {} clash. Give coordinates, boxes or angles, and at most one size, each from its own column",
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
pub fn choose_position(
    table: &Table,
    choice: &mut Choice,
    options: &Options,
) -> Result<bool, InputError> {
    if !choice.iter().any(|(role, _)| role.is_position()) {
        check_two_points(table)?;
    }
    if !has(choice, &Role::ANGLES) && !has(choice, &Role::BOX) {
        let mut axes = choice.clone();
        recognise_axes(table, &mut axes)?;
        if has(&axes, &[Role::X]) && has(&axes, &[Role::Y]) {
            *choice = axes;
            return Ok(false);
        }
    }
    if !has(choice, &Role::ANGLES) && !has(choice, &[Role::X, Role::Y]) {
        let mut boxes = choice.clone();
        if complete(table, &mut boxes, &Role::BOX)? {
            let is_deep = |name: &Name| name.answers_to("zmin") || name.answers_to("minz");
            if !complete(table, &mut boxes, &[Role::Z])?
                && options.surface.is_none()
                && table.names().iter().any(is_deep)
            {
                return Err(table.header_error(
                    ErrorKind::Columns,
                    "the boxes have a depth too. Add a column z with their middles, or flatten them with `surface plane`",
                ));
            }
            *choice = boxes;
            return Ok(false);
        }
    }
    if !has(choice, &Role::AXES) && !has(choice, &Role::BOX) {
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
    Err(table.header_error(ErrorKind::Columns, format!(
        "cannot tell which columns hold the position: it needs x and y, the four edges of a box, or two angles. Name them, as in `columns x=NAME,y=NAME`. {}",
        table.inventory()
    )))
}

/// `x1`, `y1`, `x2`, `y2` are a box's corners or a line's ends, and neither is the centre.
fn check_two_points(table: &Table) -> Result<(), InputError> {
    let has = |text: &String| table.names().iter().any(|name| name.answers_to(text));
    let has_centre = table.names().iter().any(|name| {
        name.rank(Role::X)
            .is_some_and(|rank| rank <= Plainness::Neutral)
    });
    let mut points = [0, 1]
        .map(|k| {
            [("x", k), ("y", k), ("x", k + 1), ("y", k + 1)].map(|(axis, k)| format!("{axis}{k}"))
        })
        .into_iter();
    match points.find(|names| !has_centre && names.iter().all(has)) {
        None => Ok(()),
        Some([a, b, c, d]) => Err(table.header_error(ErrorKind::Ambiguous, format!(
            "each row has two points. If they are a box's corners, give `columns xmin={a},ymin={b},xmax={c},ymax={d}`; if one is the centre, `columns x={a},y={b}`"
        ))),
    }
}

/// Adds those of `roles` that the header names, and tells whether all now have a column.
pub fn complete(table: &Table, choice: &mut Choice, roles: &[Role]) -> Result<bool, InputError> {
    for &role in roles {
        if !has(choice, &[role]) {
            choice.extend(best(table, choice, &[role])?);
        }
    }
    Ok(roles.iter().all(|&role| has(choice, &[role])))
}

/// Adds the coordinates that the header names.
pub fn recognise_axes(table: &Table, choice: &mut Choice) -> Result<(), InputError> {
    complete(table, choice, &Role::AXES)?;
    if !has(choice, &Role::AXES) {
        choice.extend(Role::AXES.into_iter().zip(numbered_axes(table.names())));
    }
    Ok(())
}

/// The columns of x, y and any z, where names such as `axis-0` number them.
pub fn numbered_axes(names: &[Name]) -> Vec<usize> {
    let numbered = names.iter().enumerate();
    let mut numbered: Vec<_> = numbered
        .filter_map(|(c, name)| Some((name.numbered_axis()?, c)))
        .collect();
    numbered.sort_unstable();
    let Some(&((stem, first), _)) = numbered.first() else {
        return Vec::new();
    };
    let in_sequence = numbered
        .iter()
        .zip(first..)
        .all(|((axis, _), number)| *axis == (stem, number));
    // Python's images count their axes from 0 and end with x. MATLAB, ParaView and ilastik begin with x.
    if first == 0 && !["x", "points", "object"].contains(&stem) {
        numbered.reverse();
    }
    if !in_sequence || first > 1 {
        return Vec::new();
    }
    let columns = numbered.iter().map(|(_, column)| *column);
    columns.take(Role::AXES.len()).collect()
}

/// A free column's claim to a role.
#[derive(Clone, Copy)]
pub struct Claim {
    pub role: Role,
    pub column: usize,
    pub plainness: Plainness,
    pub is_blank: bool,
}

/// The claims to any of `roles`, the strongest first.
pub fn claims(table: &Table, choice: &Choice, roles: &[Role]) -> Vec<Claim> {
    let named = |word| table.names().iter().any(|name| name.is(word));
    let colours = named("g") && named("b");
    let of_position = choice
        .iter()
        .find(|(role, _)| role.is_position())
        .and_then(|(_, column)| table.names()[*column].unit.as_ref());
    let mut claims = Vec::new();
    for &role in roles {
        for (column, name) in table.names().iter().enumerate() {
            let is_taken = choice.iter().any(|(_, taken)| *taken == column);
            let Some(mut plainness) = name
                .rank(role)
                .filter(|_| !(is_taken || colours && name.is("r")))
            else {
                continue;
            };
            // In `radius (search)`, the brackets hold no unit.
            let is_unknown = |unit: Option<&Unit>| matches!(unit, Some(Unit::Unknown(_)));
            if role.is_size() && is_unknown(name.unit.as_ref()) && !is_unknown(of_position) {
                plainness = plainness.max(Plainness::PartlyQualified);
            }
            // A blank z or size is no rival to one with values, and a blank z is no z.
            let is_blank = table.sample(column).all(str::is_empty);
            if !(is_blank && role == Role::Z) {
                claims.push(Claim {
                    role,
                    column,
                    plainness,
                    is_blank,
                });
            }
        }
    }
    claims.sort_by_key(|claim| (claim.is_blank, claim.plainness));
    claims
}

/// The free column that most plainly states one of `roles`, the earliest of which is preferred
/// among measures of one thing. Other equal claims are an error, unless the columns are copies.
pub fn best(
    table: &Table,
    choice: &Choice,
    roles: &[Role],
) -> Result<Option<(Role, usize)>, InputError> {
    let (claims, names) = (claims(table, choice, roles), table.names());
    let Some(&first) = claims.first() else {
        return Ok(None);
    };
    let is_equal = |other: &&Claim| {
        let of_another = first.plainness > Plainness::OfThing
            && names[other.column].qualifier() != names[first.column].qualifier();
        (other.is_blank, other.plainness) == (first.is_blank, first.plainness)
            && (other.role == first.role || of_another)
    };
    let is_copy = |other: &Claim| {
        table.sample(other.column).eq(table.sample(first.column))
            && names[other.column].unit == names[first.column].unit
    };
    if claims.iter().filter(is_equal).all(is_copy) {
        return Ok(Some((first.role, first.column)));
    }
    let rivals = claims.iter().filter(is_equal);
    let mut ways: Vec<_> = rivals
        .clone()
        .map(|rival| format!("`columns {}=NAME`", rival.role.name()))
        .collect();
    ways.dedup();
    let what = if ways.len() > 1 {
        "pores' size"
    } else {
        first.role.name()
    };
    let rivals = rivals.map(|rival| {
        format!(
            "{} (number {})",
            quoted(&names[rival.column].text),
            rival.column + 1
        )
    });
    Err(table.header_error(
        ErrorKind::Columns,
        format!(
            "columns {} could each be the {what}. Choose with {}",
            listed(rivals, 6),
            ways.join(" or ")
        ),
    ))
}

/// Beside angles, a column `r` is as likely the distance from the centre as a pore's radius.
pub fn check_spherical_r(
    table: &Table,
    options: &Options,
    choice: &Choice,
) -> Result<(), InputError> {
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
    let named = options.columns.iter().any(|(role, _)| role.is_size());
    if named || !taken && (options.sphere_radius.is_some() || options.shape() == Some(Shape::Plane))
    {
        return Ok(());
    }
    Err(table.header_error(ErrorKind::Columns, format!(
        "beside angles, {} could be the pore's radius or the sphere's. Say `columns radius={}`, or give `sphere-radius` and the pores' size",
        table.label(column),
        column + 1
    )))
}
