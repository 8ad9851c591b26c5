"""Vector instructions on the rows of matrices, in plain Python.

A float64 row's width must be a multiple of `LANES` (see `padded`), and matrices must be
C-contiguous. A row's number must not be negative. Nothing is reordered or fused unasked.

To add one, write it here under ``@intrinsic`` and under the same name in `simd_loops` and
`translation.intrinsics`. The three must agree: give it a case in tests/runtime/test_simd.py.
"""

import math

import numpy as np

from ..arrays import Floats, Ints, Places, empty_together
from .roles import intrinsic

LANES = 4
BLOCK = 32  # The vectors that `sift` and `least_products` take at once.
# Those that take a `count` work on so many entries of a row, rounded up to whole strips.
STRIP = 8
# `find` may read this many entries past a row, so its matrix needs spare memory behind it.
OVERREAD = 16


def padded(length: int) -> int:
    """The least row width that holds `length` numbers."""
    return -(-length // LANES) * LANES


def aligned_zeros(shape: tuple[int, ...]) -> Floats:
    """No strip of it straddles two lines of the cache."""
    (zeros,) = empty_together((shape, np.float64))
    zeros.fill(0)
    return zeros


@intrinsic
def dot(a: Floats, i: int, b: Floats, j: int) -> float:
    """a[i] · b[j]."""
    return _sum_by_lanes((a[i] * b[j]).tolist())


@intrinsic
def dot_abs(a: Floats, i: int, b: Floats, j: int) -> float:
    """|a[i]| · |b[j]|."""
    return _sum_by_lanes(abs(a[i] * b[j]).tolist())


def _sum_by_lanes(terms: list[float]) -> float:
    for place in range(LANES, len(terms)):
        terms[place % LANES] += terms[place]
    return np.float64((terms[0] + terms[2]) + (terms[1] + terms[3]))


@intrinsic
def mix(out: Floats, k: int, p: float, a: Floats, i: int, q: float, b: Floats, j: int) -> None:
    """Set out[k] = p a[i] + q b[j]."""
    out[k] = p * a[i] + q * b[j]


@intrinsic
def mix_strips(
    out: Floats, k: int, p: float, a: Floats, i: int, q: float, b: Floats, j: int, count: int
) -> None:
    """Set out[k] = p a[i] + q b[j], in the first strips."""
    end = count + -count % STRIP
    out[k, :end] = p * a[i, :end] + q * b[j, :end]


@intrinsic
def add_negative_part(out: Floats, k: int, a: Floats, i: int, count: int) -> None:
    """Add max(-a[i], 0) to out[k], in the first strips."""
    end = count + -count % STRIP
    out[k, :end] -= np.where(a[i, :end] < 0, a[i, :end], 0.0)


@intrinsic
def ratio_test(a: Floats, i: int, j: int, noise: float, leeway: float, count: int) -> int:
    """The first place in the first strips where a fall over a room is greatest and positive; or -1.

    The fall is -a[i] - noise, and the room is max(a[j], 0) + leeway.
    """
    end = count + -count % STRIP
    ratios = (-noise - a[i, :end]) / (np.where(a[j, :end] > 0, a[j, :end], 0.0) + leeway)
    return int(np.argmax(np.append(0.0, np.where(ratios > 0, ratios, 0.0)))) - 1


@intrinsic
def sift(blocks: Floats, k: int, weights: Floats, sums: Floats, lows: Floats, wheres: Ints) -> None:
    """Set sums[k] = weights · blocks[k] in single precision, where blocks[k] has `BLOCK` columns.

    In each place where that is below `lows`, it replaces the low, and k goes into `wheres` (int32).
    """
    sums[k] = np.cumsum(weights[:, None] * blocks[k], axis=0)[-1]
    wheres[sums[k] < lows] = k
    lows[sums[k] < lows] = sums[k][sums[k] < lows]


@intrinsic
def least_products(out: Floats, k: int, a: Floats, among: Ints, b: Floats) -> None:
    """Set out[k] to the least entry in each column of a[among] @ b, or infinity with no rows.

    The width of b must be a multiple of `BLOCK`.
    """
    products = np.cumsum(a[among][:, :, None] * b, axis=1)[:, -1]
    out[k] = np.inf
    for row in products:
        out[k] = np.where(row < out[k], row, out[k])


@intrinsic
def product_error(a: float, b: float) -> float:
    """Exactly what rounding takes from a * b."""
    product = float(a) * float(b)
    if not math.isfinite(product):
        return np.float64(-product if math.isfinite(a) and math.isfinite(b) else math.nan)
    a_top, a_bottom = a.as_integer_ratio()
    b_top, b_bottom = b.as_integer_ratio()
    rounded_top, rounded_bottom = product.as_integer_ratio()
    error_top = a_top * b_top * rounded_bottom - rounded_top * a_bottom * b_bottom
    return np.float64(error_top / (a_bottom * b_bottom * rounded_bottom))


@intrinsic
def find(a: Places, i: int, value: int) -> int:
    """The first place of a value in a[i], or else some place past the row."""
    row = a[i].tolist()
    return row.index(value) if value in row else len(row)


@intrinsic
def prefetch(a: np.ndarray, i: int) -> None:
    """Start to load a[i] into the cache."""


@intrinsic
def lowest_bit(word: int) -> int:
    """The place of the lowest bit that is set in an int64 other than 0."""
    return (int(word) & -int(word)).bit_length() - 1
