//! The potential of some close pores on one, with a wavenumber in each lane.

use num_complex::Complex64;
use poreflux_basis::Aligned;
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
    /// One load's after another.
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
    chebyshev: Vec<f64>,
    bessel: Aligned<f64>,
    columns: Aligned<f64>,
    /// For each load and each order of a sender, its cosine and its sine moment.
    moments: Aligned<f64>,
    /// For each vector of wavenumbers, each load and each order, the potential's cosine and sine.
    locals: Aligned<f64>,
}

/// Adds the senders' potential to `tested`, in so many `loads`.
pub fn add_potential<'a>(
    (arch, rule): (Arch, &Rule),
    receiver: End,
    senders: impl Iterator<Item = Sender<'a>>,
    (tested, loads): (&mut [Complex64], usize),
    scratch: &mut Scratch,
) {
    arch.dispatch(Sum {
        rule,
        receiver,
        senders,
        tested,
        loads,
        scratch,
    });
}

struct Sum<'a, I> {
    rule: &'a Rule,
    receiver: End<'a>,
    senders: I,
    tested: &'a mut [Complex64],
    loads: usize,
    scratch: &'a mut Scratch,
}

/// Room for `count` vectors, whatever they hold.
#[inline(always)]
fn vectors<S: Simd>(memory: &mut Aligned<f64>, count: usize) -> &mut [S::f64s] {
    S::as_mut_simd_f64s(memory.room(count * S::F64_LANES)).0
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
            loads,
            scratch,
        } = self;
        scratch.locals.resize(0);
        for sender in senders {
            send(simd, (rule, loads), &receiver, &sender, scratch);
        }
        let [degree, top] = receiver.degrees;
        let bessel = receiver.bessel(rule);
        let sums = vectors::<S>(&mut scratch.columns, 2 * loads * slots(top))
            .as_chunks_mut::<2>()
            .0;
        sums.fill([simd.splat_f64s(0.0); 2]);
        let locals = S::as_simd_f64s(&scratch.locals).0.as_chunks::<2>().0;
        let functions = vectors::<S>(&mut scratch.bessel, top + 1);
        let wavenumbers = S::as_simd_f64s(&rule.wavenumbers).0;
        for (locals, &tau) in locals.chunks_exact(loads * (degree + 1)).zip(wavenumbers) {
            let tau = Wide::<S>(simd, tau);
            let length = bessel.length(tau);
            bessel.fill(tau, length, functions);
            let square = tau * length * (tau * length);
            for (locals, sums) in locals
                .chunks_exact(degree + 1)
                .zip(sums.chunks_exact_mut(slots(top)))
            {
                let mut sums = sums.iter_mut();
                for (order, local) in locals.iter().enumerate() {
                    let mut power = tau.all(1.0);
                    for (&function, sum) in functions[order..].iter().step_by(2).zip(&mut sums) {
                        let factor = power * tau.with(function);
                        sum[0] = factor.mul_add(tau.with(local[0]), tau.with(sum[0])).1;
                        sum[1] = factor.mul_add(tau.with(local[1]), tau.with(sum[1])).1;
                        power = power * square;
                    }
                }
            }
        }
        let each = tested.chunks_exact_mut(tested.len() / loads);
        for (tested, sums) in each.zip(sums.chunks_exact(slots(top))) {
            scratch.flat.clear();
            for &[cosines, sines] in sums {
                scratch.flat.push(Complex64::new(
                    Wide::<S>(simd, cosines).sum(),
                    Wide::<S>(simd, sines).sum(),
                ));
            }
            (receiver.flattening).unflatten(&scratch.flat, receiver.degrees, receiver.root, tested);
        }
    }
}

/// What a column of the translation holds, for one order of the sender: the entries between cosines
/// and between sines, in the last even row and the last odd one.
const EVEN_ROW: usize = 0;
const ODD_ROW: usize = 2;
/// The factor by which either entry feeds the other's next row.
const CROSSING: usize = 4;
type Column<S> = [<S as Simd>::f64s; 5];

