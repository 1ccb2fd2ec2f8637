"""Many sets of values side by side, for a model such as the town, which has no good and bad years."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from projects.campaigns.outcomes import (
    ESTABLISHED_SHARE,
    UNAIDED_DAYS,
    Outcome,
    last_release,
    stopped_at,
)
from projects.futures.courses import A_MOMENT, Courses, Setup, carried_forward
from projects.futures.numbers import Values, needs_its_own_run, of_role, size_factors
from projects.futures.outcomes import cost_in_each
from projects.options import options_of
from projects.scenarios.interventions import Intervention
from projects.scenarios.knobs import intervention_keys
from projects.scenarios.scenario import Scenario
from solvers.arrays import Flags, Floats
from solvers.compiler.emit import LANES
from solvers.errors import ComputationError, InputError
from solvers.language.expressions import symbol
from solvers.problem.many_starts import settled_starts
from solvers.problem.simulate import output_days
from solvers.problem.variations import Variations, can_vary
from solvers.progress import Progress

LOT = 64 * LANES


def _settings(scenario: Scenario, values: Values) -> Iterator[tuple[Intervention, str, Floats]]:
    """Those of the values that belong to an intervention. A release's size counts as its females."""
    items = dict(zip(intervention_keys(scenario), scenario.interventions, strict=True))
    for name, each in values.items():
        owner, _, part = name.partition(".")
        if owner in items:
            yield items[owner], "females" if part == "size" else part, each


def people_in_each(scenario: Scenario, varied: Variations) -> Floats:
    """As `Scenario.people`."""
    model = scenario.model
    if name := model.role("population"):
        return sum((varied.value_of(symbol(single)) for single in model.selected(name)), np.zeros(varied.count))
    hosts = [index for index, state in enumerate(model.states.values()) if model.groups[state.group].host]
    return np.asarray(varied.starts[:, hosts].sum(axis=1))


def _can_share(scenario: Scenario, values: Values, count: int) -> bool:
    problem, keys = scenario.problem, intervention_keys(scenario)
    rules = [item for item in scenario.interventions if item.trigger]
    sized = [name.removesuffix("size") for name in values if name.endswith(".size")]
    reporting = scenario.model.role("reporting")
    return (
        count >= LANES
        and "infections" in scenario.model.roles
        and not any(item.females for item in rules)  # each run would have to prove itself on a day of its own
        and not (reporting in problem.forcings and any(name.partition(".")[0] == reporting for name in values))
        and not any(key + sex in values for key in sized for sex in ("females", "males"))
        and all(
            not needs_its_own_run(scenario, name) if name.partition(".")[0] in keys else can_vary(problem, name)
            for name in values
        )
    )


def _accepted(scenario: Scenario, varied: Variations) -> Flags:
    fine = varied.accepted()
    for _, part, each in _settings(scenario, varied.values):
        fine &= options_of(Intervention)[part].bounds.admits_each(each) & ((each > 0) | (part != "females"))
    return fine & (people_in_each(scenario, varied) > 0)


def _established(courses: Courses, rows: int, proven: int) -> Floats:
    is_common = courses.watched["share"] >= ESTABLISHED_SHARE
    since = rows - np.cumprod(is_common[:, rows - 1 :: -1], axis=1).sum(axis=1)
    return np.where(is_common[:, rows - 1] & is_common[:, proven], courses.days[since], np.nan)


def _side_by_side(scenario: Scenario, varied: Variations, progress: Progress) -> list[Outcome]:
    model, end, values, count = scenario.model, scenario.days, varied.values, varied.count
    within, released = output_days(end, 7.0), last_release(scenario, {})
    proven_by = end if released is None else max(end, released + UNAIDED_DAYS)
    days = np.unique([*within, proven_by, proven_by + A_MOMENT])
    numbers = replace(varied.numbers, factors={**varied.numbers.factors, **size_factors(scenario, values, count)})
    watch = {
        name: dict.fromkeys(model.roles.get(role, ())[:1], 1.0)
        for name, role in (("infections", "infections"), ("share", "wolbachia_share"))
    }
    starts = settled_starts(varied, progress, scenario.tolerance)
    setup = Setup(scenario, stopped_at(scenario.problem, end), values, numbers, starts, scenario.tolerance)
    courses = carried_forward(setup, days, watch, end, progress)
    rows, infections = len(within), courses.watched["infections"]
    notified = courses.notified[:, : rows - 1]
    totals = (
        cost_in_each(scenario, courses, values, end, people_in_each(scenario, varied)),
        infections[:, rows - 1] - infections[:, 0],
        notified.sum(axis=1),
        notified.sum(axis=1) * of_role(scenario, values, "admission"),
        _established(courses, rows, int(days.searchsorted(proven_by))),
    )
    weekly = notified * 7 / np.diff(within)
    shares = courses.watched["share"][:, : rows - 1 if watch["share"] else 0].copy()
    return [
        Outcome(cost, infected, cases, admitted, day, within[:-1], curve, share)
        for cost, infected, cases, admitted, day, curve, share in zip(
            *(each.tolist() for each in totals), weekly, shares, strict=True
        )
    ]


def outcomes_together(scenario: Scenario, values: Values, count: int, progress: Progress) -> list[Outcome | None]:
    """As `outcome_of` gives them. None for each run that must be made alone: to get its answer, or the reason for none.

    `values` go by the names that `knob` knows, and may also be an intervention's crews and supplies.
    """
    found: list[Outcome | None] = [None] * count
    if not _can_share(scenario, values, count):
        return found
    try:
        with np.errstate(all="ignore"):
            varied = Variations(scenario.problem, values, count)
            fine = _accepted(scenario, varied)
            outcomes = _side_by_side(scenario, varied.only(fine), progress) if fine.any() else []
    except (InputError, ComputationError):
        return found
    for run, outcome in zip(np.flatnonzero(fine), outcomes, strict=True):
        found[run] = outcome
    return found
