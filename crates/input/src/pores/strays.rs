//! Rows that are unlike their neighbours, and units that the header does not bear out.

use super::column::{Column, Ground};
use super::remarks::Remarks;
use super::rivals::Audit;
use super::spread::{deviation, mean, median, range, varies, width};
use crate::message::DoubtKind::{Rows, Units};
use crate::table::names::words;
use crate::table::{Role, Sense, among};
use crate::text::{counted, quoted};
use crate::units::{Quantity, Unit};

/// Fewer rows than this have no usual form.
const FEWEST_ROWS: usize = 4;

/// A total or a mean is printed to this share of its column's spread, or better.
const PRINTED: f64 = 0.02;

/// In metres: a pore's radius is above an atom's and below this, and a sample is under a metre across.
const RADII: std::ops::Range<f64> = 1e-10..1e-2;

/// No real layout has a radius below this share of the spacing, but micrometres among nanometres do.
const SPARSEST: f64 = 5e-4;

impl Audit<'_> {
    /// Doubts hidden rows, marks for a missing position, a total at the end and a count at the start.
    pub fn check_rows(&self, remarks: &mut Remarks) {
        let (rows, taken) = (&self.columns.rows, &self.columns.taken);
        let mut doubt = |places: &mut dyn Iterator<Item = usize>,
                         what: &dyn Fn(usize) -> String| {
            let lines: Vec<_> = places.map(|row| rows[row].line).collect();
            if !lines.is_empty() {
                remarks.warn(
                    Some(Rows),
                    &lines,
                    what(lines.len())
                        + ". If that is wrong, remove them, or leave them out with `where`",
                );
            }
        };
        let hidden = self
            .table
            .hidden
            .iter()
            .filter_map(|line| rows.binary_search_by_key(line, |row| row.line).ok());
        doubt(&mut hidden.into_iter(), &|count| {
            format!(
                "the sheet has {}, which were used like the others",
                counted(count, "hidden row")
            )
        });
        let [x, y] = [Role::X, Role::Y].map(|role| {
            self.columns
                .get(role)
                .map_or(&[][..], |column| &column.values)
        });
        if x.len() < FEWEST_ROWS {
            return;
        }
        let is_mark = |&row: &usize| {
            let is_alone = || {
                x.iter()
                    .chain(y)
                    .all(|&value| value >= 0.0 || value == -1.0)
            };
            x[row] == y[row]
                && ([999.0, 9999.0, 99999.0].contains(&x[row].abs())
                    || x[row] == -1.0 && median(x.iter().copied()) > 10.0 && is_alone())
        };
        doubt(&mut (0..x.len()).filter(is_mark), &|_| {
            "x and y look like marks for a missing value, but were taken for places".into()
        });
        let last = x.len() - 1;
        let ends_with = |times: f64| {
            taken.iter().all(|column| {
                let above = || column.values[..last].iter().copied();
                (column.values[last] / times - mean(above())).abs()
                    <= PRINTED * deviation(above()) + 1e-6 * column.values[0].abs()
            })
        };
        // The middle pore of a regular array is at the mean of the others, and has their size.
        let has_sizes = self
            .columns
            .size()
            .is_some_and(|size| varies(&size.values[..last]));
        let is_summary = has_sizes && ends_with(1.0)
            || x[last].abs().max(y[last].abs()) > width(&x[..last]) && ends_with(last as f64);
        doubt(&mut is_summary.then_some(last).into_iter(), &|_| {
            "the last row is the total or the mean of the others, but was taken for a pore".into()
        });
        let is_whole = |row: usize| x[row].fract() == 0.0 && y[row].fract() == 0.0;
        let is_preface = self.table.header_line().is_none()
            && x[0] > 1.0
            && is_whole(0)
            && !(1..=last).any(is_whole);
        doubt(&mut is_preface.then_some(0).into_iter(), &|_| {
            "only the first row has whole numbers, which may be counts or sizes, but it was taken for a pore".into()
        });
    }

    /// Doubts units that were not understood, that other parts of the file contradict, or that make no sense.
    pub fn check_units(&self, remarks: &mut Remarks) {
        let lengths: Vec<_> = self
            .columns
            .among(Role::AXES)
            .chain(self.columns.sizes())
            .collect();
        let pixel = self
            .options
            .scale
            .map(|scale| scale.lengths[0])
            .filter(|length| length.has_unit())
            .map(Quantity::value);
        let is_bare = |column: &&Column| column.unit.is_none();
        let is_unknown = |column: &&Column| matches!(column.unit, Some(Unit::Unknown(_)));
        let is_overridden =
            pixel.is_some() && lengths.iter().all(|column| column.metres().is_some());
        let bare = lengths.iter().copied().find(is_bare);
        let reach = self
            .columns
            .among(Role::AXES)
            .map(|column| width(&column.values))
            .fold(0.0, f64::max)
            * self.frame.axes()[0];
        let radius = median(self.radii.iter().copied());
        let cause = |column: &Column| {
            let (name, is_size) = (self.name(column.index), column.role.is_size());
            let is_clean = name.text == column.role.name() || column.ground == Ground::Setting;
            Some(match (column.metres(), name.unit_doubt) {
                _ if column.is_unit_given || is_overridden => return None,
                (_, Some(doubt)) => format!("has a unit that {doubt}"),
                _ if is_unknown(&column) && (pixel.is_some() || !lengths.iter().all(is_unknown)) => "has a unit that is not understood, and was read as if it had none".into(),
                (Some(_), _) if pixel.is_some() && !is_size && bare.is_some() => "states a unit, so `scale` passed over it, and reached only other lengths".into(),
                (Some(_), _) if !RADII.contains(&radius) && (is_size || self.options.radius.is_some_and(|own| !own.has_unit())) => format!("gives the pores a radius of {}", self.frame.show(radius)),
                (Some(_), _) if reach > 1.0 && !is_size => format!("spreads the pores over {}", self.frame.show(reach)),
                (None, _) if is_size && !is_clean && self.radii.len() >= FEWEST_ROWS && radius < SPARSEST * reach / (self.columns.rows.len() as f64).sqrt() => {
                    "makes the pores thousands of times smaller than their spacing, so it may have a unit of its own".into()
                }
                _ => return None,
            })
        };
        let further = self
            .columns
            .among(Role::PROPERTIES)
            .filter(|column| self.name(column.index).unit_doubt.is_some());
        let mut causes = lengths
            .iter()
            .copied()
            .chain(further)
            .filter_map(|column| Some((column, cause(column)?)));
        let elsewhere = || {
            Some((
                bare?,
                format!("states no unit, but {}", self.unit_elsewhere(pixel)?),
            ))
        };
        if let Some((column, cause)) = causes.next().or_else(elsewhere) {
            let (label, role, key) = (
                self.table.label(column.index),
                column.role.name(),
                self.table.key(column.index),
            );
            remarks.doubt(Units, format!("{label} {cause}. Give each such column its unit, as in `columns {role}={key} [um]`, or [px] for `scale` to reach it"));
        }
        let has_own_unit = |&column: &usize| {
            let metres = self.name(column).unit.as_ref().and_then(Unit::metres);
            self.name(column).is_size()
                && self.frame.si
                && metres.is_some_and(|metres| (metres / self.frame.axes()[0] - 1.0).abs() > 1e-9)
        };
        if let (Some(Quantity::Bare(_)), Some(column)) =
            (self.options.radius, self.unused().find(has_own_unit))
        {
            let (radius, label) = (self.frame.show(radius), self.table.label(column));
            remarks.doubt(Units, format!("`radius` has no unit, and was read in that of x, as {radius}, though {label} has another. Add the unit, as in `radius 20nm`"));
        }
    }

    /// Where the file speaks of units, outside the header, in a way that one unit for all lengths does not explain.
    fn unit_elsewhere(&self, pixel: Option<f64>) -> Option<String> {
        let length = |word: &str| {
            Unit::known(word)
                .filter(|unit| word.len() > 1 && (unit.metres().is_some() || *unit == Unit::Pixel))
        };
        let is_calibration = |line: &str| {
            line.contains(char::is_numeric)
                && words(line).iter().any(|word| {
                    among(
                        "size scale resolution calibration spacing per",
                        &word.to_lowercase(),
                    )
                })
        };
        let mut units = Vec::new();
        for line in self
            .table
            .preamble()
            .iter()
            .filter(|line| !is_calibration(line))
        {
            let words = [vec![String::new()], words(line)].concat();
            let stand_alone = words
                .windows(2)
                .filter(|pair| !pair[0].ends_with(char::is_numeric));
            units.extend(
                stand_alone.filter_map(|pair| Some((length(&pair[1])?.metres(), quoted(line)))),
            );
        }
        for column in self.unused() {
            let (name, label) = (self.name(column), self.table.label(column));
            if name.sense() == Sense::Calibration
                && range(&self.sample.values(column)).0 > 0.0
                && varies(&self.sample.values(column))
            {
                return Some(format!("{label} gives the rows different scales"));
            } else if let Some(unit) = self
                .sample
                .cells(column)
                .next()
                .and_then(length)
                .filter(|_| name.mentions("unit units"))
            {
                units.extend([(unit.metres(), label.clone()), (None, label)]);
            }
        }
        let first = pixel.or(units.first()?.0);
        let (_, place) = units
            .iter()
            .find(|(metres, _)| *metres != first && (metres.is_some() || pixel.is_none()))?;
        Some(format!("{place} speaks of units"))
    }
}
