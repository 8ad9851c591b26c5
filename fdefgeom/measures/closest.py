"""The closest target on the extended facets, or on the efficient frontier itself."""

import numpy as np

from ..arrays import Floats, Ints, Ragged
from ..data.sample import Sample, least_value
from ..errors import require_choice
from ..frontier import Frontier, shows_facets
from ..technology import cheapest_efficient
from ..tolerances.scores import SAME_CHANGE
from .by_column import ByColumn
from .costs import Costs
from .fields import Field
from .reasons import Missing
from .result import Efficiency, mix_fields
from .roles import Fixed, Roles
from .units import Units, variants_of


def closest_efficiency(
    frontier: Frontier | Sample,
    sample: Sample | None = None,
    *,
    faces: str = "fdef",
    zero_outputs: str = "missing",
    orientation: str = "output",
    rts: str | None = None,
    costs: ByColumn | None = None,
    fixed: Fixed = None,
) -> Efficiency:
    r"""The nearest, or the cheapest, way to the frontier.

    With ``faces="maximal"`` and ``orientation="both"`` this is SBM-Max.

    Parameters
    ----------
    frontier : Frontier or Sample
        What to score against.
    sample : Sample, optional
        Other units to score than the frontier's own.
    faces : {"fdef", "maximal"}
        "fdef" goes to the plane of an FDEF. Counted columns improve, no input falls below 0, and
        the others stay. The target may lie outside the technology, and a unit beyond such a
        plane scores 1.

        "maximal" goes to a strongly efficient point that dominates the unit, and needs no FDEF.
        Columns that are not counted improve as far as that demands, so read the score beside the
        target. A unit outside the frontier has no score.
        Where the faces are not listed, each unit gets a search of its own, and its target has
        peers but names no face.
    zero_outputs : {"missing", "skip"}
        By default a unit with a 0 in a counted column has no score. "skip" leaves that column out
        of its mean; under "fdef" it then stays 0.
    orientation : {"output", "input", "both"}
        Which columns count.
    rts : {"crs", "vrs"}, optional
        By default the frontier's, or "crs" for a sample.
    costs : mapping, DataFrame or path, optional
        For each counted column, the cost of changing it by one of its own units: one number, or
        one a unit. An infinite cost fixes the column. The target is then the cheapest, and a unit
        whose score is undefined still has one.
    fixed : column names, optional
        Non-discretionary columns, which stay as they are and are not counted.

    Returns
    -------
    Efficiency

    Raises
    ------
    DataError, LimitError, PartialFrontierError

    Notes
    -----
    The score is the greatest :math:`\theta = (1 - D_x) / (1 + D_y)`, with :math:`D` as in
    `russell_efficiency`. In the output orientation, over the FDEFs :math:`k`,

    .. math:: D_y = \frac1s \min_{k, r} \frac{v_k \cdot x - u_k \cdot y + c_k}{u_{kr}\, y_r}.

    With costs the target has the least :math:`\sum_c \mathrm{cost}_c\, t_c`, and :math:`\theta`
    is the same formula at that target. Of equally good targets it is the one that changes the
    columns least, relative to their values.

    References
    ----------
    Aparicio and Pastor (2013); Aparicio, Ruiz and Sirvent (2007); Tone (2016).

    Examples
    --------
    >>> import fdefgeom as fg
    >>> sample = fg.Sample([2, 4], [4, 6], input_names="Staff", output_names="Loans")
    >>> result = fg.closest_efficiency(sample, orientation="both", costs={"Staff": 3, "Loans": 2})
    >>> result.target_inputs[1].tolist(), result.costs.tolist()
    ([3.0], [0.0, 3.0])
    """
    require_choice("faces", faces, ("fdef", "maximal"))
    units = Units(frontier, sample, rts)
    roles = Roles.of(units.sample, orientation, fixed)
    prices = Costs.of(units.sample, roles, costs)
    units.mark_undefined(roles, zero_outputs, keep_targets=prices is not None)
    targets, references = units.values.copy(), np.full(len(units.sample), -1, np.int32)
    if faces == "maximal":
        kind, members = _go_to_faces(units, roles, prices, targets, references)
    else:
        kind, members = _go_to_planes(units, roles, prices, targets, references)
    scores = roles.ratios(units.values, targets)
    if least_value(units.frontier.sample) < 0:
        (units.missing if prices is None else units.unscored)[scores < 0] = Missing.NEGATIVE
    is_sbm_max = faces == "maximal" and orientation == "both" and prices is None
    variants = variants_of(units, roles, orientation, priced=prices is not None)
    result_type = OnFrontier if faces == "maximal" else Efficiency
    return result_type(
        units.measure_name("closest, or SBM-Max" if is_sbm_max else "closest", faces, *variants),
        units,
        scores,
        targets,
        costs=None if prices is None else prices.total(units.improvements(targets)),
        reference_kind=kind,
        references=references,
        reference_members=members,
    )


