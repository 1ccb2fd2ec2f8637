"""What a plan costs and brings in each future, in the terms that a ministry asks for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from projects.campaigns.costing import bill_of, present_worth
from projects.campaigns.outcomes import ESTABLISHED_SHARE, UNAIDED_DAYS, release_area
from projects.futures.courses import Courses, Watch
from projects.futures.drawing import Futures
from projects.futures.numbers import Values, of_role, setting_in_each
from projects.futures.ranges import drawn_placeholders
from projects.futures.running import run_futures
from projects.scenarios.interventions import PRICE_KEYS, SUPPLY_KEYS
from projects.scenarios.scenario import Scenario
from solvers.arrays import Floats
from solvers.problem.forcing import YEAR
from solvers.progress import Progress

TEN_YEARS = float(round(10 * YEAR))


@dataclass(frozen=True, eq=False)
class Totals:
    """From day 0 up to `days`, in each future. Money is discounted; health is not. NaN where the model has no rate."""

    days: float
    cost: Floats
    infections: Floats
    illnesses: Floats
    notified: Floats
    admissions: Floats
    deaths: Floats
    dalys: Floats
    treatment: Floats  # the cost of treating the notified cases
    established: Floats  # the day from which Wolbachia holds where it was released, or NaN
    cost_as_shown: Floats | None = None  # with placeholder prices at their values, if futures drew them


@dataclass(frozen=True, eq=False)
class Outcomes:
    totals: tuple[Totals, ...]  # one for each horizon
    yearly: Floats  # [future, year]: notified cases in each whole year up to the longest horizon
    weeks: Floats  # the day on which each week begins, up to the first horizon
    weekly: Floats  # [future, week]: notified cases, as a rate for a last week that is cut short
    share: Floats  # [future, week]: with Wolbachia where it was released, as the week begins
    courses: Courses


def usual_watch(scenario: Scenario) -> dict[str, dict[str, float]]:
    model = scenario.model
    infections = str(model.role("infections"))
    return {
        "infections": {infections: 1.0},
        "illnesses": {model.notifiable or infections: 1.0},
        "share": release_area(scenario),
    }


def _rounds(scenario: Scenario, courses: Courses, position: int, last: float) -> tuple[Floats, np.ndarray]:
    """The days before `last` on which a round could fall, and [future, day] whether one does, or one row for all."""
    if position in courses.responses:
        days, falls = courses.responses[position]
    else:
        days = scenario.interventions[position].timing(scenario.start).until(last)
        falls = np.ones((1, len(days)), bool)
    return days[days <= last], falls[:, days <= last]


def cost_in_each(
    scenario: Scenario, courses: Courses, values: Values, last: float, people: Floats | None = None
) -> Floats:
    cost = np.zeros(len(courses.notified))
    for position, item in enumerate(scenario.interventions):
        days, falls = _rounds(scenario, courses, position, last)
        parts = (*PRICE_KEYS, *SUPPLY_KEYS, "females", "males")
        drawn = {part: setting_in_each(scenario, values, position, part) for part in parts}
        drawn |= {} if people is None else {"people": people}
        cost += bill_of(scenario, item, drawn).total(falls * present_worth(scenario, days))
    return cost


def _last_release(scenario: Scenario, last: float) -> float:
    """A release that waits for a rule may fall at any time."""
    releases = [item for item in scenario.interventions if item.females * item.coverage]
    days = [
        last if item.trigger else item.timing(scenario.start).until(last).max(initial=-math.inf) for item in releases
    ]
    return max(days, default=-math.inf)


def _established(scenario: Scenario, courses: Courses, last: float) -> Floats:
    """It must hold at the horizon, and for a year without releases. Releases that never end can only do the first."""
    proven_by = min(max(last, _last_release(scenario, last) + UNAIDED_DAYS), courses.days[-1])
    holds = courses.watched["share"][:, : courses.days.searchsorted(proven_by) + 1] >= ESTABLISHED_SHARE
    since = holds.shape[1] - np.cumprod(holds[:, ::-1], axis=1).sum(axis=1)
    return np.where(since <= courses.days.searchsorted(last), courses.days[since.clip(max=holds.shape[1] - 1)], np.nan)


def _totals(scenario: Scenario, courses: Courses, last: float) -> Totals:
    row = int(courses.days.searchsorted(last))

    def rate(role: str) -> Floats:
        return of_role(scenario, courses.values, role)

    infections, illnesses = (
        courses.watched[name][:, row] - courses.watched[name][:, 0] for name in ("infections", "illnesses")
    )
    notified = courses.notified[:, :row].sum(axis=1)
    middles = (courses.days[1 : row + 1] + courses.days[:row]) / 2
    discounted = courses.notified[:, :row] @ present_worth(scenario, middles)
    if scenario.placeholder_parameters and scenario.per_dollar is None:  # dollars must not pass for its own money
        discounted = discounted * np.nan
    deaths = notified * rate("fatality")
    prices = drawn_placeholders(scenario) & courses.values.keys()
    others = {name: each for name, each in courses.values.items() if name not in prices}
    return Totals(
        days=last,
        cost=cost_in_each(scenario, courses, courses.values, last),
        cost_as_shown=cost_in_each(scenario, courses, others, last) if prices else None,
        infections=infections,
        illnesses=illnesses,
        notified=notified,
        admissions=notified * rate("admission"),
        deaths=deaths,
        dalys=illnesses * rate("illness_burden") + deaths * rate("death_burden"),
        treatment=discounted
        * (rate("admission") * rate("admission_cost") + (1 - rate("admission")) * rate("visit_cost")),
        established=_established(scenario, courses, last),
    )


def outcomes_of(
    scenario: Scenario, futures: Futures, horizons: Sequence[float], progress: Progress, more: Watch | None = None
) -> Outcomes:
    """`more` names further sums of columns to keep in `courses`."""
    first = horizons[0]
    proven_by = [_last_release(scenario, horizon) + UNAIDED_DAYS for horizon in horizons]
    last = max(*horizons, *proven_by)
    weeks = np.arange(0.0, first, 7.0)
    years = np.arange(math.floor((max(horizons) + 1) / YEAR) + 1) * YEAR
    years = years.round().clip(max=max(horizons))
    days = np.unique(np.concatenate([weeks, np.arange(first, last, 28.0), years, horizons, [last]]))
    courses = run_futures(scenario, futures, days, {**usual_watch(scenario), **(more or {})}, progress)
    so_far = np.cumsum(np.pad(courses.notified, ((0, 0), (1, 0))), axis=1)
    edges = np.append(weeks, first)
    return Outcomes(
        totals=tuple(_totals(scenario, courses, horizon) for horizon in horizons),
        yearly=np.diff(so_far[:, days.searchsorted(years)]),
        weeks=weeks,
        weekly=np.diff(so_far[:, days.searchsorted(edges)]) * 7 / np.diff(edges),
        share=courses.watched["share"][:, days.searchsorted(weeks)],
        courses=courses,
    )
