"""A line that shows how far a long solve has come."""

import sys
import time
from collections.abc import Callable
from typing import TypeAlias

from ._errors import InputError

Progress: TypeAlias = bool | Callable[[str, float], object]

# In seconds: a shorter run shows nothing, and a longer one is long whatever was foreseen.
_PATIENCE = 0.5
_LONG = 10.0
_BAR = 20


class Display:
    """Follows one call. By default it draws on a terminal or in a notebook, and nowhere else."""

    def __init__(self, progress: Progress | None) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError("`progress` is True, False, or a function of a phase and its share")
        self._progress, self._start, self._line = progress, time.monotonic(), ""

    def __call__(self, phase: str, share: float, is_long: bool, shortcut: str | None) -> None:
        elapsed = time.monotonic() - self._start
        if callable(self._progress):
            self._progress(phase, share)
        elif elapsed >= _PATIENCE and self._is_wanted():
            bar = ("█" * int(_BAR * share)).ljust(_BAR, "░")
            line = f"{elapsed:3.0f}s {bar} {share:4.0%} {phase}"
            if shortcut and (is_long or elapsed > _LONG):
                line += f"; shorter with {shortcut}"
            self._draw(line)

    def _is_wanted(self) -> bool:
        if sys.stderr is None or self._progress is False:
            return False
        return bool(self._progress) or sys.stderr.isatty() or "ipykernel" in sys.modules

    def _draw(self, line: str) -> None:
        if line != self._line:
            sys.stderr.write("\r" + line.ljust(len(self._line)) + ("" if line else "\r"))
            sys.stderr.flush()
            self._line = line

    def clear(self) -> None:
        """Take the line away."""
        self._draw("")
