"""The off-diagonal blocks: a product rule on each of two pores."""

from math import acosh, log, pi

import numpy as np
from scipy.spatial.distance import cdist

from .arrays import Field, Kernel
from .modes import Basis, DiscRule, disc_rule
from .problem import Layout, Resolution, Unsupported

# With more spokes than this, one block takes about a minute.
MOST_SPOKES = 1500
# Rows of the kernel's matrix that are held at once, to bound the memory.
CHUNK = 64


def rule_for(separation: float, resolution: Resolution) -> DiscRule:
    """A rule that resolves a potential which is singular `separation` radii from the centre.

    Its Fourier series in t falls as separation^(−j). In η it is analytic within the Bernstein
    ellipse ln ρ = arccosh(separation), so n rings, which are 2n Gauss points, err by ρ^(−4n).
    """
    if separation <= 1:
        raise Unsupported("two pores touch")
    basis, folds = Basis.at(resolution), resolution.digits * log(10)
    spokes = basis.degree + 2 + int(folds / log(separation))
    if spokes > MOST_SPOKES:
        raise Unsupported("two pores are too close for brute force")
    return disc_rule(basis, basis.top // 2 + 3 + int(folds / (4 * acosh(separation))), spokes)


def block(layout: Layout, i: int, k: int, kernel: Kernel, resolution: Resolution) -> Field:
    """The potentials of the modes of pore k, tested with those of pore i."""
    surface, centres = layout.surface, layout.centres
    distance = float(np.linalg.norm(centres[i] - centres[k]))
    a, b = layout.pores[i].radius, layout.pores[k].radius
    tester = rule_for(surface.separation(distance, a, b), resolution)
    trial = rule_for(surface.separation(distance, b, a), resolution)
    targets, sources = tester.points(surface, centres[i], a), trial.points(surface, centres[k], b)
    potentials = [
        trial.test(kernel(cdist(targets[start : start + CHUNK], sources)))
        for start in range(0, len(targets), CHUNK)
    ]
    return tester.test(np.concatenate(potentials).T).T / (2 * pi)
