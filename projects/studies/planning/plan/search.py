"""The search for a plan: which settings may move, what counts as meeting the goal, and the order of trying."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from projects.campaigns.outcomes import ESTABLISHED_SHARE, Outcome, outcome_of, roughly, rounds_of
from projects.campaigns.uncertainty import SharedDraws, drawn_scenario
from projects.futures.towns import LOT, outcomes_together
from projects.options import Span
from projects.scenarios.knobs import intervention_keys, knob, knob_names, with_values
from projects.scenarios.scenario import Scenario
from solvers.analysis.grid_search import Cell, explore, neighbours
from solvers.analysis.threshold import Threshold
from solvers.arrays import Floats
from solvers.compiler.emit import LANES
from solvers.errors import ComputationError, InputError
from solvers.progress import Progress, in_chunks, map_in_order

_LEVELS = 30
# Scores. A plan that meets the goal scores below both.
_OUT_OF_BOUNDS = 1e9
_MISSES_GOAL = 1e3
_GUIDES = 4
_CHECKS = 40


@dataclass(frozen=True)
class Goal:
    kind: str  # wolbachia, r0, cases or budget
    limit: float = math.inf  # the cap on notified cases, or the budget
    certainty: float = 0.9
    shortest_interval: float = 0.0
    weekly_mosquitoes: float = math.inf


@dataclass(frozen=True)
class Trial:
    """`margin` is above zero exactly when the goal is met, and grows with the room to spare."""

    cost: float
    infections: float
    notified: float
    margin: float


def default_levers(scenario: Scenario, inherited: int = 0) -> list[str]:
    """The timing, interval, rounds and size of each intervention that an office chooses."""
    known = set(knob_names(scenario))
    levers = []
    for key, item in list(zip(intervention_keys(scenario), scenario.interventions, strict=True))[inherited:]:
        size = {"release": "size", "male_release": "males"}.get(item.kind, "coverage")
        parts = (
            ("trigger" if item.trigger else "first", "every", "rounds", size) if item.kind != "imported_cases" else ()
        )
        levers += [f"{key}.{part}" for part in parts if f"{key}.{part}" in known]
    return levers


def levels_of(scenario: Scenario, span: Span) -> Floats:
    """The values to try: evenly spaced if a count is given, and otherwise numbers that an office would write down."""
    lever = knob(scenario, span.name)
    part = span.name.partition(".")[2]
    low, high = lever.ends(span)
    in_days = part in ("first", "every", "delay", "duration", "half_life")
    if span.count:
        levels = np.linspace(low, high, span.count)
    elif lever.whole or in_days:
        levels = np.linspace(math.ceil(low), max(math.floor(high), math.ceil(low)), 2 * _LEVELS).round()
    else:
        levels = np.geomspace(low, high, _LEVELS) if low > 0 and high > 1 else np.linspace(low, high, 20)
        levels = np.array([float(f"{level:.2g}") for level in levels])
    return np.unique((levels.round() if lever.whole else levels).clip(low, high))


def without(scenario: Scenario, levers: tuple[str, ...]) -> Scenario:
    """The scenario less the interventions that the levers move."""
    moved = {name.partition(".")[0] for name in levers}
    kept = [
        item for key, item in zip(intervention_keys(scenario), scenario.interventions, strict=True) if key not in moved
    ]
    return replace(scenario, interventions=tuple(kept))


def is_within_limits(plan: Scenario, goal: Goal) -> bool:
    """Whether it keeps to the office's limits, and fits in the run."""
    rounds = rounds_of(plan, {})
    released: list[tuple[float, float]] = []
    for item, days in zip(plan.interventions, rounds, strict=True):
        if (item.every or math.inf) < goal.shortest_interval and item.rounds != 1:
            return False
        if not item.trigger and len(days) < (item.rounds or 1):
            return False
        when = [index * (item.every or 0.0) for index in range(item.rounds or 1)] if item.trigger else days.tolist()
        released += [(day, (item.females + item.males) * item.coverage) for day in when]
    if released and math.isfinite(goal.weekly_mosquitoes):
        days, counts = np.array(sorted(released)).T
        totals = np.append(0, counts.cumsum())
        if (totals[days.searchsorted(days + 7 - 1e-9)] - totals[:-1]).max() > goal.weekly_mosquitoes:
            return False
    return True


