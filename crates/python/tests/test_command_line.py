"""The package and the command give the same numbers, under the same names."""

import inspect
import re
import subprocess
import sys

import numpy as np
import pytest

import poreflux

pytestmark = pytest.mark.filterwarnings("ignore::poreflux.InputWarning")

NUCLEUS = "examples/nucleus.csv --where nucleus=1 --scale 40nm,40nm,125nm --radius 25nm"
LEAF = "examples/leaf.csv --where Label=leaf1.tif --scale 0.5um --cell 1200,0,0,900"


def nucleus():
    return poreflux.read(
        "examples/nucleus.csv", where={"nucleus": 1}, scale="40nm,40nm,125nm", radius="25nm"
    )


def leaf(**more):
    return poreflux.read("examples/leaf.csv", where={"Label": "leaf1.tif"}, scale="0.5um", **more)


def electrodes():
    return poreflux.read("examples/electrodes.csv")


PAIRS = {
    f"solve {NUCLEUS} --depth 50nm --diffusivity 10um2/s --concentration 1uM --source 60,55,40": (
        lambda: poreflux.solve(
            nucleus(), depth="50nm", diffusivity="10um2/s", concentration="1uM", source=[60, 55, 40]
        )
    ),
    f"escape {NUCLEUS} --diffusivity 10um2/s --start 60,55,16 --intrinsic-rate 1e8/M/s": (
        lambda: poreflux.escape(
            nucleus(), diffusivity="10um2/s", start=(60, 55, 16), intrinsic_rate="1e8/M/s"
        )
    ),
    f"estimate {NUCLEUS} --diffusivity 10um2/s --concentration 1uM": (
        lambda: poreflux.estimate(nucleus(), diffusivity="10um2/s", concentration="1uM")
    ),
    "estimate --count 100 --radius 0.01": lambda: poreflux.estimate(count=100, radius=0.01),
    f"lattice {LEAF} --thickness 18um --diffusivity 0.25cm2/s --concentration 1mM": (
        lambda: poreflux.lattice(
            leaf(cell=[[1200, 0], [0, 900]]),
            thickness="18um",
            diffusivity="0.25cm2/s",
            concentration="1mM",
        )
    ),
    f"lattice {LEAF}": lambda: poreflux.lattice(leaf(), cell=[[1200, 0], [0, 900]]),
    "lattice --lattice hexagonal --area-fraction 0.1 --times 0.1,1": (
        lambda: poreflux.lattice(lattice="hexagonal", area_fraction=0.1, times=np.array([0.1, 1]))
    ),
    "solve examples/electrodes.csv --diffusivity 7e-6cm2/s --concentration 1mM --electrons 1 "
    "--times 1ms,20ms": (
        lambda: poreflux.solve(
            electrodes(),
            diffusivity="7e-6cm2/s",
            concentration="1mM",
            electrons=1,
            times=([1, 20], "ms"),
        )
    ),
    "field examples/electrodes.csv --at examples/probes.csv --diffusivity 1um2/s "
    "--decay-rate 1/s": (
        lambda: poreflux.field(
            electrodes(), "examples/probes.csv", diffusivity="1um2/s", decay_rate="1/s"
        )
    ),
}


def assert_same(result, keys):
    declared = {name for kind in type(result).__mro__ for name in inspect.get_annotations(kind)}
    assert set(keys) <= declared
    for name, value in keys.items():
        found = getattr(result, name)
        if name == "transient":
            assert_same(found, value)
        elif name == "warnings":
            assert len(found) == len(value)
        else:
            assert (found.tolist() if isinstance(value, list) else found) == value, name


@pytest.mark.parametrize("line", PAIRS)
def test_each_key_of_the_json_is_an_equal_attribute(line, command):
    assert_same(PAIRS[line](), command(line))


def test_each_pore_has_the_results_of_the_table(command):
    command(f"solve {NUCLEUS} --diffusivity 1um2/s --source 60,55,40 --per-pore pores.csv")
    table = np.genfromtxt("pores.csv", delimiter=",", skip_header=1)
    capture = poreflux.solve(nucleus(), diffusivity="1um2/s", source=[60, 55, 40])
    assert np.array_equal(np.column_stack(list(capture.per_pore().values())), table)


def test_a_layout_is_the_commands():
    line = "layout clustered --count 200 --area-fraction 0.01 --seed 5 --radius-spread 0.3 -o l.csv"
    subprocess.run([sys.executable, "-m", "poreflux", *line.split()], check=True)
    pores = poreflux.layout("clustered", count=200, area_fraction=0.01, seed=5, radius_spread=0.3)
    assert poreflux.solve(pores).flux == poreflux.solve(poreflux.read("l.csv")).flux


@pytest.mark.parametrize("name", ["solve", "escape", "lattice", "field", "estimate", "layout"])
def test_each_flag_is_a_keyword(name):
    arguments = [sys.executable, "-m", "poreflux", name, "--help"]
    text = subprocess.run(arguments, check=True, capture_output=True, text=True).stdout
    flags = {flag.replace("-", "_") for flag in re.findall(r"(?m)^ +(?:-\w, )?--([\w-]+)", text)}
    functions = getattr(poreflux, name), poreflux.read
    keywords = {word for function in functions for word in inspect.signature(function).parameters}
    of_the_shell = {"help", "json", "quiet", "verbose", "output", "plot", "curve", "per_pore"}
    assert len(flags) > 10
    assert flags - keywords - of_the_shell <= ({"threads"} if name == "layout" else set())


def test_the_command_gives_its_exit_status():
    done = subprocess.run(
        [sys.executable, "-m", "poreflux", "solve", "no.csv"], capture_output=True
    )
    assert (done.returncode, b"no.csv" in done.stderr) == (2, True)
