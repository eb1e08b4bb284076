//! Lists and ranges of times or frequencies as they are typed.

use super::electric::frequency;
use super::quantity::{Quantity, QuantityError, quantity, refuse, time, time_unit};

/// A range has this many times to a decade, unless it is told.
const PER_DECADE: f64 = 10.0;
/// The most times in a list.
const MOST: usize = 10_000;
/// The most in an array, which are parsed one by one, in about a tenth of a second.
const MOST_SAMPLES: usize = 500_000;

const MIXED: &str = "give every time a unit, as in 1ms..10s, or none";

/// Times in rising order, with no two alike. All have a unit, or none.
#[derive(Clone, Debug, PartialEq)]
pub struct Times(Vec<Quantity>);

impl Times {
    /// The times, of which there is at least one.
    pub fn each(&self) -> &[Quantity] {
        &self.0
    }
}

/// Parses `T,T,…`, or a logarithmic range `FIRST..LAST[:COUNT]` such as `1ms..10s`.
pub fn times(text: &str) -> Result<Times, QuantityError> {
    let form = "times such as 1ms,5ms,2s, or a range such as 1ms..10s or 1ms..10s:25";
    list(text, time, ["times", form]).map(Times)
}

/// Parses frequencies likewise, as in `0.1Hz..100kHz`.
pub fn frequencies(text: &str) -> Result<Vec<f64>, QuantityError> {
    let form = "frequencies such as 1Hz,10Hz, or a range such as 0.1Hz..100kHz or 0.1Hz..100kHz:25";
    let each = list(text, frequency, ["frequencies", form])?;
    Ok(each.into_iter().map(Quantity::value).collect())
}

/// Parses the times of a record's samples, from zero on. It gives them as they come, and whether they have a unit.
pub fn samples(
    texts: impl ExactSizeIterator<Item = String>,
) -> Result<(Vec<f64>, bool), QuantityError> {
    if texts.len() > MOST_SAMPLES {
        return refuse(
            "give at most 10,000 times in a text, or 500,000 in an array. A file's column may hold any number",
        );
    }
    let form = "a time such as 0.5, 10ms or 2min";
    let given: Vec<_> = texts
        .map(|text| quantity(&text, time_unit, form))
        .collect::<Result<_, _>>()?;
    let has_unit = given.iter().any(|time| time.has_unit());
    if given.iter().any(|time| time.value() < 0.0) || !given.iter().any(|time| time.value() > 0.0) {
        return refuse(
            "times count from the start, so none may be negative, and one must be above zero",
        );
    }
    if given
        .iter()
        .any(|time| time.has_unit() != has_unit && time.value() != 0.0)
    {
        return refuse(MIXED);
    }
    Ok((given.into_iter().map(Quantity::value).collect(), has_unit))
}

fn list(
    text: &str,
    parse: fn(&str) -> Result<Quantity, QuantityError>,
    [plural, form]: [&str; 2],
) -> Result<Vec<Quantity>, QuantityError> {
    let (ends, count) = match text.split_once("..") {
        Some((first, rest)) => rest
            .split_once(':')
            .map_or((vec![first, rest], Some(None)), |(last, count)| {
                (vec![first, last], Some(Some(count)))
            }),
        None => (text.split(',').collect(), None),
    };
    // In 1...5, the last time could be 5 or 0.5.
    if ends.iter().any(|end| end.trim().is_empty()) || text.contains("...") {
        return refuse(format!("expected {form}"));
    }
    let given: Vec<Quantity> = ends.into_iter().map(parse).collect::<Result<_, _>>()?;
    let has_unit = given[0].has_unit();
    if given.iter().any(|time| time.has_unit() != has_unit) {
        return refuse(MIXED);
    }
    let mut values: Vec<f64> = given.iter().map(|time| time.value()).collect();
    if let Some(count) = count {
        values = range([values[0], values[1]], count, plural)?;
    }
    values.sort_by(f64::total_cmp);
    values.dedup();
    if values.len() > MOST {
        return too_many(plural);
    }
    let kind = if has_unit {
        Quantity::Si
    } else {
        Quantity::Bare
    };
    Ok(values.into_iter().map(kind).collect())
}

fn too_many<T>(plural: &str) -> Result<T, QuantityError> {
    refuse(format!(
        "give at most 10,000 {plural}. The curves are smooth, so ten to a decade draw them"
    ))
}

fn range(
    [first, last]: [f64; 2],
    count: Option<&str>,
    plural: &str,
) -> Result<Vec<f64>, QuantityError> {
    if first >= last {
        return refuse("a range must end after it starts");
    }
    let decades = last.log10() - first.log10();
    let steps = match count.map(|count| count.trim().parse::<u64>()) {
        None => (PER_DECADE * decades - 1e-6).ceil().max(1.0) as usize,
        Some(Ok(count)) if count > MOST as u64 => return too_many(plural),
        Some(Ok(count @ 2..)) => count as usize - 1,
        Some(_) => return refuse("the count after the colon must be a whole number of 2 or more"),
    };
    // Twelve digits make round times round.
    let between = |step: usize| {
        let time = first * 10_f64.powf(decades * step as f64 / steps as f64);
        format!("{time:.11e}").parse().unwrap_or(time)
    };
    Ok((1..steps).map(between).chain([first, last]).collect())
}
