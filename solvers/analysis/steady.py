"""The equation that an equilibrium or a periodic solution satisfies, with its derivative."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from solvers.analysis.regime import Regime
from solvers.analysis.small_matrices import eigenvalues
from solvers.analysis.steps import has_steps, with_few
from solvers.arrays import Complexes, Flags, Floats, Integers
from solvers.caching import once
from solvers.compiler.system import System
from solvers.integration.driver import Integrator
from solvers.integration.schedule import Schedule
from solvers.language.expressions import Expr
from solvers.problem.derived_systems import jacobian, watching, with_tangents
from solvers.progress import Progress

TOLERANCE, SETTLING_TOLERANCE = 1e-10, 1e-7
_NUDGE, _TRACE = 1e-4, 1e-40  # a share of a state, and what stands for one that is empty


def probes(reference: Floats) -> tuple[Floats, Floats]:
    """The size of each state, and rows of states at which to look for conserved totals. Leading axes are kept."""
    size = reference.shape[-1]
    scale = np.where(reference > 0, reference, np.maximum(reference.mean(axis=-1, keepdims=True), 1e-3))[..., None, :]
    return scale, scale * np.random.default_rng(0).uniform(0.5, 1.5, (size + 3, size))


def conserved(changes: Floats, scale: Floats) -> Floats:
    """As rows, the totals that none of the changes at the `probes` alter. The other rows are zero."""
    sizes = np.maximum(np.abs(changes).max(axis=-2, keepdims=True), 1e-6 * scale)
    _, strengths, directions = np.linalg.svd(changes / sizes)
    is_kept = (strengths <= 1e-10 * strengths[..., :1])[..., None] & (np.abs(directions) >= 1e-6)
    return np.where(is_kept, directions / sizes, 0.0)


def mending(y: Floats, laws: Floats) -> Floats:
    """The matrix that mends totals in proportion to what each state holds, so that an empty state stays empty.

    It holds NaN where the states are too large or too small to compute with.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        spread = np.abs(y)[..., None] * laws.swapaxes(-1, -2)
        matrix = spread @ np.linalg.pinv(laws @ spread) @ laws
    return np.where(np.isfinite(matrix), matrix, np.nan)


def nudges_of(y: Floats) -> Floats:
    return np.where(y != 0, y, np.maximum(np.abs(y).mean(axis=-1, keepdims=True), 1e-3))


