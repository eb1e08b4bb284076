"""The reflecting surfaces: their steady kernels, and polar coordinates on a pore."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .arrays import Real

# Added to the interior Neumann function, this makes its mean over the ball zero.
INTERIOR_OFFSET = -9 / 10
# A neighbour's rim is taken to be at most this angle away, short of π, where tan(θ/2) is infinite.
FARTHEST_ANGLE = 3.1


@dataclass(frozen=True)
class Surface:
    """`kernel` is 2π times the Neumann function of two points of the surface a chord μ apart."""

    kernel: Callable[[Real], Real]
    curved: bool

    def points(self, centre: Real, chord: Real, angle: Real) -> Real:
        """Points at these chords and azimuths from `centre`. Area is chord d(chord) d(angle)."""
        cos, sin = np.cos(angle), np.sin(angle)
        if not self.curved:
            return np.asarray(centre + np.stack([chord * cos, chord * sin, 0 * chord], axis=1))
        first = np.cross(centre, np.eye(3)[np.argmin(abs(centre))])
        first /= np.linalg.norm(first)
        frame = np.array([first, np.cross(centre, first), centre])
        ring = chord * np.sqrt(1 - chord**2 / 4)
        return np.asarray(np.stack([ring * cos, ring * sin, 1 - chord**2 / 2], axis=1) @ frame)

    def separation(self, distance: float, radius: float, other_radius: float) -> float:
        """From a pore's centre to another's rim, in its radii; stereographically on a sphere."""
        if not self.curved:
            return (distance - other_radius) / radius
        between, own, other = 2 * np.arcsin(np.minimum([distance, radius, other_radius], 2) / 2)
        return float(np.tan(min(between - other, FARTHEST_ANGLE) / 2) / np.tan(own / 2))


def _plane(chord: Real) -> Real:
    return 1 / chord


def _exterior(chord: Real) -> Real:
    return 1 / chord + 0.5 * np.log(chord / (2 + chord))


def _interior(chord: Real) -> Real:
    return 1 / chord - 0.5 * np.log(chord * (2 + chord) / 4) + INTERIOR_OFFSET


PLANE = Surface(_plane, curved=False)
EXTERIOR = Surface(_exterior, curved=True)
INTERIOR = Surface(_interior, curved=True)
