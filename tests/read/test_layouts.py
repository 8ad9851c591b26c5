"""The options for tables as people lay them out, and the refusals that name them."""

import io
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import fdefgeom as fg
from fdefgeom.data.facts import fixed_marks, group_rows
from tests.read.reading import read, refusal, written


def workbook(sheets, merged=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    return written(book.save)


def as_text(rows):
    return "\n".join(",".join("" if c is None else str(c) for c in row) for row in rows)


def values(sample):
    rows = np.hstack([sample.X, sample.Y])
    return dict(zip(sample.names, map(tuple, rows), strict=True))


BUSY = [
    ["Notes", None, None, None, None],
    ["x", None, "n", "x", "y"],
    [9, None, "A", 1, 2],
    [9, None, "B", 3, 4],
    [9, None, "Check", 5, 6],
]


@pytest.mark.parametrize("save", [as_text, lambda rows: workbook({"a": [["k"]], "b": rows})])
def test_range(save):
    for cells in ("C2:E4", "$c$1:$e$4", "B:E4", "C2:4"):
        assert values(read(save(BUSY), range=cells)) == {"A": (1, 2), "B": (3, 4)}
    assert len(read(save(BUSY), range="C:E")) == 3
    assert "--range" in refusal(save(BUSY))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("n,x,y\nA,1,2\nB,1,250,3\nC,5,6", {}),
        ("n,x,y\nA,1,2\nB,1,250,3\nC,5,-", {"zero": "-"}),
        ("n,x,y\nB,1,250,3", {}),
        ("n,x,y,z\nA,1,2,7\nB,1,250,3,7\nC,5,6,7", {}),
        ("n,x,y,z\nA,1,2,7\nB,3,7\nC,5,6,7", {}),
        ("n,x,y,note\nA,1,2,\nB,1,250,3,\nC,5,6,new", {}),
        ("n,x,y,,k\nA,1,2,,9\nB,1,250,3,,9\nC,5,6", {}),
        ("n,x,y,,k\nA,1,2,,9\nB,1,250,3\nC,5,6", {}),
        ("n,x,y\nA,1,2\nB,1,250,3", {"header_rows": 1, "every_row": True}),
        ("A,1,2\nB,1,250,3\nC,5,6", {"inputs": "2", "outputs": "3", "header": False}),
    ],
)
def test_a_range_does_not_hide_a_line_whose_cells_may_be_shifted(text, options, caplog):
    with pytest.raises(fg.DataError):
        read(text, **options)
    findings = fg.describe(read(text, range="A:C", **options)).findings()
    for said in (caplog.text, " ".join(findings)):
        assert "wrong headings" in said and "unit 'B' (line" in said
        assert "unit 'A'" not in said and "unit 'C'" not in said


@pytest.mark.parametrize(
    "content",
    [
        "n,x,y,\nA,1,2,\nB,3,4,checked",
        "n,x,y\nA,1,2,\nB,3,4",
        "n,x,y\nA,1,2\nB,3,4,,k,9",
        "n,x,y,,k\nA,1,2,,9\nB,3,4",
        "n,x,y,note\nA,1,2,new\nB,3,4",
        workbook({"a": [["n", "x", "y"], ["A", 1, 2], ["B", 3, 4, 9]]}),
    ],
    ids=range(6),
)
def test_notes_beside_a_range_get_no_warning(content, caplog):
    assert values(read(content, range="A:C")) == {"A": (1, 2), "B": (3, 4)}
    assert not caplog.text


def test_a_range_reaches_below_the_first_rows_and_counts_its_own_columns():
    text = "a note, or two\n" * 300 + "n;x;y\nA;1;2\n"
    assert values(read(text, range="301:")) == {"A": (1, 2)}
    assert read(as_text(BUSY), "1", "2", header=False, range="D3:E4").Y.tolist() == [[2], [4]]
    assert "no data in the range" in refusal(text, range="A900:C901")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"range": "A1"}, "range must be"),
        ({"range": "Data!A1:C3"}, "--sheet"),
        ({"range": "C3:A1"}, "ends before"),
        ({"header_rows": "3:1"}, "header_rows must be"),
        ({"header_rows": 9}, "are empty"),
        ({"header_rows": 1, "header": False}, "either"),
        ({"periods": 0}, "periods must be"),
        ({"periods": True}, "periods must be"),
        ({"periods": "Year"}, "--period "),
        ({"periods": 2, "period": "n"}, "either"),
        ({"periods": 2}, "3 rows cannot be 2 periods"),
        ({"periods": "blocks"}, "No period is written above line 2"),
        ({"zero": "-99"}, "no numbers"),
        ({"by": "x"}, "both groups and data"),
        ({"keep": "z"}, "no column 'z'"),
    ],
)
def test_bad_options(options, words):
    assert words in refusal("n,x,y\nA,1,2\nB,3,4\nC,5,6\n", **options)


