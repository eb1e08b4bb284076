"""Bad input is refused in Python's own terms, and a missed tolerance warns."""

import re

import numpy as np
import pandas as pd
import pytest

import poreflux
from poreflux import InputError, Pores, escape, field, lattice, layout, read, solve

PAIR = Pores.plane([[0, 0], [4, 0]], 1)
MEASURED = Pores.plane([[0, 0], [4, 0]], 1, scale="1um")
CAP = Pores.sphere([[0, 0, 1]], 0.1, sphere_radius=1)
FRAME = pd.DataFrame({"x": [0, 4], "y": [0, 0], "radius": [1, 2]})
IN_MM = Pores.plane(([[0, 0], [0.7, 0.3]], "mm"), 0.005)
IN_NM = pd.DataFrame({"x [nm]": [0, 4], "y [nm]": [0, 0]})


class WithUnit(float):
    units = "nanometer"


class InNanometres(np.ndarray):
    units = "nanometer"


BAD = [
    (lambda: Pores.plane([], 1), "`centres` is empty"),
    (lambda: Pores.plane([[0, 0], [4, np.nan]], 1), "`centres`.*row 1"),
    (lambda: Pores.plane([[0, 0], [4]], 1), "`centres`"),
    (lambda: Pores.plane([[0j, 1j]], 1), "`centres`"),
    (lambda: Pores.plane([[0, 0, 1]], 1), "`centres`"),
    (lambda: Pores.plane(np.ma.masked_equal([[0, 0], [4, 9]], 9), 1), "row 1"),
    (lambda: Pores.plane([[0, 0]], -1), "`radius`"),
    (lambda: Pores.plane([[0, 0]], None), "`radius`"),
    (lambda: Pores.plane([[0, 0]], WithUnit(25)), "`radius`.*unit"),
    (lambda: Pores.plane([[0, 0], [4, 0]], [1, 0]), "row 1"),
    (lambda: Pores.plane([[0, 0]], [1, 1]), "`radius`.*shape"),
    (lambda: Pores.plane([[0, 0]], "25nm"), "`scale"),
    (lambda: Pores.plane([[0, 0]], 1, overlaps="ignore"), "`overlaps`"),
    (lambda: Pores.periodic([[0, 0]], 1, cell=[[1, 0], [0, 1]]), "overlap"),
    (lambda: Pores.periodic([[0, 0]], 0.1, cell=[1, 1]), "`cell`"),
    (lambda: read({"x": np.zeros(1).view(InNanometres), "y": [0]}, radius=1), "`x`.*unit"),
    (lambda: read("missing.csv"), "missing.csv"),
    (lambda: read(np.zeros((2, 2))), "Pores.plane"),
    (lambda: read({"x": [0], "y": [0]}), "`radius"),
    (lambda: read({"x": [0, "n/a", 8], "y": [0, 0, 0]}, radius=1), "row 1"),
    (lambda: read({"x": [0], "y": [0]}, radius=1, where={"image": 1}), "image"),
    (lambda: layout("spiral", count=3, radius=0.1), "spiral"),
    (lambda: layout("random", count=10, area_fraction=0.9), "cover|fit|room"),
    (lambda: solve([[0, 0]]), "must be Pores"),
    (lambda: solve(PAIR, tol=0), "`tol`"),
    (lambda: solve(PAIR, tol=np.nan), "`tol`"),
    (lambda: solve(PAIR, tol=1e-6, degree=4), "`degree`"),
    (lambda: solve(PAIR, threads=0), "`threads`"),
    (lambda: solve(PAIR, diffusivity="10 furlongs"), "`diffusivity`"),
    (lambda: solve(PAIR, depth=[1, 2, 3]), "`depth`.*3 values for 2 pores"),
    (lambda: solve(PAIR, depth=[1, -2]), "`depth`.*index 1"),
    (lambda: solve(PAIR, reactivity=[1, np.nan]), "`reactivity`.*index 1"),
    (lambda: solve(PAIR, reactivity=[1, 2], intrinsic_rate=1), "intrinsic_rate"),
    (lambda: solve(PAIR, thickness=1, times=[1]), "thickness"),
    (lambda: solve(PAIR, times=[]), "`times`"),
    (lambda: solve(PAIR, times=[-1]), "`times`"),
    (lambda: solve(PAIR, times=np.arange(1, 1e6)), "10,?000"),
    (lambda: solve(PAIR, source=[0, 0, -1]), "source"),
    (lambda: solve(MEASURED, times=[1, 2], diffusivity="1um2/s"), 'times="1ms'),
    (lambda: solve(Pores.periodic([[0, 0]], 0.1, cell=np.eye(2))), "lattice"),
    (lambda: escape(PAIR), "sphere"),
    (lambda: escape(CAP, start=[0, 0, 2]), "start"),
    (lambda: lattice(PAIR), "`cell`"),
    (lambda: lattice(CAP, cell=np.eye(2)), "sphere"),
    (lambda: lattice(), "`pores`"),
    (lambda: field(PAIR, [[0, 0, 1], [0, 0, -1]]), "row 1"),
    (lambda: field(PAIR, [[0, 0]]), "`at`"),
    (lambda: field(PAIR, np.meshgrid(*[[1, 2, 3]] * 3)), "np.stack"),
    (lambda: field(MEASURED, ([[0, 0, 1]], "mn")), '`at`.*"mn"'),
    (lambda: Pores.plane([[0, 0]], ([5], "mn"), scale="2um"), '`radius`.*"mn"'),
    (lambda: Pores.plane(FRAME[["x", "radius"]], 1), "column 'radius'"),
    (lambda: Pores.plane(FRAME[["x", "y"]][::-1], FRAME.radius), "different orders"),
    (lambda: Pores.plane([[0, 0]], 1, overlaps=True), "`overlaps` is no switch"),
    (lambda: read(FRAME, radius=FRAME.radius), "`radius` has 2 values.*column"),
    (lambda: read(FRAME, group_by=FRAME.radius), "`group_by` names columns"),
    (lambda: read(FRAME, where=FRAME.x > 1), "`where` names columns"),
    (lambda: read(pd.DataFrame([[0, 0]]), radius=1, columns={"y": 2}), "no column 2"),
    (lambda: lattice("square", area_fraction=0.1), 'lattice="square"'),
    (lambda: solve(PAIR, degree=2.5), "`degree`.*whole number"),
    (lambda: solve(MEASURED, depth=2 * MEASURED.radii), "`depth` looks like metres"),
    (lambda: solve(MEASURED, source=[0, 0, 5e-6]), "`source` looks like metres"),
    (lambda: field(MEASURED, [[0, 0, 5e-6]]), "`at` looks like metres"),
    (lambda: lattice(MEASURED, cell=1e-5 * np.eye(2)), "`cell` looks like metres"),
    (lambda: Pores.plane([[0, 0], [4, 0]], MEASURED.radii, scale="1um"), "`radius` looks like m"),
    (lambda: Pores.plane(([[0, 0]], "um"), 5e-6), "`radius` looks like metres"),
    (lambda: Pores.plane(([[0, 0], [4, 0]], "mm"), 1e-4), "`radius` looks like metres"),
    (lambda: read("examples/electrodes.csv", radius=5e-6), "`radius` looks like metres"),
    (lambda: read(FRAME, group_by="x", scale="1um", radius=5e-6), "`radius` looks like metres"),
    (lambda: field(MEASURED, slice="z=1e-6"), "`slice` looks like metres"),
    (lambda: field(MEASURED, {"x": [4e-6], "y": [0], "z": [1e-6]}), "`at` looks like metres"),
    (lambda: field(MEASURED, pd.DataFrame([[4e-6, 0, 1e-6]])), "`at` looks like metres"),
    (lambda: solve(MEASURED, source=[*MEASURED.centres[1], "5um"]), "`source` looks like m"),
    (lambda: field(MEASURED, np.c_[MEASURED.centres, [2, 2]]), "`at` looks like metres"),
    (lambda: field(MEASURED, [[4, 0, MEASURED.radii[0]]]), "`at` looks like metres"),
    (lambda: solve(IN_MM, source=[*IN_MM.centres[1], 0.005]), "`source` looks like metres"),
    (lambda: field(Pores.plane(([[0, 0]], "um"), ([500], "nm")), [0, 0, 1e-6]), "looks like m"),
    (lambda: Pores.sphere(([[1, 0, 5]], "um"), 0.1, sphere_centre=[1e-6, 0, 0]), "looks like m"),
    (lambda: solve(MEASURED, depth=pd.Series([5, 5], name=("d", "nm"))), "`depth` has the lab"),
    (lambda: solve(layout("grid", 4, radius="1um", spacing="9um"), depth=5), "`depth` has no unit"),
    (lambda: solve(MEASURED, depth=pd.Series([50, 80], name="depth [nm]")), "`depth` has the lab"),
    (lambda: Pores.plane(IN_NM, 1, scale="1um"), "`centres` has the label"),
    (lambda: Pores.plane(IN_NM, pd.Series([1, 1], name="r (µm)")), "`radius` has the label"),
    (lambda: Pores.plane(([[0, 0]], "um"), ([5], "um"), scale=2), "`scale` would stretch"),
    (lambda: solve(MEASURED, depth=([10], "40nm")), "a unit has no number"),
    (lambda: read({"x": ["1,234", "5,678"], "y": ["2,500", "9,125"]}, radius=1), "`decimal="),
    (lambda: Pores.sphere([[k, 0, 1] for k in range(5)], 0.1), "use `Pores.plane`$"),
    (lambda: solve(PAIR, depth="1um"), "where the pores are made"),
    (lambda: layout("random", 2, radius=[0.1, 0.2]), "`radius_spread`"),
    (lambda: layout("random", 2), "`area_fraction`"),
    (lambda: PAIR.plot("picture.gif"), "png"),
]


