"""Small studies that between them call every kernel, and so fill the cache."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ..data.sample import Sample
from ..datasets import firms, random_sample
from ..frontier import find_frontier
from ..measures.radial import radial_efficiency
from ..measures.table import MEASURES
from ..runtime.progress import stage
from .analysis.study import analyze
from .inference.bootstrap import bootstrap
from .ladder.study import target_ladder
from .result import Study
from .risk.coverage import price_coverage
from .risk.value import value_of_robustness


def fill_cache() -> None:
    # Enough units to be screened on a grid, and enough facets to be walked in order.
    radial_efficiency(find_frontier(random_sample(20_000, 3, 3)))
    studies = list(_studies())
    with stage("Compiling kernels", len(studies)) as report:
        for done, study in enumerate(studies, start=1):
            study().to_dict()
            report(done)


def _studies() -> Iterator[Callable[[], Study]]:
    narrow, wide = firms(40, 2, 2), firms(30, 4, 5)
    tied = Sample(*np.random.default_rng(0).integers(1, 5, (2, 40, 2)))
    for sample in (narrow, wide, tied):
        prices = dict.fromkeys(sample.input_names + sample.output_names, 1.0)
        scores = [key for key in MEASURES if key != "profit"]
        yield partial(analyze, sample, scores=scores, prices=prices)
        yield partial(analyze, sample, rts="vrs", orientation="input", faces="maximal")
        yield partial(analyze, sample, method="qhull")
        yield partial(analyze, sample, method="search")
    yield partial(analyze, narrow, rts="fdh", scores=["radial", "super"])
    yield partial(target_ladder, narrow)
    yield partial(bootstrap, narrow, replications=200)
    yield partial(price_coverage, find_frontier(narrow))
    costs = dict.fromkeys(narrow.output_names, 1.0)
    yield partial(value_of_robustness, find_frontier(narrow), costs)
