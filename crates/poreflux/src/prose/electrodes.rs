//! The reports of a voltammogram and of a spectrum.

use super::accuracy::against_tolerance;
use super::conditions::BRIEF;
use super::page::Page;
use super::transient::rows;
use crate::readable::{
    AREA_RESISTANCE, CURRENT, CURRENT_DENSITY, FREQUENCY, LENGTH, POTENTIAL, RESISTANCE, TIME,
    largest, range, shown_in, unit_for,
};
use crate::results::{Regime, Spectrum, Voltammogram};

/// Those of three cycles.
const MOST_PEAKS: usize = 6;

const LEFT_OUT: &str =
    "the solution's resistance, the double layer, migration and coupled reactions";

fn described(regime: Regime) -> &'static str {
    match regime {
        Regime::PlanarAtEachDisc => "planar at each disc",
        Regime::Radial => "radial at each disc",
        Regime::Overlapping => "overlapping",
        Regime::PlanarOverTheArray => "planar over the array",
        Regime::RadialOverTheArray => "overlapping wholly, and radial about the array",
    }
}

pub fn voltammogram(scan: &Voltammogram, page: &mut Page<'_>) {
    page.conditions(&scan.conditions);
    let (_, currents) = scan.signal();
    let units = scan.current.as_ref().map_or(CURRENT_DENSITY, |_| CURRENT);
    let most = largest(currents);
    // The error is a share of the largest current, so a smaller one has fewer digits.
    let show = |page: &Page<'_>, current: f64| {
        let lost = (most / current.abs()).log10().round().clamp(0.0, 20.0) as usize;
        page.show(Some(current), units, page.digits().saturating_sub(lost))
    };
    let (low, high) = range(&scan.potential);
    let [low, high] = [low.min(scan.start), high.max(scan.start)]
        .map(|own| page.show(Some(own), POTENTIAL, BRIEF));
    let end = page.show(scan.time.last().copied(), TIME, BRIEF);
    page.line("Waveform", format!("between {low} and {high}, until {end}"));
    let layer = page.show(Some(scan.layer), LENGTH, 2);
    page.line(
        "Regime",
        format!(
            "{}: the diffusion layer is about {layer} thick",
            described(scan.regime)
        ),
    );
    for peak in scan.peaks.iter().take(MOST_PEAKS) {
        page.line(
            "Peak",
            format!(
                "{} at {:.0} mV",
                show(page, peak.current),
                1e3 * peak.potential
            ),
        );
    }
    match scan.peaks.len() {
        0 => {
            let extreme = currents
                .iter()
                .copied()
                .find(|own| own.abs() == most)
                .unwrap_or(most);
            page.line(
                "Peak",
                format!("none; the largest current is {}", show(page, extreme)),
            );
        }
        count if count > MOST_PEAKS => page.line(
            "Further peaks",
            format!("{}, which the JSON lists", count - MOST_PEAKS),
        ),
        _ => {}
    }
    if scan.limiting_current.is_some() {
        let current = page.show(scan.limiting_current, CURRENT, page.digits());
        page.line(
            "Limiting current",
            format!("{current}, in the steady state; oxidation is positive"),
        );
    }
    page.residuals(&scan.data, false);
    let verdict = against_tolerance(scan.converged, scan.tol);
    page.solver_error(format!(
        "about {:.0e} of the largest current; {verdict}",
        scan.error_estimate
    ));
    page.line("Left out", LEFT_OUT);
}

pub fn spectrum(spectrum: &Spectrum, page: &mut Page<'_>) {
    page.conditions(&spectrum.conditions);
    let is_per_area = spectrum.conditions.geometry.is_periodic();
    let units = if is_per_area {
        AREA_RESISTANCE
    } else {
        RESISTANCE
    };
    page.line(
        "Equilibrium",
        format!("{:.1} mV", 1e3 * spectrum.equilibrium_potential),
    );
    let transfer = match spectrum.charge_transfer_resistance {
        0.0 => "0: the couple is reversible".into(),
        resistance => page.show(Some(resistance), units, page.digits()),
    };
    page.line("Charge-transfer resistance", transfer);
    let regimes = match spectrum.regimes[..] {
        [low, high] if low != high => format!(
            "{} at the highest frequency; {} at the lowest",
            described(high),
            described(low)
        ),
        _ => spectrum
            .regimes
            .iter()
            .take(1)
            .copied()
            .map(described)
            .collect(),
    };
    page.line("Regime", regimes);
    page.residuals(&spectrum.data, is_per_area);

    let mut table = vec![
        ["Frequency", "Real", "Imaginary"]
            .map(String::from)
            .to_vec(),
    ];
    for row in rows(spectrum.frequency.len()) {
        let parts = [spectrum.real[row], spectrum.imaginary[row]];
        let modulus = parts[0].hypot(parts[1]);
        let show = |part: f64| {
            let lost = (modulus / part.abs()).log10().round().clamp(0.0, 20.0) as usize;
            shown_in(
                part,
                Some(unit_for(modulus, units)),
                page.digits().saturating_sub(lost),
            )
        };
        table.push(vec![
            page.show(Some(spectrum.frequency[row]), FREQUENCY, BRIEF),
            show(parts[0]),
            show(parts[1]),
        ]);
    }
    page.paragraph();
    page.table(&table);
    let verdict = against_tolerance(spectrum.converged, spectrum.tol);
    page.solver_error(format!(
        "about {:.0e} of each modulus; {verdict}",
        spectrum.error_estimate
    ));
    page.line("Left out", LEFT_OUT);
}
