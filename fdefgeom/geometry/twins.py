"""Units on one ray."""

import numpy as np

from ..arrays import Floats, Ints
from ..runtime.jit import inlined, kernel
from ..tolerances.planes import TWIN_KEY_TOLERANCES
from .cone import Cone
from .exact_cone import exact_generators, first_equals


def first_twins(cone: Cone) -> Ints:
    """For each generator, the first one on its ray, which may be itself."""
    if not cone.tolerance:
        return first_equals(exact_generators(cone))
    generators = cone.generators
    # Twins have nearly the same key, so only neighbours in its order are compared.
    sizes = np.abs(generators)
    keys = sizes @ np.random.default_rng(0).random(cone.space.width) / sizes.sum(axis=1)
    order = cone.ray_count + np.argsort(keys[cone.ray_count :])
    groups = np.arange(len(generators))
    _group(generators, keys, order, cone.tolerance, np.empty_like(order), groups)
    _, firsts, places = np.unique(groups, return_index=True, return_inverse=True)
    return firsts[places]


@inlined
def are_twins(generators: Floats, a: int, b: int, tolerance: float) -> bool:
    """Whether two generators are multiples of each other, up to the tolerance."""
    top = 0
    for c in range(generators.shape[1]):
        if abs(generators[a, c]) > abs(generators[a, top]):
            top = c
    for c in range(generators.shape[1]):
        left = generators[a, c] * generators[b, top]
        right = generators[b, c] * generators[a, top]
        # Each side is a product of two numbers, and both may move by the tolerance.
        if abs(left - right) > 2 * tolerance * (abs(left) + abs(right)):
            return False
    return generators[a, top] * generators[b, top] > 0


@kernel
def _group(
    generators: Floats, keys: Floats, order: Ints, tolerance: float, heads: Ints, groups: Ints
) -> None:
    """Point each unit's entry of `groups`, at first itself, to a twin that is earlier in `order`.

    `order` sorts the units by their `keys`, and `heads` has room for those that have no such twin.
    """
    count = 0
    for k in range(len(order)):
        unit = order[k]
        back = count - 1
        while back >= 0 and keys[unit] - keys[heads[back]] <= TWIN_KEY_TOLERANCES * tolerance:
            if are_twins(generators, unit, heads[back], tolerance):
                groups[unit] = heads[back]
                break
            back -= 1
        if groups[unit] == unit:
            heads[count] = unit
            count += 1
