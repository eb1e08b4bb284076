"""A valid set of pores."""

import os
from collections.abc import Callable
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arrays import Lengths, of_arrays
from ._errors import InputError, refusals, warn
from ._lengths import Scales, refuse_other_units, warn_of_pixels, warn_of_units
from ._loading import native
from ._pairing import row_labels
from ._picture import Picture, shown
from ._settings import Floats, Quantities, Quantity
from ._tables import LAYOUT

Overlaps: TypeAlias = Literal["error", "merge", "shrink"]

# The version of what a pickle holds.
_FORMAT = 1


class Pores:
    """Discs or ellipses on a plane, a sphere or a periodic plane, of which no two overlap.

    Make them with `Pores.plane`, `Pores.sphere`, `Pores.periodic`, `read` or `layout`. They never
    change, and printing them says what was read. Lengths are in metres if `units` is "SI".

    >>> pores = Pores.plane([[0, 0], [4, 0]], radius=[1, 0.5])
    >>> pores
    <Pores: 2 on a plane>
    >>> pores.radii.tolist()
    [1.0, 0.5]
    """

    _input: native.Pores
    # The labels of the frame's rows that the pores came from, if they came from one.
    _labels: list[Any] | None = None
    # Reads their table again with a column of sets. Pickles lack it.
    _in_sets: Callable[[object], native.Pores] | None = None
    # Whether a `scale` was given, so that the table's unit may be a pixel.
    _has_pixels = True

    def __init__(self) -> None:
        raise TypeError("make pores with Pores.plane, Pores.sphere, Pores.periodic, read or layout")

    @staticmethod
    def plane(
        centres: Lengths,
        radius: Quantities | None = None,
        *,
        semi_axes: Quantities | None = None,
        rotation: Quantities | None = None,
        aspect: float | None = None,
        scale: Quantities | None = None,
        overlaps: Overlaps | None = None,
    ) -> "Pores":
        """Discs or ellipses on the plane, with a row of x and y in `centres` for each.

        `radius` is one value, or one for each. `scale` is the length of the arrays' unit, such as
        a pixel's size. Overlaps are refused unless `overlaps` is "shrink" or "merge".

        Ellipses take `semi_axes`, a pair for all or for each; or the `radius` of their area and an
        `aspect`. `rotation` turns the first axis from +x to +y, in radians or `(values, "deg")`.

        >>> Pores.plane([[0, 0], [40, 0]], radius="5um", scale="1um").units
        'SI'
        >>> Pores.plane([[0, 0], [0, 3]], semi_axes=[9, 1], rotation=[0, 0.1])
        <Pores: 2 ellipses on a plane>
        """
        return _of_arrays(axes=2, **locals())

    @staticmethod
    def sphere(
        centres: Lengths,
        radius: Quantities,
        *,
        sphere_radius: Quantity | None = None,
        sphere_centre: Quantities | None = None,
        scale: Quantities | None = None,
        overlaps: Overlaps | None = None,
    ) -> "Pores":
        """Caps on a sphere, with a row of x, y and z for each. A cap's radius is its chord.

        What is not given of the sphere is fitted to the centres, which are projected onto it.

        >>> Pores.sphere([[0, 0, 2], [0, 0, -2]], radius=0.1).sphere_radius
        2.0
        """
        return _of_arrays(axes=3, surface="sphere", **locals())

    @staticmethod
    def periodic(
        centres: Lengths,
        radius: Quantities | None = None,
        *,
        cell: Quantities,
        semi_axes: Quantities | None = None,
        rotation: Quantities | None = None,
        aspect: float | None = None,
        scale: Quantities | None = None,
        overlaps: Overlaps | None = None,
    ) -> "Pores":
        """Pores that repeat over the plane by the two vectors of `cell`. The rest is as in `plane`.

        >>> round(Pores.periodic([[0, 0]], radius=0.1, cell=[[1, 0], [0, 1]]).area_fraction, 4)
        0.0314
        """
        if cell is None:
            raise InputError("`cell` needs two vectors, as in [[1, 0], [0, 1]]")
        return _of_arrays(axes=2, **locals())

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return self._input.summary()

    @cached_property
    def _geometry(self) -> Floats:
        geometry = self._input.geometry()
        geometry.flags.writeable = False
        return geometry

    @cached_property
    def _outlines(self) -> Floats:
        outlines = self._input.outlines()
        if outlines is None:
            outlines = np.column_stack([self.radii, self.radii, np.zeros(len(self))])
        outlines.flags.writeable = False
        return outlines

    def _key(self, name: str) -> Any:
        return self._summary.get(name)

    @cached_property
    def _scales(self) -> Scales | None:
        """None if bare lengths have no unit to be mistaken."""
        if self.units != "SI" or (axes := self._array("axes")) is None:
            return None
        return Scales(axes, self.centres, self.radii, self._key("table") == LAYOUT)

    @property
    def surface(self) -> str:
        """One of "plane", "sphere" and "periodic"."""
        return str(self._key("surface"))

    @property
    def units(self) -> str:
        """Either "SI", or "input" for bare numbers."""
        return str(self._key("units"))

    @property
    def centres(self) -> Floats:
        """A row of x and y for each pore, with z on a sphere, after any projection or merge."""
        return self._geometry[:, : 3 if self.surface == "sphere" else 2]

    @property
    def radii(self) -> Floats:
        """Each pore's radius, after any shrinking or merge. An ellipse's is that of its area."""
        return self._geometry[:, 3]

    @property
    def shape(self) -> str:
        """Either "disc" or "ellipse"."""
        return str(self._key("shape"))

    @property
    def semi_axes(self) -> Floats:
        """A row for each pore, of half its long axis and half its short one."""
        return self._outlines[:, :2]

    @property
    def rotation(self) -> Floats:
        """The angle of each long axis, in radians from +x towards +y."""
        return self._outlines[:, 2]

    @property
    def sphere_radius(self) -> float | None:
        """The sphere's radius, as given or fitted."""
        return self._number("sphere_radius")

    @property
    def sphere_centre(self) -> Floats | None:
        """The sphere's centre, likewise."""
        return self._array("sphere_centre")

    @property
    def cell(self) -> Floats | None:
        """A periodic plane's two vectors, as rows."""
        return self._array("cell")

    @property
    def area_fraction(self) -> float | None:
        """The pores' share of a sphere or a cell."""
        return self._number("area_fraction")

    def _number(self, name: str) -> float | None:
        return None if self._key(name) is None else float(self._key(name))

    def _array(self, name: str) -> Floats | None:
        return None if self._key(name) is None else np.array(self._key(name), dtype=np.float64)

    @property
    def rows(self) -> NDArray[np.intp]:
        """Where each pore came from: a row of a frame or an array from 0, or a file's line."""
        return np.array([rows[0] for rows in self.merged_rows], dtype=np.intp)

    @property
    def merged_rows(self) -> list[list[int]]:
        """All the rows that each pore stands for, which are several after a merge."""
        return self._input.rows()

    @property
    def warnings(self) -> list[str]:
        """What was changed or left out in reading, and what could have been meant otherwise."""
        return self._input.warnings()

    def plot(self, path: str | os.PathLike[str] | None = None) -> Picture:
        """The pores to scale. With a `path`, the picture is also saved as PNG or SVG."""
        return shown(Picture(native.Picture.of_pores(self._input, None).draw), path)

    def __len__(self) -> int:
        return int(self._key("pores"))

    def __repr__(self) -> str:
        surface = "periodic plane" if self.surface == "periodic" else self.surface
        count = f"{len(self):,}" + (" ellipse" + "s" * (len(self) > 1)) * (self.shape == "ellipse")
        return f"<Pores: {count} on a {surface}{', in SI' if self.units == 'SI' else ''}>"

    def __str__(self) -> str:
        return self._input.text().rstrip()

    @property
    def sets(self) -> list[str] | None:
        """Each pore's set, if they were read with any."""
        return self._input.sets()

    def __getstate__(self) -> dict[str, Any]:
        origin = {"labels": self._labels, "has_pixels": self._has_pixels}
        return {"format": _FORMAT, "input": self._input.store(), **origin}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > _FORMAT:
            raise InputError("these pores were stored by a later poreflux. Upgrade to open them")
        with refusals():
            self._input = native.Pores.restore(state["input"])
        self._labels, self._has_pixels = state.get("labels"), state.get("has_pixels", True)


