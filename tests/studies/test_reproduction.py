import pytest

from fdefgeom.datasets.paper import printed_table
from fdefgeom.studies import reproduction
from tests.cli.running import as_json, flat, run


def test_the_tables_come_out_and_are_corrected():
    result = as_json("reproduce")
    assert result["mismatches"] == []
    assert (len(result["table3"]), len(result["table4"])) == (14, 38)
    for facet in result["corrected_facets"]:
        assert (facet["printed_as"] is None) == ("TSU" in facet["members"])
    text = flat(run("reproduce").stdout)
    for fact in (
        "1.741",
        "15.8% above the paper's facet 13",
        "17 FDEFs",
        "16 robust and 6 closest",
    ):
        assert fact in text


@pytest.mark.parametrize(
    ("name", "row", "column", "value", "named"),
    [
        ("table4_scores", "PKU", "robust", 0.7251, "robust of PKU"),
        ("table4_scores", "RUC", "closest", float("nan"), "closest of RUC"),
        ("table4_scores", "PKU", "russell", 0.9428, "russell of PKU"),
        ("table4_scores", "PKU", "slack_HP", -3107.3475, "slack HP of PKU"),
        ("table3_facets", 1, "members", "CQU WHU OUC PKU", "facet 1 "),
        ("table3_facets", 15, "members", "CQU WHU OUC CUN", "facet 15 "),
    ],
)
def test_a_doctored_table_exits_1(name, row, column, value, named, monkeypatch):
    def doctored(asked):
        table = printed_table(asked)
        if asked == name:
            table.loc[row, column] = value
        return table

    monkeypatch.setattr(reproduction, "printed_table", doctored)
    text = flat(run("reproduce", status=1).stdout)
    assert "MISMATCH" in text and named in text and "Reproduced" not in text


def test_a_facet_that_the_paper_lacks_is_a_mismatch(monkeypatch):
    monkeypatch.setattr(
        reproduction, "printed_table", lambda name: printed_table(name).drop(14, errors="ignore")
    )
    assert reproduction.Reproduction().mismatches == ["facet 14 (BNU, FDU, HIT, SJTU)"]
