"""Putting pores in named sets."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

from ._errors import InputError, refusals
from ._pairing import check_order
from ._pores import Pores, wrap
from ._tables import text_of

# A column of the pores' table, or a label for each pore.
Labels: TypeAlias = str | int | Iterable[Any]


def in_sets(pores: Pores, sets: Labels | None) -> Pores:
    """The same pores, in those sets."""
    if sets is None:
        return pores
    with refusals():
        if not isinstance(sets, str | int):
            check_order("sets", sets, pores._labels)
            labels = [text_of(label) for label in sets]
        elif pores._in_sets is None:
            raise InputError(
                "`sets` names a column, but these pores have no table at hand. Give a label for "
                "each pore, or name the column in `read`"
            )
        else:
            again = pores._in_sets(sets)
            if not np.array_equal(again.geometry(), pores._input.geometry()):
                raise InputError("the table has changed since these pores were read. Read it again")
            labels = again.sets() or []
        return wrap(pores._input.with_sets(labels), pores._labels, pores._has_pixels)
