"""The geometry of Data Envelopment Analysis: efficient facets, and targets drawn from them."""

from importlib import import_module
from typing import TYPE_CHECKING

from . import datasets
from .data.panel import Panel
from .data.read.reading import read_panel, read_sample
from .data.sample import Sample
from .errors import (
    CertificateError,
    DataError,
    FdefgeomError,
    LimitError,
    NotInstalledError,
    PartialFrontierError,
    SolverError,
    TimeLimitError,
)
from .frontier import Frontier, extreme_units, find_frontier
from .measures.additive import additive_efficiency, ram_efficiency
from .measures.closest import closest_efficiency
from .measures.cross import cross_efficiency
from .measures.directional import directional_distance
from .measures.prices import cost_efficiency, profit_efficiency, revenue_efficiency
from .measures.radial import radial_efficiency, scale_efficiency
from .measures.result import Efficiency
from .measures.robust import robust_efficiency
from .measures.russell import russell_efficiency
from .measures.super_efficiency import super_efficiency
from .measures.super_sbm import super_sbm_efficiency
from .runtime.progress import show_progress
from .version import __version__

if TYPE_CHECKING:
    from . import plot
    from .output.writing import write_result
    from .studies.analysis.study import analyze
    from .studies.benchmark.study import benchmark
    from .studies.comparison.study import compare_methods
    from .studies.description.columns import describe
    from .studies.description.outliers import find_outliers
    from .studies.description.ranks import rank_correlations
    from .studies.diagnosis import diagnose
    from .studies.inference.bootstrap import bootstrap
    from .studies.inference.returns import returns_test
    from .studies.ladder.study import target_ladder
    from .studies.panel.malmquist import malmquist
    from .studies.panel.study import analyze_panel
    from .studies.risk.coverage import price_coverage
    from .studies.risk.price_model import PriceModel
    from .studies.risk.shock import shock_risk
    from .studies.risk.value import value_of_robustness
    from .studies.second_stage.study import second_stage
    from .studies.stability.study import stability

__all__ = [
    "CertificateError",
    "DataError",
    "Efficiency",
    "FdefgeomError",
    "Frontier",
    "LimitError",
    "NotInstalledError",
    "Panel",
    "PartialFrontierError",
    "PriceModel",
    "Sample",
    "SolverError",
    "TimeLimitError",
    "__version__",
    "additive_efficiency",
    "analyze",
    "analyze_panel",
    "benchmark",
    "bootstrap",
    "closest_efficiency",
    "compare_methods",
    "cost_efficiency",
    "cross_efficiency",
    "datasets",
    "describe",
    "diagnose",
    "directional_distance",
    "extreme_units",
    "find_frontier",
    "find_outliers",
    "malmquist",
    "plot",
    "price_coverage",
    "profit_efficiency",
    "radial_efficiency",
    "ram_efficiency",
    "rank_correlations",
    "read_panel",
    "read_sample",
    "returns_test",
    "revenue_efficiency",
    "robust_efficiency",
    "russell_efficiency",
    "scale_efficiency",
    "second_stage",
    "shock_risk",
    "show_progress",
    "stability",
    "super_efficiency",
    "super_sbm_efficiency",
    "target_ladder",
    "value_of_robustness",
    "write_result",
]

# Imported on first use, which keeps start-up short.
_MODULE_OF = {
    "PriceModel": ".studies.risk.price_model",
    "analyze": ".studies.analysis.study",
    "benchmark": ".studies.benchmark.study",
    "compare_methods": ".studies.comparison.study",
    "describe": ".studies.description.columns",
    "find_outliers": ".studies.description.outliers",
    "rank_correlations": ".studies.description.ranks",
    "diagnose": ".studies.diagnosis",
    "bootstrap": ".studies.inference.bootstrap",
    "returns_test": ".studies.inference.returns",
    "analyze_panel": ".studies.panel.study",
    "malmquist": ".studies.panel.malmquist",
    "price_coverage": ".studies.risk.coverage",
    "second_stage": ".studies.second_stage.study",
    "shock_risk": ".studies.risk.shock",
    "stability": ".studies.stability.study",
    "target_ladder": ".studies.ladder.study",
    "value_of_robustness": ".studies.risk.value",
    "write_result": ".output.writing",
}

if not TYPE_CHECKING:  # A type checker would otherwise accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name == "plot":
            return import_module(".plot", __name__)
        if name in _MODULE_OF:
            return getattr(import_module(_MODULE_OF[name], __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
