import json
import sys
import time
from dataclasses import replace

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.arrays import Ragged
from fdefgeom.enumerators import USUAL_METHODS, native, qhull
from fdefgeom.enumerators.milp import search
from fdefgeom.runtime import deadline
from fdefgeom.runtime.clock import off_the_clock
from tests.known import known, need_cdd

HULLS = ["native", "qhull"]
# A, B, C and D are extreme, in order along the frontier.
SAMPLE = fg.Sample([[1]] * 5, [[1, 9], [5, 8], [8, 5], [9, 1], [2, 2]], names=list("ABCDE"))


@pytest.fixture
def doctor(monkeypatch):
    """Make "qhull" return the true list of SAMPLE, changed by a function."""

    def install(change):
        def find_facets(cone, settings):
            found = native.find_facets(cone, settings)
            return change(found, cone) if cone.sample is SAMPLE else found

        monkeypatch.setattr(qhull, "find_facets", find_facets)

    return install


@pytest.fixture
def without_cdd(monkeypatch):
    for module in ("cdd", "cdd.gmp"):
        monkeypatch.setitem(sys.modules, module, None)


def with_facet(found, old, new=None, normal=None):
    """Drop the facet with the members `old`, or give it other members and another normal."""
    lists, normals = found.members.tolist(), found.normals.copy()
    k = lists.index(old)
    if new is None:
        rest = np.delete(np.arange(len(lists)), k)
        return replace(
            found,
            normals=normals[rest],
            members=found.members.take(rest),
            spanning=found.members.take(rest),
            others=found.others.take(rest),
        )
    lists[k] = new
    if normal is not None:
        normals[k, :3] = normal
    members = Ragged.from_lists(lists)
    return replace(found, normals=normals, members=members, spanning=members)


def listed(comparison):
    return [(d.method, d.kind, d.units) for d in comparison.differences]


@pytest.mark.parametrize(("rts", "extreme", "facets"), [("crs", 12, 17), ("vrs", 17, 28)])
def test_all_methods_agree_on_the_universities(rts, extreme, facets):
    need_cdd()
    comparison = fg.compare_methods(fg.datasets.china_985(), rts=rts)
    table = comparison.to_frame()
    assert comparison.agree is True and comparison.reference == "cdd-exact"
    assert table.index.tolist() == list(USUAL_METHODS)
    assert (table["facets"] == facets).all() and (table["extreme"] == extreme).all()
    assert (table["seconds"] > 0).all() and (table["weight_difference"] < 1e-12).all()


def test_options_reach_every_method():
    comparison = fg.compare_methods(
        fg.datasets.china_985(), methods="milp, qhull", exclude=iter(["TSU"]), tolerance=1e-12
    )
    assert comparison.agree and comparison.reference == "qhull"
    for run in comparison.runs.values():
        assert (len(run.frontier.facets), run.frontier.certificate.tolerance) == (14, 1e-12)
    assert comparison.settings()["exclude"] == ["TSU"]


def test_no_fdef_is_an_answer_to_agree_on():
    comparison = fg.compare_methods(known("table1b")[0], methods=["native", "milp"])
    assert comparison.agree and np.isnan(comparison.runs["milp"].weight_difference)


def test_absent_methods_are_listed_and_not_counted(without_cdd):
    comparison = fg.compare_methods(SAMPLE)
    assert comparison.agree and comparison.reference == "native"
    absent = comparison.to_frame().loc[["cdd", "cdd-exact"]]
    assert set(absent["status"]) == {"not installed"} and set(absent["result"]) == {"not compared"}
    conclusion, caveat = comparison.findings()
    assert "native, " in conclusion and "find the same" in conclusion and "cdd" not in conclusion
    assert "Not compared: cdd and cdd-exact (not installed)" in caveat and "pycddlib" in caveat


@pytest.mark.parametrize("methods", [["native", "cdd"], [*HULLS, "cdd"], ["cdd", "cdd-exact"]])
def test_an_absent_method_that_was_named_is_no_agreement(methods, without_cdd):
    comparison = fg.compare_methods(SAMPLE, methods=methods)
    assert not comparison.agree and comparison.verdict == "incomplete"


