//! One round: the system at given degrees, built and solved from where the last round ended.

use super::budget::Budget;
use super::conjugate::{self, Finish, Iterate, dot};
use super::density::{Density, largest_near};
use super::field::Field;
use super::job::Job;
use super::links::{Links, Order};
use super::modes::{Pair, Space};
use super::near::Survey;
use super::own::{Demand, Own};
use super::precondition::Preconditioner;
use super::scene::BYTES_PER_SITE;
use super::system::System;
use super::{dense, own};
use crate::{MAX_DEGREE, Method, SolveError};

/// Up to this many pairs, all get blocks: that is as fast as choosing.
const FEW_PAIRS: usize = 64;
/// Up to this many unknowns, and with few pairs, factoring is faster than iterating.
const FEW_UNKNOWNS: usize = 200;
/// The vectors that an iteration holds at once.
const VECTORS: u64 = 10;

/// What one round hands to the next.
pub struct Rounds<'a> {
    pub system: System<'a>,
    pub method: Method,
    /// The solution for unit potential, and for the source unless it is on a pore.
    pub unknowns: Vec<Pair>,
    pub induced: Option<Vec<Pair>>,
    pub flux: f64,
    pub finish: Finish,
    /// The highest degree that the blocks' size still allows.
    pub ceiling: usize,
    /// Whether more memory would have allowed a higher ceiling.
    pub short_of_memory: bool,
    /// Whether `unknowns` is still the first guess.
    is_guess: bool,
    demand: Demand,
    preconditioner: Preconditioner,
    /// For each leaf, the highest level near it over the error allowed.
    fineness: Vec<f64>,
}

/// The degrees of a round, with the pairs and blocks that they need.
pub struct Draft {
    pub space: Space,
    survey: Survey,
    order: Order,
    method: Method,
}

/// The memory for a space, apart from blocks.
pub fn bytes(job: &Job, space: &Space, method: Method) -> u64 {
    let scene = &job.scene;
    let own = (0..scene.len())
        .map(|pore| own::bytes(scene.curvature, space.degree(pore)))
        .sum::<u64>();
    let pairs = (scene.len() * scene.sites.len()) as u64;
    let matrix = if method == Method::Dense {
        dense::bytes(space.unknowns() as u64, space.max_degree(), pairs)
    } else {
        0
    };
    let vectors = VECTORS * (space.len() * size_of::<Pair>()) as u64;
    matrix.saturating_add(scene.sites.len() as u64 * BYTES_PER_SITE + vectors + own)
}

impl<'a> Rounds<'a> {
    /// A first guess, in which all pores have the same level.
    pub fn new(job: &'a Job, space: Space, demand: Demand) -> Result<Self, SolveError> {
        let (scene, ledger) = (&job.scene, &job.ledger);
        job.options.report("own blocks", 0.0);
        let own = ledger.phase("own blocks", || {
            Own::new(scene, &space, demand, &Own::default())
        })?;
        let preconditioner = ledger.phase("preconditioner", || Preconditioner::new(scene, &own));
        let system = System {
            job,
            space,
            own,
            survey: Survey::default(),
            links: Links::default(),
        };
        let (fluxes, mut unknowns) = (preconditioner.guess(), system.space.zeros());
        system.space.for_each(&mut unknowns, |pore, modes| {
            modes[0][0] = fluxes[pore] / system.first_flux(pore)
        });
        let induced = job
            .source
            .as_ref()
            .filter(|source| source.pore_below(scene).is_none());
        Ok(Self {
            induced: induced.map(|_| system.space.zeros()),
            system,
            method: Method::Iterative,
            unknowns,
            flux: fluxes.iter().sum(),
            finish: Finish::default(),
            ceiling: MAX_DEGREE,
            short_of_memory: false,
            is_guess: true,
            demand,
            preconditioner,
            fineness: vec![0.0; scene.tree.leaves()],
        })
    }

    /// Plans a round. Unless they are fixed, the highest degrees give way if blocks grow too large.
    pub fn draft(
        &mut self,
        mut degrees: Vec<u8>,
        budget: Budget,
        method: Method,
    ) -> Result<Draft, SolveError> {
        let (job, scene) = (self.system.job, &self.system.job.scene);
        self.refine(budget);
        let few = scene.len() * scene.sites.len() <= FEW_PAIRS;
        let mut space = Space::new(degrees.clone());
        let method = match method {
            Method::Auto if few && space.unknowns() <= FEW_UNKNOWNS => Method::Dense,
            Method::Auto => Method::Iterative,
            method => method,
        };
        let (all, flexible) = (few || method == Method::Dense, job.options.degree.is_none());
        if method == Method::Dense || !flexible {
            job.memory.check(bytes(job, &space, method), method)?;
        }
        let everything = vec![f64::INFINITY; self.fineness.len()];
        let survey = job
            .near
            .survey(scene, if all { &everything } else { &self.fineness });
        loop {
            let order = Order::new(job, &survey, &space, &self.fineness);
            let workspace = match method {
                Method::Dense => dense::workspace(space.unknowns()),
                _ => 0,
            };
            let fits = job.memory.check_with_workspace(
                bytes(job, &space, method).saturating_add(order.bytes()),
                workspace,
                method,
            );
            // Past these sizes a solve would take hours, for a digit or two.
            let pores = scene.len() as u64;
            let modest = space.max_degree() <= 40
                || (order.bytes() <= (2 << 30).max(60_000 * pores)
                    && order.work() <= 2_000_000_000 + 10_000 * pores);
            let lower = (space.max_degree() * 3 / 4).max(self.system.space.max_degree());
            if (fits.is_ok() && modest)
                || !flexible
                || lower >= space.max_degree()
                || space.max_degree() <= 12
            {
                return fits.map(|()| Draft {
                    space,
                    survey,
                    order,
                    method,
                });
            }
            tracing::debug!(
                bytes = order.bytes(),
                lower,
                "the blocks are too large, so the highest degree falls"
            );
            self.ceiling = lower;
            self.short_of_memory |= modest;
            degrees
                .iter_mut()
                .for_each(|degree| *degree = (*degree).min(lower as u8));
            space = Space::new(degrees.clone());
        }
    }

