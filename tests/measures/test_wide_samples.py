"""Scores where there is no hull, and where the facets or faces are too many to list."""

import os

import numpy as np
import pytest

import fdefgeom as fg
from fdefgeom.datasets import firms
from fdefgeom.enumerators import native, search
from fdefgeom.technology.efficient import cheapest
from tests.known import degenerate_sample
from tests.measures.plain_models import Model, table, targets

SEEDS = range(int(os.environ.get("FDEFGEOM_SEEDS", 12)))


@pytest.fixture
def no_hull(monkeypatch):
    monkeypatch.delattr(native, "find_facets")


@pytest.fixture
def no_list(monkeypatch):
    def refuse(*_):
        raise fg.LimitError("It is too much.")

    monkeypatch.setattr(search, "find_facets", refuse)
    monkeypatch.setattr(search, "find_faces", refuse)


@pytest.mark.parametrize("rts", ["crs", "vrs"])
def test_scores_of_a_wide_sample_list_nothing(rts, no_hull, no_list):
    sample = firms(150, 6, 7)
    model, rows = Model.of(sample, rts), range(0, 150, 15)
    analysis = fg.analyze(sample, rts=rts, scores=["radial", "sbm"], orientation="input")
    radial = [model.radial(z, "input") for z in model.units[rows]]
    assert analysis.radial.scores[rows] == pytest.approx(radial, 1e-8)
    sbm = [model.russell(z, "both") for z in model.units[rows]]
    assert analysis.sbm.scores[rows] == pytest.approx(sbm, 1e-8)
    efficient = np.flatnonzero(analysis.sbm.scores == 1)
    assert fg.extreme_units(sample, rts=rts).tolist() == efficient.tolist()
    assert analysis.to_dict()["facets"] is None


def test_an_analysis_over_the_default_limit_gives_what_it_can(no_hull, no_list):
    sample = firms(40, 6, 6)
    analysis = fg.analyze(sample, faces="maximal")
    said = " ".join(analysis.findings())
    assert "default limit: robust and closest. It is too much." in said
    assert "These stand: closest_on_frontier, russell and radial." in said
    assert np.isnan(analysis.robust.scores).all() and "limit" in analysis.robust.reasons[0]
    assert (analysis.closest_on_frontier.scores >= analysis.russell.scores - 1e-12).all()
    assert len(analysis.to_dict()["extreme"]) == len(fg.extreme_units(sample))
    with pytest.raises(fg.LimitError):
        fg.analyze(sample, max_facets=10)


@pytest.mark.parametrize("method", ["milp", "search"])
def test_a_method_that_needs_no_hull_lists_facets_and_faces_without(
    method, no_hull, no_hull_engine
):
    sample = fg.datasets.table1a()
    assert not np.isnan(fg.analyze(sample, method, "vrs", faces="maximal").radial.scores).any()
    assert fg.diagnose(sample, method).faces_by_dimension
    assert not fg.stability(sample, method, replications=1, workers=1).failures


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("rts", ["crs", "vrs"])
def test_closest_efficient_targets_need_no_list_of_faces(seed, rts, monkeypatch):
    sample = degenerate_sample(seed, 6, 14) if seed % 2 else firms(25, 3, 3, seed)
    frontier, names = fg.find_frontier(sample, rts=rts), sample.input_names + sample.output_names
    costs = dict(zip(names, np.random.default_rng(seed).choice([1, 4, np.inf], 6), strict=False))
    orientation = ("output", "input", "both")[seed % 3]
    monkeypatch.setattr(cheapest, "_is_worth_listing", lambda *_: False)
    for more in ({}, {"costs": costs}):
        options = {"faces": "maximal", "orientation": orientation, "zero_outputs": "skip"} | more
        listed = fg.closest_efficiency(frontier, **options)
        found = fg.closest_efficiency(sample, rts=rts, **options)
        assert (found.references == -1).all()
        np.testing.assert_allclose(targets(found), targets(listed), 1e-7, 1e-9)
        assert list(found.to_frame()) == list(listed.to_frame())
        key = "costs" if more else "scores"
        np.testing.assert_allclose(getattr(found, key), getattr(listed, key), 1e-8, 1e-9)
        model = Model.of(sample, rts)
        for z, target in list(zip(table(sample), targets(found), strict=True))[::4]:
            if not np.isnan(target[0]):
                assert ((z - target) * model.signs).min() >= 0
                assert model.slack_sum(target) == pytest.approx(0, abs=1e-6 * model.sizes.max())


def test_units_that_the_default_work_does_not_reach_say_so(monkeypatch):
    monkeypatch.setattr(cheapest, "_is_worth_listing", lambda *_: False)
    sample = firms(60, 5, 5)
    whole = fg.analyze(sample, scores="sbm_max").sbm_max.scores
    monkeypatch.setattr(cheapest, "_DEFAULT_BRANCHING", 1e9)
    analysis = fg.analyze(sample, scores="sbm_max")
    lost = np.isnan(analysis.sbm_max.scores)
    assert lost.any() and analysis.sbm_max.scores[~lost].tolist() == whole[~lost].tolist()
    assert f"so {lost.sum()} units got none" in " ".join(analysis.findings())
    assert analysis.sbm_max.scores[fg.extreme_units(sample)].min() == 1
    lifted = fg.analyze(sample, scores="sbm_max", max_facets=10).sbm_max.scores
    assert lifted.tolist() == whole.tolist()


def test_scores_stand_where_only_the_rule_for_ties_is_too_much_work(monkeypatch, no_list, caplog):
    sample = firms(40, 6, 6)
    whole = fg.closest_efficiency(sample, faces="maximal").scores
    assert not caplog.text
    search = cheapest.Complementarity

    def short_of_work(extreme, share_a_face, programmes, time_limit, *, by_rule):
        return search(extreme, share_a_face, 500 if by_rule else np.inf, None, by_rule=by_rule)

    monkeypatch.setattr(cheapest, "Complementarity", short_of_work)
    np.testing.assert_allclose(fg.closest_efficiency(sample, faces="maximal").scores, whole, 1e-9)
    assert "no time for the rule for ties" in caplog.text
