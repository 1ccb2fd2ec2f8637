"""One problem with many sets of numbers: several to a vector instruction, on all cores, with no Python for each run."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

import numpy as np

from solvers.arrays import Flags, Floats
from solvers.compiler.emit import LANES
from solvers.errors import ComputationError
from solvers.integration.driver import Integrator
from solvers.integration.schedule import Schedule
from solvers.integration.sturdy_tableau import STURDY
from solvers.integration.tableau import PRECISE
from solvers.problem.lean import lean
from solvers.problem.problem import Problem
from solvers.progress import Progress, is_a_piece, map_in_order

_VALUES_AT_A_TIME = 500_000  # on each thread
_MOST_PACKS_AT_A_TIME = 8
# In a step. The sturdy method's estimate is far above its error, so both leave weekly numbers within about 4e-5.
_ROUGH = {STURDY: 6e-4, PRECISE: 1e-5}
Digest = TypeVar("Digest")


@dataclass(frozen=True, eq=False)
class Changes:
    """The values that a slot takes on these days, in place of those in the problem's own schedule."""

    slot: str
    days: Floats
    values: Floats  # [run, day]

    def between(self, first: float, last: float) -> tuple[Floats, Floats]:
        """With the change already in force moved up to `first`."""
        chosen = slice(max(self.days.searchsorted(first, "right") - 1, 0), self.days.searchsorted(last, "right"))
        return self.days[chosen].clip(first), self.values[:, chosen]


def ramp(name: str, days: Floats, values: Floats) -> list[Changes]:
    """For a parameter that the problem forces with a table of straight lines: other lines for each run."""
    slopes = np.append(np.diff(values) / np.diff(days), np.zeros((len(values), 1)), axis=1)
    since = np.broadcast_to(days, values.shape)
    return [Changes(name, days, values), Changes(f"{name}#slope", days, slopes), Changes(f"{name}#since", days, since)]


@dataclass(frozen=True, eq=False)
class Numbers:
    """How the runs differ. Every slot is a single one, not one for each member of a set."""

    values: Mapping[str, Floats] = field(default_factory=dict)  # slots that the schedule never sets
    factors: Mapping[str, Floats] = field(default_factory=dict)  # on all that the problem gives a slot
    changes: Sequence[Changes] = ()

    @property
    def slots(self) -> tuple[str, ...]:
        return tuple(sorted({*self.values, *self.factors, *(change.slot for change in self.changes)}))

    def only(self, chosen: Flags) -> "Numbers":
        values, factors = ({name: each[chosen] for name, each in own.items()} for own in (self.values, self.factors))
        return Numbers(values, factors, [replace(change, values=change.values[chosen]) for change in self.changes])


class Piece(NamedTuple):
    """Some neighbouring runs, each with the sums that are watched."""

    runs: slice
    rows: Floats  # [run, day, k]
    ends: Floats  # [run, state that does not stay zero]
    jump_days: Floats
    jumps: Floats  # [run, twice the jump + 1 if after it, k]
    failure: str  # after a failure in one run, none of the piece's numbers is real


