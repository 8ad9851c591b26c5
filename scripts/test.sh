#!/bin/sh
# Install all that the tests need into .venv-test, check the wheel, lint, types and the manual, and
# run the tests, a share of them also with --both-ways. Arguments go to pytest.
set -eu
cd "$(dirname "$0")/.."
venv="$PWD/.venv-test"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

system_packages="libcdd-dev libgmp-dev chromium lrslib texlive-latex-base"

install_system_packages() {
    missing=
    for package in $system_packages; do
        dpkg -s "$package" >/dev/null 2>&1 || missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    if [ "$(id -u)" = 0 ]; then as_root=; else as_root="sudo -n"; fi
    command -v apt-get >/dev/null && $as_root apt-get update -qq || return 1
    # shellcheck disable=SC2086
    $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends $missing >/dev/null
}

# uv is several times as fast as pip, but does not read pip's settings, such as a private index.
install() {
    uv pip install -q --compile-bytecode --python "$venv/bin/python" "$@" || pip install -q "$@"
}

echo "== Installing"
install_system_packages &
system=$!
[ -x "$venv/bin/python" ] || "${PYTHON:-python3}" -m venv "$venv"
PATH="$venv/bin:$PATH"
export PIP_DISABLE_PIP_VERSION_CHECK=1
pip install -q uv
uv build -q --wheel --out-dir "$scratch" || pip wheel -q --no-deps --wheel-dir "$scratch" .
pip uninstall -q -y fdefgeom 2>/dev/null
install --only-binary :all: "$scratch"/fdefgeom-*.whl

# Before the extras arrive, so that a missing dependency shows.
echo "== Checking the wheel"
cp scripts/check_wheel.py "$scratch"
(cd "$scratch" && python check_wheel.py)

echo "== Lint and types"
install -e ".[test,lint,docs]"
# The other core compiles the kernels meanwhile, which each worker would do for itself.
fdefgeom compile >/dev/null &
compiling=$!
ruff check .
ruff format --check .
lint-imports --no-logo
mypy

echo "== Tests"
wait "$system" || echo "Could not install $system_packages with apt-get."
if ! install -e ".[cdd]" 2>"$scratch/cdd.log"; then
    if [ -n "${CI:-}" ]; then cat "$scratch/cdd.log"; exit 1; fi
    echo "pycddlib did not build, so the tests of 'cdd' and 'cdd-exact' are skipped."
    echo "It needs a C compiler, libcdd-dev and libgmp-dev; see docs/methods.md."
fi
# The tests save the notebooks here with their output, so that the manual need not run them again.
export FDEFGEOM_NOTEBOOKS="$scratch/notebooks"
wait "$compiling"
pytest -q -n auto --maxprocesses 4 --dist worksteal "$@"

sphinx-build -q -W docs "$scratch/site" &
manual=$!

# These reach the kernels of the programmes, the scores, the hull and the search. With arguments the
# caller has chosen the tests.
if [ $# = 0 ]; then
    echo "== Kernels, compiled and interpreted"
    pytest -q -n auto --maxprocesses 4 --both-ways \
        tests/lp/test_programmes.py \
        tests/measures/test_radial.py \
        tests/measures/test_russell.py \
        tests/measures/test_closest.py \
        tests/measures/test_robust.py \
        tests/measures/test_reported_scores.py \
        tests/geometry/test_certificate.py \
        tests/test_faces.py
fi

echo "== The manual"
wait "$manual"
