"""The flux modes  P_l^j(η) trig(jt) / (a²η)  of a pore of radius a, for even l − j.

The polar coordinates on the pore are (ar, t), with r = sin θ and η = cos θ: the modes are the even
spherical harmonics of a hemisphere above it, times the singularity of an absorbing rim.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from math import pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, roots_legendre, sph_legendre_p

from .arrays import Field, Real
from .problem import Resolution
from .surfaces import Surface

# The flux that the first mode carries. The others carry none.
MONOPOLE_FLUX = sqrt(2 * pi)


class Mode(NamedTuple):
    degree: int
    order: int
    sine: bool

    def azimuthal_factor(self, angle: Real) -> Real:
        return np.sin(self.order * angle) if self.sine else np.cos(self.order * angle)


@dataclass(frozen=True)
class Basis:
    """All modes up to `degree`, and those of orders 0 and 1 up to `top`."""

    degree: int
    top: int

    @staticmethod
    def at(resolution: Resolution) -> "Basis":
        return Basis(resolution.degree, max(resolution.degree, resolution.radial))

    def degrees(self, order: int) -> range:
        return range(order, (self.top if order <= 1 else self.degree) + 1, 2)

    @property
    def modes(self) -> list[Mode]:
        return [
            Mode(degree, order, sine)
            for order in range(self.degree + 1)
            for sine in ((False, True) if order else (False,))
            for degree in self.degrees(order)
        ]

    def radial_factors(self, order: int, theta: Real) -> Real:
        return np.array([radial_factor(degree, order, theta) for degree in self.degrees(order)])

    def axisymmetric(self, block_of_order: Callable[[int], Field]) -> Field:
        """The matrix of an operator that commutes with rotation, from its block for each order."""
        blocks = [block_of_order(order) for order in range(self.degree + 1)]
        modes = self.modes
        matrix = np.zeros((len(modes), len(modes)), np.result_type(*blocks))
        for at, mode in enumerate(modes):
            if mode.degree == mode.order:
                span = slice(at, at + len(blocks[mode.order]))
                matrix[span, span] = blocks[mode.order]
        return matrix


def radial_factor(degree: int, order: int, theta: Real) -> Real:
    """P_l^j(cos θ), scaled so that its products with trig(jt) are orthonormal in dη dt."""
    values = np.reshape(sph_legendre_p(degree, order, theta), np.shape(theta))
    return values * (2.0 if order else sqrt(2))


def azimuthal_norm(order: int) -> float:
    """∫ cos²(jt) dt over a turn."""
    return pi if order else 2 * pi


def disc_eigenvalue(degree: int, order: int) -> float:
    """On the unit disc, the plane's operator is diagonal in the modes, with these entries."""
    halves = np.array([degree + order, degree - order]) / 2
    return float(np.exp(np.sum(gammaln(halves + 0.5) - gammaln(halves + 1))) / 2)


class DiscRule:
    """Gauss's rule for even functions of η on `rings` rings, times the trapezoidal rule in t."""

    def __init__(self, basis: Basis, rings: int, spokes: int) -> None:
        eta, weights = (half[rings:] for half in roots_legendre(2 * rings))
        theta, t = np.arccos(eta), 2 * pi * (np.arange(spokes) + 0.5) / spokes
        self.r, self.t = np.repeat(np.sin(theta), spokes), np.tile(t, rings)
        modes = basis.modes
        lowest = [mode for mode in modes if mode.degree == mode.order]
        self._azimuthal = np.array([mode.azimuthal_factor(t) for mode in lowest]) * 2 * pi / spokes
        self._harmonic = [lowest.index(mode._replace(degree=mode.order)) for mode in modes]
        self._radial = weights * [radial_factor(mode.degree, mode.order, theta) for mode in modes]

    def points(self, surface: Surface, centre: Real, radius: float) -> Real:
        return surface.points(centre, radius * self.r, self.t)

    @cached_property
    def moments(self) -> Real:
        """The matrix from values at the nodes to integrals against the modes."""
        products = self._radial[:, :, None] * self._azimuthal[self._harmonic, None, :]
        return np.reshape(products, (len(products), -1))

    def test(self, values: Field) -> Field:
        """`values @ moments.T`, faster: first around each ring, and then across the rings."""
        fourier = values.reshape(-1, self._azimuthal.shape[1]) @ self._azimuthal.T
        by_mode = fourier.reshape(len(values), -1, len(self._azimuthal))[:, :, self._harmonic]
        tested: Field = np.einsum("xrm,mr->xm", by_mode, self._radial)
        return tested


@cache
def disc_rule(basis: Basis, rings: int, spokes: int) -> DiscRule:
    return DiscRule(basis, rings, spokes)
