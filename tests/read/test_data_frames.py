"""DataFrames as sources, and one table in every format."""

import io
import os

import numpy as np
import pandas as pd
import polars as pl
import pytest

import fdefgeom as fg
from fdefgeom.data.facts import dropped_rows
from fdefgeom.data.sample import row_labels
from tests.read import r_files as r
from tests.read.reading import written
from tests.test_frames import COLUMNS, INDEXES

ODD_NAMES = [
    *("007", "NA", "1e3", "TRUE", "-", "Köln", "北京", "a,b", 'say "hi"', "O'Neil", "x;y", "12.50"),
    *(" padded ", "two  spaces", "Ko\u0308ln Su\u0308d", "#4", "(none)", "2020-01-01", "nan", "½"),
]
ROLES = ("Größe,x_2", "产出")


def seeded_table(seed):
    """Columns as lists, with None for what is missing."""
    rng = np.random.default_rng(seed)
    count = int(rng.choice([3, 12, 240]))
    names = [*map(str, rng.permutation(ODD_NAMES)), *(f"U{k}" for k in range(count))][:count]
    table = {"unit": names, "kind": rng.choice(["Bank", "Post office", "Crédit"], count).tolist()}
    for heading in ("Größe", "x_2", "产出"):
        numbers = rng.uniform(1, 10, count) * 10.0 ** rng.integers(-6, 9)
        # openpyxl writes 16 digits.
        cells = [float(f"{number:.{rng.integers(1, 16)}g}") for number in numbers]
        table[heading] = rng.integers(0, 999, count).tolist() if rng.random() < 0.3 else cells
    for heading in table:
        for row in rng.integers(2, count, rng.integers(0, 2)):
            table[heading][row] = None
    return table


def every_format(table):
    frame = pd.DataFrame(table)
    labelled = frame.astype({"unit": "category", "kind": "category"})
    levels = sorted(set(table["kind"]) - {None})
    codes = [r.NA if kind is None else levels.index(kind) + 1 for kind in table["kind"]]
    in_r = [
        ("unit", r.text(table["unit"])),
        ("kind", r.whole(codes, levels=r.text(levels), classes=r.text(["factor"]))),
        *((heading, r.real(frame[heading].astype(float))) for heading in list(table)[2:]),
    ]
    files = {
        "csv": frame.to_csv(index=False).encode(),
        "xlsx": written(frame.to_excel, index=False),
        "stata": written(labelled.to_stata, write_index=False, version=118),
        "r": r.rds(r.data_frame(in_r, len(frame))),
        "parquet": written(frame.to_parquet),
    }
    return {name: io.BytesIO(content) for name, content in files.items()} | {
        "pandas": frame,
        "pandas, labelled": labelled.set_index("unit"),
        "pandas, nullable": frame.convert_dtypes(),
        "pandas, objects": frame.astype(object),
        "polars": pl.DataFrame(table),
        "polars, labelled": pl.DataFrame(table, schema_overrides={"kind": pl.Categorical}),
    }


@pytest.mark.parametrize("seed", range(int(os.environ.get("FDEFGEOM_SEEDS", 12))))
def test_one_table_gives_one_sample(seed):
    table = seeded_table(seed)
    rows = [row for row in zip(*table.values(), strict=True) if None not in row]
    names = tuple(row[0].strip().replace("o\u0308", "ö").replace("u\u0308", "ü") for row in rows)
    for form, source in every_format(table).items():
        sample = fg.read_sample(source, *ROLES, names="unit", keep="kind", drop_missing=True)
        assert sample.names == names, form
        assert sample.kept["kind"].tolist() == [row[1] for row in rows], form
        assert np.hstack([sample.X, sample.Y]).tolist() == [list(row[2:]) for row in rows], form
        assert len(dropped_rows(sample)) == len(table["unit"]) - len(rows), form


