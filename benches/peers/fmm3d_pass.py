"""Time one FMM3D pass of 1/r over the centres in a pore table, and print it as JSON."""

import argparse
import json
import math
import time

import fmm3dpy
import numpy as np


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", help="CSV with the header x,y,z,radius")
    parser.add_argument("eps", type=float, help="the accuracy to ask of FMM3D")
    args = parser.parse_args()

    centres = np.loadtxt(args.table, delimiter=",", skiprows=1, usecols=(0, 1, 2))
    sources = np.asfortranarray(centres.T)
    charges = np.ones(len(centres))
    start = time.perf_counter()
    result = fmm3dpy.lfmm3d(eps=args.eps, sources=sources, charges=charges, pg=1)
    seconds = time.perf_counter() - start

    # A pass that did not do the sum would be no yardstick.
    distances = np.linalg.norm(centres[1:] - centres[0], axis=1)
    direct = float(np.sum(1 / distances)) / (4 * math.pi)
    error = abs(float(result.pot[0]) / direct - 1)
    if not error <= 100 * args.eps:
        raise SystemExit(f"FMM3D is off by {error:.1e} from a direct sum")
    print(json.dumps({"seconds": seconds, "error": error}))


if __name__ == "__main__":
    main()
