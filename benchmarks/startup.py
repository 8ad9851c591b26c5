"""Time the README's example, with and without compiled kernels, against importing its libraries."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from tempfile import TemporaryDirectory

from .baselines import best_time, best_times
from .goal import Goal

IMPORTS = ["-c", "import pandas, numba, scipy.spatial"]
EXAMPLE = ["-m", "fdefgeom", "analyze", "--example", "china_985"]


def run(quick: bool) -> Iterator[Goal]:
    with TemporaryDirectory() as cache:

        def python(arguments: list[str]) -> subprocess.CompletedProcess[str]:
            settings = {**os.environ, "NUMBA_CACHE_DIR": cache}
            command = [sys.executable, *arguments]
            return subprocess.run(command, env=settings, capture_output=True, text=True, check=True)

        cold, first = best_time(partial(python, EXAMPLE), repeats=1)
        works = partial(python, IMPORTS), partial(python, EXAMPLE)
        (imports, warm), (_, later) = best_times(*works, repeats=2 if quick else 7)
    if "{WHU}" not in first.stdout or first.stdout != later.stdout:
        raise AssertionError("The example printed a wrong result.")
    if "Compiling" not in first.stderr or "Compiling" in later.stderr:
        raise AssertionError("The first run, and no other, should say that it compiles.")
    for label, seconds, most in (("with a warm cache", warm, 2), ("the first time", cold, 20)):
        yield Goal(
            f"The README's example {label}",
            f"{seconds / imports:.1f} times the import of pandas, Numba and scipy.spatial "
            f"({seconds:.2f} s against {imports:.2f} s)",
            f"at most {most} times",
            seconds <= most * imports,
        )
