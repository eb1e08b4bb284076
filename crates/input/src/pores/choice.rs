//! Which columns hold the position and the size, going by `columns` and the header.

use super::column::{Column, Ground};
use super::{corners, orientation, unnamed};
use crate::error::{ErrorKind, InputError};
use crate::options::{Options, Shape};
use crate::table::Role::{self, *};
use crate::table::{Plainness, Selection, Sense, Table};
use crate::text::{listed, quoted};
use crate::units::Unit;

/// The sets of roles that give a position, and those that give a size, the most direct first.
pub const POSITIONS: &[&[Role]] = &[
    &[X, Y],
    &[XMin, YMin, XMax, YMax],
    &[XMin, YMin, Width, Height],
    &[Latitude, Longitude],
    &[Colatitude, Longitude],
];
pub const SIZES: &[&[Role]] = &[
    &[Radius],
    &[Diameter],
    &[Area],
    &[Major, Minor],
    &[SemiMajor, SemiMinor],
    &[Major, Width],
    &[Width, Height],
];

/// Those of the sizes that are an ellipse's own axes, and no box around it.
const AXES: &[&[Role]] = &[&[Major, Minor], &[SemiMajor, SemiMinor], &[Major, Width]];

/// The most columns that are tried in one role.
const MOST_TRIED: usize = 12;

/// Splits `0.35*length [um]` into its factor, its column and its unit.
pub fn parts(text: &str) -> (Option<f64>, &str, Option<Unit>) {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let (factor, rest) = match text.split_once('*') {
        Some((factor, rest)) if number(factor).is_some() => (number(factor), rest.trim()),
        _ => (None, text),
    };
    match rest
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once('['))
    {
        Some((name, unit)) => (factor, name.trim(), Unit::stated(unit)),
        None => (factor, rest, None),
    }
}

/// The columns that `columns` gives. A column that really has a name wins over any other reading of it.
fn given(table: &Table, options: &Options) -> Result<Vec<Column>, InputError> {
    let mut given: Vec<Column> = Vec::new();
    for &(role, ref text) in &options.columns {
        let (factor, name, unit) = parts(text);
        let whole = text
            .split_once('*')
            .filter(|_| factor.is_some())
            .map_or(&text[..], |(_, rest)| rest.trim());
        let readings = [(None, &text[..], None), (factor, whole, None)];
        let reading = readings.into_iter().find(|(own, name, _)| {
            let is_same = |column: &usize| table.names()[*column].text.contains('*');
            table
                .called(name)
                .iter()
                .any(|column| own == &factor || is_same(column))
        });
        let (factor, name, unit) = reading.unwrap_or((factor, name, unit));
        let index = table.column(name, "columns")?;
        if factor.is_some_and(|factor| role.is_position() || !(factor > 0.0 && factor.is_finite()))
        {
            let text = format!(
                "in `columns`, {} is no positive multiple of a size, a depth or a thickness",
                quoted(text)
            );
            return Err(ErrorKind::Settings.of(text));
        }
        let go_together = |other: Role| {
            let has_both = |forms: &[&[Role]]| {
                forms
                    .iter()
                    .any(|form| form.contains(&role) && form.contains(&other))
            };
            match [role, other] {
                _ if role == other => false,
                [Z, with] | [with, Z] => !Role::ANGLES.contains(&with),
                _ if role.is_position() && other.is_position() => has_both(POSITIONS),
                [Width | Height, _] | [_, Width | Height] => true,
                _ => !(role.is_size() && other.is_size()) || has_both(SIZES),
            }
        };
        let clashes = |other: &&Column| {
            !go_together(other.role) || other.index == index && other.factor.or(factor).is_none()
        };
        if let Some(other) = given.iter().find(clashes) {
            return Err(ErrorKind::Settings.of(format!(
                "in `columns`, {} and {} clash. Give coordinates, boxes or angles, and at most one size, each from its own column",
                other.role.name(),
                role.name()
            )));
        }
        let is_unit_given = unit.is_some();
        given.push(Column {
            factor,
            unit,
            is_unit_given,
            ..Column::new(role, index, Ground::Setting)
        });
    }
    Ok(given)
}

