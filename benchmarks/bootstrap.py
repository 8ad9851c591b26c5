"""Time the smoothed bootstrap against reused HiGHS, and against R's dea.boot where it is found."""

import logging
import shutil
import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import fdefgeom as fg
from fdefgeom.datasets import firms
from fdefgeom.studies.inference.model import Model
from fdefgeom.studies.inference.pseudo_samples import PseudoSamples
from fdefgeom.studies.inference.smoothing import Smoothing

from .baselines import best_time
from .goal import Goal
from .highs import ReusedHighs

# Units, inputs, outputs, and how many times as fast as reused HiGHS it must be.
CASES = ((70, 5, 3, 15), (250, 6, 2, 25), (1_000, 3, 3, 150))
MODEL = {"rts": "vrs", "orientation": "input"}
REPLICATIONS = 500
PROGRAMMES_IN_R = 4_000
# The difference of two runs leaves out what dea.boot does only once.
IN_R = """
if (!requireNamespace("Benchmarking", quietly = TRUE)) quit(status = 3)
X <- as.matrix(read.table("X.txt")); Y <- as.matrix(read.table("Y.txt"))
seconds <- function(count) system.time(
    Benchmarking::dea.boot(X, Y, NREP = count, RTS = "vrs", ORIENTATION = "in"))[["elapsed"]]
first <- seconds(2)
writeLines(format((seconds(2 + {count}) - first) / {count}), "seconds.txt")
"""


def run(quick: bool) -> Iterator[Goal]:
    replications = 40 if quick else REPLICATIONS
    for units, inputs, outputs, least in CASES[:1] if quick else CASES:
        sample = firms(units, inputs, outputs)
        goal = f"Bootstrap of {units:,} firms with {inputs}+{outputs}, {replications} replications"
        _check_a_replication(sample)
        logging.disable(logging.WARNING)  # That the sample is small for its columns.
        try:
            ours, result = best_time(
                partial(fg.bootstrap, sample, replications=replications, **MODEL), 3
            )
        finally:
            logging.disable(logging.NOTSET)
        each, scores = min(
            (ReusedHighs(sample, "vrs").radial(np.arange(units), "input") for _ in range(3)),
            key=lambda timed: timed[0],
        )
        _require_equal(result.scores, scores)
        ratio = each * units * replications / ours
        measured = f"{ratio:,.0f} times as fast as reused HiGHS ({ours:.3f} s)"
        yield Goal(goal, measured, f"at least {least} times", ratio >= least)
        if (seconds := _replication_in_r(sample)) is None:
            yield Goal(goal, "R's dea.boot was not timed: R or its Benchmarking is not installed")
        else:
            yield Goal(
                goal,
                f"{seconds * replications / ours:,.0f} times as fast as R's dea.boot "
                f"({seconds:.3f} s a replication, scaled up)",
            )


def _check_a_replication(sample: fg.Sample) -> None:
    model = Model.checked(fg.bootstrap, sample, None, **MODEL)
    factors = Smoothing(model, seed=0, stream=0).factors(0, 2)
    distances = PseudoSamples(model).distances(factors)[-1]
    pseudo = fg.Sample(sample.X * factors[-1, :, None], sample.Y)
    _, scores = ReusedHighs(pseudo, "vrs").radial(np.arange(len(sample)), "input")
    # A pseudo-unit lies on its original's ray.
    _require_equal(1 / (distances * factors[-1]), scores)


def _require_equal(ours: np.ndarray, theirs: np.ndarray) -> None:
    if not (error := np.abs(ours - theirs).max()) <= 1e-6:
        raise AssertionError(f"The scores of HiGHS differ by {error}.")


def _replication_in_r(sample: fg.Sample) -> float | None:
    """In seconds; None without R or the package."""
    if (rscript := shutil.which("Rscript")) is None:
        return None
    with TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "X.txt"), sample.X)
        np.savetxt(Path(folder, "Y.txt"), sample.Y)
        Path(folder, "job.R").write_text(IN_R.format(count=PROGRAMMES_IN_R // len(sample)))
        job = subprocess.run([rscript, "job.R"], cwd=folder, capture_output=True, text=True)
        if job.returncode == 3:
            return None
        if job.returncode:
            raise AssertionError(f"R failed: {job.stderr}")
        return float(Path(folder, "seconds.txt").read_text())
