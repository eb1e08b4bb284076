"""The impedance of a cylinder of unit radius, with a reflecting wall and a reactive floor.

On J_j(kr) trig(jt), with J_j′(k) = 0, it is (tanh kL + k/K) / (k + k² tanh(kL)/K) for depth L
and reactivity K; on the constant it is L + 1/K. The sum over k converges only as k^(−4/3), so it
is taken as the half-space's operator, plus a contour integral, plus the floor's correction.
"""

from math import gamma, pi

import numpy as np
from scipy.special import ive, jnp_zeros, jv, kve

from .arrays import Real
from .jacobi import Family

# The trapezoidal rule in ln t. Below the range the integrand is constant to e^(−18); above, its
# tail, t^(−4/3), is below rounding error. The step was found by trial.
LOG_RANGE = (-9.0, 32.0)
LOG_STEP = 0.05
# Above this, scipy's Bessel functions lose digits, and three terms of Hankel's series lose none.
ASYMPTOTIC_ABOVE = 1e8
# The floor's correction falls as exp(−2kL), and the roots are π apart: after 7/L it is e^(−44).
ROOTS_TIMES_DEPTH = 7
SPARE_ROOTS = 10
# Lengths of the partial sums that Richardson's extrapolation uses. Found by trial.
PARTIAL_SUMS = np.array([512, 1024, 2048, 4096])


def impedance(family: Family, depth: float, reactivity: float) -> Real:
    """The cylinder's Neumann-to-Dirichlet map, between the densities of `family`."""
    k = jnp_zeros(family.order, int(ROOTS_TIMES_DEPTH / depth) + SPARE_ROOTS)
    weights = (_floor_factor(k, depth, reactivity) - 1) / (k * _square_norm(family.order, k))
    transforms = family.transforms(k)
    matrix: Real = family.half_space() + _wall(family) + (transforms * weights) @ transforms.T
    if family.order == 0:
        matrix[0, 0] = _monopole_entry(family.exponent, depth, reactivity)
    return matrix


def _floor_factor(k: Real, depth: float, reactivity: float) -> Real:
    """The impedance, over the 1/k of an endless cylinder."""
    tanh = np.tanh(k * depth)
    factor: Real = (tanh + k / reactivity) / (1 + k * tanh / reactivity)
    return factor


def _square_norm(order: int, k: Real) -> Real:
    """∫ J_j(kr)² r dr, at the roots of J_j′."""
    return (1 - (order / k) ** 2) * jv(order, k) ** 2 / 2


def _wall(family: Family) -> Real:
    """An endless cylinder less the half-space: −(2/π) ∫ f_m f_n K_j′(t) / I_j′(t) dt.

    Here f_n(t) = (−1)^n I_(j+2n+ν+1)(t) / t^(ν+1) is a transform on the imaginary axis.
    """
    t = np.exp(np.arange(*LOG_RANGE, LOG_STEP))
    weights = t * LOG_STEP
    weights[0] /= -np.expm1(-LOG_STEP)  # The geometric series of the nodes below the first.
    signs = (-1.0) ** np.arange(family.count)[:, None]
    transforms = signs * _scaled_i(family.bessel_orders, t) / t ** (family.exponent + 1)
    neighbours = abs(family.order + np.array([-1.0, 1.0]))
    ratio = _scaled_k(neighbours, t).sum(axis=0) / _scaled_i(neighbours, t).sum(axis=0)
    matrix: Real = 2 / pi * (transforms * ratio * weights) @ transforms.T
    return matrix


def _monopole_entry(exponent: float, depth: float, reactivity: float) -> float:
    """The entry whose contour integral diverges, summed directly and extrapolated."""
    k = jnp_zeros(0, int(PARTIAL_SUMS[-1]))
    transform = Family(0, exponent, 1).transforms(k)[0]
    terms = transform**2 * _floor_factor(k, depth, reactivity) / (k * _square_norm(0, k))
    powers = np.concatenate([[0], 2 * exponent + 2 + np.arange(len(PARTIAL_SUMS) - 1)])
    tails = (PARTIAL_SUMS[0] / PARTIAL_SUMS[:, None]) ** powers
    series = np.linalg.solve(tails, np.cumsum(terms)[PARTIAL_SUMS - 1])[0]
    transform_at_zero = 1 / (gamma(exponent + 2) * 2 ** (exponent + 1))
    return float(series + 2 * transform_at_zero**2 * (depth + 1 / reactivity))


def _scaled_i(orders: Real, t: Real) -> Real:
    """exp(−t) I(t), an order to a row."""
    direct = ive(orders[:, None], np.minimum(t, ASYMPTOTIC_ABOVE))
    return np.where(t < ASYMPTOTIC_ABOVE, direct, _hankel_series(orders, -t) / np.sqrt(2 * pi * t))


def _scaled_k(orders: Real, t: Real) -> Real:
    """exp(t) K(t), an order to a row."""
    direct = kve(orders[:, None], np.minimum(t, ASYMPTOTIC_ABOVE))
    return np.where(t < ASYMPTOTIC_ABOVE, direct, _hankel_series(orders, t) * np.sqrt(pi / (2 * t)))


def _hankel_series(orders: Real, t: Real) -> Real:
    square = 4 * orders[:, None] ** 2
    return 1 + (square - 1) / (8 * t) + (square - 1) * (square - 9) / (128 * t**2)
