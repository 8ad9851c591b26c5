"""The source of random kernels, with nested loops, jumps and calls, for the translation's test."""

FLOATS, INTEGERS = ("x", "y", "z"), ("i", "j", "k")
SOURCE = """
import numpy as np
from fdefgeom.runtime.jit import inlined, kernel, routine

@{role}
def inner(floats, integers, flags, x, i):
    y, z, j, k, turns = floats[0, 1], floats[1, 0], 1, 2, 0
{inner}
    return x, y, i, j

@kernel
def run(floats, integers, flags):
    x, y, z, i, j, k, turns = floats[0, 0], floats[1, 1], floats[2, 2], 0, 1, 2, 0
{outer}
    return x, y + z, i, j + k
"""


def random_kernel(random):
    """It defines `run`, which takes 5 by 5 floats, 5 small integers and 5 flags."""

    def pick(*makers):
        return random.choice(makers)()

    def index():
        return f"{integer(1)} % 10 - 5"

    def integer(depth):
        if depth <= 0:
            return random.choice([*INTEGERS, "3", "(-2)", "integers[-1]", "len(flags)"])
        a, b = integer(depth - 1), integer(depth - 1)
        return pick(
            lambda: f"({a} {random.choice('+-*&|^')} {b})",
            lambda: f"({a} {random.choice(['//', '%'])} (2 * {b} + 1))",
            lambda: f"{random.choice(['min', 'max'])}({a}, {b})",
            lambda: f"({a} if {test(depth - 1)} else {b})",
            lambda: f"integers[{a} % 10 - 5]",
        )

    def real(depth):
        if depth <= 0:
            return random.choice([*FLOATS, "np.float64(0.3)", f"floats[{index()}, {index()}]"])
        a, b = real(depth - 1), real(depth - 1)
        return pick(
            lambda: f"({a} {random.choice('+-*/')} {b})",
            lambda: f"({a} {random.choice('+-*/')} {integer(depth - 1)})",
            lambda: f"{random.choice(['min', 'max'])}({a}, {b})",
            lambda: f"{random.choice(['-', 'abs'])}({a})",
            lambda: f"({a} if {test(depth - 1)} else {b})",
        )

    def test(depth):
        def order():
            return random.choice(["<", "<=", ">", ">=", "==", "!="])

        if depth <= 0:
            return pick(
                lambda: f"({random.choice(FLOATS + INTEGERS)} {order()} {random.choice(FLOATS)})",
                lambda: f"({integer(0)} {order()} {integer(0)} {order()} {integer(0)})",
                lambda: f"flags[{integer(0)} % 5]",
            )
        return pick(
            lambda: f"({test(depth - 1)} {random.choice(['and', 'or'])} {test(depth - 1)})",
            lambda: f"(not {random.choice([test, integer, real])(depth - 1)})",
            lambda: f"({real(depth)} {order()} {real(0)})",
        )

    def block(depth, in_loop, may_call):
        lines = [line for _ in range(3) for line in statement(depth, in_loop, may_call)]
        return ["    " + line for line in lines]

    def statement(depth, in_loop, may_call):
        def inside(in_loop=in_loop):
            return block(depth - 1, in_loop, may_call)

        def otherwise():
            return ["else:", *inside()] if random.random() < 0.4 else []

        jumps = ["break", "continue"] if in_loop else ["return z, y, k, i"]
        simple = [
            lambda: [f"{random.choice(FLOATS)} {random.choice(['=', '+=', '*='])} {real(2)}"],
            lambda: [f"{random.choice(INTEGERS)} = {integer(2)} % 19 - 9"],
            lambda: [f"floats[{index()}][{index()}] {random.choice(['=', '-='])} {real(1)}"],
            lambda: [f"integers[{index()}], flags[{index()}] = {integer(1)} % 9, {test(1)}"],
            lambda: ["i, j, x, y = j, i, y, x"],
            lambda: [f"if {test(1)} and {test(0)}:", f"    {random.choice(jumps)}"],
        ]
        if may_call:
            simple.append(lambda: ["y, z, j, k = inner(floats, integers, flags, i=k, x=z)"])
        if depth <= 0 or random.random() < 0.3:
            return pick(*simple)
        step = random.choice(["1", "2", "-1", "-3", "(k % 3 * 2 - 3)"])
        bounds = f"{integer(0)} % 7 - 2, {integer(0)} % 7 - 2, {step}"
        return pick(
            lambda: [f"if {test(1)}:", *inside(), *otherwise()],
            lambda: [
                f"for {random.choice(INTEGERS)} in range({bounds}):",
                *inside(True),
                *otherwise(),
            ],
            lambda: [f"for {random.choice(FLOATS)} in floats[{index()}, i:j]:", *inside(True)],
            lambda: [f"for {random.choice(INTEGERS)} in (j, 4):", *inside(True)],
            lambda: [
                f"while turns < 9 and {test(0)}:",
                "    turns += 1",
                *inside(True),
                *otherwise(),
            ],
        )

    return SOURCE.format(
        role=random.choice(["routine", "inlined"]),
        inner="\n".join(block(1, in_loop=False, may_call=False)),
        outer="\n".join(block(2, in_loop=False, may_call=True)),
    )
