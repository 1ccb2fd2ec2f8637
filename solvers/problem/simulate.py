"""A problem's course over time."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

import numpy as np

from solvers import limits
from solvers.arrays import Floats
from solvers.integration.driver import DEFAULT_TOLERANCE, Failure, Integrator, Solution
from solvers.integration.schedule import tidy
from solvers.language.model import Model
from solvers.problem.derived_systems import core
from solvers.problem.forcing import YEAR
from solvers.problem.problem import Problem
from solvers.problem.remembered import Remembered
from solvers.progress import Progress

LEAD_IN_YEARS = 15
_SETTLING_YEARS = (2, 8, 32, 128)
# Plans for one town share their start, so a search or a comparison settles it only once.
_settled = Remembered()


@dataclass(frozen=True)
class Course:
    """Rows of the model's columns. On a pulse's day the row holds the state after it."""

    days: Floats
    values: Floats
    jump_days: Floats
    jumps: Floats  # [jump, before or after, column]
    steps: int
    stiff_steps: int
    failure: Failure | None

    @staticmethod
    def of(solution: Solution, days: Floats) -> "Course":
        values = solution.table[0, : solution.rows]
        return Course(
            days[: solution.rows],
            values,
            solution.jump_days,
            solution.jumps,
            solution.steps,
            solution.stiff_steps,
            solution.failure,
        )


def output_days(last: float, step: float) -> Floats:
    """Day 0, each whole step, and the last day."""
    limits.require_at_most(last / step, limits.OUTPUT_ROWS, "output rows", "Use a longer output step.")
    days = np.arange(math.ceil(last / step - 1e-9) + 1, dtype=float)
    if step != 1:
        days = tidy(days * step)
    days[-1] = last
    return days


def settling_states(problem: Problem) -> list[int]:
    if not problem.forcings:
        return []
    given = {single for name in problem.initial for single in problem.model.selected(name)}
    return [i for i, (name, state) in enumerate(problem.model.states.items()) if state.settles and name not in given]


def settles_with_infection(model: Model) -> bool:
    return bool(model.sets) or any(state.settles and state.infected for state in model.states.values())


def calm_key(problem: Problem, tolerance: float) -> Hashable:
    """All that settling depends on."""
    frozen = tuple(sorted(problem.parameters.items())), tuple(sorted(problem.initial.items()))
    return problem.model, *frozen, problem.start_date, tolerance


def settled_start(problem: Problem, progress: Progress, tolerance: float = DEFAULT_TOLERANCE) -> Floats:
    """The start values, with the states marked `settles` where years of the same seasons would have left them."""
    settling = settling_states(problem)
    if not settling:
        return problem.start
    start = problem.start.copy()
    start[settling] = _settled.get(
        calm_key(problem, tolerance), lambda: _settle(problem, settling, progress, tolerance)
    )
    return start


def _after_lead_in(problem: Problem, progress: Progress, tolerance: float) -> Floats:
    """Infection settles with immunity, which takes a lifetime to do so exactly. So the lead-in has a fixed length."""
    calm = replace(problem, actions=(), initial={}).for_running
    first, end = -LEAD_IN_YEARS * YEAR, np.zeros(1)
    schedule = calm.schedule(first, -1e-9)
    runs = Integrator(
        calm.equations.system,
        calm.start,
        calm.slots,
        schedule,
        end,
        progress.silent(),
        start_time=first,
        tolerance=tolerance,
    )
    return np.asarray(runs.solve().complete()[0, 0])


def by_settling(problem: Problem, run: Callable[[float, Floats], Floats], tolerance: float) -> Floats:
    """`run(first, days)` gives some states on those days, from ever earlier first days until they no longer change."""
    periods = {forcing.period for forcing in problem.forcings.values()}
    repeats = len(periods) == 1 and None not in periods
    period = (periods.pop() if repeats else None) or YEAR
    stride = period * math.ceil(365 / period)
    for years in _SETTLING_YEARS:
        earlier, reached = run(-years * stride, np.array([-stride, 0.0]))
        # The gap shrinks by about the same factor every year, so the later value is wrong by about its square.
        if not repeats or np.all(np.abs(reached - earlier) <= math.sqrt(tolerance) * np.abs(reached)):
            break
    return np.asarray(reached)


def _settle(problem: Problem, settling: list[int], progress: Progress, tolerance: float) -> Floats:
    if settles_with_infection(problem.model):
        return _after_lead_in(problem, progress, tolerance)[settling]
    calm = replace(problem.with_parameters(problem.model.without_importation), actions=())
    system = core(calm.equations, with_infected=False)
    origin = problem.start[[problem.model.integrated.index(name) for name in system.states]]
    columns = [system.states.index(problem.model.integrated[index]) for index in settling]

    def run(first: float, days: Floats) -> Floats:
        schedule = calm.schedule(first, -1e-9)
        runs = Integrator(
            system, origin, calm.slots, schedule, days, progress.silent(), start_time=first, tolerance=tolerance
        )
        return np.asarray(runs.solve().complete()[0][:, columns])

    return by_settling(problem, run, tolerance)


def simulate(
    problem: Problem, days: Floats, progress: Progress, tolerance: float = DEFAULT_TOLERANCE, log_jumps: bool = False
) -> Course:
    """Without noise, from day 0 to the last of `days`. A run that cannot go on keeps the rows it reached."""
    problem = problem.for_running
    schedule, start = problem.schedule(0.0, float(days[-1])), settled_start(problem, progress, tolerance)
    solution = Integrator(
        problem.equations.system,
        start,
        problem.slots,
        schedule,
        days,
        progress,
        tolerance=tolerance,
        log_jumps=log_jumps,
    ).solve()
    return Course.of(solution, days)
