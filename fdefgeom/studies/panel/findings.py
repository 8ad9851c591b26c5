"""A panel's data, in words."""

import re
from collections import defaultdict
from typing import Any
from unicodedata import normalize

from ...data.facts import dropped_rows, reading_notes
from ...data.panel import Panel
from ...data.rounding import rounding_warnings
from ...data.sample import is_numbered
from ..checks import in_words

FOR_SCALE_PARTS = ", for pure and scale change, which assume variable returns"


def pairing_warning(panel: Panel) -> str | None:
    """Say so if row numbers decide which units are the same."""
    numbered = [period for period, sample in panel.items() if is_numbered(sample)]
    if not numbered:
        return None
    return (
        f"The units of {in_words(numbered)} have row numbers for names, and are matched over "
        "periods by those, so different units may be paired. Unless every period numbers its units "
        "alike, give them names: names= of Sample or read_panel (--names)."
    )


def data_findings(panel: Panel, *, vrs: bool) -> list[str]:
    """What was dropped, order and names in doubt, and the first period that rounding decides."""
    notes = list(dict.fromkeys(note for sample in panel.values() for note in reading_notes(sample)))
    notes += filter(None, [panel.order_warning, pairing_warning(panel)])
    if alike := _names_alike(panel):
        notes.append(
            f"Some names differ only in case, spacing or punctuation, and count as different "
            f"units: {in_words(alike, '; ', last='')}. If they are one unit, spell them alike."
        )
    rounded = _first_rounded(panel, "", vrs=vrs)
    if not (rounded or vrs):
        rounded = _first_rounded(panel, FOR_SCALE_PARTS, vrs=True)
    return notes + rounded


def _first_rounded(panel: Panel, scope: str, *, vrs: bool) -> list[str]:
    for period, sample in panel.items():
        if warnings := rounding_warnings(sample, vrs=vrs):
            return [f"In {period}{scope}: {warning}" for warning in warnings]
    return []


def _names_alike(panel: Panel) -> list[str]:
    """Spellings that may be one unit's, as no period has two of them."""
    periods = defaultdict(list)
    for period, sample in panel.items():
        for name in sample.names:
            periods[name].append(period)
    spellings = defaultdict(list)
    for name in periods:
        spellings[re.sub(r"[\W_]", "", normalize("NFKC", name).casefold())].append(name)
    return [
        " and ".join(map(repr, names))
        for names in spellings.values()
        if len(names) > 1 and set(periods[names[0]]).isdisjoint(periods[names[1]])
    ]


def dropped_in_reading(panel: Panel) -> list[dict[str, Any]]:
    """The rows that were dropped, each once, though periods from one file share them."""
    rows = (row for sample in panel.values() for row in dropped_rows(sample))
    return list({tuple(row.values()): row for row in rows}.values())
