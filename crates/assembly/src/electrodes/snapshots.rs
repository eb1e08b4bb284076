//! Rough solves over a range of decay rates and reactivities, whose densities span the model.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ndarray::{Array2, s};
use num_complex::Complex64;
use poreflux_basis::matrix::Times;
use poreflux_basis::modes::{radials, slot};
use rayon::prelude::*;

use super::layout::{Layout, add_uniform, norm, uniform_part};
use crate::calibration::electrodes::{
    REACTIVITIES, REVERSIBLE, SETTLED, SNAPSHOT_RATES, SNAPSHOT_RATIOS, SNAPSHOTS,
};
use crate::floors::{Floors, Wanted};
use crate::galerkin::Solved;
use crate::monitor::Monitor;
use crate::operator::Operator;
use crate::pore::{CrossSection, Kind, Wall, screened};
use crate::scene::Scene;
use crate::space::{Space, add_all, largest};
use crate::{Diagnostics, Options, SolveError};

/// One solve's densities on the mouths and the floors, in the solver's units.
pub struct Snapshot {
    pub space: Space,
    /// z = √s.
    pub fading: f64,
    pub flux: f64,
    /// No density of unit norm has much more energy than this.
    pub impedance: f64,
    pub diagnostics: Diagnostics,
    unknowns: Vec<Complex64>,
    /// Each pore's flux through its mouth and into its floor, and its place among the profiles.
    pores: Vec<([f64; 2], usize)>,
    profiles: Vec<Profiles>,
}

/// For each order, the ideal densities of a pore on its mouth and on its floor, a row for each.
type Profiles = Vec<[Array2<f64>; 2]>;

fn profiles(operator: &Operator, pore: usize) -> Result<Profiles, SolveError> {
    let lone = operator.lone_pores[pore];
    let densities = operator
        .own
        .densities(pore, lone, operator.space.degree(pore))?;
    let of_order = |(order, (_, mouth)): (usize, (_, Array2<f64>))| {
        if lone.kind.is_local() {
            return Ok([mouth.clone(), mouth]);
        }
        let section = CrossSection::shared(Wall::Reflecting, order, mouth.ncols())?;
        let modes = section.modes.slice(s![.., ..mouth.ncols()]);
        let mut passed = mouth.times(&modes.t());
        for (mut column, &scale) in passed.columns_mut().into_iter().zip(&section.scales) {
            column *= lone
                .kind
                .passage(screened(scale, operator.screening(pore)).recip())
                .passed;
        }
        Ok([mouth, passed.times(&modes)])
    };
    densities
        .orders
        .into_iter()
        .enumerate()
        .map(of_order)
        .collect()
}

impl Snapshot {
    /// `rate` and `reactivity` are in the input's units.
    fn new(
        scene: &Scene,
        [rate, reactivity]: [f64; 2],
        options: &Options,
    ) -> Result<Self, SolveError> {
        let mut scene = scene.clone();
        for (kind, pore) in scene.kinds.iter_mut().zip(scene.pores.pores()) {
            *kind = Kind::new([(reactivity * pore.radius).recip(), kind.parameters()[1]]);
        }
        let floors = Floors::new(&scene, rate);
        let Solved {
            solution,
            operator,
            unknowns: loads,
        } = floors.solve(Wanted::EACH_PORE, None, options, &Monitor::new(options))?;
        let taken = floors.take(&solution);
        let mut unknowns = operator.space.zeros();
        for (load, amount) in loads.iter().zip(taken.amounts) {
            add_all(&mut unknowns, amount, load);
        }

        // An error in a density's shape counts as its square, so pores that are nearly alike share one.
        let sites = operator.sites();
        let grain = options.tolerance.sqrt();
        let mut alike = BTreeMap::new();
        let mut firsts = Vec::new();
        let of_pore = |pore: usize| {
            let lone = operator.lone_pores[pore];
            let sizes =
                [lone.radius, lone.kind.parameters()[1]].map(|size| (size.ln() / grain) as i64);
            let place = *alike
                .entry((sizes, operator.space.degree(pore)))
                .or_insert_with(|| {
                    firsts.push(pore);
                    firsts.len() - 1
                });
            let floor = taken.solution.pore_flux[sites.input_index(pore)] / sites.unit;
            ([operator.pore_flux(pore, &unknowns), floor], place)
        };
        let pores = (0..sites.len()).map(of_pore).collect();
        let profiles = firsts.par_iter().map(|&pore| profiles(&operator, pore));

        let flux = taken.solution.flux / sites.unit;
        let area: f64 = sites.radii().map(|radius| PI * radius * radius).sum();
        let fading = rate.sqrt() * sites.unit;
        let lengths = (operator.lone_pores.iter())
            .map(|lone| lone.radius * (1.0 + lone.kind.parameters()[1]));
        let alone = (reactivity * sites.unit).recip() + screened(largest(lengths), fading);
        Ok(Self {
            space: operator.space.clone(),
            fading,
            flux,
            impedance: alone.max(area / flux),
            diagnostics: solution.diagnostics,
            profiles: profiles.collect::<Result<_, _>>()?,
            unknowns,
            pores,
        })
    }

