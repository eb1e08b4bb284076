//! A redox couple, in SI and in the solver's terms.

use poreflux_assembly::electrodes::Couple;

use super::posed::Posed;
use crate::error::Error;
use crate::physics::{BOLTZMANN, ELEMENTARY_CHARGE};
use crate::settings::{BulkConcentration, Setting};

/// 25 °C, in kelvins.
const ROOM_TEMPERATURE: f64 = 298.15;

pub struct Redox {
    /// In molecules, metres and seconds.
    pub couple: Couple,
    pub formal_potential: f64,
    /// RT/nF.
    pub thermal_voltage: f64,
    /// Passed for each molecule, in coulombs.
    pub charge: f64,
}

impl Redox {
    pub fn new(posed: &Posed<'_>) -> Result<Self, Error> {
        let settings = posed.settings;
        let frame = &posed.input.frame;
        let diffusivity = posed.diffusivity_for(Setting::Oxidized)?;
        let reduced = settings.reduced_diffusivity.as_ref();
        let reduced = reduced
            .map(|own| frame.rate(own.value, Setting::ReducedDiffusivity.name(), "7e-6cm2/s"));
        let rate = settings.standard_rate.as_ref();
        let rate = rate.map(|own| frame.rate(own.value, Setting::StandardRate.name(), "0.01cm/s"));
        let concentration =
            |form: &Option<BulkConcentration>| form.as_ref().map_or(0.0, |own| own.value.value());
        let charge = f64::from(settings.electrons.unwrap_or(1)) * ELEMENTARY_CHARGE;
        let temperature = settings
            .temperature
            .as_ref()
            .map_or(ROOM_TEMPERATURE, |own| own.value);
        Ok(Self {
            couple: Couple {
                concentrations: [&settings.oxidized, &settings.reduced].map(concentration),
                diffusivities: [diffusivity, reduced.transpose()?.unwrap_or(diffusivity)],
                standard_rate: rate.transpose()?.unwrap_or(f64::INFINITY),
                transfer_coefficient: settings.transfer_coefficient.unwrap_or(0.5),
            },
            formal_potential: settings
                .formal_potential
                .as_ref()
                .map_or(0.0, |own| own.value),
            thermal_voltage: BOLTZMANN * temperature / charge,
            charge,
        })
    }

    /// The first and the last of some times, multiplied by either diffusivity.
    pub fn unit_times(&self, [first, last]: [f64; 2]) -> [f64; 2] {
        let [oxidized, reduced] = self.couple.diffusivities;
        [first * oxidized.min(reduced), last * oxidized.max(reduced)]
    }

    /// By Nernst's equation. It is infinite with one form alone.
    pub fn equilibrium_potential(&self) -> f64 {
        let [oxidized, reduced] = self.couple.concentrations;
        self.formal_potential + self.thermal_voltage * (oxidized / reduced).ln()
    }
}
