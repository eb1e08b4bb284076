"""Pictures, which show in a notebook and can be saved."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ._errors import InputError


class Picture:
    """What `plot` returns. A notebook shows it when it is a cell's last value.

    >>> import poreflux
    >>> picture = poreflux.layout("fibonacci", count=50, radius=0.1).plot()
    >>> picture.png()[1:4], "<svg" in picture.svg()
    (b'PNG', True)
    """

    def __init__(self, draw: Callable[[bool], bytes]) -> None:
        self._draw = draw

    def png(self) -> bytes:
        """The content of a PNG file."""
        return self._draw(False)

    def svg(self) -> str:
        """The content of an SVG file."""
        return self._draw(True).decode()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an SVG or a PNG file, by the extension of `path`."""
        path = Path(path).expanduser()
        if path.suffix.lower() not in (".png", ".svg"):
            raise InputError(f"end the name {path} in .png or .svg")
        path.write_bytes(self._draw(path.suffix.lower() == ".svg"))

    def _repr_png_(self) -> bytes:
        return self.png()

    def __repr__(self) -> str:
        return "<poreflux.Picture: .save(path) writes it>"

    def __getstate__(self) -> dict[str, Any]:
        return {"png": self._draw(False), "svg": self._draw(True)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._draw = partial(_drawn, state["png"], state["svg"])


def _drawn(png: bytes, svg: bytes, as_svg: bool) -> bytes:
    return svg if as_svg else png


def shown(picture: Picture, path: str | os.PathLike[str] | None) -> Picture:
    """The picture, saved if there is a path."""
    if path is not None:
        picture.save(path)
    return picture
