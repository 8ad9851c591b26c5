"""The file in which runs are saved as they end, and from which an experiment resumes.

It has one JSON object a line: a header, and then the runs. It is only ever appended to, except that
a line which an interruption tore is cut off.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, get_type_hints

from ...data.read.origins import PathLike
from ...data.read.source import expanded
from ...errors import DataError
from .cases import Case, fingerprint
from .runner import Limits
from .trial import Record

_VERSION = 1
_START = b'{"format": "fdefgeom benchmark journal", "version": '
_ANOTHER = "Give another journal (--journal), or delete this one to start again."


class _Entry(NamedTuple):
    data: str  # The sample's fingerprint.
    code: str | None  # A rival's.
    limits: Limits
    record: Record


class Journal:
    """`terms` are what all runs in it must share; `codes` has the fingerprint of each rival."""

    def __init__(self, path: PathLike, terms: dict[str, Any], codes: Mapping[str, str]) -> None:
        if not isinstance(path, str | os.PathLike):
            raise DataError(f"The journal must be the path of a file; got {path!r}.")
        self._name, self._path = os.fspath(path), expanded(path).absolute()
        self._terms, self._codes = terms, codes
        self._entries: dict[tuple[str, str], _Entry] = {}  # By sample and method; the last counts.
        self._length = 0  # Of its whole lines.
        with self._explained():
            if self._path.exists():
                self._read()

    def open_for(self, cases: Sequence[Case]) -> None:
        """Refuse the file if it is of other data. Otherwise make it ready for more runs."""
        prints = {label: entry.data for (label, _), entry in self._entries.items()}
        known = [case for case in cases if case.label in prints]
        if prints and not known:
            raise self._foreign(f"it has none of these samples, but {next(iter(prints))!r}")
        for case in known:
            if fingerprint(case.draw()) != prints[case.label]:
                raise self._foreign(f"the data of {case.label!r} has changed")
        for (_, method), entry in self._entries.items():
            if self._codes.get(method, entry.code) != entry.code:
                raise self._foreign(f"the code of the rival {method!r} has changed")
        with self._explained(), self._path.open("ab") as file:
            file.truncate(self._length)
        if not self._length:
            self._append(json.loads(b"%s%d}" % (_START, _VERSION)) | {"terms": self._terms})

    def saved(self, case: Case, method: str, limits: Limits) -> Record | None:
        """The run, unless these limits might give it another end."""
        entry = self._entries.get((case.label, method))
        if entry is not None and (entry.limits == limits or limits.allow(entry.record)):
            return entry.record
        return None

    def others(self, cases: Sequence[Case], methods: Sequence[str]) -> int:
        """How many of its runs are no part of this experiment."""
        return len(self._entries.keys() - {(c.label, method) for c in cases for method in methods})

    def save(self, case: Case, data: str, method: str, limits: Limits, record: Record) -> None:
        line = {"sample": case.label, "method": method, "data": data}
        self._append(line | {"code": self._codes.get(method), "limits": limits} | record._asdict())

    def _append(self, line: dict[str, Any]) -> None:
        with self._explained(), self._path.open("ab") as file:
            file.write(f"{json.dumps(line)}\n".encode())
            file.flush()
            os.fsync(file.fileno())

    def _read(self) -> None:
        if not self._path.is_file():
            raise DataError(f"The journal {self._name} is not an ordinary file. Give another path.")
        with self._path.open("rb") as file:
            if not _START.startswith(start := file.read(len(_START))):
                raise DataError(
                    f"{self._name} exists, and is not the journal of a benchmark. It was left as "
                    "it is. Give another path (--journal)."
                )
            *lines, _torn = (start + file.read()).split(b"\n")
        for number, line in enumerate(lines, 1):
            try:
                (self._read_header if number == 1 else self._read_run)(json.loads(line))
            except DataError:
                raise
            except (ValueError, KeyError, TypeError, AttributeError):
                raise DataError(
                    f"Line {number} of the journal {self._name} is damaged. {_ANOTHER}"
                ) from None
            self._length += len(line) + 1

    def _read_header(self, header: dict[str, Any]) -> None:
        if header["version"] != _VERSION:
            raise DataError(
                f"The journal {self._name} has format {header['version']}, and this version of "
                f"fdefgeom reads format {_VERSION}. {_ANOTHER}"
            )
        # A library that only one side has cannot have touched a run of the other.
        changes = [
            f"{name} is {self._terms[name]} here and {value} there"
            for name, value in header["terms"].items()
            if self._terms.get(name, value) != value
        ]
        if changes:
            raise self._foreign("; ".join(changes))

    def _read_run(self, line: dict[str, Any]) -> None:
        kinds = get_type_hints(Record)
        if not all(isinstance(line[name], kind) for name, kind in kinds.items()):
            raise TypeError
        record = Record(**{name: line[name] for name in kinds})
        entry = _Entry(line["data"], line["code"], Limits(*line["limits"]), record)
        self._entries[line["sample"], line["method"]] = entry

    def _foreign(self, why: str) -> DataError:
        return DataError(f"The journal {self._name} is of another experiment: {why}. {_ANOTHER}")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise DataError(
                f"The journal {self._name} cannot be used ({error.strerror or error}). Check its "
                "folder, its permissions and the free space."
            ) from error
