"""What the tuned search and the textbook's loop share: the options, the checks and the cuts."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from numbers import Real

import numpy as np

from ...arrays import Floats, Ints
from ...errors import CertificateError, DataError, LimitError
from ...geometry.certify.candidates import Planes, Verdict, joined, judge_of
from ...geometry.cone import Cone
from ...geometry.facet_list import FacetList
from ...lp.cvxpy_bridge import installed_solver
from ...runtime.deadline import check_time
from ...tolerances.milp import RESOLUTION
from ..from_frame import from_frame
from ..milp_weights import column_means, least_weight
from ..settings import Settings
from .model import Model


def found_by(finder: type[Finder], cone: Cone, settings: Settings) -> FacetList:
    if len(cone.trade_offs):
        raise DataError(
            f"The method {finder.method} takes no restrictions. Use auto, native, search, qhull, "
            "cdd or cdd-exact (--method)."
        )
    bound = settings.weight_bound
    columns = cone.space.columns
    if not (isinstance(bound, Real) and 0 < bound < 1 / columns):
        raise DataError(
            f"The {columns} scaled weights sum to 1, so weight_bound must lie above 0 and below "
            f"{1 / columns:.6g}; got {bound!r}."
        )
    settings = replace(
        settings, solver=installed_solver(settings.solver), weight_bound=float(bound)
    )
    solves = Counter[str]()
    found = from_frame(cone, lambda cone, extreme: finder(cone, extreme, settings, solves))
    return replace(found, weight_bound=settings.weight_bound, solves=solves)


class Finder(ABC):
    """Units are given by their places in `extreme`. `facets` is sound whenever `run` stops."""

    method: str

    def __init__(self, cone: Cone, extreme: Ints, settings: Settings, solves: Counter[str]) -> None:
        self._facets: list[Planes] = []
        self._cone = cone
        self._extreme = extreme
        self._settings = settings
        self._solves = solves
        self._size = cone.space.dimension - 1
        self._means = column_means(cone)
        # By unit: the flats that hold it, and how many of their units may still be chosen.
        self._cuts: list[dict[frozenset[int], int]] = [{} for _ in extreme]
        self._bases: list[frozenset[int]] = []  # The units that spanned each facet.

    @abstractmethod
    def run(self) -> None: ...

    def facets(self) -> Planes:
        return joined(self._cone, self._facets)

    def _model(self, anchor: int | None) -> Model:
        return Model(self._cone, self._points, anchor, self._settings, self._solves)

    @cached_property
    def _points(self) -> Floats:
        generators, space = self._cone.generators[self._extreme], self._cone.space
        points = generators[:, : space.columns] / self._means
        return points / generators[:, space.columns, None] if space.vrs else points

    @cached_property
    def _judge(self) -> Callable[[Ints], Verdict]:
        return judge_of(self._cone, self._extreme)

    def _consider(self, units: list[int]) -> bool:
        """Judge a candidate and cut it off; False if it is too short or was cut off before."""
        chosen = frozenset(units)
        if len(chosen) < self._size or any(
            len(flat & chosen) > most for flat, most in self._cuts[max(units)].items()
        ):
            return False
        check_time()
        verdict = self._judge(self._extreme[sorted(units)])
        flat = frozenset(np.searchsorted(self._extreme, verdict.flat).tolist())
        for unit in flat:
            self._cuts[unit][flat] = min(verdict.most, self._cuts[unit].get(flat, self._size))
        if verdict.facet is not None:
            if flat != chosen and any(basis <= flat for basis in self._bases):
                raise CertificateError("Gaps near the tolerance make two facets overlap.")
            self._bases.append(chosen)
            self._keep(verdict.facet)
        return True

    def _keep(self, facet: Planes) -> None:
        # One met by chance below the bound would make the list depend on the order of the rows.
        if least_weight(self._means, facet.normals[0]) < self._settings.weight_bound - RESOLUTION:
            return
        if len(self._facets) == self._settings.max_facets:
            raise LimitError(
                f"The technology has more than {len(self._facets):,} facets. Their number explodes "
                "with the number of columns: drop or merge columns, or raise max_facets "
                "(--max-facets)."
            )
        self._facets.append(facet)