class SteadyEquation(ABC):
    """`image(y)` is the rate of change of an equilibrium candidate, or the state one period on.

    A conserved total makes solutions come in families. `pin` picks one, by pulling the totals to given values.
    """

    periodic: bool  # whether `image` is the state one period on
    repeats: bool  # whether its solutions are cycles

    def __init__(self, system: System, regime: Regime, progress: Progress) -> None:
        self.system, self.regime, self.progress = system, regime, progress.silent()
        self.size, self.tolerance = len(system.states), TOLERANCE
        self.pinned: tuple[Floats, Floats] | None = (
            None  # the conserved totals as rows, and a state that has the right ones
        )

    def stops(self, days: float) -> Schedule:
        """In that many days from the beginning of the regime."""
        if self.periodic and days == self.regime.period:
            return self.one_period
        return self.regime.problem.schedule(self.regime.begins, self.regime.begins + days, after_jumps=True)

    def integrator(self, system: System, starts: Floats, days: Floats, tolerance: float | None = None) -> Integrator:
        begins = self.regime.begins
        return Integrator(
            system,
            starts,
            self.regime.problem.slots,
            self.stops(float(days[-1])),
            begins + days,
            self.progress,
            start_time=begins,
            tolerance=tolerance or self.tolerance,
        )

    @once
    def one_period(self) -> Schedule:
        return self.regime.problem.schedule(
            self.regime.begins, self.regime.begins + self.regime.period, after_jumps=True
        )

    def stretches(self, days: float) -> tuple[int, float]:
        """How many runs, and how long each, make at least that many days and a whole number of periods."""
        cycles = math.ceil(days / self.regime.period)
        if self.regime.irregular:  # only the window itself repeats
            return cycles, self.regime.period
        return 1, cycles * self.regime.period if self.periodic else days

    def advanced(self, starts: Floats, days: float, tolerance: float = SETTLING_TOLERANCE) -> Floats:
        """Each start after those `stretches`."""
        count, span = self.stretches(days)
        runs = self.integrator(self.system, starts, np.array([span]), tolerance)
        for _ in range(count):
            runs.starts[:] = runs.solve().complete()[:, 0]
        return runs.starts

    @abstractmethod
    def _linearise(self, y: Floats) -> tuple[Floats, Floats]: ...

    @abstractmethod
    def exponents(self, derivative: Floats) -> Complexes:
        """Growth rates per day of small disturbances, the largest first."""

    def linearised(self, y: Floats) -> tuple[Floats, Floats]:
        image, derivative = self._linearise(y)
        if self.pinned is None:
            return image, derivative
        laws, reference = self.pinned
        projection = mending(y, laws)
        return image - projection @ (y - reference), derivative - projection

    def pin(self, reference: Floats) -> None:
        scale, points = probes(reference)
        laws = conserved(np.array([self._linearise(point)[0] - point * self.periodic for point in points]), scale)
        if laws.any():
            self.pinned = laws[laws.any(axis=1)], reference

    @property
    def neutral_rate(self) -> float:
        """Per day. A slower growth cannot be told from none."""
        return 1e-7 / self.regime.period if self.periodic else 1e-11

    def spectrum(self, y: Floats) -> Complexes:
        """The exponents at a solution, less the zero that each conserved total has. The largest comes first."""
        derivative = self._linearise(y)[1]
        exponents = np.concatenate([self.exponents(derivative[np.ix_(part, part)]) for part in (y > 0, y <= 0)])
        exponents = exponents[np.argsort(np.abs(exponents))][self.conserved_totals :]
        return _largest_first(np.where(np.abs(exponents.real) <= self.neutral_rate, 1j * exponents.imag, exponents))

    @property
    def conserved_totals(self) -> int:
        return len(self.pinned[0]) if self.pinned else 0

    def is_held(self, y: Floats) -> bool:
        """Whether an equilibrium lies on a step of the rates, and rests only because each side pushes it back."""
        return False

    def keeps_totals(self, y: Floats) -> bool:
        if self.pinned is None:
            return True
        laws, reference = self.pinned
        return bool(np.all(np.abs(laws @ (y - reference)) <= 1e-6 * (np.abs(laws) @ np.abs(reference))))

    def in_logarithms(self, y: Floats, active: Flags) -> tuple[Floats, Floats, Floats]:
        """For the active states: relative growth per day and its derivative by their logarithms. Then the whole derivative."""
        image, derivative = self.linearised(y)
        block, size, reached = derivative[np.ix_(active, active)], y[active], image[active]
        with np.errstate(all="ignore"):
            if self.periodic:
                slope = block * size / reached[:, None] - np.eye(len(size))
                return np.log(reached / size) / self.regime.period, slope / self.regime.period, derivative
            return reached / size, block * size / size[:, None] - np.diag(reached / size), derivative


def _largest_first(values: Complexes) -> Complexes:
    return values[np.argsort(-values.real, kind="stable")]


