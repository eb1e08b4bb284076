//! The kinds of pore. Every match on them is in this file.

use poreflux_kernels::{Kernel, OwnBlock, Side};

use super::Rim;
use crate::MAX_DEGREE;
use crate::calibration::decay::TAIL;
use crate::calibration::own::{AXIAL_SHARE, CAP_TAIL, CHANNEL_TAIL, LAYER_TAIL, REACTIVE_TAIL};

/// The highest degree on a reactive or deep ellipse. Its own problem's cost is the sixth power of that.
pub const MAX_SLIT_DEGREE: usize = 48;

/// Lengths are in units of the pore's radius or semi-major axis, and a `resistance` is D/(Ka) for the reactivity K.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Flat, and absorbing every particle that reaches it.
    Absorbing,
    /// Flat, with D ∂c/∂n = K c.
    Reactive { resistance: f64 },
    /// The mouth of a straight cylinder, whose wall reflects and whose floor reacts or absorbs.
    Channel { resistance: f64, depth: f64 },
}

/// All that a pore's own problem depends on, besides the kernel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LonePore {
    pub radius: f64,
    /// The minor axis over the major.
    pub axis_ratio: f64,
    pub kind: Kind,
}

/// What a channel does between its mouth and its floor. A flat pore passes everything.
#[derive(Clone, Copy)]
pub struct Passage {
    /// T = 1/(cosh zL + (z/K) sinh zL): the share of the mouth's flux that the floor takes.
    pub passed: f64,
    /// 1 − T, with the digits that a difference would lose.
    pub lost: f64,
    /// The flux density, times the radius, that the floor takes from the channel itself when its mouth is shut.
    pub own_flux: f64,
}

impl Kind {
    /// The kind with these [`parameters`](Self::parameters).
    pub fn new([resistance, depth]: [f64; 2]) -> Self {
        match (resistance > 0.0, depth > 0.0) {
            (false, false) => Self::Absorbing,
            (true, false) => Self::Reactive { resistance },
            (_, true) => Self::Channel { resistance, depth },
        }
    }

    /// The numbers in which the own problem is interpolated. It is analytic in their logarithms.
    pub fn parameters(self) -> [f64; 2] {
        match self {
            Self::Absorbing => [0.0; 2],
            Self::Reactive { resistance } => [resistance, 0.0],
            Self::Channel { resistance, depth } => [resistance, depth],
        }
    }

    /// Whether a particle that reaches the pore is captured for certain.
    pub fn is_certain(self) -> bool {
        match self {
            Self::Absorbing => true,
            Self::Reactive { .. } | Self::Channel { .. } => false,
        }
    }

    pub fn rim(self) -> Rim {
        match self {
            Self::Absorbing => Rim::Square,
            Self::Reactive { .. } | Self::Channel { .. } => Rim::Cubic,
        }
    }

    /// Z, on a mode of the cross-section with no flux through the wall and the wavenumber 1/`scale`.
    pub fn impedance(self, scale: f64) -> f64 {
        match self {
            Self::Absorbing => 0.0,
            Self::Reactive { resistance } => resistance,
            Self::Channel { resistance, depth } if scale == f64::INFINITY => resistance + depth,
            Self::Channel { resistance, depth } => {
                let slope = (depth / scale).tanh();
                scale * (scale * slope + resistance) / (scale + resistance * slope)
            }
        }
    }

    /// What lies between the mouth and the floor for the uniform mode, under decay at the rate (`az`/a)².
    pub fn passage(self, az: f64) -> Passage {
        let [resistance, depth] = self.parameters();
        let length = az * depth;
        let slope = length.tanh();
        let reflected = 1.0 + az * resistance * slope;
        Passage {
            passed: (length.cosh() * reflected).recip(),
            lost: ((0.5 * length).tanh() + az * resistance) * slope / reflected,
            own_flux: az * slope / reflected,
        }
    }

    /// Whether the impedance is the same on all modes.
    pub fn is_local(self) -> bool {
        match self {
            Self::Absorbing | Self::Reactive { .. } => true,
            Self::Channel { .. } => false,
        }
    }
}

/// The higher modes of a pore's first ideal density. On a disc they are all of order 0, and count for as much
/// of a potential as meets them.
#[derive(Clone, Copy)]
pub struct Tail {
    edge: Edge,
    /// az. Decay in the bulk makes the density uniform, up to a layer of width 1/z.
    screening: f32,
}

