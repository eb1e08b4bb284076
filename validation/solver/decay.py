"""Neumann functions when particles decay in the bulk at a rate s, which may be complex; z = √s.

On the plane the kernel is exp(−zμ)/μ. On the sphere it multiplies a harmonic of degree n by
−k_n(z) / (z k_n′(z)) outside, and by i_n(z) / (z i_n′(z)) inside.
"""

import cmath
from functools import lru_cache
from math import sqrt

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.interpolate import CubicSpline

from .arrays import Field, Kernel, Real
from .problem import Resolution
from .surfaces import EXTERIOR, Surface

# The backward recurrence starts this many degrees early. Where n is well above |z|, each step
# multiplies the error of the start by about |z / 2n|².
RUN_UP = 500
# The steady interior multiplier of the constant: the limit of i_0(z) / (z i_0′(z)) − 3/s.
INTERIOR_CONSTANT = 1 / 5


def kernel_change(surface: Surface, s: complex, resolution: Resolution) -> Kernel:
    """The decaying kernel less the steady one, which is bounded.

    On the sphere it is sμ/2, plus a Legendre series that falls as n⁻³, splined in √μ.
    """
    z = cmath.sqrt(s)
    if not surface.curved:
        return lambda chord: np.expm1(-z * chord) / chord
    n = np.arange(resolution.harmonics)
    if surface == EXTERIOR:
        change = 1 / (z * k_ratios(z, len(n)) - n) - 1 / (n + 1)
    else:
        change = 1 / (z * i_ratios(z, len(n)) + n) - np.append(INTERIOR_CONSTANT, 1 / n[1:])
    # The last term takes away sμ/2, since μ = −4 Σ P_n / ((2n − 1)(2n + 3)).
    series = (n + 0.5) * change + 2 * s / ((2 * n - 1) * (2 * n + 3))
    knots, legendre = _legendre_table(resolution.knots, resolution.harmonics)
    rest = CubicSpline(knots, legendre @ series.real + 1j * (legendre @ series.imag))
    return lambda chord: s * chord / 2 + rest(np.sqrt(chord))


def k_ratios(z: complex, count: int) -> Field:
    """k_(n+1)(z) / k_n(z) for n < count, by forward recurrence."""
    ratios = [1 + 1 / z]
    for n in range(1, count):
        ratios.append(1 / ratios[-1] + (2 * n + 1) / z)
    return np.array(ratios)


def i_ratios(z: complex, count: int) -> Field:
    """i_(n+1)(z) / i_n(z) for n < count, by backward recurrence."""
    ratios = [0j]
    for n in reversed(range(count + RUN_UP)):
        ratios.append(1 / ((2 * n + 3) / z + ratios[-1]))
    return np.array(ratios[::-1][:count])


@lru_cache(maxsize=2)
def _legendre_table(knots: int, harmonics: int) -> tuple[Real, Real]:
    """Even steps in √μ, and P_n(1 − μ²/2) at them."""
    roots = np.linspace(0, sqrt(2), knots)
    return roots, legvander(1 - roots**4 / 2, harmonics - 1)
