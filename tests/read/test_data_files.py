"""What files of Stata and R, and packed files, say beside their plain values."""

import bz2
import gzip
import lzma

import numpy as np
import pandas as pd
import pytest

from fdefgeom.data.facts import panel_rows, reading_notes
from tests.read import r_files as r
from tests.read.reading import read, refusal, written, zipped

UNITS = pd.DataFrame({"n": ["A", "B", "C"], "x": [1, 2, 3], "y": [4.0, 6, 5]})
CSV = UNITS.to_csv(index=False).encode()


def stata(frame=UNITS, version=118, **options):
    return written(frame.to_stata, write_index=False, version=version, **options)


def shown_as(shown, counts):
    """A Stata file whose column t has this format."""
    saved = stata(UNITS.assign(t=pd.to_datetime(counts, unit="D", origin="1960")), **DAYS)
    return saved.replace(b"%td\0\0\0\0\0\0\0\0\0", shown.encode().ljust(12, b"\0"))


DAYS = {"convert_dates": {"t": "td"}}


def test_labels_that_repeat_in_one_column_leave_the_others_theirs():
    labels = {"x": {1: "120", 2: "9", 3: "120"}, "kind": {1: "Other", 2: "Other", 3: "Bank"}}
    sample = read(stata(UNITS.assign(kind=[1, 2, 3]), value_labels=labels), keep="kind")
    assert sample.X[:, 0].tolist() == [120, 9, 120]
    assert sample.kept["kind"].tolist() == ["Other", "Other", "Bank"]


@pytest.mark.parametrize("word", ["100", "refused", "low"])
def test_a_label_on_some_numbers_leaves_them_in_doubt(word):
    saved = stata(value_labels={"x": {2: word}})
    assert f"is 2 with the label {word!r}" in refusal(saved, drop_missing=True)


def test_labels_that_leave_no_doubt():
    assert read(stata(value_labels={"x": {2: "2.0", 9: "refused"}})).X.sum() == 6
    assert read(stata(value_labels={"x": {2: "n/a"}}), drop_missing=True).names == ("A", "C")
    none = stata(UNITS.assign(x=[1, 0, 3]), value_labels={"x": {0: "none"}})
    assert "is 0 with the label 'none'" in refusal(none, drop_missing=True)


@pytest.mark.parametrize(
    "shown", ["%tc", "%tC", "%td", "%-td", "%d", "%-tcHH:MM", "%tw", "%tm", "%tq", "%th", "%tbs"]
)
def test_no_time_in_stata_is_a_number(shown):
    assert "is a date or time" in refusal(shown_as(shown, [0, 0, 0]), "t")


@pytest.mark.parametrize("shown", ["%tc", "%td", "%tw", "%tm", "%tq", "%th"])
def test_times_in_stata_are_the_periods_that_pandas_reads(shown, tmp_path):
    saved = shown_as(shown, [-3, 51, 245])
    (tmp_path / "a.dta").write_bytes(saved)
    expected = [str(time).removesuffix(" 00:00:00") for time in pd.read_stata(tmp_path / "a.dta").t]
    assert panel_rows(read(saved, period="t")).periods.tolist() == expected


@pytest.mark.parametrize("version", [114, 117])
@pytest.mark.parametrize(
    ("name", "encoding", "given"),
    [("Škoda’s", "cp1252", None), ("Köln", "utf-8", None), ("北京", "gbk", "gbk")],
)
def test_old_stata_files_have_a_code_page(version, name, encoding, given):
    stored = name.encode(encoding).decode("latin-1")
    saved = stata(UNITS.assign(n=[stored, "B", "C"]), version)
    assert read(saved, encoding=given).names[0] == name


def in_r(x, *others, names=None, native="UTF-8", row_names=None):
    columns = [("n", names or r.text(["A", "B", "C"])), ("x", x), ("y", r.real([4, 6, 5]))]
    return r.rds(r.data_frame([*columns, *others], 3, row_names), native)


X = r.real([1, 2, 3])
SPSS = r.text(["haven_labelled_spss", "haven_labelled", "double"])


@pytest.mark.parametrize(
    "x",
    [
        r.real([1, -99, 3], na_values=r.real([-98, -99]), classes=SPSS),
        r.whole([1, 99, 3], na_values=r.whole([99]), classes=SPSS),
        r.real([1, 997, 3], na_range=r.real([900, np.inf]), classes=SPSS),
        r.whole([1, r.NA, 3], na_range=r.whole([90, 99]), classes=SPSS),
        r.text(["1", "99", "3"], na_values=r.text(["99"]), classes=SPSS),
        r.whole([2, r.NA, 1], levels=r.text(["3", "1"]), classes=r.text(["factor"])),
        r.compact("deferred_string", r.integers(2) + r.whole([1, r.NA, 3]) + r.whole([0])),
    ],
    ids=["values", "integers", "range", "range and NA", "text", "factor", "as.character"],
)
def test_what_r_declares_missing_is_missing(x):
    assert "'B' (row 2) is missing column 'x'" in refusal(in_r(x))
    assert read(in_r(x), drop_missing=True).X[:, 0].tolist() == [1, 3]


