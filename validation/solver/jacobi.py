"""The radial densities  r^j (1 − r²)^ν P_n^(j,ν)(1 − 2r²)  on the unit disc.

They are scaled so that their Hankel transforms are J_(j+2n+ν+1)(k) / k^(ν+1).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import eval_jacobi, gammaln, gammasgn, jv, roots_jacobi

from .arrays import Real


@dataclass(frozen=True)
class Family:
    """The first `count` densities of order j whose exponent at the rim is ν."""

    order: int
    exponent: float
    count: int

    @property
    def bessel_orders(self) -> Real:
        return self.order + 2.0 * np.arange(self.count) + self.exponent + 1

    def polynomials(self, r: Real) -> Real:
        """The densities without their weight (1 − r²)^ν."""
        j, nu, n = self.order, self.exponent, np.arange(self.count)
        scales = 2**nu * np.exp(gammaln(n + nu + 1) - gammaln(n + 1))
        power, x = r**j, 1 - 2 * r * r
        return np.array([power * eval_jacobi(n, j, nu, x) / scales[n] for n in range(self.count)])

    def profiles(self, theta: Real, cos: Real) -> Real:
        """The densities times η, at r = sin θ."""
        return self.polynomials(np.sin(theta)) * cos ** (2 * self.exponent + 1)

    def transforms(self, k: Real) -> Real:
        return jv(self.bessel_orders[:, None], k) / k ** (self.exponent + 1)

    def rule(self, degree: int) -> tuple[Real, Real]:
        """Gauss–Jacobi nodes r and weights for (1 − r²)^ν r dr.

        It is exact for one of the polynomials times another, or times a mode of that degree.
        """
        x, weights = roots_jacobi(self.count + degree + 1, self.exponent, 0)
        return np.sqrt((1 + x) / 2), weights / 2 ** (self.exponent + 2)

    def half_space(self, other: "Family | None" = None) -> Real:
        """The plane's operator: Weber and Schafheitlin's integral of two transforms over k."""
        a, b = self.bessel_orders[:, None], (other or self).bessel_orders
        power = 2 * self.exponent + 2
        below = np.array([b - a, a - b, a + b]) / 2 + (power + 1) / 2
        # At a pole of Γ the sign is NaN, and the entry is zero.
        sign = np.nan_to_num(gammasgn(below).prod(axis=0))
        logarithm = gammaln(power) + gammaln((a + b - power + 1) / 2) - gammaln(below).sum(axis=0)
        matrix: Real = sign * np.exp(logarithm) / 2**power
        return matrix
