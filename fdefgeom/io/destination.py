"""Where a result may be written, and how: whole or not at all, and never over its input."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TypeAlias
from weakref import WeakKeyDictionary

from ..errors import DataError
from ..sample import Sample
from .source import Source, expanded

PathLike: TypeAlias = str | os.PathLike[str]

# The file that each living sample came from: its real path, or its status if it came open.
_ORIGINS: WeakKeyDictionary[Sample, Path | os.stat_result] = WeakKeyDictionary()


def protect_origin(sample: Sample, source: Source) -> None:
    """Keep results from replacing the sample's file for as long as the sample lives."""
    if (origin := _origin(source)) is not None:
        _ORIGINS[sample] = origin


def refuse_inputs(path: PathLike, sources: Iterable[Source]) -> None:
    """Raise if `path` is one of the sources, by any name or link."""
    _refuse_origins(path, map(_origin, sources))


def checked_path(path: PathLike, *, overwrite: bool) -> Path:
    """The real path of a file that may be written."""
    _refuse_origins(path, list(_ORIGINS.values()))
    with _explained(path):
        target = Path(os.path.realpath(expanded(path)))
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise DataError(f"{os.fspath(path)!r} is a folder. Give the path of a file in it.")
        if not target.parent.is_dir():
            raise DataError(f"{path}: There is no folder {target.parent}. Create it first.")
        exists = os.path.lexists(target)
        if exists and not target.is_file():
            raise DataError(f"{path} is not an ordinary file. Give another path.")
        if exists and not overwrite:
            raise _exists(path)
        if not os.access(target.parent, os.W_OK) or (exists and not os.access(target, os.W_OK)):
            raise PermissionError("no permission")
    return target


@contextmanager
def replacing(path: PathLike, *, overwrite: bool) -> Iterator[IO[bytes]]:
    """Yield a file that takes the path's place only once it is complete."""
    target = checked_path(path, overwrite=overwrite)
    draft = target.with_name(f".fdefgeom-{os.urandom(8).hex()}.tmp")
    try:
        with _explained(path):
            with draft.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                yield file
                file.flush()
                os.fsync(file.fileno())
            if not overwrite and target.exists():  # It appeared while this one was written.
                raise _exists(path)
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _exists(path: PathLike) -> DataError:
    return DataError(
        f"{path} exists already. Give another path, or replace it with overwrite=True (--force)."
    )


@contextmanager
def _explained(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DataError(
            f"{path} cannot be written ({error.strerror or error}). Check its path, permissions "
            "and free space, and close any program that has it open."
        ) from error


def _origin(source: Source) -> Path | os.stat_result | None:
    if isinstance(source, str) and source == "-":
        source = sys.stdin
    if isinstance(source, str | os.PathLike):
        return Path(os.path.realpath(expanded(source)))
    with suppress(AttributeError, OSError, ValueError):  # It is in memory, or closed.
        return os.fstat(source.fileno())
    return None


def _refuse_origins(path: PathLike, origins: Iterable[Path | os.stat_result | None]) -> None:
    for origin in origins:
        with suppress(OSError):  # A file that is absent is no input.
            target = expanded(path).stat()
            known = origin.stat() if isinstance(origin, Path) else origin
            # A deleted file's number may have passed to a new file, but not its time.
            if known and os.path.samestat(known, target) and known.st_mtime == target.st_mtime:
                raise DataError(
                    f"{path} is the input, which is never overwritten. Give another path."
                )
