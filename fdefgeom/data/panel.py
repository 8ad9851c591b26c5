"""The same columns, and mostly the same units, over several periods."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError, suggestion
from .facts import annotated, panel_rows, reading_of
from .labels import name_text, split_names
from .periods import in_order
from .provenance import PanelRows, Provenance
from .sample import Sample, blocks, provenance_of, renamed, with_provenance, with_values

Order = Iterable[Any] | str | None


class Panel(Mapping[str, Sample]):
    """A mapping of period to `Sample`, earliest first; see `read_panel`.

    Parameters
    ----------
    samples : mapping of period to Sample
        They have the same columns. A unit is matched across periods by its name, and need not be
        in all of them. Periods become text, and ``panel[2021]`` finds "2021".
    order : list of periods, or one comma-separated string, optional
        Every period, earliest first. By default their names give the order.

    Attributes
    ----------
    order_warning : str or None
        Why the order is in doubt, if it is. It is also logged, and stands in a study's findings.

    Raises
    ------
    DataError
        If the columns differ, the order of dates is ambiguous, or `order` does not name each
        period once.

    Examples
    --------
    >>> import fdefgeom as fg
    >>> before, after = fg.Sample([2], [4], ["Ash"]), fg.Sample([2], [5], ["Ash"])
    >>> panel = fg.Panel({"Q1 2022": after, "Q4 2021": before})
    >>> panel.pooled().names
    ('Ash (Q4 2021)', 'Ash (Q1 2022)')
    >>> list(fg.Panel({"Jan": after, "Dec": before}, order=["Dec", "Jan"]))
    ['Dec', 'Jan']
    """

    def __init__(self, samples: Mapping[Any, Sample], *, order: Order = None) -> None:
        self.order_warning: str | None = None
        if isinstance(samples, Panel) and order is None:
            self.order_warning = samples.order_warning
            self._samples: dict[str, Sample] = dict(samples)
            return
        given = samples.values() if isinstance(samples, Mapping) else ()
        if not given or not all(isinstance(sample, Sample) for sample in given):
            raise DataError(
                "Give the result of read_panel, or a dict of period to Sample; got "
                f"{'an empty or other' if isinstance(samples, Mapping) else 'a'} "
                f"{type(samples).__name__}."
            )
        by_text = {_period_text(period): sample for period, sample in samples.items()}
        if len(by_text) < len(samples):
            raise DataError("Two periods have the same name. Give each period once.")
        if order is None:
            periods, self.order_warning = in_order(list(by_text))
        else:
            periods = _as_stated(order, list(by_text))
        if self.order_warning:
            logging.getLogger("fdefgeom").warning("%s", self.order_warning)
        self._samples = {period: by_text[period] for period in periods}
        (first, model), *others = self._samples.items()
        for period, sample in others:
            if _columns(sample) != _columns(model):
                raise DataError(
                    f"The period {first} has the columns {_columns(model)}, but {period} has "
                    f"{_columns(sample)}. Give every period the same columns in the same order."
                )

    def pooled(self) -> Sample:
        """All periods as one sample.

        Returns
        -------
        Sample
            Its units are named such as "Ash (2020)", and its tables keep name and period apart.

        Examples
        --------
        >>> import fdefgeom as fg
        >>> panel = fg.Panel({year: fg.Sample([2], [4], ["Ash"]) for year in (2020, 2021)})
        >>> panel.pooled().to_frame()["period"].tolist()
        ['2020', '2021']
        """
        samples = list(self.values())
        units = np.array([name for sample in samples for name in sample.names], object)
        rows = PanelRows(units, np.repeat(np.array(list(self), object), list(map(len, samples))))
        return annotated(stacked(samples, pooled_names(*rows)), reading_of(samples[0]), rows)

    def __getitem__(self, period: object) -> Sample:
        text = _period_text(period)
        if text not in self._samples:
            raise KeyError(f"There is no period {text!r}.{suggestion(text, self._samples)}")
        return self._samples[text]

    def __iter__(self) -> Iterator[str]:
        return iter(self._samples)

    def __len__(self) -> int:
        return len(self._samples)

    def __repr__(self) -> str:
        periods = list(self)
        rows = sum(map(len, self.values()))
        span = ", ".join(periods) if len(periods) < 7 else f"{periods[0]} to {periods[-1]}"
        return f"<Panel of {rows:,} rows in {len(periods):,} periods: {span}>"


def require_sample(sample: object) -> None:
    if isinstance(sample, Panel):
        raise DataError(
            "Give a Sample, not a Panel: panel.pooled() has all periods as one sample, and "
            "panel[period] has one. To follow change over time, use analyze_panel(panel)."
        )
    if not isinstance(sample, Sample):
        raise DataError(f"Give a Sample(X, Y), not a {type(sample).__name__}.")


def pooled_names(units: Iterable[str], periods: Iterable[str]) -> list[str]:
    return [f"{unit} ({period})" for unit, period in zip(units, periods, strict=True)]


def split_by_period(pooled: Sample, order: Order = None) -> Panel:
    """The panel of a pooled sample. Each period keeps the account of the whole file's reading."""
    panel = panel_rows(pooled)
    assert panel is not None
    groups = pd.Series(panel.units).groupby(panel.periods, sort=False).indices
    samples = {}
    for period, rows in sorted(groups.items(), key=lambda group: group[1][0]):
        values = pooled.X[rows], pooled.Y[rows], pooled.undesirable[rows]
        units = renamed(with_values(pooled, *values, rows), panel.units[rows])
        samples[period] = annotated(units, reading_of(pooled))
    return Panel(samples, order=order)


def stacked(samples: Sequence[Sample], names: Iterable[str] | None = None) -> Sample:
    """The units of several samples with the same columns, one after the other."""
    X, Y, bads = map(np.vstack, zip(*((s.X, s.Y, s.undesirable) for s in samples), strict=True))
    provenance = Provenance.stacked([provenance_of(sample) for sample in samples])
    return with_provenance(_like(samples[0], X, Y, bads, names), provenance)


def _like(model: Sample, X: np.ndarray, Y: np.ndarray, bads: np.ndarray, names: Any) -> Sample:
    return Sample(
        X,
        Y,
        names,
        input_names=model.input_names,
        output_names=model.output_names,
        undesirable=bads,
        undesirable_names=model.undesirable_names,
    )


def _columns(sample: Sample) -> list[list[str]]:
    return [list(names) for _, names in blocks(sample)]


def _as_stated(order: Order, periods: list[str]) -> list[str]:
    if isinstance(order, str):
        order = split_names(order, periods)
    if not isinstance(order, Iterable) or isinstance(order, set | frozenset):
        raise DataError(f"Give the order as a list of periods, earliest first; got {order!r}.")
    counts = Counter(map(_period_text, order))
    for period in counts:
        if period not in periods:
            raise DataError(f"There is no period {period!r} to order.{suggestion(period, periods)}")
    for period in periods:
        if counts[period] != 1:
            fault = "repeats" if counts[period] else "leaves out"
            raise DataError(f"The order {fault} the period {period!r}. Name every period once.")
    return list(counts)


def _period_text(period: object) -> str:
    text = name_text(period).removesuffix(" 00:00:00")
    return text.removesuffix(".0") if isinstance(period, float) else text