@pytest.mark.parametrize("kind", INDEXES)
def test_a_frames_labels_come_back(kind):
    frame = pd.DataFrame(COLUMNS, INDEXES[kind])
    for named in (frame, frame.assign(Name=["Ash", "Elm", "Oak"])):
        sample = fg.read_sample(named, "Staff,Area", "Loans")
        pd.testing.assert_index_equal(row_labels(sample), frame.index)
    frame.iloc[1, 0] = np.nan
    sample = fg.read_sample(frame, "Staff,Area", "Loans", drop_missing=True)
    pd.testing.assert_index_equal(row_labels(sample), frame.index[[0, 2]], exact=False)


def test_the_index_names_the_units():
    names = {
        kind: fg.read_sample(pd.DataFrame(COLUMNS, index), "Staff", "Loans").names[0]
        for kind, index in INDEXES.items()
    }
    assert list(names.values()) == ["1", "2", "101", "2020-03-01", "A (2020)"]
    twice = pd.DataFrame(COLUMNS, [0, 1, 0])
    assert fg.read_sample(twice, "Staff", "Loans").names == ("1", "2", "3")


def test_a_panel_from_levels_or_columns():
    frame = pd.DataFrame(COLUMNS, INDEXES["levels"].set_names(["bank", "year"]))
    flat = frame.reset_index()
    both = flat.set_index(["bank", "year"], drop=False)
    for source in (frame, flat, both, pl.DataFrame(flat.to_dict("list"))):
        panel = fg.read_panel(source, "Staff", "Loans", period="year")
        assert {t: s.names for t, s in panel.items()} == {"2020": ("A", "B"), "2021": ("A",)}
    panel = fg.read_panel(frame, "Staff", "Loans", period="year")
    assert row_labels(panel.pooled()).tolist() == [("A", 2020), ("B", 2020), ("A", 2021)]


def test_headings_of_any_kind():
    frame = pd.DataFrame([[0, 1], ["2", 3]])
    assert fg.read_sample(frame, [0], [1]).X.tolist() == [[0], [2]]
    frame.columns = pd.MultiIndex.from_tuples([("Staff", 2020), ("Loans", "")])
    assert fg.read_sample(frame, [("Staff", 2020)], "Loans").input_names == ("Staff 2020",)


@pytest.mark.parametrize("library", [pd, pl])
@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({"x": [1, None]}, {}, r"'B' \(row 2\) is missing column 'x'"),
        ({"x": [1.0, np.inf]}, {}, "is infinite"),
        ({"x": [True, False]}, {}, "is TRUE"),
        ({"x": ["1", "two"]}, {}, "not a number"),
        ({"x": [[1], [2]]}, {}, "not a number"),
        ({"x": np.array([1, 2], "M8[D]")}, {}, "is a date"),
        ({"x": np.array([1, 2], "m8[ms]")}, {}, "is a date or time"),
        ({"n": ["A", "A "]}, {}, "'A' in column 'n' is repeated"),
        ({"n": [], "x": [], "y": []}, {}, "no units"),
        ({}, {"sheet": 1}, "has no sheet"),
        ({}, {"range": "A1:C2"}, "no range"),
        ({}, {"header_rows": 1}, "names its columns"),
    ],
)
def test_a_frame_gets_the_checks_of_a_file(library, change, options, words):
    frame = library.DataFrame({"n": ["A", "B"], "x": [1, 2], "y": [3, 4]} | change)
    with pytest.raises(fg.DataError, match=words):
        fg.read_sample(frame, "x", "y", **options)


def test_a_sample_does_not_change_with_its_frame():
    frame = pd.DataFrame({"n": ["A", "B"], "x": [1.0, 2], "y": [3.0, 4], "k": [5.0, 6]})
    frame = frame.astype({"n": object})
    sample = fg.read_sample(frame, "x", "y", keep="k")
    frame.iloc[0] = ["Z", 9.0, 9.0, 9.0]
    assert (sample.names[0], sample.X[0, 0], sample.kept["k"].iloc[0]) == ("A", 1, 5)
