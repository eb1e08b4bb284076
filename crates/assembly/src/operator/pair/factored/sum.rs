//! The potential of some close pores on one, with a wavenumber in each lane.

use num_complex::Complex64;
use poreflux_basis::modes::{radials, slots};
use poreflux_kernels::Wide;
use pulp::{Arch, Simd, WithSimd};

use super::Separation;
use super::bessel::{Bessel, LEAST_EXPONENT};
use super::flattening::Flattening;
use super::rule::Rule;

/// One pore of a pair.
#[derive(Clone, Copy)]
pub struct End<'a> {
    /// The root of its radius, and its radius along the surface.
    pub root: f64,
    pub arc: f64,
    pub flattening: &'a Flattening,
    /// The degrees of its highest mode that takes part, and of its highest Bessel function.
    pub degrees: [usize; 2],
}

/// A pore whose potential is felt.
pub struct Sender<'a> {
    pub end: End<'a>,
    pub modes: &'a [Complex64],
    pub separation: &'a Separation,
    /// The direction from the receiver to it, and from it to the receiver.
    pub phases: [Complex64; 2],
    /// The highest order in which the receiver feels it.
    pub reach: usize,
}

/// Memory that serves pore after pore.
#[derive(Default)]
pub struct Scratch {
    flat: Vec<Complex64>,
    bessel: Vec<f64>,
    columns: Vec<f64>,
    /// For each vector of wavenumbers and each order, the potential's cosine and sine.
    locals: Vec<f64>,
}

/// Adds the senders' potential to `tested`.
pub fn add_potential<'a>(
    (arch, rule): (Arch, &Rule),
    receiver: End,
    senders: impl Iterator<Item = Sender<'a>>,
    tested: &mut [Complex64],
    scratch: &mut Scratch,
) {
    arch.dispatch(Sum {
        rule,
        receiver,
        senders,
        tested,
        scratch,
    });
}

struct Sum<'a, I> {
    rule: &'a Rule,
    receiver: End<'a>,
    senders: I,
    tested: &'a mut [Complex64],
    scratch: &'a mut Scratch,
}

/// Room for `count` vectors, whatever they hold.
#[inline(always)]
fn vectors<S: Simd>(memory: &mut Vec<f64>, count: usize) -> &mut [S::f64s] {
    if memory.len() < count * S::F64_LANES {
        memory.resize(count * S::F64_LANES, 0.0);
    }
    &mut S::as_mut_simd_f64s(memory).0[..count]
}

impl End<'_> {
    fn bessel(&self, rule: &Rule) -> Bessel {
        Bessel::new(self.arc, self.degrees[1], rule.e_folds)
    }
}

impl<'a, I: Iterator<Item = Sender<'a>>> WithSimd for Sum<'_, I> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self {
            rule,
            receiver,
            senders,
            tested,
            scratch,
        } = self;
        scratch.locals.clear();
        for sender in senders {
            send(simd, rule, &receiver, &sender, scratch);
        }
        let [degree, top] = receiver.degrees;
        let bessel = receiver.bessel(rule);
        let sums = vectors::<S>(&mut scratch.columns, 2 * slots(top))
            .as_chunks_mut::<2>()
            .0;
        sums.fill([simd.splat_f64s(0.0); 2]);
        let locals = S::as_simd_f64s(&scratch.locals).0.as_chunks::<2>().0;
        let functions = vectors::<S>(&mut scratch.bessel, top + 1);
        for (locals, &tau) in locals
            .chunks_exact(degree + 1)
            .zip(S::as_simd_f64s(&rule.wavenumbers).0)
        {
            let tau = Wide::<S>(simd, tau);
            let length = bessel.length(tau);
            bessel.fill(tau, length, functions);
            let square = tau * length * (tau * length);
            let mut sums = sums.iter_mut();
            for (order, local) in locals.iter().enumerate() {
                let mut power = tau.all(1.0);
                for (&function, sum) in functions[order..].iter().step_by(2).zip(&mut sums) {
                    let factor = power * Wide::<S>(simd, function);
                    sum[0] = factor
                        .mul_add(Wide::<S>(simd, local[0]), Wide::<S>(simd, sum[0]))
                        .1;
                    sum[1] = factor
                        .mul_add(Wide::<S>(simd, local[1]), Wide::<S>(simd, sum[1]))
                        .1;
                    power = power * square;
                }
            }
        }
        scratch.flat.clear();
        for &[cosines, sines] in &*sums {
            scratch.flat.push(Complex64::new(
                Wide::<S>(simd, cosines).sum(),
                Wide::<S>(simd, sines).sum(),
            ));
        }
        receiver
            .flattening
            .unflatten(&scratch.flat, receiver.degrees, receiver.root, tested);
    }
}

