"""The doubly periodic plane: Ewald's sum in the steady state, and a sum over waves for decay."""

import cmath
from collections.abc import Callable
from math import pi, sqrt

import numpy as np
from scipy.linalg import block_diag
from scipy.spatial.distance import cdist
from scipy.special import erf, erfc, spherical_jn

from . import own_block
from .arrays import Field, Real
from .modes import Basis, DiscRule, radial_factor
from .pairs import rule_for
from .problem import Layout, Resolution

# Both of Ewald's sums stop where the argument of erfc is this: erfc(6) = 2e-17.
EWALD_CUTOFF = 6.0
# Stands in for a distance of zero in erf(ξμ)/μ, which has a limit there.
TINY = 1e-30


def area(cell: Real) -> float:
    return float(abs(np.linalg.det(cell)))


def steady_matrix(layout: Layout, cell: Real, resolution: Resolution) -> Field:
    """The Galerkin matrix of Σ 1/μ over the lattice, without its uniform wave.

    The kernel is split as erfc(ξμ)/μ, summed over images, and erf(ξμ)/μ, summed over waves.
    """
    split = sqrt(pi / area(cell))  # This ξ makes the two sums equally long.
    radii = [pore.radius for pore in layout.pores]
    centres = layout.centres[:, :2]
    extent = 2 * max(radii) + float(np.ptp(centres, axis=0).sum())
    shifts = lattice_points(cell, max(EWALD_CUTOFF / split + extent, *np.hypot(*cell.T)))
    rule = rule_for(_least_separation(centres, radii, shifts), resolution)
    points = [
        rule.points(layout.surface, centre, radius)[:, :2]
        for centre, radius in zip(layout.centres, radii, strict=True)
    ]

    def images(i: int, k: int) -> Real:
        kernel = np.zeros((len(rule.r), len(rule.r)))
        for shift in shifts:
            distance = np.maximum(cdist(points[i], points[k] + shift), TINY)
            # A pore's own 1/μ is in its own block.
            itself = i == k and not shift.any()
            kernel += (-erf(split * distance) if itself else erfc(split * distance)) / distance
        return rule.moments @ kernel @ rule.moments.T / (2 * pi)

    near = np.block([[images(i, k) for k in range(len(radii))] for i in range(len(radii))])
    own = block_diag(*(own_block.steady(layout.surface, pore, resolution) for pore in layout.pores))
    matrix: Field = own + near + long_range(cell, points, rule)
    return matrix


def long_range(cell: Real, points: list[Real], rule: DiscRule) -> Field:
    """The part erf(ξμ)/μ, less the uniform wave, between pores with these `points` of a rule."""
    split = sqrt(pi / area(cell))
    waves = _half_of_the_waves(cell, 2 * split * EWALD_CUTOFF)
    k = np.hypot(*waves.T)
    transforms = np.concatenate([rule.moments @ np.exp(1j * nodes @ waves.T) for nodes in points])
    far = _sum_over_waves(transforms, erfc(k / (2 * split)) / k)
    fluxes = np.tile(rule.moments.sum(axis=1), len(points))
    uniform = np.outer(fluxes, fluxes) / (sqrt(pi) * split)  # The images' share of that wave.
    matrix: Field = (far - uniform) / area(cell)
    return matrix


def matrix_change(
    layout: Layout, cell: Real, fluxes: Real, resolution: Resolution
) -> Callable[[complex], Field]:
    """What decay at the rate s adds: each wave's 1/k becomes 1/√(k² + s), and k = 0 joins in.

    `fluxes` is the flux that each mode carries. A mode's Fourier transform is 2π i^l j_l(ka),
    times its value at the rim in the wave's direction.
    """
    waves = _half_of_the_waves(cell, 2 * pi * resolution.waves / sqrt(area(cell)))
    k, direction = np.hypot(*waves.T), np.arctan2(waves[:, 1], waves[:, 0])
    transforms = np.array(
        [
            (2 * pi * 1j**mode.degree * spherical_jn(mode.degree, k * pore.radius))
            * radial_factor(mode.degree, mode.order, np.array(pi / 2))
            * mode.azimuthal_factor(direction)
            * np.exp(1j * waves @ centre[:2])
            for centre, pore in zip(layout.centres, layout.pores, strict=True)
            for mode in Basis.at(resolution).modes
        ]
    )

    def change(s: complex) -> Field:
        others = _sum_over_waves(transforms, 1 / np.sqrt(k * k + s) - 1 / k)
        return (others + np.outer(fluxes, fluxes) / cmath.sqrt(s)) / area(cell)

    return change


def _sum_over_waves(transforms: Field, weights: Field) -> Field:
    """Σ weight · F F* over the waves given and their opposites."""
    parts = np.concatenate([transforms.real, transforms.imag], axis=1)
    total: Field = 2 * (parts * np.tile(weights, 2)) @ parts.T
    return total


def lattice_points(cell: Real, radius: float) -> Real:
    """Those within `radius` of the origin. Reversing their order changes their signs."""
    spans = np.ceil(radius * np.linalg.norm(np.linalg.inv(cell), axis=0))
    grid = np.meshgrid(*(np.arange(-span, span + 1) for span in spans), indexing="ij")
    points: Real = np.stack(grid, axis=-1).reshape(-1, 2) @ cell
    return np.compress(np.hypot(*points.T) <= radius, points, axis=0)


def _half_of_the_waves(cell: Real, largest: float) -> Real:
    """One of each pair ±k of reciprocal vectors, up to that length."""
    waves = lattice_points(2 * pi * np.linalg.inv(cell).T, largest)
    return waves[: len(waves) // 2]


def _least_separation(centres: Real, radii: list[float], shifts: Real) -> float:
    """From any pore's centre to the rim of another pore or an image, in its own radii."""
    return min(
        (float(np.linalg.norm(centres[i] - centres[k] - shift)) - radii[k]) / radii[i]
        for i, k in np.ndindex(len(radii), len(radii))
        for shift in shifts
        if i != k or shift.any()
    )
