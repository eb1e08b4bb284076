"""What a case's `accuracy` measures."""

from math import ceil, floor, inf, log10

import numpy as np

from .quantities import Record, Values

# Values for single pores may be this many times worse than `accuracy`. The Rust tests allow the
# same: a total is stationary in the density, and they are not.
PER_PORE_ALLOWANCE = 100
PER_PORE = {"pore_flux", "share", "hit_probability", "pore_captured_by"}
# Probabilities in time, which can be as small as one likes, are compared absolutely.
ABSOLUTE = {"captured_by", "pore_captured_by", "survival"}
# A stated accuracy is this many times the difference of two resolutions, so that another
# machine's rounding does not fail a file just written.
MARGIN = 2


def distance(values: Values | Record, truth: Values) -> float:
    """The least `accuracy` at which `values` agree with `truth`; infinite if any is missing."""
    errors = []
    for key, exact in truth.items():
        given = np.asarray(values.get(key, np.nan), float)
        if given.shape != np.shape(exact):
            return inf
        error = np.max(abs(given - exact) / (1 if key in ABSOLUTE else abs(exact)))
        errors.append(error / PER_PORE_ALLOWANCE if key in PER_PORE else error)
        if key == "hit_probability":  # No key holds its total.
            errors.append(abs(given.sum() / exact.sum() - 1))
    return float(max(errors)) if np.isfinite(errors).all() else inf


def to_state(difference: float, least: float) -> float:
    """The accuracy to state, rounded up to one digit, when two resolutions differ by so much."""
    bound = MARGIN * difference
    if bound <= least:
        return least
    exponent = floor(log10(bound))
    return float(f"{ceil(bound / 10.0**exponent)}e{exponent}")
