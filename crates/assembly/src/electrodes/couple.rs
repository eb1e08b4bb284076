//! The couple O + n e⁻ ⇌ R, with Butler and Volmer's kinetics.

/// Potentials are θ = nF(E − E⁰)/RT. The rate of reduction is k⁰ (e^(−αθ) c_O − e^((1−α)θ) c_R).
#[derive(Clone, Copy, Debug)]
pub struct Couple {
    /// Of the oxidized form and of the reduced one, in the bulk.
    pub concentrations: [f64; 2],
    /// Likewise.
    pub diffusivities: [f64; 2],
    /// k⁰, which may be infinite.
    pub standard_rate: f64,
    /// α.
    pub transfer_coefficient: f64,
}

/// That law as resistance × rate = shares₀ c_O − shares₁ c_R, whose terms are finite at any potential.
pub struct Law {
    pub shares: [f64; 2],
    pub resistance: f64,
}

impl Couple {
    pub(super) fn law(&self, potential: f64) -> Law {
        let alpha = self.transfer_coefficient;
        let rates = (-alpha * potential).exp() + ((1.0 - alpha) * potential).exp();
        Law {
            shares: [potential, -potential].map(|own| (1.0 + own.exp()).recip()),
            resistance: (self.standard_rate * rates).recip(),
        }
    }

    /// The rate in either direction at the bulk's equilibrium.
    pub fn exchange_rate(&self) -> f64 {
        let [oxidized, reduced] = self.concentrations;
        let alpha = self.transfer_coefficient;
        self.standard_rate * oxidized.powf(1.0 - alpha) * reduced.powf(alpha)
    }
}
