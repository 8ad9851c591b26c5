"""Time facets and radial scores against one LP a unit: plain SciPy, and the package deapack."""

import subprocess
import venv
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import fdefgeom as fg

from .baselines import best_time, plain_lp
from .cases import Case
from .goal import Goal

# It is under the GPL, so it gets an environment of its own and is never imported here.
DEAPACK = "deapack==2.0.1"
ENVIRONMENT = Path(__file__).parents[1] / ".venv-deapack"
TIMED_LPS = 100


def run(quick: bool) -> Iterator[Goal]:
    case = Case(3_000, 3, 3).sized(quick)
    sample, goal = case.sample(), f"Facets and radial scores for {case}"
    ours, scores = best_time(lambda: fg.radial_efficiency(fg.find_frontier(sample)).scores, 5)

    def against(rival: str, seconds: float, theirs: np.ndarray) -> str:
        if not (error := np.abs(theirs - scores[: len(theirs)]).max()) <= 1e-6:
            raise AssertionError(f"The scores of {rival} differ by {error}.")
        return (
            f"{seconds / ours:,.0f} times as fast as {rival} ({ours:.3f} s against "
            f"{seconds:.1f} s; equal to {error:.0e})"
        )

    seconds, theirs = best_time(partial(plain_lp, sample, range(TIMED_LPS)), repeats=1)
    seconds *= case.units / TIMED_LPS
    yield Goal(goal, against(f"plain LPs, scaled up from {TIMED_LPS}", seconds, theirs))

    target = "at least 500 times"
    if not ENVIRONMENT.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    python = ENVIRONMENT / "bin" / "python"
    if subprocess.run([python, "-m", "pip", "install", DEAPACK], capture_output=True).returncode:
        yield Goal(goal, f"skipped: pip could not install {DEAPACK}", target)
        return
    with TemporaryDirectory() as folder:
        sample.to_frame().to_csv(Path(folder, "units.csv"))
        job = Path(__file__).with_name("deapack_job.py")
        subprocess.run([python, "-P", job], cwd=folder, check=True)
        answer = dict(np.load(Path(folder, "answer.npz")))
    seconds = float(answer["seconds"])
    yield Goal(goal, against(DEAPACK, seconds, answer["scores"]), target, seconds >= 500 * ours)
