//! The report's line on how far the formula in common use is from the result.

use std::f64::consts::PI;

use poreflux_asymptotics::recessed_disc;
use poreflux_geometry::Surface;
use poreflux_input::{Input, Kinds};

use crate::error::Failure;
use crate::output::Report;
use crate::readable::significant;

/// Compares `flux` with the formula that fits these pores, and gives the formula's flux.
pub fn compare_with_formula(
    report: &mut Report,
    input: &Input,
    kinds: &Kinds,
    flux: f64,
    digits: usize,
) -> Result<f64, Failure> {
    let mut alone = 0.0;
    for (index, pore) in input.pores.pores().iter().enumerate() {
        let [reactivity, depth] = kinds.of_pore(index);
        let own = match kinds.thickness_at(index) {
            Some(thickness) => poreflux_asymptotics::stomatal_conductance(pore.radius, thickness),
            None => recessed_disc(pore.radius, reactivity, depth),
        };
        alone += own
            .map_err(|error| Failure::in_file(&input.file, error.to_string()))?
            .value();
    }
    let formula = match kinds.thickness {
        Some(_) => Some("Two end corrections"),
        None if kinds.has_depth() => Some("Recessed discs"),
        None => kinds.has_reactivity().then_some("Zwanzig–Szabo"),
    };
    let (name, estimate, meaning) = match (input.pores.surface(), formula) {
        (Surface::Sphere { radius }, _) if !input.is_radius_open => {
            let meaning = formula.map_or("", |_| " (with each pore's own resistance in series)");
            (
                "Berg–Purcell",
                (alone.recip() + 0.25 / (PI * radius)).recip(),
                meaning,
            )
        }
        (_, Some(name)) => (name, alone, " (the pores as if alone)"),
        (_, None) => (
            "Berg–Purcell",
            alone,
            " (on a plane: the pores as if alone)",
        ),
    };
    report.line(name, verdict(estimate, flux, digits) + meaning);
    Ok(estimate)
}

fn verdict(estimate: f64, flux: f64, digits: usize) -> String {
    let error = estimate / flux - 1.0;
    let known = (digits as f64 + error.abs().log10()).ceil().min(3.0);
    match known as usize {
        0 => "agrees to the digits shown".into(),
        _ if error > 9.0 => format!(
            "is {} times too high",
            significant(estimate / flux, digits.min(3))
        ),
        known => {
            let rounded: f64 = significant(error.abs(), known)
                .parse()
                .unwrap_or(error.abs());
            format!(
                "is {} too {}",
                poreflux_input::text::percent(rounded),
                if error > 0.0 { "high" } else { "low" }
            )
        }
    }
}
