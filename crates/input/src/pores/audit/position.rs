//! Any other column that hints at a position must agree with x and y.

use super::evidence::{Evidence, sampled};
use crate::pores::choice::{POSITIONS, are_kin, offers};
use crate::pores::cloud::could_be_a_sphere;
use crate::pores::column::{Column, Ground};
use crate::pores::spread::{mean, median, width};
use crate::table::Role::{self, *};
use crate::table::Sense::{self, Is};
use crate::table::names::PLACES;
use crate::text::listed;

/// Two positions agree if they differ by this share of a radius, and a centre of mass by the second.
const COINCIDENT: [f64; 2] = [0.01, 0.4];

/// The most columns that are tried as z.
const MOST_TRIED_AS_Z: usize = 48;

/// The columns of x and y, if they were found by their names.
fn named<'a>(evidence: &Evidence<'a>) -> Option<&'a [Column]> {
    let [x, ..] = evidence.chosen else {
        return None;
    };
    let is_named =
        (x.role, x.ground) == (X, Ground::Name) && evidence.table.header_line().is_some();
    is_named.then(|| &evidence.chosen[..2])
}

pub fn other_position(evidence: &Evidence) -> Option<String> {
    let own = named(evidence)?;
    let radius = median(evidence.radii.iter().copied()) / evidence.frame.axes()[0];
    let differs = |(own, other): (&Column, &Column)| {
        let [a, b] = [own, other].map(|column| evidence.values(column.index));
        let name = evidence.name(other.index);
        // The same places in another unit agree too.
        let is_scaled = name.unit != evidence.name(own.index).unit;
        let factor = if is_scaled { width(a) / width(b) } else { 1.0 };
        let gap = mean(a.iter().zip(b).map(|(a, b)| (a - factor * b).abs()));
        gap > radius * COINCIDENT[usize::from(name.meaning.says("m mass"))]
    };
    let is_rival = |offer: &Vec<Column>| match offer[0].role {
        _ if !are_kin(evidence.table, offer) => false,
        _ if !offer.iter().all(|column| evidence.varies(column.index)) => false,
        X => own.iter().zip(offer).any(differs),
        role => Role::ANGLES.contains(&role) && evidence.columns.get(Z).is_none(),
    };
    let all = offers(evidence.table, POSITIONS, &[], &[]);
    let (others, other_setting) = evidence.offer(&all.into_iter().find(is_rival)?);
    let (names, setting) = evidence.offer(own);
    Some(format!(
        "the position came from {names}, but {others} give another. Choose with {other_setting} or {setting}"
    ))
}

/// Papers print a long table as blocks side by side. Naming one block's columns does not read the others.
pub fn second_block(evidence: &Evidence) -> Option<String> {
    let twin = |own: &Column| {
        let mut columns = evidence.unused().map(|(column, _)| column);
        let name = &evidence.name(own.index).text;
        columns.find(|&other| !name.is_empty() && evidence.name(other).text == *name)
    };
    let twins: Vec<_> = evidence.chosen.iter().map(twin).collect::<Option<_>>()?;
    let mut pairs = evidence.chosen.iter().zip(&twins);
    pairs.find(|(own, twin)| evidence.values(own.index) != evidence.values(**twin))?;
    let numbers = listed(twins.iter().map(|column| column + 1), 4);
    Some(format!(
        "columns {numbers} have the same names as those taken, and were not read. If they hold more pores, move them below the others; if not, rename them"
    ))
}

/// Beside a box's size, programs differ on what x and y are. Boxes of one size make no difference.
pub fn corner_for_centre(evidence: &Evidence) -> Option<String> {
    let own = named(evidence)?;
    let mut names = evidence.table.names().iter();
    let side = names.position(|name| matches!(name.role(), Some(Height | YMax)))?;
    let may_be_corner = match evidence.find(Is(XMin)) {
        Some(left) => evidence.values(left) == evidence.values(own[0].index),
        None => evidence
            .table
            .names()
            .iter()
            .any(|name| matches!(name.role(), Some(Width | XMax))),
    };
    let [x, y] = [0, 1].map(|axis| evidence.table.key(own[axis].index));
    (may_be_corner && evidence.varies(side) && !evidence.name(own[0].index).meaning.says_centre()).then(|| format!(
        "{x} and {y} were taken for the centre, but beside a box's size they may be its corner. Settle it with `columns xmin={x},ymin={y}` or `columns x={x},y={y}`"
    ))
}

pub fn unapplied_shift(evidence: &Evidence) -> Option<String> {
    let (_, setting) = evidence.offer(named(evidence)?);
    let moves = |&(column, sense): &(usize, Sense)| {
        sense == Sense::Shift
            && (evidence.varies(column)
                || matches!(evidence.values(column), [only] if *only != 0.0))
    };
    let label = evidence.table.label(evidence.unused().find(moves)?.0);
    Some(format!(
        "{label} holds shifts, which were not applied. Add them to the positions, or confirm those with {setting}"
    ))
}

pub fn unused_z(evidence: &Evidence) -> Option<String> {
    if evidence.options.surface.is_some() || evidence.chosen.iter().any(|own| own.role == Z) {
        return None;
    }
    let x = sampled(&evidence.columns.get(X)?.values);
    let y = sampled(&evidence.columns.get(Y)?.values);
    let may_be_z = |&(column, sense): &(usize, Sense)| match sense {
        Sense::Level | Is(Z | Latitude) => evidence.varies(column),
        _ if evidence.name(column).labels(PLACES) => false,
        Sense::Unknown | Is(Depth | Height) => could_be_a_sphere([&x, &y, evidence.values(column)]),
        _ => false,
    };
    let candidates = evidence
        .unused()
        .filter(|(_, sense)| *sense != Sense::Other);
    let (z, _) = candidates.take(MOST_TRIED_AS_Z).find(may_be_z)?;
    let label = evidence.table.label(z);
    let number = z + 1;
    Some(format!(
        "the pores were put on a plane, but {label} may be their z. Settle it with `columns z={number}` or `surface plane`"
    ))
}