class Equilibrium(SteadyEquation):
    periodic = repeats = False

    @once
    def _distinct_slopes(self) -> tuple[tuple[Expr, ...], Integers]:
        """The Jacobian's formulas, each once; and as three rows each entry's row, column and formula."""
        entries = jacobian(self.system)
        positions = {slope: position for position, slope in enumerate(dict.fromkeys(entries.values()))}
        places = [(i, j, positions[slope]) for (i, j), slope in entries.items()]
        return tuple(positions), np.array(places, np.int64).reshape(-1, 3).T

    @once
    def with_slopes(self) -> System:
        """Its outputs are what `rates_and_slopes` reads."""
        slopes = self._distinct_slopes[0]
        if not self.system.is_smooth:
            slopes = with_few(slopes, self.regime.problem.model.infected)
        return watching(self.system, (*self.system.rates, *slopes))

    def rates_and_slopes(self, row: Floats) -> tuple[Floats, Floats]:
        """Leading axes are kept."""
        derivative = np.zeros((*row.shape[:-1], self.size, self.size))
        rows, columns, positions = self._distinct_slopes[1]
        derivative[..., rows, columns] = row[..., 2 * self.size + positions]
        return row[..., self.size : 2 * self.size].copy(), derivative

    @once
    def _evaluator(self) -> Integrator:
        return self.integrator(self.with_slopes, np.zeros(self.size), np.zeros(1))

    def _linearise(self, y: Floats) -> tuple[Floats, Floats]:
        self._evaluator.starts[0] = y
        return self.rates_and_slopes(self._evaluator.solve().table[0, 0])

    def exponents(self, derivative: Floats) -> Complexes:
        return _largest_first(eigenvalues(derivative))


class Cycle(SteadyEquation):
    periodic = repeats = True
    _resolution = TOLERANCE

    @once
    def _shooter(self) -> Integrator:
        starts = np.zeros((self.size, 2 * self.size))
        return self.integrator(with_tangents(self.system), starts, np.array([self.regime.period]))

    def _linearise(self, y: Floats) -> tuple[Floats, Floats]:
        n, shooter = self.size, self._shooter
        nudges = y if y.all() else nudges_of(y)
        shooter.starts[:, :n] = y
        shooter.starts[:, n:] = y + np.diag(nudges)
        ends = shooter.solve().complete()[:, 0]
        return ends[0, :n].copy(), (ends[:, n:] - ends[:, :n]).T / nudges

    def exponents(self, derivative: Floats) -> Complexes:
        multipliers = eigenvalues(derivative)
        # Beside a huge multiplier the small ones are only rounding noise, which must not pass for instability.
        sizes = np.abs(multipliers)
        resolved = sizes > self._resolution * sizes.max(initial=0.0)
        return _largest_first(np.asarray(np.log(np.where(resolved, multipliers, 1e-300)) / self.regime.period, complex))


class SteppedCycle(Cycle):
    """Where a rate jumps, a disturbance also moves the moment of the jump. Only a difference of two runs sees that."""

    _resolution = 1e-5

    @once
    def _shooter(self) -> Integrator:
        return self.integrator(self.system, np.zeros((2 * self.size + 1, self.size)), np.array([self.regime.period]))

    def _linearise(self, y: Floats) -> tuple[Floats, Floats]:
        up, down = np.where(y != 0, y * _NUDGE, _TRACE), y * _NUDGE
        self._shooter.starts[:] = np.vstack([y, y + np.diag(up), y - np.diag(down)])
        ends = self._shooter.solve().complete()[:, 0]
        above, below = ends[1:].reshape(2, self.size, self.size)
        return ends[0].copy(), (above - below).T / (up + down)


class SteppedEquilibrium(SteppedCycle):
    """Sought as a state that one day leaves as it was, since on a threshold the rates themselves are never zero."""

    repeats = False

    def __init__(self, system: System, regime: Regime, progress: Progress) -> None:
        super().__init__(system, replace(regime, period=1.0), progress)
        self._off_the_steps = Equilibrium(system, regime, progress)

    def is_held(self, y: Floats) -> bool:
        rates, slopes = self._off_the_steps._linearise(y)
        return bool(np.any(np.abs(rates) > 1e-5 * (np.abs(slopes) @ np.abs(y))))

    def spectrum(self, y: Floats) -> Complexes:
        if self.is_held(y):
            return super().spectrum(y)
        self._off_the_steps.pinned = self.pinned
        return self._off_the_steps.spectrum(y)


def steady_equation(system: System, regime: Regime, progress: Progress, periodic: bool = False) -> SteadyEquation:
    """With `periodic`, a constant regime is treated as repeating over its nominal period."""
    if periodic or not regime.constant:
        return (SteppedCycle if has_steps(system) else Cycle)(system, regime, progress)
    return (SteppedEquilibrium if has_steps(system) else Equilibrium)(system, regime, progress)
