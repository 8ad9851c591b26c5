"""The options that shape scores and targets. The table of measures says which score takes which."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, read_only
from ..data.facts import fixed_marks
from ..data.sample import Sample
from ..options import Form, Option, Options, declared
from .by_column import ByColumn, column_table
from .costs import Costs
from .cross import SECONDARY_GOALS
from .directional import DIRECTIONS
from .roles import ORIENTATIONS, Roles, fixed_names, technology_columns

_COSTS_METAVAR = "A=1,B=inf|FILE"


def _column_names(given: Any) -> tuple[str, ...]:
    return tuple(fixed_names(given))


@dataclass(frozen=True, eq=False)
class ScoreOptions(Options):
    """`analyze` documents them.

    Numbers by column are as the user gave them, until `for_sample` has read them.
    """

    targets: str = declared(
        Option(
            "output",
            "Which columns the robust, closest and Russell scores count.",
            choices=ORIENTATIONS,
            parameter="orientation",
        )
    )
    orientation: str = declared(
        Option("output", "Of the radial scores.", choices=("output", "input"))
    )
    faces: str = declared(
        Option(
            "fdef",
            "maximal counts maximal efficient faces, an extension of the paper.",
            choices=("fdef", "maximal"),
        )
    )
    across: str = declared(
        Option("max", "Which robust group's score counts.", choices=("max", "min"))
    )
    zero_outputs: str = declared(
        Option(
            "missing",
            "skip scores units with a 0 in a counted column, leaving that out.",
            choices=("missing", "skip"),
        )
    )
    direction: str = declared(
        Option(
            "unit",
            "Of the directional distance: the unit's values, or up to the best of each.",
            choices=DIRECTIONS,
        )
    )
    fixed: tuple[str, ...] = declared(
        Option(
            None,
            "Non-discretionary columns, which no target changes.",
            Form.COLUMNS,
            check=_column_names,
            metavar="A,B",
        )
    )
    costs: ByColumn | None = declared(
        Option(
            None,
            "What one unit of change costs in each column, or a file of such costs.",
            Form.BY_COLUMN,
            metavar=_COSTS_METAVAR,
        )
    )
    worsening_costs: ByColumn | None = declared(
        Option(
            None,
            "The same for making a column worse, where that differs.",
            Form.BY_COLUMN,
            metavar=_COSTS_METAVAR,
        )
    )
    prices: ByColumn | None = declared(
        Option(
            None,
            "Market prices for the cost, revenue and profit scores: numbers, columns of FILE, or "
            "a file.",
            Form.BY_COLUMN,
            metavar="A=1,B=COLUMN|FILE",
        )
    )
    slack_weights: ByColumn | None = declared(
        Option(
            None,
            "Of the additive score, in the forms of --prices. By default 1.",
            Form.BY_COLUMN,
            metavar="A=1,B=COLUMN|FILE",
        )
    )
    secondary: str = declared(
        Option(
            "aggressive",
            "Whether the raters of the cross score rate the others low or high.",
            choices=SECONDARY_GOALS,
        )
    )
    robust_solver: str = declared(
        Option(
            "auto",
            "cvxpy also solves the paper's MILP, and checks that it agrees.",
            choices=("auto", "cvxpy"),
            parameter="solver",
        )
    )

    def arguments(self, names: Iterable[str]) -> dict[str, Any]:
        """Some options, as the keywords of a measure's function."""
        options = self.declarations()
        return {options[name].parameter or name: getattr(self, name) for name in names}

    def by_column(self) -> dict[str, Any]:
        """The options that are set, of those that give numbers for each column."""
        return {
            name: getattr(self, name)
            for name, option in self.declarations().items()
            if option.form is Form.BY_COLUMN and getattr(self, name) is not None
        }

    def for_sample(self, sample: Sample) -> ScoreOptions:
        """With numbers by column read and checked: for each column one number, or one a unit."""
        tables: dict[str, Any] = {}
        for name, given in self.by_column().items():
            table = read_only(column_table(given, sample, name))
            columns = zip(technology_columns(sample), table.T, strict=True)
            tables[name] = {column: values for column, values in columns if not np.isnan(values[0])}
        fixed = tuple(dict.fromkeys([*self.fixed, *fixed_marks(sample)]))
        options = replace(self, fixed=fixed, **tables)
        if options.costs is not None or options.worsening_costs is not None:
            roles = Roles.of(sample, options.targets, options.fixed)
            Costs.of(sample, roles, options.costs, options.worsening_costs)
        return options

    def at(self, rows: Ints) -> ScoreOptions:
        """For some rows of the sample that `for_sample` was given. Rows may repeat."""
        tables: dict[str, Any] = {
            name: {column: _at(values, rows) for column, values in table.items()}
            for name, table in self.by_column().items()
        }
        return replace(self, **tables)

    def settings_for(self, sample: Sample) -> dict[str, Any]:
        """As JSON values, after `for_sample`."""
        settings = self.settings()
        for name, option in self.declarations().items():
            if option.form is Form.COLUMNS:
                settings[name] = list(settings[name])
        for name, table in self.by_column().items():
            settings[name] = {column: _as_json(values, sample) for column, values in table.items()}
        return settings


def _at(values: Floats, rows: Ints) -> Floats:
    return values if len(values) == 1 else values[rows]


def _as_json(values: Floats, sample: Sample) -> Any:
    """A number or "inf", or a mapping from units to those."""
    cells = [value if value < np.inf else "inf" for value in values.tolist()]
    if len(set(cells)) == 1:
        return cells[0]
    return dict(zip(sample.names, cells, strict=True))
