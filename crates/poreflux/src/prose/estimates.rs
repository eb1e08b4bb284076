//! The closed forms, side by side.

use poreflux_input::text::{counted, length, percent};

use super::page::Page;
use crate::readable::{FLOW, LENGTH};
use crate::results::{Estimates, Geometry};

pub fn estimates(estimates: &Estimates, page: &mut Page<'_>) {
    let physics = page.context.physics;
    let Geometry {
        pores,
        sphere_radius,
        area_fraction,
        ..
    } = estimates.conditions.geometry;
    if let (Some(radius), Some(sphere), Some(share)) =
        (estimates.radius, sphere_radius, area_fraction)
    {
        page.line(
            "Surface",
            format!("sphere of radius {}", length(sphere, physics.si)),
        );
        let pores = format!(
            "{} of radius {}",
            counted(pores, "pore"),
            length(radius, physics.si)
        );
        page.line(
            "Pores",
            format!("{pores}, covering {}, spread evenly", percent(share)),
        );
    }
    page.conditions(&estimates.conditions);

    let quantity = physics.diffusivity.map_or("Capacitance", |_| "Flux");
    let rate = physics.rate(1.0).map_or("", |_| "Rate");
    let mut rows = vec![["Formula", quantity, rate, ""].map(String::from).to_vec()];
    for (index, formula) in estimates.formulas.iter().enumerate() {
        let value = match estimates.estimates.0[index] {
            None => page.show(Some(estimates.capacitances.0[index]), LENGTH, page.digits()),
            flux => page.show(flux, FLOW, page.digits()),
        };
        let rate = estimates.rates.as_ref().and_then(|rates| rates.0[index]);
        let rate = rate.map_or(String::new(), |rate| page.show_rate(rate));
        let mark = if formula.is_in_range {
            ""
        } else {
            "outside its range"
        };
        rows.push(vec![formula.title.into(), value, rate, mark.into()]);
    }
    page.table(&rows);
    if physics.diffusivity.is_none() {
        page.paragraph();
        page.line("Flux", page.show(None, FLOW, page.digits()));
    }
}
