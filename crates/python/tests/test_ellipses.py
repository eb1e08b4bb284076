"""Ellipses from arrays, frames and layouts. The fluxes are the reference solver's."""

import pickle

import numpy as np
import pandas as pd
import pytest

import poreflux
from poreflux import InputError, InputWarning, Pores

TEE = [[0, 0], [0.2, 1.4]]
TEE_FLUXES = [1.6894269444502652, 1.6592410972671507]


@pytest.mark.parametrize(
    "shapes",
    [
        {"semi_axes": [[1, 0.2], [1, 0.2]], "rotation": [0, np.pi / 2]},
        {"semi_axes": (1, 0.2), "rotation": ([0, 90], "deg")},
        {"semi_axes": np.array([[1, 0.2], [0.2, 1]])},
        {"semi_axes": [[0.2, 1], [1, 0.2]], "rotation": "90deg"},
        {"semi_axes": [[0.2, 1], [1, 0.2]], "rotation": np.float64(-np.pi / 2)},
        {"radius": 0.2**0.5, "aspect": 5, "rotation": [3 * np.pi, np.pi / 2]},
    ],
)
def test_each_way_to_give_the_shapes(shapes):
    pores = Pores.plane(TEE, **shapes)
    assert pores.semi_axes == pytest.approx(np.array([[1, 0.2]] * 2))
    assert np.sin(pores.rotation) ** 2 == pytest.approx([0, 1])
    capture = poreflux.solve(pores)
    assert capture.pore_flux == pytest.approx(TEE_FLUXES, rel=1e-6)
    assert (capture.shape, pores.shape) == ("ellipse", "ellipse")
    assert list(capture.per_pore())[:5] == ["x", "y", "semi_major", "semi_minor", "rotation"]


def test_lattices_units_and_pickles_keep_the_ellipses():
    cell = ([[1, 0], [0, 1]], "um")
    plane = Pores.plane(([[0, 0]], "um"), semi_axes=("400nm", "0.1um"), rotation=0.4)
    periodic = Pores.periodic(
        ([[0, 0]], "um"), semi_axes=([400, 100], "nm"), rotation=0.4, cell=cell
    )
    for result in [
        poreflux.lattice(plane, cell=cell),
        poreflux.lattice(pickle.loads(pickle.dumps(periodic))),
        poreflux.lattice(lattice="square", spacing="1um", radius="0.2um", aspect=4, rotation=0.4),
    ]:
        assert 1e-6 / result.trapping_length == pytest.approx(1.8625403081550773, rel=1e-8)


def test_a_frame_and_a_layout():
    frame = pd.DataFrame(
        {"x": [0, 0.2], "y": [0, 1.4], "length": 2, "width": 0.4, "angle": [0, 90]}
    )
    with pytest.raises(InputError, match="`orientation`"):
        poreflux.read(frame, shape="ellipse")
    pores = poreflux.read(frame, shape="ellipse", orientation="imagej")
    assert poreflux.solve(pores).flux == pytest.approx(sum(TEE_FLUXES), rel=1e-8)
    layout = poreflux.layout("random", 20, area_fraction=0.05, aspect=3, rotation=0.25)
    assert layout.rotation.tolist() == [0.25] * 20
    assert layout.semi_axes[:, 0] == pytest.approx(3**0.5 * layout.radii)


def test_doubtful_and_bad_arrays():
    frame = pd.DataFrame({"Major": [1, 1], "Minor": [0.2, 0.2], "Angle": [0.0, 1.5]})
    with pytest.warns(InputWarning, match="half axes"):
        Pores.plane(TEE, semi_axes=frame[["Major", "Minor"]])
    with pytest.warns(InputWarning, match="programs differ"):
        Pores.plane(TEE, semi_axes=(1, 0.2), rotation=frame["Angle"])
    for degrees in (90, [0, 90]):
        with pytest.warns(InputWarning, match="looks like degrees"):
            Pores.plane([[0, 0], [9, 0]], semi_axes=(1, 0.2), rotation=degrees)
    for shapes, cause in [
        ({}, "`radius` or"),
        ({"radius": 0.1, "semi_axes": (1, 0.2)}, "`radius` or"),
        ({"radius": 0.1, "rotation": 1}, "`aspect`"),
        ({"semi_axes": [1, 0.2, 3]}, "shape"),
        ({"semi_axes": [[1, 0.2], [1, 0]]}, "row 1"),
        ({"semi_axes": [[1, 0.2], [1, 0.01]]}, "row 1.*limit is 50"),
        ({"semi_axes": (1, 0.2), "rotation": [0, np.nan]}, "row 1"),
    ]:
        with pytest.raises(InputError, match=cause):
            Pores.plane(TEE, **shapes)
    with pytest.raises(InputError, match="`times`.*ellipse"):
        poreflux.solve(Pores.plane(TEE, semi_axes=(1, 0.2)), times=[1])