def _chunks(packs: int, most: int, is_shared: bool) -> Iterator[slice]:
    """Ever smaller if threads share them, so that they end together."""
    first = 0
    while first < packs:
        left = packs - first
        size = min(most, min(_MOST_PACKS_AT_A_TIME, -(-left // 4)) if is_shared else left)
        yield slice(first, first + size)
        first += size


class ManyRuns:
    """Carries `states[run, state]` forward. `watch[column, k]` weighs the system's columns into the sums that are wanted.

    Runs that share a vector share their steps, so a result depends, within the tolerance, on its three neighbours.
    It does not depend on the number of threads. With no `tolerance`, it is the quickest that leaves four good digits.
    """

    def __init__(
        self, problem: Problem, starts: Floats, day: float, slots: Sequence[str], watch: Floats, tolerance: float | None
    ) -> None:
        self.problem = problem = problem.for_running
        self.states, self.day = starts.copy(), day
        equations, whole = problem.equations, problem.equations.system
        self._method = STURDY if tolerance is None and whole.is_smooth else PRECISE
        self._tolerance = tolerance or _ROUGH[self._method]
        if any(not switch.gap.symbols.isdisjoint(slots) for switch in equations.time_switches):
            raise ValueError("A slot that moves a switch in time cannot differ between runs.")
        places = dict(zip(whole.states, whole.state_places, strict=True))
        for name, place in zip(whole.output_names, whole.output_places, strict=True):
            places[name] = range(place.start + whole.size, place.stop + whole.size, place.step)
        empty = frozenset(name for name in whole.states if not starts[:, places[name]].any())
        outputs = tuple(name for name in whole.output_names if watch[places[name]].any())
        self._system = system = lean(whole, empty, outputs, tuple(slots) if whole.is_smooth else ())
        columns = [column for name in (*system.states, *system.output_names) for column in places[name]]
        self._state_columns, self._count = columns[: system.size], watch.shape[1]
        self._only_states = None
        if system.abreast and not system.outputs:
            watched = np.flatnonzero(watch[columns].any(axis=1)).tolist()
            self._only_states = range(watched[0], watched[-1] + 1) if watched else range(0)
            columns = [columns[index] for index in self._only_states]
        weights = watch[columns]
        self._terms = [(column, k, weights[column, k]) for column, k in np.argwhere(weights).tolist()]
        self._named = equations.slots
        self._lanes = self._system.copies
        self._cells = {name: self._named[name] for name in slots}
        if self._system.abreast:
            self._cells = {name: len(problem.slots) + LANES * index for index, name in enumerate(slots)}

    def _by_lanes(self, rows: Floats, packs: slice) -> Floats:
        """From [run, k] to [pack, k and lane]. The last run fills the last pack."""
        runs = np.minimum(np.arange(packs.start * self._lanes, packs.stop * self._lanes), len(rows) - 1)
        count, cells = packs.stop - packs.start, rows.shape[1] * self._lanes
        return rows[runs].reshape(count, self._lanes, rows.shape[1]).swapaxes(1, 2).reshape(count, cells)

    def _slots(self, numbers: Numbers, packs: int) -> Floats:
        """[pack, cell]"""
        slots, own = np.zeros((packs, self._system.slot_cells)), np.empty((len(self.states), len(self._cells)))
        slots[:, : len(self.problem.slots)] = self.problem.slots
        for index, name in enumerate(self._cells):
            usual = self.problem.slots[self._named[name]]
            own[:, index] = numbers.values.get(name, usual * numbers.factors.get(name, 1.0))
        cells = [cell + lane for cell in self._cells.values() for lane in range(self._lanes)]
        slots[:, cells] = self._by_lanes(own, slice(0, packs))
        return slots

    def _stops(self, numbers: Numbers, first: float, last: float) -> tuple[list[Changes], Schedule]:
        """Those in which the runs differ, and the rest."""
        own = self.problem.schedule(first, last)
        differing = [Changes(change.slot, *change.between(first, last)) for change in numbers.changes]
        replaced, shared = {change.slot for change in differing}, np.ones(len(own.times), bool)
        for name in self._cells:
            chosen = own.kinds == -1 - self._named[name]
            shared &= ~chosen
            if chosen.any() and name not in replaced:
                factors = numbers.factors.get(name, np.ones(len(self.states)))
                differing.append(Changes(name, own.times[chosen], np.outer(factors, own.values[chosen])))
        return differing, Schedule(own.times[shared], own.kinds[shared], own.values[shared])

    def _schedule(self, differing: Sequence[Changes], shared: Schedule, packs: slice) -> Schedule:
        parts = []
        for change in differing:
            values = self._by_lanes(change.values, packs)
            kinds = np.tile(-1 - self._cells[change.slot] - np.arange(self._lanes), len(change.days))
            parts.append(Schedule(np.repeat(change.days, self._lanes), kinds, values))
        return Schedule.in_order([*parts, shared])

    def _sums(self, table: Floats, runs: int) -> Floats:
        """From [pack, row, column and lane] to [run, row, k]."""
        packs, rows, cells = table.shape
        columns = table.reshape(packs, rows, cells // self._lanes, self._lanes).transpose(2, 0, 3, 1)
        sums = np.zeros((self._count, packs, self._lanes, rows))
        for column, k, weight in self._terms:
            sums[k] += weight * columns[column]
        return sums.reshape(self._count, packs * self._lanes, rows).transpose(1, 2, 0)[:runs]

    def pieces(
        self,
        days: Floats,
        numbers: Numbers,
        progress: Progress,
        digest: Callable[[Piece], Digest],
        to_go_on: bool = False,
    ) -> Iterator[Digest]:
        """In order. Each is digested on its own thread, while it is still in the processor's cache.

        `to_go_on` stops just before anything that falls on the last day, and keeps no jumps.
        """
        system, lanes, count = self._system, self._lanes, len(self.states)
        differing, shared = self._stops(numbers, self.day, float(days[-1]))
        looks = days.clip(max=max(np.nextafter(days[-1], -np.inf), self.day)) if to_go_on else days
        starts, slots = self.states[:, self._state_columns], self._slots(numbers, -(-count // lanes))

        def solve(packs: slice) -> Digest:
            size, runs = packs.stop - packs.start, slice(packs.start * lanes, min(packs.stop * lanes, count))
            integrator = Integrator(
                system,
                self._by_lanes(starts, packs),
                slots[packs],
                self._schedule(differing, shared, packs),
                looks,
                progress.silent(),
                start_time=self.day,
                tolerance=self._tolerance,
                log_jumps=not to_go_on,
                only_states=self._only_states,
                method=self._method,
            )
            solution, real = integrator.solve(), runs.stop - runs.start
            if failure := solution.failure:
                column = self.problem.model.columns.get(failure.state)
                message = failure.describe(column.title if column else "")
                nothing = np.zeros(0)
                return digest(Piece(runs, nothing, nothing, nothing, nothing, message))
            ends = solution.table[:, -1, : system.size * lanes] if self._only_states is None else integrator.ends
            ends = ends.reshape(size, system.size, lanes).transpose(0, 2, 1).reshape(size * lanes, system.size)
            each = len(solution.jumps) // size
            sides = self._sums(solution.jumps.reshape(size, 2 * each, solution.table.shape[2]), real)
            return digest(
                Piece(runs, self._sums(solution.table, real), ends[:real], solution.jump_days[:each], sides, "")
            )

        row = (system.columns if self._only_states is None else len(self._only_states) or 1) * lanes
        most = max(_VALUES_AT_A_TIME // (len(days) * row), 1)
        # Python takes longer to share short work out than it takes. A failure that ends everything needs no small pieces.
        is_shared = days[-1] - self.day >= 100 and not (to_go_on and is_a_piece())
        chunks = list(_chunks(len(slots), most, is_shared))
        return map_in_order(solve, chunks, threads=1 if len(chunks) == 1 else None)

    def until(self, days: Floats, numbers: Numbers, progress: Progress) -> Floats:
        """[run, day, k]. It stops just before anything that falls on the last day, and can go on from there."""
        found = np.empty((len(self.states), len(days), self._count))
        rows = max(20 * _VALUES_AT_A_TIME // (self._system.columns * self._lanes), 2)
        # Each part begins on the last day of the one before, to write that row again after the day's pulses.
        for first in range(0, max(len(days) - 1, 1), rows - 1):
            part = days[first : first + rows]
            for piece in self.pieces(part, numbers, progress, lambda piece: piece, to_go_on=True):
                if piece.failure:
                    raise ComputationError(piece.failure)
                found[piece.runs, first : first + rows] = piece.rows
                self.states[piece.runs, self._state_columns] = piece.ends
                progress.report((first + len(part) * piece.runs.stop / len(found)) / len(days))
            self.day = float(part[-1])
        return found
