"""Sets, gradients, envelopes, shuffles and ranges."""

import pickle

import numpy as np
import pandas as pd
import pytest

import poreflux
from poreflux import InputError, Pores

DUAL = pd.DataFrame({"x": [0, 3], "y": [0, 0], "radius": [1, 1], "role": ["source", "sink"]})
CONDUCTANCE = [[4.227425675513, -0.9409568395052], [-0.9409568395052, 4.227425675513]]


def test_sets_are_a_column_or_labels():
    grouped = poreflux.read(
        pd.concat([DUAL.assign(image=1), DUAL.assign(image=2)]), group_by="image"
    )
    for pores, sets in [
        (poreflux.read(DUAL, sets="role"), None),
        (pickle.loads(pickle.dumps(poreflux.read(DUAL, sets="role"))), None),
        (poreflux.read(DUAL), "role"),
        (grouped[2], "role"),
        (poreflux.read(DUAL), DUAL.role),
    ]:
        capture = pickle.loads(pickle.dumps(poreflux.solve(pores, sets=sets)))
        assert capture.sets.names == capture.per_pore()["set"].tolist() == ["source", "sink"]
        assert capture.sets.conductance == pytest.approx(np.array(CONDUCTANCE), abs=5e-8)
    assert "sink" in capture.plot().svg()


def test_a_field_has_the_sets_axis_first():
    points = np.array([[[0, 0, 0], [3, 0, 0], [1.5, 0, 1]]], dtype=float)
    field = poreflux.field(poreflux.read(DUAL), points, sets="role")
    half = field.capture_probability[0, 2] / 2
    expected = np.array([[[1, 0, half]], [[0, 1, half]]])
    assert field.sets.capture_probability == pytest.approx(expected, abs=1e-6)


def test_bad_sets_are_refused():
    pair = Pores.plane([[0, 0], [3, 0]], radius=1)
    for sets, cause in [("role", "no table"), (["a"], "1 label"), (["a", None], "index 1")]:
        with pytest.raises(InputError, match=cause):
            poreflux.solve(pair, sets=sets)


def test_a_lone_disc_takes_the_concentration_at_its_centre():
    disc = Pores.plane(([[5, 0]], "um"), radius="1um")
    capture = poreflux.solve(disc, gradient=(np.array([0.1, 0.3]), "/um"), diffusivity="1m2/s")
    assert capture.flux == pytest.approx(6e-6, rel=1e-8)


def test_ranges_and_shuffles_are_attributes_and_columns():
    caps = poreflux.layout("platonic", 6, radius=0.1)
    errors = {"radius": 0.01, "position": 0.01}
    result = poreflux.solve(caps, thickness=0.1, shuffles=20, uncertainty=errors, trials=40)
    assert list(result.uncertainty.sources) == ["radius", "position"]
    assert result.uncertainty.low < result.flux < result.uncertainty["high"]
    slowest = result.uncertainty.exchange_time.high
    assert slowest == pytest.approx(4 / 3 * np.pi / result.uncertainty.low)
    assert result.to_dict()["shuffled_rank"] == result.shuffled.rank == 1
    assert "at random places" in pickle.loads(pickle.dumps(result)).plot().svg()
