//! Where some values lie, and how widely.

/// The least and the greatest.
pub fn range(values: &[f64]) -> (f64, f64) {
    // Plain comparisons pass over NaN as `f64::min` does, and are several times as fast.
    let widen = |(lowest, highest): (f64, f64), &value: &f64| {
        (
            if value < lowest { value } else { lowest },
            if value > highest { value } else { highest },
        )
    };
    values
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

/// The distance from the least to the greatest.
pub fn width(values: &[f64]) -> f64 {
    let (lowest, highest) = range(values);
    highest - lowest
}

pub fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// The rms distance from the mean.
pub fn deviation(values: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let middle = mean(values.clone());
    mean(values.map(|value| (value - middle).powi(2))).sqrt()
}

/// The middle value, or NaN if there is none.
pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    let middle = |place: usize| values.get(place / 2).copied().unwrap_or(f64::NAN);
    0.5 * (middle(values.len().saturating_sub(1)) + middle(values.len()))
}

/// Whether there are two different numbers among them.
pub fn varies(values: &[f64]) -> bool {
    let mut numbers = values.iter().filter(|value| !value.is_nan());
    numbers
        .next()
        .is_some_and(|first| numbers.any(|value| value != first))
}

/// Whether they run 0, 1, 2, … or 1, 2, 3, ….
pub fn counts(values: &[f64]) -> bool {
    values.len() >= 3
        && (values[0] == 0.0 || values[0] == 1.0)
        && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}
