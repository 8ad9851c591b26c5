"""What was established about a list of facets."""

from dataclasses import dataclass

from ..geometry.facet_list import FacetList


@dataclass(frozen=True)
class Certificate:
    """What was established about a list of facets.

    Attributes
    ----------
    status : str
        "complete", "complete above a weight bound" or "partial".
    statement : str
        The same in a full sentence.
    tolerance : float
        The relative gap that counted as a tie; 0 for exact arithmetic.
    weight_bound : float or None
        For "milp" and "milp-textbook", the least weight that was looked for.
    """

    status: str
    statement: str
    tolerance: float
    weight_bound: float | None


def certificate_of(found: FacetList) -> Certificate:
    ties = f"at tolerance {found.tolerance:g}" if found.tolerance else "in exact arithmetic"
    checked = f"Each facet was checked {ties}"
    if found.shortfall:
        status, statement = "partial", f"{checked}, but the list is partial: {found.shortfall}."
    elif found.graph is None and found.weight_bound is None:
        status = "complete"
        statement = f"{checked}, and so was the proof that each other set of units is on none."
    elif found.graph is None:
        status = "complete above a weight bound"
        statement = (
            f"{checked}. The solver found no other whose scaled weights are all at least "
            f"{found.weight_bound:g}; facets with smaller weights may be missing."
        )
    else:
        status = "complete"
        statement = f"{checked}, and the boundary is closed and convex, so none is missing."
    return Certificate(status, statement, found.tolerance, found.weight_bound)
