"""Arrays of centres, radii and points, whose columns go by position."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _tables
from ._errors import InputError, refusals, warn
from ._labels import headings_of
from ._loading import native
from ._pairing import check_order, row_labels
from ._settings import Floats, Quantities, floats, is_single, ordered, split_unit

# An array, or an array and its unit.
Lengths: TypeAlias = ArrayLike | tuple[ArrayLike, str]

_SIZES = ("radius", "diameter", "area", "major", "minor", "width", "height")


def of_arrays(
    centres: Lengths, radius: Quantities, axes: int, settings: dict[str, object]
) -> native.Pores:
    """The pores at some centres of two or three `axes`."""
    positions, unit = split_unit(centres)
    values, columns = _centres(positions, axes), _tables.header("centres", "xyz"[:axes], unit)
    if is_single(radius):
        settings = settings | {"radius": radius}
    else:
        sizes, size_unit = split_unit(radius)
        check_order("radius", sizes, row_labels(positions))
        _check_size_name(sizes)
        if unit and size_unit and settings["scale"] is not None:
            raise InputError(
                "`scale` would stretch `radius` too, although that has its own unit. "
                "Scale the centres yourself, or give their unit in `scale` alone"
            )
        values = np.column_stack([values, _radii(sizes, len(values))])
        columns += _tables.header("radius", ["radius"], size_unit or unit)
    reading = _tables.reading(**settings)
    with refusals():
        return reading.read(native.Table.of_array(_tables.ARRAYS, columns, values))


def _coordinates(name: str, points: object) -> Floats:
    for label, heading in headings_of(points, with_name=False):
        if heading.role in _SIZES[:3]:
            raise InputError(f"`{name}` has the column {label!r}. For such a table, use `read`")
        if heading.role is not None and heading.axis is None:
            warn(
                f"`{name}` has the column {label!r}, which was taken for a coordinate. For such a "
                "table, use `read`; or confirm with its `to_numpy()`"
            )
    return floats(name, ordered(name, points))


def _centres(centres: object, axes: int) -> Floats:
    values = np.atleast_2d(_coordinates("centres", centres))
    if values.size == 0:
        raise InputError("`centres` is empty. Give at least one pore")
    if axes == 2 and values.shape[1:] == (3,) and not values[:, 2].any():
        values = values[:, :2]
    if values.shape[1:] != (axes,):
        row = "x and y, and any z must be 0" if axes == 2 else "x, y and z"
        raise InputError(
            f"`centres` has the shape {values.shape}, but needs a row for each pore, of {row}. "
            "For a table with further columns, use `read`"
        )
    _tables.require_finite("centres", values)
    return values


def _radii(sizes: object, count: int) -> Floats:
    radii = floats("radius", sizes)
    if radii.shape != (count,):
        raise InputError(
            f"`radius` has the shape {radii.shape}, for {count} centres. "
            "Give one value for each, or one for all"
        )
    _tables.require_finite("radius", radii)
    return radii


def _check_size_name(sizes: object) -> None:
    """A name outlives arithmetic on its values, so it is no more than a sign."""
    for label, heading in headings_of(sizes):
        if heading.role in _SIZES and heading.role != "radius":
            warn(
                f"`radius` has the name {label!r}, but its values were taken for radii. If they "
                'are, confirm with its `rename("radius")`; if not, convert them, or use `read`'
            )


def of_points(at: object) -> tuple[native.Table, tuple[int, ...]]:
    """The table of an array of points, and the shape of their results."""
    numbers, unit = split_unit(at)
    if isinstance(numbers, list | tuple) and any(getattr(p, "ndim", 0) > 1 for p in numbers):
        raise InputError("`at` is a list of grids. Join x, y and z with `np.stack(grids, axis=-1)`")
    values = _coordinates("at", numbers)
    if values.shape[-1:] != (3,) or values.size == 0:
        raise InputError(f"`at` has the shape {values.shape}, but needs x, y and z for each point")
    rows = values.reshape(-1, 3)
    _tables.require_finite("at", rows)
    headings = _tables.header("at", "xyz", unit)
    return native.Table.of_array(_tables.POINTS, headings, rows), values.shape[:-1]
