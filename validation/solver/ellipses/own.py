"""An ellipse's own block: its operator, as far as potentials of the basis's degree can tell."""

from functools import cache
from math import inf, pi

import numpy as np
from scipy.linalg import block_diag, solve

from ..arrays import Real
from ..jacobi import Family
from ..modes import Basis, Mode, azimuthal_norm
from ..problem import Resolution
from . import section, shadows
from .shadows import Ellipse

# The lowest order of each class of symmetry, and whether it holds sines.
CLASSES = ((0, False), (1, False), (1, True), (2, True))
# The trapezoidal rule around the rim reaches rounding with these, up to an aspect of 100.
ANGLES = 2 * pi * np.arange(4096) / 4096


def block(ellipse: Ellipse, resolution: Resolution) -> Real:
    return _block(
        Ellipse(0, 0, ellipse.major, ellipse.minor, 0, ellipse.reactivity, ellipse.depth),
        resolution,
    )


@cache
def _block(ellipse: Ellipse, resolution: Resolution) -> Real:
    basis = Basis.at(resolution)
    if ellipse.reactivity == inf and not ellipse.depth:
        return shadows.block(ellipse, ellipse, basis)
    matrix = np.zeros((len(basis.modes), len(basis.modes)))
    exponent = -1 / 3 if ellipse.depth else 0.0
    for first, sine in CLASSES:
        members = [
            at
            for at, mode in enumerate(basis.modes)
            if (mode.order % 2, mode.sine) == (first % 2, sine)
        ]
        if not members:
            continue
        orders = range(first, max(resolution.orders, basis.degree) + 1, 2)
        families = [Family(order, exponent, resolution.functions) for order in orders]
        impedance = _channel(ellipse, families, sine) if ellipse.depth else _flat(ellipse, families)
        operator = _half_space(ellipse, families, sine) + impedance
        tests = block_diag(*(_tests(family, basis) for family in families))
        scales = np.diag(operator) ** -0.5
        scaled = operator * np.outer(scales, scales)
        response = tests * scales @ solve(scaled, (tests * scales).T, assume_a="sym")
        matrix[np.ix_(members, members)] = np.linalg.inv(response)
    return matrix


def _tests(family: Family, basis: Basis) -> Real:
    """The densities' integrals against the modes' polynomials of the same order."""
    if family.order > basis.degree:
        return np.zeros((0, family.count))
    r, weights = family.rule(basis.degree)
    factors = basis.radial_factors(family.order, np.arcsin(r))
    return azimuthal_norm(family.order) * (factors * weights) @ family.polynomials(r).T


def _half_space(ellipse: Ellipse, families: list[Family], sine: bool) -> Real:
    """The round pore's radial integrals, times one around the rim that couples the orders."""
    waves = np.array(
        [
            (-1) ** (family.order // 2) * Mode(0, family.order, sine).azimuthal_factor(ANGLES)
            for family in families
        ]
    )
    widths = np.hypot(ellipse.minor * np.cos(ANGLES), ellipse.major * np.sin(ANGLES))
    around = 2 * pi / len(ANGLES) * (waves / widths) @ waves.T
    return np.block(
        [
            [around[i, k] * own.half_space(other) for k, other in enumerate(families)]
            for i, own in enumerate(families)
        ]
    )


def _flat(ellipse: Ellipse, families: list[Family]) -> Real:
    def products(family: Family) -> Real:
        r, weights = family.rule(family.order)
        values = family.polynomials(r)
        return azimuthal_norm(family.order) * (values * weights) @ values.T

    area = ellipse.major * ellipse.minor
    impedance: Real = block_diag(*map(products, families)) / (ellipse.reactivity * area)
    return impedance


def _channel(ellipse: Ellipse, families: list[Family], sine: bool) -> Real:
    def moments(family: Family) -> Real:
        own = section.elements(family.order)
        densities = family.polynomials(own.r) * own.rim_distance**family.exponent
        return azimuthal_norm(family.order) * (densities * own.weights) @ own.values.T

    orders = tuple(family.order for family in families)
    k, modes = section.modes(ellipse.major / ellipse.minor, orders, sine)
    k = k / ellipse.major
    tanh, slowness = np.tanh(k * ellipse.depth), k / ellipse.reactivity
    on_modes = block_diag(*map(moments, families)) @ modes
    impedances = (tanh + slowness) / (k * (1 + slowness * tanh))
    matrix: Real = (on_modes * impedances) @ on_modes.T / (ellipse.major * ellipse.minor)
    return matrix
