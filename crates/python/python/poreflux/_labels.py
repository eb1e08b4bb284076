"""What the labels of a frame or a series say about numbers that otherwise go by position."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._loading import native


def is_frame(value: object) -> bool:
    """Whether a value has named columns."""
    names = getattr(getattr(value, "dtype", None), "names", None)
    return isinstance(value, Mapping) or hasattr(value, "columns") or names is not None


def names_of(frame: Any) -> list[Any]:
    """The labels of a frame's columns."""
    if isinstance(frame, Mapping):
        return list(frame)
    # Arrow's `columns` are the values.
    for labels in ("column_names", "columns"):
        if hasattr(type(frame), labels):
            return list(getattr(frame, labels))
    return list(frame.columns if hasattr(frame, "columns") else frame.dtype.names)


def is_numbered(labels: Iterable[object]) -> bool:
    """Whether a frame's columns have numbers for labels."""
    return all(str(label).isdigit() for label in labels)


def _text(label: object) -> str:
    """A label of two levels is read as a name and its unit."""
    match label:
        case (name, unit) if unit != "":
            return f"{name} [{unit}]"
        case (name, *_):
            return str(name)
    return str(label)


def last_labels(value: Any) -> list[str]:
    """The labels along an array's last axis, where it may hold x, y and z."""
    labels: Any = getattr(value, "_fields", [])
    if is_frame(value):
        labels = names_of(value)
    elif hasattr(value, "iloc"):
        labels = value.index
    elif getattr(value, "dims", None) and value.dims[-1] in getattr(value, "indexes", ()):
        labels = value.indexes[value.dims[-1]]
    return [_text(label) for label in labels] if len(labels) <= 3 else []


def in_order(value: Any) -> Any:
    """Points whose labels each name an axis, as an array in the order x, y, z. Others stay."""
    if type(value) in (list, tuple) and value and last_labels(value[0]):
        return [in_order(point) for point in value]
    labels = last_labels(value)
    axes = [heading.axis for heading in native.headings(labels)] if labels else []
    if not axes or set(axes) != set(range(len(axes))) or axes == list(range(len(axes))):
        return value
    if isinstance(value, Mapping) or getattr(getattr(value, "dtype", None), "names", None):
        # These are no arrays of numbers, and are refused as such.
        return value
    values = np.array(value, dtype=object) if isinstance(value, tuple) else np.asarray(value)
    return values[..., [axes.index(axis) for axis in range(len(axes))]]


def headings_of(value: Any, *, with_name: bool = True) -> list[tuple[str, native.Heading]]:
    """A value's labels, and a series' own name, each with what it says."""
    name = getattr(value, "name", None) if with_name else None
    texts = last_labels(value) + ([] if name is None else [_text(name)])
    return list(zip(texts, native.headings(texts), strict=True)) if texts else []


def stated_units(value: Any) -> list[tuple[str, float]]:
    """The labels that state a unit of length, each with that unit in metres."""
    return [(text, own.metres) for text, own in headings_of(value) if own.metres is not None]
