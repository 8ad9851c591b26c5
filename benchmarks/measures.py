"""Time every measure on one frontier, against the Russell score in the output orientation."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np

import fdefgeom as fg
from fdefgeom.arrays import Floats
from fdefgeom.datasets import firms
from tests.measures.plain_models import Model, planes_of, table, targets

from .baselines import best_times
from .cases import Case
from .goal import Goal

MOST_TIMES = 5
MOST_TIMES_ON_FACES = {"output": 6, "input": 6, "both": 40}
# A measure, and a plain programme for one unit's score, or for its cost if it has one.
Entry = tuple[Callable[[fg.Frontier], fg.Efficiency], Callable[[Floats], float]]


def run(quick: bool) -> Iterator[Goal]:
    case = Case(100_000, 3, 3).sized(quick)
    frontier = fg.find_frontier(case.sample())
    russell, values = partial(fg.russell_efficiency, frontier), table(frontier.sample)
    for name, (measure, oracle) in _measures(frontier).items():
        (unit, seconds), (_, result) = best_times(russell, partial(measure, frontier), repeats=2)
        found = result.scores if result.costs is None else result.costs
        for row in (0, 1, frontier.extreme[0]):
            if not abs(found[row] - oracle(values[row])) <= 1e-6:
                raise AssertionError(f"{name} differs from a plain programme.")
        measured = f"{seconds / unit:.2f} times the Russell score's time ({seconds:.3f} s)"
        met = seconds <= MOST_TIMES * unit
        yield Goal(f"{name} for {case}", measured, f"at most {MOST_TIMES} times", met)
    yield from _on_faces(str(case), frontier, dict.fromkeys(MOST_TIMES_ON_FACES))
    case = Case(10_000, 3, 3).sized(quick)
    samples = {str(case): case.sample(), f"{case.units:,} firms (3+3)": firms(case.units, 3, 3)}
    for name, sample in samples.items():
        for rts in ("crs", "vrs"):
            frontier = fg.find_frontier(sample, rts=rts)
            yield from _on_faces(f"{name}, {rts}", frontier, MOST_TIMES_ON_FACES)


def _on_faces(name: str, frontier: fg.Frontier, goals: Mapping[str, int | None]) -> Iterator[Goal]:
    """Closest efficient targets, in each orientation of `goals`."""
    model, russell = _of_extreme_units(frontier), partial(fg.russell_efficiency, frontier)
    for side, most in goals.items():
        work = partial(fg.closest_efficiency, frontier, faces="maximal", orientation=side)
        (unit, seconds), (_, result) = best_times(russell, work)
        if any(model.slack_sum(target) > 1e-6 for target in targets(result)[:3]):
            raise AssertionError("A closest target is not efficient.")
        title = f"Closest on maximal faces, {side}, for {name}"
        measured = f"{seconds / unit:.1f} times the Russell score's time ({seconds:.2f} s)"
        if most is None:
            yield Goal(title, measured)
        else:
            yield Goal(title, measured, f"at most {most} times", seconds <= most * unit)


def _measures(frontier: fg.Frontier) -> dict[str, Entry]:
    sample, model, planes = frontier.sample, _of_extreme_units(frontier), planes_of(frontier)
    values, prices = table(sample), np.arange(1.0, 7)
    groups = [values[list(group)] for group in frontier.robust_groups]
    costs = dict(zip(sample.input_names + sample.output_names, prices, strict=True))
    priced, radial = {"orientation": "both", "costs": costs}, partial(_radial, model)

    def gaps(z: Floats) -> Floats:
        return planes[:, :-1] @ (z * model.signs)

    def near(z: Floats, steps: Floats) -> Floats:
        return planes[np.argsort(gaps(z) / (planes[:, :-1] * steps).max(axis=1))[:100]]

    def oriented(side: str) -> dict[str, Entry]:
        counted = np.logical_or(*model.sides(side))
        return {
            f"Russell, {side}": (
                partial(fg.russell_efficiency, orientation=side),
                lambda z: model.russell(z, side),
            ),
            f"Closest, {side}": (
                partial(fg.closest_efficiency, orientation=side),
                lambda z: model.closest_on_planes(near(z, z * counted), z, side),
            ),
            f"Robust, {side}": (
                partial(fg.robust_efficiency, orientation=side),
                lambda z: max(model.robust(group, z, side) for group in groups),
            ),
        }

    others: dict[str, Entry] = {
        "Closest at least cost": (
            partial(fg.closest_efficiency, **priced),
            lambda z: model.cheapest_plane(near(z, 1 / prices), z, prices),
        ),
        "Robust at least cost": (
            partial(fg.robust_efficiency, **priced),
            lambda z: min(model.cheapest(group, z, prices, prices) for group in groups),
        ),
        "Second phase": (partial(fg.radial_efficiency, second_phase=True), radial),
        "Multipliers": (_with_weights, radial),
        "Extended facets": (
            partial(fg.radial_efficiency, extended=True),
            lambda z: 1 / (1 + (gaps(z) / (planes[:, 3:-1] @ z[3:])).min()),
        ),
        "Super-efficiency": (
            fg.super_efficiency,
            lambda z: _radial(model._replace(units=values[(values != z).any(axis=1)]), z),
        ),
        "Directional distance": (fg.directional_distance, lambda z: model.step(z, z)),
    }
    for rts in ("nirs", "ndrs"):
        oracle = partial(_radial, Model.of(sample, rts))
        others[f"Radial, {rts}, its hulls included"] = (
            partial(fg.radial_efficiency, rts=rts),
            oracle,
        )
    return oriented("input") | oriented("both") | others


def _of_extreme_units(frontier: fg.Frontier) -> Model:
    model = Model.of(frontier.sample, frontier.rts)
    return model._replace(units=model.units[frontier.extreme])


def _radial(model: Model, z: Floats) -> float:
    return model.radial(z, "output")


def _with_weights(frontier: fg.Frontier) -> fg.Efficiency:
    result = fg.radial_efficiency(frontier)
    if not np.allclose((result.output_weights * frontier.sample.Y).sum(axis=1), 1):
        raise AssertionError("The multipliers do not weigh the outputs at 1.")
    return result
