"""Measured records: the times, waveforms and data that come as tables."""

import os
from typing import Any, TypeAlias

from . import _tables
from ._errors import InputError
from ._labels import is_frame
from ._loading import native
from ._settings import floats, split_unit

# A path, perhaps with its columns as in "step.csv:time=1", or a frame.
Record: TypeAlias = _tables.Source


def is_record(times: object) -> bool:
    """Whether `times` is a table, and not the times themselves."""
    if isinstance(times, str):
        return native.magnitude(times) is None and native.names_a_file(os.path.expanduser(times))
    return isinstance(times, os.PathLike | dict)


def _table(name: str, value: object) -> str | native.Table:
    if isinstance(value, str) and value != "-":
        return os.path.expanduser(value)
    if isinstance(value, str | os.PathLike):
        return _tables.of_path(value)
    if name == "waveform" and isinstance(value, tuple) and len(value) == 2:
        parts = zip(("time", "potential"), map(split_unit, value), strict=True)
        value = {
            f"{role} [{unit}]" if unit else role: floats(name, numbers)
            for role, (numbers, unit) in parts
        }
    if not is_frame(value):
        raise InputError(
            f"`{name}` is a path or a frame, not {type(value).__name__}. For arrays, give a dict "
            'whose keys have their units, as in {"time [s]": t, "potential [V]": e}'
        )
    return _tables.of_columns(f"<{name}>", _tables.columns_of(value))


def take_records(settings: dict[str, Any]) -> dict[str, str | native.Table]:
    """Take the tables out of some settings."""
    names = ["waveform", "data", *(["times"] if is_record(settings.get("times")) else [])]
    values = {name: settings.pop(name, None) for name in names}
    return {name: _table(name, value) for name, value in values.items() if value is not None}
