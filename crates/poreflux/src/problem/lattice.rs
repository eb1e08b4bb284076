//! The trapping rate of a periodic plane.

use poreflux_assembly as assembly;
use poreflux_input::record::Signal;

use super::chance::Chance;
use super::posed::Posed;
use crate::error::Error;
use crate::physics::{scaled, shares};
use crate::report::Report;
use crate::results::{Optional, Transient, Trapping};

/// Moles in a cubic metre of an ideal gas at 25 °C and 101.325 kPa.
const AIR: f64 = 101_325.0 / (8.314_462_618 * 298.15);

pub fn solve(mut posed: Posed<'_>) -> Result<Report<Trapping>, Error> {
    let pores = &posed.input.pores;
    let physics = posed.physics;
    let chance = Chance::new(&mut posed)?;
    let current = physics
        .electrons
        .map(|_| Signal::Current { per_area: true });
    let results = Vec::from_iter(current.into_iter().chain([Signal::Named("flux_per_area")]));
    let (options, schedule) = posed.schedule(posed.options()?, &results)?;
    let solved = assembly::lattice(pores, &options).map_err(|error| posed.refusal(error))?;

    let comparisons = posed.compare_with_formulas(solved.pore_flux().iter().sum())?;
    let cost = posed.cost(|options| {
        let flat = assembly::lattice(pores, options)?;
        Ok((flat.kappa() / solved.kappa(), flat.diagnostics().clone()))
    })?;
    let (convergence, mut verdict) = posed.conclude(solved.diagnostics());
    let transient = schedule.zip(solved.transient()).map(|(schedule, curves)| {
        let cell_area = solved.pore_flux().iter().sum::<f64>() / solved.kappa();
        let fluxes = schedule.starting_at(
            posed.first_flux(|_| true) / cell_area,
            curves.flux_per_area(),
        );
        let results = Transient {
            flux_per_area: physics.fluxes(&fluxes),
            current_density: physics.unit_current().map(|unit| scaled(&fluxes, unit)),
            ..Transient::default()
        };
        schedule.conclude(&mut posed, curves.curve(), results, &mut verdict)
    });
    let kappa = physics.flux(solved.kappa());
    let is_measured_membrane = physics.si && posed.kinds.thickness.is_some();
    let (shuffled, uncertainty) = chance.run(&mut posed, (solved.kappa(), kappa), &mut verdict)?;
    let trapping = Trapping {
        shuffled,
        uncertainty,
        conditions: posed.conditions(),
        kappa,
        trapping_length: solved.kappa().recip(),
        rate_per_area: Optional::when(
            physics.concentration.is_some(),
            physics.rate(solved.kappa()),
        ),
        molar_conductance: Optional::when(is_measured_membrane, kappa.map(|kappa| kappa * AIR)),
        kappa_formula: kappa.map(|kappa| kappa * comparisons[0].ratio),
        convergence,
        transient,
        pore_flux: physics.fluxes(solved.pore_flux()),
        share: shares(solved.pore_flux()),
        comparisons,
        cost,
    };
    Ok(posed.report(trapping, verdict))
}
