"""What a series or a frame says of itself is heeded, or doubted."""

import pickle

import numpy as np
import pandas as pd
import pytest

import poreflux
from poreflux import InputError, InputWarning, Pores, read, solve

TABLE = pd.DataFrame({"x": [0, 9, 30], "y": 0, "radius": [1, 2, 1.5], "L": [3, 0, 1]})
CENTRES = TABLE[["x", "y"]]


@pytest.mark.parametrize("setting", ["depth", "reactivity"])
def test_a_series_in_another_order_is_never_paired_in_silence(setting):
    values = (TABLE.L + 1).sort_values()
    for pores in (read(TABLE), Pores.plane(CENTRES, 1), pickle.loads(pickle.dumps(read(TABLE)))):
        with pytest.raises(InputError, match=f"`{setting}` have the same rows in different"):
            solve(pores, **{setting: values})
    with pytest.warns(InputWarning, match="by position"):
        solve(Pores.plane(CENTRES.to_numpy(), 1), **{setting: values})
    with pytest.warns(InputWarning, match="by position"):
        solve(read(TABLE[::-1]), **{setting: TABLE.L + 1})


def test_a_series_of_the_same_rows_passes():
    for table in (TABLE, TABLE[::-1]):
        by_column = solve(read(table, where="x>0", columns={"depth": "L"})).flux
        assert solve(read(table, where="x>0"), depth=table.L[table.x > 0]).flux == by_column


def test_a_series_named_for_another_size_is_doubted():
    with pytest.warns(InputWarning, match="'Diameter', but its values were taken for radii"):
        Pores.plane(CENTRES, TABLE.radius.rename("Diameter"))
    with pytest.warns(InputWarning, match="'xmin', which was taken for a coordinate"):
        Pores.plane(CENTRES.rename(columns={"x": "xmin"}), 1)


def test_pixels_are_checked_against_the_tables_unit():
    in_pixels = TABLE.radius.rename("r [px]")
    for call in (
        lambda: Pores.plane((CENTRES, "um"), in_pixels),
        lambda: Pores.plane(CENTRES.add_suffix(" [um]"), in_pixels),
        lambda: solve(read(TABLE.add_suffix(" [um]").iloc[:, :3]), depth=in_pixels),
    ):
        with pytest.warns(InputWarning, match="no pixels"):
            call()
    assert solve(Pores.plane(CENTRES, in_pixels, scale="1um"), depth=in_pixels).units == "SI"


def test_a_unit_in_a_frames_attrs_is_not_dropped_in_silence():
    table = TABLE.copy()
    table.attrs["units"] = "nm"
    for call in (lambda: read(table), lambda: Pores.plane(table[["x", "y"]], 1)):
        with pytest.warns(InputWarning, match="`attrs`"):
            call()
    with pytest.raises(InputError, match="`attrs`"):
        read(table, strict=True)


def test_a_mask_holds_inside_a_list_and_for_objects():
    rows = np.ma.masked_equal([[0, 0], [4, 9]], 9)
    for centres in (list(rows), rows.astype(object), [[0, 0], [4, np.ma.masked]]):
        with pytest.raises(InputError, match="row 1"):
            Pores.plane(centres, 1)
    with pytest.raises(InputError, match="`depth`.*index 1"):
        solve(Pores.plane([[0, 0], [4, 0]], 1), depth=rows[1].astype(object))


def test_strict_makes_a_doubt_an_error():
    table = TABLE.assign(area=1.0)
    with pytest.warns(InputWarning, match="going by area"):
        read(table)
    with pytest.raises(InputError, match="going by area(?s:.*)`strict`"):
        read(table, strict=True)
    pores = read(table, strict=True, columns={"radius": "0.5*radius"})
    assert pores.radii.tolist() == [0.5, 1, 0.75]


def test_a_capital_that_changes_a_unit_is_doubted_once():
    disc = Pores.plane([[0, 0]], 1, scale="1um")
    for call in (
        lambda: Pores.plane([[0, 0]], "1uM", scale="1um"),
        lambda: read(TABLE, scale="1uM"),
        lambda: solve(disc, depth="1uM"),
    ):
        with pytest.warns(InputWarning, match="lower case") as warnings:
            call()
        assert len(warnings) == 1


def test_rows_left_out_of_a_later_cell_are_warned_of():
    with pytest.warns(InputWarning, match="area stays"):
        poreflux.lattice(read(TABLE, where="radius<2"), cell=[[40, 0], [0, 40]])


def test_numpys_own_files_are_named():
    np.save("pores.npy", CENTRES.to_numpy())
    np.savez("pores.npz", centres=CENTRES.to_numpy())
    for name in ("pores.npy", "pores.npz"):
        with pytest.raises(InputError, match="numpy's"):
            read(name, radius=1)
