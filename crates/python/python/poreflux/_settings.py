"""From keywords' values to the texts and arrays that the native module takes."""

import math
import numbers
from collections.abc import Mapping, Sequence, Sized
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, warn
from ._labels import in_order

Floats: TypeAlias = NDArray[np.float64]
# A number, or a text with a unit.
Quantity: TypeAlias = float | str
# One or several of those, or an array and its unit.
Quantities: TypeAlias = ArrayLike | Sequence[Quantity] | tuple[ArrayLike, str]

# A setting as it crosses: one text, several, or numbers and their unit.
Crossing: TypeAlias = str | list[str] | tuple[Floats, str]

Shape: TypeAlias = Literal["disc", "ellipse"]

# Beyond two turns, angles are seldom meant in radians.
_MOST_RADIANS = 4 * math.pi
_SWITCHES = ("all_pairs", "strict")
# The arrays and settings whose last axis is x, y and z.
_VECTORS = ("at", "centres", "cell", "gradient", "scale", "source", "sphere_centre", "start")


def given(**settings: object) -> dict[str, Crossing]:
    """The settings that are not None."""
    return {name: _crossing(name, value) for name, value in settings.items() if value is not None}


def _crossing(name: str, value: object) -> Crossing:
    if name in _SWITCHES:
        return str(bool(value)).lower()
    if isinstance(value, bool):
        raise InputError(f"`{name}` is no switch, so it does not take {value}. Give it a value")
    if name == "uncertainty" and isinstance(value, Mapping):
        return ",".join(f"{source}={','.join(texts(name, size))}" for source, size in value.items())
    value = ordered(name, value)
    if name == "rotation" and is_single(value) and not isinstance(value, str | tuple):
        value = (value, angle_unit(value))
    if is_single(value):
        return texts(name, value)[0]
    numbers, unit = split_unit(value)
    if getattr(getattr(numbers, "dtype", None), "kind", "") == "f":
        return floats(name, numbers).ravel(), unit
    return texts(name, value)


def angle_unit(angles: object) -> str:
    """That of bare numbers in `rotation`."""
    if np.any(np.abs(floats("rotation", angles)) > _MOST_RADIANS):
        warn(
            "`rotation` was taken for radians, but looks like degrees. "
            'Give its unit, as in `(values, "deg")` or `(values, "rad")`'
        )
    return "rad"


def split_unit(value: object) -> tuple[object, str]:
    """The two parts of a pair such as `(array, "nm")`, or else the value and no unit."""
    match value:
        case (values, str(unit)) if not isinstance(values, str) and _is_unit(unit):
            return values, unit.removeprefix("1")
        case (values, str(text)) if isinstance(values, Sized) and not is_single(values):
            raise InputError(
                f'the array\'s unit is "{text}", but a unit has no number, as in (array, "nm"). '
                "A pixel's size goes in `scale`"
            )
    return value, ""


def ordered(name: str, value: object) -> object:
    """The value, with its axes in the order x, y and z if it has such and its labels name them."""
    if name not in _VECTORS:
        return value
    values, unit = split_unit(value)
    refuse_foreign_units(name, values)
    return (in_order(values), unit) if unit else in_order(values)


def _is_unit(text: str) -> bool:
    return (text[:1].isalpha() or text.startswith(("/", "1/"))) and not text.lower().startswith(
        "inf"
    )


def is_single(value: object) -> bool:
    """Whether a value is one quantity, and not a list."""
    value = split_unit(value)[0]
    return isinstance(value, str | numbers.Number) or getattr(value, "ndim", None) == 0


def texts(name: str, value: object) -> list[str]:
    """Each quantity of a value as it would be typed, in one flat list."""
    value, unit = split_unit(value)
    if unit:
        return [text if text == "inf" else text + unit for text in texts(name, value)]
    check_own_units(name, value)
    value = _unmasked(value)
    if isinstance(value, str):
        return [value]
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return [str(value)]
    if isinstance(value, float):
        return [_number(float(value))]
    if isinstance(value, list | tuple) or np.asarray(value).dtype.kind in "OUT":
        if isinstance(value, list | tuple):
            parts = value
        elif np.ndim(value) > 0:
            parts = np.asarray(value).tolist()
        else:
            raise InputError(f"`{name}` takes numbers or texts, not {type(value).__name__}")
        return [text for part in parts for text in texts(name, part)]
    return [_number(number) for number in floats(name, value).ravel().tolist()]


def _number(value: float) -> str:
    """Whole numbers lose their point, so that 1e5 can be a count."""
    return repr(value).removesuffix(".0")


def refuse_foreign_units(name: str, value: object) -> None:
    """numpy would drop the unit of pint's, astropy's, unyt's or xarray's arrays."""
    units = [getattr(value, key) for key in ("unit", "units") if hasattr(type(value), key)]
    is_dates = getattr(getattr(value, "dtype", None), "kind", "") == "M"
    has_unit = any(unit is not None for unit in units) and not is_dates
    is_xarray = hasattr(type(value), "dims") and "units" in getattr(value, "attrs", ())
    if has_unit or is_xarray or hasattr(value, "in_units"):
        raise InputError(
            f"`{name}` carries another library's unit, which would be lost. "
            'Give its numbers, and the unit as a text, as in "25nm" or (array, "nm")'
        )


def unit_attribute(name: str, value: object) -> str | None:
    """The warning for the unit that a frame or a series holds in its `attrs`, if it holds one."""
    attributes = getattr(value, "attrs", None)
    if not isinstance(attributes, Mapping) or not (attributes.keys() & {"unit", "units"}):
        return None
    return (
        f"`{name}` has a unit in its `attrs`, which is not read. Give it in the columns' names, "
        'as in "x [um]", or as in (array, "um"), and remove it from `attrs`'
    )


def check_own_units(name: str, value: object) -> None:
    """Refuse or doubt a unit that a value carries by itself."""
    refuse_foreign_units(name, value)
    if doubt := unit_attribute(name, value):
        warn(doubt)


def floats(name: str, value: Any) -> Floats:
    """An array of doubles, in which what was masked or missing is NaN."""
    check_own_units(name, value)
    try:
        array = np.asarray(_unmasked(value))
        if array.dtype.kind not in "fiuO" or isinstance(value, Mapping):
            raise TypeError(f"it holds {'texts' if array.dtype.kind in 'UT' else array.dtype.name}")
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"`{name}` must be an array of real numbers: {error}") from None
    return array


def _unmasked(value: Any) -> Any:
    """The value with NaN for what is masked, since `np.asarray` would lay that bare."""
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        return np.where(np.ma.getmaskarray(value), np.nan, value.data.astype(object))
    if isinstance(value, np.ndarray) and value.dtype == object and value.ndim > 0:
        return np.array(_unmasked(value.tolist()), dtype=object)
    if isinstance(value, list | tuple) and not set(map(type, value)) <= {int, float, str}:
        return [_unmasked(part) for part in value]
    return value
