"""Running a command in the native module, and unpacking what it gives."""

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
from ._settings import given, texts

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
    at: native.Table | None = None,
) -> R:
    """The result of a command. `settings` are its keywords, and `at` the points of `field`."""
    threads = _threads(settings.pop("threads", None))
    display = Display(settings.pop("progress", None))
    if pores is not None:
        check_lengths(pores, **{name: settings.get(name) for name in _LENGTHS})
        for name in ("reactivity", "depth"):
            check_order(name, settings.get(name), pores._labels)
    known = None if pores is None else pores._input
    try:
        with refusals(is_solving=True):
            outcome = native.call(command, given(**settings), known, at, threads, display)
    finally:
        display.clear()

    result = _unpack(kind, outcome, pores)
    # The pores' own warnings come first, and were given when they were read.
    for warning, is_shortfall in outcome.warnings()[0 if pores is None else len(pores.warnings) :]:
        warn(warning, ConvergenceWarning if is_shortfall else InputWarning)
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


def _check_order(times: object) -> None:
    """Results in time are sorted, and must not be paired with times that are not."""
    seconds = np.array([native.seconds(time) for time in texts("times", times)], dtype=float)
    if np.any(np.diff(seconds) <= 0):
        warn("`times` were put in order, each once. The results go with `transient.times`")


def _filled(kind: type[K], keys: dict[str, Any]) -> K:
    filled = kind.__new__(kind)
    vars(filled).update(keys)
    return filled


def _unpack(kind: type[R], outcome: native.Outcome, pores: Pores | None) -> R:
    columns = dict(outcome.columns())
    by_row = {name: columns[column] for column, name in _ATTRIBUTES.items() if column in columns}
    keys = {name: value for name, value in outcome.keys().items() if name not in by_row}
    keys["warnings"] = [warning for warning, _ in outcome.warnings()]
    keys["_report"] = outcome.text()
    keys |= {name: None if np.isnan(values).all() else values for name, values in by_row.items()}
    if (curves := outcome.picture_in_time()) is not None:
        keys["transient"] = _filled(
            Transient, keys["transient"] | {"_figure": Picture(curves.draw)}
        )
    picture, solved = outcome.picture(), outcome.pores()
    colours = None if picture is None else picture.colours()
    if colours is not None and solved is not None:
        keys["_colours"], keys["_isolation"], keys["_columns"] = colours[:3], colours[3], columns
        keys["_pores"] = wrap(solved) if pores is None else pores
    elif picture is not None:
        keys["_figure"] = Picture(picture.draw)
    return _filled(kind, keys)
