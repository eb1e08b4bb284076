"""The solver's reference cases, which come from separate solvers, through the package."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import poreflux

FOLDER = Path(__file__).parents[2] / "assembly/tests/solver"
CASES = [
    json.loads(line)
    for name in ("cases", "real-pores", "time")
    for line in (FOLDER / f"{name}.jsonl").read_text().splitlines()
]
TOL, TIME_TOL = 1e-8, 1e-4
TOTALS = ("flux", "kappa", "mean_escape_time", "flux_per_area")


def answer(case):
    table = np.array(case["pores"])
    centres, radii = table[:, :-1], table[:, -1]
    names = ("source", "depth", "reactivity", "decay_rate", "times")
    settings = {name: case[name] for name in names if name in case}
    if isinstance(case.get("reactivity"), list):
        settings["reactivity"] = [np.inf if k is None else k for k in case["reactivity"]]
    if case["surface"] == "plane":
        return poreflux.solve(poreflux.Pores.plane(centres, radii), **settings)
    if case["surface"] == "periodic":
        pores = poreflux.Pores.periodic(centres, radii, cell=case["cell"])
        return poreflux.lattice(pores, **settings)
    pores = poreflux.Pores.sphere(centres, radii, sphere_radius=1, sphere_centre=[0, 0, 0])
    return (poreflux.solve if case["surface"] == "sphere" else poreflux.escape)(pores, **settings)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_reference_case_holds(case):
    result = answer(case)
    if "times" in case:
        result, tol = result.transient, TIME_TOL
        absolute = {name: tol for name in ("captured_by", "survival")}
    else:
        tol = TOL + case["accuracy"]
        absolute = {name: 100 * tol for name in ("hit_probability", "share")}
        absolute["pore_flux"] = 100 * tol * np.mean(case.get("pore_flux", 0))
    assert result.converged
    names = [name for name in (*TOTALS, *absolute) if name in case]
    assert names
    for name in names:
        limits = {"rtol": 0, "atol": absolute[name]} if name in absolute else {"rtol": tol}
        assert_allclose(getattr(result, name), case[name], **limits, err_msg=name)


def test_the_nucleus_has_its_flux():
    pores = poreflux.layout("fibonacci", count=2001, area_fraction=0.02)
    assert poreflux.solve(pores).flux == pytest.approx(10.483328302, rel=TOL)


def test_the_field_of_a_disc_is_the_exact_one():
    points = np.random.default_rng(1).uniform([-3, -3, 0], [3, 3, 2], (4, 5, 3))
    across, up = np.hypot(points[..., 0], points[..., 1]), points[..., 2]
    exact = 2 / np.pi * np.arcsin(2 / (np.hypot(across - 1, up) + np.hypot(across + 1, up)))
    found = poreflux.field(poreflux.Pores.plane([[0, 0]], 1), points).capture_probability
    assert found.shape == (4, 5)
    assert_allclose(found, exact, atol=100 * TOL)
