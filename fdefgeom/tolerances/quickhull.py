"""Building the hull, and screening units against it. The certificate checks the hull afterwards."""

# Stands for a divisor of 0, and is lost in any sum with a scaled value.
NEVER_ZERO = 1e-300
# A gap within this fraction of the tolerance ties with no plane being fitted. The rest of the
# tolerance is left for the error of Quickhull's normals, which are never refined.
ROUGH_TIE_FRACTION = 0.25
# Gaps this small are mostly rounding, so the order in which their units are added does not matter.
LEAST_ORDERED_GAP = 1e-14

# The inner planes' grid reaches this far past the shares seen, so that no axis has the width 0.
GRID_BORDER = 1e-3
# A negative intercept cancels digits of a corner's cost. Above this share of its terms, the
# rounding that is left lies far within the band by which an inner plane keeps clear.
LEAST_CORNER_COST = 1e-5
# Taken from the number of a grid's levels, so that a fraction of 1 falls in the last of them.
BELOW_TOP_LEVEL = 1e-6
