//! A pore on the plane as the unit disc, carried by M = rotation × diag(a, b).

use num_complex::Complex64;

use crate::calibration::ellipses::SLENDER_GROWTH;

/// Points of the plane are complex numbers. A disc or a cap has equal semi-axes, and the direction 1.
#[derive(Clone, Copy, Debug)]
pub struct Axes {
    pub major: f64,
    pub minor: f64,
    /// That of the major axis, from which the modes' angle is measured.
    pub direction: Complex64,
}

impl Axes {
    /// M z: where a point of the unit disc lies, from the centre.
    #[inline(always)]
    pub fn carry(self, point: Complex64) -> Complex64 {
        self.direction * Complex64::new(self.major * point.re, self.minor * point.im)
    }

    /// M⁻¹ z.
    pub fn carry_back(self, offset: Complex64) -> Complex64 {
        let turned = self.direction.conj() * offset;
        Complex64::new(turned.re / self.major, turned.im / self.minor)
    }

    /// Mᵀ e. Its length is the half-width of the shadow on the unit vector e, and its direction is
    /// the one in which the unit disc casts that shadow.
    #[inline(always)]
    pub fn shadow(self, along: Complex64) -> Complex64 {
        let turned = self.direction.conj() * along;
        Complex64::new(self.major * turned.re, self.minor * turned.im)
    }

    /// The offset of one focus.
    pub fn focus(self) -> Complex64 {
        self.direction * ((self.major - self.minor) * (self.major + self.minor)).sqrt()
    }

    /// The factor by which the potential of a charge at this offset falls with each degree, or 1
    /// within the rim. It is a + b over the same sum for the confocal ellipse through the charge.
    pub fn falloff(self, offset: Complex64) -> f64 {
        let focus = self.focus();
        let major = 0.5 * ((offset - focus).norm_sqr().sqrt() + (offset + focus).norm_sqr().sqrt());
        let minor = (major * major - focus.norm_sqr()).max(0.0).sqrt();
        let in_the_end = ((self.major + self.minor) / (major + minor)).min(1.0);
        // At first, a slit's modes fall more slowly than that.
        let slenderness = (self.major - self.minor) / (self.major + self.minor);
        in_the_end * (1.0 + SLENDER_GROWTH * slenderness * (1.0 - in_the_end))
    }

    pub fn vectors(self) -> [[f64; 2]; 2] {
        [Complex64::ONE, Complex64::I]
            .map(|unit| self.carry(unit))
            .map(|axis| [axis.re, axis.im])
    }
}
