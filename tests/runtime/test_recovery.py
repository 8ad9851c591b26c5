"""Kernels give their answers when the cache is damaged, and when the compiler fails."""

import json
import os
import subprocess
import sys

import numba
import pytest

from fdefgeom.runtime import compiler
from fdefgeom.runtime.jit import kernel

WARNING = "falls back to Numba"
DAMAGES = {
    "empty": lambda content: b"",
    "half": lambda content: content[: len(content) // 2],
    "garbage": lambda content: bytes(reversed(content)),
    "hole": lambda content: content[:100] + bytes(300) + content[400:],
}
FLAGS = """
import numpy as np
from fdefgeom.runtime import simd
from fdefgeom.runtime.jit import inlined, kernel, routine

@inlined
def signed(value, negate):
    return -value if negate else value

@routine
def square(rows, negate):
    return signed(simd.dot(rows, 0, rows, 0), negate=negate)

@kernel
def length(rows, negate=False):
    return square(rows, negate=negate)

@kernel
def both(rows):
    return length(rows, negate=True) + 2 * length(rows, negate=False)

rows = np.array([[1.0, 2, 3, 4]])
print([length(rows, negate=True), length(rows), both(rows)])
"""
DOUBLED = """
from fdefgeom.runtime.jit import kernel

@kernel
def doubled(x):
    return 2 * x
"""
BREAKAGES = {
    "llvmlite": "from fdefgeom.runtime import llvm\nllvm.binding = None\n",
    "arrays": "from fdefgeom.runtime.translation import entry\nentry._DATA += 8\n",
}


def start(script, **settings):
    return subprocess.Popen(
        [sys.executable, "-W", "always::RuntimeWarning", script],
        env=os.environ | {"NUMBA_CACHE_DIR": str(script.with_name("cache"))} | settings,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def run(script, **settings):
    """The script's answers, the cache files that it wrote, and its standard error."""

    def stamps():
        files = (file for file in script.with_name("cache").rglob("*") if file.is_file())
        return {(file, file.stat().st_mtime_ns) for file in files}

    before = stamps()
    with start(script, **settings) as child:
        answers, errors = child.communicate(timeout=300)
    assert child.returncode == 0, errors
    return json.loads(answers), {file for file, _ in stamps() - before}, errors


@pytest.fixture
def script(tmp_path):
    return tmp_path / "script.py"


@pytest.mark.parametrize(
    ("prelude", "damages", "suffixes"),
    [
        ("", list(DAMAGES), ["kernel"]),
        (BREAKAGES["llvmlite"], ["empty", "half", "garbage"], ["nbi", "nbc"]),
    ],
    ids=["direct", "numba"],
)
def test_a_damaged_file_is_compiled_anew_and_replaced(script, prelude, damages, suffixes):
    cases = [(damage, suffix) for damage in damages for suffix in suffixes]
    names = [f"{damage}_{suffix}" for damage, suffix in cases] + ["sound"]
    lines = [prelude, "from fdefgeom.runtime.jit import kernel"]
    for factor, name in enumerate(names):
        lines.append(f"@kernel\ndef {name}(x): return {factor} * x")
    lines.append(f"print([scaled(3) for scaled in ({', '.join(names)})])")
    script.write_text("\n".join(lines))
    expected = [3 * factor for factor in range(len(names))]

    answers, files, _ = run(script)
    assert answers == expected
    damaged = set()
    for damage, suffix in cases:
        [file] = [f for f in files if f.match(f"*{damage}_{suffix}*.{suffix}")]
        file.write_bytes(DAMAGES[damage](file.read_bytes()))
        damaged.add(file)

    answers, written, errors = run(script)
    assert answers == expected
    assert damaged <= written
    assert not any("sound" in file.name for file in written)
    assert errors.count(WARNING) == (1 if prelude else 0)
    assert run(script)[:2] == (expected, set())


def test_a_file_for_other_arguments_is_not_run(script):
    script.write_text(DOUBLED + "print([doubled(1), doubled(0.25)])")
    one, other = run(script)[1]
    other.write_bytes(one.read_bytes())
    assert run(script) == ([2, 0.5], {other}, "")


def test_code_for_another_processor_is_not_run(script):
    script.write_text(DOUBLED + "print(doubled(1))")
    _, files, _ = run(script)
    answer, others, _ = run(script, NUMBA_CPU_NAME="generic")
    assert answer == 2
    assert len(files | others) == 2


def test_runs_may_fill_one_cache_at_once(script):
    script.write_text(FLAGS)
    children = [start(script) for _ in range(4)]
    assert {child.communicate() for child in children} == {("[-30.0, 30.0, 30.0]\n", "")}
    assert run(script) == ([-30, 30, 30], set(), "")
    assert len(list(script.with_name("cache").rglob("*.*"))) == 2


def test_a_cache_that_cannot_be_written_costs_one_note(script):
    script.write_text(FLAGS)
    answers, _, errors = run(script, NUMBA_CACHE_DIR=str(script / "beneath a file"))
    assert answers == [-30, 30, 30]
    assert errors.count("cannot be saved") == 1


def test_a_kernel_is_compiled_as_it_was_imported(script):
    change = "open(__file__, 'w').write(text.replace('2 * x', '3 * x'))"
    script.write_text(f"{DOUBLED}text = open(__file__).read()\n{change}\nprint(doubled(1))")
    assert run(script)[::2] == (2, "")
    assert run(script)[::2] == (3, "")


def test_a_constant_of_another_module_renews_the_cache(script):
    script.write_text(DOUBLED.replace("2 *", "other.K *") + "import other\nprint(doubled(1))")
    for factor in (1, 22):
        script.with_name("other.py").write_text(f"K = {factor}")
        assert run(script)[::2] == (factor, "")


@pytest.mark.parametrize("breakage", [None, *BREAKAGES])
def test_a_failing_compiler_costs_one_warning_and_no_answer(script, breakage):
    script.write_text(BREAKAGES.get(breakage, "") + FLAGS)
    answers, _, errors = run(script)
    assert answers == [-30, 30, 30]
    assert errors.count("RuntimeWarning:") == errors.count(WARNING) == (1 if breakage else 0)


def test_a_kernels_own_fault_is_not_blamed_on_the_compiler():
    @kernel
    def faulty(x):
        return x.no_such_attribute

    with pytest.raises(numba.TypingError, match="no_such_attribute"):
        faulty(1)
    assert not compiler._HAS_FAILED.is_set()
