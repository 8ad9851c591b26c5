"""The geometry of Data Envelopment Analysis: efficient facets, and targets drawn from them."""

from . import datasets
from .errors import DataError, FdefgeomError
from .sample import Sample
from .version import __version__

__all__ = ["DataError", "FdefgeomError", "Sample", "__version__", "datasets"]
