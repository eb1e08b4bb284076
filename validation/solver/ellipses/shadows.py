"""Blocks of the plane's kernel between ellipses, from the modes' projections on lines.

In the plane, 1/|x| is the integral of δ(x·e) over the directions e of half a turn. So an entry is
the integral over directions of the product of two shadows, and each is one Legendre polynomial.
"""

from dataclasses import dataclass, replace
from itertools import product
from math import inf, pi

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.optimize import brentq

from ..arrays import Real
from ..modes import Basis, DiscRule, radial_factor
from ..problem import Unsupported
from ..quadrature import gauss

# Directions between which the common tangents are sought. No two of one kind are this close.
SCAN = np.linspace(0, pi, 4001)
# Gauss points on a panel of directions, beyond the degree. Found by trial.
SPARE_POINTS = 14


@dataclass(frozen=True)
class Ellipse:
    """A centre, semi-axes, the radians from x to the first of them, and what lies under it."""

    x: float
    y: float
    major: float
    minor: float
    angle: float
    reactivity: float = inf
    depth: float = 0.0

    def __post_init__(self) -> None:
        if not (self.major >= self.minor > 0 and self.reactivity > 0 and self.depth >= 0):
            raise Unsupported("the semi-axes must be positive, with the longer first")

    @property
    def centre(self) -> Real:
        return np.array([self.x, self.y])

    @property
    def axes(self) -> Real:
        """The semi-axes, as rows."""
        cos, sin = np.cos(self.angle), np.sin(self.angle)
        return np.array(
            [[self.major * cos, self.major * sin], [-self.minor * sin, self.minor * cos]]
        )

    def shifted(self, by: Real) -> "Ellipse":
        return replace(self, x=self.x + by[0], y=self.y + by[1])

    def points(self, rule: DiscRule) -> Real:
        on_disc = np.stack([rule.r * np.cos(rule.t), rule.r * np.sin(rule.t)], axis=1)
        return np.asarray(self.centre + on_disc @ self.axes)

    def shadow(self, directions: Real) -> tuple[Real, Real, Real]:
        """Its middle, its half width, and the angle on the unit disc that is carried to its end."""
        lines = np.array([np.cos(directions), np.sin(directions)])
        along, across = self.axes @ lines
        return self.centre @ lines, np.hypot(along, across), np.arctan2(across, along)


def block(first: Ellipse, second: Ellipse, basis: Basis) -> Real:
    """The entries between two ellipses' modes, or one's own."""
    edges = np.unique([0, pi, *_common_tangents(first, second), *_end_on(first), *_end_on(second)])
    panel = gauss(basis.degree + SPARE_POINTS)
    directions = (edges[:-1, None] + np.outer(np.diff(edges), panel.nodes)).ravel()
    weights = np.outer(np.diff(edges), panel.weights).ravel()

    shadows = [first.shadow(directions), second.shadow(directions)]
    low = np.maximum(*(middle - half for middle, half, _ in shadows))
    high = np.minimum(*(middle + half for middle, half, _ in shadows))
    across = gauss(basis.degree + 1)
    places = low + np.outer(across.nodes, high - low)
    left, right = (
        legvander(np.clip((places - middle) / half, -1, 1), basis.degree)
        for middle, half, _ in shadows
    )
    weights *= np.maximum(high - low, 0)
    overlaps = np.einsum("d,x,xdl,xdm->lmd", weights, across.weights, left, right, optimize=True)

    rows, columns = (_heights(basis, half, angle) for _, half, angle in shadows)
    degrees = np.array([mode.degree for mode in basis.modes])
    matrix = np.empty((len(degrees), len(degrees)))
    for degree in range(basis.degree + 1):
        own = degrees == degree
        matrix[own] = rows[own] @ (columns * overlaps[degree, degrees]).T
    return matrix / (2 * pi)


def _heights(basis: Basis, half_width: Real, angle: Real) -> Real:
    """Each mode's shadow, over its Legendre polynomial."""
    at_rim = [
        radial_factor(mode.degree, mode.order, np.array(pi / 2)) * mode.azimuthal_factor(angle)
        for mode in basis.modes
    ]
    return pi * np.array(at_rim) / half_width


def _common_tangents(first: Ellipse, second: Ellipse) -> list[float]:
    """The directions in which two shadows share an end, where the integrand has a kink."""
    if first == second:
        return []

    def gap(directions: Real, own_end: int, other_end: int) -> Real:
        (middle, half, _), (other, other_half, _) = (e.shadow(directions) for e in (first, second))
        return middle + own_end * half - other - other_end * other_half

    def at_one(direction: float, *ends: int) -> float:
        return float(gap(np.array(direction), *ends))

    found = []
    for ends in product((-1, 1), repeat=2):
        gaps = gap(SCAN, *ends)
        for at in np.flatnonzero(gaps[:-1] * gaps[1:] <= 0):
            found.append(brentq(at_one, SCAN[at], SCAN[at + 1], args=ends, xtol=1e-15))
    return found


def _end_on(ellipse: Ellipse) -> Real:
    """Panels that halve towards the direction of the short axis, where a slit's shadow is least."""
    steps = ellipse.minor / ellipse.major * 2.0 ** np.arange(-1, 12)
    steps = steps[steps < pi / 2]
    return np.asarray((ellipse.angle + pi / 2 + np.concatenate([-steps, [0], steps])) % pi)
