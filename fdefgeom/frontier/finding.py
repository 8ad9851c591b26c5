"""From a sample and the user's options to a frontier."""

from __future__ import annotations

import logging
import sys
from collections.abc import Iterable

import numpy as np

from ..arrays import Ints
from ..data.panel import require_sample
from ..data.requirements import require_technology, require_weakly_disposable
from ..data.rounding import rounding_warnings
from ..data.sample import Sample
from ..enumerators.settings import DEFAULT_WEIGHT_BOUND, Settings, default_max_facets
from ..errors import DataError, require_choice
from ..technology import RETURNS, Specification, Technology, disposal_rays
from ..technology.specification import needs_convexity
from ..tolerances.facets import DEFAULT_TOLERANCE
from .frontier import Frontier, has_facets, require_whole, technology_of, with_facets
from .options import RETURNS_WITH_FACETS, RETURNS_WITH_NEGATIVES, FrontierOptions
from .restrictions import Restrictions, listed_restrictions, require_nothing_free, restricting_rays


def find_frontier(
    sample: Sample,
    method: str = "auto",
    rts: str = "crs",
    exclude: Iterable[str | int] | str | None = None,
    *,
    restrictions: Restrictions = None,
    disposal: str = "free",
    tolerance: float = DEFAULT_TOLERANCE,
    time_limit: float | None = None,
    max_facets: int | None = None,
    solver: str = "HIGHS",
    weight_bound: float = DEFAULT_WEIGHT_BOUND,
) -> Frontier:
    r"""Find and certify every full-dimensional efficient facet (FDEF) of a sample.

    Parameters
    ----------
    sample : Sample
    method : {"auto", "native", "search", "qhull", "cdd", "cdd-exact", "milp", "milp-textbook"}
        "auto" takes the hull ("native") for narrow samples and "search" for wide ones.
        "milp-textbook" is the literature's plain loop, a baseline for the tuned "milp".
    rts : {"crs", "vrs"}
        Constant or variable returns to scale.
    exclude : names or row positions, optional
        Units that do not shape the frontier. They are still scored.
    restrictions : text, mapping, or a list of them, optional
        Bounds on the weights, such as "Staff >= 2*Area" or "1 <= Loans/Cards <= 2". A mapping
        gives the coefficients of a sum that is 0 or more: {"Staff": 1, "Area": -2}.
    disposal : {"free", "weak"}
        Of undesirable outputs. Weak disposability has no FDEFs, so with it none is listed, and
        the frontier serves the scores that need none. So it is with an equality among weights.
    tolerance : float
        Units tie with a plane if changing each number by this share could put them on it. 0 asks
        for exact arithmetic, which "qhull" and "cdd" lack and "cdd-exact" always uses.
    time_limit : float, optional
        In seconds, compilation apart. At the limit "search" and the MILP methods return a partial
        list; the hull methods raise.
    max_facets : int, optional
        Refuse a sample with more facets; a hull counts the inefficient ones too. This or a time
        limit takes the place of the default limits.
    solver : str
        For the MILP methods only: any MILP solver that CVXPY has.
    weight_bound : float
        For the MILP methods only: the least scaled weight to look for.

    Returns
    -------
    Frontier

    Raises
    ------
    DataError, NotInstalledError, LimitError, SolverError

    Notes
    -----
    An FDEF is a facet of the technology whose weights are all positive:

    .. math:: v \cdot x_j - u \cdot y_j + c \ge 0 \text{ for every unit } j, \qquad v > 0,\ u > 0,

    with equality on the facet, and :math:`c = 0` under constant returns.

    References
    ----------
    Olesen and Petersen (1996); Huang, Wang, Zhang, Xu and Emrouznejad.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> fg.find_frontier(fg.datasets.china_985())
    <Frontier of 38 units (crs, native): 12 extreme, 17 FDEFs, complete>
    """
    if rts == "fdh":
        raise DataError(f"{needs_convexity('Facets')} For its scores, give analyze the sample.")
    require_choice("rts", rts, RETURNS_WITH_FACETS)
    options = FrontierOptions(
        method=method,
        rts=rts,
        restrictions=restrictions,
        disposal=disposal,
        tolerance=tolerance,
        time_limit=time_limit,
        max_facets=max_facets,
        solver=solver,
        weight_bound=weight_bound,
    )
    options.warn_of_unused()
    frontier = unlisted_frontier(sample, options, exclude)
    return with_facets(frontier) if has_facets(frontier) else frontier


