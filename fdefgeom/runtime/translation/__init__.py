"""From a kernel's Python to LLVM's assembly language, which `runtime.llvm` turns into machine code.

Kernels use a small part of Python: numbers, arrays, tuples, loops and calls. Translating just that
makes the first run about ten times as quick as with Numba. Whatever lies outside it is refused with
an `UntranslatableError`, and never guessed at.
"""
