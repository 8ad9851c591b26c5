"""Seeded random samples."""

from numbers import Real

import numpy as np

from ..arrays import Floats
from ..data.sample import Sample
from ..errors import DataError, whole_number
from ..tolerances.facets import MOST_ON_A_CURVE

_PEERS = 3  # Of each unit that `density_sample` puts below the frontier.


def random_sample(
    units: int, inputs: int, outputs: int, *, efficient_share: float = 0.0, seed: int = 0
) -> Sample:
    """Draw units on and below a smooth constant-returns frontier.

    Parameters
    ----------
    units, inputs, outputs : int
        How many of each.
    efficient_share : float
        The share of the units, chosen at random, that lies exactly on the surface.
    seed : int

    Returns
    -------
    Sample

    Raises
    ------
    DataError
        For a count below 1, or a share outside [0, 1].

    Notes
    -----
    Inputs are U(10, 100). The outputs point along ``|N(0, 1)| + 0.05``, and their length is the
    geometric mean of the inputs times ``exp(-|N(0, 0.3)|)``.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> fg.datasets.random_sample(100, 2, 1)
    <Sample of 100 units; inputs x1, x2; outputs y1>
    """
    if min(units, inputs, outputs) < 1:
        raise DataError("A sample needs at least one unit, one input and one output.")
    if not 0 <= efficient_share <= 1:
        raise DataError(f"efficient_share must lie between 0 and 1; got {efficient_share}.")
    rng = np.random.default_rng(seed)
    X = rng.uniform(10, 100, (units, inputs))
    Y = np.abs(rng.standard_normal((units, outputs))) + 0.05
    shortfall = np.abs(rng.normal(0, 0.3, units))
    shortfall[rng.choice(units, round(efficient_share * units), replace=False)] = 0
    Y *= (np.exp(np.log(X).mean(axis=1) - shortfall) / np.linalg.norm(Y, axis=1))[:, None]
    return Sample(X, Y)


def firms(units: int, inputs: int, outputs: int, seed: int = 1) -> Sample:
    """Draw a sample like a real one: firms of very different sizes, few of them efficient.

    Parameters
    ----------
    units, inputs, outputs : int
        How many of each.
    seed : int

    Returns
    -------
    Sample

    Raises
    ------
    DataError
        For a count below 1, or a negative seed.

    Notes
    -----
    A firm's size is ``exp(N(0, 1.2))``. Each input is the size times ``exp(N(0, 0.35))``, and each
    output the size times ``exp(N(0, 0.5))``, times the firm's efficiency ``exp(-|N(0, 0.3)|)``.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> len(fg.extreme_units(fg.datasets.firms(100, 2, 2)))
    5
    """
    rng = _generator(units, inputs, outputs, seed)
    size = np.exp(rng.normal(0, 1.2, (units, 1)))
    X = size * np.exp(rng.normal(0, 0.35, (units, inputs)))
    Y = size * np.exp(rng.normal(0, 0.5, (units, outputs)) - abs(rng.normal(0, 0.3, (units, 1))))
    return Sample(X, Y)


def density_sample(
    units: int, inputs: int, outputs: int, density: float = 0.1, seed: int = 1
) -> Sample:
    """Draw a sample with a given share of extreme units, under constant and variable returns alike.

    Parameters
    ----------
    units, inputs, outputs : int
        How many of each.
    density : float
        Exactly ``round(density * units)`` units are extreme: the nearest whole number, and of two
        the even one. They are the same units under both returns, and all others are inefficient.
    seed : int

    Returns
    -------
    Sample

    Raises
    ------
    DataError
        If there is no such sample. Each has at least one extreme unit, and under constant returns
        one with 1+1 columns has only one. With three columns they lie on one curve, where rounding
        would not keep more than 100,000 apart.

    Notes
    -----
    The extreme units lie on the cone where the outputs' length is the inputs' geometric mean. It
    is strictly convex across its rays, and no two units are on one ray or near it. Each other unit
    is a random mix of three of them, with every input raised and every output cut by a factor of
    ``exp(0.01 + |N(0, 0.2)|)``. The rows are shuffled.

    References
    ----------
    Dulá (2011).

    Examples
    --------
    >>> import fdefgeom as fg
    >>> sample = fg.datasets.density_sample(200, 2, 2, density=0.1)
    >>> len(fg.extreme_units(sample, "crs")), len(fg.extreme_units(sample, "vrs"))
    (20, 20)
    """
    rng = _generator(units, inputs, outputs, seed)
    count = extreme_count(units, inputs, outputs, density)
    places = _spread_out(rng, count, inputs + outputs - 2)
    X, Y = _mixes(places[:, : inputs - 1]), _mixes(places[:, inputs - 1 :])
    Y /= np.linalg.norm(Y, axis=1, keepdims=True)
    best = rng.uniform(10, 100, (count, 1)) * np.hstack([X, Y])
    rest = np.zeros((units - count, inputs + outputs))
    for shares in rng.dirichlet(np.ones(_PEERS), len(rest)).T:
        rest += shares[:, None] * best[rng.integers(count, size=len(rest))]
    waste = np.exp(0.01 + np.abs(rng.normal(0, 0.2, rest.shape)))
    rest[:, :inputs] *= waste[:, :inputs]
    rest[:, inputs:] /= waste[:, inputs:]
    table = np.vstack([best, rest])[rng.permutation(units)]
    return Sample(table[:, :inputs], table[:, inputs:])


def extreme_count(units: int, inputs: int, outputs: int, density: float) -> int:
    """How many units of a `density_sample` are extreme; `DataError` if there is no such sample."""
    if isinstance(density, bool) or not isinstance(density, Real) or not 0 < density <= 1:
        raise DataError(f"The density must lie above 0 and be at most 1; got {density!r}.")
    count, columns = round(density * units), inputs + outputs
    asked = f"A density of {density:g} among {units:,} units asks for {count:,} extreme units, but"
    if count < 1:
        raise DataError(f"{asked} every sample has one. Raise the density, or add units.")
    if columns == 2 and count > 1:
        raise DataError(f"{asked} 1+1 columns have only one under constant returns. Add a column.")
    if columns == 3 and count > MOST_ON_A_CURVE:
        raise DataError(
            f"{asked} with three columns they lie on one curve, where rounding would not keep more "
            f"than {MOST_ON_A_CURVE:,} apart. Lower the density, or add a column."
        )
    return count


def _generator(units: int, inputs: int, outputs: int, seed: int) -> np.random.Generator:
    for name, count in (("units", units), ("inputs", inputs), ("outputs", outputs)):
        whole_number(name, count, 1)
    return np.random.default_rng(whole_number("seed", seed, 0))


def _spread_out(rng: np.random.Generator, count: int, dimension: int) -> Floats:
    """Random points between -1 and 1, of which no two are so near that they could tie.

    In its first two coordinates, each lies in the middle half of its own cell of a grid.
    """
    points = rng.uniform(0, 1, (count, dimension))
    if gridded := min(dimension, 2):
        side = int(np.ceil(count ** (1 / gridded)))
        cells = np.unravel_index(rng.choice(side**gridded, count, replace=False), [side] * gridded)
        points[:, :gridded] = (np.column_stack(cells) + 0.25 + points[:, :gridded] / 2) / side
    return 2 * points - 1


def _mixes(places: Floats) -> Floats:
    """Rows with one column more and a geometric mean of 1. All columns vary as much."""
    from scipy.linalg import helmert

    return np.exp(np.einsum("ij,jk->ik", places, helmert(places.shape[1] + 1)))
