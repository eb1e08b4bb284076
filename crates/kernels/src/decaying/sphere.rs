//! The sphere's kernels, from tables.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use pulp::Arch;

use super::layer::{GRID, Layer, power_below};
use super::multipliers::Ball;
use super::taylor::{Taylor, WIDTH};
use crate::kernel::Sealed;
use crate::{Ewald, Green, Kernel, MOST_DERIVATIVES, Mixture, OwnBlock, Precision, Side};

/// Below this √s, the uniform potential inside dominates, and is left to the caller. Above it, the
/// kernel fades at least at √s less this.
const UNIFORM: f64 = 4.0;
/// Above this rate, the tables would overflow.
const MOST_RATE: f64 = 1e100;
/// The distances that are evaluated together: one panel of a ring's rule.
const GROUP: usize = 16;

/// The Green's function outside or inside the unit sphere, with a decay rate s. It has no closed
/// form, so it is tabulated, to rounding and for any s, in about ten milliseconds.
///
/// ```
/// use poreflux_kernels::{DecayingSphere, Kernel};
///
/// // When particles get nowhere before they decay, the sphere is as flat as a plane.
/// let kernel = DecayingSphere::outside(1e12).expect("the rate is in range");
/// assert!((1e-6 * kernel.on_surface(1e-6) - f64::exp(-1.0)).abs() < 1e-6);
/// ```
#[derive(Clone, Debug)]
pub struct DecayingSphere {
    tables: Arc<Tables>,
    /// A height above 0, with its table.
    layer: Option<(f64, Layer)>,
}

/// The layers at the Chebyshev points of an octave of heights.
type Band = Arc<OnceLock<Vec<Layer>>>;

#[derive(Debug)]
struct Tables {
    ball: Ball,
    surface: Taylor,
    /// At distances below the surface's table, the kernel is the steady one plus the constant.
    steady: Green,
    constant: f64,
    /// By the bits of their lowest height.
    bands: Mutex<BTreeMap<u64, Band>>,
}

impl DecayingSphere {
    /// The least rate that it takes. Below that, [`Green`] is the same to rounding.
    pub const LEAST_RATE: f64 = 1e-200;

    /// Outside the sphere. `None` unless the rate is from [`LEAST_RATE`](Self::LEAST_RATE) to 1e100.
    pub fn outside(decay_rate: f64) -> Option<Self> {
        Self::new(Green::Exterior, decay_rate)
    }

    /// Inside it, likewise. See [`leaves_out_the_uniform`](Self::leaves_out_the_uniform).
    pub fn inside(decay_rate: f64) -> Option<Self> {
        Self::new(Green::Interior, decay_rate)
    }

    /// Whether the kernel inside is given less 1/(sV), for the volume V. That is so at small rates,
    /// where the term would swamp the rest.
    pub fn leaves_out_the_uniform(decay_rate: f64) -> bool {
        decay_rate < UNIFORM * UNIFORM
    }

    fn new(steady: Green, decay_rate: f64) -> Option<Self> {
        let z = (Self::LEAST_RATE..=MOST_RATE)
            .contains(&decay_rate)
            .then(|| decay_rate.sqrt())?;
        let is_inside = steady == Green::Interior;
        let ball = Ball {
            is_inside,
            z,
            is_split: is_inside && Self::leaves_out_the_uniform(decay_rate),
        };
        let surface = Taylor::new(&Layer::new(ball, 0.0, 0.0));
        let constant =
            surface.values::<f64, 1>(&[surface.least])[0] - steady.on_surface(surface.least.sqrt());
        Some(Self {
            tables: Arc::new(Tables {
                ball,
                surface,
                steady,
                constant,
                bands: Mutex::default(),
            }),
            layer: None,
        })
    }

    /// Replaces each squared distance by g, for a height above 0.
    fn off_surface(&self, height: f64, squares: &mut [f64]) {
        let ball = self.tables.ball;
        let made;
        let layer = match &self.layer {
            Some((own, layer)) if *own == height => layer,
            _ => {
                made = Layer::new(ball, height, height);
                &made
            }
        };
        let over_stretch = (1.0 + ball.step(height)).recip();
        for square in squares {
            *square = layer.at(((*square - height * height) * over_stretch).clamp(0.0, 4.0));
        }
    }
}

/// Runs `work` with the processor's widest vectors. Without this bound, a closure that could be called
/// twice is reached through a shim, which is compiled without them.
fn vectorised(work: impl FnOnce()) {
    Arch::new().dispatch(work);
}

impl Tables {
    #[inline(always)]
    fn at<P: Precision, const N: usize>(&self, squares: &[f64; N]) -> [f64; N] {
        let mut values = self.surface.values::<P, N>(squares);
        let is_served = |square: &f64| *square >= self.surface.least;
        if !squares.iter().fold(true, |all, own| all & is_served(own)) {
            for (value, square) in values.iter_mut().zip(squares) {
                if !is_served(square) {
                    *value = self.below_the_table(*square);
                }
            }
        }
        values
    }

    #[cold]
    fn below_the_table(&self, square: f64) -> f64 {
        self.steady.on_surface(square.sqrt()) + self.constant
    }

