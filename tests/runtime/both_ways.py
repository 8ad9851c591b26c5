"""``pytest --both-ways``: kernel calls are interpreted too, until each kernel has had its time."""

import os
import threading
import time
from collections import Counter

import numpy as np

from fdefgeom.runtime import compiler, interpreter, threads
from fdefgeom.runtime.linking import Linker
from fdefgeom.runtime.roles import ROLES

SECONDS_PER_CALL = 0.1
SECONDS_PER_KERNEL = 1.0
MOST_BYTES = 1 << 22
COMPARED = Counter()  # Calls, by the kernel's name.


def check_every_kernel():
    # A second thread would see the arrays while they are exchanged.
    os.environ["NUMBA_NUM_THREADS"] = "1"
    threads.is_interpreting = lambda: True
    machine_code = compiler.machine_code
    compiler.machine_code = lambda kernel: checked(kernel, machine_code(kernel))


def checked(kernel, dispatcher):
    """The dispatcher, made to raise where the interpreted kernel gives other bits."""
    name = f"{kernel.__module__}.{kernel.__name__}"
    spent = began = 0.0

    def timed_range(*bounds):
        if time.thread_time() > began + SECONDS_PER_CALL:
            raise TimeoutError
        return range(*bounds)

    plain_kernel = Linker(
        lambda copy, original: original if ROLES[original] == "intrinsic" else copy,
        range=timed_range,
    ).link(kernel)

    def call(*args, **kwargs):
        nonlocal spent, began
        given = (*args, *kwargs.values())
        arrays = [a for a in _arrays(given) if a.flags.writeable]
        skipped = spent > SECONDS_PER_KERNEL or sum(a.nbytes for a in arrays) > MOST_BYTES
        if skipped or threading.current_thread() != threading.main_thread():
            return dispatcher(*args, **kwargs)
        before = [array.copy() for array in arrays]
        result = dispatcher(*args, **kwargs)
        after = _exchanged(arrays, before)
        began = time.thread_time()
        try:
            plain = interpreter.interpret(plain_kernel, args, kwargs)
        except TimeoutError:
            return result
        finally:
            spent += time.thread_time() - began
            written = _exchanged(arrays, after)
        np.testing.assert_equal(plain, result, name)
        for place, pair in enumerate(zip(written, after, strict=True)):
            assert len({bits(a) for a in pair}) == 1, f"{name}, array {place}"
        COMPARED[name] += 1
        return result

    return call


def bits(values):
    """NaNs count as one: their signs are the processor's choice."""
    values = np.asarray(values)
    return (
        np.where(values != values, np.nan, values) if values.dtype == float else values
    ).tobytes()


def _arrays(values):
    for value in values:
        if isinstance(value, np.ndarray):
            yield value
        elif isinstance(value, tuple):
            yield from _arrays(value)


def _exchanged(arrays, contents):
    held = [array.copy() for array in arrays]
    for array, content in zip(arrays, contents, strict=True):
        array[...] = content
    return held
