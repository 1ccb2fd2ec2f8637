"""Reproduction numbers of many points at once, by the steps that `threshold` takes for one, with no Python for each.

Only the plain cases are answered. The rest are NaN, and are for a `Threshold` of their own to answer or refuse.
"""

from collections.abc import Callable, Sequence

import numpy as np

from solvers.analysis import threshold as single
from solvers.analysis.many_disease_free import disease_free_states
from solvers.analysis.steps import has_steps, healthy_system, steps_at_zero
from solvers.analysis.varied_runs import Stretch, VariedRuns
from solvers.arrays import Floats, Integers
from solvers.caching import once
from solvers.errors import ComputationError, InputError
from solvers.problem.derived_systems import watching
from solvers.problem.problem import Problem
from solvers.progress import Progress


def neutral_divisors(growth: Callable[[Integers, Floats], Floats], guesses: Floats, spread: float) -> Floats:
    """As `neutral_divisor` for each guess that is a number. `growth` is told which of them it is asked for."""
    found, rows = np.full(len(guesses), np.nan), np.flatnonzero(np.isfinite(guesses))
    weight, below, above = guesses[rows], np.zeros(len(rows)), np.full(len(rows), np.inf)
    points: list[tuple[Floats, Floats]] = []
    for attempt in range(single.ATTEMPTS):
        if not len(rows):
            break
        value = growth(rows, weight)
        grows = value > 0
        below, above = np.where(grows, below, weight), np.where(grows, weight, above)
        points = [*points[-3:], (value, weight)]
        following = single.interpolated_root(points) if attempt else weight * (1 + spread) ** np.where(grows, -1, 1)
        close = (np.abs(following - weight) < single.SMALL_STEP * weight) & (below <= following) & (following <= above)
        usable = np.isfinite(value) & (above >= 1 / single.LARGEST_WEIGHT) & (below <= single.LARGEST_WEIGHT)
        close &= attempt < single.TRUSTED_ATTEMPTS
        done = usable & (close | (value == 0) | (above - below < single.NARROW * below))
        found[rows[done]] = 1 / np.where(close, following, weight)[done]
        low, high = np.maximum(below, weight / 10), np.minimum(above, weight * 10)
        safe = np.where((below > 0) & (above < np.inf), np.sqrt(below * above), np.where(grows, low, high))
        is_halving, going = attempt > single.TRUSTED_ATTEMPTS and attempt % 2 == 1, usable & ~done
        weight = np.where((low < following) & (following < high) & (not is_halving), following, safe)[going]
        rows, below, above = rows[going], below[going], above[going]
        points = [(values[going], weights[going]) for values, weights in points]
    return found


def _eigenvalues(matrices: Floats) -> np.ndarray:
    finite = single.are_finite(matrices)
    return np.where(finite[:, None], np.linalg.eigvals(np.where(finite[:, None, None], matrices, 0.0)), np.nan)


class _Thresholds:
    """Of the points in `rows`. `leader` is one of the points, and lends them its regime and its systems."""

    def __init__(self, leader: single.Threshold, variations: VariedRuns, rows: Integers) -> None:
        self._leader, self._variations, self._rows = leader, variations, rows
        self._infection, self._equation = leader.infection, leader.equation
        self._states = disease_free_states(leader.equation, variations, rows)

    @once
    def _watched(self) -> Floats:
        """[point, 1, formula] at the start of a period."""
        equation, begins = self._equation, self._leader.regime.begins
        system = watching(equation.system, self._infection.formulas)
        instant = Stretch(equation.stops(0.0), begins, begins, equation.tolerance)
        ends = self._variations.ends(system, self._rows, self._states[:, None], instant, equation.progress)
        return ends[..., equation.size :]

    @once
    def _monodromy(self) -> tuple[Floats, Stretch]:
        leader, regime = self._leader, self._leader.regime
        period = Stretch(
            leader.equation.one_period, regime.begins, regime.begins + regime.period, *leader.monodromy_errors
        )
        return self._infection.monodromy_starts(self._states), period

    def _growth(self, chosen: Integers, weights: Floats) -> Floats:
        """`weights` is [point, kind]."""
        infection, equation = self._infection, self._equation
        if self._leader.regime.constant:
            new, leaving = infection.matrices(self._watched[chosen, 0])
            return np.asarray(_eigenvalues((new * weights.T[..., None, None]).sum(axis=0) - leaving).real.max(axis=1))
        starts, period = self._monodromy
        system, rows = infection.monodromy_system, self._rows[chosen]
        ends = self._variations.ends(system, rows, starts[chosen], period, equation.progress, weights)
        log_size = ends[..., -1].max(axis=1)
        columns = ends[..., equation.size : -1] * np.exp(ends[..., -1:] - log_size[:, None, None])
        radius = np.abs(_eigenvalues(columns.reshape(-1, infection.size, infection.size))).max(axis=1)
        return np.asarray((np.log(np.maximum(radius, 1e-300)) + log_size) / self._leader.regime.period)

    @once
    def growth_rate(self) -> Floats:
        return self._growth(np.arange(len(self._rows)), np.ones((len(self._rows), len(self._infection.new))))

    @once
    def r0(self) -> Floats:
        def growth(chosen: Integers, weights: Floats) -> Floats:
            if (weights == 1).all():
                return self.growth_rate[chosen]
            return self._growth(chosen, np.repeat(weights[:, None], len(self._infection.new), axis=1))

        faulty = np.logical_or(*self._infection.faults(self._watched, self._leader.regime.constant)).any(axis=1)
        faulty |= ~np.isfinite(self._watched).all(axis=(1, 2))
        return neutral_divisors(growth, np.where(faulty, np.nan, 1.0), single.R0_SPREAD)

    @once
    def r0_cycle(self) -> Floats:
        def growth(chosen: Integers, weights: Floats) -> Floats:
            others = np.ones((len(chosen), len(self._infection.new) - 1))
            return self._growth(chosen, np.hstack([weights[:, None], others]))

        is_ordinary = (self.r0 > 1e-5) & (self.r0 < 1e5)
        return neutral_divisors(growth, np.where(is_ordinary, self.r0**-2, np.nan), single.CYCLE_SPREAD)


def _is_plain(problem: Problem) -> bool:
    """Whether a derivative sees all that matters, and no refusal turns on formulas folded with a point's numbers."""
    equations = problem.equations
    return not (equations.system.triggers or steps_at_zero(equations) or has_steps(healthy_system(equations)))


def many_thresholds(
    problem: Problem,
    names: Sequence[str],
    points: Floats,
    numbers: Sequence[str],
    horizon: float,
    tolerance: float,
    progress: Progress,
) -> Floats:
    """[point, number], for any of r0, r0_cycle and growth_rate. `problem` has the parameters of one of the points,
    and they must all have the same `regime_keys`."""
    found = np.full((len(points), len(numbers)), np.nan)
    values = dict(zip(names, points.T, strict=True))
    closed = {name: each for name, each in values.items() if not problem.model.parameter(name).importation}
    try:
        with np.errstate(all="ignore"):
            leader = single.Threshold(problem, horizon, progress, tolerance)
            variations = VariedRuns(problem, values, len(points))
            rows = np.flatnonzero(variations.accepted())
            if leader.problem is not problem:
                variations = VariedRuns(leader.problem, closed, len(points))
            if len(rows) and _is_plain(leader.problem):
                thresholds = _Thresholds(leader, variations, rows)
                for index, number in enumerate(numbers):
                    found[rows, index] = getattr(thresholds, number)
    except (InputError, ComputationError, np.linalg.LinAlgError):
        found[:] = np.nan
    return found
