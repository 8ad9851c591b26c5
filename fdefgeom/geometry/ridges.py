"""Pair simplices across their ridges."""

from functools import cache

import numpy as np

from ..arrays import Ints
from ..errors import CertificateError

_FEW = 1 << 15


def salts(count: int) -> Ints:
    """A fixed random key for each generator; a set's key is the exclusive or of its members'."""
    if count <= _FEW:
        return _few_salts()[:count]
    return np.random.default_rng(0).integers(0, 1 << 62, count)


@cache
def _few_salts() -> Ints:
    """Starting a random generator takes longer than a small hull."""
    return salts(_FEW + 1)


def link_ridges(corners: Ints) -> Ints:
    """For each corner of each simplex, the simplex across from it.

    Raises `CertificateError` unless every ridge lies in exactly two simplices.
    """
    keys = salts(int(corners.max()) + 1)[corners]
    keys = (np.bitwise_xor.reduce(keys, axis=1, keepdims=True) ^ keys).reshape(-1)
    order = np.argsort(keys)
    first = order[::2]
    second = order[1::2]
    if not np.array_equal(keys[first], keys[second]) or not np.diff(keys[first]).all():
        raise CertificateError("The boundary is not closed: a facet is missing or extra.")
    neighbours = np.empty(len(keys), np.int32)
    neighbours[first] = second // corners.shape[1]
    neighbours[second] = first // corners.shape[1]
    return neighbours.reshape(corners.shape)
