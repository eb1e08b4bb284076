"""Checks that values which go by position belong to the pores that they are paired with.

pandas pairs rows by their labels, and its users expect that.
"""

from typing import Any

from ._errors import InputError, warn
from ._settings import split_unit


def row_labels(value: object) -> list[Any] | None:
    """The labels of a frame's or a series' rows."""
    index: Any = getattr(split_unit(value)[0], "index", None)
    return index.tolist() if hasattr(index, "equals") else None


def check_order(name: str, value: object, expected: list[Any] | None) -> None:
    """Doubt a series whose labels are not those of the pores' rows, or, with none, are unsorted."""
    labels = row_labels(value)
    if labels is None or labels == expected:
        return
    is_counted = labels == list(range(len(labels)))
    if expected is None:
        is_doubtful = not _is_sorted(labels)
    elif len(labels) != len(expected):
        # That is refused for its length.
        return
    elif set(labels) != set(expected):
        is_doubtful = not is_counted
    elif is_counted and name not in ("radius", "semi_axes", "rotation"):
        # It may have been made anew, in the pores' order.
        is_doubtful = True
    else:
        raise InputError(
            f"the pores and `{name}` have the same rows in different orders. Take both from one "
            "frame, or give the series' `to_numpy()` to pair them by position"
        )
    if is_doubtful:
        warn(
            f"`{name}` was paired with the pores by position, though its index suggests other rows "
            "or another order. Take both from one frame, or confirm with the series' `to_numpy()`"
        )


def _is_sorted(labels: list[Any]) -> bool:
    """Names such as E9 and E10 have no order to go by."""
    numbers = [label for label in labels if isinstance(label, int | float)]
    return numbers == sorted(numbers)
