"""Ensembles of random paths, and what they add up to."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from solvers import limits
from solvers.analysis.fates import Fate, gone_from
from solvers.arrays import Floats
from solvers.caching import derived
from solvers.compiler.system import System
from solvers.errors import ComputationError
from solvers.integration.driver import Integrator, Solution
from solvers.integration.noise_kernel import BUNDLE, NoiseKernel
from solvers.integration.noisy_paths import Kicks, NoisyPaths
from solvers.integration.schedule import Schedule
from solvers.integration.watched_paths import WatchedPaths, with_kicks
from solvers.language.calculus import derivatives
from solvers.language.expressions import ZERO, substitute
from solvers.language.expressions import number as constant
from solvers.problem.derived_systems import watching
from solvers.problem.equations import Equations, require_few_states
from solvers.problem.problem import Problem
from solvers.problem.simulate import Course, settled_start
from solvers.progress import Progress, map_in_order
from solvers.wording import tr

# The splitting misjudges a variance by about (rate × step)²/6, which this keeps under 0.05%.
_STEP_TIMES_RATE = 0.05
_LONGEST_STEP, _SHORTEST_STEP = 0.5, 2.0**-8
_TOLERANCE = 1e-6
_VALUES_PER_BLOCK = 200_000
BAND_PATHS, SAMPLE_PATHS = 2000, 8
BAND_LEVELS = (0.025, 0.25, 0.5, 0.75, 0.975)


def is_noisy(problem: Problem) -> bool:
    model = problem.model
    if not model.noise:
        return False
    values = {name: constant(value) for name, value in problem.steady_values.items()}
    return any(size is not ZERO for size in substitute([model.expanded(size) for size in model.noise.values()], values))


@derived(maxsize=8)
def _pace_system(equations: Equations) -> System:
    system = equations.system
    own_rates = [derivatives([rate], name)[0] for name, rate in zip(system.states, system.rates, strict=True)]
    return watching(system, (*own_rates, *(size * size for size in equations.noise.values())))


@derived(maxsize=8)
def _compiled(equations: Equations) -> NoiseKernel:
    return NoiseKernel(equations.system, equations.noise)


@derived(maxsize=8)
def _kicked(equations: Equations) -> System:
    return with_kicks(equations.system, equations.noise)


def _changes_of_noise(equations: Equations, schedule: Schedule) -> Floats:
    """The days on which a switch in time changes the size of the noise."""
    used = {name for size in equations.noise.values() for name in size.symbols}
    kinds = [-1 - equations.slots[switch.name] for switch in equations.time_switches if switch.name in used]
    return schedule.times[np.isin(schedule.kinds, kinds)]


def noise_step(problem: Problem, start: Floats, last: float, progress: Progress) -> float:
    """A step short beside the model's own rates, that fits a whole number of times into the run."""
    system = _pace_system(problem.equations)
    days = np.linspace(0, last, 65)
    calm = Integrator(
        system, start, problem.slots, problem.schedule(0, last), days, progress.silent(), tolerance=_TOLERANCE
    ).solve()
    paces = np.abs(np.nan_to_num(calm.table[0, : max(calm.rows, 1), len(start) :])).max(axis=1)
    longest = min(max(_STEP_TIMES_RATE / (np.quantile(paces, 0.9) + 1e-12), _SHORTEST_STEP), _LONGEST_STEP)
    return last / math.ceil(last / 2.0 ** math.floor(math.log2(longest)))


