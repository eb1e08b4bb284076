"""Time bempp-cl on two unit discs 4 apart, refining until it reaches an error; print JSON."""

import argparse
import json
import math
import time

import bempp_cl.api as bempp
import numpy as np

Point = tuple[float, float, float]
Triangle = tuple[int, int, int]

DISTANCE = 4.0


def disc(rings: int, x: float, first: int) -> tuple[list[Point], list[Triangle]]:
    """A unit disc about (x, 0), graded to its rim, with vertices numbered from `first`."""

    def vertex(ring: int, step: int) -> int:
        return first if ring == 0 else first + 1 + 3 * ring * (ring - 1) + step % (6 * ring)

    points = [(x, 0.0, 0.0)]
    triangles = []
    for ring in range(1, rings + 1):
        radius = math.sin(math.pi * ring / (2 * rings))
        for step in range(6 * ring):
            angle = math.tau * step / (6 * ring)
            points.append((x + radius * math.cos(angle), radius * math.sin(angle), 0.0))
            sector, along = divmod(step, ring)
            inner = step - sector
            ahead = vertex(ring, step + 1)
            triangles.append((vertex(ring, step), ahead, vertex(ring - 1, inner)))
            if along < ring - 1:
                triangles.append((vertex(ring - 1, inner), ahead, vertex(ring - 1, inner + 1)))
    return points, triangles


def flux(rings: int) -> float:
    """Half the discs' charge at unit potential, with constant elements."""
    left, left_triangles = disc(rings, 0.0, 0)
    right, right_triangles = disc(rings, DISTANCE, len(left))
    grid = bempp.Grid(np.array(left + right).T, np.array(left_triangles + right_triangles).T)
    space = bempp.function_space(grid, "DP", 0)
    matrix = bempp.operators.boundary.laplace.single_layer(space, space, space).weak_form()
    density = np.linalg.solve(matrix.to_dense(), grid.volumes)
    return float(density @ grid.volumes) / 2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("exact", type=float, help="the true flux")
    parser.add_argument("error", type=float, help="the relative error to reach")
    args = parser.parse_args()

    # The first solve compiles bempp-cl's kernels.
    flux(2)
    searching = 0.0
    for rings in range(4, 31):
        start = time.perf_counter()
        error = abs(flux(rings) / args.exact - 1)
        seconds = time.perf_counter() - start
        if error <= args.error:
            times = {"seconds": seconds, "searching": searching}
            print(json.dumps(times | {"error": error, "triangles": 12 * rings**2}))
            return
        searching += seconds
    raise SystemExit(f"bempp-cl did not reach {args.error}: its finest mesh erred by {error:.1e}")


if __name__ == "__main__":
    main()
