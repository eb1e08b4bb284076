"""Arrays of centres, radii and points, whose columns go by position."""

import re
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _tables
from ._errors import InputError, refusals
from ._loading import native
from ._settings import Floats, Quantities, flags, floats, is_single, split_unit
from ._wording import ARRAYS, POINTS

# An array, or an array and its unit.
Lengths: TypeAlias = ArrayLike | tuple[ArrayLike, str]

_SIZES = {"r", "radius", "diameter", "area"}


def of_arrays(centres: Lengths, radius: Quantities, axes: int, settings: list[str]) -> native.Input:
    """The pores at some centres of two or three `axes`."""
    positions, unit = split_unit(centres)
    values, columns = _centres(positions, axes), _tables.header("centres", "xyz"[:axes], unit)
    if is_single(radius):
        settings = settings + flags(radius=radius)
    else:
        sizes, size_unit = split_unit(radius)
        _refuse_another_order(positions, sizes)
        values = np.column_stack([values, _radii(sizes, len(values))])
        columns += _tables.header("radius", ["radius"], size_unit or unit)
    with refusals():
        table = _tables.of_numbers(ARRAYS, columns, values)
        return native.read(table, [*settings, "--decimal=point"])


def _centres(centres: object, axes: int) -> Floats:
    values = np.atleast_2d(floats("centres", centres))
    if values.size == 0:
        raise InputError("`centres` is empty. Give at least one pore")
    if _tables.is_frame(centres):
        values = values[:, _order_of_axes(_tables.names_of(centres))]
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


def _order_of_axes(names: list[Any]) -> list[int]:
    """The places of x, y and z among a frame's columns, by name if each names its axis."""
    words = [set(re.findall("[a-z]+", str(name).lower())) for name in names]
    for name, own in zip(names, words, strict=True):
        if own and own <= _SIZES:
            raise InputError(f"`centres` has the column {name!r}. For such a table, use `read`")
    axes = ["".join(sorted(own & set("xyz"))) for own in words]
    is_named = sorted(axes) == list("xyz"[: len(axes)])
    return sorted(range(len(axes)), key=axes.__getitem__) if is_named else list(range(len(axes)))


def _radii(sizes: object, count: int) -> Floats:
    radii = floats("radius", sizes)
    if radii.shape != (count,):
        raise InputError(
            f"`radius` has the shape {radii.shape}, for {count} centres. "
            "Give one value for each, or one for all"
        )
    _tables.require_finite("radius", radii)
    return radii


def _refuse_another_order(centres: object, sizes: object) -> None:
    """pandas pairs rows by their labels, and its users expect that."""
    labels: list[Any] = [getattr(rows, "index", None) for rows in (centres, sizes)]
    if not all(hasattr(own, "equals") for own in labels) or labels[0].equals(labels[1]):
        return
    if set(labels[0]) == set(labels[1]):
        raise InputError(
            "`centres` and `radius` have the same rows in different orders. "
            "Take both from one frame"
        )


def of_points(at: object) -> tuple[native.Table, tuple[int, ...]]:
    """The table of an array of points, and the shape of their results."""
    numbers, unit = split_unit(at)
    if isinstance(numbers, list | tuple) and any(getattr(p, "ndim", 0) > 1 for p in numbers):
        raise InputError("`at` is a list of grids. Join x, y and z with `np.stack(grids, axis=-1)`")
    values = floats("at", numbers)
    if values.shape[-1:] != (3,) or values.size == 0:
        raise InputError(f"`at` has the shape {values.shape}, but needs x, y and z for each point")
    rows = values.reshape(-1, 3)
    _tables.require_finite("at", rows)
    return _tables.of_numbers(POINTS, _tables.header("at", "xyz", unit), rows), values.shape[:-1]
