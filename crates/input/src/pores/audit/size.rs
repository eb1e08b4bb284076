//! Any other column that hints at a size must agree with the one taken.

use std::f64::consts::PI;

use super::evidence::{Evidence, sampled};
use crate::pores::choice::{SIZES, are_kin, offers};
use crate::pores::column::{Column, Ground};
use crate::pores::spread::{median, range};
use crate::table::Role::{self, *};
use crate::table::Sense;
use crate::text::brief;
use crate::units::Unit;

/// The ratios within which two measures of one pore agree: a radius, a diameter or an area, which
/// differ only by rounding to pixels; a fitted ellipse; and calipers, boxes and outlines.
const SAME: f64 = 1.03;
const FITTED: f64 = 1.1;
const ROUGH: f64 = 1.3;

/// An outline along pixels is about this many times a circle's circumference.
const JAGGED: f64 = 1.1;

/// Columns that give a size too.
struct Measure {
    columns: Vec<Column>,
    /// The usual ratio of its radii to those taken.
    ratio: f64,
    limit: f64,
}

impl Measure {
    /// `None` if the columns give no sizes. `radius` is that of the disc with some value.
    fn new(
        evidence: &Evidence,
        columns: Vec<Column>,
        limit: f64,
        radius: impl Fn(f64) -> Option<f64>,
    ) -> Option<Self> {
        let name = evidence.name(columns[0].index);
        let own = evidence.columns.size()?;
        let other = &name.unit;
        let unit = match (other.as_ref().and_then(Unit::metres), own.metres()) {
            _ if *other == own.unit => Some(evidence.frame.size_unit),
            // `R (MOhm)` is no radius.
            _ if matches!(other, Some(Unit::Unknown(_))) && name.is_letter() => return None,
            (Some(metres), _) if evidence.frame.si => Some(metres),
            (Some(_), _) if own.unit == Some(Unit::Pixel) => None,
            (None, Some(_)) if other.is_some() || evidence.options.pixel().is_some() => {
                evidence.options.pixel()
            }
            _ => Some(evidence.frame.size_unit),
        };
        let [first, last] = [0, columns.len() - 1].map(|k| evidence.values(columns[k].index));
        let log = |row: usize| {
            let other = radius((first[row] * last[row]).sqrt())? * unit.unwrap_or(1.0);
            Some((other / evidence.radii[row]).ln()).filter(|log| log.is_finite())
        };
        let logs = || (0..first.len()).filter_map(log);
        // Pixels of unknown size need only be in proportion.
        let offset = unit.map_or(median(logs()), |_| 0.0);
        let gap = median(logs().map(|log| (log - offset).abs()));
        let ratio = gap.copysign(median(logs()) - offset).exp();
        ratio.is_finite().then_some(Self {
            columns,
            ratio,
            limit,
        })
    }

    fn agrees(&self) -> bool {
        self.ratio.max(self.ratio.recip()) <= self.limit
    }
}

