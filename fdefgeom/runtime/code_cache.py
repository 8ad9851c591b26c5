"""Machine code on disk, one file an entry.

A file is written whole under another name and then moved, so runs may share a folder. It starts
with a checksum of its name and content, so that a damaged or misplaced one counts as missing.
"""

import hashlib
import logging
import os
import sys
import tempfile
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

from .linking import PACKAGE


def _folders() -> list[Path]:
    """Where entries are looked for. New ones go to the first that is writable."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen) / PACKAGE]
    beside_source = Path(__file__).parents[1] / "__pycache__" / "kernels"
    with suppress(RuntimeError):  # The user has no home folder.
        return [beside_source, _users_caches() / PACKAGE]
    return [beside_source]


def load(name: str) -> bytes | None:
    for folder in _folders():
        with suppress(OSError):
            checksum, _, content = (folder / name).read_bytes().partition(b"\n")
            if checksum == _checksum(name, content):
                return content
    return None


def writable_folder() -> Path | None:
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def save(name: str, content: bytes) -> None:
    folder = writable_folder() or _folders()[0]
    draft = folder / f"{uuid.uuid4().hex}.tmp"
    try:
        draft.write_bytes(_checksum(name, content) + b"\n" + content)
        draft.replace(folder / name)
    except OSError:  # The machine code still serves this process.
        _say_unwritable(folder)
    finally:
        with suppress(OSError):
            draft.unlink()


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).hexdigest().encode()


def _users_caches() -> Path:
    if chosen := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        return Path(chosen)
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")


@cache
def _say_unwritable(folder: Path) -> None:
    logging.getLogger(PACKAGE).warning(
        "Compiled kernels cannot be saved in %s, so each run compiles them anew. "
        "Set NUMBA_CACHE_DIR to a writable folder.",
        folder,
    )
