//! Which settings each command takes, and which go together.

use poreflux_assembly::Method;
use poreflux_input::units::Quantity;
use poreflux_input::{ErrorKind, Frame, KindOptions};

use super::settings::Settings;
use crate::error::Error;
use crate::settable::Settable;
use crate::settings::{Part, Setting, Source, sentence};

/// What can be asked of a [`Problem`](crate::Problem).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Command {
    /// The capture rate of a plane or a sphere.
    Solve,
    /// The time to leave a sphere.
    Escape,
    /// The trapping rate of a periodic plane.
    Lattice,
    /// The chance of capture from given points.
    Field,
    /// The closed forms.
    Estimate,
    /// The current at electrodes under a changing potential.
    Voltammetry,
    /// Their faradaic impedance.
    Impedance,
}

impl Command {
    /// Its name, as a method and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solve => "solve",
            Self::Escape => "escape",
            Self::Lattice => "lattice",
            Self::Field => "field",
            Self::Estimate => "estimate",
            Self::Voltammetry => "voltammetry",
            Self::Impedance => "impedance",
        }
    }

    /// The command of that name.
    pub fn named(name: &str) -> Option<Self> {
        let all = [
            Self::Solve,
            Self::Escape,
            Self::Lattice,
            Self::Field,
            Self::Estimate,
            Self::Voltammetry,
            Self::Impedance,
        ];
        all.into_iter().find(|command| command.name() == name)
    }

    /// Whether it is about a redox couple at electrodes.
    pub(super) fn has_couple(self) -> bool {
        matches!(self, Self::Voltammetry | Self::Impedance)
    }

    /// Whether it gives results for the pores' [sets](crate::Pores::sets).
    pub fn takes_sets(self) -> bool {
        matches!(self, Self::Solve | Self::Escape | Self::Field)
    }

    /// Whether it takes one of the [`Settings`].
    pub fn takes(self, setting: Setting) -> bool {
        use Command::{Escape, Estimate, Field, Impedance, Lattice, Solve, Voltammetry};
        use Setting as S;
        match setting {
            S::Diffusivity | S::Depth => true,
            S::Oxidized | S::Reduced | S::ReducedDiffusivity | S::Temperature => self.has_couple(),
            S::StandardRate | S::TransferCoefficient | S::FormalPotential => self.has_couple(),
            S::Potentials | S::ScanRate | S::Step => self == Voltammetry,
            S::Frequencies => self == Impedance,
            S::Electrons | S::TimeTol if self.has_couple() => true,
            _ if self.has_couple() => false,
            S::Concentration | S::Reactivity | S::IntrinsicRate | S::Thickness => true,
            S::Tol | S::Degree | S::Method => self != Estimate,
            S::Times | S::TimeTol => matches!(self, Solve | Escape | Lattice),
            S::DecayRate => matches!(self, Solve | Field),
            S::Electrons => matches!(self, Solve | Lattice),
            S::Shuffles | S::Uncertainty | S::Trials => matches!(self, Solve | Escape | Lattice),
            S::Seed | S::MinDistance => matches!(self, Solve | Escape | Lattice),
            S::Source | S::Gradient | S::Region => self == Solve,
            S::Start => self == Escape,
            S::Slice | S::Window | S::Resolution => self == Field,
            S::AllPairs => self == Estimate,
            _ => false,
        }
    }
}

impl Settings {
    /// Refuses what `command` would refuse whatever the pores, so that no table is read in vain.
    pub fn check(&self, command: Command) -> Result<(), Error> {
        use Setting::{Concentration, Degree, Diffusivity, Electrons, TimeTol, Times, Tol};
        self.check_values()?;
        let given = self.given();
        if command.has_couple() && given.contains(&Concentration) {
            let [oxidized, reduced] = [Setting::Oxidized, Setting::Reduced];
            return Err(sentence![
                "a couple has two forms. In place of ",
                Concentration,
                ", give ",
                oxidized,
                " or ",
                reduced
            ]
            .into());
        }
        if let Some(&setting) = given.iter().find(|&&setting| !command.takes(setting)) {
            return Err(Error::Unused {
                setting,
                by: command.name(),
            });
        }
        if command.has_couple() {
            return self.check_couple(command);
        }
        let mut needs = vec![
            (Electrons, Diffusivity),
            (Electrons, Concentration),
            (TimeTol, Times),
            (Setting::Trials, Setting::Uncertainty),
        ];
        needs.extend((command == Command::Lattice).then_some((Electrons, Times)));
        let is_unmet = |(setting, other): &_| given.contains(setting) && !given.contains(other);
        if let Some((setting, other)) = needs.into_iter().find(is_unmet) {
            return Err(Error::Needs { setting, other });
        }
        if self.tolerance.is_some() && self.degree.is_some() {
            return Err(sentence![
                Degree,
                " cannot be used with ",
                Tol,
                ". Leave out one of them"
            ]
            .into());
        }
        if self.tolerance.is_some() && self.method == Some(Method::Paper) {
            let cause = " works at a fixed degree, and cannot promise a tolerance. Give ";
            return Err(sentence![PAPER, cause, Degree, " in place of ", Tol].into());
        }
        self.check_chance(&given)?;
        if self.gradient.is_some() {
            self.check_steady(Setting::Gradient)?;
        }
        let kinds = self.kind_options();
        match kinds.of_radius(1.0, &Frame::of_settings([]), Some(1.0)) {
            Err(error) if error.kind() == ErrorKind::Settings => return Err(error.into()),
            _ => {}
        }
        self.check_time(kinds.thickness.map(|_| Setting::Thickness.into()))
    }

