"""The literature's plain find-and-cut loop: one programme over all extreme units for each facet.

It is a baseline, so it has none of the shortcuts of `milp.search`. Its facets get the same checks.
"""

import numpy as np

from ..errors import SolverError
from ..geometry.cone import Cone
from ..geometry.facet_list import FacetList
from ..runtime.deadline import check_time
from ..runtime.progress import stage
from .milp.finder import Finder, found_by
from .milp.model import Undecided
from .settings import Settings


def find_facets(cone: Cone, settings: Settings) -> FacetList:
    return found_by(FindAndCut, cone, settings)


class FindAndCut(Finder):
    method = "milp-textbook"

    def run(self) -> None:
        units = np.arange(len(self._extreme))
        if len(units) < self._size:
            return
        model = self._model(anchor=None)
        with stage("Finding facets by the textbook's MILP") as report:
            while True:
                report(len(self._facets))
                flats = {flat: most for own in self._cuts for flat, most in own.items()}
                marks = np.zeros((len(flats), len(units)), bool)
                for row, flat in zip(marks, flats, strict=True):
                    row[list(flat)] = True
                cuts = list(zip(marks, flats.values(), strict=True))
                try:
                    chosen = model.choose([], units, self._size, cuts, to_the_end=True)
                except Undecided:
                    check_time()
                    raise self._failure("gave neither a solution nor a proof of none") from None
                if chosen is None:
                    return
                if len(chosen) != self._size or not self._consider(chosen.tolist()):
                    raise self._failure("gave a solution that breaks a constraint")

    def _failure(self, what: str) -> SolverError:
        return SolverError(
            f"The solver {self._settings.solver} {what}, so the loop cannot go on. Use the method "
            "'milp', which divides such a programme, or 'auto'."
        )
