"""Inversion of the Laplace transform, on Talbot's contour."""

from collections.abc import Callable
from math import pi

import numpy as np

from .arrays import Field, Real

# Weideman's parameters for s = (N/t) (SHIFT + SCALE θ cot(SQUEEZE θ) + i HEIGHT θ), |θ| < π.
# With them, the midpoint rule of N nodes errs by about 3.89^(−N).
SHIFT, SCALE, SQUEEZE, HEIGHT = -0.6122, 0.5017, 0.6407, 0.2645


def step_response(transfer: Callable[[complex], Field], time: float, nodes: int) -> Real:
    """The inverse transform of transfer(s)/s. It is real, so half of an even number of nodes do."""
    theta = (np.arange(nodes // 2) + 0.5) * 2 * pi / nodes
    cot = 1 / np.tan(SQUEEZE * theta)
    s = nodes / time * (SHIFT + SCALE * theta * cot + 1j * HEIGHT * theta)
    slope = nodes / time * (SCALE * (cot - SQUEEZE * theta * (1 + cot**2)) + 1j * HEIGHT)
    weights = 2 / nodes * np.exp(s * time) * slope / s
    response: Real = (weights @ np.array([transfer(complex(node)) for node in s])).imag
    return response
