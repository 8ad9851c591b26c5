import io
import random

import pytest

from fdefgeom import DataError, Panel, Sample, read_panel
from fdefgeom.data.facts import dropped_rows
from fdefgeom.data.periods import in_order
from tests.read.reading import read, refusal

ROWS = [("A", 9, 1, 2), ("B", 9, 3, 4), ("A", 10, 5, 6), ("B", 10, 7, 8), ("C", 10, 9, 9)]


def panel_of(text, **options):
    return read_panel(io.StringIO(text), "x", "y", period="t", **options)


@pytest.mark.parametrize(
    "periods",
    [
        "9|10|11",
        "-1|0|0.5",
        "t9|t10|t11",
        "2019Q4|2020Q1|2020Q2",
        "Q4 2019|Q1 2020|Q2 2020",
        "4Q19|1Q20|2Q20",
        "Q4-99|Q1-00|Q2-00",
        "H2 2019|H1 2020",
        "IV/2019|I/2020|II/2020",
        "2020m9|2020m10|2021m1",
        "2020.9|2020.10|2021.1",
        "12/2019|1/2020|10/2020",
        "11.2020|12.2020|01.2021",
        "4.2020|1.2021|2.2021",
        "112020|122020|012021",
        "202011|202012|202101",
        "t-2|t-1|t|t+1",
        "T-1|T0|T1",
        "Year -2|Year -1|Year 0|Year 1",
        "Year -2|Year -1",
        "Year - 1|Year - 2",
        "T-1|T-2|T-10",
        "12/19|01/20|02/20",
        "Nov 2019|Dec 2019|Feb 2020|April 2020",
        "Dec-19|Jan-20|Feb-20",
        "Jan|Feb|Mar|Apr",
        "2019-12-31|2020-03-31|2020-10-01",
        "31/12/2019|31/03/2020|01/10/2020",
        "12/31/2019|3/31/2020|10/1/2020",
        "01.12.2019|05.03.2020|01.10.2020",
        "1 Dec 2019|5 Mar 2020|1 Oct 2020",
        "2018/19|2019/20|2020/21",
        "1999-00|2000-01",
        "FY98|FY99|FY00|FY01",
        "2020年9月|2020年10月|2021年1月",
        "2019|2020 (revised)|2021p",
    ],
)
def test_periods_are_ordered_as_people_order_them(periods):
    periods = periods.split("|")
    assert in_order(periods[::-1])[0] == periods
    assert in_order(random.Random(0).sample(periods, len(periods)))[0] == periods
    assert in_order(periods) == (periods, None)


def test_periods_that_show_no_order_keep_the_files(caplog):
    assert list(Panel(dict.fromkeys(["before", "after"], Sample([1], [1])))) == ["before", "after"]
    assert "follows the data: before, after" in caplog.text


@pytest.mark.parametrize(
    "periods",
    [
        "11/11|12/11|01/12",
        "12.20|01.21",
        "1220|0121",
        "1220|1021",
        "30062020|31122020|30062021",
        "06302020|12312020|06302021",
        "98|99|0|1",
        "Dec|Jan|Feb",
        "Q4|Q1",
        "Oct FY21|Jan FY21",
        "Oct FY2021|Jan FY2021",
        "W52 20|W1 21",
    ],
)
def test_a_doubtful_reordering_warns_until_the_order_is_stated(periods, caplog):
    periods = periods.split("|")
    text = "n,t,x,y\n" + "".join(f"A,{period},1,1\n" for period in periods)
    assert list(panel_of(text, order=periods)) == periods and not caplog.text
    guessed = panel_of(text)
    assert f"the data has {', '.join(periods)}." in caplog.text and "--period-order" in caplog.text
    stated = Panel(guessed, order=",".join(periods))
    assert list(stated) == periods and stated.order_warning is None


@pytest.mark.parametrize(
    "periods", ["2021|2020", "FY2021|FY2020", "Q2 2020|Q1 2020", "20200630|20200331"]
)
def test_full_years_prove_the_order(periods):
    periods = periods.split("|")
    assert in_order(periods) == (periods[::-1], None)


@pytest.mark.parametrize(
    ("order", "words"),
    [
        ([1], "leaves out the period '2'"),
        ("1,2,1", "repeats"),
        ([1, 2, 3], "no period '3'"),
        (1, "list"),
    ],
)
def test_a_stated_order_names_each_period_once(order, words):
    with pytest.raises(DataError, match=words):
        Panel(dict.fromkeys([1, 2], Sample([1], [1])), order=order)


