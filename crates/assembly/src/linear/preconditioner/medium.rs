//! The energy between two unit charges, as far as the preconditioner needs it.

use std::f64::consts::PI;

use poreflux_kernels::Kernel;

pub struct Medium<'a> {
    kernel: &'a dyn Kernel,
    /// A periodic cell's width, and the length along which its images are felt.
    cell: Option<[f64; 2]>,
}

impl<'a> Medium<'a> {
    /// `vectors` are a periodic cell's, the shorter first.
    pub fn new(kernel: &'a dyn Kernel, vectors: Option<[[f64; 2]; 2]>) -> Self {
        let sides = vectors.map(|vectors| vectors.map(|[x, y]| x.hypot(y)));
        Self {
            kernel,
            cell: sides
                .map(|[width, length]| [width, length.min(width.max(kernel.fading().recip()))]),
        }
    }

    /// Replaces each squared distance by 2π times the energy.
    pub fn evaluate(&self, squares: &mut [f64]) {
        let images: Vec<f64> = self
            .cell
            .iter()
            .flat_map(|_| squares.iter().map(|&square| self.of_images(square)))
            .collect();
        self.kernel.evaluate(0.0, squares);
        squares
            .iter_mut()
            .zip(images)
            .for_each(|(value, images)| *value += images);
    }

    /// What a charge's images add, roughly. In a long cell they make a line, whose potential is a logarithm.
    pub fn of_images(&self, square: f64) -> f64 {
        self.cell.map_or(0.0, |[width, length]| {
            let near = width * width;
            let far = length * length;
            ((square + far) / (square + near)).ln() / width
        })
    }

    /// The energy of a unit charge on all pores, from those with and without their interaction.
    pub fn whole(&self, together: f64, alone: f64, count: usize) -> f64 {
        // Centres say little of the widest groups. Berg and Purcell's energy bounds the sphere's.
        match self.kernel.uniform_potential() {
            _ if self.cell.is_some() || count == 1 => alone,
            Some(potential) => together.max(alone + potential / (4.0 * PI)),
            None => together,
        }
    }
}