def test_marks_that_mean_zero():
    text = "n,x,y\nA,1,–\nB,Nil,4\nC,–,nil\nD,2,\nE,3,NA\n"
    assert '--zero "–"' in refusal(text)
    sample = read(text, zero="–,nil", drop_missing=True)
    assert values(sample) == {"A": (1, 0), "B": (0, 4), "C": (0, 0)}
    assert values(read(text, zero=["–", "nil", ""], drop_missing=True))["D"] == (2, 0)
    assert "'B' (line 3) is missing" in refusal("n,x,y\nA,1,\nB,,\nC,1,1\n", zero="")


LAYERED = [
    ["Survey"],
    ["Bank", "Staff (I)", None, "Loans", None, None],
    [None, 2020, 2021, 2020, 2021, "Cards (O)"],
    ["A", 1, 2, 3, 4, 5],
]


def test_a_header_of_several_rows():
    merged = workbook({"a": LAYERED}, ["A2:A3", "B2:C2", "D2:E2"])
    for content, last in ((merged, "Cards"), (as_text(LAYERED), "Loans Cards")):
        sample = read(content, None, None, header_rows="2:3")
        assert (sample.input_names, sample.output_names) == (("Staff 2020", "Staff 2021"), (last,))
        assert values(read(content, "Staff 2021", "Loans 2021", header_rows="2:3")) == {"A": (2, 4)}
    assert '--header-rows "1:2"' in refusal("n,x,\n,a,b\nA,1,2\n", "x a", "x b")


@pytest.mark.parametrize(
    "text", ["1\t2 3\n4 5\t6\n", "1\t\t2\t3\n4\t5\t6\n", "\t1\t2\t3\n4\t5\t6\n", "1 2 3\n4\t5\t6\n"]
)
def test_tabs_and_spaces_mix(text):
    assert values(read(text, "2,3", "1", header=False)) == {"1": (2, 3, 1), "2": (5, 6, 4)}


def test_tabs_alone_keep_their_gaps_and_thousands():
    assert read("1 250\t3\n2 500\t4\t\n", "1", "2", header=False).X.tolist() == [[1250], [2500]]
    assert "is missing" in refusal("1\t\t3\n4\t5\t\n", "1", "2", header=False)
    assert '--delimiter "space"' in refusal("n\tx\ty\nA\t1 2\nB\t3\t4\n")


PANEL = {"A (2021)": (1, 2), "B (2021)": (3, 4), "B (2020)": (5, 6)}


@pytest.mark.parametrize(
    "text",
    [
        "2021,x,y\nA,1,2\nB,3,4\n\n2020,x,y\nB,5,6\n",
        "2021\nn,x,y\nA,1,2\nB,3,4\n\n2020\nn,x,y\nB,5,6\n",
        "Survey of 2022\nn,x,y\n2021,,\nA,1,2\nB,3,4\n2020,,\nB,5,6\nSource: Bank 2022\n",
        "n,x,y\n,2021,\nA,1,2\nB,3,4\nTotal,4,6\n,2020,\nB,5,6\n",
    ],
)
def test_a_block_of_rows_a_period(text):
    assert '--periods "blocks"' in refusal(text)
    assert values(read(text, periods="blocks")) == PANEL
    panel = fg.read_panel(io.StringIO(text), "x", "y", periods="blocks")
    assert list(panel) == ["2020", "2021"]


def test_a_block_without_a_period_is_refused():
    text = "2021\nn,x,y\nA,1,2\n2020\nn,x,y\nA,3,4\nn,x,y\nB,5,6\n"
    assert "block at line 7 has no period" in refusal(text, periods="blocks")


def test_periods_of_equal_length():
    text = "n,x,y\nA,1,2\nB,3,4\nA,5,\nB,7,8\n"
    assert '--periods "2"' in refusal(text.replace("5,\n", "5,6\n"))
    assert read(text, periods=2, drop_missing=True).names == ("A (1)", "B (1)", "B (2)")


@pytest.mark.parametrize(
    ("content", "section"),
    [
        (workbook({t: [["n", 2020, 2021], ["A", 1, 2]] for t in "xy"}), "A column a year"),
        ("n,2020,2021\nA,1,2\n", "A column a year"),
        (workbook({t: [["n", "x", "y"], ["A", 1, 2]] for t in ("2020", "2021")}), "A sheet a year"),
        ("n,x_2020,x_2021,y_2020,y_2021\nA,1,2,3,4\n", "Years side by side"),
        ("n,x\nA,1\n", "Inputs and outputs apart"),
        (workbook({f"{t} data": [["n", t], ["A", 1]] for t in "xy"}), "Inputs and outputs apart"),
    ],
    ids=["sheets", "file", "years", "wide", "two files", "two sheets"],
)
def test_other_layouts_are_named_with_their_recipe(content, section):
    assert re.search(r'under "(.*?)"', refusal(content))[1] == section
    page = Path(__file__).parents[2] / "docs" / "layouts.md"
    assert f"### {section}\n" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("heading", ["a {IN}", "(IN)a", "a (IN)", "[in] a", "a {in}"])
