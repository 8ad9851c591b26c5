"""The intrinsics of `simd` as loops, under the same names, for `numba_fallback` to compile."""

import math

import numpy as np

from ..arrays import Floats, Ints, Places
from .simd import BLOCK, LANES, STRIP

# Multiplying by this splits a float into two halves whose products are exact.
_SPLITTER = 2.0**27 + 1


def dot(a: Floats, i: int, b: Floats, j: int) -> float:
    first = second = third = fourth = -0.0
    for place in range(0, a.shape[1], LANES):
        first += a[i, place] * b[j, place]
        second += a[i, place + 1] * b[j, place + 1]
        third += a[i, place + 2] * b[j, place + 2]
        fourth += a[i, place + 3] * b[j, place + 3]
    return (first + third) + (second + fourth)


def dot_abs(a: Floats, i: int, b: Floats, j: int) -> float:
    first = second = third = fourth = -0.0
    for place in range(0, a.shape[1], LANES):
        first += abs(a[i, place] * b[j, place])
        second += abs(a[i, place + 1] * b[j, place + 1])
        third += abs(a[i, place + 2] * b[j, place + 2])
        fourth += abs(a[i, place + 3] * b[j, place + 3])
    return (first + third) + (second + fourth)


def mix(out: Floats, k: int, p: float, a: Floats, i: int, q: float, b: Floats, j: int) -> None:
    for place in range(out.shape[1]):
        out[k, place] = p * a[i, place] + q * b[j, place]


def mix_strips(
    out: Floats, k: int, p: float, a: Floats, i: int, q: float, b: Floats, j: int, count: int
) -> None:
    for place in range(count + -count % STRIP):
        out[k, place] = p * a[i, place] + q * b[j, place]


def add_negative_part(out: Floats, k: int, a: Floats, i: int, count: int) -> None:
    for place in range(count + -count % STRIP):
        out[k, place] -= a[i, place] if a[i, place] < 0 else 0.0


def ratio_test(a: Floats, i: int, j: int, noise: float, leeway: float, count: int) -> int:
    best, greatest = -1, 0.0
    for place in range(count + -count % STRIP):
        ratio = (-noise - a[i, place]) / ((a[j, place] if a[j, place] > 0 else 0.0) + leeway)
        if ratio > greatest:
            best, greatest = place, ratio
    return best


def sift(blocks: Floats, k: int, weights: Floats, sums: Floats, lows: Floats, wheres: Ints) -> None:
    for place in range(BLOCK):
        total = np.float32(-0.0)
        for row in range(blocks.shape[1]):
            total += weights[row] * blocks[k, row, place]
        sums[k, place] = total
        if total < lows[place]:
            lows[place] = total
            wheres[place] = k


def least_products(out: Floats, k: int, a: Floats, among: Ints, b: Floats) -> None:
    for place in range(b.shape[1]):
        least = math.inf
        for row in among:
            total = -0.0
            for r in range(len(b)):
                total += a[row, r] * b[r, place]
            least = total if total < least else least
        out[k, place] = least


def product_error(a: float, b: float) -> float:
    if not (math.isfinite(a) and math.isfinite(b)):
        return math.nan
    if not math.isfinite(a * b):
        return -(a * b)
    # Without their exponents the halves can neither overflow nor underflow.
    a, a_exponent = math.frexp(float(a))
    b, b_exponent = math.frexp(float(b))
    a_high = a * _SPLITTER - (a * _SPLITTER - a)
    b_high = b * _SPLITTER - (b * _SPLITTER - b)
    a_low = a - a_high
    b_low = b - b_high
    error = ((a_high * b_high - a * b) + a_high * b_low + a_low * b_high) + a_low * b_low
    return math.ldexp(error, a_exponent + b_exponent)


def find(a: Places, i: int, value: int) -> np.uint32:
    for place in range(a.shape[1]):
        if a[i, place] == value:
            return np.uint32(place)
    return np.uint32(a.shape[1])


def prefetch(a: np.ndarray, i: int) -> None:
    """A loop has no way to give this hint."""


def lowest_bit(word: int) -> int:
    place = 0
    for width in (32, 16, 8, 4, 2, 1):
        if not word >> place & (1 << width) - 1:
            place += width
    return place
