"""What counts as a tie among revenues and costs, and as a slip in the user's prices."""

# Targets and corners come from solving equations, so they carry more rounding than the data.
SOLVING_ERROR = 1e-11
# Costs and inputs of targets come from solving programmes. Each is a share of the larger one.
SAME_COST = 1e-9
SAME_INPUT = 1e-9

# What is left of a column of length about 1 that the others span.
DEPENDENT = 1e-14
# A member with a smaller share of a corner is dropped if the others can do without it.
PERHAPS_NOISE = 1e-6
# A basis with a smaller determinant is not inverted, and its walls let everything through.
SINGULAR = 1e-100

# A correlation matrix that was typed with a few digits may miss symmetry or definiteness by this.
CORRELATION_ERROR = 1e-9
# Probabilities that were rounded to a few digits may miss the sum 1 by this.
PROBABILITY_ERROR = 1e-3
# Revenues must lie between these, so that their squares neither vanish nor overflow.
LEAST_REVENUE = 1e-150
MOST_REVENUE = 1e150
