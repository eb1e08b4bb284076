"""Pores give their lengths in metres, but a bare length is read in their table's unit.

These checks refuse a bare length that makes sense only if it was meant in the other of the two.
"""

import numpy as np

from ._errors import InputError
from ._settings import Floats, floats, split_unit

# A length below this share of a radius, or of the table's extent, is seldom meant.
_TINY = 0.01
# Nor is a radius below this share of the pores' spacing, or below an atom's, in metres.
_TINY_RADIUS, _ATOM = 1e-4, 1e-10
# Nor a length of so many radii, or extents.
_HUGE = 1e3


def _largest(name: str, value: object) -> float:
    """The size of the largest bare length in a value, or 0 if it has none."""
    if value is None or split_unit(value)[1]:
        return 0.0
    try:
        sizes = np.abs(floats(name, value))
    except InputError:
        # Texts are the reader's to judge.
        return 0.0
    return float(sizes.max(initial=0, where=np.isfinite(sizes)))


def _like_metres(name: str, unit: float, example: str) -> InputError:
    return InputError(
        f"`{name}` looks like metres, but a bare length is in the table's unit of {unit:g} m. "
        f"Give its unit, as in `{name}={example}`"
    )


def refuse_metres(name: str, value: object, unit: float, scale: float) -> None:
    """Refuse a length that is tiny in the table's `unit`, and is nearer to `scale` in metres."""
    in_metres = _largest(name, value) / scale
    as_read = in_metres * unit
    if as_read < min(_TINY, in_metres) and as_read * in_metres < 1:
        raise _like_metres(name, unit, '"z=5um"' if name == "slice" else '(values, "m")')


def refuse_radius_in_metres(radius: object, unit: float, centres: Floats) -> None:
    """Refuse a radius that is tiny in the table's `unit`, and would fit between the centres."""
    size = _largest("radius", radius)
    spacing = np.ptp(centres, axis=0).max() / np.sqrt(len(centres))
    is_lost = size * unit < _TINY_RADIUS * spacing and size < spacing
    if size > 0 and unit < 1 and (is_lost or size * unit < _ATOM):
        raise _like_metres("radius", unit, '(values, "m")')


def refuse_other_than_metres(name: str, value: object, scale: float) -> None:
    """For generated pores, whose unit is the metre: refuse a length that is huge beside `scale`."""
    if _largest(name, value) > _HUGE * scale:
        raise InputError(
            f"`{name}` has no unit, so for a layout it is in metres, which is far too long. "
            f'Give its unit, as in `{name}=(values, "um")`'
        )
