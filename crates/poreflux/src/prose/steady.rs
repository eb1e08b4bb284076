//! The report of each command that solves.

use poreflux_input::text::{counted, percent};

use super::conditions::BRIEF;
use super::page::Page;
use crate::readable::{CURRENT, FLOW, LENGTH, SPEED, TIME, digits_for, significant};
use crate::results::{Capture, Escape, Field, Total, Trapping};
use crate::settings::Setting;

/// In m²/s. Diffusivities are below 1e-8 in liquids, and above 1e-6 in air.
const LEAST_IN_A_GAS: f64 = 1e-7;

pub fn capture(capture: &Capture, page: &mut Page<'_>) {
    page.conditions(&capture.conditions);
    total(&capture.total, page);
    if let Some(gap) = capture.bounds_gap {
        let digits = page.digits().min(digits_for(capture.lost_volume).max(2));
        let time = page.show(capture.exchange_time.value(), TIME, digits);
        page.line("Exchange time", format!("{time}: the volume over the flux, for a unit difference between far outside and the mean inside"));
        let lost = significant(100.0 * capture.lost_volume, 2);
        page.line("Volume", format!("the whole sphere's; if that is the wall's middle, the inside and this time are {lost}% less"));
        let gap = significant(100.0 * gap, 2);
        page.line(
            "Bounds",
            format!("this flux is a lower bound, and an upper one lies {gap}% above it"),
        );
    }
    if capture.gradient.is_some() {
        let gain = significant(capture.gain, page.digits().min(BRIEF));
        page.line("Gradient", format!("the flux is {gain} times that without it. The capacitance and the comparisons are without it"));
    }
    if let Some(electrons) = page.context.physics.electrons {
        let current = page.show(capture.current, CURRENT, page.digits());
        let each = counted(electrons as usize, "electron");
        page.line("Current", format!("{current}, at {each} for each molecule"));
    }
    if let Some(chance) = capture.capture_probability {
        let fate = match capture.conditions.decay_rate {
            _ if page.context.is_membrane() => "ends on the far side",
            Some(rate) if rate > 0.0 => "captured before it decays",
            _ => "captured",
        };
        let chance = significant(chance, page.context.verdict.local_digits(chance));
        page.line(
            "From the source",
            format!("{fate} with probability {chance}"),
        );
    }
    capture
        .comparisons
        .iter()
        .for_each(|own| page.comparison(own));
    page.cost(capture.cost.as_ref());
    page.sets(&capture.sets, false);
    page.chance(("flux", FLOW), &capture.shuffled, &capture.uncertainty);
    page.convergence(&capture.convergence);
    if let Some(transient) = &capture.transient {
        page.capture_in_time(transient, capture);
    }
}

fn total(total: &Total, page: &mut Page<'_>) {
    let digits = page.digits();
    let mut flux = page.show(total.flux, FLOW, digits);
    if let Some(rate) = total.rate.value() {
        page.line("Capture rate", page.show_rate(rate));
        flux += ", at unit concentration";
    }
    page.line("Flux", flux);
    if let Some(constant) = total.rate_constant_per_molar_second.value() {
        page.line(
            "Rate constant",
            format!("{} 1/(M·s)", significant(constant, digits)),
        );
    }
    page.line(
        "Capacitance",
        page.show(Some(total.capacitance), LENGTH, digits),
    );
    let Some(share) = total.absorber_share.value() else {
        return;
    };
    let efficiency = significant(100.0 * share, digits.min(BRIEF));
    page.line(
        "Efficiency",
        format!("{efficiency}% of a perfect absorber's rate"),
    );
    if let kappa @ Some(_) = total.kappa.value() {
        // κ ∝ J/(4πR − J), so it loses digits as the sphere nears a perfect absorber.
        let lost = (-(1.0 - share).log10()).round() as usize;
        page.line(
            "Trapping rate κ",
            page.show(kappa, SPEED, digits.saturating_sub(lost)),
        );
    }
}