@pytest.mark.parametrize(
    "x",
    [
        r.real([3, 2, 1], dim=r.whole([3, 1])),
        r.real([3, 2, 1], dim=r.whole([3]), dimnames=r.listed([r.text(["c", "a", "b"])])),
        r.real([3, 2, 1], names=r.text(["c", "a", "b"])),
        r.real([3, 2, 1], tsp=r.real([2001, 2003, 1]), classes=r.text(["ts"])),
        r.real([1, 2, 3], labels=r.real([1, 2, 3], names=r.text(["3", "2", "1"])), classes=SPSS),
        r.real([3, 2, 1], labels=r.real([1], names=r.text(["poor"])), classes=SPSS),
        r.listed([r.real([3]), r.whole([2]), r.text(["1"])]),
        r.compact("compact_intseq", r.real([3, 3, -1])),
    ],
    ids=["matrix", "array", "named", "series", "encoded", "labelled", "list", "3:1"],
)
def test_forms_of_a_column_in_r(x):
    assert read(in_r(x)).X[:, 0].tolist() == [3, 2, 1]


def test_a_matrix_or_table_within_a_table_gives_its_columns():
    headed = r.listed([r.integers(254), r.text(["a", "b"])])
    saved = in_r(
        r.real([1, 2, 3, 7, 8, 9], dim=r.whole([3, 2]), dimnames=headed),
        ("m", r.whole([1, 1, 1, 2, 2, 2], dim=r.whole([3, 2]))),
        ("d", r.data_frame([("k", r.real([5, 5, 5]))], 3)),
    )
    assert read(saved, "x.b,m.2,d.k").X.tolist() == [[7, 2, 5], [8, 2, 5], [9, 2, 5]]
    assert "no column 'x'" in refusal(saved)


@pytest.mark.parametrize("kind", ["Date", "POSIXct", "hms", "ITime"])
def test_no_time_in_r_is_a_number(kind):
    assert "is a date or time" in refusal(in_r(r.real([1, 2, 3], classes=r.text([kind]))))


def test_times_in_r_are_periods():
    days = r.real([18262, 2932896, 18262], classes=r.text(["Date"]))
    moments = r.real([0, 3600, 0], classes=r.text(["POSIXct"]), tzone=r.text(["Asia/Tokyo"]))
    saved = in_r(X, ("day", days), ("moment", moments))
    assert read(saved, period="day").names[:2] == ("A (2020-01-01)", "B (9999-12-31)")
    assert read(saved, period="moment").names[1] == "B (1970-01-01 10:00:00)"


@pytest.mark.parametrize(
    ("encoding", "mark", "native", "given"),
    [
        ("cp1252", r.LATIN1, "UTF-8", None),
        ("cp1252", r.NATIVE, "CP1252", None),
        ("cp1252", r.NATIVE, "ISO-8859-1", None),
        ("cp1252", r.NATIVE, "unknown", None),
        ("cp1250", r.NATIVE, "UTF-8", "cp1250"),
        ("utf-8", r.NATIVE, "ANSI_X3.4-1968", None),
        ("utf-8", r.UTF8, "CP1252", "gbk"),
    ],
)
def test_text_in_r(encoding, mark, native, given):
    names = r.text(["Škoda’s".encode(encoding), b"B", b"C"], mark)
    assert read(in_r(X, names=names, native=native), encoding=given).names[0] == "Škoda’s"


def test_row_numbers_in_r_give_way_to_a_column_of_names():
    rows = r.whole([2, 5, 7])
    assert read(in_r(X, names=r.whole([11, 12, 13]), row_names=rows)).names == ("11", "12", "13")
    assert read(in_r(X, row_names=rows), names="").names == ("2", "5", "7")


@pytest.mark.parametrize("packer", [lzma, bz2, gzip])
@pytest.mark.parametrize("padding", [b"", bytes(4), bytes(2**20 + 4)], ids=["none", "4", "long"])
def test_every_stream_is_read(packer, padding):
    first, second = packer.compress(CSV[:12]), packer.compress(CSV[12:])
    assert read(first + padding + second + padding).names == ("A", "B", "C")
    assert "damaged" in refusal(first + padding + second[:-6])
    assert "damaged" in refusal(first + padding + b"?" + second[1:])


@pytest.mark.parametrize(
    "other", ["README", "data/Read me.txt", "notes.md", "paper.pdf", "Thumbs.db", "LICENSE.txt"]
)
def test_an_archive_with_one_table_is_that_table(other):
    sample = read(zipped({other: b"n,x,y\nZ,1,1\n", "data/a.csv.gz": gzip.compress(CSV)}))
    assert sample.names == ("A", "B", "C")
    assert reading_notes(sample) == [f"Read 'data/a.csv.gz' from the archive, and not {other!r}."]


@pytest.mark.parametrize("other", ["b.txt", "license_fees.csv", "readme.xlsx"])
def test_an_archive_with_what_may_be_a_second_table_is_refused(other):
    assert "not a workbook or one table" in refusal(zipped({other: CSV, "a.csv": CSV}))