class OnFrontier(Efficiency):
    """Its table has the same columns whether the faces were listed or not."""

    def _origin(self, rows: Ints) -> list[Field]:
        return [*super()._origin(rows), *mix_fields("peers", self._mixes(rows), self._technology)]


def _go_to_faces(
    units: Units, roles: Roles, costs: Costs | None, targets: Floats, references: Ints
) -> tuple[str, Ragged]:
    """Fill in the targets and their faces, and say what the references point to."""
    technology = units.technology
    units.mark_missing(Missing.OUTSIDE, units.outside)
    units.mark_missing(Missing.NO_FACE, not len(technology.envelopment.columns.points))
    if not len(rows := units.waiting()):
        return "face", Ragged.from_lists([])
    values, divisors, constant = units.values[rows], None, 1.0
    if costs is not None:
        # Values tie within a share of the constant, which must not hide the cheapest column.
        prices = costs.at(rows).scaled(values).better
        whole = np.where(prices < np.inf, prices, 0) * np.abs(values)
        prices = prices / whole.min(axis=1, where=whole > 0, initial=1.0, keepdims=True)
    else:
        savings, gains = _rates(values, roles)
        if roles.saved.any():  # The least −θ.
            prices, constant = savings, -1.0
            divisors = gains if roles.gained.any() else None
        else:  # The least 1 / θ.
            prices = gains
        prices = np.where(roles.fixed, np.inf, prices)
    found = cheapest_efficient(
        technology,
        values,
        prices,
        divisors,
        constant,
        stand_ins=units.stand_ins[rows],
        list_faces=shows_facets(units.frontier),
    )
    targets[rows], references[rows] = found.targets, found.faces
    units.missing[rows[found.given_up]] = Missing.OVER_LIMIT
    units.mark_missing(Missing.UNREACHABLE, np.isnan(targets[:, 0]))
    return "face", technology.facets.faces.members if found.by_faces else Ragged.from_lists([])


def _go_to_planes(
    units: Units, roles: Roles, costs: Costs | None, targets: Floats, references: Ints
) -> tuple[str, Ragged]:
    """Fill in the targets and their FDEFs, and say what the references point to."""
    units.mark_missing(Missing.NO_FDEF, not units.list_fdefs())
    if units.are_own and len(rows := units.waiting()):  # A unit on an FDEF is its own target.
        references[rows] = units.technology.planes.first_holding()[rows]
    if len(rows := units.waiting(references < 0)):
        own = None if costs is None else costs.at(rows)
        references[rows], targets[rows] = _on_planes(units, rows, roles, own)
    units.mark_missing(Missing.UNREACHABLE, references < 0)
    return "facet", units.technology.facets.fdefs.members


def _on_planes(units: Units, rows: Ints, roles: Roles, costs: Costs | None) -> tuple[Ints, Floats]:
    technology, values = units.technology, units.values[rows]
    signs, inputs = np.sign(technology.space.scale), technology.space.inputs
    room = np.full(values.shape, np.inf)
    # Where an input is negative for some unit, 0 is no floor.
    signed = np.zeros(inputs, bool)
    if least_value(technology.sample) < 0:
        signed = technology.sample.X[technology.specification.rows].min(axis=0) < 0
    room[:, :inputs] = np.where(signed | (values[:, :inputs] < 0), np.inf, values[:, :inputs])
    if costs is None:
        savings, gains = _rates(values, roles)
        prices = np.where(savings + gains > 0, savings + gains, np.inf)
    else:
        prices = np.where(roles.counted, costs.better, np.inf)
    room[prices == np.inf] = 0
    facets, changes = technology.planes.cheapest(values, prices, room)
    if costs is None and roles.gained.any():
        # Dinkelbach's method: a target beats the score θ if Dx + θ Dy < 1 − θ. The last round,
        # at the best θ, is the one in which all the best targets tie.
        scores = roles.ratios(values, values - signs * changes)
        some = np.flatnonzero(np.einsum("ij,ij->i", savings, changes) > 0)
        while len(some):
            prices = savings[some] + np.maximum(scores[some, None], 0) * gains[some]
            prices[room[some] == 0] = np.inf
            facets[some], changes[some] = technology.planes.cheapest(
                values[some], prices, room[some]
            )
            before = scores[some]
            scores[some] = roles.ratios(values[some], values[some] - signs * changes[some])
            some = some[scores[some] > before + SAME_CHANGE * np.abs(before)]
    return facets, values - signs * changes


def _rates(values: Floats, roles: Roles) -> tuple[Floats, Floats]:
    """What one unit of each column adds to Dx, and to Dy."""
    savings, gains = roles.means(values)
    sizes = np.where(values > 0, values, 1)
    return savings / sizes, gains / sizes
