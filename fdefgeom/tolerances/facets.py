"""What counts as a tie among units and facets."""

# Points tie with a plane if changing each number by this share could put them on it.
DEFAULT_TOLERANCE = 1e-13
# Floats hold decimals to 1.1e-16, and a change of units adds as much again.
LEAST_TOLERANCE = 1e-15
GREATEST_TOLERANCE = 1e-6

# How far a back end's own normal may be from the recomputed one; cddlib works to 1e-7.
CLAIMED_NORMAL_ERROR = 1e-6
# Values this far below the largest of their unit drown in the noise of doubled precision.
LEAST_RELATIVE_VALUE = 1e-14
# A column with a smaller share of a facet's equation is moved visibly by rounding in the others.
FAINT_SHARE = 1e-11
# So many generated units on one curve stand 25 default tolerances out from their neighbours' chord.
MOST_ON_A_CURVE = 100_000


def widest_tie(tolerance: float) -> float:
    """The largest scaled gap that may pass as a tie, however thin the facet."""
    return 1e3 * tolerance


def near_band(tolerance: float) -> float:
    """Scaled gaps below this are settled in doubled precision; larger ones need no second look."""
    return max(1e-9, 10 * widest_tie(tolerance))


def score_tolerance(tolerance: float) -> float:
    """The relative gap at which scores treat a unit as lying on a plane."""
    return 4 * max(tolerance, LEAST_TOLERANCE)