def test_ambiguous_dates_need_the_files_order_to_settle_them():
    dates = ["01/02/2020", "02/01/2020", "03/03/2020"]
    assert in_order(dates)[0] == dates
    with pytest.raises(DataError, match="year-month-day"):
        in_order(dates[::-1])


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("n,t,x,y", "{n},{t},{x},{y}"),
        ("n,t,x,y", "{n},{t},{x},{y}\n"),
        ("t,n,x,y", "{t},{n},{x},{y}"),
        ("x,y,n,t", "{x},{y},{n},{t}"),
        (",n,t,x,y", "{k},{n},{t},{x},{y}"),
        ("No.,t,n,x,y", "{k},{t},{n},{x},{y}"),
        ("Region,n,t,x,y", "West,{n},{t},{x},{y}"),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_layouts(header, line, step):
    lines = [line.format(k=k, n=n, t=t, x=x, y=y) for k, (n, t, x, y) in enumerate(ROWS[::step], 1)]
    panel = panel_of("\n".join([header, *lines]))
    found = [
        (name, int(period), *values)
        for period, sample in panel.items()
        for name, values in sample.to_frame().sort_index().iterrows()
    ]
    assert found == ROWS


@pytest.mark.parametrize("spellings", [("2021.0", "2021"), ("Q1 2021", "q1  2021")])
def test_two_spellings_of_a_period_are_one_period(spellings):
    panel = panel_of("n,t,x,y\nA,{},1,1\nB,{},1,1\n".format(*spellings))
    assert list(panel) == [spellings[0].removesuffix(".0")]


def test_numbers_that_start_again_in_each_period_do_not_match_units():
    panel = panel_of("No.,n,t,x,y\n1,A,1,1,1\n2,B,1,1,1\n1,B,2,1,1\n")
    assert [sample.names for sample in panel.values()] == [("A", "B"), ("B",)]


@pytest.mark.parametrize(
    ("heading", "rows", "names"),
    [("", "0101", "ABBA"), ("", "0202", "ABBA"), ("", "0101", "7887"), ("index", "0101", "ABBA")],
)
def test_names_come_before_a_row_counter(heading, rows, names):
    lines = [f"{k},{n},{t},1,1" for k, n, t in zip(rows, names, "1122", strict=True)]
    panel = panel_of("\n".join([f"{heading},n,t,x,y", *lines]))
    assert panel[1].names + panel[2].names == tuple(names)


def test_numeric_ids_after_row_numbers():
    assert panel_of(",id,t,x,y\n0,7,1,1,1\n1,8,1,1,1\n2,7,2,1,1\n")[1].names == ("7", "8")


def test_pooling_keeps_unit_and_period_apart():
    text = "n,t,x,y\nA,9,1,2\nA,10,3,4\n"
    for pooled in (read(text, period="t"), panel_of(text).pooled()):
        assert pooled.names == ("A (9)", "A (10)")
        assert pooled.to_frame().reset_index().to_numpy().tolist() == [
            ["A", "9", 1, 2],
            ["A", "10", 3, 4],
        ]


def test_totals_of_each_period_and_incomplete_rows_are_dropped_and_recorded():
    text = "n,t,x,y\nA,1,1,2\nB,1,3,4\nTotal,1,4,6\nA,2,5,6\nB,2,7,8\nC,2,,0\nTotal,2,12,14\n"
    panel = panel_of(text + "Total,,16,20\n", drop_missing=True)
    assert [sample.names for sample in panel.values()] == [("A", "B")] * 2
    assert [row["name"] for row in dropped_rows(panel[1])] == ["Total", "C (2)", "Total", "Total"]


def test_units_are_matched_by_order_only_on_request():
    text = "t,x,y\n1,1,2\n1,3,4\n2,5,6\n2,7,8\n"
    assert "No column is sure to name" in refusal(text, period="t")
    assert read(text, period="t", names="none").names == ("1 (1)", "2 (1)", "1 (2)", "2 (2)")
    assert "different numbers of rows" in refusal(text + "2,9,9\n", period="t", names="none")


@pytest.mark.parametrize(
    ("text", "period", "words"),
    [
        ("n,when,x,y\nA,2020,1,2\nA,2021,1,2\n", None, '--period "when"'),
        (
            "n,t,x,y\nA,1,1,2\nA,1,1,2\n",
            "t",
            "'A (1)' in column 'n' is repeated (line 2 and line 3)",
        ),
        ("n,t,x,y\nA,1,1,2\nA,NA,1,2\n", "t", "missing its period in column 't'"),
        ("n,t,x,y\nA,1,1,2\n", "x", "both periods and data"),
    ],
)
def test_refusals(text, period, words):
    assert words in refusal(text, period=period)


def test_a_dict_of_samples_must_agree_in_its_columns():
    with pytest.raises(DataError, match="same columns"):
        Panel({1: Sample([1], [1]), 2: Sample([[1, 2]], [1])})
    with pytest.raises(DataError, match="dict of period to Sample"):
        Panel(Sample([1], [1]))
    assert 3 not in Panel({1: Sample([1], [1])})
