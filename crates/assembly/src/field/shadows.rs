//! An ellipse's potential at a point close to it, as an integral over its shadows.
//!
//! At the height z, 1/distance is the integral over half a turn of Poisson's kernel along each
//! direction. So each shadow of the density is felt at one complex place w, in its own half-width.

use std::f64::consts::{FRAC_1_PI, FRAC_2_PI, PI};

use multiversion::multiversion;
use num_complex::Complex64;
use poreflux_basis::modes::{self, at_rim};
use poreflux_basis::rule::bisected;

use crate::pore::{Rim, SlitDensities};
use crate::sites::{Site, Target};

/// A point lower than this, in half-widths, is taken to lie on the shadow. That errs by the height,
/// or by its power ⅔ at the rim itself.
const LOWEST: f64 = 1e-13;

/// One ellipse as seen from one point. Lengths are in its semi-major axis, and θ is the direction
/// in which the unit disc casts a shadow.
pub struct ShadowIntegral {
    /// The foot of the point, carried back to the unit disc's plane.
    foot: Complex64,
    height: f64,
    axis_ratio: f64,
    root: f64,
    accuracy: f64,
}

impl ShadowIntegral {
    pub fn new(site: &Site, target: &Target, accuracy: f64) -> Self {
        Self {
            foot: site.axes().carry_back(target.offset(site)),
            height: target.height / site.radius,
            axis_ratio: site.minor / site.radius,
            root: site.radius.sqrt(),
            accuracy: accuracy.max(1e-15),
        }
    }

    /// One over the half-width of the shadow for e^(iθ).
    fn narrowness(&self, phase: Complex64) -> f64 {
        phase.re.hypot(phase.im / self.axis_ratio)
    }

    /// For each node of a rule in θ: e^(iθ), the place w and the weight. The density has these
    /// highest orders around the pore, and across its shadows.
    fn directions(
        &self,
        around: usize,
        across: usize,
    ) -> impl Iterator<Item = (Complex64, Complex64, f64)> {
        let place = move |phase: Complex64| {
            Complex64::new(
                (self.foot * phase.conj()).re,
                self.height * self.narrowness(phase),
            )
        };
        let stretch = self.axis_ratio.powi(-2);
        // The integrand is singular where w is ±1, and where the half-width is infinite.
        let survey = |angle: f64| {
            let phase = Complex64::cis(angle);
            let w = place(phase);
            let narrowness = self.narrowness(phase);
            let rise = self.height * (stretch - 1.0) * phase.re * phase.im / narrowness;
            let slope = (self.foot * phase.conj()).im.hypot(rise);
            let bend = w.norm() + self.height * stretch / narrowness.powi(3);
            let [near, far] = [-1.0, 1.0].map(|sign| (w.re.abs() + sign).hypot(w.im));
            let to_end = 2.0 * near / (slope + (slope * slope + 2.0 * bend * near).sqrt());
            let to_tip = angle.min(PI - angle).hypot(self.axis_ratio);
            let sweep = slope / (near * far).sqrt();
            [
                if near > 0.0 { to_end.min(to_tip) } else { 0.0 },
                around as f64 + across as f64 * sweep,
            ]
        };
        let mut rule = Vec::new();
        bisected([0.0, PI], self.axis_ratio, self.accuracy, survey, &mut rule);
        rule.into_iter()
            .map(move |(angle, weight)| {
                let phase = Complex64::cis(angle);
                let weight =
                    weight / (2.0 * PI * self.root * self.axis_ratio * self.narrowness(phase));
                (phase, place(phase), weight)
            })
            .filter(|(_, w, _)| w.im > 0.0 || w.re.abs() < 1.0)
    }

    /// Sets `tested` to the potential of each mode.
    pub fn of_modes(&self, degree: usize, tested: &mut [Complex64]) {
        tested.fill(Complex64::ZERO);
        let mut felt = vec![0.0; degree + 1];
        let mut harmonics = Vec::new();
        for (phase, w, weight) in self.directions(degree, degree) {
            felt_legendre(w, &mut felt);
            harmonics.clear();
            harmonics.extend(modes::phases(phase).take(degree + 1));
            for (l, felt) in felt.iter().enumerate() {
                for (sum, harmonic) in tested[modes::shell(l)]
                    .iter_mut()
                    .zip(harmonics[l % 2..].iter().step_by(2))
                {
                    *sum += weight * felt * harmonic;
                }
            }
        }
        for (value, (order, radial)) in tested.iter_mut().zip(modes::each(degree)) {
            *value *= PI * at_rim(order, radial);
        }
    }

    /// Sets `tested` to the potential of each ideal density.
    pub fn of_densities(&self, densities: &SlitDensities, degree: usize, tested: &mut [Complex64]) {
        let terms = densities.terms();
        let most = terms.iter().copied().max().unwrap_or(0);
        let mut values: Vec<_> = terms
            .iter()
            .map(|&count| [vec![0.0; count], vec![0.0; count]])
            .collect();
        let mut felt = [vec![0.0; most], vec![0.0; most]];
        // High orders hold little of a density, and need few digits.
        let across = degree.max(terms.len() / 2);
        for (phase, w, weight) in self.directions(terms.len(), across) {
            chebyshev_sums(&chords(w, most, self.accuracy), &mut felt);
            for (order, (parts, harmonic)) in
                values.iter_mut().zip(modes::phases(phase)).enumerate()
            {
                for (sums, factor) in parts.iter_mut().zip([harmonic.re, harmonic.im]) {
                    let factor = factor * weight;
                    sums.iter_mut()
                        .zip(&felt[order % 2])
                        .for_each(|(sum, felt)| *sum += factor * felt);
                }
            }
        }
        densities.test(&values, tested);
    }
}