def test_exact_comparison_leaves_out_the_floating_point_libraries():
    comparison = fg.compare_methods(SAMPLE, tolerance=0)
    assert comparison.agree and comparison.runs["qhull"].status == "not applicable"


@pytest.mark.parametrize(
    ("error", "status"),
    [(fg.TimeLimitError, "timed out"), (fg.CertificateError, "failed"), (fg.LimitError, "refused")],
)
def test_a_method_that_does_not_finish_is_no_agreement(error, status, doctor):
    def stop(found, cone):
        raise error("Stopped.")

    doctor(stop)
    comparison = fg.compare_methods(SAMPLE)
    assert comparison.runs["qhull"].status == status
    assert comparison.verdict == "incomplete" and not comparison.agree
    assert f"Not compared: qhull ({status})" in " ".join(comparison.findings())


def test_nothing_finishes_in_no_time():
    comparison = fg.compare_methods(SAMPLE, methods=["qhull", "milp"], time_limit=1e-9)
    assert {run.status for run in comparison.runs.values()} == {"timed out"}
    assert not comparison.agree and comparison.reference is None
    assert not comparison.to_frame()["facets"].any()


def test_what_a_partial_list_lacks_is_no_difference(monkeypatch):
    keep = search.Search._keep

    def keep_one(self, facet):
        keep(self, facet)
        if self._cone.sample is SAMPLE:
            monkeypatch.setattr(deadline, "seconds_left", lambda: 0)

    monkeypatch.setattr(search.Search, "_keep", keep_one)
    comparison = fg.compare_methods(SAMPLE, methods=[*HULLS, "milp"])
    row = comparison.to_frame().loc["milp"]
    assert (row["status"], row["facets"], row["result"]) == ("timed out", 1, "not compared")
    assert comparison.verdict == "incomplete" and not comparison.differences


def test_a_dropped_facet(doctor):
    doctor(lambda found, cone: with_facet(found, [1, 2]))
    comparison = fg.compare_methods(SAMPLE, methods=HULLS)
    assert comparison.verdict == "disagree" and not comparison.agree
    assert listed(comparison) == [("qhull", "missing facet", (1, 2))]
    methods, differences = (table.frame for table in comparison.tables())
    assert methods["result"].tolist() == ["reference", "differs"]
    assert differences["units"].tolist() == ["B, C"]
    assert "qhull lost it" in differences["cause"].iloc[0]
    as_json = json.loads(json.dumps(comparison.to_dict(), allow_nan=False))
    assert as_json["agree"] is False and as_json["differences"][0]["units"] == ["B", "C"]


def test_an_invented_facet(doctor):
    through_a_and_d = np.array([10, 1, 1])
    doctor(
        lambda found, cone: with_facet(
            found, [1, 2], [0, 3], through_a_and_d / np.abs(cone.space.scale)
        )
    )
    comparison = fg.compare_methods(SAMPLE, methods=HULLS)
    assert listed(comparison) == [
        ("qhull", "missing facet", (1, 2)),
        ("qhull", "extra facet", (0, 3)),
    ]
    assert comparison.differences[1].cause == "B lies beyond it, so qhull is wrong"


def test_a_false_member(doctor):
    doctor(lambda found, cone: with_facet(found, [1, 2], [0, 1, 2]))
    extra = fg.compare_methods(SAMPLE, methods=HULLS).differences[1]
    assert extra.cause == "its members do not all lie on its plane, so qhull is wrong"


def test_a_bent_normal(doctor):
    doctor(
        lambda found, cone: with_facet(
            found, [1, 2], [1, 2], np.array([13, 1, 1.01]) / np.abs(cone.space.scale)
        )
    )
    comparison = fg.compare_methods(SAMPLE, methods=HULLS)
    assert listed(comparison) == [("qhull", "tilted facet", (1, 2))]
    true, bent = np.array([[13, 5, 5], [13, 5, 5.05]])  # The columns' means are 1, 5 and 5.
    expected = np.abs(true / true.sum() - bent / bent.sum()).max()
    assert comparison.runs["qhull"].weight_difference == pytest.approx(expected)


