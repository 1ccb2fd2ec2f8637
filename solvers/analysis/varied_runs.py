"""Short runs of a problem's derived systems at many points, for the analyses that take them all at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvers.analysis.regime import forcing_parameters, timing_parameters
from solvers.arrays import Floats, Integers
from solvers.caching import once
from solvers.compiler.system import System
from solvers.integration.driver import Integrator
from solvers.integration.schedule import Schedule
from solvers.integration.shared_memory import SMALLEST_CONTROLLED
from solvers.problem.problem import Problem
from solvers.problem.variations import Variations
from solvers.progress import Progress


def regime_keys(problem: Problem, names: Sequence[str], points: Floats) -> Floats:
    """[point, name]. Points with equal rows have the same stops and the same regime."""
    timing, forcing = timing_parameters(problem), forcing_parameters(problem)
    keys = np.zeros(points.shape)
    for index, name in enumerate(names):
        if not timing.isdisjoint(problem.model.selected(name)):
            keys[:, index] = points[:, index]
        elif not forcing.isdisjoint(problem.model.selected(name)):
            keys[:, index] = points[:, index] == 0
    return keys


def distinct_rows(table: Floats) -> tuple[Integers, Integers]:
    """The first row of each kind, and for every row the number of its kind."""
    rows = np.ascontiguousarray(table).view(f"V{table.itemsize * table.shape[1]}")[:, 0]
    return np.unique(rows, return_index=True, return_inverse=True)[1:]


@dataclass(frozen=True)
class Stretch:
    """What a set of runs has in common."""

    schedule: Schedule
    first: float
    last: float
    tolerance: float
    floor: Floats | float = SMALLEST_CONTROLLED


class VariedRuns(Variations):
    """`problem` has the numbers of one of the points."""

    @once
    def _scaled_cells(self) -> dict[int, Floats]:
        cells = self.problem.equations.slots
        return {cells[slot]: each for slot, each in self._factors_on(cells).items()}

    @once
    def slots(self) -> Floats:
        slots, cells = np.tile(self.problem.slots, (self.count, 1)), self.problem.equations.slots
        for name in self.constants.keys() & cells.keys():
            slots[:, cells[name]] = self.constants[name]
        for cell, factors in self._scaled_cells.items():
            slots[:, cell] *= factors
        return slots

    def seen_by(self, system: System) -> Floats:
        """[point, k]: those of the numbers that differ which the system's rates and jumps hold."""
        formulas = (*system.rates, *(formula for jump in system.jumps for formula in jump.values()))
        used = frozenset().union(*(formula.symbols for formula in formulas))
        columns = [column for name, column in (self.constants | self.factors).items() if name in used]
        return np.reshape(columns, (len(columns), self.count)).T

    def _stops(self, schedule: Schedule, rows: Integers) -> Schedule:
        scaled = {cell: stops for cell in self._scaled_cells if (stops := schedule.kinds == -1 - cell).any()}
        if not scaled:
            return schedule
        values = np.tile(schedule.values, (len(rows), 1))
        for cell, stops in scaled.items():
            values[:, stops] *= self._scaled_cells[cell][rows, None]
        return replace(schedule, values=values)

    def ends(
        self,
        system: System,
        rows: Integers,
        starts: Floats,
        stretch: Stretch,
        progress: Progress,
        further_slots: Floats | None = None,
    ) -> Floats:
        """[row, run, column] on the last day, from [row, run, state]. NaN for a point of which any run fails."""
        slots = self.slots[rows] if further_slots is None else np.hstack([self.slots[rows], further_slots])
        runs, ends = starts.shape[1], np.full((*starts.shape[:2], system.columns), np.nan)
        waiting = np.flatnonzero(np.isfinite(starts).all(axis=(1, 2)))
        while len(waiting):
            progress.check()
            repeated = waiting.repeat(runs)
            solution = Integrator(
                system,
                starts[waiting].reshape(len(repeated), starts.shape[2]),
                slots[repeated],
                self._stops(stretch.schedule, rows[repeated]),
                np.array([stretch.last]),
                progress,
                start_time=stretch.first,
                tolerance=stretch.tolerance,
                floor=stretch.floor,
            ).solve()
            done = solution.failure.run // runs if solution.failure else len(waiting)
            ends[waiting[:done]] = solution.table[: done * runs].reshape(done, runs, system.columns)
            waiting = waiting[done + 1 :]
        return ends
