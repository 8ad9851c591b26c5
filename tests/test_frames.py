"""DataFrames of pandas and Polars as samples and as numbers by column; subsamples; row labels."""

import datetime
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest

import fdefgeom as fg
from fdefgeom.data.frames import in_pandas
from fdefgeom.data.sample import row_labels, rows_for
from fdefgeom.measures.by_column import column_table
from fdefgeom.studies.risk.price_tables import PricedColumns
from fdefgeom.studies.risk.prices import Draws

COLUMNS = {"Staff": [2.0, 4, 3], "Area": [1.0, 2, 5], "Loans": [4.0, 6, 1]}
INDEXES = {
    "default": pd.RangeIndex(3),
    "shuffled": pd.Index([2, 0, 1]),
    "integer": pd.Index([101, 7, 55], name="id"),
    "date": pd.to_datetime(["2020-03-01", "2020-01-01", "2021-01-01"]),
    "levels": pd.MultiIndex.from_tuples([("A", 2020), ("A", 2021), ("B", 2020)]),
}


def sample_of(frame, **options):
    return fg.Sample(frame[["Staff", "Area"]], frame[["Loans"]], **options)


def test_polars_brings_its_column_names():
    sample = sample_of(pl.DataFrame(COLUMNS))
    pd.testing.assert_frame_equal(sample.to_frame(), sample_of(pd.DataFrame(COLUMNS)).to_frame())
    bare = fg.Sample(pl.DataFrame(np.ones((3, 2))), pl.Series([1, 2, 3]))
    assert (bare.input_names, bare.output_names) == (("x1", "x2"), ("y1",))


def test_polars_types_keep_their_values():
    day = datetime.date(2020, 1, 2)
    columns = {"id": [2**60 + 1, None], "day": [day, None], "kind": ["a", None]}
    frame = in_pandas(pl.DataFrame(columns, schema_overrides={"kind": pl.Categorical}))
    assert frame.iloc[0].tolist() == [2**60 + 1, day, "a"]
    assert frame.iloc[1].isna().all()
    with pytest.raises(fg.DataError, match="collect"):
        in_pandas(pl.LazyFrame(COLUMNS))


def test_polars_needs_no_pyarrow():
    code = (
        "import sys; sys.modules['pyarrow'] = None; import polars as pl, fdefgeom as fg\n"
        "frame = pl.DataFrame({'n': ['A', 'B'], 'x': [1, 2], 'y': [3.0, 4]})\n"
        "assert fg.Sample(frame['x'], frame['y'], frame['n']).names == ('A', 'B')\n"
        "assert fg.read_sample(frame, 'x', 'y').names == ('A', 'B')"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("kind", INDEXES)
def test_row_labels_come_back_as_they_went_in(kind):
    frame = pd.DataFrame(COLUMNS, INDEXES[kind])
    for sample in (sample_of(frame), sample_of(frame, names=["Ash", "Elm", "Oak"])):
        pd.testing.assert_index_equal(row_labels(sample), frame.index)
        part = sample.take([2, 0])
        pd.testing.assert_index_equal(row_labels(part), frame.index[[2, 0]])
        assert rows_for(part, frame.index, "It").tolist() == [2, 0]
        assert column_table({"Area": frame["Area"]}, part, "costs")[:, 1].tolist() == [5, 1]
        assert sample.take((frame["Staff"] > 2).iloc[::-1]).X[:, 0].tolist() == [4, 3]


def test_polars_columns_go_by_name_and_its_rows_by_position():
    sample = sample_of(pd.DataFrame(COLUMNS, INDEXES["shuffled"]))
    costs = pl.DataFrame({"Area": [1, 2, 3], "Staff": [7, 8, 9]})
    assert column_table(costs, sample, "costs")[:, :2].tolist() == [[7, 1], [8, 2], [9, 3]]
    assert rows_for(sample, in_pandas(costs).index, "It").tolist() == [0, 1, 2]


def test_rows_that_cannot_be_matched_are_refused():
    sample = sample_of(pd.DataFrame(COLUMNS), names=[2, 0, 1])
    with pytest.raises(fg.DataError, match="fits both"):
        rows_for(sample, pd.Index([1, 0, 2]), "It")
    with pytest.raises(fg.DataError, match="no row for the unit '0'"):
        rows_for(sample, pd.Index([1, 2, 3]), "It")


def test_take_keeps_names_and_roles():
    sample = fg.Sample([2, 4, 3], [4, 6, 1], ["Ash", "Elm", "Oak"], undesirable=[7, 8, 9])
    for rows in ([1, 2], ["Elm", 2], slice(1, None), [False, True, True], pl.Series([1, 2])):
        pd.testing.assert_frame_equal(sample.take(rows).to_frame(), sample.to_frame()[1:])
    assert sample.take([1]).undesirable_names == ("b1",)
    assert fg.Sample([2, 4, 3], [4, 6, 1]).take([2, 0]).position("3") == 0


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([0, "Ash"], "twice"),
        ([], "No unit"),
        ([-1], "no row -1"),
        ([0.5], "its name or its row"),
        ([True], "1 truth values for 2"),
        ("Ash", "as a list"),
    ],
)
def test_take_refuses(rows, words):
    with pytest.raises(fg.DataError, match=words):
        fg.Sample([2, 4], [4, 6], ["Ash", "Elm"]).take(rows)