def extreme_units(
    sample: Sample, rts: str = "crs", *, restrictions: Restrictions = None, disposal: str = "free"
) -> Ints:
    r"""The units that span the frontier, found without listing its FDEFs.

    Parameters
    ----------
    sample : Sample
    rts : {"crs", "vrs", "fdh"}
        Constant or variable returns to scale. "fdh" gives the units that no other dominates.
    restrictions, disposal
        As for `find_frontier`.

    Returns
    -------
    ndarray
        Row positions, ascending. Of the units on one ray, the first stands for all.

    Notes
    -----
    Unit :math:`o` is extreme if no :math:`\lambda \ge 0` over the units off its ray has

    .. math:: \textstyle\sum_j \lambda_j x_j \le x_o, \qquad \sum_j \lambda_j y_j \ge y_o,

    and :math:`\sum_j \lambda_j = 1` under variable returns.

    References
    ----------
    Dulá (2011).

    Examples
    --------
    >>> import fdefgeom as fg
    >>> fg.extreme_units(fg.datasets.table1a()).tolist()
    [0, 1, 2, 3, 4]
    """
    require_choice("rts", rts, (*RETURNS_WITH_FACETS, "fdh"))
    options = FrontierOptions(rts=rts, restrictions=restrictions, disposal=disposal)
    return unlisted_frontier(sample, options).extreme


def unlisted_frontier(
    sample: Sample,
    options: FrontierOptions,
    exclude: Iterable[str | int] | str | None = None,
    *,
    quiet: bool = False,
) -> Frontier:
    """Check the sample, and give a frontier of which nothing is computed yet.

    `quiet` skips the warnings on rounding, for a variant of a sample that has had them.
    """
    require_sample(sample)
    require_technology(sample, vrs=options.rts in RETURNS_WITH_NEGATIVES)
    if options.disposal == "weak":
        require_weakly_disposable(sample)
    excluded, rays = _positions(sample, exclude), disposal_rays(sample, options.disposal)
    if restrictions := listed_restrictions(options.restrictions):
        rays = np.vstack([rays, restricting_rays(restrictions, sample, rays)])
    if not quiet:
        warn_of_rounding(sample, options.rts)
    tolerance = 0.0 if options.method == "cdd-exact" else options.tolerance
    specification = Specification(sample, excluded, options.rts, rays, tolerance, options.disposal)
    _require_meaning(specification)
    settings = _settings(options, columns=rays.shape[1])
    technology = Technology(specification, options.method, settings, options.time_limit)
    return Frontier(sample, technology, accepts_partial=options.allow_partial)


def warn_of_rounding(sample: Sample, rts: str) -> None:
    for warning in rounding_warnings(sample, vrs=rts != "crs"):
        logging.getLogger("fdefgeom").warning("%s", warning)


def frontier_under(source: Frontier | Sample, rts: str | None) -> Frontier:
    """The frontier that a measure is given, or that of its units under other returns."""
    if isinstance(source, Sample):
        return unlisted_frontier(source, FrontierOptions(rts="crs" if rts is None else rts))
    if not isinstance(source, Frontier):
        raise DataError(
            f"Give a Sample or the result of find_frontier, not a {type(source).__name__}."
        )
    if rts is None or rts == source.rts:
        return source
    require_choice("rts", rts, tuple(RETURNS))
    require_technology(source.sample, vrs=rts in RETURNS_WITH_NEGATIVES)
    technology = technology_of(source).variant(returns=rts)
    _require_meaning(technology.specification)
    return Frontier(source.sample, technology)


def require_listed(frontier: object, wanted: str) -> None:
    """List the FDEFs. Refuse what is not a frontier, or is a partial one that was not accepted."""
    if not isinstance(frontier, Frontier):
        raise DataError(f"Give the result of find_frontier, not a {type(frontier).__name__}.")
    require_whole(with_facets(frontier), wanted)


def _require_meaning(specification: Specification) -> None:
    if len(specification.restricting_rays):
        specification.require_convex("Restrictions (--restrict) bound the multipliers, which")
    if specification.disposal == "weak" and not specification.is_convex:
        raise DataError(
            "The free disposal hull disposes of every column freely, so it cannot go with "
            "disposal='weak' (--disposal). Use rts='vrs' (--rts)."
        )
    require_nothing_free(specification)


def _settings(options: FrontierOptions, columns: int) -> Settings:
    if options.max_facets is None:
        max_facets = default_max_facets(columns)
    else:
        max_facets = int(min(options.max_facets, sys.maxsize))
    by_default = options.max_facets is None and options.time_limit is None
    return Settings(max_facets, options.solver, options.weight_bound, default_limits=by_default)


def _positions(sample: Sample, exclude: Iterable[str | int] | str | None) -> Ints:
    exclude = () if exclude is None else exclude
    units = [exclude] if isinstance(exclude, str | int | np.integer) else exclude
    excluded = np.array(sorted({sample.position(unit) for unit in units}), np.int64)
    if len(excluded) == len(sample):
        raise DataError("Every unit is excluded, so there is no frontier.")
    return excluded
