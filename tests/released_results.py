"""One of each result that the package returns, by its name in the records of releases."""

from pathlib import Path

import numpy as np

import fdefgeom as fg

FILES = Path(__file__).parent / "data" / "reported"  # The files that the recorded commands name.


def one_of_each():
    sample, larger = fg.datasets.table1a(), fg.datasets.random_sample(60, 1, 1)
    frontier = fg.find_frontier(sample)
    panel = fg.read_panel(FILES / "panel.csv", "Staff", "Loans", period="Year")
    costs = dict.fromkeys(sample.output_names, 1)
    covariates = {"Age": np.random.default_rng(0).random(len(larger))}
    return {
        "radial": fg.radial_efficiency(frontier),
        "panel": panel,
        "malmquist": fg.malmquist(panel),
        "panel_study": fg.analyze_panel(panel),
        "value": fg.value_of_robustness(frontier, costs, draws=20),
        "sample": sample,
        "frontier": frontier,
        "facets": frontier.facets,
        "facet": frontier.facets[0],
        "faces": frontier.maximal_faces,
        "face": frontier.maximal_faces[0],
        "certificate": frontier.certificate,
        "efficiency": fg.robust_efficiency(frontier),
        "analysis": fg.analyze(sample),
        "diagnosis": fg.diagnose(sample),
        "comparison": fg.compare_methods(sample, methods="native,qhull"),
        "shock": fg.shock_risk(frontier, "F", [5, 5, 12], [5, 10, 0.1]),
        "coverage": fg.price_coverage(frontier, draws=20),
        "stability": fg.stability(sample, replications=3),
        "ladder": fg.target_ladder(sample, draws=20),
        "bootstrap": fg.bootstrap(larger, replications=40),
        "returns_test": fg.returns_test(larger, replications=40),
        "second_stage": fg.second_stage(larger, covariates, replications=40),
        "description": fg.describe(sample),
        "outliers": fg.find_outliers(sample),
        "cross": fg.cross_efficiency(sample),
        "cost": fg.cost_efficiency(sample, prices=dict.fromkeys(sample.input_names, 1)),
    }
