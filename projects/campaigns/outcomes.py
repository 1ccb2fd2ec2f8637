"""What a scenario costs and what comes of it."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from projects.campaigns.costing import bill_of, present_worth
from projects.scenarios.coverage import members_of, set_of
from projects.scenarios.responses import Responses, find_responses, notified_between
from projects.scenarios.scenario import Scenario
from solvers.arrays import Floats
from solvers.errors import ComputationError
from solvers.integration.driver import DEFAULT_TOLERANCE
from solvers.problem.actions import Timing
from solvers.problem.forcing import mean_of
from solvers.problem.problem import Problem
from solvers.problem.simulate import output_days, simulate
from solvers.progress import Progress

ESTABLISHED_SHARE = 0.8
UNAIDED_DAYS = 365.0  # Wolbachia counts as established only once it has held this long without releases


def roughly(scenario: Scenario) -> Scenario:
    """For the thousands of runs behind a band or a search: five good digits, in half the time."""
    return replace(scenario, tolerance=1e-7) if scenario.tolerance == DEFAULT_TOLERANCE else scenario


def rounds_of(scenario: Scenario, responses: Responses) -> list[Floats]:
    """For each intervention, the days of its rounds within the run."""
    return [
        item.timing(scenario.start, responses.get(position, ())).until(scenario.days)
        for position, item in enumerate(scenario.interventions)
    ]


def costs_of(scenario: Scenario, responses: Responses) -> list[float]:
    """For each intervention, its cost discounted to day 0."""
    rounds = zip(scenario.interventions, rounds_of(scenario, responses), strict=True)
    return [float(bill_of(scenario, item).total(present_worth(scenario, days))) for item, days in rounds]


def last_release(scenario: Scenario, responses: Responses) -> float | None:
    """The last day on which females with Wolbachia are released."""
    rounds = zip(scenario.interventions, rounds_of(scenario, responses), strict=True)
    return max((float(days[-1]) for item, days in rounds if item.females * item.coverage and len(days)), default=None)


def release_area(scenario: Scenario) -> dict[str, float]:
    """Weights that give the share of mosquitoes with Wolbachia where females are released, or else in the whole."""
    model = scenario.model
    releases = [item for item in scenario.interventions if item.females * item.coverage]
    if "local_share" not in model.roles or not releases:
        return dict.fromkeys(model.roles.get("wolbachia_share", ()), 1.0)
    zones, parts = set_of(model, "population") or "", set_of(model, "coverage") or ""
    edges = dict(zip(members_of(model, parts), scenario.edges, strict=False))
    portions = dict(zip(edges, np.diff(scenario.edges, prepend=0.0).tolist(), strict=False))
    people = {}
    for name in model.roles["local_share"]:
        members = dict(zip(model.columns[name].by, model.columns[name].members, strict=True))
        zone, part = members.get(zones, ""), members.get(parts, "")
        if any(edges.get(part, 0.0) <= item.coverage and zone in (item.zones or (zone,)) for item in releases):
            people[name] = scenario.shares_of_people.get(zone, 1.0) * portions.get(part, 1.0)
    return {name: size / sum(people.values()) for name, size in people.items()}


@dataclass(frozen=True, eq=False)
class Outcome:
    cost: float
    infections: float
    notified: float
    admissions: float  # NaN if the model has no share admitted
    established: float  # the day, or NaN
    weeks: Floats  # the day on which each week begins
    weekly: Floats  # notified cases, as a rate for a last week that is cut short
    share: Floats  # with Wolbachia, as each week begins; empty if the model has none
    # Only of a run made alone.
    later_infections: float = 0.0  # in the days asked for beyond the end, with every campaign stopped
    responses: Responses = field(default_factory=dict)

    @property
    def peak_week(self) -> float:
        return float(self.weeks[self.weekly.argmax()]) if self.weekly.any() else math.nan


def stopped_at(problem: Problem, end: float) -> Problem:
    """With no round after that day."""
    actions = (replace(action, timing=Timing(tuple(action.timing.until(end).tolist()))) for action in problem.actions)
    return replace(problem, actions=tuple(actions))


def outcome_of(scenario: Scenario, progress: Progress, days_beyond: float = 0.0) -> Outcome:
    model = scenario.model
    end = scenario.days
    scenario.problem.failed_checks()
    responses = find_responses(scenario, progress)
    problem = scenario.problem_given(responses) if responses else scenario.problem
    released = last_release(scenario, responses)
    days = within = output_days(end, 7.0)
    proven_by = end if released is None else max(end, released + UNAIDED_DAYS)
    beyond = sorted({end + days_beyond, proven_by} - {end})
    if beyond:
        days = np.append(within, beyond)
        problem = stopped_at(problem, end)
    course = simulate(problem, days, progress, scenario.tolerance)
    if course.failure:
        raise ComputationError(f"{scenario.name}: {course.failure.describe(model.columns[course.failure.state].title)}")

    def column(role: str) -> Floats | None:
        name = model.role(role)
        return None if name is None else course.values[:, list(model.columns).index(name)]

    total = column("infections")
    share = column("wolbachia_share")
    rows = len(within)
    total = np.zeros(len(days)) if total is None else total
    illnesses = column("illnesses")
    notified = notified_between(scenario, within, (total if illnesses is None else illnesses)[:rows])
    established = math.nan
    if share is not None and share[rows - 1 :].min() >= ESTABLISHED_SHARE:
        established = float(days[np.flatnonzero(share < ESTABLISHED_SHARE).max(initial=-1) + 1])
    admitted = model.role("admission")
    return Outcome(
        cost=sum(costs_of(scenario, responses)),
        infections=float(total[rows - 1] - total[0]),
        notified=float(notified.sum()),
        admissions=float(notified.sum()) * (mean_of(scenario.setting(admitted)) if admitted else math.nan),
        established=established,
        weeks=within[:-1],
        weekly=notified * 7 / np.diff(within),
        share=np.zeros(0) if share is None else share[: rows - 1].copy(),
        later_infections=float(total[days.searchsorted(end + days_beyond)] - total[rows - 1]),
        responses=responses,
    )


def can_be_planned(scenario: Scenario) -> bool:
    return bool(scenario.model.roles.keys() & {"infections", "wolbachia_share"})
