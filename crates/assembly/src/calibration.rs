//! Every constant that the accuracy promise rests on, with where it comes from.
//!
//! A *share* is a decision on how to divide the tolerance. A *fit* bounds errors that were measured
//! against tighter solves, and a *margin* is a factor of safety on an estimate. After changing any,
//! run `cargo xtask validate`. Constants that only trade one speed for another stand beside their code.

/// Shares of the tolerance. The total has 1 to give, and each pore or point has 100.
pub mod share {
    /// For the degrees, in the total and on a pore or at a point: half.
    pub const DEGREES: f64 = 0.5;
    pub const LOCAL_DEGREES: f64 = 50.0;
    /// What new degrees aim for, in the total, and locally as a part of [`LOCAL_DEGREES`]. Both are
    /// below the limits, so that a prediction that is a little off costs no further round.
    pub const AIM: f64 = 0.28;
    pub const LOCAL_AIM: f64 = 0.4;
    /// For each of the two kinds of sum, near and far: an eighth.
    pub const SUMS: f64 = 0.125;
    pub const LOCAL_SUMS: f64 = 15.0;
    /// For the iteration. The total's error is twice the energy that this bounds. The second is for a
    /// load with no local result, whose iteration it ends.
    pub const ITERATION: [f64; 2] = [0.02, 0.06];
    pub const LOCAL_ITERATION: f64 = 20.0;
    /// For the sums and for the iteration of a source's density.
    pub const SOURCE: f64 = 10.0;
    /// For the pores' own problems. A pore of many mean radii gets this over its size instead.
    pub const OWN: f64 = 0.01;
    pub const LOCAL_OWN: f64 = 10.0;
    /// For one pore's integral at a point, and for the modes that its point charges leave out.
    pub const QUADRATURE: f64 = 30.0;
    pub const STENCIL: f64 = 3.0;
    /// A pore's flux has settled if it moves by less: a third of [`LOCAL_DEGREES`].
    pub const SETTLED_FLUX: f64 = 17.0;
}

/// The sums over pairs.
pub mod sums {
    /// Fit: from this many pores on, the sums' errors average out enough to take their whole share.
    /// Fewer get it in proportion, down to [`LEAST_SLACK`].
    pub const AVERAGING_PORES: f64 = 2e4;
    pub const LEAST_SLACK: f64 = 1e-2;
    /// Fit: the solves of a curve may take this much of it. Their sums' errors differ from rate to rate, so they do not add up.
    pub const SLACK_IN_SERIES: f64 = 0.3;
    /// Fit: a large pore also feels the errors on the small ones that screen it. That multiplies its
    /// error by half its size in mean radii, up to this.
    pub const MOST_SCREENING: f64 = 10.0;
    /// Fit: however small a vector is, the iteration stalls unless its image has this relative accuracy.
    pub const ROUGHEST_IMAGE: f64 = 3e-3;
    /// Fit: at order P = 0, 2, …, multipoles err by at most this times the potential times τ^(P+1).
    pub const MULTIPOLE_ERRORS: [f64; 6] = [0.03, 0.012, 0.007, 0.003, 0.0013, 0.0006];
    /// A sum below this share of the error allowed is left out.
    pub const NEGLIGIBLE: f64 = 0.1;
    /// Fit: single precision serves a near sum of up to this many times the error allowed, and up to
    /// the second if the charges' own potential is summed in double.
    pub const SINGLE_PRECISION: [f64; 2] = [3e6, 1e9];
    /// The τ up to which the fit for multipoles holds.
    pub const CLOSEST_MULTIPOLE: f64 = 0.45;
    /// Fit: the tree is asked for this times the sums' error. Its own bound is for the worst place of
    /// a cell's whole charge, and it errs ten to a hundred times less on pores that are spread out.
    pub const INTERPOLATION: f64 = 5.0;
    /// Margin on the error of drawing a pore as points.
    pub const STENCIL_MARGIN: f64 = 2.0;
    /// Fit: one point misses a pore's spread by this times (radius/distance)² of the nearest cell's
    /// potential, since the errors from all cells have one sign.
    pub const POINT_SPREAD: f64 = 2.0;
    /// Fit: the weight of a pore's higher modes against its first, in the error of a truncated
    /// expansion, and in its potential several radii away.
    pub const HIGHER_MODES_NEAR: f64 = 3.0;
    pub const HIGHER_MODES_FAR: f64 = 0.2;
    /// The nearest far images stand on the four sides of the cell.
    pub const NEAREST_IMAGES: f64 = 4.0;
    /// Margin on the terms of their sum, of which many are left out at once.
    pub const IMAGE_MARGIN: f64 = 100.0;
    /// The weight of a mode that only a point feels, whose share is 20 to 100 times larger.
    pub const POINT_WEIGHT: f64 = 0.05;
}

