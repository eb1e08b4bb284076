"""Checks that bare lengths are meant in the unit of the pores' table, in which they are read.

Pores give their lengths in metres, so those come back bare. A label such as "depth [nm]" outlives
arithmetic on its values, so its unit is never applied, only compared.
"""

import math
from dataclasses import dataclass

import numpy as np

from ._errors import InputError, warn
from ._labels import headings_of, stated_units
from ._settings import Floats, floats, ordered, split_unit

# A length below this share of the smallest radius is seldom meant.
_TINY = 0.01
# Nor is a radius below this share of the pores' spacing, or below an atom's, in metres.
_TINY_RADIUS, _ATOM = 1e-4, 1e-10
# Nor a channel of so many radii, or a point at so many times the table's extent.
_HUGE_DEPTH, _HUGE_PLACE = 1e5, 1e3


@dataclass(frozen=True)
class Scales:
    """What bare lengths are judged against, in metres."""

    # The length of a bare 1 in x, y and z.
    axes: Floats
    centres: Floats
    radii: Floats
    is_layout: bool

    @property
    def unit(self) -> float:
        """That of a length with no direction."""
        return math.sqrt(self.axes[0] * self.axes[1])

    def check(self, name: str, value: object) -> None:
        """Refuse a setting's bare lengths, if they seem to be meant in another unit."""
        if split_unit(value)[1]:
            return
        refuse_other_units(self.unit, **{name: value})
        bare = _bare(name, value)
        if name in ("radius", "semi_axes"):
            self._check_radius(name, _largest(bare))
        elif name in ("depth", "thickness"):
            self._check_size(name, _largest(bare), self.unit, self.radii.min(), _HUGE_DEPTH)
        else:
            self._check_places(name, bare)

    def _check_radius(self, name: str, size: float) -> None:
        spacing = np.ptp(self.centres, axis=0).max() / math.sqrt(len(self.centres))
        is_lost = size * self.unit < _TINY_RADIUS * spacing and size < spacing
        if size > 0 and self.unit < 1 and (is_lost or size * self.unit < _ATOM):
            raise _like_metres(name, self.unit)

    def _check_places(self, name: str, bare: Floats) -> None:
        extent = max(np.abs(self.centres).max(), self.radii.max())
        parts = [(bare, self.unit)]
        if self.centres.shape[1] == 2 and bare.shape[-1:] == (3,):
            # A point above a pore may have x and y from its centre, and z from elsewhere.
            across = bare.reshape(-1, 3)[:, :2]
            parts = [(across, self.unit), (bare[..., 2], self.axes[2])]
            is_above = across.any() and np.isin(across, self.centres).all()
            if is_above and self.unit != 1:
                raise _like_metres(name, self.unit)
        for part, unit in parts:
            self._check_size(name, _largest(part), unit, extent, _HUGE_PLACE)

    def _check_size(self, name: str, size: float, unit: float, scale: float, huge: float) -> None:
        """Refuse one that is tiny as it is read, and is nearer to `scale` in metres."""
        if size * unit < _TINY * self.radii.min() <= size and size * size * unit < scale * scale:
            raise _like_metres(name, unit)
        if self.is_layout and size > huge * scale:
            raise InputError(
                f"`{name}` has no unit, so for a layout it is in metres, which seems too long. "
                f'Give its unit, as in `{name}=(values, "um")`'
            )


def _bare(name: str, value: object) -> Floats:
    """A value's numbers, with NaN for those that have a unit. Bad ones are left to the reader."""
    value = ordered(name, value)
    if isinstance(value, str):
        value = value.partition("=")[2] if name == "slice" else value.split(",")
    if isinstance(value, str) or isinstance(value, list | tuple) and len(value) <= 4:
        value = _number(value) if isinstance(value, str) else [_number(part) for part in value]
    try:
        return floats(name, value)
    except InputError:
        return np.zeros(0)


def _number(part: object) -> object:
    try:
        return float(part) if isinstance(part, str) else part
    except ValueError:
        return math.nan


def _largest(values: Floats) -> float:
    sizes = np.abs(values)
    return float(sizes.max(initial=0, where=np.isfinite(sizes)))


def _like_metres(name: str, unit: float) -> InputError:
    advice = f'If it is metres, give `{name}=(values, "m")`; if not, `(values * {unit:g}, "m")`'
    if name == "slice":
        advice = 'Give its unit, as in `slice="z=5um"`'
    return InputError(
        f"`{name}` looks like metres, but a bare length is in the table's unit of {unit:g} m. "
        + advice
    )


def refuse_other_units(unit: float | None, **lengths: object) -> None:
    """Refuse bare lengths whose labels state another unit than the table's, or than each other."""
    for name, value in lengths.items():
        for label, own in stated_units(value):
            unit = own if unit is None else unit
            if not math.isclose(own, unit):
                raise InputError(
                    f"`{name}` has the label {label!r}, but bare lengths here are in units of "
                    f'{unit:g} m. Give its unit, as in `{name}=(values, "nm")`, or use `read`'
                )


def warn_of_units(name: str, value: object) -> None:
    """For pores that have no unit, warn of lengths whose labels state one."""
    for label, _ in stated_units(value)[:1]:
        warn(
            f"`{name}` has the label {label!r}, but the pores have no unit, so it was taken "
            "in that of their centres. `read` converts such columns"
        )


def warn_of_pixels(unit: float | None, **lengths: object) -> None:
    """Warn of lengths whose labels state pixels, where the table or another has a true unit."""
    has_unit = unit is not None or any(stated_units(value) for value in lengths.values())
    for name, value in lengths.items():
        for label in [label for label, own in headings_of(value) if own.is_in_pixels][:has_unit]:
            warn(
                f"`{name}` has the label {label!r}, but was read in the unit of the other lengths, "
                f'which are no pixels. Give its unit, as in `{name}=(values * pixel_size, "um")`'
            )
