"""Integrals of a kernel over a pore and the same pore again, by its Fourier modes on two rings.

The rings are at r = sin θ and r′ = sin θ′. By symmetry θ′ < θ is enough, which puts the singular
diagonal at an end of the inner rule.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi

import numpy as np

from .arrays import Field, Kernel, Real
from .quadrature import UnitRule, gauss, graded_angles, tanh_sinh
from .surfaces import Surface

# Radial densities times η, one to a row, from θ and cos θ.
Profiles = Callable[[Real, Real], Real]

# Tanh-sinh steps to a unit of its parameter: so many for each degree of the densities, and never
# fewer than the diagonal's logarithm needs. Both were found by trial.
STEPS_PER_DEGREE = 0.6
LEAST_STEPS = 20
# Gauss nodes beyond the degree of the densities, for a bounded kernel. They give eight digits
# at the earliest time among the cases, when the kernel's width is a hundredth of the radius.
SPARE_NODES = 24


@dataclass(frozen=True)
class Rings:
    """`fourier[i, k, j]` is (1/π) ∫₀^π K cos(jτ) dτ, between the rings θ_i and θ_i · node_k."""

    rule: UnitRule
    fourier: Field

    def integrate(self, order: int, profiles: Profiles) -> Field:
        """∫∫ f_m(θ) K_j(θ, θ′) f_n(θ′) sin θ sin θ′ dθ dθ′, for all pairs of profiles f."""
        x, complements, weights = self.rule
        theta, inner_theta = pi / 2 * x, pi / 2 * np.outer(x, x)
        cos = np.sin(pi / 2 * complements)
        inner_cos = np.sin(pi / 2 * (complements[:, None] + np.outer(x, complements)))
        outer = profiles(theta, cos) * np.sin(theta) * (pi / 2 * weights)
        inner = profiles(inner_theta, inner_cos) * np.sin(inner_theta) * np.outer(theta, weights)
        half: Field = outer @ np.einsum("nik,ik->in", inner, self.fourier[:, :, order])
        return half + half.T


def curvature_rings(
    surface: Surface, radius: float, order: int, degree: int, digits: float
) -> Rings:
    """Of a cap's steady kernel, less the 1/μ of a flat disc with the same coordinates."""
    rule = tanh_sinh(1 / max(LEAST_STEPS, STEPS_PER_DEGREE * degree))
    tau, transform = _cosine_transform(order, digits, smallest=10.0**-digits)
    rows = [
        (
            surface.kernel(_chords(rule, ring, radius, tau, curved=True))
            - 1 / _chords(rule, ring, radius, tau, curved=False)
        )
        @ transform
        for ring in range(len(rule.nodes))
    ]
    return Rings(rule, np.array(rows))


def bounded_rings(
    kernel: Kernel, surface: Surface, radius: float, order: int, degree: int, digits: float
) -> Rings:
    """Of a kernel that has only a kink at μ = 0, so that a width w left out costs about w³."""
    rule = gauss(degree + SPARE_NODES)
    tau, transform = _cosine_transform(order, digits, smallest=10.0 ** (-digits / 3))
    rows = [
        kernel(_chords(rule, ring, radius, tau, curved=surface.curved)) @ transform
        for ring in range(len(rule.nodes))
    ]
    return Rings(rule, np.array(rows))


def _cosine_transform(order: int, digits: float, smallest: float) -> tuple[Real, Real]:
    """Angles, and the matrix from values at them to Fourier coefficients up to `order`."""
    tau, weights = graded_angles(order, digits, smallest)
    return tau, np.cos(np.outer(tau, np.arange(order + 1))) * weights[:, None] / pi


def _chords(rule: UnitRule, ring: int, radius: float, tau: Real, *, curved: bool) -> Real:
    """From a point of one ring to the points of all inner rings, without cancellation."""
    theta = pi / 2 * rule.nodes[ring]
    half_step = theta * rule.complements / 2
    outer, inner = radius * np.sin(theta), radius * np.sin(theta * rule.nodes)
    gap = 2 * radius * np.sin(pi / 2 * rule.complements[ring] + half_step) * np.sin(half_step)
    product = outer * inner
    if curved:
        outer_cos, inner_cos = np.sqrt(1 - outer**2 / 4), np.sqrt(1 - inner**2 / 4)
        gap = gap * (outer + inner) / (outer * inner_cos + inner * outer_cos)
        product = product * outer_cos * inner_cos
    chords: Real = np.sqrt(gap[:, None] ** 2 + np.outer(4 * product, np.sin(tau / 2) ** 2))
    return chords
