"""From a case's inputs, under the keys of the tests' files, to its values under theirs."""

from math import inf, pi, sqrt
from typing import Any

import numpy as np

from .solver import periodic, talbot
from .solver.arrays import Field, Real
from .solver.dense import System
from .solver.ellipses.shadows import Ellipse
from .solver.ellipses.system import pore_fluxes
from .solver.problem import Layout, Pore, Resolution, Unsupported
from .solver.surfaces import EXTERIOR, INTERIOR, PLANE

Record = dict[str, Any]
Values = dict[str, Real]

SURFACES = {"plane": PLANE, "periodic": PLANE, "sphere": EXTERIOR, "interior": INTERIOR}
BALL_VOLUME = 4 * pi / 3
GOLDEN_RATIO = (1 + sqrt(5)) / 2


def compute(case: Record, resolution: Resolution) -> Values:
    """All the values of a line of a JSON file, or of a row of `fibonacci.csv`."""
    if "count" in case:
        return _fibonacci(case["count"], case["radius"], resolution)
    source = np.array(case["source"], float) if "source" in case else None
    if "ellipses" in case:
        return _of_ellipses(case, source, resolution)
    system = System(_layout(case), resolution)
    if "times" not in case:
        return _steady(system, source, case.get("decay_rate", 0), with_flux="flux" in case)
    if "decay_rate" in case:
        raise Unsupported("give either times or decay_rate")
    return _in_time(system, source, case["times"])


def _layout(case: Record) -> Layout:
    surface, rows = SURFACES[case["surface"]], np.array(case["pores"], float)
    if rows.ndim != 2 or rows.shape[1] != (4 if surface.curved else 3):
        raise Unsupported("a pore is x, y, radius on a plane, and x, y, z, radius on a sphere")
    centres = np.zeros((len(rows), 3))
    centres[:, : rows.shape[1] - 1] = rows[:, :-1]
    kinds = zip(rows[:, -1].tolist(), *_kinds(case, len(rows)), strict=True)
    cell = np.array(case["cell"], float) if case["surface"] == "periodic" else None
    return Layout(surface, centres, tuple(Pore(*kind) for kind in kinds), cell)


def _kinds(case: Record, count: int) -> tuple[list[float], list[float]]:
    """Each pore's reactivity and depth."""

    def each(key: str, default: float) -> list[float]:
        given = case.get(key)
        values = given if isinstance(given, list) else [given] * count
        return [default if value is None else value for value in values]

    return each("reactivity", inf), each("depth", 0.0)


def _of_ellipses(case: Record, source: Real | None, resolution: Resolution) -> Values:
    if SURFACES[case["surface"]] != PLANE or "times" in case or "decay_rate" in case:
        raise Unsupported("ellipses are solved only on planes, in the steady state")
    rows = zip(case["ellipses"], *_kinds(case, len(case["ellipses"])), strict=True)
    ellipses = [Ellipse(*[*row, reactivity, depth]) for row, reactivity, depth in rows]
    if case["surface"] == "periodic":
        cell = np.array(case["cell"], float)
        return {"kappa": pore_fluxes(ellipses, cell, None, resolution).sum() / periodic.area(cell)}
    fluxes = pore_fluxes(ellipses, None, None, resolution)
    values = {"flux": fluxes.sum(), "pore_flux": fluxes}
    if source is not None:
        values["hit_probability"] = pore_fluxes(ellipses, None, source, resolution)
    return values


def _steady(system: System, source: Real | None, rate: float, with_flux: bool) -> Values:
    """A case with a source has the fluxes too only `with_flux`."""
    values: Values = {}
    if source is not None:
        values["hit_probability"] = system.pore_fluxes(rate, source).real
        if not with_flux:
            return values
    fluxes, layout = system.pore_fluxes(rate).real, system.layout
    total = fluxes.sum()
    if layout.cell is None and layout.surface != INTERIOR:
        return {"flux": total, "pore_flux": fluxes} | values
    if rate:
        raise Unsupported("decay_rate is solved only above a plane or outside a sphere")
    if layout.cell is not None:
        return {"kappa": total / periodic.area(layout.cell)}
    # The kernel has zero mean over the ball, so this is the mean over all starting points.
    return {"mean_escape_time": BALL_VOLUME / total, "share": fluxes / total}


def _in_time(system: System, source: Real | None, times: list[float]) -> Values:
    """With decay at the rate s, a steady value over s is the Laplace transform of that in time."""
    layout = system.layout

    def transfer(s: complex) -> Field:
        fluxes = system.pore_fluxes(s, source)
        # Inside, the chance of having left through a pore is its flux's integral over the volume.
        return fluxes / (s * BALL_VOLUME) if layout.surface == INTERIOR else fluxes

    nodes = system.resolution.contour
    parts = np.array([talbot.step_response(transfer, time, nodes) for time in times])
    totals = parts.sum(axis=1)
    if source is not None:
        return {"captured_by": totals, "pore_captured_by": parts}
    if layout.cell is not None:
        return {"flux_per_area": totals / periodic.area(layout.cell)}
    if layout.surface == INTERIOR:
        return {"survival": 1 - totals}
    return {"flux": totals, "pore_flux": parts}


def _fibonacci(count: int, radius: float, resolution: Resolution) -> Values:
    """The flux into equal caps at the heights 2j/N and longitudes 2πj/φ, for |j| < N/2."""
    from .solver import iterative  # Nothing else needs numba.

    j = np.arange(count) - (count - 1) / 2
    height, longitude = 2 * j / count, 2 * pi * j / GOLDEN_RATIO
    ring = np.sqrt(1 - height**2)
    centres = np.stack([ring * np.cos(longitude), ring * np.sin(longitude), height], axis=1)
    layout = Layout(EXTERIOR, centres, (Pore(radius),) * count)
    return {"flux": np.array(iterative.total_flux(layout, resolution))}