def wrap(read: native.Pores, labels: list[Any] | None = None, has_pixels: bool = True) -> Pores:
    """The pores of the native module."""
    pores = Pores.__new__(Pores)
    pores._input, pores._labels, pores._has_pixels = read, labels, has_pixels
    return pores


def keep_labels(pores: Pores, labels: list[Any] | None) -> None:
    """Remember which of a frame's rows, which have these labels, the pores came from."""
    if labels is not None:
        pores._labels = labels if len(labels) == len(pores) else [labels[row] for row in pores.rows]


def check_lengths(pores: Pores, **lengths: object) -> None:
    """Refuse bare lengths that seem to be meant in another unit than that of the pores' table."""
    for name, value in lengths.items():
        if value is None:
            continue
        if pores._scales is not None:
            pores._scales.check(name, value)
            warn_of_pixels(None if pores._has_pixels else pores._scales.unit, **{name: value})
        elif pores.units != "SI" and name not in ("radius", "semi_axes"):
            warn_of_units(name, value)


def announce(pores: Pores) -> Pores:
    """Give the warnings that the user has not yet seen."""
    for warning in pores.warnings:
        warn(warning)
    return pores


def _of_arrays(centres: Lengths, axes: int, **settings: object) -> Pores:
    has_pixels = settings["scale"] is not None
    sizes = {name: settings.get(name) for name in ("radius", "semi_axes")}
    pores = wrap(of_arrays(centres, axes, settings), has_pixels=has_pixels)
    keep_labels(pores, row_labels(centres))
    if not has_pixels:
        warn_of_pixels(None, centres=centres, **sizes)
    unit = None if pores._scales is None else pores._scales.unit
    refuse_other_units(unit, centres=centres, **sizes)
    check_lengths(pores, **sizes, sphere_centre=settings.get("sphere_centre"))
    return announce(pores)