    /// Refuses settings of shuffles and draws that would have no effect, or no accuracy to go by.
    fn check_chance(&self, given: &[Setting]) -> Result<(), Error> {
        use Setting::{MinDistance, Region, Seed, Shuffles, Uncertainty};
        let asked = [Shuffles, Uncertainty]
            .into_iter()
            .find(|own| given.contains(own));
        let mut sources = self.uncertainty.iter().flat_map(|own| &own.0);
        let places_any = self.shuffles.is_some() || sources.any(|own| own.0 == Source::Missed);
        let of_places = [MinDistance, Region]
            .into_iter()
            .find(|own| given.contains(own));
        Err(match (asked, of_places) {
            (_, Some(setting)) if !places_any => sentence![
                setting,
                " is for pores that are put at random. Give ",
                Shuffles,
                " or ",
                (Uncertainty, "missed=30%"),
                " too"
            ],
            (None, _) if self.seed.is_some() => {
                sentence![Seed, " needs ", Shuffles, " or ", Uncertainty, " too"]
            }
            (Some(setting), _) if self.fixed_degree().is_some() => sentence![
                setting,
                " solves to a tolerance, and cannot be combined with ",
                Setting::Degree,
                " or ",
                PAPER
            ],
            _ => return Ok(()),
        }
        .into())
    }

    /// Refuses what a further load, which `setting` brings, is not built with.
    pub(super) fn check_steady(&self, setting: Setting) -> Result<(), Error> {
        self.obstacle().map_or(Ok(()), |other| {
            Err(sentence![
                setting,
                " cannot be combined with ",
                other,
                ". Leave out one of them"
            ]
            .into())
        })
    }

    /// The first setting that takes a problem beyond the steady kernel and the default scheme.
    fn obstacle(&self) -> Option<Part> {
        let obstacles = [
            self.times.as_ref().map(|_| Setting::Times.into()),
            self.decay_rate.as_ref().map(|_| Setting::DecayRate.into()),
            (self.method == Some(Method::Paper)).then(|| Part::from(PAPER)),
        ];
        obstacles.into_iter().flatten().next()
    }

    fn check_couple(&self, command: Command) -> Result<(), Error> {
        use Setting::{Diffusivity, Frequencies, Oxidized, Reduced};
        let forms = [&self.oxidized, &self.reduced]
            .map(|own| own.as_ref().is_some_and(|own| own.value.value() > 0.0));
        let [oxidized, reduced] = [Oxidized, Reduced].map(|form| (form, "1mM"));
        Err(match (command, forms) {
            (Command::Impedance, [false, _] | [_, false]) => sentence![
                "an impedance is about the bulk's equilibrium, which needs both forms. Give their concentrations, as in ", oxidized, " and ", reduced
            ],
            (_, [false, false]) => sentence!["there is nothing to react. Give a concentration, as in ", oxidized, " or ", reduced],
            _ if self.diffusivity.is_none() => sentence![command.name(), " needs a diffusivity: give it as in ", (Diffusivity, "7e-6cm2/s")],
            (Command::Impedance, _) if self.frequencies.is_none() => sentence!["give the frequencies, as in ", (Frequencies, "0.1Hz..100kHz")],
            _ => return Ok(()),
        }
        .into())
    }

    /// Refuses what is built only for discs.
    pub(super) fn check_ellipses(&self) -> Result<(), Error> {
        self.obstacle().map_or(Ok(()), |other| {
            let ellipses = (Setting::Shape, "ellipse");
            Err(sentence![
                other,
                " is built only for discs, and cannot be combined with ",
                ellipses,
                " or ",
                Setting::Aspect,
                ". Leave out one of them"
            ]
            .into())
        })
    }

    /// Refuses what is not built in time or with decay. `membrane` names what gives a thickness.
    pub(super) fn check_time(&self, membrane: Option<Part>) -> Result<(), Error> {
        let has_times = self.times.is_some();
        let subject = match (has_times, &self.decay_rate) {
            (true, _) => Setting::Times,
            (false, Some(_)) => Setting::DecayRate,
            (false, None) => return Ok(()),
        };
        let obstacles = [
            (has_times && self.decay_rate.is_some()).then(|| Setting::DecayRate.into()),
            membrane,
            (self.method == Some(Method::Paper)).then(|| PAPER.into()),
            (has_times && self.degree.is_some()).then(|| Setting::Degree.into()),
        ];
        obstacles
            .into_iter()
            .flatten()
            .next()
            .map_or(Ok(()), |other| {
                Err(sentence![
                    subject,
                    " cannot be combined with ",
                    other,
                    ". Leave out one of them"
                ]
                .into())
            })
    }

    /// What is set for all pores alike.
    pub(super) fn kind_options(&self) -> KindOptions {
        let mut options = KindOptions::default();
        options.reactivity = self.reactivity.as_ref().and_then(|own| own.value.for_all());
        options.intrinsic_rate = self.intrinsic_rate.as_ref().map(|own| own.value);
        options.depth = self.depth.as_ref().and_then(|own| own.value.for_all());
        options.thickness = self.thickness.as_ref().map(|own| own.value);
        options
    }

    /// The reactivities and the depths, where each pore is given its own.
    pub(super) fn lists(&self) -> [Option<&[Quantity]>; 2] {
        [
            self.reactivity
                .as_ref()
                .and_then(|own| own.value.for_each()),
            self.depth.as_ref().and_then(|own| own.value.for_each()),
        ]
    }
}

const PAPER: (Setting, &str) = (Setting::Method, "paper");
