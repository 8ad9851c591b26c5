"""Other programs that list FDEFs, as rivals for `fg.benchmark`. They need samples with no ties."""

import shutil
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path

import numpy as np

import fdefgeom as fg
from fdefgeom.arrays import Ints
from fdefgeom.lp.rational import as_written

from .baselines import efficient_simplices, plain_qhull


def by_plain_qhull(sample: fg.Sample, rts: str) -> Ints:
    return efficient_simplices(plain_qhull(sample))


def by_lrs(sample: fg.Sample, rts: str) -> list[Ints]:
    generators, columns = _generators(sample, "lrs")
    body = "\n0 ".join(["1" + " 0" * columns, *generators])  # The origin, and then rays.
    text = f"V-representation\nbegin\n{len(generators) + 1} {columns + 1} rational\n{body}\nend\n"
    printed = subprocess.run(
        ["lrs"], input=f"units\n{text}", capture_output=True, text=True, check=True
    ).stdout
    # It starts its list again each time that it moves to longer integers.
    lines = printed[printed.rindex("\nbegin\n") : printed.rindex("\nend")].splitlines()
    rows = {tuple(line.split()) for line in lines[3:]}
    return _members(sample, [row[1:] for row in rows if row and row[0] == "0"])


def by_normaliz(sample: fg.Sample, rts: str) -> list[Ints]:
    generators, columns = _generators(sample, "normaliz")
    with tempfile.TemporaryDirectory() as folder:
        lines = [f"amb_space {columns}", f"cone {len(generators)}", *generators]
        Path(folder, "units.in").write_text("\n".join([*lines, "SupportHyperplanes\n"]))
        subprocess.run(["normaliz", "units"], cwd=folder, capture_output=True, check=True)
        printed = Path(folder, "units.out").read_text()
    normals = printed.split(" support hyperplanes:\n")[1].split("\n\n")[0].splitlines()
    return _members(sample, [normal.split() for normal in normals])


def _generators(sample: fg.Sample, program: str) -> tuple[list[str], int]:
    """The disposal rays and the units as lines of fractions, and the number of columns."""
    if not shutil.which(program):
        raise fg.NotInstalledError(f"{program} is not installed.")
    units = np.hstack([sample.X, -sample.Y])
    rows = [*np.eye(units.shape[1], dtype=int).tolist(), *map(as_written, units.tolist())]
    return [" ".join(map(str, row)) for row in rows], units.shape[1]


def _members(sample: fg.Sample, normals: list) -> list[Ints]:
    """The units nearest to each of the planes whose weights are all positive."""
    units, found = np.hstack([sample.X, -sample.Y]), []
    for normal in normals:
        if all(weights := list(map(Fraction, normal))):
            gaps = units @ np.array([weight / max(weights) for weight in weights], float)
            found.append(np.argpartition(gaps, len(weights) - 2)[: len(weights) - 1])
    return found


RIVALS = {"plain Qhull": by_plain_qhull, "lrs": by_lrs, "Normaliz": by_normaliz}
