"""The potential of a unit point source on a reflecting surface, as a right-hand side."""

import cmath
from math import ceil, log, pi

import numpy as np
from numpy.polynomial.legendre import legval

from .arrays import Field, Real
from .decay import k_ratios
from .pairs import rule_for
from .problem import Layout, Resolution, Unsupported
from .surfaces import EXTERIOR, INTERIOR

# A source must be this many radii from each pore's centre.
LEAST_DISTANCE = 2
# Every pore takes the rule for a singularity at this many radii. That is nearer than any source,
# which leaves room for curvature and for the factor exp(−zμ).
SEPARATION = 1.5


def moments(layout: Layout, source: Real, s: complex, resolution: Resolution) -> Field:
    """The potential at the decay rate s, tested with the modes of each pore."""
    if layout.surface == INTERIOR or layout.cell is not None:
        raise Unsupported("a source is solved only above a plane or outside a sphere")
    if not (np.linalg.norm(source) > 1 if layout.surface == EXTERIOR else source[2] > 0):
        raise Unsupported("the source must be above the surface")
    rule, rows = rule_for(SEPARATION, resolution), []
    for centre, pore in zip(layout.centres, layout.pores, strict=True):
        if np.linalg.norm(source - centre) < LEAST_DISTANCE * pore.radius:
            raise Unsupported(f"the source is within {LEAST_DISTANCE} radii of a pore's centre")
        points = rule.points(layout.surface, centre, pore.radius)
        if layout.surface == EXTERIOR:
            rows.append(rule.moments @ _outside_sphere(points, source, s, resolution.digits))
        else:
            rows.append(rule.moments @ _above_plane(points, source, s))
    return np.concatenate(rows)


def _above_plane(points: Real, source: Real, s: complex) -> Field:
    """The source and its image: exp(−zμ) / 2πμ."""
    distance: Real = np.linalg.norm(points - source, axis=1)
    return (np.exp(-cmath.sqrt(s) * distance) if s else 1) / (2 * pi * distance)


def _outside_sphere(points: Real, source: Real, s: complex, digits: float) -> Field:
    """Kelvin's image and a line of sinks; with decay, −Σ (2n + 1) k_n(zρ) P_n / (4πz k_n′(z))."""
    rho = float(np.linalg.norm(source))
    if not s:
        distance: Real = np.linalg.norm(points - source, axis=1)
        line = np.log((rho + distance + 1) / (rho + distance - 1))
        return (1 / distance - line / 2) / (2 * pi)
    z = cmath.sqrt(s)
    # The terms fall as ρ^(−n) once n exceeds |z|ρ.
    count = ceil(abs(z) * rho + digits * log(10) / log(rho))
    n, ratios = np.arange(count), k_ratios(z, count)
    steps = np.append(cmath.exp(-z * (rho - 1)) / rho, (k_ratios(z * rho, count) / ratios)[:-1])
    series = (2 * n + 1) / (4 * pi) * np.cumprod(steps) / (z * ratios - n)
    return np.asarray(legval(points @ source / rho, series))
