import numpy as np
import pandas as pd
import pytest

from fdefgeom import DataError, Sample


@pytest.mark.parametrize(
    ("X", "Y", "names", "words"),
    [
        ([1, np.nan], [1, 1], ["A", "B"], "'B', column 'x1' is missing"),
        ([1, None], [1, 1], ["A", "B"], "'B', column 'x1' is missing"),
        (np.ma.array([1, 2], mask=[0, 1]), [1, 1], None, "'2', column 'x1' is missing"),
        (pd.Series([1, pd.NA], dtype="Int64"), [1, 1], None, "'2', column 'x1' is missing"),
        ([1, 1], [np.inf, 1], ["A", "B"], "'A', column 'y1' is infinite"),
        ([1, -2], [1, 1], ["A", "B"], "'B', column 'x1' is negative"),
        ([1, "many"], [1, 1], ["A", "B"], "'B', column 'x1' is not a number"),
        ([1, 0], [1, 1], ["A", "B"], "'B' has output but no input"),
        ([[1, 0], [1, 0]], [1, 1], None, "'x2' is 0 for every unit"),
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
        (-np.ones(25), np.ones(25), None, "and 5 more"),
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
