"""Pores from a file or a data frame."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Literal, TypeAlias, overload

import numpy as np

from . import _tables
from ._errors import InputError, refusals, warn
from ._labels import is_frame, is_numbered
from ._loading import native
from ._pairing import row_labels
from ._pores import Overlaps, Pores, announce, check_lengths, keep_labels, wrap
from ._settings import Quantities, Quantity, Shape, given, unit_attribute
from ._tables import FRAME, Source, text_of

Where: TypeAlias = Mapping[str, object] | Sequence[str] | str
Columns: TypeAlias = Mapping[str, str | int] | str
Orientation: TypeAlias = Literal[
    "x-to-y", "imagej", "matlab", "skimage", "cellprofiler", "trackmate", "morpholibj", "opencv"
]

# The bad groups that one message explains.
_MOST_NAMED = 3


@overload
def read(
    table: Source,
    *,
    group_by: None = None,
    where: Where | None = None,
    columns: Columns | None = None,
    radius: Quantity | None = None,
    scale: Quantities | None = None,
    surface: Literal["plane", "sphere"] | None = None,
    sphere_radius: Quantity | None = None,
    sphere_centre: Quantities | None = None,
    cell: Quantities | None = None,
    overlaps: Overlaps | None = None,
    angles: Literal["degrees", "radians"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sheet: str | None = None,
    sets: str | int | None = None,
    strict: bool = False,
    shape: Shape | None = None,
    orientation: Orientation | None = None,
    aspect: float | None = None,
    rotation: Quantity | None = None,
) -> Pores: ...
@overload
def read(
    table: Source,
    *,
    group_by: str | Sequence[str],
    bad_groups: Literal["error", "warn"] = "error",
    where: Where | None = None,
    columns: Columns | None = None,
    radius: Quantity | None = None,
    scale: Quantities | None = None,
    surface: Literal["plane", "sphere"] | None = None,
    sphere_radius: Quantity | None = None,
    sphere_centre: Quantities | None = None,
    cell: Quantities | None = None,
    overlaps: Overlaps | None = None,
    angles: Literal["degrees", "radians"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sheet: str | None = None,
    sets: str | int | None = None,
    strict: bool = False,
    shape: Shape | None = None,
    orientation: Orientation | None = None,
    aspect: float | None = None,
    rotation: Quantity | None = None,
) -> dict[Any, Pores]: ...
def read(
    table: Source,
    *,
    group_by: str | Sequence[str] | None = None,
    bad_groups: Literal["error", "warn"] = "error",
    where: Where | None = None,
    columns: Columns | None = None,
    radius: Quantity | None = None,
    scale: Quantities | None = None,
    surface: Literal["plane", "sphere"] | None = None,
    sphere_radius: Quantity | None = None,
    sphere_centre: Quantities | None = None,
    cell: Quantities | None = None,
    overlaps: Overlaps | None = None,
    angles: Literal["degrees", "radians"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sheet: str | None = None,
    sets: str | int | None = None,
    strict: bool = False,
    shape: Shape | None = None,
    orientation: Orientation | None = None,
    aspect: float | None = None,
    rotation: Quantity | None = None,
) -> Pores | dict[Any, Pores]:
    """The pores of a file or a data frame. The columns, their units and the surface are inferred.

    `where` keeps some rows: a dict of equalities, or texts such as "score>=0.5". `columns` gives
    roles to columns, as in {"x": "XM", "depth": 4}, by label or else by number from 1. `scale` is
    the length of the table's unit, or of each axis's. With `cell`, the pores repeat over a plane.
    With `strict`, a doubt about how the table was read is an error, and no warning.

    `sets` is the column that puts each pore in a named set, for results by set.

    With `shape="ellipse"`, pores keep their two axes, and `orientation` says whose angle the table
    has. `aspect` gives all one ratio of axes, and `rotation` one angle, in radians or as "30deg".

    With `group_by`, it gives a dict from each group's value to its pores; for a list of columns,
    from a tuple of values. A bad group is an error, or is left out with `bad_groups="warn"`.

    >>> table = {"image": [1, 1, 2], "x [um]": [0, 40, 0], "y [um]": [0, 0, 0]}
    >>> read(table, where={"image": 1}, radius="5um")
    <Pores: 2 on a plane, in SI>
    >>> read(table, group_by="image", radius="5um")
    {1: <Pores: 2 on a plane, in SI>, 2: <Pores: 1 on a plane, in SI>}
    """
    if bad_groups not in ("error", "warn"):
        raise InputError(f'`bad_groups` is "error" or "warn", not {bad_groups!r}')
    cells = _tables.columns_of(table) if is_frame(table) else None
    name_of = partial(_column, list(cells or ()))
    index = row_labels(table)

    def checked(read: native.Pores, group: list[str] | None = None) -> Pores:
        pores = wrap(read, has_pixels=scale is not None)
        pores._in_sets = partial(in_sets, group)
        keep_labels(pores, index)
        check_lengths(pores, radius=radius, sphere_centre=sphere_centre)
        return pores

    settings: dict[str, object] = dict(
        columns=_roles(columns, name_of),
        radius=radius,
        scale=scale,
        surface=surface,
        sphere_radius=sphere_radius,
        sphere_centre=sphere_centre,
        cell=cell,
        overlaps=overlaps,
        angles=angles,
        decimal=decimal,
        sheet=sheet,
        where=_conditions(where, name_of),
        strict=strict,
        shape=shape,
        orientation=orientation,
        aspect=aspect,
        rotation=rotation,
    )
    reading = _tables.reading(**settings, sets=None if sets is None else name_of(sets))

    def in_sets(group: list[str] | None, column: object) -> native.Pores:
        """The table is read again, for a column of sets that is named later."""
        again = native.Reading(given(**settings, sets=name_of(column)))
        if group is None:
            return again.read(source)
        for labels, pores, problem in again.read_groups(source, keys)[1]:
            if labels == group and pores is None:
                raise InputError(problem)
            if labels == group and pores is not None:
                return pores
        raise InputError("the table has changed since these pores were read. Read it again")

    doubts = [] if cells is None else [unit_attribute("table", table)]
    if empty := _tables.empty_rows(cells or {}):
        doubts.append(f"left out {len(empty)} of the frame's rows as empty, from row {empty[0]}")
    for doubt in filter(None, doubts):
        if strict:
            raise InputError(f"{doubt}. `strict` makes that an error")
        warn(doubt)
    with refusals():
        source = _tables.of_path(table) if cells is None else _tables.of_columns(FRAME, cells)
        if group_by is None:
            return announce(checked(reading.read(source)))
        keys = [name_of(key) for key in _labels("group_by", group_by)]
        names, groups = reading.read_groups(source, keys)

    values = [
        _values([labels[place] for labels, _, _ in groups], (cells or {}).get(name))
        for place, name in enumerate(names)
    ]
    found, problems = {}, []
    for labels, pores, problem in groups:
        key = tuple(value(label) for value, label in zip(values, labels, strict=True))
        group = key[0] if isinstance(group_by, str | int) else key
        if pores is None:
            problems.append(f"group {group!r}: {problem}")
        else:
            found[group] = checked(pores, labels)
    _report(found, problems, leave_out=bad_groups == "warn")
    return found


def _listed(value: object) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _labels(name: str, value: object) -> list[Any]:
    """Names of columns, or conditions on them, and never a column's own values."""
    if hasattr(value, "iloc") or getattr(getattr(value, "dtype", None), "kind", "") in tuple("bf"):
        raise InputError(
            f"`{name}` names columns, and takes no values for the rows. "
            "Add them to the frame as a column, or filter the frame first"
        )
    return _listed(value)