/// The columns to read: a position, a size unless `radius` gives it, any angle, and any properties.
pub fn of_pores(
    table: &Table,
    selection: &Selection,
    options: &Options,
) -> Result<Vec<Column>, InputError> {
    let given = given(table, options)?;
    let refuse = |text: &str| {
        table.header_error(ErrorKind::Columns, format!("{text}. {}", table.inventory()))
    };
    let is_sized = options.radius.is_some() || given.iter().any(|column| column.role.is_size());
    let is_placed = given.iter().any(|column| column.role.is_position());
    // Corners leave no question about the angle, so for ellipses they come before a centre.
    let has_centre = || matches!(position(table, &given, POSITIONS), Ok(Some(_)));
    let corners = corners::named(table)
        .filter(|_| !is_placed && (options.wants_ellipses() && !is_sized || !has_centre()));
    let mut taken = match corners {
        Some(corners) => corners,
        None if table.header_line().is_none() && !is_placed => unnamed::candidates(table, selection, options, &given)?,
        None => position(table, &given, POSITIONS)?.or_else(|| greek_angles(table, &given)).ok_or_else(|| refuse(
            "cannot tell which columns hold the position: it needs x and y, a box, or two angles on a sphere. Name them, as in `columns x=NAME,y=NAME`, after converting any other form to one of those",
        ))?,
    };
    let is_box =
        taken.len() >= 4 || taken[0].ground == Ground::Guess && table.header_line().is_none();
    let mut size = None;
    if options.wants_axes()
        && options.radius.is_none()
        && !is_sized
        && taken[0].ground != Ground::Corner
    {
        let forms = if is_box { &AXES[..2] } else { AXES };
        size = best(table, forms, &given, &given)?;
        if size.is_none() && !is_box {
            size = best(table, &[&[Width, Height]], &given, &given)?;
        }
    }
    if size.is_none() && options.radius.is_none() && (is_sized || !is_box) {
        size = Some(best(table, SIZES, &given, &given)?.ok_or_else(|| match is_sized || options.wants_axes() {
            true => refuse("an ellipse needs both its axes, as in `columns major=NAME,minor=NAME` (or semi_major= and semi_minor=)"),
            false => refuse("no column gives the pores' size. Give one radius with `radius L`, or name a column with `columns radius=NAME` (or diameter=, area=, or major= and minor=)"),
        })?);
    }
    let is_new = |column: &Column| taken.iter().all(|other| other.role != column.role);
    taken.extend(
        size.into_iter()
            .flatten()
            .filter(is_new)
            .collect::<Vec<_>>(),
    );
    if options.wants_ellipses() && options.rotation.is_none() {
        taken.extend(orientation::column(table, &taken, &given)?);
    }
    // Beside angles, `r` is as likely the distance from the centre as a pore's radius.
    if let Some(r) = table.names().iter().position(|name| name.is("r"))
        && Role::ANGLES.contains(&taken[0].role)
        && !given.iter().any(|column| column.role.is_size())
        && (taken.iter().any(|column| column.index == r)
            || options.sphere_radius.is_none() && options.shape() != Some(Shape::Plane))
    {
        let label = table.label(r);
        let number = r + 1;
        return Err(table.header_error(ErrorKind::Columns, format!(
            "beside angles, {label} could be the pore's radius or the sphere's. Say `columns radius={number}`, or give `sphere-radius` and the pores' size"
        )));
    }
    taken.extend(
        given
            .into_iter()
            .filter(|column| Role::PROPERTIES.contains(&column.role)),
    );
    Ok(taken)
}

/// The position in one of some `forms`, with any z that goes with it.
pub fn position(
    table: &Table,
    given: &[Column],
    forms: &[&[Role]],
) -> Result<Option<Vec<Column>>, InputError> {
    let Some(mut taken) = best(table, forms, given, given)? else {
        return Ok(None);
    };
    if !Role::ANGLES.contains(&taken[0].role) {
        let z = best(table, &[&[Z]], given, &taken)?.into_iter().flatten();
        let has_digits = |cell: &str| cell.contains(char::is_numeric);
        taken.extend(
            z.filter(|z| z.ground == Ground::Setting || table.sample(z.index).any(has_digits)),
        );
    }
    Ok(Some(taken))
}

fn greek_angles(table: &Table, given: &[Column]) -> Option<Vec<Column>> {
    let greek =
        (0..table.names().len()).filter(|&column| table.names()[column].sense() == Sense::Greek);
    let greek: Vec<_> = greek
        .map(|index| Column::new(Longitude, index, Ground::Guess))
        .collect();
    (greek.len() == 2 && !given.iter().any(|column| column.role.is_position())).then_some(greek)
}

/// Whether some columns' names are of one family.
pub fn are_kin(table: &Table, columns: &[Column]) -> bool {
    let family = |column: &Column| &table.names()[column.index].meaning.family;
    columns
        .iter()
        .all(|column| family(column) == family(&columns[0]))
}