fn measures(evidence: &Evidence, size: &Column) -> Vec<Measure> {
    let reach = evidence
        .columns
        .get(X)
        .map_or(f64::INFINITY, |x| range(&x.values).1);
    let mut all = offers(evidence.table, SIZES, &[], &[]);
    all.retain(|offer| {
        are_kin(evidence.table, offer) && offer.iter().all(|own| own.index != size.index)
    });
    let is_lone = |(index, _): &(usize, Sense)| all.iter().flatten().all(|own| own.index != *index);
    let of_offer = |offer: &Vec<Column>| {
        let Column { role, index, .. } = offer[0];
        let limit = match offer.len() {
            1 if evidence.options.wants_axes() => FITTED,
            1 => SAME,
            // A constant beyond every x is the size of the image.
            _ if role == Width
                && matches!(range(evidence.values(index)), (least, most) if least == most && least >= reach)
                && evidence.radii.len() > 1 =>
            {
                return None;
            }
            _ if role == Width || evidence.name(index).mentions("feret caliper max maximum") => {
                ROUGH
            }
            _ => FITTED,
        };
        Measure::new(evidence, offer.clone(), limit, |value| role.radius(value))
    };
    let of_lone = |(index, sense): (usize, Sense)| {
        let measure = |role, limit, radius: &dyn Fn(f64) -> Option<f64>| {
            Measure::new(
                evidence,
                vec![Column::new(role, index, Ground::Name)],
                limit,
                radius,
            )
        };
        let as_role = |role: Role, limit| measure(role, limit, &|value| role.radius(value));
        match sense {
            _ if evidence.name(index).is("w") || evidence.name(index).is("h") => None,
            Sense::Is(SemiMajor | SemiMinor) => as_role(Radius, ROUGH),
            Sense::Is(Major | Minor | Width | Height) => as_role(Diameter, ROUGH),
            Sense::Like(role) => as_role(role, ROUGH),
            Sense::Size => {
                let mut others = [Radius, Area]
                    .into_iter()
                    .filter_map(|role| as_role(role, SAME));
                others.find(Measure::agrees).or(as_role(Diameter, SAME))
            }
            // A length of unknown meaning that is about as large as the pores may be their size,
            // and a smaller area that of the opening within them.
            Sense::Unknown => {
                let (role, least) = match evidence.name(index).unit.as_ref()? {
                    Unit::Length(_) if evidence.name(index).meaning.says_opening() => {
                        (Diameter, 0.1)
                    }
                    Unit::Length(_) => (Diameter, 0.55),
                    Unit::Area(_) => (Area, 0.1),
                    _ => return None,
                };
                as_role(role, ROUGH).filter(|own| (least..1.8).contains(&own.ratio))
            }
            Sense::Perimeter => measure(Diameter, ROUGH, &|length| {
                Some(length / (2.0 * PI * JAGGED))
            }),
            Sense::Volume if size.role == Area => measure(Diameter, FITTED, &|volume| {
                Some((0.75 * volume / PI).cbrt())
            }),
            _ => None,
        }
    };
    let lone = evidence.unused().filter(is_lone).filter_map(of_lone);
    all.iter().filter_map(of_offer).chain(lone).collect()
}

pub fn other_size(evidence: &Evidence) -> Option<String> {
    let size = evidence
        .columns
        .size()
        .filter(|size| size.ground != Ground::Setting)?;
    let mut rivals = measures(evidence, size);
    // An ellipse explains why rough measures are off.
    let has_axes = evidence.columns.get(Minor).is_some()
        || rivals
            .iter()
            .any(|own| own.columns.len() > 1 && own.agrees());
    rivals.retain(|own| !(own.agrees() || has_axes && own.limit == ROUGH));
    let Measure { columns, ratio, .. } = rivals.first()?;
    let mut all: Vec<_> = rivals.iter().flat_map(|own| own.columns.clone()).collect();
    all.dedup_by_key(|column| column.index);
    let (others, _) = evidence.offer(&all);
    let way_out = match evidence.name(columns[0].index).sense() {
        Sense::Perimeter | Sense::Volume => "`radius L`".into(),
        _ => evidence.offer(columns).1,
    };
    let (names, setting) = match &evidence.part(Role::is_size)[..] {
        [] => ("the boxes".into(), "`columns` for their edges".into()),
        part => evidence.offer(part),
    };
    let times = brief(format!("{ratio:.1e}").parse().ok()?);
    Some(format!(
        "the pores' size came from {names}, but going by {others} they are about {times} times as wide. Confirm with {setting}, or give {way_out}"
    ))
}

/// The ratio of each sampled pore's axes, in either order, if the table says.
pub fn aspects(evidence: &Evidence) -> Option<Vec<f64>> {
    let size = evidence.columns.size()?;
    let quotients = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a / b).collect();
    if let Some(minor) = evidence.columns.get(Minor) {
        return Some(quotients(&sampled(&size.values), &sampled(&minor.values)));
    }
    let has_axes =
        |own: &Measure| own.columns.len() > 1 && (own.agrees() || size.ground != Ground::Setting);
    if let Some(Measure { columns, .. }) = measures(evidence, size).into_iter().find(has_axes) {
        let [major, minor] = [0, 1].map(|axis| evidence.values(columns[axis].index));
        return Some(quotients(major, minor));
    }
    if let Some(column) = evidence.find(Sense::Aspect) {
        return Some(evidence.values(column).into());
    }
    if let Some(column) = evidence.find(Sense::Eccentricity) {
        let aspect = |e: &f64| (1.0 - e * e).sqrt();
        return Some(evidence.values(column).iter().map(aspect).collect());
    }
    // Pixels lower the circularity of a disc too, but not as far as a slit's, whose aspect is π²/4c.
    let aspect = |c: &f64| if *c < 0.4 { 0.25 * PI * PI / c } else { 1.0 };
    let circularities = evidence.values(evidence.find(Sense::Circularity)?);
    Some(circularities.iter().map(aspect).collect())
}
