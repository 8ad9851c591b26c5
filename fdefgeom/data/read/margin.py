"""The cells to the right of a range, which show if a delimiter in a line was lost or is stray."""

from __future__ import annotations

from collections import Counter

from .cells import Row, listing
from .layout import Layout
from .numbers import mostly_numbers

_MOST_NAMED = 3


class Margin:
    """Gathers the units whose lines may be shifted.

    A stray cell looks just like a note beside the table, which a range is there to cut off. So
    such a line is read, with a warning.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._count = 0
        self._first: list[Row] = []
        rows = layout.units.rows
        lengths = Counter(len(row.cut_off) for row in rows)
        self._usual = max(lengths, key=lambda length: (lengths[length], -length), default=0)
        model = layout.header.cut_off
        if not layout.has_header:
            model = next((row.cut_off for row in rows if len(row.cut_off) == self._usual), ())
        self._expected = len(model)
        # The table's own columns end at the first without a heading.
        self._own = [*model, ""].index("")
        columns = (
            [row.cut_off[k] for row in rows if k < len(row.cut_off)] for k in range(self._own)
        )
        numeric = [k for k, cells in enumerate(columns) if mostly_numbers(cells)]
        self._last_numeric = max(numeric, default=-1)

    def check(self, row: Row) -> None:
        if len(row.cut_off) != self._expected and self._layout.is_text and self._is_odd(row):
            self._count += 1
            if len(self._first) < _MOST_NAMED:
                self._first.append(row)

    def report(self) -> None:
        if not self._count:
            return
        layout, named = self._layout, []
        for row in self._first:
            rest = f"goes on with {listing(row.cut_off, 4)}" if row.cut_off else "ends there"
            named.append(f"{layout.unit(layout.name_in(row), row.line)} {rest}")
        if more := self._count - len(named):
            named.append(f"and {more:,} more")
        layout.account.add(
            "To the right of the range, some lines have more or fewer cells than the table has "
            f"columns: {'; '.join(named)}. If a delimiter is stray or lost there, as in 1,250 "
            "without quotes, numbers were read under the wrong headings."
        )

    def _is_odd(self, row: Row) -> bool:
        length = len(row.cut_off)
        if length <= self._own:
            return length <= self._last_numeric
        if row.cut_off[self._own] != "":
            return True
        # An empty last cell was pushed on. Had it held data, that would not be empty now.
        ends_with_data = not self._own and len(row.cells) - 1 in self._layout.data
        is_longer = length > max(self._expected, self._usual)
        return is_longer and not ends_with_data and not any(row.cut_off[self._own :])
