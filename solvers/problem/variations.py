"""One problem at many points, which differ in numbers that move none of its stops."""

from collections.abc import Container, Mapping

import numpy as np

from solvers.arrays import Flags, Floats
from solvers.caching import once
from solvers.language.expressions import Expr, walk
from solvers.language.model import Bounds
from solvers.language.strata.spreading import ON_ARRAYS
from solvers.language.strata.stratified import StratifiedModel
from solvers.problem.forcing import Forcing, Sinusoid, lag, wave_at
from solvers.problem.many_runs import Numbers
from solvers.problem.problem import Problem

_ROUNDING = 1e-12
_WAVE_PARTS = ("amplitude", "peak")


def moves_a_stop(problem: Problem, name: str) -> bool:
    moving = [*problem.model.written.timings, *(each.gap for each in problem.for_running.equations.time_switches)]
    return any(name in each.symbols for each in moving)


def can_differ(problem: Problem, name: str) -> bool:
    """Whether runs side by side can differ in this parameter: a single, constant one that moves no stop."""
    return name not in problem.forcings and problem.model.selected(name) == [name] and not moves_a_stop(problem, name)


def can_vary(problem: Problem, name: str) -> bool:
    """Also a single start value, a forced parameter's mean, and a sinusoid's `.amplitude` or `.peak`."""
    owner, _, part = name.partition(".")
    if (forcing := problem.forcings.get(owner)) is None:
        return (name in problem.model.parameters or name in problem.model.states) and can_differ(problem, name)
    has_slot = part in _WAVE_PARTS and isinstance(forcing, Sinusoid) if part else bool(forcing.mean)
    return has_slot and not moves_a_stop(problem, owner)


class Variations:
    """A forced parameter keeps its shape, about the point's mean. Names that the problem lacks are passed over."""

    def __init__(self, problem: Problem, values: Mapping[str, Floats], count: int) -> None:
        self.problem, self.values, self.count, model = problem, values, count, problem.model
        self.given_starts = {name: each for name, each in values.items() if name in model.states}
        self._columns = {
            name: each for name, each in values.items() if model.selected(name) and name not in self.given_starts
        }
        self.factors = {
            name: values[name] / forcing.mean
            for name, forcing in problem.forcings.items()
            if name in values and forcing.mean
        }
        self._waves = {
            name: [values.get(f"{name}.{part}", np.full(count, getattr(forcing, part))) for part in _WAVE_PARTS]
            for name, forcing in problem.forcings.items()
            if isinstance(forcing, Sinusoid) and any(f"{name}.{part}" in values for part in _WAVE_PARTS)
        }
        # Each member takes the number of the column that rules it, by the same precedence as it would take a value.
        ruling = {name: -1.0 for name, setting in problem.parameters.items() if not isinstance(setting, Forcing)}
        ruling |= {name: float(index) for index, name in enumerate(self._columns) if name not in problem.forcings}
        ruling = model.single_values(ruling) if isinstance(model, StratifiedModel) else ruling
        columns = list(self._columns.values())
        self.constants = {name: columns[int(index)] for name, index in ruling.items() if index >= 0}

    def only(self, chosen: Flags) -> "Variations":
        return Variations(self.problem, {name: each[chosen] for name, each in self.values.items()}, int(chosen.sum()))

    def _peak_in_run(self, name: str) -> Floats:
        return self._waves[name][1] - lag(self.problem.forcings[name].epoch, self.problem.start_date)

    def _factors_on(self, slots: Container[str]) -> dict[str, Floats]:
        scaled = ((slot, each) for name, each in self.factors.items() for slot in (name, f"{name}#slope"))
        return {slot: each for slot, each in scaled if slot in slots}

    @once
    def numbers(self) -> Numbers:
        slots = self.problem.for_running.equations.slots
        values = {name: each for name, each in self.constants.items() if name in slots}
        for name, (amplitude, _) in self._waves.items():
            values |= {f"{name}#amplitude": amplitude, f"{name}#peak": self._peak_in_run(name)}
        return Numbers(values, self._factors_on(slots))

    @once
    def _on_day_zero(self) -> dict[str, float | Floats]:
        found: dict[str, float | Floats] = {**self.problem.values_at_start, **self.constants}
        for name, (amplitude, _) in self._waves.items():
            wave = self.problem.forcings[name]
            found[name] = wave_at(-self._peak_in_run(name), wave.mean, amplitude, wave.period or 1.0)
        return found | {name: found[name] * each for name, each in self.factors.items()}

    def value_of(self, expanded: Expr, states: dict[str, Floats] | None = None) -> Floats:
        """NaN where any part of the formula is undefined."""
        values, known = self._on_day_zero | states if states else self._on_day_zero, dict[Expr, float | Floats]()
        is_defined = np.ones(self.count, bool)
        with np.errstate(all="ignore"):
            for part in walk([expanded]):
                if part.args:
                    known[part] = np.asarray(ON_ARRAYS[part.op](*(known[arg] for arg in part.args)), float)
                    is_defined &= np.isfinite(known[part])
                else:
                    known[part] = values[part.name] if part.name else part.value
        return np.where(is_defined, known[expanded], np.nan)

    @once
    def starts(self) -> Floats:
        """[point, state], as `Problem.start`: before any settling. NaN where that would refuse."""
        model, initial = self.problem.model, self.problem.initial
        starts = np.zeros((self.count, len(model.integrated)))
        if isinstance(model, StratifiedModel):
            starts[:, : len(model.states)] = model.start_values(self._on_day_zero, initial)
        columns_within: dict[Bounds, list[int]] = {}
        for index, (name, state) in enumerate(model.states.items()):
            if name in self.given_starts:
                starts[:, index] = self.given_starts[name]
            elif not isinstance(model, StratifiedModel):
                starts[:, index] = initial[name] if name in initial else self.value_of(model.expanded(state.start))
            columns_within.setdefault(state.bounds, []).append(index)
        for bounds, columns in columns_within.items():
            starts[:, columns] = np.where(bounds.admits_each(starts[:, columns]), starts[:, columns], np.nan)
        return starts

    def _holds(self, condition: Expr) -> Flags:
        model = self.problem.model
        states = dict(zip(model.integrated, self.starts.T, strict=True))
        if isinstance(model, StratifiedModel):
            truths = model.numbers(self._on_day_zero | states).of(condition) > 0
            return np.asarray(truths.all(axis=tuple(range(-len(model.sets), 0))))
        return self.value_of(model.expanded(condition), states) > 0

    def _reached(self, name: str) -> list[Floats]:
        """The values of a parameter that its bounds must admit."""
        if name not in self.factors and name not in self._waves:
            return [self._columns[name]]
        forcing, factor = self.problem.forcings[name], self.factors.get(name, np.ones(self.count))
        swings = [1 + sign * self._waves[name][0] for sign in (-1, 1)] if name in self._waves else []
        extremes = [forcing.mean * swing for swing in swings] or list(forcing.extremes)
        return [extreme * margin * factor for extreme in extremes for margin in (1 - _ROUNDING, 1 + _ROUNDING)]

    def accepted(self) -> Flags:
        """The points that no bound and no check of the model refuses."""
        model, fine = self.problem.model, np.asarray(np.isfinite(self.starts).all(axis=1))
        for name in {*self._columns, *self._waves}:
            fine &= model.parameter(name).bounds.admits_each(np.array(self._reached(name))).all(axis=0)
        for check in model.written.checks:
            if check.refuse:
                fine &= self._holds(check.condition)
        return fine
