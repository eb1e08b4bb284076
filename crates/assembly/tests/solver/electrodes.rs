//! Voltammetry and impedance, from the reduced model.

use std::f64::consts::PI;

use num_complex::Complex64;
use poreflux_assembly::electrodes::{Couple, ReducedModel, Voltammogram, Waveform};
use poreflux_assembly::{Options, lattice, solve};
use poreflux_geometry::{Lattice, Pore, PoreSet, Surface};
use serde_json::{Value, from_value};

use crate::cases;
use crate::support::{Checks, largest_difference, pair, relative};

const REVERSIBLE: Couple = Couple {
    concentrations: [1.0, 0.0],
    diffusivities: [1.0, 1.0],
    standard_rate: f64::INFINITY,
    transfer_coefficient: 0.5,
};

/// Through some vertices, with a current at each whole potential.
fn scan(vertices: &[f64], rate: f64) -> Waveform {
    let mut corners = vec![[0.0, vertices[0]]];
    let mut path = 0.0;
    for pair in vertices.windows(2) {
        path += (pair[1] - pair[0]).abs();
        corners.push([path / rate, pair[1]]);
    }
    let times = (1..=path as u32)
        .map(|step| f64::from(step) / rate)
        .collect();
    Waveform { corners, times }
}

fn model(
    pores: &PoreSet,
    couple: &Couple,
    [earliest, latest]: [f64; 2],
    options: &Options,
) -> ReducedModel {
    let [a, b] = couple.diffusivities;
    ReducedModel::new(pores, [earliest * a.min(b), latest * a.max(b)], options).unwrap()
}

fn scanned(
    pores: &PoreSet,
    couple: &Couple,
    waveform: &Waveform,
    options: &Options,
) -> Voltammogram {
    let model = model(pores, couple, waveform.time_scales().unwrap(), options);
    model.voltammogram(couple, waveform, options).unwrap()
}

fn disc() -> PoreSet {
    PoreSet::plane(vec![Pore::new([0.0; 3], 1.0)]).unwrap()
}

fn within(tolerance: f64) -> Options {
    Options::default().time_tolerance(tolerance)
}

/// A case's error, and its estimate.
fn errors(case: &Value, tolerance: f64) -> [f64; 2] {
    let number = |key: &str, absent: f64| case[key].as_f64().unwrap_or(absent);
    let list = |key: &str| from_value::<Vec<f64>>(case[key].clone()).ok();
    let pores = cases::posed(case).1;
    let area = match pores.surface() {
        Surface::Periodic(cell) => cell.area(),
        _ => 1.0,
    };
    let couple = Couple {
        concentrations: [number("oxidized", 1.0), number("reduced", 0.0)],
        diffusivities: [1.0, number("ratio", 1.0)],
        standard_rate: number("k0", f64::INFINITY),
        transfer_coefficient: number("alpha", 0.5),
    };
    let options = within(tolerance).depth(number("depth", 0.0));
    if let Some(omega) = list("omega") {
        let model = model(
            &pores,
            &couple,
            [omega[omega.len() - 1], omega[0]].map(f64::recip),
            &options,
        );
        let spectrum = model.spectrum(&couple, &omega).unwrap();
        let truths = list("real")
            .unwrap()
            .into_iter()
            .zip(list("imaginary").unwrap());
        let misses = spectrum
            .impedances
            .iter()
            .zip(truths)
            .map(|(own, (re, im))| (own * area / Complex64::new(re, im) - 1.0).norm());
        let misses: Vec<f64> = misses.collect();
        return [
            largest_difference(&misses, &vec![0.0; omega.len()]),
            spectrum.error_estimate,
        ];
    }
    let waveform = scan(&list("vertices").unwrap(), number("scan_rate", f64::NAN));
    let found = scanned(&pores, &couple, &waveform, &options);
    let truths: Vec<f64> = list("reduction_rate").unwrap()[1..]
        .iter()
        .map(|rate| rate * area)
        .collect();
    let peak = largest_difference(&truths, &vec![0.0; truths.len()]);
    [
        largest_difference(&found.rates, &truths) / peak,
        found.error_estimate,
    ]
}

#[test]
fn the_reference_cases_hold_at_the_default_tolerance_and_the_tightest() {
    let mut checks = Checks::default();
    let cases = cases::lines(include_str!("voltammetry.jsonl"));
    assert_eq!(cases.len(), 15);
    for (case, tolerance) in cases.iter().flat_map(|case| [(case, 1e-3), (case, 1e-4)]) {
        let what = format!("{} to {tolerance}", case["name"]);
        let [error, estimate] = errors(case, tolerance);
        checks.at_most(format!("{what}: estimate"), estimate, tolerance);
        checks.at_most(&what, error, estimate + case["accuracy"].as_f64().unwrap());
    }
}

