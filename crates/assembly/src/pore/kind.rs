//! The kinds of pore. Each changes only a pore's own block.

use poreflux_kernels::Kernel;

use crate::calibration::own::CAP_TAIL;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Flat, and absorbing every particle that reaches it.
    Absorbing,
}

/// The modes of a pore's first ideal density, which fall only algebraically with the degree.
#[derive(Clone, Copy)]
pub struct Tail(f64);

impl Kind {
    /// Whether the modes are this pore's ideal densities already.
    pub fn has_exact_modes(self, kernel: &dyn Kernel) -> bool {
        match self {
            Self::Absorbing => kernel.is_inverse_distance(),
        }
    }

    pub fn tail(self, kernel: &dyn Kernel, radius: f64) -> Tail {
        match self {
            // The kernel's logarithm adds a weak singularity at the rim.
            Self::Absorbing if kernel.logarithm() != 0.0 => {
                let hole = (1.0 - 0.25 * radius * radius).max(1e-16);
                Tail(CAP_TAIL * radius / hole.powf(0.75))
            }
            Self::Absorbing => Tail(0.0),
        }
    }
}

impl Tail {
    /// The norm of the modes from `degree` up.
    pub fn from(self, degree: usize) -> f64 {
        (self.0 / (degree as f64 + 1.0).powi(3)).min(1.0)
    }
}
