"""Carries many runs of a scenario forward side by side, each with its own responses, and keeps the sums asked for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from projects.futures.numbers import Values, setting_in_each
from projects.futures.responding import rules_of
from projects.scenarios.responses import notifiable_column
from projects.scenarios.scenario import Scenario
from solvers.arrays import Flags, Floats
from solvers.problem.forcing import values_on
from solvers.problem.many_runs import Changes, ManyRuns, Numbers
from solvers.problem.problem import Problem
from solvers.problem.rules import COUNTED, NOT_YET, Rule, memory_of, own_name
from solvers.progress import Progress

A_MOMENT = 1e-6  # days: a run that goes this much further has had its last day's pulses
Watch = Mapping[str, Mapping[str, float]]  # for each sum that is wanted, the weight of each of its columns


@dataclass(frozen=True, eq=False)
class Setup:
    scenario: Scenario
    problem: Problem  # with the scenario's actions
    values: Values  # as drawn
    numbers: Numbers
    starts: Floats
    tolerance: float | None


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


def _with_rules(
    setup: Setup, rules: Mapping[int, Rule], days: Floats, weights: Floats, progress: Progress
) -> tuple[Floats, list[Flags]]:
    """The sums, and for each rule [run, week] whether it fires."""
    scenario, (count, size) = setup.scenario, setup.starts.shape
    problem, weeks = replace(setup.problem, rules=tuple(rules.values())), next(iter(rules.values())).weeks
    memory, reporting = memory_of(len(rules)), _reporting(scenario, setup.values, np.append(0, weeks))
    starts = np.hstack([setup.starts, np.full((count, len(memory)), NOT_YET)])
    starts[:, size + memory.index(COUNTED)] = starts[:, notifiable_column(scenario)]
    sums = weights.shape[1]
    weights = np.pad(np.insert(weights, [size] * len(memory), 0.0, axis=0), ((0, 0), (0, len(rules))))
    changes = list(setup.numbers.changes)
    for index, position in enumerate(rules):
        weights[size + memory.index(own_name(index, "fired")), sums + index] = 1.0
        with np.errstate(divide="ignore"):
            limits = setting_in_each(scenario, setup.values, position, "trigger")[:, None] / reporting
        changes.append(Changes(own_name(index, "limit"), weeks, np.broadcast_to(limits, (count, len(weeks)))))
    numbers = replace(setup.numbers, changes=changes)
    wanted = np.append(days[:-1], np.nextafter(days[-1], 0))
    looks = np.unique([*wanted, *weeks, days[-1] + A_MOMENT])
    found = ManyRuns(problem, starts, 0.0, numbers.slots, weights, setup.tolerance).until(looks, numbers, progress)
    fired = found[:, looks.searchsorted(weeks), sums:]
    return found[:, looks.searchsorted(wanted), :sums], list(np.abs(fired.transpose(2, 0, 1) - weeks) < 1)


def carried_forward(setup: Setup, days: Floats, watch: Watch, last_response: float, progress: Progress) -> Courses:
    """From day 0. The row of the last day is from just before anything that falls on it."""
    scenario, numbers = setup.scenario, setup.numbers
    rules, weights = rules_of(scenario, last_response), _weights(scenario, watch)
    if any(len(rule.weeks) for rule in rules.values()):
        found, fires = _with_rules(setup, rules, days, weights, progress)
    else:
        runs = ManyRuns(setup.problem, setup.starts, 0.0, numbers.slots, weights, setup.tolerance)
        found, fires = runs.until(days, numbers, progress), [np.zeros((len(setup.starts), 0), bool)] * len(rules)
    notified = np.maximum(np.diff(found[:, :, -1]), 0.0) * _reporting(scenario, setup.values, days)
    watched = {name: found[:, :, position] for position, name in enumerate(watch)}
    responses = {
        position: (rule.days, rule.falls(each)) for (position, rule), each in zip(rules.items(), fires, strict=True)
    }
    return Courses(days, setup.values, watched, notified, responses)
