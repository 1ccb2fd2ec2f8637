"""The disease-free solutions of many points at once, by the steps that `disease_free` takes for one."""

import numpy as np

from solvers.analysis import disease_free as single
from solvers.analysis.steady import (
    SETTLING_TOLERANCE,
    Equilibrium,
    SteadyEquation,
    conserved,
    mending,
    nudges_of,
    probes,
)
from solvers.analysis.varied_runs import Stretch, VariedRuns, distinct_rows
from solvers.arrays import Flags, Floats, Integers
from solvers.compiler.system import System
from solvers.integration.driver import DEFAULT_TOLERANCE
from solvers.problem.derived_systems import is_linear, with_tangents


class _Search:
    """`rows` say which points are meant. A point is lost where anything fails: the single path can say why."""

    def __init__(self, equation: SteadyEquation, variations: VariedRuns) -> None:
        self.equation, self.variations = equation, variations
        count, size = variations.count, equation.size
        self.found, self.lost = np.full((count, size), np.nan), np.zeros(count, bool)
        self.pinned = np.zeros(count, bool)
        self.laws, self.references = np.zeros((count, size, size)), np.zeros((count, size))

    def _stretch(self, days: float, tolerance: float) -> Stretch:
        begins = self.equation.regime.begins
        return Stretch(self.equation.stops(days), begins, begins + days, tolerance)

    def _ends(self, system: System, rows: Integers, starts: Floats, stretch: Stretch) -> Floats:
        ends = self.variations.ends(system, rows, starts, stretch, self.equation.progress)
        self.lost[rows] |= ~np.isfinite(ends).all(axis=(1, 2))
        return ends

    def _shots(self, system: System, rows: Integers, starts: Floats) -> Floats:
        days = self.equation.regime.period if self.equation.periodic else 0.0
        return self._ends(system, rows, starts, self._stretch(days, self.equation.tolerance))

    def _shoot(self, rows: Integers, y: Floats, moved: Flags) -> tuple[Floats, Floats]:
        """The derivative has columns only for the states to be `moved`, and any that come to hold something."""
        n, nudges = self.equation.size, nudges_of(y)
        starts = np.tile(y[:, None], (1, int(moved.sum()), 2))
        starts[..., n:] += nudges[:, None] * np.eye(n)[moved]
        ends = self._shots(with_tangents(self.equation.system), rows, starts)
        image, derivative = ends[:, 0, :n], np.zeros((len(rows), n, n))
        if (filled := (np.abs(image) > 0).any(axis=0) & ~moved).any():
            return self._shoot(rows, y, moved | filled)
        derivative[..., moved] = (ends[..., n:] - ends[..., :n]).swapaxes(1, 2) / nudges[:, None, moved]
        return image, derivative

    def _linearised(self, rows: Integers, y: Floats, active: Flags) -> tuple[Floats, Floats]:
        equation = self.equation
        if isinstance(equation, Equilibrium):
            image, derivative = equation.rates_and_slopes(self._shots(equation.with_slopes, rows, y[:, None])[:, 0])
        else:
            image, derivative = self._shoot(rows, y, np.asarray(active.any(axis=0) | ~active.any()))
        if (pinned := self.pinned[rows]).any():
            projection = mending(y[pinned], self.laws[rows[pinned]])
            image[pinned] -= (projection @ (y[pinned] - self.references[rows[pinned]])[..., None])[..., 0]
            derivative[pinned] -= projection
        return image, derivative

    def _pin(self, rows: Integers, references: Floats) -> None:
        equation, (scale, points) = self.equation, probes(references)
        if isinstance(equation, Equilibrium):
            changes = equation.rates_and_slopes(self._shots(equation.with_slopes, rows, points))[0]
        else:
            changes = self._shots(equation.system, rows, points) - points
        self.laws[rows], self.references[rows] = conserved(np.nan_to_num(changes), scale), references
        self.pinned[rows] = self.laws[rows].any(axis=(1, 2))

    def _exponents(self, blocks: Floats) -> Floats:
        values = np.linalg.eigvals(blocks)
        period = self.equation.regime.period
        return np.asarray(np.log(np.abs(values)) / period if self.equation.periodic else values.real)

    def newton(self, rows: Integers, origin: Floats, linear: bool) -> None:
        equation, identity = self.equation, np.eye(self.equation.size)
        periodic, lowest = equation.periodic, equation.system.lowest
        y, active, neutral = origin, origin != 0, np.zeros(len(rows), bool)
        going = ~self.lost[rows]
        image, derivative = np.zeros(y.shape), np.zeros((len(rows), *identity.shape))
        for attempt in range(single.NEWTON_STEPS):
            if not going.any():
                break
            image[going], derivative[going] = self._linearised(rows[going], y[going], active[going])
            going &= ~self.lost[rows]
            if not attempt:
                active = active | (image != 0)
                scale = np.maximum(np.abs(y), np.abs(image) * periodic) + 1e-300
            # What takes no part is given a stable equation of its own, which leaves it where it is.
            resting = identity * (periodic - 1.0)
            blocks = np.where(going[:, None, None] & active[:, None] & active[..., None], derivative, resting)
            exponents = self._exponents(blocks)
            is_neutral = np.abs(exponents).min(axis=1) < equation.neutral_rate
            self.lost[rows] |= is_neutral & self.pinned[rows]
            neutral, going, blocks[is_neutral] = neutral | is_neutral, going & ~is_neutral, resting
            residual = np.where(going[:, None] & active, image - y * periodic, 0.0)
            step = np.asarray(np.linalg.solve(blocks - identity * periodic, -residual[..., None]), float)[..., 0]
            y = y + step
            if not attempt:
                first = y
            size = np.maximum(scale, np.abs(y))
            done = going & (linear | single.has_converged(step, size, equation.tolerance))
            clean = single.without_dust(y, scale)
            sound = (linear | single.landed_near(first, y, size)) & (exponents.max(axis=1) < 0)
            sound &= done & (clean >= lowest).all(axis=1)
            self.found[rows[sound]] = clean[sound]
            y, going = np.maximum(y, lowest), going & ~done
        if (neutral := neutral & ~self.lost[rows]).any():
            self._pin(rows[neutral], origin[neutral])
            neutral &= self.pinned[rows]
            self.newton(rows[neutral], origin[neutral], linear)

    def solve(self, rows: Integers, y: Floats) -> None:
        equation = self.equation
        if is_linear(equation.system):
            self.newton(rows, y, linear=True)
        for days in single.SETTLING_DAYS:
            waiting = np.isnan(self.found[rows, 0]) & ~self.lost[rows]
            if not waiting.any():
                return
            rows, earlier = rows[waiting], y[waiting]
            count, span = equation.stretches(days)
            stretch, later = self._stretch(span, SETTLING_TOLERANCE), earlier[:, None]
            for _ in range(count):
                later = self._ends(equation.system, rows, later, stretch)
            y = single.without_remnants(later[:, 0], earlier)
            self.newton(rows, y, linear=False)


