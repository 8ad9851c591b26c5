"""The geometry of Data Envelopment Analysis: efficient facets, and targets drawn from them."""

from . import datasets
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
from .frontier import Frontier, find_frontier
from .io.reading import read_sample
from .measures.closest import closest_efficiency
from .measures.radial import radial_efficiency, scale_efficiency
from .measures.result import Efficiency
from .measures.robust import robust_efficiency
from .measures.russell import russell_efficiency
from .runtime.progress import show_progress
from .sample import Sample
from .version import __version__

__all__ = [
    "CertificateError",
    "DataError",
    "Efficiency",
    "FdefgeomError",
    "Frontier",
    "LimitError",
    "NotInstalledError",
    "PartialFrontierError",
    "Sample",
    "SolverError",
    "TimeLimitError",
    "__version__",
    "closest_efficiency",
    "datasets",
    "find_frontier",
    "radial_efficiency",
    "read_sample",
    "robust_efficiency",
    "russell_efficiency",
    "scale_efficiency",
    "show_progress",
]

_STUDIES = {
    "analyze": "analysis",
    "compare_methods": "comparison",
    "diagnose": "diagnosis",
    "price_coverage": "coverage",
    "shock_risk": "shock",
    "stability": "stability",
}


def __getattr__(name: str) -> object:
    from importlib import import_module

    if name == "plot":
        return import_module(".plot", __name__)
    if name == "write_result":
        return import_module(".io.writing", __name__).write_result
    if name in _STUDIES:
        return getattr(import_module(f".studies.{_STUDIES[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
