"""Recompute the reference values of the tests, and check them or write them."""

import argparse
import json
import sys
import time
from fnmatch import fnmatchcase
from functools import cache
from math import isfinite
from pathlib import Path

from . import resolutions
from .accuracy import distance
from .files import FILES, File
from .quantities import Record, Values, compute

# What a malformed or unsupported case raises.
BAD_CASE = (KeyError, TypeError, ValueError)


def parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    action = parser.add_mutually_exclusive_group(required=True)
    action.add_argument("--check", action="store_true", help="compare, and change nothing")
    action.add_argument("--write", action="store_true", help="replace the values in the files")
    parser.add_argument("--quick", action="store_true", help="only a few cases from each file")
    parser.add_argument(
        "--file",
        action="append",
        choices=[file.path.name for file in FILES],
        help="only this file; may be repeated",
    )
    parser.add_argument(
        "--case",
        action="append",
        metavar="PATTERN",
        help="only the cases with this name, where * and ? are wildcards; may be repeated",
    )
    parser.add_argument(
        "--root",
        type=Path,
        default=Path(__file__).resolve().parent.parent,
        help="the tree that holds the files (default: this repository)",
    )
    return parser


def select(args: argparse.Namespace) -> list[tuple[File, list[Record], list[int]]]:
    """Each file that has chosen cases, with all its cases and the indices of those."""
    selection, patterns, names = [], args.case or ["*"], set[str]()
    for file in FILES:
        if args.file and file.path.name not in args.file:
            continue
        try:
            cases = file.parse((args.root / file.path).read_text(encoding="utf-8"))
            chosen = [
                index
                for index, case in enumerate(cases)
                if any(fnmatchcase(case["name"], pattern) for pattern in patterns)
                and (not args.quick or case["name"] in resolutions.QUICK)
            ]
        except (OSError, *BAD_CASE) as error:
            raise ValueError(f"cannot read {file.path}: {explain(error)}") from error
        if chosen:
            selection.append((file, cases, chosen))
            names |= {cases[index]["name"] for index in chosen}
        elif not args.case:
            raise ValueError(f"{file.path} has no case to run")
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in names):
            raise ValueError(f"no case matches {pattern!r}")
    if args.quick and not (args.file or args.case) and (lost := resolutions.QUICK - names):
        raise ValueError(f"no file has the quick cases {sorted(lost)}")
    return selection


@cache
def solve(line: str) -> tuple[Values, float]:
    """A case's fine values, and their distance from the coarse. Some cases are in two files."""
    case = json.loads(line)
    coarse, fine = (compute(case, each) for each in resolutions.for_case(case["name"]))
    difference = distance(coarse, fine)
    if not isfinite(difference):
        raise ValueError("the solver's values are not finite")
    return fine, difference


def check(case: Record, values: Values, difference: float) -> tuple[bool, str]:
    """Whether the stored values, and the coarse ones, are within the stated accuracy."""
    error, accuracy = distance(case, values), case["accuracy"]
    verdict = "ok" if difference <= accuracy else "UNRESOLVED"
    if not error <= accuracy:
        verdict = "MISMATCH"
    return verdict == "ok", f"stated {accuracy:.0e}  stored {error:7.1e}  {verdict}"


def run(file: File, cases: list[Record], index: int, write: bool) -> bool:
    """Check one case or update it in `cases`, print a line, and return whether all is well."""
    case, start = cases[index], time.perf_counter()
    try:
        values, difference = solve(json.dumps(case))
        if unknown := file.stored_keys(case) - values.keys():
            raise ValueError(f"these keys are not computed for such a case: {sorted(unknown)}")
        if write:
            cases[index] = file.updated(case, values, difference)
            good, outcome = True, f"stated {cases[index]['accuracy']:.0e}"
        else:
            good, outcome = check(case, values, difference)
        outcome = f"coarse {difference:.1e}  {outcome}"
    except BAD_CASE as error:
        good, outcome = False, f"FAILED: {explain(error)}"
    print(f"  {case['name']:38}{time.perf_counter() - start:5.1f} s  {outcome}", flush=True)
    return good


def explain(error: Exception) -> str:
    return f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)


def main() -> int:
    arguments = parser()
    args = arguments.parse_args()
    try:
        selection = select(args)
    except ValueError as error:
        arguments.error(str(error))
    outcomes = []
    for file, cases, chosen in selection:
        print(file.path, flush=True)
        outcomes += [run(file, cases, index, args.write) for index in chosen]
    if not all(outcomes):
        print(f"{outcomes.count(False)} of {len(outcomes)} cases failed; no file was changed")
        return 1
    if args.write:
        for file, cases, _ in selection:
            (args.root / file.path).write_text(file.format(cases), encoding="utf-8")
    print(f"{len(outcomes)} of {len(outcomes)} cases {'written' if args.write else 'agree'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
