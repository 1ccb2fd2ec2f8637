"""A system of differential equations with jumps, and its machine code."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from llvmlite import ir

from solvers.arrays import Floats
from solvers.compiler.emit import LANES, PACK, POINTER, REAL, WHOLE, Array, Code, Value
from solvers.compiler.formulas import emit_formulas
from solvers.compiler.machine_code import MachineCode
from solvers.compiler.slots import SlotLayout
from solvers.language.expressions import TIME, Expr

CLOCK_STRIDE = 16  # the times in one step


@dataclass(frozen=True, eq=False)
class System:
    """Formulas over `t`, the states and the slots. A slot holds a number that stays fixed between stops.

    With `abreast`, one run solves LANES copies side by side, which differ in those slots. Each state and output then
    takes LANES neighbouring cells, and so does each of those slots, after all the named ones.
    """

    states: tuple[str, ...]
    slots: tuple[str, ...]
    rates: tuple[Expr, ...]
    jumps: tuple[Mapping[str, Expr], ...] = ()
    outputs: tuple[Expr, ...] = ()
    signed: frozenset[str] = frozenset()
    abreast: tuple[str, ...] = ()

    @property
    def copies(self) -> int:
        return LANES if self.abreast else 1

    @cached_property
    def compiled(self) -> "CompiledSystem":
        return CompiledSystem(self)

    @cached_property
    def lowest(self) -> Floats:
        return np.repeat([-np.inf if name in self.signed else 0.0 for name in self.states], self.copies)


class CompiledSystem:
    """The functions that the integrator calls by address. Each part of a formula is computed as seldom as it can be.

    `prepare(slots)` stores every part that stays fixed between stops.
    `clock(cells, slots)` reads a pack of times and stores, CLOCK_STRIDE apart, the parts of the rates that hold no state.
    `rates(cells, y, slots, out)` then uses the cells of one of those times.
    `outputs(t, y, slots, out)` and `jump(which, t, y, slots)`, which changes y in place, compute their own.
    """

    def __init__(self, system: System) -> None:
        self._system, self._element = system, PACK if system.abreast else REAL
        self._cells = {name: index * system.copies for index, name in enumerate(system.states)}
        self._slots = SlotLayout(system.slots, LANES * len(system.abreast))
        self._clocked: dict[Expr, int] = {TIME: 0}
        module = ir.Module()
        self._emit_rates(module)
        self._emit_clock(module)
        self._emit_outputs(module)
        self._emit_jumps(module)
        self._slots.emit_prepare(module)
        self._code = MachineCode(module)
        self.slot_count, self.clock_size = self._slots.size, len(self._clocked) * CLOCK_STRIDE
        self.addresses = tuple(self._code.address(name) for name in ("rates", "clock", "outputs", "jump", "prepare"))

    def _values(self, roots: Sequence[Expr], y: Array, slots: Array, of_time: Callable[[Expr], Value]) -> list[Value]:
        system, code = self._system, y.code

        def variable(name: str) -> Value:
            if name in self._cells:
                return y.of(self._element)[self._cells[name]]
            return slots.packs[len(system.slots) + LANES * system.abreast.index(name)]

        def given(part: Expr) -> Value:
            value = of_time(part) if "t" in part.symbols else self._slots.read(part, slots)
            return Value(code, code.cast(value, self._element))

        return emit_formulas(code, roots, frozenset((*system.states, *system.abreast)), variable, given)

    def _of_time(self, parts: Sequence[Expr], t: Value, slots: Array) -> list[Value]:
        return emit_formulas(
            t.code, parts, frozenset("t"), lambda _: t, lambda part: self._slots.read(part, slots).spread(t)
        )

    def _emit_rates(self, module: ir.Module) -> None:
        code = Code(module, "rates", [POINTER] * 4)
        cells, y, slots, out = code.arguments
        values = self._values(
            self._system.rates,
            y,
            slots,
            lambda part: cells[self._clocked.setdefault(part, len(self._clocked)) * CLOCK_STRIDE],
        )
        if not self._system.abreast:
            # The stepper reads whole packs, and reading one that was written in pieces stalls the processor.
            values = [code.pack(values[index : index + LANES]) for index in range(0, len(values), LANES)]
        for index, value in enumerate(values):
            out.packs[index * LANES] = value
        code.leave()

    def _emit_clock(self, module: ir.Module) -> None:
        code = Code(module, "clock", [POINTER] * 2)
        cells, slots = code.arguments
        for index, value in enumerate(self._of_time(list(self._clocked), cells.packs[0], slots)):
            cells.packs[index * CLOCK_STRIDE] = value
        code.leave()

    def _emit_outputs(self, module: ir.Module) -> None:
        code = Code(module, "outputs", [REAL, POINTER, POINTER, POINTER])
        t, y, slots, out = code.arguments
        for index, value in enumerate(
            self._values(self._system.outputs, y, slots, lambda part: self._of_time([part], t, slots)[0])
        ):
            out.of(self._element)[index * self._system.copies] = value
        code.leave()

    def _emit_jumps(self, module: ir.Module) -> None:
        code = Code(module, "jump", [WHOLE, REAL, POINTER, POINTER])
        which, t, y, slots = code.arguments
        for index, changes in enumerate(self._system.jumps):
            with code.when(which.equals(index)):
                values = self._values(list(changes.values()), y, slots, lambda part: self._of_time([part], t, slots)[0])
                for name, value in zip(changes, values, strict=True):
                    y.of(self._element)[self._cells[name]] = value
        code.leave()