/// The iteration.
pub mod iteration {
    /// Margin: the last step is counted on to leave this many times the share of the error that the
    /// step before it left, and at least the second.
    pub const CONTRACTION_MARGIN: f64 = 2.0;
    pub const LEAST_CONTRACTION: f64 = 0.1;
    /// Margin: the steps' sums reach the total times the steps' charges. Together, those are at most
    /// this many times the preconditioned residual's.
    pub const STEPS_MARGIN: f64 = 8.0;
}

/// The blocks between close pores.
pub mod blocks {
    /// Fit: modes above a block's degrees may be this many times its accuracy, since they reach the
    /// total only as squares.
    pub const CUT: f64 = 10.0;
    /// Margin: a sum leaves out the degrees whose potential is e to this power below its error.
    pub const PACE_MARGIN: f32 = 0.5;
    /// No block is rougher, so that the operator stays positive definite.
    pub const ROUGHEST_BLOCK: f64 = 1e-2;
    /// Margin: links serve densities up to this many times those that they were planned for, and
    /// always those whose potential is up to the second times the error allowed.
    pub const MOST_GROWTH: f64 = 1.5;
    pub const LEAST_RANGE: f64 = 10.0;
    /// Fit: what is left of both pores' quadrature errors at once falls as this power of the rim's rate.
    pub const CROSS_ERROR_POWER: f64 = 1.3;
    /// Fit: caps of a longer chord than this need this much more of ln(1/accuracy).
    pub const LARGE_CAP: f64 = 0.5;
    pub const LARGE_CAP_E_FOLDS: u8 = 6;
    /// Fit: a product rule's errors start e⁴ below the first entry, but by no more than 40% of the digits.
    pub const HEAD_START: f64 = 4.0;
    pub const LEAST_DIGITS: f64 = 0.6;
    /// Fit: a root's cusp at a contact needs no panel below this times the cube root of the accuracy.
    pub const CUSP: f64 = 0.3;
    /// Fit: interpolation on a panel that doubles in width gains this factor with each node.
    pub const PANEL_RATE: f64 = 4.5;
}

/// The mixture of resolvents between close pores.
pub mod mixture {
    /// The trapezoidal step times ln(1/accuracy). It would be π² for the first modes alone, and is
    /// 2π√2 for the worst entry of any degree.
    pub const STEP: f64 = 8.9;
    /// Fit: that law holds for steps up to this.
    pub const LONGEST_STEP: f64 = 2.5;
    /// Fit: a wavenumber τ brings at most e^(this − τ·gap) of a point charge's potential.
    pub const GAP_MARGIN: f64 = 1.5;
    /// Fit: weights that are fitted need this share of that step, waves up to the pair's length over the
    /// second, and a ridge of the third times the accuracy. They then cancel by less than a factor of 100.
    pub const FITTED_STEP: f64 = 0.8;
    pub const LONGEST_WAVE: f64 = 0.1;
    pub const RIDGE: f64 = 0.02;
    /// Fit: on the sphere, pairs farther apart than this need the next finer rule, for the
    /// integrand's triple pole at τ = i/2.
    pub const FEELS_THE_POLES: f64 = 0.25;
}