/// What a column of the translation holds, for one order of the sender.
const MOMENT: usize = 0;
/// The entries between cosines and between sines, in the last even row and the last odd one.
const EVEN_ROW: usize = 2;
const ODD_ROW: usize = 4;
/// The factor by which either entry feeds the other's next row.
const CROSSING: usize = 6;
type Column<S> = [<S as Simd>::f64s; 7];

/// Adds one sender's potential to the locals.
#[inline(always)]
fn send<S: Simd>(simd: S, rule: &Rule, receiver: &End, sender: &Sender, scratch: &mut Scratch) {
    let Scratch {
        flat,
        bessel,
        columns,
        locals,
    } = scratch;
    let end = &sender.end;
    let pair = sender.separation;
    let [toward, back] = sender.phases;
    end.flattening
        .flatten(sender.modes, end.degrees, end.root, back.conj(), flat);
    let [degree, top] = end.degrees;
    let panel = rule.panel(pair);
    let count = rule
        .nodes_for(pair, degree.max(sender.reach))
        .div_ceil(S::F64_LANES);
    let orders = receiver.degrees[0] + 1;
    locals.resize(locals.len().max(2 * count * orders * S::F64_LANES), 0.0);
    let locals = S::as_mut_simd_f64s(locals).0.as_chunks_mut::<2>().0;

    let x = pair.place();
    let stride = panel.nodes / S::F64_LANES;
    let coefficients = S::as_simd_f64s(&panel.coefficients).0;
    let rows = coefficients.chunks_exact(2 * stride);

    let kappa = super::mixture::curvature(rule.mixture).value();
    let bend = kappa * pair.half_tangent * pair.half_tangent;
    let functions = vectors::<S>(bessel, top + 1);
    let columns = vectors::<S>(columns, 7 * (degree + 1)).as_chunks_mut().0;
    let wavenumbers = &S::as_simd_f64s(&rule.wavenumbers).0[..count];
    for (index, (&tau, locals)) in wavenumbers
        .iter()
        .zip(locals.chunks_exact_mut(orders))
        .enumerate()
    {
        let tau = Wide::<S>(simd, tau);
        let (mut value, mut slope) = (tau.all(0.0), tau.all(0.0));
        let mut t = 1.0;
        let mut next = x;
        for rows in rows.clone() {
            value = Wide::<S>(simd, rows[index]).mul_add(tau.all(t), value);
            slope = Wide::<S>(simd, rows[stride + index]).mul_add(tau.all(t), slope);
            (t, next) = (next, 2.0 * x * next - t);
        }
        let fading = (tau * -pair.gap).max(tau.all(LEAST_EXPONENT)).exp();
        let translation = Translation {
            tau,
            kappa,
            lengths: [
                receiver.bessel(rule).length(tau),
                end.bessel(rule).length(tau),
            ],
            cotangent: (1.0 - bend) / pair.half_tangent,
            cosecant: (1.0 + bend) / pair.half_tangent,
        };
        let length = translation.lengths[1];
        end.bessel(rule).fill(tau, length, functions);
        let square = tau * length * (tau * length);
        let mut factors = flat.as_slice();
        for (order, column) in columns.iter_mut().enumerate() {
            let own;
            (own, factors) = factors.split_at(radials(top, order));
            let mut power = fading;
            let mut cosine = tau.all(0.0);
            let mut sine = tau.all(0.0);
            for (&function, factor) in functions[order..].iter().step_by(2).zip(own) {
                let function = power * Wide::<S>(simd, function);
                cosine = function.mul_add(tau.all(factor.re), cosine);
                sine = function.mul_add(tau.all(factor.im), sine);
                power = power * square;
            }
            (column[MOMENT], column[MOMENT + 1]) = (cosine.1, sine.1);
        }
        translation.apply(
            [value, slope],
            columns,
            toward,
            &mut locals[..=sender.reach],
        );
    }
}

