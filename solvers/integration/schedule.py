"""The stops of a run: moments at which a slot takes a new value or the state jumps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers import limits
from solvers.arrays import Floats, Integers


def tidy(times: Floats) -> Floats:
    """Remove rounding dust, so that the 30th pulse at intervals of 0.1 falls on day 3 and not just after it."""
    rounded = np.rint(times * 1e6) / 1e6
    return np.where(np.abs(times - rounded) <= 1e-13 * np.abs(times), rounded, times)


@dataclass(frozen=True)
class Schedule:
    """In time order. A kind from zero up is a jump of the system; -1 - i sets slot i to the value."""

    times: Floats
    kinds: Integers
    values: Floats

    @staticmethod
    def of_jump(jump: int, times: Floats) -> "Schedule":
        return Schedule(times, np.full(len(times), jump, np.int64), np.zeros(len(times)))

    @staticmethod
    def of_slot(slot: int, times: Floats, values: Floats) -> "Schedule":
        return Schedule(times, np.full(len(times), -1 - slot, np.int64), values)

    @staticmethod
    def merged(parts: Sequence["Schedule"], first: float, last: float) -> "Schedule":
        """For a run from `first` to `last`. Stops that fall together keep the order of their parts."""
        parts = [part for part in parts if len(part.times)]
        if not parts:
            return NO_STOPS
        times = np.concatenate([part.times for part in parts])
        times = np.where(times <= first, first, np.minimum(tidy(times), last))
        limits.require_at_most(len(times), limits.STOPS, "pulses and changes of value", "Shorten the run.")
        if len(parts) == 1 == len(times):
            return Schedule(times, parts[0].kinds, parts[0].values)
        order = times.argsort(kind="stable")
        kinds, values = np.concatenate([part.kinds for part in parts]), np.concatenate([part.values for part in parts])
        return Schedule(times[order], kinds[order], values[order])


NO_STOPS = Schedule(np.zeros(0), np.zeros(0, np.int64), np.zeros(0))
