//! Accounting for every column: the names that were taken must be understood, and any other that
//! hints at a position or a size must agree with them. Naming a column in `columns` settles that.

use std::f64::consts::PI;

use super::choice::{POSITIONS, SIZES, are_kin, offers, setting};
use super::cloud;
use super::column::{Column, Columns, Ground, Sample};
use super::frame::Frame;
use super::remarks::Remarks;
use super::spread::{counts, mean, median, range, varies, width};
use crate::message::DoubtKind::{Guess, Rival, Surface};
use crate::options::Options;
use crate::table::Role::{self, *};
use crate::table::names::PLACES;
use crate::table::{Name, Sense, Table};
use crate::text::{brief, listed, plain, quoted};
use crate::units::Unit;

/// The ratios within which two measures of one pore agree: a radius, a diameter or an area, which
/// differ only by rounding to pixels; a fitted ellipse; and calipers, boxes and outlines.
const SAME: f64 = 1.03;
const FITTED: f64 = 1.1;
const ROUGH: f64 = 1.3;

/// An outline along pixels is about this many times a circle's circumference.
const JAGGED: f64 = 1.1;

/// Two positions agree if they differ by this share of a radius, and a centre of mass by the second.
const COINCIDENT: [f64; 2] = [0.01, 0.4];

/// The most columns of unknown meaning that are tried as z.
const MOST_TRIED: usize = 48;

/// What was taken from a table, beside what was not.
pub struct Audit<'a> {
    pub table: &'a Table,
    /// The columns in their roles as the table has them, without their values.
    pub chosen: &'a [Column],
    /// The same, as centres and sizes.
    pub columns: &'a Columns,
    pub options: &'a Options,
    pub frame: &'a Frame,
    pub sample: Sample<'a>,
    /// Those of the sample, in the solver's lengths.
    pub radii: Vec<f64>,
}

