"""The diagonal blocks: what a pore does to itself.

A steady absorbing pore is solved in the modes. Any other is solved in Jacobi densities that have
its own behaviour at the rim, and then condensed: its block is the one that, in the modes, gives
the same moments in answer to the same polynomial potentials.
"""

from functools import cache

import numpy as np

from . import channel
from .arrays import Field, Kernel, Real
from .jacobi import Family
from .modes import Basis, azimuthal_norm, disc_eigenvalue
from .problem import Pore, Resolution, Unsupported
from .rings import bounded_rings, curvature_rings
from .surfaces import Surface

# The density grows as δ^ν at a distance δ from the rim: ν = π/2α − 1 for mixed conditions on a
# flat wall (α = π), and π/α − 1 at the reflecting corner of a channel's mouth (α = 3π/2).
ABSORBING_EXPONENT = -1 / 2
MOUTH_EXPONENT = -1 / 3
REACTIVE_EXPONENT = 0.0


@cache
def steady(surface: Surface, pore: Pore, resolution: Resolution) -> Field:
    if pore.absorbs:
        return _absorbing(surface, pore.radius, resolution)
    return _condense(pore, _steady_operators(surface, pore, resolution), resolution)


def decaying(surface: Surface, pore: Pore, change: Kernel, resolution: Resolution) -> Field:
    """The block when decay in the bulk adds `change` to the steady kernel."""
    if pore.depth:
        raise Unsupported("a pore with a depth is solved only in the steady state")
    rings = bounded_rings(
        change, surface, pore.radius, resolution.degree, 2 * resolution.functions, resolution.digits
    )
    operators = [
        operator + pore.radius * rings.integrate(order, _family(pore, order, resolution).profiles)
        for order, operator in enumerate(_steady_operators(surface, pore, resolution))
    ]
    return _condense(pore, operators, resolution)


def _absorbing(surface: Surface, radius: float, resolution: Resolution) -> Field:
    """The flat disc's eigenvalues, plus what curvature adds."""
    basis = Basis.at(resolution)
    flat = np.diag([disc_eigenvalue(mode.degree, mode.order) for mode in basis.modes]) / radius
    if not surface.curved:
        return flat
    rings = curvature_rings(surface, radius, basis.degree, basis.top, resolution.digits)

    def curvature(order: int) -> Field:
        block = rings.integrate(order, lambda theta, _: basis.radial_factors(order, theta))
        return azimuthal_norm(order) * block

    return flat + basis.axisymmetric(curvature)


def _family(pore: Pore, order: int, resolution: Resolution) -> Family:
    flat_exponent = ABSORBING_EXPONENT if pore.absorbs else REACTIVE_EXPONENT
    return Family(order, MOUTH_EXPONENT if pore.depth else flat_exponent, resolution.functions)


@cache
def _steady_operators(surface: Surface, pore: Pore, resolution: Resolution) -> list[Field]:
    """For each order, the integral operator plus the impedance, scaled to unit radius."""
    families = [_family(pore, order, resolution) for order in range(resolution.degree + 1)]
    flat: list[Field] = [family.half_space() + _impedance(pore, family) for family in families]
    if not surface.curved:
        return flat
    rings = curvature_rings(
        surface, pore.radius, resolution.degree, 2 * resolution.functions, resolution.digits
    )
    return [
        operator + pore.radius * rings.integrate(family.order, family.profiles)
        for operator, family in zip(flat, families, strict=True)
    ]


def _impedance(pore: Pore, family: Family) -> Real:
    """A channel's map, or 1/K times the Gram matrix, which is zero if the pore absorbs."""
    reactivity = pore.reactivity * pore.radius
    if pore.depth:
        return channel.impedance(family, pore.depth / pore.radius, reactivity)
    r, weights = family.rule(family.order)
    values = family.polynomials(r)
    return (values * weights) @ values.T / reactivity


def _condense(pore: Pore, operators: list[Field], resolution: Resolution) -> Field:
    """(P A⁻¹ Pᵀ)⁻¹, where P holds the densities' moments against the modes' polynomials."""
    basis = Basis.at(resolution)
    if resolution.functions < len(basis.degrees(0)):
        raise Unsupported("a pore's own problem needs as many functions as it has radial modes")

    def block(order: int) -> Field:
        family, operator = _family(pore, order, resolution), operators[order]
        r, weights = family.rule(basis.top)
        moments = (basis.radial_factors(order, np.arcsin(r)) * weights) @ family.polynomials(r).T
        scales = 1 / np.sqrt(np.abs(np.diag(operator)))
        moments = moments * scales
        response = moments @ np.linalg.solve(operator * np.outer(scales, scales), moments.T)
        return np.linalg.inv(response) / (pore.radius * azimuthal_norm(order))

    return basis.axisymmetric(block)
