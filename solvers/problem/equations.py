"""Writes a model's formulas out in full for one pattern of forcing and actions.

Numbers stay in slots, so a new value never needs new machine code; only a new pattern does.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from solvers import limits
from solvers.caching import derived
from solvers.compiler.slots import slot_cells
from solvers.compiler.system import System, Trigger
from solvers.errors import TooLarge
from solvers.language.expressions import ONE, TIME, ZERO, Expr, apply, substitute, symbol
from solvers.language.loops import POSITION, Loop
from solvers.language.model import Flow, Model
from solvers.language.strata.stratified import StratifiedModel
from solvers.language.switches import Locking, Switch
from solvers.problem import rules
from solvers.problem.actions import Verb
from solvers.wording import tr


class Shape(Enum):
    """How a forced parameter moves between stops, and the slots this needs beside the parameter's own."""

    WAVE = ("amplitude", "speed", "peak")
    RAMP = ("slope", "since")


ACTION_SLOTS = ("size", "fading", "since")


class Acting(NamedTuple):
    """What the formulas need to know of an action."""

    verb: Verb
    targets: tuple[str, ...]
    weighted: bool = False
    rule: int | None = None  # the one that sets it off


def weight_slot(index: int, target: str) -> str:
    return f"{index}#on {target}"


@dataclass(frozen=True, eq=False)
class Equations:
    model: Model
    shapes: tuple[tuple[str, Shape], ...]
    verbs: tuple[Acting, ...]

    @cached_property
    def _weight_slots(self) -> dict[str, str]:
        """Each with the state or parameter that it is for."""
        weighted = [(index, acting.targets) for index, acting in enumerate(self.verbs) if acting.weighted]
        return {weight_slot(index, target): target for index, targets in weighted for target in targets}

    @cached_property
    def _rule_count(self) -> int:
        return len({acting.rule for acting in self.verbs} - {None})

    @cached_property
    def memory(self) -> tuple[str, ...]:
        """The states of its rules, which follow the model's own."""
        return rules.memory_of(self._rule_count)

    @cached_property
    def loop(self) -> Loop | None:
        loop = self.model.loop
        if loop is None:
            return None
        wide = loop.wide | {slot for slot, of in self._weight_slots.items() if of in loop.wide}
        size, more = sum(len(loop.places[name]) for name in self.model.integrated), len(self.memory)
        places = {
            name: place if place.start < size else range(place.start + more, place.stop + more, place.step)
            for name, place in loop.places.items()
        }
        places |= {name: range(column, column + 1) for column, name in enumerate(self.memory, size)}
        return replace(loop, wide=wide, places=places)

    @cached_property
    def slot_names(self) -> tuple[str, ...]:
        model = self.model
        names = [*model.single_parameters, *(model.seasons.names if model.seasons else ())]
        names += [f"{name}#{part}" for name, shape in self.shapes for part in shape.value]
        names += [f"{index}#{part}" for index in range(len(self.verbs)) for part in ACTION_SLOTS]
        names += [
            *self._weight_slots,
            *rules.slots_of(self._rule_count),
            *(switch.name for switch in self.time_switches),
        ]
        return (*names, POSITION.name) if self.loop else tuple(names)

    @cached_property
    def slots(self) -> dict[str, int]:
        """The first cell of each."""
        return slot_cells(self.slot_names, self.loop)[0]

    def _size(self, index: int, target: str) -> Expr:
        size, acting = symbol(f"{index}#size"), self.verbs[index]
        if acting.rule is not None:
            size *= rules.in_force(acting.rule) if acting.verb.lasts else rules.round_falls(acting.rule)
        return size * symbol(weight_slot(index, target)) if acting.weighted else size

    def _strength(self, index: int, target: str) -> Expr:
        fading, rule = symbol(f"{index}#fading"), self.verbs[index].rule
        since = symbol(f"{index}#since" if rule is None else rules.own_name(rule, "latest"))
        return self._size(index, target) * apply("exp", fading * (since - TIME))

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
        for index, (verb, targets, *_) in enumerate(self.verbs):
            for name in targets if verb is Verb.REDUCE else ():
                formulas[name] = formulas.get(name, symbol(name)) * (ONE - self._strength(index, name))
        return formulas

    def written_out(self, formulas: list[Expr] | tuple[Expr, ...]) -> tuple[Expr, ...]:
        return substitute(self.model.expand(formulas), self.parameter_formulas)

    @cached_property
    def plain_flows(self) -> tuple[Flow, ...]:
        """The model's flows, then the deaths that actions add."""
        if isinstance(self.model, StratifiedModel):
            require_few_states(self.model)
        rates = self.written_out([flow.rate for flow in self.model.flows])
        deaths = [
            Flow(name, None, self._strength(index, name) * symbol(name), "", False, "")
            for index, (verb, targets, *_) in enumerate(self.verbs)
            if verb is Verb.KILL
            for name in targets
        ]
        return (*(replace(flow, rate=rate) for flow, rate in zip(self.model.flows, rates, strict=True)), *deaths)

    @cached_property
    def _timed(self) -> "_Timed":
        model = self.model
        not_time_alone = frozenset((*model.states, *self.memory, *(self.loop.wide if self.loop else ())))

        def moves(parts: Sequence[Expr]) -> bool:
            names = frozenset().union(*(part.symbols for part in parts))
            return "t" in names and names.isdisjoint(not_time_alone)

        locking = Locking("moment", moves)
        rates = locking.locked([flow.rate for flow in self.plain_flows])
        totals = [output.formula for output in model.outputs.values() if output.cumulative]
        conditions = [pulse.when for pulse in model.pulses if pulse.when]
        locked = [locking.locked(self.written_out(each)) for each in (totals, conditions, list(model.noise.values()))]
        flows = tuple(replace(flow, rate=rate) for flow, rate in zip(self.plain_flows, rates, strict=True))
        return _Timed(flows, locked[0], locked[1], locked[2], locking.switches)

    @property
    def flows(self) -> tuple[Flow, ...]:
        """As `plain_flows`, with a slot in place of each switch that depends on time alone."""
        return self._timed.flows

    @property
    def time_switches(self) -> tuple[Switch, ...]:
        return self._timed.switches

    @cached_property
    def time_watch(self) -> System:
        """A system of nothing but those switches, from which a schedule learns when they change."""
        return System((), self.slot_names, (), loop=self.loop, watched=self.time_switches)

    def _intake(self, name: str) -> Expr:
        intake = self.model.states[name].intake
        return self.written_out([intake])[0] if intake else ONE

    def _action_jump(self, index: int) -> dict[str, Expr]:
        verb, targets, *_ = self.verbs[index]
        if verb is Verb.CULL:
            return {name: symbol(name) * (ONE - self._size(index, name)) for name in targets}
        if verb is Verb.ADD:
            return {name: symbol(name) + self._size(index, name) * self._intake(name) for name in targets}
        changes: dict[str, Expr] = {}
        if verb is Verb.MOVE:
            half = len(targets) // 2
            for source, target in zip(targets[:half], targets[half:], strict=True):
                moved = apply("min", self._size(index, source), symbol(source))
                changes |= {source: symbol(source) - moved, target: symbol(target) + moved}
        return changes

    @cached_property
    def system(self) -> System:
        """Its jumps are the model's pulses, then one for each action, then those of its rules."""
        model, timed = self.model, self._timed
        pulses = [dict(zip(p.changes, self.written_out(list(p.changes.values())), strict=True)) for p in model.pulses]
        conditional = [(index, pulse) for index, pulse in enumerate(model.pulses) if pulse.when]
        signed = [name for name in model.integrated if name not in model.states or model.states[name].bounds.low < 0]
        outputs = {name: output.formula for name, output in model.outputs.items() if not output.cumulative}
        return System(
            states=(*model.integrated, *self.memory),
            slots=self.slot_names,
            rates=model.net_rates(timed.flows) + timed.totals + (ZERO,) * len(self.memory),
            jumps=(
                *pulses,
                *map(self._action_jump, range(len(self.verbs))),
                *rules.jumps_of(self._rule_count, model.notifiable or ""),
            ),
            outputs=self.written_out(list(outputs.values())),
            signed=frozenset((*signed, *self.memory)) - set(model.roles.get("infections", ())),
            triggers=tuple(
                Trigger(condition, index, pulse.at_start)
                for condition, (index, pulse) in zip(timed.conditions, conditional, strict=True)
            ),
            loop=self.loop,
            output_names=tuple(outputs),
        )

    @cached_property
    def noise(self) -> dict[str, Expr]:
        """For each state with noise, the g of dX = g X dB."""
        return dict(zip(self.model.noise, self._timed.noise, strict=True))


class _Timed(NamedTuple):
    flows: tuple[Flow, ...]
    totals: tuple[Expr, ...]
    conditions: tuple[Expr, ...]
    noise: tuple[Expr, ...]
    switches: tuple[Switch, ...]


def require_few_states(model: Model) -> None:
    if len(model.states) > limits.WRITTEN_OUT_STATES:
        raise TooLarge(
            tr(
                "This analysis can take up to {limit:,} states, and the model has {count:,}. Runs and comparisons still work. For this, use fewer zones or members.",
                limit=limits.WRITTEN_OUT_STATES,
                count=len(model.states),
            )
        )


@derived(maxsize=32)
def equations_for(model: Model, shapes: tuple[tuple[str, Shape], ...], verbs: tuple[Acting, ...]) -> Equations:
    return Equations(model, shapes, verbs)