    /// Brings `fineness` up to what the present solutions need. It rises in steps and never falls,
    /// so that most blocks serve again in the next round.
    fn refine(&mut self, budget: Budget) {
        let System {
            job, space, own, ..
        } = &self.system;
        let induced = self
            .induced
            .iter()
            .map(|induced| (induced, budget.source_potential(self.flux)));
        for (unknowns, error) in induced.chain([(&self.unknowns, budget.potential(self.flux))]) {
            let levels = largest_near(
                &job.scene,
                &Density::new(&job.scene, space, own, unknowns).levels(),
            );
            for (fineness, level) in self.fineness.iter_mut().zip(levels) {
                if level / error > *fineness {
                    *fineness = 1.4 * level / error;
                }
            }
        }
    }

    pub fn solve(
        &mut self,
        Draft {
            space,
            survey,
            order,
            method,
        }: Draft,
        budget: Budget,
    ) -> Result<(), SolveError> {
        let (job, system) = (self.system.job, &mut self.system);
        for unknowns in self.induced.iter_mut().chain([&mut self.unknowns]) {
            *unknowns = space.extend(&system.space, unknowns);
        }
        job.options.report("own blocks", 0.0);
        if space != system.space {
            let own = job.ledger.phase("own blocks", || {
                Own::new(&job.scene, &space, self.demand, &system.own)
            });
            system.own = own?;
        }
        system.links = job.ledger.phase("pair blocks", || {
            order.build(job, &survey, std::mem::take(&mut system.links))
        })?;
        (system.space, system.survey, self.method) = (space, survey, method);

        let (right, error) = (self.system.unit_potential(), budget.potential(self.flux));
        let factor = match method {
            Method::Dense => Some(dense::Factor::new(
                &self.system,
                &self.unknowns,
                0.01 * error,
            )?),
            _ => None,
        };
        let is_guess = std::mem::take(&mut self.is_guess);
        let image = (is_guess && factor.is_none()).then(|| self.scale_guess(&right, error));
        let system = &self.system;
        let solve = |right: &[Pair],
                     unknowns: &mut [Pair],
                     image,
                     error: f64,
                     excess: &dyn Fn(&Iterate) -> f64| match &factor {
            Some(factor) => {
                factor.solve(right, unknowns);
                Finish::default()
            }
            None => conjugate::solve(
                system,
                &self.preconditioner,
                right,
                unknowns,
                image,
                error,
                excess,
            ),
        };
        self.finish = solve(&right, &mut self.unknowns, image, error, &|at| {
            budget.excess(system, &right, at)
        });
        let flux = dot(&right, &self.unknowns) + self.finish.correction;
        if !(flux > 0.0 && flux.is_finite()) {
            return Err(SolveError::Breakdown);
        }
        self.flux = flux;
        if let (Some(source), Some(induced)) = (&job.source, &mut self.induced) {
            let right = job
                .ledger
                .phase("points", || Field::new(system, budget).source(source))?;
            let finish = solve(
                &right,
                induced,
                None,
                budget.source_potential(flux),
                &|at| budget.source_excess(flux, at),
            );
            self.finish.stalled |= finish.stalled;
        }
        Ok(())
    }

    /// Gives the first guess its best size, which the preconditioner learns too, and returns its image.
    fn scale_guess(&mut self, right: &[Pair], error: f64) -> Vec<Pair> {
        let mut image = self.system.apply(&self.unknowns, error);
        let factor = dot(right, &self.unknowns) / dot(&image, &self.unknowns);
        if factor > 0.0 && factor.is_finite() {
            let values = self.unknowns.iter_mut().chain(&mut image).flatten();
            values.for_each(|value| *value *= factor);
            self.preconditioner.flux *= factor;
        }
        image
    }

    /// The pores' fluxes, scaled to add up to the corrected total.
    pub fn pore_fluxes(&self) -> Vec<f64> {
        let scale = self.flux / (self.flux - self.finish.correction);
        (0..self.system.job.scene.len())
            .map(|pore| scale * self.system.pore_flux(pore, &self.unknowns))
            .collect()
    }
}
