"""A system of differential equations with jumps, and its machine code."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from llvmlite import ir

from solvers.arrays import Floats
from solvers.compiler.emit import LANES, POINTER, REAL, WHOLE, Array, Code, Value
from solvers.compiler.formulas import emit_formulas, emit_operation
from solvers.compiler.machine_code import MachineCode
from solvers.language.expressions import TIME, Expr, walk

CLOCK_STRIDE = 16  # the times in one step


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


class CompiledSystem:
    """The functions that the integrator calls by address. Each part of a formula is computed as seldom as it can be.

    `prepare(slots)` stores, after the named slots, every part that stays fixed between stops.
    `clock(cells, slots)` reads a pack of times and stores, CLOCK_STRIDE apart, every part of the rates that has no state in it.
    `rates(cells, y, slots, out)` then uses the cells of one of those times.
    `outputs(t, y, slots, out)` and `jump(which, t, y, slots)`, which changes y in place, compute their own.
    """

    def __init__(self, system: System) -> None:
        self._states = {name: index for index, name in enumerate(system.states)}
        self._slots = {name: index for index, name in enumerate(system.slots)}
        self._changing = frozenset(("t", *system.states, *system.slots[: system.draws]))
        self._prepared: dict[Expr, int] = {}
        self._clocked: dict[Expr, int] = {TIME: 0}
        module = ir.Module()
        self._emit_rates(module, system.rates)
        self._emit_clock(module)
        self._emit_outputs(module, system.outputs)
        self._emit_jumps(module, system.jumps)
        self._emit_prepare(module)
        self._code = MachineCode(module)
        self.slot_count, self.clock_size = len(self._slots) + len(self._prepared), len(self._clocked) * CLOCK_STRIDE
        self.addresses = tuple(self._code.address(name) for name in ("rates", "clock", "outputs", "jump", "prepare"))

    def _fixed(self, part: Expr, slots: Array) -> Value:
        if part.op == "number":
            return slots.code.constant(part.value)
        if part.name:
            return slots[self._slots[part.name]]
        return slots[self._prepared.setdefault(part, len(self._slots) + len(self._prepared))]

    def _values(self, roots: Sequence[Expr], t: Value, y: Array, slots: Array) -> list[Value]:
        def variable(name: str) -> Value:
            return t if name == "t" else y[self._states[name]] if name in self._states else slots[self._slots[name]]

        return emit_formulas(slots.code, roots, self._changing, variable, lambda part: self._fixed(part, slots))

    def _emit_rates(self, module: ir.Module, rates: Sequence[Expr]) -> None:
        code = Code(module, "rates", [POINTER] * 4)
        cells, y, slots, out = code.arguments

        def state_free(part: Expr) -> Value:
            if "t" not in part.symbols:
                return self._fixed(part, slots)
            cell: Value = cells[self._clocked.setdefault(part, len(self._clocked)) * CLOCK_STRIDE]
            return cell

        values = emit_formulas(code, rates, frozenset(self._states), lambda name: y[self._states[name]], state_free)
        # The stepper reads whole packs, and reading one that was written in pieces stalls the processor.
        for index in range(0, len(values), LANES):
            out.packs[index] = code.pack(values[index : index + LANES])
        code.leave()

    def _emit_clock(self, module: ir.Module) -> None:
        code = Code(module, "clock", [POINTER] * 2)
        cells, slots = code.arguments
        times = cells.packs[0]
        values = emit_formulas(
            code,
            list(self._clocked),
            frozenset("t"),
            lambda _: times,
            lambda part: self._fixed(part, slots).spread(times),
        )
        for index, value in enumerate(values):
            cells.packs[index * CLOCK_STRIDE] = value
        code.leave()

    def _emit_outputs(self, module: ir.Module, outputs: Sequence[Expr]) -> None:
        code = Code(module, "outputs", [REAL, POINTER, POINTER, POINTER])
        t, y, slots, out = code.arguments
        for index, value in enumerate(self._values(outputs, t, y, slots)):
            out[index] = value
        code.leave()

    def _emit_jumps(self, module: ir.Module, jumps: Sequence[Mapping[str, Expr]]) -> None:
        code = Code(module, "jump", [WHOLE, REAL, POINTER, POINTER])
        which, t, y, slots = code.arguments
        for index, changes in enumerate(jumps):
            with code.when(which.equals(index)):
                for name, value in zip(changes, self._values(list(changes.values()), t, y, slots), strict=True):
                    y[self._states[name]] = value
        code.leave()

    def _emit_prepare(self, module: ir.Module) -> None:
        code = Code(module, "prepare", [POINTER])
        slots = code.arguments[0]
        known: dict[Expr, Value] = {}
        for part in walk(self._prepared):
            known[part] = (
                emit_operation(code, part.op, [known[arg] for arg in part.args])
                if part.args
                else self._fixed(part, slots)
            )
        for part, index in self._prepared.items():
            slots[index] = known[part]
        code.leave()
