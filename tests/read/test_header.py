"""Which row is the header, and what the marks and options make of its columns."""

import numpy as np
import pytest

from fdefgeom.data.facts import dropped_rows, reading_notes
from tests.read.reading import read, refusal


@pytest.mark.parametrize("delimiter", [" ", ",", ";", "\t"])
@pytest.mark.parametrize("named", [False, True])
def test_small_numbers_are_never_taken_for_a_header(delimiter, named):
    rng = np.random.default_rng(0)
    outputs, *inputs = (str(k + named) for k in (1, 2, 3))
    for trial in range(25):
        values = rng.integers(1, 5, (rng.integers(1, 7), 3))
        if trial % 2:
            values[rng.integers(len(values))] = list(map(int, [outputs, *inputs]))
        rows = [[f"U{k}"] * named + list(map(str, row)) for k, row in enumerate(values)]
        text = "\n".join(map(delimiter.join, rows))
        assert "--no-header" in refusal(text, inputs, outputs)
        sample = read(text, inputs, [int(outputs)], header=False)
        assert np.array_equal(np.hstack([sample.Y, sample.X]), values)
        assert sample.names[0] == ("U0" if named else "1")


@pytest.mark.parametrize(
    ("text", "inputs", "outputs"),
    [
        ("Bank,2019,2020\nA,3,4\nB,5,6\n", "2019", "2020"),
        ("2019,2020\n3,4\n5,6\n", "2019", "2020"),
        ("Survey\n\nid,2019,2020\n1,3,4\n2,5,6\n", "2019", "2020"),
        ("Unit,1,2\nA,3,4\nB,5,6\n", "1", "2"),
        ("0,1\n3,4\n5,6\n", "0", "1"),
    ],
)
def test_numbers_as_headings_where_they_are_not_in_doubt(text, inputs, outputs):
    assert read(text, inputs, outputs).to_frame().to_numpy().tolist() == [[3, 4], [5, 6]]


def test_a_header_of_numbers_in_doubt_can_be_settled_both_ways():
    text = "1,2\n3,4\n"
    assert "(--header)" in refusal(text, "1", "2")
    assert read(text, "1", "2", header=True).X.tolist() == [[3]]
    assert read(text, "1", "2", header=False).X.tolist() == [[1], [3]]


def test_a_unit_with_the_numbers_of_the_header_is_no_repeat_of_it():
    assert read("Unit,1,2\nA,1,2\nUnit,1,2\nB,5,6\n", "1", "2").names == ("A", "B")


def test_headerless_decimal_commas():
    assert read("1,5;2,5\n3,5;4,5\n", "1", "2", header=False).X.tolist() == [[1.5], [3.5]]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("A,1,2\nn,x,y\nB,3,4\n", {}, "Line 1 ('A', '1', '2') looks like a unit"),
        ("n,x,why\nA,1,2\nn,x,y\nB,3,4\n", {}, "Line 2 ('A', '1', '2') looks like a unit"),
        ("n,x,y\nA,1,2\nB,2,3\n", {"inputs": "2", "outputs": "3"}, "no column '2'"),
        ("n,x,y\nA,1,2\n", {"inputs": "2", "outputs": "3", "header": False}, "'x', not a number"),
        ("1 2\n3 4\n", {"inputs": None, "outputs": None}, "--no-header"),
        ("1 2\n3 4\n", {"inputs": "1", "outputs": "3", "header": False}, "no column '3'"),
        ("1 2\n3 4\n", {"header": 0}, "True, False or None"),
    ],
)
def test_refusals(text, options, words):
    assert words in refusal(text, **options)


@pytest.mark.parametrize(
    "above", ["Units,6\n", ",7,8\n", "Year,2024,2024\n", "1,2,3\n", "a,b,c\nA,1,2\n\n"]
)
def test_other_numbers_above_the_header_are_skipped_and_reported(above):
    sample = read(f"{above}n,x,y\nB,3,4\n")
    assert sample.names == ("B",)
    assert [row["reason"] for row in dropped_rows(sample)] == ["stands above the header"]


@pytest.mark.parametrize(
    "text",
    [
        '"x" "y"\n"A" 1.125 2\n"B" 3 4\n',
        '"z"\t"x"\t"y"\n"A"\t9\t1.125\t2\n"B"\t9\t3\t4.5\n',
        '"n" "x" "y"\n"1" "A" 1.125 2\n"2" "B" 3 4\n',
        '"n","x","y"\n"4","A",1.125,2\n"7","B",3,4\n',
        "x y\nA 1.125 2\nB 3 4\n",
        "n x y\n1 A 1.125 2\n2 B 3 4\n",
    ],
)
def test_the_layout_of_write_table(text):
    sample = read(text)
    assert (sample.names, sample.X.tolist()) == (("A", "B"), [[1.125], [3]])


@pytest.mark.parametrize("text", ["n\tx\ty\nA\t1\t2\t9\n", '"n","x","y"\n"A",1,250,3\n'])
def test_other_long_rows_are_not_taken_for_that_layout(text):
    assert "4 cells and the header 3" in refusal(text) and "R's row names" in refusal(text)


def test_write_table_with_row_numbers_and_no_quotes():
    assert read("x y\n1 5 2\n2 3 4\n3 7 1\n").X.tolist() == [[5], [3], [7]]
    assert "3 cells and the header 2" in refusal("x,y\n1,5,2\n2,3,4\n3,7,1\n")


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("(I)x,(O)y,(OBad)b", {}),
        ("x {I},y {OGood},b {O-Bad}", {}),
        ("(I)x,(O)y,(UO) b", {}),
        ("(I)x,(O)y,(O)b", {"undesirable": "b"}),
        ("x,y,(OBad)b", {"inputs": "x", "outputs": "y,b"}),
        ("x,y,b", {"inputs": "x", "outputs": "y", "undesirable": ["b"]}),
        ("x,y,b", {"inputs": "x", "outputs": "y,b", "undesirable": "b"}),
    ],
)
def test_undesirable_outputs_by_mark_or_option(header, options):
    sample = read(f"n,{header}\nA,1,2,3\n", **{"inputs": None, "outputs": None, **options})
    assert (sample.input_names, sample.output_names) == (("x",), ("y",))
    assert (sample.undesirable_names, sample.undesirable.tolist()) == (("b",), [[3]])


def test_a_mark_can_be_overruled():
    assert read("n,x,y,(OBad)b\nA,1,2,3\n", "x", "y,b", undesirable=[]).output_names == ("y", "b")


def test_named_outputs_leave_a_marked_column_out_with_a_warning(caplog):
    assert read("n,x,y,(OBad)b\nA,1,2,3\n").undesirable_names == ()
    assert "--undesirable" in caplog.text


def test_dropped_rows_stay_with_the_sample():
    text = "n,x,y\nA,1,2\nB,,2\nC,3,4\nTotal,4,8\nSource: a survey\n"
    sample = read(text, drop_missing=True)
    assert dropped_rows(sample) == [
        {"name": "B", "line": 3, "reason": "is missing column 'x'"},
        {"name": "Total", "line": 5, "reason": "summarises the other rows"},
        {"name": "Source: a survey", "line": 6, "reason": "is a note"},
    ]
    assert "Dropped 1 of 3 units for missing cells: 'B'." in reading_notes(sample)
    assert reading_notes(read("n,x,y\nA,1,2\n")) == []