/// The part that falls only algebraically with the degree.
#[derive(Clone, Copy)]
enum Edge {
    /// From the weak singularity that the sphere's logarithm adds at the rim, of this strength.
    Logarithmic(f64),
    /// From a density that is rounded off within a `layer` at the rim, with the amplitudes of the
    /// laws for a bounded density and for a channel's. Potentials on the pore fall by `falloff`.
    Rounded {
        layer: f32,
        amplitudes: [f32; 2],
        falloff: f32,
        /// The further factor by which the part that meets these modes falls.
        axial: f32,
    },
}

impl LonePore {
    pub fn round(radius: f64, kind: Kind) -> Self {
        Self {
            radius,
            axis_ratio: 1.0,
            kind,
        }
    }

    pub fn is_round(self) -> bool {
        self.axis_ratio == 1.0
    }

    /// Whether the modes are its ideal densities already.
    pub fn has_exact_modes(self, kernel: &dyn Kernel) -> bool {
        self.is_round() && self.kind.is_certain() && kernel.own_block() == OwnBlock::Identity
    }

    pub fn highest_degree(self) -> usize {
        match self.is_round() || self.kind.is_certain() {
            true => MAX_DEGREE,
            false => MAX_SLIT_DEGREE,
        }
    }

    /// Potentials on the pore fall by `falloff` with each degree, or faster.
    pub fn tail(self, kernel: &dyn Kernel, falloff: f64) -> Tail {
        let hole = (1.0 - 0.25 * self.radius.powi(2)).max(1e-16);
        let cap = if kernel.side() == Side::Above {
            0.0
        } else {
            CAP_TAIL * self.radius / hole.powf(0.75)
        };
        // A potential that fades across the distance it comes from is as strong in order 0 as in any.
        let az = self.radius * kernel.decay_rate().sqrt();
        let falloff = if az > 0.0 {
            (falloff + az / falloff).min(1.0)
        } else {
            falloff
        };
        let rounded = |layer: f64, channel: f64| Edge::Rounded {
            // On the unit disc, an ellipse's layer is thickest along its flanks.
            layer: (layer / self.axis_ratio + cap * cap) as f32,
            amplitudes: [REACTIVE_TAIL + layer.recip().sqrt(), channel].map(|x| x as f32),
            falloff: falloff as f32,
            axial: match self.is_round() {
                true => (AXIAL_SHARE[0] + AXIAL_SHARE[1] * falloff as f32).min(1.0),
                false => 1.0,
            },
        };
        let edge = match self.kind {
            Kind::Absorbing => Edge::Logarithmic(cap),
            Kind::Reactive { resistance } => rounded(resistance, 0.0),
            Kind::Channel { resistance, depth } => rounded(resistance + depth, CHANNEL_TAIL),
        };
        Tail {
            edge,
            screening: az as f32,
        }
    }
}

impl Tail {
    /// The norm of the modes from `degree` up.
    pub fn from(self, degree: usize) -> f64 {
        if self.screening == 0.0 {
            return self.edge.from(degree);
        }
        // Debye's approximation of I_l(x)/I_0(x).
        let even = degree.next_multiple_of(2).max(2);
        let l = even as f64;
        let x = TAIL[1] * f64::from(self.screening);
        let root = (l * l + x * x).sqrt();
        let bessel = (l * l / (root + x)).exp() * (x / (l + root)).powi(even as i32);
        self.edge.from(degree) + TAIL[0] * REACTIVE_TAIL * bessel / (l * l * l.sqrt())
    }
}

impl Edge {
    fn from(self, degree: usize) -> f64 {
        match self {
            Self::Logarithmic(strength) => (strength / (degree as f64 + 1.0).powi(3)).min(1.0),
            Self::Rounded {
                layer,
                amplitudes: [bounded, channel],
                falloff,
                axial,
            } => {
                // An odd degree has no such mode, and the next one meets a weaker potential.
                let (even, odd) = (degree.next_multiple_of(2).max(2), degree % 2 == 1);
                let l = even as f32;
                let resolved = (bounded / l + channel / l.cbrt())
                    .min(LAYER_TAIL * (layer.sqrt() * l).min(1.0));
                let axial = axial.powi(even as i32);
                f64::from(resolved / (l * l.sqrt()) * axial * if odd { falloff } else { 1.0 })
            }
        }
    }
}
