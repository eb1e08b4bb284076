//! Every flux formula that applies to a problem, side by side.

use std::ops::ControlFlow;

use poreflux_geometry::{PoreSet, Surface};
use poreflux_kernels::Green;

use crate::estimate::{RANGE, RANGE_IN_SERIES};
use crate::plane::planar_from;
use crate::series::own_resistance;
use crate::shielding::{Shielding, go_on, pair_sums_are_quick};
use crate::sphere::{equal_radii, single_cap_from, sphere_from};
use crate::{
    Berezhkovskii, Caveat, Coverage, Estimate, FormulaError, Terms, berg_purcell, franks_farquhar,
    homogenized, homogenized_as_printed, lone_ellipse, parlange_waggoner, recessed_ellipse,
    strieder,
};

const BERG_PURCELL: [&str; 2] = ["berg_purcell", "Berg–Purcell"];
const ZWANZIG_SZABO: [&str; 2] = ["zwanzig_szabo", "Zwanzig–Szabo"];
const RECESSED: [&str; 2] = ["recessed_disc", "recessed discs"];
const LONE_ELLIPSES: [&str; 2] = ["lone_ellipse", "exact ellipses, each alone"];
const RECESSED_ELLIPSES: [&str; 2] = ["recessed_ellipse", "recessed ellipses"];
const TWO_TERMS: [&str; 2] = ["asymptotic_two_terms", "planar expansion, two terms"];
const THREE_TERMS: [&str; 2] = ["asymptotic", "planar expansion, three terms"];
const N_PORES: [&str; 2] = ["asymptotic", "N-pore expansion"];

/// When a [`Survey`] includes the formulas that cost N².
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PairSums {
    /// Only if they take seconds: up to 100,000 pores on a plane and 40,000 on a sphere.
    WhenQuick,
    /// However long they take.
    Always,
}

/// One formula's flux.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// A name for programs, such as `berg_purcell`. It will not change.
    pub name: &'static str,
    /// A name for people.
    pub title: &'static str,
    /// The flux, and whether it is in range.
    pub estimate: Estimate,
}

/// The flux by every formula that applies. One that does not, as to unequal caps, is left out.
///
/// ```
/// use poreflux_asymptotics::{PairSums, Survey};
/// use poreflux_geometry::layout;
///
/// let survey = Survey::of_pores(&layout::fibonacci(51, 0.04)?, PairSums::WhenQuick)?;
/// for entry in survey.entries().iter().filter(|entry| entry.estimate.in_range()) {
///     println!("{}: {:.3}", entry.title, entry.estimate.value());
/// }
/// assert_eq!(survey.entries()[0].name, "berg_purcell");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Survey {
    entries: Vec<Entry>,
    skipped: Vec<&'static str>,
}

impl Survey {
    const EMPTY: Self = Self {
        entries: Vec::new(),
        skipped: Vec::new(),
    };

    /// The formulas for pores in known places, on a plane or a sphere.
    ///
    /// The positions also test the formulas that ignore them, so a clustered layout puts those
    /// out of range.
    pub fn of_pores(pores: &PoreSet, pair_sums: PairSums) -> Result<Self, FormulaError> {
        let ControlFlow::Continue(survey) = Self::of_pores_followed(pores, pair_sums, go_on)?;
        Ok(survey)
    }