/// At a fixed potential the rate constants are too, and the curve in time is a second method.
#[test]
fn a_step_gives_the_curve_in_time_of_that_reactivity() {
    let mut checks = Checks::default();
    let trio = [([0.0, 0.0], 1.0), ([1.4, 0.3], 0.2), ([-0.5, 2.6], 0.6)];
    let trio = trio
        .map(|([x, y], radius)| Pore::new([x, y, 0.0], radius))
        .to_vec();
    let cell = Surface::Periodic(Lattice::new([5.0, 0.0], [1.0, 6.0]).unwrap());
    let times: Vec<f64> = (0..=20)
        .map(|k| 10_f64.powf(0.25 * f64::from(k) - 2.0))
        .collect();
    for surface in [Surface::Plane, cell] {
        let pores = PoreSet::new(surface, trio.clone()).unwrap();
        for depths in [vec![0.0; 3], vec![0.02, 0.0, 3.0]] {
            let options = within(1e-4).depth(depths.clone());
            let model = model(&pores, &REVERSIBLE, [times[0], times[20]], &options);
            for standard_rate in [f64::INFINITY, 2.0, 0.03] {
                // At the formal potential, half of the limiting flux meets twice the standard rate.
                let couple = Couple {
                    standard_rate,
                    ..REVERSIBLE
                };
                let step = Waveform {
                    corners: vec![[0.0, 0.0], [times[20], 0.0]],
                    times: times.clone(),
                };
                let found = model.voltammogram(&couple, &step, &options).unwrap();
                let options = options
                    .clone()
                    .reactivity(2.0 * standard_rate)
                    .times(times.clone())
                    .time_tolerance(2e-5);
                let fluxes = match surface {
                    Surface::Periodic(cell) => {
                        let trapping = lattice(&pores, &options).unwrap();
                        trapping
                            .transient()
                            .unwrap()
                            .flux_per_area()
                            .iter()
                            .map(|own| own * cell.area())
                            .collect()
                    }
                    _ => solve(&pores, &options).unwrap().transient().unwrap().flux(),
                };
                let ratios: Vec<f64> = found
                    .rates
                    .iter()
                    .zip(&fluxes)
                    .map(|(rate, flux)| 2.0 * rate / flux)
                    .collect();
                let what = format!("{surface:?}, {depths:?}, {standard_rate}");
                let halves: Vec<f64> = fluxes.iter().map(|flux| 0.5 * flux).collect();
                let error = largest_difference(&found.rates, &halves) / halves[0];
                checks.at_most(&what, error, 1e-4);
                checks.at_most(format!("{what}: estimate"), found.error_estimate, 1e-4);
                checks.at_most(
                    format!("{what}: each time's own"),
                    largest_difference(&ratios, &[1.0; 21]),
                    1e-3,
                );
            }
        }
    }
}

#[test]
fn a_fast_scan_has_randles_and_sevciks_peak_and_a_slow_one_the_steady_current() {
    // Nicholson and Shain's current function peaks at 0.446295, 1.1090 RT/nF past the half-wave potential.
    let rate = 1e11;
    for depth in [0.0, 0.3] {
        let options = within(1e-4).depth(depth);
        let peaks = scanned(&disc(), &REVERSIBLE, &scan(&[18.0, -12.0], rate), &options).peaks;
        assert_eq!(peaks.len(), 1);
        assert!(
            relative(peaks[0].rate, 0.446_295 * PI * rate.sqrt()) < 1e-4,
            "{peaks:?}"
        );
        assert!((peaks[0].potential + 1.109).abs() < 2e-3, "{peaks:?}");

        let pores = pair(0.5, 1.0);
        let steady = solve(&pores, &options).unwrap().flux();
        let slow = scanned(
            &pores,
            &REVERSIBLE,
            &scan(&[15.0, -15.0, 15.0], 1e-11),
            &options,
        );
        let potentials = (-15..15).rev().chain(-14..=15);
        let wave: Vec<f64> = potentials
            .map(|own| steady / (1.0 + f64::from(own).exp()))
            .collect();
        assert!(largest_difference(&slow.rates, &wave) < 1e-4 * steady);
        assert!(slow.peaks.is_empty());
    }
}

#[test]
fn high_frequencies_lie_on_warburgs_line_beyond_the_charge_transfer_resistance() {
    let couple = Couple {
        concentrations: [2.0, 0.5],
        diffusivities: [1.0, 4.0],
        standard_rate: 1e5,
        transfer_coefficient: 0.3,
    };
    let frequencies = [1e10, 1e11, 1e13];
    let spectrum = model(&disc(), &couple, [1e-13, 1e-10], &within(1e-4))
        .spectrum(&couple, &frequencies)
        .unwrap();
    let transfer = 1.0 / (PI * 1e5 * 2_f64.powf(0.7) * 0.5_f64.powf(0.3));
    assert!(relative(spectrum.charge_transfer_resistance, transfer) < 1e-14);
    for (impedance, frequency) in spectrum.impedances.iter().zip(frequencies) {
        let warburg = (0.5 + 1.0) / (PI * Complex64::new(0.0, frequency).sqrt());
        assert!(
            ((impedance - transfer) / warburg - 1.0).norm() < 1e-4,
            "{impedance}"
        );
    }
}
