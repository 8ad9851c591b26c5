import numpy as np
import pandas as pd
import pytest

from fdefgeom import DataError, Sample, find_frontier
from fdefgeom.data.facts import annotated
from fdefgeom.data.provenance import PanelRows, Reading
from fdefgeom.data.sample import as_inputs, labelled, with_values


@pytest.mark.parametrize(
    ("X", "Y", "names", "words"),
    [
        ([1, np.nan], [1, 1], ["A", "B"], "'B', column 'x1' is missing"),
        ([1, None], [1, 1], ["A", "B"], "'B', column 'x1' is missing"),
        (np.ma.array([1, 2], mask=[0, 1]), [1, 1], None, "'2', column 'x1' is missing"),
        (pd.Series([1, pd.NA], dtype="Int64"), [1, 1], None, "'2', column 'x1' is missing"),
        ([1, 1], [np.inf, 1], ["A", "B"], "'A', column 'y1' is infinite"),
        ([1, "many"], [1, 1], ["A", "B"], "'B', column 'x1' is not a number"),
        ([1, 1], [1], None, "2 rows and the outputs 1"),
        ([[1, 1], [1]], [1, 1], None, "unequal lengths"),
        ([1j], [1], None, "real numbers"),
        ([], [], None, "empty"),
        ([1, 1], [1, 1], ["A", "A"], "'A' is repeated"),
        ([1, 1], [1, 1], [1, "1"], "'1' is repeated"),
        ([1, 1], [1, 1], np.array([b"4", b"4"]), "'4' is repeated"),
        ([1, 1], [1, 1], ["A", None], "number 2 has no name"),
        ([1, 1], [1, 1], ["A"], "1 names for 2 units"),
        ([1, 1], [1, 1], "AB", "not one string"),
        ([1, 1], [1, 1], np.array([["A"], ["B"]]), "flat sequence"),
        (pd.Series([1], ["A"]), pd.Series([1], ["B"]), None, "different row labels"),
        (pd.DataFrame({"a": [1]}), pd.DataFrame({"a": [1]}), None, "'a' is given twice"),
        (np.full(25, np.nan), np.ones(25), None, "and 5 more"),
    ],
)
def test_invalid_data(X, Y, names, words):
    with pytest.raises(DataError, match=words):
        Sample(X, Y, names)


def test_zeros_are_valid():
    assert len(Sample([[0, 1], [1, 0], [0, 0]], [1, 0, 0])) == 3


def test_is_immutable_and_owns_its_data():
    X, names = np.ones((2, 1)), np.array([b"5", b"6"])
    sample = Sample(X, [1, 2], names)
    X[0], names[0] = 9, 9
    assert (sample.X[0, 0], sample.names[0]) == (1, "5")
    with pytest.raises(ValueError, match="read-only"):
        sample.X[0] = 9


def test_frames_bring_their_labels():
    frame = pd.DataFrame({"a": [1.0, 2], "b": [3.0, 4]}, pd.Index(["A", "B"], name="name"))
    pd.testing.assert_frame_equal(Sample(frame[["a"]], frame["b"]).to_frame(), frame)


def test_short_floats_keep_their_decimals():
    assert Sample(np.array([0.1], np.float32), [1]).X[0, 0] == 0.1


@pytest.mark.parametrize("names", [None, ["1", "2"], np.array([b"1", b"2"])])
def test_position_by_name_or_row(names):
    sample = Sample([1, 1], [1, 1], names)
    assert (sample.position("2"), sample.position(0)) == (1, 0)
    for absent in ("02", "3", "9" * 20, 2, -1, True):
        with pytest.raises(DataError):
            sample.position(absent)


def test_mistyped_name_gets_a_suggestion():
    with pytest.raises(DataError, match="Did you mean 'Zürich'"):
        Sample([1], [1], ["Zürich"]).position("Zurich")


@pytest.mark.parametrize(
    ("X", "rts", "words"),
    [
        ([1, -2], "crs", "'B', column 'x1' is negative.*--rts vrs"),
        ([1, 0], "crs", "'B' has output but no input"),
        ([1, 0], "vrs", "'B' has output but no input"),
        ([[1, 0], [1, 0]], "crs", "'x2' is 0 for every unit"),
    ],
)
def test_a_sample_may_hold_what_a_frontier_refuses(X, rts, words):
    sample = Sample(X, [1, 1], ["A", "B"])
    with pytest.raises(DataError, match=words):
        find_frontier(sample, rts=rts)


def test_undesirable_outputs_keep_their_place_and_name():
    sample = Sample([1, 2], [3, 4], undesirable=pd.DataFrame({"Smoke": [5, 6]}))
    assert sample.to_frame().to_dict("list") == {"x1": [1, 2], "y1": [3, 4], "Smoke": [5, 6]}
    merged = as_inputs(sample)
    assert (merged.X.tolist(), merged.input_names) == ([[1, 5], [2, 6]], ("x1", "Smoke"))
    assert merged.undesirable.shape == (2, 0)
    assert as_inputs(sample) is merged is as_inputs(merged)
    with pytest.raises(DataError, match="2 rows and the undesirable outputs 1"):
        Sample([1, 2], [3, 4], undesirable=[5])


@pytest.mark.parametrize("names", [None, ["1", "2", "3"], np.array([b"1", b"2", b"3"])])
def test_other_values_keep_the_names_of_their_rows(names):
    sample, rows = Sample([1, 2, 3], [4, 5, 6], names), np.array([2, 0])
    assert sample.position("3") == 2
    part = with_values(sample, 2 * sample.X[rows], sample.Y[rows], sample.undesirable[rows], rows)
    assert (part.names, part.position("3"), part.X.tolist()) == (("3", "1"), 0, [[6], [2]])


def test_a_pooled_table_keeps_unit_and_period_apart():
    rows = PanelRows(np.array(["A", "A"], object), np.array(["9", "10"], object))
    sample = annotated(Sample([1, 2], [3, 4], ["A (9)", "A (10)"]), Reading(), rows)
    table = labelled(sample, [1], {"score": [0.5]}).reset_index()
    assert table.to_dict("records") == [{"name": "A", "period": "10", "score": 0.5}]
