"""Carries many runs of a scenario forward side by side, each with its own responses, and keeps the sums asked for."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from projects.futures.numbers import Values
from projects.futures.responding import Responding
from projects.scenarios.responses import notifiable_column
from projects.scenarios.scenario import Scenario
from solvers.arrays import Flags, Floats
from solvers.problem.forcing import values_on
from solvers.problem.many_runs import ManyRuns
from solvers.progress import Progress

Watch = Mapping[str, Mapping[str, float]]  # for each sum that is wanted, the weight of each of its columns


@dataclass(frozen=True, eq=False)
class Courses:
    days: Floats
    values: Values  # as drawn
    watched: Mapping[str, Floats]  # [future, day]
    notified: Floats  # [future, period]: from each day to the next
    # For each response rule, by position: the days on which a round could fall, and [future, day] whether one did.
    responses: Mapping[int, tuple[Floats, Flags]]


def _reporting(scenario: Scenario, values: Values, days: Floats) -> Floats:
    """[future, period], or one row for all."""
    name = scenario.model.role("reporting")
    if name and name in values:
        return np.broadcast_to(values[name][:, None], (len(values[name]), len(days) - 1))
    middles = (days[1:] + days[:-1]) / 2
    return values_on(scenario.setting(name) if name else 1.0, middles, scenario.start)[None]


def _weights(scenario: Scenario, watch: Watch) -> Floats:
    """The last sum is the running count of what can be notified."""
    numbers = {name: index for index, name in enumerate(scenario.model.columns)}
    weights = np.zeros((len(numbers), len(watch) + 1))
    for position, columns in enumerate(watch.values()):
        weights[[numbers[name] for name in columns], position] = list(columns.values())
    weights[notifiable_column(scenario), -1] = 1.0
    return weights


def _week_by_week(runs: ManyRuns, responding: Responding, days: Floats, progress: Progress) -> Floats:
    weeks, pieces, first = responding.weeks, [], 0
    reporting = _reporting(responding.scenario, responding.values, np.append(0, weeks))
    counted = np.zeros(len(runs.states))
    for week, end in enumerate([*weeks[weeks < days[-1]].tolist(), float(days[-1])]):
        # A row on the week's last day waits for that day's pulses, as it would with no rule.
        wanted = days[first : days.searchsorted(end, "right" if end == days[-1] else "left")]
        found = runs.until(np.append(wanted, end), responding.numbers(runs.day, end), progress.silent())
        pieces.append(found[:, :-1])
        first += len(wanted)
        if week < len(weeks):
            responding.look(end, (found[:, -1, -1] - counted) * reporting[:, week])
        counted = found[:, -1, -1]
        progress.report(end / days[-1])
    return np.concatenate(pieces, axis=1)


def carried_forward(
    responding: Responding, starts: Floats, days: Floats, watch: Watch, tolerance: float | None, progress: Progress
) -> Courses:
    """From day 0. The row of the last day is from just before anything that falls on it."""
    scenario, values, numbers = responding.scenario, responding.values, responding.numbers(0.0, 0.0)
    runs = ManyRuns(responding.problem, starts, 0.0, numbers.slots, _weights(scenario, watch), tolerance)
    if responding.rules and len(responding.weeks):
        found = _week_by_week(runs, responding, days, progress)
    else:
        found = runs.until(days, numbers, progress)
    notified = np.maximum(np.diff(found[:, :, -1]), 0.0) * _reporting(scenario, values, days)
    watched = {name: found[:, :, position] for position, name in enumerate(watch)}
    responses = {position: (rule.days, rule.falls) for position, rule in responding.rules.items()}
    return Courses(days, values, watched, notified, responses)
