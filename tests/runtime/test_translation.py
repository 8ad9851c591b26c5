"""Machine code gives the bits that Python gives, and what it cannot match is refused."""

import itertools
import math
import os
import random
import runpy
from typing import NamedTuple

import numpy as np
import pytest

from fdefgeom.runtime.interpreter import interpret
from fdefgeom.runtime.jit import kernel, routine
from fdefgeom.runtime.machine_code import CompilingError, MachineCode
from tests.runtime.both_ways import bits
from tests.runtime.random_kernels import random_kernel

FLOATS = [0.0, -0.0, 1.0, -2.5, 0.1, 5e-324, 1.7e308, math.inf, -math.inf, math.nan]
INTEGERS = [np.int64(k) for k in (0, 1, -1, 2, 7, -7, 2**31, -(2**31) - 1)]


def copied(value):
    """A copy that keeps an array's strides."""
    if not isinstance(value, np.ndarray):
        return value
    whole = value if value.base is None else value.base
    offset = value.ctypes.data - whole.ctypes.data
    return np.ndarray(value.shape, value.dtype, bytearray(whole.tobytes()), offset, value.strides)


def assert_same(compiled, *args):
    mine, plain = ([copied(value) for value in args] for _ in range(2))
    result = compiled(*mine)
    expected = interpret(compiled._kernel.__wrapped__, tuple(plain), {})
    assert result == expected or any(value != value for value in expected), args
    assert bits(np.array(result, float)) == bits(np.array(expected, float)), args
    for written, wanted in zip(mine, plain, strict=True):
        assert not isinstance(written, np.ndarray) or bits(written) == bits(wanted), args


def compiled(function):
    return MachineCode(kernel(function))


@pytest.mark.parametrize("seed", range(int(os.environ.get("FDEFGEOM_SEEDS", 25))))
def test_random_kernels(seed, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    (tmp_path / "random_kernel.py").write_text(random_kernel(random.Random(seed)))
    machine_code = MachineCode(
        runpy.run_path(str(tmp_path / "random_kernel.py"), None, "drawn")["run"]
    )
    numbers = np.random.default_rng(seed)
    for _ in range(10):
        floats = numbers.choice(FLOATS + numbers.normal(size=30).tolist(), (5, 5))
        assert_same(machine_code, floats, numbers.integers(-9, 9, 5), numbers.random(5) < 0.5)


def test_floats():
    @compiled
    def figures(a, b):
        return a + b, a - b, a * b, a / b, -a, abs(a), np.sqrt(a), min(a, b), max(a, b)

    @compiled
    def tests(a, b):
        return a < b, a <= b, a > b, a >= b, a == b, a != b, not a, np.isnan(a), np.isfinite(a)

    for pair in itertools.product(FLOATS, repeat=2):
        assert_same(figures, *pair)
        assert_same(tests, *pair)


def test_exponents():
    @compiled
    def split(a):
        fraction, power = math.frexp(a)
        return fraction, power, np.ldexp(fraction, power - 3)

    for number in FLOATS[:7]:
        assert_same(split, number)


def test_integers():
    @compiled
    def figures(a, b):
        return a + b, a - b, a * b, a / b, a // b, a % b, a & b, a | b, a ^ b, ~a, -a, abs(a)

    @compiled
    def others(a, b):
        return (
            a >> b,
            a << b,
            a**2,
            a < b,
            a < 1,
            a < 0.5,
            a in (b, 7),
            a not in (b, 1),
            a or b,
            a and b,
        )

    for pair in itertools.product(INTEGERS, repeat=2):
        assert_same(figures, *pair)
        assert_same(others, *pair)


def test_the_top_bit_of_an_unsigned_number_is_no_sign():
    @compiled
    def figures(a, b):
        return a > b, a > 0, a >> 60, a // b, a % b, max(a, b), a * b, float(a), ~a

    assert_same(figures, np.uint64(2**63 + 5), np.uint64(3))


@pytest.mark.parametrize("dtype", ["?", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"])
def test_entries_of_each_type(dtype):
    @compiled
    def exchange(entries, floats):
        for place in range(len(entries)):
            entries[place], floats[place] = floats[place], entries[place]

    entries = np.array([0, 1, -1, 100]).astype(dtype)
    assert_same(exchange, entries, np.array([0.1, 0, 1.9, 99.5]))


def test_views_of_any_strides():
    @compiled
    def weighted(cube, start, stop):
        total = 0
        for row in cube[-1, start:stop]:
            for entry in row[:stop]:
                total = 2 * total + entry
            row[-1] += 1
        return total, cube.size, cube.shape[-1], len(cube[0][start:])

    cube = np.arange(60.0).reshape(3, 4, 5)
    for view in (cube, cube.T, cube[::-1, :, 1::2], cube[:, :0]):
        for bounds in itertools.product((-9, -2, 0, 1, 3, 9), repeat=2):
            assert_same(weighted, view, *bounds)


class Pair(NamedTuple):
    rows: np.ndarray
    factor: float


class Swapped(NamedTuple):
    factor: float
    rows: np.ndarray


@routine
def scaled(pair, place=-1, negate=False):
    return pair.rows[place] * (-pair.factor if negate else pair.factor)


def test_tuples_and_calls():
    @compiled
    def figures(pair, other, which):
        rows = pair.rows if which else other
        return scaled(pair, negate=True), scaled(pair, 0), rows[1], (1, 2.5, 3)[which], len(pair)

    rows = np.arange(1.0, 7)
    for which in (0, 1, -1):
        for pair in (Pair(rows, 2.0), Swapped(3, rows), Pair(rows[::2], 0.5)):
            assert_same(figures, pair, rows[::-2], which)


def test_results_are_pythons_own():
    @compiled
    def nested(a):
        return a, (a > 0, a / 2)

    assert repr(nested(np.int32(3))) == "(3, (True, 1.5))"


def unbound(a):
    if a[0]:
        b = 1
    return b


def float_index(a):
    return a[a[0]]


def allocating(a):
    return np.zeros(3)[0]


def whole_array(a):
    a[:] = 0


def array_arithmetic(a):
    return (a + a)[0]


def two_kinds(a):
    return a if a[0] else 1


def summed_booleans(a):
    return (a[0] > 0) + (a[1] > 0)


def power(a):
    return a[0] ** 2


def stepping(a):
    return a[::2][0]


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (unbound, "not every path gives b a value"),
        (float_index, "a whole number is needed"),
        (allocating, "np.zeros cannot be called"),
        (whole_array, "one entry at a time"),
        (array_arithmetic, "a number is needed"),
        (two_kinds, "different kinds"),
        (summed_booleans, "two booleans"),
        (power, "write the product"),
        (stepping, "cannot have a step"),
    ],
)
def test_the_rest_is_refused_with_its_place(function, cause):
    with pytest.raises(CompilingError, match=rf"{function.__name__}, line \d+: .*{cause}"):
        compiled(function)(np.ones(2))


@pytest.mark.parametrize("dtype", [">f8", "f2", "c16", "O"])
def test_arrays_of_other_types_are_refused(dtype):
    with pytest.raises(CompilingError, match="numbers"):
        compiled(two_kinds)(np.ones(2, dtype))
