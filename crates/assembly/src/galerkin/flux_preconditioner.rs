//! The preconditioner between the pores' total fluxes, as it acts on their first unknowns.

use num_complex::Complex64;

use crate::linear::{Conductor, Medium, Preconditioner};
use crate::operator::Discretisation;
use crate::space::Space;

pub struct FluxPreconditioner {
    wavelets: Preconditioner,
    /// Of the pores that it was made for. With these it also serves pores whose own problems differ a little.
    first_fluxes: Vec<f64>,
}

impl FluxPreconditioner {
    pub fn new(pores: &Discretisation) -> Self {
        let sites = pores.sites();
        let conductor = |pore: usize| Conductor {
            centre: sites.pore(pore).centre,
            semi_axes: [sites.pore(pore).radius, sites.pore(pore).minor],
            direction: sites.pore(pore).direction,
            capacity: pores.first_flux(pore).powi(2),
        };
        let cell = sites.cell.as_ref().map(|cell| cell.vectors);
        Self {
            wavelets: Preconditioner::new(
                &Medium::new(&*pores.kernel, cell),
                sites.len(),
                conductor,
            ),
            first_fluxes: pores.own.fluxes.clone(),
        }
    }

    /// About the fluxes that raise the pores to these potentials.
    pub fn fluxes(&self, potentials: &[f64]) -> Vec<f64> {
        self.wavelets.fluxes(|pore| potentials[pore])
    }

    /// Corrects its flux for the unit potential.
    pub fn rescale_total(&mut self, factor: f64) {
        self.wavelets.flux *= factor;
    }

    /// From tested potentials to unknowns. The higher modes' own block is the identity.
    pub fn apply(&self, space: &Space, values: &mut [Complex64]) {
        let fluxes = (self.wavelets)
            .fluxes(|pore| values[space.range(pore).start].re / self.first_fluxes[pore]);
        space.for_each(values, |pore, modes| {
            modes[0].re = fluxes[pore] / self.first_fluxes[pore]
        });
    }
}
