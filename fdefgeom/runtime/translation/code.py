"""The text of one LLVM function, as it is written."""

from itertools import count

from .values import Kind, Value


class Block:
    def __init__(self, label: str) -> None:
        self.label = label
        self.lines: list[str] = []


class Code:
    """Instructions go to the end of `block`."""

    def __init__(self) -> None:
        self._numbers = count()
        self._blocks: list[Block] = []
        self.block = self.new_block()
        # The operands that cannot be negative. Knowing them halves the text that LLVM must tidy.
        self.natural: set[str] = set()

    def new_block(self) -> Block:
        self._blocks.append(Block(self.new_name()))
        return self._blocks[-1]

    def new_name(self) -> str:
        return f"%v{next(self._numbers)}"

    def new_value(self, kind: Kind) -> Value:
        return Value(kind, tuple(self.new_name() for _ in kind.slots))

    def do(self, instruction: str) -> None:
        self.block.lines.append(instruction)

    def compute(self, instruction: str, is_natural: bool = False) -> str:
        """The operand that holds the instruction's result."""
        name = self.new_name()
        self.do(f"{name} = {instruction}")
        if is_natural:
            self.natural.add(name)
        return name

    def select(self, test: str, slot: str, if_true: str, if_false: str) -> str:
        return self.compute(f"select i1 {test}, {slot} {if_true}, {slot} {if_false}")

    def is_natural(self, operand: str) -> bool:
        return operand in self.natural or operand.isdigit()

    def branch(self, test: str) -> tuple[Block, Block]:
        """End the block with a choice between two new ones."""
        if_true, if_false = self.new_block(), self.new_block()
        self.do(f"br i1 {test}, label {if_true.label}, label {if_false.label}")
        return if_true, if_false

    def text(self) -> str:
        return "\n".join(f"{b.label[1:]}:\n  " + "\n  ".join(b.lines) for b in self._blocks)
