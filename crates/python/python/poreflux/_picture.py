"""Pictures, which show in a notebook and can be saved."""

import os
import stat
import uuid
from collections.abc import Callable
from contextlib import suppress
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
        """Write an SVG or a PNG file, by the extension of `path`.

        If that fails or is interrupted, an existing file is kept whole. Only in a folder that
        forbids replacing it is it overwritten in place.
        """
        path = Path(path).expanduser()
        if path.suffix.lower() not in (".png", ".svg"):
            raise InputError(f"end the name {path} in .png or .svg")
        content = self._draw(path.suffix.lower() == ".svg")
        try:
            _write(path, content)
        except OSError as error:
            # The caller knows nothing of the hidden file.
            raise OSError(error.errno, error.strerror, str(path)) from None

    def _repr_png_(self) -> bytes:
        return self.png()

    def __repr__(self) -> str:
        return "<poreflux.Picture: .save(path) writes it>"

    def __getstate__(self) -> dict[str, Any]:
        return {"png": self._draw(False), "svg": self._draw(True)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._draw = partial(_drawn, state["png"], state["svg"])


def _write(target: Path, content: bytes) -> None:
    """Replace `target` if it is new or an ordinary file, and else write through it."""
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        return _replace(target, content, permissions=None)
    # Renaming asks only the folder's permission, so the file's is asked here.
    if stat.S_ISREG(mode) and os.access(target, os.W_OK):
        with suppress(PermissionError):
            return _replace(target, content, permissions=stat.S_IMODE(mode))
    target.write_bytes(content)


def _replace(target: Path, content: bytes, permissions: int | None) -> None:
    """Fill a hidden file where `target` leads, and rename it. No exception leaves it behind."""
    target = target.resolve()
    hidden = target.with_name(f".poreflux-{uuid.uuid4().hex}")
    try:
        with hidden.open("xb") as file:
            if permissions is not None:
                # Some file systems have no permissions.
                with suppress(OSError):
                    hidden.chmod(permissions)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        hidden.replace(target)
    finally:
        hidden.unlink(missing_ok=True)


def _drawn(png: bytes, svg: bytes, as_svg: bool) -> bytes:
    return svg if as_svg else png


def shown(picture: Picture, path: str | os.PathLike[str] | None) -> Picture:
    """The picture, saved if there is a path."""
    if path is not None:
        picture.save(path)
    return picture
