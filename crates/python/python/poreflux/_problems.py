"""The problems that can be posed. Their keywords are the command line's flags."""

import os
from collections.abc import Mapping
from typing import Literal, TypeAlias

import numpy as np

from . import _tables
from ._arrays import Lengths, of_points
from ._calls import arranged, keywords, refuse_beside_pores, require_pores, run
from ._errors import InputError, refusals
from ._labels import is_frame, is_numbered
from ._loading import native
from ._pores import Pores, check_lengths
from ._progress import Progress
from ._records import Record
from ._results import Capture, Escape, Estimates, Field, Trapping
from ._sets import Labels, in_sets
from ._settings import Quantities, Quantity, Shape

Method: TypeAlias = Literal["auto", "dense", "iterative", "paper"]


def solve(
    pores: Pores,
    *,
    diffusivity: Quantity | None = None,
    concentration: Quantity | None = None,
    electrons: int | None = None,
    source: Quantities | None = None,
    sets: Labels | None = None,
    gradient: Quantities | None = None,
    decay_rate: Quantity | None = None,
    reactivity: Quantities | None = None,
    intrinsic_rate: Quantity | None = None,
    depth: Quantities | None = None,
    thickness: Quantity | None = None,
    times: Quantities | Record | None = None,
    time_tol: float | None = None,
    data: Record | None = None,
    shuffles: int | None = None,
    uncertainty: str | Mapping[str, Quantity] | None = None,
    trials: int | None = None,
    seed: int | None = None,
    min_distance: Quantity | None = None,
    region: Quantities | None = None,
    tol: float | None = None,
    degree: int | None = None,
    method: Method | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Capture:
    """The rate at which a plane's or a sphere's pores capture particles from far away.

    A bare length is in the table's unit, such as pixels. Give metres as in `(pores.radii, "m")`.

    Args:
        diffusivity, concentration: Such as "10um2/s" and "1uM". For bare lengths, both are 1.
        electrons: Passed for each molecule, for a current.
        source: A point in the table's coordinates, for the chance of ending in each pore.
        sets: A column of the table, or a label for each pore, for results by set.
        gradient: g in C (1 + g·x) far away, such as "0.01/um,0" or `((0.01, 0), "/um")`.
        decay_rate: First-order loss in the bulk, such as "0.1/s".
        reactivity: K in D ∂c/∂n = K c, such as "0.01cm/s", for all pores or for each.
        intrinsic_rate: The same as a rate constant for each pore, such as "1e6/M/s".
        depth: Of a straight channel under all pores, or under each.
        thickness: Of a membrane or a sphere's envelope, whose channels are open on both sides.
        times: Also the results in time: an array, `(array, "ms")`, a range as in "1ms..10s",
            or a file's column as in "step.csv:time". An array or a file may start at 0.
        time_tol: The error allowed in time, 1e-4 by default.
        data: A file or a frame of measured values, to set beside the results in time.
        shuffles: Also the flux for so many layouts of the same pores at random places.
        uncertainty, trials: Also its 95% range, as from {"radius": "4nm", "missed": "30%"}, by
            so many draws: 200 by default. A bare number is a length.
        seed, min_distance, region: For those two: 1 by default; the least distance between random
            centres; and on a plane their left, right, bottom and top.
        tol: The total's relative error, 1e-8 by default. Each pore's is within 100 times that.
        degree, method: A fixed degree in place of `tol`, and how the system is solved.
        threads: The most to use. The default is one for each core.
        progress: Whether a long run shows a bar, or a function of the phase and its share done.

    >>> disc = Pores.plane([[0, 0]], radius=1)
    >>> round(solve(disc).flux, 8)
    4.0
    >>> solve(disc, times=[0.01, 1]).transient.flux.round(2).tolist()
    [20.95, 5.46]
    """
    return run(Capture, "solve", in_sets(require_pores(pores), sets), keywords(locals(), "sets"))


def escape(
    pores: Pores,
    *,
    start: Quantities | None = None,
    sets: Labels | None = None,
    diffusivity: Quantity | None = None,
    concentration: Quantity | None = None,
    reactivity: Quantities | None = None,
    intrinsic_rate: Quantity | None = None,
    depth: Quantities | None = None,
    thickness: Quantity | None = None,
    times: Quantities | Record | None = None,
    time_tol: float | None = None,
    data: Record | None = None,
    shuffles: int | None = None,
    uncertainty: str | Mapping[str, Quantity] | None = None,
    trials: int | None = None,
    seed: int | None = None,
    min_distance: Quantity | None = None,
    tol: float | None = None,
    degree: int | None = None,
    method: Method | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Escape:
    """The mean time to leave a sphere through its pores, from anywhere and from a point `start`.

    The other keywords are as in `solve`. The time inside channels is not counted.

    >>> cap = Pores.sphere([[0, 0, 1]], radius=0.1)
    >>> round(escape(cap).mean_escape_time, 1)
    10.9
    """
    return run(Escape, "escape", in_sets(require_pores(pores), sets), keywords(locals(), "sets"))


def lattice(
    pores: Pores | None = None,
    *,
    cell: Quantities | None = None,
    lattice: Literal["square", "hexagonal"] | None = None,
    area_fraction: float | None = None,
    spacing: Quantity | None = None,
    radius: Quantity | None = None,
    shape: Shape | None = None,
    aspect: float | None = None,
    rotation: Quantity | None = None,
    diffusivity: Quantity | None = None,
    concentration: Quantity | None = None,
    electrons: int | None = None,
    reactivity: Quantities | None = None,
    intrinsic_rate: Quantity | None = None,
    depth: Quantities | None = None,
    thickness: Quantity | None = None,
    times: Quantities | Record | None = None,
    time_tol: float | None = None,
    data: Record | None = None,
    shuffles: int | None = None,
    uncertainty: str | Mapping[str, Quantity] | None = None,
    trials: int | None = None,
    seed: int | None = None,
    min_distance: Quantity | None = None,
    tol: float | None = None,
    degree: int | None = None,
    method: Method | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Trapping:
    """The trapping rate of a plane with a periodic array of pores.

    Give periodic pores, or a `cell` for them to repeat by. In their place, a regular `lattice`
    takes any two of `area_fraction`, `spacing` and `radius`, and for ellipses an `aspect` and a
    `rotation`. The rest is as in `solve`.

    >>> round(lattice(lattice="square", area_fraction=0.1).kappa, 6)
    1.256177
    """
    settings = keywords(locals(), "cell")
    pores = arranged(pores, cell, settings)
    if pores is not None and pores.surface != "periodic":
        raise InputError("these pores do not repeat. Give a plane's `cell`, as two vectors")
    return run(Trapping, "lattice", pores, settings)


def field(
    pores: Pores,
    at: Lengths | _tables.Source | None = None,
    *,
    sets: Labels | None = None,
    slice: str | None = None,
    window: Quantities | None = None,
    resolution: int | None = None,
    diffusivity: Quantity | None = None,
    concentration: Quantity | None = None,
    decay_rate: Quantity | None = None,
    reactivity: Quantities | None = None,
    intrinsic_rate: Quantity | None = None,
    depth: Quantities | None = None,
    thickness: Quantity | None = None,
    tol: float | None = None,
    degree: int | None = None,
    method: Method | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Field:
    """The chance of ever being captured, from given points or on a slice as a picture.

    `at` is an array whose last axis is x, y and z in the table's coordinates, or a file or a frame
    with those columns. Without it, the result's `plot` draws a `slice` such as "z=0.5", within a
    `window` of left, right, bottom and top, and `tol` is 1e-4. The rest is as in `solve`.

    >>> disc = Pores.plane([[0, 0]], radius=1)
    >>> field(disc, [[0, 0, 1], [2, 0, 0]]).capture_probability.round(6).tolist()
    [0.5, 0.333333]
    """
    settings = keywords(locals(), "at", "sets")
    with refusals():
        points, shape = (None, None) if at is None else _points(at)
    if require_pores(pores).surface == "periodic":
        raise InputError("`field` needs pores on a plane or a sphere, but these repeat")
    check_lengths(pores, at=_bare_coordinates(at))
    result = run(Field, "field", in_sets(pores, sets), settings, points)
    if shape is not None and result.capture_probability is not None:
        if result.capture_probability.size != np.prod(shape):
            raise InputError("some rows of `at` hold no point. Correct them, or drop them")
        result.capture_probability = result.capture_probability.reshape(shape)
        if result.sets is not None and result.sets.capture_probability is not None:
            result.sets.capture_probability = result.sets.capture_probability.reshape(-1, *shape)
    return result


def _bare_coordinates(at: object) -> object:
    """The points; or those of a frame, with NaN along each axis whose name states a unit."""
    if not is_frame(at):
        return None if isinstance(at, str | os.PathLike) else at
    columns = _tables.columns_of(at)
    if is_numbered(columns):
        return at
    headings = zip(columns.values(), native.headings(list(map(str, columns))), strict=True)
    bare = {heading.axis: cells for cells, heading in headings if heading.metres is None}
    rows = len(next(iter(columns.values()), []))
    return np.array([bare.get(axis, [np.nan] * rows) for axis in range(3)], dtype=object).T


def _points(at: object) -> tuple[native.Table, tuple[int, ...] | None]:
    """The table of some points, and the shape of their results if they are not a file's."""
    if isinstance(at, str | os.PathLike):
        return _tables.of_path(at), None
    if is_frame(at):
        columns = _tables.columns_of(at)
        return _tables.of_columns(_tables.POINTS, columns), (len(next(iter(columns.values()), [])),)
    return of_points(at)


def estimate(
    pores: Pores | None = None,
    *,
    count: int | None = None,
    radius: Quantity | None = None,
    sphere_radius: Quantity | None = None,
    all_pairs: bool = False,
    diffusivity: Quantity | None = None,
    concentration: Quantity | None = None,
    reactivity: Quantities | None = None,
    intrinsic_rate: Quantity | None = None,
    depth: Quantities | None = None,
    thickness: Quantity | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Estimates:
    """The closed-form approximations to the capture rate, with no solve.

    In place of pores, a `count` and a `radius` give the formulas for a sphere that need no
    positions. `all_pairs` includes those that sum over all pairs, however long that takes.

    >>> round(estimate(count=2001, radius=0.00625).estimates["berg_purcell"], 2)
    10.04
    """
    settings = keywords(locals())
    if pores is not None:
        require_pores(pores)
        refuse_beside_pores(settings, "count", "radius", "sphere_radius")
    elif count is None:
        raise InputError("give `pores`, or else a `count` and a `radius`")
    return run(Estimates, "estimate", pores, settings)
