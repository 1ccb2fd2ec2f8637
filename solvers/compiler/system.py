"""A system of differential equations with jumps, and its machine code."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from llvmlite import ir

from solvers.arrays import Floats
from solvers.compiler.emit import POINTER, REAL, WHOLE, Array, Code, Value
from solvers.compiler.machine_code import MachineCode
from solvers.language.expressions import ONE, Expr, walk


@dataclass(frozen=True, eq=False)
class System:
    """Formulas over `t`, the states and the slots.

    A slot holds a number that stays fixed between stops. The first `draws` slots receive fresh
    normal deviates before the last jump, which is then the noise.
    """

    states: tuple[str, ...]
    slots: tuple[str, ...]
    rates: tuple[Expr, ...]
    jumps: tuple[Mapping[str, Expr], ...] = ()
    outputs: tuple[Expr, ...] = ()
    signed: frozenset[str] = frozenset()
    draws: int = 0

    @cached_property
    def compiled(self) -> "CompiledSystem":
        return CompiledSystem(self)

    @cached_property
    def lowest(self) -> Floats:
        return np.array([-np.inf if name in self.signed else 0.0 for name in self.states])


def _operation(code: Code, op: str, args: Sequence[Value]) -> Value:
    a, b = args[0], args[-1]
    forms: dict[str, Callable[[], Value]] = {
        "+": lambda: a + b,
        "-": lambda: a - b,
        "*": lambda: a * b,
        "/": lambda: a / b,
        "^": lambda: code.intrinsic("pow", a, b),
        "negate": lambda: -a,
        "<": lambda: (a < b).choose(1.0, 0.0),
        "<=": lambda: (a <= b).choose(1.0, 0.0),
        ">": lambda: (a > b).choose(1.0, 0.0),
        ">=": lambda: (a >= b).choose(1.0, 0.0),
        "abs": lambda: abs(a),
        "min": lambda: a.at_most(b),
        "max": lambda: a.at_least(b),
        "share": lambda: b.equals(0).choose(0.0, a / b),
        "if": lambda: a.equals(0).choose(b, args[1]),
    }
    return forms[op]() if op in forms else code.intrinsic(op, a)


class CompiledSystem:
    """Four functions that the integrator calls by address.

    `rates` and `outputs` take (t, y, slots, out); `jump` takes (which, t, y, slots) and changes y in place;
    `prepare` takes (slots) and stores, after the named slots, every subexpression that stays fixed between stops.
    """

    def __init__(self, system: System) -> None:
        self._states = {name: index for index, name in enumerate(system.states)}
        self._slots = {name: index for index, name in enumerate(system.slots)}
        self._changing = frozenset(("t", *system.states, *system.slots[: system.draws]))
        self._prepared: dict[Expr, int] = {}
        module = ir.Module()
        self._emit_formulas(module, "rates", system.rates)
        self._emit_formulas(module, "outputs", system.outputs)
        self._emit_jumps(module, system.jumps)
        self._emit_prepare(module)
        self._code = MachineCode(module)
        self.slot_count = len(self._slots) + len(self._prepared)
        self.addresses = tuple(self._code.address(name) for name in ("rates", "outputs", "jump", "prepare"))

    def _values(self, code: Code, roots: Sequence[Expr], t: Value, y: Array, slots: Array) -> list[Value]:
        known: dict[Expr, Value] = {}

        def value_of(part: Expr) -> Value:
            if part in known:
                return known[part]
            if part.op == "number":
                return code.constant(part.value)
            if part.name in self._slots:
                return slots[self._slots[part.name]]
            return slots[self._prepared.setdefault(part, len(self._slots) + len(self._prepared))]

        for part in walk(roots):
            if part.symbols.isdisjoint(self._changing) or part.name in self._slots:
                continue
            if part.name:
                known[part] = t if part.name == "t" else y[self._states[part.name]]
            elif part.op == "/" and part.args[1].symbols.isdisjoint(self._changing):
                known[part] = value_of(part.args[0]) * value_of(ONE / part.args[1])
            else:
                known[part] = _operation(code, part.op, [value_of(arg) for arg in part.args])
        return [value_of(root) for root in roots]

    def _emit_formulas(self, module: ir.Module, name: str, formulas: Sequence[Expr]) -> None:
        code = Code(module, name, [REAL, POINTER, POINTER, POINTER])
        t, y, slots, out = code.arguments
        for index, value in enumerate(self._values(code, formulas, t, y, slots)):
            out[index] = value
        code.leave()

    def _emit_jumps(self, module: ir.Module, jumps: Sequence[Mapping[str, Expr]]) -> None:
        code = Code(module, "jump", [WHOLE, REAL, POINTER, POINTER])
        which, t, y, slots = code.arguments
        for index, changes in enumerate(jumps):
            with code.when(which.equals(index)):
                for name, value in zip(changes, self._values(code, list(changes.values()), t, y, slots), strict=True):
                    y[self._states[name]] = value
        code.leave()

    def _emit_prepare(self, module: ir.Module) -> None:
        code = Code(module, "prepare", [POINTER])
        slots = code.arguments[0]
        known: dict[Expr, Value] = {}
        for part in walk(self._prepared):
            if part.args:
                known[part] = _operation(code, part.op, [known[arg] for arg in part.args])
            else:
                known[part] = slots[self._slots[part.name]] if part.name else code.constant(part.value)
        for part, index in self._prepared.items():
            slots[index] = known[part]
        code.leave()
