"""Brownian particles against poreflux's curves in time: `python -m validation.brownian BINARY`.

It shares no mathematics with either solver. Particles take Gaussian steps, which shrink near the
pores' rims. A step that crosses the surface, or whose Brownian bridge touches it, is captured if it
does so on a pore, and is otherwise mirrored.
"""

import argparse
import json
import subprocess
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# A step's standard deviation along each axis is this share of the distance to the nearest rim, and
# within these limits. On the sphere it is also small enough near the wall for that to look flat.
SHARE = 0.25
SHORTEST = 5e-4
LONGEST_AT_A_CURVED_WALL = 0.015
# A difference of more than this many standard errors fails.
SIGNIFICANT = 4.0


@dataclass(frozen=True)
class Case:
    name: str
    is_sphere: bool
    centres: Array
    radii: Array
    start: Array
    times: Array


CASES = [
    Case(
        "capture by two discs",
        False,
        np.array([[0.0, 0.0, 0.0], [3.0, 0.0, 0.0]]),
        np.array([1.0, 0.6]),
        np.array([1.5, 0.5, 1.0]),
        np.array([0.1, 0.3, 1.0, 3.0, 10.0, 30.0]),
    ),
    Case(
        "escape through two caps",
        True,
        np.array([[0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]),
        np.array([0.8, 0.5]),
        np.array([0.2, 0.1, 0.3]),
        np.array([0.03, 0.06, 0.1, 0.2, 0.4, 0.8]),
    ),
]


def over_surface(case: Case, points: Array) -> tuple[Array, Array]:
    """Each point's height on the particles' side, and its foot on the surface."""
    if not case.is_sphere:
        return points[:, 2], points * np.array([1.0, 1.0, 0.0])
    distances = np.linalg.norm(points, axis=1)
    return 1 - distances, points / distances[:, None]


def beyond_rims(case: Case, feet: Array) -> Array:
    """How far each foot is outside each pore, or minus how far inside."""
    beyond: Array = np.linalg.norm(feet[:, None] - case.centres, axis=2) - case.radii
    return beyond


def capture_times(case: Case, count: int, seed: int) -> Array:
    """When each of the particles was captured, of those that were by the last time."""
    random = np.random.default_rng(seed)
    points, clocks, captured = np.tile(case.start, (count, 1)), np.zeros(count), []
    while len(clocks):
        heights, feet = over_surface(case, points)
        widths = SHARE * np.hypot(heights, np.abs(beyond_rims(case, feet)).min(axis=1))
        if case.is_sphere:
            widths = np.minimum(widths, np.maximum(SHARE * heights, LONGEST_AT_A_CURVED_WALL))
        # A step ends at the next time asked for, so that a capture falls on the right side of it.
        ahead = case.times[np.searchsorted(case.times, clocks, side="right")]
        later = np.minimum(clocks + np.maximum(widths, SHORTEST) ** 2 / 2, ahead)
        steps = later - clocks
        points = points + np.sqrt(2 * steps)[:, None] * random.standard_normal(points.shape)
        ends, feet = over_surface(case, points)
        touches = random.random(len(steps)) < np.exp(-heights * np.maximum(ends, 0) / steps)
        is_caught = touches & (beyond_rims(case, feet).min(axis=1) < 0)
        captured.append(later[is_caught])
        points = np.where((ends < 0)[:, None], 2 * feet - points, points)
        goes_on = ~is_caught & (later < case.times[-1])
        points, clocks = points[goes_on], later[goes_on]
    return np.concatenate(captured)


def solved(case: Case, binary: str) -> Array:
    """poreflux's chance of capture by each time."""

    def listed(values: Array) -> str:
        return ",".join(map(str, values))

    rows = map(listed, np.column_stack([case.centres, case.radii]))
    command = (
        ["escape", "--sphere-radius=1", "--sphere-centre=0,0,0", f"--start={listed(case.start)}"]
        if case.is_sphere
        else ["solve", f"--source={listed(case.start)}"]
    )
    run = subprocess.run(
        [binary, *command, "-", f"--times={listed(case.times)}", "--json"],
        input="\n".join(["x,y,z,radius", *rows]),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    transient = json.loads(run.stdout)["transient"]
    if case.is_sphere:
        return 1 - np.array(transient["survival_from_start"], dtype=np.float64)
    return np.array(transient["captured_by"], dtype=np.float64)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the poreflux program")
    parser.add_argument("--particles", type=int, default=200_000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    agrees = True
    for case in CASES:
        start = time.perf_counter()
        chances = solved(case, arguments.binary)
        middle = time.perf_counter()
        times = np.sort(capture_times(case, arguments.particles, arguments.seed))
        seconds = time.perf_counter() - middle
        print(f"{case.name}: poreflux {middle - start:.2f} s, particles {seconds:.0f} s")
        counted = np.searchsorted(times, case.times, side="right") / arguments.particles
        noise = np.sqrt(chances * (1 - chances) / arguments.particles)
        for row in zip(case.times, chances, counted, (counted - chances) / noise, strict=True):
            print("  t = {:<5g} {:.5f} against {:.5f}: {:+.1f} standard errors".format(*row))
            agrees &= bool(abs(row[3]) < SIGNIFICANT)
    return int(not agrees)


if __name__ == "__main__":
    raise SystemExit(main())
