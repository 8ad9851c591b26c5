"""Each intrinsic's plain form and its loop give the bits of its compiled form."""

from contextlib import nullcontext

import numpy as np
import pytest

from fdefgeom.runtime import simd
from fdefgeom.runtime.jit import interpreted, kernel
from fdefgeom.runtime.numba_fallback import NumbaKernel
from tests.runtime.both_ways import bits

compiled = nullcontext  # The default way.
ODD = [0.0, -0.0, np.inf, -np.inf, np.nan, 5e-324, -1e-160, 3e-162, 1.7e308, -1e200, 1.0]


@kernel
def arithmetic(a, b, mixed, figures):
    for i in range(len(a)):
        simd.prefetch(a, i)
        simd.mix(mixed, i, a[i, 1], a, i, b[i, 1], b, i)
        figures[i, 0], figures[i, 1] = simd.dot(a, i, b, i), simd.dot_abs(a, i, b, i)
        figures[i, 2] = simd.product_error(a[i, 0], b[i, 0])


@kernel
def place_of(rows, row, value):
    return min(simd.find(rows, row, value), rows.shape[1])


@pytest.mark.parametrize("width", [4, 8, 20])
def test_arithmetic(width):
    random = np.random.default_rng(width)
    a, b = random.normal(size=(2, 600, width)) * 10.0 ** random.integers(-3, 3, (2, 600, width))
    a[:121], b[:121] = np.repeat(ODD, 11)[:, None], np.tile(ODD, 11)[:, None]
    a[121:200] *= 1e-300
    answers = []
    for way in (compiled, interpreted):
        mixed, figures = np.empty_like(a), np.empty((len(a), 3))
        with way():
            arithmetic(a, b, mixed, figures)
        answers.append((bits(mixed), bits(figures)))
    assert answers[0] == answers[1]
    loop_mixed, loop_figures = np.empty_like(mixed), np.empty_like(figures)
    NumbaKernel(arithmetic)(a, b, loop_mixed, loop_figures)
    assert bits(loop_mixed) == bits(mixed)
    assert bits(loop_figures[:, :2]) == bits(figures[:, :2])
    # An error that underflows may be a zero of the other sign.
    np.testing.assert_array_equal(loop_figures[:, 2], figures[:, 2])


@pytest.mark.parametrize("way", [compiled, interpreted])
def test_find(way):
    rows = (np.arange(80, dtype=np.uint32) // 2).reshape(4, 20)[:2]
    with way():
        assert [place_of(rows, 1, value) for value in (10, 19, 20, 3)] == [0, 18, 20, 20]


def test_find_as_a_loop():
    rows = (np.arange(40, dtype=np.uint32) // 2).reshape(2, 20)
    by_loop = NumbaKernel(place_of)
    assert [by_loop(rows, 1, value) for value in (10, 19, 20, 3)] == [0, 18, 20, 20]


@kernel
def sift_all(blocks, weights, sums, lows, wheres):
    for k in range(len(blocks)):
        simd.sift(blocks, k, weights, sums, lows, wheres)


def test_sift():
    random, answers = np.random.default_rng(0), []
    blocks, weights = (random.normal(size=n).astype(np.float32) for n in ((5, 7, simd.BLOCK), 7))
    by_loop = NumbaKernel(sift_all)
    for way, sift in ((compiled, sift_all), (interpreted, sift_all), (compiled, by_loop)):
        sums, lows = np.empty((5, simd.BLOCK), np.float32), np.full(simd.BLOCK, 99, np.float32)
        wheres = np.zeros(simd.BLOCK, np.int32)
        with way():
            sift(blocks, weights, sums, lows, wheres)
        assert sums == pytest.approx(weights @ blocks, abs=1e-5)
        assert (lows == sums.min(axis=0)).all() and (wheres == sums.argmin(axis=0)).all()
        answers.append(sums.tobytes())
    assert answers[0] == answers[1] == answers[2]


@kernel
def lowest_bits(words, places):
    for k in range(len(words)):
        places[k] = simd.lowest_bit(words[k])


def test_lowest_bit():
    by_loop = NumbaKernel(lowest_bits)
    for way, find in ((compiled, lowest_bits), (interpreted, lowest_bits), (compiled, by_loop)):
        places = np.zeros(64, np.int64)
        with way():
            find(np.int64(-1) << np.arange(64), places)
        assert places.tolist() == list(range(64))


@kernel
def on_strips(a, counts, mixed, parts, places):
    for i in range(len(a) - 1):
        simd.mix_strips(mixed, i, 0.7, a, i, -1.3, a, i + 1, counts[i])
        simd.add_negative_part(parts, i, a, i, counts[i])
        places[i] = simd.ratio_test(a, i, i + 1, 0.5, 0.25, counts[i])


def test_strips():
    random, answers = np.random.default_rng(0), []
    a = random.integers(-3, 4, (200, 3 * simd.STRIP)).astype(float)  # Many ratios tie.
    a[100:150] = random.choice(ODD, a[100:150].shape)
    a[150:] = random.normal(1, 1, a[150:].shape)
    counts = random.integers(a.shape[1] + 1, size=len(a))
    by_loop = NumbaKernel(on_strips)
    for way, run in ((compiled, on_strips), (interpreted, on_strips), (compiled, by_loop)):
        mixed, parts, places = np.ones_like(a), np.ones_like(a), np.zeros(len(a), np.int64)
        with way():
            run(a, counts, mixed, parts, places)
        answers.append((bits(mixed), bits(parts), places.tolist()))
    assert answers[0] == answers[1] == answers[2]
    reached = np.arange(a.shape[1]) // simd.STRIP * simd.STRIP < counts[:99, None]
    assert (mixed[:99] == np.where(reached, 0.7 * a[:99] - 1.3 * a[1:100], 1)).all()
    assert (parts[:99] == 1 + reached * np.maximum(-a[:99], 0)).all()
    ratios = reached * (-a[:99] - 0.5) / (np.maximum(a[1:100], 0) + 0.25)
    assert (places[:99] == np.where(ratios.max(axis=1) > 0, ratios.argmax(axis=1), -1)).all()


@kernel
def least_of_each_start(out, a, among, b):
    for k in range(len(out)):
        simd.least_products(out, k, a, among[:k], b)


def test_least_products():
    random, answers = np.random.default_rng(0), []
    a, b = random.normal(size=(9, 3)), random.normal(size=(3, 3 * simd.BLOCK))
    among = random.permutation(len(a))
    b[:, : simd.BLOCK] = random.choice(ODD, (3, simd.BLOCK))
    direct, by_loop = least_of_each_start, NumbaKernel(least_of_each_start)
    for way, run in ((compiled, direct), (interpreted, direct), (compiled, by_loop)):
        out = np.zeros((5, b.shape[1]))
        with way():
            run(out, a, among, b)
        answers.append(bits(out))
    assert answers[0] == answers[1] == answers[2]
    least = np.minimum.accumulate(a[among[:4]] @ b[:, simd.BLOCK :])
    assert out[1:, simd.BLOCK :] == pytest.approx(least)
    assert (out[0] == np.inf).all()
