"""Arrays of centres, sizes, angles and points, whose columns go by position."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _tables
from ._errors import InputError, refusals, warn
from ._labels import headings_of
from ._loading import native
from ._pairing import check_order, row_labels
from ._settings import Floats, angle_unit, floats, is_single, ordered, split_unit

# An array, or an array and its unit.
Lengths: TypeAlias = ArrayLike | tuple[ArrayLike, str]

_SIZES = ("radius", "diameter", "area", "major", "minor", "width", "height")


def of_arrays(centres: Lengths, axes: int, settings: dict[str, object]) -> native.Pores:
    """The pores at some centres of two or three `axes`. Settings for each pore become columns."""
    positions, unit = split_unit(centres)
    values, columns = [_centres(positions, axes)], _tables.header("centres", "xyz"[:axes], unit)
    settings, count = dict(settings), len(values[0])

    def take(name: str) -> tuple[object, str]:
        numbers, own_unit = split_unit(settings.pop(name))
        check_order(name, numbers, row_labels(positions))
        return numbers, own_unit

    def size_unit(name: str, own: str) -> str:
        if unit and own and settings["scale"] is not None:
            raise InputError(
                f"`scale` would stretch `{name}` too, although that has its own unit. "
                "Scale the centres yourself, or give their unit in `scale` alone"
            )
        return own or unit

    if (settings["radius"] is None) == (settings.get("semi_axes") is None):
        raise InputError("give the pores' size, as `radius` or, on a plane, as `semi_axes`")
    if settings["radius"] is None:
        if settings["aspect"] is not None:
            raise InputError("`aspect` goes with `radius`, and `semi_axes` have their own")
        sizes, own = _with_one_unit(*take("semi_axes"))
        values.append(_semi_axes(sizes, count))
        names = ["semi_major", "semi_minor"]
        columns += _tables.header("semi_axes", names, size_unit("semi_axes", own))
        rotation = settings["rotation"]
        settings |= {"shape": "ellipse", "rotation": 0 if rotation is None else rotation}
    elif settings.get("rotation") is not None and settings["aspect"] is None:
        raise InputError("`rotation` turns ellipses. Give `semi_axes`, or an `aspect`")
    elif not is_single(settings["radius"]):
        sizes, own = take("radius")
        _check_size_name(sizes)
        columns += _tables.header("radius", ["radius"], size_unit("radius", own))
        values.append(_one_each("radius", sizes, count))
    if settings.get("rotation") is not None and not is_single(settings["rotation"]):
        angles, own = take("rotation")
        values.append(_one_each("rotation", angles, count))
        _check_angle_name(angles)
        columns.append(f"rotation [{own or angle_unit(values[-1])}]")
        settings["orientation"] = "x-to-y"
    reading = _tables.reading(**settings)
    with refusals():
        return reading.read(native.Table.of_array(_tables.ARRAYS, columns, np.column_stack(values)))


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


def _one_each(name: str, given: object, count: int) -> Floats:
    values = floats(name, given)
    if values.shape != (count,):
        raise InputError(
            f"`{name}` has the shape {values.shape}, for {count} centres. "
            "Give one value for each, or one for all"
        )
    _tables.require_finite(name, values)
    return values


def _with_one_unit(pair: object, unit: str) -> tuple[object, str]:
    """Two texts such as "5um" as metres."""
    match pair:
        case (str(first), str(second)) if first[-1:].isalpha() and second[-1:].isalpha():
            metres = [native.metres(first), native.metres(second)]
            if None not in metres:
                return metres, "m"
    return pair, unit


def _semi_axes(sizes: object, count: int) -> Floats:
    values = floats("semi_axes", sizes)
    if values.shape not in ((2,), (count, 2)):
        raise InputError(
            f"`semi_axes` has the shape {values.shape}, for {count} centres. "
            "Give a row of two for each, or one pair for all"
        )
    _tables.require_finite("semi_axes", np.atleast_2d(values))
    for label, heading in headings_of(sizes):
        if heading.role in _SIZES[1:]:
            warn(
                f"`semi_axes` has the label {label!r}, but its values were taken for half axes. "
                "If they are, confirm with its `to_numpy()`; if not, halve them, or use `read`"
            )
            break
    return np.broadcast_to(values, (count, 2))


def _check_angle_name(angles: object) -> None:
    name = getattr(angles, "name", None)
    if isinstance(name, str) and name != "rotation":
        warn(
            f"`rotation` has the name {name!r}, and was taken from +x towards +y, though programs "
            "differ in that. Confirm with its `to_numpy()`, or use `read` with an `orientation`"
        )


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
