"""The thresholds of the search through the efficient faces. It only proposes."""

from .scores import SAME_VALUE

# A face is passed over only if it is worse than the best by this share: well more than a tie.
WORSE = 4 * SAME_VALUE
# A bound allows for this many times the share by which a proved mix may miss a column.
SLACKS_IN_DOUBT = 8
# A bound this near to the budget is the best cost, as the budget lies a few `WORSE` above that.
AT_BUDGET = 10 * WORSE
# A unit that is within a best mix's plane by this share is in no other mix that ties with it.
OFF_PLANE = 1e-5
# Smaller gaps count as this in the ratio test, so that of tied pivots it takes the largest.
LEAST_GAP = 1e-14
# Total relative changes that differ by less than this may be the same.
SAME_TOTAL = 1e-9