    /// The same, with calls of `follow` during the sums over all pairs. It is given their share done, and may end them.
    #[doc(hidden)]
    pub fn of_pores_followed<B>(
        pores: &PoreSet,
        pair_sums: PairSums,
        follow: impl FnMut(f64) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B, Self>, FormulaError> {
        let affordable = pair_sums == PairSums::Always || pair_sums_are_quick(pores);
        let sum = |green, is_whole| match is_whole {
            true => Shielding::of_all_followed(pores, green, follow),
            false => ControlFlow::Continue(Shielding::of_sample(pores, green)),
        };
        match pores.surface() {
            Surface::Plane => Ok(sum(Green::Plane, affordable)
                .map_continue(|shielding| Self::of_plane(pores, &shielding, affordable))),
            Surface::Sphere { .. } => {
                let coverage = Coverage::of(pores)?;
                let shielding = sum(Green::Exterior, affordable && equal_radii(pores));
                Ok(shielding
                    .map_continue(|sums| Self::of_sphere(pores, &coverage, &sums, affordable)))
            }
            _ => Err(FormulaError::WrongSurface {
                needed: "a plane or a sphere",
            }),
        }
    }

    /// The formulas for a sphere that need no positions.
    pub fn of_coverage(coverage: &Coverage) -> Self {
        let mut survey = Self::EMPTY;
        survey.add(BERG_PURCELL, berg_purcell(coverage));
        if coverage.count == 1 {
            survey.add(
                ["single_pore", "single-pore expansion"],
                single_cap_from(coverage, Terms::Three),
            );
        }
        survey.add(["homogenized", "homogenized"], homogenized(coverage));
        survey.add(
            ["homogenized_as_printed", "homogenized, as misprinted"],
            homogenized_as_printed(coverage),
        );
        survey.add(
            ["berezhkovskii", "Berezhkovskii, hexagonal"],
            Berezhkovskii::HEXAGONAL.flux(coverage),
        );
        survey
    }

    /// The formulas for pores in known places, each with the K/D and the depth that `kind` gives it.
    pub fn of_real_pores(
        pores: &PoreSet,
        kind: impl Fn(usize) -> [f64; 2],
    ) -> Result<Self, FormulaError> {
        let mut alone = 0.0;
        let mut flat = 0.0;
        let mut is_deep = false;
        for index in 0..pores.len() {
            let [reactivity, depth] = kind(index);
            alone += recessed_ellipse(pores.semi_axes(index), reactivity, depth)?.value();
            flat += lone_ellipse(pores.semi_axes(index))?.value();
            is_deep |= depth > 0.0;
        }
        let own = alone.recip() - flat.recip();
        let (mut survey, green) = match pores.surface() {
            Surface::Plane => {
                let mut survey = Self::EMPTY;
                survey.add(BERG_PURCELL, Estimate::new(alone));
                let label = match (is_deep, pores.ellipses()) {
                    (false, _) => ZWANZIG_SZABO,
                    (true, None) => RECESSED,
                    (true, Some(_)) => RECESSED_ELLIPSES,
                };
                survey.add(label, Estimate::new(alone));
                (survey, Green::Plane)
            }
            Surface::Sphere { .. } => (
                Self::in_series(&Coverage::of(pores)?, flat * own, is_deep),
                Green::Exterior,
            ),
            _ => {
                return Err(FormulaError::WrongSurface {
                    needed: "a plane or a sphere",
                });
            }
        };
        let rough = (Shielding::of_sample(pores, green).mean_field_flux().recip() + own).recip();
        for Entry { estimate, .. } in &mut survey.entries {
            let mismatch = (rough / estimate.value() - 1.0).abs();
            *estimate = estimate.require(
                mismatch <= RANGE_IN_SERIES,
                Caveat::Arrangement { mismatch },
            );
        }
        Ok(survey)
    }

    /// The same for a sphere's equal pores, in unknown places.
    pub fn of_real_coverage(
        coverage: &Coverage,
        [reactivity, depth]: [f64; 2],
    ) -> Result<Self, FormulaError> {
        let radius = coverage.epsilon * coverage.sphere_radius;
        Ok(Self::in_series(
            coverage,
            4.0 * radius * own_resistance(radius, [reactivity, depth])?,
            depth > 0.0,
        ))
    }

    /// The flux through a plane membrane, for a unit difference in concentration.
    pub fn of_membrane(pores: &PoreSet, thickness: f64) -> Result<Self, FormulaError> {
        Self::of_uneven_membrane(pores, |_| thickness)
    }

    /// The same for a `thickness` at each pore, by its index.
    pub fn of_uneven_membrane(
        pores: &PoreSet,
        thickness: impl Fn(usize) -> f64,
    ) -> Result<Self, FormulaError> {
        if pores.surface() != Surface::Plane {
            return Err(FormulaError::WrongSurface { needed: "a plane" });
        }
        let half = Self::of_real_pores(pores, |pore| [f64::INFINITY, 0.5 * thickness(pore)])?
            .entries[0]
            .estimate;
        let mut survey = Self::EMPTY;
        survey.add(
            ["stomatal_conductance", "stomatal, two end corrections"],
            half.halved(),
        );
        let stomatal: [(_, fn(_, _) -> _); 2] = [
            (
                ["parlange_waggoner", "Parlange–Waggoner"],
                parlange_waggoner,
            ),
            (
                ["franks_farquhar", "Franks–Farquhar g_max"],
                franks_farquhar,
            ),
        ];
        for (label, formula) in stomatal.into_iter().filter(|_| pores.ellipses().is_some()) {
            let each = (0..pores.len())
                .map(|pore| formula(pores.semi_axes(pore), thickness(pore)).map(|own| own.value()));
            let flux = each.sum::<Result<f64, FormulaError>>()?;
            survey.add(label, half.halved().approximated_by(flux));
        }
        Ok(survey)
    }

    fn in_series(coverage: &Coverage, own: f64, is_deep: bool) -> Self {
        let mut survey = Self::EMPTY;
        survey.add(BERG_PURCELL, coverage.in_series(1.0, own));
        if !is_deep {
            survey.add(
                ZWANZIG_SZABO,
                coverage.in_series(1.0 - coverage.area_fraction(), own),
            );
        }
        survey
    }

    /// The formulas that were evaluated, Berg–Purcell first.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The names of the formulas that apply, but were left out for their cost.
    pub fn skipped(&self) -> &[&'static str] {
        &self.skipped
    }

    fn add(&mut self, [name, title]: [&'static str; 2], estimate: Estimate) {
        self.entries.push(Entry {
            name,
            title,
            estimate,
        });
    }

    fn of_plane(pores: &PoreSet, shielding: &Shielding, affordable: bool) -> Self {
        let mut survey = Self::EMPTY;
        survey.add(BERG_PURCELL, planar_from(shielding, Terms::One));
        if pores.ellipses().is_some() {
            survey.add(LONE_ELLIPSES, planar_from(shielding, Terms::One));
        }
        for (label, terms) in [(TWO_TERMS, Terms::Two), (THREE_TERMS, Terms::Three)] {
            if affordable {
                survey.add(label, planar_from(shielding, terms));
            } else {
                survey.skipped.push(label[0]);
            }
        }
        if let ([first, second], true) =
            (pores.pores(), equal_radii(pores) && !pores.is_elongated())
        {
            let [x, y] = [0, 1].map(|i| second.centre[i] - first.centre[i]);
            // A pore set lets rims cross by the rounding of their coordinates.
            if let Ok(series) = strieder(first.radius, x.hypot(y).max(2.0 * first.radius)) {
                survey.add(["strieder", "Strieder's two-disc series"], series);
            }
        }
        survey
    }

    fn of_sphere(
        pores: &PoreSet,
        coverage: &Coverage,
        shielding: &Shielding,
        affordable: bool,
    ) -> Self {
        let mut survey = Self::of_coverage(coverage);
        let equal = equal_radii(pores);
        survey
            .entries
            .retain(|entry| equal || entry.name == BERG_PURCELL[0]);
        if pores.len() > 1 {
            for Entry { estimate, .. } in &mut survey.entries {
                let mismatch = (shielding.mean_field_flux() / estimate.value() - 1.0).abs();
                *estimate = estimate.require(mismatch <= RANGE, Caveat::Arrangement { mismatch });
            }
        }
        if equal && affordable {
            survey.add(N_PORES, sphere_from(shielding, coverage));
        } else if equal {
            survey.skipped.push(N_PORES[0]);
        }
        survey
    }
}
