"""The comparison behind ``--both-ways`` notices a difference of one bit."""

import numpy as np
import pytest

from fdefgeom.runtime.jit import kernel
from tests.runtime.both_ways import checked


@kernel
def halve(values):
    values[0] /= 2
    return 1.0


def right(values):
    values[0] /= 2
    return 1.0


def wrong_result(values):
    return np.nextafter(right(values), 2)


def wrong_array(values):
    values[0] = np.nextafter(values[0] / 2, 0)
    return 1.0


@pytest.mark.parametrize("wrong", [wrong_result, wrong_array])
def test_other_bits_are_caught(wrong):
    values = np.ones(1)
    assert checked(halve, right)(values=values) == 1
    assert values[0] == 0.5
    with pytest.raises(AssertionError, match="halve"):
        checked(halve, wrong)(values=values)