impl Audit<'_> {
    pub fn name(&self, column: usize) -> &Name {
        &self.table.names()[column]
    }

    /// The columns that play no role.
    pub fn unused(&self) -> impl Iterator<Item = usize> {
        (0..self.table.names().len())
            .filter(|&index| self.chosen.iter().all(|column| column.index != index))
    }

    fn labels(&self, columns: &[Column]) -> String {
        listed(
            columns
                .iter()
                .map(|column| plain(&self.name(column.index).text)),
            4,
        )
    }

    /// Doubts the names of the columns that were taken.
    pub fn check_names(&self, remarks: &mut Remarks) {
        for is_wanted in [Role::is_position, Role::is_size] {
            let mut part = self.chosen.to_vec();
            part.retain(|column| is_wanted(column.role) && column.ground == Ground::Name);
            let unread = part
                .iter()
                .flat_map(|column| &self.name(column.index).meaning.unread);
            let numbers = |column: &&Column| {
                let is_clean = self.name(column.index).text == column.role.name();
                !is_clean
                    && counts(&self.sample.values(column.index))
                    && part.iter().all(|c| varies(&self.sample.values(c.index)))
            };
            let cause = match (unread.min(), part.iter().find(numbers)) {
                (Some(word), _) => format!("the word {} is not understood", quoted(word)),
                (_, Some(column)) => format!("{} counts the rows", self.table.label(column.index)),
                _ if part.len() > 1 && !are_kin(self.table, &part[..2]) => {
                    "those names are not alike".into()
                }
                _ => continue,
            };
            let (roles, setting) = (
                listed(part.iter().map(|c| c.role.name()), 4),
                setting(self.table, &part),
            );
            let text = format!(
                "the pores' {roles} came from {}, but {cause}. Confirm with {setting}, or name other columns",
                self.labels(&part)
            );
            remarks.doubt(Guess, text);
        }
        for column in self
            .chosen
            .iter()
            .filter(|column| column.role.is_size() && column.ground == Ground::Setting)
        {
            if let Sense::Is(named) | Sense::Like(named) = self.name(column.index).sense()
                && named.is_size()
                && match column.factor {
                    None => named.radius(1.0) != column.role.radius(1.0),
                    Some(_) => (named == Area) != (column.role == Area),
                }
            {
                let (label, role, key) = (
                    self.table.label(column.index),
                    column.role.name(),
                    self.table.key(column.index),
                );
                let meant = if matches!(named, SemiMajor | SemiMinor) {
                    "a semi-axis"
                } else {
                    named.name()
                };
                remarks.doubt(Guess, format!(
                    "{label} was taken for the {role}, but its name means {meant}. Give `columns {}={key}`, or confirm with `columns {role}=1*{key}`",
                    named.name()
                ));
            }
        }
    }

    /// Doubts x and y if other columns give another position, and the plane if one may be z.
    pub fn check_position(&self, remarks: &mut Remarks) {
        let (Some(x), Some(y)) = (self.columns.get(X), self.columns.get(Y)) else {
            return;
        };
        let chosen = self.chosen;
        let own = [x, y].map(|column| self.sample.of(&column.values));
        let radius = median(self.radii.iter().copied()) / self.frame.axes()[0];
        let differs = |axis: usize, other: usize| {
            let (values, name) = (self.sample.values(other), self.name(other));
            // The same places in another unit agree too.
            let is_scaled = name.unit != self.name(x.index).unit;
            let factor = if is_scaled {
                width(&own[axis]) / width(&values)
            } else {
                1.0
            };
            let gaps = own[axis]
                .iter()
                .zip(&values)
                .map(|(a, b)| (a - factor * b).abs());
            mean(gaps) > radius * COINCIDENT[usize::from(name.meaning.says("m mass"))]
        };
        let is_open = chosen[0].ground == Ground::Name && chosen[0].role == X;
        let has_z = chosen.iter().any(|column| column.role == Z);
        let is_rival = |offer: &&Vec<Column>| {
            let is_other =
                || offer[0].role == X && (0..2).any(|axis| differs(axis, offer[axis].index));
            are_kin(self.table, offer)
                && offer
                    .iter()
                    .all(|column| varies(&self.sample.values(column.index)))
                && (is_other() || Role::ANGLES.contains(&offer[0].role) && !has_z)
        };
        if let Some(other) = offers(self.table, POSITIONS, &[], &[])
            .iter()
            .filter(|_| is_open)
            .find(is_rival)
        {
            remarks.doubt(
                Rival,
                format!(
                    "the position came from {}, but {} give another. Choose with {} or {}",
                    self.labels(&chosen[..2]),
                    self.labels(other),
                    setting(self.table, other),
                    setting(self.table, &chosen[..2])
                ),
            );
        }
        let named = |roles: &[Role]| {
            self.unused()
                .chain(chosen.iter().map(|c| c.index))
                .find(|&c| {
                    self.name(c)
                        .role()
                        .is_some_and(|role| roles.contains(&role))
                })
        };
        let may_be_corner = match named(&[XMin]) {
            Some(left) => self.sample.values(left) == own[0],
            None => {
                named(&[Width, XMax]).is_some()
                    && named(&[Height, YMax]).is_some_and(|side| varies(&self.sample.values(side)))
            }
        };
        if is_open
            && may_be_corner
            && self.table.header_line().is_some()
            && !self.name(x.index).meaning.says_centre()
        {
            let [x, y] = [x, y].map(|column| self.table.key(column.index));
            remarks.doubt(Rival, format!(
                "{x} and {y} were taken for the centre, but beside a box's size they may be its corner. Settle it with `columns xmin={x},ymin={y}` or `columns x={x},y={y}`"
            ));
        }
        let moves = |&column: &usize| match &self.sample.values(column)[..] {
            [only] => *only != 0.0,
            values => varies(values),
        };
        if let Some(shift) = self
            .unused()
            .filter(|&c| is_open && self.name(c).sense() == Sense::Shift)
            .find(moves)
        {
            let (label, setting) = (self.table.label(shift), setting(self.table, &chosen[..2]));
            remarks.doubt(Rival, format!("{label} holds shifts, which were not applied. Add them to the positions, or confirm those with {setting}"));
        }
        let may_be_z = |&column: &usize| match self.name(column).sense() {
            Sense::Level | Sense::Is(Z | Latitude) => varies(&self.sample.values(column)),
            Sense::Unknown | Sense::Is(Depth | Height) if !self.name(column).labels(PLACES) => {
                cloud::could_be_a_sphere([&own[0], &own[1], &self.sample.values(column)])
            }
            _ => false,
        };
        let numeric = self.unused().filter(|&c| {
            !has_z && self.options.surface.is_none() && self.name(c).sense() != Sense::Other
        });
        if let Some(z) = numeric.take(MOST_TRIED).find(may_be_z) {
            let (label, number) = (self.table.label(z), z + 1);
            remarks.doubt(Surface, format!("the pores were put on a plane, but {label} may be their z. Settle it with `columns z={number}` or `surface plane`"));
        }
    }

    /// The usual ratio of the radii that some columns give to those taken, or `None` if they give none.
    fn ratio(&self, offer: &[Column], radius: impl Fn(f64) -> Option<f64>) -> Option<f64> {
        let mut values = self.sample.values(offer[0].index);
        if let Some(second) = offer.get(1) {
            values
                .iter_mut()
                .zip(self.sample.values(second.index))
                .for_each(|(a, b)| *a = (*a * b).sqrt());
        }
        // A constant beyond every x is the size of the image.
        let reach = self
            .columns
            .get(X)
            .map_or(f64::INFINITY, |x| range(&x.values).1);
        if offer.len() > 1
            && values.len() > 1
            && !varies(&values)
            && self.sample.values(offer[0].index)[0] >= reach
        {
            return None;
        }
        let (own, other) = (self.columns.size()?, &self.name(offer[0].index).unit);
        let pixel = self
            .options
            .scale
            .filter(|scale| scale.lengths[0].has_unit())
            .map(|scale| scale.lengths[0].value());
        let unit = match (other.as_ref().and_then(Unit::metres), own.metres(), pixel) {
            _ if *other == own.unit => Some(self.frame.size_unit),
            (Some(metres), ..) if self.frame.si => Some(metres),
            (None, Some(_), Some(pixel)) => Some(pixel),
            (Some(_), ..) if own.unit == Some(Unit::Pixel) => None,
            (None, Some(_), None) if *other == Some(Unit::Pixel) => None,
            _ => Some(self.frame.size_unit),
        };
        let logs = values
            .iter()
            .zip(&self.radii)
            .filter_map(|(&value, own)| Some((radius(value)? * unit.unwrap_or(1.0) / own).ln()));
        let logs: Vec<_> = logs.filter(|log| log.is_finite()).collect();
        // Pixels of unknown size need only be in proportion.
        let offset = if unit.is_some() {
            0.0
        } else {
            median(logs.iter().copied())
        };
        let sign = (median(logs.iter().copied()) - offset).signum();
        Some((sign * median(logs.iter().map(|log| (log - offset).abs()))).exp())
            .filter(|ratio| ratio.is_finite())
    }

    /// Doubts the size if other columns give another. Returns the aspect ratios, if the table has them.
    pub fn check_size(&self, remarks: &mut Remarks) -> Option<Vec<f64>> {
        let size = self.columns.size()?;
        let is_open = size.ground != Ground::Setting;
        let is_within = |ratio: f64, limit: f64| ratio.max(ratio.recip()) <= limit;
        let mut all = offers(self.table, SIZES, &[], &[]);
        all.retain(|offer| {
            are_kin(self.table, offer) && offer.iter().all(|c| c.index != size.index)
        });
        let (mut rivals, mut axes) = (Vec::new(), None);
        let mut has_axes = self.columns.get(Minor).is_some();
        for offer in &all {
            let Some(ratio) = self.ratio(offer, |value| offer[0].role.radius(value)) else {
                continue;
            };
            let is_rough = offer[0].role == Width
                || self
                    .name(offer[0].index)
                    .mentions("feret caliper max maximum");
            let agrees = is_within(
                ratio,
                [SAME, FITTED, ROUGH][offer.len() - 1 + usize::from(is_rough && offer.len() > 1)],
            );
            rivals.extend((!agrees && !(is_rough && has_axes)).then(|| (offer.clone(), ratio)));
            if offer.len() > 1 && (agrees || is_open) {
                axes = axes.or(Some(offer));
                has_axes |= agrees;
            }
        }
        let is_lone = |index: &usize| all.iter().flatten().all(|column| column.index != *index);
        for index in self.unused().filter(is_lone) {
            let offer = |role| vec![Column::new(role, index, Ground::Name)];
            let as_role = |role: Role| self.ratio(&offer(role), |value| role.radius(value));
            let (role, ratio) = match self.name(index).sense() {
                Sense::Is(role) | Sense::Like(role)
                    if self.name(index).text.len() > 1 && !has_axes =>
                {
                    (
                        [Radius, Area]
                            .into_iter()
                            .find(|own| own.radius(1.0) == role.radius(1.0))
                            .unwrap_or(Diameter),
                        as_role(role),
                    )
                }
                Sense::Size => {
                    let agreeing = [Radius, Area]
                        .into_iter()
                        .filter_map(as_role)
                        .find(|&ratio| is_within(ratio, SAME));
                    (Diameter, agreeing.or(as_role(Diameter)))
                }
                Sense::Perimeter if !has_axes => (
                    Diameter,
                    self.ratio(&offer(Diameter), |length| {
                        Some(length / (2.0 * PI * JAGGED))
                    }),
                ),
                Sense::Volume if size.role == Area => (
                    Diameter,
                    self.ratio(&offer(Diameter), |volume| Some((0.75 * volume / PI).cbrt())),
                ),
                _ => continue,
            };
            rivals.extend(
                ratio
                    .filter(|&ratio| !is_within(ratio, ROUGH))
                    .map(|ratio| (offer(role), ratio)),
            );
        }
        let taken: Vec<_> = self
            .chosen
            .iter()
            .filter(|column| column.role.is_size())
            .cloned()
            .collect();
        let (source, confirm) = match taken.is_empty() {
            true => ("the boxes".into(), "`columns`".into()),
            false => (self.labels(&taken), setting(self.table, &taken)),
        };
        if let (Some((other, ratio)), true) = (rivals.first(), is_open) {
            let mut names: Vec<_> = rivals.iter().flat_map(|(offer, _)| offer.clone()).collect();
            names.dedup_by_key(|column| column.index);
            let factor = match self.name(other[0].index).sense() {
                Sense::Perimeter | Sense::Volume => "another column".into(),
                _ => setting(self.table, other),
            };
            remarks.doubt(Rival, format!(
                "the pores' size came from {source}, but going by {} they are about {} times as wide. Confirm with {confirm}, or give {factor}",
                self.labels(&names),
                brief(format!("{ratio:.1e}").parse().unwrap_or(*ratio))
            ));
        }
        self.check_area(size, &confirm, remarks);
        let quotient = |a: Vec<f64>, b: Vec<f64>| a.iter().zip(b).map(|(a, b)| a / b).collect();
        let stated = |sense| {
            self.unused()
                .find(|&column| self.name(column).sense() == sense)
                .map(|column| self.sample.values(column))
        };
        match (self.columns.get(Minor), axes) {
            (Some(minor), _) => Some(quotient(
                self.sample.of(&size.values),
                self.sample.of(&minor.values),
            )),
            (_, Some(axes)) => Some(quotient(
                self.sample.values(axes[0].index),
                self.sample.values(axes[1].index),
            )),
            _ => stated(Sense::Aspect).or_else(|| {
                Some(
                    stated(Sense::Eccentricity)?
                        .iter()
                        .map(|e| (1.0 - e * e).sqrt())
                        .collect(),
                )
            }),
        }
    }

    /// Some programs' `Area` is no disc's, and in a stack of images it often counts voxels.
    fn check_area(&self, size: &Column, confirm: &str, remarks: &mut Remarks) {
        let counts_voxels = self.columns.get(Z).is_some()
            && varies(&size.values)
            && size.values.iter().all(|area| area.fract() == 0.0);
        let what = match self.table.tools.iter().find(|tool| !tool.area.is_empty()) {
            _ if (size.role, size.ground) != (Area, Ground::Name) => return,
            Some(tool) => format!("in {} that is {}", tool.name, tool.area),
            None if counts_voxels => "beside z, whole numbers may count voxels".into(),
            None => return,
        };
        let label = self.table.label(size.index);
        remarks.doubt(Guess, format!("{label} was taken for the pores' area, but {what}. Give their size with `radius L`, or confirm with {confirm}"));
        remarks.limit(1.0, "the areas may not be the pores'");
    }
}