/// A pore's own problem.
pub mod own {
    /// Fit: a cap's first ideal density has this times a/(l + 1)³ in its modes from degree l up.
    pub const CAP_TAIL: f64 = 0.4;
    /// A uniform density has 1.55 l^(−5/2) in the mode of degree l, and a large reactivity adds √(Ka).
    pub const REACTIVE_TAIL: f64 = 1.6;
    /// Fit: the density at a channel's mouth has at most this times l^(−11/6).
    pub const CHANNEL_TAIL: f64 = 0.5;
    /// No layer at the rim gives more than this times l^(−3/2), which is the uniform density's at l = 2.
    pub const LAYER_TAIL: f32 = 0.8;
    /// Fit: of a potential that falls by ρ with each degree, the part of order 0 falls by ρ times the
    /// first of these plus the second times ρ. The ratio is ½ for a distant source, and 1 at contact.
    pub const AXIAL_SHARE: [f32; 2] = [0.5, 0.6];
    /// Fit: the potential at a rim errs by this times the root of the own problem's relative error.
    pub const RIM_ERROR: f64 = 3.0;
    /// Fit: half as many functions again for a channel's modes divide their error by at least this.
    pub const SECTION_GAIN: f64 = 6.0;
    /// That error falls as the eighth power of their number. An order matters half as much as the one
    /// before, or else has many functions of its own, so it may have this share of them.
    pub const SECTION_SHRINK: f64 = 0.93;
    /// Margin on the step of the rule for what leaks past a disc's rim, which is π² over ln(1/accuracy).
    pub const LEAK_STEP: f64 = 0.85;
    /// Shares of the strips in which the own problem is analytic: |Im| < π in the logarithm of the
    /// reactivity, and π/2 in the depth's.
    pub const STRIPS: [f64; 2] = [2.6, 1.4];
    /// Fit: in a Cholesky factor of this many functions, the last three bring as much as all after them.
    /// The second is for a layer that is not yet resolved, where the error falls only as n⁻⁶.
    pub const TAIL_DEGREE: [f64; 2] = [30.0, 15.0];
    /// A rougher rule could lose the sign of the smallest eigenvalues.
    pub const ROUGHEST_RULE: f64 = 1e-7;
    /// Fit: the blocks are analytic in the radius up to 2. This share of that distance is counted on,
    /// and their series starts with terms of this size.
    pub const RADIUS_REACH: f64 = 0.75;
    pub const RADIUS_TERMS: f64 = 1e-3;
    /// 1/π and a tenth: the nearest pole in the radius is where a·log a cancels the planar block.
    pub const POLE: f64 = 0.35;
    /// Fit: the error at a rim has died away at these heights and distances, in radii.
    pub const RIM_HEIGHT: f64 = 0.05;
    pub const RIM_DISTANCE: f64 = 1.1;
    /// Fit: a point whose potential falls more slowly with the degree feels that error.
    pub const FEELS_THE_RIM: f64 = 0.5;
}

/// What is different for ellipses.
pub mod ellipses {
    /// Fit: a distant charge's potential on a slit is (1 + l)/2ˡ of that on the covering disc, in
    /// degree l. A falloff that is larger by this share stands for the factor 1 + l.
    pub const SLENDER_GROWTH: f64 = 0.35;
    /// Fit: multipoles err up to this many times more between slits in a line than between their covering discs.
    pub const MULTIPOLE_MARGIN: f64 = 2.0;
    /// Fit: on a panel of directions, each degree of a pore needs these nodes for a unit change in
    /// the direction of its shadow, and in the angle whose cosine is an end of the overlap.
    pub const NODES_PER_TURN: f64 = 0.25;
    pub const NODES_PER_SWEEP: f64 = 0.35;
    /// Fit: a factor e in accuracy takes this over the logarithm of Bernstein's ratio, and a panel so many more.
    pub const NODES_PER_E_FOLD: f32 = 0.42;
    pub const SPARE_NODES: f32 = 1.5;
    /// The own problem of a reactive or deep ellipse is costly. Its orders, its densities and its channel's
    /// modes each get this many times a disc's whole share.
    pub const OWN_SHARES: [f64; 3] = [4.0, 2.0, 13.0];
    /// Fit: the three classes of symmetry that carry no flux hold at most a hundredth of the energy.
    /// They keep these shares of the orders, of the radial functions and of the section's functions.
    pub const LESSER_CLASSES: [f64; 3] = [0.65, 0.65, 0.5];
    /// Fit: the error of a channel's modes falls as this power of their number plus the offset.
    pub const SECTION_POWER: f64 = 8.0;
    pub const SECTION_OFFSET: f64 = 5.0;
    /// Fit: the rim's energy falls with each order by e to the first plus the second times the ratio of axes.
    pub const ORDER_DECAY: [f64; 2] = [0.06, 2.1];
    /// Fit: the own problem's series in the logarithm of the aspect starts with terms of this size.
    pub const ASPECT_TERMS: f64 = 5e-4;
    /// Margin: the error left in one size, over the change that its next step makes.
    pub const STEP_MARGIN: f64 = 1.5;
}

