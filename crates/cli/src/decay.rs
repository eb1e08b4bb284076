//! The flag for loss in the bulk.

use clap::Args;
use poreflux_assembly::Options;
use poreflux_input::Frame;
use poreflux_input::units::{self, Quantity};

use crate::error::Failure;
use crate::output::Report;
use crate::physics::Physics;
use crate::readable::{LENGTH, significant};

/// Whether particles are lost on their way.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "What diffuses")]
pub struct DecayArgs {
    /// First-order loss in the bulk, such as 0.1/s; the bulk is kept at its concentration
    #[arg(long, value_name = "K", value_parser = units::decay_rate, allow_hyphen_values = true)]
    pub decay_rate: Option<Quantity>,
}

impl DecayArgs {
    /// Whether the rate is above zero.
    pub fn decays(&self) -> bool {
        self.decay_rate.is_some_and(|rate| rate.value() > 0.0)
    }

    /// The options, with this rate.
    pub fn apply(
        &self,
        options: Options,
        frame: &Frame,
        physics: &Physics,
    ) -> Result<Options, Failure> {
        let Some(rate) = self.decay_rate else {
            return Ok(options);
        };
        Ok(options.decay_rate(
            frame.rate(rate, "decay-rate", "0.1/s")? / physics.diffusivity_for("--decay-rate")?,
        ))
    }

    pub fn describe(&self, physics: &Physics, report: &mut Report) {
        let Some((rate, diffusivity)) = self.decay_rate.zip(physics.diffusivity) else {
            return;
        };
        report.key("decay_rate", rate.value());
        if self.decays() {
            let (unit, reach) = (
                if rate.has_unit() { "/s" } else { "" },
                (diffusivity / rate.value()).sqrt(),
            );
            let reach = physics.show(Some(reach), LENGTH, 4);
            report.line_above(
                "Decay",
                format!(
                    "{}{unit}; the decay length √(D/k) is {reach}",
                    significant(rate.value(), 4)
                ),
            );
        }
    }
}