def test_a_false_extreme_unit(doctor):
    doctor(lambda found, cone: replace(found, extreme=np.arange(5)))
    comparison = fg.compare_methods(SAMPLE, methods=HULLS)
    assert listed(comparison) == [("qhull", "extra extreme unit", (4,))]
    assert "qhull has 1 extra extreme unit" in comparison.findings()[1]


def test_the_weight_bound_is_named():
    sample, methods = known("tiny_weight")[0], ["native", "milp"]
    assert fg.compare_methods(sample, methods=methods).agree
    comparison = fg.compare_methods(sample, methods=methods, weight_bound=1e-3)
    assert listed(comparison) == [("milp", "missing facet", (0, 1))]
    assert comparison.differences[0].cause.startswith("the weight bound")


def test_a_near_tie_is_named():
    need_cdd()
    outputs = [[6, 2, 2], [2, 6, 2], [1, 4, 5], [4, 1, 5 + 1e-14]]
    comparison = fg.compare_methods(fg.Sample([[1]] * 4, outputs), methods=["native", "cdd-exact"])
    assert [d.kind for d in comparison.differences] == ["missing facet"] * 2 + ["extra facet"]
    for difference in comparison.differences:
        assert "near-tie" in difference.cause and "cdd-exact is exact" in difference.cause


def test_a_near_twin_is_named():
    need_cdd()
    sample = fg.Sample([[1]] * 3, [[1, 5], [4, 4], [4 + 1e-14, 4 - 1e-14]], names=list("ABC"))
    comparison = fg.compare_methods(sample, methods=["native", "cdd-exact"])
    facet, unit = comparison.differences
    assert facet.cause == "C is not an extreme unit for native"
    assert unit.cause.startswith("native takes it for a twin of B")


@pytest.mark.parametrize(
    "options",
    [
        {"methods": "native"},
        {"methods": ["native", "native"]},
        {"methods": ["native", "auto"]},
        {"rts": "irs"},
        {"exclude": "Z"},
        {"time_limit": 0},
        {"weight_bound": 1},
        {"solver": "none"},
        {"methods": HULLS, "solver": "SCIPY"},
        {"methods": HULLS, "weight_bound": 1e-3},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(fg.DataError):
        fg.compare_methods(SAMPLE, **options)


def test_it_leaves_compiling_out_of_the_time(monkeypatch):
    find_facets, calls = native.find_facets, []

    def compiling(*arguments):
        with off_the_clock():
            time.sleep(0.2)
        calls.append(arguments)
        return find_facets(*arguments)

    monkeypatch.setattr(native, "find_facets", compiling)
    began = time.monotonic()
    run = fg.compare_methods(SAMPLE, methods=HULLS).runs["native"]
    assert run.seconds < time.monotonic() - began - 0.2 * len(calls)


def test_a_wide_sample_compares_the_methods_that_need_no_hull():
    sample = fg.datasets.random_sample(12, 6, 6)
    comparison = fg.compare_methods(sample, methods="native,milp,search", max_facets=200)
    assert comparison.runs["native"].status == "refused" and comparison.verdict == "incomplete"
    assert comparison.reference == "search" and comparison.runs["milp"].status == "finished"
    assert not comparison.differences and "find the same" in comparison.findings()[0]


def test_undesirable_outputs_count_as_inputs(monkeypatch):
    X, Y = fg.datasets.china_985().X, fg.datasets.china_985().Y
    sample, find_facets = fg.Sample(X[:, :1], Y, undesirable=X[:, 1:]), qhull.find_facets
    comparison = fg.compare_methods(sample, methods=[*HULLS, "search"])
    assert comparison.agree and (comparison.to_frame()["facets"] == 17).all()
    assert comparison.settings()["undesirable"] == ["b1"]
    lost = list(comparison.runs["native"].frontier.facets[0].members)

    def losing(cone, settings):
        found = find_facets(cone, settings)
        return with_facet(found, lost) if len(cone.sample) == len(sample) else found

    monkeypatch.setattr(qhull, "find_facets", losing)
    (difference,) = fg.compare_methods(sample, methods=HULLS).differences
    assert difference.cause.endswith("qhull lost it")
