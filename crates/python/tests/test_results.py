"""How results show, and how they are kept."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from IPython.core.formatters import DisplayFormatter

import poreflux
from poreflux import Pores

PAIR = Pores.plane([[0, 0], [4, 0]], 1)
PNG = b"\x89PNG"


def test_a_notebook_shows_the_report_and_the_picture():
    capture, show = poreflux.solve(PAIR), DisplayFormatter().format
    assert "Flux" in show(capture)[0]["text/plain"]
    assert show([capture])[0]["text/plain"].startswith("[Capture(flux=6.887395")
    assert show(capture.plot())[0]["image/png"].startswith(PNG)


def test_each_picture_is_saved_by_its_extension():
    capture = poreflux.solve(PAIR, times="0.1..10")
    for drawn in (PAIR, capture, capture.transient, poreflux.field(PAIR, resolution=20)):
        drawn.plot("picture.png"), drawn.plot(Path("picture.svg"))
        assert Path("picture.png").read_bytes().startswith(PNG)
        assert "<svg" in Path("picture.svg").read_text()


def test_results_make_frames():
    capture = poreflux.solve(PAIR, times=[1, 2])
    assert pd.DataFrame([capture.to_dict()]).flux[0] == capture.flux
    assert pd.DataFrame(capture.per_pore()).flux.sum() == pytest.approx(capture.flux)
    assert list(pd.DataFrame(capture.transient.curves())) == ["times", "flux"]


def test_progress_shows_only_when_it_is_wanted(capsys, monkeypatch):
    monkeypatch.setattr("poreflux._progress._PATIENCE", 0)
    pores = poreflux.layout("clustered", count=20_000, area_fraction=0.01)
    poreflux.solve(pores)
    assert capsys.readouterr() == ("", "")
    poreflux.solve(pores, progress=True)
    assert "%" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::poreflux.InputWarning")
@pytest.mark.parametrize(
    ("problem", "pores"),
    [
        (poreflux.solve, lambda: poreflux.read("examples/electrodes.csv")),
        (poreflux.solve, lambda: Pores.plane([[0, 0], [1, 0], [5, 0]], 1, overlaps="merge")),
        (poreflux.escape, lambda: poreflux.layout("random", count=9, radius=0.1, sphere_radius=3)),
        (poreflux.lattice, lambda: Pores.periodic([[7, 7]], 0.1, cell=[[1, 0], [3.3, 1]])),
        (
            poreflux.solve,
            lambda: poreflux.read(
                {"x": [0, 4], "y": [0, 0], "k": [np.inf, 2], "l": [0, 1]},
                radius=1,
                columns={"reactivity": "k", "depth": "l"},
            ),
        ),
    ],
)
def test_pores_and_results_come_back_from_a_pickle(problem, pores):
    pores = pores()
    result = problem(pores)
    pores_again, result_again = pickle.loads(pickle.dumps((pores, result)))
    assert (str(pores_again), pores_again.merged_rows) == (str(pores), pores.merged_rows)
    for again in (result_again, problem(pores_again)):
        assert (again.to_dict(), str(again)) == (result.to_dict(), str(result))
        assert np.array_equal(again.share, result.share)
        assert again.plot().svg() == result.plot().svg()


def test_a_pickle_of_format_1_opens_whole():
    """It holds two unit discs 4 apart, in µm, and each kind of result for them or for one cap."""
    kept = pickle.loads((Path(__file__).parent / "format-1.pickle").read_bytes())
    assert b"poreflux._" not in pickle.dumps(kept)
    pores, capture = kept["pores"], kept["capture"]
    flux = pytest.approx(6.887395475660645e-18, rel=1e-8, abs=0)
    assert poreflux.solve(pores, diffusivity="1um2/s").flux == flux
    assert capture.flux == flux and capture.pore_flux.sum() == flux
    assert capture.transient.times.tolist() == [1, 10] and "Flux" in str(capture)
    assert kept["escape"].mean_escape_time == pytest.approx(10.895759340183231, rel=1e-8)
    assert kept["trapping"].kappa == pytest.approx(1.2561772958331754, rel=1e-8)
    assert kept["field"].capture_probability.tolist() == pytest.approx([1], abs=1e-6)
    assert "asymptotic" in kept["estimates"].estimates
    for drawn in (pores, capture, capture.transient, kept["escape"], kept["trapping"]):
        assert drawn.plot().png().startswith(PNG)
