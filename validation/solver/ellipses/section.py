"""The modes of an elliptical channel's cross-section that have no slope at its wall.

They come from the Rayleigh–Ritz method on the unit disc, in r^j times finite elements in 1 − r²
that are graded to the rim. The crates use global polynomials in its cube root instead.
"""

from functools import cache, lru_cache
from math import pi
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import Legendre
from scipy.linalg import block_diag, eigh

from ..arrays import Real
from ..modes import azimuthal_norm
from ..quadrature import gauss

# The elements' ends in 1 − r², and their degrees. They were found by trial.
ENDS = np.concatenate([[1], 0.12 * 0.18 ** np.arange(11), [0]])
DEGREES = [26, 13, 10] + [7] * 9
SPARE_POINTS = 40
# Combinations with less than this share of their parts' energy norm are dropped as dependent.
DEPENDENT = 1e-7
# An eigenvalue 1/(1 + k²) below this is rounding, and so is a k² below the other.
LEAST_EIGENVALUE, LEAST_SQUARE = 1e-19, 1e-30


class Elements(NamedTuple):
    """A rule for r dr, and radial functions on it that are orthonormal in energy."""

    r: Real
    rim_distance: Real  # 1 − r², without cancellation.
    weights: Real
    values: Real
    slopes: Real


@cache
def elements(order: int) -> Elements:
    nodes, weights, shapes, derivatives = [], [], [], []
    for inner, outer, degree in zip(ENDS[:-1], ENDS[1:], DEGREES, strict=True):
        rule = gauss(degree + SPARE_POINTS)
        # In the last element, a cube makes a density's singularity a polynomial.
        power = 1 if outer else 3
        share = rule.complements**power
        nodes.append(outer + (inner - outer) * share)
        weights.append((inner - outer) * power * rule.complements ** (power - 1) * rule.weights / 2)
        slopes = [Legendre.basis(n) for n in range(degree)]
        x = 1 - 2 * share
        shapes.append(np.array([slope.integ(lbnd=-1)(x) for slope in slopes]))
        derivatives.append(np.array([slope(x) for slope in slopes]) * 2 / (inner - outer))
    rim_distance, weight = np.concatenate(nodes), np.concatenate(weights)
    r = np.sqrt(1 - rim_distance)

    values, rates = block_diag(*shapes), block_diag(*derivatives)
    # An element's first function keeps its last value out to the rim, and so stays continuous.
    row = column = 0
    for shape in shapes:
        column += len(shape[0])
        values[row, column:] = 2
        row += len(shape)
    values = np.vstack([np.ones_like(r), values]) * r**order
    rates = np.vstack([np.zeros_like(r), rates]) * 2 * r ** (order + 1) + order * values / r

    energy = np.hstack([rates, values * np.hypot(1, order / r)]) * np.tile(np.sqrt(weight), 2)
    norms = np.linalg.norm(energy, axis=1)
    vectors, singular, _ = np.linalg.svd(energy / norms[:, None], full_matrices=False)
    mixing = (vectors / singular)[:, singular > DEPENDENT].T / norms
    return Elements(r, rim_distance, weight, mixing @ values, mixing @ rates)


@lru_cache(8)
def modes(aspect: float, orders: tuple[int, ...], sine: bool) -> tuple[Real, Real]:
    """The wave numbers times the semi-major axis, and the modes, of one class of symmetry."""
    count = 4 * max(orders) + 16
    t = 2 * pi * np.arange(count) / count

    def gradient(order: int) -> list[list[tuple[Real, Real]]]:
        """Along each axis, two products of a radial and an angular factor."""
        own, phase = elements(order), order * t - sine * pi / 2
        value, slope = np.cos(phase), -order * np.sin(phase)
        return [
            [(own.slopes, radial * value), (own.values / own.r, around * slope)]
            for radial, around in aspect ** np.arange(2)[:, None, None]
            * np.array([[np.cos(t), -np.sin(t)], [np.sin(t), np.cos(t)]])
        ]

    def stiffness(first: int, second: int) -> Real:
        own = elements(first)
        matrix = np.zeros((len(own.values), len(elements(second).values)))
        if abs(first - second) <= 2:
            for left, right in zip(gradient(first), gradient(second), strict=True):
                for f, u in left:
                    for g, v in right:
                        matrix += 2 * pi * np.mean(u * v) * (f * own.weights) @ g.T
        return matrix

    radial = {order: elements(order) for order in orders}
    mass = block_diag(
        *(
            azimuthal_norm(j) * (own.values * own.weights) @ own.values.T
            for j, own in radial.items()
        )
    )
    energy = np.block([[stiffness(i, j) for j in orders] for i in orders]) + mass
    eigenvalues, vectors = eigh(mass, energy)
    eigenvalues = np.maximum(eigenvalues, LEAST_EIGENVALUE)
    return np.sqrt(np.maximum(1 / eigenvalues - 1, LEAST_SQUARE)), vectors / np.sqrt(eigenvalues)
