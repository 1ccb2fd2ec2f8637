"""Reproduction numbers after Wang and Zhao: the divisor of new infections at which an outbreak neither grows nor shrinks."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import scipy

from solvers.analysis.disease_free import disease_free_state, healthy_start, state_when_regime_begins
from solvers.analysis.idle_pulses import require_idle_pulses
from solvers.analysis.infection import infection_of
from solvers.analysis.regime import closed_to_infection, long_run
from solvers.analysis.steady import steady_equation
from solvers.analysis.steps import healthy_system, steps_at_zero
from solvers.arrays import Flags, Floats
from solvers.caching import once
from solvers.errors import ComputationError
from solvers.integration.driver import DEFAULT_TOLERANCE, Integrator
from solvers.language.expressions import ZERO, number, substitute
from solvers.problem.derived_systems import watching
from solvers.problem.problem import Problem
from solvers.problem.simulate import settled_start
from solvers.progress import Progress
from solvers.wording import phrase, tr

NO_INFECTION = phrase("This model has no infection in it, so it has no R0.")
_NEGATIVE_INFECTION = phrase(
    "R0 is not defined: the new infections that {cause} causes in {state} are negative. "
    "Write the incidence as one flow, marked as an infection."
)
_INVALID_LOSS = phrase(
    "R0 is not defined: {cause} takes from {state} even when {state} is empty. "
    "If that is part of the incidence, write the incidence as one flow, marked as an infection."
)
LARGEST_WEIGHT, ATTEMPTS, NARROW = 1e12, 200, 1e-9
# The growth is nearly linear in the weight, so the error after a small step is far smaller than the step.
SMALL_STEP, TRUSTED_ATTEMPTS = 3e-6, 8
R0_SPREAD, CYCLE_SPREAD = 0.4, 0.01


def interpolated_root(points: Sequence[tuple[Any, Any]]) -> Any:
    """Where the polynomial through (growth, weight) pairs gives no growth. They are numbers, or arrays of them."""
    return sum(
        weight * math.prod(other / (other - growth) for other, _ in points if other is not growth)
        for growth, weight in points
    )


def neutral_divisor(growth: Callable[[float], float], guess: float, spread: float) -> float:
    """One over the weight at which `growth`, which rises with it, is zero. The root is thought to lie within `spread` of the guess."""
    below, above = 0.0, math.inf
    points: list[tuple[float, float]] = []
    weight = guess
    for attempt in range(ATTEMPTS):
        value = growth(weight)
        if value == 0:
            break
        below, above = (below, weight) if value > 0 else (weight, above)
        if above < 1 / LARGEST_WEIGHT or below > LARGEST_WEIGHT:
            return math.inf if above < 1 else 0.0
        points = [point for point in points[-3:] if point[0] != value] + [(value, weight)]
        following = interpolated_root(points) if attempt else weight * (1 + spread) ** (-1 if value > 0 else 1)
        is_close = len(points) > 1 and attempt < TRUSTED_ATTEMPTS and abs(following - weight) < SMALL_STEP * weight
        if is_close and below <= following <= above:
            return float(1 / following)
        if above - below < NARROW * below:
            break
        low, high = max(below, weight / 10), min(above, weight * 10)
        if not low < following < high or (attempt > TRUSTED_ATTEMPTS and attempt % 2):
            following = math.sqrt(below * above) if below > 0 and above < math.inf else low if value > 0 else high
        weight = following
    return 1 / weight


def _require_fading_flows(problem: Problem) -> None:
    for state, rate in steps_at_zero(problem.equations):
        if substitute([rate], {name: number(value) for name, value in problem.steady_values.items()})[0] is not ZERO:
            raise ComputationError(
                tr(
                    "R0 is not defined: a flow of {state} jumps to its full size at the first trace of infection. "
                    "Let it grow with the infected, as min(k, 10 * I) does.",
                    state=state,
                )
            )


class Threshold:
    """Each number is computed when first asked for. Infection from outside is left out of all of them."""

    def __init__(
        self, problem: Problem, horizon: float, progress: Progress, tolerance: float = DEFAULT_TOLERANCE
    ) -> None:
        if not problem.model.infected:
            raise ComputationError(tr(NO_INFECTION))
        self.problem = closed_to_infection(problem)
        self.regime = long_run(self.problem, horizon)
        require_idle_pulses(self.regime.problem)
        _require_fading_flows(self.problem)
        self.infection = infection_of(self.problem.equations)
        self.equation = steady_equation(healthy_system(self.problem.equations), self.regime, progress)
        # A growth rate averages out the errors of single steps, so it is far more exact than the tolerance.
        self.equation.tolerance, self._tolerance = min(10 * tolerance, 1e-5), min(100 * tolerance, 1e-4)
        self.names = self.equation.system.states
        self._kinds = len(self.infection.new)

    @once
    def state(self) -> Floats:
        """The disease-free solution at the start of a period."""
        start = healthy_start(self.problem, self.names)
        return disease_free_state(
            self.equation, state_when_regime_begins(self.problem, self.equation, start) if self.names else start
        )

    @once
    def vectors_die_out(self) -> bool:
        model = self.problem.model
        hosts = {name for name, state in model.states.items() if model.groups[state.group].host}
        biters = {flow.source for flow in model.flows if flow.infection and flow.source in self.names} - hosts
        if not hosts or not biters or any(self.state[self.names.index(str(name))] for name in biters):
            return False
        return not self.cycle(16)[1][:, [self.names.index(str(name)) for name in biters]].any()

    @once
    def has_hidden_source(self) -> bool:
        """Whether infection arises from nothing, through a flow whose parameter is not marked as importation."""
        model = self.problem.model
        nothing = dict.fromkeys(model.infected, ZERO) | {
            name: number(value) for name, value in self.problem.steady_values.items()
        }
        inflows = [flow.rate for flow in self.problem.equations.flows if flow.target in model.infected]
        return any(rate is not ZERO for rate in substitute(inflows, nothing))

    def cycle(self, rows: int) -> tuple[Floats, Floats]:
        """Days through one period, and on each the disease-free state followed by the entries of F and V."""
        days = np.linspace(0, self.regime.period, rows + 1) if rows else np.zeros(1)
        return days, self.on_days(days)

    def on_days(self, days: Floats) -> Floats:
        system = watching(self.equation.system, self.infection.formulas)
        return np.asarray(self.equation.integrator(system, self.state, days).solve().complete()[0])

    def require_valid(self, rows: Floats) -> None:
        """R0 means something only if no infected state lessens another. `rows` are those of `cycle`."""
        infected = self.problem.model.infected
        _, states, causes, _ = self.infection.entries
        found = self.infection.faults(rows[:, len(self.names) :], self.regime.constant or len(rows) > 1)
        for faults, message in zip(found, (_NEGATIVE_INFECTION, _INVALID_LOSS), strict=True):
            if faults.any():
                first = faults.argmax()
                raise ComputationError(tr(message, state=infected[states[first]], cause=infected[causes[first]]))

    @once
    def _first_row(self) -> Floats:
        return self.cycle(0)[1]

    @once
    def unending(self) -> tuple[str, ...]:
        """Where R0 is infinite: the infected states that last even with no new infections."""
        if math.isfinite(self.r0):
            return ()
        rows = self._first_row if self.regime.constant else self.cycle(64)[1]
        leaving = self.infection.matrices(rows[:, len(self.names) :].mean(axis=0, keepdims=True))[1][0]
        rates, modes = np.linalg.eig(-leaving)
        mode = np.abs(modes[:, rates.real.argmax()])
        return tuple(name for name, part in zip(self.problem.model.infected, mode, strict=True) if part > 1e-9)

    @once
    def _constant_matrices(self) -> tuple[Floats, Floats]:
        new, leaving = self.infection.matrices(self._first_row[:, len(self.names) :])
        return new[:, 0], leaving[0]

    @once
    def monodromy_errors(self) -> tuple[float, Floats]:
        """The tolerance and the floor for the `monodromy_system`."""
        floor = np.full(self.infection.monodromy_system.size, 1e-18)
        floor[: len(self.names)], floor[-1] = 1e-280, self._tolerance
        return self._tolerance, floor

    @once
    def _monodromy(self) -> Integrator:
        regime, (tolerance, floor) = self.regime, self.monodromy_errors
        slots, end = np.append(regime.problem.slots, np.ones(self._kinds)), np.array([regime.begins + regime.period])
        return Integrator(
            self.infection.monodromy_system,
            self.infection.monodromy_starts(self.state),
            slots,
            self.equation.one_period,
            end,
            self.equation.progress,
            start_time=regime.begins,
            tolerance=tolerance,
            floor=floor,
        )

    def growth(self, weights: Floats | float) -> float:
        """The growth rate per day of a small outbreak, with each kind of new infection multiplied by its weight."""
        if self.regime.constant:
            new, leaving = self._constant_matrices
            with np.errstate(over="ignore", invalid="ignore"):
                matrix = (new.T * weights).T.sum(axis=0) - leaving
            if not np.isfinite(matrix).all():
                raise ComputationError(tr("A rate of infection or recovery is undefined when nobody is infected."))
            return float(np.linalg.eigvals(matrix).real.max())
        self._monodromy.slots[-self._kinds :] = weights
        ends, m = self._monodromy.solve().complete()[:, 0], self.infection.size
        columns, log_size = ends[:, len(self.names) : -1], ends[0, -1]
        if len(ends) > 1:
            log_size = ends[:, -1].max()
            columns = columns * np.exp(ends[:, -1:] - log_size)
        real, imaginary, *_ = scipy.linalg.lapack.dgeev(columns.reshape(m, m), compute_vl=0, compute_vr=0)
        return (
            float(math.log(max(*map(math.hypot, real.tolist(), imaginary.tolist()), 1e-300)) + log_size)
            / self.regime.period
        )

    @once
    def growth_rate(self) -> float:
        return self.growth(1.0)

    @once
    def r0(self) -> float:
        self.require_valid(self._first_row)
        return neutral_divisor(lambda weight: self.growth_rate if weight == 1 else self.growth(weight), 1.0, R0_SPREAD)

    def _host_number(self, others: Floats) -> float:
        guess = self.r0**-2 if 1e-5 < self.r0 < 1e5 else 1.0
        return neutral_divisor(lambda weight: self.growth(np.append(weight, others)), guess, CYCLE_SPREAD)

    @once
    def r0_cycle(self) -> float:
        """Host cases per host case. Infinite if the vectors keep the infection up among themselves."""
        return self._host_number(np.ones(self._kinds - 1)) if self.r0 else 0.0

    def shares(self) -> dict[str, float]:
        """`r0_cycle` through each route alone. With constant rates they add up to it."""
        routes = self.infection.routes[1:]
        return (
            {route: self._host_number(only) for route, only in zip(routes, np.eye(len(routes)), strict=True)}
            if len(routes) > 1
            else {}
        )


def are_finite(matrices: Floats) -> Flags:
    return np.asarray(np.isfinite(matrices).all(axis=(1, 2)))


def effective_number(problem: Problem, days: Floats, progress: Progress) -> Floats:
    """On each day that the run reaches: host cases per host case, were that day's immunity, mosquitoes and rates to last."""
    infection = infection_of(problem.equations)
    system, start = watching(problem.equations.system, infection.formulas), settled_start(problem, progress)
    solution = Integrator(
        system, start, problem.slots, problem.schedule(0, float(days[-1])), days, progress.silent(), tolerance=1e-7
    ).solve()
    with np.errstate(all="ignore"):  # a day whose rates overflow has no number
        new, leaving = infection.matrices(np.nan_to_num(solution.table[0, : solution.rows, len(start) :]))
        without_hosts = leaving - new[1:].sum(axis=0)
    numbers, rows = np.full(solution.rows, np.nan), np.flatnonzero(are_finite(without_hosts))
    rows = rows[np.linalg.eigvals(without_hosts[rows]).real.min(axis=1) > 0]
    rows = rows[np.linalg.slogdet(without_hosts[rows])[0] != 0]
    generations = np.linalg.solve(without_hosts[rows], new[0][rows])
    usable = are_finite(generations)
    numbers[rows[usable]] = np.abs(np.linalg.eigvals(generations[usable])).max(axis=1)
    return numbers
