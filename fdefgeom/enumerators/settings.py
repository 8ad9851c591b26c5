"""What a user can tell an enumerator, and the sizes up to which a hull is built."""

from dataclasses import dataclass

from ..tolerances.milp import DEFAULT_WEIGHT_BOUND

# Up to this dimension a hull has so few facets for each extreme unit that it beats programmes.
NARROW_DIMENSION = 7
# Up to so many columns it beats the search at listing the FDEFs. With the last of them and variable
# returns it is mostly slower, but far faster where the units' sizes span many orders.
MOST_HULL_COLUMNS = 10


@dataclass(frozen=True)
class Settings:
    max_facets: int
    solver: str = "HIGHS"  # For `milp`.
    weight_bound: float = DEFAULT_WEIGHT_BOUND  # For `milp`.
    # The user set no limit on facets or time, so the search limits its own work.
    default_limits: bool = False


def default_max_facets(columns: int) -> int:
    """Work a facet grows with the square of the columns, so this limit is met in seconds."""
    return min(10_000_000, 400_000_000 // columns**2)
