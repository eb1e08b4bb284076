"""The steady system for thousands of pores: conjugate gradients, summing every pair."""

from collections.abc import Callable, Iterator
from functools import cache
from math import inf, pi
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lu_factor, lu_solve
from scipy.spatial.distance import cdist

from . import own_block
from .arrays import Real
from .modes import MONOPOLE_FLUX, Basis, disc_rule
from .problem import Layout, Resolution, Unsupported
from .surfaces import Surface

Pairs = NDArray[np.intp]
Operator = Callable[[Real], Real]


class Tier(NamedTuple):
    """The rule for pairs at least `separation` radii apart, and the highest degree it couples."""

    separation: float
    rings: int
    spokes: int
    degree: int


# Found by trial, for nine digits of the total flux into Fibonacci layouts.
TIERS = (
    Tier(30, 2, 7, 3),
    Tier(10, 3, 11, 5),
    Tier(4, 5, 19, 9),
    Tier(2.2, 8, 32, 16),
    Tier(0, 14, 64, 32),
)
# Of the preconditioned residual. The total flux is an energy, so it errs by the square of this.
TOLERANCE = 1e-6
# Only a guard against a loop without end.
MOST_ITERATIONS = 100


def total_flux(layout: Layout, resolution: Resolution) -> float:
    """The flux into all the pores at unit potential."""
    blocks = [own_block.steady(layout.surface, pore, resolution) for pore in layout.pores]
    own = np.array(blocks, float)
    distances = cdist(layout.centres, layout.centres)
    tiers, potentials = list(_tiers(layout, distances, resolution)), _pair_sum(layout.surface)

    def apply(x: Real) -> Real:
        result: Real = np.einsum("nij,nj->ni", own, x)
        for pairs, points, moments in tiers:
            result += potentials(pairs, points, x @ moments) @ moments.T
        return result

    load = np.zeros(own.shape[:2])
    load[:, 0] = MONOPOLE_FLUX
    solution = _conjugate_gradients(apply, _preconditioner(layout.surface, own, distances), load)
    return float(np.vdot(load, solution))


def _tiers(
    layout: Layout, distances: Real, resolution: Resolution
) -> Iterator[tuple[Pairs, Real, Real]]:
    """For each tier that has pairs: those, every pore's nodes, and the moments of its rule."""
    basis, radii = Basis.at(resolution), np.array([pore.radius for pore in layout.pores])
    degrees = np.array([mode.degree for mode in basis.modes])
    i, k = np.tril_indices(len(radii), -1)
    between = distances[i, k]
    separations = np.minimum((between - radii[k]) / radii[i], (between - radii[i]) / radii[k])
    if (separations <= 1).any():
        raise Unsupported("two pores touch")
    above = inf
    for tier in TIERS:
        least = tier.separation * resolution.tier_scale
        chosen, above = (least <= separations) & (separations < above), least
        if chosen.any():
            rule = disc_rule(basis, tier.rings, tier.spokes)
            points = [
                rule.points(layout.surface, centre, radius)
                for centre, radius in zip(layout.centres, radii, strict=True)
            ]
            moments = rule.moments * (degrees <= tier.degree)[:, None]
            yield np.stack([i[chosen], k[chosen]], axis=1), np.array(points), moments


@cache
def _pair_sum(surface: Surface) -> Callable[[Pairs, Real, Real], Real]:
    """Compile the potentials that point charges on each pore of a pair put on the other."""
    kernel = numba.njit(fastmath=True)(surface.kernel)

    def potentials(pairs: Pairs, points: Real, charges: Real) -> Real:
        result = np.zeros_like(charges)
        for i, k in pairs:
            for m in range(charges.shape[1]):
                x, y, z = points[i, m]
                total = 0.0
                for n in range(charges.shape[1]):
                    dx, dy, dz = x - points[k, n, 0], y - points[k, n, 1], z - points[k, n, 2]
                    value = kernel(np.sqrt(dx * dx + dy * dy + dz * dz))
                    total += value * charges[k, n]
                    result[k, n] += value * charges[i, m]
                result[i, m] += total
        return result / (2 * pi)

    return numba.njit(fastmath=True)(potentials)


def _preconditioner(surface: Surface, own: Real, distances: Real) -> Operator:
    """Each pore's own inverse, with the monopoles solved together as point charges."""
    inverses = np.linalg.inv(own)
    monopoles = surface.kernel(distances + np.eye(len(own)))
    np.fill_diagonal(monopoles, own[:, 0, 0])
    factors = lu_factor(monopoles)

    def precondition(residual: Real) -> Real:
        result: Real = np.einsum("nij,nj->ni", inverses, residual)
        result[:, 0] += lu_solve(factors, residual[:, 0]) - residual[:, 0] / own[:, 0, 0]
        return result

    return precondition


def _conjugate_gradients(apply: Operator, precondition: Operator, load: Real) -> Real:
    solution, residual, direction = np.zeros_like(load), load, precondition(load)
    first = size = float(np.vdot(residual, direction))
    for _ in range(MOST_ITERATIONS):
        image = apply(direction)
        step = size / float(np.vdot(direction, image))
        solution, residual = solution + step * direction, residual - step * image
        correction = precondition(residual)
        size, last = float(np.vdot(residual, correction)), size
        if abs(size) <= TOLERANCE**2 * abs(first):
            return solution
        direction = correction + size / last * direction
    raise Unsupported("conjugate gradients did not converge")
