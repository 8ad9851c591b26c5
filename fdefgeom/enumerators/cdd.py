"""cddlib's double description in floating point, on scaled data."""

from functools import partial

import numpy as np

from ..arrays import Floats, Ragged
from ..geometry.boundary import FacetList
from ..geometry.certificate import Claim
from ..geometry.cone import Cone
from .external import first_certified
from .pycddlib import QUICK, extreme_weights, load
from .settings import Settings

# cddlib takes anything below 1e-7 for zero, so magnifying the data narrows its tolerance.
_MAGNIFICATIONS = (1.0, 2.0**7, 2.0**14, 2.0**-7)


def find_facets(cone: Cone, settings: Settings) -> FacetList:
    load("cdd")
    generators = cone.generators[:, : cone.space.dimension]
    attempts = (partial(_claim, generators * factor) for factor in _MAGNIFICATIONS)
    return first_certified("cddlib", cone, attempts, settings.max_facets, QUICK)


def _claim(generators: Floats) -> Claim:
    normals, cells = extreme_weights("cdd", generators.tolist())
    return Claim(Ragged.from_lists(cells), np.array(normals, float))
