"""Units' names, kept as compactly as they came."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError
from .frames import NO_LABELS


def unit_labels(names: Iterable[Any] | None, count: int) -> pd.Index | np.ndarray:
    """The names, as a range, integers or bytes where that spares millions of strings."""
    if names is None:
        return pd.RangeIndex(1, count + 1)
    if isinstance(names, str):
        raise DataError("names must be a sequence with one name a unit, not one string.")
    listed = names if isinstance(names, np.ndarray | pd.Series) else list(names)
    if isinstance(listed, np.ndarray) and listed.ndim != 1:
        raise DataError("names must be a flat sequence with one name a unit.")
    if len(listed) != count:
        raise DataError(f"There are {len(listed)} names for {count} units. Give one a unit.")
    if isinstance(listed, np.ndarray) and listed.dtype.kind == "S":
        packed = listed.astype(f"S{8 * math.ceil(listed.itemsize / 8)}")
        if _hashes_differ(packed):
            return packed
    if isinstance(listed, np.ndarray) and listed.dtype.kind == "i" and _all_differ(listed):
        return listed.copy()
    labels = pd.Index(listed, dtype=object, tupleize_cols=False, copy=True)
    if labels.inferred_type != "string":
        if labels.hasnans:
            raise DataError(f"Unit number {labels.isna().argmax() + 1} has no name. Give it one.")
        labels = pd.Index([name_text(label) for label in labels], dtype=object)
    if not labels.is_unique:
        name = labels[labels.duplicated()][0]
        first, second = np.flatnonzero(labels == name)[:2] + 1
        raise DataError(
            f"The name {name!r} is repeated (units {first} and {second}). "
            "Rename one of them, or remove it."
        )
    return labels


def index_of_names(names: Any, labels: pd.Index | np.ndarray) -> pd.Index | None:
    """The names as an index of their own type, or None if they are text and so serve as it."""
    if names is None:
        return pd.RangeIndex(len(labels), name=NO_LABELS)
    if isinstance(names, pd.Index):
        return names
    if isinstance(labels, np.ndarray):
        return pd.Index(labels, name="name", copy=False) if labels.dtype.kind == "i" else None
    if isinstance(next(iter(names)), str | bytes):
        return None
    return pd.Index(list(names))


def name_text(label: Any) -> str:
    """A name as text; bytes are UTF-8."""
    return label.decode(errors="backslashreplace") if isinstance(label, bytes) else str(label)


def split_names(
    text: str, known: Iterable[str], key: Callable[[str], str] = str.strip
) -> list[str]:
    """Split a list at its commas, except those within a known name."""
    joined = {key(name) for name in known if "," in name}
    longest = max((name.count(",") + 1 for name in joined), default=1)
    pieces = text.split(",")
    names = []
    while pieces:
        spans = range(min(longest, len(pieces)), 1, -1)
        span = next((k for k in spans if key(",".join(pieces[:k])) in joined), 1)
        names.append(",".join(pieces[:span]).strip())
        del pieces[:span]
    return [name for name in names if name]


def _hashes_differ(packed: np.ndarray) -> bool:
    """True proves that no name is repeated. Each name's length is a multiple of eight bytes."""
    hashes = np.zeros(len(packed), np.uint64)
    for word in packed.view(np.uint64).reshape(len(packed), -1).T:
        hashes ^= word
        hashes *= np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(32)
    return _all_differ(hashes)


def _all_differ(numbers: np.ndarray) -> bool:
    return bool((numbers[1:] > numbers[:-1]).all() or np.diff(np.sort(numbers)).all())
