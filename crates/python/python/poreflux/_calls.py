"""Running a command in the native module, and unpacking what it gives."""

import numbers
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from ._errors import ConvergenceWarning, InputError, InputWarning, refusals, warn
from ._loading import native
from ._pairing import check_order
from ._picture import Picture
from ._pores import Pores, check_lengths, wrap
from ._progress import Display
from ._records import is_record, take_records
from ._results import Keys, Result, Sets, Shuffled, Spectrum, Transient, Uncertainty
from ._settings import given, split_unit, texts
from ._tables import reading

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


@contextmanager
def requested(
    pores: Pores | None, settings: dict[str, Any], at: native.Table | None = None
) -> Iterator[tuple[native.Request, int, Display]]:
    """A request with its threads and its display. `at` holds the points of `field`."""
    settings = dict(settings)
    threads = _threads(settings.pop("threads", None))
    display = Display(settings.pop("progress", None))
    if pores is not None:
        check_lengths(pores, **{name: settings.get(name) for name in _LENGTHS})
        for name in ("reactivity", "depth"):
            check_order(name, settings.get(name), pores._labels)
    known = None if pores is None else pores._input
    try:
        with refusals(is_solving=True):
            tables = take_records(settings) | ({} if at is None else {"at": at})
            yield native.Request(given(**settings), known, tables), threads, display
    finally:
        display.clear()


def run(
    kind: type[R],
    command: str,
    pores: Pores | None,
    settings: dict[str, Any],
    at: native.Table | None = None,
    model: native.Electrodes | None = None,
) -> R:
    """The result of a command, whose keywords are `settings`."""
    with requested(pores, settings, at) as (request, threads, display):
        outcome = request.run(command, model, threads, display)

    result = _unpack(kind, outcome, pores)
    # The pores' own warnings come first, and were given when they were read.
    for warning, is_shortfall in outcome.warnings()[0 if pores is None else len(pores.warnings) :]:
        warn(warning, ConvergenceWarning if is_shortfall else InputWarning)
    if settings.get("times") is not None and not is_record(settings["times"]):
        _check_order("times", settings["times"], "transient.times")
    if isinstance(result, Spectrum):
        _check_order("frequencies", settings["frequencies"], "frequency")
    return result


def keywords(arguments: dict[str, Any], *others: str) -> dict[str, Any]:
    """A function's arguments, less the pores and some `others`."""
    return {name: value for name, value in arguments.items() if name not in ("pores", *others)}


def refuse_beside_pores(settings: dict[str, Any], *names: str) -> None:
    """Refuse keywords that describe pores, where there are some."""
    for name in names:
        if settings.get(name) is not None:
            raise InputError(f"`{name}` is for use in place of `pores`. Leave out one of them")


def arranged(pores: Pores | None, cell: object, settings: dict[str, Any]) -> Pores | None:
    """The pores, repeated by any `cell`; or None where the settings give a regular lattice."""
    if pores is None:
        if settings.get("lattice") is None or cell is not None:
            raise InputError('give `pores`, or else `lattice="square"` or `lattice="hexagonal"`')
        return None
    known = len(require_pores(pores).warnings)
    refuse_beside_pores(settings, "lattice", "area_fraction", "spacing", "radius")
    refuse_beside_pores(settings, "shape", "aspect", "rotation")
    if cell is not None:
        check_lengths(pores, cell=cell)
        repeat = reading(cell=cell)
        with refusals():
            pores = wrap(pores._input.repeated(repeat), pores._labels, pores._has_pixels)
        for warning in pores.warnings[known:]:
            warn(warning)
    return pores


def _threads(count: object) -> int:
    """The number of threads, or 0 for one to a core."""
    if count is None:
        return 0
    if not (isinstance(count, numbers.Integral) and 1 <= int(count) <= _MOST_THREADS):
        raise InputError(f"`threads` must be a whole number from 1 to {_MOST_THREADS}")
    return int(count)


def _check_order(name: str, values: object, attribute: str) -> None:
    """Results are sorted, and must not be paired with times or frequencies that are not."""
    sizes = split_unit(values)[0]
    if getattr(getattr(sizes, "dtype", None), "kind", "") not in ("f", "i"):
        # They have been accepted, so one that is no time above zero is the start.
        sizes = [native.magnitude(text) or 0.0 for text in texts(name, values)]
    if np.any(np.diff(np.ravel(np.asarray(sizes, dtype=float))) <= 0):
        warn(f"`{name}` were put in order, each once. The results go with `{attribute}`")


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
    for name, nested in (("sets", Sets), ("shuffled", Shuffled), ("uncertainty", Uncertainty)):
        if name in keys:
            keys[name] = nested._of(keys[name])
    if "peaks" in keys:
        keys["peaks"] = list(keys["peaks"])
    if (curves := outcome.curve_picture()) is not None:
        drawn = keys.get("transient", keys)
        drawn["_figure"] = Picture(curves.draw)
        if drawn is not keys:
            keys["transient"] = _filled(Transient, drawn)
    picture, solved = outcome.picture(), outcome.pores()
    colours = None if picture is None else picture.colours()
    if colours is not None and solved is not None:
        keys["_colours"], keys["_panels"], keys["_columns"] = colours[:3], colours[3], columns
        keys["_pores"] = wrap(solved) if pores is None else pores
    elif picture is not None:
        keys["_figure"] = Picture(picture.draw)
    return _filled(kind, keys)
