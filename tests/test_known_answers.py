"""Every sample with published or exactly computed answers."""

import json

import numpy as np
import pytest

import fdefgeom as fg
from tests.known import KNOWN, known, public_file

MEASURES = {
    "robust": fg.robust_efficiency,
    "closest": fg.closest_efficiency,
    "russell": fg.russell_efficiency,
    "radial": fg.radial_efficiency,
}


@pytest.mark.parametrize("name", KNOWN)
def test_groups_and_scores(name):
    sample, expected = known(name)
    frontier = fg.find_frontier(sample)
    assert [sample.names_at(g) for g in frontier.robust_groups] == expected["robust_groups"]
    for measure, score in MEASURES.items():
        result = score(frontier)
        wanted = np.array(expected["scores"][measure], float)
        np.testing.assert_allclose(result.scores, wanted, rtol=0, atol=1e-6, err_msg=measure)
        assert ((result.to_frame()["reason"] != "") == np.isnan(wanted)).all()


@pytest.mark.parametrize("file", ["julia_radial.json", "julia_russell.json"])
def test_julia_package_values(file):
    published = json.loads(public_file(file).read_text())
    radial = published["model"] == "radial"
    cases = [c for c in published["cases"] if radial or c["orientation"] == "output"]
    assert {case["rts"] for case in cases} == {"crs", "vrs"}
    for case in cases:
        frontier = fg.find_frontier(fg.Sample(case["X"], case["Y"]), rts=case["rts"])
        if radial:
            scores = fg.radial_efficiency(frontier, orientation=case["orientation"]).scores
        else:
            scores = fg.russell_efficiency(frontier).scores
        scores = 1 / scores if case["orientation"] == "output" else scores
        np.testing.assert_allclose(scores, case["expected"], rtol=0, atol=1e-6)


def test_rdea_values():
    sample, _ = known("hospitals_japan")
    first_ten = fg.Sample(sample.X[:10], sample.Y[:10])
    for case in json.loads(public_file("rdea_hospitals.json").read_text())["cases"]:
        frontier = fg.find_frontier(sample, rts=case["rts"])
        result = fg.radial_efficiency(frontier, first_ten, orientation=case["orientation"])
        np.testing.assert_allclose(result.scores, case["expected"], rtol=0, atol=1e-6)
