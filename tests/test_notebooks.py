"""The notebooks run from top to bottom."""

import os
import re
import shutil
import sys
from pathlib import Path

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

from tests.output.tex import SHOWING_PAGES, letters_on_pages, typeset

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
TUTORIAL, METHODS = NOTEBOOKS[0], NOTEBOOKS[2]
OTHERS = [path for path in NOTEBOOKS if path not in (TUTORIAL, METHODS)]


def test_they_are_stored_without_outputs():
    assert len(NOTEBOOKS) == 8
    for path in NOTEBOOKS:
        assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells), path.name


def execute(path, tmp_path, monkeypatch):
    """Run it in a copy of its folder, which is returned. The manual shows the saved output."""
    monkeypatch.delenv("MPLBACKEND", raising=False)
    for name in ("TMPDIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    folder = tmp_path / "notebooks"
    folder.mkdir()
    # With no folders to search, "python3" is this interpreter and not one that the user registered.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    assert kernel.kernel_spec.argv[0] == sys.executable
    notebook = nbformat.read(path, 4)
    client = NotebookClient(notebook, kernel, timeout=900)
    client.execute(cwd=str(folder), cleanup_kc=True)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert {"image/png", "text/html"} <= {kind for one in outputs for kind in one.get("data", {})}
    assert not [one.text for one in outputs if "Warning:" in one.get("text", "")]
    if saved := os.environ.get("FDEFGEOM_NOTEBOOKS"):
        Path(saved).mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, Path(saved) / path.name)
    return folder


@pytest.mark.parametrize("path", OTHERS, ids=lambda path: path.stem)
def test_it_runs(path, tmp_path, monkeypatch):
    execute(path, tmp_path, monkeypatch)


def test_the_tutorial_runs_and_its_latex_compiles(tmp_path, monkeypatch):
    results = execute(TUTORIAL, tmp_path, monkeypatch) / "results"
    tables = sorted(path.stem for path in results.glob("*.tex"))
    assert len(tables) == 5
    log = typeset(results, "".join(f"\\input{{{name}}}" for name in tables), SHOWING_PAGES)
    assert "Overfull" not in log
    # What the tutorial says of its results.
    shown = letters_on_pages(log)
    assert re.search(r"Experience[\d.:]+\*\*", shown) and re.search(r"Hills[\d.]+\*\*", shown)
    assert re.search(r"Plain[\d.:]+\w", shown) and "F120" in shown


def test_the_methods_give_a_table_and_a_figure_for_a_paper(tmp_path, monkeypatch):
    results = execute(METHODS, tmp_path, monkeypatch) / "results"
    assert (results / "qhull_milp.pdf").read_bytes().startswith(b"%PDF")
    log = typeset(results, "\\input{qhull_milp}", SHOWING_PAGES)
    assert "Overfull" not in log and "textbook" in letters_on_pages(log)