/// The addition theorem's coefficients between the orders j and j′ of two pores. On the plane they are
/// K(j + j′) + K(j − j′) for cosines and K(j − j′) − K(j + j′) for sines, times (τe)^j (τe′)^j′.
/// The sphere's are generalised Legendre functions, whose recurrence has Bessel's as its limit.
struct Translation<S: Simd> {
    tau: Wide<S>,
    kappa: f64,
    /// The lengths e and e′, of the receiver and of the sender.
    lengths: [Wide<S>; 2],
    /// 2 cot d and 2/sin d.
    cotangent: f64,
    cosecant: f64,
}

impl<S: Simd> Translation<S> {
    /// e²(τ² + κ(j + ½)²): the factor of order j in the recurrence for j + 2.
    #[inline(always)]
    fn lowest(&self, side: usize, order: usize) -> Wide<S> {
        let length = self.lengths[side];
        let j = order as f64 + 0.5;
        let scaled = self.tau * length;
        let bent = length * (self.kappa * j);
        scaled.mul_add(scaled, bent * bent)
    }

    /// Adds the moments' potential, turned by `phase`, to the `locals` of each order.
    /// The recurrences start from the resolvent's value and minus its slope, and add only positive terms.
    #[inline(always)]
    fn apply(
        &self,
        [value, slope]: [Wide<S>; 2],
        columns: &mut [Column<S>],
        phase: Complex64,
        locals: &mut [[S::f64s; 2]],
    ) {
        let simd = value.0;
        let [here, there] = self.lengths;
        let zero = value.all(0.0);
        let along = there * self.cotangent;
        let across = here * self.cosecant;
        let ratio = here / there;
        let mut entry = value;
        let mut next = slope * there;
        let mut lower = slope * there;
        let mut sums = [[zero; 2]; 2];
        for (order, column) in columns.iter_mut().enumerate() {
            let crossing = across * order as f64;
            let rows = [
                [entry + entry, zero],
                [ratio * (lower + next), crossing * entry],
            ];
            column[CROSSING] = crossing.1;
            Self::take(column, rows, &mut sums);
            lower = self.lowest(1, order) * entry;
            (entry, next) = (next, (along * (order + 1) as f64).mul_add(next, lower));
        }
        let along = here * self.cotangent;
        let mut power = Complex64::ONE;
        let mut order = 0;
        loop {
            for (local, [cosine, sine]) in locals[order..].iter_mut().zip(sums) {
                let (re, im) = (zero.all(power.re), zero.all(power.im));
                local[0] = cosine
                    .mul_add(re, sine.mul_add(im, Wide::<S>(simd, local[0])))
                    .1;
                local[1] = cosine
                    .mul_add(im, (-sine).mul_add(re, Wide::<S>(simd, local[1])))
                    .1;
                power *= phase;
            }
            if order + 2 >= locals.len() {
                return;
            }
            let lowest = [self.lowest(0, order), self.lowest(0, order + 1)];
            let own = [along * (order + 1) as f64, along * (order + 2) as f64];
            (sums, order) = ([[zero; 2]; 2], order + 2);
            for column in &mut *columns {
                let crossing = Wide::<S>(simd, column[CROSSING]);
                let mut rows = [
                    [
                        Wide::<S>(simd, column[EVEN_ROW]),
                        Wide::<S>(simd, column[EVEN_ROW + 1]),
                    ],
                    [
                        Wide::<S>(simd, column[ODD_ROW]),
                        Wide::<S>(simd, column[ODD_ROW + 1]),
                    ],
                ];
                for new in 0..2 {
                    let [cosine, sine] = rows[1 - new];
                    let before = rows[new];
                    rows[new] = [
                        own[new].mul_add(cosine, crossing.mul_add(sine, lowest[new] * before[0])),
                        own[new].mul_add(sine, crossing.mul_add(cosine, lowest[new] * before[1])),
                    ];
                }
                Self::take(column, rows, &mut sums);
            }
        }
    }

    /// Keeps a column's entries in two rows, and adds their products with its moments to `sums`.
    #[inline(always)]
    fn take(column: &mut Column<S>, rows: [[Wide<S>; 2]; 2], sums: &mut [[Wide<S>; 2]; 2]) {
        for row in 0..2 {
            for half in 0..2 {
                let entry = rows[row][half];
                column[EVEN_ROW + 2 * row + half] = entry.1;
                sums[row][half] =
                    entry.mul_add(Wide::<S>(entry.0, column[MOMENT + half]), sums[row][half]);
            }
        }
    }
}
