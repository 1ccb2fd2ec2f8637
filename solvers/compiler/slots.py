"""Where a compiled system keeps the numbers that stay fixed between stops."""

from collections.abc import Sequence

from llvmlite import ir

from solvers.compiler.emit import POINTER, Array, Code, Value
from solvers.compiler.formulas import emit_operation
from solvers.language.expressions import Expr, walk


class SlotLayout:
    """The named slots, then `spare` cells, then every part of a formula that depends on named slots alone."""

    def __init__(self, names: Sequence[str], spare: int = 0) -> None:
        self.index = {name: position for position, name in enumerate(names)}
        self._first_prepared = len(names) + spare
        self._prepared: dict[Expr, int] = {}

    @property
    def size(self) -> int:
        return self._first_prepared + len(self._prepared)

    def read(self, part: Expr, slots: Array) -> Value:
        if part.op == "number":
            return slots.code.constant(part.value)
        return slots[self.index[part.name] if part.name else self._prepared.setdefault(part, self.size)]

    def emit_prepare(self, module: ir.Module) -> Code:
        """The function that computes those parts. Emit it last, when all of them are known."""
        code = Code(module, "prepare", [POINTER])
        slots = code.arguments[0]
        known: dict[Expr, Value] = {}
        for part in walk(self._prepared):
            known[part] = (
                emit_operation(code, part.op, [known[arg] for arg in part.args])
                if part.args
                else self.read(part, slots)
            )
        for part, position in self._prepared.items():
            slots[position] = known[part]
        code.leave()
        return code