@pytest.mark.parametrize("kind", INDEXES)
def test_scores_go_back_into_their_frame(kind):
    frame = pd.DataFrame(COLUMNS, INDEXES[kind])
    for sample in (
        fg.Sample(frame["Staff"], frame["Loans"]),
        fg.read_sample(frame, "Staff", "Loans"),
    ):
        frame["score"] = fg.radial_efficiency(sample.take([2, 0])).to_series()
        assert frame["score"].tolist() == pytest.approx([1, np.nan, 1 / 6], nan_ok=True)


def test_prices_in_polars_go_by_name():
    sample = fg.Sample([1, 1, 1], [[4, 1], [3, 3], [1, 5]], output_names=["Loans", "Cards"])
    columns = PricedColumns.of(sample)
    table = pl.DataFrame({"Cards": [1, 2], "p": [0.25, 0.75], "Loans": [7, 8]})
    draws = Draws.of(columns, scenarios=table, probabilities="p", draws=None, seed=None)
    assert draws.prices.tolist() == [[7, 1], [8, 2]]
    assert draws.probabilities.tolist() == [0.25, 0.75]
    today = pl.DataFrame({"Cards": [1], "Loans": [7]})
    correlation = pl.DataFrame({"Cards": [1.0, 0.5], "Loans": [0.5, 1]})
    from_frames = fg.PriceModel(today, volatility=today / 10, correlation=correlation)
    from_lists = fg.PriceModel([7, 1], volatility=[0.7, 0.1], correlation=0.5)
    first, second = (
        Draws.of(columns, scenarios=model, probabilities=None, draws=5, seed=0).prices
        for model in (from_frames, from_lists)
    )
    assert first == pytest.approx(second)


def test_costs_follow_their_labels_through_sorting_and_taking():
    frame = pd.DataFrame({"x": [4.0, 2, 3, 1], "y": [1.0, 1, 1, 1], "c": [10.0, 20, 30, 40]})
    options = {"orientation": "input", "costs": {"x": frame["c"]}}
    sample = fg.read_sample(frame.sort_values("x"), "x", "y")
    assert fg.closest_efficiency(sample, **options).costs == pytest.approx([0, 20, 60, 30])
    whole = fg.read_sample(frame, "x", "y")
    options["costs"] = {"x": frame["c"].sort_values(ascending=False)}
    assert fg.closest_efficiency(whole.take([0, 1]), **options).costs == pytest.approx([20, 0])


