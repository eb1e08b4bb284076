//! Where some values lie, and how widely.

/// The least and the greatest.
pub fn range(values: &[f64]) -> (f64, f64) {
    let widen =
        |(lowest, highest): (f64, f64), value: &f64| (lowest.min(*value), highest.max(*value));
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