/// Each way to fill one of `forms`. The `given` columns keep their roles, and each of the others is
/// of one family and unit with the first, or with the first of `kin`, if it can be.
pub fn offers(
    table: &Table,
    forms: &[&[Role]],
    given: &[Column],
    kin: &[Column],
) -> Vec<Vec<Column>> {
    let names = table.names();
    let candidates = |role: Role, first: Option<&Column>| {
        if let Some(column) = given.iter().find(|column| column.role == role) {
            return vec![column.clone()];
        }
        let is_free = |index| {
            given
                .iter()
                .all(|c| c.index != index || c.factor.is_some() || matches!(role, Width | Height))
        };
        let named =
            (0..names.len()).filter(|&index| names[index].role() == Some(role) && is_free(index));
        let first = first.or(kin
            .iter()
            .find(|c| c.role.is_position() && role.is_position()));
        let distance = |index: &usize| {
            let own = &names[*index];
            let other = &names[first?.index];
            Some((
                own.meaning.family != other.meaning.family,
                own.unit != other.unit,
            ))
        };
        let least = named.clone().map(|index| distance(&index)).min();
        let nearest = named
            .filter(|index| Some(distance(index)) == least)
            .take(MOST_TRIED);
        nearest
            .map(|index| Column::new(role, index, Ground::Name))
            .collect()
    };
    let fill = |form: &&[Role]| {
        form.iter()
            .fold(vec![Vec::new()], |offers: Vec<Vec<Column>>, &role| {
                let longer = |offer: Vec<Column>| {
                    let next = candidates(role, offer.first()).into_iter();
                    next.map(move |column| [&offer[..], &[column]].concat())
                };
                offers.into_iter().flat_map(longer).collect()
            })
    };
    // A box's sides may be given for its position, beside another size.
    let binds = |role: Role| {
        !matches!(role, Width | Height) && forms.iter().any(|form| form.contains(&role))
    };
    let sides = given.iter().filter(|c| matches!(c.role, Width | Height));
    let is_bound = given.iter().any(|c| binds(c.role));
    let honours = |form: &&&[Role]| {
        given
            .iter()
            .all(|column| !binds(column.role) || form.contains(&column.role))
            && (is_bound
                || !form[0].is_size()
                || sides.clone().all(|side| form.contains(&side.role)))
    };
    forms.iter().filter(honours).flat_map(fill).collect()
}

/// The offer whose names are plainest. Equal ones are an error, unless their columns are copies.
fn best(
    table: &Table,
    forms: &[&[Role]],
    given: &[Column],
    kin: &[Column],
) -> Result<Option<Vec<Column>>, InputError> {
    let name = |column: &Column| &table.names()[column.index];
    let rank = |offer: &&Vec<Column>| {
        let plainness = offer.iter().map(|column| match name(column).unit {
            Some(Unit::Unknown(_)) => name(column).meaning.plainness.max(Plainness::PartlyUnread),
            _ => name(column).meaning.plainness,
        });
        let plainness = plainness.max();
        let first = &offer[0];
        let form = forms
            .iter()
            .position(|form| offer.iter().map(|column| &column.role).eq(*form));
        // Two axes come after any single size, but the opening's own come before those of a whole stoma.
        let class = match offer.len() {
            _ if first.role.is_position() => form.unwrap_or(0),
            1 => 2 * usize::from(plainness >= Some(Plainness::OfThing)),
            _ if name(first).meaning.says_opening() => 1,
            _ => 3,
        };
        let cells = || table.sample(first.index);
        let is_constant = cells().all(|cell| Some(cell) == cells().next());
        (
            cells().all(str::is_empty),
            class,
            !are_kin(table, offer),
            plainness,
            form,
            name(first).meaning.says("feret"),
            is_constant,
        )
    };
    let offers = offers(table, forms, given, kin);
    let Some(first) = offers.iter().min_by_key(rank) else {
        return Ok(None);
    };
    let is_copy = |(a, b): (&Column, &Column)| {
        table.sample(a.index).eq(table.sample(b.index)) && name(a).unit == name(b).unit
    };
    let differs = |other: &&Vec<Column>| {
        rank(other) == rank(&first) && !first.iter().zip(*other).all(is_copy)
    };
    let Some(second) = offers.iter().find(differs) else {
        return Ok(Some(first.clone()));
    };
    let columns = |offer: &[Column]| {
        listed(
            offer
                .iter()
                .map(|c| format!("{} (number {})", quoted(&name(c).text), c.index + 1)),
            4,
        )
    };
    let what = listed(first.iter().map(|column| column.role.name()), 4);
    let rivals = offers.iter().filter(differs).take(MOST_TRIED);
    let mut text = format!(
        "either {}, or {}, could be the {what}. Choose one, as with {}",
        columns(first),
        Vec::from_iter(rivals.map(|offer| columns(offer))).join(", or "),
        setting(table, first)
    );
    if first[0].role == X && name(&first[0]).unit == name(&second[0]).unit {
        let corners = first.iter().chain(second).zip(POSITIONS[1]);
        let corners: Vec<_> = corners
            .map(|(column, &role)| Column::new(role, column.index, Ground::Name))
            .collect();
        text += &format!(
            "; or if they are a box's corners, give {}",
            setting(table, &corners)
        );
    }
    Err(table.header_error(ErrorKind::Columns, text))
}

/// The setting that takes some columns in their roles.
pub fn setting(table: &Table, columns: &[Column]) -> String {
    let parts = columns.iter().map(|column| match columns.len() {
        1 => format!("{}={}", column.role.name(), column.index + 1),
        _ => format!("{}={}", column.role.name(), table.key(column.index)),
    });
    format!("`columns {}`", parts.collect::<Vec<_>>().join(","))
}
