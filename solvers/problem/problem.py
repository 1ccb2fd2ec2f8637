"""A model with its numbers: everything the integrator needs, as arrays."""

import datetime
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solvers import limits
from solvers.arrays import Floats, Integers
from solvers.caching import once
from solvers.compiler.slots import slot_cells
from solvers.errors import InputError
from solvers.integration.moments import with_switch_moments
from solvers.integration.schedule import Schedule
from solvers.language.expressions import Expr, evaluate
from solvers.language.loops import POSITION, Loop
from solvers.language.model import POSITIVE, Bounds, Model, Pulse
from solvers.language.strata.stratified import StratifiedModel
from solvers.problem.actions import Action
from solvers.problem.equations import Acting, Equations, Shape, equations_for, weight_slot
from solvers.problem.forcing import Forcing, Setting, Sinusoid, Table, lag, values_on
from solvers.problem.rules import Rule
from solvers.wording import phrase, tr


def _in_force(times: Floats, first: float, last: float) -> tuple[slice, Floats]:
    """The changes that matter from `first` to `last`, with the one already in force moved up to `first`."""
    chosen = slice(
        max(int(times.searchsorted(first, "right")) - 1, 0), int(times.searchsorted(last + 1e-13 * abs(last), "right"))
    )
    return chosen, times[chosen].clip(first, last)