/// The error that the degrees leave.
pub mod estimate {
    /// Margin on the total and on a pore's flux: the residuals of close pores reinforce each other.
    pub const MARGIN: f64 = 2.0;
    /// The same for a further load. Three sets that take turns on a hexagonal array add up in phase in
    /// every third degree, which the two that are measured need not show.
    pub const IMPOSED_MARGIN: f64 = 3.0;
    /// Residuals enter the errors as squares, so they are measured to half the sums' digits and a margin.
    pub const MEASURED_DIGITS: f64 = 0.65;
    /// Margin at a point, where the orders add up in phase and not as squares.
    pub const POINT_MARGIN: f64 = 3.0;
    /// A unit charge's potential on a pore of radius a, in degree l, is at most this times
    /// falloff^(l+1)/√a: from (2/π)/√2, rounded up.
    pub const POINT_CHARGE: f64 = 0.5;
    /// Fit: the same for a neighbour's whole charge, as a multiple of the shape of its residual.
    pub const NEIGHBOUR_CHARGE: f64 = 0.6;
    /// Fit: the amplitudes of that shape, from the multipoles' potential in degree 3, from the tree's
    /// potential and from the far images'.
    pub const FROM_MULTIPOLES: f64 = 1.8;
    pub const FROM_TREE: f64 = 12.0;
    pub const FROM_IMAGES: f64 = 4.0;
    /// Margin: a lattice's images add up in phase in some degrees, as if they were at this share of their gap.
    pub const IMAGES_IN_PHASE: f64 = 0.7;
    /// Margin: the same from a gradient along a sphere, whose terms on a cap fall as half its chord.
    pub const FROM_SLOPE: f64 = 2.0;
    /// Fit: the response of a pore's flux, on the cells of the tree.
    pub const TREE_RESPONSE: f64 = 0.5;
    /// Fit: a point charge's potential falls as falloff^l/√(1 + this·l); the exact factor tends to π.
    pub const SPREADING: f64 = 3.0;
    /// Fit: at contact, the residual from degree l up is worth this times l degrees.
    pub const CONTACT_SPAN: f64 = 0.25;
    /// The tree sees a pore from a point only beyond this many radii, and then only its modes.
    pub const TREE_RADII: f64 = 12.0;
    /// Margin on what that leaves out.
    pub const TREE_MARGIN: f64 = 2.5;
    /// Neighbours whose potential falls more slowly are *close*, and may be named as the obstacle.
    pub const CLOSE: f64 = 0.7;
    pub const NAMED: f64 = 0.5;
    /// A neighbour below this share of the one that falls most slowly is left out, as it adds only its square.
    pub const FAINT: f64 = 0.03;
    /// Fit: from this degree on, the change in a flux at contact shows its error.
    pub const SETTLING_DEGREE: usize = 16;
    /// Fit: the relative rounding error of a solve with direct sums, and with the tree.
    pub const ROUNDING: [f64; 2] = [4e-15, 3e-14];
    /// Fit: moving a pore by a share of its radius changes its flux by that times this times falloff².
    pub const DISPLACEMENT: f64 = 0.3;
}

/// Decay in the bulk at a rate z².
pub mod decay {
    /// Fit: the modes of a pore's first density are at most the first of these times a uniform
    /// density's, times I_l(x)/I_0(x), where x is the second times az.
    pub const TAIL: [f64; 2] = [2.0, 2.0];
    /// The own block's growth limits its ellipse of convergence in the radius to this over z below 0.
    pub const BEYOND_ZERO: f64 = 0.5;
    /// A pair that multipoles serve has at least this share of its distance as a gap.
    pub const LEAST_GAP: f64 = 0.55;
    /// Margin: the share of the kernel's fading that the choice of a multipole order counts on.
    pub const NEAR_FADING: f64 = 0.9;
    /// Margin: a sum is left out once its fading alone has brought it to this share of the error allowed.
    pub const FADED_SHARE: f64 = 0.01;
    /// Margin: by the maximum principle, an error on a flat pore fades as e^(−z·distance). This share
    /// of the exponent is counted on, which leaves room for a sphere's curvature.
    pub const POINT_FADING: f64 = 0.7;
    /// A neighbour's measured potential is believed up to this many times its charge's, since a
    /// potential that has faded is measured as noise.
    pub const MOST_MEASURED: f64 = 10.0;
}

