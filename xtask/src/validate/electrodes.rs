//! Voltammograms and spectra, held against a much finer model, and steps against curves in time.

use anyhow::{Context, Result};
use poreflux_assembly::electrodes::{Couple, ReducedModel, Waveform};
use poreflux_assembly::{Options, lattice, solve};
use poreflux_geometry::layout::{Kind, Layout};
use poreflux_geometry::{PoreSet, Surface};

use super::dice::Dice;
use super::layouts::{self, Pattern};
use super::trial::{Outcome, Problem, worst};
use super::trials::surface;

/// The finer model's tolerance and the curve's, and the share of the one on trial that their errors must keep to.
const FINEST: [f64; 2] = [3e-6, 1e-5];
const TIGHTER: f64 = 0.3;
/// One layout in so many is an array of hundreds, whose edge and middle differ.
const ARRAYS: usize = 8;
const NO_TIME: &str = "the waveform takes some time";

fn electrodes(problem: Problem, dice: &mut Dice) -> Result<(PoreSet, String)> {
    if problem == Problem::Plane && dice.one_in(ARRAYS) {
        let layout = Layout::new(Kind::Random)
            .surface(surface(problem))
            .count(dice.decades(100.0, 600.0) as usize)
            .area_fraction(dice.decades(1e-3, 0.1))
            .min_gap(1.0)
            .radius_spread(0.8 * dice.below(2) as f64);
        return Ok((layout.generate()?, "Array".into()));
    }
    let pattern = [
        Pattern::Scattered,
        Pattern::Scattered,
        Pattern::Heaped,
        Pattern::Satellites,
    ][dice.below(4)];
    Ok((
        layouts::generate(surface(problem), pattern, dice),
        format!("{pattern:?}"),
    ))
}

/// A cyclic scan, or else pulses on a staircase. `unit` is the time of one RT/nF.
fn waveform(unit: f64, dice: &mut Dice) -> Waveform {
    let [high, low] = [dice.between(4.0, 16.0), -dice.between(4.0, 40.0)];
    if dice.one_in(4) {
        let level = |pulse: u32| {
            high - f64::from(pulse / 2) + if pulse.is_multiple_of(2) { -2.0 } else { 2.0 }
        };
        let corners = (0..40)
            .flat_map(|pulse| [pulse, pulse + 1].map(|end| [f64::from(end) * unit, level(pulse)]));
        return Waveform {
            corners: corners.collect(),
            times: (1..=400)
                .map(|sample| f64::from(sample) / 10.0 * unit)
                .collect(),
        };
    }
    let turn = (high - low) * unit;
    Waveform {
        corners: vec![[0.0, high], [turn, low], [2.0 * turn, high]],
        times: (1..=1000)
            .map(|row| f64::from(row) / 500.0 * turn)
            .collect(),
    }
}