/// For each load and each order, a cosine's factor and a sine's.
type Orders<S> = [[<S as Simd>::f64s; 2]];

/// Adds one sender's potential to the locals.
#[inline(always)]
fn send<S: Simd>(
    simd: S,
    (rule, loads): (&Rule, usize),
    receiver: &End,
    sender: &Sender,
    scratch: &mut Scratch,
) {
    let Scratch {
        flat,
        chebyshev,
        bessel,
        columns,
        moments,
        locals,
    } = scratch;
    let end = &sender.end;
    let pair = sender.separation;
    let [toward, back] = sender.phases;
    let [degree, top] = end.degrees;
    flat.clear();
    flat.resize(loads * slots(top), Complex64::ZERO);
    let each = sender.modes.chunks_exact(sender.modes.len() / loads);
    for (modes, flat) in each.zip(flat.chunks_exact_mut(slots(top))) {
        (end.flattening).flatten(modes, end.degrees, end.root, back.conj(), flat);
    }
    let panel = rule.panel(pair);
    let count = rule
        .nodes_for(pair, degree.max(sender.reach))
        .div_ceil(S::F64_LANES);
    let orders = receiver.degrees[0] + 1;
    let locals = vectors::<S>(locals, 2 * count * loads * orders)
        .as_chunks_mut::<2>()
        .0;

    let x = pair.place();
    let stride = panel.nodes / S::F64_LANES;
    let coefficients = S::as_simd_f64s(&panel.coefficients).0;
    let rows = coefficients.chunks_exact(2 * stride);
    chebyshev.clear();
    let mut pair_of_terms = [1.0, x];
    chebyshev.extend((0..rows.len()).map(|_| {
        let [t, next] = pair_of_terms;
        pair_of_terms = [next, 2.0 * x * next - t];
        t
    }));

    let kappa = super::mixture::curvature(rule.mixture).value();
    let bend = kappa * pair.half_tangent * pair.half_tangent;
    let functions = vectors::<S>(bessel, top + 1);
    let columns = vectors::<S>(columns, 5 * (degree + 1)).as_chunks_mut().0;
    let moments = vectors::<S>(moments, 2 * loads * (degree + 1))
        .as_chunks_mut()
        .0;
    let wavenumbers = &S::as_simd_f64s(&rule.wavenumbers).0[..count];
    for (index, (&tau, locals)) in wavenumbers
        .iter()
        .zip(locals.chunks_exact_mut(loads * orders))
        .enumerate()
    {
        let tau = Wide::<S>(simd, tau);
        let (mut value, mut slope) = (tau.all(0.0), tau.all(0.0));
        for (rows, &t) in rows.clone().zip(&*chebyshev) {
            value = tau.with(rows[index]).mul_add(tau.all(t), value);
            slope = tau.with(rows[stride + index]).mul_add(tau.all(t), slope);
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
        for (moments, flat) in moments
            .chunks_exact_mut(degree + 1)
            .zip(flat.chunks_exact(slots(top)))
        {
            let mut factors = flat;
            for (order, moment) in moments.iter_mut().enumerate() {
                let own;
                (own, factors) = factors.split_at(radials(top, order));
                let mut power = fading;
                let mut cosine = tau.all(0.0);
                let mut sine = tau.all(0.0);
                for (&function, factor) in functions[order..].iter().step_by(2).zip(own) {
                    let function = power * tau.with(function);
                    cosine = function.mul_add(tau.all(factor.re), cosine);
                    sine = function.mul_add(tau.all(factor.im), sine);
                    power = power * square;
                }
                *moment = [cosine.1, sine.1];
            }
        }
        translation.apply(
            [value, slope],
            (columns, moments),
            toward,
            (locals, orders),
            sender.reach,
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

    /// Adds the moments' potential, turned by `phase`, to the `locals` up to the order `reach`. Each load has
    /// so many `orders` of those. The recurrences start from the resolvent's value and minus its slope,
    /// and add only positive terms.
    #[inline(always)]
    fn apply(
        &self,
        [value, slope]: [Wide<S>; 2],
        (columns, moments): (&mut [Column<S>], &Orders<S>),
        phase: Complex64,
        (locals, orders): (&mut Orders<S>, usize),
        reach: usize,
    ) {
        let [here, there] = self.lengths;
        let zero = value.all(0.0);
        let along = there * self.cotangent;
        let across = here * self.cosecant;
        let ratio = here / there;
        let mut entry = value;
        let mut next = slope * there;
        let mut lower = slope * there;
        // The first load is summed while the entries are in registers.
        let mut sums = [[zero; 2]; 2];
        for (order, (column, moment)) in columns.iter_mut().zip(moments).enumerate() {
            let crossing = across * order as f64;
            let rows = [
                [entry + entry, zero],
                [ratio * (lower + next), crossing * entry],
            ];
            column[CROSSING] = crossing.1;
            Self::keep(rows, column);
            Self::add(rows, moment, &mut sums);
            lower = self.lowest(1, order) * entry;
            (entry, next) = (next, (along * (order + 1) as f64).mul_add(next, lower));
        }
        let along = here * self.cotangent;
        let mut powers = [Complex64::ONE, phase];
        let mut order = 0;
        loop {
            let each = locals
                .chunks_exact_mut(orders)
                .zip(moments.chunks_exact(columns.len()));
            for (load, (locals, moments)) in each.enumerate() {
                if load > 0 {
                    sums = [[zero; 2]; 2];
                    for (column, moment) in columns.iter().zip(moments) {
                        Self::add(self.kept(column), moment, &mut sums);
                    }
                }
                for ((local, [cosine, sine]), power) in
                    locals[order..=reach].iter_mut().zip(sums).zip(powers)
                {
                    let (re, im) = (zero.all(power.re), zero.all(power.im));
                    local[0] = cosine.mul_add(re, sine.mul_add(im, zero.with(local[0]))).1;
                    local[1] = cosine
                        .mul_add(im, (-sine).mul_add(re, zero.with(local[1])))
                        .1;
                }
            }
            if order + 2 > reach {
                return;
            }
            powers = [powers[1] * phase, powers[1] * (phase * phase)];
            let lowest = [self.lowest(0, order), self.lowest(0, order + 1)];
            let own = [along * (order + 1) as f64, along * (order + 2) as f64];
            (sums, order) = ([[zero; 2]; 2], order + 2);
            for (column, moment) in columns.iter_mut().zip(moments) {
                let crossing = zero.with(column[CROSSING]);
                let mut rows = self.kept(column);
                for new in 0..2 {
                    let [cosine, sine] = rows[1 - new];
                    let before = rows[new];
                    rows[new] = [
                        own[new].mul_add(cosine, crossing.mul_add(sine, lowest[new] * before[0])),
                        own[new].mul_add(sine, crossing.mul_add(cosine, lowest[new] * before[1])),
                    ];
                }
                Self::keep(rows, column);
                Self::add(rows, moment, &mut sums);
            }
        }
    }

    #[inline(always)]
    fn keep([even, odd]: [[Wide<S>; 2]; 2], column: &mut Column<S>) {
        [column[EVEN_ROW], column[EVEN_ROW + 1]] = [even[0].1, even[1].1];
        [column[ODD_ROW], column[ODD_ROW + 1]] = [odd[0].1, odd[1].1];
    }

    #[inline(always)]
    fn kept(&self, column: &Column<S>) -> [[Wide<S>; 2]; 2] {
        let tau = self.tau;
        [
            [tau.with(column[EVEN_ROW]), tau.with(column[EVEN_ROW + 1])],
            [tau.with(column[ODD_ROW]), tau.with(column[ODD_ROW + 1])],
        ]
    }

    /// Adds the products of a column's entries in two rows with its moments.
    #[inline(always)]
    fn add(rows: [[Wide<S>; 2]; 2], moment: &[S::f64s; 2], sums: &mut [[Wide<S>; 2]; 2]) {
        for row in 0..2 {
            for half in 0..2 {
                let entry = rows[row][half];
                sums[row][half] = entry.mul_add(entry.with(moment[half]), sums[row][half]);
            }
        }
    }
}