/// From steady solves with decay to a curve in time.
pub mod time {
    /// Fit: for 4, 5, … rates to a decade, the error of the weights themselves on exact solutions: of a
    /// flux, of a probability, and of one from a point inside the sphere, on which the walls focus.
    pub const ROUTE_ERRORS: [[f64; 3]; 5] = [
        [2e-4, 1.5e-4, 9e-4],
        [2.4e-5, 1.8e-5, 1.1e-4],
        [3.9e-6, 2.7e-6, 1.8e-5],
        [5.5e-7, 3.8e-7, 2.6e-6],
        [1e-7, 6.5e-8, 4.3e-7],
    ];
    /// A channel's floor reflects what its mouth sends, which doubles the steepest part of an arrival, and so that error.
    pub const DELAYED: f64 = 2.0;
    /// Fit: a density times t has at most this many times a probability's error.
    pub const SLOPE: f64 = 10.0;
    /// Shares of the tolerance, for the weights and for the solves.
    pub const ROUTE: f64 = 0.4;
    pub const SOLVES: f64 = 0.5;
    /// Fit: the errors of all solves add up to this many times the one with the largest weight.
    pub const TOGETHER: f64 = 4.0;
    /// Fit: a probability errs by up to this many tolerances, of the hundred that are promised.
    pub const PROBABILITY: f64 = 30.0;
    /// So where points set an escape's tolerance, its total may err by this many, which they feel as they are.
    pub const BESIDE_POINTS: f64 = 10.0;
    /// A solve is the steady one, to this share of its tolerance, once z times the layout's size is below that.
    /// The steady one itself errs by this share of the tolerance in time.
    pub const STEADY: f64 = 0.1;
}

/// The reduced model of electrodes. Its tolerance is relative to the largest current.
pub mod electrodes {
    /// Share of the tolerance for the solves whose densities span the model.
    pub const SNAPSHOTS: f64 = 0.03;
    /// Shares for the square of the largest singular value that is left out: of the model, and of the
    /// rougher one that checks it.
    pub const LEFT_OUT: [f64; 2] = [0.01, 0.3];
    /// Fit: densities are taken from the first of these over the latest time to the second over the earliest.
    pub const SNAPSHOT_RATES: [f64; 2] = [0.1, 10.0];
    /// Fit: densities no longer change below this z times the array's size, nor beyond this z times the least radius.
    pub const SETTLED: [f64; 2] = [0.1, 3e3];
    /// Fit: reactivities go from the first of these times the largest local conductance, over the root of the
    /// tolerance, to the second times the array's mean one. A scan passes through all, and each has its own layer at the rim.
    pub const REACTIVITIES: [f64; 2] = [10.0, 0.3];
    /// This times that conductance, over the tolerance, stands for infinity. It errs by about its inverse.
    pub const REVERSIBLE: f64 = 100.0;
    /// Fit: the ratio between two such rates, and between two such reactivities, at a tolerance of 1e-3.
    /// Their logarithms shrink as the tolerance's grows.
    pub const SNAPSHOT_RATIOS: [f64; 2] = [10.0, 15.0];
    /// Fit: radial functions of order 0 beyond a pore's modes, times the sixth root of the tolerance; and of higher orders.
    pub const RIM_FUNCTIONS: f64 = 5.0;
    pub const SPARE_FUNCTIONS: usize = 5;
    /// Fit: the operator is sampled from the first of these over the latest time to the second over the
    /// earliest, which leaves room for the first steps after a jump.
    pub const SAMPLED_RATES: [f64; 2] = [3e-3, 3e4];
    /// From real rates to time, an error becomes its root. So the sums keep this times the tolerance's square.
    pub const NOISE: f64 = 0.01;
    /// A rate's weight is recovered to e^(−π²/2h) from samples h apart in its logarithm. They are spaced for this share.
    pub const POLES: f64 = 0.03;
    /// Fit: shares for a step's error indicator, which is of a lower order than its error: in the model, and in the check.
    pub const STEPS: [f64; 2] = [0.3, 1.5];
}