pub fn escape(escape: &Escape, page: &mut Page<'_>) {
    page.conditions(&escape.conditions);
    let mean = escape.mean_escape_time;
    let start = mean.map_or("", |_| ", from a uniformly random start");
    page.line(
        "Mean escape time",
        page.show(mean, TIME, page.digits()) + start,
    );
    if mean.is_none() {
        let square_micrometres = significant(escape.mean_area * 1e12, page.digits());
        page.line("Time × diffusivity", format!("{square_micrometres} µm²"));
    }
    if !escape.mean_escape_time_from_start.is_absent() {
        let time = escape.mean_escape_time_from_start.value();
        let share = time.zip(mean).map_or(1.0, |(time, mean)| time / mean);
        let label = format!("From {}", page.spelling.name(Setting::Start));
        page.line(
            &label,
            page.show(time, TIME, page.context.verdict.local_digits(share)),
        );
    }
    if let Some(share) = escape.in_channels {
        let text = format!(
            "a further {} of the mean time, which is not included",
            percent(share)
        );
        let text = match (escape.time_in_channels.value(), &escape.transient) {
            (time @ Some(_), Some(_)) => {
                format!(
                    "{}: {text} in it, but is in the curves",
                    page.show(time, TIME, page.context.verdict.local_digits(1.0))
                )
            }
            _ => text,
        };
        page.line("In the channels", text);
    }
    page.cost(escape.cost.as_ref());
    page.sets(
        &escape.sets,
        !escape.mean_escape_time_from_start.is_absent(),
    );
    page.chance(("mean time", TIME), &escape.shuffled, &escape.uncertainty);
    page.convergence(&escape.convergence);
    if let Some(transient) = &escape.transient {
        page.escape_in_time(transient);
    }
}

pub fn trapping(trapping: &Trapping, page: &mut Page<'_>) {
    let physics = page.context.physics;
    let digits = page.digits();
    page.conditions(&trapping.conditions);
    page.line("Trapping rate κ", page.show(trapping.kappa, SPEED, digits));
    let length = page.show(Some(trapping.trapping_length), LENGTH, digits);
    let meaning = "D/κ: the depth of still fluid that resists as much";
    page.line("Trapping length", format!("{length} ({meaning})"));
    if let Some(rate) = trapping.rate_per_area.value() {
        let area = if physics.si { "m²" } else { "unit area" };
        let setting = page.spelling.name(Setting::Concentration);
        let place = match page.context.is_membrane() {
            true => "as the difference across the membrane",
            false => "at the wall",
        };
        let rate = page.show_rate(rate);
        page.line(
            "Capture rate",
            format!("{rate} per {area}, with {setting} {place}"),
        );
    }
    if let Some(conductance) = trapping.molar_conductance.value() {
        let molar = significant(conductance, digits.min(BRIEF));
        let text = match physics.diffusivity >= Some(LEAST_IN_A_GAS) {
            true => &format!("{molar} mol/(m²·s), in a gas at 25 °C and 101.325 kPa"),
            false => {
                "κ itself, the permeability: with a liquid's diffusivity, mol/(m²·s) does not apply"
            }
        };
        page.line("Conductance", text);
    }
    trapping
        .comparisons
        .iter()
        .for_each(|own| page.comparison(own));
    page.cost(trapping.cost.as_ref());
    page.chance(
        ("trapping rate", SPEED),
        &trapping.shuffled,
        &trapping.uncertainty,
    );
    page.convergence(&trapping.convergence);
    if let Some(transient) = &trapping.transient {
        page.trapping_in_time(transient);
    }
}

pub fn field(field: &Field, page: &mut Page<'_>) {
    page.conditions(&field.conditions);
    if let Some(points) = &page.context.points {
        let rows = counted(points.positions().len(), "row");
        page.line("Points", format!("{rows} of {}", points.table_name()));
    }
    if let Some((grid, _)) = &field.slice {
        page.line("Slice", &grid.description);
    }
    total(&field.total, page);
    page.sets(&field.sets, false);
    page.convergence(&field.convergence);
    if let Some(tolerance) = field.convergence.tol.filter(|_| field.is_for_the_eye) {
        let setting = page.spelling.name(Setting::Tol);
        let text = format!("{tolerance:e} is enough for a picture; ask for more with {setting}");
        page.line("Tolerance", text);
    }
}