@pytest.mark.parametrize(("call", "cause"), BAD)
def test_bad_input_names_its_cause_and_no_flag(call, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        call()
    assert isinstance(refusal.value, ValueError)
    assert not re.search(r"--[a-z]|\bline \d", str(refusal.value))
    assert len(str(refusal.value)) < 600


def test_a_missed_tolerance_warns_at_the_call_and_gives_the_result():
    with pytest.warns(poreflux.ConvergenceWarning) as warnings:
        capture = solve(Pores.plane([[0, 0], [2, 0]], 1), tol=1e-12)
    assert [warning.filename for warning in warnings] == [__file__]
    assert not capture.converged and capture.flux == pytest.approx(6.02, abs=0.01)


def test_times_that_are_put_in_order_say_so():
    with pytest.warns(poreflux.InputWarning, match="in order"):
        assert solve(PAIR, times=[2, 1]).transient.times.tolist() == [1, 2]
    with pytest.warns(poreflux.InputWarning, match="in order"):
        solve(MEASURED, diffusivity="1um2/s", times=["1s", "100ms"])


def test_too_little_memory_is_an_exception(script):
    printed = script("""
import resource, poreflux
pores = poreflux.layout("clustered", count=100_000, area_fraction=0.01)
mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + 20_000_000, resource.RLIM_INFINITY))
try:
    poreflux.solve(pores)
except (MemoryError, poreflux.InputError) as error:
    print(error)
""")
    assert "memory" in printed