    /// Its density on the mouths, or else on the floors, of pores with these radii.
    pub fn density(&self, layout: &Layout, radii: &[f64], is_on_floors: bool) -> Vec<f64> {
        let side = usize::from(is_on_floors);
        let mut density = vec![0.0; layout.len()];
        for (pore, (&(fluxes, place), &radius)) in self.pores.iter().zip(radii).enumerate() {
            let degree = self.space.degree(pore);
            let unknowns = &self.unknowns[self.space.range(pore)];
            for harmonic in layout.harmonics(pore).take_while(|own| own.order <= degree) {
                let order = harmonic.order;
                let profiles = &self.profiles[place][order][side];
                for radial in 0..radials(degree, order) {
                    let unknown = unknowns[slot(order, radial)];
                    let amount = norm(order, radius)
                        * if harmonic.is_sine {
                            unknown.im
                        } else {
                            unknown.re
                        };
                    let entries = density[harmonic.places.clone()].iter_mut();
                    entries
                        .zip(profiles.row(radial))
                        .for_each(|(sum, entry)| *sum += amount * entry);
                }
            }
            let own = &mut density[layout.range(pore)];
            let missing = fluxes[side] / (radius * PI.sqrt()) - uniform_part(own);
            add_uniform(own, missing);
        }
        density
    }
}

/// From `first` to `last` at even ratios, of at most `ratio`.
fn spread(first: f64, last: f64, ratio: f64) -> Vec<f64> {
    let steps = ((last / first).ln().abs() / ratio.ln()).ceil();
    let value = |step: usize| first * (last / first).powf(step as f64 / steps.max(1.0));
    (0..=steps as usize).map(value).collect()
}

/// The snapshots that serve the `times`, in the input's units.
pub fn solve(
    scene: &Scene,
    [earliest, latest]: [f64; 2],
    options: &Options,
    monitor: &Monitor,
) -> Result<Vec<Snapshot>, SolveError> {
    let pores = scene.pores.pores();
    let least_radius = pores
        .iter()
        .map(|pore| pore.radius)
        .fold(f64::INFINITY, f64::min);
    let depths =
        (scene.kinds.iter().zip(pores)).map(|(kind, pore)| kind.parameters()[1] * pore.radius);
    let size = scene.size(options) + largest(depths);
    let area: f64 = pores.iter().map(|pore| PI * pore.radius.powi(2)).sum();
    let [lowest, highest] = [SETTLED[0] / size, SETTLED[1] / least_radius].map(|z| z * z);
    let [first, last] = [SNAPSHOT_RATES[0] / latest, SNAPSHOT_RATES[1] / earliest]
        .map(|rate| rate.clamp(lowest, highest));
    let ratios = SNAPSHOT_RATIOS
        .map(|ratio| ratio.powf((-3.0 / options.time_tolerance.log10()).clamp(0.5, 1.0)));
    let rates = spread(first, last, ratios[0]);

    let mut options = options
        .clone()
        .tolerance(SNAPSHOTS * options.time_tolerance);
    options.listener = None;
    let done = AtomicUsize::new(0);
    let of_rate = |&rate: &f64| -> Result<Vec<Snapshot>, SolveError> {
        let local = rate.sqrt() + least_radius.recip();
        let mut snapshots = vec![Snapshot::new(
            scene,
            [rate, REVERSIBLE * local / options.time_tolerance],
            &options,
        )?];
        let mean = snapshots[0].flux * scene.geometry.sites.unit / area;
        for reactivity in spread(
            REACTIVITIES[0] * local / options.time_tolerance.sqrt(),
            REACTIVITIES[1] * mean,
            ratios[1],
        ) {
            snapshots.push(Snapshot::new(scene, [rate, reactivity], &options)?);
        }
        let done = done.fetch_add(1, Relaxed) + 1;
        monitor.report(
            "the electrodes' densities",
            done as f64 / rates.len() as f64,
        );
        Ok(snapshots)
    };
    let snapshots = scene.for_each_rate(&rates, &options, of_rate)?;
    Ok(snapshots.into_iter().flatten().collect())
}
