//! Steady results in space: on the pores, and on a slice.

use poreflux_input::text::counted;
use poreflux_plot::{Figure, HeatMap};

use super::picture::{Colouring, Panels, Picture};
use super::shielding::Isolation;
use crate::context::Context;
use crate::physics::scaled;
use crate::readable::{CURRENT, FLOW, LENGTH, range, unit_for};
use crate::results::{Capture, Conditions, Escape, Field, Shuffled, Trapping};
use crate::settings::AXES;

/// The starts of the titles, which the number of pores ends.
pub const CAPTURE: &str = "Capture by";
pub const ESCAPE: &str = "Escape through";
pub const TRAPPING: &str = "A periodic cell of";

pub fn title(start: &str, conditions: &Conditions) -> String {
    format!("{start} {}", counted(conditions.geometry.pores, "pore"))
}

fn map(
    context: &Context,
    conditions: &Conditions,
    start: &str,
    (label, values): (String, Vec<f64>),
    (result, shuffled): (&str, &Option<Shuffled>),
) -> Option<Picture> {
    let decay = conditions.decay_rate.zip(context.physics.diffusivity);
    let decay_rate = decay.map_or(0.0, |(rate, diffusivity)| rate / diffusivity);
    let colouring = Colouring {
        title: title(start, conditions),
        label,
        panels: Some(Panels {
            isolation: Isolation::new(&context.kinds, values.len(), decay_rate),
            shuffles: shuffled
                .as_ref()
                .map(|own| (result.into(), own.ratios.clone())),
        }),
        values,
    };
    Some(Picture::coloured(context.pores.as_ref()?, colouring))
}

fn percentages(of: &str, shares: &[f64]) -> (String, Vec<f64>) {
    (format!("share of the {of} (%)"), scaled(shares, 100.0))
}

/// Each pore's flux, in the most physical unit that the settings allow.
pub fn capture_map(capture: &Capture, context: &Context) -> Option<Picture> {
    let in_units = |name: &str, total: f64, units| {
        let (size, unit) = unit_for(total * range(&capture.share).1, units);
        (
            format!("{name} ({unit})"),
            scaled(&capture.share, total / size),
        )
    };
    let colours = match (
        capture.current,
        capture.total.rate.value(),
        capture.total.flux,
    ) {
        (.., Some(flux)) if !context.physics.si => {
            ("flux (input units)".into(), scaled(&capture.share, flux))
        }
        (Some(current), ..) => in_units("current", current, CURRENT),
        (_, Some(rate), _) => ("flux (molecules/s)".into(), scaled(&capture.share, rate)),
        (.., Some(flux)) => in_units("flux", flux, FLOW),
        _ => percentages("flux", &capture.share),
    };
    let start = if context.is_membrane() {
        "Flux through"
    } else {
        CAPTURE
    };
    map(
        context,
        &capture.conditions,
        start,
        colours,
        ("flux", &capture.shuffled),
    )
}

pub fn escape_map(escape: &Escape, context: &Context) -> Option<Picture> {
    map(
        context,
        &escape.conditions,
        ESCAPE,
        percentages("exits", &escape.share),
        ("mean escape time", &escape.shuffled),
    )
}

pub fn trapping_map(trapping: &Trapping, context: &Context) -> Option<Picture> {
    map(
        context,
        &trapping.conditions,
        TRAPPING,
        percentages("flux", &trapping.share),
        ("trapping rate", &trapping.shuffled),
    )
}

pub fn slice_map(field: &Field, context: &Context) -> Option<Picture> {
    let (grid, chances) = field.slice.as_ref()?;
    let frame = &context.pores.as_ref()?.input.frame;
    let (size, unit) = match unit_for(grid.limits[0][1] - grid.limits[0][0], LENGTH) {
        (size, name) if frame.si => (size, format!(" ({name})")),
        _ => (1.0, String::new()),
    };
    let [across, up] = grid.axes.map(|axis| format!("{}{unit}", AXES[axis]));
    let [x, y] =
        [0, 1].map(|k| grid.limits[k].map(|limit| (limit + frame.origin[grid.axes[k]]) / size));
    let (label, fate) = match context.is_membrane() {
        true => ("probability of crossing", "ending on the far side"),
        false => ("capture probability", "capture"),
    };
    let map = |chances: &Vec<f64>| {
        let mut chances = chances.iter().copied();
        let cells = grid
            .centres()
            .map(|centre| centre.and_then(|_| chances.next()).unwrap_or(f64::NAN));
        HeatMap::new(grid.cells[0], cells.collect())
            .axes(&across, x, &up, y)
            .colour_bar(label)
    };
    let names = field.sets.iter().flat_map(|sets| &sets.names);
    let of_sets = names
        .zip(&chances[1..])
        .map(|(name, own)| map(own).title(name));
    let all = map(&chances[0]).title(field.sets.as_ref().map_or("", |_| "all sets"));
    let columns = (chances.len() as f64).sqrt().ceil() as usize;
    let title = format!("The chance of {fate} from the plane {}", grid.description);
    let panels = [all].into_iter().chain(of_sets).map(Into::into);
    Some(Picture::of_figure(
        Figure::grid(columns, panels).title(title),
    ))
}
