"""Finds the days on which response rules fire, by running ahead and looking at each completed week."""

import numpy as np

from projects.options import day_number
from projects.scenarios.interventions import Intervention
from projects.scenarios.scenario import Scenario
from solvers.arrays import Floats
from solvers.errors import InputError
from solvers.integration.driver import Integrator
from solvers.problem.forcing import values_on
from solvers.problem.simulate import settled_start
from solvers.progress import Progress
from solvers.wording import tr

Responses = dict[int, tuple[float, ...]]
_WEEKS_AHEAD = 52


def notifiable_column(scenario: Scenario) -> int:
    name = scenario.model.notifiable
    if name is None:
        raise InputError(tr("This needs a count of infections, and this model has no infection in it."))
    return list(scenario.model.columns).index(name)


def notified_between(scenario: Scenario, days: Floats, infections: Floats) -> Floats:
    """Notified cases from each day to the next, given the running total of infections on those days."""
    reporting = scenario.model.role("reporting")
    share = values_on(scenario.setting(reporting), (days[1:] + days[:-1]) / 2, scenario.start) if reporting else 1.0
    return np.maximum(np.diff(infections), 0.0) * share  # a flat total can wobble in its last digit


def rest_after_firing(rule: Intervention) -> float:
    """In days. A rule looks again once its last round has had its turn."""
    return rule.delay + rule.length + (rule.every or 7.0)


def find_responses(scenario: Scenario, progress: Progress) -> Responses:
    rules = {position: item for position, item in enumerate(scenario.interventions) if item.trigger}
    if not rules:
        return {}
    column = notifiable_column(scenario)
    inner = progress.silent()
    responses: Responses = dict.fromkeys(rules, ())
    on_watch_from = {position: day_number(rule.first, scenario.start) for position, rule in rules.items()}
    today = 0.0
    state = settled_start(scenario.problem, progress, scenario.tolerance)
    while today + 7 <= scenario.days:
        problem = scenario.problem_given(responses).for_running
        weeks = np.arange(today, min(today + 7 * _WEEKS_AHEAD, scenario.days) + 1e-9, 7.0)
        # Each stretch ends before that day's pulses, so that a response with no delay takes its turn among them.
        schedule = problem.schedule(today, float(weeks[-1]))
        looks = np.append(today, np.nextafter(weeks[1:], 0))
        solution = Integrator(
            problem.equations.system,
            state,
            problem.slots,
            schedule,
            looks,
            inner,
            start_time=today,
            tolerance=scenario.tolerance,
        ).solve()
        table = solution.table[0, : solution.rows]
        weeks = weeks[: solution.rows]
        cases = notified_between(scenario, weeks, table[:, column])
        due = {
            position: (cases > (rule.trigger or 0)) & (weeks[1:] >= on_watch_from[position])
            for position, rule in rules.items()
        }
        any_due = np.any(list(due.values()), axis=0)
        if solution.failure and not any_due.any():
            break
        week = int(any_due.argmax()) if any_due.any() else len(cases) - 1
        today = float(weeks[week + 1])
        state = table[week + 1, : len(state)]
        for position, rule in rules.items():
            if due[position][week]:
                responses[position] += (today,)
                on_watch_from[position] = today + rest_after_firing(rule)
    return responses
