"""Whole results and messages, which change only on purpose.

`RECORD_SNAPSHOTS=1 pytest -k snapshots` records them anew. They pin the form of the results; the
other tests show that the numbers are right.
"""

import json
import os
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import poreflux

RECORD = Path(__file__).with_name("snapshots.json")
NAMES = {
    **vars(poreflux),
    "np": np,
    "PAIR": poreflux.Pores.plane([[0, 0], [4, 0]], [1, 0.5]),
    "MEASURED": poreflux.Pores.plane(([[0, 0], [4, 0]], "um"), 1),
    "CAPS": poreflux.layout("platonic", 4, radius=0.3),
    "FRAME": pd.DataFrame({"image": [1, 1, 2], "x": [0, 4.5, 0], "y": 0, "area [px]": np.pi}),
}
CALLS = [
    "PAIR",
    "MEASURED",
    "CAPS",
    "Pores.periodic([[0, 0]], '1um', cell=[[3, 0], [1, 3]], scale='1uM')",
    "Pores.plane([[0, 0], [1, 0], [5, 0]], 1, overlaps='merge')",
    "layout('random', 3, radius='5um', side='1mm', surface='periodic', seed=7)",
    "read(FRAME, where={'image': 1})",
    "read(FRAME, group_by='image')",
    "read('examples/electrodes.csv', where='Electrode=E2')",
    "solve(PAIR, source=[0, 0, 1], concentration=2)",
    "solve(PAIR, reactivity=[np.inf, 2], depth=np.array([0.5, 0]))",
    "solve(PAIR, times=[2, 1], source='0,0,1')",
    "solve(CAPS, decay_rate=1, degree=4)",
    "solve(MEASURED, concentration='1uM', depth=([5, 10], 'nm'))",
    "solve(MEASURED, diffusivity='1um2/s', concentration='1mM', electrons=1, times='1s..10s:2')",
    "solve(Pores.plane([[0, 0], [2, 0]], 1), tol=1e-12)",
    "escape(CAPS, start=(0, 0, 0), times=[0.1, 1])",
    "escape(CAPS, depth=0.5)",
    "lattice(lattice='square', area_fraction=0.1, times=1)",
    "lattice(MEASURED, cell=8 * np.eye(2), thickness='1um', diffusivity='0.25cm2/s')",
    "field(PAIR, [[[0, 0, 1]], [[2, 0, 0]]])",
    "field(PAIR, slice='z=1', resolution=8)",
    "estimate(CAPS, concentration=2)",
    "estimate(count=100, radius='25nm', sphere_radius='4um')",
    "Pores.plane([[0, 0], [1, 0]], 1)",
    "read(FRAME)",
    "read({'x': [0, 'n/a'], 'y': [0, 0]}, radius=1)",
    "solve(PAIR, times=1, thickness=1)",
    "solve(PAIR, source=[0, 0, -1])",
    "solve(PAIR, depth='1um')",
    "solve(PAIR, depth=[1, 2, 3])",
    "solve(MEASURED, times='1s')",
    "field(PAIR, [[0, 0, 1], [0, 0, -1]])",
    "escape(PAIR)",
]
# Another processor's rounding may change these severalfold, and the others in their last digits.
ESTIMATE = re.compile(r"(?<=about )\de-\d+|(?<=error_estimate=)\de-\d+")
NUMBER = re.compile(r"\d+\.\d+(?:e-?\d+)?")


def plain(value):
    """A value as lists, numbers and texts, with the order of its keys."""
    if isinstance(value, dict):
        return [[str(key), plain(own)] for key, own in value.items() if key != "error_estimate"]
    if isinstance(value, np.ndarray | list | tuple):
        return [plain(own) for own in value]
    if isinstance(value, poreflux.Picture):
        return "|".join(re.findall(r">([^<]*)</text>", value.svg()))
    if isinstance(value, poreflux.Pores):
        keys = [name for name, own in vars(poreflux.Pores).items() if isinstance(own, property)]
        keys = {name: getattr(value, name) for name in keys if not name.startswith("_")}
        return plain(keys | {"str": str(value), "repr": repr(value)})
    if hasattr(value, "to_dict"):
        keys = {name: own for name, own in vars(value).items() if not name.startswith("_")}
        keys |= {"str": str(value), "repr": repr(value), "row": list(value.to_dict())}
        keys |= {"per_pore": value.per_pore()} if hasattr(value, "per_pore") else {}
        is_drawn = hasattr(value, "plot") and getattr(value, "_figure", True) is not None
        return plain(keys | ({"plot": value.plot()} if is_drawn else {}))
    if isinstance(value, str):
        return ESTIMATE.sub("…", value.replace(poreflux.__version__, "VERSION"))
    return value.item() if isinstance(value, np.generic) else value


def outcome(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            value = eval(call, NAMES)
        except poreflux.InputError as error:
            value = f"InputError: {error}"
    return plain([value, [f"{own.category.__name__}: {own.message}" for own in caught]])


def assert_alike(found, expected):
    if isinstance(expected, list):
        assert len(found) == len(expected), (found, expected)
        for pair in zip(found, expected, strict=True):
            assert_alike(*pair)
    elif isinstance(expected, str):
        assert NUMBER.sub("#", found) == NUMBER.sub("#", expected)
        assert_alike(*([float(own) for own in NUMBER.findall(text)] for text in (found, expected)))
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, rel=1e-6, abs=0, nan_ok=True)
    else:
        assert repr(found) == repr(expected)


@pytest.mark.parametrize("call", CALLS)
def test_snapshots(call):
    recorded = json.loads(RECORD.read_text())
    if os.environ.get("RECORD_SNAPSHOTS"):
        recorded[call] = outcome(call)
        lines = [f"{json.dumps(own)}: {json.dumps(recorded.get(own))}" for own in CALLS]
        RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    assert_alike(outcome(call), recorded[call])
