"""Files, data frames and arrays as tables for the one reader."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, Protocol, TypeAlias

import numpy as np

from ._errors import InputError, refusals, warn
from ._labels import is_numbered, names_of
from ._loading import native
from ._settings import Floats, given, refuse_foreign_units

# What messages call the tables that are no files.
ARRAYS, FRAME, LAYOUT, POINTS = "<arrays>", "<frame>", "<layout>", "<points>"


class Frame(Protocol):
    """Columns by their names, as pandas, polars, a dict or a structured array holds them."""

    def __getitem__(self, name: Any, /) -> Any: ...


Source: TypeAlias = str | os.PathLike[str] | Frame


def columns_of(frame: Any) -> dict[Any, list[Any]]:
    """A frame's columns, followed by the named levels of its index."""
    if hasattr(type(frame), "collect"):
        raise InputError("this frame is lazy, and holds no rows yet. Call its `collect` first")
    names = names_of(frame)
    if len(set(names)) < len(names):
        raise InputError("two columns of the frame have one name. Rename or drop one")
    columns = {name: _cells(name, frame[name]) for name in names}
    for level in getattr(getattr(frame, "index", None), "names", []):
        if level is not None and level not in columns:
            columns[level] = frame.index.get_level_values(level).tolist()
    if len({len(cells) for cells in columns.values()}) > 1:
        raise InputError("the frame's columns differ in length. Give each a value for every row")
    return columns


def _cells(name: object, column: Any) -> list[Any]:
    if isinstance(column, str) or np.ndim(column) != 1:
        raise InputError(f"the column {name!r} is not a list. Give it one value for each row")
    refuse_foreign_units(str(name), column)
    listed = getattr(column, "tolist", None) or getattr(column, "to_pylist", None)
    cells = listed() if listed else list(getattr(column, "values", column))
    # Widened, a single-precision 0.7 would fail `where="score>=0.7"`, which it meets in pandas.
    if re.fullmatch(r"(?i)float32|[<>]f4|float\[pyarrow\]", str(getattr(column, "dtype", ""))):
        return [np.float32(cell) if isinstance(cell, float) else cell for cell in cells]
    return cells


def text_of(cell: object) -> str:
    """A cell as a file would hold it, on one line. What is missing is empty."""
    if cell is None or (text := str(cell)) in ("nan", "<NA>", "NaT"):
        return ""
    return text if text.isprintable() else " ".join(text.split())


def _entries(cells: list[Any]) -> Floats | list[float | str]:
    """A column for the native module. A single-precision number keeps the digits that it prints."""
    if set(map(type, cells)) == {float}:
        return np.array(cells, dtype=np.float64)
    return [
        float(str(own)) if isinstance(own, float | np.floating) else text_of(own) for own in cells
    ]


def of_columns(name: str, columns: Mapping[Any, list[Any]]) -> native.Table:
    """The table of a frame's columns. Numbered ones have no headings."""
    headings = [] if is_numbered(columns) else [text_of(label) for label in columns]
    return native.Table.of_columns(name, headings, [_entries(own) for own in columns.values()])


def of_path(path: object) -> native.Table:
    """The table in a file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"a table is a path or a data frame, not {type(path).__name__}. "
            "For arrays of centres, use `Pores.plane` or `Pores.sphere`"
        )
    # To the reader, a bare hyphen is standard input.
    name = os.path.expanduser(os.fsdecode(path))
    return native.Table.of_path("./-" if name == "-" else name)


def reading(**settings: object) -> native.Reading:
    """The settings for reading a table. It warns of lengths such as "1uM" among them."""
    with refusals():
        parsed = native.Reading(given(**settings))
    for slip in parsed.slips():
        warn(slip)
    return parsed


def header(name: str, columns: Iterable[str], unit: str) -> list[str]:
    """The headings of the columns that the array `name` fills."""
    if unit and native.metres(f"1{unit}") is None:
        raise InputError(
            f'`{name}` has the unit "{unit}", which is no length. Use one such as "um"'
        )
    return [f"{column} [{unit}]" if unit else column for column in columns]


def empty_rows(columns: Mapping[Any, list[Any]]) -> list[int]:
    """The rows with no value at all, which in a file would be blank lines."""
    cells = list(columns.values())
    gaps = (row for row, cell in enumerate(cells[0] if cells else []) if not text_of(cell))
    return [row for row in gaps if not any(text_of(column[row]) for column in cells)]


def require_finite(name: str, values: Floats) -> None:
    """Refuse an array with a gap, which the reader would take for a row to leave out."""
    is_finite = np.isfinite(values)
    if not is_finite.all():
        row = np.argwhere(~is_finite)[0][0]
        raise InputError(f"`{name}` is missing or not finite in row {row}. Correct it, or drop it")