def test_sparse_columns_are_read_and_empty_rows_are_reported(caplog):
    frame = pd.DataFrame({"x": [1, np.nan, 2], "y": [1, np.nan, 3]}).astype("Sparse[float]")
    assert fg.read_sample(frame, "x", "y").Y.tolist() == [[1], [3]]
    assert "missing in every column" in caplog.text


def test_a_note_under_a_title_is_not_taken_for_a_period(tmp_path):
    path = tmp_path / "blocks.csv"
    path.write_text("n,x,y\n2020,,\nrevised 2023,,\nA,1,1\nB,2,1\n2021,,\nA,1,2\nB,2,2\n")
    with pytest.raises(fg.DataError, match="may be a note"):
        fg.read_panel(path, inputs="x", outputs="y", periods="blocks")


def test_a_sorted_series_of_scores_is_matched_by_its_labels():
    scores = pd.Series(np.random.default_rng(0).random(30))
    table = fg.rank_correlations({"a": scores, "b": scores.sort_values()}).to_frame()
    assert table.filter(regex="(?i)spearman").to_numpy() == pytest.approx(1)


def test_probabilities_are_matched_by_label_and_a_rare_scenario_is_not_lost():
    sample = fg.datasets.table1a()
    prices = pd.DataFrame([[5, 5, 12], [5, 10, 0.1]], ["boom", "bust"], sample.output_names)
    given = {"scenarios": prices, "unit": "F"}
    by_label = fg.target_ladder(
        sample, probabilities=pd.Series({"bust": 0.05, "boom": 0.95}), **given
    )
    assert by_label.to_frame().equals(
        fg.target_ladder(sample, probabilities=[0.95, 0.05], **given).to_frame()
    )
    assert (
        fg.target_ladder(sample, probabilities=[0.95, 0.05], criterion="worst", **given).steadiness(
            "F"
        )
        == 1
    )


def test_rows_that_count_from_0_are_not_taken_for_row_numbers_from_1():
    """The last of four units was dropped, and the others are called 1, 2 and 3."""
    sample, longer = fg.Sample([1, 2, 3], [1, 1, 1]), pd.Series([10, 20, 30, 40])
    with pytest.raises(fg.DataError, match="4 rows for 3 units"):
        column_table({"x1": longer}, sample, "costs")
    with pytest.raises(fg.DataError, match="4 rows for 3 units"):
        fg.analyze(sample, scores="radial", by=longer)


def test_costs_that_fit_both_labels_and_names_must_show_which_is_meant():
    sample = sample_of(pd.DataFrame(COLUMNS), names=[2, 0, 1])
    costs = pd.Series([7, 8, 9], [2, 1, 0])
    with pytest.raises(fg.DataError, match="fits both"):
        column_table({"Area": costs}, sample, "costs")
    for by_name in (costs.rename_axis("id"), costs.to_dict()):
        assert column_table({"Area": by_name}, sample, "costs")[:, 1].tolist() == [7, 9, 8]


def test_numbered_units_are_found_by_their_numbers():
    assert rows_for(fg.Sample([1, 2, 3], [1, 1, 1]), pd.Index([3, 1, 2]), "It").tolist() == [
        1,
        2,
        0,
    ]


def test_costs_that_count_from_0_go_by_position_for_a_sample_that_was_not_read(caplog):
    sample = sample_of(pd.DataFrame(COLUMNS, [2, 0, 1]), names=["Ash", "Elm", "Oak"])
    assert column_table({"Area": pd.Series([7, 8, 9])}, sample, "costs")[:, 1].tolist() == [7, 8, 9]
    assert "go by position" in caplog.text


@pytest.mark.parametrize("prices", [pd.Series([10, 11, 12]), {0: 10, 1: 11, 2: 12}])
def test_prices_by_name_for_polars_ids_that_count_from_zero(prices):
    frame = pl.DataFrame({"id": [2, 0, 1], "x": [1, 2, 3], "y": [2, 3, 3]})
    sample = fg.read_sample(frame, ["x"], ["y"], names="id")
    assert column_table({"x": prices}, sample, "prices")[:, 0].tolist() == [12, 10, 11]
