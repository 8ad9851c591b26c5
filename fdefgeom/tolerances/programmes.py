"""The thresholds of the simplex method, of its proof and of the frame's tests."""

# The proof.

# The share of the objective by which a proved answer may be off. Users print six digits.
ACCURACY = 1e-8
# A column may lie this share of its terms beyond an optimal plane: some dozens of roundings.
BEYOND = 2e-14
# One rounding of each term, and one more for reading its decimals.
ROUNDING = 2.5e-16
# A refined weight or value that is this small beside the rest is 0.
NOISE = 2e-15
# A mix may miss a row by this share. It leaves room for a basis of condition 1e4.
LEAST_SLACK = 1e-12
# A unit that ties with a thin facet may lie this many times further beyond its members.
WIDENING = 1e3
# A mix that the frame accepts may miss a row by this share of its terms, or thrice the unit's.
FRAME_SLACK = 3e-15

# Pivoting. These only steer: the proof decides.

# A smaller pivot, beside the largest rate, would leave the inverse with too few digits.
LEAST_PIVOT = 1e-10
# Among rows this near to blocking, the largest pivot is taken.
TIED_VALUE = 1e-15
# A long step ends when the objective falls at less than this share of its first slope.
LEVEL_SLOPE = 1e-9
# Gaps below this share of the dual are looked at again after refinement.
BAND = 1e-9
# Refinement gains as many digits again at each step, so a correction this small was the last.
SETTLED = 1e-10
# Dinkelbach's method has converged when a round moves the ratio by less than this share.
SAME_RATIO = 1e-11
# Twice the unit roundoff of single precision, in which columns are sifted.
SINGLE_ROUNDING = 1.2e-7
# Stands for a dual of 0 when columns are sifted, so that it can be divided by.
LEAST_DUAL = 1e-300
# Stands for an input of 0 when the frame's units are put in order. Any output over it stays finite.
LEAST_INPUT = 1e-100
# In the exact method, floats settle a gap that is a larger share of its terms.
CLEAR_GAP = 1e-13

# Ties.

# A share that rounding cannot account for. Where every reduced cost is larger, nothing ties.
CLEAR = 1e-9
# A reduced cost, a λ or a slack that is a smaller share of its terms is 0. A change of units
# moves the data by 1e-16, and a basis of condition 1e5 magnifies that to this.
TIED = 1e-11
# An entry of a plane or an edge that is this small beside the rest is rounding. It is below
# `TIED` because a real weight may be tiny where the data spans many orders of magnitude.
TIED_WEIGHT = 1e-13