class NoisyRuns:
    """Any path of one problem and seed, on demand."""

    def __init__(self, problem: Problem, days: Floats, seed: int, progress: Progress) -> None:
        require_few_states(problem.model)
        self.problem, self.days, self.start = problem, days, settled_start(problem, progress)
        self.step = noise_step(problem, self.start, float(days[-1]), progress)
        self.schedule = problem.schedule(0, float(days[-1]))
        kicks = Kicks.of(float(days[-1]), self.step, _changes_of_noise(problem.equations, self.schedule))
        run = self.start, problem.slots, self.schedule, days, kicks, seed
        is_smooth = problem.equations.system.is_smooth
        equations = problem.equations
        self._paths = NoisyPaths(_compiled(equations), *run) if is_smooth else WatchedPaths(_kicked(equations), *run)

    def solve(self, paths: range, progress: Progress, log_jumps: bool = False) -> Solution:
        return self._paths.solve(paths, progress, log_jumps)

    def blocks(self, paths: int) -> list[range]:
        """Groups of paths small enough to hold. They do not depend on the number of threads."""
        per_bundle = BUNDLE * len(self.days) * len(self.problem.model.columns)
        size = BUNDLE * min(max(_VALUES_PER_BLOCK // per_bundle, 1), 16)
        return [range(first, min(first + size, paths)) for first in range(0, paths, size)]


def sample_path(problem: Problem, days: Floats, seed: int, progress: Progress) -> Course:
    """The first path of the ensemble with this seed and these days."""
    runs = NoisyRuns(problem, days, seed, progress)
    return Course.of(runs.solve(range(1), progress, log_jumps=True), days)


@dataclass(frozen=True)
class Ensemble:
    """`mean` and `sd` are over all paths, `bands` over the first BAND_PATHS."""

    days: Floats
    mean: Floats  # [day, column]
    sd: Floats
    bands: Floats  # [level, day, column]
    samples: Floats  # [path, day, column]
    finals: Floats  # [path, column]
    passages: Floats  # [path]: the first day on which the watched column reaches its level, or NaN
    step: float
    fates: tuple[Fate, ...] = ()  # of whole individuals


class Runs(Protocol):
    problem: Problem
    days: Floats
    step: float

    def solve(self, paths: range, progress: Progress) -> Solution: ...

    def blocks(self, paths: int) -> list[range]: ...


def _quantiles(paths: Floats) -> Floats:
    """As np.quantile over the last axis, which it sorts in place: that beats NumPy's selection several times over."""
    paths.sort()
    places = np.array(BAND_LEVELS) * (paths.shape[-1] - 1)
    below, above = paths[..., np.floor(places).astype(int)], paths[..., np.ceil(places).astype(int)]
    return np.ascontiguousarray(np.moveaxis(below + (above - below) * (places % 1), -1, 0))


def _bands(paths: Floats, threads: int | None) -> Floats:
    """From [path, day, column] to [level, day, column], a few days at a time."""
    days = max(_VALUES_PER_BLOCK // paths[:, 0].size, 1)
    parts = (np.moveaxis(paths[:, first : first + days], 0, -1) for first in range(0, paths.shape[1], days))
    return np.concatenate(list(map_in_order(lambda part: _quantiles(part.copy()), parts, threads)), axis=1)


def ensemble(
    problem: Problem,
    days: Floats,
    paths: int,
    seed: int,
    progress: Progress,
    watch: tuple[int, float] | None = None,
    threads: int | None = None,
) -> Ensemble:
    return summed_up(NoisyRuns(problem, days, seed, progress), paths, progress, watch, threads)


def summed_up(
    runs: Runs,
    paths: int,
    progress: Progress,
    watch: tuple[int, float] | None = None,
    threads: int | None = None,
    dying_out: Mapping[str, list[int]] | None = None,
) -> Ensemble:
    problem, days, inner = runs.problem, runs.days, progress.silent()
    watched = dying_out or {}
    limits.require_at_most(paths, limits.PATHS, "paths")
    limits.require_at_most(paths * len(problem.model.columns), limits.OUTPUT_VALUES, "output values")
    fates = tuple(Fate(what, np.empty(paths)) for what in watched)
    columns = len(problem.model.columns)
    # Path by path, so that it takes up memory only as it fills. Laid out by day, the first path would touch every page.
    kept = np.empty((min(paths, BAND_PATHS, limits.OUTPUT_VALUES // (len(days) * columns)), len(days), columns))
    finals, passages = np.empty((paths, columns)), np.full(paths, np.nan)

    def solve(block: range) -> tuple[range, Floats, Floats]:
        solution = runs.solve(block, inner)
        if solution.failure:
            failure = replace(solution.failure, run=block[solution.failure.run])
            raise ComputationError(tr("Path {number}: {failure}", number=failure.run + 1, failure=failure.describe()))
        table, chosen = solution.table, slice(block.start, block.stop)
        kept[chosen], finals[chosen] = table[: len(kept[chosen])], table[:, -1]
        if watch:
            reached = table[:, :, watch[0]] >= watch[1]
            passages[chosen] = np.where(reached.any(axis=1), days[reached.argmax(axis=1)], np.nan)
        for fate in fates:
            fate.gone_from[chosen] = gone_from(days, table[:, :, watched[fate.what]].sum(axis=2))
        block_mean = table.mean(axis=0)
        table -= block_mean
        return block, block_mean, np.einsum("pdc,pdc->dc", table, table)

    mean, squares = np.zeros(kept.shape[1:]), np.zeros(kept.shape[1:])
    for block, block_mean, block_squares in map_in_order(solve, runs.blocks(paths), threads):
        gap, weight = block_mean - mean, len(block) / block.stop  # Chan's rule for joining two samples
        squares += block_squares + gap * gap * block.start * weight
        mean += gap * weight
        progress.report(block.stop / paths)
    samples = kept[:SAMPLE_PATHS].copy()
    return Ensemble(
        days,
        mean,
        np.sqrt(squares / max(paths - 1, 1)),
        _bands(kept, threads),
        samples,
        finals,
        passages,
        runs.step,
        fates,
    )
