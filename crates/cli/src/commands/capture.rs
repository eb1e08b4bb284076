//! The report's lines on a capture rate, which `solve` and `field` share.

use poreflux_assembly::Capture;
use poreflux_geometry::Surface;

use crate::output::Report;
use crate::physics::Physics;
use crate::readable::{FLOW, LENGTH, SPEED, significant};
use poreflux_input::Input;
use poreflux_input::units::MOLAR;

/// Adds the total flux in each of its forms. If particles decay, no perfect absorber bounds it.
pub fn report_capture(
    report: &mut Report,
    input: &Input,
    physics: &Physics,
    (capture, decays): (&Capture, bool),
    digits: usize,
) {
    let flux = physics.flux(capture.flux());
    report.key("flux", flux);
    report.key("capacitance", capture.capacitance());
    if physics.concentration.is_some() {
        report.key("rate", physics.rate(capture.flux()));
    }
    if let Some(rate) = physics.rate(capture.flux()) {
        report.line("Capture rate", physics.show_rate(rate, digits));
    }
    let per_concentration = if flux.is_some() && physics.concentration.is_some() {
        ", at unit concentration"
    } else {
        ""
    };
    report.line("Flux", physics.show(flux, FLOW, digits) + per_concentration);
    if input.frame.si {
        report.key(
            "rate_constant_per_molar_second",
            flux.map(|flux| flux * MOLAR),
        );
        if let Some(flux) = flux {
            report.line(
                "Rate constant",
                format!("{} 1/(M·s)", significant(flux * MOLAR, digits)),
            );
        }
    }
    report.line(
        "Capacitance",
        physics.show(Some(capture.capacitance()), LENGTH, digits),
    );
    let is_sphere = matches!(input.pores.surface(), Surface::Sphere { .. });
    if input.is_radius_open || (decays && is_sphere) {
        ["absorber_share", "kappa"]
            .into_iter()
            .for_each(|key| report.key(key, None::<f64>));
    } else if let Surface::Sphere { radius } = input.pores.surface() {
        let share = capture.capacitance() / radius;
        report.key("absorber_share", share);
        report.line(
            "Efficiency",
            format!(
                "{}% of a perfect absorber's rate",
                significant(100.0 * share, digits.min(4))
            ),
        );
        let kappa = capture.kappa().and_then(|kappa| physics.flux(kappa));
        report.key("kappa", kappa);
        if kappa.is_some() {
            // κ ∝ J/(4πR − J), so it loses digits as the sphere nears a perfect absorber.
            let lost = (-(1.0 - share).log10()).round() as usize;
            report.line(
                "Trapping rate κ",
                physics.show(kappa, SPEED, digits.saturating_sub(lost)),
            );
        }
    }
}
