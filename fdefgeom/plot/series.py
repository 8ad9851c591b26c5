"""Several scores of the same units in one figure: their labels, colours and marks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any, TypeAlias

import numpy as np

from ..arrays import Floats, Ints
from ..data.sample import Sample
from ..errors import DataError
from ..measures.result import Efficiency
from ..measures.table import USUAL
from ..studies.analysis.result import Analysis, scores_of
from . import canvas
from .names import short

Results: TypeAlias = Analysis | Efficiency | Iterable[Efficiency] | Mapping[str, Efficiency]

COLOURS = (
    canvas.VERMILION,
    canvas.BLUE,
    canvas.GREEN,
    canvas.PURPLE,
    canvas.ORANGE,
    canvas.SKY,
    canvas.INK,
    "#882255",
    "#999933",
    "#332288",
    "#44AA99",
    "#CC6677",
    "#117733",
    "#AA4499",
    "#664400",
    "#777777",
    "#004488",
)
MARKERS = (*"Dos^vPX*<>dphH8", (4, 1, 0), (6, 1, 0))


def labelled(results: Results) -> tuple[list[str], list[Efficiency]]:
    """The label of each score, and the scores."""
    if isinstance(results, Analysis):
        results = list(scores_of(results).values())
    given = results.values() if isinstance(results, Mapping) else results
    series: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    if not series or not all(isinstance(result, Efficiency) for result in series):
        raise DataError("Give the result of analyze, or scores such as robust_efficiency gives.")
    sample = series[0].sample
    if any(r.sample is not sample and r.sample.names != sample.names for r in series):
        raise DataError("The scores belong to different units. Draw them on separate axes.")
    if isinstance(results, Mapping):
        return [short(str(label), 40) for label in results], series
    if len({result.frontier.rts for result in series}) > 1:
        return [f"{r.measure} ({r.frontier.rts.upper()})" for r in series], series
    return [result.measure for result in series], series


def marks(series: Sequence[Efficiency]) -> list[dict[str, Any]]:
    """For each score, the style of a line that is only its marks.

    The first score of each usual kind has the same one in every figure.
    """
    kinds = [result.measure.split(",")[0].split()[0] for result in series]
    own = {kinds.index(kind): k for k, kind in enumerate(USUAL) if kind in kinds}
    later = np.roll(np.arange(len(COLOURS)), -len(USUAL)).tolist()
    spare = cycle(k for k in later if k not in own.values())
    places = [own[k] if k in own else next(spare) for k in range(len(series))]
    common = {"linestyle": "none", "mec": "white", "mew": 0.4}
    return [{"color": COLOURS[k], "marker": MARKERS[k]} | common for k in places]


def is_distance(result: Efficiency) -> bool:
    """Whether 0 is best and larger is worse, unlike most scores."""
    return result.measure.startswith(("directional", "profit", "additive"))


def is_amount(result: Efficiency) -> bool:
    """Whether it is in the units of the data, and no share."""
    return result.measure.startswith("additive")


def by_reason(sentence: str, reasons: Mapping[str, str]) -> list[str]:
    """A `sentence` for each reason, with the labels of the scores that give it."""
    return [
        sentence.format(labels="; ".join(k for k in reasons if reasons[k] == reason), reason=reason)
        for reason in dict.fromkeys(reasons.values())
    ]


def lanes(count: int, width: float = 0.9) -> Floats:
    """Offsets within a row, so that equal values do not hide each other."""
    return (np.arange(count) - (count - 1) / 2) * width / max(count, 1)


def points(sample: Sample, rows: Ints | slice = slice(None)) -> Floats:
    """Some units' values, in the order of `targets_at`: inputs, undesirable outputs, outputs."""
    return np.hstack([sample.X[rows], sample.undesirable[rows], sample.Y[rows]])


def caveats(series: Sequence[Efficiency]) -> list[str]:
    return list(dict.fromkeys(canvas.caveat(result.frontier) for result in series))