    /// Replaces each entry by its `result` with g at its `square`.
    fn map<P: Precision>(
        &self,
        entries: &mut [P],
        square: impl Fn(f64) -> f64,
        result: impl Fn(f64, f64) -> f64,
    ) {
        vectorised(
            #[inline(always)]
            || {
                for group in entries.chunks_mut(GROUP) {
                    let mut squares = [1.0; GROUP];
                    for (to, &entry) in squares.iter_mut().zip(&*group) {
                        *to = square(entry.into());
                    }
                    for (entry, value) in group.iter_mut().zip(self.at::<P, GROUP>(&squares)) {
                        *entry = P::rounded(result((*entry).into(), value));
                    }
                }
            },
        );
    }

    /// Replaces each squared distance by g.
    fn values<P: Precision>(&self, squares: &mut [P]) {
        self.map(squares, |square| square, |_, value| value);
    }

    fn rows<P: Precision, const N: usize>(&self, squares: &[P], rows: &mut [P]) {
        vectorised(
            #[inline(always)]
            || {
                let count = (rows.len() / squares.len()).min(MOST_DERIVATIVES);
                for (index, &square) in squares.iter().enumerate() {
                    let square = square.into();
                    let jet = match square >= self.surface.least {
                        true => self.surface.derivatives::<P, N>(square),
                        false => self.derivatives_below_the_table(square),
                    };
                    for (m, value) in jet.into_iter().enumerate() {
                        if m < count {
                            rows[m * squares.len() + index] = P::rounded(value);
                        }
                    }
                }
            },
        );
    }

    #[cold]
    fn derivatives_below_the_table<const N: usize>(&self, square: f64) -> [f64; N] {
        let mut jet = [0.0; N];
        self.steady.derivatives(&[square], &mut jet);
        jet[0] += self.constant;
        jet
    }

    fn derivatives<P: Precision>(&self, squares: &[P], rows: &mut [P]) {
        let Some(count) = rows
            .len()
            .checked_div(squares.len())
            .filter(|count| *count > 0)
        else {
            return rows.fill(P::rounded(f64::NAN));
        };
        match count {
            ..=4 => self.rows::<P, 4>(squares, rows),
            5..=8 => self.rows::<P, 8>(squares, rows),
            _ => self.rows::<P, WIDTH>(squares, rows),
        }
        rows[count.min(MOST_DERIVATIVES) * squares.len()..].fill(P::rounded(f64::NAN));
    }

    /// The layer at a height, interpolated among those of its octave.
    fn interpolated(&self, height: f64) -> Layer {
        let lowest = power_below(if self.ball.is_inside {
            height.min(0.5)
        } else {
            height
        });
        let band = self
            .bands
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(lowest.to_bits())
            .or_default()
            .clone();
        let layer = |x: &f64| Layer::new(self.ball, lowest * (1.5 + 0.5 * x), lowest);
        let layers = band.get_or_init(|| GRID.nodes().iter().map(layer).collect());
        Layer::combined(layers, GRID.lagrange_at(2.0 * height / lowest - 3.0))
    }
}

impl Sealed for DecayingSphere {}

impl Kernel for DecayingSphere {
    fn side(&self) -> Side {
        self.tables.steady.side()
    }

    fn on_surface(&self, mu: f64) -> f64 {
        self.tables.at::<f64, 1>(&[mu * mu])[0]
    }

    fn evaluate(&self, height: f64, squares: &mut [f64]) {
        if height > 0.0 {
            return self.off_surface(height, squares);
        }
        self.tables.values(squares);
    }

    fn regular_part(&self, height: f64, distances: &mut [f64]) {
        if height == 0.0 {
            return (self.tables).map(distances, |mu| mu * mu, |mu, value| value - mu.recip());
        }
        let mut values: Vec<f64> = distances.iter().map(|mu| mu * mu).collect();
        self.off_surface(height, &mut values);
        distances
            .iter_mut()
            .zip(values)
            .for_each(|(mu, value)| *mu = value - mu.recip());
    }

    fn derivatives(&self, squares: &[f64], rows: &mut [f64]) {
        self.tables.derivatives(squares, rows);
    }

    fn evaluate_single(&self, squares: &mut [f32]) {
        self.tables.values(squares);
    }

    fn derivatives_single(&self, squares: &[f32], rows: &mut [f32]) {
        self.tables.derivatives(squares, rows);
    }

    fn own_block(&self) -> OwnBlock {
        OwnBlock::Quadrature
    }

    fn mixture(&self) -> Option<Mixture> {
        Some(Mixture::Fitted)
    }

    fn name(&self) -> Option<&'static str> {
        None
    }

    fn decay_rate(&self) -> f64 {
        self.tables.ball.z.powi(2)
    }

    fn fading(&self) -> f64 {
        let Ball { is_inside, z, .. } = self.tables.ball;
        if is_inside { (z - UNIFORM).max(0.0) } else { z }
    }

    fn at_height(&self, height: f64, is_one_of_many: bool) -> Option<Box<dyn Kernel>> {
        let layer = match is_one_of_many {
            _ if !(height > 0.0 && height.is_finite()) => return None,
            true => self.tables.interpolated(height),
            false => Layer::new(self.tables.ball, height, height),
        };
        Some(Box::new(Self {
            tables: self.tables.clone(),
            layer: Some((height, layer)),
        }))
    }

    fn logarithm(&self) -> f64 {
        self.tables.steady.logarithm()
    }

    fn uniform_potential(&self) -> Option<f64> {
        Some(self.tables.ball.multipliers(0.0)[0])
    }

    fn lattice_sum(&self, _: [[f64; 2]; 2]) -> Option<Ewald> {
        None
    }
}
