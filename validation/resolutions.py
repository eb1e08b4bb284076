"""The two resolutions at which each case is solved, and which cases are quick.

They were found by trial, so that the coarse and the fine values differ by less than the case's
stated accuracy. A new case needs a line here.
"""

from fnmatch import fnmatchcase

from .solver.problem import Resolution

CoarseAndFine = tuple[Resolution, Resolution]
_UNUSED = (0, 0)


def _both(
    *,
    degree: tuple[int, int] = _UNUSED,
    radial: tuple[int, int] = _UNUSED,
    functions: tuple[int, int] = _UNUSED,
    orders: tuple[int, int] = _UNUSED,
    digits: tuple[float, float] = _UNUSED,
) -> CoarseAndFine:
    """Each argument is a coarse and a fine value. The other sizes suit all the cases."""
    coarse, fine = (
        Resolution(
            degree=degree[i],
            radial=radial[i],
            functions=functions[i],
            orders=orders[i],
            digits=digits[i],
            harmonics=(20_000, 30_000)[i],
            knots=(500, 700)[i],
            waves=(100, 150)[i],
            contour=(14, 16)[i],
            tier_scale=(0.75, 1.0)[i],
        )
        for i in (0, 1)
    )
    return coarse, fine


# A name takes the first pattern that it matches. Axisymmetric cases need no degree, and a cap
# needs a high radial one: the kernel's logarithm leaves an error that falls as its sixth power.
_BY_NAME: dict[str, CoarseAndFine] = {
    # Absorbing pores.
    "one disc": _both(degree=(0, 2), digits=(13, 14)),
    "two discs, d = 2.01": _both(degree=(32, 38), digits=(3, 3.5)),
    "two discs, d = 2.1": _both(degree=(28, 32), digits=(7, 8)),
    "two discs, *": _both(degree=(16, 20), digits=(12, 13)),
    "radii 1 and 0.1, gap 0.2": _both(degree=(28, 36), digits=(6, 7)),
    "square, radius 1": _both(degree=(12, 16), digits=(12, 13)),
    "hexagon, radius 0.75": _both(degree=(14, 16), digits=(11, 12)),
    "ten unequal discs*": _both(degree=(14, 18), digits=(10, 11)),
    "one cap, chord 0.0*": _both(radial=(40, 56), digits=(13, 14)),
    "*one cap, chord 0.1": _both(radial=(56, 72), digits=(13, 14)),
    "one cap, *": _both(radial=(64, 80), digits=(12, 13)),
    "antipodal, *": _both(radial=(56, 72), digits=(11, 12)),
    "octahedron, chord 0.3": _both(degree=(8, 10), radial=(40, 56), digits=(11, 12)),
    "Fibonacci 21, chord 0.1": _both(degree=(6, 8), radial=(32, 48), digits=(11, 12)),
    "*eight unequal caps*": _both(degree=(14, 16), radial=(36, 48), digits=(10, 11)),
    "* lattice, area fraction 0.5": _both(degree=(16, 20), digits=(9, 10)),
    "* lattice, *": _both(degree=(8, 10), digits=(12, 13)),
    "Fibonacci *, area fraction *": _both(degree=(6, 8), radial=(12, 16), digits=(9, 10)),
    # Reactive and deep pores.
    "disc-reactivity-*": _both(functions=(240, 320), digits=(10, 11)),
    "disc-depth-*": _both(functions=(60, 100), digits=(10, 11)),
    "disc-both": _both(functions=(60, 100), digits=(10, 11)),
    "close-*": _both(degree=(14, 18), functions=(40, 60), digits=(7, 8)),
    "mixed-kinds": _both(degree=(12, 14), functions=(40, 60), digits=(8, 9)),
    "cap-reactive": _both(functions=(32, 44), digits=(9, 10)),
    "cap-deep": _both(functions=(32, 44), digits=(9, 10)),
    "escape-deep": _both(functions=(32, 44), digits=(9, 10)),
    "caps-both": _both(degree=(6, 8), functions=(16, 24), digits=(8, 9)),
    "escape-reactive": _both(degree=(6, 8), functions=(16, 24), digits=(8, 9)),
    "square-*": _both(degree=(8, 12), functions=(40, 60), digits=(8, 9)),
    # Decay and time.
    "trio-decay": _both(degree=(10, 12), functions=(12, 16), digits=(7, 8)),
    "caps-decay": _both(degree=(6, 8), functions=(12, 16), digits=(7, 8)),
    "disc": _both(functions=(20, 28), digits=(8, 9)),
    "disc-reactive": _both(functions=(16, 24), digits=(7, 8)),
    "pair": _both(degree=(6, 8), functions=(8, 10), digits=(6, 7)),
    "pair-source": _both(degree=(6, 8), functions=(8, 10), digits=(6, 7)),
    "cap": _both(functions=(12, 16), digits=(7, 8)),
    "caps-source": _both(degree=(4, 6), functions=(8, 10), digits=(6, 7)),
    "escape": _both(functions=(8, 12), digits=(7, 8)),
    "square": _both(degree=(6, 8), digits=(8, 9)),
    # Ellipses.
    "aspect-*": _both(degree=(0, 2)),
    "side-by-side": _both(degree=(14, 18)),
    "staggered": _both(degree=(20, 26)),
    "tee": _both(degree=(26, 32)),
    "with-a-disc": _both(degree=(16, 20)),
    "reactive": _both(functions=(48, 64), orders=(32, 40)),
    "deep-pair": _both(degree=(12, 14), functions=(18, 24), orders=(20, 26)),
    "deep-*": _both(functions=(24, 32), orders=(20, 26)),
    "lattice": _both(degree=(12, 16)),
    "lattice-deep": _both(degree=(8, 10), functions=(20, 26), orders=(20, 26)),
}

# Between them these read every file, and have every surface, kind of pore and key.
QUICK = {
    "two discs, d = 2.5",
    "ten unequal discs",
    "ten unequal discs, point source",
    "antipodal, d = 0.5",
    "hexagonal lattice, area fraction 0.1",
    "Fibonacci 51, area fraction 0.2",
    "disc-both",
    "mixed-kinds",
    "escape-deep",
    "square-reactive",
    "caps-decay",
    "disc-reactive",
    "pair-source",
    "escape",
    "square",
    "with-a-disc",
    "lattice-deep",
}


def for_case(name: str) -> CoarseAndFine:
    for pattern, resolutions in _BY_NAME.items():
        if fnmatchcase(name, pattern):
            return resolutions
    raise ValueError("validation/resolutions.py has no resolutions for this name")
