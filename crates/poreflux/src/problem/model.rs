//! The electrodes' reduced model: built when it is first needed, and extended when it falls short.

use std::sync::Arc;

use poreflux_assembly::electrodes::ReducedModel;
use poreflux_assembly::{self as assembly, Options, Shortfall, SolveError};
use poreflux_geometry::Surface;

use super::kept::Model;
use super::posed::Posed;
use crate::error::Error;
use crate::settings::{Setting, sentence};
use crate::verdict::Verdict;
use crate::warning::{Warning, blamed};

/// Of the largest current or of each impedance: below the noise of most measurements.
const DEFAULT_TOLERANCE: f64 = 1e-3;

/// A range of times that falls short is extended this far beyond the need, as a fit will ask again.
const MARGIN: f64 = 3.0;

/// A model that misses the tolerance is built once more, for this share of it.
const FINER: f64 = 0.1;

/// The steady solve has this share of the tolerance, and no less than the second.
const STEADY: [f64; 2] = [0.01, 1e-8];

impl Posed<'_> {
    pub fn model_tolerance(&self) -> f64 {
        self.settings.time_tolerance.unwrap_or(DEFAULT_TOLERANCE)
    }

    /// Refuses pores that are no round electrodes of known size.
    pub fn check_electrodes(&self) -> Result<(), Error> {
        let cause = match self.input.pores.surface() {
            Surface::Sphere { .. } => {
                sentence!["electrodes lie on a plane or a lattice, but these lie on a sphere"]
            }
            _ if self.input.pores.ellipses().is_some() => sentence![
                "voltammetry and impedance are built only for discs. Leave out ",
                (Setting::Shape, "ellipse"),
                " and ",
                Setting::Aspect
            ],
            _ if !self.physics.si => sentence![
                "a current needs lengths with units. Give them one, as with ",
                (Setting::Scale, "1um"),
                " for a table in micrometres, or ",
                (Setting::Radius, "5um")
            ],
            _ if self.kinds.has_reactivity() || self.kinds.thickness.is_some() => sentence![
                "electrodes take no reactivity or thickness from ",
                Setting::Columns,
                ". Their kinetics are those of ",
                Setting::StandardRate
            ],
            _ => return Ok(()),
        };
        Err(Error::Rows {
            place: self.place(),
            cause,
        })
    }

    /// A model for these times, each multiplied by a diffusivity.
    pub fn model(&self, times: [f64; 2]) -> Result<Arc<Model>, Error> {
        let tolerance = self.model_tolerance();
        let latest = self
            .problem
            .model
            .as_ref()
            .and_then(|shared| shared.latest().clone());
        let Some(latest) =
            latest.filter(|own| own.depths == self.kinds.depth && own.tolerance <= tolerance)
        else {
            return self.build(times, tolerance);
        };
        let [first, last] = latest.reduced.times;
        let first = if times[0] < first {
            times[0] / MARGIN
        } else {
            first
        };
        let last = if times[1] > last {
            times[1] * MARGIN
        } else {
            last
        };
        match [first, last] == latest.reduced.times {
            true => Ok(latest),
            false => self.build([first, last], latest.reduced.tolerance),
        }
    }

    fn build(&self, times: [f64; 2], built_for: f64) -> Result<Arc<Model>, Error> {
        let pores = &self.input.pores;
        let tolerance = self.model_tolerance();
        let options = self.options()?;
        let reduced = ReducedModel::new(pores, times, &options.clone().time_tolerance(built_for));
        let reduced = reduced.map_err(|error| self.refusal(error))?;
        let options = options.tolerance((STEADY[0] * tolerance).max(STEADY[1]));
        let steady = (pores.surface() == Surface::Plane).then(|| assembly::solve(pores, &options));
        let steady = steady.transpose().map_err(|error| self.refusal(error))?;
        let is_short =
            |solved: &&assembly::Capture| solved.diagnostics().error_estimate() > Some(tolerance);
        let model = Arc::new(Model {
            reduced,
            depths: self.kinds.depth.clone(),
            tolerance,
            steady_flux: steady.as_ref().map(|solved| solved.flux()),
            steady_shortfall: steady
                .as_ref()
                .filter(is_short)
                .and_then(|solved| solved.diagnostics().shortfall().copied()),
        });
        if let Some(shared) = &self.problem.model {
            *shared.latest() = Some(model.clone());
        }
        Ok(model)
    }

    /// What `ask` gives of a model for these times, with its error, and the verdict on that.
    pub fn ask_model<T>(
        &mut self,
        times: [f64; 2],
        ask: impl Fn(&Model, &Options) -> Result<(T, f64), SolveError>,
    ) -> Result<(T, Verdict), Error> {
        let tolerance = self.model_tolerance();
        let options = self.options()?;
        let answer = |model: &Model| ask(model, &options).map_err(|error| self.refusal(error));
        let mut model = self.model(times)?;
        let (mut result, mut error) = answer(&model)?;
        if error > tolerance
            && model.reduced.can_be_finer()
            && model.reduced.tolerance > FINER * tolerance
        {
            model = self.build(model.reduced.times, FINER * tolerance)?;
            (result, error) = answer(&model)?;
        }
        let of_model =
            (error > tolerance).then(|| model.reduced.shortfall().unwrap_or(Shortfall::Reduction));
        let shortfall = of_model.or(model.steady_shortfall);
        if let Some(cause) = shortfall {
            self.warn(Warning::ToleranceInTime {
                tolerance,
                error_estimate: error,
                cause,
                place: blamed(cause, self.input),
            });
        }
        Ok((
            result,
            Verdict::of_model(self.input, tolerance, error, shortfall),
        ))
    }
}
