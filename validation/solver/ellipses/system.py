"""The Galerkin system of some ellipses, in the steady state."""

from collections.abc import Sequence
from math import pi, sqrt

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import erf, erfc

from .. import periodic
from ..arrays import Real
from ..modes import MONOPOLE_FLUX, Basis, DiscRule, disc_rule
from ..problem import Resolution, Unsupported
from . import own, shadows
from .shadows import Ellipse

# An image within this multiple of the two semi-major axes is taken by its shadows.
NEAR = 1.6
# A source must be this many semi-major axes from each centre.
LEAST_DISTANCE = 2


def pore_fluxes(
    ellipses: Sequence[Ellipse], cell: Real | None, source: Real | None, resolution: Resolution
) -> Real:
    """Each pore's flux at unit potential, or its chance of capturing what `source` releases."""
    basis = Basis.at(resolution)
    # What it integrates is smooth, so a few rings more than the modes need are enough.
    rule = disc_rule(basis, basis.degree + 2, 4 * basis.degree + 8)

    def block(i: int, k: int) -> Real:
        if i == k:
            return own.block(ellipses[i], resolution)
        return shadows.block(ellipses[i], ellipses[k], basis)

    indices = range(len(ellipses))
    matrix = np.block([[block(i, k) for k in indices] for i in indices])
    if cell is not None:
        matrix += _images(ellipses, cell, basis, rule)
    load = np.concatenate([rule.moments @ _potential(each, source, rule) for each in ellipses])
    fluxes: Real = np.linalg.solve(matrix, load)[:: len(basis.modes)] * MONOPOLE_FLUX
    return fluxes


def _potential(ellipse: Ellipse, source: Real | None, rule: DiscRule) -> Real:
    if source is None:
        return np.ones_like(rule.r)
    if np.linalg.norm(source - [*ellipse.centre, 0]) < LEAST_DISTANCE * ellipse.major:
        raise Unsupported(f"the source is within {LEAST_DISTANCE} semi-axes of a pore's centre")
    across = np.linalg.norm(ellipse.points(rule) - source[:2], axis=1)
    potential: Real = 1 / (2 * pi * np.hypot(across, source[2]))
    return potential


def _images(ellipses: Sequence[Ellipse], cell: Real, basis: Basis, rule: DiscRule) -> Real:
    """What the lattice adds, by Ewald's split. A near image's 1/μ comes from its shadows."""
    split = sqrt(pi / periodic.area(cell))
    points = [ellipse.points(rule) for ellipse in ellipses]

    def short(i: int, k: int) -> Real:
        first, second = ellipses[i], ellipses[k]
        reach, offset = first.major + second.major, first.centre - second.centre
        farthest = periodic.EWALD_CUTOFF / split + reach + float(np.linalg.norm(offset))
        kernel = np.zeros((len(rule.r), len(rule.r)))
        near = np.zeros((len(basis.modes), len(basis.modes)))
        for shift in periodic.lattice_points(cell, farthest):
            distance = np.maximum(cdist(points[i], points[k] + shift), periodic.TINY)
            is_near = not shift.any() or np.linalg.norm(offset - shift) < NEAR * reach
            kernel += (-erf(split * distance) if is_near else erfc(split * distance)) / distance
            if is_near and shift.any():
                near += shadows.block(first, second.shifted(shift), basis)
        return near + rule.moments @ kernel @ rule.moments.T / (2 * pi)

    indices = range(len(ellipses))
    shorts = np.block([[short(i, k) for k in indices] for i in indices])
    return np.asarray(shorts + periodic.long_range(cell, points, rule))
