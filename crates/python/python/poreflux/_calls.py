"""Running a command in the native module, and unpacking what it gives."""

import json
import numbers
from typing import Any, TypeVar

import numpy as np

from ._errors import ConvergenceWarning, InputError, InputWarning, refusals, warn
from ._loading import native
from ._pairing import check_order
from ._picture import Picture
from ._pores import Pores, check_lengths, wrap
from ._progress import Display
from ._results import ByPore, Keys, Result, Transient
from ._settings import flags, from_bytes, is_single, texts
from ._wording import reworded

R = TypeVar("R", bound=Result)
K = TypeVar("K", bound=Keys)

# The command line's limit.
_MOST_THREADS = 4096
# The settings that may hold bare lengths.
_LENGTHS = ("depth", "thickness", "source", "start", "slice", "window")
# The attribute for each column of results by pore or by point.
_ATTRIBUTES = {
    "flux": "pore_flux",
    "share": "share",
    "hit_probability": "hit_probability",
    "capture_probability": "capture_probability",
}


def require_pores(pores: object) -> Pores:
    """The pores, or an error for anything else."""
    if not isinstance(pores, Pores):
        advice = "Call it on each group" if isinstance(pores, dict) else "`read` makes them"
        if isinstance(pores, str) and pores in ("square", "hexagonal"):
            advice = f'For a regular array, give `lattice="{pores}"`'
        raise InputError(f"`pores` must be Pores, not {type(pores).__name__}. {advice}")
    return pores


def run(
    kind: type[R],
    command: str,
    pores: Pores | None,
    settings: dict[str, Any],
    *,
    switches: tuple[str, ...] = (),
    looks: tuple[native.Table | None, bool] = (None, False),
) -> R:
    """The result of a command. `settings` are its keywords, and `looks` what `field` looks at."""
    threads = _threads(settings.pop("threads", None))
    display = Display(settings.pop("progress", None))
    if pores is not None:
        check_lengths(pores, **{name: settings.get(name) for name in _LENGTHS})
        for name in ("reactivity", "depth"):
            check_order(name, settings.get(name), pores._labels)
    each = _for_each_pore("reactivity", settings), _for_each_pore("depth", settings)
    given = None if pores is None else pores._input
    try:
        with refusals(is_solving=True):
            arguments = [*flags(**settings), *switches]
            outcome = native.call(command, arguments, given, each, looks, threads, display)
    finally:
        display.clear()

    result = _unpack(kind, outcome, pores)
    # The pores' own warnings come first, and were given when they were read.
    known = 0 if pores is None else len(pores._key("warnings"))
    for place, warning in list(enumerate(result.warnings))[known:]:
        warn(warning, ConvergenceWarning if place in outcome.shortfalls else InputWarning)
    if isinstance(result, ByPore) and result.transient is not None:
        _check_order(settings["times"])
    return result


def _threads(count: object) -> int:
    """The number of threads, or 0 for one to a core."""
    if count is None:
        return 0
    if not (isinstance(count, numbers.Integral) and 1 <= int(count) <= _MOST_THREADS):
        raise InputError(f"`threads` must be a whole number from 1 to {_MOST_THREADS}")
    return int(count)


def _for_each_pore(name: str, settings: dict[str, Any]) -> list[str] | None:
    """Take a setting out of the flags, if it has a value for each pore."""
    if settings.get(name) is None or is_single(settings[name]):
        return None
    return texts(name, settings.pop(name))


def _check_order(times: object) -> None:
    """Results in time are sorted, and must not be paired with times that are not."""
    given = np.array([native.seconds(time) for time in texts("times", times)], dtype=np.float64)
    if np.any(np.diff(given) <= 0):
        warn("`times` were put in order, each once. The results go with `transient.times`")


def _filled(kind: type[K], keys: dict[str, Any]) -> K:
    filled = kind.__new__(kind)
    for name, value in keys.items():
        is_numbers = isinstance(value, list) and name != "warnings"
        setattr(filled, name, np.array(value, dtype=np.float64) if is_numbers else value)
    return filled


def _unpack(kind: type[R], outcome: native.Outcome, pores: Pores | None) -> R:
    keys = json.loads(outcome.json)
    keys["warnings"] = [reworded(warning) for warning in keys["warnings"]]
    keys["_report"] = outcome.text
    if outcome.figure is not None:
        keys.get("transient", keys)["_figure"] = Picture(outcome.figure.draw)
    if "transient" in keys:
        keys["transient"] = _filled(Transient, keys["transient"])
    columns = {name: from_bytes(values) for name, values in outcome.columns}
    for column, name in _ATTRIBUTES.items():
        if column in columns:
            keys[name] = None if np.isnan(columns[column]).all() else columns[column]
    if outcome.colours is not None and outcome.input is not None:
        title, label, values, keys["_isolation"] = outcome.colours
        keys["_colours"], keys["_columns"] = (title, label, from_bytes(values)), columns
        keys["_pores"] = wrap(outcome.input) if pores is None else pores
    return _filled(kind, keys)
