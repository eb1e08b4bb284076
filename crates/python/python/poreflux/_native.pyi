import os
from collections.abc import Callable, Sequence
from typing import final

__all__ = [
    "VERSION",
    "Figure",
    "Input",
    "Outcome",
    "Refusal",
    "Table",
    "call",
    "draw_pores",
    "layout",
    "main",
    "read",
    "read_groups",
]

VERSION: str

class Refusal(ValueError): ...

@final
class Table:
    @staticmethod
    def of_path(path: str | os.PathLike[str]) -> Table: ...
    @staticmethod
    def of_bytes(name: str, content: bytes) -> Table: ...
    @staticmethod
    def of_numbers(name: str, columns: Sequence[str], values: bytes) -> Table: ...

@final
class Input:
    def describe(self) -> tuple[str, str]: ...
    def geometry(self) -> bytes: ...
    def lines(self) -> list[list[int]]: ...
    def repeated(self, flags: Sequence[str]) -> Input: ...
    def store(self) -> str: ...
    @staticmethod
    def restore(text: str) -> Input: ...

@final
class Figure:
    def draw(self, as_svg: bool) -> bytes: ...

@final
class Outcome:
    @property
    def json(self) -> str: ...
    @property
    def text(self) -> str: ...
    @property
    def shortfalls(self) -> list[int]: ...
    @property
    def input(self) -> Input | None: ...
    @property
    def columns(self) -> list[tuple[str, bytes]]: ...
    @property
    def colours(self) -> tuple[str, str, bytes] | None: ...
    @property
    def figure(self) -> Figure | None: ...

def read(table: Table, flags: Sequence[str]) -> Input: ...
def read_groups(
    table: Table, flags: Sequence[str], keys: Sequence[str]
) -> tuple[list[str], list[tuple[list[str], Input | None, str | None]]]: ...
def layout(name: str, flags: Sequence[str]) -> Input: ...
def call(
    command: str,
    flags: Sequence[str],
    input: Input | None,
    each: tuple[Sequence[str] | None, Sequence[str] | None],
    looks: tuple[Table | None, bool],
    threads: int,
    progress: Callable[[str, float, bool, str | None], object],
) -> Outcome: ...
def draw_pores(
    input: Input, title: str, colours: tuple[str, bytes] | None, as_svg: bool
) -> bytes: ...
def main(arguments: Sequence[str]) -> int: ...