@dataclass(frozen=True, eq=False)
class Problem:
    model: Model
    parameters: Mapping[str, Setting] = field(default_factory=dict)  # where they differ from the model's
    initial: Mapping[str, float] = field(default_factory=dict)
    actions: tuple[Action, ...] = ()
    start_date: datetime.date | None = None
    looped: bool = False  # whether its equations loop over a set: they then serve only to run it
    rules: tuple[Rule, ...] = ()  # only for many runs, whose system then has further states

    @once
    def for_running(self) -> "Problem":
        """The same problem, in the form whose machine code is quickest to make and to run."""
        is_large = isinstance(self.model, StratifiedModel) and self.model.looped is not self.model
        return replace(self, looped=True) if is_large and not self.looped else self

    def with_parameters(self, changes: Mapping[str, Setting]) -> "Problem":
        return replace(self, parameters={**self.parameters, **changes})

    @once
    def forcings(self) -> dict[str, Forcing]:
        return {name: setting for name, setting in self.parameters.items() if isinstance(setting, Forcing)}

    @once
    def _rule_of(self) -> dict[int, int]:
        """By action."""
        return {action: index for index, rule in enumerate(self.rules) for action in rule.actions}

    @once
    def equations(self) -> Equations:
        shapes = tuple(
            (name, Shape.WAVE if isinstance(forcing, Sinusoid) else Shape.RAMP)
            for name, forcing in sorted(self.forcings.items())
            if isinstance(forcing, Sinusoid) or forcing.linear
        )
        model = self.model.looped if self.looped and isinstance(self.model, StratifiedModel) else self.model
        verbs = []
        for index, action in enumerate(self.actions):
            targets = [model.loop.homes[name][0] for name in action.targets] if model.loop else action.targets
            verbs.append(
                Acting(action.verb, tuple(dict.fromkeys(targets)), bool(action.weights), self._rule_of.get(index))
            )
        return equations_for(model, shapes, tuple(verbs))

    @once
    def _means(self) -> dict[str, float]:
        constants = {name: value for name, value in self.parameters.items() if not isinstance(value, Forcing)}
        if isinstance(self.model, StratifiedModel):
            constants = self.model.single_values(constants)
        return {**self.model.defaults, **constants, **{name: forcing.mean for name, forcing in self.forcings.items()}}

    @once
    def steady_values(self) -> dict[str, float]:
        """The parameters that no forcing or action ever changes."""
        varying = {name for name, forcing in self.forcings.items() if not forcing.constant}
        varying.update(name for action in self.actions for name in action.targets)
        return {name: value for name, value in self._means.items() if name not in varying}

    def values_on(self, day: float, needed: frozenset[str]) -> Mapping[str, float]:
        """Every parameter's value; for a forced one among the `needed`, its value on that day."""
        forced = needed & self.forcings.keys()
        if not forced:
            return self._means
        return self._means | {
            name: float(values_on(self.forcings[name], np.array([day]), self.start_date)[0]) for name in forced
        }

    def value_of(self, expanded: Expr, day: float = 0.0) -> float:
        return evaluate(expanded, self.values_on(day, expanded.symbols))

    @once
    def slots(self) -> Floats:
        values = dict(self._means)
        for name, forcing in self.forcings.items():
            if isinstance(forcing, Sinusoid):
                values[f"{name}#amplitude"], values[f"{name}#speed"] = forcing.amplitude, 2 * math.pi / forcing.period
                values[f"{name}#peak"] = forcing.peak - lag(forcing.epoch, self.start_date)
        for index, action in enumerate(self.actions):
            values[f"{index}#size"] = 0.0 if action.verb.lasts else action.size
            for target, weight in zip(action.targets, action.weights, strict=False):
                values[weight_slot(index, target)] = weight
        for index, rule in enumerate(self.rules):
            values |= rule.settings(index)
            for each in rule.actions:
                action = self.actions[each]
                values |= {f"{each}#size": action.size, f"{each}#fading": math.log(2) / action.half_life}
        if self.equations.loop:
            return self._looped_slots(values, self.equations.loop)
        return np.array([values.get(name, 0.0) for name in self.equations.slots], float)

    def _looped_slots(self, values: Mapping[str, float], loop: Loop) -> Floats:
        cells = self.equations.slots
        slots = np.zeros(slot_cells(self.equations.slot_names, loop)[1])
        slots[cells[POSITION.name] :][: loop.count] = np.arange(loop.count)
        for name, value in values.items():
            home, position = loop.homes.get(name, (name, 0))
            if home in cells:
                slots[cells[home] + position] = value
        for index, action in enumerate(self.actions):
            for target, weight in zip(action.targets, action.weights, strict=False):
                home, position = loop.homes[target]
                slots[cells[weight_slot(index, home)] + position] = weight
        return slots

    @once
    def values_at_start(self) -> Mapping[str, float]:
        return self.values_on(0.0, frozenset(self.forcings))

    @once
    def start(self) -> Floats:
        """The start values as the model and the user give them, before any settling into the seasons."""
        model, values = self.model, np.zeros(len(self.model.integrated))
        if isinstance(model, StratifiedModel):
            values[: len(model.states)] = model.start_values(self.values_at_start, self.initial)
        else:
            for index, state in enumerate(model.states.values()):
                given = self.initial.get(state.name)
                values[index] = self.value_of(model.expanded(state.start)) if given is None else given
        for state, value in zip(model.states.values(), values.tolist(), strict=False):
            if not state.bounds.admits(value):
                state.bounds.require(value, tr("The start value of {title}", title=state.title))
        return values

    def _holds(self, condition: Expr) -> bool:
        model, values = self.model, self.values_at_start
        formula = model.written.expanded(condition)
        if not formula.symbols.isdisjoint(model.written.states):
            values = {**values, **dict(zip(model.integrated, self.start.tolist(), strict=True))}
        if isinstance(model, StratifiedModel):
            return bool(np.all(model.numbers(values).of(condition) > 0))
        return evaluate(formula, values) > 0

    def failed_checks(self) -> list[str]:
        """The model's own warnings about these numbers. A check that refuses raises instead."""
        failed = []
        for check in self.model.written.checks:
            if not self._holds(check.condition):
                if check.refuse:
                    raise InputError(tr(check.message))
                failed.append(check.message)
        return failed

    def _cycle_starts(self, every: Expr, origin: float, last: float, what: str) -> Floats:
        """From `origin` to `last`. An interval that changes over time is read at the start of each cycle."""
        interval = self.value_of(every, origin)
        POSITIVE.require(interval, what)
        advice = phrase("Use a longer interval or a shorter run.")
        limits.require_at_most((last - origin) / interval, limits.STOPS, "pulses or seasons", advice)
        if every.symbols.isdisjoint(self.forcings):
            return origin + interval * np.arange(max(math.floor((last - origin) / interval + 1e-9) + 1, 0), dtype=float)
        starts = []
        while origin <= last:
            starts.append(origin)
            limits.require_at_most(len(starts), limits.STOPS // 20, "pulses or seasons", advice)
            origin += self.value_of(every, origin)
        return np.array(starts)

    def pulse_days(self, pulse: Pulse, last: float) -> Floats:
        if pulse.when:
            return np.zeros(0)
        first = self.value_of(self.model.expanded(pulse.first))
        if pulse.every is None:
            return np.array([first] if first <= last else [], float)
        return self._cycle_starts(self.model.expanded(pulse.every), first, last, tr("The interval between pulses"))

    def season_changes(self, first: float, last: float) -> tuple[Floats, Integers]:
        """When each of the model's own seasons begins, from before `first`, and which season it is."""
        seasons = self.model.seasons
        if seasons is None:
            return np.zeros(0), np.zeros(0, np.int64)
        period, starts = self.model.expanded(seasons.period), [self.model.expanded(start) for start in seasons.starts]
        length = self.value_of(period)
        POSITIVE.require(length, tr("The period of the seasons"))
        later = self._cycle_starts(period, 0.0, last + 2 * length, tr("The period of the seasons"))
        cycles = np.concatenate([np.arange(min(math.floor(first / length), 0) - 1, 0) * length, later])
        steady = all(start.symbols.isdisjoint(self.forcings) for start in starts)
        offsets = np.array([[self.value_of(start, day) for start in starts] for day in ([0.0] if steady else cycles)])
        if not np.all(np.diff(offsets) >= 0):
            raise InputError(tr("The seasons must be listed in the order in which they begin."))
        Bounds().require(float(offsets.min()), tr("The start of a season"))
        # A season of no length may begin a rounding error after its successor: keep the order.
        days = np.minimum.accumulate((cycles[:, None] + offsets).ravel()[::-1])[::-1]
        return days, np.tile(np.arange(len(starts)), len(cycles))

    def _slot_changes(self, first: float, last: float) -> Iterator[tuple[Floats, dict[str, Floats]]]:
        """For each source of change, its days and the values that its slots take on them."""
        if self.model.seasons:
            days, which = self.season_changes(first, last)
            yield days, {name: (which == index).astype(float) for index, name in enumerate(self.model.seasons.names)}
        for name, table in self.forcings.items():
            if isinstance(table, Table):
                shift = lag(table.epoch, self.start_date)
                days, values = table.knots(first + shift, last + shift)
                ramps = {
                    f"{name}#slope": np.append(np.diff(values) / np.diff(days), 0.0),
                    f"{name}#since": days - shift,
                }
                yield days - shift, {name: values} | (ramps if table.linear else {})
        for index, action in enumerate(self.actions):
            if action.verb.lasts:
                begins = action.timing.until(last)
                ends = begins + action.duration
                ends = ends[ends < np.append(begins[1:], math.inf)]
                order = np.argsort(np.concatenate([begins, ends]), kind="stable")
                days, active = np.concatenate([begins, ends])[order], (order < len(begins)).astype(float)
                fading = active * math.log(2) / action.half_life
                yield days, {f"{index}#size": active * action.size, f"{index}#fading": fading, f"{index}#since": days}

    def _jump_days(self, last: float) -> list[tuple[int, Floats]]:
        """By jump, in the order in which they act on one day: a rule looks before anything is done."""
        jumps = [self.pulse_days(pulse, last) for pulse in self.equations.model.pulses]
        for index, action in enumerate(self.actions):
            if action.verb.lasts:
                jumps.append(np.zeros(0))
            elif index in self._rule_of:
                days = self.rules[self._rule_of[index]].days
                jumps.append(days[days <= last])
            else:
                jumps.append(action.timing.until(last))
        watching = [days for rule in self.rules for days in rule.jump_days(self.actions[rule.actions[0]].verb.lasts)]
        watching += [rule.weeks for rule in self.rules[:1]]
        return [*enumerate((days[days <= last] for days in watching), len(jumps)), *enumerate(jumps)]

    def schedule(self, first: float, last: float, after_jumps: bool = False) -> Schedule:
        """The stops from `first` to `last`. With `after_jumps`, those that fall on `first` have already acted."""
        parts = []
        for days, changes in self._slot_changes(first, last):
            chosen, times = _in_force(days, first, last)
            parts += [
                Schedule.of_slot(self.equations.slots[name], times, values[chosen]) for name, values in changes.items()
            ]
        for index, days in self._jump_days(last):
            due = days[days > first + 1e-13 * abs(first)] if after_jumps else days[days >= first]
            parts.append(Schedule.of_jump(index, due))
        schedule, equations = Schedule.merged(parts, first, last), self.equations
        if not equations.time_switches:
            return schedule
        level_slots = [equations.slots[switch.name] for switch in equations.time_switches]
        return with_switch_moments(schedule, equations.time_watch, self.slots, level_slots, first, last)