def _hopeful(scores: dict[Cell, float]) -> list[Cell]:
    """Those that met the goal when scored, the best first."""
    return sorted((cell for cell in scores if scores[cell] < _MISSES_GOAL), key=scores.__getitem__)


class PlanSearch:
    def __init__(
        self, scenario: Scenario, spans: tuple[Span, ...], goal: Goal, draws: int, seed: int, progress: Progress
    ) -> None:
        self.scenario = scenario
        self.goal = goal
        self.seed = seed
        self.progress = progress
        self._inner = progress.silent()
        self.names = tuple(span.name for span in spans)
        self.levels = [levels_of(scenario, span) for span in spans]
        self.shape = [len(levels) for levels in self.levels]
        self.central: dict[Cell, Trial] = {}
        self.verdicts: dict[Cell, bool] = {}
        self._draws = SharedDraws([scenario], draws, seed) if draws and goal.kind != "budget" else None
        self._drawn = self._draws.values_for(scenario) if self._draws else {}
        self._hardest_first = list(range(draws))
        self._work = 0

    def plan(self, cell: Cell) -> Scenario | None:
        """None if it breaks one of the office's limits, or does not fit in the run."""
        try:
            plan = with_values(
                self.scenario,
                {name: levels[index] for name, levels, index in zip(self.names, self.levels, cell, strict=True)},
            )
        except InputError:
            return None
        return plan if is_within_limits(plan, self.goal) else None

    def _margin(self, plan: Scenario, outcome: Outcome) -> float:
        goal = self.goal
        if goal.kind == "r0":
            return -Threshold(plan.problem, plan.days, self._inner).growth_rate
        if goal.kind == "wolbachia":
            # The time that Wolbachia spends common says how near a failure came, and how easy a success was.
            held = float(outcome.share.mean())
            return 1e-9 + held if math.isfinite(outcome.established) else min(held - ESTABLISHED_SHARE, -1e-9)
        used = outcome.cost if goal.kind == "budget" else outcome.notified
        return (goal.limit - used) / max(goal.limit, 1e-9) + 1e-15

    def _values_for(self, plan: Scenario) -> dict[str, Floats]:
        if self._draws is None or self._drawn.keys().isdisjoint(self.names):
            return self._drawn
        return self._draws.values_for(plan)

    def trial(self, plan: Scenario, draw: int | None = None, outcome: Outcome | None = None) -> Trial:
        self._inner.check()
        self._work += 1
        self.progress.fraction_cell.value = self._work / (self._work + 1500)  # how much is left cannot be known
        if draw is not None and outcome is None:
            plan = drawn_scenario(plan, self._values_for(plan), draw)
        try:
            outcome = outcome or outcome_of(plan, self._inner)
            return Trial(outcome.cost, outcome.infections, outcome.notified, self._margin(plan, outcome))
        except ComputationError:
            return Trial(math.nan, math.nan, math.nan, -1e5)

    def _trials_in(self, plan: Scenario, draws: list[int]) -> Iterator[Trial]:
        for lot in in_chunks(draws, LOT):
            found: list[Outcome | None] = [None] * len(lot)
            if self.goal.kind != "r0":  # which needs each draw as a scenario
                values = {name: each[lot] for name, each in self._values_for(plan).items()}
                found = outcomes_together(roughly(plan), values, len(lot), self._inner)
            pairs = zip(lot, found, strict=True)
            yield from map_in_order(lambda pair: self.trial(plan, *pair), pairs, 1 if all(found) else None)

    def margins(self, plan: Scenario) -> Floats:
        """In each draw; with no uncertainty, the one margin."""
        trials = self._trials_in(plan, list(range(self._draws.count))) if self._draws else [self.trial(plan)]
        return np.array([trial.margin for trial in trials])

    def _failures_allowed(self) -> int:
        return math.floor((1 - self.goal.certainty) * len(self._hardest_first) + 1e-9)

    def meets(self, plan: Scenario) -> bool:
        """With the values as entered, and in enough of the draws. The hardest go first, so a failure shows early."""
        if self.trial(plan).margin <= 0:
            return False
        failures, draws = 0, self._hardest_first if self._draws else []
        telling = -(-(self._failures_allowed() + 1) * 3 // (2 * LANES)) * LANES  # half as many again as could settle it
        for trial in chain(self._trials_in(plan, draws[:telling]), self._trials_in(plan, draws[telling:])):
            failures += trial.margin <= 0
            if failures > self._failures_allowed():
                return False
        return True

    def _score(self, trial: Trial) -> float:
        if trial.margin <= 0:
            return _MISSES_GOAL - trial.margin * 100
        first, second = (trial.infections, trial.cost) if self.goal.kind == "budget" else (trial.cost, trial.infections)
        return math.log1p(first) + 1e-10 * math.log1p(second)

    def _explore(self, draw: int | None, trials: int, start: Cell) -> dict[Cell, float]:
        def score_one(cell: Cell) -> float:
            plan = self.plan(cell)
            if plan is None:
                return _OUT_OF_BOUNDS
            trial = self.trial(roughly(plan), draw)
            if draw is None:
                self.central[cell] = trial
            return self._score(trial)

        return explore(lambda cells: list(map_in_order(score_one, cells)), self.shape, trials, self.seed, start)

    def _verdict(self, cell: Cell) -> bool:
        if cell not in self.verdicts:
            plan = self.plan(cell)
            self.verdicts[cell] = plan is not None and self.meets(plan)
            if plan is not None and cell not in self.central:
                self.central[cell] = self.trial(plan)
        return self.verdicts[cell]

    def _rank_draws(self, cell: Cell) -> None:
        plan = self.plan(cell)
        if plan is not None:
            self._hardest_first = np.argsort(self.margins(plan), kind="stable").tolist()

    def best(self, trials: int) -> tuple[Cell | None, bool]:
        """The best plan and True; or the nearest and False. A grid of up to `trials` plans is searched in full.

        On a larger grid with uncertainty, the search is steered by the one draw that is just hard enough
        to stand for the certainty wanted, and what it finds is then checked in all of them.
        """
        start = tuple(
            int(np.abs(levels - knob(self.scenario, name).value).argmin())
            for name, levels in zip(self.names, self.levels, strict=True)
        )
        scores = self._explore(None, trials, start)
        leader = min(scores, key=scores.__getitem__)
        if scores[leader] >= _MISSES_GOAL or not self._draws:
            found = next(filter(self._verdict, _hopeful(scores)), None)
            if found:
                return found, True
            return (leader if scores[leader] < _OUT_OF_BOUNDS else None), False
        in_full = math.prod(self.shape) <= trials
        for attempt in range(1 if in_full else _GUIDES):
            self._rank_draws(leader)
            if not in_full:
                rank = self._failures_allowed() * (_GUIDES - 1 - attempt) // (_GUIDES - 1)
                scores = self._explore(self._hardest_first[rank], trials, leader)
                leader = min(scores, key=scores.__getitem__)
            hopeful = _hopeful(scores)
            if found := next(filter(self._verdict, hopeful if in_full else hopeful[:_CHECKS]), None):
                return found if in_full else self._descend(found), True
            if not hopeful:
                break
        nearest = max([leader, max(self.central, key=lambda cell: self.central[cell].margin)], key=self._chance)
        return nearest, self._verdict(nearest)

    def _chance(self, cell: Cell) -> float:
        plan = self.plan(cell)
        return -1.0 if plan is None else float((self.margins(plan) > 0).mean())

    def _descend(self, cell: Cell) -> Cell:
        """To cheaper neighbours that still meet the goal, for as long as a few checks find one."""
        for _ in range(5):
            fresh = {
                other: plan
                for other in neighbours(cell, self.shape)
                if other not in self.central and (plan := self.plan(other))
            }
            self.central.update(zip(fresh, map_in_order(self.trial, fresh.values()), strict=True))
            near = [
                other for other in neighbours(cell, self.shape) if other in self.central and other not in self.verdicts
            ]
            cheaper = [
                other
                for other in near
                if self.central[other].margin > 0 and self.central[other].cost < self.central[cell].cost
            ]
            found = next(
                filter(self._verdict, sorted(cheaper, key=lambda other: -self.central[other].cost)[: _CHECKS // 2]),
                None,
            )
            if found is None:
                break
            cell = found
        return cell
