"""Arrays, frames and files in their many forms."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import poreflux
from poreflux import InputError, InputWarning, Pores

# Two unit discs 4 apart.
FLUX = pytest.approx(6.887395475660645, rel=1e-8)
WIDE = np.array([[0.0, 9, 0, 1], [4, 9, 0, 1]])
CENTRES = [[0, 0], [4, 0]]


@pytest.mark.parametrize(
    "centres",
    [
        CENTRES,
        ((0, 0), (4, 0)),
        np.array(CENTRES, dtype=np.float32),
        np.array(CENTRES, dtype=np.uint8),
        np.array(CENTRES, dtype=">f8"),
        np.asfortranarray(CENTRES, dtype=float),
        WIDE[::-1, ::2],
        [[0, 0, 0], [4, 0, 0]],
        pd.DataFrame({"x": [0, 4], "y": [0.0, 0.0]}),
    ],
)
@pytest.mark.parametrize("radius", [1, np.float32(1), "1", [1, 1], WIDE[:, 3], pd.Series([1, 1])])
def test_any_array_will_do(centres, radius):
    assert poreflux.solve(Pores.plane(centres, radius)).flux == FLUX


def test_arrays_keep_every_digit_and_their_order():
    rng = np.random.default_rng(2)
    centres = rng.permutation(np.mgrid[:6, :6].reshape(2, -1).T) + rng.uniform(0, 0.1, (36, 2))
    radii = rng.uniform(0.1, 0.4, 36)
    pores = Pores.plane(centres, radii)
    assert np.array_equal(pores.centres, centres) and np.array_equal(pores.radii, radii)
    assert not pores.centres.flags.writeable


@pytest.mark.parametrize(
    "pores",
    [
        lambda: Pores.plane(CENTRES, 1, scale="1um"),
        lambda: Pores.plane(CENTRES, "1000nm", scale="1um"),
        lambda: Pores.plane([[0, 0], [40, 0]], ([1000, 1000], "nm"), scale="100nm"),
        lambda: Pores.plane((CENTRES, "um"), [1, 1]),
        lambda: poreflux.read({"x [um]": [0, 4], "y [um]": [0, 0], "diameter [nm]": [2e3, 2e3]}),
    ],
)
def test_units_give_si(pores):
    capture = poreflux.solve(pores(), diffusivity="1um2/s")
    assert (capture.units, capture.flux * 1e18) == ("SI", FLUX)


@pytest.mark.parametrize("reactivity", [["inf", "4um/s", "1.5um/s"], ([np.inf, 4, 1.5], "um/s")])
def test_a_value_for_each_pore_may_have_units(reactivity):
    pores = Pores.plane([[0, 0], [2.1, 0.3], [-0.5, 2.6]], [1, 0.6, 0.8], scale="1um")
    capture = poreflux.solve(
        pores,
        diffusivity="1um2/s",
        reactivity=reactivity,
        depth=(np.array([0, 0, 700]), "nm"),
    )
    assert capture.flux * 1e18 == pytest.approx(5.2712116950313375, rel=1e-8)
    assert capture.depth == "per pore"


@pytest.mark.parametrize(
    "table",
    [
        {"x": [0, 4], "y": [0, 0], "radius": [1, 1]},
        {"x": [0, 4], "y": [0, 0], "radius": [1, 1], "seen": pd.DatetimeIndex(["2020-01-01"] * 2)},
        pd.DataFrame({"note": ['a,"b"', "c\nd"], "Y": [0, 0], "X": [0, 4], "area": np.pi}),
        pd.DataFrame({"x": [0, 4], "y": [0, 0], "r": [1, 1]}, dtype="Float32", index=[7, 3]),
        pd.DataFrame([[0, 0, 1], [4, 0, 1]]),
        np.array([(0, 0, 1), (4, 0, 1)], dtype=[("x", "f4"), ("y", "f4"), ("radius", "f8")]),
    ],
)
def test_any_frame_will_do(table):
    assert poreflux.solve(poreflux.read(table)).flux == FLUX


def test_a_frame_gives_what_its_file_gives():
    settings = {"where": {"Label": "leaf2.tif"}, "scale": "0.5um", "overlaps": "shrink"}
    of_file = poreflux.read(Path("examples/leaf.csv"), **settings)
    of_frame = poreflux.read(pd.read_csv("examples/leaf.csv", comment="#"), **settings)
    assert np.array_equal(of_file.centres, of_frame.centres)
    assert np.array_equal(of_file.radii, of_frame.radii)


IMAGES = pd.DataFrame(
    {
        "leaf": ["b", "b", "a", "a", "a"],
        "image": [2, 2, 1, 1, 3],
        "x": [0, 4, 0, 10, 0],
        "y": 0,
        "score": [0.9, 0.8, 0.9, 0.2, 0.7],
    }
)


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ({"image": 2}, [0, 1]),
        ({"leaf": "a", "image": np.int64(3)}, [4]),
        (["score>=0.8", "leaf!=a"], [0, 1]),
        ("score<0.5", [3]),
    ],
)
def test_where_keeps_rows(where, rows):
    assert poreflux.read(IMAGES, where=where, radius=1).rows.tolist() == rows


def test_groups_are_keyed_as_pandas_keys_them():
    IMAGES.to_csv("images.csv", index=False)
    for table in (IMAGES, "images.csv", IMAGES.set_index("leaf")):
        for by in ("image", "leaf", ["leaf", "image"]):
            groups = poreflux.read(table, group_by=by, where="image<3", radius=1)
            expected = IMAGES[:4].groupby(by, sort=False)
            assert list(groups) == [key for key, _ in expected]
            for key, rows in expected:
                assert_allclose(groups[key].centres, rows[["x", "y"]])


def test_a_bad_group_is_never_lost_in_silence():
    with pytest.raises(InputError, match="1 of 3 groups(?s:.*)group 2: .*rows 0 and 1"):
        poreflux.read(IMAGES, group_by="image", radius=3)
    with pytest.warns(InputWarning, match="left out group 2"):
        assert list(poreflux.read(IMAGES, group_by="image", radius=3, bad_groups="warn")) == [1, 3]


def test_overlaps_are_changed_only_on_request_and_with_a_warning():
    with pytest.raises(InputError, match="rows 0 and 1.*overlaps="):
        Pores.plane(CENTRES, 2.5)
    with pytest.warns(InputWarning, match="shr[au]nk"):
        assert_allclose(Pores.plane(CENTRES, 2.5, overlaps="shrink").radii, 4 / 2.02)
    with pytest.warns(InputWarning, match="merge"):
        assert Pores.plane(CENTRES, 2.5, overlaps="merge").merged_rows == [[0, 1]]


def test_a_bare_length_is_in_the_tables_unit():
    disc = Pores.plane([[0, 0]], 1, scale="1um")
    for source in ([0, 0, 1], ([0, 0, 1e-6], "m")):
        assert poreflux.solve(disc, source=source).capture_probability == pytest.approx(0.5)
    assert poreflux.solve(disc, depth=0.005).depth == pytest.approx(5e-9, abs=0)
    assert poreflux.solve(disc).pore_flux is None


@pytest.mark.parametrize("dtype", [np.float32, "Float32"])
def test_single_precision_meets_conditions_as_in_pandas(dtype):
    images = IMAGES.astype({"score": dtype})
    assert poreflux.read(images[1:], where="score>=0.9", radius=1).rows.tolist() == [1]
    assert poreflux.read(images, where={"score": 0.7}, radius=1).rows.tolist() == [4]


@pytest.mark.parametrize(
    "names",
    [
        ("Y [px]", "X [px]"),
        ("ypos", "xpos"),
        ("axis-0", "axis-1"),
        pd.MultiIndex.from_product([["y", "x"], ["mean"]]),
    ],
)
def test_axes_that_are_named_go_by_name(names):
    centres = pd.DataFrame([[0, 0], [30, 10]], columns=names)
    assert Pores.plane(centres, 1).centres.tolist() == [[0, 0], [10, 30]]


def test_points_whose_axes_are_named_go_by_name():
    disc, point = Pores.plane([[0, 0]], 1, scale="1um"), pd.DataFrame({"z": [1], "y": 0, "x": 0})
    row, record = point.iloc[0], next(point.itertuples(index=False))
    for at in (point, (point, "um"), row, (row * 1000, "nm"), [row], record):
        assert_allclose(poreflux.field(disc, at).capture_probability, 0.5)
        assert poreflux.solve(disc, source=at).capture_probability == pytest.approx(0.5)


def test_a_scale_and_a_cell_go_by_name_too():
    scale, cell = pd.Series({"y": "2um", "x": "1um"}), pd.DataFrame({"y": [0, 5], "x": [9, 0]})
    pores = Pores.periodic([[1, 1]], "1um", scale=scale, cell=cell)
    assert_allclose(pores.centres, [[1e-6, 2e-6]])
    assert_allclose(pores.cell, [[9e-6, 0], [0, 1e-5]])


@pytest.mark.parametrize(("unit", "radius"), [("um", 5), ("mm", 0.005), ("cm", 0.0005)])
def test_a_point_near_a_pore_passes_however_wide_the_table(unit, radius):
    pores = Pores.plane(([[0, 0], [1e4 * radius, 0]], unit), radius)
    chance = poreflux.field(pores, [[0, 0, radius], [2 * radius, 0, 0]]).capture_probability
    assert_allclose(chance, [1 / 2, 1 / 3], atol=1e-3)
    near = poreflux.solve(pores, source=[1e-17, 0, 0.02 * radius]).capture_probability
    assert near == pytest.approx(2 / np.pi * np.arctan(50), abs=1e-3)


def test_a_label_with_a_unit_passes_where_that_unit_holds():
    table = pd.DataFrame({"x [um]": [0, 4], "y [um]": [0, 0], "r [um]": 1, "depth [nm]": 50})
    centres, depths = table[["x [um]", "y [um]"]], table["depth [nm]"]
    assert poreflux.solve(Pores.plane(centres, table["r [um]"])).flux == FLUX
    pores = Pores.plane(centres, table["r [um]"], scale="1um")
    assert poreflux.solve(pores, depth=(depths, "nm")).depth == pytest.approx(5e-8, abs=0)
    with pytest.warns(InputWarning, match="the pores have no unit"):
        poreflux.solve(Pores.plane(centres, 1), depth=depths)


def test_small_bare_radii_pass_where_metres_would_not_fit():
    assert_allclose(Pores.plane(([[0, 0], [1e5, 0]], "um"), 1).radii, 1e-6)
    assert_allclose(Pores.plane(([[0, 0], [10, 0]], "mm"), 0.005).radii, 5e-6)


def test_a_frames_texts_may_have_decimal_commas_beside_its_numbers():
    table = {"x": ["1,234", "5,678"], "y": [2.345, 9.125], "image": [0.5, 0.5]}
    groups = poreflux.read(table, radius=1, decimal="comma", group_by="image")
    assert groups[0.5].centres.tolist() == [[1.234, 2.345], [5.678, 9.125]]
    assert poreflux.read({"x": ["1,5"], "y": [2]}, radius=1).centres.tolist() == [[1.5, 2]]
    mixed = {"x": [10.125, 40.375], "y": [-1.25, 2e-5], "r": ["1,5", "2,5"], "s": [1.125, 2.875]}
    assert poreflux.read(mixed).centres.tolist() == [[10.125, -1.25], [40.375, 2e-5]]
    for where in ("s>2", {"s": 2.875}):
        assert poreflux.read(mixed, where=where).radii.tolist() == [2.5]
    noted = {"x": [1.234], "y": [2.345], "note": ["1,5"]}
    assert poreflux.read(noted, radius=1).centres.tolist() == [[1.234, 2.345]]


def test_a_rate_may_have_its_unit_beside_it():
    disc = Pores.plane([[0, 0]], 1, scale="1um")
    assert poreflux.solve(disc, diffusivity="1um2/s", decay_rate=(5, "1/s")).decay_rate == 5


def test_numbers_that_are_a_frames_labels_go_by_label():
    frame = pd.DataFrame([[7, 0, 0], [7, 4, 1], [9, 8, 2]])
    pores = poreflux.read(frame, radius=1, columns={"x": 1, "y": 2}, where={0: 7})
    assert pores.centres.tolist() == [[0, 0], [4, 1]]


def test_an_empty_row_is_named():
    with pytest.warns(InputWarning, match="empty, from row 1"):
        pores = poreflux.read({"x": [0, np.nan, 4], "y": [0, None, 0]}, radius=1)
    assert pores.rows.tolist() == [0, 2]
