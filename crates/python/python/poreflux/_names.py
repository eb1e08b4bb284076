"""What the labels of a frame or a series say about numbers that otherwise go by position."""

import math
import re
from typing import Any

from . import _tables
from ._errors import InputError, warn
from ._loading import native
from ._settings import Floats, floats, split_unit

_SIZES = {"r", "radius", "diameter", "area"}


def _labels(value: Any) -> list[str]:
    """The labels along an array's last axis: a frame's columns, or a series' index."""
    if _tables.is_frame(value):
        return [str(name) for name in _tables.names_of(value)]
    is_point = hasattr(value, "iloc") and len(value) <= 3
    return [str(name) for name in value.index] if is_point else []


def coordinates(name: str, value: Any) -> Floats:
    """Points as an array whose last axis is x, y and z: by name, if each label names its axis."""
    values, labels = floats(name, value), _labels(value)
    for label in labels:
        if (words := set(re.findall("[a-z]+", label.lower()))) and words <= _SIZES:
            raise InputError(f"`{name}` has the column {label!r}. For such a table, use `read`")
    axes = [axis for axis, _ in native.headings(labels)]
    if not labels or set(axes) != set(range(len(axes))):
        return values
    return values[..., [axes.index(axis) for axis in range(len(axes))]]


def in_order(name: str, point: object) -> object:
    """A point whose coordinates have labels, in the order x, y and z. Any other stays as it is."""
    values, unit = split_unit(point)
    if all(axis is None for axis, _ in native.headings(_labels(values))):
        return point
    return (coordinates(name, values), unit) if unit else coordinates(name, values)


def _stated(value: Any) -> list[tuple[str, float]]:
    """The labels that state a unit of length, each with that unit in metres."""
    labels = [*_labels(value), *filter(None, [getattr(value, "name", None)])]
    texts = [str(label) for label in labels]
    units = (metres for _, metres in native.headings(texts))
    return [(text, unit) for text, unit in zip(texts, units, strict=True) if unit is not None]


def refuse_other_units(unit: float | None, **lengths: object) -> None:
    """Refuse bare lengths whose labels state another unit than the table's, or than each other.

    A label outlives arithmetic on its values, so its unit is never applied.
    """
    for name, value in lengths.items():
        for label, own in _stated(value):
            unit = own if unit is None else unit
            if not math.isclose(own, unit):
                raise InputError(
                    f"`{name}` has the label {label!r}, but bare lengths here are in units of "
                    f'{unit:g} m. Give its unit, as in `{name}=(values, "nm")`, or use `read`'
                )


def warn_of_units(**lengths: object) -> None:
    """For pores that have no unit, warn of lengths whose labels state one."""
    for name, value in lengths.items():
        for label, _ in _stated(value)[:1]:
            warn(
                f"`{name}` has the label {label!r}, but the pores have no unit, so it was taken "
                "in that of their centres. `read` converts such columns"
            )