/// One seeded layout and couple. Its shares are those of a waveform, of a spectrum, and of a step.
pub fn run(seed: u64) -> Result<Outcome> {
    let dice = &mut Dice::new(seed);
    let problem = if seed % 4 == 3 {
        Problem::Lattice
    } else {
        Problem::Plane
    };
    let (pores, pattern) = electrodes(problem, dice)?;
    let radius = pores
        .pores()
        .iter()
        .map(|pore| pore.radius)
        .fold(0.0, f64::max);
    let depth = |dice: &mut Dice| radius * dice.decades(0.01, 30.0);
    let (options, depths) = match dice.below(4) {
        0 => (Options::default().depth(depth(dice)), "recessed"),
        1 if pores.len() < 20 => {
            let each = (0..pores.len()).map(|_| depth(dice) * dice.below(3) as f64);
            (
                Options::default().depth(each.collect::<Vec<_>>()),
                "variously recessed",
            )
        }
        _ => (Options::default(), "flat"),
    };
    let unit = radius * radius * dice.decades(1e-2, 1e5);
    let couple = Couple {
        concentrations: [1.0, dice.decades(1e-6, 3.0)],
        diffusivities: [1.0, dice.decades(0.1, 10.0)],
        standard_rate: match dice.one_in(4) {
            true => f64::INFINITY,
            false => dice.decades(1e-4, 1e2) / radius,
        },
        transfer_coefficient: dice.between(0.2, 0.8),
    };
    let waveform = waveform(unit, dice);
    let [earliest, latest] = waveform.time_scales().context(NO_TIME)?;
    let times = [
        earliest * couple.diffusivities[1].min(1.0),
        latest * couple.diffusivities[1].max(1.0),
    ];
    let spaced =
        |first: f64| (0..=20).map(move |k| first * (latest / first).powf(f64::from(k) / 20.0));
    let frequencies: Vec<f64> = spaced(earliest).map(f64::recip).collect();
    let tolerance = dice.decades(1e-4, 1e-2);
    let name = format!(
        "seed {seed}: {problem:?}, {pattern}, {} {depths} electrodes, at {:.0e} a² for RT/nF, k⁰a = {:.0e}",
        pores.len(),
        unit / (radius * radius),
        couple.standard_rate * radius
    );
    let answers = |tolerance: f64| {
        let model = ReducedModel::new(&pores, times, &options.clone().time_tolerance(tolerance))?;
        anyhow::Ok((
            model.voltammogram(&couple, &waveform, &options)?,
            model.spectrum(&couple, &frequencies)?,
            model,
        ))
    };
    let (scan, spectrum, model) = answers(tolerance).with_context(|| name.clone())?;
    let (true_scan, true_spectrum, _) =
        answers(FINEST[0].max(0.02 * tolerance)).with_context(|| name.clone())?;
    let of_largest = |values: &[f64], truths: &[f64]| {
        worst(values, truths, |a, b| a - b) / worst(truths, truths, |a, _| a)
    };
    let ratios = spectrum.impedances.iter().zip(&true_spectrum.impedances);
    let misses: Vec<f64> = ratios
        .map(|(own, truth)| (own / truth - 1.0).norm())
        .collect();

    // With equal diffusivities at the formal potential, half of the flux meets twice the standard rate.
    let equal = Couple {
        concentrations: [2.0, 0.0],
        diffusivities: [1.0; 2],
        ..couple
    };
    let step = Waveform {
        corners: vec![[0.0; 2], [latest * 1.000_001, 0.0]],
        times: spaced(earliest).collect(),
    };
    let stepped = model.voltammogram(&equal, &step, &options)?;
    let in_time = (options.clone().reactivity(2.0 * couple.standard_rate))
        .times(step.times.clone())
        .time_tolerance(FINEST[1].max(0.1 * tolerance))
        .tolerance(tolerance);
    let (fluxes, curve) = match pores.surface() {
        Surface::Periodic(cell) => {
            let curve = lattice(&pores, &in_time)?
                .transient()
                .context(NO_TIME)?
                .clone();
            (
                curve
                    .flux_per_area()
                    .iter()
                    .map(|own| own * cell.area())
                    .collect(),
                curve.curve().clone(),
            )
        }
        _ => {
            let curve = solve(&pores, &in_time)?
                .transient()
                .context(NO_TIME)?
                .clone();
            (curve.flux(), curve.curve().clone())
        }
    };
    let errors = [
        of_largest(&scan.rates, &true_scan.rates),
        worst(&misses, &misses, |a, _| a),
        of_largest(&stepped.rates, &fluxes),
    ];
    let estimates = [
        scan.error_estimate,
        spectrum.error_estimate,
        stepped.error_estimate,
    ];
    let of_truths = [
        true_scan.error_estimate,
        true_spectrum.error_estimate,
        curve.error_estimate(),
    ];
    Ok(Outcome {
        name,
        problem,
        tolerance,
        error: errors[0],
        estimate: scan.error_estimate,
        shares: errors.map(|error| error / tolerance),
        converged: estimates.iter().all(|estimate| *estimate <= tolerance),
        is_judged: of_truths
            .iter()
            .all(|estimate| *estimate < TIGHTER * tolerance),
    })
}
