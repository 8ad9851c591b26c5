#!/bin/sh
# Run the tests at the minimum versions that pyproject.toml declares. Arguments go to pytest.
# It installs into VENV, by default .venv-oldest. Give the oldest supported Python as PYTHON.
set -eu
cd "$(dirname "$0")/.."
venv="${VENV:-$PWD/.venv-oldest}"
[ -x "$venv/bin/python" ] || "${PYTHON:-python3}" -m venv "$venv"
PATH="$venv/bin:$PATH"
export PIP_DISABLE_PIP_VERSION_CHECK=1

python scripts/oldest_versions.py >"$venv/oldest.txt"
pip install -q -c "$venv/oldest.txt" ".[test]"
pip install -q -c "$venv/oldest.txt" pycddlib 2>/dev/null ||
    echo "pycddlib did not build, so the tests of 'cdd' and 'cdd-exact' are skipped."

export PYTHONPATH="$PWD"
pytest -q -n auto --maxprocesses 4 --dist worksteal "$@"
