"""Runs a scenario in each of its futures, after a lead-in that all its plans share."""

import hashlib
from functools import partial

import numpy as np

from projects.futures.courses import Courses, Setup, Watch, carried_forward
from projects.futures.drawing import LEAD_IN_DAYS, Futures
from projects.futures.numbers import Values, Years, needs_its_own_run, numbers_of, without_actions
from projects.scenarios.coverage import members_of, set_of
from projects.scenarios.knobs import with_values
from projects.scenarios.scenario import Scenario
from solvers.arrays import Floats
from solvers.compiler.emit import LANES
from solvers.integration.driver import DEFAULT_TOLERANCE
from solvers.problem.many_runs import ManyRuns
from solvers.problem.remembered import Remembered
from solvers.problem.variations import Variations
from solvers.progress import Progress, map_in_order

_CLUSTER_LOT = 4 * LANES  # whole vectors, so that each future has the same neighbours as on one machine
_lead_ins = Remembered()


def _tolerance(scenario: Scenario) -> float | None:
    return None if scenario.tolerance == DEFAULT_TOLERANCE else scenario.tolerance


def _after_lead_in(calm: Scenario, values: Values, years: Years, count: int, progress: Progress) -> Floats:
    numbers = numbers_of(calm, values, years, count)
    before = years.days.searchsorted(0.0) + 2
    arrays = [table[:, :before] for table in years.tables.values()]
    arrays += [numbers.values[name] for name in sorted(numbers.values)]
    inputs = (
        calm.model.text,
        calm.model.sets,
        calm.model.links,
        sorted(calm.parameters.items()),
        calm.start,
        calm.tolerance,
    )
    key = hashlib.sha256(repr((inputs, sorted(numbers.values))).encode())
    for array in arrays:
        key.update(array.tobytes())

    def reached() -> Floats:
        starts, nothing = Variations(calm.problem, values, count).starts, np.zeros((len(calm.model.columns), 0))
        runs = ManyRuns(years.into(calm.problem), starts, -LEAD_IN_DAYS, numbers.slots, nothing, _tolerance(calm))
        runs.until(np.zeros(1), numbers, progress)
        return runs.states

    return _lead_ins.get(key.digest(), reached)


def _settled_starts(scenario: Scenario, values: Values, years: Years, count: int, progress: Progress) -> Floats:
    """The lead-in has no interventions, so it runs uncut. Each part then takes its share of what it leaves."""
    calm, model = without_actions(scenario), scenario.model
    reached = _after_lead_in(calm, values, years, count, progress)
    starts = Variations(scenario.problem, values, count).starts
    parts = set_of(model, "coverage")
    portions = dict(zip(members_of(model, parts), np.diff(scenario.edges, prepend=0.0), strict=False))
    given = {single for name in scenario.initial for single in model.selected(name)}

    def place(name: str, of: Scenario) -> tuple[str, ...]:
        state = of.model.states[name]
        return state.whole or name, *(
            member for each, member in zip(state.by, state.members, strict=True) if each != parts
        )

    sources = {place(name, calm): index for index, name in enumerate(calm.model.states)}
    for index, (name, state) in enumerate(model.states.items()):
        if state.settles and name not in given:
            portion = portions[state.members[state.by.index(parts)]] if parts in state.by else 1.0
            starts[:, index] = reached[:, sources[place(name, scenario)]] * portion
    return starts


def _side_by_side(
    scenario: Scenario, futures: Futures, values: Values, days: Floats, watch: Watch, progress: Progress
) -> Courses:
    years, count = Years.of(scenario, futures, values, float(days[-1])), futures.count
    share = LEAD_IN_DAYS / (LEAD_IN_DAYS + float(days[-1]))
    starts = _settled_starts(scenario, values, years, count, progress.part(0.0, share))
    numbers = numbers_of(scenario, values, years, count)
    setup = Setup(scenario, years.into(scenario.problem), values, numbers, starts, _tolerance(scenario))
    return carried_forward(setup, days, watch, float(days[-1]), progress.part(share, 1.0))


def _some(scenario: Scenario, days: Floats, watch: Watch, progress: Progress, drawn: tuple[Futures, Values]) -> Courses:
    """Values that need a run of their own come one future at a time, and go into the scenario."""
    futures, values = drawn
    awkward = {name: float(each[0]) for name, each in values.items() if needs_its_own_run(scenario, name)}
    rest = {name: each for name, each in values.items() if name not in awkward}
    return _side_by_side(with_values(scenario, awkward), futures, rest, days, watch, progress)


def _in_lots(
    scenario: Scenario, futures: Futures, values: Values, days: Floats, watch: Watch, progress: Progress, size: int
) -> Courses:
    weather = futures.anomalies(float(days[-1]))[1]
    lots = [slice(first, first + size) for first in range(0, futures.count, size)]
    drawn = (
        (
            Futures(len(weather[lot]), futures.seed, weather=weather[lot]),
            {name: each[lot] for name, each in values.items()},
        )
        for lot in lots
    )
    each = []
    for course in map_in_order(
        partial(_some, scenario, days, watch, progress.silent()), drawn, executor=progress.executor
    ):
        each.append(course)
        progress.report(len(each) / len(lots))
    responses = {}
    for position in each[0].responses:
        rules = [course.responses[position] for course in each]
        fell = [possible[own] for possible, falls in rules for own in falls]
        possible = np.unique(np.concatenate(fell))
        responses[position] = possible, np.array([np.isin(possible, own) for own in fell])
    watched = {name: np.concatenate([course.watched[name] for course in each]) for name in watch}
    return Courses(days, values, watched, np.concatenate([course.notified for course in each]), responses)


def run_futures(scenario: Scenario, futures: Futures, days: Floats, watch: Watch, progress: Progress) -> Courses:
    """`days` rise from day 0 or later, and may go beyond the scenario's own. Campaigns that have no end go on."""
    scenario.problem.failed_checks()
    values = futures.values_for(scenario)
    if any(needs_its_own_run(scenario, name) for name in values):
        return _in_lots(scenario, futures, values, days, watch, progress, 1)
    if progress.executor:
        return _in_lots(scenario, futures, values, days, watch, progress, _CLUSTER_LOT)
    return _side_by_side(scenario, futures, values, days, watch, progress)
