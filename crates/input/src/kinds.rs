//! Reactivity, depth and thickness: from settings and columns to the solver's units.

use std::f64::consts::PI;

use crate::error::{ErrorKind, InputError};
use crate::pores::{Frame, Input};
use crate::units::Quantity;

/// What a caller may say about the pores, besides their places and sizes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct KindOptions {
    /// K in D ∂c/∂n = K c, on each pore or on its channel's floor.
    pub reactivity: Option<Quantity>,
    /// The same as a rate constant for each pore, K times its area.
    pub intrinsic_rate: Option<Quantity>,
    /// The depth of a channel under each pore.
    pub depth: Option<Quantity>,
    /// The thickness of a membrane, whose channels are open on both sides.
    pub thickness: Option<Quantity>,
}

/// The pores' kinds, in the units of their [`Input`]. A list has a value for each pore, or is empty
/// if none was given.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Kinds {
    /// K, which is infinite for a pore that absorbs.
    pub reactivity: Vec<f64>,
    /// The same over the diffusivity, as the solver takes it.
    pub reactivity_over_diffusivity: Vec<f64>,
    /// The channels' depths.
    pub depth: Vec<f64>,
    /// The membrane's thickness, or its mean if each pore has its own.
    pub thickness: Option<f64>,
    /// The thickness at each pore, if each has its own.
    pub thicknesses: Vec<f64>,
}

impl KindOptions {
    /// The kinds of these pores, from the settings or from their table's columns.
    pub fn of(&self, input: &Input, diffusivity: Option<f64>) -> Result<Kinds, InputError> {
        // A pore that stands for several rows reacts as fast as all of them.
        let rows = |pore: usize| {
            if input.is_merged() {
                input.lines_of(pore).len()
            } else {
                1
            }
        };
        let pores = input.pores.pores().iter().enumerate();
        let areas: Vec<_> = pores
            .map(|(index, pore)| PI * pore.radius.powi(2) / rows(index) as f64)
            .collect();
        self.resolve(
            &areas,
            [&input.reactivities, &input.depths, &input.thicknesses],
            &input.frame,
            diffusivity,
        )
    }

    /// The kind of one pore that comes from no table.
    #[doc(hidden)]
    pub fn of_radius(
        &self,
        radius: f64,
        frame: &Frame,
        diffusivity: Option<f64>,
    ) -> Result<Kinds, InputError> {
        self.resolve(&[PI * radius * radius], [&None; 3], frame, diffusivity)
    }

    /// `areas` holds the area over which each pore spreads one intrinsic rate.
    fn resolve(
        &self,
        areas: &[f64],
        [reactivities, depths, thicknesses]: [&Option<Vec<f64>>; 3],
        frame: &Frame,
        diffusivity: Option<f64>,
    ) -> Result<Kinds, InputError> {
        let thickness = ("`thickness`", self.thickness.is_some());
        let each_thickness = ("a column of thicknesses", thicknesses.is_some());
        let reactive = [
            ("`reactivity`", self.reactivity.is_some()),
            ("`intrinsic-rate`", self.intrinsic_rate.is_some()),
            ("a column of reactivities", reactivities.is_some()),
            thickness,
            each_thickness,
        ];
        let deep = [
            ("`depth`", self.depth.is_some()),
            ("a column of depths", depths.is_some()),
            thickness,
            each_thickness,
        ];
        for rivals in [&reactive[..], &deep] {
            let mut given = rivals.iter().filter(|rival| rival.1);
            if let (Some((first, _)), Some((second, _))) = (given.next(), given.next()) {
                return Err(ErrorKind::Settings.of(format!(
                    "{first} and {second} exclude each other. Leave one out"
                )));
            }
        }
        let each =
            |value: &dyn Fn(f64) -> f64| areas.iter().map(|&area| value(area)).collect::<Vec<_>>();
        let reactivity = match (self.reactivity, self.intrinsic_rate) {
            (Some(speed), _) => frame
                .rate(speed, "reactivity", "0.01cm/s")
                .map(|speed| each(&|_| speed))?,
            (_, Some(rate)) => frame
                .rate(rate, "intrinsic-rate", "1e6/M/s")
                .map(|rate| each(&|area| rate / area))?,
            _ => reactivities.clone().unwrap_or_default(),
        };
        if diffusivity.is_none() && reactivity.iter().any(|speed| speed.is_finite()) {
            return Err(ErrorKind::Units.of(
                "a reactivity with units needs a diffusivity. Give it as in `diffusivity 10um2/s`",
            ));
        }
        let depth = self
            .depth
            .map(|depth| frame.length(depth, "depth"))
            .transpose()?;
        Ok(Kinds {
            reactivity_over_diffusivity: reactivity
                .iter()
                .map(|speed| diffusivity.map_or(*speed, |d| speed / d))
                .collect(),
            reactivity,
            depth: depth
                .map(|depth| each(&|_| depth))
                .or_else(|| depths.clone())
                .unwrap_or_default(),
            thickness: self
                .thickness
                .map(|length| frame.length(length, "thickness"))
                .transpose()?
                .or(thicknesses
                    .as_ref()
                    .map(|all| all.iter().sum::<f64>() / all.len() as f64)),
            thicknesses: thicknesses.clone().unwrap_or_default(),
        })
    }
}

impl Kinds {
    /// Whether any pore reacts at a finite rate.
    pub fn has_reactivity(&self) -> bool {
        self.reactivity.iter().any(|speed| speed.is_finite())
    }

    /// Whether any pore has a channel under it, other than a membrane's.
    pub fn has_depth(&self) -> bool {
        self.depth.iter().any(|depth| *depth > 0.0)
    }

    /// The membrane's thickness at one pore.
    pub fn thickness_at(&self, pore: usize) -> Option<f64> {
        self.thicknesses.get(pore).copied().or(self.thickness)
    }

    /// One pore's K/D and depth.
    pub fn of_pore(&self, pore: usize) -> [f64; 2] {
        [
            *self
                .reactivity_over_diffusivity
                .get(pore)
                .unwrap_or(&f64::INFINITY),
            *self.depth.get(pore).unwrap_or(&0.0),
        ]
    }
}