def _column(labels: list[Any], column: object) -> str:
    """What the reader calls a column. In a frame whose labels are numbers, a number is a label."""
    if isinstance(column, str) or not labels or not is_numbered(labels):
        return str(column)
    if column not in labels:
        raise InputError(f"the frame has no column {column}. Its columns are {labels}")
    return str(labels.index(column) + 1)


def _roles(columns: Columns | None, name_of: Callable[[object], str]) -> str | None:
    if isinstance(columns, Mapping):
        return ",".join(f"{role}={name_of(column)}" for role, column in columns.items()) or None
    return columns


def _conditions(where: Where | None, name_of: Callable[[object], str]) -> list[str]:
    if not isinstance(where, Mapping):
        return [] if where is None else [str(condition) for condition in _labels("where", where)]
    choices = {name: _listed(values) for name, values in where.items()}
    for name, values in choices.items():
        if not values:
            raise InputError(f"`where` allows no value of {name!r}, and so keeps no row")
    return [f"{name_of(name)}={text_of(value)}" for name in choices for value in choices[name]]


def _values(labels: list[str], cells: list[Any] | None) -> Callable[[str], Any]:
    """From a group's label to its value: the frame's own, or a number if all labels are numbers."""
    if cells is not None:
        known = {_label(text_of(cell)): cell for cell in cells}
        numbers = {
            float(str(cell)): cell for cell in cells if isinstance(cell, float | np.floating)
        }
        return lambda label: known.get(label, numbers.get(_number(label), label))
    if all(re.fullmatch(r"0|-?[1-9]\d*", label) for label in labels):
        return int
    if all(re.fullmatch(r"-?(0|[1-9]\d{0,7})(\.\d{0,6}[1-9])?", label) for label in labels):
        return float
    return str


def _label(text: str) -> str:
    """The reader drops the decimals of a whole number."""
    return re.sub(r"^(\d+)\.00?$", r"\1", text.strip())


def _number(label: str) -> float:
    try:
        return float(label)
    except ValueError:
        return np.nan


def _report(found: Mapping[Any, Pores], problems: list[str], *, leave_out: bool) -> None:
    if problems and not (leave_out and found):
        count = f"{len(problems)} of {len(problems) + len(found)} groups cannot be read"
        way_out = '. `bad_groups="warn"` leaves them out' if found else ""
        raise InputError("\n".join([count + way_out, *problems[:_MOST_NAMED]]))
    for problem in problems:
        warn(f"left out {problem}")
    # A warning about the whole table is given once.
    groups: dict[str, list[Any]] = {}
    for group, pores in found.items():
        for warning in pores.warnings:
            groups.setdefault(warning, []).append(group)
    for warning, (first, *others) in groups.items():
        whose = f"{1 + len(others)} groups" if others else f"group {first!r}"
        warn(f"{whose}: {warning}")
