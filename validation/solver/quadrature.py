"""Quadrature rules in one dimension."""

from math import ceil, log10, pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import roots_legendre

from .arrays import Real

# Beyond this value of its parameter, the tanh-sinh nodes are within 2e-17 of the ends.
TANH_SINH_RANGE = 3.2
# Graded panels shrink by this ratio, from GRADED_BELOW towards a singularity at zero.
GRADING = 3.0
GRADED_BELOW = pi / 8
# That singularity is on the Bernstein ellipse ρ = 2 + √3 of each; n Gauss points err by ρ^(−2n).
DIGITS_PER_POINT = 2 * log10(2 + sqrt(3))
# Panels beyond the graded ones. With one more for every three orders, each holds about a wave
# at most.
EVEN_PANELS = 7


class UnitRule(NamedTuple):
    """A rule on (0, 1). `complements` is 1 − `nodes`, without cancellation."""

    nodes: Real
    complements: Real
    weights: Real


def tanh_sinh(step: float) -> UnitRule:
    """The double-exponential rule, for integrands that are singular at the ends."""
    count = int(TANH_SINH_RANGE / step)
    u = np.arange(-count, count + 1) * step
    odds = np.exp(pi * np.sinh(u))
    nodes, complements = odds / (1 + odds), 1 / (1 + odds)
    return UnitRule(nodes, complements, step * pi * np.cosh(u) * nodes * complements)


def gauss(count: int) -> UnitRule:
    """The Gauss–Legendre rule."""
    x, weights = roots_legendre(count)
    return UnitRule((1 + x) / 2, (1 - x) / 2, weights / 2)


def graded_angles(order: int, digits: float, smallest: float) -> tuple[Real, Real]:
    """Nodes and weights on (0, π) for cos(order·τ) times a peak at 0, down to width `smallest`."""
    levels = ceil(-log10(smallest) / log10(GRADING))
    graded = GRADED_BELOW * GRADING ** np.arange(-levels, 0)
    even = np.linspace(GRADED_BELOW, pi, EVEN_PANELS + 1 + order // 3)
    edges = np.concatenate([[0.0], graded, even])
    panel, widths = gauss(ceil(digits / DIGITS_PER_POINT)), np.diff(edges)
    nodes = edges[:-1, None] + np.outer(widths, panel.nodes)
    return nodes.ravel(), np.outer(widths, panel.weights).ravel()
