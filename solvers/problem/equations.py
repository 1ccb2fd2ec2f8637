"""Writes a model's formulas out in full for one pattern of forcing and actions.

Numbers stay in slots, so a new value never needs new machine code; only a new pattern does.
"""

from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property, lru_cache

from solvers.compiler.system import System
from solvers.language.expressions import ONE, TIME, Expr, apply, substitute, symbol
from solvers.language.model import Flow, Model
from solvers.problem.actions import Verb


class Shape(Enum):
    """How a forced parameter moves between stops, and the slots this needs beside the parameter's own."""

    WAVE = ("amplitude", "speed", "peak")
    RAMP = ("slope", "since")


ACTION_SLOTS = ("size", "fading", "since")
LAST_SWITCH = "last#switch"  # nothing reads it: setting it makes the solver stop


@dataclass(frozen=True, eq=False)
class Equations:
    model: Model
    shapes: tuple[tuple[str, Shape], ...]
    verbs: tuple[tuple[Verb, tuple[str, ...]], ...]

    @cached_property
    def slots(self) -> dict[str, int]:
        model = self.model
        names = [LAST_SWITCH] if (model.switching_times) else []
        names += [*model.parameters, *(model.seasons.names if model.seasons else ())]
        names += [f"{name}#{part}" for name, shape in self.shapes for part in shape.value]
        names += [f"{index}#{part}" for index in range(len(self.verbs)) for part in ACTION_SLOTS]
        return {name: index for index, name in enumerate(names)}

    def _strength(self, index: int) -> Expr:
        size, fading, since = (symbol(f"{index}#{part}") for part in ACTION_SLOTS)
        return size * apply("exp", fading * (since - TIME))

    @cached_property
    def parameter_formulas(self) -> dict[str, Expr]:
        """Each parameter that moves between stops, with the actions that reduce it."""
        formulas = {}
        for name, shape in self.shapes:
            parts = [symbol(f"{name}#{part}") for part in shape.value]
            if shape is Shape.WAVE:
                formulas[name] = symbol(name) * (ONE + parts[0] * apply("cos", parts[1] * (TIME - parts[2])))
            else:
                formulas[name] = symbol(name) + parts[0] * (TIME - parts[1])
        for index, (verb, targets) in enumerate(self.verbs):
            for name in targets if verb is Verb.REDUCE else ():
                formulas[name] = formulas.get(name, symbol(name)) * (ONE - self._strength(index))
        return formulas

    def written_out(self, formulas: list[Expr] | tuple[Expr, ...]) -> tuple[Expr, ...]:
        return substitute(self.model.expand(formulas), self.parameter_formulas)

    @cached_property
    def flows(self) -> tuple[Flow, ...]:
        """The model's flows, then the deaths that actions add."""
        rates = self.written_out([flow.rate for flow in self.model.flows])
        deaths = [
            Flow(name, None, self._strength(index) * symbol(name), "", False, "")
            for index, (verb, targets) in enumerate(self.verbs)
            if verb is Verb.KILL
            for name in targets
        ]
        return (*(replace(flow, rate=rate) for flow, rate in zip(self.model.flows, rates, strict=True)), *deaths)

    def _action_jump(self, index: int) -> dict[str, Expr]:
        verb, targets = self.verbs[index]
        size = symbol(f"{index}#size")
        if verb is Verb.CULL:
            return {name: symbol(name) * (ONE - size) for name in targets}
        if verb is Verb.ADD:
            return {name: symbol(name) + size for name in targets}
        if verb is Verb.MOVE:
            source, target = targets
            moved = apply("min", size, symbol(source))
            return {source: symbol(source) - moved, target: symbol(target) + moved}
        return {}

    @cached_property
    def system(self) -> System:
        """Its jumps are the model's pulses, then one for each action."""
        model = self.model
        totals = [output.formula for output in model.outputs.values() if output.cumulative]
        pulses = [dict(zip(p.changes, self.written_out(list(p.changes.values())), strict=True)) for p in model.pulses]
        signed = [name for name in model.integrated if name not in model.states or model.states[name].bounds.low < 0]
        return System(
            states=model.integrated,
            slots=tuple(self.slots),
            rates=model.net_rates(self.flows) + self.written_out(totals),
            jumps=(*pulses, *map(self._action_jump, range(len(self.verbs)))),
            outputs=self.written_out([output.formula for output in model.outputs.values() if not output.cumulative]),
            signed=frozenset(signed) - set(model.roles.get("infections", ())),
        )

    @cached_property
    def noise(self) -> dict[str, Expr]:
        """For each state with noise, the g of dX = g X dB."""
        return dict(zip(self.model.noise, self.written_out(list(self.model.noise.values())), strict=True))


@lru_cache(maxsize=32)
def equations_for(
    model: Model, shapes: tuple[tuple[str, Shape], ...], verbs: tuple[tuple[Verb, tuple[str, ...]], ...]
) -> Equations:
    return Equations(model, shapes, verbs)
