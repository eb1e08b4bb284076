//! Numbers for people: no more digits than are known, in units of a handy size.

/// The significant digits that a relative error supports: the last is off by one at most.
pub fn digits_for(relative_error: f64) -> usize {
    if relative_error.is_nan() {
        return 1;
    }
    (-relative_error.log10() + 1e-9).floor().clamp(1.0, 13.0) as usize
}

/// `value` rounded to this many significant digits.
pub fn significant(value: f64, digits: usize) -> String {
    let digits = digits.max(1);
    let scientific = format!("{value:.*e}", digits - 1);
    let exponent = scientific
        .split_once('e')
        .and_then(|(_, e)| e.parse::<i32>().ok());
    match exponent {
        _ if value == 0.0 => "0".into(),
        Some(exponent) if (-4..digits as i32).contains(&exponent) => {
            format!("{value:.*}", (digits as i32 - 1 - exponent) as usize)
        }
        Some(1..=3) => scientific
            .parse()
            .map_or(scientific, |whole: f64| whole.to_string()),
        _ => scientific,
    }
}

/// A family of units, as sizes in SI and names, smallest first.
pub type Units = &'static [(f64, &'static str)];

pub const LENGTH: Units = &[(1e-9, "nm"), (1e-6, "µm"), (1e-3, "mm"), (1.0, "m")];
pub const TIME: Units = &[(1e-9, "ns"), (1e-6, "µs"), (1e-3, "ms"), (1.0, "s")];
pub const SPEED: Units = &[(1e-9, "nm/s"), (1e-6, "µm/s"), (1e-3, "mm/s"), (1.0, "m/s")];
pub const CURRENT: Units = &[
    (1e-15, "fA"),
    (1e-12, "pA"),
    (1e-9, "nA"),
    (1e-6, "µA"),
    (1e-3, "mA"),
    (1.0, "A"),
];
pub const CURRENT_DENSITY: Units = &[
    (1e-6, "µA/m²"),
    (1e-3, "mA/m²"),
    (1.0, "A/m²"),
    (1e3, "kA/m²"),
];
pub const POTENTIAL: Units = &[(1e-3, "mV"), (1.0, "V")];
pub const FREQUENCY: Units = &[(1e-3, "mHz"), (1.0, "Hz"), (1e3, "kHz"), (1e6, "MHz")];
pub const RESISTANCE: Units = &[
    (1e-3, "mΩ"),
    (1.0, "Ω"),
    (1e3, "kΩ"),
    (1e6, "MΩ"),
    (1e9, "GΩ"),
];
pub const AREA_RESISTANCE: Units = &[
    (1e-7, "mΩ·cm²"),
    (1e-4, "Ω·cm²"),
    (0.1, "kΩ·cm²"),
    (1e2, "MΩ·cm²"),
];
/// Each serves from a thousandth of itself, since they are so far apart.
pub const FLOW: Units = &[(1e-18, "µm³/s"), (1e-9, "mm³/s"), (1.0, "m³/s")];

/// The units of a result, by its name, if it has any that are shown.
pub fn units_of(result: &str, is_per_area: bool) -> Option<Units> {
    Some(match result {
        "current" => CURRENT,
        "current_density" => CURRENT_DENSITY,
        "flux" => FLOW,
        "flux_per_area" => SPEED,
        "impedance" if is_per_area => AREA_RESISTANCE,
        "impedance" => RESISTANCE,
        _ => return None,
    })
}

/// The largest size among some values.
pub fn largest(values: &[f64]) -> f64 {
    let (low, high) = range(values);
    high.max(-low)
}

/// The unit of `units` that suits `value`.
pub fn unit_for(value: f64, units: Units) -> (f64, &'static str) {
    let reach = if units == FLOW { 1e-3 } else { 0.9995 };
    let fitting = units.iter().rfind(|(size, _)| value.abs() >= reach * size);
    *fitting.unwrap_or(&units[0])
}

/// A value to this many digits. With `units` it is in SI, and takes the one that suits it.
pub fn shown(value: f64, units: Option<Units>, digits: usize) -> String {
    shown_in(value, units.map(|units| unit_for(value, units)), digits)
}

/// The same in a given unit.
pub fn shown_in(value: f64, unit: Option<(f64, &str)>, digits: usize) -> String {
    match unit {
        Some((size, name)) => format!("{} {name}", significant(value / size, digits)),
        None => significant(value, digits),
    }
}

/// The least and the greatest of some values.
pub fn range(values: &[f64]) -> (f64, f64) {
    let each = || values.iter().copied();
    (
        each().fold(f64::INFINITY, f64::min),
        each().fold(f64::NEG_INFINITY, f64::max),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_follow_the_error() {
        assert_eq!(digits_for(1e-8), 8);
        assert_eq!(digits_for(3e-4), 3);
        assert_eq!(digits_for(0.0), 13);
        assert_eq!(digits_for(f64::INFINITY), 1);
        assert_eq!(significant(1733.72607, 6), "1733.73");
        assert_eq!(significant(1733.72607, 2), "1700");
        assert_eq!(significant(17337.2607, 2), "1.7e4");
        assert_eq!(significant(9.996, 3), "10.0");
        assert_eq!(shown(1e-18, Some(FLOW), 3), "1.00 µm³/s");
    }
}