def _healthy_starts(variations: VariedRuns, names: tuple[str, ...]) -> Floats:
    model = variations.problem.model
    counts = single.cured(model, variations.starts.T)
    for name in names:
        if not counts[name].all():
            usual = variations.value_of(model.expanded(model.states[name].start))
            counts[name] = np.where(counts[name] != 0, counts[name], usual)
    return np.stack([counts[name] for name in names], axis=1)


def disease_free_states(equation: SteadyEquation, variations: VariedRuns, rows: Integers) -> Floats:
    """[row, state], as `Threshold.state`. NaN where there is any doubt."""
    system, problem, begins = equation.system, variations.problem, equation.regime.begins
    if not equation.size:
        return np.zeros((len(rows), 0))
    starts = _healthy_starts(variations, system.states)[rows]
    # Points that differ only in what concerns the infected share their solution.
    firsts, twins = distinct_rows(np.hstack([starts, variations.seen_by(system)[rows]]))
    rows, starts = rows[firsts], starts[firsts]
    if begins or problem.actions:
        lead_in = Stretch(problem.schedule(0, begins), 0.0, begins, DEFAULT_TOLERANCE)
        starts = variations.ends(system, rows, starts[:, None], lead_in, equation.progress)[:, 0]
    search = _Search(equation, variations)
    search.lost[rows] = ~np.isfinite(starts).all(axis=1)
    search.solve(rows, starts)
    return search.found[rows[twins]]
