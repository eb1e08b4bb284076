"""The tests' files of reference values: where they are, and how they are read and written."""

import json
from dataclasses import dataclass
from pathlib import Path

from .accuracy import to_state
from .quantities import Record, Values

INPUTS = {"surface", "pores", "ellipses", "cell", "reactivity", "depth"}
INPUTS |= {"source", "decay_rate", "times"}


@dataclass(frozen=True)
class JsonLines:
    """A case on each line. None is written with an accuracy below `least_accuracy`."""

    path: Path
    least_accuracy: float

    def parse(self, text: str) -> list[Record]:
        return [json.loads(line) for line in text.splitlines()]

    def format(self, cases: list[Record]) -> str:
        return "".join(json.dumps(case) + "\n" for case in cases)

    def stored_keys(self, case: Record) -> set[str]:
        return case.keys() - INPUTS - {"name", "accuracy"}

    def updated(self, case: Record, values: Values, difference: float) -> Record:
        accuracy = to_state(difference, self.least_accuracy)
        return case | {"accuracy": accuracy} | {key: v.tolist() for key, v in values.items()}


@dataclass(frozen=True)
class FibonacciTable:
    """A layout on each row. There is no column for the accuracy: all have `accuracy`."""

    path: Path
    accuracy: float

    HEADER = "area_fraction,count,radius,flux"

    def parse(self, text: str) -> list[Record]:
        header, *rows = text.splitlines()
        if header != self.HEADER:
            raise ValueError(f"the header is not {self.HEADER}")
        return [
            {
                "name": f"Fibonacci {count}, area fraction {fraction}",
                "area_fraction": float(fraction),
                "count": int(count),
                "radius": float(radius),
                "flux": float(flux),
                "accuracy": self.accuracy,
            }
            for fraction, count, radius, flux in (row.split(",") for row in rows)
        ]

    def format(self, cases: list[Record]) -> str:
        rows = ("{area_fraction},{count},{radius},{flux:.9f}".format(**case) for case in cases)
        return "\n".join([self.HEADER, *rows]) + "\n"

    def stored_keys(self, case: Record) -> set[str]:
        return {"flux"}

    def updated(self, case: Record, values: Values, difference: float) -> Record:
        if difference > self.accuracy:
            raise ValueError(f"two resolutions differ by {difference:.1e}, too much for this file")
        return case | {"flux": float(values["flux"])}


File = JsonLines | FibonacciTable

# The least accuracies allow for the errors that two resolutions share: rounding in the ideal
# cases, the fixed rules of `channel` in real pores, and Talbot's amplification of both in time.
_SOLVER_TESTS = Path("crates/assembly/tests/solver")
FILES: tuple[File, ...] = (
    JsonLines(_SOLVER_TESTS / "cases.jsonl", 1e-13),
    JsonLines(_SOLVER_TESTS / "real-pores.jsonl", 1e-11),
    JsonLines(_SOLVER_TESTS / "time.jsonl", 1e-9),
    JsonLines(_SOLVER_TESTS / "ellipses.jsonl", 1e-11),
    JsonLines(Path("crates/cli/tests/cli/reference.jsonl"), 1e-13),
    FibonacciTable(_SOLVER_TESTS / "fibonacci.csv", 1e-9),
)
