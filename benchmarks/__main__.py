"""``python -m benchmarks``."""

import time
from importlib import import_module
from pathlib import Path

import click
import pandas as pd

from fdefgeom.runtime.machine import machine, versions

from .goal import Goal
from .plots import draw_speedups

HERE = Path(__file__).parent
# Every module with a function `run` is a part.
PARTS = sorted(file.stem for file in HERE.glob("[!_]*.py") if b"\ndef run(" in file.read_bytes())
RESULTS = HERE / "results"


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--quick", is_flag=True, help="Small samples: answers are checked, goals are not.")
def main(parts: tuple[str, ...], quick: bool) -> None:
    """Run the named parts, or all, and write CSV and plots to a new folder in benchmarks/results.

    Exits 1 if an answer is wrong or a goal is missed. Leave the machine otherwise idle.
    """
    folder = RESULTS / time.strftime("%Y-%m-%d-%H%M%S")
    folder.mkdir(parents=True)
    about = "".join(f"{name}: {value}\n" for name, value in (machine() | versions()).items())
    click.echo(about)
    (folder / "machine.txt").write_text(about)
    goals = []
    for part in parts or PARTS:
        run = import_module(f".{part}", __package__).run
        for goal in run(quick, folder) if part == "sweeps" else run(quick):
            goals.append(goal._replace(target="", met=None) if quick else goal)
            _print(goals[-1])
            pd.DataFrame(goals).to_csv(folder / "goals.csv", index=False)
    if goals:
        draw_speedups(pd.DataFrame(goals), folder / "speedups.png")
    click.echo(f"Written to {folder}")
    if missed := [goal.goal for goal in goals if goal.met is not None and not goal.met]:
        raise click.ClickException(f"Missed: {'; '.join(missed)}")


def _print(goal: Goal) -> None:
    verdict = "" if goal.met is None else f" [{'met' if goal.met else 'MISSED'}: {goal.target}]"
    click.echo(f"{goal.goal}: {goal.measured}{verdict}")


if __name__ == "__main__":
    main()
