"""Checks and wording that studies share."""

from collections.abc import Sequence
from typing import Any

from ..data.facts import reading_notes
from ..data.rounding import rounding_warnings
from ..frontier import Frontier, outline_of, shows_facets, technology_settings

EXTENSION = "on maximal efficient faces: fdefgeom's extension, not the paper's measure"

_MOST_NAMED = 8


def frontier_settings(frontier: Frontier) -> dict[str, Any]:
    sample = frontier.sample
    listed, bads = shows_facets(frontier), list(sample.undesirable_names)
    return {
        "inputs": list(sample.input_names),
        "outputs": list(sample.output_names),
        **({"undesirable": bads} if bads else {}),
        "method": frontier.method if listed else None,
        "rts": frontier.rts,
        **technology_settings(frontier),
        "exclude": sample.names_at(frontier.excluded),
        "tolerance": outline_of(frontier).tolerance,
        "certificate": frontier.certificate.status if listed else None,
    }


def data_caveats(frontier: Frontier) -> list[str]:
    """What was assumed, what was left out in reading, and where rounding decides the frontier."""
    return [
        *assumptions(frontier),
        *reading_notes(frontier.sample),
        *rounding_warnings(frontier.sample, vrs=frontier.rts != "crs"),
    ]


def assumptions(frontier: Frontier) -> list[str]:
    """How the technology departs from the usual one of its returns."""
    settings, found = technology_settings(frontier), []
    if "restrictions" in settings:
        found.append(f"The weights are restricted: {'; '.join(settings['restrictions'])}.")
    if "disposal" in settings:
        found.append(
            "Undesirable outputs are weakly disposable: they can be cut by cutting all outputs in "
            "proportion, and are not free to rise."
        )
    return found


def frontier_caveats(frontier: Frontier, if_no_fdef: str) -> list[str]:
    """Why the list of facets may not carry a conclusion."""
    certificate, caveats = frontier.certificate, data_caveats(frontier)
    if certificate.status != "complete":
        caveats.append(f"{certificate.statement} All figures here rest on the facets in the list.")
    if not len(frontier.facets) and certificate.status != "partial":
        has = "The data has" if certificate.status == "complete" else "The list holds"
        caveats.append(
            f"{has} no full-dimensional efficient facet (FDEF), so {if_no_fdef}. fg.diagnose "
            "(fdefgeom diagnose) explains why."
        )
    return caveats


def in_words(names: Sequence[str], separator: str = ", ", *, last: str = "and") -> str:
    """A list such as "A, B and C", cut short if it is long."""
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1:,} more"]
    if len(names) < 2 or not last:
        return separator.join(names)
    return f"{separator.join(names[:-1])} {last} {names[-1]}"


def some(listed: list[str], total: int) -> str:
    """The start of a list of `total` names, and how many it leaves out."""
    return ", ".join(listed) + (f" and {total - len(listed):,} more" if total > len(listed) else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
