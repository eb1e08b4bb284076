"""What the package raises, and what it warns of."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from ._loading import native


class InputError(ValueError):
    """Bad input. The message names the place, the cause and the way out."""


class InputWarning(UserWarning):
    """Input that was changed or left out, or that could have been meant otherwise."""


class ConvergenceWarning(RuntimeWarning):
    """A tolerance was not reached. The result is the best found, and `converged` is False."""


@contextmanager
def refusals(*, is_solving: bool = False) -> Iterator[None]:
    """Turn the native module's refusals into `InputError`."""
    try:
        yield
    except native.Refusal as refusal:
        message, settings = refusal.args
        if is_solving and "scale" in settings:
            message += ". `scale` is given where the pores are made"
        raise InputError(message) from None
    except UnicodeEncodeError as error:
        raise InputError(f"a text is not valid Unicode: {error}") from None


def _is_ours(frame: FrameType) -> bool:
    """The package's context managers are entered through `contextlib`."""
    names = frame.f_globals
    return names.get("__package__") == __package__ or names.get("__name__") == "contextlib"


def warn(message: str, category: type[Warning] = InputWarning) -> None:
    """Warn at the line of the user's own call."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and _is_ours(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
