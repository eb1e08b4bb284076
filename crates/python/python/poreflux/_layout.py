"""Generated pores."""

from typing import Literal

from ._errors import InputError, refusals, warn
from ._loading import native
from ._pores import Pores, announce, wrap
from ._settings import Quantity, Shape, given, is_single
from ._tables import LAYOUT


def layout(
    kind: Literal[
        "fibonacci", "platonic", "ring", "grid", "square", "hexagonal", "random", "clustered"
    ],
    count: int,
    *,
    radius: Quantity | None = None,
    area_fraction: float | None = None,
    surface: Literal["plane", "sphere", "periodic"] | None = None,
    sphere_radius: Quantity | None = None,
    side: Quantity | None = None,
    ring_radius: Quantity | None = None,
    spacing: Quantity | None = None,
    seed: int | None = None,
    radius_spread: float | None = None,
    min_gap: float | None = None,
    clusters: int | None = None,
    cluster_width: Quantity | None = None,
    shape: Shape | None = None,
    aspect: float | None = None,
    rotation: Quantity | None = None,
) -> Pores:
    """`count` pores in a pattern, of a mean `radius` or covering an `area_fraction`.

    The surface is the unit sphere, or the plane for "ring", "grid" (or "square") and "hexagonal",
    whose pitch is `spacing`, or with a square's `side`.
    A `seed` gives the same layout in every release. Radii are uniform within `radius_spread` of
    the mean, and random rims are `min_gap` (0.1) of the larger radius apart. An `aspect` makes
    ellipses on a plane, each turned at random unless `rotation` gives radians, or as in "30deg".

    >>> layout("fibonacci", count=2001, area_fraction=0.02)
    <Pores: 2,001 on a sphere>
    >>> layout("random", count=50, radius="5um", side="1mm", surface="periodic", seed=7)
    <Pores: 50 on a periodic plane, in SI>
    """
    settings = dict(locals())
    if radius is not None and not is_single(radius):
        raise InputError("`radius` is the mean radius. For unequal pores, add `radius_spread`")
    with refusals():
        pores, slips = native.layout(LAYOUT, given(**settings))
    for slip in slips:
        warn(slip)
    return announce(wrap(pores))