/// Sets the integral of each P_l with Poisson's kernel at w, which is −(2/π) Im Q_l(w).
fn felt_legendre(w: Complex64, felt: &mut [f64]) {
    let ends = [w + 1.0, w - 1.0];
    let first = 0.5 * (ends[0].ln() - ends[1].ln());
    let e_folds = (0.5 * (ends[0].norm() + ends[1].norm())).max(1.0).acosh();
    let count = felt.len();
    // Upward, the recurrence loses e^`e_folds` with each degree. Downward, it gains the square of that.
    if e_folds * count as f64 <= 4.0 {
        let (mut value, mut below) = (first, Complex64::ZERO);
        for (l, felt) in felt.iter_mut().enumerate() {
            *felt = -FRAC_2_PI * value.im;
            let known = if l == 0 {
                Complex64::ONE
            } else {
                l as f64 * below
            };
            (value, below) = (
                ((2 * l + 1) as f64 * w * value - known) / (l + 1) as f64,
                value,
            );
        }
    } else {
        let mut ratios = vec![Complex64::ZERO; count + 1];
        let mut ratio = Complex64::ZERO;
        for l in (1..count + (18.0 / e_folds) as usize + 2).rev() {
            ratio = l as f64 / ((2 * l + 1) as f64 * w - (l + 1) as f64 * ratio);
            ratios[l.min(count)] = ratio;
        }
        let mut value = first;
        for (felt, ratio) in felt.iter_mut().zip(&ratios[1..]) {
            *felt = -FRAC_2_PI * value.im;
            value *= ratio;
        }
    }
}

/// Nodes that go through the recurrence together.
const LANES: usize = 4;
/// For some chords: 2t − 1, and their weights for a shadow that is even, and one that is odd.
type Chords = [[f64; LANES]; 3];

/// A rule for the integral with Poisson's kernel at w, of √t times a polynomial in t of this
/// `degree`, and of p times that. Chords are named by ψ, like the rings that they touch.
fn chords(w: Complex64, degree: usize, accuracy: f64) -> Vec<Chords> {
    let square = w * w;
    let nearest = square.re.clamp(0.0, 1.0);
    let (_, [t, p]) = Rim::Cubic.ring_of(nearest.sqrt());
    let quotient = |t: f64, u: f64| t * t + t * u + u * u;
    let start = Complex64::new(p / quotient(1.0, t).sqrt(), t.sqrt());
    let mut nodes = Vec::new();
    if w.im < LOWEST {
        nodes.push([2.0 * t - 1.0, t.sqrt(), t.sqrt() * w.re]);
    } else {
        // The kernel's pole, as a step in ψ from the nearest chord.
        let root = ((1.0 - w) * (1.0 + w)).cbrt();
        let cosine =
            Complex64::new(w.re.abs(), w.im * w.re.signum()) / (1.0 + root + root * root).sqrt();
        let pole = (root.sqrt() * start.re - cosine * start.im).asin();
        let survey = |step: f64| [(step - pole).norm(), 2.0 * degree as f64];
        let mut rule = Vec::new();
        for ends in [
            [-start.im.atan2(start.re), 0.0],
            [0.0, start.re.atan2(start.im)],
        ] {
            bisected(
                ends,
                pole.im.abs().clamp(1e-17, 1.0),
                accuracy,
                survey,
                &mut rule,
            );
        }
        nodes.extend(rule.into_iter().map(|(step, weight)| {
            let turn = Complex64::cis(step);
            let Complex64 {
                re: cosine,
                im: sine,
            } = start * turn;
            let u = sine * sine;
            let slant = quotient(1.0, u).sqrt();
            // p² − w², with the digits that a difference would lose.
            let rise = turn.im * (start.im * cosine + start.re * sine) * quotient(t, u);
            let kernel =
                (nearest - square - rise).inv() * (6.0 * FRAC_1_PI * weight * u.powi(3) / slant);
            [
                2.0 * u - 1.0,
                (w * kernel).im,
                (cosine * slant).powi(2) * kernel.im,
            ]
        }));
    }
    let pack = |nodes: &[[f64; 3]]| {
        [0, 1, 2].map(|field| {
            std::array::from_fn(|lane| nodes.get(lane).map_or(0.0, |node| node[field]))
        })
    };
    nodes.chunks(LANES).map(pack).collect()
}

/// Sets the sums of each Chebyshev polynomial with the even weights, and with the odd ones.
#[multiversion(targets("x86_64+avx2"))]
fn chebyshev_sums(chords: &[Chords], sums: &mut [Vec<f64>; 2]) {
    let mut values: Vec<_> = chords
        .iter()
        .map(|chord| [[1.0; LANES], chord[0]])
        .collect();
    for k in 0..sums[0].len() {
        let mut parts = [[0.0; LANES]; 2];
        for ([x, even, odd], [value, below]) in chords.iter().zip(&mut values) {
            for lane in 0..LANES {
                parts[0][lane] += even[lane] * value[lane];
                parts[1][lane] += odd[lane] * value[lane];
                (value[lane], below[lane]) =
                    (2.0 * x[lane] * value[lane] - below[lane], value[lane]);
            }
        }
        [sums[0][k], sums[1][k]] = [parts[0].iter().sum(), parts[1].iter().sum()];
    }
}