def test_marks_of_fixed_columns(heading):
    text = f"n,(I)x,{heading},(O)y,b {{ON}}\nA,1,2,3,4\n"
    for columns in ((None, None), ("x,a", "y,b")):
        sample = read(text, *columns)
        assert (sample.input_names, sample.output_names) == (("x", "a"), ("y", "b"))
        assert fixed_marks(sample) == fixed_marks(sample.take([0])) == ("a", "b")
    assert fixed_marks(read(text)) == ()


@pytest.mark.parametrize("heading", ["Rain (in)", "Rain (IN)", "Sales (ON)"])
def test_a_heading_that_is_asked_for_with_its_brackets_has_no_mark(heading):
    sample = read(f"n,{heading},y\nA,1,2\n", heading)
    assert (sample.input_names, fixed_marks(sample)) == ((heading,), ())


def test_names_may_repeat_across_groups():
    text = "region,n,x,y\nEast,A,1,2\nEast,B,3,4\nEast,Total,4,6\nWest,A,5,6\n"
    sample = read(text, by="region")
    assert sample.names == ("A (East)", "B (East)", "A (West)")
    assert group_rows(sample.take([2, 1])).groups.tolist() == ["West", "East"]
    assert read(text.replace("West,A", "West,C"), by="region").names == ("A", "B", "C")
    assert "one row in a group" in refusal(text.replace("West", "East"), by="region", names="n")
    assert "its group" in refusal(text.replace("West", ""), by="region")


def test_a_measured_column_is_not_offered_as_the_period():
    said = refusal("n,wait_time,zone,x,y\nA,12,N,1,2\nB,7,N,3,4\nA,9,S,5,6\nB,31,S,7,8\n")
    assert "wait_time" not in said
    assert '--by "zone"' in said


def test_kept_columns_follow_their_units():
    text = "n;kind;t;x;y;age\nA;None;1;1;2;1,5\nB;Bank;1;3;4;\nC;Bank;2;5;6;3\n"
    assert "'B' (line 3) is missing column 'age'" in refusal(text, keep="age")
    sample = read(text, keep="Kind,age,x", drop_missing=True)
    expected = {"Kind": ["None", "Bank"], "age": [1.5, 3], "x": [1, 5]}
    assert sample.kept.to_dict("list") == expected
    assert sample.take(["C"]).kept.to_dict("index") == {"C": {"Kind": "Bank", "age": 3, "x": 5}}
    panel = fg.read_panel(io.StringIO(text), "x", "y", period="t", keep="age,t", drop_missing=True)
    assert panel.pooled().kept.to_dict("list") == {"age": [1.5, 3], "t": [1, 2]}


@pytest.mark.parametrize(
    "content",
    [
        "Köln\nNo.;n;x;y\n1;A;1,5;2\n2;B;3;4\n;Total;4,5;6\n".encode("cp1252"),
        b'"x" "y"\n"A" 1.250 2\n"B" 3 4\n',
        b"x\ty\n1\t2\n",
        workbook({"notes": [["k"]], "data": [["Title"], ["n", "x", "y"], ["A", 1, 2]]}),
    ],
    ids=["untidy", "r", "no names", "workbook"],
)
def test_each_guess_is_an_option_that_leaves_nothing_to_guess(content):
    sample = read(content)
    stated = read(content, **sample.guesses)
    assert values(stated) == values(sample)
    assert {"header_rows", "names"} <= set(sample.guesses)
    assert set(stated.guesses) <= {"every_row"}


def test_the_headers_of_r_and_deap_are_guesses_that_can_be_stated_and_overruled():
    as_in_r, in_doubt = '"x" "y" "z"\n"A" 1 2 9\n"B" 3 4 9\n', "x,y\n7,1,2\n9,3,4\n"
    assert read(as_in_r).guesses["row_names"] is True
    assert "--row-names" in refusal(as_in_r, row_names=False)
    assert values(read(as_in_r, row_names=True, range="A:C")) == {"A": (1, 2), "B": (3, 4)}
    assert "--row-names" in refusal(in_doubt)
    assert values(read(in_doubt, row_names=True)) == {"7": (1, 2), "9": (3, 4)}
    assert "is missing column 'y'" in refusal("n,x,y\nA,1,2\n", row_names=True)
    assert "Only in text" in refusal(workbook({"a": [["x", "y"], [1, 2]]}), row_names=True)
    deap = "1 2\n3 4\n5 6\n", "1", "2"
    assert read(*deap, periods=3).guesses["header"] is False
    assert "header" not in read(*deap, periods=3, header=False).guesses
    assert len(read(*deap, periods=2, header=True)) == 2


def test_guesses_can_be_overruled():
    text = "n,x,y\nA,1,2\nB,3,4\nMean,2,3\n"
    assert read(text).guesses["every_row"] is False
    assert read(text, every_row=True).names == ("A", "B", "Mean")
    twice = "n,x,y\nA,1,2\nn,y,x\nB,3,4\n"
    assert values(read(twice, header_rows=3)) == {"B": (4, 3)}
